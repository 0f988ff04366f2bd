"""Reading Wordnet-LMF, the format of the KYOTO project, as Kubis's Tables 2 and 3 map it."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from hoot.plugin import Column, Source
from wquery_bridge.wordnet.formats.xml_records import Element, Passed, Rows, elements, relation_name
from wquery_bridge.wordnet.signatures import META, Argument, binary
from wquery_bridge.wordnet.wordnet_builder import Builder

# These types of link take the usual names, and their own become aliases.
RENAMED = {"has_hyponym": "hyponym", "has_hyperonym": "hypernym", "has_hypernym": "hypernym"}
# The attribute that holds an element's text, and the relation that it goes to.
TEXTS = {
    "Definition": ("gloss", "gloss"),
    "Statement": ("example", "example"),
    "SenseExample": ("text", "examples"),
    "SubcategorizationFrame": ("frame", "frames"),
}
_WRAPPERS = {
    *("LexicalResource", "GlobalInformation", "Lexicon", "SynsetRelations", "SenseRelations"),
    *("MonolingualExternalRefs", "SenseExamples", "SubcategorizationFrames"),
}


def read(sources: Sequence[Source], builder: Builder) -> None:
    wordnet = _Wordnet()
    files = [_File(source, wordnet) for source in sources]
    nodes: list[int] = []
    for file in files:
        nodes += file.state_senses(builder)

    def senses(keys: Iterable[int | str]) -> Column:
        """A sense is given by its position among all, or as a target by its id."""
        found = (nodes[wordnet.ids[key] if isinstance(key, str) else key] for key in keys)
        return np.fromiter(found, np.int32)

    def label(key: int | str) -> str:
        return key if isinstance(key, str) else "{}:{}:{}".format(*wordnet.senses[key])

    for file in files:
        builder.file = file.name
        for synset in file.synsets:
            if synset.attributes["id"] in wordnet.filled:
                file.describe(synset, "synset", synset.attributes["id"])
            else:
                file.passed.add("Synset with no senses", synset.line)
        known = {"synset": wordnet.filled.__contains__, "sense": wordnet.ids.__contains__}
        file.rows.keep_links(builder, known, label)
        file.rows.state(builder, senses)
        file.passed.report(builder)


class _Wordnet:
    """What the files share. A sense is a word, a number, a POS, a synset's id and a line."""

    def __init__(self) -> None:
        self.senses: list[tuple[str, int, str, str, int]] = []
        self.ids: dict[str, int] = {}
        self.filled: set[str] = set()
        self.numbers: Counter[tuple[str, str]] = Counter()
        self.aliases: set[str] = set()


class _File:
    def __init__(self, source: Source, wordnet: _Wordnet) -> None:
        self.name, self.wordnet = source.name, wordnet
        self.rows, self.passed = Rows(), Passed()
        self.synsets: list[Element] = []
        self.words: list[tuple[str, int]] = []
        start = len(wordnet.senses)
        for element in elements(source, {"LexicalEntry", "Synset"}):
            if element.tag == "LexicalEntry":
                self._entry(element)
            elif element.tag == "Synset":
                element.require("id", self.name)
                self.synsets.append(element)
            elif element.tag not in _WRAPPERS:
                self.passed.add(element.tag, element.line)
        self.senses = wordnet.senses[start:]

    def _entry(self, entry: Element) -> None:
        lemma, wordnet = entry.child("Lemma"), self.wordnet
        if not lemma:
            return self.passed.add("LexicalEntry with no Lemma", entry.line)
        word, pos = (
            lemma.require("writtenForm", self.name),
            lemma.attributes.get("partOfSpeech", "x"),
        )
        self.passed.attributes(lemma, ("writtenForm", "partOfSpeech"))
        self.words.append((word, lemma.line))
        for child in entry.children:
            if child.tag == "Sense":
                # One with no synset only holds a number.
                wordnet.numbers[word, pos] += 1
                if synset := child.attributes.get("synset"):
                    if "id" in child.attributes:
                        wordnet.ids.setdefault(child.attributes["id"], len(wordnet.senses))
                    self.describe(child, "sense", len(wordnet.senses))
                    wordnet.senses.append(
                        (word, wordnet.numbers[word, pos], pos, synset, child.line)
                    )
                    wordnet.filled.add(synset)
                elif child.children:
                    self.passed.add("Sense with no synset", child.line)
            elif child.tag == "Meta":
                for name, value in child.attributes.items():
                    self.rows.add(relation_name(name), "string", "string", word, value, child.line)
            elif child is not lemma:
                self.passed.add(child.tag, child.line)

    def describe(self, owner: Element, type: str, key: int | str) -> None:
        """Collect what a Synset or a Sense says of itself."""
        self.passed.attributes(owner, ("id", "synset", "baseConcept"))
        if "baseConcept" in owner.attributes:
            self.rows.add("bcs", type, "string", key, owner.attributes["baseConcept"], owner.line)
        for meta in owner.children:
            for name, value in meta.attributes.items() if meta.tag == "Meta" else ():
                self.rows.add(relation_name(name), type, "string", key, value, meta.line)
        for element in owner.walk():
            tag, attributes = element.tag, element.attributes
            if tag == f"{type.title()}Relation":
                name = relation_name(element.require("relType", self.name))
                target = element.attributes.get("targets") or element.require("target", self.name)
                self.passed.attributes(element, ("relType", "target", "targets"))
                for id in target.split() if "targets" in attributes else [target]:
                    self._add(self._renamed(name, element), binary(type, type), (key, id), element)
            elif tag == "MonolingualExternalRef":
                self.passed.attributes(element, ("relType", "externalReference", "externalSystem"))
                name = f"mon_ref_{relation_name(attributes.get('relType', ''))}".rstrip("_")
                values = (attributes.get(a, "") for a in ("externalReference", "externalSystem"))
                arguments = (*binary(type, "string"), Argument("system", "string"))
                self._add(name, arguments, (key, *values), element)
            elif tag in TEXTS:
                attribute, name = TEXTS[tag]
                self.passed.attributes(element, (attribute,))
                if (text := attributes.get(attribute, element.text.strip() or None)) is not None:
                    self._add(name, binary(type, "string"), (key, text), element)
            elif element is not owner and tag != "Meta" and tag not in _WRAPPERS:
                self.passed.add(tag, element.line)

    def _add(
        self, name: str, arguments: tuple[Argument, ...], row: tuple[object, ...], element: Element
    ) -> None:
        """Add a tuple, with a further argument for each attribute of its element's Meta."""
        if meta := element.child("Meta"):
            taken = {label for label, _ in arguments}
            self.passed.attributes(meta, meta.attributes.keys() - taken)
            more = sorted(meta.attributes.keys() - taken)
            arguments += tuple(Argument(label, "string") for label in more)
            row += tuple(meta.attributes[label] for label in more)
        self.rows.tuples[name, arguments].append((*row, element.line))

    def _renamed(self, name: str, element: Element) -> str:
        if name in RENAMED and name not in self.wordnet.aliases:
            self.wordnet.aliases.add(name)
            alias = RENAMED[name], "src", "dst", name, element.line
            self.rows.tuples["meta-aliases", META["meta-aliases"]].append(alias)
        return RENAMED.get(name, name)

    def state_senses(self, builder: Builder) -> list[int]:
        builder.file = self.name
        described = [(s.attributes["id"], s.line) for s in self.synsets]
        builder.warn_of_repeats([id for id, _ in described], [line for _, line in described])
        synsets = [pair for pair in described if pair[0] in self.wordnet.filled]
        synsets += [(synset, line) for *_, synset, line in self.senses]
        builder.synsets([id for id, _ in synsets], [line for _, line in synsets])
        builder.words([word for word, _ in self.words], [line for _, line in self.words])
        if not self.senses:
            return []
        words, numbers, pos, owners, lines = zip(*self.senses, strict=True)
        nodes = builder.senses(words, numbers, pos, lines)
        builder.members(builder.synset_nodes(owners), nodes, lines)
        return nodes.tolist()
