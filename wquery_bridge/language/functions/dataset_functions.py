"""Functions of whole datasets. Each works on those of all owners at once."""

import random
from collections.abc import Callable
from functools import partial, reduce
from operator import add

import numpy as np

from hoot import HootError
from hoot.plugin import Column, firsts
from wquery_bridge.language.data import row_order
from wquery_bridge.language.data.datasets import Rows, appended
from wquery_bridge.language.data.paths import Flat, Paths, starts_of
from wquery_bridge.language.functions.function import Function, only, parameters
from wquery_bridge.language.java import Number, as_float, divide, integer
from wquery_bridge.language.runtime import Frame
from wquery_bridge.language.values import ANY, NUMBERS, Kind

INTEGER, FLOAT = only(Kind.INTEGER), only(Kind.FLOAT)


def _count(rows: Rows, frame: Frame) -> Rows:
    return Rows.each(frame.values.integers(rows.counts(frame.size)))


def _empty(rows: Rows, frame: Frame) -> Rows:
    return Rows.each(frame.values.booleans(rows.counts(frame.size) == 0))


def _extreme(pick: np.ufunc, rows: Rows, keys: Column) -> Rows:
    """Keep the rows with each owner's least or greatest key."""
    if not len(rows):
        return rows
    marks = firsts(rows.owners)
    return rows.where(keys == pick.reduceat(keys, np.flatnonzero(marks))[marks.cumsum() - 1])


def _by_tuple(pick: np.ufunc, rows: Rows, frame: Frame) -> Rows:
    return _extreme(pick, rows, row_order.ranks(rows.paths, frame.store))


def _by_length(pick: np.ufunc, rows: Rows, frame: Frame) -> Rows:
    return _extreme(pick, rows, rows.paths.lengths)


def _with_number(rows: Rows, frame: Frame) -> tuple[Rows, Flat, Column]:
    """Take the last value off every row, and give each row that of its owner's first row."""
    marks = firsts(rows.owners)
    (ids,) = parameters(rows.where(marks), frame, [INTEGER])
    numbers = frame.values.small(ids)
    if numbers is None or (numbers < 1).any():
        raise HootError("the last value must be a small integer from 1 up")
    flat = rows.paths.flat(frame.limit).cut(0, 1)
    return Rows(rows.owners, flat, rows.bindings), flat, numbers[marks.cumsum() - 1]


def _by_column(choose: Callable[[Rows, Column], Rows], rows: Rows, frame: Frame) -> Rows:
    rows, flat, numbers = _with_number(rows, frame)
    if len(beyond := numbers[numbers > flat.lengths]):
        raise HootError(f"a row has no column {beyond[0]}")
    return choose(rows, frame.store.ranks(flat.values[flat.starts + numbers - 1]))


def _prod(rows: Rows, frame: Frame) -> Rows:
    rows, flat, numbers = _with_number(rows, frame)
    starts = np.flatnonzero(firsts(rows.owners))
    counters, moves = numbers[starts], np.diff(starts, append=len(rows)) - 1
    groups, turns = frame.limit.spread(np.zeros_like(starts), counters * moves + 1)
    results, to_the_right = frame.limit.spread(1 - counters[groups], counters[groups])
    own = groups[results]
    # A counter starts to move once those on its right have stopped.
    chosen = starts[own] + np.clip(turns[results] + to_the_right * moves[own], 0, moves[own])
    lengths = np.bincount(results, flat.lengths[chosen], len(groups)).astype(np.int64)
    return Rows(
        rows.owners[starts][groups], Flat(flat.take(chosen).flat(frame.limit).values, lengths)
    )


def _size(rows: Rows, frame: Frame) -> Rows:
    flat = rows.paths.flat(frame.limit)
    arcs = np.bincount(flat.rows()[frame.values.are(Kind.ARC, flat.values)], minlength=len(rows))
    return Rows(rows.owners, Paths(frame.values.integers(flat.lengths - arcs)))


def _length(rows: Rows, frame: Frame) -> Rows:
    return Rows(rows.owners, Paths(frame.values.integers(rows.paths.lengths)))


def _flatten(rows: Rows, frame: Frame) -> Rows:
    frame.limit.allow_rows(int(rows.paths.lengths.sum()))
    flat = rows.paths.flat(frame.limit)
    return Rows(rows.owners[flat.rows()], Paths(flat.values))


def _totals(rows: Rows, frame: Frame) -> list[Number]:
    (ids,) = parameters(rows, frame, [NUMBERS])
    counts = rows.counts(frame.size)
    starts = starts_of(counts)
    if (small := frame.values.small(ids)) is not None:
        running = np.concatenate([[0], small.cumsum()])
        return (running[starts + counts] - running[starts]).tolist()
    numbers = frame.store.decode(ids)
    return [
        _total(numbers[a : a + n]) for a, n in zip(starts.tolist(), counts.tolist(), strict=True)
    ]


def _total(numbers: list[Number]) -> Number:
    if all(isinstance(number, int) for number in numbers):
        return sum(numbers)
    # From left to right: `sum` would round differently from one Python to the next.
    return reduce(add, map(as_float, numbers))


def _sum(rows: Rows, frame: Frame) -> Rows:
    return Rows.each(frame.values.encode(_totals(rows, frame)))


def _avg(rows: Rows, frame: Frame) -> Rows:
    means = map(divide, _totals(rows, frame), rows.counts(frame.size).tolist())
    return Rows.each(frame.values.encode(list(means)))


def _na(rows: Rows, frame: Frame) -> Rows:
    owners = np.flatnonzero(rows.counts(frame.size) == 0)
    marks = Rows(owners, Paths(frame.values.encode(["NA"]).repeat(len(owners))))
    return appended([rows.unbound(), marks], frame.limit)


def _range(rows: Rows, frame: Frame) -> Rows:
    values, bounds = frame.values, parameters(rows, frame, [INTEGER, INTEGER])
    sizes = frame.store.mapped(lambda m, n: min(max(n - m + 1, 0), 1 << 28), bounds)
    counts = np.array(values.decode(sizes), np.int64)
    places, steps = frame.limit.spread(np.zeros_like(counts), counts)
    if (small := values.small(bounds[0])) is not None:
        return Rows(rows.owners[places], Paths(values.integers(small[places] + steps)))
    found = frame.store.mapped(add, [bounds[0][places], values.integers(steps)])
    return Rows(rows.owners[places], Paths(found))


def _converted(convert: Callable[[Number], Number], rows: Rows, frame: Frame) -> Rows:
    rows = rows.where(frame.values.are(NUMBERS, rows.ends) & (rows.paths.lengths == 1))
    return Rows(rows.owners, Paths(frame.store.mapped(convert, [rows.ends])))


def _is(kind: Kind, rows: Rows, frame: Frame) -> Rows:
    return Rows(rows.owners, Paths(frame.values.booleans(frame.values.are(kind, rows.ends))))


def _random(rows: Rows, frame: Frame) -> Rows:
    _require_none(rows)
    return Rows.each(frame.values.encode([random.random() for _ in range(frame.size)]))


def _read(rows: Rows, frame: Frame) -> Rows:
    _require_none(rows)
    line = frame.run.read_line()
    return Rows.each(frame.values.encode([] if line is None else [line]))


def _require_none(rows: Rows) -> None:
    if len(rows):
        raise HootError("it takes no argument")


def _keeping(apply: Callable[[Rows, Frame], Rows], same_ends: bool = True) -> Function:
    return Function(apply, None if same_ends else ANY, keeps_bindings=True)


FUNCTIONS = {
    "count": Function(_count, INTEGER, takes_bag=True),
    "empty": Function(_empty, only(Kind.BOOLEAN), takes_set=True, takes_bag=True),
    "distinct": _keeping(lambda rows, frame: row_order.distinct(rows, frame.store)),
    "sort": _keeping(lambda rows, frame: row_order.sort(rows, frame.store)),
    "min": _keeping(partial(_by_tuple, np.minimum)),
    "max": _keeping(partial(_by_tuple, np.maximum)),
    "sortby": _keeping(partial(_by_column, row_order.in_order), False),
    "minby": _keeping(partial(_by_column, partial(_extreme, np.minimum)), False),
    "maxby": _keeping(partial(_by_column, partial(_extreme, np.maximum)), False),
    "shortest": _keeping(partial(_by_length, np.minimum)),
    "longest": _keeping(partial(_by_length, np.maximum)),
    "size": Function(_size, INTEGER, by_row=True),
    "length": Function(_length, INTEGER, by_row=True),
    "last": Function(lambda rows, frame: rows.last(), None, by_row=True),
    "flatten": Function(_flatten, by_row=True),
    "sum": Function(_sum, NUMBERS),
    "avg": Function(_avg, FLOAT),
    "na": Function(_na),
    "prod": Function(_prod),
    "range": Function(_range, INTEGER),
    "int": Function(partial(_converted, integer), INTEGER),
    "float": Function(partial(_converted, as_float), FLOAT),
    "random": Function(_random, FLOAT, varies=True),
    "read": Function(_read, only(Kind.STRING), effects=True),
    "as_synset": Function(
        lambda rows, frame: rows.unbound().where(frame.values.are(Kind.SYNSET, rows.ends)),
        only(Kind.SYNSET),
    ),
    **{
        f"is_{kind.name.lower()}": Function(partial(_is, kind), only(Kind.BOOLEAN)) for kind in Kind
    },
}
