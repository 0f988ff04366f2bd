"""One version of a knowledge base: its statements, and all that was worked out from them."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from itertools import filterfalse
from typing import TYPE_CHECKING

from attrs import evolve, frozen

from hoot.abox.abox import THING, ABox
from hoot.abox.index import SortIndex
from hoot.base.limits import EFFORT
from hoot.base.names import HAS_SET, OBJECT, TOP, VALUE, is_anonymous, is_bare
from hoot.base.progress import report
from hoot.columns.arrays import Column, among, column, concat, distinct
from hoot.match.context import Context
from hoot.osf.features import is_standard
from hoot.osf.labels import Labels
from hoot.osf.normaliser import Normaliser
from hoot.osf.vocabulary import Namespace, Vocabulary
from hoot.reason.outcome import Outcome, normalise
from hoot.reason.statements import Statements
from hoot.reason.tbox import TBox
from hoot.sorts.lattice import BUILT_IN, is_built_in
from hoot.syntax.axioms import Property, World
from hoot.syntax.raw import Role

if TYPE_CHECKING:
    from hoot.reason.trace import Run


@frozen(eq=False, slots=False)
class Snapshot:
    """It never changes, so any number of threads can read it."""

    statements: Statements
    strict: bool
    tbox: TBox
    outcome: Outcome
    index: SortIndex
    effort: float = EFFORT

    @classmethod
    def build(
        cls, statements: Statements, world: World, strict: bool, effort: float = EFFORT
    ) -> "Snapshot":
        usable = statements.usable
        report("Classifying")
        tbox = TBox.classify(world, statements.dictionary, statements.links, usable)
        return cls.against(tbox, statements, strict, effort)

    @classmethod
    def against(
        cls, tbox: TBox, statements: Statements, strict: bool, effort: float = EFFORT
    ) -> "Snapshot":
        """Normalise all the facts against a TBox that is already classified."""
        report("Normalising")
        outcome = _normalise(tbox, statements, strict)
        report("Indexing")
        return cls(statements, strict, tbox, outcome, SortIndex.build(outcome.abox), effort)

    def plus(self, more: Statements) -> "Snapshot":
        """Join more statements, working out only what they change wherever that is sure."""
        from hoot.reason.fixpoint import Engine

        statements, tbox, outcome = self.statements.plus(more), self.tbox, self.outcome
        if self._is_tbox_changed_by(more):
            return self.build(statements, tbox.world, self.strict, self.effort)
        if not (outcome.clashes or len(outcome.set_aside) or self._is_reread_by(more)):
            engine = Engine(tbox, statements.properties, self.abox)
            engine.run(more.facts)
            if not engine.trace.clashes:
                left_out = outcome.left_out_unions or engine.narrower.left_out_unions
                outcome = evolve(outcome, abox=engine.abox, left_out_unions=left_out)
                index = SortIndex.build(engine.abox, self.index)
                return Snapshot(statements, self.strict, tbox, outcome, index, self.effort)
        return self.against(tbox, statements, self.strict, self.effort)

    def replaced(self, statements: Statements) -> "Snapshot":
        """Start again from other statements, but keep the classified TBox if they do."""
        old = self.statements
        if statements.links is old.links and statements.axioms is old.axioms:
            return self.against(self.tbox, statements, self.strict, self.effort)
        return self.build(statements, self.tbox.world, self.strict, self.effort)

    def _is_tbox_changed_by(self, more: Statements) -> bool:
        """Data files often declare again the names that they use, which changes nothing."""
        dictionary, tbox = more.dictionary, self.tbox
        return (
            bool((more.links.object != dictionary.find(TOP)).any())
            or not all(map(tbox.taxonomy.declares, dictionary.keys(more.links.subject)))
            or not all(isinstance(a, Property) and a.feature in tbox.features for a in more.axioms)
            or not more.datatypes <= self.statements.datatypes
        )

    def _is_reread_by(self, more: Statements) -> bool:
        """Say whether new facts could undo something, as by making a set of a function."""
        old = self.statements
        functions = set(undeclared_features(old, self.tbox)) - old.properties
        braces = (more.facts.predicate == more.dictionary.find(HAS_SET)).any()
        return bool(
            functions & more.properties
            or (braces and len(self.abox.equal))
            or (self.strict and undeclared_features(more, self.tbox))
        )

    @cached_property
    def troubled(self) -> Sequence["Run"]:
        """The runs of the engine that met clashes. A saved file keeps only their count."""
        if self.outcome.clashes and not self.outcome.troubled:
            return _normalise(self.tbox, self.statements, self.strict).troubled
        return self.outcome.troubled

    @property
    def abox(self) -> ABox:
        return self.index.abox

    @property
    def is_undecided(self) -> bool:
        """Whether the effort ran out, so that more of it could find more."""
        return False

    @cached_property
    def skipped(self) -> dict[str, int]:
        """How many axioms went unused, by construct."""
        counts = Counter(self.statements.skipped) + Counter(self.tbox.skipped)
        if self.statements.datatypes:
            counts["rdfs:Datatype"] += len(self.statements.expansion.skipped)
        counts["owl:someValuesFrom"] += self.tbox.skipped_beside(self.abox.relations)
        counts["owl:unionOf"] += self.outcome.left_out_unions
        return dict(sorted((+counts).items()))

    @cached_property
    def vocabulary(self) -> Vocabulary:
        statements, taxonomy, features = self.statements, self.tbox.taxonomy, self.tbox.features
        dictionary = statements.dictionary

        datatypes = statements.expansion.meanings

        def is_class(name: str) -> bool:
            return taxonomy.declares(name) or name in statements.sorts or name in datatypes

        def is_sort(name: str) -> bool:
            return is_built_in(name) or is_class(name)

        def sorts() -> list[str]:
            others = {*statements.sorts, *BUILT_IN, *datatypes} - {TOP}
            return [*dictionary.keys(taxonomy.ids[1:]), *filterfalse(taxonomy.declares, others)]

        def is_object(name: str) -> bool:
            id = dictionary.find(OBJECT + name if is_bare(name) else name)
            return id >= 0 and (len(self.abox.node(id)) > 0 or id in self.outcome.set_aside)

        def is_object_iri(key: str) -> bool:
            return not key.startswith(OBJECT) and is_object(key)

        def indexed(belongs: Callable[[str], bool], local: str) -> list[str] | None:
            iris = dictionary.with_local_name(local)
            return iris and list(filter(belongs, iris))

        feature_names = features.names | statements.features | statements.annotations
        labels = Labels(dictionary, lambda: (statements.notes, *statements.batches))
        in_data = partial(indexed, is_object_iri)
        return Vocabulary(
            Namespace("sort", is_sort, sorts, partial(indexed, is_class), labels),
            Namespace("feature", feature_names.__contains__, lambda: feature_names, labels=labels),
            Namespace("object", is_object, self._object_names, in_data, labels),
            statements.prefixes,
            datatypes,
        )

    def _object_names(self) -> Iterator[str]:
        abox = self.abox
        ids = concat([(abox.type_of >= THING).nonzero()[0], abox.equal.sources()])
        keys = abox.dictionary.keys(concat([ids, self.outcome.set_aside]))
        return (key.removeprefix(OBJECT) for key in keys if not is_anonymous(key))

    @cached_property
    def normaliser(self) -> Normaliser:
        braced = self.abox.dictionary.keys(self.abox.links(Role(HAS_SET, True)).sources())
        properties = self.statements.properties - self.tbox.features.declared.keys()
        return Normaliser(self.tbox, self.vocabulary, self.strict, {*braced, *properties})

    @cached_property
    def context(self) -> Context:
        has_data = bool(self.statements.batches) or len(self.index.nodes) > 0
        over_rdf = bool(self.statements.properties)
        notes, links = self.statements.notes, self.statements.links
        return Context(self.index, self.normaliser, has_data, over_rdf, notes, links)


def undeclared_features(statements: Statements, tbox: TBox) -> list[str]:
    used = statements.features - statements.annotations - {VALUE}
    return sorted(name for name in used if name not in tbox.features and not is_standard(name))


def _normalise(tbox: TBox, statements: Statements, strict: bool) -> Outcome:
    rejected = _using(statements, undeclared_features(statements, tbox) if strict else [])
    return normalise(tbox, statements.facts, statements.properties, rejected)


def _using(statements: Statements, features: list[str]) -> Column:
    """Return the objects that have any of some features."""
    ids = distinct(column(map(statements.dictionary.find, features)))
    facts = statements.facts
    return distinct(facts.subject[among(facts.predicate, ids)]) if features else ids
