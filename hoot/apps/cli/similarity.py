"""`hoot similarity`."""

from collections.abc import Sequence

import click

from hoot.apps.cli.common import loading, warning
from hoot.apps.cli.pairs import read_counts, read_pairs, with_pairs
from hoot.distances.measures import MEASURES, MeasureName
from hoot.kb.knowledge_base import KnowledgeBase


@click.command()
@click.option(
    "--measure",
    type=click.Choice(list(MEASURES)),
    default="path",
    help="Path (the default), Leacock-Chodorow, Wu-Palmer, Resnik, Jiang-Conrath or Lin.",
)
@click.option("--counts", metavar="FILE", help="A name and its count a line, for res, jcn and lin.")
@with_pairs
@loading()
def similarity(
    kb: KnowledgeBase,
    names: Sequence[str],
    pairs: str | None,
    features: Sequence[str],
    measure: MeasureName,
    counts: str | None,
) -> None:
    """Print how similar the last two arguments, A and B, are.

    \b
    Examples:
      hoot similarity academic.hoot student professor --measure wup
      hoot similarity academic.hoot --pairs pairs.tsv
    """
    distances = kb.distances(features)
    if counts is not None:
        distances = kb.distances(features, counts=read_counts(counts, distances))
        if measure not in ("res", "jcn", "lin"):
            warning(f"the measure {measure} uses no counts")
    a, b = (names[:1], names[1:]) if pairs is None else read_pairs(pairs, distances)
    scores = distances.similarities(a, b, measure).tolist()
    click.echo("".join(f"{score}\n" for score in scores), nl=False)
