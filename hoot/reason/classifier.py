"""What the axioms of a TBox add to its told taxonomy: by saturation, and then by search."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, filterfalse

import numpy as np

from hoot.base.limits import STEPS_PER_EFFORT
from hoot.base.names import TOP as TOP_NAME
from hoot.base.progress import report
from hoot.columns.arrays import column, distinct, pair, unpair
from hoot.columns.graph import reachable
from hoot.columns.memo import Memo
from hoot.osf.inclusions import inclusions, is_existential
from hoot.osf.search import concepts as c
from hoot.osf.search.concepts import BOTTOM, TOP
from hoot.osf.search.effort import Effort, Exhausted
from hoot.osf.search.prover import Prover, instance_of
from hoot.osf.search.theory import Theory
from hoot.reason.classified import Classified, Consequences, Pairs
from hoot.sorts import runs
from hoot.sorts.lattice import is_built_in

# The steps that each question is given at first. Those left open get ten times more, and so on.
_FIRST_STEPS = STEPS_PER_EFFORT // 20
_CHOICES = (c.OR, c.MOST, c.MOST_VALUES, c.NOMINAL)


class Classifier:
    """Only the sorts that axioms name are looked at, and those in which several come together.

    Any other sort has just the consequences of the nearest such one above it, which stands in.
    `open` are the concepts that search has yet to decide: sorts, and having a feature.
    """

    def __init__(self, told: Classified, used: Iterable[str], effort: Effort) -> None:
        """`used` are the sorts of the objects, which a sort that leads to one may lie below."""
        self._taxonomy = taxonomy = told.taxonomy
        self._hierarchy = taxonomy.hierarchy
        self._axioms = told.logical_axioms
        self._watched = self._declared(told.named)
        numbers = column(self._watched)
        names = taxonomy.dictionary.keys(taxonomy.ids[self._hierarchy.node[numbers]])
        self._names = dict(zip(numbers.tolist(), names, strict=True))
        self._numbers = {name: number for number, name in self._names.items()}
        self._stand_ins: dict[int, int] = {0: 0}
        self._affected = self._below_watched()
        self.theory = Theory(
            told.lattice,
            self._axioms,
            self._parents,
            self._stand_in_for,
            told.data,
            None,
            told.is_unlinked,
        )
        self._concepts = concepts = self.theory.concepts
        self._stated = {concepts.kinds[concept] for concept in self.theory.stated}
        if self.theory.reaches_nominals:
            self._watched |= self._declared(filter(taxonomy.declares, used))
        self._watch_more()
        self.prover = Prover(self.theory, effort)
        self._labels = self.prover.saturation.labels
        depth = self._hierarchy.depth.data
        top_down = sorted(self._watched, key=lambda number: (depth[number], number))
        self._sorts = [TOP, *(self.theory.translator.named(self._name(k)) for k in top_down)]
        self._features = {
            concepts.some(role, TOP)
            if role not in self.theory.translator.data
            else self.theory.translator.some_value(role): feature
            for role, feature in zip(range(0, 2**31, 2), self.theory.roles.features, strict=False)
            if not feature.startswith('"')
        }
        self._empty: set[int] = set()
        self._found: dict[int, set[int]] = {}
        # The new links of the sorts that saturation has decided, as pairs of numbers in a row.
        self._links: list[int] = []
        self.open = self._saturate()
        self._searched = [concept for concept in self.open if concept not in self._features]

    def _saturate(self) -> list[int]:
        """Saturate all that is asked about, and return what that does not decide."""
        saturation, unfinished = self.prover.saturation, set()
        # In the order of their numbers, sorts come just after those that they inherit from.
        asked = [*sorted(self._sorts, key=self._number), *self._features]
        parts, children = self._concepts.parts, self._hierarchy.child_starts.data
        fillers = {parts[existential][2] for existential in self._concepts.of_kind[c.SOME]}
        for done, concept in enumerate(asked):
            if BOTTOM in saturation.label(concept):
                self._empty.add(concept)
            elif self.theory.lazy or not saturation.is_finished(concept):
                unfinished.add(concept)
            elif concept != TOP and concept not in self._features:
                self._links += self._new_links(concept, self._labels)
                # Most sorts are leaves, whose labels would take most of the memory.
                number = self._number(concept)
                if children[number] == children[number + 1] and concept not in fillers:
                    saturation.forget(concept)
            if not done % 4096:
                report("Classifying", done, len(asked), "sorts")
        return [concept for concept in (*self._sorts, *self._features) if concept in unfinished]

    def search(self) -> None:
        """Decide the open concepts, the cheap ones first, until the effort runs out."""
        effort, total, steps = self.prover.effort, len(self.open), _FIRST_STEPS
        while self.open and effort.left > 0:
            left: list[int] = []
            for done, concept in enumerate(self.open):
                report("Searching", total - len(self.open) + done - len(left), total, "sorts")
                try:
                    effort.allow()
                    if self.prover.contradiction() is not None:
                        self._found[TOP] = {BOTTOM}
                        self._empty.add(TOP)
                        self.open = []
                        return
                    self.prover.saturation.allowance = effort.left / 2
                    effort.allow(steps)
                    self._decide(concept)
                except Exhausted:
                    left.append(concept)
            self.open, steps = left, 10 * steps
        effort.allow()

    def _decide(self, concept: int) -> None:
        names, label = self._concepts.of_kind[c.NAME], self._labels[concept]
        found = self._found.setdefault(concept, set())
        found.update(*(self._found[name] for name in self._found.keys() & label))
        if BOTTOM in found:
            self._empty.add(concept)
            return
        question = instance_of(concept, *sorted(found))
        known = (label & names) | found
        model = self.prover.model(question, [names], known)
        if model is None:
            found.add(BOTTOM)
            self._empty.add(concept)
        elif concept not in self._features:
            try:
                self.prover.sorts(question, 0, model[0], known)
            finally:
                found |= known - label

    def links(self) -> Pairs:
        """Return the is-a links that are new, without most of those that others imply."""
        above, ends = Memo(self._above), [*self._links]
        for concept in self._searched:
            if concept != TOP and concept not in self._empty:
                ends += self._new_links(concept, above)
        # No link leads up from `@`, so each sort just below it gets one.
        for number in map(self._number, above[TOP]):
            for root in self._hierarchy.children(0):
                ends += (root, number) if root != number else ()
        return self._ids(ends)

    def _new_links(self, concept: int, above: Mapping[int, set[int]]) -> list[int]:
        """`above` has for each sort a set with the names above it, larger than for any of those."""
        new, ends = above[concept] & self._concepts.of_kind[c.NAME], list[int]()
        for parent in self.theory.parents[concept]:
            new = new - above[parent]
        new.discard(concept)
        for sup in sorted(new, key=lambda sup: -len(above[sup])) if new else ():
            if sup in new:
                ends += self._number(concept), self._number(sup)
                if concept not in above[sup]:
                    new = new - above[sup]
        return ends

    def consequences(self) -> Consequences:
        is_empty = self._empty.__contains__
        if is_empty(TOP):
            return Consequences(self._taxonomy.ids[:1], needs_data=self.theory.reaches_nominals)
        empty = [concept for concept in self._sorts if is_empty(concept)]

        def ids(concepts: Iterable[int]) -> np.ndarray:
            return self._ids(self._number(concept) for concept in concepts for _ in range(2))[0]

        return Consequences(
            ids(empty),
            self._ids(chain.from_iterable(self._blame(empty))),
            ids(self._above(TOP)),
            ids(concept for concept in self.open if concept not in self._features),
            tuple(name for concept, name in self._features.items() if is_empty(concept)),
            tuple(self._features[concept] for concept in self.open if concept in self._features),
            tuple(self.theory.outside.items()),
            self.theory.reaches_nominals,
            all(self._existentials_are_idle()),
        )

    def _above(self, concept: int) -> set[int]:
        """Return the names at or above a sort, if it can have an instance."""
        if concept in self._empty:
            return set()
        names = self.prover.saturation.label(concept) & self._concepts.of_kind[c.NAME]
        return names.union(self._found[concept]) if concept in self._found else names

    def _blame(self, empty: list[int]) -> Iterator[tuple[int, int]]:
        """Pair empty sorts with the empty ones that they lie below, or need a link to."""
        concepts, targets = self._concepts, self.prover.saturation.targets
        names = set(empty)

        def needs(concept: int) -> Iterable[int]:
            kind, parts = concepts.kinds[concept], concepts.parts[concept]
            if kind == c.OR:
                is_hopeless = all(m in names or BOTTOM in self._labels.get(m, ()) for m in parts)
                return parts if is_hopeless else ()
            if kind == c.SOME:
                return [*self.theory.told(concept), targets.get(concept, parts[2])]
            return parts if kind == c.AND else ()

        for sort in empty:
            reached = names & {*reachable(self.theory.told(sort), needs), *self._labels[sort]}
            yield from ((self._number(sort), self._number(other)) for other in reached - {sort})

    def _existentials_are_idle(self) -> Iterator[bool]:
        """Say of each existential whether it tells no more of an object than of its named sorts."""
        concepts, theory, saturation = self._concepts, self.theory, self.prover.saturation
        above, kinds, parts = theory.roles.above, concepts.kinds, concepts.parts
        bound = {parts[limit][1] for limit in concepts.of_kind[c.MOST]}
        bound.update(role for chain in theory.roles.chains for role in chain.roles)
        keys, stated = {trigger for trigger, _ in theory.keys}, theory.stated

        def follows(concept: int) -> Iterable[int]:
            if kinds[concept] not in (c.MARK, c.AND):
                return ()
            return [*theory.told(concept), *theory.partners.get(concept, {}).values()]

        for axiom in self._axioms:
            for sub, sup in inclusions(axiom):
                if not is_existential(sub, sup):
                    continue
                own, existential = map(theory.translator.concept, (sub, sup))
                if kinds[existential] != c.SOME or own == TOP:
                    yield False
                    continue
                role, label = parts[existential][1], saturation.label(existential)
                target = saturation.targets[existential]
                back = concepts.pushed(role ^ 1, saturation.labels[target])
                yield (
                    saturation.is_finished(target)
                    and concepts.movers[role].isdisjoint(stated)
                    and bound.isdisjoint(above[role] | above[role ^ 1])
                    and all(
                        concept in label or concept in saturation.label(own)
                        if kinds[concept] == c.NAME
                        else kinds[concept] in (c.MARK, c.AND)
                        and concept not in (*keys, BOTTOM)
                        and concept not in concepts.excluded
                        for concept in reachable([*back, theory.ranges[role ^ 1]], follows)
                    )
                )

    def _declared(self, names: Iterable[str]) -> set[int]:
        ids = self._taxonomy.dictionary.find_all([*filterfalse(is_built_in, names)])
        return set(self._taxonomy.numbers(ids).tolist()) - {0}

    def _watch_more(self) -> None:
        """Watch the sorts where cases may meet above the watched ones, or consequences below."""
        hierarchy, theory = self._hierarchy, self.theory
        if not self._stated.isdisjoint(_CHOICES) or theory.watchers:
            above = runs.members(hierarchy.up(runs.from_numbers(column(self._watched)))).tolist()
            parents = column(parent for number in above for parent in hierarchy.parents(number))
            forks = np.flatnonzero(np.bincount(parents, minlength=1)[1:] > 1) + 1
            self._watched.update(forks.tolist())
            self._affected = self._below_watched()
        excluded = {self._concepts.kinds[concept] for concept in self._concepts.excluded}
        if theory.partners or excluded - {c.NAME} or self._stated - {c.NAME, c.MARK, c.AND, c.SOME}:
            joints = np.flatnonzero(np.diff(hierarchy.parent_starts) > 1)
            self._watched.update(joints[runs.contains(self._affected, joints)].tolist())
        self._stand_ins = {0: 0}

    def _below_watched(self) -> runs.Runs:
        return self._hierarchy.down(runs.from_numbers(column(self._watched)))

    def _name(self, number: int) -> str:
        if (name := self._names.get(number)) is None:
            name = self._names[number] = self._taxonomy.name(number) if number else TOP_NAME
            self._numbers[name] = number
        return name

    def _number(self, concept: int) -> int:
        return 0 if concept == TOP else self._numbers[self._concepts.parts[concept]]

    def _parents(self, name: str) -> list[str]:
        number = self._numbers[name]
        parents = self._hierarchy.parents(number) if number < self._taxonomy.size else ()
        return [self._name(k if k in self._watched else self._stand_in(k)) for k in parents]

    def _stand_in_for(self, name: str) -> str:
        number = self._numbers.get(name) or self._taxonomy.number(name)
        if number in self._watched:
            return self._name(number)
        return self._name(self._stand_in(number) if number < self._taxonomy.size else number)

    def _stand_in(self, number: int) -> int:
        passed = []
        while number not in self._watched:
            if number in self._stand_ins or not runs.has(self._affected, number):
                number = self._stand_ins.get(number, 0)
                break
            if len(parents := self._hierarchy.parents(number)) > 1:
                break
            passed.append(number)
            number = parents[0]
        self._stand_ins.update(dict.fromkeys(passed, number))
        return number

    def _ids(self, pairs: Iterable[int]) -> Pairs:
        """Turn pairs of sort numbers, in a row, into two columns of ids."""
        ends = column(pairs)
        numbers = np.stack(unpair(distinct(pair(ends[::2], ends[1::2]))), axis=1)
        size = self._taxonomy.size
        declared = self._taxonomy.ids[self._hierarchy.node.take(numbers.T, mode="clip")]
        subs, sups = np.where(size > numbers.T, declared, numbers.T - size)
        return subs.copy(), sups.copy()
