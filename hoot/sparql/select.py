"""An expression as a SPARQL 1.1 query."""

from collections.abc import Callable, Iterable, Sequence, Set
from typing import NamedTuple

from hoot.base.errors import HootError
from hoot.base.literal import Literal
from hoot.base.names import TYPE, XSD, is_literal
from hoot.match.context import Context
from hoot.query.operators import Aggregate, Expression, Var
from hoot.query.tree import nodes as n
from hoot.query.tree.binder import Lowering
from hoot.query.tree.rewrites import narrow
from hoot.sparql.filters import SortTests, are_equal, has_one_form, is_value, joined_by_value
from hoot.sparql.graph_patterns import MatchWriter, Paths, unnormalised
from hoot.sparql.strategy import Strategy
from hoot.sparql.words import Lines, Words, braced, either, every, exists, nothing, required, union

_INFIX = ("=", "!=", "<", "<=", ">", ">=", "+", "-", "*", "/")


class Translation(NamedTuple):
    """A query, with the server's name for each of the `columns`. With none, it is an ASK."""

    text: str
    columns: list[str]
    variables: list[str]
    reason: str | None
    ordered: bool
    root: n.Node


def translate(
    expression: Expression, context: Context, strategy: Strategy, escape: Callable[[str], str]
) -> Translation:
    """`escape` writes a key as a term of N-Triples, or refuses it."""
    words = Words(context.normaliser.vocabulary.prefixes, escape)
    return translate_with(words, expression, context, strategy)


def translate_with(
    words: Words, expression: Expression, context: Context, strategy: Strategy
) -> Translation:
    lowered, reason, writer = _prepared(words, expression, context, strategy)
    root, columns = lowered.root, lowered.columns
    variables = [words.variable(name) for name in columns]
    if not columns:
        lines = braced(writer.group(root), "ASK ")
    elif isinstance(root, n.Select):
        lines = writer.select(root, variables)
    else:
        lines = writer.distinct(root, variables)
    text = "\n".join([*words.prologue(), *lines])
    return Translation(text, columns, [v[1:] for v in variables], reason, lowered.ordered, root)


def where_lines(words: Words, expression: Expression, context: Context, once: bool) -> Lines:
    """Write an expression as it is given, as a pattern. With `once`, no row of it repeats."""
    lowered, _, writer = _prepared(words, expression, context, Strategy(context, normalises=False))
    variables = [words.variable(name) for name in lowered.columns]
    return writer.distinct(lowered.root, variables) if once else writer.group(lowered.root)


def _prepared(
    words: Words, expression: Expression, context: Context, strategy: Strategy
) -> tuple[Lowering, str | None, "_Writer"]:
    lowered = Lowering(expression, context, strategy.normalises)
    if lowered.is_bag:
        raise HootError("a Bag is answered on the index, and is not written as SPARQL")
    root = lowered.root
    narrow(root, lowered.private, context)
    reason = root.reason
    if not strategy.normalises:
        for node in n.descendants(root):
            node.reason = None
    # Names that SPARQL allows go first, so that they are not taken by those made from others.
    for name in sorted(
        lowered.columns, key=lambda name: not (name.isascii() and name.replace("_", "a").isalnum())
    ):
        words.variable(name)
    return lowered, reason, _Writer(context, words, strategy, joined_by_value(root, context))


class _Writer:
    def __init__(
        self, context: Context, words: Words, strategy: Strategy, by_value: Set[str]
    ) -> None:
        self.by_value = by_value
        self.context, self.words, self.strategy = context, words, strategy
        self.tests = SortTests(context, words, strategy)
        self.paths = Paths(words, self._match)
        # The variables that the enclosing tests for a pattern have surely bound.
        self.outer: Set[str] = frozenset()
        self.testing = False

    def group(self, node: n.Node) -> Lines:
        """Return what goes between the braces of a group that stands for a node."""
        if node.reason:
            return nothing()
        if not node.inputs and self.by_value & self.outer & node.certain:
            return self._by_value(node, (), self.outer)
        match node:
            case n.Match():
                return self._match(node).lines()
            case n.Triple():
                return self._triple(node)
            case n.Values():
                return self._values(node)
            case n.Join():
                lines, bound = [], set[str]()
                for part in node.inputs:
                    others = (c for each in node.inputs if each is not part for c in each.columns)
                    lines += self._by_value(part, others, bound)
                    bound |= part.certain
                return lines
            case n.Union():
                return union([self.group(part) for part in node.inputs if not part.reason])
            case n.Filter():
                return self.group(node.source) + self._filters(node.conditions, node.certain)
            case n.Optional():
                if node.pattern.reason:
                    return self.group(node.source)
                lines = self._beside(node.source, node.pattern.columns)
                inner = self._by_value(node.pattern, node.source.columns, node.source.certain)
                inner += self._filters(node.conditions, node.certain | node.pattern.certain)
                return lines + braced(inner, "OPTIONAL ")
            case n.Bind():
                lines = self._beside(node.source, [node.column])
                value = self._scalar(node.value, node.certain)
                return [*lines, f"BIND ({value} AS {self.words.variable(node.column)})"]
            case n.Hide():
                return self.group(node.source)
            case n.Minus():
                lines = self._beside(node.source, node.pattern.columns)
                return lines + braced(self.group(node.pattern), "MINUS ")
            case n.InGraph():
                return braced(self.group(node.source), f"GRAPH {self._scalar(node.graph)} ")
            case n.Closure():
                start, end = map(self.words.variable, node.columns)
                return [f"{start} {self.paths.closure(node)} {end} ."]
        assert isinstance(node, n.Select | n.Group)
        return self._subquery(node)

    def _beside(self, node: n.Node, others: Iterable[str]) -> Lines:
        """Write a node next to patterns with other columns, in braces if it must not see them."""
        lines = self.group(node)
        return lines if node.sensitive.isdisjoint(others) else braced(lines)

    def _by_value(self, node: n.Node, others: Iterable[str], bound: Set[str]) -> Lines:
        """Write a node beside others, comparing the `bound` variables that cannot be shared."""
        words, outer = self.words, self.outer
        real = {name: words.variable(name) for name in sorted(node.certain & bound & self.by_value)}
        for name, variable in real.items():
            words.alias(name, words.fresh(variable[1:]))
        self.outer = outer - real.keys()
        lines = self._beside(node, others)
        self.outer = outer
        for name, variable in real.items():
            lines += required(are_equal(words, variable, words.variable(name)))
            words.alias(name, variable)
        return lines

    def _match(self, node: n.Match) -> MatchWriter:
        if self.strategy.normalises:
            return MatchWriter(node.matcher.pattern, node.known, self.context, self.tests)
        return MatchWriter(unnormalised(node.raws, self.context), {}, self.context, self.tests)

    def _triple(self, node: n.Triple) -> Lines:
        subject, predicate, value = node.places
        verb = "a" if predicate == TYPE else self._scalar(predicate)
        tests = []
        if (
            isinstance(value, str)
            and is_literal(value)
            and not has_one_form(Literal.from_key(value))
        ):
            term = self.words.fresh("value")
            tests = required(is_value(self.words, term, Literal.from_key(value)))
        else:
            term = self._scalar(value)
        return [f"{self._scalar(subject)} {verb} {term} .", *tests]

    def _values(self, node: n.Values) -> Lines:
        if not node.rows or not node.columns:
            return [] if node.rows else nothing()
        rows = [" ".join(self.words.term(k) if k else "UNDEF" for k in row) for row in node.rows]
        names = " ".join(map(self.words.variable, node.columns))
        if len(node.columns) == 1:
            return braced(rows, f"VALUES {names} ")
        return braced([f"({row})" for row in rows], f"VALUES ({names}) ")

    def _subquery(self, node: n.Select | n.Group) -> Lines:
        """An outer row must not reach inside, where it would change what is counted or cut."""
        outer, testing = self.outer, self.testing
        real = list(map(self.words.variable, node.columns))
        own = [self.words.fresh(variable[1:]) for variable in real] if testing else real
        self.outer, self.testing = frozenset(), False
        lines = self.select(node, own) if isinstance(node, n.Select) else self._grouped(node, own)
        self.outer, self.testing = outer, testing
        if own == real:
            return braced(lines)
        head, tests = [], []
        for name, mine, theirs in zip(node.columns, own, real, strict=True):
            head.append(mine if name in outer else f"({mine} AS {theirs})")
            if name in outer:
                tests += required(f"(!BOUND({mine}) || sameTerm({mine}, {theirs}))")
        if len(tests) < len(head):
            lines = [f"SELECT {' '.join(head)}", *braced(lines, "WHERE ")]
        return braced(lines) + tests

    def _head(self, variables: Sequence[str]) -> str:
        return " ".join(variables) or f"(true AS {self.words.fresh('row')})"

    def distinct(self, node: n.Node, variables: Sequence[str]) -> Lines:
        return [f"SELECT DISTINCT {self._head(variables)}", *braced(self.group(node), "WHERE ")]

    def select(self, node: n.Select, variables: Sequence[str]) -> Lines:
        for own, variable in zip(node.names.values(), variables, strict=True):
            self.words.alias(own, variable)
        lines = self.distinct(node.source, variables)
        keys = [
            ("DESC({})" if down else "{}").format(self.words.variable(c)) for c, down in node.keys
        ]
        lines += [f"ORDER BY {' '.join(keys)}"] if keys else []
        lines += [] if node.limit is None else [f"LIMIT {node.limit}"]
        return lines + [f"OFFSET {node.offset}"] * bool(node.offset)

    def _grouped(self, node: n.Group, variables: Sequence[str]) -> Lines:
        keys = variables[: len(node.by)]
        for own, variable in zip(node.by.values(), keys, strict=True):
            self.words.alias(own, variable)
        made = zip(node.aggregates.values(), variables[len(keys) :], strict=True)
        head = [*keys, *(f"({self._aggregate(each)} AS {v})" for each, v in made)]
        if not head:
            return [f"SELECT {self._head(head)} WHERE {{ }}"]
        # Aggregates are over a set of rows, and a pattern may give one row many times.
        rows = self.distinct(node.source, list(map(self.words.variable, node.source.columns)))
        lines = [f"SELECT {' '.join(head)}", *braced(rows, "WHERE ")]
        return lines + [f"GROUP BY {' '.join(keys)}"] * bool(keys)

    def _aggregate(self, aggregate: Aggregate) -> str:
        if aggregate.column is None:
            return "COUNT(*)"
        cell, distinct = self.words.variable(aggregate.column), "DISTINCT " * aggregate.distinct
        if aggregate.function == "group_concat":
            cell += f"; SEPARATOR={self.words.term(Literal(aggregate.separator).key)}"
        return f"{aggregate.function.upper()}({distinct}{cell})"

    def _filters(self, conditions: Iterable[n.Scalar], certain: Set[str]) -> Lines:
        return [line for each in conditions for line in required(self._scalar(each, certain))]

    def _scalar(self, scalar: n.Scalar, certain: Set[str] = frozenset()) -> str:
        match scalar:
            case Var(name):
                return self.words.variable(name)
            case str():
                return self.words.term(scalar)
            case n.Node():
                return self._exists(scalar, certain, False)
            case n.Call("not", [n.Node() as pattern]):
                return self._exists(pattern, certain, True)
        arguments = [self._scalar(argument, certain) for argument in scalar.arguments]
        match scalar.function, arguments:
            case "and" | "or", _:
                # One argument alone must still become a truth value.
                neutral = ["true" if scalar.function == "and" else "false"] * (len(arguments) == 1)
                return (every if scalar.function == "and" else either)(arguments + neutral)
            case "not" | "-", [only]:
                return f"({'-' if scalar.function == '-' else '!'}{only})"
            case sign, [left, right] if sign in _INFIX:
                return f"({left} {sign} {right})"
            case "iri", [_, _]:
                raise HootError("SPARQL cannot give IRI a base of its own")
            case cast, [only] if cast.startswith("xsd:"):
                return f"{self.words.term(XSD + cast.removeprefix('xsd:'))}({only})"
        name = scalar.function.upper() if scalar.function.islower() else scalar.function
        return self.strategy.call(self.words, name, arguments)

    def _exists(self, pattern: n.Node, certain: Set[str], negated: bool) -> str:
        if pattern.reason:
            return "true" if negated else "false"
        outer, testing = self.outer, self.testing
        self.outer, self.testing = outer | certain, True
        lines = self.group(pattern)
        self.outer, self.testing = outer, testing
        return exists(lines, negated)
