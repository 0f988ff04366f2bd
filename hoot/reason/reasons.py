"""The statements of a TBox that put one sort below another, or keep two apart."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property, partial, reduce
from itertools import islice, product
from typing import TYPE_CHECKING, Any, NamedTuple

from hoot.abox.sort_keys import sort_of_key
from hoot.base.names import TOP
from hoot.columns.arrays import column, concat
from hoot.columns.graph import Paths
from hoot.osf.inclusions import NOBODY
from hoot.reason.classified import Classified
from hoot.sorts import runs
from hoot.sorts.lattice import Sort
from hoot.syntax.axioms import Assertion, Axiom, IsA
from hoot.syntax.raw import Except, Expression, Named
from hoot.syntax.traversal import sorts_in

if TYPE_CHECKING:
    from hoot.osf.search.justification import Justifier

Reason = IsA | Assertion | Axiom

MOST_CASES = 64


class Said(NamedTuple):
    """A sort, with the statement that mentions it, which tells which of its names was used."""

    sort: Sort
    statement: Reason | None = None


class Reasons:
    """`with_facts` says why nothing fits a description, where the axioms alone do not."""

    def __init__(
        self,
        tbox: Classified,
        with_facts: Callable[[Expression], list[Reason] | None] | None = None,
    ) -> None:
        self.with_facts = with_facts
        self.tbox = tbox
        self.lattice = tbox.lattice
        self.taxonomy = tbox.taxonomy
        self._explain = cache(self._justify)
        self._seats = cache(self._find_seats)
        self._under_way: set[Expression] = set()

    @cached_property
    def _paths(self) -> Paths:
        links, (subs, sups) = self.tbox.links, self.tbox.implied
        return Paths(concat([links.subject, subs]), concat([links.object, sups]))

    def link(self, row: int) -> IsA:
        links, names = self.tbox.links, self.tbox.dictionary
        return IsA(names[links.subject[row]], names[links.object[row]], place=links.place(row))

    @cached_property
    def justifier(self) -> "Justifier":
        from hoot.osf.search.justification import Justifier

        links, names = self.tbox.links, self.tbox.dictionary
        order = links.subject.argsort(kind="stable")
        subjects = links.subject[order]

        def links_of(name: str) -> Iterator[IsA]:
            id = names.find(name)
            start, stop = subjects.searchsorted(column([id, id + 1]))
            return map(self.link, order[start:stop].tolist())

        sort = partial(sort_of_key, dictionary=names)
        return Justifier(self.lattice, self.tbox.logical_axioms, links_of, sort, self.tbox.data)

    def stated(self, statements: Iterable[Reason]) -> list[Reason]:
        """Put declarations in place of the axioms that search reads them as."""
        origins: Mapping[Any, Sequence[Reason]] = self.tbox.declared_axioms
        return list(dict.fromkeys(one for s in statements for one in origins.get(s, [s])))

    def _justify(self, name: str, above: Expression) -> list[Reason]:
        impossible = Named(name) if above == NOBODY else Except(Named(name), above)
        found = self.justifier.explain(impossible)
        if found is None and self.with_facts and impossible not in self._under_way:
            # The rules may have given an object a sort by the very link that it explains.
            self._under_way.add(impossible)
            try:
                return self.with_facts(impossible) or []
            finally:
                self._under_way.remove(impossible)
        return self.stated(found or ())

    def path(self, sub: str, sup: str) -> list[Reason]:
        """Return a shortest chain of statements from a sort up to another, or else a proof."""
        tbox, names = self.tbox, self.tbox.dictionary
        found: list[Reason] = []
        for row in self._paths.find(names.find(sub), names.find(sup)) or ():
            if row < len(tbox.links):
                found.append(self.link(row))
                continue
            lower, upper = (names[ids[row - len(tbox.links)]] for ids in tbox.implied)
            if axiom := tbox.told.links.get((lower, upper)):
                found.append(axiom)
            elif upper != TOP:
                return [*self._explain(sub, Named(sup))]
        return found

    def name(self, number: int, statement: Reason | None) -> str:
        names = self.taxonomy.names(number)
        if len(names) > 1 and statement:
            if isinstance(statement, Assertion):
                used = [statement.value]
            else:
                used = [sort.name for sort in sorts_in(statement)]
            return next((name for name in used if name in names), names[0])
        return names[0]

    def below(self, given: Sequence[Said], wanted: Said) -> Iterator[Reason]:
        """Yield why whatever has all the given sorts has the wanted one."""
        targets = self.lattice.alternatives(wanted.sort)
        for case in self._cases(given):
            meet = next((t for t in targets if all(self._source(case, n) for n in t)), None)
            for number in meet or ():
                yield from self._climb(case, number, wanted.statement)
            if meet is None:
                yield from self._excluded(case) or self._common_subsorts(given, wanted)

    def apart(self, given: Sequence[Said]) -> Iterator[Reason]:
        """Yield why nothing has all the given sorts. A missing common subsort has no statement."""
        for case in self._cases(given):
            yield from self._excluded(case)
        if self.lattice.world == "closed" and not any(map(self._excluded, self._cases(given))):
            yield from self._common_subsorts(given, None)

    def empty(self, name: str) -> list[Reason]:
        """Return why a sort can have no instance."""
        return [*self._explain(name, NOBODY)]

    def first_empty(self, names: Sequence[str]) -> tuple[str, list[Reason]]:
        """Of sorts that are empty through each other, return the one nearest to the clash.

        Its statements empty no other sort by a shorter way, so alone they point to it again.
        """
        proofs = {name: self._explain(name, NOBODY) for name in names}
        while True:
            root = min(proofs, key=lambda name: (len(proofs[name]), name))
            proof = proofs[root]
            others = ((n, self.justifier.within(proof, Named(n))) for n in names if n != root)
            proofs = {name: p for name, p in others if p and (len(p), name) < (len(proof), root)}
            if not proofs:
                return root, [*proof]

    def _cases(self, given: Sequence[Said]) -> Iterator[dict[str, int]]:
        """Yield each way to choose an alternative of every given sort, as names and numbers."""
        unions = [self.lattice.alternatives(said.sort) for said in given]
        for meets in islice(product(*unions), MOST_CASES):
            chosen = zip(meets, given, strict=True)
            yield {self.name(n, said.statement): n for meet, said in chosen for n in meet}

    def _source(self, case: dict[str, int], number: int) -> str | None:
        below = (name for name, own in case.items() if self.taxonomy.is_a(own, number))
        return next(below, None) if number else "@"

    def _climb(self, case: dict[str, int], number: int, statement: Reason | None) -> list[Reason]:
        source = self._source(case, number)
        return self.path(source, self.name(number, statement)) if source and number else []

    def _excluded(self, case: dict[str, int]) -> list[Reason]:
        void = self.lattice.disjointness.void
        empty = next((name for name, number in case.items() if runs.has(void, number)), None)
        return self.empty(empty) if empty else self._conflict(case)

    def _conflict(self, case: dict[str, int]) -> list[Reason]:
        conflict = self.lattice.disjointness.conflict(case.values())
        if conflict is None:
            return []
        names, axiom = self.tbox.told.groups[conflict[0]]
        seats = self._seats(conflict[0])
        sides = [names[seat] for seat in sorted({*seats[conflict[1]], *seats[conflict[2]]})]
        sources = [(self._source(case, self.taxonomy.number(name)), name) for name in sides]
        return [*(r for source, name in sources for r in self.path(source or name, name)), axiom]

    def _find_seats(self, group: int) -> dict[int, list[int]]:
        seats: dict[int, list[int]] = {}
        for seat, name in enumerate(self.tbox.told.groups[group][0]):
            seats.setdefault(self.taxonomy.number(name), []).append(seat)
        return seats

    def _common_subsorts(self, given: Sequence[Said], wanted: Said | None) -> Iterator[Reason]:
        """Yield the links of the subsorts that a meet comes to in the closed world."""
        lattice = self.lattice
        meet = reduce(lattice.conjoin, (said.sort for said in given), lattice.top)
        for number, *_ in lattice.alternatives(meet)[:MOST_CASES]:
            case = {self.taxonomy.name(number): number}
            for said in [*given, wanted] if wanted else given:
                for above, *_ in lattice.alternatives(said.sort):
                    yield from self._climb(case, above, said.statement)
            yield from self._excluded(case)
