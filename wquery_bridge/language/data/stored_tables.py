"""The relations of a knowledge base, each with its psi-term."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

import numpy as np

from hoot.algebra import Psi, Var
from hoot.plugin import Column, Index
from wquery_bridge.language.data.tables import Argument, Table, Term
from wquery_bridge.language.data.value_ids import Values
from wquery_bridge.language.values import ANY, KINDS, OBJECTS, Kind
from wquery_bridge.wordnet import signatures
from wquery_bridge.wordnet.model import Wordnet, is_wordnet

_OWN_SORTS = {"synset", "sense", "word", "relation", "tuple"}
_ANYTHING = ANY - {Kind.ARC}

Place = Var | None


def _word(form: Place) -> Psi:
    return Psi(None, "word", {"form": Psi(form, "string")})


def _sense(sense: Place, form: Place = None, number: Place = None, pos: Place = None) -> Psi:
    features = {"word": form and _word(form), "sensenum": number, "pos": pos}
    return Psi(sense, "sense", {name: value for name, value in features.items() if value})


def _synset(synset: Place, sense: Place, form: Place = None) -> Psi:
    return Psi(synset, "synset", {"senses": _sense(sense, form)})


# The relations that restate the structure, by name and by the type of each argument.
_STRUCTURE: dict[tuple[str, ...], Callable[..., Psi]] = {
    ("synsets", "synset"): lambda src: Psi(src, "synset"),
    ("wordsenses", "sense"): _sense,
    ("words", "string"): _word,
    ("senses", "synset", "sense"): _synset,
    ("words", "synset", "string"): lambda src, dst: _synset(src, None, dst),
    ("word", "sense", "string"): _sense,
    ("sensenum", "sense", "integer"): lambda src, dst: _sense(src, number=dst),
    ("pos", "sense", "string"): lambda src, dst: _sense(src, pos=dst),
    ("synset", "sense", "synset"): lambda src, dst: _synset(dst, src),
    ("literal", "sense", "string", "integer", "string"): _sense,
    ("senses", "string", "sense"): lambda src, dst: _sense(dst, src),
    ("synsets", "string", "synset"): lambda src, dst: _synset(dst, None, src),
    ("id_synset", "string", "synset"): lambda src, dst: Psi(dst, "synset", {"id": src}),
    ("id_sense", "string", "sense"): lambda src, dst: Psi(dst, "sense", {"id": src}),
}


def arguments_of(arguments: Sequence[signatures.Argument]) -> tuple[Argument, ...]:
    return tuple(Argument(name, frozenset([KINDS[type]])) for name, type in arguments)


def wordnet_tables(wordnet: Wordnet, values: Values) -> Iterator[Table]:
    view = wordnet.view
    is_regular = cache(lambda: _is_regular(wordnet))

    def term(relation: signatures.Relation) -> Term | None:
        name, types = relation.name, [type for _, type in relation.arguments]
        if relation.node:
            return partial(_tuple, relation)
        if not relation.derived:
            return _feature(wordnet, relation)
        if not (make := _STRUCTURE.get((name, *types))):
            return None
        if types[0] in signatures.NODE_TYPES and len(types) == 1:
            # A target outside the files has the sort, but is no member.
            is_whole = len(view.instances(types[0])) == len(relation)
        else:
            is_whole = "id" in view.features if name.startswith("id_") else is_regular()
        return (lambda places: make(*places)) if is_whole else None

    for overloads in wordnet.relations.values():
        for relation in overloads:
            arguments, load = arguments_of(relation.arguments), partial(_nodes, wordnet, relation)
            # Part of a wordnet, such as synsets with no senses, has no terms.
            describe = partial(term, relation) if values.is_wordnet else None
            yield Table(relation.name, arguments, values, load, describe, relation, stored=True)


def _is_regular(wordnet: Wordnet) -> bool:
    """Say whether each sense that is described is whole, and in no more than one synset."""
    view, senses = wordnet.view, wordnet.senses
    counts = {view.test("sense", view.links(f)[0]).sum() for f in ("word", "sensenum", "pos")}
    memberships = np.bincount(view.links("senses")[1], minlength=len(view))
    return counts == {len(senses)} and (memberships[senses] > 0).sum() == memberships.sum()


def _tuple(relation: signatures.Relation, places: Sequence[Place]) -> Psi:
    values = {str(position): place for position, place in enumerate(places, 1) if place}
    return Psi(None, "tuple", {"relation": relation.node, **values})


def _feature(wordnet: Wordnet, relation: signatures.Relation) -> Term | None:
    """Return a feature's term, unless it has no links, or also those of a wider relation."""
    view, name, (source, target) = wordnet.view, relation.name, relation.arguments
    if not (name in view.features and view.has_sort(source.type) and view.has_sort(target.type)):
        return None
    if any(signatures.link_in(name, other.arguments) for other in wordnet.relations[name]):
        return None
    feature = view.features[name]
    return lambda places: Psi(places[0], source.type, {feature: Psi(places[1], target.type)})


def _nodes(wordnet: Wordnet, relation: signatures.Relation) -> Sequence[Column]:
    """Return the tuples as they were stated, and then the links that are only inferred."""
    view, stated = wordnet.view, relation.columns
    if relation.node or relation.derived or not (is_wordnet(view) and _feature(wordnet, relation)):
        return stated
    links, index = view.links(relation.name), Index(*stated)
    if len(links[0]) == len(index.firsts):
        return stated
    fit = map(view.test, (type for _, type in relation.arguments), links)
    is_new = np.logical_and(*fit) & (index.counts(*links) == 0)
    return [np.append(old, new[is_new]) for old, new in zip(stated, links, strict=True)]


def feature_tables(values: Values) -> Iterator[Table]:
    """Return a binary relation for each feature that is not only the wordnet's."""
    view = values.view
    arguments = Argument("src", OBJECTS), Argument("dst", _ANYTHING)

    def term(feature: str) -> Term:
        return lambda places: Psi(places[0], None, {feature: places[1]})

    for name, feature in view.features.items():
        if not (values.is_wordnet and all(d in _OWN_SORTS for d, _ in view.signatures(name))):
            load = partial(view.links, name)
            yield Table(name, arguments, values, load, partial(term, feature), stored=True)


def sort_table(name: str, values: Values) -> Table:
    def term(places: Sequence[Place]) -> Psi:
        return Psi(places[0], name)

    arguments, instances = (Argument("src", _ANYTHING),), values.view.instances
    return Table(name, arguments, values, lambda: [instances(name)], lambda: term, stored=True)


def object_table(values: Values) -> Table:
    """Return the objects that are no part of a wordnet."""

    def load() -> list[Column]:
        view = values.view
        ids = view.instances("@")
        ids = ids[view.are_objects(ids)]
        for sort in filter(view.has_sort, _OWN_SORTS if values.is_wordnet else ()):
            ids = ids[~view.test(sort, ids)]
        return [ids]

    arguments = (Argument("src", frozenset([Kind.OBJECT])),)
    return Table("objects", arguments, values, load, stored=True)
