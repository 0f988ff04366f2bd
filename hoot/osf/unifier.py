"""The graph of a term, and unification on it: the rules of the report's Figure 8."""

from collections.abc import Callable, Iterable, Sequence

from hoot.sorts.lattice import Lattice, Sort
from hoot.syntax.axioms import Assertion, Axiom, IsA
from hoot.syntax.raw import Argument, RawTerm


class Node:
    """A node of a term. Once it is merged into another, `merged` leads there (union-find).

    `stated` is what the term itself says of the node's sort; `sort` adds what the TBox implies.
    A set has `members`. It is `loose` if it was not written, and only gathers the `f -> t` of a
    set-valued feature.
    """

    __slots__ = ("arcs", "loose", "members", "merged", "sort", "stated", "tags")

    def __init__(self, sort: Sort, tags: tuple[str, ...] = ()) -> None:
        self.sort = sort
        self.stated = sort
        self.tags = tags
        self.arcs: dict[str, Node] = {}
        self.members: list[Node] | None = None
        self.loose = False
        self.merged: Node | None = None

    def find(self) -> "Node":
        node = self
        while (above := node.merged) is not None:
            if above.merged is not None:
                node.merged = above.merged
            node = above
        return node

    @property
    def objects(self) -> list[str]:
        """The keys of the objects that the node's `#` tags name."""
        return [tag[1:] for tag in self.tags if tag[0] == "#"]


class Clash(Exception):
    """Two sorts, or two objects' keys, that one node cannot have together.

    `feature` is the one whose `side`, "domain" or "range", asked for `expected`, if any did.
    """

    def __init__(
        self, found: Sort | str, expected: Sort | str, feature: str = "", side: str = ""
    ) -> None:
        self.found = found
        self.expected = expected
        self.feature = feature
        self.side = side


class Forbidden(Clash):
    """A term that some statements of the TBox rule out."""

    def __init__(self, node: Node, statements: Sequence[IsA | Assertion | Axiom]) -> None:
        super().__init__(node.sort, node.sort)
        self.statements = statements


class Unifier:
    """Narrows and merges nodes in place, listing in `changed` those that it touched."""

    def __init__(self, lattice: Lattice) -> None:
        self.lattice = lattice
        self.changed: list[Node] = []

    def narrow(self, node: Node, sort: Sort, feature: str = "", side: str = "") -> None:
        node = node.find()
        meet = self.lattice.meet(node.sort, sort)
        if meet is self.lattice.bottom:
            raise Clash(node.sort, sort, feature, side)
        if meet is not node.sort:
            node.sort = meet
            self.changed.append(node)

    def equate(self, a: Node, b: Node, feature: str = "") -> None:
        """Make two nodes one, and so too the values of the features that they share."""
        meet, bottom = self.lattice.meet, self.lattice.bottom
        equations = [(a, b, feature)]
        while equations:
            a, b, feature = equations.pop()
            a, b = a.find(), b.find()
            if a is b:
                continue
            if (sort := meet(a.sort, b.sort)) is bottom:
                raise Clash(a.sort, b.sort, feature)
            a.sort, a.stated, b.merged = sort, meet(a.stated, b.stated), a
            if b.tags:
                a.tags = self._tags(a, b, feature) if a.tags else b.tags
            if b.members is not None:
                a.members = (a.members or []) + b.members
            a.loose = a.loose and b.loose
            for feature, value in b.arcs.items():
                if (other := a.arcs.setdefault(feature, value)) is not value:
                    equations.append((other, value, feature))
            self.changed += (a, b)

    def _tags(self, a: Node, b: Node, feature: str) -> tuple[str, ...]:
        tags = tuple(sorted({*a.tags, *b.tags}))
        named = [tag[1:] for tag in tags if tag[0] == "#" and not tag.startswith("#_:")]
        if len(named) > 1 and self.lattice.world == "closed":
            raise Clash(named[0], named[1], feature)
        return tags


def settle(roots: Iterable[Node]) -> list[Node]:
    """Point every arc past the merged nodes, and return the nodes that the roots reach."""
    nodes = list(dict.fromkeys(root.find() for root in roots))
    seen = set(nodes)
    for node in nodes:
        arcs = node.arcs
        for feature, value in arcs.items():
            if value.merged is not None:
                value = arcs[feature] = value.find()
            if value not in seen:
                seen.add(value)
                nodes.append(value)
        if node.members:
            node.members = list(dict.fromkeys(member.find() for member in node.members))
            nodes.extend(member for member in node.members if member not in seen)
            seen.update(node.members)
    return nodes


def copy(nodes: Iterable[Node]) -> dict[Node, Node]:
    """Map settled nodes to fresh ones that are linked alike."""
    twins = {node: Node(node.sort, node.tags) for node in nodes}
    for node, twin in twins.items():
        twin.stated = node.stated
        arcs = twin.arcs
        for feature, value in node.arcs.items():
            arcs[feature] = twins[value]
        if node.members is not None:
            twin.members = [twins[member] for member in node.members]
            twin.loose = node.loose
    return twins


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
        if raw.members or raw.arguments:
            stack.extend(reversed(raw.members or [argument.term for argument in raw.arguments]))
    return found
