"""`hoot check` and `hoot why`: findings and claims, with the statements behind them."""

import json
import os
import sys
from pathlib import PurePath

import click

from hoot.apps.cli.common import fail, loading, progress_bar, warning, write
from hoot.base import progress
from hoot.base.errors import HootError
from hoot.base.findings import Verdict
from hoot.check import codes
from hoot.check.baseline import Mark, read_baseline, sifted
from hoot.kb.knowledge_base import KnowledgeBase, snapshot_of
from hoot.output.report_text import report_lines, step_lines, verdict

_SUFFIXES = {".json": "json", ".html": "html", ".htm": "html", ".sarif": "sarif"}


def _codes(_: click.Context, option: click.Parameter, given: tuple[str, ...]) -> tuple[str, ...]:
    """Refuse a wrong code before the files are loaded."""
    try:
        codes.chosen(*((given, ()) if option.name == "ignore" else ((), given)))
    except HootError as error:
        raise click.BadParameter(error.message) from None
    return given


def _format_of(out: str) -> str:
    suffix = PurePath(out.lower().replace(".sarif.json", ".sarif")).suffix
    return _SUFFIXES.get(suffix, "text")


def _wants_colour() -> bool:
    return (
        sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    )


@click.command(
    epilog="\b\nWarnings:\n" + "\n".join(f"  {c:20}{text}" for c, text in codes.WARNINGS.items())
)
@click.option(
    "--format",
    type=click.Choice(["text", "json", "html", "sarif"]),
    help="By default, what OUT implies, or else text.",
)
@click.option("-o", "out", metavar="OUT", default="-", help="Write to this file.")
@click.option(
    "--ignore", multiple=True, metavar="CODE,...", callback=_codes, help="Leave out these warnings."
)
@click.option(
    "--error", multiple=True, metavar="CODE,...", callback=_codes, help="Make these errors."
)
@click.option(
    "--baseline",
    metavar="REPORT.json",
    callback=lambda _, __, path: None if path is None else read_baseline(path),
    help="Accept the findings of this earlier report, and fail on new errors only.",
)
@loading(warn=False)
def check(
    kb: KnowledgeBase,
    format: str | None,
    out: str,
    ignore: tuple[str, ...],
    error: tuple[str, ...],
    baseline: list[Mark] | None,
) -> None:
    """Report every root cause of inconsistency, with its statements.

    \b
    Example:
      hoot check academic.hoot staff.ttl
      hoot check academic.hoot staff.ttl -o report.html
    """
    with progress_bar():
        progress.report("Checking")
        report: Verdict = kb.check(ignore=ignore, errors=error)
    if baseline is not None:
        report = sifted(report, baseline)
    inputs = click.get_current_context().params["files"]
    match format or _format_of(out):
        case "json":
            text = json.dumps(report.to_json(), indent=2) + "\n"
        case "sarif":
            from hoot.output.sarif import sarif

            text, cut = sarif(report, inputs)
            if cut:
                warning(cut)
        case "html":
            from hoot.output.html.report_page import page

            text = page(report, snapshot_of(kb), inputs)
        case _:
            text = "\n".join(report_lines(report, out == "-" and _wants_colour())) + "\n"
    write(text, out)
    if out != "-":
        click.echo(verdict(report), err=True)
    if report.errors:
        raise click.exceptions.Exit(1)


@click.command()
@click.option("-e", "claim", metavar="CLAIM", required=True, help="`#x : sort`, or `a is-a b`.")
@loading()
def why(kb: KnowledgeBase, claim: str) -> None:
    """Show the statements that put an object in a sort, or one sort below another.

    \b
    Example:
      hoot why academic.hoot -e 'fullProfessor is-a person'
    """
    steps = kb.why(claim)
    if steps is None:
        fail(f"it does not follow that {claim}")
    click.echo("\n".join(step_lines(steps, len(steps))) or "it needs no statement")
