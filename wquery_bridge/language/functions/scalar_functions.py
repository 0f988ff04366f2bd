"""Functions of numbers, strings and arcs, which work row by row."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from hoot import HootError
from hoot.plugin import Column
from wquery_bridge.language import java
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.data.paths import Flat, Paths, joined
from wquery_bridge.language.data.store import Store
from wquery_bridge.language.functions.function import Function, only, parameters, per_row
from wquery_bridge.language.java import as_float, ieee
from wquery_bridge.language.runtime import Frame
from wquery_bridge.language.values import ANY, NUMBERS, Kind, shown

STRING, INTEGER, FLOAT = only(Kind.STRING), only(Kind.INTEGER), only(Kind.FLOAT)
ARC, BOOLEAN = only(Kind.ARC), only(Kind.BOOLEAN)

_TEXT = r"`[^`]*`|'[^']*'|[^\W\d][^:{}]*?"
_SENSE = re.compile(rf"(\{{)?\s*({_TEXT})\s*:\s*([0-9]{{1,18}})\s*:\s*({_TEXT})\s*(?(1)\}})")
_INTEGER = re.compile(r"[-+]?[0-9]{1,3000}")
_FLOAT = re.compile(r"[-+]?(?:[0-9]*\.[0-9]+(?:[eE][-+]?[0-9]+)?|[0-9]+\.?[eE][-+]?[0-9]+)")


def _substring(text: str, start: int, stop: int) -> str:
    if start < 0 or stop < 0:
        raise HootError("positions count from 0")
    return text[start:stop]


def _tuples(rows: Rows, frame: Frame) -> list[list[Any]]:
    flat = rows.paths.flat(frame.limit)
    values = frame.store.decode(flat.values)
    return [values[part] for part in flat.slices()]


def _made_of(rows: Rows, frame: Frame, tuples: Sequence[Column]) -> Rows:
    lengths = np.fromiter(map(len, tuples), np.int64)
    frame.limit.allow_values(int(lengths.sum()))
    return Rows(rows.owners, Flat(joined(tuples), lengths))


def _split(rows: Rows, frame: Frame) -> Rows:
    store = frame.store
    pieces = list(map(java.split, *map(store.decode, parameters(rows, frame, [STRING, STRING]))))
    lengths = np.fromiter(map(len, pieces), np.int64)
    frame.limit.allow_values(int(lengths.sum()))
    return Rows(rows.owners, Flat(store.values.encode([p for row in pieces for p in row]), lengths))


def _format(rows: Rows, frame: Frame) -> Rows:
    texts, size = [], 0
    for row in _tuples(rows, frame):
        if not row or type(row[0]) is not str:
            raise HootError("the first value must be a format string")
        texts.append(java.formatted(row[0], row[1:], shown))
        frame.limit.allow_bytes(size := size + len(texts[-1]))
    return Rows(rows.owners, Paths(frame.values.encode(texts)))


def _as_tuple(rows: Rows, frame: Frame) -> Rows:
    parameters(rows, frame, [STRING])
    found = []
    for row in _tuples(rows, frame):
        text, separator = row[-1], r"\t"
        if len(row) > 1 and type(row[-2]) is str and re.fullmatch("/.*/", text, re.DOTALL):
            text, separator = row[-2], text[1:-1]
        found.append(fields(frame.store, java.split(text, separator)))
    return _made_of(rows, frame, found)


def fields(store: Store, texts: Iterable[str]) -> Column:
    """Read fields as values, leaving out what does not parse or is not in the wordnet."""
    return joined([_field(store, text.strip()) for text in texts])


def _field(store: Store, text: str) -> Column:
    if sense := _SENSE.fullmatch(text):
        senses = store.senses(_unquoted(sense[2]), int(sense[3]), _unquoted(sense[4]))[:1]
        if sense[1]:
            return store.table("synset", Kind.SENSE).follow(senses)[1]
        return senses
    if _INTEGER.fullmatch(text) or _FLOAT.fullmatch(text):
        return store.values.encode([int(text) if _INTEGER.fullmatch(text) else float(text)])
    ids = store.values.encode([_unquoted(text)])
    is_string = text[:1] == "`" and text != _unquoted(text)
    return ids if is_string else ids[store.are_words(ids)]


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "`'" else text


FUNCTIONS = {
    "abs": per_row(abs, [NUMBERS], NUMBERS),
    "round": per_row(java.rounded, [NUMBERS], INTEGER),
    "ceil": per_row(lambda x: float(np.ceil(as_float(x))), [NUMBERS], FLOAT),
    "floor": per_row(lambda x: float(np.floor(as_float(x))), [NUMBERS], FLOAT),
    "exp": per_row(ieee(math.exp, np.exp), [NUMBERS], FLOAT),
    "log": per_row(ieee(math.log, np.log), [NUMBERS], FLOAT),
    "sqrt": per_row(ieee(math.sqrt, np.sqrt), [NUMBERS], FLOAT),
    "power": per_row(java.power, [NUMBERS, NUMBERS], FLOAT),
    "is_nan": per_row(lambda x: x != x, [NUMBERS], BOOLEAN),
    "string_length": per_row(len, [STRING], INTEGER),
    "lower": per_row(str.lower, [STRING], STRING),
    "upper": per_row(str.upper, [STRING], STRING),
    "title": per_row(lambda text: text[:1].upper() + text[1:].lower(), [STRING], STRING),
    "substring": per_row(_substring, [STRING, INTEGER, INTEGER], STRING),
    "replace": per_row(java.replace_first, [STRING, STRING, STRING], STRING),
    "string_split": Function(_split, STRING),
    "format": Function(_format, STRING),
    "as_tuple": Function(_as_tuple, ANY),
    "arc_name": per_row(lambda arc: arc.relation, [ARC], STRING),
    "arc_src": per_row(lambda arc: arc.source, [ARC], STRING),
    "arc_dst": per_row(lambda arc: arc.target, [ARC], STRING),
}
GUIDE = {
    "length": FUNCTIONS["string_length"],
    "power": per_row(java.exact_power, [NUMBERS, NUMBERS], NUMBERS),
}
