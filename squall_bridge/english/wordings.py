"""The ways in which English may word the names of a knowledge base.

A name is worded by the words of its local name and of its labels. A property is a noun or a verb,
and either may run against its links: the `head` of D is whatever is `headOf` D.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from hoot import Literal, Object
from hoot import algebra as a
from squall_bridge.english.morphology import (
    is_participle,
    letters_of,
    singulars,
    verb_stem,
    verbs_of_agent,
    words_of,
)
from squall_bridge.known_names import STANDARD, Choice, Names, split
from squall_bridge.logic import SUBCLASS, TYPE

PREPOSITIONS = frozenset(
    "about as at by for from in into of on to under with within".split()  # noqa: SIM905
)
# One works in, at or for the same place.
_PLACING = {"in", "at", "for", "within"}
LABEL = Object(STANDARD[1] + "label")
_LABELS = (LABEL, Object("http://www.w3.org/2004/02/skos/core#prefLabel"))
_STANDARD_NAMES = {
    **{"type": TYPE, "instanceOf": TYPE, "label": LABEL, "superclass": SUBCLASS},
    **{"subclassOf": SUBCLASS, "comment": Object(STANDARD[1] + "comment")},
}
_FILLERS = {"is", "are", "was", "were", "be", "being", "has", "have", "as", "a", "an", "the"}

# How far a wording is from the name: its own words, a label's, and a guess from some of them.
OWN, LABELLED, GUESSED = 0, 1, 4


class Sense(NamedTuple):
    """What some words can mean, and how far that is from what they say."""

    distance: int
    choice: Choice


# By part of speech, and by letters.
_Index = defaultdict[tuple[str, str], list[Sense]]


class Wordings:
    """Looks words up as a `class`, a `noun` or a `verb` for a property, or an `object`."""

    def __init__(self, names: Names) -> None:
        self.names = names

    def nouns(self, part: str, words: Sequence[str]) -> tuple[list[Sense], bool]:
        """Return the nearest senses of a class or a noun, and whether the words are a plural."""
        head = words.index("of", 1) - 1 if "of" in words[1:] else len(words) - 1
        before, after = "".join(words[:head]), "".join(words[head + 1 :])

        def senses(*forms: str) -> list[Sense]:
            keys = ((part, before + form + after) for form in forms)
            return [sense for key in keys for sense in self._schema.get(key, ())]

        as_written, as_plural = senses(words[head]), senses(*singulars(words[head]))
        if as_written and min(as_written)[0] <= min(as_plural or as_written)[0]:
            return _nearest(as_written), words[head].endswith("s")
        return _nearest(as_plural or senses(words[head] + "s")), bool(as_plural)

    def verbs(self, words: Sequence[str]) -> list[Sense]:
        keys = [("verb", _verb_key(words)), ("whole", "".join(words))]
        if len(words) == 2 and words[1] in _PLACING:
            keys.append(("placing", verb_stem(words[0])))
        return _nearest([sense for key in keys for sense in self._schema.get(key, ())])

    def labelled(self, words: Sequence[str]) -> list[Sense]:
        """Return the objects that have these words as a label."""
        return self._schema.get(("object", "".join(words)), [])

    def objects(self, words: Sequence[str]) -> list[Sense]:
        """Return the objects with this local name, or else `name`. This reads all of them once."""
        return _nearest(self._objects.get(("object", "".join(words)), []))

    def spellings(self) -> dict[str, str]:
        """Return the local name of each class and property, by each of its wordings."""
        return {
            letters: split(senses[0].choice.iri)[1]
            for (part, letters), senses in self._schema.items()
            if part != "object"
        }

    @cached_property
    def _schema(self) -> _Index:
        index: _Index = defaultdict(list)
        kinds = {
            **dict.fromkeys(self.names.every("feature"), "feature"),
            **dict.fromkeys(self.names.every("sort"), "sort"),
        }
        own = ((iri, kind, split(iri)[1], OWN) for kind in ("sort", "feature")
               for iri in self.names.every(kind))  # fmt: skip
        labels = (
            (iri, kinds.get(iri, "object"), text, LABELLED) for iri, text in self._texts(*_LABELS)
        )
        standard = ((iri, "feature", name, LABELLED) for name, iri in _STANDARD_NAMES.items())
        for iri, kind, text, distance in chain(own, labels, standard):
            if kind != "feature":
                part = "class" if kind == "sort" else kind
                index[part, letters_of(text)].append(Sense(distance, Choice(iri)))
                continue
            for part, letters, backwards, is_guess in _of_property(words_of(text)):
                sense = Sense(distance + GUESSED * is_guess, Choice(iri, backwards))
                index[part, letters].append(sense)
        return index

    @cached_property
    def _objects(self) -> _Index:
        index: _Index = defaultdict(list)
        for iri in self.names.every("object"):
            index["object", letters_of(split(iri)[1])].append(Sense(OWN, Choice(iri)))
        for iri, text in self._texts(*self.features_called("name")):
            index["object", letters_of(text)].append(Sense(LABELLED, Choice(iri)))
        return index

    def features_called(self, *nouns: str) -> list[Object]:
        """Return the properties that the first of some nouns to name any stands for."""
        for noun in nouns:
            senses = _nearest(self._schema.get(("noun", noun), []))
            if found := [c.iri for far, c in senses if far < GUESSED and not c.backwards]:
                return found
        return []

    def _texts(self, *features: Object) -> Iterator[tuple[Object, str]]:
        for feature in features:
            for iri, text in self.names.kb.query(a.Triple(a.Var("s"), feature, a.Var("o"))):
                if isinstance(iri, Object) and not iri.startswith("_:"):
                    yield iri, text.lexical if isinstance(text, Literal) else str(text)


def _nearest(senses: list[Sense]) -> list[Sense]:
    least = min((sense.distance for sense in senses), default=0)
    return [sense for sense in dict.fromkeys(senses) if sense.distance == least]


def _verb_key(words: Sequence[str]) -> str:
    return " ".join([verb_stem(words[0]), *words[1:]])


def _of_property(words: list[str]) -> Iterator[tuple[str, str, bool, bool]]:
    """Yield a property's wordings: part of speech, key, whether backwards, whether a guess."""
    if not words:
        return
    yield "whole", "".join(words), False, False
    is_had = words[0] in ("has", "have")
    while len(words) > 1 and words[0] in _FILLERS:
        words = words[1:]
    first, last = words[0], words[-1]
    if len(words) > 1 and last in PREPOSITIONS:
        yield "verb", _verb_key(words), False, False
        if last == "of":
            yield "noun", "".join(words[:-1]), True, False
        elif is_had or not (first.endswith("s") or is_participle(first)):
            yield "noun", "".join(words[:-1]), False, True
        if len(words) == 2 and last == "of":
            yield from (
                ("verb", v, False, True) for v in verbs_of_agent(first) or [verb_stem(first)]
            )
        if len(words) == 2 and last not in ("of", "by"):
            yield "verb", verb_stem(first), False, True
        if len(words) == 2 and last in _PLACING:
            yield "placing", verb_stem(first), False, True
        if len(words) == 2 and last == "by":
            yield "verb", verb_stem(first), True, False
        return
    yield "noun", "".join(words), False, False
    if agents := verbs_of_agent(last):
        yield from (("verb", verb, True, True) for verb in agents)
    elif not is_had:
        yield "verb", _verb_key(words), False, False
    if len(words) > 1 and first.endswith("s") and not is_had:
        yield "verb", verb_stem(first), False, True
    elif len(words) == 2:
        yield from (("noun", word, False, True) for word in words)
