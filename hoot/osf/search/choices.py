"""Choices, and going back to the latest one that a contradiction depends on."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from attrs import define, field

from hoot.osf.search.completion_graph import CompletionGraph, Grounds, Mark

Action = Callable[[Grounds], None]


class Case(NamedTuple):
    """How to `take` a case, and how to `deny` it once it has failed, if that helps."""

    take: Action
    deny: Action | None = None
    concept: int | None = None


@define
class _Choice:
    mark: Mark
    cases: Sequence[Case]
    grounds: Grounds
    failed: list[Grounds] = field(factory=list)


class Choices:
    """A choice is numbered by its depth, from 1. `failures` counts how often a concept failed."""

    def __init__(self, graph: CompletionGraph, failures: Counter[int]) -> None:
        self.graph = graph
        self.failures = failures
        self._stack: list[_Choice] = []

    def __len__(self) -> int:
        return len(self._stack)

    def choose(self, cases: Sequence[Case], grounds: Grounds) -> None:
        """Take the first of two or more cases, of which one must hold on some grounds."""
        self.graph.effort.spend(6)
        self._stack.append(_Choice(self.graph.mark(), cases, grounds))
        cases[0].take(grounds | {len(self._stack)})
        self.graph.propagate()

    def revise(self, grounds: Grounds) -> None:
        """Undo all since the latest choice in some grounds, and take its next case."""
        depth = max(grounds)
        del self._stack[depth:]
        choice = self._stack[-1]
        self.graph.undo(choice.mark)
        self.graph.effort.spend(6 + len(grounds) // 8)
        if (concept := choice.cases[len(choice.failed)].concept) is not None:
            self.failures[concept] += 1
        choice.failed.append(grounds - {depth})
        if len(choice.failed) + 1 == len(choice.cases):
            self._stack.pop()
            grounds = choice.grounds.union(*choice.failed)
        else:
            grounds = choice.grounds | {depth}
        for case, against in zip(choice.cases, choice.failed, strict=False):
            if case.deny:
                case.deny(against)
        choice.cases[len(choice.failed)].take(grounds)
        self.graph.propagate()

    def forget(self, depth: int) -> None:
        del self._stack[depth:]
