"""Objects in groups, such that the axioms see no difference between those of one group."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from hoot.abox.abox import THING, ABox
from hoot.abox.closure import Unlisted
from hoot.base import limits
from hoot.base.names import DIFFERENT_FROM, HAS_SET, SAME_AS
from hoot.columns.arrays import EMPTY, Column, Mask, among, concat, distinct, groups, pair, unpair
from hoot.columns.relation import NO_LINKS, Relation
from hoot.match.bodies import ByValue, fits
from hoot.osf.search import concepts as c
from hoot.osf.search.concepts import TOP
from hoot.osf.search.effort import Exhausted
from hoot.osf.search.saturation import Saturation
from hoot.osf.search.translation import known
from hoot.syntax.raw import Role

# About what it costs to have one root in a graph, in steps of search.
STEPS_PER_ROOT = 100
_NO_ROLES = {HAS_SET, SAME_AS, DIFFERENT_FROM}


class Partition:
    """Objects are told apart by their sorts, their links and what the axioms ask of their values.

    Each has a *mark*, a hash of all that, and `regroup` collects those with one mark. Objects that
    are `alone` have groups of their own. A link is *loose* unless it joins two of those, or has at
    one end an object that the axioms name. `counts` gives for a role and a filler how many loose
    links each object has to what is known to be in that filler.
    """

    def __init__(self, saturation: Saturation, abox: ABox) -> None:
        self.abox = abox
        self.saturation = saturation
        self.theory, self.concepts = saturation.theory, saturation.concepts
        self.present: Mask = abox.type_of >= THING
        self.group_of: Column = EMPTY
        self.counts: dict[tuple[int, int], Column] = {}
        self._random = np.random.default_rng(0)
        self._marks = np.zeros(len(self.present), np.uint64)
        self._concept_of = np.zeros(len(self.present), np.int32)
        objects = self.objects
        for type, rows in groups(abox.type_of[objects]):
            sort = known(abox.lattice, abox.types[type])
            self._concept_of[objects[rows]] = self.theory.translator.concept(sort)
        nominals = sorted(self.concepts.of_kind[c.NOMINAL])
        self.nominals = {nominal: self.object(self.concepts.parts[nominal]) for nominal in nominals}
        self._is_nominal = np.zeros(len(self.present), np.bool_)
        self._is_nominal[[node for node in self.nominals.values() if node >= 0]] = True
        self.are_few = few = len(objects) <= limits.SEARCHED_SINGLY
        for feature in sorted(abox.relations.keys() - _NO_ROLES) if few else ():
            self.theory.roles.number(Role(feature))
        self.alone: Mask = (self.present if few else self._is_nominal).copy()
        self._isolated: list[Column] = []
        roles, parts = self.theory.roles, self.concepts.parts
        limited = {parts[limit][1] for limit in self.concepts.of_kind[c.MOST]}
        every = range(2 * len(roles.features))
        self._counted = [role for role in every if not limited.isdisjoint(roles.above[role])]
        self.links, self.values = self._read_links(limited)
        if not few:
            self._mark_links()
            self._mark_values()

    def __len__(self) -> int:
        return len(self.firsts)

    @property
    def objects(self) -> Column:
        return np.flatnonzero(self.present).astype(np.int32)

    def object(self, key: str) -> int:
        found = self.abox.node(self.abox.dictionary.find(key))
        return int(found[0]) if len(found) else -1

    def members(self, group: int) -> Column:
        return self._order[self._starts[group] : self._starts[group + 1]]

    def way(self, role: int) -> Relation:
        return self.links.get(role & ~1, NO_LINKS).way(bool(role & 1))

    def is_loose(self, group: int, other: int) -> bool:
        is_alone, is_nominal = self.is_alone, self._is_named
        return not (is_nominal[group] or is_nominal[other] or (is_alone[group] and is_alone[other]))

    def narrow(self, objects: Column, concept: int) -> None:
        """Note that some objects are in a concept. This and the next three show at `regroup`."""
        for own, rows in groups(self._concept_of[objects]):
            self._concept_of[objects[rows]] = self.concepts.meet([own, concept])

    def split(self, objects: Column) -> None:
        self._marks[objects] += self._salt()

    def isolate(self, suspects: Column) -> None:
        """Put objects in groups of their own, or if they all are, their neighbours."""
        objects = suspects[~self.alone[suspects]]
        every = [role for own in self.links for role in (own, own ^ 1)]
        starts, roles = (objects, self._counted) if len(objects) else (suspects, every)
        objects = concat([objects, *(self.way(role).follow(starts)[1] for role in roles)])
        if self.alone[objects].all():
            objects = self.objects
        count = len(objects) + sum(map(len, self._isolated))
        if count * STEPS_PER_ROOT > self.saturation.effort.left or self.alone[objects].all():
            raise Exhausted
        self._isolated.append(objects)

    def leave_out(self, objects: Column) -> None:
        """Forget the facts about some objects."""
        gone = np.zeros(len(self.present), np.bool_)
        gone[objects] = True
        self.present &= ~gone
        for table in (self.links, self.values):
            for role, links in table.items():
                sources, targets = links.pairs()
                table[role] = Relation(links.keys[~(gone[sources] | gone[targets])])
        self._mark_links()

    def regroup(self) -> None:
        """Split the groups by all that is known now. No two objects come together again."""
        objects = self.objects
        self.saturation.effort.spent += len(objects) // 50
        self.alone[concat(self._isolated)] = True
        self._isolated.clear()
        self.counts = dict(self._count_neighbours())
        marks = self._marks[objects] + self._scrambled(self._concept_of[objects])
        for counts in self.counts.values():
            marks += self._scrambled(counts[objects])
        marks += self._scrambled(np.where(self.alone[objects], objects, -1))
        self._marks[objects] = marks
        _, firsts, labels = np.unique(marks, return_index=True, return_inverse=True)
        # Groups are numbered by their first objects, so that marks have no bearing on the search.
        labels = firsts.argsort().argsort()[labels]
        self.group_of = np.full(len(self.present), -1, np.int32)
        self.group_of[objects] = labels
        narrow = labels.astype(np.uint16) if len(firsts) < 2**16 else labels
        self._order = objects[narrow.argsort(kind="stable")]
        self._starts = np.append(0, np.bincount(labels).cumsum())
        self.firsts: Column = self._order[self._starts[:-1]]
        self.concept_of: list[int] = self._concept_of[self.firsts].tolist()
        self.is_alone: list[bool] = self.alone[self.firsts].tolist()
        self._is_named: list[bool] = self._is_nominal[self.firsts].tolist()

    def edges(self) -> dict[int, list[tuple[int, int]]]:
        """Return each group's roles and neighbours, both ways, but for links that others imply."""
        above, edges = self.theory.roles.above, defaultdict(list)
        below = defaultdict(list)
        for lower in (way for own in self.links for way in (own, own ^ 1)):
            for role in above[lower]:
                below[role].append(lower)
        for role, links in self.links.items():
            for lower in below[role]:
                if lower not in above[role] or lower & ~1 < role:
                    links = links.minus(self.way(lower))
            sources, targets = links.pairs()
            proper = sources != targets
            keys = self.group_of[sources[proper]].astype(np.int64) * len(self)
            keys = distinct(keys + self.group_of[targets[proper]])
            self.saturation.effort.spend(4 * len(keys))
            for key in keys.tolist():
                source, target = divmod(key, len(self))
                edges[source].append((role, target))
                edges[target].append((role ^ 1, source))
        return edges

    def own_concepts(self) -> dict[int, list[int]]:
        """Return the values of each group's first object, and its links to itself."""
        found, firsts = defaultdict(list), self.firsts
        for role, links in self.links.items():
            for group in np.flatnonzero(links.has(firsts, firsts)).tolist():
                found[group].append(self.concepts.loop(role))
        for role, links in self.values.items() if len(firsts) else ():
            rows, values = links.follow(firsts)
            self.saturation.effort.spend(10 * len(rows))
            for group, value in zip(rows.tolist(), values.tolist(), strict=True):
                found[group].append(self.theory.translator.value(role, self.abox.literal(value)))
        return found

    def _salt(self) -> np.uint64:
        return self._random.integers(2**64, dtype=np.uint64) | np.uint64(1)

    def _scrambled(self, numbers: Column) -> NDArray[np.uint64]:
        """Turn numbers into marks, whose sums are all but sure to differ if the numbers do."""
        marks = (numbers.astype(np.uint64) + self._salt()) * self._salt()
        return (marks ^ (marks >> np.uint64(29))) * self._salt()

    def _read_links(self, limited: set[int]) -> tuple[dict[int, Relation], dict[int, Relation]]:
        """Return the links to objects, and those to values, that the rules may not have settled."""
        abox, concepts, roles = self.abox, self.concepts, self.theory.roles
        parts, of_kind = concepts.parts, concepts.of_kind
        watched = {parts[one][1] for one in of_kind[c.MOST_VALUES] | of_kind[c.SOME_VALUES]}
        watched.update(role for chain in roles.chains for role in chain.roles)
        watched.update(role for _, own in self.theory.keys for role in own)
        watched.update(limited, roles.disjoint, (parts[loop] for loop in of_kind[c.SELF]))

        def matters(role: int) -> bool:
            ranges = concepts.members(c.AND, self.theory.ranges[role])
            is_plain = all(one == TOP or concepts.kinds[one] == c.NAME for one in ranges)
            is_watched = not watched.isdisjoint(roles.above[role])
            return is_watched or not is_plain or bool(concepts.movers[role])

        links, values = {}, {}
        for role in range(0, 2 * len(roles.features), 2):
            found = abox.links(roles.role(role))
            found = found.links if isinstance(found, Unlisted) else found
            if len(found) and (self.are_few or matters(role) or matters(role ^ 1)):
                is_object = abox.are_objects(found.pairs()[1])
                if is_object.any():
                    links[role] = found if is_object.all() else Relation(found.keys[is_object])
                if not is_object.all():
                    values[role] = Relation(found.keys[~is_object])
        return links, values

    def _mark_links(self) -> None:
        for links in self.links.values():
            sources, targets = links.pairs()
            self.split(sources[sources == targets])
            for own, other in ((sources, targets), (targets, sources)):
                self.split(own[own != other])
                if self.nominals and (named := self._is_nominal[other]).any():
                    np.add.at(self._marks, own[named], self._scrambled(other[named]))

    def _mark_values(self) -> None:
        """Tell values apart only by the sets that axioms name, and count them up to a bound."""
        abox, concepts, of_kind = self.abox, self.concepts, self.concepts.of_kind
        bounds = sorted(of_kind[c.MOST_VALUES] | of_kind[c.SOME_VALUES] | of_kind[c.MOST])
        by_value = ByValue(abox)
        for role, links in self.values.items():
            kin = self.theory.roles.kin([role])
            own = [concepts.parts[bound] for bound in bounds if concepts.parts[bound][1] in kin]
            sources, targets = links.pairs()
            found, cells = distinct(targets), np.zeros(len(self.present), np.uint64)
            for values in dict.fromkeys(one for _, _, one in own if not isinstance(one, int)):
                if (inside := by_value.instances(values)) is None:
                    inside = found[fits(abox, abox.lattice.make(values=values), found)]
                else:
                    inside = inside[among(inside, found)]
                cells[abox.identities(inside)] += self._salt()
            sources, targets = unpair(distinct(pair(sources, abox.identities(targets))))
            kinds = np.unique(cells[targets], return_inverse=True)[1]
            keys, counts = np.unique(pair(sources, kinds), return_counts=True)
            sources, kinds = unpair(keys)
            counts = np.minimum(counts, 1 + max((count for count, _, _ in own), default=0))
            np.add.at(self._marks, sources, self._scrambled(pair(kinds, counts)))

    def _count_neighbours(self) -> Iterator[tuple[tuple[int, int], Column]]:
        concepts, label = self.concepts, self.saturation.label
        fillers = {role: {TOP} for role in self._counted if role & ~1 in self.links}
        most = 0
        for restriction in concepts.of_kind[c.SOME] | concepts.of_kind[c.MOST] if fillers else ():
            count, role, filler = concepts.parts[restriction]
            if role in fillers:
                fillers[role].add(filler)
                most = max(most, count + 1)
        in_use = distinct(self._concept_of[self.present]).tolist() if fillers else []
        for role, own in fillers.items():
            sources, targets = self.links[role & ~1].pairs()[:: -1 if role & 1 else 1]
            loose = ~(self._is_nominal[sources] | self._is_nominal[targets]) & (sources != targets)
            loose &= ~(self.alone[sources] & self.alone[targets])
            sources, theirs = sources[loose], self._concept_of[targets[loose]]
            for filler in sorted(own) if len(sources) else ():
                if fitting := [concept for concept in in_use if filler in label(concept)]:
                    inside = sources[among(theirs, np.array(fitting, np.int32))]
                    counts = np.bincount(inside, minlength=len(self.present))
                    yield (role, filler), np.minimum(counts, most)
