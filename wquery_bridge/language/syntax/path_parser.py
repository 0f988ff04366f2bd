"""The grammar of paths: generators and the steps after them."""

import math
from abc import ABC, abstractmethod

from wquery_bridge.language.constructs import generators, lookups, path_steps
from wquery_bridge.language.constructs.calls import Call
from wquery_bridge.language.constructs.conditions import Truth, compare
from wquery_bridge.language.query_text import Spot
from wquery_bridge.language.runtime import Condition, Node
from wquery_bridge.language.syntax import relation_parser
from wquery_bridge.language.syntax.scanner import NAME, Scanner, rule
from wquery_bridge.language.tasks import Task
from wquery_bridge.language.values import Kind

_CONSTANTS = {"true": True, "false": False, "inf": math.inf, "NaN": math.nan}
_WHOLE = {r"\{\s*\}": Kind.SYNSET, "::": Kind.SENSE, "''": Kind.STRING}
_EXPONENT = "[eE][-+]?[0-9]+"
_FLOAT = rf"[0-9]*\.[0-9]+(?:{_EXPONENT})?|[0-9]+\.?{_EXPONENT}"
# After a bracket, these show that it held a relation expression and not a query.
_RELATION_GOES_ON = (
    rf"[|?&]|!(?!=)|{relation_parser.BOUNDS}|[+*]\s*(?:$|[\])}}>,=|]|\.(?![0-9])|<(?!>)|!="
    r"|(?:union|except|intersect|in|and|or|emit|do|end)\b)"
)
_ASSIGNMENT = r"\$\w+\s*(?:,\s*\$\w+\s*)*="


def _node_step(at: Spot, generator: Node) -> path_steps.Filter:
    return path_steps.Filter(at, compare(at, "in", generators.Context(at, 0), generator))


class PathParser(Scanner, ABC):
    in_condition = 0

    @abstractmethod
    def query(self) -> Task[Node | None]: ...

    @abstractmethod
    def condition(self) -> Task[Condition | None]: ...

    @rule
    def path(self) -> Task[Node | None]:
        at = self.here
        selected = not self.sees("<>") and bool(self.take("<"))
        head = yield (self.path() if selected else self._generator())
        if not head or (selected and not self.need(">")):
            return None
        path = path_steps.PathBuilder(at, head)
        if selected:
            path.select()
        while True:
            start = self.position
            if not (yield from self._step(path)):
                self.position = start
                return path.finish()

    def bound(self, at: Spot, rows: Node, names: list[str]) -> Node:
        return (
            path_steps.Path(at, rows, [path_steps.Bind(path_steps.Pattern(at, names))])
            if names
            else rows
        )

    def _step(self, path: path_steps.PathBuilder) -> Task[bool]:
        at = self.here
        if dots := self.match(r"\.+"):
            return (yield from self._dotted(path, len(dots[0])))
        if self.sees(r"\["):
            if condition := (yield self._bracketed_condition()):
                path.add(path_steps.Filter(at, condition))
            return bool(condition)
        if pattern := self._pattern():
            path.add(path_steps.Bind(pattern))
            return True
        if self.take("<") and (inner := (yield self.query())) and self.take(">"):
            path.add(path_steps.Projection(at, inner))
            return True
        return False

    def _dotted(self, path: path_steps.PathBuilder, dots: int) -> Task[bool]:
        at = self.here
        selected = not self.sees("<>") and bool(self.take("<"))
        word = self.sees(rf"\(\s*({NAME})\s*\)\s*")
        if relation := (yield relation_parser.relation(self)):
            if word and word.end() == self.position and dots == 1 and not selected:
                follow = path_steps.Follow(at, relation, self._pattern())
                path.add(
                    path_steps.FollowOrMatch(follow, _node_step(at, lookups.Word(at, word[1])))
                )
                return True
            if selected and not self.need(">"):
                return False
            path.follow(path_steps.Follow(at, relation, self._pattern()), dots)
        elif dots == 1 and not selected and (atom := (yield self._atom())):
            path.add(_node_step(at, atom))
        else:
            self.want("a relation")
            return False
        if selected:
            path.select()
        return True

    def _pattern(self) -> path_steps.Pattern | None:
        at, names = self.here, []
        while (self.in_condition or not self.sees(_ASSIGNMENT)) and (name := self.variable("$@")):
            names.append(name)
        return path_steps.Pattern(at, names) if names else None

    @rule
    def _bracketed_condition(self) -> Task[Condition | None]:
        self.take("[")
        self.in_condition += 1
        condition = yield self.condition()
        self.in_condition -= 1
        return condition if condition and self.need("]") else None

    @rule
    def _generator(self) -> Task[Node | None]:
        at, start = self.here, self.position
        atom, end = (yield self._atom()), self.position
        if atom and not (self.text[start] == "(" and self.sees(_RELATION_GOES_ON)):
            return atom
        self.position = start
        if (relation := (yield relation_parser.relation(self))) and self.position > end:
            return path_steps.Implicit(at, relation)
        self.position = end
        if not atom:
            self.want("an expression")
        return atom

    @rule
    def _atom(self) -> Task[Node | None]:
        at, start = self.here, self.position
        for read in (self._sense, self._keyword, self._number, self._sign, self._string):
            if atom := read(at):
                return atom
            self.position = start
        if self.sees(r"\["):
            condition = yield self._bracketed_condition()
            return condition and Truth(at, condition)
        if self.take("{"):
            inner = yield self.query()
            return lookups.SynsetsOf(at, inner) if inner and self.need("}") else None
        if not (call := self.match(rf"(?:({NAME})\s*)?\(")):
            return None
        inner = yield self.query()
        if not self.need(")"):
            return None
        return Call(at, call[1], inner or generators.Nothing(at)) if call[1] else inner

    def _sense(self, at: Spot) -> Node | None:
        word = self._text()
        if word is None or not self.take(":") or (number := self.integer()) is None:
            return None
        end = self.position
        if (pos := self._text() if self.take(":") else None) is None:
            self.position = end
        return lookups.Senses(at, word, number, pos)

    def _text(self) -> str | None:
        return self.string(self.text[self.position]) if self.sees("['`]") else self.name()

    def _keyword(self, at: Spot) -> Node | None:
        if word := self.take(*_CONSTANTS):
            return generators.Constant(at, _CONSTANTS[word])
        if self.take("__"):
            return lookups.Everything(at)
        kind = next((kind for pattern, kind in _WHOLE.items() if self.match(pattern)), None)
        return None if kind is None else lookups.Every(at, kind)

    def _number(self, at: Spot) -> Node | None:
        if found := self.match(_FLOAT):
            return generators.Constant(at, float(found[0]))
        if (first := self.integer()) is None:
            return None
        if self.match(r"\.\.(?=\s*[0-9])"):
            return generators.Range(at, first, self.integer() or 0)
        return generators.Constant(at, first)

    def _sign(self, at: Spot) -> Node | None:
        if hashes := self.match("#+"):
            return generators.Context(at, len(hashes[0]) - 1)
        if self.take("<>"):
            return generators.Nothing(at)
        if name := self.variable("$@"):
            return generators.Variable(at, name)
        if name := self.variable("%"):
            return generators.SetVariable(at, name)
        if found := self.match(rf"!\s*({NAME})"):
            return lookups.Tuples(at, found[1])
        link = relation_parser.link(self) if self.take("\\") else None
        return lookups.Arcs(at, link) if link else None

    def _string(self, at: Spot) -> Node | None:
        if (text := self.string("`")) is not None:
            return generators.Constant(at, text)
        if (text := self.string("'")) is not None:
            return lookups.Word(at, text)
        if (text := self.string('"')) is not None:
            return lookups.Matching(at, text)
        return None
