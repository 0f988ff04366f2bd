"""From raw terms to a graph with one node for each tag and each feature."""

from collections.abc import Callable, Sequence

from hoot.sorts.lattice import Sort
from hoot.syntax.raw import Argument, RawTerm
from hoot.terms.graph import Clash, Node, Unifier


def build(
    raws: Sequence[RawTerm],
    unifier: Unifier,
    sort_of: Callable[[RawTerm], Sort],
    feature_of: Callable[[Argument], str],
    tag_of: Callable[[RawTerm], str | None],
    is_set_valued: Callable[[str], bool],
) -> list[Node]:
    """Return the roots of terms that share their tags, or raise `Clash`.

    On a set-valued feature, a value that is not a set stands for a member.
    """
    lattice = unifier.lattice
    written = walk(raws)
    nodes = {raw: Node(lattice.top, (tag,) if (tag := tag_of(raw)) else ()) for raw in written}
    # Every name is looked up before any clash is raised, so that a misspelling is told first.
    sorts = [lattice.any_set if raw.members is not None else sort_of(raw) for raw in written]
    arcs = [(raw, feature_of(a), a.term) for raw in written for a in raw.arguments]

    for raw, sort in zip(written, sorts, strict=True):
        node = nodes[raw]
        node.sort = node.stated = lattice.meet(lattice.top, sort)
        if node.sort is lattice.bottom:
            raise EmptySort(raw, sort)
        if raw.members is not None:
            node.members = [nodes[member] for member in raw.members]
    tagged: dict[str, Node] = {}
    for tag, node in [(node.tags[0], node) for node in nodes.values() if node.tags]:
        unifier.equate(tagged.setdefault(tag, node), node)

    values = []
    for _, feature, term in arcs:
        value = nodes[term].find()
        if is_set_valued(feature) and not is_set(value.sort):
            member, value = value, Node(lattice.any_set)
            value.members, value.loose = [member], True
        values.append(value)
    for (raw, feature, _), value in zip(arcs, values, strict=True):
        unifier.equate(nodes[raw].find().arcs.setdefault(feature, value), value, feature)
    return [nodes[raw] for raw in raws]


class EmptySort(Clash):
    """A sort, as written, that can have no instance."""

    def __init__(self, raw: RawTerm, sort: Sort) -> None:
        super().__init__(sort, sort)
        self.raw = raw


def is_set(sort: Sort) -> bool:
    return bool(sort.sets) and not sort.objects and not sort.values


def walk(raws: Sequence[RawTerm]) -> list[RawTerm]:
    """Return the terms and all their subterms, in the order of the text."""
    found = []
    stack = list(reversed(raws))
    while stack:
        raw = stack.pop()
        found.append(raw)
        stack.extend(reversed(raw.members or [argument.term for argument in raw.arguments]))
    return found
