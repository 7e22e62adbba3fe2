"""The command for many hulls."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import hydro
from hydro.cli.common import FILE, hull_flags
from hydro.cli.console import complain

if TYPE_CHECKING:
    from hydro.study.result import Study

MOST_REASONS = 5


@click.command()
@click.argument("study_file", metavar="STUDY", type=FILE)
@click.option("-o", "--output", type=FILE, required=True, metavar="DIR", help="The folder for the results.")
@click.option("--workers", type=int, metavar="N", help="Processes on this machine. Default: one for each core.")
@click.option("--scheduler", metavar="ADDRESS", help="Solve on the Dask cluster there, as in tcp://HOST:8786.")
@click.option("--plots/--no-plots", default=True, help="Whether to plot the results. Default: yes.")
@hull_flags
def study(study_file: Path, output: Path, flags: dict[str, Any], **asked: Any) -> int:
    """A batch of hulls and their variants. The same command resumes a study that was stopped."""
    from hydro.report.terminal import WIDTH, labelled_text
    from hydro.results import printable

    try:
        result = hydro.run_study(study_file, output=output, **asked, **flags)
    except KeyboardInterrupt:
        complain("stopped", "interrupted. What was finished is kept, and the same command resumes.")
        return 130
    print(printable(labelled_text(_account(result, output), WIDTH)))
    for warning in result.warnings:
        complain("warning", warning)
    return 0 if result.passed else 1


def _account(result: "Study", output: Path) -> list[tuple[str, str]]:
    summary, basis = result.summary, result.basis
    count, status = basis["variants"], summary["status"].tolist()
    earlier = f"; {result.reused:,} kept from an earlier run" * bool(result.reused)
    lines = [
        ("Study", basis["name"]),
        ("Hulls", f"{len(basis['hulls']):,}" + f", varied in {', '.join(basis['varied'])}" * bool(basis["varied"])),
        ("Variants", f"{count:,}: {status.count('ok'):,} ok, {count - status.count('ok'):,} failed{earlier}"),
        ("Summary", f"at even keel, at {basis['reference']}"),
    ]
    if "passed" in summary:
        sets = ", ".join(basis["compute"]["criteria"] or ["general, or a ship file's own"])
        lines.append(("Criteria", f"{summary['passed'].sum():,} of {count:,} pass there ({sets})"))
    reasons = Counter(each for each in status if each != "ok")
    for reason, times in reasons.most_common(MOST_REASONS):
        first = status.index(reason)
        more = f" and {times - 1:,} more" * (times > 1)
        lines.append(("Failed", f"variant {first + 1} ({summary['hull'][first]}){more}: {reason}"))
    if len(reasons) > MOST_REASONS:
        lines.append(("Failed", "others for other reasons, which summary.csv gives"))
    return [*lines, ("Results", str(output)), ("Program", f"hydro {basis['version']}")]


COMMANDS = (study,)
