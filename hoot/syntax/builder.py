"""What each rule of the grammar builds. Lark calls these as it reduces, so nothing recurses."""

import re
from itertools import product
from typing import Any, get_args

from attrs import define, evolve, frozen

from hoot.base.errors import HootError, Place, suggestion
from hoot.base.limits import COUNT_DIGITS, EXPRESSION_DEPTH, LINK_ALLOWANCE
from hoot.base.names import TOP
from hoot.syntax import axioms, raw
from hoot.syntax.atoms import rule_of
from hoot.syntax.axioms import Declaration, IsA, Statement, Trait, World
from hoot.syntax.conditions import FUNCTIONS, Condition, Var, applied
from hoot.syntax.lexer import Token
from hoot.syntax.lexicon import POSITION, read_iri
from hoot.syntax.module import TOO_MANY_LINKS
from hoot.syntax.raw import ANYTHING, Argument, Expression, Named, RawTerm, Role
from hoot.syntax.theories import has_tags, with_tags
from hoot.values import facets
from hoot.values.datatypes import SIGNS

# What a rule has read: tokens, and whatever the rules below it built.
Parts = list[Any]


@frozen
class Prefix(Statement):
    name: str
    iri: str


@frozen
class Import(Statement):
    path: str


@frozen
class Reading(Statement):
    world: World


@frozen
class Terms(Statement):
    terms: list[RawTerm]


@define
class Sort:
    """An expression, with where it starts and how deeply it nests."""

    expression: Expression
    place: Place
    depth: int = 1
    grouped: bool = False


@define
class Chain:
    """Operands that one operator joins."""

    operands: list[Sort]
    operator: str = ""

    def extend(self, operator: str, operand: Sort) -> "Chain":
        if self.operator != operator:
            return Chain([self.close(), operand], operator)
        self.operands.append(operand)
        return self

    def close(self) -> Sort:
        first, *rest = self.operands
        if not rest:
            return first
        if self.operator == "&":
            return above(self.operands, raw.AllOf(_expressions(self.operands)), first.place)
        removed = above(rest, raw.AnyOf(_expressions(rest)), first.place) if rest[1:] else rest[0]
        difference = raw.Except(first.expression, removed.expression)
        return above([first, removed], difference, first.place)


def _expressions(sorts: list[Sort]) -> tuple[Expression, ...]:
    return tuple(sort.expression for sort in sorts)


def above(parts: list[Sort], expression: Expression, place: Place) -> Sort:
    depth = 1 + max(part.depth for part in parts)
    if depth > EXPRESSION_DEPTH:
        raise HootError(f"this sort is nested more than {EXPRESSION_DEPTH} deep", place)
    return Sort(expression, place, depth)


def _term(place: Place) -> RawTerm:
    return RawTerm(line=place.line or 0, column=place.column or 0)


def _one_of(token: Token, words: tuple[str, ...]) -> Any:
    if token.text not in words:
        listed = ", ".join(words[:-1]) + " or " + words[-1]
        hint = suggestion(token.text, words)
        raise HootError(f"expected {listed}, but found '{token.text}'{hint}", token.place)
    return token.text


def _counted(kind: type[raw.AtMost | raw.AtLeast], parts: Parts) -> Sort:
    role, count, filler = parts
    if not re.fullmatch(f"[0-9]{{1,{COUNT_DIGITS}}}", count.value.lexical):
        message = f"a count cannot be negative, or longer than {COUNT_DIGITS} digits"
        raise HootError(message, count.place)
    filler = filler or Sort(ANYTHING, count.place)
    return above([filler], kind(int(count.value.lexical), role, filler.expression), count.place)


def _applied(token: Token, function: str, arguments: Parts) -> Condition:
    try:
        return applied(function, *arguments)
    except HootError as error:
        raise HootError(error.message, token.place) from None


def _end(token: Token) -> axioms.End:
    if token.kind == "OBJECT":
        return raw.One(token.value[1:])
    if token.kind == "TAG" and token.value[0] == "!":
        raise HootError(f"only a ? tag can stand here; write ?{token.value[1:]}", token.place)
    return Var(token.value) if token.kind == "TAG" else token.value


class Builder:
    """A method for each rule or alias in `hoot.lark`. It holds no state, so threads share it."""

    def listed(self, parts: Parts) -> Parts:
        return parts

    def statement(self, parts: Parts) -> Parts:
        return parts[0] if isinstance(parts[0], list) else parts

    def term_statement(self, parts: Parts) -> Parts:
        self.command([parts[0].terms, parts[1]])
        return parts[:1]

    def command(self, parts: Parts) -> Any:
        parts[0][0].where = parts[1] or ()
        return parts[0]

    def lone_sort(self, parts: Parts) -> Any:
        return parts[0].expression

    # Declarations

    def prefix(self, parts: Parts) -> Prefix:
        name, iri = parts
        if name and name.text[0] == "'":
            raise HootError("expected a prefix, but found a label", name.place)
        if name and ":" in name.text:
            raise HootError("expected a prefix, but found a prefixed name", name.place)
        return Prefix(name.value if name else "", read_iri(iri.text))

    def import_(self, parts: Parts) -> Import:
        return Import(parts[0].value.lexical)

    def links(self, parts: Parts) -> list[Statement]:
        subs, sups = parts
        if len(subs) * len(sups) > LINK_ALLOWANCE + len(subs) + len(sups):
            raise HootError(TOO_MANY_LINKS, subs[0].place)
        return [
            IsA(sub.expression.name, sup.expression.name, place=sub.place)
            if isinstance(sub.expression, Named) and isinstance(sup.expression, Named)
            else axioms.Inclusion(sub.expression, sup.expression, place=sub.place)
            for sub, sup in product(subs, sups)
        ]

    def introduction(self, parts: Parts) -> IsA:
        return IsA(parts[0].value, TOP)

    def signature(self, parts: Parts) -> list[Declaration]:
        feature, arrows = parts
        return [Declaration(feature.value, *_expressions(arrow)) for arrow in arrows]

    def features(self, parts: Parts) -> list[Declaration]:
        domain, ranges = parts
        return [
            Declaration(
                feature.value if feature else str(rank),
                domain.expression,
                range.expression,
                place=(feature or range).place,
            )
            for rank, (feature, range) in enumerate(ranges, 1)
        ]

    # Terms

    def tagged_terms(self, parts: Parts) -> Terms:
        return Terms(parts)

    def tagged(self, parts: Parts) -> RawTerm:
        tag, body = parts
        term = _term(tag.place)
        term.tag = tag.value
        if body:
            term.sort, term.arguments, term.members = body.sort, body.arguments, body.members
        return term

    def untagged(self, parts: Parts) -> RawTerm:
        sort, arguments = parts
        term = _term(sort.place)
        term.sort = sort.expression
        for rank, (feature, value) in enumerate(arguments or (), 1):
            name, at = (feature.value, feature.place) if feature else (str(rank), value)
            term.arguments.append(Argument(name, value, at.line, at.column))
        return term

    def set_(self, parts: Parts) -> RawTerm:
        term = _term(parts[0].place)
        term.members = parts[1] or []
        return term

    def feature(self, parts: Parts) -> Token:
        token: Token = parts[0]
        if token.kind != "INTEGER":
            return token
        if not re.fullmatch(POSITION, token.text):
            raise HootError("a position is written in plain digits, and counts from 1", token.place)
        return evolve(token, value=token.text)

    # Sorts and descriptions

    def named(self, parts: Parts) -> Sort:
        return Sort(Named(parts[0].value, parts[0].place), parts[0].place)

    def literal(self, parts: Parts) -> Sort:
        return Sort(parts[0].value, parts[0].place)

    def faceted(self, parts: Parts) -> Sort:
        name, *given = parts
        names = {SIGNS.get(facet, facet): facet for facet in facets.FACET_NAMES}
        found = []
        for facet, value in given:
            if facet.value not in (*names, *SIGNS):
                _one_of(facet, tuple(names))
            found.append((names.get(facet.value, facet.value), value.value))
            try:
                facets.check(name.value, found[-1])
            except HootError as error:
                raise HootError(error.message, facet.place) from None
        return Sort(raw.Faceted(name.value, tuple(found)), name.place)

    def one(self, parts: Parts) -> Sort:
        return Sort(raw.One(parts[0].value[1:]), parts[0].place)

    def set_of(self, parts: Parts) -> Sort:
        return above(parts[1:], raw.SetOf(parts[1].expression), parts[0].place)

    def union(self, parts: Parts) -> Sort:
        return above(parts[1:], raw.AnyOf(_expressions(parts[1:])), parts[0].place)

    def group(self, parts: Parts) -> Sort:
        return Sort(parts[1].expression, parts[0].place, parts[1].depth, grouped=True)

    def first(self, parts: Parts) -> Chain:
        return Chain(parts)

    def meet(self, parts: Parts) -> Any:
        return parts[0].extend("&", parts[1])

    def difference(self, parts: Parts) -> Any:
        return parts[0].extend("\\", parts[1])

    def chain(self, parts: Parts) -> Any:
        return parts[0].close()

    def restricted(self, parts: Parts) -> Sort:
        head = parts[0]
        if head.expression == ANYTHING and len(parts) == 2:
            return Sort(parts[1].expression, head.place, parts[1].depth)
        return above(parts, raw.AllOf(_expressions(parts)), head.place)

    def some(self, parts: Parts) -> Sort:
        role, filler = parts
        if isinstance(filler.expression, raw.SetOf) and not filler.grouped:
            return Sort(raw.Only(role, filler.expression.element), filler.place, filler.depth)
        return above([filler], raw.Some(role, filler.expression), filler.place)

    def at_most(self, parts: Parts) -> Sort:
        return _counted(raw.AtMost, parts)

    def at_least(self, parts: Parts) -> Sort:
        return _counted(raw.AtLeast, parts)

    def has_self(self, parts: Parts) -> Sort:
        return Sort(raw.HasSelf(parts[0]), Place())

    def shared(self, parts: Parts) -> Sort:
        tag, sort = parts[0], parts[1] or Sort(ANYTHING, parts[0].place)
        return above([sort], raw.Tagged(tag.value[1:], sort.expression), tag.place)

    def role(self, parts: Parts) -> Role:
        return Role(parts[0].value)

    def inverse(self, parts: Parts) -> Role:
        return Role(parts[0].value, inverse=True)

    # Axioms

    def world(self, parts: Parts) -> Reading:
        return Reading(_one_of(parts[0], get_args(World)))

    def definition(self, parts: Parts) -> Statement:
        return axioms.Definition(*_expressions(parts))

    def define(self, parts: Parts) -> list[Statement]:
        left, right = _expressions(parts)
        if has_tags(left) or has_tags(right):
            return [with_tags(left, right), with_tags(right, left)]
        return [self.definition(parts)]

    def inclusion(self, parts: Parts) -> Statement:
        return with_tags(*_expressions(parts))

    def disjoint(self, parts: Parts) -> Statement:
        return axioms.Disjoint(_expressions(parts))

    def disjoint_features(self, parts: Parts) -> Statement:
        return axioms.DisjointFeatures(tuple(parts))

    def key(self, parts: Parts) -> Statement:
        return axioms.Key(parts[0].expression, tuple(parts[1:]))

    def property(self, parts: Parts) -> Statement:
        return axioms.Property(parts[0].value)

    def domain_axiom(self, parts: Parts) -> Statement:
        return axioms.Domain(parts[0], parts[1].expression)

    def range_axiom(self, parts: Parts) -> Statement:
        return axioms.Range(parts[0], parts[1].expression)

    def subfeature(self, parts: Parts) -> Statement:
        return axioms.SubFeature(tuple(parts[:-1]), parts[-1])

    def same_feature(self, parts: Parts) -> Statement:
        return axioms.SameFeature(*parts)

    def traits(self, parts: Parts) -> list[Statement]:
        return [axioms.HasTrait(parts[0], _one_of(word, get_args(Trait))) for word in parts[1:]]

    # Rules and conditions

    def rule(self, parts: Parts) -> Statement:
        return rule_of(*(part or () for part in parts))

    def described(self, parts: Parts) -> axioms.Member:
        return axioms.Member(_end(parts[0]), parts[1].expression)

    def where(self, parts: Parts) -> tuple[Condition, ...]:
        return tuple(parts)

    def connected(self, parts: Parts) -> Condition:
        return _applied(parts[1], parts[1].value, parts[::2])

    def prefixed(self, parts: Parts) -> Condition:
        return _applied(parts[0], parts[0].value, parts[1:])

    def operand_(self, parts: Parts) -> Condition:
        return _end(parts[0])

    def call(self, parts: Parts) -> Condition:
        name, spelt = parts[0].text, {function.lower(): function for function in FUNCTIONS}
        arguments = [part for part in parts[1:] if part is not None and not isinstance(part, Token)]
        return _applied(parts[0], spelt.get(name.lower(), name), arguments)
