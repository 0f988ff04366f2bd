"""Writing rules and conditions as HOOT."""

from collections import Counter, deque
from collections.abc import Callable, Sequence

from hoot.base.limits import EXPRESSION_DEPTH
from hoot.base.literal import Literal
from hoot.syntax import raw
from hoot.syntax.atoms import ends
from hoot.syntax.axioms import Arc, Atom, End, Member, Rule
from hoot.syntax.conditions import Apply, Condition, Var, within
from hoot.syntax.traversal import parts

# How tightly each operator binds.
_LEVELS = {"or": 1, "and": 2, **dict.fromkeys(("=", "!=", "<", "<=", ">", ">="), 4)}
_LEVELS |= {"+": 5, "-": 5, "*": 6, "/": 6}
_NOT, _COMPARISON, _MINUS = 3, 4, 7


class RuleWriter:
    """It is given the ways to write an expression, a feature and a tag."""

    def __init__(
        self,
        expression: Callable[[raw.Expression], str],
        feature: Callable[[str], str],
        tag: Callable[[str], str],
    ) -> None:
        self._expression, self._feature, self._tag = expression, feature, tag

    def rule(self, rule: Rule) -> str:
        outside = [e for atom in rule.head for e in ends(atom)]
        outside += (p for c in rule.conditions for p in within(c) if isinstance(p, Var))
        body = self._terms(rule.body, Counter([*outside, *(e for a in rule.body for e in ends(a))]))
        head = self._terms(rule.head, Counter())
        return f"rule {head}{' if ' * bool(body)}{body}{self.where(rule.conditions)}"

    def where(self, conditions: Sequence[Condition]) -> str:
        return " where " * bool(conditions) + ", ".join(map(self._condition, conditions))

    def _terms(self, atoms: Sequence[Atom], uses: Counter[End]) -> str:
        """Nest each run of atoms that starts where the link before it ends."""
        waiting, roots = deque(atoms), []

        def term(node: End, depth: int) -> str:
            sort, arguments, seen = "", [], 1
            first = waiting[0] if waiting else None
            if isinstance(first, Member) and first.node == node and _is_sort(first.sort):
                if first.sort == raw.ANYTHING and depth:
                    return self._condition(node)
                waiting.popleft()
                sort, seen = self._expression(first.sort), 2
            while depth < EXPRESSION_DEPTH and waiting:
                if not isinstance(link := waiting[0], Arc) or link.source != node:
                    break
                waiting.popleft()
                value = term(link.target, depth + 1)
                arguments.append(f"{self._feature(link.role.feature)} -> {value}")
            text = (sort or "@") + f"({', '.join(arguments)})" * bool(arguments)
            is_unnamed = isinstance(node, Var) and node.name[0] == "_" and node.name[1:].isdigit()
            if is_unnamed and uses[node] == seen + len(arguments) - (not depth):
                return text
            return self._condition(node) + f" : {text}" * bool(sort or arguments)

        while waiting:
            if isinstance(first := waiting[0], Member) and not _is_sort(first.sort):
                roots.append(f"{self._condition(first.node)} is-a {self._expression(first.sort)}")
                waiting.popleft()
            else:
                roots.append(term(ends(first)[0], 0))
        return ", ".join(roots)

    def _condition(self, condition: Condition, least: int = 0) -> str:
        write = self._condition
        match condition:
            case Var(name):
                return self._tag("?" + name)
            case raw.One() | Literal():
                return self._expression(condition)
            case Apply("not", (only,)):
                level, text = _NOT, f"not {write(only, _NOT)}"
            case Apply("-", (only,)):
                level, text = _MINUS, f"- {write(only, _MINUS)}"
            case Apply(sign, (first, *rest)) if sign in _LEVELS and rest:
                level = _LEVELS[sign]
                left = write(first, level + (level == _COMPARISON))
                text = f" {sign} ".join([left, *(write(each, level + 1) for each in rest)])
            case _:
                return f"{condition.function}({', '.join(map(write, condition.arguments))})"
        return f"({text})" if level < least else text


def _is_sort(description: raw.Expression) -> bool:
    return not any(isinstance(part, raw.Role | raw.One) for part in parts(description))
