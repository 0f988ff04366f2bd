"""What annotations say of names: their labels, their former ids, and which are obsolete."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np

from hoot.base.literal import Literal
from hoot.base.names import LABEL, OWL, is_bare, is_literal, local_name, name_of, sort_iri
from hoot.columns.arrays import Column, among, concat
from hoot.columns.dictionary import Dictionary, ids_of
from hoot.columns.triples import Triples
from hoot.syntax.writer import quoted

_PREFERRED = "http://www.w3.org/2004/02/skos/core#prefLabel"
_ALTERNATIVE_ID = "http://www.geneontology.org/formats/oboInOwl#hasAlternativeId"
_NUMBERED = re.compile(r"\d\d|^[A-Z]\d+$")
LONGEST_LABEL = 80


class Labels:
    """The `rdfs:label` and `skos:prefLabel` of names. `sources` is read on first use."""

    def __init__(self, dictionary: Dictionary, sources: Callable[[], Iterable[Triples]]) -> None:
        self._dictionary = dictionary
        self.sources = sources

    def of(self, key: str) -> str | None:
        """Return the start of a name's label, in English if there is a choice."""
        subjects, values = self._by_subject
        if not len(subjects):
            return None
        id = np.int32(self._dictionary.find(sort_iri(key)))
        keys = self._dictionary.keys(
            values[subjects.searchsorted(id) : subjects.searchsorted(id, "right")]
        )
        labels = [Literal.from_key(label) for label in keys if is_literal(label)]
        if not labels:
            return None
        best = min(labels, key=lambda label: (label.language[:2] not in ("", "en"), label))
        return "".join(c if c.isprintable() else " " for c in best.lexical[:LONGEST_LABEL])

    def beside(self, key: str) -> str | None:
        """Return the label of a name that is opaque, as OBO's and Wikidata's numbers are."""
        if not len(self._by_subject[0]) or is_bare(key):
            return None
        return self.of(key) if _NUMBERED.search(local_name(key)) else None

    def show(self, key: str, written: str) -> str:
        """Return a name as it is written, followed by its label if it is opaque."""
        return f"{written} {quoted(label)}" if (label := self.beside(key)) else written

    def bearers(self, text: str) -> list[str]:
        """Return the names that have a label, in any language."""
        return self.by_text.get(_plain(text), [])

    @cached_property
    def by_text(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for name, text in self._texts(LABEL, _PREFERRED):
            found[_plain(text)].append(name)
        return dict(found)

    @cached_property
    def obsolete(self) -> frozenset[str]:
        marks = self._texts(OWL + "deprecated")
        return frozenset(name for name, text in marks if text in ("true", "1"))

    def merged_into(self, name: str) -> str | None:
        """Return the term of which an id, or the IRI for one, is an `alt_id`."""
        return self._merged.get(name.replace(":", "_")) or self._merged.get(local_name(name))

    @cached_property
    def _merged(self) -> dict[str, str]:
        return {id.replace(":", "_"): name for name, id in self._texts(_ALTERNATIVE_ID)}

    @cached_property
    def _by_subject(self) -> tuple[Column, Column]:
        subjects, values = self._pairs(LABEL, _PREFERRED)
        order = subjects.argsort(kind="stable")
        return subjects[order], values[order]

    def _texts(self, *predicates: str) -> Iterator[tuple[str, str]]:
        subjects, values = map(self._dictionary.keys, self._pairs(*predicates))
        for subject, value in zip(subjects, values, strict=True):
            if is_literal(value):
                yield name_of(subject), Literal.from_key(value).lexical

    def _pairs(self, *predicates: str) -> tuple[Column, Column]:
        ids = np.sort(ids_of(predicates, self._dictionary))
        parts = [t.take(among(t.predicate, ids)) for t in (self.sources() if len(ids) else ())]
        return concat(part.subject for part in parts), concat(part.object for part in parts)


def _plain(text: str) -> str:
    """Ignore what cannot be seen: how accents are composed, and the width of spaces."""
    return " ".join(unicodedata.normalize("NFC", text).split())


NO_LABELS = Labels(Dictionary(), tuple)
