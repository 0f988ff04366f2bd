"""HOOT is written in ASCII. A picture or a page shows the letters themselves."""

import re

_ESCAPE = re.compile(
    r"\\\\|\\uD[89AB][0-9A-F]{2}\\uD[C-F][0-9A-F]{2}|\\u[0-9A-F]{4}|\\U000[0-9A-F]{5}"
)


def lettered(text: str) -> str:
    r"""Undo the escapes of printable characters beyond ASCII.

    >>> print(lettered(r'Zo\u00EB "\uD83E\uDD89 \u001B \\u00EB"'))
    Zoë "🦉 \u001B \\u00EB"
    """
    return _ESCAPE.sub(_letter, text)


def _letter(match: re.Match[str]) -> str:
    units = match[0].encode().decode("unicode_escape").encode("utf-16", "surrogatepass")
    letter = units.decode("utf-16", "surrogatepass")
    return letter if letter.isprintable() and not letter.isascii() else match[0]
