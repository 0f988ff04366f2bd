"""The meanings of determiners and of aggregates."""

from collections.abc import Callable, Sequence

from attrs import evolve

from hoot.algebra import Call, Var
from squall_bridge import logic
from squall_bridge.discourse import Context, Description, Determiner, Discourse
from squall_bridge.logic import TRUE, Aggregate, Equal, Formula, Not, Term, conjunction, substitute
from squall_bridge.parts_of_speech import Word
from squall_bridge.predicates import AGGREGATORS, plain


def some(word: Word, kind: type[logic.Quantified] = logic.Exists) -> Determiner:
    def determine(noun: Description, verb: Description, context: Context) -> Formula:
        x = context.discourse.variable(word)
        restriction = noun(x, context.initial)
        context.discourse.peers[x] = noun
        found = kind(x, restriction, verb(x, context))
        return _named(found, x, context.discourse)

    return determine


def the(word: Word) -> Determiner:
    return some(word, logic.The)


def every(word: Word) -> Determiner:
    return _closed(some(word, logic.Forall))


def only(word: Word) -> Determiner:
    def determine(noun: Description, verb: Description, context: Context) -> Formula:
        x = context.discourse.variable(word)
        consequence = noun(x, context.initial)
        return logic.Forall(x, verb(x, context), consequence)

    return _closed(determine)


def no(word: Word) -> Determiner:
    return _closed(lambda noun, verb, context: Not(some(word)(noun, verb, context)))


def which(word: Word, counts: bool = False) -> Determiner:
    def determine(noun: Description, verb: Description, context: Context) -> Formula:
        x = context.discourse.variable(word, shared=True)
        x, restriction = _as_written(x, noun(x, context.initial), context.discourse)
        context.discourse.peers[x] = noun
        return logic.Select(x, restriction, verb(x, context), word.position, counts)

    return determine


def at_least(number: Word) -> Determiner:
    return _counted(number, ">=", 0) if _size(number) else lambda noun, verb, context: TRUE


def at_most(number: Word) -> Determiner:
    more = _counted(number, ">=", 1)
    return lambda noun, verb, context: Not(more(noun, verb, context))


def exactly(number: Word) -> Determiner:
    return _counted(number, "=", 0) if _size(number) else no(number)


def aggregate(
    word: Word, more: Description, items: Description, per: Sequence[Description] | None
) -> Description:
    """Return the meaning of `count of ... per ...`."""
    function = AGGREGATORS[word.stem]

    def describe(x: Term, context: Context) -> Formula:
        discourse, inner = context.discourse, context.initial
        discourse.mention(word, x)
        result = discourse.fresh(function)
        with discourse.closed():
            item = discourse.fresh("item")
            item, body = _as_written(item, items(item, inner), discourse)
            keys = {discourse.fresh("group"): dimension for dimension in per or ()}
            body = conjunction(body, *(dimension(key, inner) for key, dimension in keys.items()))
        found = Aggregate(function, result, item, (*keys,), body, function in ("count", "sum"))
        return plain(conjunction(found, Equal(x, result), more(x, inner)), context, "an aggregate")

    return describe


def _size(number: Word) -> int:
    return int(number.stem)


def _counted(number: Word, sign: str, extra: int) -> Determiner:
    def determine(noun: Description, verb: Description, context: Context) -> Formula:
        discourse = context.discourse
        x = discourse.variable(number)
        x, restriction = _as_written(x, noun(x, context.initial), discourse)
        size = discourse.fresh("count")
        counted = Aggregate("count", size, x, (), conjunction(restriction, verb(x, context)))
        return conjunction(counted, logic.Test(Call(sign, size, _size(number) + extra)))

    return _closed(determine)


def _closed(determiner: Determiner) -> Determiner:
    def determine(noun: Description, verb: Description, context: Context) -> Formula:
        with context.discourse.closed():
            return determiner(noun, verb, context)

    return determine


def _named(found: logic.Quantified, x: Var, discourse: Discourse) -> Formula:
    """Put a name for the variable that it is equal to, as in `a book A` or `whose age is 3`."""
    is_universal = isinstance(found, logic.Forall)
    parts = [found.restriction] if is_universal else [found.restriction, found.body]
    equation = _equation(x, parts, lambda term: True)
    if equation is None:
        return found
    name = equation.right if equation.left == x else equation.left
    discourse.rename(x, name)
    restriction, body = (
        substitute(_without(part, equation), x, name) for part in (found.restriction, found.body)
    )
    variable = name if isinstance(name, Var) and name in discourse.written else None
    # `the book ?B` still looks for books, but `whose title is ?T` states a title.
    if is_universal or (variable and _equation(x, [found.restriction], lambda term: True)):
        return evolve(found, variable=variable, restriction=restriction, body=body)
    if isinstance(found, logic.The) and body == TRUE:
        restriction, body = TRUE, restriction
    return logic.Exists(variable, restriction, body)


def _as_written(x: Var, restriction: Formula, discourse: Discourse) -> tuple[Var, Formula]:
    """Use the sentence's own variable, as in `which person ?P`."""
    equation = _equation(x, [restriction], discourse.written.__contains__)
    if equation is None or not isinstance(equation.right, Var) or equation.left != x:
        return x, restriction
    discourse.rename(x, equation.right)
    return equation.right, substitute(_without(restriction, equation), x, equation.right)


def _equation(x: Var, formulas: list[Formula], suits: Callable[[Term], bool]) -> Equal | None:
    """Find an equation for a variable that holds whenever the formulas do."""
    for formula in (pending := [*formulas]):
        match formula:
            case logic.And(parts):
                pending += parts
            case logic.Exists() | logic.The():
                pending += formula.restriction, formula.body
            case Equal(left, right) if (left == x) != (right == x):
                if suits(right if left == x else left):
                    return formula
    return None


def _without(formula: Formula, equation: Equal) -> Formula:
    if formula is equation:
        return TRUE
    return logic.rewritten(formula, lambda part: _without(part, equation))
