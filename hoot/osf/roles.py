"""The order of roles, and their chains. A role and its inverse are two roles with mirrored laws."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hoot.osf.features import role_links
from hoot.syntax import axioms as ax
from hoot.syntax.raw import Role

Axioms = tuple[ax.Axiom, ...]


class Chain(NamedTuple):
    """`first / second is-a head`."""

    first: Role
    second: Role
    head: Role
    axiom: ax.Axiom


class Roles:
    """`chains` are cut into pairs, with a new role for each longer prefix."""

    def __init__(self, axioms: Iterable[ax.Axiom]) -> None:
        self.transitive: dict[Role, ax.Axiom] = {}
        self.chains: list[Chain] = []
        self._parents: defaultdict[Role, list[tuple[Role, ax.Axiom]]] = defaultdict(list)
        self._above: dict[Role, dict[Role, Axioms]] = {}
        for axiom in axioms:
            if isinstance(axiom, ax.SubFeature | ax.SameFeature | ax.HasTrait):
                self._add(axiom)
        self._composed = [*self.chains, *self._transitive_chains()]
        self._seconds = {chain.second for chain in self._composed}
        self._compositions: dict[tuple[Role, Role], dict[Role, Axioms]] = {}

    def above(self, role: Role) -> dict[Role, Axioms]:
        """Return a role and those above it, each with the fewest axioms that put it there."""
        found = self._above.get(role)
        if found is None:
            found, queue = {role: ()}, [role]
            for below in queue:
                for parent, axiom in self._parents.get(below, ()):
                    if parent not in found:
                        found[parent] = (*found[below], axiom)
                        queue.append(parent)
            self._above[role] = found
        return found

    def transitive_below(self, role: Role) -> list[Role]:
        return [below for below in self.transitive if role in self.above(below)]

    def leading_to(self, role: Role) -> set[str]:
        """Return the features whose links a chain continues along a path that has a role in it."""
        within = set(self.above(role))
        while more := {
            sup
            for chain in self.chains
            if chain.first in within or chain.second in within
            for sup in self.above(chain.head).keys() - within
        }:
            within |= more
        firsts = {chain.first for chain in self.chains if chain.second in within}
        while more := {chain.first for chain in self.chains if chain.head in firsts} - firsts:
            firsts |= more
        return {first.feature for first in firsts}

    def ends_chain(self, role: Role) -> bool:
        return bool(self._seconds) and not self._seconds.isdisjoint(self.above(role))

    def compose(self, first: Role, second: Role) -> dict[Role, Axioms]:
        """Return the roles that link the ends of a path along two, with the axioms that say so."""
        found = self._compositions.get((first, second))
        if found is None:
            firsts, seconds = self.above(first), self.above(second)
            found = self._compositions[first, second] = {
                chain.head: (*firsts[chain.first], *seconds[chain.second], chain.axiom)
                for chain in self._composed
                if chain.first in firsts and chain.second in seconds
            }
        return found

    def _add(self, axiom: ax.Axiom) -> None:
        for sub, sup in role_links(axiom):
            self._parents[sub].append((sup, axiom))
            self._parents[sub.reversed()].append((sup.reversed(), axiom))
        match axiom:
            case ax.SubFeature(chain, role) if chain == (role, role):
                self.transitive |= {role: axiom, role.reversed(): axiom}
            case ax.HasTrait(role, "transitive"):
                self.transitive |= {role: axiom, role.reversed(): axiom}
            case ax.SubFeature(chain, head) if len(chain) > 1:
                self._cut(chain, head, axiom)
                self._cut(tuple(role.reversed() for role in chain[::-1]), head.reversed(), axiom)

    def _cut(self, chain: tuple[Role, ...], head: Role, axiom: ax.Axiom) -> None:
        prefix = chain[0]
        for role in chain[1:-1]:
            # No feature's key starts with a double quote.
            self.chains.append(Chain(prefix, role, Role(f'"{len(self.chains)}'), axiom))
            prefix = self.chains[-1].head
        self.chains.append(Chain(prefix, chain[-1], head, axiom))

    def _transitive_chains(self) -> Iterator[Chain]:
        """Yield transitivity as a chain where another chain needs the links that it gives.

        Elsewhere a cheaper rule does, and `f / t is-a f` takes any number of `t` by itself.
        """
        needed = {chain.first for chain in self.chains if chain.second != chain.head}
        needed |= {chain.second for chain in self.chains if chain.first != chain.head}
        for role, axiom in self.transitive.items():
            if not needed.isdisjoint(self.above(role)):
                yield Chain(role, role, role, axiom)
