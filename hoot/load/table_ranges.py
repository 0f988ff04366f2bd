"""What the stated TBox says of the columns of tables, before it can be classified."""

from collections.abc import Iterable, Iterator
from functools import cached_property, reduce
from typing import NamedTuple

from hoot.base.literal import INTEGER, Literal
from hoot.base.names import (
    OWL,
    XSD,
)
from hoot.columns.arrays import EMPTY, column, concat
from hoot.osf.features import Features
from hoot.osf.inclusions import Told
from hoot.reason.statements import Statements
from hoot.sorts.lattice import Lattice, Sort
from hoot.sorts.taxonomy import Disjointness, Taxonomy
from hoot.syntax.axioms import Declaration
from hoot.syntax.traversal import sorts_in
from hoot.values import spellings

_DECIMAL = XSD + "decimal"


class Range(NamedTuple):
    """What the cells of a column may be: objects, and values of the `datatypes` in `sort`."""

    objects: bool
    datatypes: list[str]
    sort: Sort


class Ranges:
    """The ranges and domains of features. With `ordered`, sorts can be compared too."""

    def __init__(self, tbox: Statements, ordered: bool) -> None:
        self._tbox = tbox
        declared = [axiom.feature for axiom in tbox.axioms if isinstance(axiom, Declaration)]
        subs = sups = EMPTY
        # Only a feature with several declarations has a range that depends on the row's sort.
        if ordered or len(set(declared)) < len(declared):
            told = Told.of(tbox.axioms).links
            subs, sups = (
                concat([ids, column(tbox.dictionary.add(link[end]) for link in told)])
                for end, ids in enumerate((tbox.links.subject, tbox.links.object))
            )
        self.lattice = Lattice("open", Disjointness(Taxonomy.build(tbox.dictionary, subs, sups)))
        self._features = Features(self.lattice, tbox.usable)

    def varies(self, feature: str) -> bool:
        return feature in self._features.varying

    def of(self, feature: str, subject: str) -> Range | None:
        """Return None if any value would do."""
        lattice, found = self.lattice, self._features.get(feature)
        sort = found.range
        if found.declared:
            signatures, own = found.declared.signatures, lattice.named(subject)
            ranges = [range for domain, range in signatures if lattice.includes(domain, own)]
            for range in ranges or [lattice.join(range for _, range in signatures)]:
                members = lattice.join([lattice.without_sets(range), lattice.element(range)])
                sort = lattice.conjoin(sort, members)
        datatypes = [
            name
            for name in spellings.READERS
            if lattice.conjoin(sort, lattice.named(name)) is not lattice.bottom
        ]
        if len(datatypes) == len(spellings.READERS):
            links = feature in self._object_properties or feature == OWL + "sameAs"
            return Range(True, [], sort) if links and sort.objects else None
        if lattice.includes(lattice.named(INTEGER), lattice.conjoin(sort, lattice.named(_DECIMAL))):
            datatypes = [name for name in datatypes if name != _DECIMAL]
        if not datatypes and not self._tbox.datatypes.isdisjoint(self._names(sort)):
            return None
        return Range(bool(sort.objects), datatypes, sort)

    def domain(self, features: Iterable[str]) -> Sort | None:
        """Return the sort of what has all of some features, or None if anything may have them."""
        lattice = self.lattice
        sort = lattice.any_object
        for found in map(self._features.get, features):
            sort = lattice.conjoin(sort, found.domain)
            if found.declared:
                domains = (domain for domain, _ in found.declared.signatures)
                sort = lattice.conjoin(sort, lattice.join(domains))
        return None if sort in (lattice.any_object, lattice.bottom) else sort

    def knows(self, sort: str) -> bool:
        return self.lattice.taxonomy.declares(sort) or sort in self._mentioned

    def are_related(self, a: Sort, b: Sort) -> bool:
        """Tell whether some alternative of one sort lies within the other."""
        lattice = self.lattice
        return any(
            lattice.includes(big, reduce(lattice.conjoin, map(lattice.numbered, meet)))
            for big, small in ((a, b), (b, a))
            for meet in lattice.alternatives(small)
            if meet
        )

    def admits(self, range: Range, literal: Literal) -> bool:
        return self.lattice.includes(range.sort, self.lattice.value(literal))

    def _names(self, sort: Sort) -> Iterator[str]:
        meets = self.lattice.alternatives(sort)
        return (self.lattice.taxonomy.name(number) for meet in meets for number in meet)

    @cached_property
    def _mentioned(self) -> set[str]:
        return {sort.name for axiom in self._tbox.axioms for sort in sorts_in(axiom)}

    @cached_property
    def _object_properties(self) -> set[str]:
        notes, dictionary = self._tbox.notes, self._tbox.dictionary
        typed = notes.subject[notes.object == dictionary.find(OWL + "ObjectProperty")]
        return set(dictionary.keys(typed))
