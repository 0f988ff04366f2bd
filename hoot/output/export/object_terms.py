"""Normalised objects as psi-terms, many at a time."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cache, lru_cache
from itertools import repeat

import numpy as np

from hoot.abox.abox import are_named
from hoot.base.literal import Literal
from hoot.base.names import HAS_SET, MEMBER, SAME_AS, VALUE, is_anonymous, is_literal
from hoot.columns.arrays import Column, concat, distinct
from hoot.columns.graph import flood
from hoot.match.context import Context
from hoot.osf.printer import Printer, feature_order

Piece = str | int


class ObjectWriter:
    """Writes an object with its sort and features. Other objects in it appear as their tags.

    An anonymous object that only one link leads to is written in that link's place.
    `ranks` gives the order of anonymous objects, which is otherwise that of loading.
    Those in `labelled` are spoken of elsewhere, and so keep their tags.
    """

    def __init__(
        self,
        context: Context,
        printer: Printer | None = None,
        ranks: Mapping[int, int] | None = None,
        labelled: Collection[int] = (),
    ) -> None:
        self._labelled = list(labelled)
        self._ranks = ranks or {}
        self.abox = abox = context.index.abox
        self.declared = context.normaliser.tbox.features.declared
        self.printer = printer or context.normaliser.printer
        self._sort: Callable[[int], str] = cache(lambda type: self.printer.sort(abox.types[type]))
        self.reference = lru_cache(2**16)(self._reference)
        self._feature = cache(self.printer.writer.feature)
        self._names = sorted(abox.relations.keys() - {HAS_SET}, key=feature_order)
        self._arcs: defaultdict[int, dict[str, list[int]]] = defaultdict(dict)
        self._braced: set[tuple[int, str]] = set()
        self._inner: set[int] = set()

    def texts(self, nodes: Column, tagged: bool = True) -> Iterator[str]:
        """Yield the term of each node, which starts with its tag if it is to be `tagged`."""
        self._arcs.clear()
        owners = self.abox.representatives(nodes)
        flood(owners, self._gather)
        return map(self._text, nodes.tolist(), owners.tolist(), repeat(tagged))

    def held_once(self, nodes: Column) -> Column:
        """Keep the anonymous objects that exactly one link leads to."""
        nodes = nodes[~are_named(self.abox.dictionary, nodes) & ~np.isin(nodes, self._labelled)]
        counts = np.zeros(len(nodes), np.int64)
        for name in self._names if len(nodes) else ():
            starts, stops = self.abox.relations[name].way(True).bounds(nodes)
            counts += stops - starts
        return nodes.compress(counts == 1)

    def order(self, node: int) -> tuple[int, str]:
        """Return a sorting key that puts values and named objects before anonymous ones."""
        key = self.abox.dictionary[node]
        return (self._ranks.get(node, node), "") if is_anonymous(key) else (-1, key)

    def _reference(self, node: int) -> str:
        """Return a value, or an object's tag."""
        key, writer = self.abox.dictionary[node], self.printer.writer
        return writer.literal(Literal.from_key(key)) if is_literal(key) else writer.object(key)

    def _gather(self, nodes: Column) -> Column:
        """Note the features of some objects, and return the objects to be written inside them."""
        abox, reached = self.abox, []
        for name in self._names:
            rows, targets = abox.relations[name].follow(nodes)
            for node, target in zip(nodes[rows].tolist(), targets.tolist(), strict=True):
                if name != SAME_AS or node != target:
                    self._arcs[node].setdefault(name, []).append(target)
            reached.append(targets)
        if sets := abox.relations.get(HAS_SET):
            rows, features = sets.follow(nodes)
            for node, name in zip(
                nodes[rows].tolist(), abox.dictionary.keys(features), strict=True
            ):
                self._arcs[node].setdefault(name, [])
                self._braced.add((node, name))
        if len(abox.equal):
            rows, aliases = abox.aliases(nodes)
            for node, alias in zip(nodes[rows].tolist(), aliases.tolist(), strict=True):
                self._arcs[node].setdefault(SAME_AS, []).append(alias)
        targets = distinct(concat(reached))
        inner = self.held_once(targets[abox.are_objects(targets)])
        self._inner.update(inner.tolist())
        return inner

    def _text(self, node: int, owner: int, tagged: bool) -> str:
        if self.abox.is_value(owner):
            return self.reference(owner)
        pieces = [self.reference(node), " : "] if tagged else []
        stack = self._body(owner)[::-1]
        while stack:
            piece = stack.pop()
            if isinstance(piece, str):
                pieces.append(piece)
            elif piece in self._inner and piece != owner:
                stack += reversed(self._body(piece))
            else:
                pieces.append(self.reference(piece))
        return "".join(pieces)

    def _body(self, node: int) -> list[Piece]:
        arcs, sort = self._arcs.get(node, {}), self.abox.sort_of(node)
        if sort.sets:
            return self._set(arcs.get(MEMBER, []))
        if list(arcs) == [VALUE]:
            return [arcs[VALUE][0]]
        pieces: list[Piece] = []
        for name in sorted(arcs, key=feature_order):
            targets, declared = arcs[name], self.declared.get(name)
            pieces += [", ", f"{self._feature(name)} -> "]
            if (
                len(targets) > 1
                or (node, name) in self._braced
                or (declared and not declared.is_single(sort))
            ):
                pieces += self._set(targets)
            elif targets[0] in self._inner and self.abox.sort_of(targets[0]).sets:
                # Braces here would mean the feature's own members.
                pieces.append(self.reference(targets[0]))
            else:
                pieces.append(targets[0])
        head = self._sort(int(self.abox.type_of[node]))
        return [head, "(", *pieces[1:], ")"] if pieces else [head]

    def _set(self, members: list[int]) -> list[Piece]:
        listed = [piece for member in sorted(members, key=self.order) for piece in (", ", member)]
        return ["{", *listed[1:], "}"]
