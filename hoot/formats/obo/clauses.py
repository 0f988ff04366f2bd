"""Axioms as the clauses of OBO's frames.

An axiom becomes a clause only if that reads back as the axiom, here and in the OWL API.
"""

import re
from collections.abc import Iterable, Sequence

from hoot.base.literal import Literal
from hoot.base.names import LABEL, XSD
from hoot.formats.obo import obo_vocabulary as o
from hoot.formats.obo.frames import (
    STANZAS,
    Frames,
    escaped,
    iri_of,
    plain_text,
    quoted,
)
from hoot.formats.obo.obo_vocabulary import IN_OWL
from hoot.formats.owl import constructs
from hoot.formats.owl.owl_vocabulary import terms
from hoot.formats.owl.trees import Tree, Unfit
from hoot.formats.rdf.serialiser import checked_literal

_HEADER_TEXTS = ("date", "saved-by", "auto-generated-by", "remark", "namespace-id-rule")
_TEXTS = ("name", "namespace", "alt_id", "comment", "created_by", "creation_date", "consider")
_TERM_TAGS = (*_TEXTS, "def", "xref", "subset", "is_obsolete", "is_anonymous", "builtin")
_TYPEDEF_TAGS = (*_TERM_TAGS, *o.CITING, "is_anti_symmetric", "is_cyclic", "is_class_level")
_TAGS = {
    kind: {o.property_of(tag): tag for tag in tags}
    for kind, tags in (("", _HEADER_TEXTS), ("Term", _TERM_TAGS), ("Typedef", _TYPEDEF_TAGS))
}
_QUALIFIERS = {o.PROPERTIES[tag]: tag for tag in ("name", "comment", "def", "xref")}
SCOPE_NAMES = {iri: scope for scope, iri in o.SCOPES.items()}
_TRAITS = {constructs.TRAIT_AXIOMS[type]: tag for tag, type in o.TRAITS.items()}
# The axioms about two names, each with its tag and the kinds of the two.
_LINKS = {
    "SubClassOf": ("is_a", "Class", "Class"),
    "EquivalentClasses": ("equivalent_to", "Class", "Class"),
    "DisjointClasses": ("disjoint_from", "Class", "Class"),
    "SubObjectPropertyOf": ("is_a", "ObjectProperty", "ObjectProperty"),
    "EquivalentObjectProperties": ("equivalent_to", "ObjectProperty", "ObjectProperty"),
    "DisjointObjectProperties": ("disjoint_from", "ObjectProperty", "ObjectProperty"),
    "InverseObjectProperties": ("inverse_of", "ObjectProperty", "ObjectProperty"),
    "ObjectPropertyDomain": ("domain", "ObjectProperty", "Class"),
    "ObjectPropertyRange": ("range", "ObjectProperty", "Class"),
}
# The OWL API refuses a file whose `property_value` has a datatype that OWL 2 lacks.
DATATYPES = terms(
    XSD,
    """string boolean decimal integer int long nonNegativeInteger positiveInteger double float
    dateTime dateTimeStamp anyURI""",
)


def _xref(value: Tree) -> str:
    if not re.fullmatch(r"[^\s\"]+", text := plain_text(value)):
        raise Unfit
    return escaped(text, "!{},[]")


def _take(notes: list[Tree], property: str) -> list[Tree]:
    """Remove the annotations with some property, and return their values."""
    taken = [note for note in notes if note[1] == ("AnnotationProperty", property)]
    notes[:] = [note for note in notes if note not in taken]
    return [note[2] for note in taken]


def _qualifiers(notes: Iterable[Tree], *logical: str) -> str:
    pairs = list(logical)
    for _, first, *rest in notes:
        if first[0] == "Annotation":
            raise Unfit
        name = _QUALIFIERS.get(first[1]) or first[1].removeprefix(IN_OWL)
        is_plain = re.fullmatch(r"[\w-]+", name) and name not in o.LOGICAL_MODIFIERS
        if not is_plain or o.property_of(name) != first[1]:
            raise Unfit
        pairs.append(f"{name}={quoted(plain_text(rest[0]))}")
    return " {" + ", ".join(pairs) + "}" if pairs else ""


class Clauses:
    """Adds clauses to frames. A method raises `Unfit` for an axiom that has no tag."""

    def __init__(self, frames: Frames) -> None:
        self._frames = frames

    def state(self, name: str, notes: list[Tree], parts: Sequence[Tree]) -> None:
        first, last = parts[0], parts[-1]
        if name == "AnnotationAssertion" and parts[1][1] in self._frames.kinds:
            self.annotate(parts[1][1], first[1], last, notes)
        elif name in _TRAITS:
            owner = self._frames.owner(first, "ObjectProperty")
            self._frames.add(owner, _TRAITS[name], "true" + _qualifiers(notes))
        elif name not in _LINKS or len(parts) != 2:
            raise Unfit
        elif name == "SubClassOf":
            self._subclass(first, last, notes)
        elif first[0] == "ObjectPropertyChain" and len(first) == 3:
            owner, tag = self._frames.owner(last, "ObjectProperty"), "holds_over_chain"
            chain = [self._frames.named(link, "ObjectProperty") for link in first[1:]]
            mark = "Annotation", ("AnnotationProperty", o.REVERSIBLE_CHAIN), ("Literal", '"true"')
            if mark in notes:
                tag, notes = "equivalent_to_chain", [note for note in notes if note != mark]
            elif first[1] == last:
                tag, chain = "transitive_over", chain[1:]
            self._frames.add(owner, tag, " ".join(chain) + _qualifiers(notes))
        elif name == "EquivalentClasses" and last[0] in ("ObjectIntersectionOf", "ObjectUnionOf"):
            is_union, tail = last[0] == "ObjectUnionOf", _qualifiers(notes)
            lines = [
                self._frames.named(part, "Class") + tail + self._frames.remark(part)
                if part[0] == "Class" or is_union
                else " ".join(self._some(part)) + tail + self._frames.remark(*part[1:])
                for part in last[1:]
            ]
            tag = "union_of" if is_union else "intersection_of"
            self._frames.add(self._frames.owner(first, "Class"), tag, *lines)
        else:
            tag, kind, other = _LINKS[name]
            # Reading the tag would declare it, and so turn its annotations of classes into facts.
            if last[1] in self._frames.asserted and last[1] not in self._frames.kinds:
                raise Unfit
            value = self._frames.named(last, other) + _qualifiers(notes) + self._frames.remark(last)
            self._frames.add(self._frames.owner(first, kind), tag, value)

    def _some(self, tree: Tree) -> tuple[str, str]:
        """Return the relation and the filler of an existential restriction."""
        if (
            tree[0] != "ObjectSomeValuesFrom"
            or (tree[1][1], IN_OWL + "is_class_level") in self._frames.values
        ):
            raise Unfit
        return self._frames.named(tree[1], "ObjectProperty"), self._frames.named(tree[2], "Class")

    def _subclass(self, sub: Tree, sup: Tree, notes: list[Tree]) -> None:
        logical = []
        if sub[0] == "ObjectIntersectionOf" and len(sub) == 3:
            relation, filler = self._some(sub[2])
            sub, logical = sub[1], [f'gci_relation="{relation}"', f'gci_filler="{filler}"']
        owner, tail = self._frames.owner(sub, "Class"), _qualifiers(notes, *logical)
        if sup[0] == "Class":
            self._frames.add(
                owner, "is_a", self._frames.named(sup, "Class") + tail + self._frames.remark(sup)
            )
        else:
            value = " ".join(self._some(sup))
            self._frames.add(owner, "relationship", value + tail + self._frames.remark(sup[2]))

    def annotate(self, iri: str, property: str, value: Tree, notes: list[Tree]) -> None:
        try:
            self._frames.add(iri, *self._tagged(iri, property, value, list(notes)))
            return
        except Unfit:
            if value[0] == "IRI":
                text = self._frames.id(value[1])
            else:
                literal = checked_literal(value[1]) if value[0] == "Literal" else None
                if not literal or literal.language or literal.datatype not in DATATYPES:
                    raise
                text = f"{quoted(literal.lexical)} xsd:{literal.datatype.removeprefix(XSD)}"
        if self._frames.kinds.get(property) == "ObjectProperty":
            raise Unfit
        self._frames.add(
            iri, "property_value", f"{self._frames.id(property)} {text}{_qualifiers(notes)}"
        )

    def _tagged(self, iri: str, property: str, value: Tree, notes: list[Tree]) -> tuple[str, str]:
        """Return the tag of an annotation that has one of its own, and its value."""
        tag = _TAGS[STANZAS[self._frames.kinds[iri]] if iri else ""].get(property)
        if iri and (property in SCOPE_NAMES or tag in o.CITING):
            words = [quoted(plain_text(value))]
            if not tag:
                kinds = [self._frames.named(kind, "IRI") for kind in _take(notes, o.SYNONYM_TYPE)]
                if kinds[1:]:
                    raise Unfit
                words += SCOPE_NAMES[property], *kinds
            words.append("[" + ", ".join(map(_xref, _take(notes, o.XREF))) + "]")
            text = " ".join(words)
        elif tag == "xref":
            text = " ".join(
                [_xref(value), *map(quoted, map(plain_text, (labels := _take(notes, LABEL))))]
            )
            if labels[1:]:
                raise Unfit
        elif tag == "subset":
            text = self._frames.named(value, "IRI")
        elif tag in o.FLAGS and value[1] in (o.TRUE, o.FALSE):
            text = Literal.from_key(value[1]).lexical
        elif iri and property == o.REPLACED_BY and value[0] == "IRI":
            tag, text = "replaced_by", self._frames.id(value[1])
        elif tag in _TEXTS or tag in _HEADER_TEXTS:
            if not self._is_plain(iri, tag, value):
                raise Unfit
            text = plain_text(value) if tag == "date" else escaped(plain_text(value))
        else:
            raise Unfit
        return tag or "synonym", text + _qualifiers(notes)

    def _is_plain(self, iri: str, tag: str, value: Tree) -> bool:
        """Tell whether a text with no quotes reads back as itself, and as no more."""
        text = plain_text(value)
        if tag == "date":
            return bool(re.fullmatch(r"\d\d:\d\d:\d{4} \d\d:\d\d", text))
        if tag == "alt_id":
            old = iri_of(text)
            is_alive = old in self._frames.kinds and (iri, value) not in self._frames.merged
            return (
                bool(re.fullmatch(r"\w+:\w+", text))
                and self._frames.kinds[iri] == "Class"
                and not is_alive
            )
        if tag in ("namespace", "consider", "creation_date"):
            return bool(re.fullmatch(r"[\w:/#.+-]+", text))
        return bool(text) and text == text.strip()
