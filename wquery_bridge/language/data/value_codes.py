"""Values as integers. A node or a string of the knowledge base is coded by its id there."""

from collections.abc import Hashable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from hoot import HootError, Literal, Object
from hoot.plugin import Column, Mask, View
from wquery_bridge.language.data.code_columns import (
    CODE_BITS,
    FALSE,
    KIND_BITS,
    TRUE,
    Limit,
    are,
    coded,
    column,
    kind_of,
    kinds_of,
    numbered,
)
from wquery_bridge.language.values import NODES, Arc, Kind, Kinds
from wquery_bridge.wordnet.model import is_wordnet

# An integer from -_SMALL up to _SMALL is its own number. Any other is listed, as floats are.
_SMALL = 1 << (CODE_BITS - KIND_BITS - 2)
MOST_BITS = 13_000
_BYTES_EACH = 150


class Codes:
    """The codes for one version of a knowledge base. What that lacks is numbered as it comes."""

    def __init__(self, view: View, limit: Limit) -> None:
        self.view = view
        self.is_wordnet = is_wordnet(view)
        # Without a wordnet, the features have objects where its relations have synsets or senses.
        self._by_own_id = NODES if self.is_wordnet else NODES - {Kind.SYNSET, Kind.SENSE}
        self.spent = 0
        self._limit = limit
        self._first = {Kind.INTEGER: 2 * _SMALL, Kind.FLOAT: 0, Kind.ARC: 0}
        self._ids = len(view)
        self._codes: dict[tuple[Kind, Hashable], int] = {}
        self._values: dict[int, Any] = {}
        self._by_id: dict[int, int] = {}

    def local(self, kind: Kind, value: Hashable) -> int:
        """Return the code of a value that the knowledge base does not have."""
        # The text of a float tells 0.0 from -0.0, and equals itself for NaN.
        key = kind, repr(value) if kind is Kind.FLOAT else value
        if (code := self._codes.get(key)) is None:
            self.spent += _BYTES_EACH + (len(value) if isinstance(value, str) else 0)
            self._limit.allow_bytes(self.spent)
            number = self._first.get(kind, self._ids) + len(self._codes)
            code = self._codes[key] = number << KIND_BITS | kind
            self._values[code] = value
            if kind in NODES:
                self._by_id[number] = code
        return code

    def local_value(self, code: int) -> Any:
        return self._values[code]

    def are_stored(self, codes: Column) -> Mask:
        """Mark the nodes and strings that have an id."""
        return codes >> KIND_BITS < self._ids

    def arc(self, arc: Arc) -> int:
        return self.local(Kind.ARC, arc)

    def encode(self, values: Sequence[Any]) -> Column:
        """Code booleans, numbers, strings and arcs."""
        texts = [value for value in values if type(value) is str]
        ids = iter(self.view.ids(texts).tolist() if texts else ())
        return column(
            self._string(value, next(ids)) if type(value) is str else self._code(value)
            for value in values
        )

    def decode(self, codes: Column) -> list[Any]:
        """Return the values. For a node of the knowledge base, that is its `Object`."""
        kinds = kinds_of(codes)
        stored = (kinds >= Kind.SYNSET.value) & (kinds <= Kind.STRING.value)
        if not (stored := stored & self.are_stored(codes)).any():
            return list(map(self._value, codes.tolist()))
        cells = self.view.cells(codes[stored] >> KIND_BITS)
        if stored.all():
            return cells
        ready = iter(cells)
        pairs = zip(codes.tolist(), stored.tolist(), strict=True)
        return [next(ready) if is_stored else self._value(code) for code, is_stored in pairs]

    def canonical(self, codes: Column) -> Column:
        """Give a whole float the code of the integer that it equals."""
        floats = are(Kind.FLOAT, codes)
        if not floats.any():
            return codes
        some, groups = numbered(codes[floats])
        values = [int(x) if x.is_integer() else x for x in self.decode(codes[floats][some])]
        codes = codes.copy()
        codes[floats] = self.encode(values)[groups]
        return codes

    def integers(self, numbers: Column) -> Column:
        if len(numbers) and not -_SMALL <= numbers.min() <= numbers.max() < _SMALL:
            return self.encode(numbers.tolist())
        return coded(Kind.INTEGER, numbers + _SMALL)

    def small(self, codes: Column) -> Column | None:
        """Return the integers that some codes stand for, if all are small ones."""
        numbers = (codes >> KIND_BITS) - _SMALL
        return numbers if (are(Kind.INTEGER, codes) & (numbers < _SMALL)).all() else None

    def range(self, first: int, last: int) -> Column:
        if -_SMALL <= first <= last < _SMALL:
            return self.integers(np.arange(first, last + 1))
        return self.encode(range(first, last + 1))

    def ids(self, codes: Column) -> Column:
        """Return an id for each code. What is not a stored node or string gets one past those."""
        ids, kinds = (codes >> KIND_BITS).astype(np.int32), kinds_of(codes)
        low, high = min(self._by_own_id).value, Kind.STRING.value
        if len(codes) and not low <= kinds.min() <= kinds.max() <= high:
            others = np.flatnonzero((kinds < low) | (kinds > high))
            some, groups = numbered(codes[others])
            ids[others] = column(map(self._id, codes[others[some]].tolist()))[groups]
        return ids

    def of_ids(self, ids: Column, kinds: Kinds) -> Column:
        """Code nodes of some kinds. A decimal is a float, and a date or the like is text."""
        if len(kinds) == 1 and kinds <= self._by_own_id:
            return coded(min(kinds), ids)
        some, groups = numbered(ids)
        ids = ids[some]
        stored, found = ids[ids < self._ids], coded(Kind.OBJECT, ids)
        found[len(stored) :] = list(map(self._by_id.__getitem__, ids[len(stored) :].tolist()))
        values = np.flatnonzero(~self.view.are_objects(stored))
        found[values] = self.encode(list(map(_plain, self.view.cells(stored[values]))))
        for kind in kinds & {Kind.SYNSET, Kind.SENSE} if self.is_wordnet else ():
            members = np.flatnonzero(self.view.test(kind.name.lower(), stored))
            found[members] = coded(kind, stored[members])
        return found[groups]

    def _id(self, code: int) -> int:
        id = self.local(Kind.OBJECT, code) >> KIND_BITS
        self._by_id[id] = code
        return id

    def _string(self, text: str, id: int) -> int:
        return self.local(Kind.STRING, text) if id < 0 else id << KIND_BITS | Kind.STRING

    def _code(self, value: Any) -> int:
        if type(value) is int:
            if -_SMALL <= value < _SMALL:
                return (value + _SMALL) << KIND_BITS | Kind.INTEGER
            if value.bit_length() > MOST_BITS:
                raise HootError(f"an integer grew past {MOST_BITS:,} bits")
            return self.local(Kind.INTEGER, value)
        if type(value) is bool:
            return TRUE if value else FALSE
        return self.local(Kind.FLOAT if type(value) is float else Kind.ARC, value)

    def _value(self, code: int) -> Any:
        if code in self._values:
            return self._values[code]
        if not code:
            raise HootError("a row with no values has no end")
        return code == TRUE if kind_of(code) is Kind.BOOLEAN else (code >> KIND_BITS) - _SMALL


def _plain(cell: object) -> object:
    if isinstance(cell, Decimal):
        return float(cell)
    return str(cell) if isinstance(cell, Literal | Object) else cell
