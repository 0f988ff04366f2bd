"""Finding the local file that an `owl:imports`, or the name of a JSON-LD context, means."""

from collections import deque
from collections.abc import Iterator, Sequence
from pathlib import Path

from hoot.base.errors import Place
from hoot.base.findings import Finding
from hoot.base.names import OWL, RDF, RDFS, XSD
from hoot.columns.dictionary import Dictionary
from hoot.columns.triples import Triples
from hoot.formats.owl.ontology import imports_and_iris
from hoot.load.catalog import CATALOG, Catalogs, Entry, as_near, local_file, plain_iri


class Imports:
    """The imports of the documents read so far, and the IRIs that those documents bear."""

    def __init__(self, warnings: list[Finding]) -> None:
        self.catalogs = Catalogs(warnings)
        # The folders of what the user gave.
        self.roots: set[Path] = set()
        self._borne = set(map(plain_iri, (OWL, RDF, RDFS, XSD)))
        self._waiting: deque[tuple[str, Place, Path | None]] = deque()
        self._missing: list[tuple[str, Place, Path | None]] = []
        # For each imported file, the folders of the files that led to it.
        self._through: dict[Path, list[Path]] = {}

    def add(self, imports: list[tuple[str, Place]], iris: set[str], path: Path | None) -> None:
        self._borne.update(map(plain_iri, iris))
        self._waiting += [(iri, place, path) for iri, place in imports]

    def next_file(self) -> Path | None:
        """Return a file for some import that no document answers yet, if there is one."""
        while self._waiting:
            iri, place, importer = self._waiting.popleft()
            if plain_iri(iri) in self._borne:
                continue
            if path := self.listed(iri, importer) or local_file(iri):
                self._borne.add(plain_iri(iri))
                path = as_near(path, importer) if path.is_absolute() else path
                self._through.setdefault(path, self._folders(importer))
                return path
            self._missing.append((iri, place, importer))
        return None

    def listed(self, iri: str, user: Path | None) -> Path | None:
        """Return the file that a catalog has for an IRI which the file `user` names."""
        paths = (local_file(entry.target) for entry in self._entries(iri, user))
        return next((as_near(path, user) for path in paths if path), None)

    def unresolved(self) -> Iterator[Finding]:
        """Warn once of each IRI, however many files import it."""
        for iri, place, importer in self._missing:
            if plain_iri(iri) not in self._borne:
                self._borne.add(plain_iri(iri))
                advice = f"give its file too, or list it in {CATALOG}"
                if entry := next(self._entries(iri, importer), None):
                    advice = (
                        f"{entry.place} sends it to <{entry.target}>, which is not a local file"
                    )
                message = f"the import <{iri}> was not found, and HOOT never downloads; {advice}"
                yield Finding(
                    "warning", "unresolved-import", message, (iri,), place.file, place.line
                )

    def _folders(self, path: Path | None) -> list[Path]:
        """List the folders from that of the file which was opened down to that of this one."""
        return [*dict.fromkeys([*self._through.get(path, ()), path.parent])] if path else []

    def _entries(self, iri: str, user: Path | None) -> Iterator[Entry]:
        return self.catalogs.entries_for(iri, [*self._folders(user), *sorted(self.roots)])


def still_missing(
    warnings: Sequence[Finding], notes: Triples, dictionary: Dictionary
) -> list[Finding]:
    """Drop the warnings of imports that a change has since answered, or taken back."""
    imports, iris = imports_and_iris(notes, dictionary)
    missing = {plain_iri(iri) for iri, _ in imports} - set(map(plain_iri, iris))
    return [
        warning
        for warning in warnings
        if warning.code != "unresolved-import"
        or not missing.isdisjoint(map(plain_iri, warning.subjects))
    ]
