"""Reading what someone asks to be true of a knowledge base."""

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hoot.abox.sort_keys import sort_of_key
from hoot.base.errors import HootError, Place
from hoot.base.files.source import Source
from hoot.base.limits import EXPRESSION_DEPTH
from hoot.base.names import EXTREME_FEATURES, HAS_SET, OBJECT, TOP, TYPE, is_anonymous, is_bare
from hoot.load.changes import read_change, statements_of
from hoot.load.inputs import Input, Reading, is_data_name
from hoot.osf.search.theory import UNIVERSAL
from hoot.reason.reasons import Reason
from hoot.reason.snapshot import Snapshot
from hoot.reason.statements import Statements
from hoot.syntax import raw
from hoot.syntax.axioms import Assertion, Inclusion, IsA, Property, as_axiom
from hoot.syntax.descriptions import parse_claims, parse_description
from hoot.syntax.module import Module
from hoot.syntax.raw import ANYTHING, Expression, Role
from hoot.syntax.traversal import renamed


class Claims(NamedTuple):
    """Some statements. If the input said more, which could not be read, they are not `whole`."""

    statements: list[Reason]
    is_whole: bool


def read_description(snapshot: Snapshot, text: str) -> Expression:
    """Read a description in HOOT or in Manchester syntax, all of whose names must be known."""
    vocabulary = snapshot.vocabulary
    try:
        description = parse_description(text, vocabulary.prefixes)
        sort, feature = vocabulary.sorts.require, vocabulary.features.require
        named = renamed(description, sort, feature, vocabulary.object)
        return vocabulary.resolved(named, lambda name, place: name)
    except HootError as error:
        raise error.within(text) from None


def read_claims(snapshot: Snapshot, inputs: Sequence["Input | Source"], known: bool) -> Claims:
    """Read what `add` takes, and descriptions and axioms in Manchester syntax.

    If names must be `known`, an unknown one is an error.
    """
    vocabulary, dictionary = snapshot.vocabulary, snapshot.statements.dictionary

    def object(key: str) -> str:
        found = vocabulary.objects.find(key.removeprefix(OBJECT))
        if found is None:
            return vocabulary.object(key) if known and not is_anonymous(key) else key
        return OBJECT + found if is_bare(found) else found

    def sort(name: str, place: Place) -> str:
        return vocabulary.sorts.require(name, place) if known else name

    def feature(name: str) -> str:
        if known and name == "a" and not vocabulary.features.find(name):
            raise HootError("unknown feature a; to claim a class, write `ann Type Person`")
        return vocabulary.features.require(name) if known and name not in EXTREME_FEATURES else name

    with dictionary.lock:
        said = statements_of(snapshot, _reading(snapshot, inputs))
    found: list[Reason] = [
        IsA(sort(sub, Place()), sort(sup, Place()))
        for sub, _, sup in map(dictionary.keys, said.links.rows())
        if sup != TOP
    ]
    axioms = [*said.usable, *_facts(said)]
    found += (renamed(a, sort, feature, object) for a in axioms if not isinstance(a, Property))
    return Claims(found, not said.unread)


def _reading(snapshot: Snapshot, inputs: Sequence["Input | Source"]) -> Reading:
    def is_feature(name: str) -> bool:
        return snapshot.vocabulary.features.find(name) is not None

    texts, others = [], list["Input | Source"]()
    for item in inputs:
        source = item
        if isinstance(item, str) and not is_data_name(item):
            source = Source.of_text(item)
        elif isinstance(item, str | os.PathLike) and not os.path.isdir(item):
            source = Source.open(item)
        if isinstance(source, Source) and source.format in ("hoot", None):
            texts.append((source.text(), source.name))
        else:
            others.append(source)
    reading = read_change(snapshot, others)
    for text, file in texts:
        try:
            module = parse_claims(text, reading.prefixes, is_feature)
            if module.queries:
                raise HootError("ask about an object, as in `#ann : person`, or write an axiom")
            if not (module.axioms or module.objects or module.subsorts):
                raise HootError("there is no claim to decide")
        except HootError as error:
            raise error.within(text, file) from None
        reading.modules.append(module)
    for module in reading.modules:
        _links_as_axioms(module)
    return reading


def _links_as_axioms(module: Module) -> None:
    """In a claim, the name on the left of `is-a` is looked up and not declared."""
    for sub, sup, line in zip(module.subsorts, module.supersorts, module.link_lines, strict=True):
        place = Place(module.file, line)
        module.axioms.append(Inclusion(raw.Named(sub, place), raw.Named(sup, place), place=place))
    module.subsorts, module.supersorts, module.link_lines = [], [], []


def _facts(said: Statements) -> Iterator[Inclusion]:
    """Yield facts as axioms. An object with no name is rolled up: something must be so."""
    dictionary = said.dictionary
    around: defaultdict[str, list[tuple[int, Role, str]]] = defaultdict(list)
    facts = [Assertion(*dictionary.keys(row)) for row in said.facts.rows()]
    facts = [fact for fact in dict.fromkeys(facts) if fact.feature != HAS_SET]
    for row, fact in enumerate(facts):
        around[fact.subject].append((row, Role(fact.feature), fact.value))
        if is_anonymous(fact.value):
            around[fact.value].append((row, Role(fact.feature, inverse=True), fact.subject))
    taken: set[int] = set()
    entered: set[str] = set()

    def restriction(row: int, role: Role, key: str, depth: int) -> Expression:
        taken.add(row)
        if role.feature != TYPE and is_anonymous(key):
            return raw.Some(role, described(key, depth + 1))
        if role.inverse:
            return raw.Some(role, raw.One(key))
        axiom = as_axiom(facts[row], lambda key: sort_of_key(key, dictionary))
        assert isinstance(axiom, Inclusion)
        return axiom.sup

    def described(key: str, depth: int) -> Expression:
        if key in entered or depth > EXPRESSION_DEPTH:
            raise HootError(
                "the anonymous objects in a claim must form a tree that is not too deep"
            )
        entered.add(key)
        parts = tuple(restriction(*one, depth) for one in around[key] if one[0] not in taken)
        return parts[0] if len(parts) == 1 else raw.AllOf(parts) if parts else ANYTHING

    for key in sorted(around, key=is_anonymous):
        if not is_anonymous(key):
            own = (one for one in around[key] if one[0] not in taken)
            yield from (Inclusion(raw.One(key), restriction(*one, 0)) for one in own)
        elif key not in entered:
            yield Inclusion(ANYTHING, raw.Some(UNIVERSAL, described(key, 0)))
