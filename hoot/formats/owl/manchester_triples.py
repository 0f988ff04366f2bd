"""A document in OWL's Manchester syntax, as the triples that the W3C's mapping gives it."""

from collections.abc import Collection

from hoot.base.files.source import Source
from hoot.base.literal import Literal
from hoot.base.names import OWL, RDFS, TYPE
from hoot.columns.dictionary import Dictionary
from hoot.formats.owl import owl_vocabulary as v
from hoot.formats.owl.axiom_triples import AxiomWriter
from hoot.formats.rdf.document import Builder, Document, Pair, base_iri
from hoot.syntax.axioms import Assertion
from hoot.syntax.manchester.frames import Note, Partition, Rule, Said
from hoot.syntax.manchester.reader import read_document
from hoot.syntax.manchester.rules import LITERAL, is_data
from hoot.syntax.module import ParseState
from hoot.syntax.raw import ANYTHING, Except, Expression, Faceted
from hoot.values.facets import facet_iri

# The types of the nodes that are axioms themselves, and so bear their own annotations.
_AXIOM_TYPES = {*v.GROUP_TYPES, v.NEGATION_TYPE, v.SWRL + "Imp"}


def read_manchester(source: Source, dictionary: Dictionary) -> Document:
    state = ParseState(source.text(), source.name, None)
    statements = read_document(state, base_iri(source))
    facts = (said.statement for said in statements if isinstance(said.statement, Assertion))
    writer = _Writer({fact.subject for fact in facts if fact.value == RDFS + "Datatype"})
    for said in statements:
        writer.say(said)
    return writer.out.document(source.name, dictionary, state.module.prefixes)


class _Writer(AxiomWriter):
    """Adds triples to `out` in the order of the text, each with its line."""

    def __init__(self, datatypes: Collection[str]) -> None:
        super().__init__(datatypes, as_types=True)
        self.out = Builder()
        self._notes: tuple[Note, ...] = ()

    def say(self, said: Said) -> None:
        self.out.line, self._notes = said.place.line or 0, said.notes
        match said.statement:
            case Assertion(subject, predicate, object):
                self.add(subject, predicate, object)
            case Partition(whole, members):
                listed = self.items([self.sort(member) for member in members])
                self.add(self.sort(whole), OWL + "disjointUnionOf", listed)
            case Rule(text):
                self.node((TYPE, v.SWRL + "Imp"), (RDFS + "comment", Literal(text).key))
            case axiom:
                self.state(axiom)  # type: ignore[arg-type]

    def sort(self, sort: Expression, exact: bool = False) -> str:
        match sort:
            case Except(kept, removed) if kept == ANYTHING and is_data(removed, self._datatypes):
                return super().sort(Except(LITERAL, removed))
            case Faceted(datatype, facets):
                # As written, since it may break the rules that the inherited method relies on.
                nodes = [self.node((facet_iri(name), value.key)) for name, value in facets]
                on = (OWL + "onDatatype", datatype)
                listed = (OWL + "withRestrictions", self.items(nodes))
                return self.node((TYPE, RDFS + "Datatype"), on, listed)
        return super().sort(sort)

    def node(self, *pairs: Pair) -> str:
        node = self.out.node(*pairs)
        if pairs[0][0] == TYPE and pairs[0][1] in _AXIOM_TYPES:
            self._annotate(node, self._notes)
        return node

    def add(self, subject: str, predicate: str, object: str) -> None:
        self._annotated((subject, predicate, object), self._notes, OWL + "Axiom")

    def _annotated(self, triple: tuple[str, str, str], notes: tuple[Note, ...], type: str) -> None:
        self.out.add(*triple)
        if notes:
            parts = (f"{OWL}annotated{part}" for part in ("Source", "Property", "Target"))
            self._annotate(self.out.node((TYPE, type), *zip(parts, triple, strict=True)), notes)

    def _annotate(self, node: str, notes: tuple[Note, ...]) -> None:
        for note in notes:
            self._annotated((node, note.property, note.value), note.notes, OWL + "Annotation")
