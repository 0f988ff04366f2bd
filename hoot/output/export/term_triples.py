"""Psi-terms as RDF: legal triples for the graph of the report's Figure 14."""

from collections.abc import Iterable
from itertools import count

from hoot.base.names import HAS_SET, MEMBER, SET, TYPE, VALUE, feature_iri
from hoot.formats.owl.axiom_triples import describe_axioms
from hoot.osf.term import PsiTerm
from hoot.osf.unifier import Node
from hoot.output.export.canonical import Graph, Triple, in_order
from hoot.sorts.lattice import decode
from hoot.syntax.axioms import Inclusion
from hoot.syntax.raw import AllOf, One


def term_triples(terms: Iterable[PsiTerm]) -> Graph:
    """Return a blank node for each node with no `#` tag, with its sort as its `rdf:type`."""
    triples: list[Triple] = []
    typings = []
    numbers = count()
    for term in terms:
        lattice = term.printer.lattice
        keys = {node: _key(node, next(numbers)) for node in term.nodes}
        values = {value for node in term.nodes for value in node.arcs.values()}
        members = {member for node in term.nodes for member in node.members or ()}
        for node, key in keys.items():
            if key[0] == '"':
                triples += [(f"_:t{next(numbers)}", VALUE, key)] * (node in term.roots)
            elif node.members is None:
                sort = decode(lattice, node.sort)
                sorts = sort.members if isinstance(sort, AllOf) else [sort]
                typings += [Inclusion(One(key), member) for member in sorts]
            elif node not in values or node in members:
                triples += [(key, TYPE, SET), *((key, MEMBER, keys[m]) for m in node.members)]
            for feature, value in node.arcs.items():
                iri = feature_iri(feature)
                triples += [(key, iri, keys[v]) for v in _values(value)]
                triples += [(key, HAS_SET, iri)] * (value.members == [])
    return in_order([*triples, *describe_axioms(typings, as_types=True)])


def _key(node: Node, number: int) -> str:
    if node.sort.literal and not node.arcs:
        return node.sort.literal.key
    return node.objects[0] if node.objects else f"_:t{number}"


def _values(value: Node) -> list[Node]:
    return [value] if value.members is None else value.members
