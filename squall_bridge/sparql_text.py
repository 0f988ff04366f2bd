"""Questions and updates for HOOT's writer of SPARQL, with a plain pattern for each triple."""

from collections.abc import Callable, Sequence

from attrs import evolve

from hoot import HootError, Literal, Object
from hoot import algebra as a
from hoot.plugin import SparqlWriter
from squall_bridge.discourse import Discourse
from squall_bridge.effects import Effects, Group
from squall_bridge.leaves import Leaves
from squall_bridge.logic import TRUE, Path, Triple, substitute, variables


class PlainLeaves(Leaves):
    """The triples of a pattern for any store, whose sorts and graphs are not known here."""

    def __call__(self, triple: Triple) -> a.Expression:
        subject, predicate, value = triple.subject, triple.predicate, triple.object
        if isinstance(predicate, Literal) or isinstance(triple.graph, Literal):
            return a.Values(sorted(variable.name for variable in variables(triple)), [])
        if isinstance(predicate, Path):
            found = self._path(subject, predicate, value)
        else:
            found = a.Triple(subject, predicate, value)
        return found if triple.graph is None else a.InGraph(found, triple.graph)


def update_text(
    effects: Effects,
    pattern_of: Callable[[Group], a.Expression],
    writer: SparqlWriter,
    discourse: Discourse,
) -> str:
    groups = [_with_blanks(group, effects) for group in effects.groups]
    for triple in (t for group in groups for t in (*group.insert, *group.delete)):
        if any(isinstance(t, Literal) for t in (triple.subject, triple.predicate, triple.graph)):
            raise HootError(f"RDF has no such triple: {writer.statement(_statement(triple))}")
    patterns = [pattern_of(group) for group in effects.groups]
    where: a.Expression | None
    if len(groups) > 1:
        apart = [_apart(g, p, discourse) for g, p in zip(groups, patterns, strict=True)]
        groups, where = [group for group, _ in apart], a.Union(*(rows for _, rows in apart))
    else:
        where = None if groups[0].pattern == TRUE else patterns[0]
    delete = [_statement(triple) for group in groups for triple in group.delete]
    return writer.update(delete, [_statement(t) for group in groups for t in group.insert], where)


def _statement(triple: Triple) -> list[object]:
    graph = [] if triple.graph is None else [triple.graph]
    return [triple.subject, triple.predicate, triple.object, *graph]


def _with_blanks(group: Group, effects: Effects) -> Group:
    """Write new objects as blank nodes, of which SPARQL makes one for each row of one pattern."""
    insert, columns = group.insert, {*effects.columns(group)}
    for variable in variables((*insert,)) & effects.new.keys() - columns:
        others = (other for other in effects.groups if other is not group)
        is_shared = any(variable in variables((*other.insert,)) for other in others)
        if is_shared or not columns <= {*effects.new[variable]}:
            raise HootError("SPARQL cannot share a new anonymous object among rows; give it a name")
        insert = [substitute(triple, variable, Object(f"_:{variable.name}")) for triple in insert]
    return group._replace(insert=insert)


def _apart(group: Group, rows: a.Expression, discourse: Discourse) -> tuple[Group, a.Expression]:
    """Give a group variables of its own, so that the rows of other groups leave it unbound."""
    own: dict[object, a.Var] = {}

    def renamed(triples: Sequence[Triple]) -> list[Triple]:
        for triple in triples:
            for term in (*sorted(variables(triple), key=str), triple.predicate):
                if term not in own and isinstance(term, a.Var | Object):
                    own[term] = discourse.fresh(term.name if isinstance(term, a.Var) else "link")
        found = [evolve(triple, predicate=own[triple.predicate]) for triple in triples]
        for old, new in own.items():
            found = substitute((*found,), old, new) if isinstance(old, a.Var) else found
        return [*found]

    group = group._replace(insert=renamed(group.insert), delete=renamed(group.delete))
    for term, variable in own.items():
        rows = a.Bind(rows, variable, term)
    return group, a.Project(rows, own.values())
