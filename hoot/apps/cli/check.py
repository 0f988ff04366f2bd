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
    epilog="\b\nThe codes of warnings:\n"
    + "\n".join(f"  {code:20}{meaning}" for code, meaning in codes.WARNINGS.items())
)
@click.option(
    "--format",
    type=click.Choice(["text", "json", "html", "sarif"]),
    help="The format of the report. By default the suffix of OUT chooses, or else text.",
)
@click.option("-o", "out", metavar="OUT", default="-", help="Write the report to this file.")
@click.option(
    "--ignore",
    multiple=True,
    metavar="CODE,...",
    callback=_codes,
    help="Leave out the warnings with these codes.",
)
@click.option(
    "--error",
    multiple=True,
    metavar="CODE,...",
    callback=_codes,
    help="Treat the warnings with these codes as errors.",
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
    """Find mistakes, and show the statements that cause each one.

    The exit status is 1 if there is an error.

    \b
    Examples:
      hoot check ontology.owl data.ttl
      hoot check ontology.owl data.ttl -o report.html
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
@click.option("-e", "claim", metavar="CLAIM", help="The claim to explain.")
@click.option(
    "--claims",
    "file",
    metavar="FILE",
    help="Take each statement of this file, in any format, as a claim.",
)
@loading()
def why(kb: KnowledgeBase, claim: str | None, file: str | None) -> None:
    """Show the statements that a claim follows from.

    A claim is any axiom or fact, in HOOT or in Manchester syntax. The exit status is 1 if it does
    not follow, or is undecided.

    \b
    Examples:
      hoot why ontology.owl -e 'Cat SubClassOf Animal'
      hoot why ontology.owl data.ttl -e '#ann : Person'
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
        click.echo(
            "\n".join(step_lines(steps, len(steps))) or "it always holds, whatever is stated"
        )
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
