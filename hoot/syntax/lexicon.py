"""How names and values are spelt. The lexer, the fast path and the writer all go by this."""

import math
import re
import unicodedata

from hoot.base.errors import HootError
from hoot.base.limits import NON_DECIMAL_DIGITS
from hoot.base.literal import CHARACTER, DOUBLE, INTEGER, Literal

RESERVED = frozenset({"is-a", "setOf", "true", "false"})

# `re` has no class for Unicode's marks, so a word takes in almost everything beyond ASCII,
# and `check_word` looks closer at the few words that need it.
BREAKS = r"\s\x00-,./:-@\[\]^`{-\x7f→⇒\u200b\ufeff"
WORD_CHARACTER = rf"[^{BREAKS}\\-]"
ESCAPE = r"\\(?:u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})"
TAG_ID = rf"(?:{WORD_CHARACTER}++|-(?!>)|{ESCAPE})++"
WORD = rf"(?![0-9_-]){TAG_ID}"
LOCAL = rf"{TAG_ID}(?:\.{TAG_ID})*+"
IRI = r'<[^\x00- <>"{}|^`]*+>'
NAME = rf"(?>{WORD}(?::{LOCAL})?|{IRI}|:{LOCAL})"
GAP = r"[\s\u200b\ufeff]*+(?:(?:(?:%|//)[^\r\n]*+|/\*(?s:.*?)\*/)[\s\u200b\ufeff]*+)*+"
ARROW = "(?:->|=>|→|⇒)"
POSITION = "[1-9][0-9]*+"
STRING = r'"[^"\\\r\n]*+(?:\\.[^"\\\r\n]*+)*+"'
LANGUAGE = "[A-Za-z]++(?:-[A-Za-z0-9]++)*+"
# Anything that starts like a number is taken whole, so that `12ab` is one bad number.
NUMBER = (
    r"(?>[+-]?(?:0[xX]\w*+(?:\.[0-9a-fA-F_]*+[pP]\w*+)?(?:(?<=[pP])[+-]\w++)?"
    r"|(?:[0-9]\w*+(?:\.[0-9]\w*+)?|(?<![\w)>\"'}])\.[0-9]\w*+)(?:(?<=[eE])[+-]\w++)?))"
)
QUOTED = r"'(?:[^'\\\r\n]|\\.)*+'"
VALUE = rf"(?>{STRING}(?:@{LANGUAGE}|\^\^{NAME})?|{QUOTED}|{NUMBER})"
OBO_ID = re.compile("(?=[a-z]*[A-Z])[A-Za-z][A-Za-z0-9_]*:[A-Z]*[0-9]+")

_SCHEME = re.compile("[A-Za-z][A-Za-z0-9+.-]*:")
_DIGITS = "[0-9](?:[0-9_]*[0-9])?"
_HEX = "[0-9a-f](?:[0-9a-f_]*[0-9a-f])?"
_INTEGER = rf"([+-]?)(?:(0|(?!0){_DIGITS})|0x({_HEX})|0b([01](?:[01_]*[01])?)|(0[0-7_]*[0-7]))l?"
_FLOAT = (
    rf"[+-]?(?:(?=.*[.efd])(?P<decimal>{_DIGITS}(?:\.{_DIGITS})?|\.{_DIGITS})(?:e[+-]?{_DIGITS})?"
    rf"|0x(?P<hex>{_HEX}(?:\.(?:{_HEX})?)?|\.{_HEX})p[+-]?{_DIGITS})[fd]?"
)
_STRING_ESCAPE = r"\\(u+[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[0-3][0-7]{2}|[0-7]{1,2}|.?)"
_ESCAPED = dict(zip("btnfrs\"'\\", "\b\t\n\f\r \"'\\", strict=True))


def unescape(text: str) -> str:
    """Undo Java's escapes, and join surrogate pairs."""
    if "\\" in text:
        text = re.sub(_STRING_ESCAPE, _escaped, text)
    if text.isascii():
        return text
    try:
        return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le")
    except UnicodeDecodeError:
        raise HootError("half of a surrogate pair is not a character") from None


def _escaped(match: re.Match[str]) -> str:
    code = match[1]
    if code in _ESCAPED:
        return _ESCAPED[code]
    if len(code) > 4:
        point = int(code.lstrip("uU"), 16)
        if point > 0x10FFFF:
            raise HootError(f"{match[0]} is beyond Unicode")
        return chr(point)
    if code and code[0] in "01234567":
        return chr(int(code, 8))
    raise HootError(f"unknown escape {match[0]}; a backslash is written \\\\")


def _unescape_name(text: str) -> str:
    if "\\" in text and "\\" in re.sub(ESCAPE, "", text):
        raise HootError("in a name, a backslash must start \\uXXXX or \\UXXXXXXXX")
    return unescape(text)


def is_word_character(character: str) -> bool:
    # The two joiners are part of Persian and Indic spelling.
    return character in "_-\u200c\u200d" or unicodedata.category(character)[0] in "LMN"


def unexpected(character: str) -> str:
    """Return the message for a character that has no place in the language."""
    if character in "\u2018\u2019\u201a\u201c\u201d\u201e\u00ab\u00bb":
        return f'{character} is a curly quote; write strings between straight quotes, "like this"'
    shown = f"'{character}'" if character.isprintable() else f"U+{ord(character):04X}"
    return f"unexpected character {shown}"


def check_word(word: str) -> None:
    if not word.isalnum():
        for character in word:
            if not is_word_character(character):
                raise HootError(unexpected(character))


def read_tag_id(text: str) -> str:
    if text.isascii() and "\\" not in text:
        return text
    word = unicodedata.normalize("NFC", _unescape_name(text))
    check_word(word)
    return word


def read_identifier(text: str) -> str:
    word = read_tag_id(text)
    if not word[0].isalpha():
        raise HootError("a name must start with a letter")
    return word


def read_local(text: str) -> str:
    """Read what follows a prefix. It is part of an IRI, so it is not normalised."""
    if text.isascii() and "\\" not in text:
        return text
    local = _unescape_name(text)
    check_word(re.sub(rf"{ESCAPE}|\.", "", text))
    return local


def read_iri(text: str) -> str:
    iri = text[1:-1]
    if "\\" in iri or not iri.isascii():
        iri = _unescape_name(iri)
    if not _SCHEME.match(iri):
        raise HootError(f"the IRI {text} is relative; it must start with a scheme, such as http:")
    return iri


def read_label(text: str) -> str:
    """Read a name between single quotes, which it keeps."""
    if text == "''":
        raise HootError("there is no label between these quotes")
    return f"'{unescape(text[1:-1])}'"


def is_character(text: str) -> bool:
    """Tell a character from a label."""
    return len(unescape(text[1:-1])) < 2


def read_character(text: str) -> Literal:
    character = unescape(text[1:-1])
    if len(character) != 1:
        raise HootError("single quotes hold one character; a string goes between double quotes")
    return Literal(character, CHARACTER)


def read_number(text: str) -> Literal:
    """Read a number as Java writes it.

    >>> [read_number(text).lexical for text in ("0x1F", "-017", "1_000L", "1e3", "0x1.8p1")]
    ['31', '-15', '1000', '1000.0', '3.0']
    """
    if text.isdigit() and text.isascii() and text[0] != "0":
        return Literal(text, INTEGER)
    lower = text.lower()
    if match := re.fullmatch(_INTEGER, lower):
        sign, digits, hexadecimal, binary, octal = (g.replace("_", "") for g in match.groups(""))
        if not digits:
            if len(hexadecimal or binary or octal) > NON_DECIMAL_DIGITS:
                limit = f"{NON_DECIMAL_DIGITS:,} digits"
                raise HootError(f"an integer of more than {limit} must be written in decimal")
            # Unlike `str`, `Decimal` has no limit on the number of digits.
            from decimal import Decimal

            base = 16 if hexadecimal else 2 if binary else 8
            digits = str(Decimal(int(hexadecimal or binary or octal, base)))
        return Literal("-" + digits if sign == "-" and digits != "0" else digits, INTEGER)
    match = re.fullmatch(_FLOAT, lower)
    if not match:
        raise HootError(f"{text[:40]} is not a number, and a name must start with a letter")
    plain = lower.replace("_", "").rstrip("fd")
    try:
        value = float.fromhex(plain) if match["hex"] else float(plain)
    except OverflowError:
        value = math.inf
    if math.isinf(value) or (value == 0 and (match["hex"] or match["decimal"]).strip("0._")):
        raise HootError(f"{text[:40]} is out of the range of a float")
    return Literal(repr(value), DOUBLE)
