"""The W3C's mapping from triples to OWL's structure, which the writers of its syntaxes start from.

A tree is a tuple: the name of a construct in the functional syntax, and then its parts, with any
annotations first. A leaf has a string instead, as in `("Class", iri)` and `("Literal", key)`.
The parts of a set are sorted, so trees are equal just when their axioms are.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from attrs import define, field

from hoot.base.limits import EXPRESSION_DEPTH, EXPRESSION_PARTS
from hoot.base.literal import Literal
from hoot.base.names import (
    HOOT,
    OWL,
    RDF,
    RDFS,
    TYPE,
    XSD,
    is_anonymous,
    is_literal,
)
from hoot.base.wording import plural
from hoot.formats.owl import owl_vocabulary as v
from hoot.formats.owl.axiom_triples import Triple, aspects
from hoot.formats.owl.class_expressions import Parts
from hoot.formats.owl.property_kinds import DECLARATIONS, PropertyKinds

Tree = tuple[Any, ...]

_REIFYING = (OWL + "annotatedSource", OWL + "annotatedProperty", OWL + "annotatedTarget")
# The predicates that only the blank nodes of OWL's structure have.
_NODE_PARTS = {*_REIFYING, *v.EXPRESSION_PARTS, *v.GROUP_PARTS, *v.NEGATION_PARTS}
_NODE_PARTS |= {v.FIRST, v.REST, OWL + "inverseOf", RDF + "langRange"}
_FACETS = {RDF + "langRange"} | v.terms(
    XSD,
    """length minLength maxLength pattern totalDigits fractionDigits
    minInclusive minExclusive maxInclusive maxExclusive""",
)
_ATOMS = {type: (name, predicate) for name, (type, predicate) in v.ATOMS.items()}
_STRUCTURE = (RDF, RDFS, OWL, v.SWRL)
# RDF's words that OWL gives no meaning, and that so may serve as annotations.
_LOOSE = v.ANNOTATIONS | v.terms(RDF, "value subject predicate object") | {RDFS + "member"}


@define
class Axioms:
    """One ontology. `losses` are sentences about what of the graph it does not say as it was."""

    iri: str | None = None
    version: str | None = None
    imports: list[str] = field(factory=list)
    annotations: list[Tree] = field(factory=list)
    axioms: list[Tree] = field(factory=list)
    losses: list[str] = field(factory=list)


def axioms_of(triples: Iterable[Triple]) -> Axioms:
    """Return the ontology that a graph is.

    >>> axioms_of([("urn:a", RDFS + "subClassOf", "urn:b")]).axioms
    [('SubClassOf', ('Class', 'urn:a'), ('Class', 'urn:b'))]
    """
    graph: dict[str, Parts] = {}
    for subject, predicate, object in triples:
        graph.setdefault(subject, {}).setdefault(predicate, []).append(object)
    return _Reader(graph).read()


def split_notes(tree: Tree) -> tuple[list[Tree], list[Tree]]:
    """Return the annotations of an axiom or of an annotation, and its other parts."""
    _, *parts = tree
    count = len([part for part in parts if part[0] == "Annotation"])
    return parts[:count], parts[count:]


class _Unfit(Exception):
    """Some triples make no axiom."""


def _single(parts: Parts, predicate: str) -> str:
    if len(objects := parts.get(predicate, [])) != 1:
        raise _Unfit
    return objects[0]


def _named(kind: str, key: str) -> Tree:
    if is_anonymous(key) or is_literal(key):
        raise _Unfit
    return kind, key


def _value(key: str) -> Tree:
    """Return what an annotation is about, or what it says."""
    return "Literal" if is_literal(key) else "AnonymousIndividual" if key[0] == "_" else "IRI", key


def _individual(key: str) -> Tree:
    return _value(key) if is_anonymous(key) else _named("NamedIndividual", key)


def _literal(key: str) -> Tree:
    if not is_literal(key):
        raise _Unfit
    return "Literal", key


def _several(name: str, members: Iterable[Tree]) -> Tree:
    """Return an axiom about a set of things. One that is listed twice must stay so."""
    if len(members := sorted(members)) < 2:
        raise _Unfit
    return name, *members


def _is_part(predicate: str) -> bool:
    return predicate in _NODE_PARTS or predicate.startswith((v.SWRL, XSD))


def _is_annotating(predicate: str) -> bool:
    return predicate in _LOOSE or not predicate.startswith(_STRUCTURE)


class _Reader:
    def __init__(self, graph: dict[str, Parts]) -> None:
        self._graph, self._kinds = graph, PropertyKinds(graph)
        self._result = Axioms()
        # The blank nodes that are part of some axiom, and of the one that is being read.
        self._taken: set[str] = set()
        self._met: list[str] = []
        self._annotated: set[str] = set()
        self._depth = 0
        self._reified: dict[Triple, list[str]] = {}
        self._unknown: set[str] = set()

    def read(self) -> Axioms:
        graph, plain, annotated = self._graph, set[Tree](), set[Tree]()
        for node in self._instances(OWL + "Annotation"):
            if all(part in graph[node] for part in _REIFYING):
                subject, predicate, object = (graph[node][part][0] for part in _REIFYING)
                self._reified.setdefault((subject, predicate, object), []).append(node)
        self._header()
        left: list[Triple] = []
        for subject, parts in graph.items():
            if is_anonymous(subject) and self._is_structure(parts):
                for axiom in self._attempt(self._of_node, subject, parts) or ():
                    (annotated if axiom[1][0] == "Annotation" else plain).add(axiom)
            for predicate, objects in parts.items():
                for object in objects:
                    found = self._attempt(self._of_triple, subject, predicate, object)
                    plain.update(found or ())
                    if found is None:
                        left.append((subject, predicate, object))
        plain -= {(axiom[0], *split_notes(axiom)[1]) for axiom in annotated}
        for property, kind in self._kinds.guessed.items():
            if not is_anonymous(property) and not is_literal(property) and _is_annotating(property):
                plain.add(("Declaration", (kind + "Property", property)))
        self._result.axioms = sorted(plain | annotated, key=lambda a: (a[0] != "Declaration", a))
        self._tell([triple for triple in left if not self._is_taken(*triple[:2])])
        return self._result

    def _is_taken(self, subject: str, predicate: str) -> bool:
        is_note = subject in self._annotated and _is_annotating(predicate)
        return subject in self._taken and (is_note or predicate == TYPE or _is_part(predicate))

    def _tell(self, left: list[Triple]) -> None:
        def listed(names: Iterable[str]) -> str:
            shown = [v.short(name).replace(RDF, "rdf:").replace(HOOT, "hoot:") for name in names]
            return ", ".join(shown[:5]) + ", ..." * (len(shown) > 5)

        losses = self._result.losses
        if left:
            counts = Counter(object if p == TYPE else p for _, p, object in left)
            names = listed(name for name, _ in counts.most_common() if not is_anonymous(name))
            losses.append(f"left out {plural(len(left), 'triple')} that no axiom can hold: {names}")
        if self._unknown:
            message = (
                "undeclared properties are written as annotations, which is how OWL reads them"
            )
            losses.append(f"{message}: {listed(sorted(self._unknown))}")

    def _instances(self, type: str) -> list[str]:
        return [node for node, parts in self._graph.items() if type in parts.get(TYPE, ())]

    def _header(self) -> None:
        """Take the header of an ontology that no other imports. The others are merged into it."""
        graph, result = self._graph, self._result
        if graph.pop(HOOT + "knowledgeBase", {}).get(v.WORLD) == ['"closed"']:
            result.losses.append(
                "OWL has no closed world, so the axioms will be read in the open world"
            )
        nodes = self._instances(OWL + "Ontology")
        imports = {iri for node in nodes for iri in graph[node].pop(OWL + "imports", ())}
        names = {node: [node, *graph[node].pop(OWL + "versionIRI", ())] for node in nodes}
        imports = {Literal.from_key(iri).lexical if is_literal(iri) else iri for iri in imports}
        present = {name.rstrip("#/") for its in names.values() for name in its}
        result.imports = sorted(
            i for i in imports if i[:1] != "_" and i.rstrip("#/") not in present
        )
        for node in nodes:
            graph[node][TYPE].remove(OWL + "Ontology")
        if not nodes:
            return
        main = min(nodes, key=lambda n: (not imports.isdisjoint(names[n]), -len(graph[n]), n))
        if not is_anonymous(main):
            result.iri = main
            result.version = next((n for n in names[main][1:] if _value(n)[0] == "IRI"), None)
        # An earlier version may be called an ontology, with nothing more said of it.
        if (count := sum(n == main or len(graph[n]) > 1 for n in nodes)) > 1:
            result.losses.append(f"{count:,} ontologies are written as one, with one name")
        own = {p: graph[main].pop(p) for p in [*graph[main]] if self._may_annotate(p)}
        result.annotations = self._attempt(self._notes, main, own) or []

    def _may_annotate(self, predicate: str) -> bool:
        return _is_annotating(predicate) and (
            "Annotation" in (kinds := self._kinds.of(predicate)) or not kinds
        )

    def _attempt(self, read: Callable[..., Iterable[Tree]], *arguments: Any) -> list[Tree] | None:
        self._met, self._depth = [], 0
        try:
            found = list(read(*arguments))
        except _Unfit:
            return None
        self._taken.update(self._met)
        return found

    def _is_structure(self, parts: Parts) -> bool:
        """Tell whether a blank node is an axiom, or a part of one, and so no individual."""
        return any(map(_is_part, parts))

    def _enter(self, node: str) -> Parts:
        if is_anonymous(node):
            self._met.append(node)
        if self._depth > EXPRESSION_DEPTH or len(self._met) > EXPRESSION_PARTS + len(self._graph):
            raise _Unfit
        return self._graph.get(node, {})

    def _items(self, cell: str) -> list[str]:
        items = []
        while cell != v.NIL:
            parts = self._enter(cell)
            items.append(_single(parts, v.FIRST))
            cell = _single(parts, v.REST)
        return items

    def _notes(self, node: str, parts: Parts) -> list[Tree]:
        notes = set()
        self._annotated.add(node)
        self._depth += 1
        for predicate in filter(_is_annotating, parts):
            for object in parts[predicate]:
                holders = self._reified.get((node, predicate, object), ())
                inner = {note for h in holders for note in self._notes(h, self._enter(h))}
                property = "AnnotationProperty", predicate
                notes.add(("Annotation", *sorted(inner), property, _value(object)))
        self._depth -= 1
        return sorted(notes)

    def _of_node(self, node: str, parts: Parts) -> Iterator[Tree]:
        """Yield the axioms of a blank node that is one, or that annotates one."""
        types = parts.get(TYPE, [])
        found: Iterable[Tree] = ()
        if OWL + "Axiom" in types:
            found = list(self._of_triple(*(_single(parts, part) for part in _REIFYING)))
        elif v.SWRL + "Imp" in types:
            found = [("DLSafeRule", self._atoms("Body", parts), self._atoms("Head", parts))]
        elif not v.NEGATION_PARTS.isdisjoint(parts):
            target = OWL + ("targetValue" if OWL + "targetValue" in parts else "targetIndividual")
            ends = (OWL + "sourceIndividual", OWL + "assertionProperty", target)
            name, *rest = self._link(*(_single(parts, end) for end in ends))
            found = [("Negative" + name, *rest)]
        elif not v.GROUP_PARTS.isdisjoint(parts):
            heads = [head for part in sorted(v.GROUP_PARTS) for head in parts.get(part, ())]
            found = [self._group(types, self._items(head)) for head in heads]
        if found:
            notes = self._notes(node, self._enter(node))
            yield from ((name, *notes, *rest) for name, *rest in found)

    def _group(self, types: list[str], members: list[str]) -> Tree:
        if OWL + "AllDisjointClasses" in types:
            return _several("DisjointClasses", map(self._class, members))
        if OWL + "AllDisjointProperties" in types:
            return self._alike("Disjoint", members)
        return _several("DifferentIndividuals", map(_individual, members))

    def _atoms(self, name: str, rule: Parts) -> Tree:
        atoms = []
        for node in self._items(_single(rule, v.SWRL + name.lower())):
            parts = self._enter(node)
            kind, predicate = _ATOMS.get(_single(parts, TYPE), ("", ""))
            if kind == "ObjectPropertyAtom" and self._kinds.of(_single(parts, predicate)) == {
                "Data"
            }:
                kind = "DataPropertyAtom"
            if kind == "BuiltInAtom":
                arguments = self._items(_single(parts, v.SWRL + "arguments"))
            else:
                count = 1 if kind in ("ClassAtom", "DataRangeAtom") else 2
                arguments = [_single(parts, f"{v.SWRL}argument{n + 1}") for n in range(count)]
            makers: dict[str, Callable[[str], Tree]] = {
                "ClassAtom": self._class,
                "DataRangeAtom": self._range,
                "ObjectPropertyAtom": self._role,
                "DataPropertyAtom": lambda key: _named("DataProperty", key),
                "BuiltInAtom": lambda key: _named("IRI", key),
            }
            if not kind:
                raise _Unfit
            head = [makers[kind](_single(parts, predicate))] if predicate else []
            atoms.append((kind, *head, *map(self._argument, arguments)))
        return name, *atoms

    def _argument(self, key: str) -> Tree:
        if v.SWRL + "Variable" in self._graph.get(key, {}).get(TYPE, ()):
            return "Variable", _named("IRI", key)
        return _literal(key) if is_literal(key) else _individual(key)

    def _of_triple(self, subject: str, predicate: str, object: str) -> Iterator[Tree]:
        if predicate == TYPE:
            yield from self._of_type(subject, object)
        elif _is_annotating(predicate):
            yield self._assertion(subject, predicate, object)
        elif predicate in v.EXPRESSION_PARTS and not is_anonymous(subject):
            # OWL 1 defines a class by giving its name the parts of an expression.
            for aspect in aspects(subject, self._graph.get(subject, {})):
                if object in aspect.get(predicate, ()):
                    yield self._definition(subject, self._built(aspect, self._is_data(subject)))
        else:
            yield self._statement(subject, v.short(predicate), object)

    def _is_data(self, node: str) -> bool:
        return self._kinds.is_data(node)

    def _definition(self, name: str, meaning: Tree) -> Tree:
        if self._is_data(name):
            return "DatatypeDefinition", _named("Datatype", name), meaning
        return _several("EquivalentClasses", (self._class(name), meaning))

    def _statement(self, subject: str, predicate: str, object: str) -> Tree:
        match predicate:
            case "rdfs:subClassOf":
                return "SubClassOf", self._class(subject), self._class(object)
            case "owl:equivalentClass":
                return self._definition(subject, self._sort(object, self._is_data(subject)))
            case "owl:disjointWith":
                return _several("DisjointClasses", map(self._class, (subject, object)))
            case "owl:disjointUnionOf":
                _, *members = _several("", map(self._class, self._items(object)))
                return "DisjointUnion", _named("Class", subject), *members
            case "owl:hasKey":
                keys = {self._property(key, self._kind([key])) for key in self._items(object)}
                data = {key for key in keys if key[0] == "DataProperty"}
                if any(key[0] == "AnnotationProperty" for key in keys):
                    raise _Unfit
                lists = ("", *sorted(keys - data)), ("", *sorted(data))
                return "HasKey", self._class(subject), *lists
            case "rdfs:subPropertyOf":
                kind = self._kind([subject, object])
                return f"Sub{kind}PropertyOf", *(self._property(p, kind) for p in (subject, object))
            case "owl:propertyChainAxiom" if chain := [*map(self._role, self._items(object))]:
                links = ("ObjectPropertyChain", *chain) if chain[1:] else chain[0]
                return "SubObjectPropertyOf", links, self._role(subject)
            case "owl:equivalentProperty":
                return self._alike("Equivalent", [subject, object])
            case "owl:propertyDisjointWith":
                return self._alike("Disjoint", [subject, object])
            case "owl:inverseOf" if not is_anonymous(subject):
                return "InverseObjectProperties", self._role(subject), self._role(object)
            case "rdfs:domain" | "rdfs:range":
                is_range = predicate == "rdfs:range"
                kind = self._kind([subject], self._is_data(object) if is_range else None)
                name = f"{kind}Property{'Range' if is_range else 'Domain'}"
                if kind == "Annotation":
                    return name, self._property(subject, kind), _named("IRI", object)
                sort = self._sort(object, is_range and kind == "Data")
                return name, self._property(subject, kind), sort
            case "owl:sameAs" | "owl:differentFrom":
                name = "SameIndividual" if predicate == "owl:sameAs" else "DifferentIndividuals"
                return _several(name, map(_individual, (subject, object)))
        raise _Unfit

    def _of_type(self, subject: str, type: str) -> Iterator[Tree]:
        if type in DECLARATIONS:
            yield "Declaration", _named(DECLARATIONS[type] + "Property", subject)
        elif type in v.DATATYPE_TYPES:
            yield "Declaration", _named("Datatype", subject)
        elif type in (OWL + "DeprecatedClass", OWL + "DeprecatedProperty"):
            yield self._assertion(subject, OWL + "deprecated", f'"true"^^<{XSD}boolean>')
        elif type in v.CLASS_TYPES:
            if not v.is_datatype(subject):
                yield "Declaration", _named("Class", subject)
        elif type in (OWL + "Thing", OWL + "NamedIndividual"):
            # HOOT does not keep the two apart, and neither says anything.
            if not is_anonymous(subject):
                yield "Declaration", ("NamedIndividual", subject)
        elif type == OWL + "FunctionalProperty" and self._kind([subject]) == "Data":
            yield "FunctionalDataProperty", self._property(subject, "Data")
        elif type in v.TRAITS:
            yield type.removeprefix(OWL).replace("Property", "ObjectProperty"), self._role(subject)
        elif type not in (RDF + "Property", v.SWRL + "Variable"):
            if not is_anonymous(type) and not v.is_plain_class(type):
                raise _Unfit
            yield "ClassAssertion", self._class(type), self._object(subject)

    def _object(self, key: str) -> Tree:
        if is_anonymous(key) and self._is_structure(self._graph.get(key, {})):
            raise _Unfit
        return _individual(key)

    def _assertion(self, subject: str, predicate: str, object: str) -> Tree:
        if predicate.startswith(HOOT):
            raise _Unfit
        kinds = self._kinds.of(predicate)
        ends = [end if is_literal(end) else self._object(end)[1] for end in (subject, object)]
        if ("Data" if is_literal(object) else "Object") in kinds:
            return self._link(subject, predicate, object)
        if not kinds and v.METACLASSES.isdisjoint(self._graph.get(subject, {}).get(TYPE, ())):
            self._unknown.add(predicate)
        return "AnnotationAssertion", ("AnnotationProperty", predicate), *map(_value, ends)

    def _link(self, subject: str, property: str, object: str) -> Tree:
        if is_literal(object):
            data = _named("DataProperty", property)
            return "DataPropertyAssertion", data, _individual(subject), _literal(object)
        return "ObjectPropertyAssertion", self._role(property), *map(_individual, (subject, object))

    def _kind(self, properties: list[str], is_data: bool | None = None) -> str:
        """Return a kind that the properties share, unless a filler that `is_data` overrules it."""
        kinds = {"Object", "Data", "Annotation"}
        for property in properties:
            kinds &= {"Object"} if is_anonymous(property) else self._kinds.of(property) or kinds
        if not kinds and any("Annotation" in self._kinds.of(property) for property in properties):
            return "Annotation"
        if not kinds:
            raise _Unfit
        return "Data" if is_data and kinds != {"Annotation"} else max(kinds)

    def _alike(self, how: str, properties: list[str]) -> Tree:
        if (kind := self._kind(properties)) == "Annotation":
            raise _Unfit
        return _several(f"{how}{kind}Properties", (self._property(p, kind) for p in properties))

    def _property(self, key: str, kind: str) -> Tree:
        return self._role(key) if kind == "Object" else _named(kind + "Property", key)

    def _role(self, key: str) -> Tree:
        if not is_anonymous(key):
            return _named("ObjectProperty", key)
        inner = _single(self._enter(key), OWL + "inverseOf")
        return "ObjectInverseOf", _named("ObjectProperty", inner)

    def _class(self, node: str) -> Tree:
        return self._sort(node, False)

    def _range(self, node: str) -> Tree:
        return self._sort(node, True)

    def _sort(self, node: str, is_data: bool) -> Tree:
        """Return a class expression or a data range."""
        if node in v.TOP_CLASSES:
            return ("Datatype", v.LITERAL) if is_data else ("Class", OWL + "Thing")
        if not is_anonymous(node):
            if v.is_datatype(node) and not is_data:
                raise _Unfit
            return _named("Datatype" if is_data else "Class", node)
        self._depth += 1
        tree = self._built(self._enter(node), is_data)
        self._depth -= 1
        return tree

    def _built(self, parts: Parts, is_data: bool) -> Tree:
        given = {v.short(p): _single(parts, p) for p in parts if p in v.EXPRESSION_PARTS}
        kind = "Data" if is_data else "Object"
        if "owl:onProperty" in given and not is_data:
            return self._restriction(given)
        if given.keys() == {"owl:onDatatype", "owl:withRestrictions"} and is_data:
            facets = [
                ("FacetRestriction", ("IRI", facet), _literal(value))
                for node in self._items(given["owl:withRestrictions"])
                for facet, values in self._enter(node).items()
                for value in values
            ]
            if not all(facet[1][1] in _FACETS for facet in facets):
                raise _Unfit
            base = _named("Datatype", given["owl:onDatatype"])
            return ("DatatypeRestriction", base, *sorted(facets)) if facets else base
        if len(given) != 1:
            raise _Unfit
        [(form, node)] = given.items()
        if form in ("owl:complementOf", "owl:datatypeComplementOf"):
            return kind + "ComplementOf", self._sort(node, is_data)
        if form not in ("owl:oneOf", "owl:unionOf", "owl:intersectionOf"):
            raise _Unfit
        items = self._items(node)
        if not items:
            everything = self._sort(OWL + "Thing", is_data)
            nothing = ("DataComplementOf", everything) if is_data else ("Class", OWL + "Nothing")
            return everything if form == "owl:intersectionOf" else nothing
        if form == "owl:oneOf":
            return kind + "OneOf", *sorted(set(map(_literal if is_data else _individual, items)))
        members = sorted({self._sort(item, is_data) for item in items})
        return (kind + _capitalised(form), *members) if members[1:] else members[0]

    def _restriction(self, given: dict[str, str]) -> Tree:
        on = given.pop("owl:onProperty")
        filler = given.pop("owl:onClass", None) or given.pop("owl:onDataRange", None)
        if len(given) != 1:
            raise _Unfit
        [(form, node)] = given.items()
        if form.endswith(("ValuesFrom", "hasValue")):
            filler = node
        # The filler decides where it can, since a restriction has force whatever is declared.
        is_data = self._kind([on]) == "Data"
        if filler and filler not in v.TOP_CLASSES:
            has_sign = form == "owl:hasValue" or self._kinds.of(on) != {"Data"}
            is_data = self._is_data(filler) or not has_sign
        kind = "Data" if is_data else "Object"
        property = self._property(on, kind)
        text = Literal.from_key(node).lexical.strip().lstrip("+") if is_literal(node) else ""
        if form == "owl:hasValue":
            return kind + "HasValue", property, _literal(node) if is_data else _individual(node)
        if form.endswith("ValuesFrom"):
            return kind + _capitalised(form), property, self._sort(node, is_data)
        if form == "owl:hasSelf" and text in ("true", "1") and not is_data:
            return "ObjectHasSelf", property
        if not (form.endswith("ardinality") and text.isascii() and text.isdigit()):
            raise _Unfit
        bound = form[4:7].title() if form[4] == "m" else "Exact"
        sorts = [self._sort(filler, is_data)] if filler and filler not in v.TOP_CLASSES else []
        return f"{kind}{bound}Cardinality", ("Number", text.lstrip("0") or "0"), property, *sorts


def _capitalised(form: str) -> str:
    return form[4].upper() + form[5:]
