"""Editing a wordnet: tuples and nodes go in, and `Facts` to add and to remove come out."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from hoot import HootError, KnowledgeBase, Object
from hoot.plugin import Column, Facts
from wquery_bridge.wordnet.model import Wordnet, is_wordnet
from wquery_bridge.wordnet.signatures import (
    NODE_TYPES,
    POSITION,
    TYPES,
    Argument,
    Relation,
    is_feature,
    link_in,
)
from wquery_bridge.wordnet.wordnet_builder import (
    SENSE,
    Builder,
    declaration,
    escaped,
    synset_name,
    word_label,
)

_PYTHON_TYPES = {"string": str, "integer": int, "float": float, "boolean": bool}


class Change:
    """Edits to one version of a wordnet, which `apply` makes as one transaction.

    What is new is given as cells: an `Object` for a synset or a sense, and otherwise a Python
    value. What exists is given by its ids or its rows. Removals come before additions. Nothing
    follows from an edit but that a deleted node takes its tuples along: WQuery's other rules, such
    as that a synset goes with its last sense, are the caller's.

    >>> import hoot
    >>> kb = hoot.load()
    >>> change = Change(Wordnet(kb.view()))
    >>> change.set_senses(change.add_synset("s1"), [change.add_sense("owl", 1, "n")])
    >>> change.apply(kb)
    >>> wordnet = Wordnet(kb.view())
    >>> wordnet.triples(wordnet.senses_of(wordnet.find_synsets("s1"))[1])
    [('owl', 1, 'n')]
    """

    def __init__(self, wordnet: Wordnet) -> None:
        self._wordnet = wordnet
        self._view = wordnet.view
        self._new = Builder(self._exists)
        self._gone = Facts()
        self._unlinked = False
        self._dropped: set[tuple[str, str, str]] = set()
        self._doomed: set[str] = set()
        self._named: set[str] = set()
        self._homes: dict[Object, Object] = {}
        self._refilled: list[Object] = []

    def declare(self, name: str, arguments: Sequence[Argument]) -> Relation:
        """Create a relation unless it exists, and return something to `add` to."""
        if unknown := [type for _, type in arguments if type not in TYPES]:
            raise HootError(f"unknown type {unknown[0]}; the types are {', '.join(TYPES)}")
        if not arguments or len({label for label, _ in arguments}) < len(arguments):
            raise HootError(f"the relation {name} needs arguments, each with a name of its own")
        relation = Relation(name, (*arguments,))
        self.add(relation, [])
        return relation

    def drop(self, relation: Relation) -> None:
        """Remove a relation with its tuples."""
        if relation.mandatory:
            raise HootError(f"the relation {relation.name} is mandatory, and cannot be removed")
        self.remove(relation, np.arange(len(relation)))
        if relation.node:
            self._delete([relation.node])
        ends = relation.type("src"), relation.type("dst")
        overloads = [
            other
            for other in self._wordnet.relations.get(relation.name, ())
            if other is not relation and (other.type("src"), other.type("dst")) == ends
        ]
        if ends[0] and ends[1] and not overloads:
            self._dropped.add((relation.name, ends[0], ends[1]))

    def add(self, relation: Relation, tuples: Sequence[Sequence[object]]) -> None:
        """Add tuples, even those that are there already."""
        _require_stored(relation)
        for row in tuples:
            types = (type for _, type in relation.arguments)
            if len(row) != len(relation.arguments) or not all(map(_fits, row, types)):
                raise HootError(f"{tuple(row)!r} does not fit the relation {relation!r}")
        places = range(len(relation.arguments))
        columns = [self._new.facts.values(row[place] for row in tuples) for place in places]
        self._new.relate(relation.name, relation.arguments, columns)

    def remove(self, relation: Relation, rows: Column) -> None:
        """Remove the tuples at some rows of a relation of this wordnet."""
        _require_stored(relation)
        rows = np.unique(rows).astype(np.intp)
        if is_feature(relation.name, relation.arguments) or link_in(
            relation.name, relation.arguments
        ):
            self._unlink(relation.name, relation.column("src")[rows], relation.column("dst")[rows])
        if relation.node:
            self._delete(self._view.cells(relation.origins[rows]))

    def add_synset(self, id: str) -> Object:
        """Create a synset, which `set_senses` then fills."""
        name = self._unused(synset_name(id))
        self._new.synsets([id], nodes=self._new.facts.objects([name]))
        return name

    def add_sense(self, word: str, number: int, pos: str) -> Object:
        """Create a sense, with its word if that is new, for `set_senses` to put in a synset."""
        name = self._unused(f"{SENSE}{word_label(word)}.{escaped(pos)}.{number}")
        self._new.senses([word], [number], [pos], names=[name])
        return name

    def add_words(self, words: Sequence[str]) -> None:
        self._new.words(words)

    def add_possyms(self, symbols: Iterable[str]) -> None:
        relation = self._wordnet.meta("possyms")
        stated = self._view.cells(relation.columns[0])
        if new := [(symbol,) for symbol in dict.fromkeys(symbols) if symbol not in stated]:
            self.add(relation, new)

    def set_senses(self, synset: Object, senses: Sequence[Object]) -> None:
        """Make these the senses of a synset, in this order, taking them from any other."""
        if synset in self._refilled:
            self._homes = {sense: home for sense, home in self._homes.items() if home != synset}
        self._refilled.append(synset)
        for sense in senses:
            self._homes.pop(sense, None)
            self._homes[sense] = synset

    def delete(self, nodes: Column) -> None:
        """Delete synsets, senses, words and POS symbols, with the tuples that mention them."""
        view, wordnet = self._view, self._wordnet
        objects, strings = nodes[view.are_objects(nodes)], nodes[~view.are_objects(nodes)]
        owners, forms = wordnet.links("form", "word", "string").columns
        words = owners[np.isin(forms, strings)]
        self._delete(view.cells(np.concatenate([objects, words])))
        stored = (r for overloads in wordnet.relations.values() for r in overloads if not r.derived)
        for relation in (*stored, wordnet.meta("possyms")):
            places = [
                place
                for place, (_, type) in enumerate(relation.arguments)
                if (type == "string" and len(strings)) or (type in NODE_TYPES and relation.node)
            ]
            if places and not (relation.name == "id" and relation.mandatory):
                hit = [np.isin(relation.columns[place], nodes) for place in places]
                self.remove(relation, np.flatnonzero(np.logical_or.reduce(hit)))

    def apply(self, kb: KnowledgeBase) -> None:
        """Make the edits, once, in the knowledge base whose present version this wordnet is."""
        self._move_senses()
        self._redeclare()
        self._gone.add_objects(self._gone.objects(sorted(self._doomed)))
        removes = self._doomed or self._unlinked or self._dropped
        kb.update(add=self._new.facts, remove=self._gone if removes else (), missing_ok=True)

    def _exists(self, name: str) -> bool:
        node = Object(name)
        id = self._view.ids([node])
        return bool(id[0] >= 0) and self._view.cells(id)[0] not in self._doomed

    def _unused(self, name: str) -> Object:
        if name in self._named or self._view.ids([Object(name)])[0] >= 0:
            name = self._new.fresh(name + "~")
        self._named.add(name)
        return Object(name)

    def _delete(self, objects: Iterable[Any]) -> None:
        self._doomed.update(objects)

    def _unlink(self, feature: str, subjects: Column, values: Column) -> None:
        gone, cells = self._gone, self._view.cells
        gone.add_links(feature, gone.values(cells(subjects)), gone.values(cells(values)))
        self._unlinked |= len(subjects) > 0

    def _move_senses(self) -> None:
        view, facts = self._view, self._new.facts
        synsets, senses = view.ids(self._refilled), view.ids(self._homes)
        if is_wordnet(view) and self._refilled:
            links = view.stated("senses")
            stale = np.isin(links.subjects, synsets) | np.isin(links.values, senses)
            self._unlink("senses", links.subjects[stale], links.values[stale])
            if POSITION in view.features:
                positions = view.stated(POSITION)
                moved = np.isin(positions.subjects, np.concatenate([links.values[stale], senses]))
                self._unlink(POSITION, positions.subjects[moved], positions.values[moved])
        self._new.members(facts.values(self._homes.values()), facts.values(self._homes))

    def _redeclare(self) -> None:
        """Replace the declaration of each feature whose types change: two would be intersected."""
        old, view, new = self._wordnet.declared, self._view, self._new
        lines = []
        for name, source in sorted({*new.declared, *((n, s) for n, s, _ in self._dropped)}):
            before = old.get((name, source), set())
            kept = {type for type in before if (name, source, type) not in self._dropped}
            if (after := kept | new.declared.get((name, source), set())) == before:
                continue
            if after:
                lines.append(declaration(name, source, after))
            for domain, range in view.signatures(name) if before else ():
                if domain == source:
                    self._gone.declare(f"{name} : {domain} -> {range}.")
                    self._unlinked = True
        # Stating again what is declared would have the whole wordnet normalised again.
        for line in new.schema().splitlines():
            name, colon, rest = line.partition(" : ")
            if colon:
                known = name in view.features and any(
                    rest.startswith(f"{domain} ") for domain, _ in view.signatures(name)
                )
            else:
                known = line.startswith("prefix") or all(
                    map(view.has_sort, line.replace(".", " ").split())
                )
            if not known or not is_wordnet(view):
                lines.append(line)
        new.facts.declare("\n".join(lines))


def _require_stored(relation: Relation) -> None:
    if relation.derived:
        raise HootError(
            f"{relation.name} follows from the synsets and senses; change those instead"
        )


def _fits(cell: object, type_name: str) -> bool:
    return type(cell) is _PYTHON_TYPES.get(type_name, Object)
