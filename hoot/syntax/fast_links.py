"""The fastest path: runs of lines that each hold one is-a statement, read many at a time."""

import re
import unicodedata
from itertools import chain, compress, repeat

from hoot.base.errors import HootError
from hoot.base.names import OWL, TOP, name_of
from hoot.base.progress import report_file
from hoot.syntax.lexicon import BREAKS, IRI, RESERVED
from hoot.syntax.module import ParseState

# A name here ends at a space, a comma or a dot, so there is no arrow to keep clear of.
_PART = rf"[^{BREAKS}]++"
_LOCAL = rf":{_PART}(?:\.{_PART})*+"
_NAME = rf"(?>(?![0-9_-]){_PART}(?:{_LOCAL})?|(?=<[A-Za-z][A-Za-z0-9+.-]*+:){IRI}|{_LOCAL})"
_LINE = re.compile(
    rf"[ \t]*+(?:({_NAME})(?:[ \t]++is-a[ \t]++({_NAME}(?:[ \t]*+,[ \t]*+{_NAME})*+))?[ \t]*+\.)?"
    r"(?:\n|[ \t]*+(?:(?:%|//)[^\r\n]*+)?\r?\n)|((?s:.+))"
)
_PREFIX = re.compile(r"\n([^<\n:]*+):")
_FIRST_WINDOW, _LAST_WINDOW = 1 << 8, 1 << 16


def read_links(source: ParseState) -> int:
    """Read as many such lines as there are, and return the offset at which to try again."""
    text = source.text
    # The window starts small, so that a short run costs little.
    size = _FIRST_WINDOW
    while True:
        start = source.offset
        stop = text.rfind("\n", start, start + size) + 1
        if not stop:
            if size == _FIRST_WINDOW:
                size *= 8
                continue
            return start
        # Splitting gives the groups as one flat list, with no object for each line.
        parts = _LINE.split(text[start:stop])
        rest = parts[-2]
        if rest:
            del parts[-4:]
        try:
            _add(source, parts[1::4], parts[2::4], source.locate(start)[0])
        except HootError:
            return stop
        source.offset = stop - len(rest or "")
        if rest:
            return source.offset
        report_file("Parsing", source.file, stop, len(text))
        size = min(size * 4, _LAST_WINDOW)


def _add(source: ParseState, subs: list[str], sups: list[str], first_line: int) -> None:
    lines = list(range(first_line, first_line + len(subs)))
    if not all(subs):
        lines, sups = list(compress(lines, subs)), list(compress(sups, subs))
        subs = list(filter(None, subs))
    if not subs:
        return
    if not all(sups):
        sups = [sup or TOP for sup in sups]
    subs = _keys(source, subs)
    joined = " ".join(sups)
    if "," in joined:
        if "<" in joined:
            lists = [re.findall(r"<[^>]*>|[^ \t,]+", sup) for sup in sups]
            counts, sups = list(map(len, lists)), list(chain.from_iterable(lists))
        else:
            counts = [sup.count(",") + 1 for sup in sups]
            sups = joined.replace(",", " ").split()
        subs = list(chain.from_iterable(map(repeat, subs, counts)))
        lines = list(chain.from_iterable(map(repeat, lines, counts)))
    source.module.supersorts += _keys(source, sups)
    source.module.subsorts += subs
    source.module.link_lines += lines


def _keys(source: ParseState, names: list[str]) -> list[str]:
    """Do what `ParseState.name` does to each name, but on one string that holds them all."""
    joined = "\n" + "\n".join(names)
    if not _is_verbatim(joined) or not RESERVED.isdisjoint(names):
        return _each_key(source, names)
    if ":" not in joined:
        return names
    offset = 0
    while match := _PREFIX.search(joined, offset):
        base = source.prefixes.get(match[1])
        if base is None or re.search("[<>\n]", base):
            return _each_key(source, names)
        joined, offset = joined.replace(match[0], "\n<" + base), match.start()
    keys = joined[1:].replace("<", "").replace(">", "").split("\n")
    return list(map(name_of, keys)) if "urn:hoot:" in joined or OWL in joined else keys


def _is_verbatim(joined: str) -> bool:
    """Tell whether the names need no unescaping or normalising, and hold only letters."""
    if joined.isascii():
        return "\\" not in joined
    letters = all(character.isascii() or character.isalpha() for character in set(joined))
    return letters and "\\" not in joined and unicodedata.is_normalized("NFC", joined)


def _each_key(source: ParseState, names: list[str]) -> list[str]:
    return [name if name == TOP else source.name(name) for name in names]
