"""The grammar of queries: statements, operators and conditions."""

from collections.abc import Callable

from wquery_bridge.language.constructs import binary_operators, conditions, statements, updates
from wquery_bridge.language.constructs.generators import SetVariable, Variable
from wquery_bridge.language.query_text import Source
from wquery_bridge.language.runtime import Condition, Node
from wquery_bridge.language.syntax import relation_parser
from wquery_bridge.language.syntax.path_parser import PathParser
from wquery_bridge.language.syntax.scanner import rule
from wquery_bridge.language.tasks import Task, finish

# From the loosest to the tightest. A `%` directly before a name starts a variable.
_LEVELS = (
    r"(?:union|except)\b",
    r"intersect\b",
    r",|with\b",
    r"[-+]",
    r"[*/]|(?:div|mod)\b|%(?![^\W\d])",
)
_COMPARISON = r"@?\s*(?:===|==|=(?!~)|!===|!==|!=|<<<|<<)|<=|<|>=|>|=~|p?in\b"
_AFTER_CONDITION = r"[\])]|(?:and|or)\b"


def parse(source: Source) -> Node:
    parser = Parser(source)
    query = finish(parser.query())
    if query is None or parser.position < len(source.text):
        raise parser.failure()
    return query


class Parser(PathParser):
    @rule
    def query(self) -> Task[Node | None]:
        return (yield self.statement()) or (yield self.expression())

    @rule
    def expression(self) -> Task[Node | None]:
        return (yield from self._operands(0))

    def _operands(self, level: int) -> Task[Node | None]:
        if level == len(_LEVELS):
            return (yield self.unary())
        left = yield from self._operands(level + 1)
        while left:
            at, start = self.here, self.position
            symbol = self.match(_LEVELS[level])
            if not (symbol and (right := (yield from self._operands(level + 1)))):
                self.position = start
                break
            left = binary_operators.binary(at, symbol[0], left, right)
        return left

    @rule
    def unary(self) -> Task[Node | None]:
        at, sign = self.here, self.take("-", "+")
        path = yield self.path()
        return binary_operators.Signed(at, sign, path) if path and sign else path

    @rule
    def condition(self) -> Task[Condition | None]:
        return (yield from self._connected("or", self._conjunction))

    @rule
    def _conjunction(self) -> Task[Condition | None]:
        return (yield from self._connected("and", self._negation))

    def _connected(
        self, word: str, read: Callable[[], Task[Condition | None]]
    ) -> Task[Condition | None]:
        at, parts = self.here, [(yield read())]
        while parts[-1] and self.take(word):
            parts.append((yield read()))
        return parts[-1] and (conditions.Connective(at, word, parts) if parts[1:] else parts[0])

    @rule
    def _negation(self) -> Task[Condition | None]:
        at, start = self.here, self.position
        if self.take("not") and (inner := (yield self._simple())) and self.sees(_AFTER_CONDITION):
            return conditions.Not(at, inner)
        self.position = start
        return (yield self._simple())

    @rule
    def _simple(self) -> Task[Condition | None]:
        at, start = self.here, self.position
        inner = self.take("(") and (yield self.condition())
        if inner and self.need(")") and self.sees(_AFTER_CONDITION):
            return inner
        self.position = start
        if left := (yield self.query()):
            middle = self.here
            if symbol := self.match(_COMPARISON):
                right = yield self.query()
                return right and conditions.compare(middle, "".join(symbol[0].split()), left, right)
        self.position = start
        path = yield self.path()
        return path and conditions.alone(at, path)

    @rule
    def statement(self) -> Task[Node | None]:
        start = self.position
        word = self.sees(r"\w+")
        keywords = {
            **{"do": self._block, "emit": self._emit, "from": self._from, "if": self._if},
            **{"function": self._function, "merge": self._merge, "update": self._update},
            "while": self._while,
        }
        if word and word[0] in keywords and (found := (yield keywords[word[0]]())):
            return found
        self.position = start
        return (yield self._assignment()) or (yield self._definition())

    def _block(self) -> Task[Node | None]:
        at, _, body = self.here, self.take("do"), []
        while statement := (yield self.statement()):
            body.append(statement)
        self.want("a statement")
        return statements.Block(at, body) if self.need("end") else None

    def _body(self) -> Task[Node | None]:
        body = yield self.statement()
        if not body:
            self.want("a statement")
        return body

    def _emit(self) -> Task[Node | None]:
        at, _ = self.here, self.take("emit")
        rows = yield self.expression()
        return rows and statements.Emit(at, rows)

    def _from(self) -> Task[Node | None]:
        at, _ = self.here, self.take("from")
        start = self.position
        names = self._names("$")
        if not (names and self.take("in")):
            self.position, names = start, []
        rows = yield self.expression()
        body = rows and (yield from self._body())
        return body and statements.From(at, self.bound(at, rows, names), body)

    def _if(self) -> Task[Node | None]:
        at, _ = self.here, self.take("if")
        test = yield self.expression()
        if not (body := test and (yield from self._body())):
            return None
        if not self.take("else"):
            return statements.If(at, test, body, statements.Block(at, []))
        otherwise = yield from self._body()
        return otherwise and statements.If(at, test, body, otherwise)

    def _while(self) -> Task[Node | None]:
        at, _ = self.here, self.take("while")
        test = yield self.expression()
        body = test and (yield from self._body())
        return body and statements.While(at, test, body)

    def _function(self) -> Task[Node | None]:
        at, _, name = self.here, self.take("function"), self.name()
        body = (yield from self._body()) if name else None
        return statements.DefineFunction(at, name, body) if name and body else None

    def _merge(self) -> Task[Node | None]:
        at, _ = self.here, self.take("merge")
        rows = yield self.query()
        return rows and updates.Merge(at, rows)

    def _update(self) -> Task[Node | None]:
        at, _ = self.here, self.take("update")
        start, left = self.position, None
        if not (target := self._target()):
            self.position = start
            left = yield self.expression()
            if not (left and (target := self._target())):
                return None
        right = yield self.expression()
        return right and updates.Update(at, left, *target, right)

    def _target(self) -> tuple[list[str | Node], str] | None:
        """Read the relation that an update changes, with its arguments, and the operator."""
        inverse = self.take("^")
        parts = [self._part()]
        while not inverse and self.take("^"):
            parts.append(self._part())
        if not all(parts):
            self.want("a relation")
            return None
        if not (operator := self.take("+=", "-=", ":=")):
            self.want("'+=', '-=', ':='")
            return None
        return ["dst", parts[0], "src"] if inverse else parts, operator

    def _part(self) -> str | Node:
        at = self.here
        if name := self.variable("$@"):
            return Variable(at, name)
        if name := self.variable("%"):
            return SetVariable(at, name)
        return self.name() or ""

    @rule
    def _assignment(self) -> Task[Node | None]:
        at, start = self.here, self.position
        if (names := self._names("%")) and self.take(":="):
            rows = yield self.expression()
            return rows and statements.Assign(at, names, rows)
        self.position = start
        if not self.in_condition and (names := self._names("$")) and self.take("="):
            rows = yield self.expression()
            return rows and statements.Let(at, names, rows)
        return None

    @rule
    def _definition(self) -> Task[Node | None]:
        at = self.here
        if self.in_condition or not ((name := self.name()) and self.take("=")):
            return None
        relation = yield relation_parser.relation(self)
        return relation and statements.DefineRelation(at, name, relation)

    def _names(self, sign: str) -> list[str]:
        names = [self.variable(sign)]
        while names[-1] and self.take(","):
            names.append(self.variable(sign))
        return [name for name in names if name] if names[-1] else []
