"""`hoot squall`."""

import os
import sys
import warnings
from pathlib import Path

import click

import hoot
from hoot.plugin import guarded, loading
from squall_bridge.session import Interpreter, truth_text
from squall_bridge.transaction import Change


@click.command()
@click.option("-e", "sentence", metavar="SENTENCE", required=True, help="A question or an update.")
@click.option("--sparql", is_flag=True, help="Print the sentence as SPARQL, and do not run it.")
@click.option("--count", is_flag=True, help="Print only the number of answers.")
@click.option(
    "--explain",
    is_flag=True,
    help="Also show how the ontology narrowed the question, and how it ran.",
)
@click.option(
    "--format",
    type=click.Choice(hoot.Answers.FORMATS),
    default="text",
    show_default=True,
    help="The format of the answers.",
)
@click.option(
    "--endpoint",
    metavar="URL",
    help="Ask the data in this SPARQL store. FILES then give only the ontology.",
)
@click.option(
    "-o",
    "out",
    metavar="OUT",
    help="Write the updated data to this file. Without it, an update is only shown.",
)
@loading(required=False)
def squall(
    kb: hoot.KnowledgeBase,
    sentence: str,
    sparql: bool,
    count: bool,
    explain: bool,
    format: str,
    endpoint: str | None,
    out: str | None,
) -> None:
    """Ask a question or make an update, in controlled English.

    The nouns and verbs of a sentence are the classes and properties of your data.

    \b
    Example:
      hoot squall ontology.owl data.ttl -e 'Which person owns a cat?'
    """
    interpreter = Interpreter(kb, endpoint=endpoint)
    if out is not None:
        _refuse_inputs(Path(out))
    if sparql:
        if out is not None:
            raise hoot.HootError("--sparql runs nothing, so there is nothing for -o to write")
        click.echo(interpreter.sparql(sentence))
        return
    try:
        result = interpreter.result(sentence)
    except hoot.InconsistentChange as refusal:
        _show_refusal(refusal)
        raise click.exceptions.Exit(1) from None
    if isinstance(result, Change):
        _finish_update(kb, result, out)
    elif out is not None:
        raise hoot.HootError("-o is for updates, and this sentence is a question")
    else:
        _show_answers(result, count, explain, format)


def _refuse_inputs(out: Path) -> None:
    for name in click.get_current_context().params["files"]:
        path = Path(name)
        inputs = path.rglob("*") if path.is_dir() else [path]
        if out.exists() and any(each.exists() and os.path.samefile(each, out) for each in inputs):
            raise hoot.HootError(
                f"{out} is an input, and those are never changed; give -o another name"
            )


def _show_answers(answers: hoot.Answers, count: bool, explain: bool, format: str) -> None:
    for message in answers.warnings:
        click.echo(f"warning: {message}", err=True)
    if explain:
        for_people = format in ("text", "table") and not count
        click.echo("% " + answers.explain().replace("\n", "\n% "), err=not for_people)
    if answers.reason:
        click.echo(f"the question can have no answer: {answers.reason}", err=True)
    if count:
        click.echo(len(answers))
    elif answers.columns:
        answers.write(sys.stdout, format)
    else:
        click.echo(truth_text(answers, format))
    # `false` is a whole answer to `whether`.
    if answers.reason and answers.columns:
        raise click.exceptions.Exit(1)


def _show_refusal(refusal: hoot.InconsistentChange) -> None:
    for finding in refusal.findings:
        click.echo(f"{finding.severity}: {finding.message} [{finding.code}]", guarded(sys.stderr))
        for step in finding.steps:
            place = ":".join(str(part) for part in (step.file, step.line) if part)
            click.echo(f"  {step.text}" + f"  ({place})" * bool(step.file), guarded(sys.stderr))
    click.echo("the update is refused, and nothing was written", err=True)


def _finish_update(kb: hoot.KnowledgeBase, change: Change, out: str | None) -> None:
    if out is None:
        click.echo(change)
        click.echo("nothing was written; give -o OUT to keep the result", err=True)
        return
    with warnings.catch_warnings(record=True) as losses:
        warnings.simplefilter("always", UserWarning)
        if out.lower().endswith((".hootdb", ".hootdb.gz", ".hootdb.bz2", ".hootdb.xz")):
            kb.save(out)
        else:
            kb.export(out, stated=True)
    click.echo(change)
    for loss in losses:
        click.echo(f"warning: {loss.message}", err=True)
