"""A wordnet as an ABox, and `Wordnet`, which presents one as WQuery's relations.

In the closed world a wordnet is this, with a declaration for each further relation::

    #SID-02958343-N : synset(id -> "SID-02958343-N", senses -> {#sense:car.n.1, #sense:auto.n.1},
                             hypernym -> {#SID-03791235-N}, gloss -> {"a motor vehicle"}).
    #sense:car.n.1 : sense(word -> #word:car, sensenum -> 1, pos -> "n", sense-position -> 1).
    #word:car : word(form -> "car").

- A relation `r(src, dst)` from a synset or a sense is the set-valued feature `r`. Its links are
  kept as stated, so they may repeat, be redundant or form cycles.
- Any other relation is an object of the sort `relation`, with a `name` and a `signature`. Each of
  its tuples is a `tuple`, with its values at the positions 1, 2, ... If it links `src` to `dst`
  and has further arguments, the link is stated as a feature too, for queries and checks to see.
- `sense-position` keeps the order of a synset's senses, which RDF would lose.
- A target outside the files is a synset or a sense of which nothing is said. It occurs in tuples,
  but not in `synsets` or `wordsenses`.
- A hypernym link that one lexicon has from another is stated, and repeated as `borrowed`. Where the
  lexicon lacks the hypernym, a synset with no id `stands_for` it.

To WQuery a word is a string, so in a `Relation` a word is the node of its form. Columns hold the
ids of a `hoot.plugin.View`. `Builder` states a wordnet, and `edits.Change` edits one.
"""

import re
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Any, cast
from urllib.parse import unquote

import numpy as np
from numpy.typing import NDArray

from hoot import Object
from hoot.plugin import Column, Index, View
from wquery_bridge.wordnet.interlingual import LENT
from wquery_bridge.wordnet.signatures import (
    BORROWED,
    MANDATORY_FEATURES,
    META,
    NODE_TYPES,
    NONE,
    POSITION,
    TYPES,
    Alias,
    Relation,
    Table,
    binary,
    is_feature,
    link_in,
    signature,
)


def is_wordnet(view: View) -> bool:
    sorts = all(map(view.has_sort, ("synset", "sense", "word")))
    return sorts and {"senses", "word", "form", "sensenum", "pos"} <= view.features.keys()


class Wordnet:
    """One version of the wordnet in a knowledge base. Columns are made when first asked for.

    `relations` has the overloads of each name, those with the fewest arguments first, and then in
    the order of `TYPES`. It includes the mandatory relations, even for an empty knowledge base.
    """

    def __init__(self, view: View) -> None:
        self.view = view

    @cached_property
    def relations(self) -> dict[str, list[Relation]]:
        wide = [relation for relation in self._reified if relation.name not in META]
        found: dict[str, list[Relation]] = {}
        for relation in (*self._mandatory(), *self._features(wide), *wide):
            found.setdefault(relation.name, []).append(relation)
        for overloads in found.values():
            overloads.sort(
                key=lambda r: (len(r.arguments), [TYPES.index(t) for _, t in r.arguments])
            )
        return found

    def relation(self, name: str, *types: str) -> Relation | None:
        """Return the overload with arguments of just these types."""
        overloads = self.relations.get(name, ())
        return next((r for r in overloads if tuple(t for _, t in r.arguments) == types), None)

    def meta(self, name: str) -> Relation:
        """Return `aliases`, `properties`, `pair_properties` or `lexicons`, which `Change` edits."""
        name = f"meta-{name}"
        return next((r for r in self._reified if r.name == name), Relation(name, META[name]))

    @cached_property
    def aliases(self) -> dict[str, list[Alias]]:
        """The steps that each alias stands for.

        Unless the names are taken, `meronym` and `holonym` unite their kinds.
        """
        found: dict[str, list[Alias]] = {}
        for relation, source, destination, name in self.tuples(self.meta("aliases")):
            found.setdefault(name, []).append(Alias(relation, source, destination))
        for name in ("meronym", "holonym"):
            kinds = [r for r in self.relations if re.fullmatch(f"\\w+_{name}|{name[:4]}_\\w+", r)]
            if kinds and name not in self.relations:
                found.setdefault(name, [Alias(kind, "src", "dst") for kind in sorted(kinds)])
        return found

    def tuples(self, relation: Relation) -> list[tuple[Any, ...]]:
        """Return a relation's tuples as `Object`s and Python values."""
        return list(zip(*map(self.view.cells, relation.columns), strict=True))

    def links(self, name: str, source: str = "synset", target: str = "synset") -> Relation:
        """Return all the links from `src` to `dst` under a name, whatever further arguments."""
        return Relation(name, binary(source, target), partial(self._stated, name, source, target))

    def own(self, relation: Relation) -> Relation:
        """Return a relation as its lexicons state it, without what they borrow."""
        sources, targets, _ = self._borrowed
        if not len(sources) or relation.node or relation.type("src") != "synset":
            return relation
        kept = ~np.isin(relation.columns[0], self.stand_ins)
        if relation.name in (BORROWED, *LENT, *LENT.values()):
            kept &= Index(sources, targets).counts(*relation.columns) == 0
        table = tuple(column[kept] for column in (*relation.columns, relation.origins))
        return Relation(relation.name, relation.arguments, lambda: table)

    @cached_property
    def stand_ins(self) -> Column:
        """The synsets that stand in for the borrowed hypernyms that a lexicon lacks."""
        targets = self._borrowed[1]
        return np.setdiff1d(targets, self.synsets) if len(targets) else NONE

    @cached_property
    def _borrowed(self) -> Table:
        is_joined = "ili_id" in self.view.features
        return self._stated(BORROWED, "synset", "synset") if is_joined else (NONE, NONE, NONE)

    @cached_property
    def concepts(self) -> Column:
        """For each node, the one synset that stands for all those with its ILI id, or itself."""
        found = np.arange(len(self.view), dtype=np.int32)
        ids = self.one("ili_id", found[self.synsets])
        sources = self._stated("ili", "synset", "synset")[0]
        is_joined = (ids >= 0) & np.isin(self.synsets, sources)
        synsets = self.synsets[is_joined]
        _, first, places = np.unique(ids[is_joined], return_index=True, return_inverse=True)
        found[synsets] = synsets[first][places]
        stand_ins, originals, _ = self._stated("stands_for", "synset", "synset")
        found[stand_ins] = found[originals]
        return found

    @cached_property
    def synsets(self) -> Column:
        """The synsets that are described, in the order stated."""
        named = self._stated("id", "synset", "string")[0]
        return once(np.concatenate([named, self._stated("senses", "synset", "sense")[0]]))

    @property
    def senses(self) -> Column:
        """The senses that are described, in the order stated."""
        return self._literals[0]

    @cached_property
    def words(self) -> Column:
        return once(self._stated("form", "word", "string")[1])

    @cached_property
    def possyms(self) -> Column:
        return once(np.concatenate([self._literals[3], self.meta("possyms").columns[0]]))

    def are_words(self, strings: Column) -> NDArray[np.bool_]:
        found = np.zeros(len(strings), np.bool_)
        known = np.flatnonzero((strings >= 0) & (strings < len(self.view)))
        rows, owners = self._follow("form", strings[known], inverse=True)
        found[known[rows[self.view.test("word", owners)] if len(rows) else rows]] = True
        return found

    def senses_of(self, synsets: Column) -> tuple[Column, Column]:
        """Return each sense of the synsets, in order, beside its synset's position in `synsets`."""
        rows, senses = self._follow("senses", synsets)
        order = np.lexsort((self.numbers(self.one(POSITION, senses)), rows))
        return rows[order], senses[order]

    def triples(self, senses: Column) -> list[tuple[str, int, str]]:
        """Return the word, number and POS of each sense. One outside the files has only its id."""
        words, numbers, pos = map(self._cells, self._parts(senses))
        found = list(zip(words, numbers, pos, strict=True))
        for row, triple in enumerate(found):
            if None in triple:
                word = _label(self._cells(senses[row : row + 1])[0])
                found[row] = (
                    word if triple[0] is None else triple[0],
                    triple[1] or 0,
                    triple[2] or "",
                )
        return found

    def ids(self, nodes: Column) -> list[str]:
        """Return the id of each synset or sense: the one that it began with, if it has several."""
        labels = list(map(_label, self._cells(nodes)))
        rows, ids = self._follow("id", nodes)
        stated: dict[int, list[Any]] = {}
        for row, id in zip(rows.tolist(), self.view.cells(ids), strict=True):
            stated.setdefault(row, []).append(id)
        for row, own in stated.items():
            labels[row] = labels[row] if labels[row] in own else str(own[0])
        return labels

    def find_senses(self, word: str, number: int | None = None, pos: str | None = None) -> Column:
        """Return the senses of a word, with this number and POS if given, in the order stated."""
        strings = self.view.ids([word])
        words = self._follow("form", strings[strings >= 0], inverse=True)[1]
        senses = self._follow("word", words, inverse=True)[1]
        senses = senses[self.view.test("sense", senses)] if len(senses) else senses
        if number is not None:
            senses = senses[self.numbers(self.one("sensenum", senses)) == number]
        if pos is not None:
            senses = senses[
                np.array([p == pos for p in self._cells(self.one("pos", senses))], bool)
            ]
        if len(senses) > 1:
            stated = self.view.stated("word").subjects
            senses = once(stated[np.isin(stated, senses)])
        return senses

    def synsets_of(self, senses: Column) -> Column:
        """Return the synset of each sense, or -1."""
        return self.one("senses", senses, inverse=True)

    def find_synsets(self, id: str) -> Column:
        strings = self.view.ids([id])
        nodes = self._follow("id", strings[strings >= 0], inverse=True)[1]
        return nodes[self.view.test("synset", nodes)] if len(nodes) else nodes

    def one(self, feature: str, nodes: Column, inverse: bool = False) -> Column:
        """Return one value of a feature for each node, or -1 where there is none."""
        found = np.full(len(nodes), -1, np.int32)
        known = np.flatnonzero(nodes >= 0)
        rows, values = self._follow(feature, nodes[known], inverse)
        found[known[rows[::-1]]] = values[::-1]
        return found

    def numbers(self, nodes: Column) -> NDArray[np.float64]:
        """Return the size of each number, and NaN for -1."""
        different, places = np.unique(nodes, return_inverse=True)
        sizes = [
            np.nan if n is None else max(min(n, 1e308), -1e308) for n in self._cells(different)
        ]
        return np.array(sizes, np.float64)[places]

    def _cells(self, nodes: Column) -> list[Any]:
        if not len(nodes) or nodes.min() >= 0:
            return self.view.cells(nodes)
        cells = iter(self.view.cells(nodes[nodes >= 0]))
        return [next(cells) if node >= 0 else None for node in nodes.tolist()]

    def _follow(self, feature: str, nodes: Column, inverse: bool = False) -> tuple[Column, Column]:
        known = feature in self.view.features
        return self.view.follow(feature, nodes, inverse=inverse) if known else (NONE, NONE)

    def _stated(self, feature: str, source: str, target: str) -> Table:
        view = self.view
        if not (feature in view.features and view.has_sort(source) and view.has_sort(target)):
            return NONE, NONE, NONE
        links = view.stated(feature)
        fit = view.test(source, links.subjects) & view.test(target, links.values)
        table = links.subjects, links.values, links.rows
        return table if fit.all() else tuple(column[fit] for column in table)

    def _parts(self, senses: Column) -> Table:
        words = self.one("form", self.one("word", senses))
        return words, self.one("sensenum", senses), self.one("pos", senses)

    @cached_property
    def _literals(self) -> Table:
        """Each sense with its word, its number and its POS."""
        senses = once(self._stated("word", "sense", "word")[0])
        return _complete(senses, *self._parts(senses))

    @cached_property
    def _members(self) -> Table:
        rows, senses = self.senses_of(self.synsets)
        return self.synsets[rows], senses

    def _mandatory(self) -> Iterator[Relation]:
        def synsets() -> Column:
            return self.synsets_of(self.senses)

        def words() -> Table:
            return _complete(self._members[0], self._parts(self._members[1])[0])

        derived: list[tuple[str, str, Callable[[], Table]]] = [
            ("synsets", "src:synset", lambda: (self.synsets,)),
            ("wordsenses", "src:sense", lambda: (self.senses,)),
            ("words", "src:string", lambda: (self.words,)),
            ("possyms", "src:string", lambda: (self.possyms,)),
            ("senses", "src:synset dst:sense", lambda: self._members),
            ("words", "src:synset dst:string", words),
            ("word", "src:sense dst:string", lambda: self._literals[:2]),
            ("sensenum", "src:sense dst:integer", lambda: self._literals[:3:2]),
            ("pos", "src:sense dst:string", lambda: self._literals[::3]),
            ("synset", "src:sense dst:synset", lambda: _complete(self.senses, synsets())),
            ("literal", "src:sense dst:string num:integer pos:string", lambda: self._literals),
            ("senses", "src:string dst:sense", lambda: self._literals[1::-1]),
            ("synsets", "src:string dst:synset", lambda: _complete(self._literals[1], synsets())),
            (
                "id_synset",
                "src:string dst:synset",
                lambda: self.links("id", "synset", "string").columns[::-1],
            ),
            (
                "id_sense",
                "src:string dst:sense",
                lambda: self.links("id", "sense", "string").columns[::-1],
            ),
        ]
        for name, arguments, load in derived:
            yield Relation(name, signature(arguments), load, derived=True)

    @cached_property
    def declared(self) -> dict[tuple[str, str], set[str]]:
        """The types of `dst` that are declared for each feature and type of `src`."""
        found: dict[tuple[str, str], set[str]] = {}
        for name in self.view.features:
            for domain, range in self.view.signature_sorts(name):
                for source in domain.intersection(NODE_TYPES):
                    if is_feature(name, binary(source, "string")):
                        found.setdefault((name, source), set()).update(range.intersection(TYPES))
        return found

    def _features(self, wide: list[Relation]) -> Iterator[Relation]:
        kinds = {(*key, type) for key, types in self.declared.items() for type in types}
        for name, source, target in sorted(kinds | MANDATORY_FEATURES):
            wider = [
                r
                for r in wide
                if r.name == name
                and link_in(name, r.arguments)
                and (r.type("src"), r.type("dst")) == (source, target)
            ]
            mandatory = (name, source, target) in MANDATORY_FEATURES
            load = partial(self._plain, name, source, target, wider)
            relation = Relation(name, binary(source, target), load, mandatory=mandatory)
            if mandatory or not wider or len(relation):
                yield relation

    def _plain(self, name: str, source: str, target: str, wider: list[Relation]) -> Table:
        """Return a feature's links, less those that stand for the tuples of wider relations."""
        table = self._stated(name, source, target)
        if not wider:
            return table
        wide = (np.concatenate([r.column(end) for r in wider]) for end in ("src", "dst"))
        kept = Index(*table[:2]).occurrences >= Index(*wide).counts(*table[:2])
        return tuple(column[kept] for column in table)

    @cached_property
    def _reified(self) -> list[Relation]:
        if not self.view.has_sort("relation"):
            return []
        nodes = self.view.instances("relation")
        table = _complete(nodes, self.one("name", nodes), self.one("signature", nodes))
        found = []
        for id, node, name, text in zip(table[0].tolist(), *map(self._cells, table), strict=True):
            arguments = signature(str(text))
            if arguments and all(type in TYPES for _, type in arguments):
                load = partial(self._tuples, id, len(arguments))
                found.append(Relation(str(name), arguments, load, node=cast(Object, node)))
        return sorted(found, key=repr)

    def _tuples(self, relation: int, width: int) -> Table:
        tuples, owners, _ = self._stated("relation", "tuple", "relation")
        tuples = once(tuples[owners == relation])
        return _complete(*(self.one(str(place + 1), tuples) for place in range(width)), tuples)


def once(nodes: Column) -> Column:
    """Drop the repeats, and keep the order."""
    return nodes[np.sort(Index(nodes).firsts)]


def _complete(*columns: Column) -> Table:
    whole = np.logical_and.reduce([column >= 0 for column in columns])
    return columns if whole.all() else tuple(column[whole] for column in columns)


def _label(name: str) -> str:
    return unquote(name.rpartition("#")[2])
