"""Runs a study from its description to its tables."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from hydro import inputs
from hydro.errors import InputError
from hydro.files.disk import Pathlike
from hydro.kernels.threads import core_count
from hydro.results import JSON_FORMAT, Row, plain
from hydro.study import folder as folders
from hydro.study import tables
from hydro.study.dispatch import Dispatch, Family
from hydro.study.local import Processes, ThisProcess, WorkerLost, Workers
from hydro.study.plan import Plan, make_plan
from hydro.study.plots import draw_plot, plotted_keys
from hydro.study.result import Chunks, Columns, Study, WrittenTable
from hydro.study.store import Store, open_store
from hydro.version import __version__

MAX_WORKERS = 256
FEW_VARIANTS = 64  # with no folder, these are solved sooner than processes can start
MOST_WARNINGS = 8
EXCEL_ROWS = 1_048_576


def run_study(
    study: Pathlike | Mapping[str, Any],
    *,
    output: Pathlike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    plots: bool = True,
    **flags: Any,
) -> Study:
    """Runs a study file, or a dictionary of the same keys, whose `hulls` may also be hulls or ships.

    With an `output` folder it writes the tables and `plots` there, and reuses what earlier runs finished;
    without, it writes nothing. It uses `workers` processes (default: one a core), or the Dask cluster at
    `scheduler`. `flags` are the hull flags. A variant that fails is a row with its reason.
    """
    folder = None if output is None else Path(output)
    plan = make_plan(study, flags, {(folder / name).resolve() for name in folders.FILES} if folder else set())
    plotted = plotted_keys(plan.varied, plan.points, len(plan.parents)) if plots else []
    names = [f"{name}.csv" for name in ("summary", *plan.settings.tables)]
    names += ["basis.json", *(f"{key}.png" for key in plotted)]
    with ExitStack() as stack:
        local = solvers = stack.enter_context(closing(_local_workers(plan, workers, in_memory=folder is None)))
        if scheduler is not None:
            from hydro.study.cluster import Cluster

            solvers = stack.enter_context(closing(Cluster(scheduler)))
        store = stack.enter_context(open_store(folder and folders.prepare(folder, names)))
        if folder:
            folders.claim(folder, names, plan, store)
        dispatch = Dispatch(plan, store, local, solvers)
        dispatch.run()

        lines = list(_summary_lines(plan, dispatch.families, store))
        summary = tables.parse_table([lines[0], *(b"".join(lines[at : at + 200]) for at in range(1, len(lines), 200))])
        basis, warnings = _basis(plan, dispatch.families), _warnings(summary)
        sources: dict[str, Chunks] = {
            name: partial(_table_lines, name, plan, dispatch.families, store) for name in plan.settings.tables
        }
        if folder is None:
            sources = {name: list(chunks()).copy for name, chunks in sources.items()}
        else:
            reference = str(plan.settings.reference)
            drawn = {key: local.submit(draw_plot, summary, key, plan.title, reference) for key in plotted}
            for name, chunks in sources.items():
                folders.write_csv(folder, f"{name}.csv", chunks)
                sources[name] = WrittenTable(folder / f"{name}.csv")
            folders.write(folder, "basis.json", [json.dumps(basis, indent=1).encode("ascii"), b"\n"])
            folders.write_csv(folder, "summary.csv", lines.copy)
            for key, future in drawn.items():
                try:
                    folders.write(folder, f"{key}.png", [local.result(future)])
                except WorkerLost:
                    folders.write(folder, f"{key}.png", [draw_plot(summary, key, plan.title, reference)])
            if plan.count * plan.settings.cells >= EXCEL_ROWS:
                warnings.append(f"kn.csv has more than the {EXCEL_ROWS:,} rows that Excel opens. pandas reads it all.")
    return Study(summary=summary, basis=basis, warnings=tuple(warnings), reused=dispatch.reused, _sources=sources)


def _local_workers(plan: Plan, asked: int | None, *, in_memory: bool) -> Workers:
    if asked is not None and inputs.number(asked, "workers", low=1, high=MAX_WORKERS) % 1:
        raise InputError(f"{asked} is not a whole number", "Give the number of processes.", "workers")
    if in_memory and (asked == 1 or (asked is None and plan.count <= FEW_VARIANTS)):
        return ThisProcess()
    return Processes(min(int(asked or core_count()), plan.count))


def _summary_lines(plan: Plan, families: list[Family], store: Store) -> Iterator[bytes]:
    keys = ["variant", *tables.summary_columns(plan.varied, plan.settings)]
    yield f"{','.join(keys)}\n".encode("ascii")
    for index, family in enumerate(families):
        for number, point in enumerate(plan.points, index * len(plan.points) + 1):
            row = {"status": family.fault} if family.fault else store.summary(family.inputs, point)
            row |= {"variant": number, "hull": family.parent.label, **point._asdict()}
            yield tables.rows_text([row], keys).encode("utf-8")


def _table_lines(name: str, plan: Plan, families: list[Family], store: Store) -> Iterator[bytes]:
    yield f"variant,{','.join(tables.COLUMNS[name])}\n".encode("ascii")
    for index, family in enumerate(families):
        for number, point in enumerate(plan.points, index * len(plan.points) + 1):
            if not family.fault and (lines := store.lines(name, family.inputs, point)):
                lead = b"%d," % number
                yield lead + lines[:-1].replace(b"\n", b"\n" + lead) + b"\n"


def _basis(plan: Plan, families: list[Family]) -> Row:
    return plain(
        {
            "format": JSON_FORMAT,
            "program": "hydro",
            "version": __version__,
            "name": plan.title,
            "variants": plan.count,
            "varied": plan.varied,
            "sample": plan.sample,
            "reference": str(plan.settings.reference),
            "compute": asdict(plan.settings),
            "hulls": {family.parent.label: None if family.fault else family.basis for family in families},
        }
    )


def _warnings(summary: Columns) -> list[str]:
    """The commonest, since the summary has them all."""
    counts = Counter(filter(None, summary["warnings"]))
    first = {text: number for number, text in zip(summary["variant"][::-1], summary["warnings"][::-1], strict=True)}
    shown = counts.most_common(MOST_WARNINGS)
    warnings = [f"Variant {first[text]}{f' and {count - 1:,} more' * (count > 1)}: {text}" for text, count in shown]
    if rest := counts.total() - sum(count for _, count in shown):
        warnings.append(f"Other variants with warnings: {rest:,}. See that column of the summary.")
    return warnings
