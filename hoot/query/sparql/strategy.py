"""How a store is asked for the instances of a sort, and for the links of a feature."""

from collections.abc import Iterable, Sequence

from hoot.base.literal import Literal
from hoot.base.names import OWL, RDF, RDFS, feature_iri, sort_iri
from hoot.query.context import Context
from hoot.query.sparql.text import Lines, Words, required
from hoot.sorts import runs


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
        # A list, since a path of rdfs:subClassOf would miss equivalences and inferred links.
        classes = self.classes(sorts)
        if len(classes) == 1:
            return [f"{term} a {words.term(classes[0])} ."]
        type = words.fresh("type")
        return [*words.values(type, classes), f"{term} a {type} ."]

    def path(self, words: Words, feature: str) -> str:
        """Return a feature's predicate, or a property path in brackets."""
        return words.term(feature_iri(feature))

    def classes(self, sorts: Iterable[int]) -> list[str]:
        """Return the IRIs of some sorts, and then of all those below them."""
        taxonomy, given = self.taxonomy, list(sorts)
        below = runs.members(runs.join_all(map(taxonomy.code, given))).tolist()
        parts = (
            sorted(name for n in part for name in taxonomy.names(n)) for part in (given, below)
        )
        return list(dict.fromkeys(sort_iri(name) for part in parts for name in part))
