"""Sort tests: unions, meets and differences of named sorts, values and sets."""

from collections.abc import Sequence

from hoot.base.names import MEMBER, SET, name_of
from hoot.match.context import Context
from hoot.sorts import runs
from hoot.sorts.lattice import Sort
from hoot.sparql.strategy import Strategy
from hoot.sparql.value_tests import is_among, negated
from hoot.sparql.words import Lines, Words, either, exists, required, union


class SortTests:
    def __init__(self, context: Context, words: Words, strategy: Strategy) -> None:
        self.words, self.strategy = words, strategy
        self.lattice = context.normaliser.lattice
        # An object known only to be of one sort or another has a class expression as its type.
        index = context.index
        has_unions = len(index.number_starts) > len(index.object_types)
        self.unions = has_unions if context.has_data else context.unions

    def tested(self, term: str, sort: Sort) -> Lines:
        """Return a test of something that is bound already."""
        if sort.values or (sort.sets and sort.objects) or (0,) in self.lattice.alternatives(sort):
            return required(self.condition(term, sort))
        return self.bound(term, sort)

    def condition(self, term: str, sort: Sort) -> str:
        tests = [is_among(self.words, term, sort.values)] if sort.values else []
        if sort.objects or sort.sets:
            tests.append(exists(self.bound(term, self.lattice.make(sort.objects, sets=sort.sets))))
        return either(tests)

    def bound(self, term: str, sort: Sort) -> Lines:
        """Return a pattern that binds `term` to each instance of a sort."""
        branches = self._objects(term, sort) if sort.objects else []
        for element in sort.sets:
            members = self.all_are(term, MEMBER, element) if element else []
            branches.append([f"{term} a {self.words.term(SET)} .", *members])
        if sort.values:
            holder, link = self.words.fresh("holder"), self.words.fresh("link")
            held = [f"{holder} {link} {term} .", *self.tested(holder, self.lattice.any_object)]
            branches.append([*held, *required(is_among(self.words, term, sort.values))])
        return union(sorted(branches))

    def all_are(self, term: str, feature: str, sort: Sort) -> Lines:
        """Return a test that no value of a feature lies outside a sort."""
        if sort is self.lattice.top:
            return []
        value = self.words.fresh("value")
        link = f"{term} {self.strategy.path(self.words, feature)} {value} ."
        test = self.condition(value, sort)
        outside = negated(test) if sort.values else "NOT " + test
        return required(exists([link, *required(outside)], negated=True))

    def _objects(self, term: str, sort: Sort) -> list[Lines]:
        parts = sorted(self.lattice.codes.decode(sort.objects))
        plain = [kept[0] for kept, removed in parts if len(kept) == 1 and not removed]
        branches = [self.strategy.instances(self.words, term, plain)] if plain else []
        for kept, removed in parts:
            if len(kept) > 1 or removed:
                lines = self._meet(term, kept)
                for meet in removed:
                    lines += required(exists(self._meet(term, meet), negated=True))
                if self.unions and (named := [meet[0] for meet in removed if len(meet) == 1]):
                    classes = self.strategy.classes(named)
                    for some in self.strategy.unions(self.words, term, classes, wholly=False):
                        lines += required(exists(some, negated=True))
                branches.append(lines)
        if self.unions and len(parts) > 1:
            branches += self._every_alternative(term, sort)
        return branches

    def _meet(self, term: str, sorts: Sequence[int]) -> Lines:
        return [line for n in sorts for line in self.strategy.instances(self.words, term, [n])]

    def _every_alternative(self, term: str, sort: Sort) -> list[Lines]:
        """Find the objects whose type is a union, all of whose members lie in a sort."""
        taxonomy, words = self.lattice.taxonomy, self.words
        bits = runs.meet(self.lattice.bits(sort), (1, taxonomy.size))
        inside = set(runs.members(bits).tolist())
        classes = self.strategy.classes(inside)
        classes = [iri for iri in classes if taxonomy.number(name_of(iri)) in inside]
        return self.strategy.unions(words, term, classes, wholly=True) if classes else []
