"""One order of triples, and one set of blank labels, whatever order they were stated in."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from hoot.base.names import TYPE, is_anonymous
from hoot.columns.arrays import Column, Mask, column, concat, distinct, firsts
from hoot.columns.dictionary import Dictionary

_EARLY_ROUNDS = 2
_LEAST_ROUNDS = 12
# Further rounds are made while links times rounds stays below this.
_EFFORT = 30_000_000


def blank_order(
    subjects: Column, predicates: Column, objects: Column, names: Sequence[str], size: int
) -> dict[int, str]:
    """Order and label the nodes that follow those with `names`, which are in a fixed order.

    A label depends only on the blank nodes that are linked to its own, and on the names around
    them. So it lasts when the rest of the graph changes.
    """
    named = len(names)
    nodes, verbs, others, is_back = _blank_links(subjects, predicates, objects, named)
    first = np.zeros(size, np.uint64)
    near = distinct(concat([others[others < named], verbs]))
    first[near] = [crc32(names[i].encode(errors="surrogatepass")) + 1 for i in near.tolist()]
    early, colours = _colours(first, nodes, verbs, others, is_back, named)

    inner = np.flatnonzero(others >= named)
    ends = others[inner]
    inner = inner[np.lexsort((colours[ends], early[ends], verbs[inner], is_back[inner]))[::-1]]
    neighbours = defaultdict(list)
    for node, other in zip(nodes[inner].tolist(), others[inner].tolist(), strict=True):
        neighbours[node].append(other)

    holders = np.full(size, size)
    held = (objects >= named) & (subjects < named)
    np.minimum.at(holders, objects[held], subjects[held])
    _, classes, counts = np.unique(colours[named:], return_inverse=True, return_counts=True)
    starts = np.lexsort((classes, early[named:], counts[classes], holders[named:])) + named
    labels: dict[int, str] = {}
    marks, twins = early.tolist(), Counter[int]()
    for start in starts.tolist():
        stack, group = [start] * (start not in labels), {}
        while stack:
            if (node := stack.pop()) not in group:
                group[node] = marks[node]
                stack += neighbours.get(node, ())
        if group:
            mark = sum(group.values()) % 16**8
            stem = f"_:b{mark:08x}" + f"t{twins[mark]}" * bool(twins[mark])
            twins[mark] += 1
            labels.update((node, stem + f"n{at}" * bool(at)) for at, node in enumerate(group))
    return labels


def blank_colours(
    subjects: Column, predicates: Column, objects: Column, named: int, size: int
) -> Column:
    """Give the nodes from `named` up numbers that are equal if their surroundings are alike."""
    first = np.minimum(np.arange(size), named).astype(np.uint64)
    links = _blank_links(subjects, predicates, objects, named)
    return _colours(first, *links, named)[1].view(np.int64)


def _blank_links(
    subjects: Column, predicates: Column, objects: Column, named: int
) -> tuple[Column, Column, Column, Mask]:
    """Return for each link of a blank node: the node, the predicate, the other end, and its way."""
    out, back = subjects >= named, objects >= named
    nodes, others = concat([subjects[out], objects[back]]), concat([objects[out], subjects[back]])
    is_back = np.arange(len(nodes)) >= np.count_nonzero(out)
    return nodes, concat([predicates[out], predicates[back]]), others, is_back


def _colours(
    first: NDArray[np.uint64],
    nodes: Column,
    verbs: Column,
    others: Column,
    is_back: Mask,
    named: int,
) -> tuple[NDArray[np.uint64], NDArray[np.uint64]]:
    """Colour blank nodes by their surroundings: a few steps far, and as far as tells them apart."""
    colours, count = first.copy(), 1
    salts = _mixed(2 * first[verbs] + is_back.astype(np.uint64) + 1)
    for round in range(max(_LEAST_ROUNDS, _EFFORT // max(1, len(nodes)))):
        sums = colours.copy()
        np.add.at(sums, nodes, _mixed(colours[others] + salts))
        colours[named:] = _mixed(sums[named:])
        if round < _EARLY_ROUNDS:
            early = colours.copy()
            continue
        before, count = count, len(distinct(colours[named:].view(np.int64)))
        if count in (before, len(colours) - named):
            break
    return early, colours


def _mixed(numbers: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Scramble 64-bit numbers, with the constants of SplitMix64."""
    numbers = (numbers ^ (numbers >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
    numbers = (numbers ^ (numbers >> 27)) * np.uint64(0x94D049BB133111EB)
    numbers ^= numbers >> 31
    return numbers


Triple = tuple[str, str, str]

_BATCH = 50_000


class Graph:
    """A set of triples in columns. It uses a dictionary's ids, and numbers other keys itself.

    Blank nodes are numbered, or get labels that are `lasting`: see `blank_order`.
    """

    def __init__(self, dictionary: Dictionary, lasting: bool = False) -> None:
        self._lasting = lasting
        self._dictionary = dictionary
        self._size = len(dictionary)
        self._others = Dictionary()
        self._parts: list[tuple[Column, Column, Column]] = []
        self._removed: list[tuple[Column, Column, Column]] = []

    def id(self, key: str) -> int:
        id = self._dictionary.find(key)
        return id if 0 <= id < self._size else self._size + self._others.add(key)

    def add(self, triples: Iterable[Triple]) -> None:
        ids = column(map(self.id, chain.from_iterable(triples)))
        self._parts.append((ids[0::3], ids[1::3], ids[2::3]))

    def add_columns(self, subjects: Column, predicates: Column | str, objects: Column) -> None:
        if isinstance(predicates, str):
            predicates = np.full(len(subjects), self.id(predicates), np.int32)
        self._parts.append((subjects, predicates, objects))

    def leave_out(self, subjects: Column, predicates: Column, objects: Column) -> None:
        """Exclude some triples, whether they were added before or are added after."""
        self._removed.append((subjects, predicates, objects))

    def columns(self) -> list[Column]:
        """Return the triples as ids of the dictionary, which gains the keys that it lacked."""
        with self._dictionary.lock:
            others = column(map(self._dictionary.add, self._others.keys(range(len(self._others)))))
        ids = concat([np.arange(self._size, dtype=np.int32), others])
        return [ids[place] for place in self._distinct()]

    def blanks(self) -> dict[str, str]:
        """Return the keys of the blank nodes, in order, with their labels."""
        keys, labels, _ = self._ranked()
        return dict(zip(keys[len(keys) - len(labels) :], labels, strict=True))

    def __iter__(self) -> Iterator[Triple]:
        """Yield the triples by subject, named ones first, each one's types before its links."""
        keys, labels, (subjects, predicates, objects) = self._ranked()
        keys[len(keys) - len(labels) :] = labels
        order = np.lexsort((objects, predicates, subjects))
        for start in range(0, len(order), _BATCH):
            rows = order[start : start + _BATCH]
            parts = (ids[rows].tolist() for ids in (subjects, predicates, objects))
            yield from zip(*(map(keys.__getitem__, part) for part in parts), strict=True)

    def _ranked(self) -> tuple[list[str], list[str], list[Column]]:
        """Return the keys in order, the labels of the last, and the triples as their positions."""
        columns = self._distinct()
        ids = distinct(concat(map(distinct, columns)))
        own = ids < self._size
        keys = self._dictionary.keys(ids[own]) + self._others.keys(ids[~own] - self._size)
        texts = ["" if key == TYPE else key for key in keys]
        order = sorted((i for i, k in enumerate(keys) if k[0] != "_"), key=texts.__getitem__)
        named = len(order)
        order += (i for i, key in enumerate(keys) if is_anonymous(key))
        ranks = np.zeros(self._size + len(self._others), np.int32)
        ranks[ids[order]] = np.arange(len(order))
        blanks: dict[int, str] = {}
        if named < len(order):
            subjects, predicates, objects = (ranks[ids] for ids in columns)
            blanks = blank_order(
                subjects, predicates, objects, [keys[i] for i in order[:named]], len(order)
            )
            order[named:] = [order[blank] for blank in blanks]
            ranks[ids[order]] = np.arange(len(order))
        labels = (
            [*blanks.values()] if self._lasting else [f"_:b{n + 1}" for n in range(len(blanks))]
        )
        return [keys[i] for i in order], labels, [ranks[ids] for ids in columns]

    def _distinct(self) -> list[Column]:
        parts = self._removed + self._parts
        columns = [concat(part[i] for part in parts) for i in range(3)]
        # The sort is stable, so a triple that is left out comes first among its equals.
        order = np.lexsort(columns)
        kept = np.logical_or.reduce([firsts(ids[order]) for ids in columns])
        kept &= order >= sum(len(part[0]) for part in self._removed)
        return [ids[order[kept]] for ids in columns]


def in_order(triples: Iterable[Triple]) -> Graph:
    graph = Graph(Dictionary())
    graph.add(triples)
    return graph
