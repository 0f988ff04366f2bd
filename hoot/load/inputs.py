"""Reading the files given, those in directories, and those that they import."""

import os
import re
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from hoot.base.errors import HootError, Place
from hoot.base.files.compression import suffix_of
from hoot.base.files.source import Source
from hoot.base.findings import Finding
from hoot.base.names import TOP
from hoot.base.plugins import entry_points, plugin
from hoot.columns.dictionary import Dictionary
from hoot.formats.owl.ontology import imports_and_iris
from hoot.formats.rdf.document import Document
from hoot.formats.readers import RDF_FORMATS, read_graph, read_rdf
from hoot.load.catalog import CATALOG, CatalogFile
from hoot.load.facts import BulkFacts, Facts, documents_of, modules_of
from hoot.load.imports import Imports
from hoot.load.lenient import read_mending
from hoot.syntax.module import Module
from hoot.syntax.parser import parse_module

if TYPE_CHECKING:
    import rdflib

    from hoot.formats.tables import Grid, Table

Input: TypeAlias = "str | os.PathLike[str] | rdflib.Graph | Facts | Table | CatalogFile"

_SUFFIXES = {
    *(".hoot", ".nt", ".nq", ".ttl", ".turtle", ".n3", ".trig", ".rdf", ".rdfs", ".owl"),
    *(".jsonld", ".owx", ".ofn", ".omn", ".obo", ".xml", ".hootdb"),
}
_TABLES = {".csv", ".tsv"}
_NO_FORMAT = "the file is in no format that HOOT reads"


class Reading:
    """Collects the HOOT `modules`, RDF `documents`, `bulk` facts and `tables` of some inputs.

    A file is read once. Files that are `saved` knowledge bases are only listed.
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
        self.bulk: list[BulkFacts] = []
        self.tables: list[Grid] = []
        self.saved: list[Source] = []
        self.warnings: list[Finding] = []
        self._seen: set[Path] = set()
        self._given: set[Path] = set()
        self._imports = Imports(self.warnings)
        self._claimed: dict[Any, list[Source | Path]] = {}

    def read(self, inputs: Iterable["Input | Source"]) -> None:
        """Read the inputs, and then the imported ontologies that are not among them."""
        inputs = list(inputs)
        for item in inputs:
            path = item.path if isinstance(item, Source) else item
            if isinstance(item, CatalogFile):
                self._imports.catalogs.add(item)
            elif isinstance(path, str | os.PathLike):
                self._given.add(Path(path).resolve())
                self._imports.roots.add(Path(path) if os.path.isdir(path) else Path(path).parent)
        self._read_all(inputs)
        while path := self._imports.next_file():
            self._read_all([path])
        self.warnings += self._imports.unresolved()
        for reader in [*self._claimed]:
            self._add_facts(read_mending(reader.read, self._claimed.pop(reader), self.warnings))

    def _add_facts(self, facts: Facts) -> None:
        self.modules += modules_of(facts, self.prefixes)
        self.bulk.append(BulkFacts.of(facts, self.dictionary))
        self.warnings += self.bulk[-1].warnings
        self.documents += documents_of(facts, self.dictionary)

    def _claim(self, item: Source | Path) -> bool:
        """Leave a file or a directory to the plugin that recognises it, if one does."""
        if reader := _reader_of(item):
            self._claimed.setdefault(reader, []).append(item)
        return bool(reader)

    def _is_new(self, path: Path) -> bool:
        is_new = path.resolve() not in self._seen
        self._seen.add(path.resolve())
        return is_new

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
                if not os.path.isdir(item):
                    pending += self._read(Source.open(item))
                elif self._is_new(Path(item)) and not self._claim(Path(item)):
                    pending += self._listing(Path(item))
            elif isinstance(item, Facts):
                self._add_facts(item)
            elif not isinstance(item, CatalogFile):
                self._read_object(item)

    def _read_object(self, item: Any) -> None:
        from hoot.formats.tables import Table, is_frame, read_table

        if isinstance(item, Table):
            self.tables.append(read_table(item))
        elif isinstance(item, Source) or is_frame(item):
            self.tables.append(read_table(Table(item)))
        elif hasattr(item, "triples"):
            self._add(read_graph(item, self.dictionary), None)
        else:
            raise HootError(f"cannot load a {type(item).__name__}: give a path, a Graph or a Table")

    def _read(self, source: Source) -> Iterator[Source]:
        """Read a file, and yield those that it imports."""
        if source.path and not self._is_new(source.path):
            return
        if source.name and source.is_blank():
            if source.suffix == ".xml":
                raise HootError("the file is empty, and so is not XML", Place(source.name))
            self._warn("empty-file", "the file is empty", source)
            return
        if (source.format == "xml" or (source.name and not source.format)) and self._claim(source):
            return
        if source.format in RDF_FORMATS:
            document = read_mending(self._read_rdf, [source], self.warnings)
            if source.name and not len(document.triples) and not document.warnings:
                self._warn("empty-file", "the file holds no statements", source)
            self._add(document, source.path)
        elif source.format == "table":
            self._read_object(source)
        elif source.format == "hootdb":
            self.saved.append(source)
        elif source.format in ("hoot", None):
            module = read_mending(self._read_hoot, [source], self.warnings)
            self.modules.append(module)
            folder = source.path.parent if source.path else Path()
            yield from (_imported(folder / name, place) for name, place in module.imports)
        else:
            raise HootError(_NO_FORMAT, Place(source.name))

    def _read_rdf(self, sources: list[Source]) -> Document:
        locate = partial(self._imports.listed, user=sources[0].path)
        return read_rdf(sources[0], self.dictionary, skip_broken=self.skip_broken, locate=locate)

    def _read_hoot(self, sources: list[Source]) -> Module:
        """Read HOOT, which is also what a file is taken for when nothing shows its format."""
        text, source = sources[0].text(), sources[0]
        is_guess = not source.format and source.name is not None
        try:
            module = parse_module(text, source.name, self.prefixes)
        except HootError as error:
            if is_guess and source.suffix:
                error.message = f"{_NO_FORMAT}; as HOOT, {error.message}"
            raise
        # Any list of words would pass for a list of sorts.
        if is_guess and (source.suffix or "." not in text) and _is_only_names(module):
            message = f"{_NO_FORMAT}; if these words are sorts, end its name in .hoot"
            raise HootError(message, Place(source.name))
        if source.path and _stops_in_a_word(text):
            message = "the file ends with no dot and no newline, so it may be cut short"
            self._warn("cut-short", message, source, text.count("\n") + 1)
        return module

    def _warn(self, code: str, message: str, source: Source, line: int | None = None) -> None:
        self.warnings.append(Finding("warning", code, message, (), source.name, line))

    def _listing(self, folder: Path) -> list[Path]:
        """Return the data files in and below a directory, and warn of the others."""
        paths = sorted(
            path
            for path in folder.rglob("*")
            if not any(part.startswith(".") for part in path.relative_to(folder).parts)
        )
        is_data: dict[Path, bool] = {}
        whole: list[Path] = []
        for path in paths:
            if any(map(path.is_relative_to, whole)):
                continue
            if path.is_dir() and _reader_of(path):
                whole.append(path)
                is_data[path] = True
            elif path.is_file() and path.name != CATALOG:
                is_data[path] = _is_data(path)
        data = [path for path in is_data if is_data[path]]
        # Such files beside others were most likely made from those, or those from them.
        for kind, suffixes in ("tables", _TABLES), ("saved files", {".hootdb"}):
            rest = [path for path in data if suffix_of(path) not in suffixes]
            passed = [str(path) for path in data if suffix_of(path) in suffixes]
            passed = [name for name in passed if Path(name).resolve() not in self._given]
            if rest and passed:
                message = f"passed over its {kind}, as it holds other data; name one to load it"
                self.warnings.append(
                    Finding("warning", "file-ignored", message, (*passed,), str(folder))
                )
            data = rest or data
        if not data:
            raise HootError("the directory holds no file that HOOT reads", Place(str(folder)))
        if others := [str(path) for path in is_data if not is_data[path]]:
            names = ", ".join(Path(name).name for name in others[:3]) + ", ..." * (len(others) > 3)
            message = f"passed over {len(others):,} of its files, of no known format: {names}"
            self.warnings.append(
                Finding("warning", "file-ignored", message, (*others,), str(folder))
            )
        return data


def is_data_name(text: str) -> bool:
    """Say whether a string is the name of a data file, rather than statements."""
    return "\n" not in text and text[:1] not in "#<@{%" and suffix_of(text) in _SUFFIXES | _TABLES


def _is_data(path: Path) -> bool:
    """Go by the name, except that XML and unknown kinds are data only if their content says so."""
    if suffix_of(path) in _SUFFIXES - {".xml"}:
        return True
    try:
        source = Source.open(path)
    except HootError:
        return False
    if source.format == "table":
        from hoot.formats.tables import has_header

        return suffix_of(path) in _TABLES and has_header(source)
    if source.format in ("xml", None):
        return bool(_reader_of(source))
    return source.format == "obographs" or (
        suffix_of(path) == ".xml" and source.format in RDF_FORMATS
    )


def _reader_of(item: Source | Path) -> Any:
    readers = map(plugin, entry_points("hoot.readers").values())
    return next((reader for reader in readers if reader.recognises(item)), None)


def _stops_in_a_word(text: str) -> bool:
    """Say whether a text whose statements have dots ends with none, outside a comment."""
    last = text[text.rfind("\n") + 1 :]
    return last[-1:].isalnum() and not re.search(r"%|(?<!:)//", last) and ".\n" in text


def _is_only_names(module: Module) -> bool:
    others = module.axioms or module.objects or module.queries or module.imports or module.prefixes
    return not (others or module.world) and set(module.supersorts) == {TOP}


def _imported(path: Path, place: Place) -> Source:
    if not os.path.isfile(path):
        raise HootError(f"cannot import {path}: no such file", place)
    return Source.open(path)
