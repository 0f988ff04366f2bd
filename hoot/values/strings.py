"""The kinds of strings, and readers of the datatypes that are neither numbers nor times."""

import re
from collections.abc import Sequence

import numpy as np

from hoot.columns.arrays import Column
from hoot.values import datatypes as dt
from hoot.values.numerals import Reading

SPACE = " \t\n\r"

# XML 1.0's NameStartChar without the colon, and what NameChar adds to it, as inclusive ranges.
NAME_STARTS = (
    "AZ__az\xc0\xd6\xd8\xf6\xf8\u02ff\u0370\u037d\u037f\u1fff\u200c\u200d\u2070\u218f"
    "\u2c00\u2fef\u3001\ud7ff\uf900\ufdcf\ufdf0\ufffd\U00010000\U000effff"
)
NAME_FOLLOWS = "-.09\xb7\xb7\u0300\u036f\u203f\u2040"
_LANGUAGE = re.compile(r"[a-zA-Z]{1,8}+(?:-[a-zA-Z0-9]{1,8}+)*+")

# The classes of characters. Each rules out all the kinds of string that the one before it does.
_LETTER, _DIGIT_OR_DASH, _NAME, _COLON, _OTHER, _BREAK = range(6)
_NARROWEST = np.array(
    [dt.LANGUAGE, dt.LANGUAGE, dt.NCNAME, dt.NAME, dt.TOKEN, dt.STRING], dtype=np.int32
)


def _class_of(character: str) -> int:
    if character.isascii() and (character.isalnum() or character == "-"):
        return _LETTER if character.isalpha() else _DIGIT_OR_DASH
    if _within(NAME_STARTS + NAME_FOLLOWS, character):
        return _NAME
    return _COLON if character == ":" else _BREAK if character in "\t\n\r" else _OTHER


def _within(ranges: str, character: str) -> bool:
    return any(ranges[i] <= character <= ranges[i + 1] for i in range(0, len(ranges), 2))


_ASCII_CLASSES = {chr(point): _class_of(chr(point)) for point in range(128)}


def string_kind(text: str) -> int:
    """Return the kind of a string: that of the narrowest datatype that holds it."""
    if _LANGUAGE.fullmatch(text):
        return dt.LANGUAGE
    if "\n" in text or "\t" in text or "\r" in text:
        return dt.STRING
    if " " in text or not text:
        return dt.NORMALIZED_STRING if "  " in text or text.strip(" ") != text else dt.TOKEN
    widest = max(_ASCII_CLASSES[c] if c.isascii() else _class_of(c) for c in set(text))
    if widest == _OTHER:
        return dt.TOKEN
    if _within(NAME_FOLLOWS, text[0]):
        return dt.NMTOKEN
    return dt.NAME if widest == _COLON else dt.NCNAME


def quoted_string_kinds(keys: Sequence[str]) -> Column:
    """Do `string_kind` for many strings, each between quotes, as one column of characters."""
    lengths = np.fromiter(map(len, keys), np.intp, len(keys))
    closing = lengths.cumsum() - 1
    opening = closing - lengths + 1
    points = np.frombuffer("".join(keys).encode("utf-32-le", "surrogatepass"), np.int32)
    present = np.zeros(points.max(initial=0) + 1, np.bool_)
    present[points] = True
    characters = list(map(chr, np.flatnonzero(present).tolist()))
    table = np.zeros(len(present), np.uint8)
    table[present] = list(map(_class_of, characters))
    follows = present.copy()
    follows[present] = [_within(NAME_FOLLOWS, c) for c in characters]

    classes = table.take(points)
    classes[opening] = classes[closing] = _LETTER
    widest = np.maximum.reduceat(classes, opening)
    kinds: Column = _NARROWEST[widest]
    kinds[(widest == _LETTER) & (lengths > 10)] = dt.NCNAME
    kinds[(widest <= _COLON) & follows[points[opening + 1]]] = dt.NMTOKEN
    kinds[lengths == 2] = dt.TOKEN

    blank = points == ord(" ")
    loose = blank[opening + 1] | blank[closing - 1]
    loose[closing.searchsorted(np.flatnonzero(blank[1:] & blank[:-1]))] = True
    kinds[loose & (widest == _OTHER)] = dt.NORMALIZED_STRING

    unsure = np.flatnonzero((kinds == dt.LANGUAGE) & (widest == _DIGIT_OR_DASH)).tolist()
    is_language = _LANGUAGE.fullmatch
    kinds[[i for i in unsure if not is_language(keys[i][1:-1])]] = dt.NCNAME
    return kinds


def read_string(form: str) -> Reading:
    return string_kind(form), form


def read_boolean(form: str) -> Reading:
    if form in ("true", "1"):
        return dt.BOOLEAN, "true"
    return (dt.BOOLEAN, "false") if form in ("false", "0") else None


def read_character(form: str) -> Reading:
    return (dt.CHARACTER, form) if len(form) == 1 else None


def read_qualified_name(kind: int, form: str) -> Reading:
    legal = all(string_kind(part) <= dt.NCNAME for part in form.split(":", 1))
    return (kind, form) if legal else None


def read_list(form: str) -> Reading:
    items = re.split(f"[{SPACE}]+", form)
    widest = max(map(string_kind, set(items)))
    if widest > dt.NMTOKEN:
        return None
    return dt.NCNAME_LIST if widest <= dt.NCNAME else dt.NMTOKEN_LIST, " ".join(items)


def read_hex(form: str) -> Reading:
    legal = len(form) % 2 == 0 and re.fullmatch("[0-9a-fA-F]*+", form)
    return (dt.HEX_BINARY, form.upper()) if legal else None


def read_base64(form: str) -> Reading:
    packed = re.sub(f"[{SPACE}]+", "", form)
    legal = len(packed) % 4 == 0 and re.fullmatch(
        "[A-Za-z0-9+/]*+(?:(?<=[AEIMQUYcgkosw048])=|(?<=[AQgw])==)?", packed
    )
    return (dt.BASE64_BINARY, packed) if legal else None


def read_json(form: str) -> Reading:
    import json

    def refuse(constant: str) -> None:
        raise ValueError(constant)

    try:
        value = json.loads(form, parse_int=float, parse_constant=refuse)
        text = json.dumps(value, sort_keys=True, separators=(",", ":"))
    except ValueError:
        return None
    except RecursionError:
        return dt.UNKNOWN, form
    # A number beyond the doubles would be written as a word that JSON lacks.
    return dt.JSON, form if "Infinity" in text and "Infinity" not in form else text


def read_xml(form: str) -> Reading:
    """Read XML content. It is put inside an element, where no entity can be declared."""
    from html import escape
    from xml.parsers.expat import ExpatError, ParserCreate

    def text(data: str, quote: bool = False) -> str:
        return escape(data, quote).replace("\r", "&#13;")

    def start(name: str, attributes: dict[str, str]) -> None:
        pairs = "".join(f' {k}="{text(v, True)}"' for k, v in sorted(attributes.items()))
        parts.append(f"<{name}{pairs}>".replace("\n", "&#10;").replace("\t", "&#9;"))

    parts: list[str] = []
    writer = ParserCreate()
    writer.StartElementHandler = start
    writer.EndElementHandler = lambda name: parts.append(f"</{name}>")
    writer.CharacterDataHandler = lambda data: parts.append(text(data))
    writer.CommentHandler = lambda data: parts.append(f"<!--{data}-->")
    writer.ProcessingInstructionHandler = lambda name, data: parts.append(f"<?{name} {data}?>")
    try:
        # Only the first checks prefixes, and only the second keeps them.
        for parser in (ParserCreate(namespace_separator=" "), writer):
            parser.Parse(f"<x>{form}</x>", True)
    except (ExpatError, UnicodeError):
        return None
    return dt.XML, "".join(parts[1:-1])
