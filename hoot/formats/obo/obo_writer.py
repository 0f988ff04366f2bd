"""OBO out: the header, which names get a stanza, and `owl-axioms` for what has no tag."""

import re
from collections import Counter
from collections.abc import Iterator

from hoot.base.literal import Literal
from hoot.base.names import LABEL, OWL
from hoot.base.wording import plural
from hoot.formats.obo import obo_vocabulary as o
from hoot.formats.obo.clauses import DATATYPES, SCOPE_NAMES, Clauses
from hoot.formats.obo.frames import (
    ADDRESS,
    STANZAS,
    WORD,
    Frames,
    escaped,
    iri_of,
    plain_text,
    quoted,
)
from hoot.formats.obo.obo_vocabulary import IN_OWL, OBO
from hoot.formats.owl.syntax_writers import Functional
from hoot.formats.owl.trees import Axioms, Tree, Unfit, annotation, leaves, split_notes
from hoot.formats.rdf.serialiser import checked_iri


def obo(ontology: Axioms) -> Iterator[str]:
    """Yield the text, adding to the ontology's `losses`."""
    return _Writer(ontology).document()


class _Writer:
    def __init__(self, ontology: Axioms) -> None:
        self._ontology, self._left = ontology, dict.fromkeys(ontology.axioms)
        self._frames = Frames(ontology)
        self._clauses = Clauses(self._frames)

    def document(self) -> Iterator[str]:
        self._header()
        self._declare()
        # Those with annotations come first, to have the tags that a stanza may have but once.
        for axiom in sorted(self._left, key=lambda axiom: axiom[1][0] != "Annotation"):
            notes, parts = split_notes(axiom)
            try:
                self._clauses.state(axiom[0], notes, parts)
                del self._left[axiom]
            except Unfit:
                pass
        if count := self._add_untagged("name", LABEL) + self._add_untagged("def", o.DEFINITION):
            self._ontology.losses.append(
                f"OBO's names and definitions have no language, so {plural(count, 'text')} got a"
                " copy without one"
            )
        self._owl_axioms()
        lines = list(self._frames.lines())
        if any("\r" in line for line in lines):
            self._ontology.losses.append("OBO has no carriage return, so each became a newline")
        return (re.sub(r"\r(\\n)?", r"\\n", line) if "\r" in line else line for line in lines)

    def _header(self) -> None:
        ontology, name = self._ontology, self._frames.name
        self._frames.add("", "format-version", "1.2")
        if ontology.iri and (name or ADDRESS.fullmatch(ontology.iri)):
            self._frames.add("", "ontology", name or ontology.iri)
        elif ontology.iri:
            ontology.losses.append(f"OBO cannot name the ontology <{ontology.iri}>")
        pattern = re.escape(f"{OBO}{name}/") + r"([\w/.-]+)" + re.escape(f"/{name}.owl")
        if name and (version := re.fullmatch(pattern, ontology.version or "")):
            self._frames.add("", "data-version", version[1])
        elif ontology.version:
            ontology.losses.append(f"OBO cannot hold the version IRI <{ontology.version}>")
        for iri in ontology.imports:
            self._frames.add("", "import", checked_iri(iri))
        unfit = []
        for note in ontology.annotations:
            inner, ((_, property), value) = split_notes(note)
            if value[0] == "Literal" and Literal.from_key(value[1]).datatype not in DATATYPES:
                unfit.append(property)
                value = "Literal", Literal(Literal.from_key(value[1]).lexical).key
            try:
                if property != o.PROPERTIES["format-version"]:
                    self._clauses.annotate("", property, value, inner)
            except Unfit:
                unfit.append(property)
                # As an axiom it keeps what is said of a blank node from becoming data.
                if value[0] == "AnonymousIndividual" and ontology.iri:
                    self._left[annotation(property, ontology.iri, value)] = None
        if unfit:
            count = plural(len(unfit), "annotation")
            message = (
                "OBO's header has no languages, rare datatypes, blank nodes or nested annotations"
            )
            ontology.losses.append(f"{message}, so {count} of the ontology lost something")

    def _declare(self) -> None:
        """Choose what gets a stanza, and drop the axioms that reading will give by itself."""
        declared = [axiom[1] for axiom in self._left if axiom[0] == "Declaration"]
        for iri in (iri for kind, iri in declared if kind == "ObjectProperty"):
            self._find_shorthand(iri)
        for kind, iri in sorted(declared, key=lambda entity: entity[0] != "Class"):
            is_metadata = ("Literal", o.TRUE) in self._frames.values.get(
                (iri, IN_OWL + "is_metadata_tag"), ()
            )
            if kind not in STANZAS or iri in self._frames.kinds or iri.startswith(OWL):
                continue
            try:
                id = self._frames.id(iri)
                if kind == "AnnotationProperty" and not is_metadata:
                    self._define(iri)
                    continue
            except Unfit:
                continue
            self._frames.kinds[iri] = kind
            self._drop(("Declaration", (kind, iri)))
            self._drop(annotation(IN_OWL + "id", iri, ("Literal", f'"{id}"')))
            if kind == "AnnotationProperty":
                self._frames.add(iri, "is_metadata_tag", "true")
                self._drop(annotation(IN_OWL + "is_metadata_tag", iri, ("Literal", o.TRUE)))
        self._drop_merged()

    def _drop(self, *axioms: Tree) -> None:
        for axiom in axioms:
            self._left.pop(axiom, None)

    def _find_shorthand(self, iri: str) -> None:
        for value in self._frames.values.get((iri, IN_OWL + "shorthand"), ())[:1]:
            xrefs = [xref[1][1:-1] for xref in self._frames.values.get((iri, o.XREF), ())]
            word, id = value[1][1:-1], o.expansion_of(xrefs)
            is_sure = (
                id == o.expansion_of(reversed(xrefs))
                and word not in self._frames.shorthands.values()
            )
            is_plain = annotation(o.XREF, iri, ("Literal", f'"{id}"')) in self._left
            if is_sure and is_plain and WORD.fullmatch(word) and iri_of(id or "") == iri:
                self._frames.shorthands[iri] = word
                self._drop(annotation(IN_OWL + "shorthand", iri, value))

    def _define(self, iri: str) -> None:
        """Put a subset or a type of synonym in the header."""
        for group, tag, property in (
            (o.SUBSETS, "subsetdef", o.COMMENT),
            (o.SYNONYM_TYPES, "synonymtypedef", LABEL),
        ):
            ends = ("AnnotationProperty", iri), ("AnnotationProperty", group)
            if (link := ("SubAnnotationPropertyOf", *ends)) not in self._left:
                continue
            values = self._frames.values.get((iri, property), ())
            plain = (
                v for v in values if v[1][-1] == '"' and annotation(property, iri, v) in self._left
            )
            text = next(plain, ("Literal", '""'))
            line = f"{self._frames.id(iri)} {quoted(plain_text(text))}"
            scopes = self._frames.values.get((iri, o.HAS_SCOPE), ()) if group != o.SUBSETS else ()
            if scope := next((s for s in scopes if s[1] in SCOPE_NAMES), None):
                line += " " + SCOPE_NAMES[scope[1]]
                self._drop(annotation(o.HAS_SCOPE, iri, scope))
            self._frames.add("", tag, line)
            self._drop(link, annotation(property, iri, text))

    def _drop_merged(self) -> None:
        """Leave to `alt_id` the obsolete terms that say no more than it does."""
        subjects = Counter(subject for subject, _ in self._frames.values)
        mentioned = {axiom[1][1] for axiom in self._left if axiom[1][0] == "Class"}
        for (iri, property), values in self._frames.values.items():
            for value in values if property == o.PROPERTIES["alt_id"] else ():
                old = iri_of(value[1][1:-1])
                said = (
                    annotation(o.DEPRECATED, old, ("Literal", o.TRUE)),
                    annotation(o.REPLACED_BY, old, ("IRI", iri)),
                    annotation(o.OBSOLESCENCE_REASON, old, ("IRI", o.TERMS_MERGED)),
                )
                is_plain = annotation(property, iri, value) in self._left and value[1][-1] == '"'
                is_alike = self._frames.kinds.get(old) == self._frames.kinds.get(iri) == "Class"
                if is_plain and is_alike and all(axiom in self._left for axiom in said):
                    self._drop(*said)
                    if subjects[old] == len(said) and old not in mentioned:
                        del self._frames.kinds[old]
                    self._frames.merged.add((iri, value))

    def _add_untagged(self, tag: str, property: str) -> int:
        """Give tools that read only tags a name or a definition, from one that has a language."""
        count = 0
        for iri in self._frames.kinds:
            keys = (value[1] for value in self._frames.values.get((iri, property), ()))
            literals = [Literal.from_key(key) for key in keys if key[0] == '"']
            texts = sorted(
                (t.language[:2] != "en", t.lexical.strip()) for t in literals if t.language
            )
            if tag not in self._frames.tags[iri] and texts and (text := texts[0][1]):
                self._frames.add(iri, tag, escaped(text) if tag == "name" else quoted(text) + " []")
                count += 1
        return count

    def _owl_axioms(self) -> None:
        # Reading declares the annotation properties that the tags use.
        tagged = (axiom for axiom in self._ontology.axioms if axiom not in self._left)
        names = leaves([*tagged, *self._ontology.annotations])
        implied = {("Declaration", name) for name in names if name[0] == "AnnotationProperty"}
        # The OWL API does not declare them all, so they go in the header if there is one.
        if count := len(self._left.keys() - implied):
            text = "".join(Functional({}).document(Axioms(axioms=list(self._left))))
            self._frames.add("", "owl-axioms", escaped(text.strip()))
            self._ontology.losses.append(
                f"OBO has no tag for {plural(count, 'axiom')}, now in the header"
                " owl-axioms; HOOT and the OWL API read that, and most other tools do not"
            )
