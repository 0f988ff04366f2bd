"""What the names of a knowledge base stand for, and where new ones go."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np

import hoot
from hoot import Object
from hoot import algebra as a
from hoot.plugin import Column
from squall_bridge.logic import RDF

# The namespaces in which HOOT exports its own names.
OWN = {kind: f"urn:hoot:{kind}#" for kind in ("sort", "feature", "object")}
STANDARD = (RDF, "http://www.w3.org/2000/01/rdf-schema#", "http://www.w3.org/2002/07/owl#")
_SAMPLE = 1000


def split(iri: str) -> tuple[str, str]:
    """Cut an IRI into its namespace and its local name."""
    cut = max(map(iri.rfind, "#/:")) + 1
    return iri[:cut], iri[cut:]


class Choice(NamedTuple):
    """A name that a word may stand for. A property may be meant against its links."""

    iri: Object
    backwards: bool = False

    def __str__(self) -> str:
        return "the inverse of " * self.backwards + split(self.iri)[1]


# For a sort, a feature or an object: the names that a word could equally be.
Rivals = Mapping[str, Sequence[Choice]]


class Names:
    """The names of one version of a knowledge base."""

    def __init__(self, kb: hoot.KnowledgeBase) -> None:
        self.kb = kb
        self.view = kb.view()
        self.prefixes = {**OWN, **kb.prefixes}
        self._every: dict[str, list[Object]] = {}

    @cached_property
    def quads(self) -> list[tuple[object, ...]]:
        return [*self.kb.quads()]

    @cached_property
    def graphs(self) -> set[Object]:
        return {Object(quad[3]) for quad in self.quads}

    @cached_property
    def has_objects(self) -> bool:
        return len(self.view.instances("@")) > 0

    @cached_property
    def is_empty(self) -> bool:
        return not (self.has_objects or len(self.kb.taxonomy) or self.view.features)

    def every(self, kind: str) -> list[Object]:
        """Return the IRIs of all the sorts, the features or the named objects."""
        if kind not in self._every:
            view = self.view
            if kind == "object":
                nodes = view.instances("@")
                cells = map(str, view.cells(nodes[view.are_objects(nodes)]))
                names = [name.removeprefix("#") for name in cells if not name.startswith("_:")]
            else:
                names = [*(view.sorts if kind == "sort" else view.features).values()]
            self._every[kind] = [Object(n if ":" in n else OWN[kind] + n) for n in names]
        return self._every[kind]

    def members(self, sort: Object) -> Column:
        return self.view.instances(f"<{sort}>")

    def links(self, choice: Choice) -> tuple[Column, Column]:
        """Return the two ends of a property's links, in the direction that is meant."""
        name = choice.iri.removeprefix(OWN["feature"])
        if name not in self._features:
            return np.empty(0, np.int32), np.empty(0, np.int32)
        sources, targets = self.view.links(name)
        return (targets, sources) if choice.backwards else (sources, targets)

    def has_numbers(self, choice: Choice) -> bool:
        """Say whether the values of a property are numbers, to judge by the first of them."""
        values = self.view.cells(self.links(choice)[1][:_SAMPLE])
        return bool(values) and all(type(value) in (int, float, Decimal) for value in values)

    @cached_property
    def _features(self) -> set[str]:
        return {*self.view.features.values()}

    def choose(self, kind: str, choices: Sequence[Choice]) -> Sequence[Choice]:
        """Of several names, keep one under `:`, or else those with different members or links."""
        default = self.prefixes.get("")
        choices = [c for c in choices if split(c.iri)[0] == default] or choices
        if len(choices) < 2 or kind == "object":
            return choices
        different: dict[bytes, Choice] = {}
        for choice in sorted(choices, key=lambda choice: choice.backwards):
            columns = self.links(choice) if kind == "feature" else [self.members(choice.iri)]
            if len(columns[0]):
                different.setdefault(np.unique(np.array(columns), axis=1).tobytes(), choice)
        return [*different.values()] or [c for c in choices if not c.backwards] or choices

    def look_up(self, name: str) -> tuple[a.Name, Rivals]:
        """Look up a name as each kind. Where it could be several, the first is returned."""
        try:
            return self.find(name), {}
        except hoot.HootError:
            chosen = {
                kind: self.choose(kind, [Choice(iri) for iri in iris])
                for kind in (("object",) if name.startswith("#") else OWN)
                if (iris := self._called(kind, name.removeprefix("#")))
            }
            if not chosen:
                raise
        sort, feature, object = (chosen[kind][0].iri if kind in chosen else None for kind in OWN)
        return a.Name(sort, feature, object), {k: c for k, c in chosen.items() if len(c) > 1}

    def _called(self, kind: str, local: str) -> list[Object]:
        iris = [iri for iri in self.every(kind) if split(iri)[1] == local]
        return [iri for iri in iris if iri == OWN[kind] + local] or iris

    def find(self, name: str) -> a.Name:
        """Look up a bare name, a `#tag`, a `'label'` or an `<IRI>`."""
        try:
            found = self.kb.resolve(name, suggest=False)
        except hoot.HootError:
            # Of several IRIs with this local name, one in the default namespace is meant.
            if "" not in self.prefixes or not (found := self.kb.resolve(f":{name}", suggest=False)):
                raise
        if found.feature and found.feature.startswith(STANDARD):
            local = split(found.feature)[1]
            if local[:1].isupper():
                return a.Name(sort=found.feature)
            if local == "nil":
                return a.Name(object=found.feature)
        return found or self._graph(name.removeprefix("#"))

    def _graph(self, name: str) -> a.Name:
        found = sorted(iri for iri in self.graphs if name in (f"<{iri}>", split(iri)[1]))
        if len(found) > 1:
            listed = ", ".join(f"<{iri}>" for iri in found[:8])
            raise hoot.HootError(f"the graph name {name} is ambiguous; write one of {listed}")
        return a.Name(object=found[0] if found else None)

    def is_mentioned(self, iri: Object) -> bool:
        """Say whether the export has an IRI that is no object, as it has an ontology's."""
        s, p, o = map(a.Var, "spo")
        anywhere = a.Union(a.Triple(iri, p, o), a.Triple(s, iri, o), a.Triple(s, p, iri))
        return len(self.kb.query(a.Project(anywhere, []))) > 0

    def namespace(self, kind: str) -> str:
        """Return where a new sort, feature or object goes: under `:`, or beside most others."""
        if "" in self.prefixes:
            return self.prefixes[""]
        names: Iterable[object] = [*self.view.features.values(), *self.view.sorts.values()]
        if kind == "object" and self.has_objects:
            names = self.view.cells(self.view.instances("@")[:_SAMPLE])
        spaces = Counter(split(str(name))[0] for name in names)
        usable = (s for s, _ in spaces.most_common() if s != "_:" and s not in STANDARD)
        return next(usable, "") or OWN[kind]

    def listing(self, kind: str) -> list[str]:
        """Return the sorts or the features, as a sentence would spell them."""
        names = self.view.sorts if kind == "sort" else self.view.features
        return [name for name in names if re.fullmatch(r"[\w:-]+|<.*>", name)]
