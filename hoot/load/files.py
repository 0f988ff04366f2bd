"""Reading the files given, those in directories, and those that they import."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from hoot.base.dictionary import Dictionary
from hoot.base.errors import HootError, Place
from hoot.base.findings import Finding
from hoot.base.source import Source
from hoot.load.imports import CATALOG, Imports
from hoot.rdf.document import Document
from hoot.rdf.ontology import imports_and_iris
from hoot.rdf.reading import RDF_FORMATS, read_graph, read_rdf
from hoot.syntax.module import Module
from hoot.syntax.parser import parse_module

if TYPE_CHECKING:
    import rdflib

Input: TypeAlias = "str | os.PathLike[str] | rdflib.Graph"

_SUFFIXES = {
    *(".hoot", ".nt", ".nq", ".ttl", ".turtle", ".n3", ".trig", ".rdf", ".rdfs", ".owl"),
    *(".jsonld", ".owx", ".ofn", ".obo", ".xml", ".hootdb"),
}
_PACKED = {".gz", ".bz2", ".xz"}


class Reading:
    """Collects the HOOT `modules` and RDF `documents` of some inputs. A file is read once.

    Files that are `saved` knowledge bases are only listed.
    """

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
        self.saved: list[Source] = []
        self.warnings: list[Finding] = []
        self._seen: set[Path] = set()
        self._imports = Imports()

    def read(self, inputs: Iterable["Input | Source"]) -> None:
        """Read the inputs, and then the imported ontologies that are not among them."""
        self._read_all(inputs)
        while path := self._imports.next_file():
            self._read_all([path])
        self.warnings += self._imports.unresolved()

    def _add(self, document: Document, path: Path | None) -> None:
        self.documents.append(document)
        self.warnings += document.warnings
        self._imports.add(*imports_and_iris(document.triples, self.dictionary), path)

    def _read_all(self, inputs: Iterable["Input | Source"]) -> None:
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
                self._add(read_graph(item, self.dictionary), None)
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
            self._add(document, source.path)
        elif source.format == "hootdb":
            self.saved.append(source)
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
        is_data = {path: _is_data(path) for path in files if path.name != CATALOG}
        data = [path for path in is_data if is_data[path]]
        # A saved file beside others was most likely built from them, and may be out of date.
        saved = [str(path) for path in data if _suffix(path) == ".hootdb"]
        if 0 < len(saved) < len(data):
            data = [path for path in data if _suffix(path) != ".hootdb"]
            message = "passed over its saved files, as it holds other data; name one to load it"
            self.warnings.append(
                Finding("warning", "file-ignored", message, (*saved,), str(folder))
            )
        if not data:
            raise HootError("the directory holds no file that HOOT reads", Place(str(folder)))
        if others := [str(path) for path in is_data if not is_data[path]]:
            names = ", ".join(Path(name).name for name in others[:3]) + ", ..." * (len(others) > 3)
            message = (
                f"passed over {len(others):,} of its files, as no format that HOOT reads: {names}"
            )
            self.warnings.append(
                Finding("warning", "file-ignored", message, (*others,), str(folder))
            )
        return data


def is_data_name(text: str) -> bool:
    """Say whether a string is the name of a data file, rather than statements."""
    return "\n" not in text and text[:1] not in "#<@{%" and _suffix(Path(text)) in _SUFFIXES


def _is_data(path: Path) -> bool:
    """Go by the name, except that XML is data only if its content says so."""
    if _suffix(path) != ".xml":
        return _suffix(path) in _SUFFIXES
    try:
        return Source.open(path).format in RDF_FORMATS
    except HootError:
        return False


def _suffix(path: Path) -> str:
    return (path.with_suffix("") if path.suffix.lower() in _PACKED else path).suffix.lower()


def _imported(path: Path, place: Place) -> Source:
    if not os.path.isfile(path):
        raise HootError(f"cannot import {path}: no such file", place)
    return Source.open(path)
