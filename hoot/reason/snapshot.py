"""One version of a knowledge base: its statements, and all that was worked out from them."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from itertools import filterfalse
from typing import TYPE_CHECKING

from attrs import evolve, frozen

from hoot.abox.abox import THING, ABox
from hoot.abox.index import SortIndex
from hoot.base.errors import HootError
from hoot.base.limits import EFFORT
from hoot.base.names import HAS_SET, OBJECT, TOP, VALUE, is_anonymous, is_bare
from hoot.base.progress import report
from hoot.columns.arrays import EMPTY, Column, among, column, concat, distinct
from hoot.columns.triples import Triples
from hoot.match.context import Context
from hoot.osf.features import is_standard
from hoot.osf.inclusions import ASKED
from hoot.osf.labels import Labels
from hoot.osf.normaliser import Normaliser
from hoot.osf.search.effort import Effort
from hoot.osf.vocabulary import Namespace, Vocabulary
from hoot.reason.outcome import Outcome, needs_search, normalise
from hoot.reason.statements import Statements
from hoot.reason.tbox import TBox
from hoot.sorts import runs
from hoot.sorts.lattice import BUILT_IN, Sort, is_built_in
from hoot.syntax.axioms import Axiom, Inclusion, Property, World
from hoot.syntax.raw import Expression, Role
from hoot.syntax.theories import functions
from hoot.syntax.writer import Writer

if TYPE_CHECKING:
    from hoot.reason.questions import Questions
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
        links, data = statements.links, statements.data_features
        tbox = TBox.of_links(world, statements.dictionary, links, usable, data)
        return cls._reasoned(tbox, statements, strict, effort, is_classified=False)

    @classmethod
    def against(
        cls, tbox: TBox, statements: Statements, strict: bool, effort: float = EFFORT
    ) -> "Snapshot":
        """Normalise all the facts against a TBox that is already classified."""
        return cls._reasoned(tbox, statements, strict, effort, is_classified=True)

    @classmethod
    def _reasoned(
        cls, tbox: TBox, statements: Statements, strict: bool, effort: float, is_classified: bool
    ) -> "Snapshot":
        _require_functions(tbox, statements)
        rules = partial(_normalise, statements, strict)
        if tbox.is_logical:
            from hoot.reason.reasoner import classified, searched

            # Hard sorts must not keep the objects, and so the verdict, from being searched.
            kept = effort / 3 if statements.batches or len(tbox.objects) else 0
            spent = Effort(effort - kept)
            tbox = tbox if is_classified else classified(tbox, statements, rules, spent)
            spent.renew(min(effort, kept + max(0, spent.units_left)))
            outcome = searched(tbox, statements, rules(tbox, statements.facts), rules, spent)
        else:
            outcome = rules(tbox, statements.facts)
        report("Indexing")
        return cls(statements, strict, tbox, outcome, SortIndex.build(outcome.abox), effort)

    def plus(self, more: Statements) -> "Snapshot":
        """Join more statements, working out only what they change wherever that is sure."""
        from hoot.reason.fixpoint import Engine

        statements, tbox, outcome = self.statements.plus(more), self.tbox, self.outcome
        if self._is_tbox_changed_by(more) or tbox.needs_data:
            return self.build(statements, tbox.world, self.strict, self.effort)
        if not (outcome.clashes or len(outcome.set_aside) or self._is_reread_by(more)):
            engine = Engine(tbox, statements.properties, self.abox)
            engine.run(more.facts)
            left_out = outcome.left_out_unions or engine.narrower.left_out_unions
            outcome = evolve(outcome, abox=engine.abox, left_out_unions=left_out)
            if not engine.trace.clashes and needs_search(tbox, outcome):
                from hoot.reason.reasoner import searched

                rules = partial(_normalise, statements, self.strict)
                outcome = searched(tbox, statements, outcome, rules, Effort(self.effort))
            if not (engine.trace.clashes or outcome.clashes):
                index = SortIndex.build(outcome.abox, self.index)
                return Snapshot(statements, self.strict, tbox, outcome, index, self.effort)
        return self.against(tbox, statements, self.strict, self.effort)

    def replaced(self, statements: Statements) -> "Snapshot":
        """Start again from other statements, but keep the classified TBox if they do."""
        old = self.statements
        if (
            statements.links is old.links
            and statements.axioms is old.axioms
            and not self.tbox.needs_data
        ):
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
        single = set(undeclared_features(old, self.tbox)) - old.properties
        braces = (more.facts.predicate == more.dictionary.find(HAS_SET)).any()
        return bool(
            single & more.properties
            or (braces and len(self.abox.equal))
            or (self.tbox.features.shared and (braces or more.properties))
            or (self.strict and undeclared_features(more, self.tbox))
        )

    @cached_property
    def troubled(self) -> Sequence["Run"]:
        """The runs of the engine that met clashes. A saved file keeps only their count."""
        if self.outcome.clashes > len(self.outcome.searched.clashes) and not self.outcome.troubled:
            facts, found = self.statements.facts, self.outcome.searched.found
            if self.tbox.world == "closed" or self.tbox.written_rules:
                facts = Triples.concat([facts, found])
            return _normalise(self.statements, self.strict, self.tbox, facts).troubled
        return self.outcome.troubled

    @property
    def abox(self) -> ABox:
        return self.index.abox

    @property
    def is_undecided(self) -> bool:
        """Whether more effort could find more."""
        found = self.tbox.consequences
        return bool(len(found.open_sorts) or found.open_features or len(self.outcome.searched.open))

    @cached_property
    def partly_used(self) -> list[tuple[Axiom, str]]:
        """The axioms from which more may follow whatever the effort, each with the reason."""
        found = dict(self.tbox.consequences.outside)
        if self.tbox.world == "closed" and self.tbox.is_logical:
            why = "it needs reasoning by cases, which HOOT does only in the open world"
            found |= dict.fromkeys(self.tbox.beyond_rules, why)
        if self.tbox.written_rules:
            from hoot.reason.rule_gaps import gaps

            found |= dict(gaps(self.tbox, self.outcome))
        return [*found.items()]

    @cached_property
    def is_searched(self) -> bool:
        """Whether some axiom says more than feature propagation can act on."""
        from hoot.osf.search.profiles import is_propagated

        return self.tbox.is_logical and not all(map(is_propagated, self.tbox.axioms))

    def below(self, description: Expression) -> list[str]:
        """Return the names of the sorts below a description, by classifying it with the others."""
        from hoot.reason.questions import out_of_effort
        from hoot.reason.reasoner import classified

        tbox, statements = self.tbox, self.statements
        told = tbox.as_told(Inclusion(description, ASKED))
        rules = partial(_normalise, statements, self.strict)
        found = classified(told, statements, rules, Effort(max(self.effort, 1)))
        if len(found.consequences.open_sorts):
            raise out_of_effort("the description")
        code = runs.members(found.taxonomy.code(found.taxonomy.number(ASKED.name))).tolist()
        names = (name for number in code for name in found.taxonomy.names(number))
        return [name for name in names if tbox.taxonomy.declares(name)]

    @cached_property
    def questions(self) -> "Questions":
        from hoot.reason.questions import Questions

        return Questions(self.tbox, self.outcome, self.statements, self.effort)

    @cached_property
    def skipped(self) -> dict[str, int]:
        """How many axioms went unused, by construct."""
        counts = Counter(self.statements.skipped)
        if self.statements.datatypes:
            counts["rdfs:Datatype"] += len(self.statements.expansion.skipped)
        return dict(sorted((+counts).items()))

    @cached_property
    def vocabulary(self) -> Vocabulary:
        statements, taxonomy, features = self.statements, self.tbox.taxonomy, self.tbox.features
        # Nothing here holds the snapshot, so an old one is freed as soon as a change replaces it.
        dictionary, abox, aside = statements.dictionary, self.abox, self.outcome.set_aside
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
            return id >= 0 and (len(abox.node(id)) > 0 or id in aside)

        def objects() -> Iterator[str]:
            ids = concat([(abox.type_of >= THING).nonzero()[0], abox.equal.sources(), aside])
            return (k.removeprefix(OBJECT) for k in dictionary.keys(ids) if not is_anonymous(k))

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
            Namespace("object", is_object, objects, in_data, labels),
            statements.prefixes,
            datatypes,
        )

    @cached_property
    def normaliser(self) -> Normaliser:
        braced = self.abox.dictionary.keys(self.abox.links(Role(HAS_SET, True)).sources())
        properties = self.statements.properties - self.tbox.features.declared.keys()
        return Normaliser(
            self.tbox, self.vocabulary, self.strict, {*braced, *properties}, self._search
        )

    def _search(self) -> "Questions | None":
        return self.questions if self.is_searched else None

    @cached_property
    def context(self) -> Context:
        has_data = bool(self.statements.batches) or len(self.index.nodes) > 0
        over_rdf = bool(self.statements.properties)
        notes, links = self.statements.notes, self.statements.links
        return Context(self.index, self.normaliser, has_data, over_rdf, notes, links)

    @cached_property
    def context_with_cases(self) -> Context:
        """The same, but an object is in a union also if it is known only to be in some member."""
        if self.tbox.world == "closed" or not self.tbox.is_logical:
            return self.context
        return evolve(self.context, index=evolve(self.index, by_cases=self._by_cases))

    def _by_cases(self, sort: Sort) -> Column:
        is_union = len(sort.objects) > 1 and not any(part.but for part in sort.objects)
        if not is_union or self.tbox.rules_suffice or self.tbox.is_el:
            return EMPTY
        from hoot.osf.search.translation import known

        return self.questions.proved(known(self.tbox.lattice, sort))[0]


def undeclared_features(statements: Statements, tbox: TBox) -> list[str]:
    used = statements.features - statements.annotations - {VALUE}
    return sorted(name for name in used if name not in tbox.features and not is_standard(name))


def _require_functions(tbox: TBox, statements: Statements) -> None:
    """Raise an error if a theory shares through a feature that may have several values."""
    if not tbox.written_rules or not (features := tbox.features).theories:
        return
    several = {axiom.feature for axiom in tbox.axioms if isinstance(axiom, Property)}
    facts, dictionary = statements.facts, statements.dictionary
    braced = dictionary.keys(distinct(facts.object[facts.predicate == dictionary.find(HAS_SET)]))
    several.update(statements.properties, braced)
    for theory in features.theories:
        for name in (role.feature for role in functions(theory)):
            feature = features.get(name)
            is_set = feature.declared.set_valued if feature.declared else name in several
            if is_set and not feature.functional:
                shown = Writer(statements.prefixes).feature(name)
                message = (
                    f"a theory shares through {shown}, which is not a function; "
                    f"state `feature {shown} is functional.`, or write a rule"
                )
                raise HootError(message, theory.place)


def _normalise(statements: Statements, strict: bool, tbox: TBox, facts: Triples) -> Outcome:
    report("Normalising")
    rejected = _using(statements, undeclared_features(statements, tbox) if strict else [])
    return normalise(tbox, facts, statements.properties, rejected)


def _using(statements: Statements, features: list[str]) -> Column:
    """Return the objects that have any of some features."""
    ids = distinct(column(map(statements.dictionary.find, features)))
    facts = statements.facts
    return distinct(facts.subject[among(facts.predicate, ids)]) if features else ids
