"""Equality by union-find."""

from collections import defaultdict
from collections.abc import Iterable

from hoot.base.names import is_anonymous
from hoot.columns.dictionary import Dictionary


def classes(pairs: Iterable[tuple[int, int]], dictionary: Dictionary) -> list[list[int]]:
    """Group the nodes that the pairs make equal. A group's first stands for it: a named one."""
    above: dict[int, int] = {}

    def find(node: int) -> int:
        while (parent := above.setdefault(node, node)) != node:
            above[node] = above[parent]
            node = above[node]
        return node

    for a, b in pairs:
        root = find(a)
        above[find(b)] = root
    members = defaultdict(list)
    for node in list(above):
        members[find(node)].append(node)

    def precedence(node: int) -> tuple[bool, str]:
        return is_anonymous(key := dictionary[node]), key

    return [sorted(group, key=precedence) for group in members.values() if len(group) > 1]
