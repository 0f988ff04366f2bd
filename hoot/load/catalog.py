"""Finding the local file that an `owl:imports` means. Nothing is ever downloaded."""

import os
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urljoin, urlsplit

from hoot.base.errors import Place
from hoot.base.files.source import Source
from hoot.base.findings import Finding
from hoot.base.names import OWL, RDF, RDFS, XSD
from hoot.load.lenient import read_mending

CATALOG = "catalog-v001.xml"
_XML_BASE = "http://www.w3.org/XML/1998/namespace>base"


def _plain(iri: str) -> str:
    """Drop the differences that people do not mean. OBO's library serves each ontology twice."""
    iri = iri.rstrip("#/")
    if iri.startswith("http://purl.obolibrary.org/obo/") and iri.endswith(".obo"):
        return iri.removesuffix(".obo") + ".owl"
    return iri


class Imports:
    """The imports of the documents read so far, and the IRIs that those documents bear."""

    def __init__(self, warnings: list[Finding]) -> None:
        self._warnings = warnings
        self._borne = set(map(_plain, (OWL, RDF, RDFS, XSD)))
        self._waiting: list[tuple[str, Place, Path | None]] = []
        self._missing: list[tuple[str, Place]] = []
        self._catalogs: dict[Path, dict[str, str]] = {}

    def add(self, imports: list[tuple[str, Place]], iris: set[str], path: Path | None) -> None:
        self._borne.update(map(_plain, iris))
        self._waiting += [(iri, place, path) for iri, place in imports]

    def next_file(self) -> Path | None:
        """Return a file for some import that no document answers yet, if there is one."""
        while self._waiting:
            iri, place, importer = self._waiting.pop(0)
            if _plain(iri) in self._borne:
                continue
            listed = self._catalog(importer.parent).get(_plain(iri)) if importer else None
            if path := (listed and _local_file(listed)) or _local_file(iri):
                self._borne.add(_plain(iri))
                is_near = (
                    importer and not importer.is_absolute() and path.is_relative_to(Path.cwd())
                )
                return path.relative_to(Path.cwd()) if is_near else path
            self._missing.append((iri, place))
        return None

    def unresolved(self) -> Iterator[Finding]:
        """Warn once of each IRI, however many files import it."""
        for iri, place in self._missing:
            if _plain(iri) not in self._borne:
                self._borne.add(_plain(iri))
                message = (
                    f"the import <{iri}> was not found, and HOOT never downloads;"
                    f" give its file too, or list it in {CATALOG}"
                )
                yield Finding(
                    "warning", "unresolved-import", message, (iri,), place.file, place.line
                )

    def _catalog(self, folder: Path) -> dict[str, str]:
        if folder not in self._catalogs:
            path = folder / CATALOG
            self._catalogs[folder] = {}
            if os.path.isfile(path) and (source := Source.open(path)).is_blank():
                empty = Finding("warning", "empty-file", "the file is empty", (), source.name)
                self._warnings.append(empty)
            elif os.path.isfile(path):
                self._catalogs[folder] = read_mending(_read_catalog, [source], self._warnings)
        return self._catalogs[folder]


def _local_file(iri: str) -> Path | None:
    if not iri.startswith("file:") or "[" in iri.split("/", 3)[:3][-1]:
        return None
    from urllib.request import url2pathname

    parts = urlsplit(iri)
    if parts.netloc not in ("", "localhost") or parts.path.startswith("//"):
        return None
    path = url2pathname(parts.path)
    return Path(path) if os.path.isfile(path) else None


def _read_catalog(sources: list[Source]) -> dict[str, str]:
    """Return the `uri` entries of an OASIS catalog, as Protégé and ROBOT write it."""
    from xml.parsers import expat

    from hoot.formats.rdf.rdfxml import run_expat, without_entities

    entries: dict[str, str] = {}
    [source] = sources
    bases = [Path(source.name or "").resolve().as_uri()]

    def start(tag: str, attributes: dict[str, str]) -> None:
        bases.append(_joined(bases[-1], attributes.get(_XML_BASE, "")))
        if tag.rpartition(">")[2] == "uri" and {"name", "uri"} <= attributes.keys():
            entries.setdefault(_plain(attributes["name"]), _joined(bases[-1], attributes["uri"]))

    parser = expat.ParserCreate("utf-8", ">")
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: bases.pop()
    run_expat(parser, without_entities(b"".join(source.chunks()), source), source)
    return entries


def _joined(base: str, reference: str) -> str:
    try:
        return urljoin(base, reference)
    except ValueError:
        return reference
