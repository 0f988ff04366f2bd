"""Choosing between the closed world and the open one."""

from collections.abc import Sequence

from hoot.base.errors import HootError
from hoot.base.names import TOP
from hoot.columns.dictionary import Dictionary
from hoot.columns.triples import Triples
from hoot.formats.owl.ontology import Ontology
from hoot.syntax.axioms import Axiom, Inclusion, Property, World
from hoot.syntax.module import Module
from hoot.syntax.raw import One


def world_of(
    modules: Sequence[Module], ontology: Ontology, dictionary: Dictionary, has_rdf: bool
) -> World:
    """Return the world that the TBox came from, or with no TBox, the data."""
    worlds = {module.world for module in modules if module.world}
    if not worlds and any(module.subsorts or module.axioms for module in modules):
        worlds.add("closed")
    if ontology.world:
        worlds.add(ontology.world)
    elif has_tbox(ontology.links, ontology.axioms, dictionary):
        worlds.add("open")
    return only_world(worlds) or ("open" if has_rdf else "closed")


def only_world(worlds: set[World]) -> World | None:
    if len(worlds) > 1:
        raise HootError(
            "the TBox mixes the closed world (HOOT) with the open one (RDFS, OWL);"
            " choose with --world closed or --world open"
        )
    return next(iter(worlds), None)


def has_tbox(links: Triples, axioms: Sequence[Axiom], dictionary: Dictionary) -> bool:
    """Data files often declare the names that they use, which makes no TBox."""
    has_links = bool((links.object != dictionary.find(TOP)).any())
    return has_links or not all(map(_belongs_with_data, axioms))


def _belongs_with_data(axiom: Axiom) -> bool:
    is_of_one_object = isinstance(axiom, Inclusion) and isinstance(axiom.sub, One)
    return is_of_one_object or isinstance(axiom, Property)
