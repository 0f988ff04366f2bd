"""The part of the measures that the distance index answers exactly.

That is for synsets with one way up to a root. Any other may have a shortcut, which the index takes
and the measures do not, or several subsumers, each of which gives rows.

A cycle has no root for WQuery, and the top for the index. `lcs_by_depth` and `hierarchy_depth`
never use the index: they choose by depth and give a row for each path to a root, where it chooses
by the order, and has one depth for a part of speech. Nor does information content: WQuery adds a
count once for each way down to it, and divides by that of a root, where the index adds it once, and
smooths. The index is not used while a change to `hypernym` waits, as with `wsim -n` and `-r`.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from hoot import KnowledgeBase
from hoot.plugin import Column, distinct
from wquery_bridge.language.data.code_columns import KIND_BITS, are, coded
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.data.paths import Paths
from wquery_bridge.language.data.store import Store
from wquery_bridge.language.functions.function import Function, only, parameters
from wquery_bridge.language.runtime import Frame
from wquery_bridge.language.values import ANY, Kind
from wquery_bridge.wordnet.model import packed

if TYPE_CHECKING:
    from hoot import Distances

# Fewer rows take less time than building the index would.
WORTHWHILE = 5_000


class _Chains:
    """The root of each synset that has one way up, and -1 for any other id."""

    def __init__(self, store: Store, index: "Distances") -> None:
        self._codes, self._index = store.codes, index
        links = store.table("hypernym", Kind.SYNSET).links(0, 1)
        # One place more, for the synsets that have no id yet.
        ids = np.arange(len(store.codes.view) + 1)
        tops = np.setdiff1d(links.targets, links.sources).tolist()
        self._roots = np.where(links.heights(ids) == 0, ids, -1)
        # Where there is one path to a root, the sum of the roots at the ends of paths is that one.
        ways, sums = links.totals(dict.fromkeys(tops, 1)), links.totals({top: top for top in tops})
        single = [id for id, count in ways.items() if count == 1]
        self._roots[single] = [sums[id] for id in single]
        self._roots[-1] = -1

    def roots(self, codes: Column) -> Column:
        ids = np.minimum(codes >> KIND_BITS, len(self._roots) - 1)
        return np.where(are(Kind.SYNSET, codes), self._roots[ids], -1)

    def path_length(self, a: Column, b: Column) -> tuple[Column, Column]:
        rows = np.flatnonzero(self.roots(a) == self.roots(b))
        return rows, self._codes.integers(self._links(a[rows], b[rows]) + 1)

    def wup(self, a: Column, b: Column) -> tuple[Column, Column]:
        rows = np.flatnonzero(self.roots(a) == self.roots(b))
        scores = self._index.similarities(self._members(a[rows]), self._members(b[rows]), "wup")
        different, places = np.unique(scores, return_inverse=True)
        return rows, self._codes.encode(different.tolist())[places]

    def ascent(self, s: Column, t: Column) -> tuple[Column, Column]:
        links = self._links(s, t)
        is_above = (self.roots(s) == self.roots(t)) & (self._height(s) - self._height(t) == links)
        return np.flatnonzero(is_above), self._codes.integers(links[is_above])

    def root_distance(self, s: Column, _: Column) -> tuple[Column, Column]:
        return np.arange(len(s)), self._codes.integers(self._height(s) + 1)

    def _height(self, codes: Column) -> Column:
        return self._links(codes, coded(Kind.SYNSET, self.roots(codes)))

    def _links(self, a: Column, b: Column) -> Column:
        found = self._index.distances(self._members(a), self._members(b), "ancestor")
        return found.astype(np.int64)

    def _members(self, codes: Column) -> Column:
        return self._index.indexes_of(codes >> KIND_BITS)


def _is_as_stated(store: Store, kb: KnowledgeBase) -> bool:
    """Say whether a step along `hypernym` follows just the links that the index is built from."""
    table = store.table("hypernym", Kind.SYNSET)
    from_synsets = [t for t in store.named("hypernym") if Kind.SYNSET in t.arguments[0].kinds]
    if from_synsets != [store.loaded[table.key]] or store.aliased("hypernym") or not len(table):
        return False
    if kb.view() != store.codes.view:
        return False
    stated = store.codes.view.stated("hypernym")
    return np.array_equal(
        distinct(packed(stated.subjects, stated.values)), distinct(packed(*table.ids))
    )


def _is_indexed(rows: Rows, frame: Frame) -> Rows:
    store, (a, b) = frame.store, parameters(rows, frame, [ANY, ANY])
    if _Chains not in store.memory and len(rows) >= WORTHWHILE:
        kb = frame.run.kb
        store.memory[_Chains] = _is_as_stated(store, kb) and _Chains(
            store, kb.distances("hypernym")
        )
    marks = np.zeros(len(rows), np.bool_)
    if chains := store.memory.get(_Chains):
        marks = (chains.roots(a) >= 0) & (chains.roots(b) >= 0)
    return Rows(rows.owners, Paths(coded(Kind.BOOLEAN, marks)))


def _answering(answer: Callable[[_Chains, Column, Column], tuple[Column, Column]]) -> Function:
    def apply(rows: Rows, frame: Frame) -> Rows:
        answered, codes = answer(frame.store.memory[_Chains], *parameters(rows, frame, [ANY, ANY]))
        return Rows(rows.owners[answered], Paths(codes))

    return Function(apply)


# Only the measures library sees these. All take two synsets that `is_indexed` has passed.
FUNCTIONS = {
    "is_indexed": Function(_is_indexed, only(Kind.BOOLEAN)),
    "indexed_root_dist": _answering(_Chains.root_distance),
    "indexed_lcs_dist": _answering(_Chains.ascent),
    "indexed_path_length": _answering(_Chains.path_length),
    "indexed_wup": _answering(_Chains.wup),
}
