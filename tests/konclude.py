"""Konclude, a complete OWL 2 DL reasoner, as an oracle for statements of `hoot.syntax.axioms`."""

import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from hoot.base.literal import Literal
from hoot.base.names import (
    DIFFERENT_FROM,
    NOTHING,
    OWL,
    RDFS,
    SAME_AS,
    TOP,
    TYPE,
    XSD,
    feature_iri,
    is_literal,
    name_of,
    sort_iri,
)
from hoot.syntax import axioms as ax
from hoot.syntax import raw
from hoot.syntax.parser import parse_sort
from hoot.syntax.traversal import features_in, parts
from hoot.values.datatypes import DATATYPES
from tests import needs

# Konclude calls input that it cannot parse consistent. A last axiom shows that it read it all.
_LAST = ("urn:test:last-sub", "urn:test:last-sup")
_BUILT_IN = {"integer": "integer", "float": "double", "string": "string", "boolean": "boolean"}
_TRAITS = {"inverse-functional": "InverseFunctional"}


class Classification(NamedTuple):
    """`above` has, for each satisfiable sort, the other named sorts that subsume it, but `@`."""

    consistent: bool
    unsatisfiable: set[str]
    above: dict[str, set[str]]


def is_consistent(statements):
    return classify(statements).consistent


def _run(task, statements):
    """Return Konclude's log, and the root of its answer unless it finds an inconsistency."""
    with tempfile.TemporaryDirectory() as directory:
        source, result = Path(directory, "in.ofn"), Path(directory, "out.xml")
        source.write_text(functional_syntax([*statements, ax.IsA(*_LAST)]))
        command = [needs.program("Konclude"), task, "-w", "2", "-i", source, "-o", result]
        run = subprocess.run(command, capture_output=True, text=True, timeout=300)
        log = run.stdout + run.stderr
        if "is inconsistent" in log:
            return log, None
        assert result.exists(), f"Konclude gave no answer:\n{log}"
        return log, ElementTree.parse(result).getroot()


def types(statements):
    """Return each pair of an object and a named sort of it, but `@`."""
    stated = _run("realization", statements)[1]
    pairs = ([name_of(m.get("IRI")) for m in a] for a in stated if a.tag.endswith("ClassAssertion"))
    return {(one, sort) for sort, one in pairs if sort != TOP}


def classify(statements):
    log, root = _run("classification", statements)
    if root is None:
        return Classification(False, set(), {})
    above = _closure(root)
    assert _LAST[1] in above.get(_LAST[0], ()), f"Konclude did not read its input:\n{log}"
    own = above.keys() - {TOP, NOTHING, *_LAST}
    empty = {name for name in own if NOTHING in above[name]}
    return Classification(True, empty, {name: above[name] - {name, TOP} for name in own - empty})


def _closure(root):
    parents = defaultdict(set)
    for axiom in root:
        names = [name_of(member.get("IRI", "")) for member in axiom]
        if axiom.tag.endswith("SubClassOf"):
            parents[names[0]].add(names[1])
        elif axiom.tag.endswith("EquivalentClasses"):
            for name in names:
                parents[name].update(names)
    above = {}
    for name in list(parents):
        queue = [name]
        for below in queue:
            queue += parents[below].difference(queue)
        above[name] = set(queue)
    return above


def functional_syntax(statements):
    """Write statements as an OWL ontology. A feature used with values is a data property."""
    statements = list(statements)
    writer = _Writer(_data_features(statements))
    axioms = [writer.statement(statement) for statement in statements]
    return "\n".join(["Ontology(<urn:test:ontology>", *sorted(writer.declared), *axioms, ")\n"])


def _is_data(description):
    return not any(hasattr(part, "role") for part in parts(description)) and any(
        isinstance(part, Literal | raw.Faceted)
        or (isinstance(part, raw.Named) and part.name in DATATYPES)
        for part in parts(description)
    )


def _data_features(statements):
    found, related = set(), []
    for statement in statements:
        match statement:
            case ax.Assertion(_, feature, value) if is_literal(value):
                found.add(feature)
            case ax.Range(role, range) if _is_data(range):
                found.add(role.feature)
            case ax.Declaration(feature, _, range) if _is_data(range):
                found.add(feature)
            case ax.SubFeature() | ax.SameFeature() | ax.DisjointFeatures():
                related.append(set(features_in(statement)))
        fillers = (part for part in parts(statement) if hasattr(part, "filler"))
        found.update(part.role.feature for part in fillers if _is_data(part.filler))
    while more := [group for group in related if group & found and group - found]:
        found.update(*more)
    return found


def _call(name, *arguments):
    return f"{name}({' '.join(map(str, arguments))})"


class _Writer:
    def __init__(self, data_features):
        self.data_features = data_features
        self.declared = set()

    def statement(self, statement):
        sort, role, kind = self.sort, self.role, self.kind
        match statement:
            case ax.IsA(sub, sup):
                return _call("SubClassOf", sort(raw.Named(sub)), sort(raw.Named(sup)))
            case ax.Assertion(subject, feature, value):
                return self.assertion(self.object(subject), feature, value)
            case ax.Declaration(feature, domain, range):
                own = raw.Role(feature)
                wanted = (raw.Some(own, range), raw.AtMost(1, own, raw.ANYTHING))
                return self.statement(ax.Inclusion(domain, raw.AllOf(wanted)))
            case ax.Property(feature):
                role(raw.Role(feature))
                return ""
            case ax.Domain(own, domain):
                return _call(f"{kind(own)}PropertyDomain", role(own), sort(domain))
            case ax.Range(own, range):
                return _call(f"{kind(own)}PropertyRange", role(own), self.filler(own, range))
            case ax.SubFeature((sub,), sup):
                return _call(f"Sub{kind(sup)}PropertyOf", role(sub), role(sup))
            case ax.SubFeature(chain, sup):
                path = _call("ObjectPropertyChain", *map(role, chain))
                return _call("SubObjectPropertyOf", path, role(sup))
            case ax.SameFeature(left, right):
                return _call(f"Equivalent{kind(left)}Properties", role(left), role(right))
            case ax.HasTrait(own, trait):
                return _call(f"{_TRAITS.get(trait, trait.title())}{kind(own)}Property", role(own))
            case ax.DisjointFeatures(roles):
                return _call(f"Disjoint{kind(roles[0])}Properties", *map(role, roles))
            case ax.Inclusion(sub, sup):
                return _call("SubClassOf", sort(sub), sort(sup))
            case ax.Definition(left, right):
                return _call("EquivalentClasses", sort(left), sort(right))
            case ax.Disjoint(members) if len(set(members)) < len(members):
                # OWL reads the members as a set, and HOOT as a list.
                twice = [sort(m) for m in set(members) if members.count(m) > 1]
                rest = [ax.Disjoint(tuple(set(members)))] if len(set(members)) > 1 else []
                empty = [_call("SubClassOf", member, f"<{NOTHING}>") for member in twice]
                return "\n".join([*empty, *map(self.statement, rest)])
            case ax.Disjoint(members):
                return _call("DisjointClasses", *map(sort, members))
            case ax.Key(owner, roles):
                of = {k: [role(r) for r in roles if kind(r) == k] for k in ("Object", "Data")}
                return _call("HasKey", sort(owner), *(_call("", *own) for own in of.values()))
        raise TypeError(statement)

    def assertion(self, subject, feature, value):
        if feature == TYPE:
            sort = parse_sort(value[1:]) if value[0] == "(" else raw.Named(value)
            return _call("ClassAssertion", self.sort(sort), subject)
        if feature in (SAME_AS, DIFFERENT_FROM):
            name = "SameIndividual" if feature == SAME_AS else "DifferentIndividuals"
            if feature == DIFFERENT_FROM and subject == self.object(value):
                return _call("ClassAssertion", f"<{NOTHING}>", subject)
            return _call(name, subject, self.object(value))
        role = self.role(raw.Role(feature))
        if is_literal(value):
            target = self.literal(Literal.from_key(value))
            return _call("DataPropertyAssertion", role, subject, target)
        # Konclude does not hold an ObjectPropertyAssertion to irreflexive, asymmetric or disjoint
        # properties. This form means the same, and is held to them.
        return _call("ClassAssertion", _call("ObjectHasValue", role, self.object(value)), subject)

    def sort(self, description, kind="Object"):
        def each(members):
            return [self.sort(member, kind) for member in members]

        match description:
            case raw.Named(name) if kind == "Data":
                name = XSD + _BUILT_IN[name] if name in _BUILT_IN else name
                return f"<{RDFS}Literal>" if name == TOP else f"<{name}>"
            case raw.Named(name):
                return self.entity("Class", sort_iri(name))
            case Literal():
                return _call("DataOneOf", self.literal(description))
            case raw.Faceted(datatype, facets):
                limits = (f"<{XSD}{facet}> {self.literal(value)}" for facet, value in facets)
                return _call("DatatypeRestriction", self.sort(raw.Named(datatype), kind), *limits)
            case raw.One(key):
                return _call("ObjectOneOf", self.object(key))
            case raw.AllOf(()):
                return self.sort(raw.ANYTHING, kind)
            case raw.AnyOf(()):
                return _call(f"{kind}ComplementOf", self.sort(raw.ANYTHING, kind))
            case raw.AllOf((member,)) | raw.AnyOf((member,)):
                return self.sort(member, kind)
            case raw.AllOf(members):
                return _call(f"{kind}IntersectionOf", *each(members))
            case raw.AnyOf(members):
                return _call(f"{kind}UnionOf", *each(members))
            case raw.Except(kept, removed):
                outside = _call(f"{kind}ComplementOf", self.sort(removed, kind))
                return _call(f"{kind}IntersectionOf", self.sort(kept, kind), outside)
            case raw.HasSelf(role):
                return _call("ObjectHasSelf", self.role(role))
            case raw.Some(role, filler) | raw.Only(role, filler):
                name = "Some" if isinstance(description, raw.Some) else "All"
                arguments = (self.role(role), self.filler(role, filler))
                return _call(f"{self.kind(role)}{name}ValuesFrom", *arguments)
            case raw.AtMost(count, role, filler) | raw.AtLeast(count, role, filler):
                name = "Max" if isinstance(description, raw.AtMost) else "Min"
                arguments = (count, self.role(role), self.filler(role, filler))
                return _call(f"{self.kind(role)}{name}Cardinality", *arguments)
        raise TypeError(description)

    def filler(self, role, description):
        return self.sort(description, self.kind(role))

    def kind(self, role):
        return "Data" if role.feature in self.data_features else "Object"

    def role(self, role):
        iri = self.entity(f"{self.kind(role)}Property", feature_iri(role.feature))
        return _call("ObjectInverseOf", iri) if role.inverse else iri

    def object(self, key):
        return self.entity("NamedIndividual", key.replace("_:", "urn:test:anonymous#"))

    def literal(self, literal):
        text = literal.lexical.replace("\\", "\\\\").replace('"', '\\"')
        suffix = f"@{literal.language}" if literal.language else f"^^<{literal.datatype}>"
        return f'"{text}"{suffix}'

    def entity(self, kind, iri):
        if not iri.startswith(OWL):
            self.declared.add(f"Declaration({kind}(<{iri}>))")
        return f"<{iri}>"
