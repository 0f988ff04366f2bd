"""The terms of N-Triples: checking them, and turning them into keys.

A *token* is a term as written, except that an IRI has lost its angle brackets. Most tokens are
their own keys, and one regular expression finds the others among thousands at a time.
"""

import re

from hoot.base.literal import LANG_STRING, STRING, Literal
from hoot.base.names import RDF

_SAFE = r"A-Za-z0-9._~!$&'()*+,;=\-"
_PATH = rf"[{_SAFE}:@/?]*+(?:%[0-9A-Fa-f]{{2}}[{_SAFE}:@/?]*+)*+"
# The commonest IRIs, all of them valid by RFC 3987.
PLAIN_IRI = (
    rf"[A-Za-z][A-Za-z0-9+.\-]*+:(?://[{_SAFE}]*+(?::[0-9]*+)?+(?![^/?#>\n])|(?!//))"
    rf"{_PATH}(?:#{_PATH})?+"
)
_PLAIN_TAIL = rf"(?:@[a-z]{{2,3}}|\^\^<(?!{re.escape(STRING)}>|{re.escape(RDF)}){PLAIN_IRI}>)?"
_PLAIN = rf'{PLAIN_IRI}|"[^"\\\n]*+"{_PLAIN_TAIL}|_:[A-Za-z0-9_][A-Za-z0-9_\-]*+'
_UNUSUAL = re.compile(rf"\n(?!(?:{_PLAIN})\n)([^\n]*+)(?=\n)")
_IS_PLAIN_IRI = re.compile(PLAIN_IRI + r"\Z").match

NAME_START = (
    "A-Za-z_\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    "\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
NAME_PART = NAME_START + "0-9\\-\xb7\u0300-\u036f\u203f\u2040"
_BLANK = rf"_:[{NAME_START}0-9](?:[{NAME_PART}.]*[{NAME_PART}])?"
_LITERAL = re.compile(r'"((?:[^"\\]++|\\.)*+)"[ \t]*(?:@([A-Za-z0-9-]+)|\^\^[ \t]*<([^>]*)>)?')
_ESCAPE = re.compile(r"\\(u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.?)")
_ESCAPED = dict(zip("tbnrf\"'\\", "\t\b\n\r\f\"'\\", strict=True))


def unusual(tokens: list[str]) -> tuple[list[str], list[str]]:
    """Return the blank nodes, and the tokens that may be broken or may differ from their keys."""
    joined = "\n".join(["", *tokens, ""])
    return re.findall("\n(_:.*)", joined), _UNUSUAL.findall(joined)


def key_of(token: str) -> str:
    r"""Return the key of a token, or raise ValueError.

    >>> key_of(r'"caf\u00e9"@FR')
    '"café"@fr'
    """
    if token.startswith("_:"):
        if not re.fullmatch(_BLANK, token):
            raise ValueError(token)
        return token
    if not token.startswith('"'):
        return _iri(token)
    parts = _LITERAL.fullmatch(token)
    if not parts:
        raise ValueError(token)
    lexical = _ESCAPE.sub(_unescape, parts[1])
    if parts[2]:
        return Literal(lexical, LANG_STRING, _language(parts[2])).key
    datatype = STRING if parts[3] is None else _iri(parts[3])
    if datatype in (LANG_STRING, RDF + "dirLangString"):
        raise ValueError(token)
    return Literal(lexical, datatype).key


def is_iri(text: str) -> bool:
    """Say whether `text` is an absolute IRI by RFC 3987."""
    if _IS_PLAIN_IRI(text):
        return True
    from pyoxigraph import NamedNode

    try:
        NamedNode(text)
    except ValueError:
        return False
    return True


def _iri(token: str) -> str:
    iri = _ESCAPE.sub(_unescape, token) if "\\" in token else token
    if "\\'" in token or not is_iri(iri):
        raise ValueError(token)
    return iri


def _language(tag: str) -> str:
    if not re.fullmatch(r"[A-Za-z]{2,3}(-[A-Za-z]{2})?", tag):
        import pyoxigraph

        pyoxigraph.Literal("", language=tag)
    return tag.lower()


def _unescape(escape: re.Match[str]) -> str:
    code = escape[1]
    if code in _ESCAPED:
        return _ESCAPED[code]
    point = int(code[1:], 16)
    if 0xD800 <= point <= 0xDFFF or point > 0x10FFFF:
        raise ValueError(code)
    return chr(point)
