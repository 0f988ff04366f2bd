"""From a question in plain English to its formula, or to an error that suggests a wording."""

from difflib import get_close_matches
from itertools import islice

import numpy as np

from hoot import HootError, Object
from squall_bridge import logic
from squall_bridge.chart import Chart
from squall_bridge.english.lattice import Lattice, opens_a_question
from squall_bridge.english.morphology import letters_of, words_of
from squall_bridge.english.rules import grammar
from squall_bridge.english.unnamed_links import with_named_links
from squall_bridge.english.wordings import PREPOSITIONS, Wordings
from squall_bridge.extents import Extents
from squall_bridge.known_names import STANDARD, Choice, Names, split
from squall_bridge.parts_of_speech import Lexicon
from squall_bridge.sentence_parser import Reading, reading_of

_LISTED = 8
_ASKING = {"?", "which", "what", "who", "how", "where", "whether"}


def is_request(sentence: str, names: Names) -> bool:
    """Say whether a sentence starts with a word such as `list` or `does`, which is no subject."""
    lexicon = Lexicon(names)
    first, *second = islice(lexicon.tokens(sentence), 2)
    if not opens_a_question(first) or names.look_up(first.text)[0].object:
        return False
    word = lexicon.word(second[0])
    return not (word.name.feature or word.kinds & {"a", "is", "has", "not"})


class Question:
    """A sentence as English. With `guesses`, it may have names that the data lacks."""

    def __init__(self, sentence: str, wordings: Wordings, *, guesses: bool) -> None:
        self._wordings, self._names = wordings, wordings.names
        self._lexicon = Lexicon(self._names, is_english=True)
        self._lattice = Lattice(sentence, self._lexicon, wordings, guesses)
        self._chart = Chart(grammar(), self._lattice.edges, "Text")
        self._stop = min(self._chart.reached, len(self._lattice.tokens) - 1)

    def reading(self) -> Reading | None:
        """Return the meaning, if the sentence has one and it asks something."""
        if not self._chart.succeeded:
            return None
        words = [edge.word for edges in self._lattice.edges for edge in edges]
        found = reading_of(self._chart, words, self._lexicon)
        formula, discourse = found.formula, found.discourse
        if not (found.is_closed or any(isinstance(p, logic.Select) for p in logic.walk(formula))):
            return None
        guesses = self._lexicon.guesses.items()
        discourse.doubts += (f"`{text}` is read as {choice}" for text, choice in guesses)
        extents = Extents(formula, self._names)
        return found._replace(formula=with_named_links(formula, extents, discourse))

    def knows_better(self, refusal: HootError) -> bool:
        """Say whether English makes sense of more of the sentence than the report's grammar."""
        tokens, stop = self._lattice.tokens, self._lattice.tokens[self._stop]
        asks = opens_a_question(tokens[0]) or any(
            token.text.casefold() in _ASKING for token in tokens
        )
        if not asks or self._chart.succeeded:
            return False
        if not all(self._lexicon.word(token).is_known for token in tokens[: self._stop]):
            return True
        own, other = ((error.line or 0, error.column or 0) for error in (stop.error(""), refusal))
        if self._lattice.edges[self._stop]:
            return opens_a_question(tokens[0]) or bool(stop.text and own > other > (0, 0))
        return not (own == other and self._names.kb.resolve(stop.text).suggestion)

    def error(self) -> HootError:
        token = self._lattice.tokens[self._stop]
        if not token.text or token.text in ".?":
            fault = "the question ends too soon"
        elif self._lattice.edges[self._stop]:
            fault = f"unexpected {token.text[:40]}"
        else:
            fault = f"unknown word {token.text[:40]}{self._hint()}"
        return token.error(f"{fault}\n  {self._wording()}")

    def _hint(self) -> str:
        """Suggest the name that the unknown word misspells, alone or with its neighbours."""
        texts, at = [token.text for token in self._lattice.tokens], self._stop
        spellings = self._wordings.spellings()
        for start, end in ((at, at + 2), (max(at - 1, 0), at + 1), (at, at + 1)):
            letters = letters_of("".join(texts[start:end]))
            if close := get_close_matches(letters, spellings, 1, 0.85):
                return f"; did you mean {spellings[close[0]]}?"
        holding = [name for key, name in spellings.items() if letters_of(texts[at]) in key]
        if holding and len(texts[at]) > 3:
            return f"; did you mean {' or '.join([*dict.fromkeys(holding)][:3])}?"
        close_name = self._names.kb.resolve(texts[at]).suggestion
        return f"; did you mean {close_name}?" if close_name else ""

    def _wording(self) -> str:
        """Suggest a question about the sentence's first class, with the properties that it has."""
        edges = (sorted(some, key=lambda edge: -edge.end) for some in self._lattice.edges)
        sorts = (e.word.name.sort for some in edges for e in some if "known-class" in e.kinds)
        if not (sort := next(filter(None, sorts), None)) or sort.startswith(STANDARD):
            return "try a wording such as `which CLASS has a PROPERTY` or `list every CLASS`"
        noun, features = split(sort)[1], _properties(self._names, sort)
        used = [*dict.fromkeys(split(feature)[1] for feature in features)]
        if not used:
            return f"try a wording such as `which {noun} has a PROPERTY`"
        others = f"; its other properties are {', '.join(used[1:_LISTED])}" * (len(used) > 1)
        words = words_of(used[0])
        values = self._names.links(Choice(features[0]))[1]
        is_verb = words[-1] in PREPOSITIONS or (
            words[0].endswith("s") and self._names.view.are_objects(values).all()
        )
        verb = f"{used[0]} what" if is_verb else f"has which {used[0]}"
        return f"try a wording such as `which {noun} {verb}`{others}"


def _properties(names: Names, sort: Object) -> list[Object]:
    """List the properties that the members of a class have, the commonest first."""
    members = names.members(sort)
    uses = {
        feature: count
        for feature in names.every("feature")
        if (count := int(np.isin(members, names.links(Choice(feature))[0]).sum()))
    }
    return sorted(uses, key=lambda feature: -uses[feature])
