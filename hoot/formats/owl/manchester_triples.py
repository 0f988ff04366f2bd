"""A document in OWL's Manchester syntax, as the triples that the W3C's mapping gives it."""

from collections.abc import Callable, Collection
from functools import partial
from urllib.parse import quote

from hoot.base.errors import HootError
from hoot.base.files.source import Source
from hoot.base.literal import Literal
from hoot.base.names import OWL, RDFS, SWRLB, TYPE
from hoot.columns.dictionary import Dictionary
from hoot.formats.owl import owl_vocabulary as v
from hoot.formats.owl.axiom_triples import AxiomWriter
from hoot.formats.owl.swrl import BUILT_INS, VARIABLE
from hoot.formats.rdf.document import Builder, Document, Pair, base_iri
from hoot.syntax.axioms import Assertion
from hoot.syntax.conditions import Var
from hoot.syntax.manchester.frames import Note, Partition, Rule, Said
from hoot.syntax.manchester.reader import read_document
from hoot.syntax.manchester.rules import LITERAL, is_data
from hoot.syntax.manchester.swrl_text import Written, WrittenRule, read_rule
from hoot.syntax.module import ParseState
from hoot.syntax.raw import ANYTHING, Except, Expression, Faceted, Role
from hoot.values.facets import facet_iri

# The types of the nodes that are axioms themselves, and so bear their own annotations.
_AXIOM_TYPES = {*v.GROUP_TYPES, v.NEGATION_TYPE, v.SWRL + "Imp"}

_EQUALITIES = {"SameAs": "SameIndividualAtom", "DifferentFrom": "DifferentIndividualsAtom"}
_EQUALITIES |= {"sameAs": "SameIndividualAtom", "differentFrom": "DifferentIndividualsAtom"}
_BUILT_IN_SPACES = (SWRLB, "http://swrl.stanford.edu/", "http://sqwrl.stanford.edu/")


def read_manchester(source: Source, dictionary: Dictionary) -> Document:
    state = ParseState(source.text(), source.name, None)
    statements = read_document(state, base_iri(source))
    facts = (said.statement for said in statements if isinstance(said.statement, Assertion))
    types = [(fact.subject, fact.value) for fact in facts]
    writer = _Writer(
        {name for name, type in types if type == RDFS + "Datatype"},
        partial(read_rule, document=state, base=base_iri(source)),
    )
    writer.valued = {name for name, type in types if type == OWL + "DatatypeProperty"}
    writer.properties = writer.valued | {
        name for name, type in types if type == OWL + "ObjectProperty"
    }
    for said in statements:
        writer.say(said)
    return writer.out.document(source.name, dictionary, state.module.prefixes)


class _Writer(AxiomWriter):
    """Adds triples to `out` in the order of the text, each with its line."""

    def __init__(self, datatypes: Collection[str], read_rule: Callable[[str], WrittenRule]) -> None:
        super().__init__(datatypes, as_types=True)
        self.out = Builder()
        self.properties: set[str] = set()
        self._read_rule = read_rule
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
                self._rule(text)
            case axiom:
                self.state(axiom)  # type: ignore[arg-type]

    def _rule(self, text: str) -> None:
        """A rule that cannot be read is kept as a comment, and so is skipped by its place."""
        try:
            self._notes, *sides = self._read_rule(text)
        except HootError:
            self.node((TYPE, v.SWRL + "Imp"), (RDFS + "comment", Literal(text).key))
            return
        body, head = (self.items(list(map(self._atom, atoms))) for atoms in sides)
        self.node((TYPE, v.SWRL + "Imp"), (v.SWRL + "body", body), (v.SWRL + "head", head))

    def _atom(self, atom: Written) -> str:
        word, predicate, arguments = atom
        keys = []
        for argument in arguments:
            if isinstance(argument, Var):
                name = argument.name
                keys.append(name if ":" in name else VARIABLE + quote(name))
                self.out.add(keys[-1], TYPE, v.SWRL + "Variable")
            else:
                keys.append(argument.key)
        parts = dict(zip(("argument1", "argument2"), keys, strict=False))
        if not isinstance(predicate, Role):
            is_range = is_data(predicate, self._datatypes)
            type = "DataRangeAtom" if is_range else "ClassAtom"
            parts["dataRange" if is_range else "classPredicate"] = self.sort(predicate)
        elif word in _EQUALITIES and len(keys) == 2:
            type = _EQUALITIES[word]
        elif word in BUILT_INS and predicate.feature not in self.properties:
            type, parts = "BuiltinAtom", {"builtin": SWRLB + word, "arguments": self.items(keys)}
        elif len(keys) != 2 or predicate.feature.startswith(_BUILT_IN_SPACES):
            type = "BuiltinAtom"
            parts = {"builtin": predicate.feature, "arguments": self.items(keys)}
        else:
            is_value = predicate.feature in self.valued or isinstance(arguments[1], Literal)
            type = "DatavaluedPropertyAtom" if is_value else "IndividualPropertyAtom"
            parts["propertyPredicate"] = self.role(predicate)
        return self.node((TYPE, v.SWRL + type), *((v.SWRL + p, key) for p, key in parts.items()))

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
