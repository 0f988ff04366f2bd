"""Text from files, made fit to be shown."""

import re

# Controls, line separators, what reorders text, and what neither UTF-8 nor XML can hold.
_UNSEEN = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]",
)


def printable(text: str, keep: str = "") -> str:
    r"""Spell out the characters that a terminal would obey, but for those to `keep`.

    >>> print(printable("red\x1b[31m"))
    red\u001B[31m
    """
    return _UNSEEN.sub(lambda c: c[0] if c[0] in keep else f"\\u{ord(c[0]):04X}", text)
