"""What a push records beside the export, so that queries need only the TBox."""

from hoot.abox.abox import ABox
from hoot.base.columns import distinct
from hoot.base.literal import INTEGER, Literal
from hoot.base.names import HAS_SET, OBJECT, TOP, is_anonymous, sort_iri
from hoot.export.facts import add_per_type
from hoot.export.ordering import Graph
from hoot.load.snapshot import Snapshot
from hoot.remote import layout
from hoot.remote.layout import NUMBER, UNION, Manifest
from hoot.sorts.lattice import Lattice, Sort
from hoot.syntax.raw import Role


def add_sorts(graph: Graph, abox: ABox) -> None:
    """Add the numbers of each object's lowest declared sorts, or 0, and its union if it has one."""
    lattice, taxonomy = abox.lattice, abox.lattice.taxonomy

    def numbers(sort: Sort) -> list[str]:
        lowest = {number for number in lattice.ancestors(sort) if number < taxonomy.size}
        for number in sorted(lowest, reverse=True):
            if number in lowest:
                lowest -= set(taxonomy.ancestors(number)) - {number}
        return [Literal(str(number), INTEGER).key for number in lowest or [0]]

    add_per_type(graph, abox, NUMBER, numbers)
    add_per_type(graph, abox, UNION, lambda sort: _union(lattice, sort))


def _union(lattice: Lattice, sort: Sort) -> dict[str, list[str]]:
    """Return a name for a sort, with its members, if it is a union."""
    meets = lattice.alternatives(sort)
    # A meet has no name, and so lies surely in nothing but `@`.
    iris = sorted({sort_iri(lattice.taxonomy.name(m[0]) if len(m) == 1 else TOP) for m in meets})
    return {f"{UNION}-{layout.digest(iris)}": iris} if len(meets) > 1 else {}


def manifest_of(snapshot: Snapshot, data: str) -> Manifest:
    statements, index, abox = snapshot.statements, snapshot.index, snapshot.abox
    dictionary, features = abox.dictionary, snapshot.tbox.features
    braced = dictionary.keys(abox.links(Role(HAS_SET, True)).sources())
    plain = (features.names | statements.properties) - features.declared.keys()
    # Sorts with no supersort may have been declared by the data, which queries come without.
    links = statements.links
    roots = dictionary.keys(distinct(links.subject[links.object == dictionary.find(TOP)]))
    undeclared = (name for name in statements.sorts if not snapshot.tbox.taxonomy.declares(name))
    aside = dictionary.keys(snapshot.outcome.set_aside)
    unions = (_union(abox.lattice, abox.types[type]) for type in index.object_types.tolist())
    return Manifest(
        tbox=layout.tbox_fingerprint(snapshot),
        numbering=layout.numbering_fingerprint(snapshot),
        data=data,
        sorts=sorted({*roots, *undeclared}),
        features=sorted(features.names | statements.features | statements.annotations),
        set_valued=sorted({*braced, *plain}),
        noted=sorted(dictionary.keys(distinct(statements.notes.predicate))),
        set_aside=sorted(key.removeprefix(OBJECT) for key in aside if not is_anonymous(key)),
        prefixes=dict(statements.prefixes),
        over_rdf=snapshot.context.over_rdf,
        unions={key: members for union in unions for key, members in union.items()},
        forms=len(abox.canonical) > 0,
    )
