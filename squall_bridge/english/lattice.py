"""Every way to read the tokens of an English question: one word or several, each at a cost."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from attrs import evolve

from hoot import Literal, Object
from hoot.algebra import Name
from squall_bridge.chart import Edge
from squall_bridge.english.morphology import is_participle, verb_stem, words_of
from squall_bridge.english.wordings import GUESSED, LABEL, PREPOSITIONS, Sense, Wordings
from squall_bridge.known_names import Choice, split
from squall_bridge.logic import XSD
from squall_bridge.parts_of_speech import (
    CLASS_KINDS,
    INDIVIDUAL,
    KEYWORDS,
    Lexicon,
    Word,
    variable_name,
)
from squall_bridge.tokeniser import Token

MOST_WORDS = 10
# An unknown name is the last resort, and only where the data cannot say what exists.
_UNKNOWN = 20

# The words of each kind. A kind is a keyword of the rules.
_FUNCTION_WORDS = {
    "and": "but",
    "is": "is are was were 's",
    "is-not": "isn't aren't wasn't weren't",
    "do": "do does did",
    "do-not": "don't doesn't didn't",
    "has": "has have had",
    "with": "with having",
    "a": "a an any",
    "every": "all",
    "who": "whom",
    "their": "their its his her",
    "'s": "'s '",
    "request": "list show give find return get name display tell",
    "me": "me us",
    "more": "more",
    "fewer": "fewer less",
    "least": "least fewest",
    "preposition": "in on at of from for by within inside",
    "thing": "ones",
    "someone": "someone somebody something anyone anybody anything",
    "nobody": "nobody nothing",
    **{word: word for word in "all as between both by count each many most number please".split()},  # noqa: SIM905
    **{
        word: word
        for word in (
            "also",
            "either",
            "much",
            "neither",
            "nor",
            "same",
            "than",
            "to",
            "total",
            "without",
        )
    },
}
_NUMBERS = "zero one two three four five six seven eight nine ten eleven twelve"
# Phrases that stand for a built-in word: their kind, that word, and the phrases.
_BUILT_IN = (
    ("comparative", ">", "greater, higher, larger, bigger, later, longer"),
    ("comparative", "<", "lower, smaller, earlier, shorter"),
    ("superlative", ">", "greatest, highest, largest, biggest, latest, longest, maximum, max"),
    ("superlative", "<", "lowest, smallest, earliest, shortest, minimum, min"),
    ("comparison", ">", "more than, over, above, after"),
    ("comparison", "<", "less than, fewer than, under, below, before"),
    ("comparison", ">=", "at least, no less than, greater than or equal to"),
    ("comparison", "<=", "at most, no more than, less than or equal to"),
    ("comparison", "=", "equal to, exactly"),
    ("comparison", "!=", "different from, other than"),
    ("aggregator", "count", "number, total number"),
    ("aggregator", "sum", "total"),
    ("aggregator", "avg", "mean"),
    ("different", "different", "different, distinct"),
    ("polite", "polite", "can you, could you, would you"),
    ("altogether", "altogether", "altogether, in total, in all"),
    ("kind", "kind", "kind, kinds, type, types, sort, sorts"),
)
# Verbs that name no property, by the word for the unnamed link that they are.
_LIGHT = {
    "has": "contain, include",
    "of": "belong to",
    "from": "come from",
    "in": "locate in, locate on, locate at, enrol in",
    "with": "associate with, relate to, connect to, link to, attach to, assign to",
}
# Verbs for having so much of something, with the nouns for that.
_MEASURING = {"cost": "price cost", "weigh": "weight mass"}
_TESTS = {
    **{"start with": "startsWith", "begin with": "startsWith", "end with": "endsWith"},
    **{"contain": "contains", "match": "matches"},
}
# The nouns for what an adjective measures, its sign, and its three forms.
_GRADED = (
    ("age", ">", "old", "older", "oldest"),
    ("age", "<", "young", "younger", "youngest"),
    ("price cost", "<", "cheap", "cheaper", "cheapest"),
    ("price cost", ">", "expensive", "more expensive", "most expensive"),
    ("price cost", "<", "much", "less expensive", "least expensive"),
    ("length duration", ">", "long", "longer", "longest"),
    ("length duration height", "<", "short", "shorter", "shortest"),
    ("height", ">", "tall", "taller", "tallest"),
    ("weight mass", ">", "heavy", "heavier", "heaviest"),
    ("weight mass", "<", "light", "lighter", "lightest"),
    ("size area", ">", "large", "larger", "largest"),
    ("size area", ">", "big", "bigger", "biggest"),
    ("size area", "<", "small", "smaller", "smallest"),
    ("date year", ">", "new", "newer", "newest"),
    ("date year", ">", "recent", "more recent", "most recent"),
)

_KINDS: defaultdict[str, set[str]] = defaultdict(set)
for _kind, _words in _FUNCTION_WORDS.items():
    for _word in _words.split():
        _KINDS[_word].add(_kind)
_ASKING = {"is", "is-not", "do", "do-not", "has", "request", "count", "please"}


def opens_a_question(token: Token) -> bool:
    """Say whether a sentence that starts so is a request, or a question to answer yes or no."""
    return not _ASKING.isdisjoint(_KINDS.get(_plain(token), ()))


def _plain(token: Token) -> str:
    return token.text.casefold().replace("\u2019", "'")


class Lattice:
    """`edges` has the words that start at each token. With `guesses`, names may be unknown."""

    def __init__(self, sentence: str, lexicon: Lexicon, wordings: Wordings, guesses: bool) -> None:
        self._lexicon, self._wordings = lexicon, wordings
        self.tokens = [*lexicon.tokens(sentence)]
        self.edges: list[list[Edge]] = [[] for _ in self.tokens]
        first = _plain(self.tokens[0])
        self._is_closed = first == "whether" or bool(
            _KINDS.get(first, set()) & {"is", "is-not", "do", "do-not", "has"}
        )
        for start in range(len(self.tokens)):
            self._add(start, start + 1, self._single(self.tokens[start]))
            for end, words in self._spans(start):
                self._add(start, end, self._phrase(self._joined(start, end), words))
        self._add_objects()
        self._add_adjectives()
        if guesses:
            for start in self.unknown():
                self._add(start, start + 1, [(_UNKNOWN, lexicon.word(self.tokens[start]))])
        self._name_variables()

    def unknown(self) -> list[int]:
        """Return the positions of the tokens that are part of no word."""
        covered = {at for start, some in enumerate(self.edges) for e in some
                   for at in range(start, e.end)}  # fmt: skip
        return [at for at in range(len(self.tokens)) if at not in covered]

    def _add(self, start: int, end: int, words: Iterable[tuple[int, Word]]) -> None:
        self.edges[start] += (Edge(word.kinds, word, end, cost) for cost, word in words)

    def _joined(self, start: int, end: int) -> Token:
        first, last = self.tokens[start], self.tokens[end - 1]
        return first._replace(text=first.sentence[first.offset : last.offset + len(last.text)])

    def _spans(self, start: int) -> Iterator[tuple[int, list[str]]]:
        """Yield the end and the words of each run of plain names and numbers."""
        words: list[str] = []
        for end, token in enumerate(self.tokens[start : start + MOST_WORDS], start + 1):
            if token.kind not in ("name", "number") or not re.fullmatch(r"\w[\w-]*", token.text):
                return
            words = [*words, *words_of(re.sub(r"-(e?s)$", r"\1", token.text))]
            if words and (end > start + 1 or token.kind == "name"):
                yield end, words

    def _word(self, token: Token, stem: str, *kinds: str) -> Word:
        return Word(token, stem, self._lexicon, frozenset(kinds))

    def _single(self, token: Token) -> Iterator[tuple[int, Word]]:
        """Yield a token as the report reads it, and as a word of English grammar."""
        text, word = _plain(token), self._lexicon.word(token)
        if isinstance(word.value, Literal):
            yield 0, evolve(word, kinds=word.kinds | {"literal"})
        elif word.is_inflected:
            yield 2, evolve(word, kinds=word.kinds - {"term"})
        elif word.is_known:
            yield 0, word
        if text in KEYWORDS and text != token.text:
            yield 1, self._lexicon.word(token._replace(text=text))
        if text == "each" and self._is_closed:
            yield 0, self._word(token, text, "every")
        elif text in _KINDS:
            yield 0, self._word(token, "who" if text == "whom" else text, *_KINDS[text])
        if text in _NUMBERS.split():
            number = str(_NUMBERS.split().index(text))
            word = self._word(token, number, "size", "literal", *INDIVIDUAL)
            yield 0, evolve(word, value=Literal(number, XSD + "integer"))

    def _phrase(self, token: Token, words: list[str]) -> Iterator[tuple[int, Word]]:
        text, wordings = " ".join(words), self._wordings
        yield from self._built_in(token, words)
        if text in KEYWORDS or (text in _KINDS and _KINDS[text].isdisjoint({"request", "total"})):
            return
        senses, is_plural = wordings.nouns("class", words)
        kinds = CLASS_KINDS - {"intransitive"} | {*["plural"] * is_plural}
        for cost, word in self._meant(token, "sort", senses, kinds):
            yield cost, word
            if not is_plural:
                yield cost + 2, evolve(word, kinds=frozenset(["term"]))
        is_class, (senses, is_plural) = bool(senses), wordings.nouns("noun", words)
        # `the publications of A` are of that class, and not the values of `publicationAuthor`.
        senses = [sense for sense in senses if sense.distance < GUESSED or not is_class]
        kinds = frozenset(("property", "noun", "role", *["plural"] * is_plural))
        yield from self._meant(token, "feature", senses, kinds)
        yield from self._meant(token, "feature", [*filter(self._is_amount, senses)], ["amount"])
        yield from self._meant(token, "feature", wordings.verbs(words), _verb_kinds(words))
        yield from self._meant(token, "object", wordings.labelled(words), INDIVIDUAL)

    def _built_in(self, token: Token, words: list[str]) -> Iterator[tuple[int, Word]]:
        text = " ".join(words)
        for kind, stem, phrases in _BUILT_IN:
            if text in phrases.split(", "):
                yield 1, self._word(token, stem, kind)
        for phrase, stem in _TESTS.items():
            if _is_form(words, phrase):
                yield 2, self._word(token, stem, *_verb_kinds(words))
        for stem, phrases in _LIGHT.items():
            if any(_is_form(words, phrase) for phrase in phrases.split(", ")):
                yield 0, self._word(token, stem, "containing" if stem == "has" else "light")
        for verb, nouns in _MEASURING.items():
            if _is_form(words, verb):
                yield from self._meant(
                    token, "feature", self._called(*nouns.split()), _verb_kinds(words)
                )
        for nouns, sign, *forms in _GRADED:
            if text in forms:
                senses = self._called(*nouns.split())
                kind = ("graded", "graded-comparative", "graded-superlative")[forms.index(text)]
                for _, word in self._meant(token, "feature", senses, [kind]):
                    yield 0, evolve(word, stem=sign)
        if text in ("named", "called"):
            senses = self._called("name", "title") or [Sense(0, Choice(LABEL))]
            yield from self._meant(token, "feature", senses, ["named"])

    def _is_amount(self, sense: Sense) -> bool:
        """A plural name with numbers for values, such as `calories`, says how many there are."""
        return sense.choice.iri.endswith("s") and self._lexicon.names.has_numbers(sense.choice)

    def _called(self, *nouns: str) -> list[Sense]:
        return [Sense(0, Choice(iri)) for iri in self._wordings.features_called(*nouns)]

    def _meant(
        self, token: Token, kind: str, senses: Sequence[Sense], kinds: Iterable[str]
    ) -> Iterator[tuple[int, Word]]:
        """Yield the word for the one of some equally near senses that is meant."""
        if senses:
            chosen = self._lexicon.names.choose(kind, [sense.choice for sense in senses])
            iri: Object = chosen[0].iri
            word = evolve(
                self._word(token, split(iri)[1], *kinds),
                name=Name(**{kind: iri}),
                rivals={kind: chosen} if len(chosen) > 1 else {},
                backwards=chosen[0].backwards,
                is_guess=senses[0].distance >= GUESSED,
            )
            yield 1 + senses[0].distance, word

    def _add_objects(self) -> None:
        """Look for objects, and for strings with no quotes, around words that are nothing else."""
        unknown = set(self.unknown())
        unknown |= {e.end for some in self.edges for e in some if "named" in e.kinds}
        unknown |= {at for at, t in enumerate(self.tokens) if at and t.kind == "number"
                    and any("known-class" in e.kinds for e in self.edges[at - 1])}  # fmt: skip
        for start in range(len(self.tokens)):
            for end, words in self._spans(start):
                if not unknown.isdisjoint(range(start, end)):
                    senses, token = self._wordings.objects(words), self._joined(start, end)
                    self._add(start, end, self._meant(token, "object", senses, INDIVIDUAL))
                    if self._lexicon.names.view.ids([token.text])[0] >= 0:
                        word = self._word(token, token.text, "literal", *INDIVIDUAL)
                        string = Literal(token.text, XSD + "string")
                        self._add(start, end, [(3, evolve(word, value=string))])

    def _add_adjectives(self) -> None:
        """In `which pizzas are vegetarian`, look for the class `vegetarian pizza`."""
        sorts = (e.word.name.sort for some in self.edges for e in some if "known-class" in e.kinds)
        nouns = dict.fromkeys(w for sort in sorts if sort for w in words_of(split(sort)[1])[-1:])
        for start in self.unknown():
            for (end, words), noun in product(self._spans(start), nouns):
                senses = self._wordings.nouns("class", [*words, noun])[0]
                guessed = [sense._replace(distance=GUESSED) for sense in senses]
                kinds = CLASS_KINDS - {"intransitive"}
                self._add(start, end, self._meant(self._joined(start, end), "sort", guessed, kinds))

    def _name_variables(self) -> None:
        """Give each word its position, and the noun that follows as a name for its variable."""
        noun = "x"
        for start in reversed(range(len(self.edges))):
            edges = self.edges[start]
            nouns = [e for e in edges if e.kinds & {"class", "property"} and not e.word.value]
            grammar = {"aggregator", "a", *(["request"] if start < 2 else [])}
            is_grammar = any(e.kinds & grammar for e in edges)
            if any(
                "kind" in e.kinds and "of" in map(_plain, self.tokens[e.end :][:1]) for e in edges
            ):
                noun = "kind"
            elif nouns and not is_grammar:
                noun = variable_name(max(nouns, key=lambda e: (e.end, -e.cost)).word.stem)
            self.edges[start] = [e._replace(word=e.word.placed(start, noun)) for e in edges]


def _is_form(words: list[str], phrase: str) -> bool:
    verb, *rest = phrase.split()
    return words[1:] == rest and verb_stem(words[0]) == verb_stem(verb)


def _verb_kinds(words: list[str]) -> set[str]:
    kinds = {"transitive"}
    kinds |= {"participle"} if is_participle(words[0]) else set()
    kinds |= {"linking"} if words[-1] in PREPOSITIONS or words[0].endswith("ing") else set()
    return kinds
