"""A large file as a column of short pieces, so that each distinct one is read only once.

The readers that work so take the plain statements, and leave the others to the parser.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import repeat
from typing import Any

import numpy as np
import pyoxigraph as ox

from hoot.columns.arrays import Column, Mask, column, concat
from hoot.columns.dictionary import numbering
from hoot.formats.rdf.oxigraph import Parse
from hoot.formats.rdf.tokens import PLAIN_IRI, is_iri, key_of

# Small enough for a block and its pieces to stay in the processor's cache.
BLOCK = 2**18

_NO_PLAIN_IRI = re.compile(rf"\n(?!{PLAIN_IRI}\n)([^\n]*+)(?=\n)")
_SEGMENTS = re.compile(r"(?:[\w\-][\w.\-]*/)*(?:[\w\-][\w.\-]*)?(?:#.*)?")

Parser = Callable[[bytes], Parse]


class NotPlain(Exception):
    """The whole file is for the parser, which will also say what is wrong with it."""


def numbered(numbers: Mapping[Any, int], items: Sequence[object]) -> Column:
    return np.fromiter(map(numbers.__getitem__, items), np.int32, len(items))


def newlines(texts: Iterable[str]) -> Column:
    return column(map(str.count, texts, repeat("\n")))


def doubtful(names: list[str]) -> list[str]:
    """Return those of some names, each on one line, that may be relative or no IRIs at all."""
    return _NO_PLAIN_IRI.findall("\n".join(["", *names, ""]))


def literal_suffix(written: str) -> str | None:
    """Return how the key of a literal ends, given its `@language` or its `^^<datatype>`."""
    try:
        return None if re.search(r"[\s\\]", written) else key_of('""' + written)[2:]
    except ValueError:
        return None


class Base:
    """A base IRI, for the references that only add to it."""

    def __init__(self, iri: str) -> None:
        try:
            (probe,) = ox.parse("<> <x> <> .", ox.RdfFormat.TURTLE, base_iri=iri)
        except (ValueError, SyntaxError):
            raise NotPlain from None
        self.document, self._folder = str(probe.subject)[1:-1], probe.predicate.value[:-1]

    def resolved(self, name: str) -> str:
        """Return the IRI that a name stands for, or "" if that is for the parser to say."""
        if _SEGMENTS.fullmatch(name):
            name = (self.document if name[:1] in "#" else self._folder) + name
        return name if is_iri(name) else ""


class Pieces:
    """The `distinct` pieces, and for each row of the file its position among them and its line.

    The file is `before` and then the pieces, each after a `mark`. `keys` numbers the terms.
    """

    def __init__(self, before: str, mark: str, blocks: Iterable[list[str]]) -> None:
        self._before, self._mark = before, mark
        numbers, self.keys = numbering(), numbering()
        self.rows = concat(numbered(numbers, block) for block in blocks)
        self.distinct: list[str] = list(numbers)
        # It has one more, for the end of the file.
        self.lines = np.append(0, newlines(self.distinct)[self.rows]).cumsum(dtype=np.int32)
        self.lines += before.count("\n") + 1

    def rest(self, left: Mask) -> tuple[str, Column]:
        """Return the file with only the rows that are `left`, and where each of its lines was."""
        texts, origins = [self._before], [np.arange(1, self.lines[0])]
        bounds = np.flatnonzero(np.diff(left, prepend=False, append=False)).tolist()
        for start, stop in zip(bounds[0::2], bounds[1::2], strict=True):
            pieces = map(self.distinct.__getitem__, self.rows[start:stop].tolist())
            texts += self._mark, self._mark.join(pieces), "\n"
            origins.append(np.arange(self.lines[start], self.lines[stop] + 1))
        return "".join(texts), np.concatenate(origins)

    def joined(self, triples: Column, lines: Column, others: Parse, origins: Column) -> Parse:
        """Add what the parser found in the rest, and number the keys by their first use."""
        if others.warnings:
            raise NotPlain
        if len(others.lines):
            theirs = numbered(self.keys, others.keys)[others.terms].reshape(-1, 3)
            lines = np.concatenate([lines, origins[others.lines - 1]])
            order = lines.argsort(kind="stable")
            triples, lines = np.concatenate([triples, theirs])[order], lines[order]
        terms, keys = triples.ravel(), list(self.keys)
        first = np.full(len(keys), len(terms), np.int32)
        np.minimum.at(first, terms, np.arange(len(terms), dtype=np.int32))
        used = first.argsort()[: np.count_nonzero(first < len(terms))]
        first[used] = np.arange(len(used))
        keys = list(map(keys.__getitem__, used.tolist()))
        return Parse(keys, first[terms], lines, others.prefixes, [])
