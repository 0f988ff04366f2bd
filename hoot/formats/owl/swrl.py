"""Rules as SWRL's triples, and back.

A function that SWRL lacks is written as a built-in in HOOT's namespace. The value of a nested call
is a variable in the namespace of steps, so that the call can be put back in its place.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import count
from urllib.parse import quote, unquote

from hoot.base.errors import HootError, Place
from hoot.base.literal import BOOLEAN, Literal
from hoot.base.names import DIFFERENT_FROM, NOTHING, SAME_AS, SWRLB, TYPE, is_literal
from hoot.formats.owl.class_expressions import ExpressionReader, Unreadable, single
from hoot.formats.owl.expression_writer import ExpressionWriter
from hoot.formats.owl.owl_vocabulary import SWRL
from hoot.syntax.atoms import arc, checked, ends, variables
from hoot.syntax.axioms import Arc, Atom, End, Member, Rule
from hoot.syntax.conditions import Apply, Condition, Var, applied, within
from hoot.syntax.lexicon import is_word_character
from hoot.syntax.raw import Named, Role

VARIABLE, _STEP, _FUNCTION = "urn:hoot:variable#", "urn:hoot:step#", "urn:hoot:function#"
_RULE = "swrl:Imp"
_TRUE = Literal("true", BOOLEAN)

# The built-ins that are tests.
_TESTS = {
    **{"equal": "=", "notEqual": "!=", "lessThan": "<", "lessThanOrEqual": "<="},
    **{"greaterThan": ">", "greaterThanOrEqual": ">=", "contains": "contains"},
    **{"startsWith": "strstarts", "endsWith": "strends", "matches": "regex"},
}
# The built-ins whose first argument is a function of the others.
_VALUES = {
    **{"add": "+", "unaryMinus": "-", "subtract": "-", "multiply": "*", "divide": "/"},
    **{"abs": "abs", "ceiling": "ceil", "floor": "floor", "round": "round", "booleanNot": "not"},
    **{"stringConcat": "concat", "substring": "substr", "stringLength": "strlen"},
    **{"upperCase": "ucase", "lowerCase": "lcase", "replace": "replace"},
    **{"substringBefore": "strbefore", "substringAfter": "strafter"},
}
# The built-ins that take their first argument apart.
_FIELDS = {
    "date": ("year", "month", "day", "tz"),
    "dateTime": ("year", "month", "day", "hours", "minutes", "seconds", "tz"),
}
_COMPOSED = "integerDivide mod unaryPlus normalizeSpace stringEqualIgnoreCase containsIgnoreCase"
BUILT_INS = {*_TESTS, *_VALUES, *_FIELDS, *_COMPOSED.split()}
_EQUALITIES = {
    SWRL + "SameIndividualAtom": SAME_AS,
    SWRL + "DifferentIndividualsAtom": DIFFERENT_FROM,
}


def _conditions(built_in: str, given: Sequence[Condition]) -> list[Condition]:
    name = built_in.removeprefix(SWRLB)
    is_own = built_in.startswith(_FUNCTION)
    if name not in BUILT_INS and not is_own:
        shown = "swrlb:" + name if built_in.startswith(SWRLB) else f"<{built_in}>"
        raise HootError(f"the built-in {shown} is not supported")
    value: Condition
    match name, given:
        case _, [first, *rest] if is_own:
            value = applied(unquote(built_in.removeprefix(_FUNCTION)), *rest)
        case _ if name in _TESTS:
            return [applied(_TESTS[name], *given)]
        case "stringEqualIgnoreCase" | "containsIgnoreCase", _:
            test = "contains" if name == "containsIgnoreCase" else "="
            return [applied(test, *(applied("lcase", each) for each in given))]
        case _, [first, *rest] if name in _FIELDS and len(_FIELDS[name]) - len(rest) in (0, 1):
            fields = zip(rest, _FIELDS[name], strict=False)
            return [applied("=", part, applied(field, first)) for part, field in fields]
        case "add" | "multiply", [first, second, *rest]:
            value = reduce(lambda a, b: applied(_VALUES[name], a, b), rest, second)
        case "integerDivide" | "mod", [first, a, b]:
            value = applied("xsd:integer", applied("/", a, b))
            value = applied("-", a, applied("*", b, value)) if name == "mod" else value
        case "unaryPlus", [first, second]:
            value = second
        case "normalizeSpace", [first, text]:
            value = applied("replace", text, Literal(r"^\s+|\s+$"), Literal(""))
            value = applied("replace", value, Literal(r"\s+"), Literal(" "))
        case _, [first, *rest] if name in _VALUES and (name != "subtract" or len(rest) == 2):
            value = applied(_VALUES[name], *rest)
        case _:
            raise HootError(f"swrlb:{name} does not take {len(given)} arguments")
    return [applied("=", first, value)]


class RuleReader:
    """Reads one rule, or raises `Unreadable`."""

    def __init__(self, read: ExpressionReader) -> None:
        self._read = read
        self._variables: dict[str, Var] = {}
        self._nodes: set[str] = set()

    def rule(self, node: str, place: Place) -> Rule:
        read = self._read
        self._nodes.add(node)
        if node not in read.parts:
            raise Unreadable(_RULE, "its body and its head cannot be read")
        try:
            body, head = (
                [
                    found
                    for atom in read.items(single(read.parts[node], SWRL + side, _RULE))
                    for found in self._atom(atom)
                ]
                for side in ("body", "head")
            )
            atoms, heads = ([a for a in side if isinstance(a, Atom)] for side in (body, head))
            if len(heads) < len(head):
                raise HootError("a built-in stands in its head")
            if not heads:
                # An empty head is false.
                if not (nodes := [end for atom in atoms for end in ends(atom)]):
                    raise HootError("it has no atoms")
                heads = [Member(nodes[0], Named(NOTHING))]
            conditions = self._nested([c for c in body if not isinstance(c, Atom)], atoms + heads)
            rule = checked(Rule(tuple(heads), tuple(atoms), conditions, place=place))
        except HootError as error:
            raise Unreadable(_RULE, error.message) from None
        if not read.faults:
            read.nodes |= self._nodes
        return rule

    def _atom(self, node: str) -> Sequence[Atom | Condition]:
        read, parts = self._read, self._read.parts.get(node, {})
        self._nodes.add(node)

        def part(name: str) -> str:
            return single(parts, SWRL + name, _RULE)

        if SWRL + "builtin" in parts:
            return _conditions(part("builtin"), list(map(self._end, read.items(part("arguments")))))
        first = self._end(part("argument1"))
        for predicate in ("classPredicate", "dataRange"):
            if SWRL + predicate in parts:
                sort = read.expression(part(predicate))
                if not isinstance(first, Literal):
                    return [Member(first, sort)]
        if isinstance(first, Literal):
            raise HootError("an atom is about a literal")
        if SWRL + "propertyPredicate" in parts:
            role = read.role(part("propertyPredicate"))
        elif (type := single(parts, TYPE, _RULE)) in _EQUALITIES:
            role = Role(_EQUALITIES[type])
        else:
            raise HootError("an atom has no predicate")
        second = self._end(part("argument2"))
        if role.inverse and isinstance(second, Literal):
            raise HootError("an atom is about a literal")
        return [arc(first, role, second)]

    def _end(self, key: str) -> End:
        if is_literal(key) or SWRL + "Variable" not in self._read.parts.get(key, {}).get(TYPE, ()):
            return self._read.value(key)
        if key not in self._variables:
            name = unquote(key[max(map(key.rfind, "#/:")) + 1 :])
            name = "".join(filter(is_word_character, name)).rstrip("-") or "V"
            name = "step" + name if key.startswith(_STEP) else name
            while Var(name) in self._variables.values():
                name += "_"
            self._variables[key] = Var(name)
        return self._variables[key]

    def _nested(self, conditions: list[Condition], atoms: list[Atom]) -> tuple[Condition, ...]:
        """Put the value of each step that is used once in the place of its variable."""
        uses = Counter(p for c in conditions for p in within(c) if isinstance(p, Var))
        steps = {v for key, v in self._variables.items() if key.startswith(_STEP) and uses[v] == 2}
        steps.difference_update(variables(atoms))
        values: dict[Condition, Condition] = {}

        def whole(part: Condition) -> Condition:
            if isinstance(part, Apply):
                return applied(part.function, *map(whole, part.arguments))
            return values.pop(part, part)

        found = []
        for condition in conditions:
            match condition:
                case Apply("=", (Var() as step, value)) if step in steps:
                    steps.remove(step)
                    values[step] = whole(value)
                    continue
            steps.difference_update(within(condition))
            match condition := whole(condition):
                case Apply("=", (first, test)) if first == _TRUE and isinstance(test, Apply):
                    condition = test
            found.append(condition)
        return (*found, *(applied("=", step, value) for step, value in values.items()))


def write_rule(out: ExpressionWriter, rule: Rule, is_data: Callable[[str], bool]) -> None:
    """Add a rule's triples. `is_data` says whether a feature is known to take values."""
    steps = (_STEP + str(number) for number in count(1))
    atoms = (*rule.body, *rule.head)
    values = {a.node for a in atoms if isinstance(a, Member) and out.is_data(a.sort)}
    values.update(a.target for a in atoms if isinstance(a, Arc) and is_data(a.role.feature))
    for use in (part for c in rule.conditions for part in within(c) if isinstance(part, Apply)):
        if use.function not in ("=", "!=", "sameTerm", "str", "isIRI", "isBlank") or any(
            isinstance(each, Apply | Literal) for each in use.arguments
        ):
            values.update(each for each in use.arguments if isinstance(each, Var))

    def variable(iri: str) -> str:
        if iri not in out.subjects:
            out.add(iri, TYPE, SWRL + "Variable")
        return iri

    def term(end: End) -> str:
        return variable(VARIABLE + quote(end.name)) if isinstance(end, Var) else end.key

    def node(type: str, **parts: str) -> str:
        return out.node((TYPE, SWRL + type), *((SWRL + name, key) for name, key in parts.items()))

    def of_atom(atom: Atom) -> str:
        if isinstance(atom, Member):
            sort, first = out.sort(atom.sort), term(atom.node)
            if out.is_data(atom.sort):
                return node("DataRangeAtom", dataRange=sort, argument1=first)
            return node("ClassAtom", classPredicate=sort, argument1=first)
        both = {"argument1": term(atom.source), "argument2": term(atom.target)}
        for type, feature in _EQUALITIES.items():
            if atom.role.feature == feature:
                return node(type.removeprefix(SWRL), **both)
        is_value = atom.target in values or isinstance(atom.target, Literal)
        type = "DatavaluedPropertyAtom" if is_value else "IndividualPropertyAtom"
        return node(type, propertyPredicate=out.role(atom.role), **both)

    def call(function: str, result: str | None, arguments: Sequence[Condition]) -> Iterator[str]:
        keys = [] if result is None else [result]
        for argument in arguments:
            if isinstance(argument, Apply):
                keys.append(variable(next(steps)))
                yield from call(argument.function, keys[-1], argument.arguments)
            else:
                keys.append(term(argument))
        names = {f: SWRLB + n for n, f in (_TESTS if result is None else _VALUES).items()}
        iri = names.get(function, _FUNCTION + quote(function, safe=""))
        iri = SWRLB + "unaryMinus" if (function, len(arguments)) == ("-", 1) else iri
        yield node("BuiltinAtom", builtin=iri, arguments=out.items(keys))

    def of_condition(condition: Condition) -> Iterator[str]:
        match condition:
            case Apply("=", (Var() | Literal() as result, Apply(function, arguments))):
                return call(function, term(result), arguments)
            case Apply(function, arguments):
                return call(function, None if function in _TESTS.values() else _TRUE.key, arguments)
        return call("and", _TRUE.key, [condition])

    body = [*map(of_atom, rule.body), *(a for c in rule.conditions for a in of_condition(c))]
    node("Imp", body=out.items(body), head=out.items(list(map(of_atom, rule.head))))
