"""What stands for a synset in `hoot distance` and `hoot similarity`, and what they count."""

import re
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from hoot.plugin import Column, Index, View
from wquery_bridge.wordnet.inflection import possible_lemmas
from wquery_bridge.wordnet.interlingual import LENT
from wquery_bridge.wordnet.model import Wordnet, is_wordnet
from wquery_bridge.wordnet.signatures import NONE

_SENSE = re.compile(r"(?P<word>.+):(?P<number>\d{1,9}):(?P<pos>\w+)")
_DOTTED = re.compile(r"(?P<word>.+)\.(?P<pos>\w)\.(?P<number>\d{1,9})")

T = TypeVar("T")


class Sense(NamedTuple):
    word: str
    number: int
    pos: str
    synset: int


def naming(view: View) -> "Synsets | None":
    return Synsets(Wordnet(view)) if is_wordnet(view) else None


class Synsets:
    """A synset's id, a sense as `car:1:n` or `car.n.01`, or a word for all its synsets.

    What is none of these may be an inflected form.
    """

    def __init__(self, wordnet: Wordnet) -> None:
        self._wordnet, self._view = wordnet, wordnet.view

    @property
    def features(self) -> list[str]:
        return [name for name in LENT if name in self._view.features]

    @property
    def members(self) -> Column:
        return self._view.instances("synset")

    def find(self, name: str) -> Sequence[int]:
        if parts := _numbered(name):
            word, number, pos = parts.group("word", "number", "pos")
            if (synset := self._synset(word, int(number), _part(pos))) >= 0:
                return [synset]
        senses = self._senses(name)
        if not any(sense.word == name for sense in senses):
            identified: list[int] = self._wordnet.find_synsets(name).tolist()
            if identified:
                return identified
        return list(dict.fromkeys(sense.synset for sense in senses or self.lemmas(name)))

    def lemmas(self, form: str, *, any_case: bool = True) -> list[Sense]:
        """Return the senses that list a form, or failing that, have it by the rules of English."""
        spelt = _folded if any_case else str
        listed = [s for text, s in self._forms.get(_folded(form), ()) if spelt(text) == spelt(form)]
        return listed or [
            sense
            for word, pos in possible_lemmas(spelt(form))
            for sense in self._senses(word)
            if sense.pos == pos and spelt(sense.word) == word and sense.synset not in self._foreign
        ]

    def dotted(self, name: str) -> Sequence[int]:
        """Return the synset that NLTK calls by a name such as `dog.n.01`, if there is one."""
        return self.find(name) if _DOTTED.fullmatch(name) else ()

    def twins(self) -> tuple[Column, Column]:
        """Where one lexicon lends all the others their hierarchy, pair their synsets with its."""
        wordnet = self._wordnet
        if not len(wordnet.links("ili")):
            return NONE, NONE
        below = (wordnet.own(wordnet.links(name)).columns[0] for name in LENT)
        lenders = np.unique(wordnet.one("lexicon", np.concatenate([*below])))
        if len(lenders) != 1:
            return NONE, NONE
        synsets = np.concatenate([wordnet.synsets, wordnet.stand_ins])
        lends, concepts = wordnet.one("lexicon", synsets) == lenders[0], wordnet.concepts[synsets]
        original = wordnet.concepts.copy()
        original[concepts[lends]] = synsets[lends]
        return synsets[~lends], original[concepts[~lends]]

    def hint(self, name: str) -> str | None:
        parts = _numbered(name)
        word = parts["word"] if parts else name
        if parts and (senses := self._senses(word)):
            pos, number = _part(parts["pos"]), int(parts["number"])
            near = min(senses, key=lambda sense: (sense.pos != pos, abs(sense.number - number)))
            return _dotted(near) if parts.re is _DOTTED else "{}:{}:{}".format(*near)
        if lemmas := self.lemmas(word):
            return lemmas[0].word + name[len(word) :]
        folded = _folded(word)
        # Comparing costs microseconds a word; a typo seldom spoils both ends of one.
        alike = [w for w in self._rows if w[:2] == folded[:2] or w[-2:] == folded[-2:]]
        close = get_close_matches(folded, alike, n=1, cutoff=0.7)
        return close[0] + name[len(word) :] if close else None

    def names(self, nodes: Column) -> list[str | None]:
        """Name each synset after its first sense, if that leads back to it, or else by its id."""
        rows, senses = self._wordnet.senses_of(nodes)
        rows, at = np.unique(rows, return_index=True)
        found: list[str | None] = [None] * len(nodes)
        for row, (word, number, pos) in zip(
            rows.tolist(), self._wordnet.triples(senses[at]), strict=True
        ):
            name = _dotted(Sense(str(word), number, _part(pos), -1))
            if name.isprintable() and self.find(name) == [nodes.item(row)]:
                found[row] = name
        rest = [row for row, name in enumerate(found) if name is None]
        for row, id in zip(rest, self._wordnet.ids(nodes[rest]), strict=True):
            if id.isprintable() and self.find(id) == [nodes.item(row)]:
                found[row] = id
        return found

    def parts(self, nodes: Column) -> Column:
        """Number the parts of speech."""
        wordnet = self._wordnet
        of_senses = wordnet.one("pos", wordnet.one("senses", nodes))
        stated = np.where(np.isin(nodes, wordnet.stand_ins), wordnet.one("pos", nodes), of_senses)
        tags, places = np.unique(stated, return_inverse=True)
        known = [_part(str(tag)) for tag in self._view.cells(tags[tags >= 0])]
        parts = [""] * (len(tags) - len(known)) + known
        return np.unique(parts, return_inverse=True)[1][places]

    def counts(self, nodes: Column) -> NDArray[np.float64] | None:
        """Return each synset's `count`, or if none has one, its senses' `tag_count`."""
        wordnet, found = self._wordnet, np.zeros(len(nodes))
        values = wordnet.one("count", nodes)
        found[values >= 0] = self._few(values[values >= 0], _count)
        if not found.any():
            senses, counts = wordnet.links("tag_count", "sense", "integer").columns
            rows, places = Index(nodes).find(wordnet.synsets_of(senses))
            np.add.at(found, places, self._few(counts[rows], _count))
        return found if found.any() else None

    def _synset(self, word: str, number: int, part: str) -> int:
        """Return a sense's synset, or -1. Some wordnets number `Turkey` and `turkey` apart."""
        (words, numbers, pos, synsets), found = self._columns, -1
        for row in reversed(self._rows.get(_folded(word), ())):
            if numbers[row] == number and pos[row] == part:
                if words[row] == word:
                    return synsets[row]
                found = synsets[row]
        return found

    def _senses(self, word: str) -> list[Sense]:
        words, numbers, pos, synsets = self._columns
        rows = self._rows.get(_folded(word), ())
        return [Sense(words[row], numbers[row], pos[row], synsets[row]) for row in rows]

    @cached_property
    def _forms(self) -> dict[str, list[tuple[str, Sense]]]:
        """The forms that the wordnet lists, each as written and with its sense."""
        wordnet = self._wordnet
        senses, forms = wordnet.links("word_form", "sense", "string").columns
        rows = wordnet.triples(senses), wordnet.synsets_of(senses).tolist(), self._view.cells(forms)
        found: dict[str, list[tuple[str, Sense]]] = {}
        for (word, number, pos), synset, form in zip(*rows, strict=True):
            if synset >= 0:
                sense = Sense(word, number, _part(pos), synset)
                found.setdefault(_folded(str(form)), []).append((str(form), sense))
        return found

    @cached_property
    def _foreign(self) -> set[int]:
        """The synsets that are said to be in a language other than English."""
        synsets, tags = self._wordnet.links("lang", "synset", "string").columns
        is_english = self._few(tags, lambda tag: re.match(r"(?i)eng?\b", str(tag)) is not None)
        return set(synsets[~np.array(is_english, np.bool_)].tolist())

    @cached_property
    def _rows(self) -> dict[str, tuple[int, ...]]:
        """The rows of the senses of each word, whatever its case."""
        found: dict[str, tuple[int, ...]] = {}
        for row, word in enumerate(map(_folded, self._columns[0])):
            found[word] = (*found.get(word, ()), row)
        return found

    @cached_property
    def _columns(self) -> tuple[list[str], list[int], list[str], list[int]]:
        """The fields of all the senses, of which few are ever made."""
        wordnet = self._wordnet
        synsets, senses = self._view.links("senses")
        forms = wordnet.one("form", wordnet.one("word", senses))
        table = np.array(
            [forms, wordnet.one("sensenum", senses), wordnet.one("pos", senses), synsets]
        )
        forms, numbers, pos, synsets = table[:, table.min(axis=0) >= 0]
        words, parts = (
            list(map(str, self._view.cells(forms))),
            self._few(pos, lambda tag: _part(str(tag))),
        )
        return words, self._few(numbers, int), parts, synsets.tolist()

    def _few(self, nodes: Column, convert: Callable[[Any], T]) -> list[T]:
        """Return values of which few differ."""
        different, places = np.unique(nodes, return_inverse=True)
        values = list(map(convert, self._view.cells(different)))
        return list(map(values.__getitem__, places.tolist()))


def _numbered(name: str) -> re.Match[str] | None:
    return _DOTTED.fullmatch(name) or _SENSE.fullmatch(name)


def _folded(word: str) -> str:
    return word.lower().replace(" ", "_")


def _part(pos: str) -> str:
    """Count satellites as the adjectives that they are."""
    return "a" if pos == "s" else pos


def _dotted(sense: Sense) -> str:
    return f"{_folded(sense.word)}.{sense.pos}.{sense.number:02}"


def _count(value: object) -> float:
    return float(min(value, 1e18)) if isinstance(value, int | float) and value > 0 else 0.0
