"""The rules that plain English adds to the grammar. The cheapest reading is the one meant."""

from collections.abc import Sequence
from functools import cache, partial

from attrs import evolve

from squall_bridge import phrases as p
from squall_bridge import quantifiers as q
from squall_bridge.chart import Grammar, Rule
from squall_bridge.discourse import Context, Description, Determiner, NounPhrase, Relation, Sentence
from squall_bridge.english import comparisons as c
from squall_bridge.english.kinds import by_members, kinds_of
from squall_bridge.english.unnamed_links import unnamed
from squall_bridge.logic import Exists, Formula, Term
from squall_bridge.parts_of_speech import Word
from squall_bridge.predicates import PROPERTIES, anything
from squall_bridge.productions import RULES, Meaning, any_one, coordinated, every_one, negated

_HAS = unnamed("has")


def _no_more(sentence: Sentence, context: Context) -> Formula:
    return sentence(context)


def _converse(relation: Relation) -> Relation:
    return lambda x, y, context: relation(y, x, context)


def _object_of(subject: NounPhrase, verb: Relation) -> Description:
    return p.object_relative(subject, verb, _no_more)


def _listed(word: Word, what: Description, more: Sequence[Description] | None) -> Sentence:
    """`list the students and their advisors`."""
    return partial(q.which(word), what, every_one([anything, *(more or ())]))


def _column(word: Word, noun: Relation) -> Description:
    return lambda x, context: q.which(word)(partial(noun, x), anything, context)


def _fields_of(_: object, columns: Sequence[Description], owner: NounPhrase) -> Sentence:
    """`the names and ages of the students` are two columns."""
    return partial(owner, every_one(columns))


def _how(adjective: Word, thing: NounPhrase) -> Sentence:
    return partial(thing, _column(adjective, adjective.relation()))


def _how_many(word: Word, amount: Word, thing: NounPhrase) -> Sentence:
    return partial(thing, _column(word, amount.relation()))


def _of_any(noun: Relation, word: Word, owners: Description) -> Description:
    """`the names of all students` are those of any student."""
    return p.inverse(noun, p.determined(q.some(word), owners))


def _their(word: Word, noun: Relation) -> NounPhrase:
    def owner(verb: Description, context: Context) -> Formula:
        return verb(context.discourse.first(word), context)

    return p.determined_of(q.the(word), noun, owner)


def _possessed(owner: Word, mark: Word, noun: Relation) -> NounPhrase:
    return p.determined_of(q.the(mark), noun, p.name(owner))


def _possessed_by_some(
    det: Determiner, owner: Description, mark: Word, noun: Relation
) -> NounPhrase:
    return p.determined_of(q.the(mark), noun, p.determined(det, owner))


def _comparison(word: Word, other: NounPhrase) -> Description:
    return p.transitive(PROPERTIES[word.stem], other)


def _had_by(determiner: Determiner, noun: Relation, owner: NounPhrase) -> Sentence:
    """`how many authors does A have`."""
    return partial(determiner, anything, _object_of(owner, noun))


def _has_a(determiner: Determiner, noun: Description) -> Description:
    return p.transitive(_HAS, p.determined(determiner, noun))


def _extreme_value(word: Word, values: Description) -> Description:
    """`the highest price of a book`."""
    return _aggregated(evolve(word, stem="max" if word.stem == ">" else "min"), values)


def _aggregated(word: Word, values: Description) -> Description:
    return q.aggregate(word, anything, values, None)


def _extreme_thing(word: Word, noun: Description) -> Description:
    return p.both(noun, c.extreme(word.stem, word.relation(), noun))


def _counting(word: Word, what: Description) -> Sentence:
    return partial(q.which(word, counts=True), what, anything)


def _where_is(word: Word, thing: NounPhrase) -> Sentence:
    return _is(_anywhere(word), _object_of(thing, unnamed("in")))


def _more_than(number: Word) -> Determiner:
    return negated(q.at_most(number))


def _fewer_than(number: Word) -> Determiner:
    return negated(q.at_least(number))


def _is(subject: NounPhrase, complement: Description) -> Sentence:
    return partial(subject, complement)


def _bare(word: Word, noun: Description) -> NounPhrase:
    return p.determined(q.some(word), noun)


def _has_bare(word: Word, noun: Relation, rest: Description) -> Description:
    return p.has(q.some(word), noun, rest, _no_more)


def _is_such(verb: Relation, comparison: Description) -> Description:
    """`costs less than 10`."""

    def describe(x: Term, context: Context) -> Formula:
        value = context.discourse.fresh("value")
        return Exists(value, verb(x, value, context), comparison(value, context))

    return describe


def _neither(one: Meaning, other: Meaning) -> Meaning:
    return negated(any_one([one, other]))


def _anywhere(word: Word) -> NounPhrase:
    return p.determined(q.which(word), anything)


_QUESTIONS = (
    Rule("Text", "YesNo Last", lambda sentence, _: (True, sentence)),
    Rule("Text", "please? Request Last", lambda _, sentence, __: (False, sentence)),
    Rule("Text", "polite please? Request Last", lambda _, sentence, __: (False, sentence)),
    Rule("Last", "end", list),
    Rule("Last", "altogether Last"),
    Rule("Stop", "altogether Last"),
    Rule("Last", ". end", list),
    Rule("Last", "? end", list),
    Rule("Last", "! end", list),
    Rule("YesNo", "is there NPs", p.there_is),
    Rule("YesNo", "is NP Complement", _is),
    Rule("YesNo", "do NP VP", _is),
    Rule("YesNo", "has NP Having", _is, 1),
    Rule("Complement", "AP"),
    Rule("Complement", "Rel"),
    Rule("Complement", "Article Linked", lambda _, linked: linked, 1),
    Rule("Request", "<request> me? Wanted Columns?", lambda w, _, *rest: _listed(w, *rest)),
    Rule("Request", "request me? S", lambda _, sentence: sentence, 2),
    Rule("Request", "Asking Fields of Owners", _fields_of, -2),
    Rule("Asking", "request me? All?", lambda _, __: None),
    Rule("Asking", "what is", list),
    Rule("Fields", "the? Column And Fields.rest", lambda _, first, __, rest: [first, *rest]),
    Rule("Fields.rest", "Fields"),
    Rule("Fields.rest", "the? Column", lambda _, last: [last]),
    Rule("Owners", "Every Head", _bare),
    Rule("Owners", "Owner"),
    Rule("Request", "how <graded> is NP", _how),
    Rule("Request", "<count> Wanted", _counting),
    Rule("Request", "how <many> Head", _counting, 4),
    Rule("Wanted", "All? the? NG2 of Every Head", lambda _, __, *parts: _of_any(*parts)),
    Rule("Wanted", "All? the? NG2 of Owner", lambda _, __, *parts: p.inverse(*parts)),
    Rule("Wanted", "All? the? Head", lambda _, __, noun: noun),
    Rule("Wanted", "AP", cost=1),
    Rule("All", "every of?", lambda _: None),
    Rule("Every", "<every> the?", lambda word, _: word),
    Rule("Columns", "And their Columns.each", lambda _, columns: columns),
    Rule("And", "and", list),
    Rule("And", "with", list),
    Rule("And", ", and?", lambda _: None),
    Rule("Columns.each", "Column Columns.rest?", lambda first, rest: [first, *(rest or ())]),
    Rule("Columns.rest", "And their? Columns.each", lambda _, __, rest: rest),
    Rule("Column", "&property AnyNG2", _column),
    # A question word that stands before the subject is the object.
    Rule("Clause", "Det Had do NP has", _had_by),
    Rule("Clause", "how <many> <amount> do NP has", _how_many, -2),
    Rule("Clause", "NP do Gap", _is),
    Rule("Clause", "preposition NP do Gap", _is, 1),
    Rule("Clause", "NP do-not Gap", lambda thing, gap: _is(thing, negated(gap))),
    Rule("Clause", "<where> is NP", _where_is, 1),
    Rule("Clause", "<where> do NP P2", lambda w, *gap: _is(_anywhere(w), _object_of(*gap)), 1),
    Rule("Clause", "how <much> do NP P2", lambda w, *gap: _is(_anywhere(w), _object_of(*gap))),
    Rule("Clause", "Det Kinds is there", lambda det, w: partial(det, kinds_of(w), anything), -1),
    Rule("Gap", "NP P2 CP", p.object_relative),
    Rule("Gap", "NP not P2", lambda subject, verb: _object_of(subject, negated(verb))),
    Rule("Gap", "NP has", lambda subject: _object_of(subject, _HAS), 3),
    Rule("Gap", "NP containing", lambda subject: _object_of(subject, _HAS), 1),
    Rule("Gap", "Most Head P2", lambda s, n, v: c.extreme(s, c.number_of(_converse(v), n))),
)

_NOUNS = (
    Rule("PlainNP", "&plural Head", _bare, 1),
    Rule("PlainNP", "&known-class Head", _bare, 4),
    Rule("PlainNP", "the <individual>", p.name, 1),
    Rule("PlainNP", "the Classes <individual>", lambda _, word: p.name(word), 6),
    Rule("PlainNP", "<their> NG2", _their),
    Rule("PlainNP", "<individual> <'s> NG2", _possessed),
    Rule("PlainNP", "Det Classes <'s> NG2", _possessed_by_some),
    Rule("PlainNP", "<someone> AR", _bare),
    Rule("PlainNP", "<nobody> AR", lambda word, more: p.determined(q.no(word), more)),
    Rule("OfNP", "&plural NG2 of Owner", lambda w, *rest: p.determined_of(q.some(w), *rest), 1),
    Rule("AnyNP", "both NP"),
    Rule("AnyNP", "either NP"),
    Rule("AnyNP", "neither AnyNP nor AnyNP", _neither),
    Rule("Kinds", "kind of Article? <known-class>", lambda _, noun: noun),
    Rule("PlainNP", "Det Kinds", by_members),
    Rule("SureNG1", "Kinds", kinds_of, 1),
    Rule("AnyDet", "<what>", lambda word: q.which(evolve(word, stem="which")), 1),
    Rule("AnyDet", "<which> of the", q.which),
    Rule("AnyDet", "how <many> of the", partial(q.which, counts=True)),
    Rule("AnyDet", "how <many> different", partial(q.which, counts=True)),
    Rule("AnyDet", "<each>", q.which),
    Rule("EachDet", "<every> of? the", lambda word, _: q.every(word)),
    Rule("AnyDet", "more than <size>", _more_than),
    Rule("AnyDet", "fewer than <size>", _fewer_than),
    Rule("AnyDet", "no more than <size>", q.at_most),
    Rule("AnyDet", "no fewer than <size>", q.at_least),
    Rule("AnyDet", "<size> or more", q.at_least),
    Rule("AnyDet", "<size> or fewer", q.at_most),
    Rule("AnyDet", "only <size>", q.exactly),
    Rule("AnyDet", "<size>", q.exactly, 2),
    Rule("SureNG1", "<aggregator> Values", _aggregated, 1),
    Rule("SureNG1", "<aggregator> of Every Head", lambda w, _, noun: _aggregated(w, noun), -1),
    Rule("SureNG1", "<superlative> Values", _extreme_value, 1),
    Rule("SureNG1", "<graded-superlative> NG1", _extreme_thing),
    Rule("Values", "NG2 of Every Head", _of_any),
    Rule("Values", "NG2 of Owner", p.inverse),
    Rule("Values", "Noun2 AR", lambda noun, more: p.both(p.of_something(noun), more), 1),
)

_RELATIVES = (
    Rule("AnyRel", "who VP", cost=1),
    Rule("AnyRel", "which VP", cost=1),
    Rule("AnyRel", "Pronoun Gap", lambda _, gap: gap, 1),
    Rule("Pronoun", "that", list),
    Rule("Pronoun", "which", list),
    Rule("Pronoun", "who", list),
    # With no pronoun, these serve after `is` too: `which floor is A on`.
    Rule("AnyRel", "NP P2", _object_of, 4),
    Rule("AnyRel", "NP Article? Link", lambda subject, _, link: _object_of(subject, link), 4),
    Rule("AnyRel", "with Havings", cost=1),
    Rule("AnyRel", "without Having", negated, 1),
    Rule("AnyRel", "<named> <literal>", lambda w, text: p.transitive(w.relation(), p.name(text))),
    Rule("AnyRel", "Linked"),
    Rule("AnyRel", "Comparison"),
    Rule("AnyRel", "of Comparison"),
    Rule("AnyRel", "of <literal>", lambda value: p.apposition(value, None)),
    Rule("Linked", "Link OP", p.transitive),
    Rule("Linked", "Link Most Head", lambda v, s, n: c.extreme(s, c.number_of(v, n))),
    Rule("Link", "<linking>", Word.relation, 1),
    Rule("Link", "<participle> by", lambda word: _converse(word.relation()), 1),
    Rule("Link", "<preposition>", lambda word: unnamed(word.stem), 6),
    Rule("Link", "<light>", lambda word: unnamed(word.stem), 6),
    Rule("Comparison", "<comparison> Compared", _comparison),
    Rule("Comparison", "<comparative> than Compared", _comparison),
    Rule("Comparison", "<graded-comparative> than Compared", c.graded),
    Rule("Compared", "<individual>", p.name),
    Rule("Compared", "AnyNP", cost=3),
    Rule("Comparison", "between <literal> and <literal>", c.between),
)

_VERBS = (
    *coordinated("Havings", "Having"),
    Rule("AnyVP", "has Havings", cost=1),
    Rule("AnyVP", "containing Havings", cost=-2),
    Rule("Verb2", "<light>", lambda word: unnamed(word.stem), 6),
    Rule("AnyVP", "neither AnyVP nor AnyVP", _neither),
    Rule("Having", "neither Having nor Having", _neither),
    Rule("Having", "both Havings"),
    Rule("Having", "either Havings"),
    Rule("AnyVP", "either VP"),
    Rule("Having", "Quantity <amount>", lambda test, word: _is_such(word.relation(), test), -3),
    Rule("Quantity", "<literal>", lambda value: p.apposition(value, None)),
    Rule(
        "Quantity", "<literal> or More", lambda v, s: p.transitive(PROPERTIES[s + "="], p.name(v))
    ),
    Rule("Quantity", "Comparison"),
    Rule("AnyAP", "Classes", cost=5),
    Rule("AnyAP", "a Kinds", lambda noun: any_one([kinds_of(noun), p.class_noun(noun)]), -2),
    Rule("AnyVP", "P2 the same Head as NP", lambda v, n, o: c.sharing(p.qualified(v, n), o)),
    Rule("AnyVP", "do VP"),
    Rule("AnyVP", "do-not AnyVP", negated),
    Rule("AnyVP", "is-not Complement", negated),
    Rule("AnyVP", "is also Complement"),
    Rule("AnyVP", "is there Rel?", lambda more: more or anything),
    Rule("AnyVP", "is Article Linked", lambda _, linked: linked, 1),
    Rule("AnyVP", "is the <graded-superlative>", lambda w: c.extreme(w.stem, w.relation())),
    Rule("AnyVP", "P2 Comparison", _is_such, 1),
    Rule("AnyVP", "<transitive>", lambda w: p.of_something(_converse(w.relation())), 8),
    Rule("AnyVP", "P2 Most Head", lambda v, s, n: c.extreme(s, c.number_of(v, n))),
    Rule("AnyVP", "P2 More Head than NP", lambda v, s, n, o: c.compared(s, c.number_of(v, n), o)),
    Rule("AnyAP", "the? &plural NG2 of Every Head", lambda _, __, *parts: _of_any(*parts), -1),
    Rule("Having", "&property Had AR", _has_bare, 1),
    Rule("Having", "Det Classes AR", lambda det, *noun: _has_a(det, p.both(*noun)), 3),
    Rule("Having", "&known-class Classes AR", lambda w, *n: _has_a(q.some(w), p.both(*n)), 4),
    Rule("Having", "<individual>", lambda word: p.transitive(_HAS, p.name(word)), 5),
    Rule("Having", "Article <linking> OP", lambda _, w, o: p.transitive(w.relation(), o), 1),
    Rule("Having", "NP as As? Noun2", lambda thing, _, noun: p.transitive(noun, thing)),
    Rule("As", "Article"),
    Rule("As", "<their>"),
    Rule("Having", "the same Noun2 as NP", c.sharing),
    Rule("Having", "the <superlative> Noun2", lambda word, noun: c.extreme(word.stem, noun)),
    Rule("Having", "a? <comparative> Noun2 than NP", lambda _, w, *r: c.compared(w.stem, *r)),
    Rule("Having", "Most Counted", c.extreme),
    Rule("Having", "More Counted than NP", c.compared),
    Rule("Counted", "<property> AR", c.amount_of),
    Rule("Counted", "Classes AR", lambda *noun: c.number_of(_HAS, p.both(*noun)), 3),
    Rule("Most", "the? most", lambda _: ">"),
    Rule("Most", "the? least", lambda _: "<"),
    Rule("Most", "the <superlative> number of", lambda word: word.stem),
    Rule("More", "more", lambda: ">"),
    Rule("More", "fewer", lambda: "<"),
)


# These would read `the average price` as an apposition, and `and a title` as Turtle's `a`.
_UNENGLISH = {("AR", "<term> Rel?"), ("AnyVP", "a OP")}


@cache
def grammar() -> Grammar:
    own = (rule._replace(cost=8) if rule[:2] in _UNENGLISH else rule for rule in RULES)
    return Grammar([*own, *_QUESTIONS, *_NOUNS, *_RELATIVES, *_VERBS])
