"""The plain statements of a Turtle file, read by columns in a fraction of the parser's time.

A statement is plain if it has only names and one-line literals, between `;` and `,`. One with
brackets, a long string or anything else is left whole to the parser.
"""

import re
from collections.abc import Iterator

import numpy as np

from hoot.base.errors import HootError
from hoot.base.files.source import Source
from hoot.base.literal import BOOLEAN, DOUBLE, INTEGER, Literal
from hoot.base.names import TYPE, XSD
from hoot.base.progress import report_file
from hoot.columns.arrays import Column, Mask, column
from hoot.columns.memo import Memo
from hoot.formats.rdf.document import base_iri
from hoot.formats.rdf.oxigraph import Parse
from hoot.formats.rdf.pieces import (
    BLOCK,
    Base,
    NotPlain,
    Parser,
    Pieces,
    doubtful,
    literal_suffix,
    newlines,
    numbered,
)
from hoot.formats.rdf.tokens import key_of

_GAP = r"[ \t\n]*+(?:#[^\n]*+[ \t\n]*+)*+"
_IRI = r"<[^>]*+>"
_LETTER = r"""[^ \t\n<>"'#;,()\[\]{}.\\^]"""
_WORD = rf"(?:{_LETTER}++|\\.|\.++(?={_LETTER}))++"
_DIRECTIVE = rf"(?i:@?(?:prefix[ \t]+[\w\-]*:|base)[ \t]*){_IRI}"
_LONG = r"""{0}{0}{0}(?:[^{0}\\]++|\\(?s:.)|{0}(?!{0}{0}))*+(?:{0}{0}{0}|\Z)"""
_SHORT = r"""{0}(?:[^{0}\\\n]++|\\.)*+{0}"""
_STRING = "|".join(form.format(quote) for form in (_LONG, _SHORT) for quote in "\"'")
_SUFFIX = rf"(?:@[A-Za-z0-9\-]++|\^\^(?:{_IRI}|{_WORD}))?+"
_TERM = rf"(?>{_IRI}|(?=[@PpBb]){_DIRECTIVE}|{_WORD}|(?:{_STRING}){_SUFFIX}|.)"
_MARK = rf"(?:,|\.(?![0-9])|;(?:{_GAP};)*+(?:{_GAP}\.(?![0-9]))?+)?+"
# The commonest terms, which are tried first only because that is quicker.
_USUAL = rf'(?:{_IRI}|[a-z]*+:[A-Za-z0-9_]*+|"[^"\\\n]++")'
# A piece is a term with any mark that follows it, up to the next term.
_PIECE = re.compile(f"{_USUAL} (?:[,;.][ \t\n]++)?+(?![ \t\n#,;.])|{_TERM}{_GAP}{_MARK}{_GAP}")
_PARTS = re.compile(f"({_TERM})({_GAP})({_MARK})")

_LOCAL = r"[A-Za-z0-9_][A-Za-z0-9_\-]*+(?:\.++[A-Za-z0-9_\-]++)*+"
_is_local = re.compile(f"(?:{_LOCAL})?").fullmatch
_is_blank = re.compile(f"_:{_LOCAL}").fullmatch
_is_directive = re.compile(_DIRECTIVE).fullmatch
# A directive that is spelt in another way, or runs into what stands before it.
_may_direct = re.compile(r"(?i)(?:[^'].*[.@]|[.@])?(?:prefix|base)\b").match
_BARE = {
    INTEGER: re.compile(r"[+-]?[0-9]+"),
    XSD + "decimal": re.compile(r"[+-]?[0-9]*\.[0-9]+"),
    DOUBLE: re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)[eE][+-]?[0-9]+"),
    BOOLEAN: re.compile("true|false"),
}

# Above this share of distinct pieces, the parser is as quick. A bracket counts for several.
_MOST_DISTINCT, _BRACKET_COST = 0.3, 5

# The places in a triple, and which of them comes after each mark.
_SUBJECT, _PREDICATE, _OBJECT, _NEXT = range(4)
_AFTER = {".": _SUBJECT, ";": _PREDICATE, ",": _OBJECT, "": _NEXT}
# For the first character of a key, a bit for each place where it may stand.
_ANYWHERE, _PLACES = 0b111, {"": 0, '"': 0b100, "_": 0b101}


def would_pay(data: bytes) -> bool:
    """Say whether, in the middle of a file, most pieces are repeats and few need the parser."""
    middle = len(data) // 2
    sample = data[middle : middle + BLOCK // 2].partition(b"\n")[2].decode(errors="replace")
    pieces = _PIECE.findall(sample)
    brackets = sum(map(sample.count, ("[", '"""')))
    return len(set(pieces)) + _BRACKET_COST * brackets < _MOST_DISTINCT * len(pieces)


def parse_plainly(data: bytes, source: Source, parser: Parser) -> Parse | None:
    """Read Turtle, or give up if it has graphs, or anything is wrong with it."""
    try:
        return _parse(data.decode(), source, parser)
    except (NotPlain, HootError):
        return None


def _blocks(text: str, start: int, source: Source) -> Iterator[list[str]]:
    size = BLOCK
    while stop := text.find("\n", start + size) + 1:
        # The last piece may go on in the next block.
        pieces = _PIECE.findall(text, start, stop)[:-1]
        start, size = start + sum(map(len, pieces)), BLOCK if pieces else 2 * size
        report_file("Parsing", source.name, start, len(text))
        yield pieces
    yield _PIECE.findall(text, start)


def _parse(text: str, source: Source, parser: Parser) -> Parse:
    before = re.findall(f"^{_GAP}", text[:BLOCK])[0]
    if len(before) == min(len(text), BLOCK):
        raise NotPlain
    pieces = Pieces(before, "", _blocks(text, len(before), source))
    del text
    rows, numbers = pieces.rows, pieces.keys
    terms, gaps, marks = zip(*map(re.Match.groups, map(_PARTS.match, pieces.distinct)), strict=True)  # type: ignore[arg-type]
    reader = _Terms(base_iri(source))
    keys = reader.keys(terms)
    places = column(_PLACES.get(key[:1], _ANYWHERE) for key in keys).astype(np.int8)
    places[reader.verbs] = 1 << _PREDICATE
    after = column(_AFTER[mark[-1:]] for mark in marks).astype(np.int8)
    after[reader.directives] = _SUBJECT
    # The parser gives a triple once it has seen that no suffix follows a string.
    late = newlines(gaps) * np.fromiter((term[-1] == '"' for term in terms), np.bool_)
    term, after = numbered(numbers, keys)[rows], after[rows]
    del terms, gaps, marks, keys

    order = np.arange(len(rows), dtype=np.int32)
    first = np.append(np.int8(_SUBJECT), after[:-1])
    since = _latest(first != _NEXT, order)
    place = (first[since] + (order - since)).clip(max=_NEXT).astype(np.int8)
    odd = (places[rows] >> place & 1 == 0) | ((place == _OBJECT) == (after == _NEXT))
    odd[-1] |= after[-1] != _SUBJECT
    statement = _latest(first == _SUBJECT, order)
    left = np.zeros(len(rows), np.bool_)
    left[statement[odd]] = True
    left = left[statement]

    at = np.flatnonzero((place == _OBJECT) & ~left)
    ends = statement[at], _latest(place == _PREDICATE, order)[at], at
    triples = np.stack([term[end] for end in ends], axis=1)
    rest, origins = pieces.rest(left)
    return pieces.joined(triples, pieces.lines[at] + late[rows[at]], parser(rest.encode()), origins)


def _latest(marked: Mask, order: Column) -> Column:
    """Return for each row the last marked one at or before it."""
    return np.maximum.accumulate(order * marked)


class _Terms:
    """Reads terms in the order of their first use, so a prefix must keep its meaning."""

    def __init__(self, base: str) -> None:
        self._base, self._is_base_free = Base(base), True
        self._prefixes: dict[str, str] = {}
        self._suffixes = Memo(self._suffix)
        # The positions of those terms that are `a`, and of the directives.
        self.verbs: list[int] = []
        self.directives: list[int] = []

    def keys(self, terms: tuple[str, ...]) -> list[str]:
        """Return the key of each term, or "" if that is for the parser to say."""
        keys: list[str] = []
        names: list[str] = []
        prefixes = self._prefixes
        for term in terms:
            if term[0] == '"':
                keys.append(self._literal(term))
                continue
            if term[0] == "<":
                name = term[1:-1]
            else:
                prefix, colon, local = term.partition(":")
                if not (colon and prefix in prefixes and _is_local(local)):
                    keys.append(self._other(term, len(keys)))
                    continue
                name = prefixes[prefix] + local
            if not name or "\n" in name or name[0] in '"_':
                keys.append(self._base.document if term == "<>" else "")
            else:
                keys.append(name)
                names.append(name)
        mended = {name: self._base.resolved(name) for name in doubtful(names)}
        return list(map(mended.get, keys, keys)) if mended else keys

    def _literal(self, term: str) -> str:
        form, _, written = term[1:].rpartition('"')
        suffix = self._suffixes[written]
        if suffix is None or len(term) == 1 or term.startswith('"""'):
            return ""
        if "\\" not in form:
            return f'"{form}"{suffix}'
        try:
            return key_of(f'"{form}"') + suffix
        except ValueError:
            return ""

    def _suffix(self, written: str) -> str | None:
        if written.startswith("^^") and written[2] != "<":
            prefix, colon, local = written[2:].partition(":")
            if not (colon and prefix in self._prefixes and _is_local(local)):
                return None
            written = f"^^<{self._prefixes[prefix]}{local}>"
        return literal_suffix(written)

    def _other(self, term: str, position: int) -> str:
        if term == "a":
            self.verbs.append(position)
            return TYPE
        if _is_blank(term):
            return term
        for datatype, form in _BARE.items():
            if form.fullmatch(term):
                return Literal(term, datatype).key
        if _is_directive(term):
            self._direct(term, position)
        elif term in "{}" or _may_direct(term):
            raise NotPlain
        return ""

    def _direct(self, directive: str, position: int) -> None:
        head, _, written = directive[:-1].partition("<")
        if not (iri := self._base.resolved(written)):
            raise NotPlain
        if head.rstrip().endswith(":"):
            if self._prefixes.setdefault(head.split()[1][:-1], iri) != iri:
                raise NotPlain
            self._is_base_free &= iri == written
        elif self._is_base_free and iri == written and position == len(self.directives):
            self._base, self._is_base_free = Base(iri), False
        else:
            raise NotPlain
        self.directives.append(position)
