"""Exporting a knowledge base to a file or a stream."""

import os
from pathlib import Path
from typing import TextIO

from hoot.base.atomic import atomic_write
from hoot.base.errors import HootError, Place
from hoot.export.inferred import inferred_graph, inferred_lines
from hoot.export.text import module_lines
from hoot.export.triples import whole_graph, with_own_prefixes
from hoot.load.snapshot import Snapshot
from hoot.rdf.writing import write_rdf

SUFFIXES = {
    ".hoot": "hoot",
    ".rdf": "rdfxml",
    ".owl": "rdfxml",
    ".xml": "rdfxml",
    ".ttl": "turtle",
    ".nt": "ntriples",
    ".jsonld": "jsonld",
    ".json": "jsonld",
}
FORMATS = tuple(dict.fromkeys(SUFFIXES.values()))


def export(
    snapshot: Snapshot,
    target: "str | os.PathLike[str] | TextIO",
    format: str | None,
    inferred: bool,
) -> None:
    if isinstance(target, str | os.PathLike):
        format = format or SUFFIXES.get(Path(target).suffix.lower())
        if format is None:
            message = f"the name implies no format; choose one of {', '.join(FORMATS)}"
            raise HootError(message, Place(os.fspath(target)))
        with atomic_write(target) as out:
            export(snapshot, out, format, inferred)
    elif format == "hoot":
        lines = inferred_lines(snapshot) if inferred else module_lines(snapshot)
        target.writelines(line + "\n" for line in lines)
    elif format is None or format in FORMATS:
        graph = inferred_graph(snapshot) if inferred else whole_graph(snapshot)
        prefixes = with_own_prefixes(snapshot.statements.prefixes)
        write_rdf(graph, format or "rdfxml", target, prefixes)
    else:
        raise HootError(f"unknown format {format}; choose one of {', '.join(FORMATS)}")
