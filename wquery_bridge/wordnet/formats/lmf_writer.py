"""Writing Wordnet-LMF."""

import re
from collections import defaultdict
from typing import Any

from wquery_bridge.wordnet.formats.output import Output, Sense
from wquery_bridge.wordnet.signatures import NODE_TYPES

_META = ("author", "date", "source", "status", "confidenceScore")
# A sense's number is its place in its entry, so a gap is filled with senses that have no synset.
WIDEST_GAP = 1000

# An element: its tag, its attributes, and those of its Meta.
Part = tuple[str, dict[str, Any], dict[str, Any]]


def write(out: Output) -> None:
    writer = _Writer(out)
    out.start("LexicalResource")
    out.element("GlobalInformation")
    out.start("Lexicon")
    for (word, pos), senses in writer.entries.items():
        writer.entry(word, pos, senses)
    for synset in out.synsets:
        writer.synset(synset)
    out.end()
    out.end()
    out.lost["tuples of nodes outside the files"] += sum(map(len, writer.parts.values()))


class _Writer:
    def __init__(self, out: Output) -> None:
        self.out = out
        out.take_ids("synset")
        # A synset has no POS here, and takes that of its senses.
        for synset, symbols in out.values("synset", "string", "pos").items():
            own = {sense.pos for sense in out.members.get(synset, ())}
            out.lost["pos"] += len(set(symbols) - own)
        self.entries: dict[tuple[str, str], list[Sense]] = {}
        for sense in out.senses.values():
            self.entries.setdefault((sense.word, sense.pos), []).append(sense)
        self.entries.update({(word, "x"): [] for word in out.lone_words})
        self.ids = self._sense_ids()
        self.glosses = out.values("synset", "string", "gloss")
        for synset, text in out.first("synset", "string", "desc").items():
            self.glosses[synset].insert(0, text)
        self.concepts = out.first("synset", "string", "bcs")
        self.meta = {
            type: {name: out.first(type, "string", name) for name in _META}
            for type in (*NODE_TYPES, "string")
        }
        self.parts: defaultdict[tuple[int, str], list[Part]] = defaultdict(list)
        self._collect()

    def _sense_ids(self) -> dict[int, str]:
        """Number the senses, and count what their places in the entries cannot tell."""
        ids, out = {}, self.out
        for senses in self.entries.values():
            senses.sort(key=lambda sense: sense.number)
            last = 0
            for place, sense in enumerate(senses):
                last = sense.number if 0 < sense.number - last <= WIDEST_GAP else last + 1
                out.lost["sense numbers"] += last != sense.number
                senses[place] = sense._replace(number=last)
                ids[sense.node] = f"{sense.word}:{last}:{sense.pos}"
        places = {node: place for place, node in enumerate(ids)}
        orders = ([places[sense.node] for sense in senses] for senses in out.members.values())
        out.lost["the order of a synset's senses"] += sum(
            order != sorted(order) for order in orders
        )
        return ids

    def _collect(self) -> None:
        out = self.out
        for type in NODE_TYPES:
            tag = f"{type.title()}Relation"
            for relation in out.between(type, type):
                for source, target, more in out.by_source(relation):
                    id = self.ids.get(target) or out.ids[target]
                    part = tag, {"target": id, "relType": relation.name}, more
                    self.parts[source, f"{tag}s"].append(part)
            for relation in out.between(type, "string"):
                name = relation.name
                if re.fullmatch("mon_ref(_.*)?", name) and relation.type("system"):
                    for source, text, more in out.by_source(relation):
                        attributes = {
                            "externalSystem": more.pop("system"),
                            "externalReference": text,
                        }
                        attributes["relType"] = name[len("mon_ref_") :] or None
                        part = "MonolingualExternalRef", attributes, more
                        self.parts[source, "MonolingualExternalRefs"].append(part)
                elif kind := _TEXTS.get((type, name)):
                    for source, text, more in out.by_source(relation):
                        self.parts[source, kind[0]].append((kind[1], {kind[2]: text}, more))

    def entry(self, word: str, pos: str, senses: list[Sense]) -> None:
        out = self.out
        out.start("LexicalEntry")
        self._meta("string", word)
        out.element("Lemma", {"writtenForm": word, "partOfSpeech": pos})
        last = 0
        for sense in senses:
            for number in range(last + 1, last := sense.number):
                out.element("Sense", {"id": f"{word}:{number}:{pos}"})
            out.start("Sense", {"id": self.ids[sense.node], "synset": out.ids[sense.synset]})
            self._meta("sense", sense.node)
            for group in (
                "SenseExamples",
                "SubcategorizationFrames",
                "SenseRelations",
                "MonolingualExternalRefs",
            ):
                self._group(sense.node, group)
            out.end()
        out.end()

    def synset(self, synset: int) -> None:
        out = self.out
        out.start("Synset", {"id": out.ids[synset], "baseConcept": self.concepts.get(synset)})
        self._meta("synset", synset)
        glosses = self.glosses[synset]
        if (synset, "Definition") in self.parts:
            self._group(synset, "Definition", {"gloss": glosses.pop(0) if glosses else None})
        for gloss in glosses:
            out.element("Definition", {"gloss": gloss})
        self._group(synset, "SynsetRelations")
        self._group(synset, "MonolingualExternalRefs")
        out.end()

    def _meta(self, type: str, key: Any) -> None:
        found = {name: values.pop(key) for name, values in self.meta[type].items() if key in values}
        if found:
            self.out.element("Meta", found)

    def _group(self, node: int, group: str, attributes: dict[str, Any] | None = None) -> None:
        out = self.out
        if parts := self.parts.pop((node, group), None):
            out.start(group, attributes)
            for tag, own, more in parts:
                meta = {k: v for k, v in more.items() if re.fullmatch(r"[^\W\d][\w.-]*", k)}
                out.lost["further arguments"] += len(more) - len(meta)
                if meta:
                    out.start(tag, own)
                    out.element("Meta", meta)
                    out.end()
                else:
                    out.element(tag, own)
            out.end()


# Where a relation's texts go: the enclosing element, the element, and the attribute.
_TEXTS = {
    ("synset", "example"): ("Definition", "Statement", "example"),
    ("sense", "examples"): ("SenseExamples", "SenseExample", "text"),
    ("sense", "example"): ("SenseExamples", "SenseExample", "text"),
    ("sense", "frames"): ("SubcategorizationFrames", "SubcategorizationFrame", "frame"),
    ("sense", "verb_frame"): ("SubcategorizationFrames", "SubcategorizationFrame", "frame"),
}
