"""What `hoot check` looks for in a wordnet. `CODES` and `findings` make this module a check."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from hoot import Finding
from hoot.plugin import Column, Index, Links, View, cycles
from wquery_bridge.wordnet.model import Wordnet, is_wordnet
from wquery_bridge.wordnet.signatures import NODE_TYPES, Relation, binary


class Hierarchy:
    """The links of some relations, each beside whether it states them backwards.

    A link is told by its row for `View.step`.
    """

    def __init__(self, parts: Sequence[tuple[Relation, bool]]) -> None:
        self._parts = parts
        ends = [links.columns[::-1] if backwards else links.columns for links, backwards in parts]
        sources, targets = (np.concatenate(columns) for columns in zip(*ends, strict=True))
        first = np.sort(Index(sources, targets).firsts)
        self.sources, self.targets = sources[first], targets[first]
        self.rows = np.concatenate([links.origins for links, _ in parts])[first]
        self._links = Links(self.sources, self.targets)

    @cached_property
    def _next(self) -> dict[int, dict[int, int]]:
        found: defaultdict[int, dict[int, int]] = defaultdict(dict)
        columns = self.sources.tolist(), self.targets.tolist(), self.rows.tolist()
        for source, target, row in zip(*columns, strict=True):
            found[source][target] = row
        return dict(found)

    @cached_property
    def cycles(self) -> list[list[int]]:
        return cycles(self.sources, self.targets)

    @cached_property
    def cycle_of(self) -> dict[int, int]:
        return {node: group[0] for group in self.cycles for node in group}

    @cached_property
    def _cyclic(self) -> tuple[Links, Column]:
        """The links that lie on cycles, and their rows."""
        groups = np.arange(max(self.sources.max(), self.targets.max()) + 1)
        groups[[*self.cycle_of]] = [*self.cycle_of.values()]
        inner = groups[self.sources] == groups[self.targets]
        return Links(self.sources[inner], self.targets[inner]), self.rows[inner]

    def cycle(self, start: int) -> tuple[list[int], list[int]]:
        """Return the nodes and the links of a shortest cycle through a node."""
        links, rows = self._cyclic
        way = links.shortest_path(start, start)
        return links.sources[way].tolist(), rows[way].tolist()

    def merged(self, concepts: Column) -> "Hierarchy":
        """Return the same links, between the concepts of their ends."""
        table = concepts[self.sources], concepts[self.targets], self.rows
        return Hierarchy([(Relation("", binary("synset", "synset"), lambda: table), False)])

    def repeats(self) -> Iterator[tuple[int, int, list[int]]]:
        """Yield each link that one relation states more than once."""
        for links, backwards in self._parts:
            sources, targets = links.columns[::-1] if backwards else links.columns
            for group in _equal_rows(np.arange(len(links)), targets, sources):
                for before, row in pairwise(group):
                    yield (
                        int(sources[row]),
                        int(targets[row]),
                        links.origins[[row, before]].tolist(),
                    )

    def shortcuts(self, above: "Hierarchy") -> Iterator[tuple[int, int, int, list[int]]]:
        """Yield each link whose target is also reached by another link and then some of `above`.

        It comes as its ends, the other link's target, and the rows of it and of the longer way.
        """
        for source, targets in self._next.items():
            open = set(targets)
            for via in (via for via in targets if via != source and len(targets) > 1):
                for target in open.intersection(above._links.reached(via, avoiding=source)):
                    # In a cycle each link would excuse the other.
                    if above.cycle_of.get(target, target) != above.cycle_of.get(via, via):
                        open.remove(target)
                        way = above._way(via, target, source)
                        yield source, target, via, [targets[target], targets[via], *way]

    def inherited(self, above: "Hierarchy") -> Iterator[tuple[int, int, int, list[int]]]:
        """Yield each link whose target something above its source has too, and that something."""
        different, counts = np.unique(self.targets, return_counts=True)
        shared = set(different[counts > 1].tolist())
        for source, targets in self._next.items():
            if wanted := shared.intersection(targets):
                for owner in above._links.reached(source)[1:]:
                    theirs = self._next.get(owner, {})
                    for target in sorted(wanted.intersection(theirs)):
                        wanted.remove(target)
                        way = above._way(source, owner, source)
                        yield source, target, owner, [targets[target], *way, theirs[target]]

    def _way(self, start: int, goal: int, avoiding: int) -> list[int]:
        return self.rows[self._links.shortest_path(start, goal, avoiding=avoiding)].tolist()


CODES = {
    "relation-cycle": "hypernym or meronym links lead back to where they start",
    "redundant-hypernym": "other hypernym links imply this one",
    "redundant-meronym": "a synset has a meronym that it inherits from a hypernym",
    "dangling-target": "a link leads to a synset or a sense that does not exist",
    "cross-pos-link": "a link that should keep the part of speech changes it",
    "missing-inverse": "a link lacks its inverse, where links are stated in both directions",
    "duplicate-sense": "a sense is stated twice, or a synset has one word twice",
    "duplicate-id": "two synsets in a file have the same id",
    "unnumbered-sense": "a sense is in none of the index files",
    "passed-over": "a reader has no place for part of a file",
}

# Each pattern stands beside the name of the inverse.
_INVERSES = (
    (r"(.*)hyper(o?)nym", r"\1hyponym"),
    (r"(.*)meronym", r"\1holonym"),
    (r"(has_|)mero_(.+)", r"\1holo_\2"),
    (r"(domain|topic|region|usage)", r"\1_member"),
    (r"(domain_\w+|metaphor|metonym|feminine|masculine|young|diminutive|augmentative)", r"has_\1"),
    (r"(caus)es|(entail)s", r"is_\1\2ed_by"),
    (r"exemplifies", "is_exemplified_by"),
    (r"subevent", "is_subevent_of"),
    (r"(?:near_)?antonym|anto_\w+|similar(?:_to)?|verb_group|attribute|eq_synonym", r"\g<0>"),
    (r"derived|derivation", r"\g<0>"),
)
_HYPERNYM = re.compile(r"(?!xpos|has_xpos|eq_)(\w+_)?hyper(o?)nym")
_MERONYM = re.compile(r"(?!eq_)(\w+_)?meronym|(has_)?mero_\w+")
_KEEPS_POS = re.compile(r"(near_)?antonym|similar(_to)?|verb_group|entails|entailment")
_UPWARD = (("hyponym", "hypernym"), ("holonym", "meronym"), ("holo_", "mero_"))
# So few links without an inverse are mistakes, even if they are most of their relation.
_FEW_MISSING = 10
_SHOWN = 12


def findings(view: View, ignored: frozenset[str]) -> Iterator[Finding]:
    if is_wordnet(view):
        checker = _Checker(Wordnet(view))
        checks: dict[str, Callable[[], Iterable[Finding]]] = {
            "relation-cycle": checker.cycles,
            "redundant-hypernym": checker.redundant_hypernyms,
            "redundant-meronym": checker.redundant_meronyms,
            "dangling-target": checker.dangling_targets,
            "cross-pos-link": checker.links_across_pos,
            "missing-inverse": checker.missing_inverses,
            "duplicate-sense": checker.duplicate_senses,
        }
        for code, check in checks.items():
            if code not in ignored:
                yield from check()


def _inverse(name: str) -> str | None:
    for pattern, inverse in _INVERSES:
        if found := re.fullmatch(pattern, name):
            return found.expand(inverse)
    return None


class _Checker:
    def __init__(self, wordnet: Wordnet) -> None:
        self.wordnet, self.view = wordnet, wordnet.view
        self.links = {
            (name, source): wordnet.own(wordnet.links(name, source, source))
            for (name, source), targets in wordnet.declared.items()
            if source in targets
        }

    def _finding(
        self, code: str, message: str, nodes: Sequence[int], rows: Sequence[int]
    ) -> Finding:
        """Make a warning, placed at the first of its statements."""
        names = map(str, self.view.cells(np.array(nodes, np.int32)))
        subjects = (re.sub("^urn:hoot:object", "", name) for name in dict.fromkeys(names))
        steps = tuple(map(self.view.step, rows))
        return Finding("warning", code, message, (*subjects,), steps[0].file, steps[0].line, steps)

    def _shown(self, node: int) -> str:
        wordnet, nodes = self.wordnet, np.array([node], np.int32)
        if self.view.test("sense", nodes)[0]:
            word, number, pos = wordnet.triples(nodes)[0]
            return f"{word}:{number}:{pos}" if pos else word
        first = [
            "{{ {}:{}:{} }}".format(*t) for t in wordnet.triples(wordnet.senses_of(nodes)[1][:1])
        ]
        return " ".join([*wordnet.ids(nodes), *first])

    @cached_property
    def _hierarchies(self) -> dict[str, Hierarchy]:
        """The links of each kind of hypernym and meronym, whichever way they were stated."""
        kinds: defaultdict[str, list[tuple[Relation, bool]]] = defaultdict(list)
        for (name, type), links in self.links.items():
            upward = name
            for down, up in _UPWARD:
                upward = upward.replace(down, up)
            if type == "synset" and (_HYPERNYM.fullmatch(upward) or _MERONYM.fullmatch(upward)):
                kinds[upward.replace("hyperonym", "hypernym")].append((links, upward != name))
        return {
            name: Hierarchy(sorted(parts, key=lambda part: part[1]))
            for name, parts in sorted(kinds.items())
        }

    def cycles(self) -> Iterator[Finding]:
        is_joined = len(self.links.get(("ili", "synset"), ())) > 0
        for name, hierarchy in self._hierarchies.items():
            for members in hierarchy.cycles:
                yield self._cycle(f"{name} links form a cycle", hierarchy, members)
            if is_joined and _HYPERNYM.fullmatch(name):
                concepts = self.wordnet.concepts
                merged, reported = hierarchy.merged(concepts), concepts[[*hierarchy.cycle_of]]
                for members in merged.cycles:
                    if not np.isin(members, reported).all():
                        what = f"{name} links of lexicons joined by the ILI form a cycle"
                        yield self._cycle(what, merged, members)

    def _cycle(self, what: str, hierarchy: Hierarchy, members: list[int]) -> Finding:
        nodes, rows = hierarchy.cycle(members[0])
        way = [*map(self._shown, nodes[:_SHOWN]), *["..."] * (len(nodes) > _SHOWN)]
        message = f"{what}: {' -> '.join([*way, way[0]])}"
        if len(members) > len(nodes):
            message += f", and with it others, through {len(members):,} synsets in all"
        return self._finding("relation-cycle", message, [*nodes, *members], rows)

    def redundant_hypernyms(self) -> Iterator[Finding]:
        for name, hierarchy in self._hierarchies.items():
            if not _HYPERNYM.fullmatch(name):
                continue
            above = self._hierarchies.get(name.replace("instance_", ""), hierarchy)
            for source, target, rows in hierarchy.repeats():
                message = f"{self._shown(source)} is given the {name} {self._shown(target)} twice"
                yield self._finding("redundant-hypernym", message, [source, target], rows)
            for source, target, via, rows in hierarchy.shortcuts(above):
                message = (
                    f"the {name} {self._shown(target)} of {self._shown(source)} is redundant:"
                    f" it is above {self._shown(via)}"
                )
                yield self._finding("redundant-hypernym", message, [source, target], rows)

    def redundant_meronyms(self) -> Iterator[Finding]:
        above = [
            found
            for name, found in self._hierarchies.items()
            if name in ("hypernym", "has_hypernym")
        ]
        for name, hierarchy in self._hierarchies.items():
            for hypernyms in above if _MERONYM.fullmatch(name) else ():
                for whole, part, owner, rows in hierarchy.inherited(hypernyms):
                    message = (
                        f"the {name} {self._shown(part)} of {self._shown(whole)} is redundant:"
                        f" it is inherited from {self._shown(owner)}"
                    )
                    yield self._finding("redundant-meronym", message, [whole, part], rows)

    @cached_property
    def _described(self) -> np.ndarray:
        """Mark the synsets and the senses that exist. A synset needs an id, if any has one."""
        wordnet, marks = self.wordnet, np.zeros(len(self.view), np.bool_)
        named = wordnet.links("id", "synset", "string").column("src")
        marks[named if len(named) else wordnet.synsets] = marks[wordnet.senses] = True
        return marks

    def dangling_targets(self) -> Iterator[Finding]:
        known = self._described.copy()
        known[self.wordnet.stand_ins] = True
        for type in NODE_TYPES:
            known[self.wordnet.links("external_in", type, "string").column("src")] = True
        for (name, source), targets in self.wordnet.declared.items():
            for links in (self.wordnet.links(name, source, t) for t in NODE_TYPES if t in targets):
                for a, b, row in _rows(links, ~known[links.column("dst")]):
                    message = (
                        f"the {name} of {self._shown(a)} is {self._shown(b)}, which does not exist"
                    )
                    yield self._finding("dangling-target", message, [a, b], [row])
        members = self.wordnet.links("senses", "synset", "sense")
        for synset, sense, row in _rows(members, ~known[members.column("src")]):
            id = self.wordnet.ids(np.array([synset]))[0]
            message = f"the synset of {self._shown(sense)} is {id}, which does not exist"
            yield self._finding("dangling-target", message, [sense, synset], [row])

    @cached_property
    def _pos(self) -> Column:
        """The node of each synset's and sense's POS, or -1. A satellite is an adjective."""
        wordnet, found = self.wordnet, np.full(len(self.view), -1, np.int32)
        senses, symbols = wordnet.links("pos", "sense", "string").columns
        found[senses] = symbols
        synsets, senses = wordnet.links("senses", "synset", "sense").columns
        found[synsets[::-1]] = found[senses[::-1]]
        synsets, symbols = wordnet.links("pos", "synset", "string").columns
        found[synsets[::-1]] = symbols[::-1]
        satellite, adjective, *unknown = self.view.ids("saxu").tolist()
        if min(satellite, adjective) >= 0:
            found[found == satellite] = adjective
        found[np.isin(found, unknown)] = -1
        return found

    def links_across_pos(self) -> Iterator[Finding]:
        kinds = {
            name: (found.sources, found.targets, found.rows)
            for name, found in self._hierarchies.items()
        }
        tables: list[tuple[str, tuple[Column, ...]]] = [*kinds.items()]
        tables += [
            (n, (*r.columns, r.origins))
            for (n, _), r in self.links.items()
            if _KEEPS_POS.fullmatch(n)
        ]
        for name, (sources, targets, rows) in tables:
            left, right, seen = self._pos[sources], self._pos[targets], set()
            for at in np.flatnonzero((left != right) & (left >= 0) & (right >= 0)).tolist():
                a, b = int(sources[at]), int(targets[at])
                if (b, a) not in seen and (a, b) not in seen:
                    seen.add((a, b))
                    message = "the {} of {}, whose POS is {}, is {}, whose POS is {}"
                    one, other = self.view.cells(self._pos[[a, b]])
                    message = message.format(name, self._shown(a), one, self._shown(b), other)
                    yield self._finding("cross-pos-link", message, [a, b], [int(rows[at])])

    def missing_inverses(self) -> Iterator[Finding]:
        """Report where a relation's inverse is mostly stated, and not where it is left implicit."""
        lacking = []
        for (name, type), links in self.links.items():
            if (inverse := _inverse(name)) is not None:
                others = self.links.get((inverse, type)) or self.wordnet.own(
                    self.wordnet.links(inverse, type, type)
                )
                for one, other in dict.fromkeys([(links, others), (others, links)]):
                    sources, targets = one.columns
                    judged = self._described[targets]
                    mirrored = Index(*other.columns).counts(targets, sources) > 0
                    lacking.append((one, other, judged & ~mirrored, int(mirrored.sum())))
        # Even a format that leaves inverses implicit states a symmetric relation both ways.
        is_habit = sum(n - int(lone.sum()) for a, b, lone, n in lacking if a is not b) > 0
        for one, other, lone, matched in lacking:
            if lone.sum() <= matched or (lone.sum() <= _FEW_MISSING and (matched or is_habit)):
                for a, b, row in _rows(one, lone):
                    message = (
                        f"{self._shown(a)} has the {one.name} {self._shown(b)},"
                        f" which has no {other.name} link back"
                    )
                    yield self._finding("missing-inverse", message, [a, b], [row])

    def duplicate_senses(self) -> Iterator[Finding]:
        wordnet = self.wordnet
        members = wordnet.links("senses", "synset", "sense")
        first = Index(*members.columns).firsts
        synsets, senses, rows = (c[np.sort(first)] for c in (*members.columns, members.origins))
        words, numbers, pos = (wordnet.one(name, senses) for name in ("word", "sensenum", "pos"))
        numbered = (words >= 0) & (wordnet.numbers(numbers) != 0)
        for group in _equal_rows(np.flatnonzero(numbered), words, numbers, pos):
            homes = " and in ".join(dict.fromkeys(wordnet.ids(synsets[group[:_SHOWN]])))
            sense = self._shown(senses[group[0]])
            message = f"the sense {sense} is stated {len(group)} times: in {homes}"
            nodes = [*senses[group].tolist(), *synsets[group].tolist()]
            yield self._finding("duplicate-sense", message, nodes, rows[group[::-1]].tolist())
        lexicons = wordnet.one("lexicon", senses)
        for group in _equal_rows(np.flatnonzero(words >= 0), synsets, words, lexicons):
            if len({*numbers[group].tolist()}) > 1 or not numbered[group].all():
                listed = " and ".join(map(self._shown, senses[group[:_SHOWN]].tolist()))
                message = f"{self._shown(synsets[group[0]])} has one word more than once: {listed}"
                nodes = [*senses[group].tolist(), int(synsets[group[0]])]
                yield self._finding("duplicate-sense", message, nodes, rows[group[::-1]].tolist())


def _rows(links: Relation, marks: np.ndarray) -> Iterator[tuple[int, int, int]]:
    sources, targets = links.columns
    return zip(
        sources[marks].tolist(), targets[marks].tolist(), links.origins[marks].tolist(), strict=True
    )


def _equal_rows(rows: Column, *columns: Column) -> Iterator[list[int]]:
    """Yield each group of several rows that agree in all the columns."""
    same = Index(*(column[rows] for column in reversed(columns)))
    repeated = same.order[np.bincount(same.ranks)[same.ranks[same.order]] > 1]
    return (rows[[*group]].tolist() for _, group in groupby(repeated, same.ranks.item))
