"""`not`, `and`, `or` and `maybe`, which mean the same for every kind of phrase.

A meaning takes some arguments and then a context, and a coordination hands them to each member.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, TypeAlias

from squall_bridge import logic
from squall_bridge.chart import Rule
from squall_bridge.logic import Formula, Not, Option, conjunction

Meaning: TypeAlias = Callable[..., Formula]
# A member, and then the next word and the rest of the chain, if there is more.
Chain: TypeAlias = "tuple[Meaning, tuple[str, Chain] | None]"


def coordinated(symbol: str, member: str, *, lone_not: bool = True) -> Iterator[Rule]:
    """Yield the rules that make a symbol of members joined by `and` and `or`.

    Without `lone_not`, `not` before a single member is left to a larger phrase.
    """
    chain, rest, unit = f"{symbol}.chain", f"{symbol}.rest", f"{symbol}.unit"
    if lone_not:
        yield Rule(symbol, chain, _grouped)
    else:
        yield Rule(symbol, f"{member} {rest}?", lambda first, more: _grouped((first, more)))
        yield Rule(symbol, f"not {unit} {rest}", lambda one, more: _grouped((negated(one), more)))
    yield Rule(chain, f"{unit} {rest}?", lambda first, more: (first, more))
    yield Rule(rest, f"and {chain}", lambda more: ("and", more))
    yield Rule(rest, f"or {chain}", lambda more: ("or", more))
    # Coming first, `maybe` takes the largest phrase that it can.
    yield Rule(unit, f"maybe ,? {symbol}", lambda _, meaning: optional(meaning))
    yield Rule(unit, f"if defined ,? {symbol}", lambda _, meaning: optional(meaning))
    yield Rule(unit, member)
    yield Rule(unit, f"not {unit}", negated)


def separated(symbol: str, member: str, separator: str) -> Iterator[Rule]:
    """Yield the rules that make a symbol of members joined by a sign that means `and`."""
    chain, rest = f"{symbol}.chain", f"{symbol}.rest"
    yield Rule(symbol, chain, _grouped)
    yield Rule(chain, f"{member} {rest}", lambda first, more: (first, more))
    yield Rule(rest, f"{separator} {chain}", lambda *parts: ("and", parts[-1]))
    yield Rule(rest, "", lambda: None)


def every_one(members: Sequence[Meaning]) -> Meaning:
    def mean(*arguments: Any) -> Formula:
        arguments[-1].discourse.spend(len(members) - 1)
        return conjunction(*[member(*arguments) for member in members])

    return members[0] if len(members) == 1 else mean


def any_one(members: Sequence[Meaning]) -> Meaning:
    def mean(*arguments: Any) -> Formula:
        discourse = arguments[-1].discourse
        discourse.spend(len(members) - 1)
        return logic.Or(discourse.alternatives(partial(m, *arguments) for m in members))

    return members[0] if len(members) == 1 else mean


def negated(meaning: Meaning) -> Meaning:
    def mean(*arguments: Any) -> Formula:
        with arguments[-1].discourse.closed():
            return Not(meaning(*arguments))

    return mean


def optional(meaning: Meaning) -> Meaning:
    """In `maybe A and maybe B`, B is not lost with A, unless it refers to something in A."""

    def mean(*arguments: Any) -> Formula:
        parts = [*logic.conjuncts(meaning(*arguments))]
        own = logic.binders(conjunction(*(p for p in parts if not isinstance(p, Option))))
        apart: list[Formula] = []
        while parts and isinstance(parts[-1], Option) and not logic.variables(parts[-1]) & own:
            apart.insert(0, parts.pop())
        return conjunction(Option(conjunction(*parts)), *apart)

    return mean


def _grouped(chain: Chain) -> Meaning:
    """Group a chain, with `and` binding more tightly than `or`."""
    first, rest = chain
    groups = [[first]]
    while rest:
        word, (member, rest) = rest
        if word == "or":
            groups.append([])
        groups[-1].append(member)
    return any_one([every_one(group) for group in groups])
