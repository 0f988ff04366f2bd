"""Terms against a TBox: normal forms, unification and subsumption."""

from collections.abc import Callable, Container, Sequence, Set
from functools import cache
from typing import Protocol

from hoot.base.errors import HootError, Place
from hoot.base.limits import NORMAL_FORM_CHOICES, NORMAL_FORMS
from hoot.base.names import is_label
from hoot.base.wording import some_of
from hoot.osf.broken_facets import broken_facet
from hoot.osf.features import Features, is_standard
from hoot.osf.printer import Printer, feature_order
from hoot.osf.propagation import Propagation
from hoot.osf.subsumption import drop_redundant_members
from hoot.osf.term import Forms, PsiTerm
from hoot.osf.unfolding import Unfolding
from hoot.osf.unifier import Clash, EmptySort, Forbidden, Node, Unifier, build, copy, settle, walk
from hoot.osf.vocabulary import Vocabulary
from hoot.sorts.lattice import Lattice, Sort, decode, is_built_in, is_sort
from hoot.syntax.axioms import Axiom
from hoot.syntax.raw import ANYTHING, Argument, Expression, RawTerm
from hoot.syntax.traversal import sorts_in


class Schema(Protocol):
    """What the normaliser needs of a TBox."""

    @property
    def lattice(self) -> Lattice: ...

    @property
    def features(self) -> Features: ...

    @property
    def axioms(self) -> Sequence[Axiom]: ...


class Search(Protocol):
    """The part of normalisation that feature propagation cannot do."""

    def recognise(self, unifier: Unifier, nodes: Sequence[Node]) -> bool:
        """Let the axioms act on a graph, and say whether they changed it."""

    def subsumes(self, general: PsiTerm, specific: PsiTerm) -> bool: ...


class Normaliser:
    """`set_valued` names the features that no declaration makes so, but the data does.

    `search` gives the search, if the TBox has axioms that call for it.
    """

    def __init__(
        self,
        tbox: Schema,
        vocabulary: Vocabulary,
        strict: bool,
        set_valued: Container[str] = (),
        search: Callable[[], Search | None] = lambda: None,
    ) -> None:
        self.tbox = tbox
        self.lattice = tbox.lattice
        self.vocabulary = vocabulary
        self.strict = strict
        self._search = cache(search)
        self.set_valued = set_valued
        self._unfolding = Unfolding(tbox.lattice, tbox.features.theories)
        self.printer = Printer(tbox.lattice, vocabulary.writer)

    def term(
        self, raws: Sequence[RawTerm], *, asking: bool = False, known: bool = False
    ) -> PsiTerm:
        """Return one normal form, with a union of domains wherever several survive.

        When `asking`, `f -> @` asks for a member of a set-valued feature rather than for the set.
        If names must be `known`, an unknown one raises an error instead of being new.
        """
        if self.strict and not known and (reason := self._undeclared(raws)):
            return PsiTerm(self.printer, reason=reason)
        sorts, features = self.vocabulary.sorts, self.vocabulary.features
        find_sort = sorts.require if known else sorts.resolve
        find_feature = features.require if known else features.resolve

        def sort_of(raw: RawTerm) -> Sort:
            return self.lattice.top if raw.sort is None else self.sort(raw.sort, find_sort)

        def feature_of(argument: Argument) -> str:
            return find_feature(argument.feature, Place(None, argument.line, argument.column))

        def tag_of(raw: RawTerm) -> str | None:
            if raw.tag and raw.tag[0] == "#" and (known or is_label(raw.tag[1:])):
                return "#" + self.vocabulary.object(raw.tag[1:], Place(None, raw.line, raw.column))
            return raw.tag

        unifier = self._unifier()
        try:
            roots = build(raws, unifier, sort_of, feature_of, tag_of, self.is_set_valued)
            if not asking:
                self._widen_to_sets(settle(roots))
            return self._finish(unifier, roots, self.tbox.features.names, asking)
        except Clash as clash:
            return PsiTerm(self.printer, reason=self._reason(clash))

    def sort(self, expression: Expression, find: Callable[[str, Place], str]) -> Sort:
        if not is_sort(expression):
            raise HootError("a description with features or objects belongs in an axiom")
        return self.lattice.sort(self.vocabulary.resolved(expression, find))

    def is_set_valued(self, name: str) -> bool:
        features = self.tbox.features
        if name in features.shared:
            return False
        if declared := features.declared.get(name):
            return declared.set_valued or name in self.set_valued
        return name in features or name in self.set_valued or is_standard(name)

    def normal_forms(self, term: PsiTerm) -> Forms:
        """Split a term by the maximal domains of its features, and keep the maximal results."""
        if not term:
            return Forms([], term.reason)
        forms: list[PsiTerm] = []
        reason = None
        pending = [term]
        for _ in range(NORMAL_FORM_CHOICES):
            if not pending or len(forms) == NORMAL_FORMS:
                break
            term = pending.pop()
            if not term:
                reason = reason or term.reason
            elif choice := self._choice(term):
                pending += [self._narrowed(term, choice[0], domain) for domain in choice[1]]
            elif not any(form.subsumes(term) for form in forms):
                forms = [*(form for form in forms if not term.subsumes(form)), term]
        if pending and not forms:
            raise HootError(
                f"no normal form was found in {NORMAL_FORM_CHOICES:,} choices of domain"
            )
        return Forms(sorted(forms, key=str), None if forms else reason, any(pending))

    def unify(self, a: PsiTerm, b: PsiTerm) -> PsiTerm:
        """Return the most general term that both subsume. Only `#` tags are common to the two."""
        if a.reason is not None or b.reason is not None:
            return b if a else a
        if len(a.roots) != len(b.roots):
            raise HootError("only conjunctions of the same number of terms can be unified")
        left, right = copy(a.nodes), copy(b.nodes)
        roots = [left[root] for root in a.roots]
        unifier = self._unifier()
        objects: dict[str, Node] = {}
        try:
            for root, other in zip(roots, b.roots, strict=True):
                unifier.equate(root, right[other])
            for node in (*left.values(), *right.values()):
                for tag in node.tags:
                    if tag[0] == "#":
                        unifier.equate(objects.setdefault(tag, node), node)
            # Both were normal, and narrowing cannot break a range that is the same everywhere.
            return self._finish(unifier, roots, self.tbox.features.varying)
        except Clash as clash:
            return PsiTerm(self.printer, reason=self._reason(clash))

    def subsumes(self, general: PsiTerm, specific: PsiTerm) -> bool:
        """Say whether one term says no more than another, or than the axioms add to it."""
        if general.subsumes(specific):
            return True
        if self.tbox.features.theories and general and len(general.roots) == len(specific.roots):
            specific = self._unfolded(specific, general)
            if general.subsumes(specific):
                return True
        is_open = self.lattice.world == "open" and len(general.roots) == len(specific.roots)
        search = self._search() if is_open and general else None
        return search is not None and search.subsumes(general, specific)

    def _unfolded(self, term: PsiTerm, wanted: PsiTerm) -> PsiTerm:
        """Unfold the theories in a term as deep as another term goes."""
        for _ in wanted.nodes:
            twins = copy(term.nodes)
            roots = [twins[root] for root in term.roots]
            if not self._unfolding.grow(wanted.roots, roots):
                break
            try:
                term = self._finish(self._unifier(), roots, self.tbox.features.names)
            except Clash as clash:
                return PsiTerm(self.printer, reason=self._reason(clash))
        return term

    def _unifier(self) -> Propagation:
        return Propagation(self.lattice, self.tbox.features, lambda f: f not in self.set_valued)

    def _finish(
        self, unifier: Propagation, roots: list[Node], unsettled: Set[str], asking: bool = False
    ) -> PsiTerm:
        """Make a term of a graph, propagating if it has a set or an `unsettled` feature."""
        nodes = settle(roots)
        has_sets = False
        for node in nodes:
            if node.members is not None or not unsettled.isdisjoint(node.arcs):
                unifier.run(nodes)
                nodes = settle(roots)
                has_sets = any(node.members for node in nodes)
                break
        # The objects have been through the axioms already, so a query need not be.
        while not asking and (
            self._unfolding.run(unifier, nodes)
            or ((search := self._search()) and search.recognise(unifier, nodes))
        ):
            unifier.run(settle(roots))
            nodes = settle(roots)
        roots = [root.find() for root in roots]
        if has_sets and not asking:
            drop_redundant_members(self.lattice, nodes, roots)
            nodes = settle(roots)
        return PsiTerm(self.printer, roots, nodes)

    def _widen_to_sets(self, nodes: list[Node]) -> None:
        """Read `f -> @`, where `f` is declared with `setOf`, as saying nothing of its members."""
        for node in nodes:
            for name, value in node.arcs.items():
                if (
                    value.loose
                    and name in self.tbox.features.declared
                    and all(
                        member.sort is self.lattice.top and not member.arcs and not member.tags
                        for member in value.members or ()
                    )
                ):
                    node.arcs[name] = Node(self.lattice.top)

    def _choice(self, term: PsiTerm) -> tuple[Node, list[Sort]] | None:
        """Find a node that has a feature but lies in no single one of its maximal domains."""
        declared = self.tbox.features.declared
        for node in term.nodes:
            for name in sorted(node.arcs.keys() & declared.keys(), key=feature_order):
                domains = declared[name].maximal_domains
                if not any(self.lattice.includes(domain, node.sort) for domain in domains):
                    bottom, meet = self.lattice.bottom, self.lattice.meet
                    return node, [d for d in domains if meet(d, node.sort) is not bottom]
        return None

    def _narrowed(self, term: PsiTerm, node: Node, domain: Sort) -> PsiTerm:
        twins = copy(term.nodes)
        unifier = self._unifier()
        try:
            unifier.narrow(twins[node], domain)
            return self._finish(
                unifier, [twins[root] for root in term.roots], self.tbox.features.names
            )
        except Clash as clash:
            return PsiTerm(self.printer, reason=self._reason(clash))

    def _undeclared(self, raws: Sequence[RawTerm]) -> str | None:
        sorts, features = self.vocabulary.sorts, self.vocabulary.features
        for raw in walk(raws):
            for name in (sorts.resolve(sort.name) for sort in sorts_in(raw.sort or ANYTHING)):
                if not is_built_in(name) and not self.lattice.taxonomy.declares(name):
                    return f"the sort {name} is not declared{sorts.hint(name)}"
            for name in (features.resolve(argument.feature) for argument in raw.arguments):
                if name not in self.tbox.features and not is_standard(name):
                    return f"the feature {name} is not declared{features.hint(name)}"
        return None

    def _reason(self, clash: Clash) -> str:
        writer, show = self.vocabulary.writer, self.printer.sort
        found, expected = clash.found, clash.expected
        feature = writer.feature(clash.feature) if clash.feature else ""
        if isinstance(found, str) or isinstance(expected, str):
            both = f"{writer.object(str(found))} and {writer.object(str(expected))}"
            return f"{both} are different objects" + (feature and f", but {feature} has one value")
        if isinstance(clash, Forbidden):
            broken = some_of([f"`{writer.statement(one)}`" for one in clash.statements])
            return f"{show(found)}, as described, contradicts {broken or 'the axioms'}"
        if isinstance(clash, EmptySort):
            written = clash.raw.sort or decode(self.lattice, found)
            return f"the sort {writer.expression(written)} can have no instance"
        if expected is self.lattice.bottom:
            return f"the declarations of {feature} leave no room for {show(found)}"
        why = why_apart(self.printer, found, expected)
        if clash.side == "domain":
            return f"{feature} belongs to {show(expected)}, not to {show(found)}: {why}"
        if clash.side == "range":
            return f"{feature} expects {show(expected)}, but found {show(found)}: {why}"
        holder = f"the value of {feature}" if feature else "one node"
        return f"{holder} cannot be both {show(found)} and {show(expected)}: {why}"


def why_apart(printer: Printer, a: Sort, b: Sort) -> str:
    """Say whether a clash rests on declared disjointness or only on a missing common subsort."""
    lattice = printer.lattice
    if not a.objects or not b.objects:
        if a.sets and b.sets:
            return why_apart(printer, lattice.element(a), lattice.element(b))
        return broken_facet(a, b, printer.writer) or "they have no value in common"
    conflicts = [
        lattice.disjointness.conflict([*x, *y])
        for x in lattice.alternatives(a)
        for y in lattice.alternatives(b)
    ]
    if conflicts[0] and all(conflicts):
        names = sorted(printer.sort(lattice.numbered(number)) for number in conflicts[0][1:])
        return f"{names[0]} and {names[1]} are declared disjoint"
    if lattice.conjoin(a, b) is not lattice.bottom:
        return "what they have in common can have no instance"
    return "they have no common subsort"
