"""Cutting a sentence into tokens. Names, variables and literals are spelt as in Turtle."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hoot import HootError
from hoot.plugin import Place

_IRI = r'<[A-Za-z][A-Za-z0-9+.-]*:[^\x00- <>"{}|^`\\]*>'
_PART = r"\w+(?:-+\w+)*"
_PREFIXED = r"(?:[^\W\d_][\w-]*)?:\w+(?:[.:/-]+\w+)*"
_STRING = (
    r'''"""(?:[^"\\]|\\.|"(?!""))*+"""|\'\'\'(?:[^'\\]|\\.|'(?!''))*+\'\'\''''
    r"""|"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+'"""
)
_TOKEN = re.compile(
    rf"""(?P<space>\s+|\#(?=\s|$)[^\n]*)
    |(?P<prefix>(?:@prefix|PREFIX)\s+(?P<label>[\w-]*):\s*(?P<namespace>{_IRI})(?:\s*\.)?)
    |(?P<clitic>(?<=\w)['\u2019]s\b|(?<=s)['\u2019](?=\s)|[A-Za-z]+n['\u2019]t\b)
    |(?P<string>(?P<quoted>{_STRING})
        (?:@(?P<language>[A-Za-z]+(?:-[A-Za-z0-9]+)*)|\^\^(?P<datatype>{_IRI}|{_PREFIXED}))?)
    |(?P<number>[+-]?(?:[0-9]*\.[0-9]+|[0-9]+)(?:[eE][+-]?[0-9]+)?(?!\w))
    |(?P<variable>(?:\?|_:)\w+(?:-e?s\b)?)
    |(?P<name>\#?{_IRI}(?:-e?s\b)?|\#?{_PREFIXED}|\#?{_PART})
    |(?P<sign><=|>=|!=|[<>=≤≥≠.,;?!()\[\]])""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|(.))", re.DOTALL)
_ESCAPED = dict(zip("tbnrf\"'\\", "\t\b\n\r\f\"'\\", strict=True))


class Token(NamedTuple):
    """`kind` is prefix, clitic, string, number, variable, name, sign or end."""

    kind: str
    text: str
    offset: int
    sentence: str

    def part(self, name: str) -> str:
        """Return a part of a string or of a prefix declaration, or "" if it has none."""
        found = _TOKEN.match(self.text)
        return (found and found[name]) or ""

    def error(self, message: str) -> HootError:
        before = self.sentence[: self.offset]
        place = Place(None, before.count("\n") + 1, len(before) - before.rfind("\n"))
        return HootError(message, place).within(self.sentence)


def tokens(sentence: str) -> Iterator[Token]:
    """Yield the tokens, and then one for the end.

    >>> [token.text for token in tokens('?X know-s #ann, "Bo"@en.')]
    ['?X', 'know-s', '#ann', ',', '"Bo"@en', '.', '']
    """
    if broken := re.search("[\ud800-\udfff]", sentence):
        raise Token("sign", "", broken.start(), sentence).error("the sentence is not valid UTF-8")
    offset = 0
    while offset < len(sentence):
        found = _TOKEN.match(sentence, offset)
        if not found:
            sign = sentence[offset]
            fault = "this string is never closed" if sign in "\"'" else f"unexpected {sign!r}"
            raise Token("sign", sign, offset, sentence).error(fault)
        if found.lastgroup != "space":
            yield Token(found.lastgroup or "", found[0], offset, sentence)
        offset = found.end()
    yield Token("end", "", len(sentence.rstrip()), sentence)


def string_of(token: Token) -> str:
    """Return the text between a string's quotes, with its escapes undone."""

    def undone(escape: re.Match[str]) -> str:
        if escape[3] in _ESCAPED:
            return _ESCAPED[escape[3]]
        code = -1 if escape[3] else int(escape[1] or escape[2], 16)
        if not 0 <= code <= 0x10FFFF or 0xD800 <= code <= 0xDFFF:
            raise token.error(f"{escape[0]} is not an escape; write a backslash as \\\\")
        return chr(code)

    quoted = token.part("quoted")
    width = 3 if quoted[:3] in ('"""', "'''") else 1
    return _ESCAPE.sub(undone, quoted[width:-width])
