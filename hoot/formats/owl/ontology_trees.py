"""A graph as one ontology: its header, its axioms, and what could not be said as it was."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable
from typing import Any

from hoot.base.literal import Literal
from hoot.base.names import HOOT, OWL, RDF, TYPE, is_anonymous, is_literal
from hoot.base.wording import plural
from hoot.formats.owl import owl_vocabulary as v
from hoot.formats.owl.axiom_trees import AxiomTrees, is_annotating, is_part
from hoot.formats.owl.axiom_triples import Triple
from hoot.formats.owl.class_expressions import Parts
from hoot.formats.owl.property_kinds import PropertyKinds
from hoot.formats.owl.trees import Axioms, Tree, Unfit, leaves, split_notes, value

_SHOWN = 5


def axioms_of(triples: Iterable[Triple]) -> Axioms:
    """Return the ontology that a graph is.

    >>> axioms_of([("urn:a", OWL + "disjointWith", "urn:b")]).axioms
    [('DisjointClasses', ('Class', 'urn:a'), ('Class', 'urn:b'))]
    """
    graph: dict[str, Parts] = {}
    for subject, predicate, object in triples:
        graph.setdefault(subject, {}).setdefault(predicate, []).append(object)
    return _Reader(graph).read()


def _listed(names: Iterable[str]) -> str:
    shown = [v.short(name).replace(RDF, "rdf:").replace(HOOT, "hoot:") for name in names]
    more = f" and {len(shown) - _SHOWN:,} more" if len(shown) > _SHOWN else ""
    return ", ".join(shown[:_SHOWN]) + more


class _Reader:
    def __init__(self, graph: dict[str, Parts]) -> None:
        self._graph, self._kinds = graph, PropertyKinds(graph)
        self._trees = AxiomTrees(graph, self._kinds)
        self._result = Axioms()
        # The blank nodes that are part of some axiom.
        self._taken: set[str] = set()

    def read(self) -> Axioms:
        trees, plain, annotated = self._trees, set[Tree](), set[Tree]()
        self._header()
        left: list[Triple] = []
        for subject, parts in self._graph.items():
            if trees.is_structure(subject):
                for axiom in self._attempt(trees.of_node, subject, parts) or ():
                    (annotated if axiom[1][0] == "Annotation" else plain).add(axiom)
            for predicate, objects in parts.items():
                for object in objects:
                    found = self._attempt(trees.of_triple, subject, predicate, object)
                    plain.update(found or ())
                    if found is None:
                        left.append((subject, predicate, object))
        plain.update(("Declaration", (k + "Property", p)) for p, k in self._kinds.implied())
        plain -= {(axiom[0], *split_notes(axiom)[1]) for axiom in annotated}
        self._result.axioms = sorted(plain | annotated, key=lambda a: (a[0] != "Declaration", a))
        self._tell_left([triple for triple in left if not self._is_taken(*triple[:2])])
        self._tell_kinds()
        return self._result

    def _attempt(self, read: Callable[..., Iterable[Tree]], *arguments: Any) -> list[Tree] | None:
        met = self._trees.expressions.met
        met.clear()
        try:
            found = list(read(*arguments))
        except Unfit:
            return None
        self._taken.update(met)
        return found

    def _is_taken(self, subject: str, predicate: str) -> bool:
        is_note = subject in self._trees.annotated and is_annotating(predicate)
        return subject in self._taken and (is_note or predicate == TYPE or is_part(predicate))

    def _header(self) -> None:
        """Take the header of an ontology that no other imports. The others are merged into it."""
        graph, result = self._graph, self._result
        if graph.pop(HOOT + "knowledgeBase", {}).get(v.WORLD) == ['"closed"']:
            message = "OWL has no closed world, so the axioms will be read in the open world"
            result.losses.append(message)
        nodes = [node for node, parts in graph.items() if OWL + "Ontology" in parts.get(TYPE, ())]
        imports = {iri for node in nodes for iri in graph[node].pop(OWL + "imports", ())}
        names = {node: [node, *graph[node].pop(OWL + "versionIRI", ())] for node in nodes}
        imports = {Literal.from_key(iri).lexical if is_literal(iri) else iri for iri in imports}
        present = {name.rstrip("#/") for its in names.values() for name in its}
        result.imports = sorted(
            i for i in imports if i[:1] != "_" and i.rstrip("#/") not in present
        )
        for node in nodes:
            graph[node][TYPE].remove(OWL + "Ontology")
        if not nodes:
            return
        main = min(nodes, key=lambda n: (not imports.isdisjoint(names[n]), -len(graph[n]), n))
        if not is_anonymous(main):
            result.iri = main
            result.version = next((n for n in names[main][1:] if value(n)[0] == "IRI"), None)
        own = {p: graph[main].pop(p) for p in [*graph[main]] if self._may_annotate(p)}
        result.annotations = self._attempt(self._trees.notes, main, own) or []
        # An earlier version may be called an ontology, with nothing more said of it.
        cited = {node for objects in own.values() for node in objects if node != main}
        if (count := sum(n not in cited or len(graph[n]) > 1 for n in nodes)) > 1:
            name = f"named <{result.iri}>" if result.iri else "with no name"
            result.losses.append(f"{count:,} ontologies are written as one, {name}")

    def _may_annotate(self, predicate: str) -> bool:
        kinds = self._kinds.of(predicate)
        is_free = not kinds or "Annotation" in kinds or predicate in self._kinds.annotating
        return is_free and is_annotating(predicate)

    def _tell_left(self, left: list[Triple]) -> None:
        losses = self._result.losses
        if left:
            counts = Counter(object if p == TYPE else p for _, p, object in left)
            names = _listed(name for name, _ in counts.most_common() if not is_anonymous(name))
            losses.append(f"left out {plural(len(left), 'triple')} that no axiom can hold: {names}")
        if self._trees.cells:
            losses.append(
                "OWL has no lists as values, so they are written as annotations with rdf:first and"
                " rdf:rest, which OWL 2 DL does not allow"
            )

    def _tell_kinds(self) -> None:
        def tell(message: str, properties: Collection[str]) -> None:
            if properties:
                self._result.losses.append(f"{message}: {_listed(sorted(properties))}")

        kinds, trees = self._kinds, self._trees
        names = set(leaves([*self._result.axioms, *self._result.annotations]))
        uses = Counter(name for kind, name in names if kind.endswith("Property"))
        annotations = {p for p, kind in kinds.guessed.items() if kind == "Annotation"}
        tell(
            "undeclared properties are written as annotations, which is how OWL reads them",
            trees.undeclared | annotations,
        )
        tell(
            f"nothing follows any more from {plural(len(trees.weakened), 'axiom')} on properties"
            " that are written as annotations; to keep them in force, declare as object or data"
            " properties",
            {
                property
                for subject, _, object in trees.weakened
                for property in (subject, object)
                if property == subject or property in annotations
            },
        )
        tell(
            "undeclared properties are written as object or data properties, as their use suggests",
            kinds.doubtful(),
        )
        tell(
            "what some undeclared properties say of classes or properties is written as facts"
            " about individuals of the same name; to avoid that, declare as annotation properties",
            trees.promoted,
        )
        tell(
            "properties are declared or used as more than one kind, which OWL 2 DL does not allow,"
            " and each axiom holds for one of those kinds only",
            [name for name, count in uses.items() if count > 1],
        )
