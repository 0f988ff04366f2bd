"""Values as the ids of the knowledge base. What that lacks gets an id past its own."""

from collections.abc import Callable, Hashable, Sequence
from decimal import Decimal
from functools import cache, cached_property
from typing import Any

import numpy as np

from hoot import HootError, Literal, Object
from hoot.plugin import Column, Index, Mask, View
from wquery_bridge.language.data.limits import Limit
from wquery_bridge.language.data.paths import NOTHING, column
from wquery_bridge.language.values import KIND_OF_TYPE, NODES, Arc, Kind, Kinds
from wquery_bridge.wordnet.model import is_wordnet

# An integer from -_SMALL up to _SMALL is added to _ZERO. Any other is listed, as floats are.
_SMALL = 1 << 29
_ZERO = 3 * _SMALL
MOST_BITS = 13_000
_BYTES_EACH = 150
_WORDNET = (Kind.SYNSET, Kind.SENSE)


class Values:
    """The ids for one version of a knowledge base.

    An object or a string is its node. A number has one id, in however many forms it is stored.
    """

    def __init__(self, view: View, limit: Limit) -> None:
        self.view, self.limit, self.is_wordnet = view, limit, is_wordnet(view)
        self.spent = 0
        # Without a wordnet, a node is an object to the features and a synset or a sense to the
        # relations, so it has an id as each.
        self._offsets = (
            {} if self.is_wordnet else {k: len(view) * n for n, k in enumerate(_WORDNET, 1)}
        )
        self.false = len(view) * (1 + len(self._offsets))
        self.true = self.false + 1
        self._listed: list[Any] = [False, True]
        self._ids: dict[tuple[Kind, Hashable], int] = {}

    @cached_property
    def _kinds(self) -> bytearray:
        """The kind of each id. The last two are for the small integers and for `NOTHING`."""
        view = self.view
        kinds = np.full(self.false, Kind.STRING, np.uint8)
        kinds[view.are_objects(np.arange(len(view))).nonzero()] = Kind.OBJECT
        for kind in _WORDNET:
            start = self._offsets.get(kind, 0)
            nodes = view.instances(kind.name.lower()) if self.is_wordnet else slice(start, None)
            kinds[nodes] = kind
        return bytearray(kinds) + bytes([Kind.BOOLEAN, Kind.BOOLEAN, Kind.INTEGER, 0])

    def kinds_of(self, ids: Column) -> Column:
        return np.frombuffer(self._kinds, np.int8)[np.minimum(ids, len(self._kinds) - 2)]

    def kinds(self, ids: Column) -> Kinds:
        """Return the kinds that occur."""
        return frozenset(
            Kind(k) for k in np.bincount(self.kinds_of(ids)).nonzero()[0].tolist() if k
        )

    def are(self, kinds: Kind | Kinds, ids: Column) -> Mask:
        found = self.kinds_of(ids)
        return found == kinds.value if isinstance(kinds, Kind) else _marks(kinds).take(found)

    def local(self, kind: Kind, value: Hashable) -> int:
        """Return the id of a value that the knowledge base does not have."""
        # The text of a float tells 0.0 from -0.0, and equals itself for NaN.
        key = kind, repr(value) if kind is Kind.FLOAT else value
        if (id := self._ids.get(key)) is None:
            self.spent += _BYTES_EACH + (len(value) if isinstance(value, str) else 0)
            self.limit.allow_bytes(self.spent)
            id = self._ids[key] = self.false + len(self._listed)
            self._listed.append(value)
            self._kinds.insert(id, kind)
        return id

    def local_value(self, id: int) -> Any:
        if id == NOTHING:
            raise HootError("a row with no values has no end")
        return id - _ZERO if id >= _ZERO - _SMALL else self._listed[id - self.false]

    def are_stored(self, ids: Column) -> Mask:
        return (ids >= 0) & (ids < self.false)

    def nodes(self, ids: Column) -> Column:
        """Return the nodes of values that are stored."""
        return ids % len(self.view) if self._offsets and len(ids) else ids

    def of_nodes(self, nodes: Column, kinds: Kinds) -> Column:
        """Return the values of some kinds of node. A decimal is a float, and a date is text."""
        if len(kinds) == 1 and kinds <= NODES:
            return nodes + offset if (offset := self._offsets.get(min(kinds))) else nodes
        rows = (nodes < len(self.view)).nonzero()[0]
        rows = rows[~self.view.are_objects(nodes[rows])]
        found, same = nodes.copy(), Index(nodes[rows])
        cells = self.view.cells(nodes[rows[same.firsts]])
        found[rows] = self.encode(list(map(_plain, cells)))[same.ranks]
        return found

    def arc(self, arc: Arc) -> int:
        return self.local(Kind.ARC, arc)

    def encode(self, values: Sequence[Any]) -> Column:
        """Return the ids of booleans, numbers, strings and arcs."""
        texts = [value for value in values if type(value) is str]
        nodes = iter(self.view.ids(texts).tolist() if texts else ())
        return column(
            node if type(value) is str and (node := next(nodes)) >= 0 else self._id(value)
            for value in values
        )

    def decode(
        self, ids: Column, describe: Callable[[Column], list[Any]] | None = None
    ) -> list[Any]:
        """Return the values. Those that are stored are their cells, or what `describe` gives."""
        marks = self.are_stored(ids)
        if not marks.any():
            return list(map(self.local_value, ids.tolist()))
        stored = (describe or self.view.cells)(self.nodes(ids[marks]))
        if len(stored) == len(ids):
            return stored
        ready, pairs = iter(stored), zip(ids.tolist(), marks.tolist(), strict=True)
        return [next(ready) if is_stored else self.local_value(id) for id, is_stored in pairs]

    def canonical(self, ids: Column) -> Column:
        """Give a whole float the id of the integer that it equals."""
        floats = self.are(Kind.FLOAT, ids)
        if not floats.any():
            return ids
        same, ids = Index(ids[floats]), ids.copy()
        values = [int(x) if x.is_integer() else x for x in self.decode(ids[floats][same.firsts])]
        ids[floats] = self.encode(values)[same.ranks]
        return ids

    def booleans(self, marks: Mask) -> Column:
        return marks + np.int32(self.false)

    def integers(self, numbers: Column) -> Column:
        if len(numbers) and not -_SMALL <= numbers.min() <= numbers.max() < _SMALL:
            return self.encode(numbers.tolist())
        return numbers.astype(np.int32) + _ZERO

    def small(self, ids: Column) -> Column | None:
        """Return the integers that some ids stand for, if all are small ones."""
        return ids - np.int64(_ZERO) if (ids >= _ZERO - _SMALL).all() else None

    def range(self, first: int, last: int) -> Column:
        if -_SMALL <= first <= last < _SMALL:
            return self.integers(np.arange(first, last + 1))
        return self.encode(range(first, last + 1))

    def _id(self, value: Any) -> int:
        if type(value) is int:
            if -_SMALL <= value < _SMALL:
                return value + _ZERO
            if value.bit_length() > MOST_BITS:
                raise HootError(f"an integer grew past {MOST_BITS:,} bits")
        if type(value) is bool:
            return self.false + value
        return self.local(KIND_OF_TYPE[type(value)], value)


@cache
def _marks(kinds: Kinds) -> Mask:
    return np.isin(np.arange(max(Kind) + 1), list(kinds))


def _plain(cell: object) -> object:
    if isinstance(cell, Decimal):
        return float(cell)
    return str(cell) if isinstance(cell, Literal | Object) else cell
