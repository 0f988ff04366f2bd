"""To and from rdflib's graphs."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from hashlib import blake2b
from itertools import chain

import numpy as np
import rdflib
from rdflib.term import Node

from hoot.base.errors import HootError
from hoot.base.literal import STRING, Literal
from hoot.base.names import is_anonymous, is_bare, is_literal
from hoot.columns.dictionary import Dictionary, numbering
from hoot.columns.triples import DEFAULT
from hoot.formats.rdf.document import Document, enter, graphs_of, triples_of

_Triple = tuple[str, ...]
_ROUNDS = 8


class Labelled(rdflib.Graph):
    """A graph whose blank nodes are not new, but those with their labels in the dictionary."""


def from_graph(graph: rdflib.Graph, dictionary: Dictionary) -> Document:
    statements = {tuple(map(key_of, statement)) for statement in _statements(graph)}
    triples = {statement[:3] for statement in statements}
    for subject, predicate, _ in triples:
        if is_literal(subject) or is_literal(predicate) or is_anonymous(predicate):
            raise HootError(f"the graph holds a triple that is not RDF: {subject} {predicate} ...")
    shapes = _shapes(triples)
    ordered = sorted(statements, key=lambda t: [(shapes.get(key, key), key) for key in t])
    numbers = numbering()
    terms = np.fromiter(map(numbers.__getitem__, chain(*(t[:3] for t in ordered))), np.int32)
    graphs = np.array([numbers[t[3]] if t[3:] else DEFAULT for t in ordered], np.int32)
    keys = list(numbers)
    ids = dictionary.add_all(keys) if isinstance(graph, Labelled) else enter(keys, dictionary)
    prefixes = {prefix: str(iri) for prefix, iri in sorted(graph.namespaces())}
    stated = triples_of(None, ids, terms, np.zeros(len(ordered), np.int32))
    return Document(stated, prefixes, [], graphs_of(ids, graphs))


def _statements(graph: rdflib.Graph) -> Iterable[tuple[Node, ...]]:
    """Return the triples, each followed by its graph's name if it has one."""
    if not isinstance(graph, rdflib.ConjunctiveGraph):
        return graph
    default = getattr(graph, "default_graph", None)
    unnamed = (None, (graph.default_context if default is None else default).identifier)
    named = ((s, p, o, getattr(g, "identifier", g)) for s, p, o, g in graph.quads())
    return ((s, p, o) if g is None or g in unnamed else (s, p, o, g) for s, p, o, g in named)


def into_graph(
    triples: Iterable[tuple[str, str, str]], prefixes: Mapping[str, str]
) -> rdflib.Graph:
    graph = rdflib.Graph(bind_namespaces="core")
    for prefix, iri in prefixes.items():
        graph.bind(prefix, iri, replace=True)
    node = cache(node_of)
    graph.addN((node(s), node(p), node(o), graph) for s, p, o in triples)
    return graph


def key_of(node: Node) -> str:
    if isinstance(node, rdflib.Literal):
        datatype = str(node.datatype or STRING)
        return Literal(str(node), datatype, (node.language or "").lower()).key
    if isinstance(node, rdflib.BNode):
        return f"_:{node}"
    if not isinstance(node, rdflib.URIRef) or is_bare(node) or not node[0].isalpha():
        raise HootError(
            f"the graph holds {node!r}, which is not an absolute IRI, a blank node or a literal"
        )
    return str(node)


def node_of(key: str) -> Node:
    if is_anonymous(key):
        # A new node, as graphs that share a label would share the node once merged.
        return rdflib.BNode()
    if not is_literal(key):
        return rdflib.URIRef(key)
    literal = Literal.from_key(key)
    if literal.language or literal.datatype == STRING:
        return rdflib.Literal(literal.lexical, lang=literal.language or None)
    return rdflib.Literal(literal.lexical, datatype=literal.datatype, normalize=False)


def _shapes(triples: Iterable[_Triple]) -> dict[str, str]:
    """Name each blank node after its surroundings, as rdflib labels them at random."""
    links: defaultdict[str, list[_Triple]] = defaultdict(list)
    for subject, predicate, object in triples:
        if is_anonymous(subject):
            links[subject].append((">", predicate, object))
        if is_anonymous(object):
            links[object].append(("<", predicate, subject))
    shapes = dict.fromkeys(links, "_:")
    for _ in range(_ROUNDS):
        before = len(set(shapes.values()))
        shapes = {
            node: _digest(sorted((way, link, shapes.get(end, end)) for way, link, end in around))
            for node, around in links.items()
        }
        if len(set(shapes.values())) in (before, len(shapes)):
            break
    return shapes


def _digest(surroundings: object) -> str:
    return "_:" + blake2b(ascii(surroundings).encode(), digest_size=12).hexdigest()
