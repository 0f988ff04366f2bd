"""Descriptions and claims, in HOOT or in OWL's Manchester syntax.

HOOT is tried first. If neither fits, the error is that of the syntax which got further.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar, cast

from attrs import evolve

from hoot.base.errors import HootError, Place
from hoot.syntax import axioms as ax
from hoot.syntax import fast_path
from hoot.syntax.lexer import LINE, tokens
from hoot.syntax.lexicon import ARROW
from hoot.syntax.module import Module, ParseState
from hoot.syntax.raw import Expression, Named, One, Role

T = TypeVar("T")

_ENDS = (".", LINE)
_ONLY_IN_HOOT = re.compile(rf"{ARROW}|[&\\;@]|\bis-a\b|\A\s*#")


def parse_description(text: str, prefixes: Mapping[str, str] | None = None) -> Expression:
    """Read one description. Its names are not looked up.

    >>> manchester = parse_description("Pizza and hasTopping some FishTopping")
    >>> manchester == parse_description("Pizza(hasTopping -> FishTopping)")
    True
    """
    source = ParseState(text, None, prefixes)
    return fast_path.read_sort(source) or _description(source, ())


def parse_claims(
    text: str,
    prefixes: Mapping[str, str] | None = None,
    is_feature: Callable[[str], bool] = lambda name: False,
) -> Module:
    """Read statements of HOOT, `D is-a E` and `#a : D` of descriptions, and Manchester's axioms.

    A claim ends with a dot or with its line. Of `p EquivalentTo q` and `p DisjointWith q`, only
    `is_feature` can tell whether they are about features. In Manchester syntax, what is said of
    an object `a` becomes an inclusion of `#a`.

    >>> parse_claims("Brie is-a from value France. Functional: from").axioms[1]
    HasTrait(role=Role(feature='from', inverse=False), trait='functional')
    """
    source = ParseState(text, None, prefixes)
    while (start := fast_path.skip(text, source.offset)) < len(text):
        source.offset = start
        readers = (_statement, _between_descriptions, partial(_axiom, is_feature))
        for claim in _first_to_fit(source, readers):
            _add(source.module, claim, source.place(start))
    return source.module


def _first_to_fit(source: ParseState, readers: Sequence[Callable[[ParseState], T]]) -> T:
    """The last of the readers is that of the Manchester syntax."""
    start, errors = source.offset, []
    for read in readers:
        try:
            return read(source)
        except HootError as error:
            source.offset = start
            errors.append(error)
    furthest = max(errors, key=lambda error: (error.line or 0, error.column or 0))
    other = errors[-1]
    is_in_doubt = other.place == furthest.place and not _ONLY_IN_HOOT.search(source.text[start:])
    if is_in_doubt and other.message not in furthest.message:
        furthest.message += f"\nin Manchester syntax, {other.message}"
    raise furthest


def _description(source: ParseState, stops: Collection[str]) -> Expression:
    def in_hoot(source: ParseState) -> Expression:
        from hoot.syntax import grammar

        return grammar.read_description(source, stops)

    def in_manchester(source: ParseState) -> Expression:
        from hoot.syntax.manchester.reader import read_description

        return read_description(source, stops)

    return _first_to_fit(source, (in_hoot, in_manchester))


def _statement(source: ParseState) -> list[ax.Statement]:
    """HOOT's statements go straight into the module."""
    if not fast_path.read_statement(source):
        from hoot.syntax import grammar

        grammar.read_statement(source)
    return []


def _between_descriptions(source: ParseState) -> list[ax.Statement]:
    ahead = tokens(source)
    first = next(ahead)
    if first.kind == "OBJECT" and (colon := next(ahead)).kind == ":":
        sub: Expression = One(first.value[1:])
        source.offset = colon.end
    else:
        sub = _description(source, ("is-a",))
        if (word := next(tokens(source))).kind != "is-a":
            raise source.error("expected 'is-a', but found the end of the text", word.place)
        source.offset = word.end
    sup = _description(source, _ENDS)
    _pass_dot(source)
    return [ax.Inclusion(sub, sup)]


def _axiom(is_feature: Callable[[str], bool], source: ParseState) -> list[ax.Statement]:
    from hoot.syntax.manchester.reader import read_claim

    claims = read_claim(source, _ENDS)
    _pass_dot(source)
    return [_about_features(claim, is_feature) or claim for claim in claims]


def _about_features(claim: ax.Statement, is_feature: Callable[[str], bool]) -> ax.Statement | None:
    match claim:
        case ax.Definition(Named(p), Named(q)) if is_feature(p) and is_feature(q):
            return ax.SameFeature(Role(p), Role(q))
        case ax.Disjoint((Named(p), Named(q))) if is_feature(p) and is_feature(q):
            return ax.DisjointFeatures((Role(p), Role(q)))
    return None


def _pass_dot(source: ParseState) -> None:
    if source.text.startswith(".", start := fast_path.skip(source.text, source.offset)):
        source.offset = start + 1


def _add(module: Module, claim: ax.Statement, place: Place) -> None:
    match claim:
        case ax.Inclusion(Named(sub), Named(sup)):
            module.subsorts.append(sub)
            module.supersorts.append(sup)
            module.link_lines.append(place.line or 0)
        case _:
            module.axioms.append(cast(Any, evolve(claim, place=place)))
