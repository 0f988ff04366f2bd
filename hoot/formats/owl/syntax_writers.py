"""OWL's functional syntax and OWL/XML out, from trees of axioms.

py-horned-owl does not serve here: its OWL/XML has abbreviations where IRIs belong, and loses
carriage returns and the annotations of an ontology's annotations.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cache

from hoot.base.errors import HootError
from hoot.base.literal import STRING
from hoot.base.names import OWL
from hoot.formats.owl.constructs import ENTITIES
from hoot.formats.owl.trees import Axioms, Tree
from hoot.formats.rdf.serialiser import (
    NOT_XML,
    Shortener,
    checked_iri,
    checked_literal,
    ntriples_term,
    xml_text,
)


class Functional:
    """Writes the functional syntax.

    >>> Functional({"": "urn:x:"}).text(("SubClassOf", ("Class", "urn:x:a"), ("Class", "urn:y")))
    'SubClassOf(:a <urn:y>)'
    """

    def __init__(self, prefixes: Mapping[str, str]) -> None:
        self._names = Shortener(prefixes)
        self._name = cache(self._shortened)

    def document(self, ontology: Axioms) -> Iterator[str]:
        body = [f"Import(<{checked_iri(iri)}>)" for iri in ontology.imports]
        body += map(self.text, ontology.annotations)
        body += ["", *map(self.text, ontology.axioms)]
        yield from (f"Prefix({p}:=<{iri}>)\n" for p, iri in sorted(self._names.used.items()))
        names = (f"<{checked_iri(iri)}>" for iri in (ontology.iri, ontology.version) if iri)
        yield f"\nOntology({' '.join(names)}\n"
        yield from (line + "\n" for line in body)
        yield ")\n"

    def _shortened(self, iri: str) -> str:
        # A prefix alone is no name here.
        whole = iri in self._names.prefixes
        return (not whole and self._names.shorten(iri)) or f"<{checked_iri(iri)}>"

    def text(self, tree: Tree) -> str:
        name, *parts = tree
        if name in ENTITIES or name == "IRI":
            return self._name(parts[0])
        if name in ("Number", "AnonymousIndividual"):
            return parts[0]
        if name == "Literal":
            literal = checked_literal(parts[0])
            text = '"' + literal.lexical.replace("\\", "\\\\").replace('"', '\\"') + '"'
            if literal.language:
                return f"{text}@{literal.language}"
            return text if literal.datatype == STRING else f"{text}^^{self._name(literal.datatype)}"
        texts = list(map(self.text, parts))
        if name == "Declaration":
            texts[-1] = f"{parts[-1][0]}({texts[-1]})"
        return " ".join(texts) if name == "FacetRestriction" else f"{name}({' '.join(texts)})"


def owl_xml(ontology: Axioms, prefixes: Mapping[str, str]) -> Iterator[str]:
    """Yield OWL/XML. Every IRI is written in full, and the prefixes are for editors to show."""
    names = zip(("ontologyIRI", "versionIRI"), (ontology.iri, ontology.version), strict=True)
    attributes = "".join(f' {name}="{_iri(iri)}"' for name, iri in names if iri)
    shortener = Shortener(prefixes)

    @cache
    def iri(key: str) -> str:
        shortener.shorten(key)
        return _iri(key)

    body = [_element(tree, "  ", iri) for tree in (*ontology.annotations, *ontology.axioms)]
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<Ontology xmlns="{OWL}"{attributes}>\n'
    for prefix, namespace in sorted(shortener.used.items()):
        yield f'  <Prefix name="{prefix}" IRI="{_iri(namespace)}"/>\n'
    yield from (f"  <Import>{_iri(imported)}</Import>\n" for imported in ontology.imports)
    yield from body
    yield "</Ontology>\n"


def _iri(key: str) -> str:
    return xml_text(checked_iri(key))


def _element(tree: Tree, indent: str, iri: Callable[[str], str]) -> str:
    name, *parts = tree
    attribute = ""
    match name:
        case "":
            return "".join(_element(part, indent, iri) for part in parts)
        case "IRI":
            return f"{indent}<IRI>{iri(parts[0])}</IRI>\n"
        case "AnonymousIndividual":
            return f'{indent}<{name} nodeID="{parts[0][2:]}"/>\n'
        case "Literal":
            literal = checked_literal(parts[0])
            if NOT_XML.search(literal.lexical):
                message = f"XML forbids a character in the value {ntriples_term(parts[0])}"
                raise HootError(f"{message}; write the functional syntax instead")
            if literal.language:
                attribute = f' xml:lang="{literal.language}"'
            elif literal.datatype != STRING:
                attribute = f' datatypeIRI="{iri(literal.datatype)}"'
            return f"{indent}<Literal{attribute}>{xml_text(literal.lexical)}</Literal>\n"
        case _ if name in ENTITIES:
            return f'{indent}<{name} IRI="{iri(parts[0])}"/>\n'
        case "Variable" | "BuiltInAtom":
            attribute = f' IRI="{iri(parts.pop(0)[1])}"'
        case "FacetRestriction":
            attribute = f' facet="{iri(parts.pop(0)[1])}"'
        case _ if name.endswith("Cardinality"):
            attribute = f' cardinality="{parts.pop(0)[1]}"'
    if not parts:
        return f"{indent}<{name}{attribute}/>\n"
    inner = "".join(_element(part, indent + "  ", iri) for part in parts)
    return f"{indent}<{name}{attribute}>\n{inner}{indent}</{name}>\n"
