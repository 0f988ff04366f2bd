"""The grammar: each rule with its meaning. Of two rules for a symbol, the earlier is preferred.

`not`, `and`, `or` and `maybe` mean the same for every kind of phrase. A meaning takes some
arguments and then a context, and a coordination hands them to each member.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from typing import Any, TypeAlias

from squall_bridge import logic
from squall_bridge import phrases as p
from squall_bridge import quantifiers as q
from squall_bridge.chart import Grammar, Rule
from squall_bridge.logic import TYPE, Formula, Not, Option, conjunction
from squall_bridge.parts_of_speech import Word
from squall_bridge.predicates import anything, closure, link, symmetric

Meaning: TypeAlias = Callable[..., Formula]
# A member, and then the next word and the rest of the chain, if there is more.
Chain: TypeAlias = "tuple[Meaning, tuple[str, Chain] | None]"


def coordinated(symbol: str, member: str, *, lone_not: bool = True) -> Iterator[Rule]:
    """Yield the rules that make a symbol of members joined by `and` and `or`.

    Without `lone_not`, `not` before a single member is left to a larger phrase.
    """
    chain, rest, unit = f"{symbol}.chain", f"{symbol}.rest", f"{symbol}.unit"
    if lone_not:
        yield Rule(symbol, chain, _grouped)
    else:
        yield Rule(symbol, f"{member} {rest}?", lambda first, more: _grouped((first, more)))
        yield Rule(symbol, f"not {unit} {rest}", lambda one, more: _grouped((negated(one), more)))
    yield Rule(chain, f"{unit} {rest}?", lambda first, more: (first, more))
    yield Rule(rest, f"and {chain}", lambda more: ("and", more))
    yield Rule(rest, f"or {chain}", lambda more: ("or", more))
    # Coming first, `maybe` takes the largest phrase that it can.
    yield Rule(unit, f"maybe ,? {symbol}", lambda _, meaning: optional(meaning))
    yield Rule(unit, f"if defined ,? {symbol}", lambda _, meaning: optional(meaning))
    yield Rule(unit, member)
    yield Rule(unit, f"not {unit}", negated)


def separated(symbol: str, member: str, separator: str) -> Iterator[Rule]:
    """Yield the rules that make a symbol of members joined by a sign that means `and`."""
    chain, rest = f"{symbol}.chain", f"{symbol}.rest"
    yield Rule(symbol, chain, _grouped)
    yield Rule(chain, f"{member} {rest}", lambda first, more: (first, more))
    yield Rule(rest, f"{separator} {chain}", lambda *parts: ("and", parts[-1]))
    yield Rule(rest, "", lambda: None)


def every_one(members: Sequence[Meaning]) -> Meaning:
    def mean(*arguments: Any) -> Formula:
        arguments[-1].discourse.spend(len(members) - 1)
        return conjunction(*[member(*arguments) for member in members])

    return members[0] if len(members) == 1 else mean


def any_one(members: Sequence[Meaning]) -> Meaning:
    def mean(*arguments: Any) -> Formula:
        discourse = arguments[-1].discourse
        discourse.spend(len(members) - 1)
        return logic.Or(discourse.alternatives(partial(m, *arguments) for m in members))

    return members[0] if len(members) == 1 else mean


def negated(meaning: Meaning) -> Meaning:
    def mean(*arguments: Any) -> Formula:
        with arguments[-1].discourse.closed():
            return Not(meaning(*arguments))

    return mean


def optional(meaning: Meaning) -> Meaning:
    """In `maybe A and maybe B`, B is not lost with A, unless it refers to something in A."""

    def mean(*arguments: Any) -> Formula:
        parts = [*logic.conjuncts(meaning(*arguments))]
        own = logic.binders(conjunction(*(p for p in parts if not isinstance(p, Option))))
        apart: list[Formula] = []
        while parts and isinstance(parts[-1], Option) and not logic.variables(parts[-1]) & own:
            apart.insert(0, parts.pop())
        return conjunction(Option(conjunction(*parts)), *apart)

    return mean


def _grouped(chain: Chain) -> Meaning:
    """Group a chain, with `and` binding more tightly than `or`."""
    first, rest = chain
    groups = [[first]]
    while rest:
        word, (member, rest) = rest
        if word == "or":
            groups.append([])
        groups[-1].append(member)
    return any_one([every_one(group) for group in groups])


_SENTENCES = (
    Rule("Text", "whether Sentences", lambda sentences: (True, every_one(sentences))),
    Rule("Text", "Sentences", lambda sentences: (False, every_one(sentences))),
    Rule("Sentences", "S Stop", lambda first, rest: [first, *rest]),
    Rule("Stop", "end", list),
    Rule("Stop", ". end", list),
    Rule("Stop", "? end", list),
    Rule("Stop", ". Sentences"),
    Rule("S", "Clauses Where?", p.where),
    Rule("Where", "where S"),
    *coordinated("Clauses", "Clause"),
    *separated("Bracketed", "S", "."),
    Rule("Clause", "NPs VPs", partial),
    Rule("Clause", "PP ,? S", lambda modifier, _, sentence: partial(modifier, sentence)),
    Rule("Clause", "for NP , S", p.for_each),
    Rule("Clause", "there is NPs", p.there_is),
    Rule("Clause", "( Bracketed )"),
    Rule("Clause", "<[> VPs ]", lambda bracket, verb: p.there_is(p.blank(bracket, verb))),
    Rule("Clause", "<built-in> PP CP", lambda v, pp, cp: p.impersonal(v, p.composed(pp, cp))),
)

_NOUN_PHRASES = (
    *separated("NPs", "NP", ", and?"),
    *coordinated("NP", "AnyNP"),
    Rule("AnyNP", "OfNP"),
    Rule("AnyNP", "PlainNP"),
    Rule("OfNP", "Det NG2 of Owner", p.determined_of),
    # A second `the ... of` stands beside the first, and not inside it.
    Rule("Owner", "OfNP"),
    Rule("Owner", "PlainNPs"),
    *coordinated("PlainNPs", "PlainNP"),
    Rule("PlainNP", "<term>", p.name),
    Rule("PlainNP", "Det Head", p.determined),
    Rule("PlainNP", "this <noun>", p.this),
    Rule("PlainNP", "<what>", p.what),
    Rule("PlainNP", "<who>", p.what),
    Rule("PlainNP", "<whose> NG2", p.whose),
    Rule("PlainNP", "that S", p.that),
    Rule("PlainNP", "Blank"),
    Rule("PlainNP", "( NPs )"),
    Rule("PlainNP", "( Items? )", p.collection),
    Rule("Blank", "<[> VPs? ]", p.blank),
    Rule("Items", "Item Items?", lambda first, rest: [first, *(rest or ())]),
    Rule("Item", "<term>", p.name),
    Rule("Item", "Blank"),
    Rule("Item", "( Items? )", p.collection),
)

_DETERMINERS = (
    *coordinated("Det", "AnyDet", lone_not=False),
    Rule("AnyDet", "<a>", q.some),
    Rule("AnyDet", "<some>", q.some),
    Rule("AnyDet", "EachDet"),
    Rule("AnyDet", "<no>", q.no),
    Rule("AnyDet", "<only>", q.only),
    Rule("AnyDet", "<which>", q.which),
    Rule("AnyDet", "how <many>", partial(q.which, counts=True)),
    Rule("AnyDet", "at least <size>", q.at_least),
    Rule("AnyDet", "at most <size>", q.at_most),
    Rule("AnyDet", "exactly <size>", q.exactly),
    Rule("AnyDet", "( Det )"),
    Rule("AnyDet", "( not Det )", negated),
    Rule("EachDet", "<the>", q.the),
    Rule("EachDet", "<every>", q.every),
)

_NOUNS = (
    # After `and`, a word that may be a verb or a name is a noun only if nothing else fits.
    Rule("Head", "SureNG1s"),
    Rule("Head", "NG1"),
    Rule("Head", "NG1s"),
    *coordinated("SureNG1s", "SureNG1"),
    *coordinated("NG1s", "NG1"),
    *coordinated("Classes", "Class"),
    Rule("Class", "<known-class>", p.class_noun),
    Rule("Class", "( Classes )"),
    Rule("SureNG1", "Classes AR", p.both),
    Rule("SureNG1", "<aggregator> AR of AnyAP Per?", q.aggregate),
    Rule("NG1", "SureNG1"),
    Rule("NG1", "<class> AR", lambda word, more: p.both(p.class_noun(word), more)),
    Rule("NG1", "Noun2 AR", lambda noun, more: p.both(p.of_something(noun), more)),
    Rule("NG1", "( NG1s ) AR", p.both),
    Rule("Per", "per Dimensions"),
    Rule("Dimensions", "AnyAP MoreDimensions?", lambda first, rest: [first, *(rest or ())]),
    Rule("MoreDimensions", ", and? Dimensions", lambda _, rest: rest),
    Rule("MoreDimensions", "and Dimensions"),
    Rule("NG2", "AnyNG2"),
    Rule("NG2", "NG2s"),
    *coordinated("NG2s", "AnyNG2"),
    Rule("AnyNG2", "Noun2 AR", p.qualified),
    Rule("AnyNG2", "( NG2s )"),
    *coordinated("Nouns2", "Noun2"),
    Rule("Noun2", "<property>", p.property_noun),
    Rule("Noun2", "<closure> Noun2", closure),
    Rule("Noun2", "sym Noun2", symmetric),
    Rule("Noun2", "( Nouns2 )"),
    Rule("AR", "<individual> Rel?", p.apposition),
    Rule("AR", "Rel"),
    Rule("AR", "", lambda: anything),
    Rule("AR", "<term> Rel?", p.apposition),
)

_RELATIVES = (
    *coordinated("Rel", "Relative"),
    Rule("Relative", "AnyRel", p.relative),
    # In `that ?X knows`, the variable is the subject rather than the verb.
    Rule("AnyRel", "that <variable> <role> CP", p.variable_relative),
    Rule("AnyRel", "that VP"),
    Rule("AnyRel", "that NP P2 CP", p.object_relative),
    Rule("AnyRel", "such that S", lambda sentence: lambda x, context: sentence(context)),
    Rule("AnyRel", "<whose> NG2 VP", lambda word, noun, verb: p.of_which(q.the(word), noun, verb)),
    Rule("AnyRel", "Det NG2 of which VP", p.of_which),
    Rule("AnyRel", "at which <role> AR S", p.at_which),
    Rule("AnyRel", "( Rel )"),
)

_VERBS = (
    *separated("VPs", "VP", ";"),
    *coordinated("VP", "AnyVP"),
    Rule("AnyVP", "is AP CP", p.intransitive),
    Rule("AnyVP", "is PP AP CP", lambda pp, ap, cp: p.intransitive(ap, p.composed(pp, cp))),
    Rule("AnyVP", "is Rel"),
    Rule("AnyVP", "has Having"),
    Rule("AnyVP", "P2 OP", p.transitive),
    Rule("AnyVP", "<intransitive> CP", lambda word, cp: p.intransitive(word.description(), cp)),
    Rule("AnyVP", "a OP", partial(p.transitive, link(TYPE))),
    Rule("AnyVP", "PP VP", p.modified),
    Rule("AnyVP", "( VPs )"),
    Rule("Having", "EachDet Had AR CP", p.has_each),
    Rule("Having", "Det Had AR CP", p.has),
    Rule("Having", "P2 OP", p.transitive),
    Rule("Having", "not Having", negated),
    Rule("Having", "maybe Having", optional),
    Rule("Had", "Noun2"),
    Rule("Had", "Nouns2"),
    *coordinated("P2", "Verb2", lone_not=False),
    Rule("Verb2", "<transitive>", Word.relation),
    Rule("Verb2", "<closure> Verb2", closure),
    Rule("Verb2", "sym Verb2", symmetric),
    Rule("Verb2", "Blank", p.some_property),
    Rule("Verb2", "( P2 )"),
    Rule("Verb2", "( not P2 )", negated),
    *coordinated("AP", "AnyAP"),
    Rule("AnyAP", "Article NG2 of Owner", lambda _, noun, owner: p.inverse(noun, owner)),
    Rule("AnyAP", "Article Head", lambda _, noun: noun),
    Rule("AnyAP", "Noun2 of Owner", p.inverse),
    Rule("AnyAP", "( AP )"),
    Rule("AnyAP", "AnyNP", p.identical),
    Rule("Article", "<a>"),
    Rule("Article", "<the>"),
)

_PREPOSITIONS = (
    Rule("OP", "NPs CP", p.complemented),
    Rule("OP", "PP OP", p.modified),
    Rule("CP", "PP CP", p.composed),
    Rule("CP", "", lambda: lambda sentence, context: sentence(context)),
    *coordinated("PP", "AnyPP"),
    Rule("AnyPP", "at <role> NP", p.preposition),
    Rule("AnyPP", "at Det <role> AR", lambda det, role, ar: p.preposition(role, partial(det, ar))),
    Rule("AnyPP", "<because> of NP", lambda word, phrase: p.preposition(word.implied(), phrase)),
    Rule("AnyPP", "<because> S", lambda word, s: p.preposition(word.implied(), p.that(s))),
    Rule("AnyPP", "<when>", p.asking),
    Rule("AnyPP", "<where>", p.asking),
    Rule("AnyPP", "<why>", p.asking),
    Rule("AnyPP", "( PP )"),
)


RULES = (*_SENTENCES, *_NOUN_PHRASES, *_DETERMINERS, *_NOUNS, *_RELATIVES, *_VERBS, *_PREPOSITIONS)


@cache
def grammar() -> Grammar:
    return Grammar(RULES)
