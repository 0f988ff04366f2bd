"""Stating a wordnet as `Facts`, in the shape that `model` describes."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from hashlib import blake2b

import numpy as np

from hoot import Finding, Object
from hoot.plugin import Column, Facts, Index
from wquery_bridge.wordnet.signatures import (
    MANDATORY_FEATURES,
    POSITION,
    TYPES,
    Argument,
    is_feature,
    link_in,
)

Lines = Column | Sequence[int] | None

SENSE, WORD = "urn:hoot:sense#", "urn:hoot:word#"
SCHEMA = f"""\
prefix sense: <{SENSE}>.
prefix word: <{WORD}>.
synset. sense. word.
senses : synset -> setOf(sense).
word : sense -> word.
sensenum : sense -> integer.
pos : sense -> string.
{POSITION} : sense -> integer.
form : word -> string.
"""
TUPLE_SCHEMA = """\
relation. tuple.
name : relation -> string.
signature : relation -> string.
relation : tuple -> relation.
"""

_ODD = re.compile(r"[^\w.-]")


def escaped(text: str) -> str:
    """Make text fit for the end of an IRI, so that `urllib.parse.unquote` gives it back."""
    return text if text.replace("-", "").isalnum() else _ODD.sub(_percent, text)


def _percent(match: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in match[0].encode(errors="replace"))


def word_label(word: str) -> str:
    if word.isalnum() or word.replace(" ", "").replace("-", "").isalnum():
        return word.replace(" ", "_")
    return escaped(word).replace("_", "%5F").replace("%20", "_")


def synset_name(id: str) -> str:
    return "#" + escaped(id)


def declaration(name: str, source: str, targets: Iterable[str]) -> str:
    """Declare a relation's feature on one domain.

    >>> declaration("ili", "synset", {"string", "synset"})
    'ili : synset -> setOf({synset; string}).'
    """
    types = sorted(targets, key=TYPES.index)
    members = types[0] if len(types) == 1 else f"{{{'; '.join(types)}}}"
    return f"{name} : {source} -> setOf({members})."


class Builder:
    """Collects a wordnet. Nodes are the numbers of `facts`, and lines are those of `file`.

    `is_taken` tells the names of the objects that exist already.
    """

    def __init__(self, is_taken: Callable[[str], bool] = lambda name: False) -> None:
        self.facts = Facts()
        self.file: str | None = None
        self.declared: dict[tuple[str, str], set[str]] = {}
        self._is_taken = is_taken
        self._relations: dict[tuple[str, tuple[Argument, ...]], int] = {}
        self._claimed = np.zeros(0, np.bool_)
        self._copies: Counter[str] = Counter()
        for name, source, target in sorted(MANDATORY_FEATURES):
            self.declared.setdefault((name, source), set()).add(target)

    def finish(self) -> Facts:
        """Return the facts, with the declarations of all that they use."""
        lines = [declaration(*key, targets) for key, targets in self.declared.items()]
        self.facts.declare(self.schema() + "\n".join(lines))
        return self.facts

    def schema(self) -> str:
        width = max((len(arguments) for _, arguments in self._relations), default=0)
        places = "".join(f"{place + 1} : tuple -> @.\n" for place in range(width))
        return SCHEMA + (TUPLE_SCHEMA + places if width else "")

    def synset_nodes(self, ids: Iterable[str]) -> Column:
        """Return the nodes for some ids, without stating anything."""
        return self.facts.objects(map(synset_name, ids))

    def sense_nodes(self, ids: Iterable[str]) -> Column:
        return self.facts.objects(SENSE + escaped(id) for id in ids)

    def synsets(
        self, ids: Sequence[str], lines: Lines = None, nodes: Column | None = None
    ) -> Column:
        """State some synsets. One that was stated before is only returned."""
        nodes = self.synset_nodes(ids) if nodes is None else nodes
        new = self._claim(nodes)
        lines = None if lines is None else np.asarray(lines)[new]
        self.facts.add_sort(nodes[new], "synset", self.file, lines)
        self.facts.add_links("id", nodes[new], self.facts.values(ids)[new], self.file, lines)
        return nodes

    def words(self, forms: Sequence[str], lines: Lines = None) -> Column:
        """State those of some words that are new, and return the objects of all."""
        numbers = {form: number for number, form in enumerate(dict.fromkeys(forms))}
        names = [WORD + word_label(form) for form in numbers]
        places = np.fromiter(map(numbers.__getitem__, forms), np.int32, len(forms))
        nodes, strings = self.facts.objects(names)[places], self.facts.values(numbers)[places]
        new = self._claim(nodes)
        new &= ~np.fromiter(map(self._is_taken, names), np.bool_, len(names))[places]
        lines = None if lines is None else np.asarray(lines)[new]
        self.facts.add_sort(nodes[new], "word", self.file, lines)
        self.facts.add_links("form", nodes[new], strings[new], self.file, lines)
        return nodes

    def senses(
        self,
        words: Sequence[str],
        numbers: Sequence[int],
        pos: Sequence[str],
        lines: Lines = None,
        names: Sequence[str] | None = None,
    ) -> Column:
        """State some senses, each a new object even if another has the same word and number."""
        facts = self.facts
        if names is None:
            symbols = {symbol: escaped(symbol) for symbol in set(pos)}
            triples = zip(words, numbers, pos, strict=True)
            names = [f"{SENSE}{word_label(w)}.{symbols[p]}.{n}" for w, n, p in triples]
        nodes = facts.objects(names)
        for row in np.flatnonzero(~self._claim(nodes)).tolist():
            nodes[row] = facts.objects([self.fresh(names[row] + "~")])[0]
        facts.add_sort(nodes, "sense", self.file, lines)
        facts.add_links("word", nodes, self.words(words, lines), self.file, lines)
        facts.add_links("sensenum", nodes, facts.values(numbers), self.file, lines)
        facts.add_links("pos", nodes, facts.values(pos), self.file, lines)
        return nodes

    def members(self, synsets: Column, senses: Column, lines: Lines = None) -> None:
        """Put each sense in the synset beside it. Those of one synset are given in their order."""
        positions = Index(synsets).occurrences
        numbers = self.facts.values(range(1, int(positions.max(initial=0)) + 2))
        self.facts.add_links("senses", synsets, senses, self.file, lines)
        self.facts.add_links(POSITION, senses, numbers[positions], self.file, lines)

    def relate(
        self,
        name: str,
        arguments: tuple[Argument, ...],
        columns: Sequence[Column],
        lines: Lines = None,
    ) -> None:
        """Declare a relation, and add any tuples."""
        facts = self.facts
        ends = (0, 1) if is_feature(name, arguments) else link_in(name, arguments)
        if ends:
            source, target = (arguments[end].type for end in ends)
            self.declared.setdefault((name, source), set()).add(target)
            facts.add_links(name, columns[ends[0]], columns[ends[1]], self.file, lines)
        if not is_feature(name, arguments):
            relation, size = self._relation(name, arguments), len(columns[0])
            # Wordnets that are read apart and then joined must not share a tuple object.
            digest = _digest(name, arguments, self.file, [column.tobytes() for column in columns])
            tuples = facts.objects([self.fresh(f"#tuple-{digest}-") for _ in range(size)])
            facts.add_sort(tuples, "tuple", self.file, lines)
            facts.add_links("relation", tuples, np.full(size, relation), self.file, lines)
            for place, column in enumerate(columns, 1):
                facts.add_links(str(place), tuples, column, self.file, lines)

    def fresh(self, start: str) -> Object:
        """Return a name that ends in a number, and that nothing has."""
        while True:
            self._copies[start] += 1
            if not self._is_taken(name := f"{start}{self._copies[start]}"):
                return Object(name)

    def warn(self, code: str, message: str, line: int | None = None) -> None:
        self.facts.warn(Finding("warning", code, message, (), self.file, line))

    def dangling(self, name: str, source: str, target: str, line: int) -> None:
        message = f"the {name} of {source} is {target or 'empty'}, which does not exist"
        self.warn("dangling-target", f"{message}; the link is left out", line)

    def warn_of_repeats(self, ids: Sequence[str], lines: Sequence[int]) -> None:
        first: dict[str, int] = {}
        for row, id in enumerate(ids):
            if first.setdefault(id, row) != row:
                message = f"the synset at line {lines[first[id]]} has the id {id} too"
                self.warn("duplicate-id", f"{message}; they are read as one", lines[row])

    def _relation(self, name: str, arguments: tuple[Argument, ...]) -> int:
        if (name, arguments) not in self._relations:
            facts, tag = self.facts, f"#relation-{_digest(name, arguments)}"
            node = facts.objects([tag])
            self._relations[name, arguments] = int(node[0])
            if not self._is_taken(tag):
                text = " ".join(f"{escaped(label)}:{type}" for label, type in arguments)
                facts.add_sort(node, "relation", self.file)
                facts.add_links("name", node, facts.values([name]), self.file)
                facts.add_links("signature", node, facts.values([text]), self.file)
        return self._relations[name, arguments]

    def _claim(self, nodes: Column) -> np.ndarray:
        """Mark the first of each node that has not been described yet."""
        room = np.zeros(max(0, int(nodes.max(initial=0)) + 1 - len(self._claimed)), np.bool_)
        self._claimed = np.concatenate([self._claimed, room])
        new = np.zeros(len(nodes), np.bool_)
        new[np.unique(nodes, return_index=True)[1]] = True
        new &= ~self._claimed[nodes]
        self._claimed[nodes] = True
        return new


def counted(counts: Counter[str]) -> str:
    """List kinds of things with their numbers, the commonest first.

    >>> counted(Counter({"Tag": 2, "Form": 1200}))
    'Form (1,200), Tag (2)'
    """
    return ", ".join(f"{kind} ({count:,})" for kind, count in counts.most_common() if count)


def _digest(*parts: object) -> str:
    return blake2b(repr(parts).encode(errors="replace"), digest_size=6).hexdigest()
