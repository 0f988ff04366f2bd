"""The meanings of phrases, each made from the meanings of its parts."""

from collections.abc import Sequence
from functools import partial

from hoot import HootError, Object
from squall_bridge import logic, quantifiers
from squall_bridge.discourse import (
    Context,
    Description,
    Determiner,
    Modifier,
    NounPhrase,
    Relation,
    Sentence,
)
from squall_bridge.logic import RDF, TRUE, Equal, Exists, Formula, Term, conjunction
from squall_bridge.parts_of_speech import Word
from squall_bridge.predicates import FIRST, NIL, REST, anything, plain, stat

# Nouns


def name(word: Word) -> NounPhrase:
    def phrase(verb: Description, context: Context) -> Formula:
        context.discourse.mention(word, term := word.term(), is_name=True)
        return verb(term, context)

    return phrase


def this(noun: Word) -> NounPhrase:
    return lambda verb, context: verb(context.discourse.this(noun), context)


def determined(determiner: Determiner, noun: Description) -> NounPhrase:
    return partial(determiner, noun)


def determined_of(determiner: Determiner, noun: Relation, owner: NounPhrase) -> NounPhrase:
    """`the author of A`."""

    def phrase(verb: Description, context: Context) -> Formula:
        return owner(lambda x, inner: determiner(partial(noun, x), verb, inner), context)

    return phrase


def class_noun(word: Word) -> Description:
    def describe(x: Term, context: Context) -> Formula:
        context.discourse.mention(word, x)
        return word.description()(x, context)

    return describe


def property_noun(word: Word) -> Relation:
    def relate(x: Term, y: Term, context: Context) -> Formula:
        context.discourse.mention(word, y)
        return word.relation()(x, y, context)

    return relate


def both(one: Description, other: Description) -> Description:
    def describe(x: Term, context: Context) -> Formula:
        first = one(x, context)
        context.discourse.peers[x] = one
        return conjunction(first, other(x, context))

    return describe


def qualified(noun: Relation, more: Description) -> Relation:
    return lambda x, y, context: conjunction(noun(x, y, context), more(y, context))


def of_something(noun: Relation) -> Description:
    """`an author` is `an author of []`."""

    def describe(y: Term, context: Context) -> Formula:
        owner = context.discourse.fresh("owner")
        return Exists(owner, TRUE, noun(owner, y, context))

    return describe


def apposition(word: Word, relative: Description | None) -> Description:
    return both(lambda x, context: Equal(x, word.term()), relative or anything)


def blank(bracket: Word, description: Description | None) -> NounPhrase:
    return determined(quantifiers.some(bracket), description or anything)


def some_property(phrase: NounPhrase) -> Relation:
    """`[]` as a verb."""
    return lambda x, y, context: phrase(lambda p, inner: stat(x, p, y, inner), context)


def collection(items: Sequence[NounPhrase] | None) -> NounPhrase:
    """Turtle's `( A B C )`."""

    def phrase(verb: Description, context: Context) -> Formula:
        cells = [context.discourse.fresh("cell") for _ in items or ()]
        chain: list[Term] = [*cells, NIL]
        graphs = tuple(pair for pair in context.arguments if pair[0] == logic.GRAPH)
        inner = context._replace(arguments=graphs)
        parts: list[Formula] = [Exists(cell, TRUE, TRUE) for cell in cells]
        for cell, item, rest in zip(cells, items or (), chain[1:], strict=True):
            parts += item(partial(stat, cell, FIRST), inner), stat(cell, REST, rest, inner)
        return conjunction(*parts, verb(chain[0], context))

    return phrase


def what(word: Word) -> NounPhrase:
    """`what` is `which thing`, and `who` is `which person`."""
    return determined(quantifiers.which(word), class_noun(word.implied()))


def whose(word: Word, noun: Relation) -> NounPhrase:
    owner = determined(quantifiers.which(word), anything)
    return determined_of(quantifiers.the(word.successor()), noun, owner)


def that(sentence: Sentence) -> NounPhrase:
    """The statements of a sentence, as things."""

    def phrase(verb: Description, context: Context) -> Formula:
        quoted = sentence(Context(context.discourse, (), lambda node: verb(node, context)))
        if not any(isinstance(part, logic.Statement) for part in logic.walk(quoted)):
            raise HootError("the sentence after `that` makes no statement")
        return quoted

    return phrase


# Relative clauses


def relative(description: Description) -> Description:
    return lambda x, context: description(x, context.initial)


def object_relative(subject: NounPhrase, verb: Relation, more: Modifier) -> Description:
    """`that A knows`."""
    return lambda y, context: subject(lambda x, inner: more(partial(verb, x, y), inner), context)


def variable_relative(subject: Word, verb: Word, more: Modifier) -> Description:
    return object_relative(name(subject), verb.relation(), more)


def of_which(determiner: Determiner, noun: Relation, verb: Description) -> Description:
    return lambda x, context: determiner(partial(noun, x), verb, context)


def at_which(role: Word, more: Description, sentence: Sentence) -> Description:
    return both(more, lambda x, context: sentence(_with_argument(role, x, context)))


# Verbs


def intransitive(description: Description, more: Modifier) -> Description:
    return lambda x, context: more(partial(description, x), context)


def transitive(verb: Relation, object: NounPhrase) -> Description:
    return lambda x, context: object(partial(verb, x), context)


def inverse(noun: Relation, owner: NounPhrase) -> Description:
    """`is the author of A`."""
    return lambda y, context: owner(lambda x, inner: noun(x, y, inner), context)


def identical(phrase: NounPhrase) -> Description:
    return lambda x, context: phrase(lambda y, inner: plain(Equal(x, y), inner, "`is`"), context)


def has(determiner: Determiner, noun: Relation, rest: Description, more: Modifier) -> Description:
    """`has an author that ...`: the link is what is said, and the rest restricts it."""

    def describe(x: Term, context: Context) -> Formula:
        return determiner(rest, lambda y, inner: more(partial(noun, x, y), inner), context)

    return describe


def has_each(
    determiner: Determiner, noun: Relation, rest: Description, more: Modifier
) -> Description:
    """`has every author that ...`: the link restricts, and the rest is what is said."""

    def describe(x: Term, context: Context) -> Formula:
        return determiner(lambda y, _: more(partial(noun, x, y), context), rest, context)

    return describe


def complemented(object: NounPhrase, more: Modifier) -> NounPhrase:
    return lambda verb, context: object(lambda y, inner: more(partial(verb, y), inner), context)


# Prepositions and sentences


def preposition(role: Word, phrase: NounPhrase) -> Modifier:
    def modify(sentence: Sentence, context: Context) -> Formula:
        def verb(value: Term, inner: Context) -> Formula:
            context.discourse.mention(role, value)
            return sentence(_with_argument(role, value, inner))

        return phrase(verb, context)

    return modify


def asking(word: Word) -> Modifier:
    """`when`, `where` and `why`."""
    return preposition(word.implied(), determined(quantifiers.which(word), anything))


def composed(first: Modifier, second: Modifier) -> Modifier:
    return lambda sentence, context: first(partial(second, sentence), context)


def modified(modifier: Modifier, meaning: NounPhrase) -> NounPhrase:
    """Put a preposition before an object, or likewise before a verb."""
    return lambda argument, context: modifier(partial(meaning, argument), context)


def where(sentence: Sentence, condition: Sentence | None) -> Sentence:
    if condition is None:
        return sentence
    return lambda context: logic.Where(sentence(context), condition(context.initial))


def there_is(phrase: NounPhrase) -> Sentence:
    """With no verb to take it, `at graph` goes to the nouns."""

    def sentence(context: Context) -> Formula:
        found = phrase(anything, context._replace(lasting=context.arguments))
        return plain(found, context, "`there is`")

    return sentence


def for_each(phrase: NounPhrase, sentence: Sentence) -> Sentence:
    return partial(phrase, lambda x, context: sentence(context))


def impersonal(verb: Word, more: Modifier) -> Sentence:
    """A verb whose subject and object are both given by prepositions."""

    def sentence(context: Context) -> Formula:
        roles = Object(RDF + "subject"), Object(RDF + "object")
        ends = [[z for p, z in context.arguments if p == role] for role in roles]
        if any(len(values) != 1 for values in ends):
            raise verb.token.error("this verb needs one subject and one object")
        others = tuple(pair for pair in context.arguments if pair[0] not in roles)
        return verb.relation()(ends[0][0], ends[1][0], context._replace(arguments=others))

    return partial(more, sentence)


def _with_argument(role: Word, value: Term, context: Context) -> Context:
    return context._replace(arguments=(*context.arguments, (role.role(), value)))
