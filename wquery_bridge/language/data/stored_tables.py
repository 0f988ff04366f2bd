"""The relations of a knowledge base as tables, each with the OSF query that it answers."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from hoot.plugin import Column
from wquery_bridge.language.data.code_columns import EMPTY, coded
from wquery_bridge.language.data.tables import Argument, Table
from wquery_bridge.language.data.value_codes import Codes
from wquery_bridge.language.values import ANY, KINDS, Kind
from wquery_bridge.wordnet import model, signatures

OBJECTS = frozenset({Kind.SYNSET, Kind.SENSE, Kind.OBJECT})
_OWN_SORTS = {"synset", "sense", "word", "relation", "tuple"}

# The relations that restate the structure, by name and by the type of each argument.
_TERMS = {
    "synsets synset": "?src : synset",
    "wordsenses sense": "?src : sense",
    "words string": "word(form -> ?src)",
    "possyms string": "sense(pos -> ?src)",
    "senses synset sense": "?src : synset(senses -> {?dst : sense})",
    "words synset string": "?src : synset(senses -> {sense(word -> word(form -> ?dst))})",
    "word sense string": "?src : sense(word -> word(form -> ?dst))",
    "sensenum sense integer": "?src : sense(sensenum -> ?dst)",
    "pos sense string": "?src : sense(pos -> ?dst)",
    "synset sense synset": "?dst : synset(senses -> {?src : sense})",
    "literal sense string integer string": (
        "?src : sense(word -> word(form -> ?dst), sensenum -> ?num, pos -> ?pos)"
    ),
    "senses string sense": "?dst : sense(word -> word(form -> ?src))",
    "synsets string synset": "?dst : synset(senses -> {sense(word -> word(form -> ?src))})",
    "id_synset string synset": "?dst : synset(id -> {?src})",
    "id_sense string sense": "?dst : sense(id -> {?src})",
}


def arguments_of(arguments: Sequence[signatures.Argument]) -> list[Argument]:
    return [Argument(name, frozenset([KINDS[type]])) for name, type in arguments]


def term_of(name: str, arguments: Sequence[signatures.Argument]) -> str:
    if term := _TERMS.get(" ".join([name, *(type for _, type in arguments)])):
        return term
    if signatures.is_feature(name, arguments):
        return f"?src : {arguments[0].type}({name} -> {{?dst : {arguments[1].type}}})"
    places = "".join(f", {i} -> ?{label}" for i, (label, _) in enumerate(arguments, 1))
    return f'tuple(relation -> relation(name -> "{name}"){places})'


def wordnet_table(relation: signatures.Relation, codes: Codes) -> Table:
    def load() -> list[Column]:
        pairs = zip(relation.columns, relation.arguments, strict=True)
        return [_typed(ids, KINDS[argument.type], codes) for ids, argument in pairs]

    name, arguments = relation.name, relation.arguments
    return Table(name, arguments_of(arguments), codes, load, term_of(name, arguments))


def _typed(ids: Column, kind: Kind, codes: Codes) -> Column:
    return coded(kind, ids) if kind in (*OBJECTS, Kind.STRING) else codes.of_values(ids)


def feature_tables(codes: Codes) -> Iterator[Table]:
    """Return a binary relation for each feature that is not only the wordnet's."""
    view = codes.view
    is_wordnet = model.is_wordnet(view)
    arguments = [Argument("src", OBJECTS), Argument("dst", ANY - {Kind.ARC})]
    for name in view.features:
        if not (is_wordnet and all(domain in _OWN_SORTS for domain, _ in view.signatures(name))):
            load = partial(_links, name, codes)
            yield Table(name, arguments, codes, load, f"?src : @({name} -> ?dst)")


def _links(feature: str, codes: Codes) -> list[Column]:
    return [of_nodes(ids, codes) for ids in codes.view.links(feature)]


def sort_table(name: str, codes: Codes) -> Table:
    def load() -> list[Column]:
        return [of_nodes(codes.view.instances(name), codes)]

    return Table(name, [Argument("src", ANY - {Kind.ARC})], codes, load, f"?src : {name}")


def object_table(codes: Codes) -> Table:
    """Return the objects that are no part of a wordnet."""

    def load() -> list[Column]:
        view = codes.view
        ids = view.instances("@")
        ids = ids[view.are_objects(ids)]
        for sort in filter(view.has_sort, _OWN_SORTS if model.is_wordnet(view) else ()):
            ids = ids[~view.test(sort, ids)]
        return [coded(Kind.OBJECT, ids)]

    return Table("objects", [Argument("src", frozenset([Kind.OBJECT]))], codes, load, "?src : @")


def of_nodes(ids: Column, codes: Codes) -> Column:
    """Code nodes of any sort."""
    if not len(ids):
        return EMPTY
    view, found = codes.view, coded(Kind.OBJECT, ids)
    values = np.flatnonzero(~view.are_objects(ids))
    found[values] = codes.of_values(ids[values])
    for kind in (Kind.SYNSET, Kind.SENSE) if model.is_wordnet(view) else ():
        members = view.test(kind.name.lower(), ids)
        found[members] = coded(kind, ids[members])
    return found
