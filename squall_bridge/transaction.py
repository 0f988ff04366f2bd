"""Making an update, as one transaction, and saying what it changed."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from attrs import field, frozen

import hoot
from hoot import Object
from hoot import algebra as a
from hoot.plugin import Facts, SparqlWriter
from squall_bridge.effects import Effects, Group
from squall_bridge.logic import TYPE, Triple

# A subject, a predicate and an object, as cells of answers, and perhaps a graph.
Fact = tuple[Any, ...]
Row = dict[a.Var, object]

_HAS_SET = Object("urn:hoot:vocabulary#hasSet")


@frozen
class Change:
    """What an update did. A triple is three `Object`s or `Literal`s, and a fourth for a graph.

    `kept` are triples that were to be deleted, but still follow from other statements.
    """

    inserted: tuple[Fact, ...]
    deleted: tuple[Fact, ...]
    kept: tuple[Fact, ...]
    _prefixes: dict[str, str] = field(repr=False, eq=False)

    def __str__(self) -> str:
        """List the triples, and then count them."""
        write = SparqlWriter(self._prefixes).statement
        kinds = (("-", self.deleted), ("+", self.inserted), ("=", self.kept))
        lines = [f"{sign} {text}" for sign, facts in kinds for text in sorted(map(write, facts))]
        total = f"{len(self.inserted):,} inserted, {len(self.deleted):,} deleted"
        if self.kept:
            total += f", {len(self.kept):,} not deleted (=), as other statements imply them"
        return "\n".join([*lines, total])


def apply(
    kb: hoot.KnowledgeBase,
    effects: Effects,
    rows_of: Callable[[Group], Iterable[Row]],
    prefixes: dict[str, str],
) -> Change:
    """Delete and then insert, so that a triple which is named for both stays."""
    inserts: dict[Fact, None] = {}
    deletes: dict[Fact, None] = {}
    blanks: dict[Fact, Object] = {}
    for group in effects.groups:
        new = [(v, keys) for v, keys in effects.new.items() if v not in effects.columns(group)]
        for row in rows_of(group):
            for variable, keys in new:
                identity = (variable, *(_exact(row.get(key)) for key in keys))
                row[variable] = blanks.setdefault(identity, Object(f"_:new{len(blanks) + 1}"))
            inserts.update(dict.fromkeys(_facts(group.insert, row)))
            deletes.update(dict.fromkeys(_facts(group.delete, row)))
    add, remove = Facts(), Facts()
    add.add_triples(inserts)
    held = _holding(kb, [*inserts, *deletes])
    gone = [fact for fact in deletes if fact in held]
    remove.add_triples([*gone, *_emptied_sets(kb, gone, inserts)])
    if inserts or gone:
        kb.update(add=[add] * bool(inserts), remove=[remove] * bool(gone), missing_ok=True)
    gone = [fact for fact in gone if fact not in inserts]
    kept = _holding(kb, gone)
    return Change(
        tuple(fact for fact in inserts if fact not in held),
        tuple(fact for fact in gone if fact not in kept),
        tuple(fact for fact in gone if fact in kept),
        prefixes,
    )


def _emptied_sets(
    kb: hoot.KnowledgeBase, gone: Sequence[Fact], inserts: Iterable[Fact]
) -> Iterable[Fact]:
    """Yield the marks of the sets that lose their last member.

    An empty set would still put its holder in the feature's domain.
    """
    refilled, lost = {fact[:2] for fact in inserts}, set(gone)
    holders = defaultdict(set)
    for fact in gone:
        if len(fact) == 3 and fact[:2] not in refilled and fact[1] != TYPE:
            holders[fact[1]].add(fact[0])
    subject, value = a.Var("subject"), a.Var("value")
    for feature, subjects in holders.items():
        given = a.Values([subject], [[each] for each in subjects])
        links = kb.query(a.Join(given, a.Triple(subject, feature, value)))
        left = {s for s, v in links if (s, feature, _exact(v)) not in lost}
        yield from ((holder, _HAS_SET, feature) for holder in subjects - left)


def _exact(cell: object) -> object:
    """Make a value a `Literal`, since Python takes 1, 1.0 and True for the same key."""
    return cell if cell is None else a.Psi(cell).node


def _facts(triples: Sequence[Triple], row: Row) -> Iterable[Fact]:
    """Fill in some triples. Those with a variable that `maybe` left unbound are passed over."""
    for triple in triples:
        places = [triple.subject, triple.predicate, triple.object]
        places += [] if triple.graph is None else [triple.graph]
        fact = tuple(_exact(row.get(p)) if isinstance(p, a.Var) else p for p in places)
        if None not in fact:
            yield fact


def _holding(kb: hoot.KnowledgeBase, facts: Sequence[Fact]) -> set[Fact]:
    """Return those of some triples that are stated or follow."""
    found: set[Fact] = set()
    if any(len(fact) == 4 for fact in facts):
        found = {tuple(map(_exact, quad)) for quad in kb.quads()}
    by_predicate = defaultdict(list)
    for fact in facts:
        if len(fact) == 3 and isinstance(fact[1], Object):
            by_predicate[fact[1]].append(fact)
    subject, value = a.Var("subject"), a.Var("value")
    for predicate, asked in by_predicate.items():
        given = a.Values([subject, value, "row"], [(s, o, i) for i, (s, _, o) in enumerate(asked)])
        rows = a.Project(a.Join(given, a.Triple(subject, predicate, value)), ["row"])
        found.update(asked[row] for (row,) in kb.query(rows) if isinstance(row, int))
    return found
