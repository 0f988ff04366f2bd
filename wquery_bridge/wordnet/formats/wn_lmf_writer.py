"""Writing WN-LMF 1.1, valid against its DTD.

What the DTD has no place for is written so that the reader gets it back:

- A link takes the standard `relType`, or `other`, and keeps its own name in `dc:type`.
- An id that is not an XML name is escaped, and starts with `id--`.
- A sense whose number or POS the entry cannot give has `dc:title="machine:6:n"`.
- A lexicon that needs another in the same file names it by `url="#id"`.
- Targets outside the file are listed in an extension, `outside-targets`.
"""

from collections import Counter, defaultdict
from typing import Any

from wquery_bridge.wordnet.formats.output import Output, Sense
from wquery_bridge.wordnet.formats.wn_lmf_names import (
    ATTRIBUTES,
    LINK_TYPES,
    METADATA,
    OUTSIDE,
    STANDARD,
    TEXTS,
    xml_id,
)
from wquery_bridge.wordnet.signatures import NODE_TYPES

_DOCTYPE = "http://globalwordnet.github.io/schemas/WN-LMF-1.1.dtd"
_REQUIRED = {"label": "Wordnet", "language": "und", "email": "", "license": "", "version": "1"}
_OPTIONAL = {"url", "citation", *METADATA}
_ALLOWED = {"partOfSpeech": set("nvarstcpxu"), "adjposition": {"a", "ip", "p"}}
_CHILDREN = ("Definition", "ILIDefinition", "SynsetRelation", "SenseRelation", "Example", "Count")

# An element: its tag, its attributes and its text.
Part = tuple[str, dict[str, Any], object]


def write(out: Output) -> None:
    out.line(f'<!DOCTYPE LexicalResource SYSTEM "{_DOCTYPE}">')
    out.start("LexicalResource", {"xmlns:dc": "https://globalwordnet.github.io/schemas/dc/"})
    _Writer(out).lexicons()
    out.end()


class _Writer:
    def __init__(self, out: Output) -> None:
        self.out = out
        self._used: Counter[str] = Counter()
        self.notes: dict[str, list[tuple[str, str]]] = {}
        for lexicon, name, value in out.taken(out.wordnet.meta("lexicons")):
            self.notes.setdefault(lexicon, []).append((name, value))
        self.outside = {type: out.outside(type) for type in NODE_TYPES}
        nodes = [*out.synsets, *self.outside["synset"], *out.senses, *self.outside["sense"]]
        self.ids = {node: self._unique(out.ids[node]) for node in nodes}
        self.homes: dict[int, str] = {}
        self.attributes: defaultdict[int, dict[str, Any]] = defaultdict(dict)
        self.parts: defaultdict[int, list[Part]] = defaultdict(list)
        for type in NODE_TYPES:
            out.take_ids(type)
            self.homes |= out.first(type, "string", "lexicon", "external_in")
            self._collect_attributes(type)
            self._collect_parts(type)
        self.forms = out.values("sense", "string", "word_form")
        self.sounds = out.values("sense", "string", "pronunciation")
        self.frames: dict[str, str] = {}
        for sense, frames in out.values("sense", "string", "verb_frame").items():
            for frame in frames:
                if frame not in self.frames:
                    self.frames[frame] = self._unique(f"frame-{len(self.frames) + 1}")
            self.attributes[sense]["subcat"] = " ".join(self.frames[frame] for frame in frames)

    def _unique(self, id: str) -> str:
        name = base = xml_id(id)
        while self._used[name]:
            self._used[base] += 1
            name = f"{base}-{self._used[base]}"
        self._used[name] = 1
        return name

    def _collect_attributes(self, type: str) -> None:
        out = self.out
        for attribute, name in ATTRIBUTES[type].items():
            names = ("sense_key", name) if (type, name) == ("sense", "dc_identifier") else (name,)
            for node, value in out.first(type, "string", *names).items():
                if value in _ALLOWED.get(attribute, (value,)):
                    self.attributes[node][attribute] = value
                else:
                    out.lost[name] += 1
        for node, value in out.first(type, "boolean", "lexicalized").items():
            self.attributes[node]["lexicalized"] = value

    def _collect_parts(self, type: str) -> None:
        out, parts = self.out, self.parts
        for tag, names in TEXTS.items():
            for name in names if type == "synset" or tag == "Example" else ():
                for node, texts in out.values(type, "string", name).items():
                    if tag == "ILIDefinition":
                        out.lost[name] += len(texts) - 1
                        del texts[1:]
                    kind = {"dc:type": None if name == names[0] else name}
                    parts[node] += ((tag, kind, text) for text in texts)
        to_synsets = out.between("sense", "synset") if type == "sense" else []
        for relation in (*out.between(type, type), *to_synsets):
            name = relation.name
            standard = next(
                (n for n in (name, STANDARD.get(name)) if n in LINK_TYPES[type]), "other"
            )
            kind = {"relType": standard, "dc:type": None if standard == name else name}
            for source, target, more in out.by_source(relation):
                out.lost[f"further arguments of {name}"] += len(more)
                if not (name == "ili" and self._share_ili(source, target)):
                    attributes = {"target": self.ids[target], **kind}
                    parts[source].append((f"{type.title()}Relation", attributes, None))
        if type == "sense":
            for node, counts in out.values(type, "integer", "tag_count").items():
                parts[node] += (("Count", {}, count) for count in counts)

    def _share_ili(self, a: int, b: int) -> bool:
        """Say whether a link follows from the ILI ids, so that reading makes it again."""
        ili = self.attributes[a].get("ili", "in")
        is_shared = ili != "in" and ili == self.attributes[b].get("ili")
        return is_shared and self.homes.get(a) != self.homes.get(b)

    def lexicons(self) -> None:
        out = self.out
        first = next(iter(self.notes), "wordnet")
        held: dict[str, defaultdict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
        for lexicon in self.notes or [first]:
            held[lexicon]["synsets"] = []
        for synset in out.synsets:
            held[self.homes.get(synset, first)]["synsets"].append(synset)
        for sense in out.senses.values():
            home = self.homes.get(sense.node) or self.homes.get(sense.synset, first)
            held[home]["senses"].append(sense)
        held[first]["words"] = out.lone_words
        for type, nodes in self.outside.items():
            for node in nodes:
                held[self.homes.get(node, OUTSIDE)][f"outside {type}"].append(node)
        languages = out.first("synset", "string", "lang")
        self._numbers: Counter[tuple[str, str]] = Counter()
        for lexicon, parts in held.items():
            own = [languages[synset] for synset in parts["synsets"] if synset in languages]
            notes = self.notes.get(lexicon, [("language", language) for language in set(own)])
            attributes = _REQUIRED | {
                k: v for k, v in sorted(notes) if k in {*_REQUIRED, *_OPTIONAL}
            }
            if not self.notes and (len(notes) > 1 or len(own) < len(parts["synsets"])):
                attributes["language"] = _REQUIRED["language"]
            out.lost["lang"] += sum(language != attributes["language"] for language in own)
            self._lexicon(lexicon, attributes, notes, parts)

    def _lexicon(
        self,
        id: str,
        attributes: dict[str, str],
        notes: list[tuple[str, str]],
        parts: dict[str, list[Any]],
    ) -> None:
        out = self.out
        bases = [value for name, value in notes if name == "Extends"]
        # Only an extension may have no entries, or refer to what is outside the file.
        is_whole = (parts["senses"] or parts["words"]) and not (
            parts["outside synset"] or parts["outside sense"]
        )
        if not (bases or is_whole):
            bases = [f"{OUTSIDE}-base 1"]
        out.start(
            "LexiconExtension" if bases else "Lexicon", {"id": self._unique(id), **attributes}
        )
        needs = [("Extends", base) for base in bases[:1]] + [n for n in notes if n[0] == "Requires"]
        for tag, value in needs:
            base, _, version = value.partition(" ")
            # The DTD lets an id occur once, even that of a lexicon in the same file.
            url = f"#{xml_id(base)}" if base in self.notes else None
            own = self._unique(f"{id}-needs-{base}" if url else base)
            out.element(tag, {"id": own, "version": version, "url": url})
        entries: dict[tuple[Any, ...], list[Sense]] = {}
        for sense in parts["senses"]:
            spellings = (*self.forms.get(sense.node, ()),), (*self.sounds.get(sense.node, ()),)
            entries.setdefault((sense.word, sense.pos, *spellings), []).append(sense)
        entries.update({(word, "u", (), ()): [] for word in parts["words"]})
        for entry, senses in entries.items():
            self._entry(senses, *entry)
        if parts["outside sense"]:
            out.start("ExternalLexicalEntry", {"id": self._unique(f"{OUTSIDE}-entry")})
            for node in parts["outside sense"]:
                self._node("ExternalSense", node, {})
            out.end()
        for node in parts["synsets"]:
            members = " ".join(self.ids[sense.node] for sense in out.members[node]) or None
            self._node(
                "Synset", node, {"ili": "", **self.attributes.pop(node, {}), "members": members}
            )
        for node in parts["outside synset"]:
            self._node("ExternalSynset", node, {})
        while self.frames:
            frame = next(iter(self.frames))
            out.element(
                "SyntacticBehaviour",
                {"id": self.frames.pop(frame), "subcategorizationFrame": frame},
            )
        out.end()

    def _entry(
        self,
        senses: list[Sense],
        word: str,
        pos: str,
        forms: tuple[str, ...],
        sounds: tuple[str, ...],
    ) -> None:
        out = self.out
        symbol = pos if pos in _ALLOWED["partOfSpeech"] else "x"
        out.start("LexicalEntry", {"id": self._unique(f"entry-{len(self._used)}")})
        lemma = {"writtenForm": word, "partOfSpeech": symbol}
        self._element("Lemma", lemma, [("Pronunciation", {}, sound) for sound in sounds])
        for form in forms:
            out.element("Form", {"writtenForm": form})
        for sense in sorted(senses, key=lambda sense: sense.number):
            attributes = {"synset": self.ids[sense.synset], **self.attributes.pop(sense.node, {})}
            # Version 1.1 has no place for a number that the order does not give.
            self._numbers[word, pos] += 1
            if self._numbers[word, pos] != sense.number or symbol != pos:
                out.lost["dc_title"] += "dc:title" in attributes
                attributes["dc:title"] = f"{word}:{sense.number}:{pos}"
            self._node("Sense", sense.node, attributes)
        out.end()

    def _node(self, tag: str, node: int, attributes: dict[str, Any]) -> None:
        parts = sorted(self.parts.pop(node, ()), key=lambda part: _CHILDREN.index(part[0]))
        if tag.startswith("External"):
            kept = [part for part in parts if part[0] != "ILIDefinition"]
            lost = len(parts) - len(kept) + len(self.attributes.pop(node, ()))
            self.out.lost["values of nodes outside the files"] += lost
            parts = kept
        self._element(tag, {"id": self.ids[node], **attributes}, parts)

    def _element(self, tag: str, attributes: dict[str, Any], parts: list[Part]) -> None:
        if not parts:
            return self.out.element(tag, attributes)
        self.out.start(tag, attributes)
        for part in parts:
            self.out.element(*part)
        self.out.end()
