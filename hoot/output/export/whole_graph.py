"""A knowledge base, or some of its objects, as an RDF graph."""

from collections.abc import Iterable, Iterator, Mapping

from hoot.abox.abox import are_named
from hoot.base import names
from hoot.base.literal import Literal
from hoot.base.names import HAS_SET, HOOT, IS_A, OWL, TOP, TYPE, is_anonymous, sort_iri
from hoot.columns.arrays import Column, among, concat, distinct, pair, unpair
from hoot.formats.owl.axiom_triples import describe_axioms
from hoot.match.context import Context
from hoot.output.export.canonical import Graph
from hoot.output.export.fact_triples import add_links, add_sets, add_types
from hoot.reason.snapshot import Snapshot
from hoot.syntax.axioms import Axiom
from hoot.syntax.traversal import renamed

_PREFIXES = {
    **names.STANDARD_PREFIXES,
    "hoot": HOOT,
    "sort": names.SORT,
    "feature": names.FEATURE,
    "object": names.OBJECT,
}


def with_own_prefixes(prefixes: Mapping[str, str]) -> dict[str, str]:
    """Add HOOT's prefixes to those of the user, whose meaning wins."""
    return {**_PREFIXES, **prefixes}


def schema_graph(snapshot: Snapshot) -> Graph:
    """Return the world, the is-a links and the notes."""
    graph, notes = Graph(snapshot.statements.dictionary), snapshot.statements.notes
    graph.add([(HOOT + "knowledgeBase", HOOT + "world", Literal(snapshot.tbox.world).key)])
    links = [(sort_iri(sub), sup) for sub, sup in stated_links(snapshot)]
    graph.add((sub, TYPE, OWL + "Class") for sub, _ in links)
    graph.add((sub, IS_A, sort_iri(sup)) for sub, sup in links if sup != TOP)
    graph.add_columns(notes.subject, notes.predicate, notes.object)
    return graph


def whole_graph(snapshot: Snapshot, only: Column | None = None) -> Graph:
    """Return the world, the TBox, the notes, and all objects or `only` some, as inferred."""
    statements, abox, graph = snapshot.statements, snapshot.abox, schema_graph(snapshot)
    nodes = abox.objects() if only is None else only
    typings = add_types(graph, abox, nodes)
    add_links(graph, abox, nodes)
    add_sets(graph, snapshot.context, nodes)
    graph.add(
        describe_axioms(
            [*with_representatives(snapshot, statements.axioms), *typings], statements.datatypes
        )
    )
    return graph


def with_representatives(
    snapshot: Snapshot, axioms: Iterable[Axiom], met: set[int] | None = None
) -> list[Axiom]:
    """Replace each anonymous object in axioms by the one that stands for it, and note it in `met`.

    Its own label is not written, so the axiom would otherwise be about another object.
    """
    abox = snapshot.abox

    def object(key: str) -> str:
        nodes = abox.node(abox.dictionary.find(key)).tolist() if is_anonymous(key) else []
        if met is not None:
            met.update(nodes)
        return abox.dictionary[nodes[0]] if nodes else key

    return [renamed(axiom, lambda name, place: name, str, object) for axiom in axioms]


def stated_links(snapshot: Snapshot) -> Iterator[tuple[str, str]]:
    """Yield each is-a link once, and a link to `@` only for a sort that has no other."""
    links, dictionary = snapshot.statements.links, snapshot.statements.dictionary
    subs, sups = unpair(distinct(pair(links.subject, links.object)))
    topmost = sups == dictionary.find(TOP)
    kept = (~topmost | ~among(subs, subs[~topmost])) & (subs != dictionary.find(TOP))
    return zip(dictionary.keys(subs[kept]), dictionary.keys(sups[kept]), strict=True)


def described(context: Context, nodes: Column) -> Graph:
    """Return the triples of some objects, and of the anonymous ones that they lead to."""
    abox = context.index.abox
    frontier = distinct(abox.representatives(nodes))
    seen, found = set(frontier.tolist()), [frontier]
    while len(frontier):
        links = (r for name, r in abox.relations.items() if name != HAS_SET)
        reached = distinct(concat(relation.follow(frontier)[1] for relation in links))
        reached = reached[~are_named(abox.dictionary, reached)]
        frontier = reached[[node not in seen for node in reached.tolist()]]
        seen.update(frontier.tolist())
        found.append(frontier)
    nodes = concat(found)
    nodes = nodes[abox.are_objects(nodes)]
    graph = Graph(abox.dictionary)
    graph.add(describe_axioms(add_types(graph, abox, nodes)))
    add_links(graph, abox, nodes)
    add_sets(graph, context, nodes)
    return graph
