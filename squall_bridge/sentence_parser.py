"""From the text of a sentence to its formula, or to an error that says what could come next."""

from collections.abc import Sequence, Set
from difflib import get_close_matches
from typing import NamedTuple

from attrs import evolve

from hoot import HootError, Literal, Object
from hoot.algebra import Var
from squall_bridge import logic, predicates
from squall_bridge.chart import Chart, Edge
from squall_bridge.discourse import Context, Discourse
from squall_bridge.known_names import STANDARD, Choice, Names
from squall_bridge.parts_of_speech import (
    CLASS_KINDS,
    KEYWORDS,
    PROPERTY_KINDS,
    SOFT_KEYWORDS,
    Lexicon,
    Unknown,
    Word,
)
from squall_bridge.productions import grammar

_KINDS = {
    "a class": CLASS_KINDS,
    "a property": PROPERTY_KINDS,
    "a name, a variable or a value": {"term", "individual"},
    "a whole number": {"size"},
    "the end": {"end"},
}
_LINKS = (logic.TYPE, logic.SUBCLASS, STANDARD[1] + "subPropertyOf")
_SIGNS = {*".,;?()[]"}


class Reading(NamedTuple):
    """A sentence's meaning. It is a closed question if it asks, and has no question word."""

    formula: logic.Formula
    is_closed: bool
    lexicon: Lexicon
    discourse: Discourse


def read(sentence: str, names: Names) -> Reading:
    lexicon = Lexicon(names)
    words = lexicon.words(sentence)
    chart = _chart(words)
    if not chart.succeeded:
        raise _syntax_error(words, chart.reached, chart.expected)
    return reading_of(chart, words, lexicon)


def reading_of(chart: Chart, words: Sequence[Word], lexicon: Lexicon) -> Reading:
    is_closed, meaning = chart.meaning()
    discourse = Discourse(word.value for word in words if isinstance(word.value, Var))
    formula = _with_labels(meaning(Context(discourse)), lexicon)
    if any("?" in word.kinds for word in words):
        is_closed |= not any(isinstance(part, logic.Select) for part in logic.walk(formula))
    return Reading(formula, is_closed, lexicon, discourse)


def _chart(words: Sequence[Word]) -> Chart:
    edges = [[Edge(word.kinds, word, end)] for end, word in enumerate(words, 1)]
    return Chart(grammar(), edges, "Text")


def _with_labels(formula: logic.Formula, lexicon: Lexicon) -> logic.Formula:
    """Read a string in single quotes as a label, where a triple could have no string."""
    names = lexicon.names

    def named(term: logic.Term) -> logic.Term:
        word = lexicon.quoted.get(term) if isinstance(term, Literal) else None
        return evolve(word, value=None).term() if word else term

    def change(part: logic.Formula) -> logic.Formula:
        if not isinstance(part, logic.Triple):
            return logic.rewritten(part, change)
        part, predicate = evolve(part, subject=named(part.subject)), part.predicate
        if isinstance(predicate, Object):
            values = names.links(Choice(predicate))[1]
            if not (names.view.are_objects(values).all() if len(values) else predicate in _LINKS):
                return part
        return part if isinstance(predicate, Var) else evolve(part, object=named(part.object))

    return change(formula) if lexicon.quoted else formula


def next_words(beginning: str, names: Names) -> list[str]:
    """Return the keywords, classes and properties that can follow some whole words."""
    try:
        words = Lexicon(names).words(beginning)[:-1]
        chart = _chart(words)
    except HootError:
        return []
    expected = chart.expected if chart.reached == len(words) else set()
    found = _keywords(expected)
    if expected & CLASS_KINDS:
        found += [*names.listing("sort"), *predicates.CLASSES]
    if expected & PROPERTY_KINDS:
        found += names.listing("feature")
    if "transitive" in expected or "property" in expected:
        found += (name for name in predicates.PROPERTIES if "transitive" in expected or name > "a")
    found += predicates.PREPOSITIONS if "role" in expected else ()
    return sorted(set(found))


def nearest(word: Word) -> str | None:
    """Return the name that an unknown word most likely misspells."""
    names = word.lexicon.names
    others = [*predicates.PROPERTIES, *predicates.AGGREGATORS]
    others += (iri.rpartition("#")[2].rpartition("/")[2] for iri in sorted(names.graphs))
    close = get_close_matches(word.stem, others, 1, 0.8)
    return names.kb.resolve(word.stem).suggestion or next(iter(close), None)


def unknown_name(unknown: Unknown, advice: str = "") -> HootError:
    kind = {"sort": "class", "feature": "property", "object": "name"}[unknown.kind]
    token, close = unknown.word.token, nearest(unknown.word)
    hint = f"; did you mean {close}?" if close else ""
    return token.error(f"unknown {kind} {token.text}{hint}{advice}")


def _keywords(expected: Set[str]) -> list[str]:
    found = {*expected & (KEYWORDS | SOFT_KEYWORDS | _SIGNS)}
    found |= {"an"} if "a" in expected else set()
    found |= {"thing"} if "known-class" in expected else set()
    found |= {"trans", "opt"} if "closure" in expected else set()
    found |= {*predicates.AGGREGATORS.values()} if "aggregator" in expected else set()
    return sorted(found, key=lambda word: (not word.isalpha(), word))


def _syntax_error(words: list[Word], position: int, expected: Set[str]) -> HootError:
    word = words[position]
    fault = (
        f"unexpected {word.token.text[:40]}" if word.token.text else "the sentence ends too soon"
    )
    kinds = [kind for kind, members in _KINDS.items() if expected & members]
    listed = " ".join(_keywords(expected))
    wanted = "; ".join([*kinds, *([f"one of: {listed}"] if listed else [])])
    return word.token.error(
        f"{fault}{_spelling_hint(words[: position + 1])}\n  next could come: {wanted}"
    )


def _spelling_hint(words: list[Word]) -> str:
    """Point out an unknown name so far that is close to a keyword or to a known name."""
    for word in reversed(words[-4:]):
        is_unknown = not (word.name or word.value) and word.kinds & {"term", "intransitive"}
        if is_unknown and word.stem not in predicates.CLASSES:
            keywords = get_close_matches(word.stem.lower(), sorted(KEYWORDS), 1, 0.74)
            if close := next(iter(keywords), None) or nearest(word):
                return f"; {word.token.text} is unknown: did you mean {close}?"
    return ""
