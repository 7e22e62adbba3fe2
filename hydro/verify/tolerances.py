"""How far a booklet may differ from the hull: MSC.1/Circ.1229 section 4, IACS UR L5, and a strict set."""

from typing import NamedTuple

import numpy as np

from hydro.arrays import Floats
from hydro.errors import InputError, excerpt, suggest

TOLERANCES = {
    "imo": "MSC.1/Circ.1229; the smaller of a paired allowance",
    "iacs": "IACS UR L5; the greater of a paired allowance",
    "strict": "KN 5 mm, KMt 10 mm, and a tenth of the IMO allowance for the rest",
}


class Quantity(NamedTuple):
    name: str
    unit: str
    decimals: int
    share: float | None  # of the hull's value; for LCB and LCF from the AP, and for TCB of the breadth
    amount: float | None
    strict: float | None = None


# The rules give none for volume, waterplane area, TPC and BM, which take that of their nearest kin.
QUANTITIES = {
    "kn_m": Quantity("KN", "m", 3, None, 0.05, 0.005),
    "displacement_t": Quantity("Displacement", "t", 1, 0.02, None),
    "volume_m3": Quantity("Volume", "m³", 1, 0.02, None),
    "lcb_m": Quantity("LCB", "m", 3, 0.01, 0.5),
    "tcb_m": Quantity("TCB", "m", 3, 0.005, 0.05),
    "kb_m": Quantity("KB", "m", 3, 0.01, 0.05),
    "waterplane_area_m2": Quantity("WPA", "m²", 1, 0.02, None),
    "lcf_m": Quantity("LCF", "m", 3, 0.01, 0.5),
    "tpc_t_cm": Quantity("TPC", "t/cm", 2, 0.02, None),
    "mct_tm_cm": Quantity("MCT", "t·m/cm", 2, 0.02, None),
    "bmt_m": Quantity("BMt", "m", 3, 0.01, 0.05, 0.01),
    "bml_m": Quantity("BMl", "m", 2, 0.01, 0.5),
    "kmt_m": Quantity("KMt", "m", 3, 0.01, 0.05, 0.01),
    "kml_m": Quantity("KMl", "m", 2, 0.01, 0.5),
    "flooding_deg": Quantity("Flooding angle", "°", 1, None, 2.0),
}


def tolerance_name(name: object) -> str:
    if str(name).lower() not in TOLERANCES:
        raise InputError(f"{excerpt(name)} is not a set of tolerances", suggest(str(name), TOLERANCES), "tolerance")
    return str(name).lower()


def allowance(tolerance: str, key: str, base: Floats) -> Floats:
    """The allowed deviation, where `base` is what a percentage is taken of."""
    quantity = QUANTITIES[key]
    limits = [] if quantity.share is None else [quantity.share * np.nan_to_num(np.abs(base))]
    limits += [] if quantity.amount is None else [np.full(np.shape(base), quantity.amount)]
    if tolerance == "strict":
        return np.min(limits, axis=0) / 10 if quantity.strict is None else np.full(np.shape(base), quantity.strict)
    return np.min(limits, axis=0) if tolerance == "imo" else np.max(limits, axis=0)
