"""Keeping SPARQL from changing the data and from reaching the network.

pyoxigraph has no switch for SERVICE, and a tokeniser of our own could disagree with its parser.
So its parser decides: the word is misspelt wherever it occurs, which does no harm to a string, an
IRI, a name or a comment, and the query is run only if it still parses.
"""

import re
import resource
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from http import HTTPStatus

from pyoxigraph import Store

from hoot.apps.serve.messages import Refusal

READ_ONLY = "this endpoint is read-only: it takes no SPARQL Update, and so no LOAD"


def _spellings(word: str) -> str:
    """Return a pattern with a group for each letter, which may be written as an escape."""
    return "".join(rf"({c}|\\u(?:0000)?00(?:{ord(c):x}|{ord(c.upper()):x}))" for c in word)


_GAP = r"(?:\s|#[^\r\n]*+)*+"
_SERVICE = re.compile(_spellings("service"), re.I | re.A)
_CLAUSE = re.compile(f"{_SERVICE.pattern}(?:{_GAP}{_spellings('silent')})?", re.I | re.A)
_UPDATE = re.compile(
    rf"(?:{_GAP}(?:base|prefix{_GAP}[^\s:]*+:){_GAP}<[^>]*+>)*+{_GAP}"
    r"(?:insert|delete|load|clear|create|drop|copy|move|add|with)\b",
    re.I,
)


def check(query: str, prefixes: Mapping[str, str]) -> None:
    """Refuse a query with a SERVICE clause. A query that does not parse may raise SyntaxError."""
    # The engine would not take an update for a query; this only gives a better message.
    if _UPDATE.match(query):
        raise Refusal(HTTPStatus.FORBIDDEN, READ_ONLY)
    if not _SERVICE.search(query):
        return
    try:
        Store().query(_misspelt(query), prefixes={_misspelt(p): i for p, i in prefixes.items()})
    except SyntaxError as error:
        # GRAPH has the grammar of SERVICE, which tells a clause from a mistake elsewhere.
        try:
            renamed = {_CLAUSE.sub("GRAPH", prefix): iri for prefix, iri in prefixes.items()}
            Store().query(_CLAUSE.sub("GRAPH", query), prefixes=renamed)
        except SyntaxError:
            raise SyntaxError(f"{error.msg}\nNote that SERVICE is not allowed here.") from None
        message = "SERVICE is not allowed: this endpoint makes no connections"
        raise Refusal(HTTPStatus.FORBIDDEN, message) from None


def _misspelt(text: str) -> str:
    r"""Change the `v` of the word, and keep its length and its case.

    >>> print(_misspelt(r"?Service SERVICE ser\u0076ice"))
    ?Serqice SERQICE ser\u0071ice
    """

    def change(word: re.Match[str]) -> str:
        letter = word[4][:-1] + {"v": "q", "V": "Q", "6": "1"}[word[4][-1]]
        return "".join([*word.groups()[:3], letter, *word.groups()[4:]])

    return _SERVICE.sub(change, text)


@contextmanager
def no_connections() -> Iterator[None]:
    """Have the system deny this process any new socket or file, as a second line of defence."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (0, hard))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, (soft, hard))
