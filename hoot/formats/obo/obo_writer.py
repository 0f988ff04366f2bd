"""OBO out.

An axiom becomes a tag only if that reads back as the axiom, here and in the OWL API. The others go
in the header `owl-axioms`, in the functional syntax.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from hoot.base.literal import Literal
from hoot.base.names import LABEL, OWL, XSD
from hoot.base.wording import plural
from hoot.formats.obo import obo_vocabulary as o
from hoot.formats.obo.obo_vocabulary import IN_OWL, OBO
from hoot.formats.owl.owl_vocabulary import terms
from hoot.formats.owl.syntax_writers import Functional
from hoot.formats.owl.trees import Axioms, Tree, split_notes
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
_HEADER_TEXTS = ("date", "saved-by", "auto-generated-by", "remark", "namespace-id-rule")
_TEXTS = ("name", "namespace", "alt_id", "comment", "created_by", "creation_date", "consider")
_TERM_TAGS = (*_TEXTS, "def", "xref", "subset", "is_obsolete", "is_anonymous", "builtin")
_TYPEDEF_TAGS = (*_TERM_TAGS, *o.CITING, "is_anti_symmetric", "is_cyclic", "is_class_level")
_TAGS = {
    kind: {o.property_of(tag): tag for tag in tags}
    for kind, tags in (("", _HEADER_TEXTS), ("Term", _TERM_TAGS), ("Typedef", _TYPEDEF_TAGS))
}
_QUALIFIERS = {o.PROPERTIES[tag]: tag for tag in ("name", "comment", "def", "xref")}
_SCOPES = {iri: scope for scope, iri in o.SCOPES.items()}
_TRAITS = {
    iri.removeprefix(OWL).replace("Property", "ObjectProperty"): tag
    for tag, iri in o.TRAITS.items()
}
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
_DATATYPES = terms(
    XSD,
    """string boolean decimal integer int long nonNegativeInteger positiveInteger double float
    dateTime dateTimeStamp anyURI""",
)
_STANZAS = {"Class": "Term", "ObjectProperty": "Typedef", "AnnotationProperty": "Typedef"}
_WORD = re.compile(r"[A-Za-z0-9][\w.-]*", re.ASCII)
_PREFIXED = re.compile(r"([A-Za-z][A-Za-z0-9]*)_([A-Za-z0-9][A-Za-z0-9.-]*)")
_ADDRESS = re.compile(r"(?:https?|ftp|urn):[^\s!{}\[\],\\\"]+")


class _NoTag(Exception):
    """An axiom has no form as a tag."""


def obo(ontology: Axioms) -> Iterator[str]:
    """Yield the text, adding to the ontology's `losses`."""
    return _Writer(ontology).document()


def _iri(id: str) -> str:
    return o.Identifiers("").iri(id)


def _escaped(text: str, marks: str = "!{}") -> str:
    return re.sub(f'[\\\\"{re.escape(marks)}]', r"\\\g<0>", text).replace("\n", "\\n")


def _quoted(text: str) -> str:
    return '"' + _escaped(text, "") + '"'


def _text(value: Tree) -> str:
    """Return a plain string."""
    if value[0] != "Literal" or not value[1].endswith('"'):
        raise _NoTag
    return checked_literal(value[1]).lexical


def _xref(value: Tree) -> str:
    if not re.fullmatch(r"[^\s\"]+", text := _text(value)):
        raise _NoTag
    return _escaped(text, "!{},[]")


def _take(notes: list[Tree], property: str) -> list[Tree]:
    """Remove the annotations with some property, and return their values."""
    taken = [note for note in notes if note[1] == ("AnnotationProperty", property)]
    notes[:] = [note for note in notes if note not in taken]
    return [note[2] for note in taken]


def _qualifiers(notes: Iterable[Tree], *logical: str) -> str:
    pairs = list(logical)
    for _, first, *rest in notes:
        if first[0] == "Annotation":
            raise _NoTag
        name = _QUALIFIERS.get(first[1]) or first[1].removeprefix(IN_OWL)
        is_plain = re.fullmatch(r"[\w-]+", name) and name not in o.LOGICAL_MODIFIERS
        if not is_plain or o.property_of(name) != first[1]:
            raise _NoTag
        pairs.append(f"{name}={_quoted(_text(rest[0]))}")
    return " {" + ", ".join(pairs) + "}" if pairs else ""


def _asserted(property: str, subject: str, value: Tree) -> Tree:
    return "AnnotationAssertion", ("AnnotationProperty", property), ("IRI", subject), value


def _annotation_properties(trees: list[Tree]) -> Iterator[Tree]:
    for tree in trees:
        if tree[0] == "AnnotationProperty":
            yield tree
        elif tree[1:] and isinstance(tree[1], tuple):
            trees += tree[1:]


class _Writer:
    def __init__(self, ontology: Axioms) -> None:
        self._ontology, self._left = ontology, dict.fromkeys(ontology.axioms)
        own = re.fullmatch(re.escape(OBO) + r"([\w/.-]+)\.owl", ontology.iri or "")
        self._name = own[1] if own else None
        self._id = cache(self._identifier)
        self._shorthands: dict[str, str] = {}
        self._kinds: dict[str, str] = {}
        self._merged: set[tuple[str, Tree]] = set()
        # The values of each tag of each stanza. The header is the stanza of "".
        self._tags: defaultdict[str, dict[str, list[str]]] = defaultdict(dict)
        self._values: defaultdict[tuple[str, str], list[Tree]] = defaultdict(list)
        for axiom in ontology.axioms:
            if axiom[0] == "AnnotationAssertion":
                self._values[axiom[-2][1], axiom[-3][1]].append(axiom[-1])

    def document(self) -> Iterator[str]:
        self._header()
        self._declare()
        # Those with annotations come first, to have the tags that a stanza may have but once.
        for axiom in sorted(self._left, key=lambda axiom: axiom[1][0] != "Annotation"):
            notes, parts = split_notes(axiom)
            try:
                self._state(axiom[0], notes, parts)
                del self._left[axiom]
            except _NoTag:
                pass
        self._add_untagged("name", LABEL)
        self._add_untagged("def", o.DEFINITION)
        self._owl_axioms()
        lines = list(self._lines(""))
        order = sorted((kind != "Class", self._id(iri), iri) for iri, kind in self._kinds.items())
        for _, id, iri in order:
            lines += f"\n[{_STANZAS[self._kinds[iri]]}]\nid: {id}\n", *self._lines(iri)
        if any("\r" in line for line in lines):
            self._ontology.losses.append("OBO has no carriage return, so each became a newline")
        return (re.sub(r"\r(\\n)?", r"\\n", line) if "\r" in line else line for line in lines)

    def _lines(self, iri: str) -> Iterator[str]:
        tags = self._tags[iri]
        for tag in sorted(tags, key=_RANKS.__getitem__):
            yield from (f"{tag}: {value}\n" for value in tags[tag])

    def _add(self, iri: str, tag: str, *values: str) -> None:
        if tag in self._tags[iri] and (tag in _ONCE or values[1:]):
            raise _NoTag
        self._tags[iri].setdefault(tag, []).extend(values)

    def _identifier(self, iri: str) -> str:
        if iri in self._shorthands:
            return self._shorthands[iri]
        local = iri.removeprefix(f"{OBO}{self._name}#")
        # A bare name with an xref would be read as that xref.
        xrefs = (value[1].strip('"') for value in self._values.get((iri, o.XREF), ()))
        if self._name and _WORD.fullmatch(local) and not o.expansion_of(xrefs):
            return local
        if (parts := _PREFIXED.fullmatch(iri.removeprefix(OBO))) and (
            _iri(id := f"{parts[1]}:{parts[2]}") == iri
        ):
            return id
        if not _ADDRESS.fullmatch(checked_iri(iri)):
            raise _NoTag
        return iri

    def _named(self, tree: Tree, kind: str) -> str:
        if tree[0] != kind or self._kinds.get(tree[1], kind) != kind:
            raise _NoTag
        return self._id(tree[1])

    def _owner(self, tree: Tree, kind: str) -> str:
        """Return the IRI of something that has a stanza."""
        if tree[0] != kind or self._kinds.get(tree[1]) != kind:
            raise _NoTag
        return tree[1]

    def _remark(self, *trees: Tree) -> str:
        """Return the comment that shows people the labels of some names."""
        labels = [v[1] for tree in trees for v in self._values.get((tree[1], LABEL), ())[:1]]
        texts = [Literal.from_key(label).lexical for label in labels if label[0] == '"']
        return " ! " + " ".join(" ".join(texts).replace("\\", "").split()) if any(texts) else ""

    def _header(self) -> None:
        ontology, name = self._ontology, self._name
        self._add("", "format-version", "1.2")
        if ontology.iri and (name or _ADDRESS.fullmatch(ontology.iri)):
            self._add("", "ontology", name or ontology.iri)
        elif ontology.iri:
            ontology.losses.append(f"OBO cannot name the ontology <{ontology.iri}>")
        pattern = re.escape(f"{OBO}{name}/") + r"([\w/.-]+)" + re.escape(f"/{name}.owl")
        if name and (version := re.fullmatch(pattern, ontology.version or "")):
            self._add("", "data-version", version[1])
        elif ontology.version:
            ontology.losses.append(f"OBO cannot hold the version IRI <{ontology.version}>")
        for iri in ontology.imports:
            self._add("", "import", checked_iri(iri))
        unfit = []
        for note in ontology.annotations:
            inner, ((_, property), value) = split_notes(note)
            if value[0] == "Literal" and Literal.from_key(value[1]).datatype not in _DATATYPES:
                unfit.append(property)
                value = "Literal", Literal(Literal.from_key(value[1]).lexical).key
            try:
                if property != o.PROPERTIES["format-version"]:
                    self._annotation("", property, value, inner)
            except _NoTag:
                unfit.append(property)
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
            is_metadata = ("Literal", o.TRUE) in self._values.get(
                (iri, IN_OWL + "is_metadata_tag"), ()
            )
            if kind not in _STANZAS or iri in self._kinds or iri.startswith(OWL):
                continue
            try:
                id = self._id(iri)
                if kind == "AnnotationProperty" and not is_metadata:
                    self._define(iri)
                    continue
            except _NoTag:
                continue
            self._kinds[iri] = kind
            self._drop(("Declaration", (kind, iri)))
            self._drop(_asserted(IN_OWL + "id", iri, ("Literal", f'"{id}"')))
            if kind == "AnnotationProperty":
                self._add(iri, "is_metadata_tag", "true")
                self._drop(_asserted(IN_OWL + "is_metadata_tag", iri, ("Literal", o.TRUE)))
        self._drop_merged()

    def _drop(self, *axioms: Tree) -> None:
        for axiom in axioms:
            self._left.pop(axiom, None)

    def _find_shorthand(self, iri: str) -> None:
        for value in self._values.get((iri, IN_OWL + "shorthand"), ())[:1]:
            xrefs = [xref[1][1:-1] for xref in self._values.get((iri, o.XREF), ())]
            word, id = value[1][1:-1], o.expansion_of(xrefs)
            is_sure = (
                id == o.expansion_of(reversed(xrefs)) and word not in self._shorthands.values()
            )
            is_plain = _asserted(o.XREF, iri, ("Literal", f'"{id}"')) in self._left
            if is_sure and is_plain and _WORD.fullmatch(word) and _iri(id or "") == iri:
                self._shorthands[iri] = word
                self._drop(_asserted(IN_OWL + "shorthand", iri, value))

    def _define(self, iri: str) -> None:
        """Put a subset or a type of synonym in the header."""
        for group, tag, property in (
            (o.SUBSETS, "subsetdef", o.COMMENT),
            (o.SYNONYM_TYPES, "synonymtypedef", LABEL),
        ):
            ends = ("AnnotationProperty", iri), ("AnnotationProperty", group)
            if (link := ("SubAnnotationPropertyOf", *ends)) not in self._left:
                continue
            values = self._values.get((iri, property), ())
            plain = (
                v for v in values if v[1][-1] == '"' and _asserted(property, iri, v) in self._left
            )
            text = next(plain, ("Literal", '""'))
            line = f"{self._id(iri)} {_quoted(_text(text))}"
            scopes = self._values.get((iri, o.HAS_SCOPE), ()) if group != o.SUBSETS else ()
            if scope := next((s for s in scopes if s[1] in _SCOPES), None):
                line += " " + _SCOPES[scope[1]]
                self._drop(_asserted(o.HAS_SCOPE, iri, scope))
            self._add("", tag, line)
            self._drop(link, _asserted(property, iri, text))

    def _drop_merged(self) -> None:
        """Leave to `alt_id` the obsolete terms that say no more than it does."""
        subjects = Counter(subject for subject, _ in self._values)
        mentioned = {axiom[1][1] for axiom in self._left if axiom[1][0] == "Class"}
        for (iri, property), values in self._values.items():
            for value in values if property == o.PROPERTIES["alt_id"] else ():
                old = _iri(value[1][1:-1])
                said = (
                    _asserted(o.DEPRECATED, old, ("Literal", o.TRUE)),
                    _asserted(o.REPLACED_BY, old, ("IRI", iri)),
                    _asserted(o.OBSOLESCENCE_REASON, old, ("IRI", o.TERMS_MERGED)),
                )
                is_plain = _asserted(property, iri, value) in self._left and value[1][-1] == '"'
                is_alike = self._kinds.get(old) == self._kinds.get(iri) == "Class"
                if is_plain and is_alike and all(axiom in self._left for axiom in said):
                    self._drop(*said)
                    if subjects[old] == len(said) and old not in mentioned:
                        del self._kinds[old]
                    self._merged.add((iri, value))

    def _state(self, name: str, notes: list[Tree], parts: Sequence[Tree]) -> None:
        first, last = parts[0], parts[-1]
        if name == "AnnotationAssertion" and parts[1][1] in self._kinds:
            self._annotation(parts[1][1], first[1], last, notes)
        elif name in _TRAITS:
            owner = self._owner(first, "ObjectProperty")
            self._add(owner, _TRAITS[name], "true" + _qualifiers(notes))
        elif name not in _LINKS or len(parts) != 2:
            raise _NoTag
        elif name == "SubClassOf":
            self._subclass(first, last, notes)
        elif first[0] == "ObjectPropertyChain" and len(first) == 3:
            owner, tag = self._owner(last, "ObjectProperty"), "holds_over_chain"
            chain = [self._named(link, "ObjectProperty") for link in first[1:]]
            mark = "Annotation", ("AnnotationProperty", o.REVERSIBLE_CHAIN), ("Literal", '"true"')
            if mark in notes:
                tag, notes = "equivalent_to_chain", [note for note in notes if note != mark]
            elif first[1] == last:
                tag, chain = "transitive_over", chain[1:]
            self._add(owner, tag, " ".join(chain) + _qualifiers(notes))
        elif name == "EquivalentClasses" and last[0] in ("ObjectIntersectionOf", "ObjectUnionOf"):
            is_union, tail = last[0] == "ObjectUnionOf", _qualifiers(notes)
            lines = [
                self._named(part, "Class") + tail + self._remark(part)
                if part[0] == "Class" or is_union
                else " ".join(self._some(part)) + tail + self._remark(*part[1:])
                for part in last[1:]
            ]
            tag = "union_of" if is_union else "intersection_of"
            self._add(self._owner(first, "Class"), tag, *lines)
        else:
            tag, kind, other = _LINKS[name]
            value = self._named(last, other) + _qualifiers(notes) + self._remark(last)
            self._add(self._owner(first, kind), tag, value)

    def _some(self, tree: Tree) -> tuple[str, str]:
        """Return the relation and the filler of an existential restriction."""
        if (
            tree[0] != "ObjectSomeValuesFrom"
            or (tree[1][1], IN_OWL + "is_class_level") in self._values
        ):
            raise _NoTag
        return self._named(tree[1], "ObjectProperty"), self._named(tree[2], "Class")

    def _subclass(self, sub: Tree, sup: Tree, notes: list[Tree]) -> None:
        logical = []
        if sub[0] == "ObjectIntersectionOf" and len(sub) == 3:
            relation, filler = self._some(sub[2])
            sub, logical = sub[1], [f'gci_relation="{relation}"', f'gci_filler="{filler}"']
        owner, tail = self._owner(sub, "Class"), _qualifiers(notes, *logical)
        if sup[0] == "Class":
            self._add(owner, "is_a", self._named(sup, "Class") + tail + self._remark(sup))
        else:
            value = " ".join(self._some(sup))
            self._add(owner, "relationship", value + tail + self._remark(sup[2]))

    def _annotation(self, iri: str, property: str, value: Tree, notes: list[Tree]) -> None:
        try:
            self._add(iri, *self._tagged(iri, property, value, list(notes)))
            return
        except _NoTag:
            if value[0] == "IRI":
                text = self._id(value[1])
            else:
                literal = checked_literal(value[1]) if value[0] == "Literal" else None
                if not literal or literal.language or literal.datatype not in _DATATYPES:
                    raise
                text = f"{_quoted(literal.lexical)} xsd:{literal.datatype.removeprefix(XSD)}"
        if self._kinds.get(property) == "ObjectProperty":
            raise _NoTag
        self._add(iri, "property_value", f"{self._id(property)} {text}{_qualifiers(notes)}")

    def _tagged(self, iri: str, property: str, value: Tree, notes: list[Tree]) -> tuple[str, str]:
        """Return the tag of an annotation that has one of its own, and its value."""
        tag = _TAGS[_STANZAS[self._kinds[iri]] if iri else ""].get(property)
        if iri and (property in _SCOPES or tag in o.CITING):
            words = [_quoted(_text(value))]
            if not tag:
                kinds = [self._named(kind, "IRI") for kind in _take(notes, o.SYNONYM_TYPE)]
                if kinds[1:]:
                    raise _NoTag
                words += _SCOPES[property], *kinds
            words.append("[" + ", ".join(map(_xref, _take(notes, o.XREF))) + "]")
            text = " ".join(words)
        elif tag == "xref":
            text = " ".join(
                [_xref(value), *map(_quoted, map(_text, (labels := _take(notes, LABEL))))]
            )
            if labels[1:]:
                raise _NoTag
        elif tag == "subset":
            text = self._named(value, "IRI")
        elif tag in o.FLAGS and value[1] in (o.TRUE, o.FALSE):
            text = Literal.from_key(value[1]).lexical
        elif iri and property == o.REPLACED_BY and value[0] == "IRI":
            tag, text = "replaced_by", self._id(value[1])
        elif tag in _TEXTS or tag in _HEADER_TEXTS:
            if not self._is_plain(iri, tag, value):
                raise _NoTag
            text = _text(value) if tag == "date" else _escaped(_text(value))
        else:
            raise _NoTag
        return tag or "synonym", text + _qualifiers(notes)

    def _is_plain(self, iri: str, tag: str, value: Tree) -> bool:
        """Tell whether a text with no quotes reads back as itself, and as no more."""
        text = _text(value)
        if tag == "date":
            return bool(re.fullmatch(r"\d\d:\d\d:\d{4} \d\d:\d\d", text))
        if tag == "alt_id":
            old = _iri(text)
            is_alive = old in self._kinds and (iri, value) not in self._merged
            return (
                bool(re.fullmatch(r"\w+:\w+", text))
                and self._kinds[iri] == "Class"
                and not is_alive
            )
        if tag in ("namespace", "consider", "creation_date"):
            return bool(re.fullmatch(r"[\w:/#.+-]+", text))
        return bool(text) and text == text.strip()

    def _add_untagged(self, tag: str, property: str) -> None:
        """Give tools that read only tags a name or a definition, from one that has a language."""
        for iri in self._kinds:
            keys = (value[1] for value in self._values.get((iri, property), ()))
            literals = [Literal.from_key(key) for key in keys if key[0] == '"']
            texts = sorted(
                (t.language[:2] != "en", t.lexical.strip()) for t in literals if t.language
            )
            if tag not in self._tags[iri] and texts and (text := texts[0][1]):
                self._add(iri, tag, _escaped(text) if tag == "name" else _quoted(text) + " []")

    def _owl_axioms(self) -> None:
        # Reading declares the annotation properties that the tags use.
        tagged = (axiom for axiom in self._ontology.axioms if axiom not in self._left)
        used = set(_annotation_properties([*tagged, *self._ontology.annotations]))
        self._drop(*(("Declaration", property) for property in used))
        if self._left:
            text = "".join(Functional({}).document(Axioms(axioms=list(self._left))))
            self._add("", "owl-axioms", _escaped(text.strip()))
            self._ontology.losses.append(
                f"OBO has no tag for {plural(len(self._left), 'axiom')}, now in the header"
                " owl-axioms; HOOT and the OWL API read that, and most other tools do not"
            )
