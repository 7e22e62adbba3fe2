"""Chooses between a ship's hull and its tables, and checks the options that belong to either."""

import math
from dataclasses import replace

from hydro import inputs
from hydro.errors import InputError, excerpt, suggest
from hydro.geometry.hull import Hull
from hydro.results import Row
from hydro.stability.flotation import Flotation
from hydro.stability.from_tables import INTEGRATIONS, TableSource
from hydro.stability.ship import Ship


def choose_source(ship: Ship, *, from_tables: bool, km: float | None, integration: str | None) -> Hull | TableSource:
    if ship.hull is not None and not from_tables:
        for name, value in (("km", km), ("integration", integration)):
            if value is not None:
                raise InputError("this is for tables, and the hull is being used", "Leave it out.", name)
        ship.hull.require_topsides()
        return ship.hull
    if ship.kn_table is None:
        raise InputError("there are no cross curves", "Name a hull, or give --kn-table.")
    tables = TableSource(
        ship,
        ship.kn_table,
        None if km is None else inputs.positive(km, "km", high=1e4),
        choice(integration or "smooth", INTEGRATIONS, "integration"),
    )
    tables.warnings.extend(
        line for table in (ship.kn_table, ship.hydrostatics_table) if table for line in table.warnings
    )
    densities = [table.stated.density for table in (ship.kn_table, ship.hydrostatics_table) if table]
    if len({round(density, 4) for density in densities if density}) > 1:
        cause = f"the KN table is for a density of {densities[0]:g} t/m³, and the hydrostatics for {densities[1]:g}"
        raise InputError(cause, "Give tables for the same water.")
    if case := ship.kn_table.stated.damage:
        tables.warnings.append(f"The KN table is that of the damage case {excerpt(case)}, not of the intact ship.")
    return tables


def choice(given: str, choices: tuple[str, ...], name: str) -> str:
    if given.strip().lower() not in choices:
        raise InputError(f"{excerpt(given)} is not one of the choices", suggest(given, choices), name)
    return given.strip().lower()


def check_flooding_angle(angle: float | None) -> float | None:
    return None if angle is None else inputs.number(angle, "flooding_angle", low=0, high=180)


def flooding_by(flotation: Flotation, angle: float | None) -> Flotation:
    """With a flooding angle that the user gave, where it comes before the ship's own."""
    if angle is None:
        return flotation
    marks = {
        side: each if each.flooding <= angle else replace(each, flooding=angle, opening=None)
        for side, each in flotation.marks.items()
    }
    return replace(flotation, marks=marks)


def source_warnings(source: Hull | TableSource, sets: tuple[str, ...]) -> list[str]:
    if isinstance(source, TableSource):
        return source.warnings
    warnings = list(source.warnings)
    if source.arrangement.wind is None and {"weather", "pontoon"} & set(sets):
        warnings.append(
            "There is no [wind] in a ship file, so only the hull's own side catches the wind, and the bilge is "
            "taken as round. Deckhouses and deck cargo would add to the heel."
        )
    return warnings


def source_lines(basis: Row) -> list[tuple[str, str]]:
    """How the curve was found, for the basis."""
    if "kn_table" not in basis:
        lines = [("Curve", "solved from the hull at free trim, with the real G")]
    else:
        files = [
            f"{basis[key]}, SHA-256 {basis[f'{key}_sha256'][:16]}"
            for key in ("kn_table", "hydrostatics_table")
            if basis[key]
        ]
        areas = "a cubic spline through KN" if basis["integration"] == "smooth" else "straight lines (trapezoidal rule)"
        mode = f"{basis['trim_mode']} trim" if basis["trim_mode"] else "trim mode not stated"
        lines = [
            ("Tables", "; ".join(files) + (f"; KM given as {basis['km_m']:g} m" if basis["km_m"] else "")),
            *([("Not read", ", ".join(basis["ignored_columns"]))] if basis["ignored_columns"] else []),
            ("Curve", f"{mode}; linear in displacement and trim; between heels, {areas}"),
        ]
    flooding = "areas, GZ at 30° or more and the peak all end where the first opening floods"
    return [
        *lines,
        ("Flooding", flooding if basis["floods"] else "no opening is known to flood, so nothing ends the curve"),
    ]


def floods(flotation: Flotation) -> bool:
    return any(math.isfinite(marks.flooding) for marks in flotation.marks.values())
