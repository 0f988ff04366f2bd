"""WQuery, as a language of `hoot shell`."""

import re
from collections.abc import Iterator
from copy import copy

import numpy as np

from hoot import HootError, KnowledgeBase
from hoot.plugin import Completion, Reply
from wquery_bridge.language.functions import library
from wquery_bridge.language.interpreter import Interpreter
from wquery_bridge.language.result import FORMATS, Dataset, Result
from wquery_bridge.language.syntax.scripts import Cutter, queries

_KEYWORDS = (
    *("and", "as", "do", "else", "emit", "end", "except", "false", "from", "function", "if", "in"),
    *("intersect", "merge", "not", "or", "pin", "split", "true", "union", "update", "where"),
    "while",
)
_TOKENS = re.compile(
    r"(?P<comment>--[^\n]*|^#[^\n]*)"
    r"""|(?P<string>(?P<quote>['"`])(?:\\.|(?!(?P=quote)).)*+(?P=quote)?)"""
    r"|(?P<tag>[$@%]\w*)|(?P<number>\d+(?:\.\d+)?)|(?P<feature>(?<=[.^!])\w+)"
    rf"|(?P<keyword>(?:{'|'.join(_KEYWORDS)})\b)|(?P<name>\w+)",
    re.DOTALL | re.MULTILINE,
)


class WQuery:
    """Variables and functions last from one query to the next. Each update is a transaction."""

    formats = FORMATS
    tokens = _TOKENS

    def __init__(self, kb: KnowledgeBase) -> None:
        self._interpreter = Interpreter(kb)

    def is_complete(self, text: str) -> bool:
        cutter = Cutter()
        for line in text.split("\n"):
            cutter.feed(line)
        return not cutter.is_open

    def completions(self, before: str) -> Iterator[Completion]:
        tokens = list(_TOKENS.finditer(before))
        last = tokens[-1] if tokens and tokens[-1].end() == len(before) else None
        if last and last.lastgroup in ("comment", "string", "number"):
            return
        word = last[0] if last else ""
        offered: set[str] = set()
        for note, names in self._names(word, before[: len(before) - len(word)]):
            fitting = {name for name in names if name.startswith(word)} - offered
            offered |= fitting
            yield from (Completion(name, len(word), note) for name in sorted(fitting))

    def _names(self, word: str, text: str) -> Iterator[tuple[str, list[str]]]:
        interpreter, sign = self._interpreter, text.rstrip()[-1:]
        if word[:1] in ("$", "@", "%"):
            yield "variable", [*interpreter.variables, *re.findall(r"[$@%]\w+", text)]
            return
        store = interpreter.store
        aliases = [*store.given_aliases, *(alias[-1] for alias in store.meta["aliases"])]
        tables = [t for t in store.tables() if sign not in (".", "^") or len(t.arguments) > 1]
        names = {*(table.name for table in tables), *aliases, *interpreter.definitions}
        # A wordnet's own relations are always there, but are of little use without synsets.
        idle = {t.name for t in tables if t.origin is not None} | {*store.given_aliases}
        idle = set() if len(store.wordnet.synsets) else idle & names
        yield "relation", [*names - idle]
        yield "relation", [*idle]
        if sign == "!":
            yield "sort", [*store.values.view.sorts]
        elif sign not in (".", "^", "|"):
            yield "function", [*library.names(), *interpreter.functions]
            yield "keyword", [*_KEYWORDS] if word else []

    def run(self, text: str, format: str, limit: int | None) -> Iterator[Reply]:
        for query in queries(text.split("\n")):
            before = copy(self._interpreter)
            try:
                result = self._interpreter.execute(query)
                self._interpreter.commit()
            except KeyboardInterrupt:
                # Changes that wait for their commit must not go in with the next query.
                self._interpreter = before
                raise
            total = len(result.rows)
            rows = result.rows.take(np.arange(min(total, limit or total)))
            yield Reply("".join(Dataset(rows, result.store).chunks(format)), total)

    def explain(self, text: str) -> str:
        trial = copy(self._interpreter)
        plans = [Result(trial.execute(query)).explain() for query in queries(text.split("\n"))]
        return "\n".join(plans) or "the query needs no psi-term"

    def sparql(self, text: str) -> str:
        raise HootError("WQuery has no translation to SPARQL; :explain shows its psi-terms")
