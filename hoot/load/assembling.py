"""Joining modules and RDF documents into one body of statements, in one world."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from hoot.base.columns import among, column, distinct
from hoot.base.dictionary import Dictionary
from hoot.base.errors import HootError, Place
from hoot.base.names import HAS_SET, IS_A, NOTHING, SAME_AS, TOP, TYPE, is_bare
from hoot.base.progress import report
from hoot.base.quads import stacked
from hoot.base.triples import Triples
from hoot.load.annotating import with_notes_on
from hoot.load.files import Reading
from hoot.load.grounding import Grounding, constants_of, sort_keys
from hoot.load.names import Names
from hoot.load.punning import equivalences
from hoot.load.statements import Query, Statements
from hoot.load.world import world_of
from hoot.rdf.ontology import Ontology, read_ontology
from hoot.sorts.datatypes import DATATYPES
from hoot.sorts.lattice import is_built_in, is_sort
from hoot.syntax import axioms as ax
from hoot.syntax.axioms import Axiom, World
from hoot.syntax.module import Module
from hoot.syntax.parser import parse_sort
from hoot.syntax.raw import Named, One, RawTerm
from hoot.syntax.walking import features_in, sorts_in
from hoot.tbox.features import has_class, has_difference
from hoot.tbox.vocabulary import Namespace, Vocabulary


def assemble(
    reading: Reading, world: World | None, known: Vocabulary | None = None
) -> tuple[Statements, World]:
    """Resolve the names in what was read. `known` has those of a knowledge base that it joins."""
    report("Resolving names")
    dictionary, modules = reading.dictionary, reading.modules
    triples = Triples.concat(document.triples for document in reading.documents)
    declared = {name for module in modules for a in module.axioms for name in features_in(a)}
    if known and len(triples):
        used = dictionary.keys(distinct(triples.predicate))
        declared.update(filter(known.features.contains, used))
    ontology = read_ontology(triples, dictionary, declared) if len(triples) else Ontology()
    if known:
        ontology = with_notes_on(known, ontology, dictionary)
    world = world or world_of(modules, ontology, dictionary, has_rdf=bool(reading.documents))
    rdf_sorts, properties = names_in(ontology.facts, dictionary)
    links, axioms, facts = [ontology.links], [*ontology.axioms], [ontology.facts]

    if SAME_AS in properties:
        axioms += equivalences(ontology, dictionary, rdf_sorts, properties)
    if modules or reading.bulk:
        names = Names(modules, ontology, dictionary, known, rdf_sorts, properties)
        constants = constants_of(modules)
        nodes: dict[RawTerm, str] = {}
        for module in modules:
            grounding = Grounding(module, dictionary, names.sort, names.feature, constants, nodes)
            axioms += _empty_sorts(module)
            links.append(_links(module, dictionary, None if names.are_plain else names.tbox_sorts))
            axioms += [names.axiom(axiom, grounding.object) for axiom in module.axioms]
            facts.append(grounding.facts())
        for bulk in reading.bulk:
            meant = [
                (names.sort if block.values is None else names.feature)(block.name, Place())
                for block in bulk.blocks
            ]
            facts.append(bulk.triples(dictionary, meant))

    typings = [axiom for axiom in axioms if _is_typing(axiom, world)]
    facts += _typing_facts(typings, dictionary)
    stated = Triples.concat(facts)
    sorts, features = rdf_sorts, properties
    if stated is not ontology.facts:
        sorts, features = names_in(stated, dictionary)
    declarations = [*(d.prefixes for d in reading.documents), *(m.prefixes for m in modules)]
    statements = Statements(
        dictionary,
        Triples.concat(links),
        tuple(dict.fromkeys(axiom for axiom in axioms if not _is_typing(axiom, world))),
        (stated,) if len(stated) else (),
        ontology.notes,
        ontology.skipped,
        sorts,
        features,
        properties,
        frozenset(ontology.annotation_features),
        frozenset(ontology.datatypes),
        # Where files disagree on a prefix, the choice must not depend on their order.
        dict(sorted((pair for found in declarations for pair in found.items()), reverse=True)),
        tuple(Query(terms, module.file) for module in modules for terms in module.queries),
        tuple(reading.warnings),
        frozenset(triples.files),
        stacked(document.quads for document in reading.documents),
    )
    return statements, world


def names_in(facts: Triples, dictionary: Dictionary) -> tuple[frozenset[str], frozenset[str]]:
    """Return the sorts and the features that facts use."""

    def objects_of(predicate: str) -> list[str]:
        return dictionary.keys(
            distinct(facts.object[facts.predicate == dictionary.find(predicate)])
        )

    sorts = {name for key in objects_of(TYPE) for name in sorts_of_key(key)}
    features = {*dictionary.keys(distinct(facts.predicate)), *objects_of(HAS_SET)}
    return frozenset(sorts), frozenset(features - {TYPE, HAS_SET})


def sorts_of_key(key: str) -> list[str]:
    """Return the names of the classes in what follows `rdf:type`."""
    names = [sort.name for sort in sorts_in(parse_sort(key[1:]))] if key[0] == "(" else [key]
    return [name for name in names if not is_built_in(name)]


def _empty_sorts(module: Module) -> list[Axiom]:
    """Turn the links up to `owl:Nothing`, which has no place in the taxonomy, into axioms."""
    if NOTHING not in module.supersorts:
        return []
    rows = [row for row, sup in enumerate(module.supersorts) if sup == NOTHING]
    places = [Place(module.file, module.link_lines[row]) for row in rows]
    for row in rows:
        module.supersorts[row] = TOP
    subs = (Named(module.subsorts[row]) for row in rows)
    return [ax.Inclusion(s, Named(NOTHING), place=p) for s, p in zip(subs, places, strict=True)]


def _links(module: Module, dictionary: Dictionary, sorts: Namespace | None) -> Triples:
    lines = np.array(module.link_lines, np.int32)
    sups = module.supersorts
    if sorts:
        places = dict(zip(reversed(sups), reversed(module.link_lines), strict=True))
        bare = (name for name in places if is_bare(name))
        meant = {name: sorts.resolve(name, Place(module.file, places[name])) for name in bare}
        sups = [meant.get(name, name) for name in sups]
    subs, above = dictionary.add_all(module.subsorts), dictionary.add_all(sups)
    links = Triples.of_file(
        module.file, subs, np.full_like(subs, dictionary.add(IS_A)), above, lines
    )
    built_in = distinct(column(map(dictionary.find, DATATYPES)))
    fixed = among(subs, built_in) | among(above, built_in)
    fixed |= (subs == dictionary.find(TOP)) & (subs != above)
    if fixed.any():
        message = "a built-in sort has a fixed place in the taxonomy, and cannot be declared"
        raise HootError(message, links.place(int(fixed.argmax())))
    return links


def _is_typing(axiom: Axiom, world: World) -> bool:
    """Say whether an axiom only gives one object a sort, as a fact does."""
    if not (isinstance(axiom, ax.Inclusion) and isinstance(axiom.sub, One)):
        return False
    sort = axiom.sup
    return is_sort(sort) and has_class(sort) and (world == "closed" or not has_difference(sort))


def _typing_facts(axioms: Sequence[Axiom], dictionary: Dictionary) -> list[Triples]:
    rows = defaultdict(list)
    for axiom in axioms:
        if isinstance(axiom, ax.Inclusion) and isinstance(axiom.sub, One):
            for key in sort_keys(axiom.sup):
                ids = dictionary.add_all([axiom.sub.key, TYPE, key]).tolist()
                rows[axiom.place.file].append([*ids, axiom.place.line or 0])
    return [Triples.of_file(f, *np.array(found, np.int32).T.copy()) for f, found in rows.items()]
