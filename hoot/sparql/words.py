"""The words of a SPARQL query: variables, terms, prefixes and braces."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count

from hoot.base import names
from hoot.base.errors import HootError
from hoot.base.literal import BOOLEAN, INTEGER, STRING, Literal

Lines = list[str]

_NOT_IN_A_VARIABLE = re.compile(r"\W", re.ASCII)
_PREFIX = re.compile(r"([A-Za-z]([\w-]*\w)?)?", re.ASCII)
_LOCAL = re.compile(r"\w([\w-]*\w)?", re.ASCII)
_BARE = {INTEGER: re.compile("0|[1-9][0-9]*"), BOOLEAN: re.compile("true|false")}
_OWN = {"hoot": names.HOOT, "sort": names.SORT, "feature": names.FEATURE, "object": names.OBJECT}
_WIDTH = 90


class Words:
    """All text from outside passes through here. `escape` writes a key as in N-Triples."""

    def __init__(self, prefixes: Mapping[str, str], escape: Callable[[str], str]) -> None:
        self._escape = escape
        offered = {**_OWN, **names.STANDARD_PREFIXES, **prefixes}
        self._prefixes = {iri: name for name, iri in offered.items() if _PREFIX.fullmatch(name)}
        self._used: dict[str, str] = {}
        self._variables: dict[str, str] = {}
        self._taken: set[str] = set()
        self._numbers = count(1)

    def prologue(self) -> Lines:
        return [f"PREFIX {name}: {iri}" for name, iri in sorted(self._used.items())]

    def variable(self, name: str) -> str:
        if name not in self._variables:
            self._variables[name] = self.fresh(name)
        return self._variables[name]

    def alias(self, name: str, variable: str) -> None:
        self._variables[name] = variable

    def fresh(self, hint: str) -> str:
        variable = stem = "?" + _NOT_IN_A_VARIABLE.sub("_", hint)
        while variable in self._taken:
            variable = f"{stem}{next(self._numbers)}"
        self._taken.add(variable)
        return variable

    def blank(self, key: str) -> str:
        """Return a label for a new blank node, as an update may insert."""
        return "_:" + _NOT_IN_A_VARIABLE.sub(lambda found: f"_{ord(found[0]):x}_", key[2:])

    def term(self, key: str) -> str:
        if names.is_anonymous(key):
            raise HootError(f"SPARQL cannot name the anonymous object {key}")
        written = self._escape(key)
        if names.is_literal(key):
            literal = Literal.from_key(key)
            if literal.language or literal.datatype == STRING:
                return written
            if literal.datatype in _BARE and _BARE[literal.datatype].fullmatch(literal.lexical):
                return literal.lexical
            return f"{self._escape(Literal(literal.lexical).key)}^^{self.term(literal.datatype)}"
        local = names.local_name(key)
        namespace = key.removesuffix(local)
        if namespace not in self._prefixes or not _LOCAL.fullmatch(local):
            return written
        self._used[self._prefixes[namespace]] = written.removesuffix(local + ">") + ">"
        return f"{self._prefixes[namespace]}:{local}"

    def listed(self, keys: Iterable[str]) -> str:
        return "(" + ", ".join(map(self.term, keys)) + ")"

    def typed(self, term: str, classes: Sequence[str]) -> Lines:
        """Return the patterns by which a term has one of some classes as its type."""
        if len(classes) == 1:
            return [f"{term} a {self.term(classes[0])} ."]
        type = self.fresh("type")
        return [*self.values(type, classes), f"{term} a {type} ."]

    def values(self, variable: str, keys: Iterable[str]) -> Lines:
        lines = [""]
        for term in map(self.term, keys):
            if lines[-1] and len(lines[-1]) + len(term) > _WIDTH:
                lines.append("")
            lines[-1] += " " * bool(lines[-1]) + term
        return braced(lines, f"VALUES {variable} ")


def braced(lines: Sequence[str], before: str = "", after: str = "") -> Lines:
    if len(lines) < 2 and not any("\n" in line for line in lines):
        return [before + " ".join(["{", *lines, "}"]) + after]
    # No term holds a line break, so one inside a line is from a pattern within a condition.
    return [before + "{", *("  " + line.replace("\n", "\n  ") for line in lines), "}" + after]


def union(branches: Sequence[Lines]) -> Lines:
    if len(branches) < 2:
        return branches[0] if branches else nothing()
    lines = braced(branches[0])
    for branch in branches[1:]:
        lines += braced(branch, "UNION ")
    return lines


def nothing() -> Lines:
    return ["FILTER (false)"]


def exists(lines: Lines, negated: bool = False) -> str:
    return "\n".join(braced(lines, "NOT " * negated + "EXISTS "))


def required(condition: str) -> Lines:
    """Return a filter. Each condition is a call, a test for a pattern, or in brackets."""
    is_plain = condition.endswith(("}", ")"))
    return [f"FILTER {condition}" if is_plain and condition[0] != "!" else f"FILTER ({condition})"]


def either(conditions: Sequence[str]) -> str:
    return _chain(" || ", conditions) if conditions else "false"


def every(conditions: Sequence[str]) -> str:
    return _chain(" && ", conditions) if conditions else "true"


def _chain(operator: str, conditions: Sequence[str]) -> str:
    return conditions[0] if len(conditions) == 1 else f"({operator.join(conditions)})"
