"""The triples of the export, looked up by pattern in the index itself."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from hoot.abox.abox import ABox
from hoot.base.names import HAS_SET, SAME_AS, TYPE, feature_iri
from hoot.columns.arrays import EMPTY, Column, Mask, column, concat, distinct, groups
from hoot.columns.relation import Relation
from hoot.output.export.canonical import Graph
from hoot.output.export.whole_graph import add_types, whole_graph
from hoot.reason.snapshot import Snapshot
from hoot.syntax.raw import One

_BATCH = 20_000


class _Links:
    """The subjects and objects of one predicate."""

    def __init__(self, relation: Relation) -> None:
        self._relation = relation

    def __len__(self) -> int:
        return len(self._relation)

    def objects(self, subject: int) -> Column:
        return self._relation.targets(subject)

    def subjects(self, object: int) -> Column:
        return self._relation.way(True).targets(object)

    def has(self, subjects: Column, objects: Column) -> Mask:
        return self._relation.has(subjects, objects)

    def pairs(self) -> Iterator[tuple[Column, Column]]:
        for start in range(0, len(self), _BATCH):
            yield Relation(self._relation.keys[start : start + _BATCH]).pairs()


class _Typings:
    """The same for `rdf:type`, with the classes kept once for each type and not for each object."""

    def __init__(self, abox: ABox) -> None:
        self._type_of = abox.type_of
        self._nodes = nodes = abox.objects()
        self._instances = Relation.of(abox.type_of[nodes], nodes)
        _, firsts, counts = np.unique(abox.type_of[nodes], return_index=True, return_counts=True)
        samples, graph = nodes[firsts], Graph(abox.dictionary)
        typings = add_types(graph, abox, samples)
        subjects, _, classes = graph.columns()
        own = np.isin(subjects, samples)
        self._classes = Relation.of(abox.type_of[subjects[own]], classes[own])
        self._size = int(counts[self._classes.follow(abox.type_of[samples])[0]].sum())
        unnamed = column(abox.dictionary.find(a.sub.key) for a in typings if isinstance(a.sub, One))
        self.of_unnamed_sorts = self._instances.follow(distinct(abox.type_of[unnamed]))[1]

    def __len__(self) -> int:
        return self._size

    def objects(self, subject: int) -> Column:
        known = subject < len(self._type_of)
        return self._classes.targets(self._type_of.item(subject)) if known else EMPTY

    def subjects(self, object: int) -> Column:
        return self._instances.follow(self._classes.way(True).targets(object))[1]

    def has(self, subjects: Column, objects: Column) -> Mask:
        found: Mask = subjects < len(self._type_of)
        found[found] = self._classes.has(self._type_of[subjects[found]], objects[found])
        return found

    def pairs(self) -> Iterator[tuple[Column, Column]]:
        for start in range(0, len(self._nodes), _BATCH):
            nodes = self._nodes[start : start + _BATCH]
            rows, classes = self._classes.follow(self._type_of[nodes])
            yield nodes[rows], classes


class TripleIndex:
    """Triples as ids of the dictionary.

    Types and links are read where they lie. Only what the index has no triples for is copied: the
    TBox, the notes, and what comes of other names, braces and sorts with no name.
    """

    def __init__(self, snapshot: Snapshot) -> None:
        abox = snapshot.abox
        typings = _Typings(abox)
        direct: dict[str, _Links | _Typings] = {TYPE: typings}
        special = [typings.of_unnamed_sorts, renamed := distinct(abox.equal.pairs()[1])]
        for name, relation in abox.relations.items():
            if name == HAS_SET:
                special.append(relation.sources())
            elif name != SAME_AS:
                direct[feature_iri(name)] = _Links(relation)
                if len(renamed):
                    special.append(relation.way(True).follow(renamed)[1])
        parts: defaultdict[int, list[_Links | _Typings]] = defaultdict(list)
        with abox.dictionary.lock:
            for iri, part in direct.items():
                parts[abox.dictionary.add(iri)].append(part)
        nodes = distinct(concat(special))
        rest = whole_graph(snapshot, nodes[abox.are_objects(nodes)])
        subjects, predicates, objects = rest.columns()
        for predicate, rows in groups(predicates):
            for part in parts[predicate]:
                rows = rows[~part.has(subjects[rows], objects[rows])]
            if len(rows):
                parts[predicate].append(_Links(Relation.of(subjects[rows], objects[rows])))
        self._parts = dict(parts)

    def __len__(self) -> int:
        return sum(len(part) for parts in self._parts.values() for part in parts)

    def match(
        self, subject: int | None, predicate: int | None, object: int | None
    ) -> Iterator[tuple[int, int, int]]:
        """Yield each triple once. None matches anything."""
        for link in self._parts if predicate is None else [predicate]:
            for part in self._parts.get(link, ()):
                if subject is not None:
                    ends = part.objects(subject)
                    if object is not None:
                        ends = ends[ends == object]
                    yield from ((subject, link, end) for end in ends.tolist())
                elif object is not None:
                    yield from ((start, link, object) for start in part.subjects(object).tolist())
                else:
                    for starts, ends in part.pairs():
                        pairs = zip(starts.tolist(), ends.tolist(), strict=True)
                        yield from ((start, link, end) for start, end in pairs)
