"""Questions about sorts, by name."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache

from bitarray import frozenbitarray

from hoot.base.errors import HootError
from hoot.base.wording import plural
from hoot.columns.arrays import column
from hoot.osf.inclusions import NOBODY
from hoot.reason.snapshot import Snapshot
from hoot.sorts import bitvectors, runs
from hoot.sorts.lattice import BUILT_IN, Sort, decode, is_built_in
from hoot.syntax.axioms import Inclusion
from hoot.syntax.parser import parse_sort
from hoot.syntax.raw import ANYTHING, AllOf, AnyOf, Except, Expression, Named
from hoot.syntax.traversal import parts, renamed


class Taxonomy:
    """The sorts of a knowledge base. An argument is a name, an IRI or any description.

    A description is written in HOOT or in Manchester syntax. Results are text that reads back,
    and None stands for the sort with no instances.
    """

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._lattice = snapshot.tbox.lattice
        self._taxonomy = snapshot.tbox.taxonomy
        self._names_below = lru_cache(8)(snapshot.below)

    def __len__(self) -> int:
        """Count the declared names, without `@` and the built-in sorts."""
        return len(self._taxonomy.ids) - 1

    def __repr__(self) -> str:
        return f"<Taxonomy: {plural(len(self), 'name')}>"

    def __contains__(self, name: str) -> bool:
        try:
            self._parsed(name)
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
        if (searched := self._searched(sub, sup)) is None:
            return self._lattice.includes(self._written(sup), self._sort(sub))
        from hoot.check.entailment import follows

        return self._decided(follows(self._snapshot, Inclusion(*searched)))

    def meet(self, a: str, b: str) -> str | None:
        searched = self._searched(a, b, is_combined=True)
        if searched and self._is_empty(AllOf(searched)):
            return None
        return self._combined(a, b, self._lattice.meet, lambda *two: AllOf(two))

    def union(self, a: str, b: str) -> str | None:
        return self._combined(a, b, lambda *two: self._lattice.join(two), lambda *two: AnyOf(two))

    def difference(self, a: str, b: str) -> str | None:
        return self._combined(a, b, self._lattice.minus, Except)

    def maximal(self, sort: str) -> list[str]:
        """Decode a sort: return the most general sorts that lie wholly in it.

        Where no named sort does, as for a meet in the open world, return the sort itself.
        """
        return sorted(map(self._snapshot.vocabulary.writer.expression, self._maximal(sort)))

    def _maximal(self, sort: str) -> Sequence[Expression]:
        if (searched := self._searched(sort)) and self._is_empty(searched[0]):
            return []
        if searched and not self._is_sort(sort):
            inside = runs.minus(self._below(sort), self._lattice.disjointness.void)
            return [
                Named(self._taxonomy.name(k)) for k in self._taxonomy.maximal(inside)
            ] or searched
        found, lattice = self._sort(sort), self._lattice
        if found is lattice.bottom:
            return []
        if any(removed for _, removed in lattice.codes.decode(found.objects)):
            whole = self._taxonomy.maximal(self._taxonomy.whole(lattice.bits(found)))
            if whole:
                rest = lattice.make(None, found.values, found.sets)
                found = lattice.join([rest, *map(lattice.numbered, whole)])
        expression = decode(lattice, found)
        return expression.members if isinstance(expression, AnyOf) else [expression]

    def above(self, sort: str) -> list[str]:
        """Return the other names whose sorts include this one, without `@`."""
        lattice = self._lattice
        found = self._written(sort) if self._is_sort(sort) else lattice.any_object
        if found.values and not found.objects:
            names = [n for n in BUILT_IN if lattice.includes(lattice.named(n), found)]
            shown = map(self._snapshot.vocabulary.writer.sort, names)
            return [name for name in shown if name != sort]
        return self._names(self._above(sort), sort)

    def below(self, sort: str) -> list[str]:
        """Return the other declared names whose sorts lie in this one."""
        return self._names(runs.members(self._below(sort)).tolist(), sort)

    def parents(self, sort: str) -> list[str]:
        """Return the names directly above a sort, stated or inferred, without `@`."""
        return self._names(self._parents(sort), sort)

    def children(self, sort: str) -> list[str]:
        """Return the names directly below a sort, stated or inferred."""
        return self._names(self._children(sort), sort)

    def code(self, sort: str) -> str:
        """Return a sort's bit-vector: a digit for `@`, then one for each sort, depth first."""
        return self.bits(sort).to01()

    def bits(self, sort: str) -> frozenbitarray:
        """Return a sort's bit-vector as a frozenbitarray, in the order of `code`."""
        code = self._lattice.bits(self._sort(sort)) if self._is_sort(sort) else self._below(sort)
        return bitvectors.from_runs(code, self._taxonomy.size)

    def _above(self, sort: str) -> set[int]:
        if searched := self._searched(sort):
            names = self._snapshot.questions.above(searched[0]) or ()
            return {0, *map(self._taxonomy.number, names)}
        found = self._written(sort)
        return set() if found.values else self._lattice.ancestors(found)

    def _below(self, sort: str) -> runs.Runs:
        searched = self._searched(sort)
        if searched and (not self._is_sort(sort) or AnyOf in map(type, parts(searched[0]))):
            names = self._names_below(searched[0])
            return runs.from_numbers(column(map(self._taxonomy.number, names)))
        return runs.meet(self._lattice.bits(self._written(sort)), (0, self._taxonomy.size))

    def _equals(self, sort: str) -> list[int]:
        """Return the declared sort that a name or an expression is the same as, if any."""
        if (name := self._asked(sort)) and self._taxonomy.declares(name):
            return [self._taxonomy.number(name)]
        below = self._below(sort)
        return [number for number in self._above(sort) if runs.has(below, number)]

    def _parents(self, sort: str) -> list[int]:
        taxonomy, same = self._taxonomy, self._equals(sort)
        above = set(taxonomy.ancestors(same[0]) if same else self._above(sort)).difference(same)
        above = {number for number in above if number < taxonomy.size}
        return sorted(above.difference(*map(taxonomy.hierarchy.parents, above)))

    def _children(self, sort: str) -> list[int]:
        taxonomy, same = self._taxonomy, self._equals(sort)
        below = taxonomy.hierarchy.code(same[0]) if same else self._below(sort)
        return taxonomy.maximal(runs.minus(below, runs.join_all((n, n + 1) for n in same)))

    def _is_sort(self, text: str) -> bool:
        """Say whether a text is a plain sort expression, and no other description."""
        try:
            self._parsed(text)
        except HootError:
            return False
        return True

    def _description(self, text: str) -> Expression:
        from hoot.load.claims import read_description

        if not self._is_sort(text):
            return read_description(self._snapshot, text)
        try:
            return renamed(self._parsed(text), self._snapshot.vocabulary.sorts.require)
        except HootError as error:
            raise error.within(text) from None

    def _searched(self, *texts: str, is_combined: bool = False) -> tuple[Expression, ...] | None:
        r"""Return some arguments as descriptions, if the codes of sorts cannot answer for them.

        They can for names, in the closed world, and for a `\` that means "not known to be".
        """
        if all(map(self._is_sort, texts)):
            if self._lattice.world == "closed" or not self._snapshot.is_searched:
                return None
            found = [self._description(text) for text in texts]
            kinds = {type(part) for sort in found for part in parts(sort)}
            of_objects = all(self._lattice.sort(sort).objects for sort in found)
            is_named = kinds == {Named} and not is_combined and found[0] != ANYTHING
            if is_named or not of_objects or not kinds <= {Named, AllOf, AnyOf}:
                return None
        return tuple(map(self._description, texts))

    def _is_empty(self, description: Expression) -> bool:
        return self._decided(self._snapshot.questions.entails(Inclusion(description, NOBODY)))

    def _decided(self, answer: bool | None) -> bool:
        if answer is None and not self._snapshot.partly_used:
            from hoot.reason.questions import out_of_effort

            raise out_of_effort("the description")
        return bool(answer)

    def _combined(
        self,
        a: str,
        b: str,
        of_sorts: Callable[[Sort, Sort], Sort],
        of_descriptions: Callable[[Expression, Expression], Expression],
    ) -> str | None:
        if self._is_sort(a) and self._is_sort(b):
            return self._text(of_sorts(self._sort(a), self._sort(b)))
        both = of_descriptions(self._description(a), self._description(b))
        return None if self._is_empty(both) else self._snapshot.vocabulary.writer.expression(both)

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
        return sorted(map(self._snapshot.vocabulary.writer.sort, self._keys(numbers, but)))

    def _keys(self, numbers: Iterable[int], but: str) -> list[str]:
        asked, names = self._asked(but), self._taxonomy.names
        return [name for number in numbers if number for name in names(number) if name != asked]

    def _asked(self, text: str) -> str | None:
        """Return the full name in an expression that is only a name."""
        if not self._is_sort(text):
            return None
        parsed, sorts = self._parsed(text), self._snapshot.vocabulary.sorts
        return sorts.find(parsed.name) if isinstance(parsed, Named) else None

    def _parsed(self, text: str) -> Expression:
        vocabulary = self._snapshot.vocabulary
        name = vocabulary.key(text)
        return parse_sort(text, vocabulary.prefixes) if name is None else Named(name)


def maximal_lines(sorts: Taxonomy, sort: str) -> list[str]:
    """Return the maximal sorts as people read them: with labels beside opaque names."""
    return sorted(map(sorts._snapshot.vocabulary.labelling.expression, sorts._maximal(sort)))


def side_lines(sorts: Taxonomy, sort: str, upward: bool, direct: bool) -> list[str]:
    """Return the sorts on one side, with their labels. Of the direct ones, obsolete come last."""
    vocabulary = sorts._snapshot.vocabulary
    if direct:
        keys = sorts._keys((sorts._parents if upward else sorts._children)(sort), sort)
        rows = ((key in vocabulary.labels.obsolete, vocabulary.labelling.sort(key)) for key in keys)
        return [line + "  (obsolete)" * is_obsolete for is_obsolete, line in sorted(rows)]
    numbers = sorts._above(sort) if upward else runs.members(sorts._below(sort)).tolist()
    lines = sorted(map(vocabulary.labelling.sort, sorts._keys(numbers, sort)))
    return sorts.above(sort) if upward and not lines else lines


def tree_lines(sorts: Taxonomy, sort: str, upward: bool, direct: bool) -> Iterator[str]:
    """Yield the tree on one side of a sort. An expression starts it at the nearest names."""
    from hoot.output.sort_tree import SortTree

    same = sorts._equals(sort)
    roots = same or (sorts._parents if upward else sorts._children)(sort)
    return SortTree(sorts._snapshot).lines(roots, upward, len(same[:1]) if direct else None)


def code_table(sorts: Taxonomy) -> Iterator[str]:
    """Yield the lines of a table of all codes. Row `n` is the sort that digit `n` stands for."""
    lattice, taxonomy, writer = sorts._lattice, sorts._taxonomy, sorts._snapshot.vocabulary.writer
    names = [" = ".join(map(writer.sort, taxonomy.names(n))) for n in range(taxonomy.size)]
    left, width = max(len("Bit"), len(str(len(names) - 1))), max(map(len, ["Sort", *names]))
    yield f"{'Bit':>{left}}  {'Sort':<{width}}  Code"
    for number, name in enumerate(names):
        code = lattice.bits(lattice.meet(lattice.top, lattice.numbered(number)))
        yield f"{number:>{left}}  {name:<{width}}  {bitvectors.from_runs(code, len(names)).to01()}"
