"""Completing HOOT with the sorts, features, objects and tags that fit at the cursor.

The term so far is normalised. Inside `student(`, the features that the sort has come first, and
then those whose domain meets it. After `advisor ->`, the sorts or objects inside the range come
first, and then those that meet it. Case is ignored, and an IRI is found by its local name, its
prefix, its OBO id or its label.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property, lru_cache, reduce

import numpy as np

from hoot.apps.shell.cursor import TOKENS, code, cursor_after
from hoot.apps.shell.language import Completion
from hoot.base.errors import HootError
from hoot.base.names import MEMBER, OBJECT, STANDARD_PREFIXES, TOP, is_anonymous, local_name
from hoot.columns.arrays import Column, Mask, concat
from hoot.osf.declarations import Use
from hoot.osf.features import is_standard
from hoot.osf.labels import Labels
from hoot.reason.snapshot import Snapshot
from hoot.sorts import runs
from hoot.sorts.lattice import Sort
from hoot.sorts.runs import Runs
from hoot.syntax.lexicon import OBO_ID, QUOTED, TAG_ID
from hoot.syntax.writer import quoted
from hoot.values.datatypes import DATATYPES

_LAST_WORD = re.compile(rf"[#!?]?(?:(?:{TAG_ID})?:)?(?:{TAG_ID})?\Z")
_LONGEST_WORD = 200
_LONGEST_NOTE = 8  # alternatives of a sort


class _Words:
    def __init__(self, words: list[str]) -> None:
        self._folded = list(map(str.casefold, words))
        filled = filter(self._folded.__getitem__, range(len(words)))
        self._order = np.array(sorted(filled, key=self._folded.__getitem__), np.int32)

    def starting(self, start: str) -> Column:
        low, high = (
            bisect_left(self._order.data, bound, key=self._folded.__getitem__)
            for bound in (start.casefold(), start.casefold() + "\U0010ffff")
        )
        return self._order[low:high]


class _Index:
    """Keys by the starts of their local names and of their labels, whatever their case."""

    def __init__(self, keys: list[str], labels: Labels) -> None:
        self.keys = keys
        self._labels = labels
        self._by_name = _Words([local_name(key) if ":" in key else key for key in keys])

    @cached_property
    def _by_label(self) -> _Words:
        return _Words([self._labels.of(key) or "" for key in self.keys])

    def starting(self, word: str, prefixes: Mapping[str, str]) -> Column:
        """Return the positions of the keys that a word is the start of, as a name or a label."""
        if word[:1] == "'":
            return self._by_label.starting(word[1:].replace("\\'", "'"))
        prefix, colon, local = word.rpartition(":")
        if colon and prefix not in prefixes:
            return self._by_name.starting(f"{prefix}_{local}")
        base = prefixes[prefix] if colon else ""
        found = self._by_name.starting(local_name(base) + local)
        if colon:
            return found[np.array([self.keys[i].startswith(base) for i in found.tolist()], bool)]
        if word and self._labels.by_text:
            labelled = self._by_label.starting(word)
            return concat([found, labelled[~np.isin(labelled, found)]])
        return found


class Completer:
    """Completes against one version of a knowledge base. Names are indexed when first needed."""

    def __init__(self, snapshot: Snapshot, earlier: "Completer | None" = None) -> None:
        self.snapshot = snapshot
        self._lattice = snapshot.tbox.lattice
        self._writer = snapshot.vocabulary.writer
        self._labels = snapshot.vocabulary.labels
        self._prefixes = {**STANDARD_PREFIXES, **snapshot.statements.prefixes}
        self._touching = lru_cache(16)(self._find_touching)
        notes = len(snapshot.statements.notes)
        if (
            earlier
            and earlier._lattice is self._lattice
            and len(earlier.snapshot.statements.notes) == notes
            and "_declared" in vars(earlier)
        ):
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
        kind = "object" if word[:1] == "#" else "sort" if cursor.features is None else "feature"
        yield from (self._completion(word, kind, key, note) for key, note in found)
        if cursor.takes_set and "setOf".startswith(word):
            yield Completion("setOf(", len(word), "built in")
        if word and not code(text):
            features = self._features(word, self._lattice.top, frozenset())
            yield from (self._completion(word, "feature", key, note) for key, note in features)

    def _completion(self, word: str, kind: str, key: str, note: str) -> Completion:
        """Offer the label if that is being typed and leads back, and else the name."""
        name: str = getattr(self._writer, kind)(key)
        label, typed = self._labels.of(key), word.removeprefix("#").casefold()
        is_in_name = local_name(key).casefold().startswith(typed) or ":" in typed
        if label and len(label) > 1 and (typed[:1] == "'" or not is_in_name):
            with suppress(HootError):
                names = getattr(self.snapshot.vocabulary, kind + "s")
                if names.find(f"'{label}'") == key.removeprefix(OBJECT):
                    text = "#" * (kind == "object") + quoted(label)
                    return Completion(text, len(word), f"{name}  {note}")
        return Completion(name, len(word), self._labels.show(key, note))

    def _last_word(self, before: str) -> str | None:
        """Return the start of the name at the cursor, or None inside a value or a comment."""
        tokens = list(TOKENS.finditer(before))
        is_touching = tokens and tokens[-1].end() == len(before)
        if is_touching and tokens[-1][0][0] == "'" and not re.fullmatch(QUOTED, tokens[-1][0]):
            return "#" * before.endswith("#", 0, tokens[-1].start()) + tokens[-1][0]
        if is_touching and tokens[-1].lastgroup in ("comment", "string"):
            return None
        found = _LAST_WORD.search(before, max(0, len(before) - _LONGEST_WORD))
        word = found[0] if found else ""
        prefix, colon, local = word.removeprefix("#").rpartition(":")
        is_id = word[:1] not in "?!" and bool(OBO_ID.fullmatch(f"{prefix}:{local or 0}"))
        is_id = is_id and (word[0] != "#" or local[:1] == "0")
        return local if colon and prefix not in self._prefixes and not is_id else word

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
            yield name, f"{self._note(narrowed)} -> {self._note(range)}"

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
                yield name, "built in"

    def _meeting(self, index: _Index, positions: Column, range: Sort) -> Iterator[tuple[str, str]]:
        for name in map(index.keys.__getitem__, positions.data):
            if self._meets(name, range):
                yield name, "sort"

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
                yield key, self._note(sorts[groups[row]])

    def _note(self, sort: Sort) -> str:
        is_long = len(self._lattice.alternatives(sort)) > _LONGEST_NOTE
        return "{...}" if is_long else self.snapshot.normaliser.printer.sort(sort)

    @cached_property
    def _declared(self) -> tuple[_Index, Column]:
        """The declared sorts, and the number of each."""
        taxonomy = self._lattice.taxonomy
        names = taxonomy.dictionary.keys(taxonomy.ids[1:])
        return _Index(names, self._labels), taxonomy.hierarchy.number[1:]

    @cached_property
    def _undeclared(self) -> _Index:
        declares, used = self._lattice.taxonomy.declares, self.snapshot.statements.sorts
        names = [n for n in used if not (declares(n) or n in DATATYPES or n == TOP)]
        return _Index(names, self._labels)

    @cached_property
    def _feature_names(self) -> _Index:
        names = {*self.snapshot.vocabulary.features.listing()} - {MEMBER}
        if not self.snapshot.statements.properties:
            names = {name for name in names if not is_standard(name)}
        return _Index(sorted(names), self._labels)

    @cached_property
    def _object_names(self) -> tuple[_Index, Column]:
        abox = self.snapshot.abox
        ids = abox.objects()
        return _Index(abox.dictionary.keys(ids), self._labels), ids
