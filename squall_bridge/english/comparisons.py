"""The meanings of comparatives and superlatives. The word for either has `>` or `<` as its stem."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from hoot import HootError, Literal
from hoot.algebra import Var
from squall_bridge import logic
from squall_bridge.discourse import Context, Description, NounPhrase, Relation
from squall_bridge.known_names import Choice
from squall_bridge.logic import TRUE, Aggregate, Equal, Exists, Formula, Term, conjunction
from squall_bridge.parts_of_speech import Word
from squall_bridge.phrases import qualified
from squall_bridge.predicates import PROPERTIES, anything

# What gives a thing a value to be compared by.
Measure: TypeAlias = Callable[[Term, Var, Context], Formula]


def number_of(verb: Relation, noun: Description) -> Measure:
    """How many of the noun a thing has the verb with, which may be 0."""

    def measure(x: Term, size: Var, context: Context) -> Formula:
        with context.discourse.closed():
            item = context.discourse.fresh("item")
            body = conjunction(noun(item, context.initial), verb(x, item, context))
        return Aggregate("count", size, item, (), body, has_zero=True)

    return measure


def amount_of(word: Word, more: Description) -> Measure:
    """`the most authors` counts them, while `the most calories` is the greatest number."""
    feature = word.name.feature
    if feature and word.lexicon.names.has_numbers(Choice(feature, word.backwards)):
        return qualified(word.relation(), more)
    return number_of(word.relation(), more)


def compared(sign: str, measure: Measure, other: NounPhrase) -> Description:
    """`has a higher price than B`, or `than 9`."""

    def describe(x: Term, context: Context) -> Formula:
        def against(y: Term, inner: Context) -> Formula:
            own = context.discourse.fresh("value")
            if isinstance(y, Literal):
                return Exists(own, measure(x, own, inner), PROPERTIES[sign](own, y, inner))
            theirs = context.discourse.fresh("value")
            test = Exists(theirs, measure(y, theirs, inner), PROPERTIES[sign](own, theirs, inner))
            return Exists(own, measure(x, own, inner), test)

        return other(against, context)

    return describe


def graded(word: Word, other: NounPhrase) -> Description:
    """`older than 40` is said of a thing that has an age, or of the age itself."""

    def against(x: Term, y: Term, context: Context) -> Formula:
        found = compared(word.stem, word.relation(), lambda verb, inner: verb(y, inner))(x, context)
        if isinstance(y, Literal):
            return logic.Or((found, PROPERTIES[word.stem](x, y, context)))
        return found

    return lambda x, context: other(partial(against, x), context)


def between(low: Word, high: Word) -> Description:
    return lambda x, context: conjunction(
        PROPERTIES[">="](x, low.term(), context), PROPERTIES["<="](x, high.term(), context)
    )


def sharing(noun: Relation, other: NounPhrase) -> Description:
    """`has the same advisor as B`, which B itself does not."""

    def describe(x: Term, context: Context) -> Formula:
        def against(y: Term, inner: Context) -> Formula:
            value = context.discourse.fresh("value")
            both = conjunction(noun(x, value, inner), noun(y, value, inner))
            return Exists(value, both, logic.Not(Equal(x, y)))

        return other(against, context)

    return describe


def extreme(sign: str, measure: Measure, peers: Description | None = None) -> Description:
    """`has the highest price`: none of those that the thing's noun describes has a higher one."""

    def describe(x: Term, context: Context) -> Formula:
        discourse = context.discourse
        noun = peers or discourse.peers.get(x, anything)
        own, rival, theirs, best = map(discourse.fresh, ("value", "rival", "value", "best"))
        with discourse.closed():
            among = noun(rival, context.initial)
            rivals = Exists(rival, among, measure(rival, theirs, context))
        if logic.variables(among) & discourse.written:
            raise HootError("a noun with a superlative can have no variable; use `this` for it")
        found = Aggregate("max" if sign == ">" else "min", best, theirs, (), rivals)
        return conjunction(Exists(own, measure(x, own, context), TRUE), found, Equal(own, best))

    return describe
