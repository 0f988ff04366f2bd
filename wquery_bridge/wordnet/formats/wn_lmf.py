"""Reading WN-LMF 1.0 to 1.4."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from attrs import define

from hoot import HootError
from hoot.plugin import Place, Source
from wquery_bridge.wordnet.formats.wn_lmf_names import (
    ATTRIBUTES,
    OUTSIDE,
    SENSE_KEY,
    STANDARD,
    TEXTS,
    own_id,
)
from wquery_bridge.wordnet.formats.xml_records import Element, Passed, Rows, elements, relation_name
from wquery_bridge.wordnet.interlingual import LENT, Concepts, Link, Member
from wquery_bridge.wordnet.signatures import BORROWED, META, binary
from wquery_bridge.wordnet.wordnet_builder import SENSE, Builder, escaped

_ENTRIES = ("LexicalEntry", "ExternalLexicalEntry")
_RECORDS = {*_ENTRIES, "Synset", "ExternalSynset", "SyntacticBehaviour"}
_STRUCTURAL = {"id", "synset", "members", "n", "subcat", "lexicalized"}
_NUMBER = re.compile("[0-9]{1,9}")
_TITLE = re.compile(r"(?s)(.*):(-?[0-9]{1,4000}):([^:]*)")


@define
class _Sense:
    id: str
    entry: str
    synset: str
    line: int
    word: str = ""
    pos: str = ""
    number: int | None = None
    title: str | None = None


def read(sources: Sequence[Source], builder: Builder) -> None:
    files = [_File(source) for source in sources]
    lemmas = {id: lemma for file in files for id, lemma in file.lemmas.items()}
    seen: dict[str, Place] = {}
    for file in files:
        file.complete_senses(lemmas, seen)
    _number([sense for file in files for sense in file.senses])
    _tell_targets_apart(files)
    _join_by_ili(files)
    frames = {id: frame for file in files for id, frame in file.frames.items()}
    ranks = {pair: rank for file in files for pair, rank in file.ranks.items()}
    described = {
        "synset": {id for file in files for id in file.synsets},
        "sense": {sense.id for file in files for sense in file.senses},
    }
    for file in files:
        file.state(builder, described, frames)
    # A synset's senses may come from several files, and are placed together.
    builder.file = files[0].name if len(files) == 1 else None
    senses = [sense for file in files for sense in file.senses]
    senses.sort(key=lambda s: ranks.get((s.synset, s.id)) or ranks.get((s.synset, s.entry), 2**31))
    builder.members(
        builder.synset_nodes(sense.synset for sense in senses),
        builder.sense_nodes(sense.id for sense in senses),
        [sense.line for sense in senses] if len(files) == 1 else None,
    )


def _number(senses: list[_Sense]) -> None:
    """Keep each number that is given and free. The other senses count on from their position."""
    taken: set[tuple[str, str, int]] = set()
    for sense in senses:
        if sense.number is not None:
            if (sense.word, sense.pos, sense.number) in taken and not sense.title:
                sense.number = None
            else:
                taken.add((sense.word, sense.pos, sense.number))
    last: Counter[tuple[str, str]] = Counter()
    for sense in senses:
        key = sense.word, sense.pos
        last[key] += 1
        if sense.number is None:
            while (*key, last[key]) in taken:
                last[key] += 1
            sense.number = last[key]


def _join_by_ili(files: list["_File"]) -> None:
    """Link the synsets of each concept, and let the lexicons borrow each other's hypernyms."""
    index = Concepts(member for file in files for member in file.concepts)
    # What is added is placed at the synset that it starts from.
    homes = {
        member.id: (file.rows, line) for file in files for member, line in file.concepts.items()
    }

    def add(name: str, source: str, target: str, type: str = "synset") -> None:
        rows, line = homes[source]
        rows.add(name, "synset", type, source, target, line)

    for source, target in index.translations():
        add("ili", source, target)
    files[0].rows.declare("ili", "synset", "synset")
    stated = {
        Link(name, source, target)
        for file in files
        for name in (*LENT, *LENT.values())
        for source, target, _ in file.rows.tuples.get((name, binary("synset", "synset")), ())
    }
    requires = {lexicon: bases for file in files for lexicon, bases in file.requires.items()}
    borrowed = [*index.borrowed(stated, requires)]
    for stand_in, original in index.stand_ins.items():
        homes[stand_in.id] = homes[original]
        add("stands_for", stand_in.id, original)
        add("pos", stand_in.id, stand_in.pos, "string")
    pairs = {link[1:] for link in stated} if borrowed else set()
    for link in (link for link in borrowed if link[1:] not in pairs):
        add(*link)
        add(BORROWED, link.source, link.target)


def _tell_targets_apart(files: list["_File"]) -> None:
    """A link from a sense may lead to a synset, and only the target's id says so."""
    synsets = {id for file in files for id in (*file.synsets, *file.external_synsets)}
    synsets.update(sense.synset for file in files for sense in file.senses)
    synsets.difference_update(sense.id for file in files for sense in file.senses)
    for file in files:
        for key, rows in [*file.rows.tuples.items()]:
            if key[1] == binary("sense", "sense") and any(row[1] in synsets for row in rows):
                for row in file.rows.tuples.pop(key):
                    file.rows.add(key[0], "sense", "synset" if row[1] in synsets else "sense", *row)


class _File:
    def __init__(self, source: Source) -> None:
        self.name = source.name
        self.rows, self.passed = Rows(), Passed()
        self.lexicon = self.language = ""
        self.synsets: list[str] = []
        self.lines: list[int] = []
        self.senses: list[_Sense] = []
        self.lemmas: dict[str, tuple[str, str, int]] = {}
        self.frames: dict[str, str] = {}
        self.subcats: list[tuple[str, str, int]] = []
        self.ranks: dict[tuple[str, str], int] = {}
        self.concepts: dict[Member, int] = {}
        self.requires: defaultdict[str, set[str]] = defaultdict(set)
        self.external_synsets: list[str] = []
        self.external: list[tuple[str, str, str, int]] = []
        for element in elements(source, _RECORDS):
            self._element(element)
        for name in ("gloss", "example"):
            self.rows.declare(name, "synset", "string")
        # The source files of Open English WordNet count from 0.
        if any(sense.number == 0 for sense in self.senses):
            for sense in self.senses:
                sense.number = None if sense.number is None else sense.number + 1

    def _id(self, element: Element, attribute: str = "id") -> str:
        return own_id(element.require(attribute, self.name).strip())

    def _element(self, element: Element) -> None:
        tag, attributes = element.tag, element.attributes
        if tag in _ENTRIES:
            self._entry(element)
        elif tag == "Synset":
            self._synset(element)
        elif tag == "ExternalSynset":
            self.external_synsets.append(self._id(element))
            self._describe(element, "synset", self._id(element))
        elif tag == "SyntacticBehaviour":
            self._behaviour(element, [])
        elif tag in ("Lexicon", "LexiconExtension"):
            self.lexicon, self.language = self._id(element), attributes.get("language", "")
            for name, value in attributes.items():
                self._note(name, value, element)
        elif tag in ("Extends", "Requires"):
            if (base := attributes.get("ref") or attributes.get("id", "")).startswith(OUTSIDE):
                return
            if attributes.get("url", "").startswith("#"):
                base = attributes["url"][1:]
            if tag == "Requires":
                self.requires[self.lexicon].add(own_id(base))
            self._note(tag, f"{own_id(base)} {attributes.get('version', '')}", element)
        elif tag != "LexicalResource":
            self.passed.add(tag, element.line)

    def _note(self, name: str, value: str, element: Element) -> None:
        if name != "id" and self.lexicon != OUTSIDE:
            row = self.lexicon, name, value, element.line
            self.rows.tuples["meta-lexicons", META["meta-lexicons"]].append(row)

    def _entry(self, entry: Element) -> None:
        id = self._id(entry)
        self.passed.attributes(entry, ("id", "index"))
        if entry.tag == "LexicalEntry":
            if not (lemma := entry.child("Lemma")):
                raise HootError("a LexicalEntry needs a Lemma", Place(self.name, entry.line))
            word = lemma.require("writtenForm", self.name)
            pos = lemma.attributes.get("partOfSpeech", "u")
            self.lemmas[id] = word, pos, lemma.line
        else:
            word = pos = ""
        senses = []
        for element in entry.children:
            if element.tag == "Sense":
                senses.append(self._sense(element, id, word, pos))
            elif element.tag == "ExternalSense":
                self._describe(element, "sense", self._id(element))
        for element in entry.children:
            if element.tag == "SyntacticBehaviour":
                self._behaviour(element, senses)
            elif element.tag not in ("Sense", "ExternalSense"):
                for name, text, line in self._spellings(element, bool(senses)):
                    for sense in senses:
                        self.rows.add(name, "sense", "string", sense, text, line)

    def _spellings(self, form: Element, wanted: bool) -> Iterator[tuple[str, str, int]]:
        """Yield an entry's other forms and its lemma's pronunciations, and count the rest."""
        for element in form.walk():
            if element.tag == "Form" and wanted:
                self.passed.attributes(element, ("id", "writtenForm"))
                yield "word_form", element.require("writtenForm", self.name), element.line
            elif element.tag == "Pronunciation" and form.tag == "Lemma" and wanted:
                self.passed.attributes(element, ())
                yield "pronunciation", element.text.strip(), element.line
            elif element.tag in ("Lemma", "ExternalLemma", "ExternalForm"):
                self.passed.attributes(element, ("id", "writtenForm", "partOfSpeech"))
            else:
                self.passed.add(element.tag, element.line)

    def _sense(self, element: Element, entry: str, word: str, pos: str) -> str:
        attributes = element.attributes
        sense = _Sense(
            self._id(element), entry, self._id(element, "synset"), element.line, word, pos
        )
        if _NUMBER.fullmatch(attributes.get("n", "")):
            sense.number = int(attributes["n"])
        if (title := _TITLE.fullmatch(attributes.get("dc:title", ""))) and title[1] == word:
            sense.title = attributes.pop("dc:title")
        if SENSE_KEY.fullmatch(attributes.get("dc:identifier", "")):
            key = attributes.pop("dc:identifier")
            self.rows.add("sense_key", "sense", "string", sense.id, key, sense.line)
        self.subcats += ((sense.id, id, sense.line) for id in attributes.get("subcat", "").split())
        self.senses.append(sense)
        self.rows.add("lexicon", "sense", "string", sense.id, self.lexicon, sense.line)
        self._describe(element, "sense", sense.id)
        return sense.id

    def _synset(self, element: Element) -> None:
        id, line, attributes = self._id(element), element.line, element.attributes
        self.synsets.append(id)
        self.lines.append(line)
        for rank, member in enumerate(attributes.get("members", "").split(), 1):
            self.ranks.setdefault((id, own_id(member)), rank)
        # `in` proposes a new concept.
        if (ili := attributes.get("ili", "")) not in ("", "in"):
            self.concepts[Member(id, ili, self.lexicon, attributes.get("partOfSpeech", "u"))] = line
        self.rows.add("lexicon", "synset", "string", id, self.lexicon, line)
        if self.language not in ("", "und"):
            self.rows.add("lang", "synset", "string", id, self.language, line)
        self._describe(element, "synset", id)

    def _describe(self, owner: Element, type: str, id: str) -> None:
        rows, names = self.rows, ATTRIBUTES[type]
        if owner.tag.startswith("External") and self.lexicon != OUTSIDE:
            self.external.append((type, id, self.lexicon, owner.line))
        for attribute, value in owner.attributes.items():
            if attribute in names:
                if value:
                    rows.add(names[attribute], type, "string", id, value, owner.line)
            elif attribute not in _STRUCTURAL:
                self.passed.add(f"{owner.tag}/@{attribute}", owner.line)
        if owner.attributes.get("lexicalized") == "false":
            rows.add("lexicalized", type, "boolean", id, False, owner.line)
        for element in owner.children:
            tag, line, kind = element.tag, element.line, element.attributes.get("dc:type", "")
            known: tuple[str, ...] = ()
            if tag == f"{type.title()}Relation":
                name, known = element.require("relType", self.name), ("relType", "target")
                if kind and name in ("other", STANDARD.get(kind)):
                    name, known = kind, (*known, "dc:type")
                rows.add(relation_name(name), type, type, id, self._id(element, "target"), line)
            elif tag in TEXTS:
                known = ("dc:type",) if kind in TEXTS[tag] else ()
                if element.attributes.get("language") == self.language:
                    known += ("language",)
                text = element.text
                if element.attributes.get("xml:space") != "preserve" and element.end > line:
                    text = " ".join(text.split())
                rows.add(
                    kind if kind in TEXTS[tag] else TEXTS[tag][0], type, "string", id, text, line
                )
            elif tag == "Count" and _NUMBER.fullmatch(element.text.strip()):
                rows.add("tag_count", type, "integer", id, int(element.text), line)
            else:
                self.passed.add(tag, line)
                continue
            self.passed.attributes(element, known)
            for child in element.children:
                self.passed.add(f"{tag}/{child.tag}", child.line)

    def _behaviour(self, element: Element, senses: list[str]) -> None:
        frame = element.require("subcategorizationFrame", self.name)
        if "id" in element.attributes:
            self.frames[element.attributes["id"]] = frame
        for sense in [*map(own_id, element.attributes.get("senses", "").split())] or senses:
            self.rows.add("verb_frame", "sense", "string", sense, frame, element.line)

    def complete_senses(
        self, lemmas: dict[str, tuple[str, str, int]], seen: dict[str, Place]
    ) -> None:
        """Give the senses of external entries their words, and leave out those that get none."""
        for sense in self.senses:
            if sense.id in seen:
                message = f"the sense at {seen[sense.id]} has the id {sense.id} too"
                raise HootError(message, Place(self.name, sense.line))
            seen[sense.id] = Place(self.name, sense.line)
            if not sense.word and sense.entry in lemmas:
                sense.word, sense.pos, _ = lemmas[sense.entry]
            if title := _TITLE.fullmatch(sense.title or ""):
                sense.number, sense.pos = int(title[2]), title[3]
        if lost := {sense.id: sense.line for sense in self.senses if not sense.word}:
            for line in lost.values():
                self.passed.add("Sense whose entry is in a lexicon that is not loaded", line)
            self.senses = [sense for sense in self.senses if sense.word]
            self.subcats = [row for row in self.subcats if row[0] not in lost]
            for (_, arguments), rows in self.rows.tuples.items():
                if arguments[0].type == "sense":
                    rows[:] = [row for row in rows if row[0] not in lost]

    def state(
        self, builder: Builder, described: dict[str, set[str]], frames: dict[str, str]
    ) -> None:
        builder.file, senses, rows = self.name, self.senses, self.rows
        builder.synsets(self.synsets, self.lines)
        builder.warn_of_repeats(self.synsets, self.lines)
        builder.words(
            [w for w, _, _ in self.lemmas.values()], [n for _, _, n in self.lemmas.values()]
        )
        builder.senses(
            [sense.word for sense in senses],
            [sense.number or 0 for sense in senses],
            [sense.pos for sense in senses],
            [sense.line for sense in senses],
            [SENSE + escaped(sense.id) for sense in senses],
        )
        for sense in senses:
            rows.add("id", "sense", "string", sense.id, sense.id, sense.line)
        for id, frame, line in self.subcats:
            if frame in frames:
                rows.add("verb_frame", "sense", "string", id, frames[frame], line)
            else:
                self.passed.add("Sense/@subcat with no SyntacticBehaviour", line)
        for type, id, lexicon, line in self.external:
            if id not in described[type]:
                rows.add("external_in", type, "string", id, lexicon, line)
        for type, nodes in (("synset", builder.synset_nodes), ("sense", builder.sense_nodes)):
            outside = {id: line for id, line in rows.mentions(type) if id not in described[type]}
            builder.facts.add_sort(nodes(outside), type, self.name, [*outside.values()])
        rows.state(builder)
        self.passed.report(builder)
