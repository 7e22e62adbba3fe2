"""The work on one variant. It is the same in this process, in a local worker and on a cluster."""

import pickle
import time
import zlib
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from hydro.errors import InputError
from hydro.form.cross_curves import cross_curves, solve_table
from hydro.form.hydrostatics import hydrostatics
from hydro.geometry.hull import Hull
from hydro.geometry.variation import Variation, vary_hull
from hydro.kernels.threads import single_thread
from hydro.results import Row, plain
from hydro.stability.gz import gz_curve
from hydro.stability.limits import limiting_kg
from hydro.stability.ship import Ship
from hydro.study import tables
from hydro.study.parents import reason
from hydro.study.settings import Settings
from hydro.version import __version__

_SCALED = {"length": "length_scale", "breadth": "breadth_scale", "depth": "depth_scale", "height": "depth_scale"}


@dataclass(frozen=True)
class Outcome:
    summary: Row
    tables: dict[str, bytes] = field(default_factory=dict)  # CSV lines without the variant's number, deflated
    final: bool = True  # False if another try might end better


_unpacked = lru_cache(maxsize=2)(pickle.loads)


def solve_batch(parent: bytes, job: bytes, version: str) -> tuple[list[Outcome], float]:
    """The outcomes of a pickled ship under pickled settings and variations, and the seconds that they took."""
    if version != __version__:
        raise InputError(f"a worker has hydro {__version__}, not {version}", "Install the same release on all.")
    started = time.perf_counter()
    settings, points = pickle.loads(job)
    with single_thread():
        outcomes = [solve_variant(_unpacked(parent), point, settings) for point in points]
    return outcomes, time.perf_counter() - started


def solve_variant(parent: Ship, point: Variation, settings: Settings) -> Outcome:
    """Whatever is found before a failure is kept."""
    assert parent.hull is not None
    found, final = _Findings(settings, warnings=list(parent.hull.warnings)), True
    try:
        hull = found.vary(parent.hull, point)
        particulars = found.scale_particulars(parent.particulars, point)
        ship = replace(parent, hull=hull, arrangement=hull.arrangement, particulars=particulars)
        afloat = found.add_form(hull)
        if afloat and settings.has_kg:
            found.add_gz(ship, hull)
        if settings.limits:
            found.add_limits(ship, hull, afloat)
    except InputError as error:
        found.faults.append(str(InputError(error.cause, error.remedy, error.place)))  # its row names the hull
    except Exception as error:  # noqa: BLE001 - one variant must not end the study
        found.faults.append(reason(error))
        final = False
    texts = {"status": "; ".join(found.faults) or "ok", "warnings": " ".join(dict.fromkeys(found.warnings))}
    packed = {name: zlib.compress(text.encode("utf-8"), 1) for name, text in found.texts.items()}
    return Outcome(plain(found.summary) | texts, packed, final)


@dataclass
class _Findings:
    settings: Settings
    warnings: list[str]
    depth: float = 0.0
    summary: Row = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)

    def vary(self, parent: Hull, point: Variation) -> Hull:
        self.depth = parent.depth * point.depth_scale  # spares a search for each variant's deck
        scaled = vary_hull(parent, **Variation(*point[:3])._asdict())
        if not point.shifts_sections:
            return scaled
        load = self.settings.reference.of(scaled, self.depth)
        if "drafts" not in load:
            upright = hydrostatics(scaled, **load)
            if not upright.passed:
                raise InputError(upright["status"][0, 0], "Give another reference displacement.")
            load = {"drafts": upright["draft_m"][0]}
        self.summary["shift_draft_m"] = draft = float(load["drafts"][0])
        return vary_hull(parent, **point._asdict(), draft=draft)

    def scale_particulars(self, given: dict[str, float], point: Variation) -> dict[str, float]:
        if point != Variation() and (kept := [key for key in given if key.endswith("_moment")]):
            self.warnings.append(f"The parent's {' and '.join(kept)} was kept, though the hull was varied.")
        scales = {key: _SCALED.get(key.removeprefix("hatch_")) for key in given}
        return {key: given[key] * (getattr(point, scale) if scale else 1.0) for key, scale in scales.items()}

    def add_form(self, hull: Hull) -> bool:
        """Particulars, hydrostatics and KN. Says whether the hull floats at the reference load."""
        settings, section = self.settings, hull.midship_section
        breadth = np.ptp(section[:, :, 0]) if len(section) else None
        self.summary |= {"lpp_m": hull.lpp, "breadth_m": breadth, "depth_m": self.depth}
        reference = hydrostatics(hull, **settings.reference.of(hull, self.depth))
        self.summary |= {key: reference[key][0, 0] for key in tables.HYDROSTATIC_KEYS.split()}
        self.summary["lcb_percent"] = 100 * (self.summary["lcb_m"] - hull.midships) / hull.lpp
        afloat = bool(self.summary["waterplane_area_m2"] > 0 and self.summary["volume_m3"] > 0)
        if not afloat:
            why = "it is wholly under water, or clear of it" if reference.passed else reference["status"][0, 0]
            self.faults.append(f"the hull does not float at the reference, {settings.reference}: {why}")

        rows = settings.rows.of(hull, self.depth)
        upright = hydrostatics(hull, **rows, trims=settings.trims)
        self.texts["hydrostatics"] = tables.hydrostatics_text(upright)
        self._note("hydrostatic rows", upright["status"], upright.warnings)
        curves = cross_curves(hull, **rows, heels=settings.heels, trims=settings.trims, fixed_trim=settings.fixed_trim)
        self.texts["kn"] = tables.kn_text(curves)
        self._note("KN cells", curves.status, curves.warnings)
        if afloat:
            draft, heel = reference["draft_m"][0], np.array([30.0])
            solved = solve_table(hull, "draft", draft, heel, np.zeros(1), fixed_trim=settings.fixed_trim)
            self.summary["kn_30_m"] = solved.kn[0, 0, 0]
        return afloat

    def add_gz(self, ship: Ship, hull: Hull) -> None:
        settings = self.settings
        curve = gz_curve(
            ship,
            displacement=float(self.summary["displacement_t"]),
            kg=settings.kg if settings.kg_fraction is None else settings.kg_fraction * self.depth,
            criteria=settings.criteria,
            flooding_angle=settings.flooding_angle,
        )
        criteria = curve.criteria
        self.texts["criteria"] = tables.rows_text(criteria, tables.COLUMNS["criteria"])
        self.warnings += curve.warnings
        actual = {each["id"]: each["actual"] for each in criteria}
        not_met = [each["id"] + " (no data)" * (each["passed"] is None) for each in criteria if not each["passed"]]
        if curve.summary["status"] != "ok":
            not_met.insert(0, curve.summary["status"])
        self.summary |= {key: curve.summary[key] for key in tables.GZ_KEYS}
        self.summary |= {key: actual.get(name) for name, key in tables.CRITERION_KEYS.items()}
        self.summary |= {"passed": curve.passed, "not_met": ", ".join(not_met)}

    def add_limits(self, ship: Ship, hull: Hull, afloat: bool) -> None:
        settings = self.settings
        asked: Row = {"criteria": settings.criteria, "flooding_angle": settings.flooding_angle}
        limits = limiting_kg(ship, **settings.rows.of(hull, self.depth), trims=settings.trims, **asked)
        rows = limits.rows
        self.texts["limits"] = tables.rows_text(rows, tables.COLUMNS["limits"])
        self._note("limiting KGs", np.array([row["status"] for row in rows]), limits.warnings)
        if not afloat:
            return
        ((argument, (value,)),) = settings.reference.of(hull, self.depth).items()
        key = "draft_m" if argument == "drafts" else "displacement_t"
        row = next((row for row in rows if row["trim_m"] == 0 and row[key] == value), None)
        if row is None:
            limits = limiting_kg(ship, **settings.reference.of(hull, self.depth), **asked)
            (row,) = limits.rows
            self._note("limiting KGs at the reference", np.array([row["status"]]), limits.warnings)
        self.summary |= {key: row[key] for key in tables.LIMIT_KEYS}

    def _note(self, things: str, status: np.ndarray, warnings: tuple[str, ...]) -> None:
        self.warnings += warnings
        if len(failed := status[status != "ok"]):
            self.faults.append(f"{len(failed)} of {status.size} {things} failed: {failed[0]}")
