"""`hoot distance` and `hoot similarity`, and the files of pairs and counts that they read."""

import csv
import math
import re
import sys
from collections.abc import Sequence
from functools import cache, wraps
from typing import Any, NamedTuple

import click

from hoot.apps.cli.common import Command, loading, progress_bar, spare_inputs, warning
from hoot.base.errors import HootError, Place, guarded
from hoot.base.files.source import Source
from hoot.base.names import TOP
from hoot.distances.matrix_file import names_path
from hoot.distances.measures import MEASURES, MeasureName
from hoot.kb.distances import Distances, Via, members_in
from hoot.kb.knowledge_base import KnowledgeBase

_DELIMITERS = "\t,;"
# Without the space, `#` starts an object's tag.
_COMMENT = re.compile(r"#(\s|$)|sep=.$")
_COUNT = re.compile(r"\+?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)


class Row(NamedTuple):
    line: int
    first: str
    second: str


def with_pairs(command: Command) -> Command:
    """Give a command `--pairs` and `--feature`, and take its `names`, A and B, off its FILES."""

    @click.option(
        "--pairs",
        metavar="FILE",
        help="Read two names from each line of this file, separated by a tab or a comma.",
    )
    @click.option(
        "--feature",
        "features",
        metavar="F",
        multiple=True,
        help="Measure between individuals, along this property. May be repeated.",
    )
    @wraps(command)
    def run(files: Sequence[str], **options: Any) -> None:
        names: Sequence[str] = ()
        if options["pairs"] is None and not options.get("everything"):
            files, names = files[:-2], files[-2:]
            if not files:
                raise click.UsageError("give the files and then two names, or --pairs")
        if [*files, options["pairs"], options.get("counts")].count("-") > 1:
            raise click.UsageError("only one input can be standard input")
        command(files=files, names=names, **options)

    return run


def _pairs(
    names: Sequence[str], path: str | None, distances: Distances
) -> tuple[Sequence[str], Sequence[str]]:
    """Return the two columns of names, and warn of words whose scores can say nothing."""
    a, b = (names[:1], names[1:]) if path is None else read_pairs(path, distances)
    members = members_in(distances)
    if members.naming and not members.is_linked.all():
        found = {name: distances.find(name) for name in dict.fromkeys([*a, *b])}
        if lone := [n for n, some in found.items() if some and not members.is_linked[some].any()]:
            others = f", as for {len(lone) - 1:,} more of the names" * (len(lone) > 1)
            warning(f"nothing is above or below {lone[0]}{others}, so its paths go over the top, @")
    return a, b


def read_pairs(path: str, distances: Distances) -> tuple[list[str], list[str]]:
    """Return the two columns of names, all of them known."""
    rows = _rows(path, "two names")
    is_known = cache(lambda name: name == TOP or bool(distances.find(name)))
    kept = []
    for row in rows:
        try:
            if is_known(row.first) and is_known(row.second):
                kept.append(row)
            elif row is rows[0] and len(rows) > 1 and _is_header(row, distances):
                warning(f"{Place(path, row.line)}: taken as a header, since neither name is known")
            else:
                raise members_in(distances).unknown(
                    row.second if is_known(row.first) else row.first
                )
        except HootError as error:
            is_curly = re.search("[\u201c\u201d\u201e]", row.first + row.second)
            hint = "a curly quote is part of a name, so use straight ones: " if is_curly else ""
            raise HootError(hint + error.message, Place(path, row.line)) from None
    if not kept:
        warning(f"{Place(path)}: the file has no pairs")
    return [row.first for row in kept], [row.second for row in kept]


def read_counts(path: str, distances: Distances) -> dict[str, float]:
    """Sum the counts by name. A corpus has words of its own, so unknown ones only get a warning."""
    rows = _rows(path, "a name and a count")
    if len(rows) > 1 and not re.search(r"\d", rows[0].second[:2]):
        warning(f"{Place(path, rows[0].line)}: taken as a header, since it has no count")
        del rows[0]
    counts: dict[str, float] = {}
    unknown = []
    for row in rows:
        try:
            if not _COUNT.fullmatch(row.second) or float(row.second) == math.inf:
                raise HootError(f"a count is a number like 12 or 0.5, not {row.second}")
            if distances.find(row.first):
                counts[row.first] = counts.get(row.first, 0) + float(row.second)
            else:
                unknown.append(row)
        except HootError as error:
            raise HootError(error.message, Place(path, row.line)) from None
    if unknown:
        place, first = Place(path, unknown[0].line), members_in(distances).unknown(unknown[0].first)
        if not counts:
            raise HootError(first.message, place)
        warning(f"{len(unknown):,} of {len(rows):,} counts go unused; first {place}: {first}")
    if not counts:
        raise HootError("the file has no counts", Place(path))
    return counts


def _is_header(row: Row, distances: Distances) -> bool:
    """Two unknown names are a header, unless both look misspelled and are not like `a1`, `a2`."""
    names = row.first, row.second
    if TOP in names or any(map(distances.find, names)):
        return False
    are_numbered = row.first[:-1] == row.second[:-1]
    return are_numbered or not all(members_in(distances).diagnosis(n)[1] for n in names)


def _rows(path: str, wanted: str) -> list[Row]:
    rows = []
    lines = Source.open(path).text().split("\n")
    for number, line in enumerate(lines, 1):
        if _COMMENT.match(line.strip()):
            continue
        try:
            fields = _fields(line)
        except csv.Error as error:
            raise HootError(f"cannot read the line: {error}", Place(path, number)) from None
        if len(fields) == 2:
            rows.append(Row(number, *fields))
        elif fields:
            found = "one field" if len(fields) == 1 else f"{len(fields)} fields"
            message = f"expected {wanted} with a tab or a comma between them, but found {found}"
            if number == len(lines) > 1 and len(fields) == 1:
                message += "; the file may be cut short"
            raise HootError(message, Place(path, number))
    return rows


def _fields(line: str) -> list[str]:
    """Split at the first delimiter that occurs outside quotes, and drop empty fields."""
    bare = re.sub(r'"[^"]*"|<[^<>\s]*>', "", line) if '"' in line or "<" in line else line
    delimiter = next((d for d in _DELIMITERS if d in bare.strip()), "\t")
    if '"' in line:
        fields = next(csv.reader([line.strip()], delimiter=delimiter, skipinitialspace=True))
    elif "<" in line:
        fields = re.findall(rf"(?:<[^<>\s]*>|[^{delimiter}])+", line)
    else:
        fields = line.split(delimiter)
    return list(filter(None, map(str.strip, fields)))


@click.command()
@click.option(
    "--all", "everything", is_flag=True, help="Write the distances of all pairs, as a NumPy matrix."
)
@click.option("-o", "--output", metavar="OUT.npy", help="The file that --all writes.")
@click.option(
    "--via",
    type=click.Choice(["undirected", "ancestor"]),
    default="undirected",
    show_default=True,
    help="Follow links in either direction, or only up to a common ancestor and down again.",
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
    """Count the links between two classes, or two words.

    Give the two names after the files, or use --pairs or --all.

    \b
    Examples:
      hoot distance ontology.owl Cat Dog
      hoot distance ontology.owl --pairs pairs.tsv
      hoot distance ontology.owl --all -o distances.npy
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
    a, b = _pairs(names, pairs, distances)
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
@click.option(
    "--counts",
    metavar="FILE",
    help="Read frequencies for res, jcn and lin: a name and a count on each line.",
)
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
    """Score how similar two classes, or two words, are.

    Give the two names after the files, or use --pairs.

    \b
    Examples:
      hoot similarity /usr/share/wordnet car bicycle --measure wup
      hoot similarity ontology.owl --pairs pairs.tsv
    """
    distances = kb.distances(features)
    if counts is not None:
        distances = kb.distances(features, counts=read_counts(counts, distances))
        if measure not in ("res", "jcn", "lin"):
            warning(f"the measure {measure} uses no counts")
    a, b = _pairs(names, pairs, distances)
    scores = distances.similarities(a, b, measure).tolist()
    click.echo("".join(f"{score}\n" for score in scores), nl=False)
