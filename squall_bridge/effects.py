"""What an update asks for: triples to insert and to delete, each for the rows of a pattern."""

from typing import NamedTuple

from hoot import HootError
from hoot.algebra import Var
from squall_bridge import logic
from squall_bridge.logic import TRUE, Formula, Triple, conjunction, conjuncts, variables
from squall_bridge.questions import reified

Pattern = tuple[Formula, ...]

_CANNOT = {
    logic.Or: "`or` or `sym`",
    logic.Option: "`maybe`",
    logic.Aggregate: "a number of things",
    logic.Equal: "that two things are equal",
}


class Group(NamedTuple):
    """Triples that change once for each row of a pattern."""

    pattern: Formula
    insert: list[Triple]
    delete: list[Triple]


class Effects:
    """The `groups` of an update. They all see the data as it was before the update.

    `new` has the variables that stand for new anonymous objects. There is one object for each
    value of the variables listed with it.
    """

    def __init__(self, formula: Formula) -> None:
        self._groups: dict[Pattern, Group] = {}
        self._binding: dict[Var, Pattern] = {}
        self._each: dict[Var, tuple[Var, ...]] = {}
        self.new: dict[Var, tuple[Var, ...]] = {}
        self._state(formula, (), (), inserts=True)
        self.groups = list(self._groups.values())
        if not self.groups:
            raise HootError("the sentence states nothing, and has no question word")

    def _state(
        self, formula: Formula, pattern: Pattern, each: tuple[Var, ...], inserts: bool
    ) -> None:
        match formula:
            case logic.And(parts):
                for part in parts:
                    self._state(part, pattern, each, inserts)
            case logic.Not(body):
                self._state(body, pattern, each, not inserts)
            case logic.Where(body, condition):
                more = sorted(variables(condition) & variables(body), key=str)
                self._state(body, self._with(pattern, condition), (*each, *more), inserts)
            case logic.Forall(variable, restriction, body) | logic.The(variable, restriction, body):
                more = sorted(
                    variables(variable) | variables(restriction) & variables(body), key=str
                )
                found = logic.Exists(variable, restriction, TRUE)
                self._state(body, self._with(pattern, found), (*each, *more), inserts)
            case logic.Exists():
                self._exists(formula, pattern, each, inserts)
            case logic.Statement(node, triple, asserted):
                stated = [*reified(node, triple), *[triple] * (asserted and inserts)]
                self._state(conjunction(*stated), pattern, each, inserts)
            case Triple(predicate=predicate) if not isinstance(predicate, logic.Path):
                self._change(formula, pattern, each, inserts)
            case _:
                what = _CANNOT.get(type(formula), "a built-in predicate or a closure")
                raise HootError(
                    f"an update cannot state {what}; to ask, use `whether`, `what` or `which`"
                )

    def _exists(
        self, exists: logic.Exists, pattern: Pattern, each: tuple[Var, ...], inserts: bool
    ) -> None:
        """Stated, it makes something new. Denied, it finds things and deletes what is said."""
        if inserts:
            if exists.variable:
                self._each.setdefault(exists.variable, each)
            self._state(conjunction(exists.restriction, exists.body), pattern, each, inserts)
        else:
            said = exists.restriction if exists.body == TRUE else exists.body
            self._state(said, self._with(pattern, exists), each, inserts)

    def _with(self, pattern: Pattern, condition: Formula) -> Pattern:
        longer = (*self._completed(pattern, variables(condition)), *conjuncts(condition))
        for variable in variables(condition):
            self._binding.setdefault(variable, longer)
        return longer

    def _completed(self, pattern: Pattern, used: set[Var]) -> Pattern:
        """Add the earlier patterns that some variables come from, as after `this`."""
        missing = sorted(used - variables(pattern), key=str)
        earlier = (part for variable in missing for part in self._binding.get(variable, ()))
        return tuple(dict.fromkeys((*earlier, *pattern)))

    def _change(
        self, triple: Triple, pattern: Pattern, each: tuple[Var, ...], inserts: bool
    ) -> None:
        pattern = self._completed(pattern, variables(triple))
        free = variables(triple) - variables(pattern)
        if inserts:
            if triple.predicate in free or triple.graph in free:
                raise HootError("nothing in the sentence gives a value to the property or graph")
            for variable in free:
                self.new.setdefault(variable, self._each.get(variable, each))
        elif free:
            pattern = (*pattern, triple)
        if pattern not in self._groups:
            self._groups[pattern] = Group(conjunction(*pattern), [], [])
        group = self._groups[pattern]
        (group.insert if inserts else group.delete).append(triple)

    def columns(self, group: Group) -> tuple[Var, ...]:
        """Return the variables whose values a group needs from its pattern."""
        used = variables((*group.insert, *group.delete))
        keys = {key for variable in used for key in self.new.get(variable, ())}
        return tuple(sorted((used | keys) & variables(group.pattern), key=str))
