"""Reading the files given, those in directories, and those that they import."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from hoot.base.dictionary import Dictionary
from hoot.base.errors import HootError, Place
from hoot.base.findings import Finding
from hoot.base.source import Source
from hoot.rdf.document import Document
from hoot.rdf.reading import RDF_FORMATS, read_graph, read_rdf
from hoot.syntax.module import Module
from hoot.syntax.parser import parse_module

if TYPE_CHECKING:
    import rdflib

Input: TypeAlias = "str | os.PathLike[str] | rdflib.Graph"

_SUFFIXES = {
    *(".hoot", ".nt", ".nq", ".ttl", ".turtle", ".n3", ".trig", ".rdf", ".rdfs", ".owl"),
    *(".jsonld", ".owx", ".ofn", ".obo", ".xml"),
}
_PACKED = {".gz", ".bz2", ".xz"}


class Reading:
    """Collects the HOOT `modules` and RDF `documents` of some inputs. A file is read once."""

    def __init__(
        self,
        dictionary: Dictionary,
        prefixes: dict[str, str] | None = None,
        skip_broken: bool = False,
    ) -> None:
        self.dictionary = dictionary
        self.prefixes = prefixes
        self.skip_broken = skip_broken
        self.modules: list[Module] = []
        self.documents: list[Document] = []
        self.warnings: list[Finding] = []
        self._seen: set[Path] = set()

    def read(self, inputs: Iterable["Input | Source"]) -> None:
        pending = list(inputs)
        for item in pending:
            if isinstance(item, Source):
                pending += self._read(item)
            elif isinstance(item, str | os.PathLike):
                if os.path.isdir(item):
                    pending += self._listing(Path(item))
                else:
                    pending += self._read(Source.open(item))
            elif hasattr(item, "triples"):
                self.documents.append(read_graph(item, self.dictionary))
            else:
                raise HootError(f"cannot load a {type(item).__name__}: give a path or a Graph")

    def _read(self, source: Source) -> Iterator[Source]:
        """Read a file, and yield those that it imports."""
        if source.path:
            if source.path.resolve() in self._seen:
                return
            self._seen.add(source.path.resolve())
        if source.format in RDF_FORMATS:
            document = read_rdf(source, self.dictionary, skip_broken=self.skip_broken)
            self.documents.append(document)
            self.warnings += document.warnings
        elif source.format in ("hoot", None):
            module = parse_module(source.text(), source.name, self.prefixes)
            self.modules.append(module)
            folder = source.path.parent if source.path else Path()
            yield from (_imported(folder / name, place) for name, place in module.imports)
        else:
            raise HootError("the file is in no format that HOOT reads", Place(source.name))

    def _listing(self, folder: Path) -> list[Path]:
        """Return the data files in and below a directory, and warn of the others."""
        files = sorted(
            path
            for path in folder.rglob("*")
            if path.is_file() and not any(p.startswith(".") for p in path.relative_to(folder).parts)
        )
        data = [path for path in files if _suffix(path) in _SUFFIXES]
        if not data:
            raise HootError("the directory holds no file that HOOT reads", Place(str(folder)))
        if others := [str(path) for path in files if _suffix(path) not in _SUFFIXES]:
            names = ", ".join(Path(name).name for name in others[:3]) + ", ..." * (len(others) > 3)
            message = f"passed over {len(others):,} of its files, by their names: {names}"
            self.warnings.append(
                Finding("warning", "file-ignored", message, (*others,), str(folder))
            )
        return data


def _suffix(path: Path) -> str:
    return (path.with_suffix("") if path.suffix.lower() in _PACKED else path).suffix.lower()


def _imported(path: Path, place: Place) -> Source:
    if not os.path.isfile(path):
        raise HootError(f"cannot import {path}: no such file", place)
    return Source.open(path)
