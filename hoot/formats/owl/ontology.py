"""RDF triples, sorted into is-a links, axioms, facts and notes."""

from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import islice

import numpy as np
from attrs import evolve, field, frozen

from hoot.base.errors import HootError, Place
from hoot.base.literal import Literal
from hoot.base.names import (
    FEATURE,
    HAS_SET,
    HOOT,
    IS_A,
    NOTHING,
    OWL,
    RDF,
    RDFS,
    SORT,
    TOP,
    TYPE,
    XSD,
    feature_iri,
    is_anonymous,
    is_literal,
    name_of,
)
from hoot.columns.arrays import (
    EMPTY,
    Column,
    Mask,
    concat,
    distinct,
    groups,
    translate,
    within,
)
from hoot.columns.dictionary import Dictionary, ids_of, renamed, starting, such_that
from hoot.columns.graph import links_reached
from hoot.columns.triples import Triples
from hoot.formats.owl import owl_vocabulary as v
from hoot.formats.owl.axiom_triples import AxiomReader, Triple, aspects, says_more, without_implied
from hoot.formats.owl.class_expressions import ODD, ExpressionReader, Unreadable
from hoot.formats.owl.owl_vocabulary import Kind
from hoot.syntax.axioms import Axiom, World
from hoot.syntax.unread import Unread, weakened

_RENAMED = (SORT, FEATURE, OWL, RDFS)
# An axiom with no name for its subject is told by so many of those in it.
_MOST_NAMES = 3
_UNUSUAL = ('"', OWL, RDF, RDFS, XSD, HOOT, v.SWRL)


@frozen(eq=False)
class Ontology:
    """What a graph says. Each triple is in the links, the facts or the notes, or is in an axiom.

    `notes` have no logical force, or belong to the axioms that are `unread`.
    They keep their IRIs, whereas the rest has HOOT's names for sorts and features.
    `verbatim` are the triples that cannot be written again from the links, facts and notes.
    """

    links: Triples = field(factory=Triples)
    axioms: list[Axiom] = field(factory=list)
    facts: Triples = field(factory=Triples)
    notes: Triples = field(factory=Triples)
    unread: list[Unread] = field(factory=list)
    imports: list[tuple[str, Place]] = field(factory=list)
    iris: set[str] = field(factory=set)
    world: World | None = None
    annotation_features: set[str] = field(factory=set)
    datatypes: set[str] = field(factory=set)
    verbatim: Triples = field(factory=Triples)


def read_ontology(
    triples: Triples, dictionary: Dictionary, data_features: Collection[str] = ()
) -> Ontology:
    """Read the triples of all files together. `data_features` were declared elsewhere."""
    return _Graph(triples, dictionary).read(data_features)


def axiom_rows(triples: Triples, dictionary: Dictionary) -> tuple[list[tuple[int, Axiom]], Column]:
    """Return each axiom beside its main row, or else its node's first, and the rows of nodes."""
    graph = _Graph(triples, dictionary)
    graph.read(())
    return graph.found, graph.by_kind.get(Kind.PART, EMPTY)


def read_again(notes: Triples, dictionary: Dictionary) -> Ontology:
    """Read the axioms that an earlier release left among its notes. The rest stay notes."""
    graph = _Graph(notes, dictionary)
    ontology = graph.read(())
    return evolve(ontology, notes=notes.take(graph.is_note | graph.is_fact))


def imports_and_iris(
    triples: Triples, dictionary: Dictionary
) -> tuple[list[tuple[str, Place]], set[str]]:
    """Return the IRIs that the triples import, and the ontology and version IRIs that they bear."""
    find, predicate = dictionary.find, triples.predicate
    imports: dict[str, Place] = {}
    for row in np.flatnonzero(predicate == find(OWL + "imports")).tolist():
        key = dictionary[triples.object[row]]
        if not is_anonymous(key):
            iri = Literal.from_key(key).lexical if is_literal(key) else key
            imports.setdefault(iri, triples.place(row))
    headers = np.flatnonzero(triples.object == find(OWL + "Ontology"))
    ontologies = triples.subject[headers[predicate[headers] == find(TYPE)]]
    versions = triples.object[predicate == find(OWL + "versionIRI")]
    return list(imports.items()), _iris(dictionary.keys(concat((ontologies, versions))))


def _iris(keys: Iterable[str]) -> set[str]:
    return {key for key in keys if not is_anonymous(key) and not is_literal(key)}


def _type_name(key: str) -> str:
    return TOP if key == OWL + "NamedIndividual" else v.sort_name(key)


class _Graph:
    """One reading of the triples. Rows start as facts or not by their kind, and are then moved."""

    def __init__(self, triples: Triples, dictionary: Dictionary) -> None:
        self.triples = triples
        self.dictionary = dictionary
        self.predicates = distinct(triples.predicate)
        kinds = np.fromiter(map(v.predicate_kind, dictionary.keys(self.predicates)), np.int8)
        self.kind = translate(triples.predicate, self.predicates, kinds)
        typed = np.flatnonzero(triples.predicate == dictionary.find(TYPE))
        objects = triples.object[typed]
        self.types = distinct(objects)
        kinds = np.fromiter(map(v.type_kind, dictionary.keys(self.types)), np.int8)
        self.kind[typed] = translate(objects, self.types, kinds)
        special = np.flatnonzero(self.kind > Kind.FACT.value)
        self.by_kind = {kind: special[rows] for kind, rows in groups(self.kind[special])}
        self.is_fact: Mask = self.kind <= Kind.LIST.value
        self.is_note: Mask = np.zeros(len(triples), np.bool_)
        self.plain_links = EMPTY
        self.found: list[tuple[int, Axiom]] = []
        self.unread: list[Unread] = []
        self.faulty: set[str | None] = set()

    def read(self, data_features: Collection[str]) -> Ontology:
        if self.is_fact.all():
            return Ontology(facts=self._named_facts(self.triples), verbatim=self._verbatim())
        triples, dictionary = self.triples, self.dictionary
        self.is_note[self._rows(Kind.NOTE)] = True
        datatypes = self._declared(v.DATATYPE_TYPES)
        annotations = self._declared(v.ANNOTATION_TYPES)
        data = self._data_features(annotations) | set(map(feature_iri, data_features))
        links, unlinked = self._links(datatypes)

        statements = self._rows(Kind.STATEMENT)
        inverses = self._defining(self._anonymous(self._using(OWL + "inverseOf", statements)))
        parts = np.sort(concat((self._rows(Kind.PART), inverses)))
        lists = self._rows(Kind.LIST)
        expressions = ExpressionReader(triples.take(parts), triples.take(lists), dictionary)
        facets = self._facets()
        for node, facet, value in dict.fromkeys(self._keys(facets)):
            expressions.facets.setdefault(node, []).append((facet, value))
        axioms = AxiomReader(expressions, (annotations | v.ANNOTATIONS) - data)
        others = self._rows(Kind.MEMBERSHIP, Kind.UNKNOWN)
        self._read_triples(
            concat((statements[~within(statements, inverses)], unlinked, others)),
            expressions,
            axioms,
        )
        self._read_nodes(parts, expressions, axioms)

        self.is_fact[
            lists[within(triples.subject[lists], ids_of(expressions.cells, dictionary))]
        ] = False
        taken = ids_of(expressions.facet_nodes, dictionary)
        self.is_fact[facets[within(triples.subject[facets], taken)]] = False
        self._note_annotations(expressions, ids_of(data, dictionary))
        self._note_structures(parts)
        self.found.sort(key=lambda found: found[0])
        imports, iris = imports_and_iris(triples.take(self._rows(Kind.NOTE)), dictionary)
        return Ontology(
            links=links,
            axioms=without_implied(list(dict.fromkeys(axiom for _, axiom in self.found))),
            facts=self._named_facts(triples.take(self.is_fact)),
            notes=triples.take(np.flatnonzero(self.is_note)),
            unread=[unread for unread in self.unread if not self._is_within_fault(*unread.triple)],
            imports=imports,
            iris=iris,
            world=self._world(),
            annotation_features=set(map(name_of, annotations)),
            datatypes=datatypes,
            verbatim=self._verbatim(),
        )

    def _verbatim(self) -> Triples:
        kept = ~(self.is_fact | self.is_note)
        kept[self.plain_links] = False
        tops = ids_of({*v.TOP_CLASSES, OWL + "NamedIndividual"}, self.dictionary)
        if within(tops, self.types).any():
            rows = self._using(TYPE, np.flatnonzero(within(self.triples.object, tops)))
            kept[rows[self.is_fact[rows]]] = True
        return self.triples.take(np.flatnonzero(kept))

    def _rows(self, *kinds: Kind) -> Column:
        return concat(self.by_kind.get(kind, EMPTY) for kind in kinds)

    def _keys(self, rows: Column) -> Iterator[tuple[str, str, str]]:
        columns = (self.triples.subject, self.triples.predicate, self.triples.object)
        return zip(*(self.dictionary.keys(ids[rows]) for ids in columns), strict=True)

    def _anonymous(self, rows: Column) -> Column:
        """Return those of the rows whose subject is a blank node."""
        subjects = self.triples.subject[rows]
        return rows[within(subjects, starting(subjects, "_:", self.dictionary))]

    def _defining(self, rows: Column) -> Column:
        """Return the `owl:inverseOf` rows that say what a blank node is. Any more are axioms."""
        meant: dict[str, str] = {}
        triples = list(self._keys(rows))
        for subject, _, object in sorted(triples, key=lambda triple: is_anonymous(triple[2])):
            meant.setdefault(subject, object)
        return rows[np.array([meant[s] == o for s, _, o in triples], np.bool_)]

    def _facets(self) -> Column:
        """Return the rows that give a blank node a facet."""
        facets = starting(self.predicates, (XSD, RDF + "langRange"), self.dictionary)
        rows = np.flatnonzero(within(self.triples.predicate, facets)) if len(facets) else EMPTY
        return self._anonymous(rows)

    def _using(self, predicate: str, rows: Column) -> Column:
        using: Mask = self.triples.predicate[rows] == self.dictionary.find(predicate)
        return rows[using]

    def _instances(self, types: Iterable[str]) -> Column:
        rows = self._rows(Kind.STATEMENT, Kind.NOTE)
        rows = rows[within(self.triples.object[rows], ids_of(types, self.dictionary))]
        return self.triples.subject[self._using(TYPE, rows)]

    def _declared(self, types: Iterable[str]) -> set[str]:
        return _iris(self.dictionary.keys(self._instances(types)))

    def _data_features(self, annotations: set[str]) -> set[str]:
        """Return the properties whose values are data even on a class."""
        rows = self._using(v.DECLARATION, self._rows(Kind.STATEMENT))
        own = concat(
            (self.triples.subject[rows], starting(self.predicates, FEATURE, self.dictionary))
        )
        implicit = self._declared(v.TRAITS).union(self.dictionary.keys(own))
        return self._declared(v.DATA_PROPERTY_TYPES) | (implicit - annotations)

    def _world(self) -> World | None:
        worlds: dict[str, World] = {'"open"': "open", '"closed"': "closed"}
        first: tuple[World, Place] | None = None
        for row in self._rows(Kind.WORLD).tolist():
            key, place = self.dictionary[self.triples.object[row]], self.triples.place(row)
            if key not in worlds:
                raise HootError(f'the world is "open" or "closed", not {key}', place)
            first = first or (worlds[key], place)
            if worlds[key] != first[0]:
                where = f"at {first[1]}" if str(first[1]) else "elsewhere"
                raise HootError(f'the world is {key} here, but "{first[0]}" {where}', place)
        return first[0] if first else None

    def _links(self, datatypes: set[str]) -> tuple[Triples, Column]:
        """Return the links between named classes, and the subclass rows that are not such."""
        triples, dictionary = self.triples, self.dictionary
        rows = np.sort(self._rows(Kind.SUBCLASS, Kind.CLASS))
        if not len(rows):
            return Triples(), EMPTY
        declares = self.kind[rows] == Kind.CLASS.value
        sub, sup = triples.subject[rows], triples.object[rows]
        self.is_note[rows[declares & (sup == dictionary.find(OWL + "DeprecatedClass"))]] = True
        sup[declares] = dictionary.add(TOP)

        def is_unlinkable(key: str) -> bool:
            return key == NOTHING or v.is_datatype(key) or not v.is_plain_class(key)

        blank = starting(concat((sub, sup)), "_:", dictionary)
        named = np.setdiff1d(distinct(concat((sub, sup))), blank, assume_unique=True)
        marked = starting(named, _UNUSUAL + _RENAMED, dictionary)
        odd = such_that(starting(marked, _UNUSUAL, dictionary), is_unlinkable, dictionary)
        odd = concat((odd, blank, ids_of(datatypes, dictionary)))
        tops = ids_of(v.TOP_CLASSES, dictionary)
        unlinked = within(sub, concat((odd, tops))) | within(sup, odd)
        self.is_note[rows[unlinked & declares]] = True
        kept = rows[~unlinked]
        self.plain_links = rows[~unlinked & ~declares & ~within(sup, tops)]
        ends = renamed(concat((sub[~unlinked], sup[~unlinked])), marked, v.sort_name, dictionary)
        links = Triples(
            ends[: len(kept)],
            np.full(len(kept), dictionary.add(IS_A), np.int32),
            ends[len(kept) :],
            triples.line[kept],
            triples.file[kept],
            triples.files,
        )
        return links, rows[unlinked & ~declares]

    def _keep(
        self, row: int, triple: Triple, read: ExpressionReader, axioms: Iterator[Axiom]
    ) -> bool:
        """Keep the axioms, or else what follows from them. Tell whether they say it all."""
        found: list[Axiom] = []
        read.faults.clear()
        try:
            for axiom in axioms:
                found.append(axiom)
        except Unreadable as error:
            read.faults.append(error.with_traceback(None))
        if read.faults:
            found = [weaker for axiom in found for weaker in weakened(axiom, {ODD.name})]
            self.unread.append(self._unread(row, triple, read, found))
            self.faulty.update(fault.node for fault in read.faults)
        for axiom in found:
            self.found.append((row, axiom))
        return bool(found) and not read.faults

    def _unread(
        self, row: int, triple: Triple, read: ExpressionReader, kept: list[Axiom]
    ) -> Unread:
        fault = read.faults[0]
        if fault.node and is_anonymous(fault.node):
            row = self._first_rows.get(self.dictionary.find(fault.node), row)
        names = (tuple(islice(read.names_under(node), _MOST_NAMES)) for node in triple[::2])
        about = tuple(map(name_of, next(filter(None, names), ())))
        place = self.triples.place(row)
        return Unread(fault.construct, triple, fault.reason, about, tuple(kept), place=place)

    def _is_within_fault(self, subject: str, predicate: str, _: str) -> bool:
        """A misspelt term that spoils an expression is no axiom of its own."""
        is_unknown = v.predicate_kind(predicate) == Kind.UNKNOWN
        return is_unknown and is_anonymous(subject) and subject in self.faulty

    @cached_property
    def _first_rows(self) -> dict[int, int]:
        """For each node of an expression or an axiom, the row where it begins."""
        rows = np.sort(self._rows(Kind.PART, Kind.CLASS))[::-1]
        return dict(zip(self.triples.subject[rows].tolist(), rows.tolist(), strict=True))

    def _read_triples(self, rows: Column, read: ExpressionReader, axioms: AxiomReader) -> None:
        rows = np.sort(rows)
        noted: dict[Triple, bool] = {}
        triples = list(self._keys(rows))
        for row, triple, place in zip(
            rows.tolist(), triples, self.triples.places(rows), strict=True
        ):
            if triple not in noted:
                found = axioms.of_triple(*triple, place)
                noted[triple] = not self._keep(row, triple, read, found) or says_more(*triple[1:])
        self.is_note[rows] = [noted[triple] for triple in triples]

    def _read_nodes(
        self, parts: Column, expressions: ExpressionReader, axioms: AxiomReader
    ) -> None:
        """Read the axioms that have no main triple, and note the parts that no axiom took."""
        subjects = self.triples.subject[parts]
        unread = set()
        # An anonymous expression states nothing by itself.
        predicates = ids_of(v.EXPRESSION_PARTS, self.dictionary)
        idle = self._anonymous(parts[within(self.triples.predicate[parts], predicates)])
        stating = within(subjects, self.triples.subject[parts[~within(parts, idle)]])
        first_row: dict[str, int] = {}
        for row in parts[stating].tolist():
            first_row.setdefault(self.dictionary[self.triples.subject.item(row)], row)
        for node, row in first_row.items():
            its_parts, taken = expressions.parts[node], set[str]()
            for aspect in aspects(node, its_parts):
                taken.update(aspect)
                predicate = next(iter(aspect))
                found = axioms.of_node(node, aspect, self.triples.place(row))
                if not self._keep(row, (node, predicate, aspect[predicate][0]), expressions, found):
                    unread.add(node)
            if taken:
                (expressions.nodes if taken == its_parts.keys() else unread).add(node)
        read = ids_of(expressions.nodes - unread, self.dictionary)
        self.is_note[parts] = ~within(subjects, read)
        classes = self._using(TYPE, self._rows(Kind.CLASS, Kind.NOTE))
        classes = self._anonymous(classes[within(self.triples.subject[classes], read)])
        types = ids_of(v.CLASS_TYPES | v.DATATYPE_TYPES, self.dictionary)
        self.is_note[classes[within(self.triples.object[classes], types)]] = False

    def _note_annotations(self, expressions: ExpressionReader, data_features: Column) -> None:
        """Move what annotates an entity, and what hangs from that alone, from facts to notes."""
        subject, object = self.triples.subject, self.triples.object
        about = self._rows(Kind.SUBCLASS, Kind.CLASS, Kind.STATEMENT, Kind.PART, Kind.NOTE)
        mentioned = ids_of(expressions.entities | v.TOP_CLASSES, self.dictionary)
        entities = concat((subject[about], object[self._rows(Kind.SUBCLASS)], mentioned))
        rows = np.flatnonzero(within(subject, entities))
        rows = rows[self.kind[rows] == Kind.VALUE.value]
        reified = within(subject[rows], self._instances(v.REIFICATION_TYPES))
        rows = rows[reified | ~within(self.triples.predicate[rows], data_features)]
        self._note(rows)

        seeds = starting(object[rows], "_:", self.dictionary)
        if len(seeds):
            loose = self._anonymous(np.flatnonzero(self.is_fact))
            loose = loose[links_reached(seeds, subject[loose], object[loose])]
            self.is_fact[loose] = False
            held = concat((object[self.is_fact], ids_of(expressions.individuals, self.dictionary)))
            self.is_fact[loose[links_reached(held, subject[loose], object[loose])]] = True
            self._note(loose[~self.is_fact[loose]])

    def _note_structures(self, parts: Column) -> None:
        """Complete the notes with the expressions and lists that they mention."""
        subject, object = self.triples.subject, self.triples.object
        lists = self._rows(Kind.LIST)
        types = self._rows(Kind.CLASS, Kind.NOTE)
        inner = concat((self._anonymous(concat((parts, types))), self._facets(), lists))
        notes = np.flatnonzero(self.is_note)
        # The subject of a class assertion is data, even if it is a list.
        about = notes[self.kind[notes] != Kind.MEMBERSHIP.value]
        seeds = concat((subject[about], object[notes]))
        self._note(inner[links_reached(seeds, subject[inner], object[inner])])

        taken = lists[~self.is_fact[lists]]
        if len(taken):
            held = object[within(object, subject[taken]) & self.is_fact]
            shared = taken[links_reached(held, subject[taken], object[taken])]
            self.is_fact[shared], self.is_note[shared] = True, False

    def _note(self, rows: Column) -> None:
        self.is_fact[rows], self.is_note[rows] = False, True

    def _named_facts(self, facts: Triples) -> Triples:
        dictionary, object = self.dictionary, facts.object
        types = starting(self.types, _RENAMED, dictionary)
        types = such_that(types, lambda key: _type_name(key) != key, dictionary)
        if len(types):
            object = object.copy()
            rows = np.flatnonzero(facts.predicate == dictionary.find(TYPE))
            object[rows] = renamed(object[rows], types, _type_name, dictionary)
        rows = np.flatnonzero(facts.predicate == dictionary.find(HAS_SET))
        if len(rows):
            object = object.copy()
            object[rows] = renamed(object[rows], distinct(object[rows]), name_of, dictionary)
        features = starting(self.predicates, (SORT, FEATURE), dictionary)
        predicate = renamed(facts.predicate, features, name_of, dictionary)
        return evolve(facts, predicate=predicate, object=object)
