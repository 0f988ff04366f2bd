"""The meanings of `kinds of pizza`: the named classes below a class."""

from hoot.algebra import Call
from squall_bridge import logic
from squall_bridge.discourse import Context, Description, Determiner, NounPhrase
from squall_bridge.logic import SUBCLASS, TYPE, Formula, Term, Triple, conjunction
from squall_bridge.parts_of_speech import Word


def kinds_of(noun: Word) -> Description:
    """Every named class is a kind of `thing`."""

    def describe(kind: Term, context: Context) -> Formula:
        is_named = logic.Test(Call("isIRI", kind))
        if not noun.name.sort:
            above = context.discourse.fresh("above")
            return conjunction(
                logic.Exists(above, Triple(kind, SUBCLASS, above), logic.TRUE), is_named
            )
        below = Triple(kind, logic.Path(((SUBCLASS, False),), "+"), noun.sort())
        return conjunction(below, is_named, logic.Not(logic.Equal(kind, noun.sort())))

    return describe


def by_members(determiner: Determiner, noun: Word) -> NounPhrase:
    """In `which kinds of pump feed A`, it is a member of the kind that does."""

    def phrase(verb: Description, context: Context) -> Formula:
        def has_member(kind: Term, inner: Context) -> Formula:
            member = inner.discourse.fresh("member")
            of_both = conjunction(
                noun.description()(member, inner.initial), Triple(member, TYPE, kind)
            )
            return logic.Exists(member, of_both, verb(member, inner))

        return determiner(kinds_of(noun), has_member, context)

    return phrase
