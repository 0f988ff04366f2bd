"""How a store is asked for the instances of a sort, and for the links of a feature.

A test for a sort lists its subsorts. If they are many, it follows rdfs:subClassOf*, and lists those
that stated links miss. So it is also right where only the most specific types are stored.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property

from hoot.abox.abox import THING
from hoot.abox.closure import Closure
from hoot.base.literal import Literal
from hoot.base.names import (
    DIFFERENT_FROM,
    HAS_SET,
    HOOT,
    IS_A,
    LABEL,
    MEMBER,
    OWL,
    RDF,
    RDFS,
    SAME_AS,
    VALUE,
    XSD,
    feature_iri,
    sort_iri,
)
from hoot.columns.arrays import column, distinct
from hoot.columns.relation import Relation
from hoot.match.context import Context
from hoot.osf.features import is_standard
from hoot.sorts import runs
from hoot.sparql.words import Lines, Words, either, every, exists, required, union

# Up to so many subsorts are listed, which a store answers faster than a path.
_LISTED = 256
_THINGS = (OWL + "Thing", OWL + "NamedIndividual", RDFS + "Resource")
_LISTS = (RDF + "first", RDF + "rest")
_STANDARD_FEATURES = (
    LABEL,
    RDFS + "comment",
    RDFS + "seeAlso",
    SAME_AS,
    DIFFERENT_FROM,
    HAS_SET,
    MEMBER,
    VALUE,
)


def outside(words: Words, term: str, *namespaces: str) -> list[str]:
    """Return the tests that an IRI is in none of some namespaces."""
    return [f"!STRSTARTS(STR({term}), {words.term(Literal(iri).key)})" for iri in namespaces]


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
        self._context, self._is_a = context, context.is_a

    def instances(self, words: Words, term: str, sorts: Sequence[int]) -> Lines:
        """Return a pattern that binds or tests `term` as an instance of any of some sorts.

        Sorts are given by number. 0 stands for all objects, which classes and properties are not.
        """
        if 0 in sorts:
            return union([self.typed_objects(words, term), *self._untyped(words, term)])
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

    def typed_objects(self, words: Words, term: str) -> Lines:
        """Return a pattern for whatever has a type that is not that of a class or a property."""
        type = words.fresh("type")
        own = every(outside(words, type, RDF, RDFS, OWL))
        test = either([f"isBlank({type})", f"{type} IN {words.listed(_THINGS)}", own])
        return [f"{term} a {type} .", *required(test)]

    def _untyped(self, words: Words, term: str) -> list[Lines]:
        """Return patterns for the objects that only their links show to be such."""
        context, abox = self._context, self._context.index.abox
        link, other = words.fresh("link"), words.fresh("other")
        if context.has_data:
            if not (abox.type_of == THING).any():
                return []
            names = {*abox.relations, *[SAME_AS] * bool(len(abox.equal))}
            test = f"({link} IN {words.listed(sorted(map(feature_iri, names)))})"
            doubtful = sorted(feature_iri(n) for n in names if context.is_noted(n) or n in _LISTS)
        else:
            own = every(outside(words, link, RDF, RDFS, OWL, XSD, HOOT))
            test = either([own, f"{link} IN {words.listed(_STANDARD_FEATURES)}"])
            noted = abox.dictionary.keys(distinct(context.notes.predicate))
            doubtful = sorted(
                iri for iri in noted if iri in _STANDARD_FEATURES or not is_standard(iri)
            )

        def linked(holder: str, value: str) -> Lines:
            lines = [f"{holder} {link} {value} .", *required(test)]
            if doubtful:
                # On a class, a property or an axiom, such a link is an annotation.
                kind, part = words.fresh("kind"), words.fresh("part")
                typed = [
                    f"{holder} a {kind} .",
                    *required(f"!{every(outside(words, kind, RDF, RDFS, OWL))}"),
                ]
                typed += required(f"({kind} NOT IN {words.listed(_THINGS)})")
                listed = f"[] {kind} {part} . {part} {words.term(RDF + 'rest')}* {holder} ."
                inside = [listed, *required(f"!({outside(words, kind, OWL)[0]})")]
                entity = union(
                    [
                        typed,
                        [f"{holder} {words.term(IS_A)} {kind} ."],
                        *[inside] * (_LISTS[0] in doubtful),
                    ]
                )
                lines += required(
                    either([f"{link} NOT IN {words.listed(doubtful)}", exists(entity, True)])
                )
            return lines

        is_object = every([f"!isLiteral({term})", f"{link} != {words.term(HAS_SET)}"])
        return [linked(term, other), [*linked(other, term), *required(is_object)]]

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
