"""OASIS XML Catalogs 1.1: which local file stands for an IRI. Nothing is ever downloaded."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urljoin, urlsplit

from attrs import frozen

from hoot.base.errors import HootError, Place, suggestion
from hoot.base.files.source import Source
from hoot.base.findings import Finding, not_read
from hoot.load.lenient import read_mending

CATALOG = "catalog-v001.xml"
_NAMESPACE = "urn:oasis:names:tc:entity:xmlns:xml:catalog"
_XML_BASE = "http://www.w3.org/XML/1998/namespace>base"
# Each entry, with the attribute that an IRI is matched against and the one that it leads to.
_ENTRIES = {
    "uri": ("name", "uri"),
    "rewriteURI": ("uriStartString", "rewritePrefix"),
    "uriSuffix": ("uriSuffix", "uri"),
    "delegateURI": ("uriStartString", "catalog"),
    "system": ("systemId", "uri"),
    "rewriteSystem": ("systemIdStartString", "rewritePrefix"),
    "systemSuffix": ("systemIdSuffix", "uri"),
    "delegateSystem": ("systemIdStartString", "catalog"),
    "nextCatalog": ("catalog", "catalog"),
}
# Public identifiers name DTDs, and never an ontology or a context.
_OTHERS = ("catalog", "group", "public", "delegatePublic")


@frozen
class CatalogFile:
    """A catalog that the user names. It goes to loading among the inputs."""

    path: str | os.PathLike[str]


class Entry(NamedTuple):
    match: str
    target: str
    place: Place


Entries = defaultdict[str, list[Entry]]


def plain_iri(iri: str) -> str:
    """Drop the differences that people do not mean. OBO's library serves each ontology twice."""
    iri = unquote(iri).rstrip("#/")
    if iri.startswith("http://purl.obolibrary.org/obo/") and iri.endswith(".obo"):
        return iri.removesuffix(".obo") + ".owl"
    return iri


def local_file(iri: str) -> Path | None:
    if not iri.startswith("file:") or "[" in iri.split("/", 3)[:3][-1]:
        return None
    from urllib.request import url2pathname

    parts = urlsplit(iri)
    if parts.netloc not in ("", "localhost") or parts.path.startswith("//"):
        return None
    path = url2pathname(parts.path)
    return Path(path) if os.path.isfile(path) else None


def as_near(path: Path, other: Path | None) -> Path:
    """Name a file from the working directory, if the file that led to it was named so."""
    is_near = other and not other.is_absolute() and path.is_relative_to(Path.cwd())
    return path.relative_to(Path.cwd()) if is_near else path


class Catalogs:
    """The catalogs of one loading. Those that nobody named are read only when they are needed."""

    def __init__(self, warnings: list[Finding]) -> None:
        self._warnings = warnings
        self._named: list[Path] = []
        self._read: dict[Path, Entries] = {}

    def add(self, catalog: CatalogFile) -> None:
        source, path = Source.open(catalog.path), Path(catalog.path)
        self._read[path.resolve()] = self._entries_of(source)
        self._named.append(path)

    def entries_for(self, iri: str, folders: Iterable[Path]) -> Iterator[Entry]:
        """Yield where an IRI is sent, best first: by the named catalogs, then by the folders'."""
        beside = [folder / CATALOG for folder in folders if os.path.isfile(folder / CATALOG)]
        pending, seen, wanted = [*self._named, *beside][::-1], set[Path](), plain_iri(iri)
        while pending:
            if (path := pending.pop()).resolve() in seen:
                continue
            seen.add(path.resolve())
            if path.resolve() not in self._read:
                self._read[path.resolve()] = self._entries_of(Source.open(path))
            entries = self._read[path.resolve()]
            further: list[Entry] = []
            for exact, rewrite, suffix, delegate in (list(_ENTRIES)[:4], list(_ENTRIES)[4:8]):
                yield from (e for e in entries[exact] if plain_iri(e.match) == wanted)
                for entry in _starting(entries[rewrite], iri):
                    rest = unquote(iri)[len(entry.match) :].replace("%", "%25")
                    yield entry._replace(target=entry.target + rest)
                yield from (e for e in _longest(entries[suffix]) if unquote(iri).endswith(e.match))
                further += _starting(entries[delegate], iri)
            pending += self._files([*further, *entries["nextCatalog"]], path)[::-1]

    def _files(self, entries: list[Entry], holder: Path) -> list[Path]:
        paths = []
        for entry in entries:
            if path := local_file(entry.target):
                paths.append(as_near(path, holder))
                continue
            warning = not_read(f"the catalog <{entry.target}> is not a local file", entry.place)
            if warning not in self._warnings:
                self._warnings.append(warning)
        return paths

    def _entries_of(self, source: Source) -> Entries:
        if source.is_blank():
            empty = Finding("warning", "empty-file", "the file is empty", (), source.name)
            self._warnings.append(empty)
            return defaultdict(list)
        entries, warnings = read_mending(_read_catalog, [source], self._warnings)
        self._warnings += warnings
        return entries


def _longest(entries: list[Entry]) -> list[Entry]:
    return sorted(entries, key=lambda entry: -len(entry.match))


def _starting(entries: list[Entry], iri: str) -> list[Entry]:
    return [entry for entry in _longest(entries) if unquote(iri).startswith(entry.match)]


def _read_catalog(sources: list[Source]) -> tuple[Entries, list[Finding]]:
    from xml.parsers import expat

    from hoot.formats.rdf.rdfxml import run_expat, without_entities

    entries: Entries = defaultdict(list)
    warnings: list[Finding] = []
    [source] = sources
    # The base of each open element, or None within another vocabulary's, which mean nothing here.
    bases: list[str | None] = [Path(source.name or "").resolve().as_uri()]

    def start(tag: str, attributes: dict[str, str]) -> None:
        space, _, name = tag.rpartition(">")
        place = Place(source.name, parser.CurrentLineNumber)
        if len(bases) == 1 and name != "catalog":
            raise HootError(f"the file is not an XML catalog: its first element is {name}", place)
        if len(bases) == 1:
            own.add(space)
        if bases[-1] is None or space not in own:
            return bases.append(None)
        bases.append(base := _joined(bases[-1], attributes.get(_XML_BASE, "")))
        if name not in _ENTRIES:
            if name not in _OTHERS:
                message = f"a catalog has no entry {name}{suggestion(name, _ENTRIES)}"
                warnings.append(not_read(message, place))
        elif lacking := [wanted for wanted in _ENTRIES[name] if wanted not in attributes]:
            warnings.append(not_read(f"the entry {name} lacks its attribute {lacking[0]}", place))
        else:
            match, target = (attributes[wanted].strip() for wanted in _ENTRIES[name])
            if not target and name.startswith("rewrite"):
                target = "./"
            entries[name].append(Entry(unquote(match), _joined(base, target), place))

    own = {_NAMESPACE, ""}
    parser = expat.ParserCreate("utf-8", ">")
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: bases.pop()
    run_expat(parser, without_entities(b"".join(source.chunks()), source), source)
    return entries, warnings


def _joined(base: str, reference: str) -> str:
    try:
        return urljoin(base, reference.replace("\\", "/"))
    except ValueError:
        return reference
