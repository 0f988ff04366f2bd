"""The part of a TBox that some names can reach: a module, by bottom-locality.

An axiom is left out if it says nothing once all the names that were not reached stand for the
empty sort and the empty feature. It then has no bearing on the names that were.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence, Set

from hoot.base.names import NOTHING, TOP
from hoot.osf.search.theory import UNIVERSAL
from hoot.sorts.lattice import is_built_in
from hoot.syntax import axioms as ax
from hoot.syntax import raw
from hoot.syntax.traversal import parts

# A sort, a role with no inverse, or an object.
Symbol = raw.Named | raw.Role | raw.One


def symbols(tree: ax.Axiom | raw.Expression) -> list[Symbol]:
    found: dict[Symbol, None] = {}
    for part in reversed([*parts(tree)]):
        if isinstance(part, raw.Named | raw.One):
            found[part] = None
        elif isinstance(part, raw.Role):
            found[part.reversed() if part.inverse else part] = None
    return [*found]


class Modules:
    """Some axioms, indexed by their symbols. An axiom is known by its position."""

    def __init__(self, axioms: Sequence[ax.Axiom]) -> None:
        self.axioms = axioms
        self.symbols = list(map(symbols, axioms))
        self._using: defaultdict[Symbol, list[int]] = defaultdict(list)
        for position, found in enumerate(self.symbols):
            for symbol in found:
                self._using[symbol].append(position)
        self._always = [i for i, axiom in enumerate(axioms) if not _is_idle(axiom, frozenset())]

    @property
    def objects(self) -> list[Symbol]:
        return [symbol for symbol in self._using if isinstance(symbol, raw.One)]

    def module(
        self,
        seeds: Iterable[Symbol],
        allowed: Container[int] | None = None,
        links_of: Callable[[str], Iterable[ax.IsA]] = lambda name: (),
    ) -> Iterator[int | ax.IsA]:
        """Yield the axioms in the order in which they are reached, and the links of those sorts."""
        queue = list(dict.fromkeys([*seeds, UNIVERSAL]))
        queued, reached, taken = set(queue), set[Symbol](), set[int]()

        def meet(found: Iterable[Symbol]) -> None:
            queue.extend(new := [symbol for symbol in found if symbol not in queued])
            queued.update(new)

        for turn, symbol in enumerate(queue):
            reached.add(symbol)
            for link in links_of(symbol.name) if isinstance(symbol, raw.Named) else ():
                yield link
                meet([raw.Named(link.sup)])
            for position in [*self._using.get(symbol, ()), *(() if turn else self._always)]:
                is_wanted = position not in taken and (allowed is None or position in allowed)
                if is_wanted and not _is_idle(self.axioms[position], reached):
                    taken.add(position)
                    yield position
                    meet(self.symbols[position])


def _is_idle(axiom: ax.Axiom, reached: Set[Symbol]) -> bool:
    def unused(role: raw.Role) -> bool:
        return (role.reversed() if role.inverse else role) not in reached

    def empty(sort: raw.Expression) -> bool:
        match sort:
            case raw.Named(name):
                return name == NOTHING or (sort not in reached and not is_built_in(name))
            case raw.Some(role, filler):
                return unused(role) or empty(filler)
            case raw.AllOf(members):
                return any(map(empty, members))
            case raw.AnyOf(members):
                return all(map(empty, members))
            case raw.One():
                return sort not in reached
            case raw.AtLeast(count, role, filler):
                return count > 0 and (unused(role) or empty(filler))
            case raw.HasSelf(role):
                return unused(role)
            case raw.Except(kept, removed):
                return empty(kept) or full(removed)
        return False

    def full(sort: raw.Expression) -> bool:
        match sort:
            case raw.Named(name):
                return name == TOP
            case raw.Only(role, filler):
                return unused(role) or full(filler)
            case raw.AtMost(_, role, filler):
                return unused(role) or empty(filler)
            case raw.AllOf(members):
                return all(map(full, members))
            case raw.AnyOf(members):
                return any(map(full, members))
            case raw.Except(kept, removed):
                return full(kept) and empty(removed)
        return False

    match axiom:
        case ax.Inclusion(sub, sup):
            return empty(sub) or full(sup)
        case ax.Definition(left, right):
            return (empty(left) and empty(right)) or (full(left) and full(right))
        case ax.Domain(role) | ax.Range(role):
            return unused(role)
        case ax.SubFeature(chain):
            return any(map(unused, chain))
        case ax.SameFeature(left_role, right_role):
            return unused(left_role) and unused(right_role)
        case ax.HasTrait(role, trait):
            return trait != "reflexive" and unused(role)
        case ax.Disjoint(members):
            return sum(not empty(member) for member in members) < 2
        case ax.DisjointFeatures(roles):
            return sum(not unused(role) for role in roles) < 2
        case ax.Key(sort, roles):
            return empty(sort) or any(map(unused, roles))
    return True
