"""Writing names, values, sorts and statements as HOOT, in ASCII."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import assert_never

from hoot.base import names
from hoot.base.literal import BOOLEAN, CHARACTER, DOUBLE, INTEGER, STRING, Literal
from hoot.syntax import axioms, raw
from hoot.syntax.axioms import Assertion, Axiom, IsA
from hoot.syntax.lexicon import POSITION, RESERVED, is_word_character
from hoot.syntax.raw import ANYTHING, Expression, Restriction, Role
from hoot.syntax.rule_writer import RuleWriter
from hoot.values.datatypes import SIGNS

_ASCII_WORD = re.compile("[A-Za-z0-9_-]+")
_LOCAL = re.compile(r"[A-Za-z0-9_-]+(?:\.[A-Za-z0-9_-]+)*")
_NOT_IN_WORD = re.compile("[^A-Za-z0-9_-]")
_NOT_IN_IRI = re.compile(r'[^!-~]|[<>"{}|^`\\]')
_NOT_IN_STRING = re.compile(r'[^ -~]|["\\]')
_INTEGER = re.compile("0|-?[1-9][0-9]*")
_FLOAT = re.compile(r"-?[0-9]+(?:\.[0-9]+)?(?:e[+-][0-9]+)?")
_SHORT_ESCAPES = {c: "\\" + e for c, e in zip('\b\t\n\f\r"\\', 'btnfr"\\', strict=True)}


class Writer:
    """Writes HOOT that reads back the same wherever `prefixes` are in scope.

    `abbreviate(kind, key)` is asked first about each "sort", "feature" and "object", and any
    answer but None is written as it stands.

    >>> Writer({"ex": "http://example.org/"}).statement(IsA("http://example.org/Cat", "animal"))
    'ex:Cat is-a animal.'
    """

    def __init__(
        self,
        prefixes: Mapping[str, str] | None = None,
        abbreviate: Callable[[str, str], str | None] | None = None,
    ) -> None:
        in_scope = {**names.STANDARD_PREFIXES, **(prefixes or {})}
        usable = [(base, p) for p, base in in_scope.items() if base and (not p or _is_name(p))]
        usable.sort(key=lambda pair: (-len(pair[0]), pair[1]))
        self._bases = [(base, _word(prefix)) for base, prefix in usable]
        self._starts = tuple(base for base, _ in usable)
        self._abbreviate = abbreviate or (lambda kind, key: None)

    def prefix_statements(self) -> list[str]:
        """Return the statements that put this writer's prefixes in scope."""
        own = [(p, base) for base, p in self._bases if names.STANDARD_PREFIXES.get(p) != base]
        return [f"prefix {p}: <{_NOT_IN_IRI.sub(_name_escape, base)}>." for p, base in sorted(own)]

    def sort(self, name: str) -> str:
        if (short := self._abbreviate("sort", name)) is not None:
            return short
        if name == names.TOP:
            return name
        if names.is_label(name):
            return quoted(name[1:-1], ascii=True)
        return _word(name) if _is_name(name) else self._iri(names.sort_iri(name))

    def feature(self, name: str) -> str:
        if (short := self._abbreviate("feature", name)) is not None:
            return short
        if _is_name(name) or re.fullmatch(POSITION, name):
            return _word(name)
        if names.is_label(name):
            return quoted(name[1:-1], ascii=True)
        return self._iri(names.feature_iri(name))

    def object(self, key: str) -> str:
        if (short := self._abbreviate("object", key)) is not None:
            return "#" + short
        if names.is_label(key):
            return "#" + quoted(key[1:-1], ascii=True)
        if names.is_anonymous(key):
            return "#_:" + _word(key[2:])
        if key.startswith(names.OBJECT) and _is_word(tag := key.removeprefix(names.OBJECT)):
            return "#" + _word(tag)
        return "#" + self._iri(key)

    def tag(self, tag: str) -> str:
        """Write a `!` tag or a `?` tag."""
        return tag[0] + _word(tag[1:])

    def literal(self, literal: Literal) -> str:
        lexical, datatype = literal.lexical, literal.datatype
        if _is_bare(literal):
            return lexical
        escaped = _NOT_IN_STRING.sub(_string_escape, lexical)
        if literal.language:
            return f'"{escaped}"@{literal.language}'
        if datatype == CHARACTER and len(lexical) == 1:
            return r"'\''" if lexical == "'" else f"'{escaped}'"
        return f'"{escaped}"' if datatype == STRING else f'"{escaped}"^^{self._iri(datatype)}'

    def expression(self, expression: Expression) -> str:
        match expression:
            case raw.Named(name):
                return self.sort(name)
            case Literal():
                return self.literal(expression)
            case raw.Faceted(datatype, facets):
                listed = ", ".join(f"{SIGNS.get(f, f)} {self.literal(v)}" for f, v in facets)
                return self.sort(datatype) + f"[{listed}]" * bool(facets)
            case raw.One(key):
                return self.object(key)
            case raw.Tagged(tag, sort):
                return self.tag("!" + tag) + f" : {self._operand(sort)}" * (sort != ANYTHING)
            case raw.SetOf(element):
                return f"setOf({self.expression(element)})"
            case raw.AnyOf(()):
                return self.sort(names.NOTHING)
            case raw.AllOf(()):
                return self.sort(names.TOP)
            case raw.AnyOf((only,)) | raw.AllOf((only,)):
                return self._operand(only)
            case raw.AnyOf(members):
                return "{" + "; ".join(map(self.expression, members)) + "}"
            case raw.AllOf(members) if _is_restricted(expression):
                arguments = (self._argument(m) for m in members[1:] if isinstance(m, Restriction))
                return f"{self.expression(members[0])}({', '.join(arguments)})"
            case raw.AllOf(members):
                return " & ".join(map(self._operand, members))
            case raw.Except(kept, removed):
                return f"{self._operand(kept)} \\ {self._operand(removed)}"
            case _:
                return f"@({self._argument(expression)})"

    def term(self, term: raw.RawTerm) -> str:
        """Return a term as it was written, but for its layout and prefixes."""
        pieces: list[str] = []
        stack: list[str | raw.RawTerm] = [term]
        while stack:
            if isinstance(top := stack.pop(), str):
                pieces.append(top)
                continue
            if top.tag:
                is_alone = top.sort is None and top.members is None
                tag = self.object(top.tag[1:]) if top.tag[0] == "#" else self.tag(top.tag)
                pieces.append(tag + " : " * (not is_alone))
            inner = [("", member) for member in top.members or ()]
            inner += ((f"{self.feature(a.feature)} -> ", a.term) for a in top.arguments)
            if top.sort is not None:
                pieces.append(self.expression(top.sort))
            if inner or top.members is not None:
                opening, closing = "()" if top.members is None else "{}"
                pieces.append(opening)
                stack.append(closing)
                for position, (label, value) in reversed(list(enumerate(inner))):
                    stack += [value, ", " * bool(position) + label]
        return "".join(pieces)

    def query(self, terms: Sequence[raw.RawTerm]) -> str:
        """Return terms and their conditions."""
        return ", ".join(map(self.term, terms)) + self._rules.where(terms[0].where)

    @property
    def _rules(self) -> RuleWriter:
        return RuleWriter(self.expression, self.feature, self.tag)

    def statement(self, statement: IsA | Assertion | Axiom) -> str:
        return self._clause(statement) + "."

    def assertion(self, subject: str, feature: str, value: str) -> str:
        """Write the statement for the three keys of a fact."""
        return f"{self.object(subject)} : {self._fact(feature, value)}."

    def _clause(self, statement: IsA | Assertion | Axiom) -> str:
        write, role = self.expression, self._role
        match statement:
            case IsA(sub, sup):
                if sup == names.TOP != sub:
                    return self.sort(sub)
                return f"{self.sort(sub)} is-a {self.sort(sup)}"
            case Assertion(subject, feature, value):
                return self.assertion(subject, feature, value)[:-1]
            case axioms.Declaration(feature, domain, range):
                return f"{self.feature(feature)} : {write(domain)} -> {write(range)}"
            case axioms.Property(feature):
                return f"feature {self.feature(feature)}"
            case axioms.Domain(subject_role, domain):
                return f"feature {role(subject_role)} domain {write(domain)}"
            case axioms.Range(subject_role, range):
                return f"feature {role(subject_role)} range {write(range)}"
            case axioms.SubFeature(chain, above):
                return f"feature {' / '.join(map(role, chain))} is-a {role(above)}"
            case axioms.SameFeature():
                return f"feature {role(statement.left)} = {role(statement.right)}"
            case axioms.HasTrait(subject_role, trait):
                return f"feature {role(subject_role)} is {trait}"
            case axioms.DisjointFeatures(roles):
                return f"disjoint features {self._roles(roles)}"
            case axioms.Rule():
                return self._rules.rule(statement)
            case axioms.Inclusion() | axioms.Theory():
                return f"axiom {write(statement.sub)} is-a {write(statement.sup)}"
            case axioms.Definition(left, right):
                return f"define {write(left)} = {write(right)}"
            case axioms.Disjoint(members):
                return f"disjoint {', '.join(map(write, members))}"
            case axioms.Key(sort, roles):
                return f"key {write(sort)} : {self._roles(roles)}"
            case _:
                assert_never(statement)

    def _fact(self, feature: str, value: str) -> str:
        if names.is_literal(value):
            return f"@({self.feature(feature)} -> {self.literal(Literal.from_key(value))})"
        if feature == names.TYPE:
            return value[1:] if value.startswith("(") else self.sort(value)
        if feature == names.HAS_SET:
            return f"@({self.feature(value)} -> {{}})"
        return f"@({self.feature(feature)} -> {self.object(value)})"

    def _operand(self, expression: Expression) -> str:
        text = self.expression(expression)
        is_meet = isinstance(expression, raw.AllOf) and not _is_restricted(expression)
        return f"({text})" if is_meet or isinstance(expression, raw.Except) else text

    def _argument(self, restriction: Restriction) -> str:
        match restriction:
            case raw.HasSelf():
                value = "!self"
            case raw.Only(_, filler):
                value = f"setOf({self.expression(filler)})"
            case raw.Some(_, filler):
                value = self.expression(filler)
                if isinstance(filler, raw.SetOf):
                    value = f"({value})"
            case raw.AtMost(count, _, filler) | raw.AtLeast(count, _, filler):
                value = (
                    f"{'at-most' if isinstance(restriction, raw.AtMost) else 'at-least'} {count}"
                )
                if filler != ANYTHING:
                    value += " " + self.expression(filler)
        return f"{self._role(restriction.role)} -> {value}"

    def _role(self, role: Role) -> str:
        return ("^" if role.inverse else "") + self.feature(role.feature)

    def _roles(self, roles: Iterable[Role]) -> str:
        return ", ".join(map(self._role, roles))

    def _iri(self, iri: str) -> str:
        for base, prefix in self._bases if iri.startswith(self._starts) else ():
            if iri.startswith(base) and _LOCAL.fullmatch(iri, len(base)):
                return f"{prefix}:{iri[len(base) :]}"
        return f"<{_NOT_IN_IRI.sub(_name_escape, iri)}>"


def quoted(label: str, ascii: bool = False) -> str:
    """Write a label as a name."""
    text = _NOT_IN_STRING.sub(_string_escape, label) if ascii else label.replace("\\", "\\\\")
    return "'" + text.replace("'", "\\'") + "'"


def _is_restricted(meet: raw.AllOf) -> bool:
    """Tell whether `head(f -> x, ...)` would read back as this meet."""
    return (
        len(meet.members) > (2 if meet.members[:1] == (ANYTHING,) else 1)
        and isinstance(meet.members[0], raw.Named)
        and all(isinstance(member, Restriction) for member in meet.members[1:])
    )


def _is_bare(literal: Literal) -> bool:
    """Tell whether a literal reads back the same without quotes."""
    lexical = literal.lexical
    if literal.datatype == INTEGER:
        return bool(_INTEGER.fullmatch(lexical))
    if literal.datatype == DOUBLE:
        return bool(_FLOAT.fullmatch(lexical)) and repr(float(lexical)) == lexical
    return literal.datatype == BOOLEAN and lexical in ("true", "false")


def _is_word(text: str) -> bool:
    if text.isascii():
        return bool(_ASCII_WORD.fullmatch(text))
    return all(map(is_word_character, text)) and unicodedata.is_normalized("NFC", text)


def _is_name(text: str) -> bool:
    return _is_word(text) and text[0].isalpha() and text not in RESERVED


def _word(text: str) -> str:
    return _NOT_IN_WORD.sub(_name_escape, text)


def _name_escape(match: re.Match[str]) -> str:
    point = ord(match[0])
    return f"\\u{point:04X}" if point <= 0xFFFF else f"\\U{point:08X}"


def _string_escape(match: re.Match[str]) -> str:
    if ord(match[0]) > 0xFFFF:
        high, low = divmod(ord(match[0]) - 0x10000, 0x400)
        return f"\\u{0xD800 + high:04X}\\u{0xDC00 + low:04X}"
    return _SHORT_ESCAPES.get(match[0]) or _name_escape(match)
