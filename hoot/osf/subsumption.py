"""Whether one term says no more than another."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from hoot.osf.unifier import Node
from hoot.sorts.lattice import Lattice

# A linked list of what is still to be matched: a general node, its candidates, and the rest.
Goals = tuple[Node, Sequence[Node], "Goals"] | None


def subsumes(lattice: Lattice, general: Sequence[Node], specific: Sequence[Node]) -> bool:
    """Say whether the general roots map onto the specific ones, keeping arcs and sharing.

    Each member of a set must map to some member, so the search may have to go back.
    """
    if len(general) != len(specific):
        return False
    goals: Goals = None
    for root, target in zip(general, specific, strict=True):
        goals = (root, [target], goals)
    image: dict[Node, Node] = {}
    choices: list[tuple[Goals, int]] = []
    while goals is not None:
        node, candidates, rest = goals
        if node in image:
            fitting = [c for c in candidates if _same(image[node], c)][:1]
        else:
            fitting = [c for c in candidates if _fits(lattice, node, c)]
        if not fitting:
            if not choices:
                return False
            goals, size = choices.pop()
            while len(image) > size:
                image.popitem()
            continue
        goals = rest
        if node not in image:
            # The choice for a leaf that nothing else points to cannot matter later.
            if len(fitting) > 1 and (node.arcs or node.members or node.tags):
                choices.append(((node, fitting[1:], rest), len(image)))
            target = image[node] = fitting[0]
            for member in node.members or ():
                goals = (member, target.members or [], goals)
            for feature, value in node.arcs.items():
                goals = (value, [target.arcs[feature]], goals)
    return True


def _fits(lattice: Lattice, node: Node, target: Node) -> bool:
    return (
        lattice.includes(node.sort, target.sort)
        and node.arcs.keys() <= target.arcs.keys()
        and all(tag in target.tags for tag in node.tags if tag[0] == "#")
    )


def _same(a: Node, b: Node) -> bool:
    """A value is one thing, however many times it is written."""
    plain = a.sort.literal and b.sort.literal and not a.arcs and not b.arcs
    return a is b or bool(plain and a.sort.values == b.sort.values)


def references(nodes: Sequence[Node], roots: Sequence[Node]) -> Counter[Node]:
    """Count the ways that lead to each node."""
    counts = Counter(roots)
    for node in nodes:
        counts.update(node.arcs.values())
        counts.update(node.members or ())
    return counts


def drop_redundant_members(lattice: Lattice, nodes: Sequence[Node], roots: Sequence[Node]) -> None:
    """Take from each set the members that only repeat a part of what another member says."""
    counts = references(nodes, roots)
    private: set[Node] = set()
    # Nodes come in breadth-first order, so an unshared one stands after the node that holds it.
    for node in reversed(nodes):
        if node.members and len(node.members) > 1:
            node.members = _needed(lattice, node.members, private)
        unnamed = counts[node] == 1 and all(tag[0] == "!" for tag in node.tags)
        if unnamed and private.issuperset([*node.arcs.values(), *(node.members or ())]):
            private.add(node)


def _needed(lattice: Lattice, members: list[Node], private: set[Node]) -> list[Node]:
    plain = {m: m.sort.values for m in members if m in private and m.sort.literal and not m.arcs}
    taken = {m.sort.values for m in members if m.sort.literal and m not in plain}
    kept = dict.fromkeys(members)
    having = defaultdict(list)
    for member in members:
        for mark in _marks(member):
            having[mark].append(member)
    for member in members:
        if member in plain:
            if plain[member] in taken:
                del kept[member]
            taken.add(plain[member])
        elif member in private:
            alike = min((having[mark] for mark in _marks(member)), key=len, default=members)
            others = (other for other in alike if other is not member and other in kept)
            if any(subsumes(lattice, [member], [other]) for other in others):
                del kept[member]
    return list(kept)


def _marks(node: Node) -> list[object]:
    """Return what a node shares with all that it subsumes: its features, and their values."""
    valued = [(f, value.sort.values) for f, value in node.arcs.items() if value.sort.literal]
    return [*node.arcs, *valued]
