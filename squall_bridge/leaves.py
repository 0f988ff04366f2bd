"""The triples of a pattern, as expressions that run on the index."""

from hoot import HootError, Object
from hoot import algebra as a
from squall_bridge.discourse import Discourse
from squall_bridge.known_names import STANDARD, Names
from squall_bridge.logic import TYPE, Path, Term, Triple


class Leaves:
    """With `is_remote`, the expressions are for a server, whose graphs are not known here."""

    def __init__(self, names: Names, discourse: Discourse, is_remote: bool = False) -> None:
        self._names = names
        self._discourse = discourse
        self._is_remote = is_remote

    def __call__(self, triple: Triple) -> a.Expression:
        subject, predicate, value = triple.subject, triple.predicate, triple.object
        if isinstance(predicate, Path):
            return self._path(subject, predicate, value)
        if triple.graph is not None:
            return self._in_graph((subject, predicate, value, triple.graph))
        if not isinstance(predicate, a.Var | Object):
            return _nothing(subject, value)
        if predicate == TYPE and isinstance(subject, a.Var) and self._is_sort(value):
            return a.Match(a.Psi(subject, str(value)))
        return a.Triple(subject, predicate, value)

    def _is_sort(self, term: Term) -> bool:
        if not isinstance(term, Object) or term.startswith(STANDARD):
            return False
        return bool(self._names.find(f"<{term}>").sort)

    def _path(self, subject: Term, path: Path, value: Term) -> a.Expression:
        fresh = self._discourse.fresh
        start = subject if isinstance(subject, a.Var) else fresh("start")
        end = value if isinstance(value, a.Var) and value != start else fresh("end")
        pairs = ((start, subject), (end, value))
        given = [a.Values([v], [[term]]) for v, term in pairs if not isinstance(term, a.Var)]
        found: a.Expression = a.Join(*given, _closure(path, start, end))
        if isinstance(value, a.Var) and value == start:
            found = a.Filter(found, a.Call("sameTerm", start, end))
        return a.Project(found, _columns(subject, value))

    def _in_graph(self, places: tuple[Term, ...]) -> a.Expression:
        if self._is_remote:
            raise HootError(
                "named graphs cannot be asked of an endpoint; send it what `--sparql` prints"
            )
        columns = _columns(*places)
        positions = [places.index(column) for column in columns]
        quads = self._names.quads
        for i, place in enumerate(places):
            if isinstance(place, Object):
                quads = [quad for quad in quads if _same(quad[i], place)]
            elif isinstance(place, a.Var) and (first := places.index(place)) < i:
                quads = [quad for quad in quads if _same(quad[i], quad[first])]
        if isinstance(places[2], a.Var | Object):
            if not all(isinstance(place, a.Var | Object) for place in places):
                return _nothing(*places)
            return a.Values(columns, [[quad[i] for i in positions] for quad in quads])
        # A value matches in any of its spellings.
        value = self._discourse.fresh("value")
        rows = a.Values([*columns, value], [[*(q[i] for i in positions), q[2]] for q in quads])
        return a.Project(a.Filter(rows, a.Call("=", value, places[2])), columns)


def _same(one: object, other: object) -> bool:
    """An `Object` is a string too, but no string value is an object."""
    return type(one) is type(other) and one == other


def _columns(*places: Term) -> list[a.Var]:
    return list(dict.fromkeys(place for place in places if isinstance(place, a.Var)))


def _nothing(*places: Term) -> a.Expression:
    return a.Values(_columns(*places), [])


def _closure(path: Path, start: a.Var, end: a.Var) -> a.Expression:
    steps: list[a.Expression] = []
    for step, backwards in path.steps:
        one, other = (end, start) if backwards else (start, end)
        if isinstance(step, Path):
            steps.append(_closure(step, one, other))
        else:
            steps.append(a.Triple(one, step, other))
    return a.Closure(steps[0] if len(steps) == 1 else a.Union(*steps), start, end, path.times)
