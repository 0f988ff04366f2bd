"""Counts and lists in messages."""

import unicodedata
from collections.abc import Callable, Sequence


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + "s" * (count != 1)


def some_of(names: Sequence[str], show: Callable[[str], str] = str, most: int = 5) -> str:
    """List the first few names.

    >>> some_of(["a", "b", "c"], most=2)
    'a, b and 1 more'
    """
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(show, names[:most])) + rest


def letters_of(text: str) -> str:
    """Return what is left of a name when its case, spacing and signs make no difference."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))
