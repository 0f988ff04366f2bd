"""Completing HOOT with the sorts, features, objects and tags that fit at the cursor."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache, reduce

import numpy as np

from hoot.apps.shell.cursor import TOKENS, code, cursor_after
from hoot.apps.shell.language import Completion
from hoot.base.names import MEMBER, STANDARD_PREFIXES, TOP, is_anonymous, local_name
from hoot.columns.arrays import Column, Mask, concat
from hoot.osf.declarations import Use
from hoot.osf.features import is_standard
from hoot.reason.snapshot import Snapshot
from hoot.sorts import runs
from hoot.sorts.lattice import Sort
from hoot.sorts.runs import Runs
from hoot.syntax.lexicon import TAG_ID
from hoot.values.datatypes import DATATYPES

_LAST_WORD = re.compile(rf"[#!?]?(?:(?:{TAG_ID})?:)?(?:{TAG_ID})?\Z")
_LONGEST_WORD = 200
_LONGEST_NOTE = 8  # alternatives of a sort


class _Index:
    """Keys in the order of their local names, whatever their case."""

    def __init__(self, keys: list[str]) -> None:
        self.keys = keys
        self._folded = [(local_name(key) if ":" in key else key).casefold() for key in keys]
        self._order = np.array(sorted(range(len(keys)), key=self._folded.__getitem__), np.int32)

    def starting(self, word: str, prefixes: Mapping[str, str]) -> Column:
        """Return the positions of the keys that a bare or a prefixed word is the start of."""
        prefix, colon, local = word.rpartition(":")
        low, high = (
            bisect_left(self._order.data, bound, key=self._folded.__getitem__)
            for bound in (local.casefold(), local.casefold() + "\U0010ffff")
        )
        found = self._order[low:high]
        if colon:
            base = prefixes[prefix]
            return found[np.array([self.keys[i].startswith(base) for i in found.tolist()], bool)]
        return found


class Completer:
    """Completes against one version of a knowledge base. Names are indexed when first needed."""

    def __init__(self, snapshot: Snapshot, earlier: "Completer | None" = None) -> None:
        self.snapshot = snapshot
        self._lattice = snapshot.tbox.lattice
        self._writer = snapshot.vocabulary.writer
        self._prefixes = {**STANDARD_PREFIXES, **snapshot.statements.prefixes}
        self._touching = lru_cache(16)(self._find_touching)
        if earlier and earlier._lattice is self._lattice and "_declared" in vars(earlier):
            vars(self)["_declared"] = earlier._declared

    def completions(self, before: str) -> Iterator[Completion]:
        word = self._last_word(before)
        if word is None:
            return
        text = before[: len(before) - len(word)]
        if word[:1] in ("?", "!"):
            tags = {token[0] for token in code(text) if token.lastgroup == "tag"}
            yield from (Completion(t, len(word), "tag") for t in sorted(tags) if t.startswith(word))
            return
        cursor = cursor_after(text, self.snapshot.normaliser)
        if cursor is None:
            return
        if word[:1] == "#":
            is_positional = cursor.features is not None
            found = self._objects(word[1:], self._lattice.top if is_positional else cursor.sort)
        elif cursor.features is not None:
            found = self._features(word, cursor.sort, cursor.features)
        else:
            found = self._sorts(word, cursor.sort)
        yield from (Completion(name, len(word), note) for name, note in found)
        if cursor.takes_set and "setOf".startswith(word):
            yield Completion("setOf(", len(word), "built in")
        if word and not code(text):
            features = self._features(word, self._lattice.top, frozenset())
            yield from (Completion(name, len(word), note) for name, note in features)

    def _last_word(self, before: str) -> str | None:
        """Return the start of the name at the cursor, or None inside a value or a comment."""
        tokens = list(TOKENS.finditer(before))
        is_touching = tokens and tokens[-1].end() == len(before)
        if is_touching and tokens[-1].lastgroup in ("comment", "string"):
            return None
        found = _LAST_WORD.search(before, max(0, len(before) - _LONGEST_WORD))
        word = found[0] if found else ""
        prefix, colon, local = word.removeprefix("#").rpartition(":")
        return local if colon and prefix not in self._prefixes else word

    def _features(
        self, word: str, subject: Sort, written: frozenset[str]
    ) -> Iterator[tuple[str, str]]:
        """Those that the subject is in the domain of come first, and then those that narrow it."""
        lattice, index, found = self._lattice, self._feature_names, []
        for name in map(index.keys.__getitem__, index.starting(word, self._prefixes).tolist()):
            if name in written and not self.snapshot.normaliser.is_set_valued(name):
                continue
            feature = self.snapshot.tbox.features.get(name)
            narrowed, range = lattice.meet(subject, feature.domain), feature.range
            if feature.declared:
                fit = feature.declared.restrict(narrowed, range, Use.EITHER)
                narrowed, range = fit or (lattice.bottom, range)
            if narrowed is not lattice.bottom:
                has_domain = bool(feature.declared) or feature.domain is not lattice.top
                narrows = not lattice.includes(narrowed, subject)
                found.append(((narrows, not has_domain, is_standard(name)), name, narrowed, range))
        for _, name, narrowed, range in sorted(found, key=lambda each: each[0]):
            yield self._writer.feature(name), f"{self._note(narrowed)} -> {self._note(range)}"

    def _sorts(self, word: str, range: Sort) -> Iterator[tuple[str, str]]:
        """Those inside the range come first, and then those that only meet it."""
        lattice = self._lattice
        if range.objects:
            index, numbers = self._declared
            found = index.starting(word, self._prefixes)
            inside = runs.contains(lattice.bits(range), numbers[found])
            yield from self._meeting(index, found[inside], range)
            if len(others := found[~inside]):
                yield from self._meeting(index, others[self._touching(range)[others]], range)
        index = self._undeclared
        yield from self._meeting(index, index.starting(word, self._prefixes), range)
        for name in sorted(DATATYPES, key=lambda name: (":" in name, name)):
            text = self._writer.sort(name)
            # The many datatypes of XML Schema would crowd out the rest.
            if text.startswith(word) and (word or ":" not in name) and self._meets(name, range):
                yield text, "built in"

    def _meeting(self, index: _Index, positions: Column, range: Sort) -> Iterator[tuple[str, str]]:
        for name in map(index.keys.__getitem__, positions.data):
            if self._meets(name, range):
                yield self._writer.sort(name), "sort"

    def _meets(self, name: str, range: Sort) -> bool:
        return self._lattice.meet(self._lattice.named(name), range) is not self._lattice.bottom

    def _find_touching(self, range: Sort) -> Mask:
        """Mark the declared sorts that may meet a range, without trying each."""
        lattice, numbers = self._lattice, self._declared[1]
        taxonomy = lattice.taxonomy
        if lattice.world == "closed":
            declared = runs.meet(lattice.bits(range), (0, taxonomy.size))
            return runs.contains(taxonomy.hierarchy.up(declared) if declared else (), numbers)
        excluded = reduce(runs.meet, map(self._excluded, lattice.alternatives(range)))
        return ~runs.contains(excluded, numbers)

    def _excluded(self, meet: tuple[int, ...]) -> Runs:
        """Return the sorts that are declared disjoint from a meet of sorts."""
        taxonomy = self._lattice.taxonomy
        above = {ancestor for number in meet for ancestor in taxonomy.ancestors(number)}
        groups = (g for g in self._lattice.disjointness.groups if not above.isdisjoint(g))
        return runs.join_all(taxonomy.code(n) for group in groups for n in group if n not in above)

    def _objects(self, word: str, range: Sort) -> Iterator[tuple[str, str]]:
        """The instances of the range come first, and then the objects that could become one."""
        lattice, abox = self._lattice, self.snapshot.abox
        index, ids = self._object_names
        found = index.starting(word, self._prefixes)
        types = abox.type_of[ids[found]]
        _, firsts, groups = np.unique(types, return_index=True, return_inverse=True)
        sorts = [abox.sort_of(id) for id in ids[found[firsts]].tolist()]
        inside = np.array([lattice.includes(range, sort) for sort in sorts], bool)
        meets = np.array([lattice.meet(range, sort) is not lattice.bottom for sort in sorts], bool)
        for row in concat([np.flatnonzero(mask[groups]) for mask in (inside, meets & ~inside)]):
            if not is_anonymous(key := index.keys[found[row]]):
                yield self._writer.object(key), self._note(sorts[groups[row]])

    def _note(self, sort: Sort) -> str:
        is_long = len(self._lattice.alternatives(sort)) > _LONGEST_NOTE
        return "{...}" if is_long else self.snapshot.normaliser.printer.sort(sort)

    @cached_property
    def _declared(self) -> tuple[_Index, Column]:
        """The declared sorts, and the number of each."""
        taxonomy = self._lattice.taxonomy
        return _Index(taxonomy.dictionary.keys(taxonomy.ids[1:])), taxonomy.hierarchy.number[1:]

    @cached_property
    def _undeclared(self) -> _Index:
        declares, used = self._lattice.taxonomy.declares, self.snapshot.statements.sorts
        return _Index([n for n in used if not (declares(n) or n in DATATYPES or n == TOP)])

    @cached_property
    def _feature_names(self) -> _Index:
        names = {*self.snapshot.vocabulary.features.listing()} - {MEMBER}
        if not self.snapshot.statements.properties:
            names = {name for name in names if not is_standard(name)}
        return _Index(sorted(names))

    @cached_property
    def _object_names(self) -> tuple[_Index, Column]:
        abox = self.snapshot.abox
        ids = abox.objects()
        return _Index(abox.dictionary.keys(ids)), ids
