"""N-Triples and N-Quads in bulk, with no Python code run for an ordinary line.

Unlike a library's parser, this can pass over a broken line.
"""

import re
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from functools import partial
from itertools import compress, islice

import numpy as np

from hoot.base.errors import HootError, Place
from hoot.base.files.source import Source
from hoot.base.findings import Finding
from hoot.columns.arrays import Column, concat
from hoot.columns.dictionary import Dictionary, numbering
from hoot.columns.triples import DEFAULT
from hoot.formats.rdf.cutter import cut
from hoot.formats.rdf.document import Document, enter, graphs_of, triples_of
from hoot.formats.rdf.tokens import key_of, unusual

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
    read = partial(copy_context().run, next, chunks, b"")
    with ThreadPoolExecutor(1) as pool:
        pending = [pool.submit(read) for _ in range(3)]
        while chunk := pending.pop(0).result():
            pending.append(pool.submit(read))
            yield chunk


def _blocks(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield whole lines, with a newline before the first as well as after each."""
    pending = [b"\n"]
    for chunk in chunks:
        start = 0
        while stop := chunk.find(b"\n", start + _BLOCK) + 1 or chunk.rfind(b"\n", start) + 1:
            yield b"".join([*pending, memoryview(chunk)[start:stop]])
            pending, start = [b"\n"], stop
        pending.append(chunk[start:])
    if any(pending[1:]):
        yield b"".join([*pending, b"\n"])


class _Reader:
    def __init__(self, source: Source, skip_broken: bool) -> None:
        self._name = source.name
        self._quads = source.format == "nquads"
        self._skip_broken = skip_broken
        self._numbers = numbering()
        self._others: dict[str, str] = {}  # the keys of blank nodes and of unusual tokens
        self._invalid: set[int] = set()
        self._terms: list[Column] = []
        self._lines: list[Column] = []
        self._graphs: list[Column] = []
        self._next_line = 1
        self._warnings: list[Finding] = []

    def read(self, block: bytes) -> None:
        found = cut(block, self._quads)
        rows, newlines = found.rows, found.newlines
        count = len(newlines) - 1
        terms = self._number(found.tokens)[found.terms]
        if self._invalid:
            valid = self._valid(terms)
            terms, rows = terms[valid], rows[valid]
        if len(rows) < count:
            others = np.delete(np.arange(count), rows)
            bounds = zip(newlines[others].tolist(), newlines[others + 1].tolist(), strict=True)
            texts = [block[start + 1 : stop].decode() for start, stop in bounds]
            more_terms, more_rows = self._match(dict(zip(others.tolist(), texts, strict=True)))
            rows = np.concatenate([rows, more_rows])
            order = rows.argsort()
            terms, rows = np.concatenate([terms, more_terms])[order], rows[order]
        if self._quads:
            self._graphs.append(terms[:, 3])
        self._terms.append(terms[:, :3].ravel())
        self._lines.append((rows + self._next_line).astype(np.int32))
        self._next_line += count

    def finish(self, dictionary: Dictionary) -> Document:
        numbers, terms = self._numbers, concat(self._terms)
        self._terms.clear()
        ids = np.zeros(len(numbers), np.int32)
        graphs = concat(self._graphs)
        # The tokens of broken lines stay out of the dictionary.
        if self._quads or self._invalid or self._warnings:
            unused = np.ones(len(numbers), np.bool_)
            unused[terms] = unused[graphs[graphs != DEFAULT]] = False
            for token in list(compress(numbers, unused.tolist())):
                del numbers[token]
        # The table goes to the dictionary, less the tokens that are not their own keys.
        others = {numbers.pop(t): key for t, key in self._others.items() if t in numbers}
        own = dictionary.add_numbered(numbers)
        ids[: len(own)] = own
        ordered = sorted(others)
        ids[ordered] = enter(list(map(others.__getitem__, ordered)), dictionary)
        triples = triples_of(self._name, ids, terms, concat(self._lines))
        return Document(triples, {}, self._warnings, graphs_of(ids, graphs))

    def _number(self, tokens: list[str]) -> Column:
        numbers = self._numbers
        known = len(numbers)
        terms = np.fromiter(map(numbers.__getitem__, tokens), np.int32, len(tokens))
        blanks, others = unusual(list(islice(reversed(numbers), len(numbers) - known)))
        self._others.update(zip(blanks, blanks, strict=True))
        for token in others:
            try:
                self._others[token] = key_of(token)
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
        unnamed: list[bool] = []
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
                unnamed.append(len(found) == 3)
            elif not _NO_STATEMENT.fullmatch(text):
                broken.add(row)
        terms = self._number(tokens).reshape(-1, 4)
        valid = self._valid(terms)
        rows = np.array(matched, np.int64)
        for row in sorted(broken.union(np.delete(rows, valid).tolist())):
            self._complain(texts[row], self._next_line + row)
        terms[np.array(unnamed, np.bool_), 3] = DEFAULT
        return terms[valid, : 3 + self._quads], rows[valid]

    def _complain(self, text: str, line: int) -> None:
        from hoot.formats.rdf.oxigraph import explain_line

        message, column = explain_line(text, self._quads)
        if not self._skip_broken:
            raise HootError(message, Place(self._name, line, column), text)
        message = f"passed over a broken line: {message} (column {column})"
        self._warnings.append(Finding("warning", "broken-line", message, (), self._name, line))
