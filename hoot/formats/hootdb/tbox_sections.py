"""The sections that hold a classified TBox.

- `tbox`: JSON: how many of the first `links` were classified, the names of all `features`, and
  whether it has axioms for search (`logical`).
- `tbox.axioms`, `tbox.features`: the rows of the axioms that were classified, and of those about
  features.
- `taxonomy.ids`, `taxonomy.nodes`: the id of each node of the hierarchy, and the node of each id or
  -1.
- `hierarchy.number`, `.node`, `.stop`, `.depth`: each node's depth-first number; for each number
  its node, the end of its subtree, and its depth. An undeclared sort's number is its id plus the
  count of numbers.
- `hierarchy.parent_starts`, `.parent_numbers`, `.child_starts`, `.child_numbers`: each number's
  parents and children, cut from one array by its starts.
- `hierarchy.code_starts`, `.code_bounds`, `.deferred`: likewise the bounds of each code's runs, and
  which codes are scattered: those become bitarrays on first use.
- `disjoint.groups`, `disjoint.void`: records of sort numbers that exclude each other; the runs of
  sorts with no instance.
- `implied.sub`, `implied.sup`: ids: the is-a links that follow from axioms.
- `el.empty`, `el.blamed`, `el.blame`: ids: the empty sorts, and pairs of one and another that
  empties it.
- `el.universal`, `el.open`: ids: the sorts that everything has, and those left undecided.
- `el`: JSON: the empty features; the undecided ones; the axioms used in part, each with the reason;
  whether classifying reads the facts; whether invented successors can tell nothing about objects.
"""

from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np

from hoot.columns.arrays import Column, column
from hoot.columns.triples import Triples
from hoot.formats.hootdb import codec
from hoot.formats.hootdb.container import Pieces, SavedFile, as_json, of_bytes
from hoot.formats.hootdb.records import Lazy, records
from hoot.formats.hootdb.shapes import below, fields, flag, many, members, name, text
from hoot.formats.hootdb.stated_sections import COLUMNS
from hoot.osf.features import Features
from hoot.reason.classified import Consequences
from hoot.reason.statements import Statements
from hoot.reason.tbox import TBox
from hoot.sorts.hierarchy import Hierarchy
from hoot.sorts.lattice import Lattice
from hoot.sorts.taxonomy import Disjointness, Taxonomy
from hoot.syntax import axioms as ax
from hoot.syntax.axioms import Axiom, World

# The arrays of a hierarchy, each with how much longer it is than the count of numbers, if fixed.
_HIERARCHY = {
    **{"number": None, "node": 0, "stop": 0, "depth": 0},
    **{"parent_starts": 1, "parent_numbers": None, "child_starts": 1, "child_numbers": None},
    **{"code_starts": 1, "code_bounds": None},
}
_CONSEQUENCES = {
    "empty_features": many(name),
    "open_features": many(name),
    "outside": many(fields(codec.axiom, text)),
    "needs_data": flag,
    "idle_existentials": flag,
}
# Of any other axiom, `Features` takes only the names.
_OF_FEATURES = (
    ax.Declaration,
    ax.Domain,
    ax.Range,
    ax.HasTrait,
    ax.SubFeature,
    ax.SameFeature,
    ax.Theory,
)


def tbox_sections(tbox: TBox, statements: Statements) -> dict[str, Pieces]:
    """The TBox's links are the first of those stated, and its axioms are among the usable."""
    taxonomy, found, disjointness = tbox.taxonomy, tbox.consequences, tbox.lattice.disjointness
    row = {axiom: row for row, axiom in enumerate(statements.usable)}
    arrays = {
        "taxonomy.ids": taxonomy.ids,
        "taxonomy.nodes": taxonomy.nodes,
        **{f"hierarchy.{key}": getattr(taxonomy.hierarchy, key) for key in _HIERARCHY},
        "hierarchy.deferred": taxonomy.hierarchy.deferred,
        "disjoint.void": column(disjointness.void),
        "tbox.axioms": column(row[axiom] for axiom in tbox.axioms),
        "tbox.features": column(row[a] for a in tbox.axioms if isinstance(a, _OF_FEATURES)),
        "implied.sub": tbox.implied[0],
        "implied.sup": tbox.implied[1],
        "el.empty": found.empty,
        "el.blamed": found.blame[0],
        "el.blame": found.blame[1],
        "el.universal": found.universal,
        "el.open": found.open_sorts,
    }
    summary = {
        "links": len(tbox.links),
        "features": sorted(tbox.features.names),
        "logical": tbox.is_logical,
    }
    rest = tuple(getattr(found, key) for key in _CONSEQUENCES)
    return {
        "tbox": of_bytes(as_json(summary)),
        "el": of_bytes(as_json(codec.encode(rest))),
        **records("disjoint.groups", map(list, disjointness.groups)),
        **{key: [array] for key, array in arrays.items()},
    }


class SavedTBox(TBox):
    """A TBox that reads each part from its file when that part is first needed."""

    _file: SavedFile
    _statements: Statements
    _feature_names: Sequence[str]

    def __init__(self, file: SavedFile, statements: Statements, world: World) -> None:
        links = statements.links
        shape = members({"links": below(len(links) + 1), "features": many(name), "logical": flag})
        summary = file.json("tbox", shape)
        first = {part: getattr(links, part)[: summary["links"]] for part in COLUMNS}
        vars(self).update(_file=file, _statements=statements, _feature_names=summary["features"])
        vars(self).update(
            is_logical=summary["logical"],
            links=Triples(**first, files=links.files),
            axioms=self._axioms("tbox.axioms"),
            implied=_pairs(file, "implied.sub", "implied.sup"),
            lattice=Lattice(world, _disjointness(file, _taxonomy(file, statements))),
        )

    @cached_property
    def features(self) -> Features:
        features = Features(self.lattice, self._axioms("tbox.features"))
        features.names.update(self._feature_names)
        return features

    @cached_property
    def consequences(self) -> Consequences:
        file = self._file
        rest = dict(
            zip(_CONSEQUENCES, file.json("el", fields(*_CONSEQUENCES.values())), strict=True)
        )
        sorts = file.array("el.universal"), file.array("el.open")
        return Consequences(
            file.array("el.empty"), _pairs(file, "el.blamed", "el.blame"), *sorts, **rest
        )

    @cached_property
    def data(self) -> Collection[str]:
        return self._statements.data_features

    def _axioms(self, section: str) -> Sequence[Axiom]:
        rows, statements = self._file.array(section), self._statements
        return Lazy(len(rows), lambda at: statements.usable[rows.item(at)])


def _pairs(file: SavedFile, left: str, right: str) -> tuple[Column, Column]:
    first = file.array(left)
    return first, file.array(right, length=len(first))


def _taxonomy(file: SavedFile, statements: Statements) -> Taxonomy:
    deferred = file.array("hierarchy.deferred", "bool")
    arrays = {
        key: file.array(f"hierarchy.{key}", length=None if more is None else len(deferred) + more)
        for key, more in _HIERARCHY.items()
    }
    if file.is_small:
        _check_codes(file, arrays["code_starts"], arrays["code_bounds"], len(deferred))
    ids = file.array("taxonomy.ids", length=len(arrays["number"]))
    hierarchy = Hierarchy(**arrays, deferred=deferred)
    return Taxonomy(statements.dictionary, hierarchy, ids, file.array("taxonomy.nodes"))


def _check_codes(file: SavedFile, starts: Column, bounds: Column, size: int) -> None:
    """Bounds that are out of order would be taken for a run of billions of sorts."""
    rising = np.diff(bounds, prepend=-1) > 0
    rising[starts[starts < len(bounds)]] = True
    # Only the code of `@`, which is the first, holds the number 0.
    in_range = (bounds[starts[1] :] > 0).all() and (bounds <= size).all()
    if (starts % 2).any() or (np.diff(starts) < 0).any() or not (in_range and rising.all()):
        raise file.corrupt("the codes of the hierarchy are not runs of sorts")


def _disjointness(file: SavedFile, taxonomy: Taxonomy) -> Disjointness:
    numbers = many(below(taxonomy.size + len(taxonomy.dictionary)))
    void = tuple(file.array("disjoint.void").tolist())
    return Disjointness(taxonomy, Lazy.records(file, "disjoint.groups", numbers), void)
