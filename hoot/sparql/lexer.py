"""The tokens of SPARQL. The prologue is read here, so that every IRI is whole when it is met."""

import re
from collections.abc import Iterator, Mapping
from functools import cache

from attrs import define

from hoot.base.errors import HootError, Place, suggestion
from hoot.base.limits import EXPRESSION_DEPTH
from hoot.formats.rdf.tokens import is_iri
from hoot.match.scalars.functions import absolute
from hoot.query.operators import FUNCTIONS

END = "$END"
# The algebra's name for each function that SPARQL has a keyword for.
BUILT_IN = {name.upper(): name for name in FUNCTIONS if name[0].isalpha() and ":" not in name}
BUILT_IN = {**BUILT_IN, "URI": "iri", "ISURI": "isIRI"}
del BUILT_IN["AND"], BUILT_IN["OR"], BUILT_IN["NOT"]

_KEYWORDS = """BASE PREFIX SELECT DISTINCT REDUCED AS CONSTRUCT DESCRIBE ASK FROM NAMED WHERE GROUP
BY HAVING ORDER ASC DESC LIMIT OFFSET VALUES UNDEF UNION OPTIONAL MINUS GRAPH SERVICE SILENT FILTER
BIND NOT IN EXISTS SEPARATOR"""
_AGGREGATES = ("COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT")
WORDS = {
    **{word: word for word in _KEYWORDS.split()},
    **dict.fromkeys(BUILT_IN, "FUNCTION"),
    **dict.fromkeys(_AGGREGATES, "AGGREGATE"),
    **dict.fromkeys(("TRUE", "FALSE"), "BOOLEAN"),
}

# The grammar lists the letters beyond ASCII one range at a time. Here, all but spaces pass.
_LETTER = r"(?:[A-Za-z]|[^\x00-\xbf\s×÷])"  # noqa: RUF001
_IN_NAME = r"(?:[\w·]|[^\x00-\xbf\s×÷])"  # noqa: RUF001
_IN_LOCAL = rf"(?:{_IN_NAME}|[:-]|%[0-9A-Fa-f]{{2}}|\\[-_~.!$&'()*+,;=/?#@%])"
_DOTTED = rf"(?:\.*+(?:{_IN_NAME}|-))*+"
_GAP = r"(?:[ \t\r\n\ufeff]++|#[^\r\n]*+)*+"
_POWER = "[eE][+-]?[0-9]+"
_NUMBER = rf"[0-9]++\.[0-9]*+{_POWER}|[0-9]*+\.[0-9]++(?:{_POWER})?|[0-9]++{_POWER}"
_TOKEN = re.compile(
    rf"{_GAP}(?:(?P<VAR>[?$]{_IN_NAME}++)"
    r'|(?P<IRI><(?:[^<>"{}|^`\\\x00- ]++|\\[uU])*+>)'
    rf"|(?P<BLANK>_:{_IN_NAME}{_DOTTED})"
    rf"|(?P<name>(?:{_LETTER}{_DOTTED})?:(?:(?!-){_IN_LOCAL}(?:\.*+{_IN_LOCAL})*+)?)"
    r"|(?P<word>[A-Za-z]\w*+)"
    r'|(?P<STRING>"""(?:"{0,2}(?:[^"\\]++|\\.))*+"""|"(?:[^"\\\n\r]++|\\.)*+"'
    r"|'''(?:'{0,2}(?:[^'\\]++|\\.))*+'''|'(?:[^'\\\n\r]++|\\.)*+')"
    rf"|(?P<SIGNED>[+-](?:{_NUMBER}|[0-9]++))|(?P<NUMBER>{_NUMBER})|(?P<INTEGER>[0-9]++)"
    r"|(?P<LANGUAGE>@[A-Za-z]++(?:-[A-Za-z0-9]++)*+)"
    rf"|(?P<NIL>\({_GAP}\))|(?P<ANON>\[{_GAP}\])|(?P<COMPARISON>[<>!]=|[<>=])"
    r"|(?P<sign>\|\||&&|\^\^|.)|(?P<end>\Z))",
    re.DOTALL,
)
_ESCAPE = re.compile(r"\\(u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8}|.)", re.DOTALL)
_ESCAPED = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f", '"': '"', "'": "'", "\\": "\\"}
_DEPTH = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


class Unsupported(HootError):
    """SPARQL that other engines take. `what` is "update", "service", "function" or "base"."""

    what = ""


@define
class Token:
    """`type` is the grammar's name for it. `value` has no quotes, escapes, prefix or `?`."""

    type: str
    value: str
    start: int
    end: int


class Lexer:
    """`prefixes` need no declaring. `kinds` gives the grammar's names for keywords and signs."""

    def __init__(
        self, text: str, prefixes: Mapping[str, str], base: str | None, kinds: Mapping[str, str]
    ) -> None:
        self.text, self.prefixes, self.base, self._kinds = text, dict(prefixes), base, kinds
        # The variables, in the order in which they first occur.
        self.variables: dict[str, None] = {}

    def error(self, message: str, start: int, unsupported: str = "") -> HootError:
        line, column = self.text.count("\n", 0, start) + 1, start - self.text.rfind("\n", 0, start)
        error = (Unsupported if unsupported else HootError)(message, Place(None, line, column))
        if isinstance(error, Unsupported):
            error.what = unsupported
        return error.within(self.text)

    def tokens(self) -> Iterator[Token]:
        """Yield what follows the prologue, and last of all `END`."""
        raw, depth = self._raw(), 0
        token = next(raw)
        while token.type in ("BASE", "PREFIX"):
            self._declare(token, raw)
            token = next(raw)
        while token.type != END:
            kind = token.type
            if kind == "VAR":
                self.variables[token.value] = None
            elif kind == "name":
                token.type, token.value = "IRI", self._expanded(token)
            elif kind == "IRI":
                token.value = self._resolved(token)
            elif (depth := depth + _DEPTH.get(kind, 0)) > EXPRESSION_DEPTH:
                raise self.error("the query is nested too deeply", token.start)
            else:
                token.type = self._kinds.get(kind, kind)
            yield token
            token = next(raw)
        yield token

    def _raw(self) -> Iterator[Token]:
        at = 0
        while True:
            found = _TOKEN.match(self.text, at)
            assert found and found.lastgroup
            kind = found.lastgroup
            text, (start, at) = found[kind], found.span(kind)
            if kind == "word":
                kind, text = self._word(text)
                at = start + len(text)
            elif kind == "VAR" or kind == "LANGUAGE":
                text = text[1:]
            elif kind == "STRING" or kind == "IRI":
                quotes = 3 if text[:3] in ('"""', "'''") else 1
                text = self._unescaped(text[quotes:-quotes], start + quotes)
            elif kind == "sign" and text in "\"'":
                raise self.error("the string is not closed", start)
            elif kind == "sign":
                kind = text
            elif kind == "end":
                kind, start = END, len(self.text[: found.start()].rstrip())
            yield Token(kind, text, start, at)

    def _word(self, word: str) -> tuple[str, str]:
        """Return the kind and the text of a word's first keyword. No space need follow one."""
        if word == "a" or word.upper() in WORDS:
            return WORDS.get(word.upper(), word), word
        found = _run_together().fullmatch(word) if len(word) < 80 else None
        return (WORDS[found[1].upper()], found[1]) if found else ("word", word)

    def _declare(self, keyword: Token, raw: Iterator[Token]) -> None:
        name = next(raw) if keyword.type == "PREFIX" else None
        if name and (name.type != "name" or name.value.index(":") < len(name.value) - 1):
            raise self.error("expected a prefix, such as ex:", name.start)
        if (iri := next(raw)).type != "IRI":
            raise self.error("expected an IRI in angle brackets", iri.start)
        if name:
            self.prefixes[name.value[:-1]] = self._resolved(iri)
        else:
            self.base = self._resolved(iri)

    def _expanded(self, token: Token) -> str:
        prefix, _, local = token.value.partition(":")
        if prefix not in self.prefixes:
            hint = suggestion(f"{prefix}:", (f"{known}:" for known in self.prefixes))
            raise self.error(f"the prefix {prefix}: is not declared{hint}", token.start)
        return self.prefixes[prefix] + local.replace("\\", "")

    def _resolved(self, token: Token) -> str:
        if is_iri(token.value):
            return token.value
        if self.base is None and not re.match("[^/?#]*:", token.value):
            message = f"<{token.value}> is a relative IRI, and the query has no BASE"
            raise self.error(message, token.start, "base")
        try:
            return absolute(token.value, self.base)
        except ValueError:
            raise self.error(f"<{token.value}> is not a valid IRI", token.start) from None

    def _unescaped(self, text: str, start: int) -> str:
        def character(escape: re.Match[str]) -> str:
            if escape[1] in _ESCAPED:
                return _ESCAPED[escape[1]]
            code = int(escape[1][1:] or "-1", 16)
            if not 0 <= code <= 0x10FFFF or 0xD800 <= code <= 0xDFFF:
                raise self.error(f"{escape[0]} stands for no character", start + escape.start())
            return chr(code)

        return _ESCAPE.sub(character, text) if "\\" in text else text


@cache
def _run_together() -> re.Pattern[str]:
    words = "|".join(sorted(WORDS, key=len, reverse=True))
    return re.compile(f"({words})(?:{words}|[0-9])+", re.IGNORECASE)
