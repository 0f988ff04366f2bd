"""`View`, one version of a knowledge base as columns of ids, and a plug-in's names for them."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

import numpy as np
from attrs import field, frozen
from numpy.typing import NDArray

from hoot.abox.abox import ABSENT
from hoot.abox.index import Selection
from hoot.base.errors import HootError
from hoot.base.findings import Step
from hoot.base.names import HAS_SET, TYPE, is_bare
from hoot.columns.arrays import EMPTY, Column, Mask, column
from hoot.columns.links import Links
from hoot.columns.relation import Relation
from hoot.kb.plans import plan
from hoot.load.facts import keys_of
from hoot.osf.features import Features
from hoot.query.solutions import Cell, answer, cell_of
from hoot.reason.snapshot import Snapshot
from hoot.sorts.lattice import decode, is_built_in
from hoot.syntax import raw
from hoot.syntax.axioms import Assertion
from hoot.syntax.parser import parse_sort
from hoot.syntax.raw import Named, Role
from hoot.syntax.traversal import sorts_in
from hoot.syntax.writer import Writer

if TYPE_CHECKING:
    from hoot.query.operators import Expression, Project


@frozen(eq=False)
class Stated:
    """Links as they were stated: in that order, with repeats. `rows` are for `View.step`."""

    subjects: Column
    values: Column
    rows: Column = field(repr=False)


class Prepared(Protocol):
    """A normalised expression. `term` is the normal form of its matches, if it has any.

    `reason` says why the TBox allows it no row, if that is so.
    """

    @property
    def term(self) -> str: ...

    @property
    def reason(self) -> str | None: ...

    def run(self, given: Mapping[str, Column], size: int = 1) -> tuple[Column, dict[str, Column]]:
        """Join `size` rows, which have nodes in some columns, with the rows of the expression.

        Return, in no set order, the position of a given row and the nodes of the other columns.
        """

    def plan(self, size: int = 1) -> Iterator[str]:
        """Yield the closures and unions beside the term, and the plan that ran for `size` rows."""


class View:
    """One version of a knowledge base, which later changes leave as it is.

    A node, which is an object or a value, is a non-negative id, and many are a NumPy array. A node
    keeps its id in later versions. Arrays that are returned must not be written to. A sort is any
    sort expression, and a feature is a short name or an IRI; an unknown one is an error.

    >>> import hoot
    >>> view = hoot.loads("#ann : person(knows -> {#bob, #cy}).").view()
    >>> rows, friends = view.follow("knows", view.instances("person"))
    >>> rows.tolist(), view.cells(friends)
    ([0, 0], [Object('#bob'), Object('#cy')])
    """

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._abox = snapshot.abox
        self._dictionary = snapshot.statements.dictionary
        self._paths: dict[Hashable, Relation] = {}

    def __eq__(self, other: object) -> bool:
        """Say whether two views are of the same version."""
        return isinstance(other, View) and other._snapshot is self._snapshot

    def __hash__(self) -> int:
        return id(self._snapshot)

    def __len__(self) -> int:
        """Return a number above every id."""
        return len(self._abox.type_of)

    @cached_property
    def sorts(self) -> Mapping[str, str]:
        """The full name of each sort that is not built in, by its shortest spelling."""
        vocabulary = self._snapshot.vocabulary
        names = sorted(name for name in vocabulary.sorts.listing() if not is_built_in(name))
        return {vocabulary.writer.sort(name): name for name in names}

    @cached_property
    def features(self) -> Mapping[str, str]:
        """The full name of each feature that is declared or used, likewise."""
        snapshot, writer = self._snapshot, self._snapshot.vocabulary.writer
        built_in = Features(snapshot.tbox.lattice, ()).names
        names = {*snapshot.vocabulary.features.listing()} - built_in | {*self._abox.relations}
        return {writer.feature(name): name for name in sorted(names - {HAS_SET})}

    def has_sort(self, name: str) -> bool:
        """Say whether a name stands for one sort, without listing them all."""
        sorts = self._snapshot.vocabulary.sorts
        return sorts.contains(name) or (is_bare(name) and len(sorts.iris(name)) == 1)

    def signatures(self, feature: str) -> list[tuple[str, str]]:
        """Return the domain and the range of each declaration of a feature, as HOOT text.

        A feature that HOOT does not declare has one pair, which is `@` where nothing is known.
        """
        write = self._snapshot.vocabulary.writer.expression
        return [(write(domain), write(range)) for domain, range in self._signatures(feature)]

    def signature_sorts(self, feature: str) -> list[tuple[set[str], set[str]]]:
        """Return the sorts named in each domain and range of `signatures`, spelled as there."""
        write = self._snapshot.vocabulary.writer.sort
        return [
            ({write(s.name) for s in sorts_in(domain)}, {write(s.name) for s in sorts_in(range)})
            for domain, range in self._signatures(feature)
        ]

    def _signatures(self, feature: str) -> list[tuple[raw.Expression, raw.Expression]]:
        tbox = self._snapshot.tbox
        found = tbox.features.get(self._feature(feature))
        if found.declared and (stated := found.declared.declarations):
            return [(d.domain, d.range) for d in stated]
        return [(decode(tbox.lattice, found.domain), decode(tbox.lattice, found.range))]

    def instances(self, sort: str) -> Column:
        """Return the nodes of a sort, which are a few slices of the sort-range index."""
        return self._snapshot.index.instances(self._selection(sort))

    def test(self, sort: str, nodes: Column) -> Mask:
        """Mark the nodes that are instances of a sort."""
        return self._snapshot.index.test(self._selection(sort), nodes)

    def are_objects(self, nodes: Column) -> Mask:
        return self._abox.are_objects(nodes)

    def follow(
        self, feature: str, nodes: Column, *, inverse: bool = False
    ) -> tuple[Column, Column]:
        """Return, for each link from the nodes, its start's position in `nodes` and its end."""
        links = self._abox.links(Role(self._feature(feature), inverse))
        return links.follow(nodes) if len(nodes) else (EMPTY, EMPTY)

    def links(self, feature: str) -> tuple[Column, Column]:
        """Return the subjects and the values of a feature's distinct links, inferred ones too."""
        return self._abox.links(Role(self._feature(feature))).pairs()

    def stated(self, feature: str) -> Stated:
        """Return the stated links of a feature, less those of objects that were set aside."""
        abox, facts = self._abox, self._snapshot.statements.facts
        rows = np.flatnonzero(facts.predicate == self._dictionary.find(self._feature(feature)))
        subjects = abox.representatives(facts.subject[rows])
        values = abox.representatives(facts.object[rows])
        if len(self._snapshot.outcome.set_aside):
            kept = (abox.type_of[subjects] != ABSENT) & (abox.type_of[values] != ABSENT)
            return Stated(subjects[kept], values[kept], rows[kept])
        return Stated(subjects, values, rows)

    def step(self, row: int) -> Step:
        """Return a row of `Stated` as a statement with its place, for a finding."""
        facts = self._snapshot.statements.facts
        ends = (facts.subject[row], facts.predicate[row], facts.object[row])
        statement, place = Assertion(*self._dictionary.keys(column(ends))), facts.place(row)
        text = self._snapshot.vocabulary.writer.statement(statement)
        return Step(Writer().statement(statement), text, place.file, place.line)

    def cells(self, nodes: Column) -> list[Cell]:
        """Return each node as an `Object`, a Python value or a `Literal`, as in answers."""
        return list(map(cell_of, self._dictionary.keys(nodes)))

    def ids(self, cells: Iterable[object]) -> Column:
        """Return the node for each `Object` or value, or -1 where there is none."""
        ids = column(map(self._dictionary.find, keys_of(cells)))
        known = np.flatnonzero((ids >= 0) & (ids < len(self)))
        nodes = self._abox.representatives(ids[known])
        found = np.full(len(ids), -1, np.int32)
        found[known] = np.where(self._abox.type_of[nodes] == ABSENT, -1, nodes)
        return found

    def rows(self, query: "str | Expression") -> dict[str, Column]:
        """Return the answers to a query as a column of nodes for each `?` tag.

        Every feature named must be stored, as in `algebra.Match`.
        """
        found = answer(self._snapshot.context, plan(query, self._snapshot, stored=True))
        columns = {name: found.table.columns[name] for name in found.columns}
        if any(
            len(ids) and not 0 <= ids.min() <= ids.max() < len(self) for ids in columns.values()
        ):
            raise HootError(
                "a cell has no node id, as it is a whole set, unbound, or a computed value"
            )
        return columns

    def prepare(self, query: "Project", pending: Mapping[str, Links] | None = None) -> Prepared:
        """Normalise a join of matches, closures and unions of links, to be run on given rows.

        A `Triple` whose predicate is in `pending` stands for those links, which are not stored.
        """
        from hoot.query.conjunctions import Conjunction

        return Conjunction(query, self._snapshot.context, pending or {}, self._paths)

    def _feature(self, name: str) -> str:
        if name == TYPE:
            raise HootError("rdf:type cannot be followed as a feature; use `instances`")
        features = self._snapshot.vocabulary.features
        return features.find(name) or self.features.get(name) or features.require(name)

    def _selection(self, sort: str) -> Selection:
        snapshot = self._snapshot
        vocabulary = snapshot.vocabulary

        key = vocabulary.key(sort)
        written = Named(key) if key else parse_sort(sort, vocabulary.prefixes)
        expression = vocabulary.resolved(written, vocabulary.sorts.require)
        return snapshot.index.select(snapshot.tbox.lattice.sort(expression))


def version_of(view: View) -> Snapshot:
    return view._snapshot


class Naming(Protocol):
    """What distances need to know of a kind of object that forms a hierarchy, such as synsets.

    Its entry point is a function from a `View` to one of these, or to None if it does not apply.
    """

    @property
    def features(self) -> Sequence[str]:
        """The features that lead up, where the user names none."""

    @property
    def members(self) -> Column:
        """All the objects of the kind, linked or not."""

    def find(self, name: str) -> Sequence[int]:
        """Return the objects that a name stands for, if any."""

    def hint(self, name: str) -> str | None:
        """Return the name that an unknown one was most likely meant to be."""

    def names(self, nodes: Column) -> Sequence[str | None]:
        """Return a name that stands for each object alone, or None where its tag must do."""

    def parts(self, nodes: Column) -> Column:
        """Number the objects' parts from 0. A part has its own depth and its own total count."""

    def counts(self, nodes: Column) -> NDArray[np.float64] | None:
        """Return how often each object was seen, or None if there are no counts."""
