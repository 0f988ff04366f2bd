"""`hoot distance` and `hoot similarity`."""

import sys
from collections.abc import Sequence

import click

from hoot.apps.cli.common import loading, spare_inputs, warning
from hoot.apps.cli.pairs import read_counts, read_pairs, with_pairs
from hoot.apps.cli.progress_bar import progress_bar
from hoot.base.errors import guarded
from hoot.distances.matrix_file import names_path
from hoot.distances.measures import MEASURES, MeasureName
from hoot.kb.distances import Via
from hoot.kb.knowledge_base import KnowledgeBase


@click.command()
@click.option("--all", "everything", is_flag=True, help="Write the distances of all pairs.")
@click.option("-o", "--output", metavar="OUT.npy", help="The file for --all.")
@click.option(
    "--via",
    type=click.Choice(["undirected", "ancestor"]),
    default="undirected",
    help="Follow links either way (the default), or up and then down.",
)
@click.option("--path", is_flag=True, help="Print one shortest path after each distance.")
@with_pairs
@loading()
def distance(
    kb: KnowledgeBase,
    names: Sequence[str],
    pairs: str | None,
    features: Sequence[str],
    everything: bool,
    output: str | None,
    via: Via,
    path: bool,
) -> None:
    """Count the links on a shortest path between the last two arguments, A and B.

    \b
    Examples:
      hoot distance academic.hoot student professor
      hoot distance academic.hoot --pairs pairs.tsv
      hoot distance academic.hoot --all -o distances.npy
    """
    if everything != bool(output):
        raise click.UsageError("--all and -o go together")
    if everything and (path or pairs is not None):
        raise click.UsageError("--all goes with neither --pairs nor --path")
    distances = kb.distances(features)
    if output:
        spare_inputs(output)
        spare_inputs(str(names_path(output)))
        with progress_bar():
            distances.save(output, via)
        return
    a, b = (names[:1], names[1:]) if pairs is None else read_pairs(pairs, distances)
    if path:
        paths = (distances.path(x, y, via) for x, y in zip(a, b, strict=True))
        lines = ["\t".join([str(len(found) - 1), *found]) for found in paths]
    else:
        lines = distances.distances(a, b, via).tolist()
    click.echo("".join(f"{line}\n" for line in lines), guarded(sys.stdout), nl=False)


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
