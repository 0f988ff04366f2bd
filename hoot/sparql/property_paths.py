"""The step of a closure as a property path."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from hoot.base.errors import HootError
from hoot.query.operators import Var
from hoot.query.tree import nodes as n
from hoot.sparql.graph_patterns import MatchWriter
from hoot.sparql.words import Words


class _Edge(NamedTuple):
    start: Hashable
    end: Hashable
    path: str


class Paths:
    def __init__(self, words: Words, match: Callable[[n.Match], MatchWriter]) -> None:
        self.words, self.match = words, match

    def closure(self, node: n.Closure) -> str:
        if node.step.reason:
            # No triple has this predicate, which leaves the paths of no steps.
            return f"<urn:hoot:vocabulary#nothing>{node.times}"
        return _grouped(self._path(node.step, *node.inner)) + node.times

    def _path(self, node: n.Node, start: Hashable, end: Hashable) -> str:
        edges, steps = self._edges(node, {start, end}), []
        while edges and start != end:
            onward = [edge for edge in edges if start in (edge.start, edge.end)]
            if len(onward) != 1 or onward[0].start == onward[0].end:
                break
            edges.remove(edge := onward[0])
            steps.append(edge.path if edge.start == start else "^" + _grouped(edge.path))
            start = edge.end if edge.start == start else edge.start
        if edges or start != end:
            raise _beyond("its links are not one chain between the two columns")
        return "/".join(steps)

    def _edges(self, node: n.Node, shared: set[Hashable]) -> list[_Edge]:
        """`shared` are the variables that are used outside the node."""
        match node:
            case n.Hide():
                return self._edges(node.source, shared)
            case n.Join():
                edges = []
                for part in node.inputs:
                    others = {
                        name for each in node.inputs if each is not part for name in each.columns
                    }
                    edges += self._edges(part, shared | others)
                return edges
            case n.Match():
                return self._links(node)
            case n.Triple(places=(Var(start), str(predicate), Var(end))):
                return [_Edge(start, end, self.words.term(predicate))]
            case n.Closure():
                return [_Edge(node.columns[0], node.columns[1], self.closure(node))]
            case n.Union() if len(ends := [name for name in node.columns if name in shared]) == 2:
                paths = [self._path(part, *ends) for part in node.inputs if not part.reason]
                return [_Edge(ends[0], ends[1], f"({' | '.join(paths)})")]
        raise _beyond(
            f"it holds a {type(node).__name__} that is not just a link between two columns"
        )

    def _links(self, node: n.Match) -> list[_Edge]:
        writer = self.match(node)
        for variable in writer.pattern.variables:
            twins = len(writer.names.get(variable, ())) > 1 or not writer.links[variable]
            if variable.objects or variable.conditions or twins or writer.needs_test(variable):
                raise _beyond(f"it tests {variable.name}")
        ends: dict[Hashable, Hashable] = {v: names[0] for v, names in writer.names.items()}
        return [
            _Edge(
                ends.get(link.source, link.source),
                ends.get(link.target, link.target),
                writer.strategy.path(self.words, link.feature),
            )
            for link in writer.pattern.links
        ]


def _grouped(path: str) -> str:
    is_iri = path[0] == "<" and path.index(">") == len(path) - 1
    return path if is_iri or not set(path) & set("/|^*+?") else f"({path})"


def _beyond(why: str) -> HootError:
    return HootError(f"a SPARQL property path cannot say the step of this closure: {why}")
