"""`hoot draw`."""

from pathlib import PurePath

import click

from hoot.apps.cli.common import fail, loading, warning, write
from hoot.base.errors import HootError, printable
from hoot.base.findings import shown
from hoot.base.wording import plural
from hoot.kb.knowledge_base import KnowledgeBase, not_following, snapshot_of
from hoot.kb.terms import psi_term_of
from hoot.output.pictures.diagrams import (
    explanation_picture,
    object_picture,
    taxonomy_picture,
    term_picture,
)
from hoot.output.pictures.picture import Picture, dot, mermaid
from hoot.output.pictures.svg import svg
from hoot.syntax.parser import parse_terms

_WRITERS = {"dot": dot, "mermaid": mermaid, "svg": svg}
_SUFFIXES = {".dot": "dot", ".gv": "dot", ".mmd": "mermaid", ".mermaid": "mermaid", ".svg": "svg"}
_OBJECT_DEPTH = 2


@click.command()
@click.option(
    "-e",
    "term",
    metavar="TERM",
    help="Draw this term, or with #name that individual and its links.",
)
@click.option("--sort", metavar="SORT", help="Draw the classes above and below this one.")
@click.option("--above", is_flag=True, help="With --sort, draw only the classes above it.")
@click.option("--below", is_flag=True, help="With --sort, draw only the classes below it.")
@click.option(
    "--depth",
    type=click.IntRange(0),
    metavar="N",
    help=f"Follow at most N links. From an individual, the default is {_OBJECT_DEPTH}.",
)
@click.option(
    "--why", "claim", metavar="CLAIM", help="Draw the statements that this claim follows from."
)
@click.option(
    "--finding",
    type=click.IntRange(1),
    metavar="N",
    help="Draw the Nth finding of `hoot check`, counting from 1.",
)
@click.option(
    "--format",
    type=click.Choice(list(_WRITERS)),
    help="By default the suffix of OUT chooses: .svg, .dot, .gv, .mmd or .mermaid."
    " Standard output gets dot.",
)
@click.option("-o", "out", metavar="OUT", default="-", help="Write the picture to this file.")
@loading(unless="finding")
def draw(
    kb: KnowledgeBase,
    term: str | None,
    sort: str | None,
    above: bool,
    below: bool,
    depth: int | None,
    claim: str | None,
    finding: int | None,
    format: str | None,
    out: str,
) -> None:
    """Draw the class hierarchy, an individual or an explanation.

    Without -e, --sort, --why or --finding, it draws the top of the hierarchy.

    An arrow points to the more general class. An axiom that is not a simple link is a square box.
    Red marks an unsatisfiable class, or what a finding is about. The format svg needs no other
    program, while dot is for Graphviz and mermaid for Markdown.

    \b
    Examples:
      hoot draw ontology.owl --sort Cat -o cat.svg
      hoot draw ontology.owl data.ttl --finding 1 -o finding.svg
    """
    if sum(choice is not None for choice in (term, sort, claim, finding)) > 1:
        raise click.UsageError("choose one of -e, --sort, --why and --finding")
    if (above or below) and sort is None:
        raise click.UsageError("--above and --below go with --sort")
    if depth is not None and (claim is not None or finding):
        raise click.UsageError("--depth goes with a sort or an object")
    format = format or ("dot" if out == "-" else _SUFFIXES.get(PurePath(out).suffix.lower()))
    if format is None:
        raise click.UsageError(f"OUT must end in one of {', '.join(_SUFFIXES)}, or give --format")
    if finding:
        picture = _finding(kb, finding)
    elif term is not None:
        picture = _term(kb, term, depth)
    elif claim is not None:
        picture = _claim(kb, claim)
    else:
        sides = above or not below, below or not above
        picture = taxonomy_picture(snapshot_of(kb), sort, *sides, depth)
    write(_WRITERS[format](picture), out)
    for omission in picture.omissions:
        warning(f"the picture is partial: {omission}")


def _term(kb: KnowledgeBase, text: str, depth: int | None) -> Picture:
    vocabulary = snapshot_of(kb).vocabulary
    try:
        first, *others = parse_terms(text, vocabulary.prefixes)
        is_tag = not (others or first.arguments) and first.sort is None and first.members is None
        if is_tag and first.tag and first.tag.startswith("#"):
            key = vocabulary.object(first.tag[1:])
            return object_picture(snapshot_of(kb), key, _OBJECT_DEPTH if depth is None else depth)
    except HootError as error:
        raise error.within(text) from None
    if depth is not None:
        raise click.UsageError("--depth goes with a sort or an object")
    forms = kb.normalize(text)
    if not forms:
        fail(printable(str(forms)))
    title = f"{len(forms):,} normal forms" * (len(forms) > 1)
    picture = term_picture(*map(psi_term_of, forms), title=title)
    if forms.truncated:
        picture.notes.append("the search for normal forms stopped at its limit")
    return picture


def _claim(kb: KnowledgeBase, claim: str) -> Picture:
    steps = kb.why(claim)
    if steps is None:
        fail(printable(not_following(kb, claim)))
    title = f"Why {claim}" if steps else f"{claim} needs no statement"
    return explanation_picture(snapshot_of(kb), title, steps)


def _finding(kb: KnowledgeBase, number: int) -> Picture:
    findings = shown(kb.check())
    if number > len(findings):
        raise HootError(
            f"there is no finding {number}: the check has {plural(len(findings), 'finding')}"
        )
    finding = findings[number - 1]
    title = f"{finding.severity}: {finding.message} [{finding.code}]"
    return explanation_picture(snapshot_of(kb), title, finding.steps, finding.subjects)
