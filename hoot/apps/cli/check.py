"""`hoot check` and `hoot why`: findings and claims, with the statements behind them."""

import os
import sys
from pathlib import PurePath

import click

from hoot.apps.cli.common import fail, loading, progress_bar, warning, write
from hoot.base import progress
from hoot.base.errors import HootError, printable
from hoot.base.files.source import Source
from hoot.base.findings import Verdict
from hoot.check import codes
from hoot.check.baseline import Mark, read_baseline, sifted
from hoot.kb.knowledge_base import KnowledgeBase, not_following, snapshot_of
from hoot.output.report_json import report_json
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
    """Find the mistakes, and show the statements behind each.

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
            text = report_json(report)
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
@click.option("-e", "claim", metavar="CLAIM", help="An axiom or a fact, such as `a is-a b`.")
@click.option("--claims", "file", metavar="FILE", help="Read the claims from a file.")
@loading()
def why(kb: KnowledgeBase, claim: str | None, file: str | None) -> None:
    """Show the statements that a claim follows from.

    A claim is any axiom or fact, in HOOT or in Manchester syntax.

    \b
    Example:
      hoot why academic.hoot -e 'fullProfessor is-a person'
    """
    if (claim is None) == (file is None):
        raise click.UsageError("give either -e or --claims")
    from hoot.check.why import verdicts
    from hoot.load.claims import read_claims

    snapshot = snapshot_of(kb)
    if claim is not None:
        steps = kb.why(claim)
        if steps is None:
            fail(not_following(kb, claim))
        click.echo("\n".join(step_lines(steps, len(steps))) or "it needs no statement")
        return
    claims, has_failed = read_claims(snapshot, [Source.open(file or "")], known=False), False
    for text, answer, steps in verdicts(snapshot, claims):
        verdict = {True: "follows", False: "does not follow", None: "undecided"}[answer]
        click.echo(printable(f"{verdict}: {text}"))
        for line in step_lines(steps, len(steps)):
            click.echo(f"    {line}")
        has_failed |= not answer
    if not claims.is_whole:
        fail("undecided: the file has axioms that could not be read; `hoot check` lists them")
    if has_failed:
        raise click.exceptions.Exit(1)
