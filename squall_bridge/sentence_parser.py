"""From the text of a sentence to its formula, or to an error that says what could come next."""

from collections.abc import Set
from difflib import get_close_matches
from typing import NamedTuple

from hoot import HootError
from hoot.algebra import Var
from squall_bridge import logic, predicates
from squall_bridge.chart import Chart
from squall_bridge.discourse import Context, Discourse
from squall_bridge.known_names import Names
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
_SIGNS = {*".,;?()[]"}


class Reading(NamedTuple):
    """A sentence's meaning. It is a closed question if it starts with `whether`."""

    formula: logic.Formula
    is_closed: bool
    lexicon: Lexicon
    discourse: Discourse


def read(sentence: str, names: Names) -> Reading:
    lexicon = Lexicon(names)
    words = lexicon.words(sentence)
    chart = Chart(grammar(), [word.kinds for word in words], "Text")
    if not chart.succeeded:
        raise _syntax_error(words, chart.reached, chart.expected)
    is_closed, meaning = chart.meaning(words)
    discourse = Discourse(word.value for word in words if isinstance(word.value, Var))
    return Reading(meaning(Context(discourse)), is_closed, lexicon, discourse)


def next_words(beginning: str, names: Names) -> list[str]:
    """Return the keywords, classes and properties that can follow some whole words."""
    try:
        words = Lexicon(names).words(beginning)[:-1]
        chart = Chart(grammar(), [word.kinds for word in words], "Text")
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
