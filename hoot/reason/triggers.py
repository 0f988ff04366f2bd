"""Which rules a change can set off, so that thousands of idle ones cost nothing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from hoot.columns.arrays import Mask, column
from hoot.match.bodies import Every, Exactly, Gain, Has, Is, Test
from hoot.reason.rules.equality_rules import Differ, Identify
from hoot.reason.rules.link_rules import Link
from hoot.reason.rules.rule import Rule
from hoot.sorts.lattice import Lattice


class Triggers:
    """Rules indexed by the features, sorts and objects that they read.

    `objects` are those that they test for, and `nodes` all the objects and values that they name.
    """

    def __init__(self, lattice: Lattice, rules: Sequence[Rule]) -> None:
        self.rules, self._codes = rules, lattice.codes
        self._by_feature: defaultdict[str, list[int]] = defaultdict(list)
        by_sort: defaultdict[int, list[int]] = defaultdict(list)
        objects: list[tuple[int, int]] = []
        targets = []
        for index, rule in enumerate(rules):
            for role in rule.roles_read():
                self._by_feature[role.feature].append(index)
            tests = rule.tests()
            for number in _sort_numbers(lattice, rule, tests):
                by_sort[number].append(index)
            objects += [(t.id, index) for t in tests if isinstance(t, Exactly)]
            if isinstance(rule, Differ):
                objects += [(id, index) for id in rule.ids]
            elif isinstance(rule, Link | Identify) and rule.target is not None:
                targets.append(rule.target)
        self._by_sort, self.reads_sorts = by_sort, bool(by_sort)
        codes = {number: lattice.taxonomy.code(number) for number in by_sort}
        self._starts = column(start for code in codes.values() for start in code[0::2])
        self._stops = column(stop for code in codes.values() for stop in code[1::2])
        self._sorts = column(number for number, code in codes.items() for _ in code[0::2])
        self.objects = column(id for id, _ in objects)
        self._object_rules = column(index for _, index in objects)
        self.nodes = column([*self.objects.tolist(), *targets])

    def of(self, features: Iterable[str], gain: Gain, objects: Mask) -> list[Rule]:
        """Return the rules that read some features, sorts that were gained, or marked `objects`."""
        found = {index for name in features for index in self._by_feature.get(name, ())}
        numbers, before = gain
        if len(numbers):
            hit = numbers.searchsorted(self._starts) < numbers.searchsorted(self._stops)
            for number in set(self._sorts[hit].tolist()):
                # A genus that many definitions share is above each of them, and so is no news.
                genus = frozenset([number])
                if not before or not all(self._codes.is_below(old, genus) for old in before):
                    found.update(self._by_sort[number])
        found.update(self._object_rules[objects].tolist())
        return [self.rules[index] for index in sorted(found)]


def _sort_numbers(lattice: Lattice, rule: Rule, tests: list[Test]) -> Iterator[int]:
    followed = {id(test.test) for test in tests if isinstance(test, Has)}
    for test in tests:
        if isinstance(test, Is):
            # A test of `@` matters only to a rule that needs no link in order to act.
            if test.sort is not lattice.top or not (rule.needs_link or id(test) in followed):
                yield from (number for meet in lattice.alternatives(test.sort) for number in meet)
        elif isinstance(test, Every) and not test.tests:
            yield 0
