"""SQUALL, as a language of `hoot shell`."""

import re
from collections.abc import Iterator
from copy import copy

import hoot
from hoot.plugin import Completion, Reply
from squall_bridge.parts_of_speech import KEYWORDS
from squall_bridge.sentence_parser import next_words
from squall_bridge.session import Interpreter, truth_text
from squall_bridge.transaction import Change

_WORDS = "|".join(sorted(word for word in KEYWORDS if word.isalpha()))
_TOKENS = re.compile(
    r"(?P<comment>#(?=\s|\Z)[^\n]*)"
    r"""|(?P<string>(?P<long>"{3}|'{3})(?:\\.|.)*?(?:(?P=long)|(?P<unclosed>\Z))"""
    r"""|"(?:[^"\\\n]|\\.)*+"?|'(?:[^'\\\n]|\\.)*+'?)"""
    r"|(?P<tag>[?#][\w:-]+)|(?P<number>\d+(?:\.\d+)?\b)"
    rf"|(?P<keyword>(?i:{_WORDS})(?![\w:-]))|(?P<name><[^\s<>]+>|[\w:-]+)|(?P<sign>\S)",
    re.DOTALL,
)


class Squall:
    """A sentence ends with its line, unless that leaves something open or ends with a backslash."""

    formats = hoot.Answers.FORMATS
    tokens = _TOKENS

    def __init__(self, kb: hoot.KnowledgeBase) -> None:
        self._kb = kb
        self._interpreter = Interpreter(kb)

    def is_complete(self, text: str) -> bool:
        tokens = _code(text)
        if not tokens:
            return True
        depth = sum((token[0] in ("(", "[")) - (token[0] in (")", "]")) for token in tokens)
        goes_on = tokens[-1][0] in (",", ";", "and", "or") or text.rstrip(" ").endswith("\\")
        return depth <= 0 and not goes_on and tokens[-1]["unclosed"] is None

    def completions(self, before: str) -> Iterator[Completion]:
        tokens = list(_TOKENS.finditer(before))
        last = tokens[-1] if tokens and tokens[-1].end() == len(before) else None
        if last and last.lastgroup in ("comment", "string"):
            return
        word = last[0] if last and last.lastgroup != "sign" else ""
        words = next_words(_joined(before[: len(before) - len(word)]), self._interpreter.names)
        for each in sorted(words, key=lambda each: not each[0].isalpha()):
            if each.casefold().startswith(word.casefold()):
                yield Completion(each, len(word), "keyword" if each in KEYWORDS else "")

    def run(self, text: str, format: str, limit: int | None) -> Iterator[Reply]:
        if not _code(text):
            return
        result = self._interpreter.result(_joined(text))
        if isinstance(result, Change):
            *triples, counts = str(result).split("\n")
            yield Reply("\n".join([*triples[:limit], counts]), len(triples))
        elif result.columns:
            yield Reply(result)
        else:
            if format in ("text", "table"):
                yield from (Reply(f"warning: {message}") for message in result.warnings)
            yield Reply(truth_text(result, format))

    def explain(self, text: str) -> str:
        result = Interpreter(copy(self._kb)).result(_joined(text))
        return f"{result}\nnothing was changed" if isinstance(result, Change) else result.explain()

    def sparql(self, text: str) -> str:
        return self._interpreter.sparql(_joined(text))


def _code(text: str) -> list[re.Match[str]]:
    return [token for token in _TOKENS.finditer(text) if token.lastgroup != "comment"]


def _joined(text: str) -> str:
    """Blank the backslashes that continue lines."""

    def blanked(token: re.Match[str]) -> str:
        is_last = token[0] == "\\" and not text[token.end() :].partition("\n")[0].strip()
        return " " if is_last else token[0]

    return _TOKENS.sub(blanked, text)
