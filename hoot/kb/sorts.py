"""Questions about sorts, by name."""

from collections.abc import Iterable, Iterator

from bitarray import frozenbitarray

from hoot.base.errors import HootError
from hoot.reason.snapshot import Snapshot
from hoot.sorts import bitvectors, runs
from hoot.sorts.lattice import BUILT_IN, Sort, decode, is_built_in
from hoot.syntax.parser import parse_sort
from hoot.syntax.raw import AnyOf, Expression, Named


class Taxonomy:
    """The sorts of a knowledge base. An argument is a name, an IRI or any sort expression.

    Results are text that reads back, and None stands for the sort with no instances.
    """

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._lattice = snapshot.tbox.lattice
        self._taxonomy = snapshot.tbox.taxonomy

    def __len__(self) -> int:
        """Count the declared names, without `@` and the built-in sorts."""
        return len(self._taxonomy.ids) - 1

    def __contains__(self, name: str) -> bool:
        try:
            return self._asked(name) is not None
        except HootError:
            return self._snapshot.vocabulary.sorts.find(name) is not None

    def is_a(self, sub: str, sup: str) -> bool:
        """Say whether every instance of `sub` is one of `sup`."""
        taxonomy, disjointness = self._taxonomy, self._lattice.disjointness
        if self._is_declared(sub) and self._is_declared(sup):
            # One bit answers, unless `sub` may have no instance and so lie below every sort.
            found = taxonomy.is_a(taxonomy.number(sub), taxonomy.number(sup))
            if found or not (disjointness.void or disjointness.groups):
                return found
        return self._lattice.includes(self._written(sup), self._sort(sub))

    def meet(self, a: str, b: str) -> str | None:
        return self._text(self._lattice.meet(self._sort(a), self._sort(b)))

    def union(self, a: str, b: str) -> str | None:
        return self._text(self._lattice.join([self._sort(a), self._sort(b)]))

    def difference(self, a: str, b: str) -> str | None:
        return self._text(self._lattice.minus(self._sort(a), self._sort(b)))

    def maximal(self, sort: str) -> list[str]:
        """Decode a sort: return the most general sorts that lie wholly in it.

        Where no named sort does, as for a meet in the open world, return the sort itself.
        """
        found, lattice = self._sort(sort), self._lattice
        if found is lattice.bottom:
            return []
        if any(removed for _, removed in lattice.codes.decode(found.objects)):
            whole = self._taxonomy.maximal(self._taxonomy.whole(lattice.bits(found)))
            if whole:
                rest = lattice.make(None, found.values, found.sets)
                found = lattice.join([rest, *map(lattice.numbered, whole)])
        expression = decode(lattice, found)
        members = expression.members if isinstance(expression, AnyOf) else [expression]
        return sorted(map(self._snapshot.vocabulary.writer.expression, members))

    def above(self, sort: str) -> list[str]:
        """Return the other names whose sorts include this one, without `@`."""
        found, lattice = self._written(sort), self._lattice
        if found.values and not found.objects:
            names = [n for n in BUILT_IN if lattice.includes(lattice.named(n), found)]
            shown = map(self._snapshot.vocabulary.writer.sort, names)
            return [name for name in shown if name != sort]
        return self._names(() if found.values else lattice.ancestors(found), sort)

    def below(self, sort: str) -> list[str]:
        """Return the other declared names whose sorts lie in this one."""
        bits = runs.meet(self._lattice.bits(self._written(sort)), (0, self._taxonomy.size))
        return self._names(runs.members(bits).tolist(), sort)

    def code(self, sort: str) -> str:
        """Return a sort's bit-vector: a digit for `@`, then one for each sort, depth first."""
        return self.bits(sort).to01()

    def bits(self, sort: str) -> frozenbitarray:
        """Return a sort's bit-vector as a frozenbitarray, in the order of `code`."""
        return bitvectors.from_runs(self._lattice.bits(self._sort(sort)), self._taxonomy.size)

    def _is_declared(self, text: str) -> bool:
        is_name = self._snapshot.vocabulary.sorts.contains(text) and not is_built_in(text)
        return is_name and self._taxonomy.declares(text)

    def _written(self, text: str) -> Sort:
        vocabulary = self._snapshot.vocabulary
        try:
            return self._snapshot.normaliser.sort(self._parsed(text), vocabulary.sorts.require)
        except HootError as error:
            raise error.within(text) from None

    def _sort(self, text: str) -> Sort:
        return self._lattice.meet(self._lattice.top, self._written(text))

    def _text(self, sort: Sort) -> str | None:
        return (
            None if sort is self._lattice.bottom else self._snapshot.normaliser.printer.sort(sort)
        )

    def _names(self, numbers: Iterable[int], but: str) -> list[str]:
        vocabulary = self._snapshot.vocabulary
        names = (name for number in numbers if number for name in self._taxonomy.names(number))
        asked = self._asked(but)
        return sorted(vocabulary.writer.sort(name) for name in names if name != asked)

    def _asked(self, text: str) -> str | None:
        """Return the full name in an expression that is only a name."""
        parsed, sorts = self._parsed(text), self._snapshot.vocabulary.sorts
        return sorts.find(parsed.name) if isinstance(parsed, Named) else None

    def _parsed(self, text: str) -> Expression:
        vocabulary = self._snapshot.vocabulary
        name = vocabulary.key(text)
        return parse_sort(text, vocabulary.prefixes) if name is None else Named(name)


def code_table(sorts: Taxonomy) -> Iterator[str]:
    """Yield the lines of a table of all codes. Row `n` is the sort that digit `n` stands for."""
    lattice, taxonomy, writer = sorts._lattice, sorts._taxonomy, sorts._snapshot.vocabulary.writer
    names = [" = ".join(map(writer.sort, taxonomy.names(n))) for n in range(taxonomy.size)]
    left, width = max(len("Bit"), len(str(len(names) - 1))), max(map(len, ["Sort", *names]))
    yield f"{'Bit':>{left}}  {'Sort':<{width}}  Code"
    for number, name in enumerate(names):
        code = lattice.bits(lattice.meet(lattice.top, lattice.numbered(number)))
        yield f"{number:>{left}}  {name:<{width}}  {bitvectors.from_runs(code, len(names)).to01()}"
