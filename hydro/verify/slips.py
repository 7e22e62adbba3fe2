"""Typing errors, as seen against the hull: a lone wrong cell, or a row under a wrong draft or displacement."""

from dataclasses import replace

import numpy as np

from hydro.arrays import Floats, Mask
from hydro.results import figure
from hydro.stability.printed import PrintedKn
from hydro.verify.cells import DISPLACEMENT, DRAFT, Comparison, Finding, Grid
from hydro.verify.model import Departure, Model

_MOST_ROWS = 5


def lone_cells(left: Comparison) -> Mask:
    """The failing cells that stand out from their neighbours, singly or in pairs."""
    lone = np.zeros_like(left.failed)
    failing = np.argwhere(left.failed & np.isfinite(left.deviation))
    for row, column in failing:
        near = neighbours(left.grid, row, column)
        others = np.array([left.deviation[cell] for cell in near])
        others = np.sort(abs(others[np.isfinite(others)]))[::-1] / abs(left.deviation[row, column])
        large = [cell for cell in near if abs(left.deviation[cell]) > 0.3 * abs(left.deviation[row, column])]
        if len(large) == 1 and len(others) > 1:  # a pair of errors, unless it is the tail of a longer run
            beyond = (cell for cell in neighbours(left.grid, *large[0]) if cell != (row, column))
            limit = 0.15 * abs(left.deviation[row, column])
            lone[row, column] = others[1] < 0.15 and not any(abs(left.deviation[cell]) > limit for cell in beyond)
        else:
            lone[row, column] = not large
    # Where a fifth of the table is wrong, it was not the typist.
    return lone & (lone.sum() <= max(2, 0.2 * left.checked.sum()))


def neighbours(grid: Grid, row: int, column: int) -> list[tuple[int, int]]:
    run = next(rows for rows in grid.runs if row in rows)
    at = int(np.flatnonzero(run == row)[0])
    cells = [(int(run[each]), column) for each in (at - 1, at + 1) if 0 <= each < len(run)]
    beside = [each for each in (column - 1, column + 1) if 0 <= each < len(grid.keys) and grid.is_kn[each]]
    return cells + [(row, each) for each in beside if grid.is_kn[column]]


def cell_typos(left: Comparison, lone: Mask, noise: Floats) -> list[Finding]:
    findings = []
    for row, column in sorted(np.argwhere(lone).tolist(), key=lambda cell: -abs(left.share[tuple(cell)])):
        near = [left.deviation[cell] for cell in neighbours(left.grid, row, column) if not left.failed[cell]]
        usual = float(np.median(known)) if (known := [each for each in near if np.isfinite(each)]) else 0.0
        likely = left.computed[row, column] + (usual if abs(usual) > noise[row, column] else 0.0)
        reason = "The cells round it have no such difference from the hull."
        if left.grid.keys[column] == DISPLACEMENT and isinstance(left.grid.table, PrintedKn):
            reason = "It does not go with the row's draft, so one of the two is wrong."
        findings.append(left.grid.typo(row, column, likely, reason))
    return findings


def row_typos(model: Model, departure: Departure, left: Comparison) -> tuple[list[Finding], Mask]:
    """Rows that are right for another draft or displacement than the one that they are printed with."""
    grid, mended = model.grid, np.zeros_like(left.failed)
    wrong = np.flatnonzero(left.failed.sum(axis=1) >= np.maximum(3, 0.2 * left.checked.sum(axis=1)))
    findings = []
    for row in wrong.tolist() if len(wrong) <= min(_MOST_ROWS, len(grid.trim) / 3) else ():
        key, name, unit = (DRAFT, "draft", "m") if model.by_draft[row] else (DISPLACEMENT, "displacement", "t")
        compared = left.checked[row] & [each != key for each in grid.keys]
        low, high = (
            model.hull.body.bounds[:, 2] if key == DRAFT else (0, model.hull.body.volume * model.hull.tonnes_per_m3)
        )
        for _ in range(4):
            trials = np.linspace(low, high, 25)
            copies = grid.take(np.full(len(trials), row))
            trial_grid = replace(copies, draft=trials) if key == DRAFT else replace(copies, displacement=trials)
            shares = (trial_grid.booklet - replace(model, grid=trial_grid).values(departure)) / left.allowed[row]
            shares = np.nan_to_num(abs(shares[:, compared]), nan=1e6)
            best = int(shares.mean(axis=1).argmin())
            low, high = trials[max(best - 1, 0)], trials[min(best + 1, len(trials) - 1)]
        if (
            shares[best].max() <= 1
            and shares[best].mean() < 0.2 * np.nan_to_num(abs(left.share[row, compared]), nan=9).mean()
        ):
            mended[row] = left.failed[row]
            reads, places = getattr(grid, name)[row], grid.table.places.get(key)
            place = "" if places is None else str(places[row])
            message = (
                f"The row at {grid.waterline(row)}{f' ({place})' if place else ''} agrees with the hull at a {name} "
                f"of {figure(trials[best], 4)} {unit}, so its {name} is probably mistyped."
            )
            details = {"quantity": key, "heel_deg": None, "booklet": reads, "likely": trials[best], "place": place}
            findings.append(Finding("typo", message, grid.address(row, 0) | details))
    return findings, mended
