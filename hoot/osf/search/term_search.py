"""A psi-term put to the prover, so that axioms act on it just as they do on objects."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations, islice, product

from hoot.base.limits import EXPRESSION_DEPTH, TERM_MAPPINGS
from hoot.base.names import DIFFERENT_FROM, SAME_AS, is_anonymous
from hoot.osf.search import completion_graph as g
from hoot.osf.search import concepts as c
from hoot.osf.search.completion_graph import SURE, CompletionGraph
from hoot.osf.search.prover import Prover
from hoot.osf.search.translation import EVERY_VALUE, known
from hoot.osf.subsumption import references
from hoot.osf.term import PsiTerm
from hoot.osf.unifier import Node, Unifier
from hoot.sorts.lattice import Lattice, Sort, decode
from hoot.syntax import raw
from hoot.syntax.axioms import Axiom, Inclusion
from hoot.syntax.raw import ANYTHING, Expression, Role


class TermSearch:
    """The `objects` of a term are its nodes but for sets and values. Each has a description."""

    def __init__(self, prover: Prover, lattice: Lattice, nodes: Sequence[Node]) -> None:
        self.prover, self.lattice = prover, lattice
        self.concepts, self.translator = prover.concepts, prover.theory.translator
        roles, data = prover.theory.roles, self.translator.data
        valued = {
            value
            for node in nodes
            for feature, value in _values_of(node)
            if value.sort.values and roles.number(Role(feature)) in data and not value.arcs
        }
        self.objects = [
            n for n in nodes if n.sort.objects and n.members is None and n not in valued
        ]
        self._seat = {node: seat for seat, node in enumerate(self.objects)}
        self._links = [
            (self._seat[node], feature, self._seat[value])
            for node in self.objects
            for feature, value in _values_of(node)
            if value in self._seat
        ]
        self._descriptions = list(map(self._own_description, self.objects))
        self._concepts = list(map(self.translator.concept, self._descriptions))

    def as_axioms(self) -> list[Axiom]:
        """Return what the term says, as axioms about objects."""
        ones = [
            raw.One(node.objects[0] if node.objects else f"_: {seat}")
            for seat, node in enumerate(self.objects)
        ]
        found: list[Axiom] = [*map(Inclusion, ones, self._descriptions)]
        for source, feature, target in self._links:
            forms: dict[str, Expression] = {
                SAME_AS: ones[target],
                DIFFERENT_FROM: raw.Except(ANYTHING, ones[target]),
            }
            said = forms.get(feature) or raw.Some(Role(feature), ones[target])
            found.append(Inclusion(ones[source], said))
        return found

    def recognise(self, unifier: Unifier) -> bool:
        """Narrow and merge the nodes as every model does. Return False if there is no model."""
        prover, lattice = self.prover, self.lattice
        known = [set(prover.saturation.label(concept)) for concept in self._concepts]
        for node, label in zip(self.objects, known, strict=True):
            self._apply_universals(unifier, node, label)
        model = prover.model(self._enter, [self.concepts.of_kind[c.NAME]] * len(known))
        if model is None:
            return False
        for seat, (node, seen) in enumerate(zip(self.objects, model, strict=True)):
            found = known[seat] & self.concepts.of_kind[c.NAME]
            prover.sorts(self._enter, seat, seen, found)
            for name in sorted(found):
                sort = lattice.named(self.concepts.parts[name])
                if not lattice.includes(sort, node.find().sort):
                    unifier.narrow(node, sort)
            self._narrow_values(unifier, node, seen.limits)
        same: dict[int, list[int]] = {}
        for seat, seen in enumerate(model):
            same.setdefault(seen.identity, []).append(seat)
        for seats in same.values():
            for pair in combinations(seats, 2):
                a, b = (self.objects[seat].find() for seat in pair)
                is_kept = lattice.world == "closed" and a.objects and b.objects
                if a is not b and not is_kept and not prover.model(partial(self._apart, pair)):
                    unifier.equate(a, b)
        return True

    def entails(self, general: PsiTerm, roots: Sequence[Node]) -> bool:
        """Say whether every model of the term, from its `roots`, is one of a `general` term too.

        The nodes that the general term shares or names must be nodes of this one.
        """
        counts = references(general.nodes, general.roots)
        fixed = dict(zip(general.roots, roots, strict=True))
        named = {key: node for node in self.objects for key in node.objects}
        shared = [n for n in general.nodes if n not in fixed and (n.objects or counts[n] > 1)]
        options = [
            [named[n.objects[0]]] if n.objects and n.objects[0] in named else self.objects
            for n in shared
            if not n.objects or n.objects[0] in named
        ]
        anchors = [*fixed, *(n for n in shared if not n.objects or n.objects[0] in named)]
        is_split = any(
            fixed[root] is not own for root, own in zip(general.roots, roots, strict=True)
        )
        if is_split or not all(node in self._seat for node in fixed.values()):
            return False
        for images in islice(product(*options), TERM_MAPPINGS):
            seats = dict(
                zip(anchors, map(self._seat.__getitem__, (*fixed.values(), *images)), strict=True)
            )
            try:
                wanted = [(seat, self._tree(node, seats, 0)) for node, seat in seats.items()]
            except _NoDescription:
                return False
            denials = [(seat, self.translator.negation(one)) for seat, one in wanted]
            if not any(self.prover.model(partial(self._denying, *one)) for one in denials):
                return True
        return False

    def _enter(self, graph: CompletionGraph) -> list[g.Node]:
        theory, concepts = self.prover.theory, self.concepts
        roots = [graph.new_node(None, concept) for concept in self._concepts]
        named = {
            key: root
            for root, node in zip(roots, self.objects, strict=True)
            for key in node.objects
        }
        for key, root in named.items():
            root.is_named = not is_anonymous(key)
            if (nominal := concepts.find(c.NOMINAL, key)) is not None:
                graph.add(root, nominal, SURE)
        for keys in theory.different if named else ():
            nominals = (concepts.find(c.NOMINAL, key) for key in keys if key not in named)
            others = {graph.find(graph.home(one))[0] for one in nominals if one is not None}
            graph.separate(
                [*(named[k] for k in keys if k in named), *filter(None, others)], object(), SURE
            )
        for source, feature, target in self._links:
            if feature == DIFFERENT_FROM:
                graph.separate((roots[source], roots[target]), object(), SURE)
            elif feature != SAME_AS:
                graph.link(roots[source], theory.roles.number(Role(feature)), roots[target], SURE)
        for source, feature, target in self._links:
            a, b = graph.find(roots[source])[0], graph.find(roots[target])[0]
            if feature == SAME_AS and a and b and a is not b:
                graph.merge(a, b, SURE)
        return roots

    def _apart(self, seats: tuple[int, int], graph: CompletionGraph) -> list[g.Node]:
        roots = self._enter(graph)
        mark = self.concepts.make(c.MARK, "target")
        graph.add(roots[seats[0]], mark, SURE)
        graph.add(roots[seats[1]], self.concepts.negations[mark], SURE)
        return roots

    def _denying(self, seat: int, denial: int, graph: CompletionGraph) -> list[g.Node]:
        roots = self._enter(graph)
        for own, root in enumerate(roots):
            graph.add(root, self.translator.concept(_anchor(own)), SURE)
        graph.add(roots[seat], denial, SURE)
        return roots

    def _apply_universals(self, unifier: Unifier, node: Node, label: set[int]) -> None:
        """Search would find the same, but the unifier can say which two sorts clash."""
        roles = self.prover.theory.roles
        for universal in sorted(label & self.concepts.of_kind[c.ALL]):
            said = self.translator.description(universal)
            if isinstance(said, raw.Only) and isinstance(said.filler, raw.Named):
                for feature, value in _values_of(node):
                    above = roles.above[roles.number(Role(feature))]
                    if value in self._seat and roles.number(said.role) in above:
                        sort = self.lattice.named(said.filler.name)
                        unifier.narrow(value, sort, feature, "range")

    def _narrow_values(self, unifier: Unifier, node: Node, limits: Sequence[int]) -> None:
        roles, parts = self.prover.theory.roles, self.concepts.parts
        for feature, value in _values_of(node) if limits else ():
            above = roles.above[roles.number(Role(feature))]
            for _, role, barred in (parts[limit] for limit in limits):
                if role in above and value not in self._seat and value.find().sort.values:
                    allowed = self.lattice.make(values=EVERY_VALUE - barred)
                    unifier.narrow(value, allowed, feature, "range")

    def _own_description(self, node: Node) -> Expression:
        """Return a node's sort, with its values and the sorts of its sets' members."""
        said = [known(self.lattice, node.sort)]
        for feature, value in _values_of(node):
            if value not in self._seat and value.sort.values:
                said.append(raw.Some(Role(feature), self._of_values(value.sort)))
        for feature, value in node.arcs.items():
            if not (value.stated.objects or value.stated.values):
                element = self.lattice.element(value.stated)
                if element is not self.lattice.top and not element.sets:
                    kinds = [known(self.lattice, element)] * bool(element.objects)
                    kinds += [self._of_values(element)] * bool(element.values)
                    said.append(raw.Only(Role(feature), raw.AnyOf(tuple(kinds))))
        return raw.AllOf(tuple(said))

    def _of_values(self, sort: Sort) -> Expression:
        return decode(self.lattice, self.lattice.make(values=sort.values, literal=sort.literal))

    def _tree(self, node: Node, seats: dict[Node, int], depth: int) -> Expression:
        """Describe a node of the general term, down to the nodes that have `seats`."""
        if depth and node in seats:
            return _anchor(seats[node])
        has_exceptions = any(but for _, but in self.lattice.codes.decode(node.sort.objects))
        if (
            depth > EXPRESSION_DEPTH
            or has_exceptions
            or not (node.sort.objects or node.sort.values)
        ):
            raise _NoDescription
        said = [decode(self.lattice, self.lattice.without_sets(node.sort))]
        if node not in seats:
            said += map(raw.One, node.objects)
        elif not {*node.objects} <= {*self.objects[seats[node]].objects}:
            raise _NoDescription
        for feature, value in node.arcs.items():
            if not (value.sort.objects or value.sort.values):
                element = self.lattice.element(value.stated)
                said.append(raw.Only(Role(feature), decode(self.lattice, element)))
        said += (raw.Some(Role(f), self._tree(v, seats, depth + 1)) for f, v in _values_of(node))
        return raw.AllOf(tuple(said))


class _NoDescription(Exception):
    """A term says something that no description can, such as that a sort is not known."""


def _anchor(seat: int) -> Expression:
    # No sort's name has a space in it.
    return raw.Named(f"node {seat}")


def _values_of(node: Node) -> Iterator[tuple[str, Node]]:
    for feature, value in node.arcs.items():
        yield from ((feature, one) for one in ([value] if value.members is None else value.members))
