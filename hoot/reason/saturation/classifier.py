"""What the axioms of a TBox add to its told taxonomy."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from attrs import frozen

from hoot.columns.arrays import EMPTY, Column, column
from hoot.osf.inclusions import Told
from hoot.osf.roles import Roles
from hoot.reason.saturation.completion import Saturation
from hoot.reason.saturation.concepts import BOTTOM, BY_FORM, TOP, Concepts, Why
from hoot.reason.saturation.coverage import partly_used
from hoot.sorts import runs
from hoot.sorts.lattice import Lattice
from hoot.sorts.taxonomy import Taxonomy
from hoot.syntax import raw
from hoot.syntax.axioms import Axiom

Pairs = tuple[Column, Column]


@frozen(eq=False)
class Consequences:
    """What the classifier found besides links, as plain data. Sorts are ids in the dictionary.

    `empty` sorts have no instance, nor has any below them; `@` is one if there is no model.
    `blame` pairs such sorts with other empty ones that they lie below or need a link to.
    `guaranteed` has, for an existential that a rule tests, sorts whose instances all pass.
    `partly_used` are the existentials that may have consequences beyond these.
    """

    empty: Column = EMPTY
    blame: Pairs = (EMPTY, EMPTY)
    guaranteed: tuple[tuple[raw.Some, tuple[int, ...]], ...] = ()
    partly_used: tuple[raw.Some, ...] = ()


def classify(lattice: Lattice, axioms: Sequence[Axiom], told: Told) -> tuple[Pairs, Consequences]:
    """Return the is-a links that the lattice of the told links lacks, and all else that follows."""
    taxonomy = lattice.taxonomy
    concepts = Concepts(lattice, Roles(axioms), taxonomy.number)
    for axiom in axioms:
        concepts.add(axiom, told=False)
    if not any(concepts.edges):
        return (EMPTY, EMPTY), Consequences()
    for names, axiom in told.groups:
        concepts.separate([raw.Named(name) for name in names], axiom)
    for name, axiom in told.empty.items():
        concepts.edges[concepts.node(raw.Named(name))][BOTTOM] = Why((axiom,))
    classifier = _Classifier(taxonomy, concepts)
    if BOTTOM in classifier.above[TOP]:
        return (EMPTY, EMPTY), Consequences(empty=taxonomy.ids[:1])
    return classifier.ids(classifier.links()), Consequences(
        column(map(classifier.id, classifier.empty)),
        classifier.ids(classifier.blame()),
        tuple(classifier.guaranteed()),
        partly_used(classifier.saturation, axioms),
    )


class _Classifier:
    """Saturates the sorts that axioms name, and those in which several of them come together.

    Any other sort has just the consequences of the nearest such one above it, and is passed over.
    """

    def __init__(self, taxonomy: Taxonomy, concepts: Concepts[int]) -> None:
        self.taxonomy = taxonomy
        self.hierarchy = taxonomy.hierarchy
        self.concepts = concepts
        self.numbers = concepts.keys
        self._watch_conclusions()
        named = runs.from_numbers(column(self.numbers.values()))
        self._affected = self.hierarchy.down(named)
        self._stand_ins: dict[int, int] = {0: 0}
        if concepts.partners or concepts.groups or concepts.values:
            joints = np.flatnonzero(np.diff(self.hierarchy.parent_starts) > 1)
            for number in joints[runs.contains(self._affected, joints)].tolist():
                concepts.name(number)
        self.saturation = Saturation(concepts, self._parents)
        self.above = self.saturation.above
        depth = self.hierarchy.depth.data
        for node in sorted(self.numbers, key=lambda node: depth[self.numbers[node]]):
            self.saturation.reach(node)
        for node in list(concepts.nodes.values()):
            if node not in self.above:
                self.saturation.reach(node)
        self.empty = [node for node in self.numbers if BOTTOM in self.above[node]]

    def _watch_conclusions(self) -> None:
        """Watch the names that can be concluded, and for unions all that is above those."""
        concepts = self.concepts
        found = {member for members in concepts.unions.values() for member in members}
        for node, edges in enumerate(concepts.edges):
            if node not in self.numbers:
                found.update(edges)
        found &= self.numbers.keys()
        if concepts.unions:
            above = self.hierarchy.up(runs.from_numbers(column(self.numbers[n] for n in found)))
            found.update(map(concepts.name, runs.members(above).tolist()))
        concepts.watch(*found)

    def _parents(self, number: int) -> list[tuple[int, Why]]:
        return [(self._stand_in(parent), BY_FORM) for parent in self.hierarchy.parents(number)]

    def _stand_in(self, number: int) -> int:
        """Return the nearest sort with a node, at or above one, that has the same consequences."""
        passed = []
        while number not in self.concepts.named:
            if number in self._stand_ins or not runs.has(self._affected, number):
                number = self._stand_ins.get(number, 0)
            elif len(parents := self.hierarchy.parents(number)) == 1:
                passed.append(number)
                number = parents[0]
            else:
                break
        self._stand_ins.update(dict.fromkeys(passed, number))
        return number

    def id(self, node: int) -> int:
        return int(self.taxonomy.ids.item(self.hierarchy.node.item(self.numbers.get(node, 0))))

    def ids(self, pairs: Iterable[tuple[int, int]]) -> Pairs:
        """Turn pairs of sort numbers into two columns of ids."""
        numbers = np.array(sorted(set(pairs)), np.int32).reshape(-1, 2)
        subs, sups = self.taxonomy.ids[self.hierarchy.node[numbers.T]]
        return subs.copy(), sups.copy()

    def links(self) -> Iterator[tuple[int, int]]:
        """Yield the links that are new, without most of those that others imply."""
        above, numbers, is_a = self.above, self.numbers, self.hierarchy.is_a
        for node, number in numbers.items():
            if BOTTOM in above[node]:
                continue
            names = self._names_above(node)
            new = [name for name in names if not is_a(number, numbers[name])]
            higher = [above[name] for name in names if len(above[name]) < len(above[node])]
            for name in new:
                if not any(name in s and len(s) > len(above[name]) for s in higher):
                    yield number, numbers[name]
        # No link leads up from `@`, so each sort just below it gets one.
        for name in self._names_above(TOP):
            yield from ((root, numbers[name]) for root in self.hierarchy.children(0))

    def _names_above(self, start: int) -> list[int]:
        """Return the first name on each path up from a node."""
        edges, numbers = self.concepts.edges, self.numbers
        seen, queue, names = {start, TOP}, [start], list[int]()
        for node in queue:
            for up in edges[node]:
                if up not in seen:
                    seen.add(up)
                    (names if up in numbers else queue).append(up)
        return names

    def blame(self) -> Iterator[tuple[int, int]]:
        edges, targets, numbers = self.concepts.edges, self.saturation.targets, self.numbers
        for start in self.empty:
            seen, queue = {start, BOTTOM}, [start]
            for node in queue:
                members = self.concepts.unions.get(node, ())
                for other in (*edges[node], *members, targets.get(node, BOTTOM)):
                    if other not in seen and BOTTOM in self.above[other]:
                        seen.add(other)
                        if other in numbers:
                            yield numbers[start], numbers[other]
                        else:
                            queue.append(other)

    def guaranteed(self) -> Iterator[tuple[raw.Some, tuple[int, ...]]]:
        for description, node in self.concepts.nodes.items():
            if isinstance(description, raw.AtLeast) and description.count == 1:
                description = raw.Some(description.role, description.filler)
            tested = node in self.concepts.watched
            if isinstance(description, raw.Some) and tested and (names := self._names_below(node)):
                yield description, tuple(map(self.id, names))

    def _names_below(self, start: int) -> list[int]:
        """Return the first name on each path down from a node, if it can have an instance."""
        below, numbers = self.saturation.below, self.numbers
        seen, queue, names = {start}, [start], list[int]()
        for node in queue:
            for lower in below.get(node, ()):
                if lower not in seen and BOTTOM not in self.above[lower]:
                    seen.add(lower)
                    (names if lower in numbers or lower == TOP else queue).append(lower)
        return names
