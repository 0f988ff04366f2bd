"""From a SPARQL query's syntax to the algebra, as section 18.2 of the Recommendation has it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from attrs import define, field

from hoot.base.errors import HootError
from hoot.base.literal import Literal
from hoot.base.names import HOOT, XSD
from hoot.query import operators as a
from hoot.query.operators import FUNCTIONS, Var
from hoot.query.solutions import Object
from hoot.sparql.basic_patterns import BasicPatterns, Spellings, Syntax, Term, constant, predicate
from hoot.sparql.lexer import BUILT_IN, Lexer, Token
from hoot.sparql.syntax_tree import Tree
from hoot.values.numerals import parse_integer


class Reading(NamedTuple):
    """A query of some `form`: "select", "ask", "construct" or "describe".

    The `template` of a CONSTRUCT has hidden variables for its blank nodes. `described` are the
    IRIs that a DESCRIBE names itself. `dataset` has the graphs of FROM and of FROM NAMED.
    """

    form: str
    expression: a.Bag
    template: list[tuple[Term, ...]]
    described: list[str]
    dataset: tuple[list[str], list[str]] | None
    basics: BasicPatterns


def argument(name: str, spelling: int = 0) -> Literal:
    """Return the constant that holds the place of a variable's given value."""
    return Literal(f"{name} {spelling}", HOOT + "argument")


class _Rows(NamedTuple):
    """An expression, and the variables that are in scope after it."""

    expression: a.Expression
    scope: Sequence[str]

    def bind(self, name: str, value: a.Scalar) -> "_Rows":
        return _Rows(a.Bind(self.expression, name, value), [*self.scope, name])

    def join(self, other: "_Rows") -> "_Rows":
        return _Rows(a.Join(self.expression, other.expression), self.both(other))

    def both(self, other: "_Rows") -> list[str]:
        return list(dict.fromkeys([*self.scope, *other.scope]))

    def having(self, names: Sequence[str]) -> "_Rows":
        """Add the columns that are lacking, unbound."""
        lacking = [name for name in names if name not in self.scope]
        return (
            self.join(_Rows(a.Values(lacking, [[None] * len(lacking)]), lacking))
            if lacking
            else self
        )


@define
class _Grouping:
    """The `rows` before they are grouped, which gain a column for each aggregate's argument.

    A variable that is not `visible` after grouping is an error if `strict`, and else a sample.
    """

    rows: _Rows
    visible: set[str]
    aggregates: dict[a.Aggregate, Var] = field(factory=dict)
    strict: bool = True


class Reader:
    """The variables in `given` get their values when the query is run, in so many spellings."""

    def __init__(self, lexer: Lexer, given: Mapping[str, int], spellings: Spellings | None) -> None:
        self.lexer, self.given, self._counts = lexer, list(given), given
        self.basics = BasicPatterns(lexer, spellings)

    def read(self, tree: Tree) -> Reading:
        query, values = tree.children
        computed = {each.children[1].value for each in _within(tree, True) if each.type == "named"}
        # What the query computes cannot be put in, and so is compared afterwards.
        late, self.given = (
            [name for name in self.given if (name in computed) == side] for side in (True, False)
        )
        *heads, datasets, where, modifiers = query.children
        form, template, described = query.type.partition("_")[0], [], []
        if query.type == "construct_where":
            heads, where = [where], Tree("group", list(filter(None, where.children)))
        rows = self._group(where or Tree("group", []), self._arguments(self.given))
        select: list[Any] = [None]
        if form == "select":
            select = heads[0].children
        elif form == "describe":
            select += [token for token in heads[0].children if token.type != "IRI"]
            described = [token.value for token in heads[0].children if token.type == "IRI"]
        elif form == "construct":
            template = self._template(heads[0])
            terms = (term for triple in template for term in triple)
            names = {
                t.name: None for t in terms if isinstance(t, Var) and t.name in self.lexer.variables
            }
            select += [Token("VAR", name, 0, 0) for name in names]
        found = self._select(select, rows, modifiers, values, late, form == "select").expression
        if form == "ask":
            found = a.Slice(found, 1)
        graphs = [(bool(each.children[0]), each.children[1].value) for each in datasets.children]
        default, named = ([iri for kind, iri in graphs if kind == side] for side in (False, True))
        dataset = (default, named) if graphs else None
        return Reading(form, a.Bag(found), template, described, dataset, self.basics)

    def _template(self, tree: Tree) -> list[tuple[Term, ...]]:
        triples: list[tuple[Term, ...]] = []
        for subject, verb, value in BasicPatterns(self.lexer, None).patterns(tree.children[0]):
            if (term := predicate(verb)) is None:
                raise self.lexer.error("a template cannot hold a property path", _start(verb))
            triples.append((subject, term, value))
        return triples

    def _arguments(self, names: Sequence[str]) -> _Rows:
        forms = ([[argument(name, n)] for n in range(self._counts[name])] for name in names)
        return _Rows(a.Join(*map(a.Values, names, forms)), names)

    def _select(
        self,
        select: Sequence[Any],
        rows: _Rows,
        modifiers: Tree,
        values: Tree | None,
        late: Sequence[str] = (),
        strict: bool = True,
    ) -> _Rows:
        distinct, *items = select
        parts: list[list[Any]] = [each.children if each else [] for each in modifiers.children]
        group_by, having, order_by, stretch = parts
        trees = [each for each in (*items, *having, *order_by) if isinstance(each, Tree)]
        grouping, keys = None, list[str]()
        if group_by or any(t.type == "aggregate" for tree in trees for t in _within(tree, False)):
            rows, keys = self._keyed(rows, group_by)
            grouping = _Grouping(rows, {*keys, *self.given})
        more = self._values(values) if values else _Rows(a.Join(), [])
        if items and items[0].type == "STAR":
            if grouping:
                raise self.lexer.error("* cannot be selected from groups", items[0].start)
            scope = set(rows.both(more))
            items = [Token("VAR", name, 0, 0) for name in self.lexer.variables if name in scope]
        tests = self._loosely(having, grouping)
        if grouping:
            grouping.visible.update(more.scope)
        columns, computed = self._items(items, [*rows.scope, *more.scope], grouping, strict)
        directions = [
            each.type == "direction" and each.children[0].type == "DESC" for each in order_by
        ]
        sorting = self._loosely(
            [e.children[1] if e.type == "direction" else e for e in order_by], grouping
        )
        if grouping:
            made = {name.name: aggregate for aggregate, name in grouping.aggregates.items()}
            rows = _Rows(a.Group(grouping.rows.expression, keys, made), [*keys, *made])
        if tests:
            rows = rows._replace(expression=a.Filter(rows.expression, a.Call("and", *tests)))
        if given := [name for name in self.given if name in columns and name not in rows.scope]:
            rows = rows.join(self._arguments(given))
        rows = rows.join(more) if values else rows
        for name, value in computed:
            rows = rows.bind(name, value)
        rows = (rows.join(self._arguments(late)) if late else rows).having(columns)
        found = a.Project(self._ordered(rows, sorting, directions), columns)
        amounts = {
            word.type: parse_integer(n.value)
            for word, n in zip(stretch[::2], stretch[1::2], strict=True)
        }
        whole = a.Distinct(found) if distinct and distinct.type == "DISTINCT" else found
        limit, offset = amounts.get("LIMIT"), amounts.get("OFFSET", 0)
        return _Rows(a.Slice(whole, limit, offset) if amounts else whole, columns)

    def _keyed(self, rows: _Rows, conditions: Sequence[Any]) -> tuple[_Rows, list[str]]:
        keys: dict[str, None] = {}
        for condition in conditions:
            if condition.type == "named":
                rows, name = self._bind(rows, condition), condition.children[1].value
            elif condition.type == "VAR":
                rows, name = rows.having([condition.value]), condition.value
            else:
                rows, name = self._column(rows, self._scalar(condition))
            keys[name] = None
        return rows, list(keys)

    def _items(
        self, items: Sequence[Any], scope: list[str], grouping: _Grouping | None, strict: bool
    ) -> tuple[list[str], list[tuple[str, a.Scalar]]]:
        """Return the columns that are selected, and how those that are new are computed."""
        columns: dict[str, None] = {}
        computed = []
        for item in items:
            token = item if isinstance(item, Token) else item.children[1]
            if token is not item:
                self._require_new(token, [*(grouping.visible if grouping else scope), *columns])
                computed.append((token.value, self._scalar(item.children[0], grouping)))
            elif grouping and strict:
                self._scalar(token, grouping)
            columns[token.value] = None
            if grouping:
                grouping.visible.add(token.value)
        return list(columns), computed

    def _loosely(self, trees: Sequence[Syntax], grouping: _Grouping | None) -> list[a.Scalar]:
        if grouping:
            grouping.strict = False
        found = [self._scalar(tree, grouping) for tree in trees]
        if grouping:
            grouping.strict = True
        return found

    def _ordered(self, rows: _Rows, keys: Sequence[a.Scalar], down: Sequence[bool]) -> a.Expression:
        by: dict[str, str | a.Descending] = {}
        for key, descends in zip(keys, down, strict=True):
            rows, name = self._column(rows, key)
            by.setdefault(name, a.Descending(name) if descends else name)
        return a.Order(rows.expression, by.values()) if by else rows.expression

    def _column(self, rows: _Rows, value: a.Scalar) -> tuple[_Rows, str]:
        """Return rows that have a value as a column, and its name."""
        if isinstance(value, Var) and value.name in rows.scope:
            return rows, value.name
        name = self.basics.fresh().name
        return rows.bind(name, value), name

    def _require_new(self, variable: Token, scope: Collection[str]) -> None:
        if variable.value in scope:
            message = f"?{variable.value} is already in use, so it cannot follow AS"
            raise self.lexer.error(message, variable.start)

    def _bind(self, rows: _Rows, named: Tree) -> _Rows:
        value, variable = named.children
        self._require_new(variable, rows.scope)
        return rows.bind(variable.value, self._scalar(value))

    def _values(self, tree: Tree) -> _Rows:
        head, *rest = tree.children
        variables = [head] if tree.type == "column" else _listed(head)
        names = [variable.value for variable in variables]
        rows = [[cell] for cell in rest] if tree.type == "column" else list(map(_listed, rest))
        if len(set(names)) < len(names):
            raise self.lexer.error("a variable is listed twice", _start(head))
        for row, written in zip(rows, rest, strict=True):
            if len(row) != len(names):
                message = f"a row of VALUES needs {len(names)} terms, and this has {len(row)}"
                raise self.lexer.error(message, _start(written))
        cells = [[None if cell.type == "UNDEF" else constant(cell) for cell in row] for row in rows]
        return _Rows(a.Values(names, cells), names)

    def _group(self, tree: Tree, rows: _Rows | None = None) -> _Rows:
        """The result is a `Filter` only if the group itself has one, as an `Optional` must know."""
        rows = rows or _Rows(a.Join(), [])
        tests = [self._scalar(part.children[0]) for part in tree.children if part.type == "filter"]
        parts = (part for part in tree.children if part.type != "filter")
        for are_triples, run in groupby(parts, lambda part: part.type == "triples"):
            if are_triples:
                rows = rows.join(_Rows(*self.basics.expression(list(run))))
            for part in () if are_triples else run:
                rows = self._clause(rows, part)
        return (
            _Rows(a.Filter(rows.expression, a.Call("and", *tests)), rows.scope) if tests else rows
        )

    def _clause(self, rows: _Rows, tree: Tree) -> _Rows:
        parts = tree.children
        match tree.type:
            case "optional":
                inner = self._group(parts[0])
                return _Rows(a.Optional(rows.expression, inner.expression), rows.both(inner))
            case "minus":
                return _Rows(a.Minus(rows.expression, self._group(parts[0]).expression), rows.scope)
            case "bind":
                return self._bind(rows, parts[0])
            case "union" if len(parts) == 1:
                return rows.join(self._group(parts[0]))
            case "union":
                branches = list(map(self._group, parts))
                scope = [name for branch in branches for name in branch.scope]
                return rows.join(_Rows(a.Union(*(each.expression for each in branches)), scope))
            case "graph":
                graph, inner = predicate(parts[0]), self._group(parts[1])
                scope = [graph.name, *inner.scope] if isinstance(graph, Var) else [*inner.scope]
                return rows.join(_Rows(a.InGraph(inner.expression, graph), scope))
            case "subselect":
                select, where, modifiers, values = parts
                given = [name for name in self.given if name in _variables_in(where)]
                inner = self._group(where, self._arguments(given))
                return rows.join(self._select(select.children, inner, modifiers, values))
            case "service":
                message = "SERVICE is not allowed: HOOT makes no connections for a query"
                raise self.lexer.error(message, parts[0].start, "service")
        return rows.join(self._values(tree))

    def _scalar(self, node: Syntax, grouping: _Grouping | None = None) -> a.Scalar:
        if isinstance(node, Token):
            return self._variable(node, grouping) if node.type == "VAR" else constant(node)
        parts = node.children

        def scalars(trees: Sequence[Syntax]) -> list[a.Scalar]:
            return [self._scalar(tree, grouping) for tree in trees]

        match node.type:
            case "expression" | "conjunction":
                return a.Call("or" if node.type == "expression" else "and", *scalars(parts))
            case "relation":
                return a.Call(parts[1].value, *scalars(parts[::2]))
            case "membership":
                value, *options = scalars([parts[0], *_listed(parts[2])])
                logic, sign = ("and", "!=") if parts[1] else ("or", "=")
                return a.Call(logic, *(a.Call(sign, value, option) for option in options))
            case "sum" | "product" | "signed":
                pieces = iter(parts)
                total = self._scalar(next(pieces), grouping)
                for piece in pieces:
                    sign, term = (
                        ("+", piece) if isinstance(piece, Tree) else (piece.value, next(pieces))
                    )
                    total = a.Call(sign, total, self._scalar(term, grouping))
                return total
            case "negation":
                return a.Call("not", *scalars(parts))
            case "unary":
                (value,) = scalars(parts[1:])
                return a.Call("-", value) if parts[0].value == "-" else a.Call("*", 1, value)
            case "exists":
                test = a.Exists(self._group(parts[1]).expression)
                return a.Call("not", test) if parts[0] else test
            case "aggregate":
                return self._aggregate(node, grouping)
            case "call":
                return self._call(parts[0], _listed(parts[1]), scalars(_listed(parts[1])))
        return constant(node)

    def _variable(self, token: Token, grouping: _Grouping | None) -> a.Scalar:
        name = token.value
        if name in self.given:
            return argument(name)
        if grouping is None or name in grouping.visible:
            return Var(name)
        if grouping.strict:
            message = f"?{name} is not a key of the groups; add it to GROUP BY, or aggregate it"
            raise self.lexer.error(message, token.start)
        if name not in grouping.rows.scope:
            return Var(name)
        return grouping.aggregates.setdefault(a.Aggregate("sample", name), self.basics.fresh())

    def _aggregate(self, tree: Tree, grouping: _Grouping | None) -> Var:
        word, distinct, value, separator = tree.children
        function, column = word.value.lower(), None
        if grouping is None:
            message = "an aggregate belongs in SELECT, HAVING or ORDER BY, and not in another"
            raise self.lexer.error(message, word.start)
        if value.type == "STAR" and function != "count":
            raise self.lexer.error("only COUNT takes *", value.start)
        if separator and (function != "group_concat" or separator.children[0].value != "="):
            raise self.lexer.error("only GROUP_CONCAT takes SEPARATOR=", _start(separator))
        if value.type != "STAR":
            grouping.rows, column = self._column(grouping.rows, self._scalar(value))
        between = separator.children[1].value if separator else " "
        aggregate = a.Aggregate(function, column, distinct=bool(distinct), separator=between)
        return grouping.aggregates.setdefault(aggregate, self.basics.fresh())

    def _call(self, name: Token, written: Sequence[Syntax], values: list[a.Scalar]) -> a.Scalar:
        function = BUILT_IN.get(name.value.upper()) or name.value.replace(XSD, "xsd:")
        if function not in FUNCTIONS:
            raise self.lexer.error(f"unknown function <{name.value}>", name.start, "function")
        if function == "bound" and [each.type for each in written] == ["VAR"]:
            return a.Call("bound", *values) if isinstance(values[0], Var) else a.Call("and")
        if function == "iri" and len(values) != 1:
            raise self.lexer.error(f"{name.value} takes one argument", name.start)
        if function == "iri" and self.lexer.base:
            values.append(Object(self.lexer.base))
        try:
            return a.Call(function, *values)
        except HootError as error:
            message = "BOUND takes one variable" if function == "bound" else error.message
            raise self.lexer.error(message, name.start) from None


def _listed(tree: Tree) -> list[Any]:
    """Return what stands between brackets, which are one token if there is nothing."""
    return [child for child in tree.children if child.type != "NIL"]


def _within(tree: Tree, groups: bool) -> Iterator[Tree]:
    """Yield a tree and those inside it, with or without its graph patterns."""
    stack = [tree]
    while stack:
        yield (tree := stack.pop())
        stack += [c for c in tree.children if isinstance(c, Tree) and (groups or c.type != "group")]


def _tokens(tree: Tree) -> Iterator[Token]:
    return (c for each in _within(tree, True) for c in each.children if isinstance(c, Token))


def _variables_in(tree: Tree) -> set[str]:
    return {token.value for token in _tokens(tree) if token.type == "VAR"}


def _start(node: Syntax) -> int:
    return node.start if isinstance(node, Token) else min(token.start for token in _tokens(node))
