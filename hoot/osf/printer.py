"""Terms as text that reads back."""

from collections.abc import Sequence
from functools import lru_cache

from hoot.osf.subsumption import references
from hoot.osf.unifier import Node, settle
from hoot.sorts.lattice import Lattice, Sort, decode
from hoot.syntax.writer import Writer


def feature_order(feature: str) -> tuple[bool, int, str]:
    """Positions come first, by size, and then names."""
    return not feature.isdigit(), len(feature) if feature.isdigit() else 0, feature


class Printer:
    """Prints sorts and terms. A tag is shown if it is shared, a `?` tag or a `#` tag."""

    def __init__(self, lattice: Lattice, writer: Writer) -> None:
        self.lattice = lattice
        self.writer = writer
        self.sort = lru_cache(2**12)(self._sort)

    def _sort(self, sort: Sort) -> str:
        return self.writer.expression(decode(self.lattice, sort))

    def term(self, roots: Sequence[Node]) -> str:
        return _Page(self, roots).text()


class _Page:
    """The state of printing one term: which nodes have been written, under which tags."""

    def __init__(self, printer: Printer, roots: Sequence[Node]) -> None:
        self.lattice, self.writer = printer.lattice, printer.writer
        self.sort = printer.sort
        self.roots = roots
        nodes = settle(roots)
        self.counts = references(nodes, roots)
        self.wanted = {tag for node in nodes for tag in node.tags}
        self.used: set[str] = set()
        self.written: dict[Node, str] = {}
        self.fresh = 0

    def text(self) -> str:
        pieces: list[str] = []
        stack = self._listed([("", root) for root in self.roots])[::-1]
        while stack:
            item = stack.pop()
            if isinstance(item, str):
                pieces.append(item)
            else:
                stack.extend(reversed(self._node(*item)))
        return "".join(pieces)

    def _node(self, lead: str, node: Node) -> list[str | tuple[str, Node]]:
        if node in self.written:
            return [lead + self.written[node]]
        # Braces leave no room for a sort or features, so those follow under the same tag.
        sorted_set = node.stated is not self.lattice.any_set or bool(node.arcs)
        twice = node.members is not None and sorted_set
        tag = self.written[node] = self._tag(node, twice)
        start = f"{lead}{tag} : " if tag else lead
        pieces: list[str | tuple[str, Node]] = []
        if node.members is not None:
            pieces += [start + "{", *self._listed([("", m) for m in self._members(node)]), "}"]
            if not twice:
                return pieces
            start = ", " + start
        if node.arcs:
            return [*pieces, f"{start}{self.sort(node.sort)}(", *self._arguments(node), ")"]
        if tag and self.sort(node.sort) == "@":
            return [lead + tag]
        return [*pieces, start + self.sort(node.sort)]

    def _arguments(self, node: Node) -> list[str | tuple[str, Node]]:
        arguments: list[tuple[str, Node]] = []
        in_step = True
        for feature in sorted(node.arcs, key=feature_order):
            value = node.arcs[feature]
            for item in self._members(value) if value.loose else [value]:
                in_step = in_step and feature == str(len(arguments) + 1) and item.members is None
                arguments.append(("" if in_step else f"{self.writer.feature(feature)} -> ", item))
        return self._listed(arguments)

    def _members(self, node: Node) -> list[Node]:
        def outline(member: Node) -> tuple[object, ...]:
            return [tag for tag in member.tags if tag[0] != "!"], self.sort(member.sort)

        def key(member: Node) -> tuple[object, ...]:
            arcs = sorted((f, outline(value)) for f, value in member.arcs.items())
            return outline(member), arcs, sorted(map(outline, member.members or ()))

        return sorted(node.members or (), key=key)

    def _tag(self, node: Node, needed: bool) -> str:
        if node.objects:
            return self.writer.object(node.objects[0])
        asked = [tag for tag in node.tags if tag[0] == "?"]
        if not asked and not needed and self.counts[node] < 2:
            return ""
        tag = next((tag for tag in asked or node.tags if self._is_free(tag)), "")
        while not tag:
            self.fresh += 1
            tag = f"{'?' if asked else '!'}T{self.fresh}"
            tag = "" if tag in self.wanted else tag
        self.used.add(tag)
        return self.writer.tag(tag)

    def _is_free(self, tag: str) -> bool:
        """Say whether a tag is yet unused, and is one that was written."""
        return tag not in self.used and " " not in tag

    @staticmethod
    def _listed(items: list[tuple[str, Node]]) -> list[str | tuple[str, Node]]:
        return [piece for item in items for piece in (", ", item)][1:]
