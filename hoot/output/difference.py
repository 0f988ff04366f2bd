"""What differs between two versions: their statements, and what follows from those."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from hoot.base.literal import Literal
from hoot.base.names import (
    DIFFERENT_FROM,
    HAS_SET,
    NOTHING,
    OWL,
    SAME_AS,
    TOP,
    TYPE,
    is_anonymous,
    is_literal,
)
from hoot.columns.arrays import column, concat, distinct, groups
from hoot.columns.dictionary import numbering
from hoot.columns.graph import reachable
from hoot.columns.triples import Triples
from hoot.output.export.canonical import blank_colours
from hoot.output.sort_tree import SortTree
from hoot.reason.snapshot import Snapshot
from hoot.sorts.lattice import is_built_in
from hoot.syntax import axioms as ax
from hoot.syntax.axioms import Assertion, Axiom, IsA
from hoot.syntax.raw import AllOf, AnyOf, Faceted, Named, One, Role
from hoot.syntax.traversal import features_in
from hoot.values.literals import canonical

T = TypeVar("T")

# These say only that a name exists, which one syntax must spell out and another need not.
_DECLARING = {OWL + name for name in ("Class", "NamedIndividual", "AnnotationProperty")}


class Change(NamedTuple, Generic[T]):
    """What only the old version has, and what only the new one has."""

    removed: list[T]
    added: list[T]


class Difference:
    """Compares by meaning where syntaxes differ: in order, blank labels and forms of a value."""

    def __init__(self, old: Snapshot, new: Snapshot) -> None:
        self.old, self.new = old, new
        before, after = _axioms(old), _axioms(new)
        self.axioms = Change(
            [axiom for key, axiom in before.items() if key not in after],
            [axiom for key, axiom in after.items() if key not in before],
        )
        self.facts = _changed(_Graph(old, _facts(old)), _Graph(new, _facts(new)))
        self.annotations = _changed(_Graph(old, _notes(old)), _Graph(new, _notes(new)))
        self._has_same_tbox = not any(self.axioms) and old.tbox.world == new.tbox.world

    def __bool__(self) -> bool:
        return not self._has_same_tbox or any((*self.facts, *self.annotations))

    @cached_property
    def subsumptions(self) -> Change[IsA]:
        """Those lost and gained, but for the stated ones. The direct ones come first."""
        if self._has_same_tbox:
            return Change([], [])
        old, new = _Order(self.old), _Order(self.new)
        return Change(
            old.beyond(new, set(self.axioms.removed)), new.beyond(old, set(self.axioms.added))
        )

    @cached_property
    def instances(self) -> Change[Assertion]:
        """The sorts and links that named objects lose and gain, but for the stated ones."""
        if self._has_same_tbox and not any(self.facts):
            return Change([], [])
        old, new = _Inferred(self.old), _Inferred(self.new)
        return Change(old.beyond(new, self.facts.removed), new.beyond(old, self.facts.added))


def inherited(snapshot: Snapshot, changed: Iterable[object]) -> set[IsA]:
    """Return the links among some that a sort has only because a parent of it has them."""
    taxonomy = snapshot.tbox.taxonomy
    links = {link for link in changed if isinstance(link, IsA) and taxonomy.declares(link.sub)}
    numbered = {(taxonomy.number(link.sub), link.sup) for link in links}
    parents = taxonomy.hierarchy.parents
    return {
        link
        for link in links
        if any((parent, link.sup) in numbered for parent in parents(taxonomy.number(link.sub)))
    }


def follows(snapshot: Snapshot, link: IsA) -> bool:
    taxonomy = snapshot.tbox.taxonomy
    if not (taxonomy.declares(link.sub) and taxonomy.declares(link.sup)):
        return False
    return taxonomy.is_a(taxonomy.number(link.sub), taxonomy.number(link.sup))


def _axioms(snapshot: Snapshot) -> dict[object, IsA | Axiom]:
    """Key each statement of the TBox by what it says. Every name counts as declared."""
    statements, taxonomy = snapshot.statements, snapshot.tbox.taxonomy
    dictionary, links = statements.dictionary, statements.links
    found: list[IsA | Axiom] = [IsA(name, TOP) for name in dictionary.keys(taxonomy.ids[1:])]
    found += map(IsA, dictionary.keys(links.subject), dictionary.keys(links.object))
    declared = {a.feature for a in statements.axioms if isinstance(a, ax.Declaration)}
    for axiom in statements.axioms:
        found += (ax.Property(name) for name in features_in(axiom) if name not in declared)
        match axiom:
            case ax.Inclusion(Named(sub), Named(sup)) if sup == TOP or not is_built_in(sup):
                found.append(IsA(sub, sup))
            case ax.Property():
                pass
            case _:
                found.append(axiom)
    return {each if isinstance(each, IsA) else _meaning(each): each for each in found}


def _meaning(part: Any) -> object:
    """Return something that is equal for two ways to write one axiom."""
    match part:
        case Named(name):
            return name
        case Literal():
            return canonical(part)
        case One(key) if is_anonymous(key):
            return One("_:")
        case str() | int() | Role():
            return part
        case tuple():
            return tuple(map(_meaning, part))
        case AllOf() | AnyOf():
            members = frozenset(map(_meaning, _flattened(part)))
            return (type(part), members) if len(members) != 1 else next(iter(members))
        case ax.Disjoint(unordered) | ax.DisjointFeatures(unordered):
            return type(part), frozenset(map(_meaning, unordered))
        case ax.Key(first, rest) | Faceted(first, rest):
            return type(part), _meaning(first), frozenset(map(_meaning, rest))
        case ax.Rule(head, body, conditions):
            return ax.Rule, *(frozenset(map(_meaning, each)) for each in (head, body, conditions))
        case ax.Definition(left, right):
            return ax.Definition, frozenset(map(_meaning, (left, right)))
        case ax.SameFeature(one, other):
            return (
                ax.SameFeature,
                frozenset([one.feature, other.feature]),
                one.inverse ^ other.inverse,
            )
    return type(part), *(_meaning(getattr(part, name)) for name in part.__match_args__)


def _flattened(whole: AllOf | AnyOf) -> Iterator[object]:
    for member in whole.members:
        is_same = isinstance(member, AllOf | AnyOf) and type(member) is type(whole)
        yield from _flattened(member) if is_same else [member]  # type: ignore[arg-type]


def _facts(snapshot: Snapshot) -> Triples:
    """Leave out that something is an object, where another fact shows it."""
    facts, find = snapshot.statements.facts, snapshot.statements.dictionary.find
    bare = (facts.predicate == find(TYPE)) & (facts.object == find(TOP))
    shown = np.isin(facts.subject, concat([facts.subject[~bare], facts.object[~bare]]))
    return facts.take(~(bare & shown))


def _notes(snapshot: Snapshot) -> Triples:
    notes, find = snapshot.statements.notes, snapshot.statements.dictionary.find
    declaring = np.isin(notes.object, list(map(find, _DECLARING)))
    return notes.take(~(declaring & (notes.predicate == find(TYPE))))


class _Graph:
    """Triples as positions in `keys`, where a literal has the plainest form of its value."""

    def __init__(self, snapshot: Snapshot, triples: Triples) -> None:
        columns = (triples.subject, triples.predicate, triples.object)
        ids = distinct(concat(columns))
        self.keys = list(map(_plainest, snapshot.statements.dictionary.keys(ids)))
        self.rows = np.stack([ids.searchsorted(each) for each in columns], axis=1)
        # It makes no difference which end of a symmetric link comes first.
        symmetric = [at for at, key in enumerate(self.keys) if key in (SAME_AS, DIFFERENT_FROM)]
        for row in np.flatnonzero(np.isin(self.rows[:, 1], symmetric)).tolist():
            self.rows[row, ::2] = sorted(self.rows[row, ::2], key=self.keys.__getitem__)


def _plainest(key: str) -> str:
    return canonical(Literal.from_key(key)).key if is_literal(key) and key[-1] == ">" else key


def _changed(old: _Graph, new: _Graph) -> Change[Assertion]:
    """Blank nodes are alike if all that is said of them is, so a change replaces one whole."""
    numbers = numbering()
    for key in sorted({key for graph in (old, new) for key in graph.keys if not is_anonymous(key)}):
        numbers[key]
    named, sides = len(numbers), []
    for side, graph in enumerate((old, new)):
        ids = column(numbers[(side, key) if is_anonymous(key) else key] for key in graph.keys)
        sides.append(np.unique(ids[graph.rows], axis=0))
    subjects, predicates, objects = np.concatenate(sides).T
    colours = np.arange(len(numbers))
    if named < len(numbers):
        blank = blank_colours(subjects, predicates, objects, named, len(numbers))[named:]
        colours[named:] = named + np.unique(blank, return_inverse=True)[1]
    keys = list(numbers)[:named]

    def assertions(rows: Iterable[tuple[int, ...]]) -> list[Assertion]:
        return [
            Assertion(*(keys[n] if n < named else f"_:b{n - named}" for n in row)) for row in rows
        ]

    before, after = (Counter(map(tuple, colours[rows].tolist())) for rows in sides)
    return Change(assertions(before - after), assertions(after - before))


class _Order:
    """The inferred order of one version's sorts, by name."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.tree, self.taxonomy = SortTree(snapshot), snapshot.tbox.taxonomy
        self.numbers = {
            name: number
            for number in range(self.taxonomy.size)
            for name in self.taxonomy.names(number)
        }

    def names(self, numbers: Iterable[int]) -> set[str]:
        return {name for number in numbers for name in self.taxonomy.names(number)}

    def near(self, name: str) -> set[str]:
        """Return a sort's equivalents and parents, or for an empty one, only `owl:Nothing`."""
        if (number := self.numbers.get(name)) is None:
            return set()
        if self.tree.is_empty(number):
            return {NOTHING}
        return self.names([number, *self.tree.parents(number)]) - {name}

    def above(self, name: str) -> set[str]:
        return self.names(self.taxonomy.ancestors(self.numbers[name]))

    def beyond(self, other: "_Order", stated: set[IsA | Axiom]) -> list[IsA]:
        """List what holds here alone. Of a sort that is here alone, only the direct links count."""
        moved = (
            number for name, number in self.numbers.items() if self.near(name) != other.near(name)
        )
        direct: list[IsA] = []
        further: list[IsA] = []
        for name in sorted(self.names(reachable(moved, self.taxonomy.hierarchy.children))):
            near, there = self.near(name), other.near(name)
            if NOTHING in there:
                continue
            sups = near
            if name in other.numbers and NOTHING not in near:
                sups = self.above(name) - other.above(name)
            for sup in sorted(sups - {TOP}):
                (direct if sup in near else further).append(IsA(name, sup))
        return [link for link in (*direct, *further) if link not in stated]


class _Inferred:
    """All that one version holds of its named objects, under each of their names."""

    def __init__(self, snapshot: Snapshot) -> None:
        abox, lattice = snapshot.abox, snapshot.tbox.lattice
        self._abox = abox
        ids = concat([abox.objects(), abox.equal.sources()])
        nodes = abox.representatives(ids)
        self._names: defaultdict[int, list[str]] = defaultdict(list)
        self.sorts: dict[str, frozenset[str]] = {}
        for type, rows in groups(abox.type_of[nodes]):
            above = (
                lattice.ancestors(abox.types[type])
                if abox.are_objects(nodes[rows[:1]]).all()
                else ()
            )
            sorts = frozenset(name for number in above for name in lattice.taxonomy.names(number))
            for node, key in zip(
                nodes[rows].tolist(), abox.dictionary.keys(ids[rows]), strict=True
            ):
                if not is_anonymous(key):
                    self.sorts[key] = sorts
                    self._names[node].append(key)

    def links(self, feature: str) -> set[tuple[str, str]]:
        names, abox = self._names, self._abox
        if feature == SAME_AS:
            return {(min(keys), key) for keys in names.values() for key in keys if key != min(keys)}

        @cache
        def ends(node: int) -> list[str]:
            return (
                [_plainest(abox.dictionary[node])] if abox.is_value(node) else names.get(node, [])
            )

        pairs = zip(*map(np.ndarray.tolist, abox.links(Role(feature)).pairs()), strict=True)
        return {(a, b) for one, other in pairs for a in names.get(one, ()) for b in ends(other)}

    def beyond(self, other: "_Inferred", stated: list[Assertion]) -> list[Assertion]:
        """List what holds here alone, of the objects that both versions have."""
        found = [
            Assertion(key, TYPE, sort)
            for key, sorts in self.sorts.items()
            for sort in sorts - other.sorts.get(key, sorts)
        ]
        for feature in {*self._abox.relations, SAME_AS} - {HAS_SET}:
            pairs = self.links(feature) - other.links(feature)
            found += (Assertion(a, feature, b) for a, b in pairs if a in other.sorts)
        return sorted(set(found).difference(stated), key=lambda a: (a.subject, a.feature, a.value))
