"""The statements from which the classifier draws a conclusion, found when they are asked for."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from hoot.columns.graph import shortest_links
from hoot.osf.inclusions import NOBODY
from hoot.osf.roles import Roles
from hoot.reason.saturation.completion import Saturation
from hoot.reason.saturation.concepts import BOTTOM, BY_FORM, TOP, Concepts, Fact, Why
from hoot.sorts.lattice import Lattice
from hoot.syntax.axioms import Axiom, IsA
from hoot.syntax.raw import AllOf, Expression, Named, Role

Premise = IsA | Axiom

# Each statement of a proof is tried without, so the time grows with the square of its length.
_LONGEST_MINIMISED = 200


class Contradiction(NamedTuple):
    """What lies at the end of a `path` of links would have to be in all of some `sorts`."""

    path: tuple[Role, ...]
    sorts: tuple[Expression, ...]


class Prover:
    """Proves subsumptions from `axioms`, and from the links that `links_of` gives for a name."""

    def __init__(
        self, lattice: Lattice, axioms: Sequence[Axiom], links_of: Callable[[str], Iterable[IsA]]
    ) -> None:
        def parents(name: str) -> Iterator[tuple[str, Why]]:
            return ((link.sup, Why((link,))) for link in links_of(name))

        self._lattice = lattice
        self._concepts = Concepts(lattice, Roles(axioms), str)
        for axiom in axioms:
            self._concepts.add(axiom, told=True)
        self._parents = parents
        self._started: Saturation[str] | None = None

    @classmethod
    def of(cls, lattice: Lattice, statements: Sequence[Premise]) -> "Prover":
        links = defaultdict(list)
        for link in statements:
            if isinstance(link, IsA):
                links[link.sub].append(link)
        return cls(lattice, [s for s in statements if not isinstance(s, IsA)], links.__getitem__)

    def explain(self, name: str, description: Expression) -> list[Premise]:
        """Return statements that put a sort below a description, none of which can be spared."""
        found = self.proof(name, description) or []
        if len(found) > _LONGEST_MINIMISED:
            return found
        for statement in found[::-1]:
            if statement in found:
                others = Prover.of(self._lattice, [s for s in found if s is not statement])
                if (shorter := others.proof(name, description)) is not None:
                    found = shorter
        return found

    def contradiction(self, name: str) -> Contradiction:
        """Return the clash that leaves a sort with no instance."""
        concepts = self._concepts
        node, _ = self._goal(name, NOBODY)
        time, path = self._saturation.time + 1, list[Role]()
        while steps := self._path((node, BOTTOM), time):
            node, why = steps[-1]
            # The range of a role is held as a link back, which is the link just followed.
            is_back = bool(path) and concepts.links.get(node) == (path[-1].reversed(), TOP)
            if is_back and not why.facts:
                break
            if why.facts != ((self._saturation.targets.get(node), BOTTOM),):
                sorts = [up for _, up in why.facts if up != BOTTOM] or [node]
                return Contradiction(tuple(path), self._described(sorts))
            path = path[:-1] if is_back else [*path, concepts.links[node][0]]
            node, time = why.facts[0][0], why.time
        return Contradiction(tuple(path), (NOBODY,))

    def _described(self, nodes: list[int]) -> tuple[Expression, ...]:
        known = self._concepts.descriptions
        found = [known[node] for node in nodes if node in known]
        return found[0].members if len(found) == 1 and isinstance(found[0], AllOf) else (*found,)

    @property
    def _saturation(self) -> Saturation[str]:
        if self._started is None:
            has_unions = bool(self._concepts.unions)
            self._started = Saturation(self._concepts, self._parents, all_names=has_unions)
        return self._started

    def _goal(self, name: str, description: Expression) -> Fact:
        """Saturate a sort. Once that has begun, only what the axioms test can be recognised."""
        concepts = self._concepts
        sub, sup = concepts.node(Named(name)), concepts.node(description)
        if self._started is None and sup not in concepts.keys:
            concepts.watch(sup)
        self._saturation.reach(sub)
        return sub, sup

    def proof(self, name: str, description: Expression) -> list[Premise] | None:
        """Return the statements of one proof, premises before the axioms that use them."""
        goal = self._goal(name, description)
        if self._path(goal, self._saturation.time + 1) is None:
            return None
        found: dict[Premise, None] = {}
        seen: set[int] = set()
        stack: list[Why | tuple[Fact, int]] = [(goal, self._saturation.time + 1)]
        while stack:
            step = stack.pop()
            if not isinstance(step, Why):
                stack += [why for _, why in reversed(self._path(*step) or ())]
            elif not step.facts:
                found.update(dict.fromkeys(step.statements))
            elif step.time not in seen:
                seen.add(step.time)
                stack += [Why(step.statements), *((f, step.time) for f in reversed(step.facts))]
        return list(found)

    def _path(self, fact: Fact, before: int) -> list[tuple[int, Why]] | None:
        """Return the edges of a shortest path among those known at a time, each with its start."""
        start, goal = fact

        def links(node: int) -> Iterator[tuple[tuple[int, Why], int]]:
            if node == start:
                yield (start, BY_FORM), TOP
            edges = self._concepts.edges[node].items()
            yield from (((node, why), up) for up, why in edges if why.time < before)

        return shortest_links(start, goal, links)
