"""N-Triples and N-Quads in bulk, with no Python code run for an ordinary line.

NumPy marks where the terms of ordinary lines end, one `split` cuts them all out, a table numbers
them, and only the distinct ones are checked. Other lines are matched one by one.
"""

import re
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import numpy as np

from hoot.base.columns import Column, concat
from hoot.base.dictionary import Dictionary
from hoot.base.errors import HootError, Place
from hoot.base.findings import Finding
from hoot.base.source import Source
from hoot.rdf.document import Document, enter, numbering, triples_of
from hoot.rdf.tokens import key_of, unusual

# Small enough for a block and its tokens to stay in the processor's cache.
_BLOCK = 2**19

_IRI = r'<([^_"> ][^> ]*+)>'
_BLANK = r'(_:(?:[^ \t<>"#.]|\.+(?=[^ \t<>"#.]))++)'
_LITERAL = r'("(?:[^"\\]++|\\.)*+"(?:[ \t]*(?:@[A-Za-z0-9-]++|\^\^[ \t]*<[^>]*+>))?)'
_NODE = rf"(?:{_IRI}|{_BLANK})"
_LINE = re.compile(
    rf"[ \t]*{_NODE}[ \t]*{_IRI}[ \t]*(?:{_NODE}|{_LITERAL})[ \t]*{_NODE}?[ \t]*\.[ \t]*(?:#.*)?"
)
_NO_STATEMENT = re.compile(r"[ \t]*(?:#.*)?")


def read_lines(source: Source, dictionary: Dictionary, skip_broken: bool) -> Document:
    """Read N-Triples or N-Quads."""
    reader = _Reader(source, skip_broken)
    for block in _blocks(_read_ahead(source.chunks())):
        reader.read(block)
    return reader.finish(dictionary)


def _read_ahead(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Decompress the next chunks on another core while this one is parsed."""
    with ThreadPoolExecutor(1) as pool:
        pending = [pool.submit(next, chunks, b"") for _ in range(3)]
        while chunk := pending.pop(0).result():
            pending.append(pool.submit(next, chunks, b""))
            yield chunk


def _blocks(chunks: Iterable[bytes]) -> Iterator[bytearray]:
    """Yield whole lines, with a newline before the first as well as after each."""
    block = bytearray(b"\n")
    for chunk in chunks:
        view, start = memoryview(chunk), 0
        while stop := (chunk.find(b"\n", start + _BLOCK) + 1 or chunk.rfind(b"\n", start) + 1):
            block += view[start:stop]
            yield block
            block, start = bytearray(b"\n"), stop
        block += view[start:]
    if len(block) > 1:
        yield block + b"\n"


def _cut(block: bytearray, quads: bool) -> tuple[list[str], Column, Column]:
    """Return the tokens of the ordinary lines, those lines' indexes, and where the newlines are.

    An ordinary line has single spaces between its terms and ends in " .". Whether what lies
    between the cuts is indeed one term is left to the check of the tokens.
    """
    data = np.frombuffer(block, np.uint8).copy()
    gaps = np.flatnonzero(data <= 32)
    kinds = data[gaps]
    breaks = np.flatnonzero(kinds == 10)
    newlines = gaps[breaks]
    rows = np.flatnonzero(np.diff(breaks) > (4 if quads else 3))
    if not kinds.all():  # The mark for a cut occurs in the text.
        rows = rows[:0]
    before, after = breaks[rows], breaks[rows + 1]
    start, first, second, end = gaps[before], gaps[before + 1], gaps[before + 2], gaps[after]
    last = gaps[after - 1]
    third = gaps[after - 2] if quads else last

    def is_iri(left: Column, right: Column) -> Column:
        letter = (data.take(left + 2, mode="clip") | 32) - np.uint8(97) < 26
        found: Column = (data[left + 1] == 60) & (data[right - 1] == 62) & letter
        return found

    def is_blank(left: Column) -> Column:
        found: Column = data[left + 1] == 95
        return found

    named_subject, named_object = is_iri(start, first), is_iri(second, third)
    ordinary = (
        (named_subject | is_blank(start))
        & is_iri(first, second)
        & (named_object | is_blank(second) | (data[second + 1] == 34))
        & (data[first] == 32)
        & (data[second] == 32)
        & (data[last] == 32)
        & (last == end - 2)
        & (data[end - 1] == 46)
    )
    cuts = [start + named_subject, first - named_subject, first + 1, second - 1]
    cuts += [second + named_object, third - named_object]
    if quads:
        ordinary &= is_iri(third, last) & (data[third] == 32)
        cuts += [third + 1, last - 1]
    for cut in cuts:
        data[cut[ordinary]] = 0
    return str(data.data, "utf-8").split("\0")[1::2], rows[ordinary], newlines


class _Reader:
    def __init__(self, source: Source, skip_broken: bool) -> None:
        self._name = source.name
        self._quads = source.format == "nquads"
        self._skip_broken = skip_broken
        self._numbers = numbering()
        self._changed: dict[int, str] = {}  # the keys that differ from their tokens
        self._invalid: set[int] = set()
        self._terms: list[Column] = []
        self._lines: list[Column] = []
        self._next_line = 1
        self._warnings: list[Finding] = []

    def read(self, block: bytearray) -> None:
        tokens, rows, newlines = _cut(block, self._quads)
        count = len(newlines) - 1
        terms = self._number(tokens).reshape(-1, 4 if self._quads else 3)
        if self._invalid:
            valid = self._valid(terms)
            terms, rows = terms[valid], rows[valid]
        terms = terms[:, :3]
        if len(rows) < count:
            others = np.delete(np.arange(count), rows)
            bounds = zip(newlines[others].tolist(), newlines[others + 1].tolist(), strict=True)
            texts = [block[start + 1 : stop].decode() for start, stop in bounds]
            more_terms, more_rows = self._match(dict(zip(others.tolist(), texts, strict=True)))
            rows = np.concatenate([rows, more_rows])
            order = rows.argsort()
            terms, rows = np.concatenate([terms, more_terms])[order], rows[order]
        self._terms.append(terms.ravel())
        self._lines.append((rows + self._next_line).astype(np.int32))
        self._next_line += count

    def finish(self, dictionary: Dictionary) -> Document:
        keys = list(self._numbers)
        self._numbers.clear()
        for number, key in self._changed.items():
            keys[number] = key
        terms = concat(self._terms)
        self._terms.clear()
        # Graph names and the tokens of broken lines stay out of the dictionary.
        if self._quads or self._invalid or self._warnings:
            used = np.zeros(len(keys), np.bool_)
            used[terms] = True
            ids = np.zeros(len(keys), np.int32)
            ids[used] = enter(np.array(keys, object)[used].tolist(), dictionary)
        else:
            ids = enter(keys, dictionary)
        return Document(triples_of(self._name, ids, terms, concat(self._lines)), {}, self._warnings)

    def _number(self, tokens: list[str]) -> Column:
        numbers = self._numbers
        known = len(numbers)
        terms = np.fromiter(map(numbers.__getitem__, tokens), np.int32, len(tokens))
        for token in unusual(list(islice(reversed(numbers), len(numbers) - known))):
            try:
                self._changed[numbers[token]] = key_of(token)
            except ValueError:
                self._invalid.add(numbers[token])
        return terms

    def _valid(self, terms: Column) -> Column:
        invalid = np.fromiter(self._invalid.intersection(terms.ravel().tolist()), np.int32)
        return np.flatnonzero(~np.isin(terms, invalid).any(axis=1))

    def _match(self, texts: dict[int, str]) -> tuple[Column, Column]:
        """Read lines one by one, and return the terms and indexes of those that hold a triple."""
        tokens: list[str] = []
        matched: list[int] = []
        broken: set[int] = set()
        for row, text in texts.items():
            # Files joined with `cat` keep their byte-order marks.
            text = text.removeprefix("\ufeff")
            line = _LINE.fullmatch(text)
            found = list(filter(None, line.groups())) if line else []
            if len(found) == 3 or (found and self._quads):
                # Where there is no graph name, the subject fills its column.
                tokens += [*found, found[0]][:4]
                matched.append(row)
            elif not _NO_STATEMENT.fullmatch(text):
                broken.add(row)
        terms = self._number(tokens).reshape(-1, 4)
        valid = self._valid(terms)
        rows = np.array(matched, np.int64)
        for row in sorted(broken.union(np.delete(rows, valid).tolist())):
            self._complain(texts[row], self._next_line + row)
        return terms[valid, :3], rows[valid]

    def _complain(self, text: str, line: int) -> None:
        from hoot.rdf.parsing import explain_line

        message, column = explain_line(text, self._quads)
        if not self._skip_broken:
            raise HootError(message, Place(self._name, line, column), text)
        message = f"passed over a broken line: {message} (column {column})"
        self._warnings.append(Finding("warning", "broken-line", message, (), self._name, line))
