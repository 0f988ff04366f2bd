"""An update as one operation of SPARQL 1.1 Update."""

from collections.abc import Callable, Sequence

from attrs import evolve

from hoot import HootError, Literal, Object
from hoot import algebra as a
from squall_bridge.discourse import Discourse
from squall_bridge.effects import Effects, Group
from squall_bridge.logic import TRUE, Triple, substitute, variables
from squall_bridge.sparql import Lines, Writer, braced, either


def update_text(
    effects: Effects, pattern_of: Callable[[Group], a.Project], writer: Writer, discourse: Discourse
) -> str:
    groups = [_with_blanks(group, effects) for group in effects.groups]
    for triple in (t for group in groups for t in (*group.insert, *group.delete)):
        if any(isinstance(t, Literal) for t in (triple.subject, triple.predicate, triple.graph)):
            raise HootError(f"RDF has no such triple: {writer.triple(triple)}")
    patterns = [pattern_of(group) for group in effects.groups]
    if len(groups) > 1:
        apart = [_apart(g, p, writer, discourse) for g, p in zip(groups, patterns, strict=True)]
        groups, where = [group for group, _ in apart], either(lines for _, lines in apart)
    else:
        # Each row makes its own blank nodes, so then no row may repeat.
        is_exact = effects.new and patterns[0].columns
        where = writer.pattern(patterns[0] if is_exact else patterns[0].source)
    delete = [writer.triple(triple) for group in groups for triple in group.delete]
    insert = [writer.triple(triple) for group in groups for triple in group.insert]
    parts = [(head, lines) for head, lines in (("DELETE", delete), ("INSERT", insert)) if lines]
    if len(parts) == len(groups) == 1 and groups[0].pattern == TRUE:
        return writer.text(braced(f"{parts[0][0]} DATA", parts[0][1]))
    return writer.text([line for part in (*parts, ("WHERE", where)) for line in braced(*part)])


def _with_blanks(group: Group, effects: Effects) -> Group:
    """Write new objects as blank nodes, of which SPARQL makes one for each row of one pattern."""
    insert, columns = group.insert, {*effects.columns(group)}
    for variable in variables((*insert,)) & effects.new.keys() - columns:
        others = (other for other in effects.groups if other is not group)
        is_shared = any(variable in variables((*other.insert,)) for other in others)
        if is_shared or not columns <= {*effects.new[variable]}:
            raise HootError("SPARQL cannot share a new anonymous object among rows; give it a name")
        blank = Object("_:" + Writer({}).term(variable)[1:])
        insert = [substitute(triple, variable, blank) for triple in insert]
    return group._replace(insert=insert)


def _apart(
    group: Group, pattern: a.Project, writer: Writer, discourse: Discourse
) -> tuple[Group, Lines]:
    """Give a group variables of its own, so that the rows of other groups leave it unbound."""
    own: dict[object, a.Var] = {}
    selected: list[str] = []

    def renamed(triples: Sequence[Triple]) -> list[Triple]:
        for triple in triples:
            for term in (*sorted(variables(triple), key=str), triple.predicate):
                if term not in own and isinstance(term, a.Var | Object):
                    own[term] = discourse.fresh(term.name if isinstance(term, a.Var) else "link")
                    selected.append(f"({writer.term(term)} AS {writer.term(own[term])})")
        found = [evolve(triple, predicate=own[triple.predicate]) for triple in triples]
        for old, new in own.items():
            found = substitute((*found,), old, new) if isinstance(old, a.Var) else found
        return [*found]

    group = group._replace(insert=renamed(group.insert), delete=renamed(group.delete))
    where = braced("WHERE", writer.pattern(pattern.source))
    return group, [f"SELECT DISTINCT {' '.join(selected)}", *where]
