"""Joining modules and RDF documents into one body of statements, and choosing its world."""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set

import numpy as np
from attrs import evolve

from hoot.abox.sort_keys import classes_of_key, sort_keys
from hoot.base.errors import HootError, Place
from hoot.base.names import (
    HAS_SET,
    IS_A,
    NOTHING,
    OWL,
    RDFS,
    SAME_AS,
    TOP,
    TYPE,
    is_anonymous,
    is_bare,
    is_label,
    is_literal,
    name_of,
)
from hoot.base.progress import report
from hoot.columns.arrays import among, column, concat, distinct
from hoot.columns.dictionary import Dictionary, classes
from hoot.columns.triples import Triples, stacked
from hoot.formats.owl.ontology import Ontology, read_ontology
from hoot.load.ground_terms import Grounding, Names, constants_of
from hoot.load.inputs import Reading
from hoot.osf.features import has_class, has_difference
from hoot.osf.vocabulary import Namespace, Vocabulary
from hoot.reason.defined_datatypes import defined_as_values
from hoot.reason.snapshot import Snapshot
from hoot.reason.statements import Query, Statements
from hoot.sorts.lattice import is_sort
from hoot.syntax import axioms as ax
from hoot.syntax.axioms import Axiom, Definition, Inclusion, Property, SameFeature, World
from hoot.syntax.module import Module
from hoot.syntax.raw import Named, One, RawTerm, Role
from hoot.syntax.traversal import feature_names, sort_names
from hoot.values.datatypes import DATATYPES


def assemble(
    reading: Reading, world: World | None, base: Snapshot | None = None
) -> tuple[Statements, World]:
    """Resolve the names in what was read. `base` is the knowledge base that it joins."""
    known = base.vocabulary if base else None
    report("Resolving names")
    dictionary, modules = reading.dictionary, reading.modules
    triples = Triples.concat(document.triples for document in reading.documents)
    declared = feature_names(axiom for module in modules for axiom in module.axioms)
    declared.update(*(document.features for document in reading.documents))
    if known and len(triples):
        used = dictionary.keys(distinct(triples.predicate))
        declared.update(filter(known.features.contains, used))
    ontology = read_ontology(triples, dictionary, declared) if len(triples) else Ontology()
    if known:
        ontology = with_notes_on(known, ontology, dictionary)
    world = world or world_of(modules, ontology, dictionary, has_rdf=bool(reading.documents))
    rdf_sorts, properties = names_in(ontology.facts, dictionary)
    links, axioms, facts = [ontology.links], [*ontology.axioms], [ontology.facts]
    warnings = [*reading.warnings]

    if SAME_AS in properties:
        axioms += equivalences(ontology, dictionary, rdf_sorts, properties)
    declarations = [*(d.prefixes for d in reading.documents), *(m.prefixes for m in modules)]
    # Where files disagree on a prefix, the choice must not depend on their order.
    prefixes = dict(sorted((p for found in declarations for p in found.items()), reverse=True))
    if modules or reading.bulk or reading.tables:
        names = Names(modules, ontology, dictionary, known, rdf_sorts, properties)
        constants = constants_of(modules)
        nodes: dict[RawTerm, str] = {}
        for module in modules:
            grounding = Grounding(module, dictionary, names, constants, nodes)
            if names.has_labels:
                _resolve_labelled_subsorts(module, names.tbox_sorts)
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

    linked = Triples.concat(links)
    datatypes = {*ontology.datatypes, *(known.datatypes if known else ())}

    def is_class(name: str) -> bool:
        id = dictionary.find(name)
        return id in linked.subject or id in linked.object

    own_datatypes = frozenset(ontology.datatypes | defined_as_values(axioms, datatypes, is_class))
    if reading.tables:
        from hoot.load.table_facts import TableFacts

        tbox = Statements(dictionary, linked, axioms, notes=ontology.notes, datatypes=own_datatypes)
        tbox = evolve(tbox, prefixes=prefixes, graphs=frozenset(triples.files))
        tbox = base.statements.plus(tbox) if base else tbox
        facts += TableFacts(reading.tables, tbox, names, warnings).facts()

    typings = [axiom for axiom in axioms if _is_typing(axiom, world)]
    facts += _typing_facts(typings, dictionary)
    stated = Triples.concat(facts)
    sorts, features = rdf_sorts, properties
    if stated is not ontology.facts:
        sorts, features = names_in(stated, dictionary)
    statements = Statements(
        dictionary,
        linked,
        tuple(dict.fromkeys(axiom for axiom in axioms if not _is_typing(axiom, world))),
        (stated,) if len(stated) else (),
        ontology.notes,
        tuple(ontology.unread),
        sorts,
        features,
        properties,
        frozenset(ontology.annotation_features),
        own_datatypes,
        prefixes,
        tuple(Query(terms, module.file) for module in modules for terms in module.queries),
        tuple(warnings),
        frozenset(triples.files),
        stacked(document.quads for document in reading.documents),
        ontology.verbatim,
    )
    return statements, world


def names_in(facts: Triples, dictionary: Dictionary) -> tuple[frozenset[str], frozenset[str]]:
    """Return the sorts and the features that facts use."""

    def objects_of(predicate: str) -> list[str]:
        return dictionary.keys(
            distinct(facts.object[facts.predicate == dictionary.find(predicate)])
        )

    sorts = {name for key in objects_of(TYPE) for name in classes_of_key(key, dictionary)}
    features = {*dictionary.keys(distinct(facts.predicate)), *objects_of(HAS_SET)}
    return frozenset(sorts), frozenset(features - {TYPE, HAS_SET})


def _resolve_labelled_subsorts(module: Module, sorts: Namespace) -> None:
    """A bare name before `is-a` declares a sort, but a label only refers to one."""
    for row, name in enumerate(module.subsorts):
        if is_label(name):
            module.subsorts[row] = sorts.require(name, Place(module.file, module.link_lines[row]))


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
    if not len(links):
        return links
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
            for key in sort_keys(axiom.sup, dictionary):
                ids = dictionary.add_all([axiom.sub.key, TYPE, key]).tolist()
                rows[axiom.place.file].append([*ids, axiom.place.line or 0])
    return [Triples.of_file(f, *np.array(found, np.int32).T.copy()) for f, found in rows.items()]


_ANNOTATIONS = (
    *(RDFS + name for name in ("label", "comment", "seeAlso", "isDefinedBy")),
    *(OWL + name for name in ("deprecated", "versionInfo")),
)


def with_notes_on(known: Vocabulary, ontology: Ontology, dictionary: Dictionary) -> Ontology:
    """Make notes of them, as reading everything together would have."""
    facts = ontology.facts
    annotating = among(facts.predicate, np.sort(column(map(dictionary.find, _ANNOTATIONS))))
    subjects = distinct(facts.subject[annotating])
    names = map(name_of, dictionary.keys(subjects))
    described = [known.sorts.contains(name) or known.features.contains(name) for name in names]
    if not any(described):
        return ontology
    noted = annotating & among(facts.subject, subjects[described])
    notes = Triples.concat([ontology.notes, facts.take(noted)])
    return evolve(ontology, facts=facts.take(~noted), notes=notes)


def with_equivalences(old: Statements, more: Statements) -> Statements:
    """Add to `more` what an `owl:sameAs` in one body says of the names in the other."""
    if SAME_AS not in old.properties | more.properties:
        return more
    both = old.plus(more)
    found = dict.fromkeys(equivalences_in(both))
    stated = set(both.axioms) if found else ()
    new = [axiom for axiom in found if axiom not in stated]
    return evolve(more, axioms=(*more.axioms, *new)) if new else more


def equivalences_in(statements: Statements) -> Iterator[Axiom]:
    joined = Ontology(links=statements.links, axioms=[*statements.axioms], facts=statements.facts)
    return equivalences(joined, statements.dictionary, statements.sorts, statements.properties)


def equivalences(
    ontology: Ontology, dictionary: Dictionary, data_sorts: Set[str], data_features: Set[str]
) -> Iterator[Axiom]:
    """Yield the axioms by which equal names can replace each other, as OWL 2 RL has it."""
    links, facts, axioms = ontology.links, ontology.facts, ontology.axioms
    declared = dictionary.keys(distinct(concat([links.subject, links.object])))
    all_sorts = {*data_sorts, *declared, *sort_names(axioms)}
    all_features = {*data_features, *feature_names(axioms)}
    same = facts.take(facts.predicate == dictionary.find(SAME_AS))
    pairs = list(zip(same.subject.tolist(), same.object.tolist(), strict=True))
    sorts, features = set(), set()
    for group in classes(pairs, dictionary):
        names = dictionary.keys(group)
        if not all_sorts.isdisjoint(names):
            sorts.update(names)
        if not all_features.isdisjoint(names):
            features.update(names)
    for row, ids in enumerate(pairs if sorts or features else ()):
        left, right = names = dictionary.keys(ids)
        if left != right and not any(is_anonymous(n) or is_literal(n) for n in names):
            if left in sorts:
                yield Definition(Named(left), Named(right), place=same.place(row))
            if left in features:
                yield SameFeature(Role(left), Role(right), place=same.place(row))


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
