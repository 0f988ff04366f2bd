"""How a store is asked for the instances of a sort, and for the links of a feature."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from hoot.abox.closure import Closure
from hoot.base.literal import Literal
from hoot.base.names import IS_A, OWL, RDF, RDFS, feature_iri, sort_iri
from hoot.columns.arrays import column
from hoot.columns.relation import Relation
from hoot.match.context import Context
from hoot.sorts import runs
from hoot.sparql.words import Lines, Words, exists, required

# Up to so many subsorts are listed, which a store answers faster than a path.
_LISTED = 256


class Strategy:
    """For a store that holds the export, or the same with only the most specific types.

    Subclass it for a store that holds something else.

    - Unless `normalises`, terms are written as they were given, with nothing merged or dropped.
    - With `trusts_links`, a link vouches for the domain and the range of its feature.
    """

    trusts_links = True

    def __init__(self, context: Context, normalises: bool = True) -> None:
        self.taxonomy = context.normaliser.lattice.taxonomy
        self.normalises = normalises
        self._is_a = context.is_a

    def instances(self, words: Words, term: str, sorts: Sequence[int]) -> Lines:
        """Return a pattern that binds or tests `term` as an instance of any of some sorts.

        Sorts are given by number. 0 stands for all objects, which classes and properties are not.
        """
        if 0 in sorts:
            type = words.fresh("type")
            own = (
                f"!STRSTARTS(STR({type}), {words.term(Literal(iri).key)})"
                for iri in (RDF, RDFS, OWL)
            )
            test = f"({type} = {words.term(OWL + 'Thing')} || {' && '.join(own)})"
            return [f"{term} a {type} .", *required(test)]
        classes = self.classes(sorts)
        if len(classes) <= _LISTED:
            return words.typed(term, classes)
        type = words.fresh("type")
        # A path follows stated links alone, so what is equivalent or inferred is still listed.
        given = [self.taxonomy.name(number) for number in sorts]
        dictionary = self.taxonomy.dictionary
        reached = self._stated_subsorts.follow(column(map(dictionary.find, given)))[1]
        covered = set(map(sort_iri, dictionary.keys(reached))) - set(map(sort_iri, given))
        tops = [iri for iri in classes if iri not in covered]
        if len(tops) == 1:
            return [f"{term} a/{words.term(IS_A)}* {words.term(tops[0])} ."]
        return [*words.values(type, tops), f"{term} a/{words.term(IS_A)}* {type} ."]

    @cached_property
    def _stated_subsorts(self) -> Relation:
        links = Relation.of(self._is_a.object, self._is_a.subject)
        return Closure(links) if len(links) else links

    def path(self, words: Words, feature: str) -> str:
        """Return a feature's predicate, or a property path in brackets."""
        return words.term(feature_iri(feature))

    def unions(self, words: Words, term: str, classes: Sequence[str], wholly: bool) -> list[Lines]:
        """Return patterns for an object whose type is a union with members among some classes."""
        members, member = words.fresh("members"), words.fresh("member")
        typed = f"{term} a/{words.term(OWL + 'unionOf')} {members} ."
        listed = f"{members} {words.term(RDF + 'rest')}*/{words.term(RDF + 'first')} {member} ."
        test = required(f"({member} {'NOT ' * wholly}IN {words.listed(classes)})")
        if wholly:
            return [[typed, *required(exists([listed, *test], negated=True))]]
        return [[typed, listed, *test]]

    def call(self, words: Words, function: str, arguments: Sequence[str]) -> str:
        return f"{function}({', '.join(arguments)})"

    def classes(self, sorts: Iterable[int]) -> list[str]:
        """Return the IRIs of some sorts, and then of all those below them."""
        taxonomy, given = self.taxonomy, list(sorts)
        below = runs.members(runs.join_all(map(taxonomy.code, given))).tolist()
        parts = (
            sorted(name for n in part for name in taxonomy.names(n)) for part in (given, below)
        )
        return list(dict.fromkeys(sort_iri(name) for part in parts for name in part))
