"""The frames of an OBO file that is being written: their identifiers, their tags, their order."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from hoot.base.literal import Literal
from hoot.base.names import LABEL
from hoot.formats.obo import obo_vocabulary as o
from hoot.formats.obo.obo_vocabulary import OBO
from hoot.formats.owl.trees import Axioms, Tree, Unfit
from hoot.formats.rdf.serialiser import checked_iri, checked_literal

# The tags of the header and of stanzas, in the order of the specification.
_ORDER = """
format-version data-version date saved-by auto-generated-by subsetdef synonymtypedef
default-namespace namespace-id-rule remark import ontology
is_anonymous name namespace alt_id def comment subset synonym xref property_value domain range
builtin holds_over_chain is_anti_symmetric is_cyclic is_reflexive is_symmetric is_asymmetric
is_transitive is_functional is_inverse_functional is_a intersection_of union_of equivalent_to
disjoint_from inverse_of transitive_over equivalent_to_chain relationship created_by creation_date
is_obsolete replaced_by consider expand_assertion_to expand_expression_to is_metadata_tag
is_class_level owl-axioms
"""
_RANKS = {tag: rank for rank, tag in enumerate(_ORDER.split())}
_ONCE = {
    *("name", "namespace", "comment", "created_by", "creation_date", "def", "is_obsolete"),
    *("domain", "range", "inverse_of", "saved-by", "auto-generated-by", "date"),
}
STANZAS = {"Class": "Term", "ObjectProperty": "Typedef", "AnnotationProperty": "Typedef"}
WORD = re.compile(r"[A-Za-z0-9][\w.-]*", re.ASCII)
_PREFIXED = re.compile(r"([A-Za-z][A-Za-z0-9]*)_([A-Za-z0-9][A-Za-z0-9.-]*)")
ADDRESS = re.compile(r"(?:https?|ftp|urn):[^\s!{}\[\],\\\"]+")


def iri_of(id: str) -> str:
    return o.Identifiers("").iri(id)


def escaped(text: str, marks: str = "!{}") -> str:
    return re.sub(f'[\\\\"{re.escape(marks)}]', r"\\\g<0>", text).replace("\n", "\\n")


def quoted(text: str) -> str:
    return '"' + escaped(text, "") + '"'


def plain_text(value: Tree) -> str:
    """Return a plain string."""
    if value[0] != "Literal" or not value[1].endswith('"'):
        raise Unfit
    return checked_literal(value[1]).lexical


class Frames:
    """A method raises `Unfit` for what a frame cannot hold.

    `kinds` has the names that get a stanza, `values` the annotations by subject and property,
    `asserted` the properties that link individuals, and `merged` the `alt_id`s whose obsolete terms
    need no stanza.
    """

    def __init__(self, ontology: Axioms) -> None:
        own = re.fullmatch(re.escape(OBO) + r"([\w/.-]+)\.owl", ontology.iri or "")
        self.name = own[1] if own else None
        self.id = cache(self._identifier)
        self.shorthands: dict[str, str] = {}
        self.kinds: dict[str, str] = {}
        self.merged: set[tuple[str, Tree]] = set()
        # The values of each tag of each stanza. The header is the stanza of "".
        self.tags: defaultdict[str, dict[str, list[str]]] = defaultdict(dict)
        self.values: defaultdict[tuple[str, str], list[Tree]] = defaultdict(list)
        self.asserted = {a[-3][1] for a in ontology.axioms if a[0] == "ObjectPropertyAssertion"}
        for axiom in ontology.axioms:
            if axiom[0] == "AnnotationAssertion":
                self.values[axiom[-2][1], axiom[-3][1]].append(axiom[-1])

    def lines(self) -> Iterator[str]:
        yield from self._lines("")
        order = sorted((kind != "Class", self.id(iri), iri) for iri, kind in self.kinds.items())
        for _, id, iri in order:
            yield f"\n[{STANZAS[self.kinds[iri]]}]\nid: {id}\n"
            yield from self._lines(iri)

    def _lines(self, iri: str) -> Iterator[str]:
        tags = self.tags[iri]
        for tag in sorted(tags, key=_RANKS.__getitem__):
            yield from (f"{tag}: {value}\n" for value in tags[tag])

    def add(self, iri: str, tag: str, *values: str) -> None:
        if tag in self.tags[iri] and (tag in _ONCE or values[1:]):
            raise Unfit
        self.tags[iri].setdefault(tag, []).extend(values)

    def _identifier(self, iri: str) -> str:
        if iri in self.shorthands:
            return self.shorthands[iri]
        local = iri.removeprefix(f"{OBO}{self.name}#")
        # A bare name with an xref would be read as that xref.
        xrefs = (value[1].strip('"') for value in self.values.get((iri, o.XREF), ()))
        if self.name and WORD.fullmatch(local) and not o.expansion_of(xrefs):
            return local
        if (parts := _PREFIXED.fullmatch(iri.removeprefix(OBO))) and (
            iri_of(id := f"{parts[1]}:{parts[2]}") == iri
        ):
            return id
        if not ADDRESS.fullmatch(checked_iri(iri)):
            raise Unfit
        return iri

    def named(self, tree: Tree, kind: str) -> str:
        if tree[0] != kind or self.kinds.get(tree[1], kind) != kind:
            raise Unfit
        return self.id(tree[1])

    def owner(self, tree: Tree, kind: str) -> str:
        """Return the IRI of something that has a stanza."""
        if tree[0] != kind or self.kinds.get(tree[1]) != kind:
            raise Unfit
        return tree[1]

    def remark(self, *trees: Tree) -> str:
        """Return the comment that shows people the labels of some names."""
        labels = [v[1] for tree in trees for v in self.values.get((tree[1], LABEL), ())[:1]]
        texts = [Literal.from_key(label).lexical for label in labels if label[0] == '"']
        return " ! " + " ".join(" ".join(texts).replace("\\", "").split()) if any(texts) else ""
