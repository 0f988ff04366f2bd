"""Questions and updates as SPARQL 1.1, with a plain triple pattern for each triple."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence

from attrs import evolve, frozen

from hoot import HootError, Literal, Object
from hoot import algebra as a
from squall_bridge.discourse import Discourse
from squall_bridge.effects import Effects, Group
from squall_bridge.known_names import split
from squall_bridge.logic import TRUE, TYPE, XSD, Path, Term, Triple, substitute, variables

Lines = list[str]

_INFIX = {
    "and": "&&",
    "or": "||",
    **{sign: sign for sign in ("=", "!=", "<", "<=", ">", ">=", "+")},
}
_BARE = {XSD + "integer": r"0|-?[1-9][0-9]*", XSD + "boolean": "true|false"}
# A server may undo \u escapes before it reads strings, so a `u` after a backslash is escaped too.
_NEEDS_ESCAPE = re.compile(r'[\x00-\x1f"\\\x7f\x85\u2028\u2029]|(?<=\\)[uU]')
_ESCAPES = {"\n": r"\n", "\r": r"\r", "\t": r"\t", '"': r"\"", "\\": r"\\"}
_PREFIX = re.compile(r"([A-Za-z][\w-]*)?", re.ASCII)
_LOCAL = re.compile(r"\w([\w.-]*[\w-])?", re.ASCII)


class Spelling:
    """Writes terms, and keeps note of the prefixes that it has `used`."""

    def __init__(self, prefixes: Mapping[str, str]) -> None:
        usable = sorted((p for p in prefixes if _PREFIX.fullmatch(p)), reverse=True)
        self._prefixes = {prefixes[prefix]: prefix for prefix in usable}
        self.used: dict[str, str] = {}

    def term(self, term: Term) -> str:
        if isinstance(term, a.Var):
            return "?" + re.sub(r"\W", lambda m: f"_{ord(m[0]):x}_", term.name, flags=re.ASCII)
        if isinstance(term, Literal):
            return self._literal(term)
        if term.startswith("_:"):
            return str(term)
        namespace, local = split(term)
        if namespace in self._prefixes and _LOCAL.fullmatch(local):
            self.used[self._prefixes[namespace]] = namespace
            return f"{self._prefixes[namespace]}:{local}"
        return f"<{term}>"

    def predicate(self, predicate: Term | Path) -> str:
        if not isinstance(predicate, Path):
            return "a" if predicate == TYPE else self.term(predicate)
        steps = [
            "^" * backwards + (f"({self.predicate(s)})" if isinstance(s, Path) else self.term(s))
            for s, backwards in predicate.steps
        ]
        is_simple = len(steps) == 1 and steps[0][0] != "^"
        return (steps[0] if is_simple else f"({'|'.join(steps)})") + predicate.times

    def triple(self, triple: Triple) -> str:
        subject, value = self.term(triple.subject), self.term(triple.object)
        text = f"{subject} {self.predicate(triple.predicate)} {value} ."
        return text if triple.graph is None else f"GRAPH {self.term(triple.graph)} {{ {text} }}"

    def fact(self, fact: Sequence[Term]) -> str:
        return self.triple(Triple(*fact))

    def _literal(self, literal: Literal) -> str:
        if re.fullmatch(_BARE.get(literal.datatype, "(?!)"), literal.lexical):
            return literal.lexical
        text = _NEEDS_ESCAPE.sub(
            lambda m: _ESCAPES.get(m[0]) or f"\\U{ord(m[0]):08X}", literal.lexical
        )
        if literal.language or literal.datatype == XSD + "string":
            return f'"{text}"' + (literal.language and f"@{literal.language}")
        return f'"{text}"^^{self.term(Object(literal.datatype))}'


@frozen
class Written(a.Values):
    """A leaf of an expression that is SPARQL already."""

    text: str


class Writer(Spelling):
    """Writes the expressions that the translation makes, given `leaf` for their triples."""

    def leaf(self, triple: Triple) -> a.Expression:
        columns = sorted(variable.name for variable in variables(triple))
        if isinstance(triple.predicate, Literal) or isinstance(triple.graph, Literal):
            return Written(columns, (), "FILTER (false)")
        return Written(columns, (), self.triple(triple))

    def query(self, expression: a.Expression) -> str:
        if isinstance(expression, a.Project) and not expression.columns:
            return self.text(braced("ASK", self.pattern(expression.source)))
        assert isinstance(expression, a.Project | a.Group)
        return self.text(self._select(expression))

    def text(self, lines: Lines) -> str:
        used = sorted(self.used.items())
        return "\n".join([*(f"PREFIX {prefix}: <{iri}>" for prefix, iri in used), *lines])

    def pattern(self, expression: a.Expression) -> Lines:
        match expression:
            case Written():
                return [expression.text]
            case a.Join(parts):
                return [line for i, part in enumerate(parts) for line in self._member(part, i == 0)]
            case a.Union(parts):
                return either(map(self.pattern, parts))
            case a.Optional(source, pattern):
                return self.pattern(source) + braced("OPTIONAL", self.pattern(pattern))
            case a.Filter(source, condition):
                return self.pattern(source) + self._filter(condition)
            case a.Bind(source, column, value):
                bind = f"BIND ({self._scalar(value)} AS {self.term(a.Var(column))})"
                return [*self.pattern(source), bind]
            case a.Project() | a.Group():
                return braced("", self._select(expression))
        raise HootError(f"cannot write a {type(expression).__name__} as SPARQL")

    def _member(self, part: a.Expression, is_first: bool) -> Lines:
        is_whole = is_first or isinstance(part, Written | a.Union | a.Project | a.Group)
        return self.pattern(part) if is_whole else braced("", self.pattern(part))

    def _select(self, select: a.Project | a.Group) -> Lines:
        where = braced("WHERE", self.pattern(select.source))
        if isinstance(select, a.Project):
            return [f"SELECT DISTINCT {self._columns(select.columns)}", *where]
        ((name, total),) = select.aggregates
        argument = "DISTINCT " * total.distinct + self._columns([total.column or ""])
        made = f"({total.function.upper()}({argument}) AS {self._columns([name])})"
        keys = self._columns(select.by)
        return [
            f"SELECT {keys} {made}".replace("  ", " "),
            *where,
            *[f"GROUP BY {keys}"] * bool(keys),
        ]

    def _columns(self, names: Iterable[str]) -> str:
        return " ".join(self.term(a.Var(name)) for name in names)

    def _filter(self, condition: a.Scalar) -> Lines:
        match condition:
            case a.Call("not", (a.Exists(pattern),)):
                return braced("FILTER NOT EXISTS", self.pattern(pattern))
            case a.Call(function) if function in _INFIX and len(condition.arguments) > 1:
                return [f"FILTER {self._scalar(condition)}"]
        return [f"FILTER ({self._scalar(condition)})"]

    def _scalar(self, scalar: a.Scalar) -> str:
        if isinstance(scalar, a.Exists):
            return f"EXISTS {{ {' '.join(line.strip() for line in self.pattern(scalar.pattern))} }}"
        if not isinstance(scalar, a.Call):
            return self.term(scalar)
        arguments = list(map(self._scalar, scalar.arguments))
        if scalar.function in _INFIX:
            return "(" + (f" {_INFIX[scalar.function]} ".join(arguments) or "true") + ")"
        name = "!" if scalar.function == "not" else scalar.function.upper()
        return f"{name}({', '.join(arguments)})"


def braced(head: str, lines: Lines) -> Lines:
    return [f"{head} {{".strip(), *("  " + line for line in lines), "}"]


def either(branches: Iterable[Lines]) -> Lines:
    return [line for i, each in enumerate(branches) for line in braced("UNION" * (i > 0), each)]


def update_text(
    effects: Effects, pattern_of: Callable[[Group], a.Project], writer: Writer, discourse: Discourse
) -> str:
    groups = [_with_blanks(group, effects) for group in effects.groups]
    for triple in (t for group in groups for t in (*group.insert, *group.delete)):
        if any(isinstance(t, Literal) for t in (triple.subject, triple.predicate, triple.graph)):
            raise HootError(f"RDF has no such triple: {writer.triple(triple)}")
    patterns = [pattern_of(group) for group in effects.groups]
    if len(groups) > 1:
        apart = [_apart(g, p, writer, discourse) for g, p in zip(groups, patterns, strict=True)]
        groups, where = [group for group, _ in apart], either(lines for _, lines in apart)
    else:
        # Each row makes its own blank nodes, so then no row may repeat.
        is_exact = effects.new and patterns[0].columns
        where = writer.pattern(patterns[0] if is_exact else patterns[0].source)
    delete = [writer.triple(triple) for group in groups for triple in group.delete]
    insert = [writer.triple(triple) for group in groups for triple in group.insert]
    parts = [(head, lines) for head, lines in (("DELETE", delete), ("INSERT", insert)) if lines]
    if len(parts) == len(groups) == 1 and groups[0].pattern == TRUE:
        return writer.text(braced(f"{parts[0][0]} DATA", parts[0][1]))
    return writer.text([line for part in (*parts, ("WHERE", where)) for line in braced(*part)])


def _with_blanks(group: Group, effects: Effects) -> Group:
    """Write new objects as blank nodes, of which SPARQL makes one for each row of one pattern."""
    insert, columns = group.insert, {*effects.columns(group)}
    for variable in variables((*insert,)) & effects.new.keys() - columns:
        others = (other for other in effects.groups if other is not group)
        is_shared = any(variable in variables((*other.insert,)) for other in others)
        if is_shared or not columns <= {*effects.new[variable]}:
            raise HootError("SPARQL cannot share a new anonymous object among rows; give it a name")
        blank = Object("_:" + Writer({}).term(variable)[1:])
        insert = [substitute(triple, variable, blank) for triple in insert]
    return group._replace(insert=insert)


def _apart(
    group: Group, pattern: a.Project, writer: Writer, discourse: Discourse
) -> tuple[Group, Lines]:
    """Give a group variables of its own, so that the rows of other groups leave it unbound."""
    own: dict[object, a.Var] = {}
    selected: list[str] = []

    def renamed(triples: Sequence[Triple]) -> list[Triple]:
        for triple in triples:
            for term in (*sorted(variables(triple), key=str), triple.predicate):
                if term not in own and isinstance(term, a.Var | Object):
                    own[term] = discourse.fresh(term.name if isinstance(term, a.Var) else "link")
                    selected.append(f"({writer.term(term)} AS {writer.term(own[term])})")
        found = [evolve(triple, predicate=own[triple.predicate]) for triple in triples]
        for old, new in own.items():
            found = substitute((*found,), old, new) if isinstance(old, a.Var) else found
        return [*found]

    group = group._replace(insert=renamed(group.insert), delete=renamed(group.delete))
    where = braced("WHERE", writer.pattern(pattern.source))
    return group, [f"SELECT DISTINCT {' '.join(selected)}", *where]
