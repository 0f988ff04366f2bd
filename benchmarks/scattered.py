"""A scattered taxonomy

Each of 100,000 sorts has three random earlier parents, so the subsorts of an early sort fall in
thousands of runs. HOOT answers through `kb.taxonomy` in the closed world, freshly loaded, so its
time includes making the bitarrays and writing the results. The walk has lists of parents and
children in Python. It tests for a subsort by searching upward until it meets the goal, and never
past it. For a meet it intersects two sets of descendants, and keeps those with no parent there.
Loading is not timed on either side. A subsort test asks whether a random sort lies below one of the
first 1,000, and a meet is of two of those.
"""

import random
from collections.abc import Iterator

from benchmarks.measuring import Row, Run, agree, digest, measure, timed
from benchmarks.setting import Setting

Pairs = list[tuple[int, int]]


def rows(setting: Setting) -> Iterator[Row]:
    size = setting.size(100_000)
    for work, count in (("subsort tests", setting.size(20_000)), ("meets", setting.size(100))):
        ours, walk = (measure(side, work, size, count) for side in (with_hoot, by_walking))
        agree(work, ours.answer, walk.answer)
        yield Row(f"{count:,} {work}", ours.seconds, walk.seconds, "walking the graph", gain=1)


def with_hoot(work: str, size: int, count: int) -> Run:
    import hoot

    parents, pairs = _problem(work, size, count)
    lines = (f"s{k} is-a s{parent}.\n" for k, own in enumerate(parents) for parent in own)
    taxonomy = hoot.loads("".join(lines), world="closed").taxonomy
    ask = taxonomy.meet if work == "meets" else taxonomy.is_a
    names = [(f"s{a}", f"s{b}") for a, b in pairs]
    return timed(lambda: [ask(a, b) for a, b in names], lambda found: digest(enumerate(found)))


def by_walking(work: str, size: int, count: int) -> Run:
    parents, pairs = _problem(work, size, count)
    children: list[list[int]] = [[] for _ in parents]
    for k, own in enumerate(parents):
        for parent in own:
            children[parent].append(k)

    def is_a(sub: int, sup: int) -> bool:
        seen, stack = {sub}, [sub]
        while stack and sup not in seen:
            for parent in parents[stack.pop()]:
                if parent >= sup and parent not in seen:
                    seen.add(parent)
                    stack.append(parent)
        return sup in seen

    def below(sort: int) -> set[int]:
        found, level = {sort}, {sort}
        while level:
            level = {child for k in level for child in children[k]} - found
            found |= level
        return found

    def meet(a: int, b: int) -> str | None:
        both = below(a) & below(b)
        names = sorted(f"s{k}" for k in both if both.isdisjoint(parents[k]))
        return "{" + "; ".join(names) + "}" if len(names) > 1 else next(iter(names), None)

    ask = meet if work == "meets" else is_a
    return timed(lambda: [ask(a, b) for a, b in pairs], lambda found: digest(enumerate(found)))


def _problem(work: str, size: int, count: int) -> tuple[list[list[int]], Pairs]:
    """Return the parents of each sort, and the pairs of sorts to ask about."""
    chance, early = random.Random(0), max(size // 100, 10)
    parents = [chance.sample(range(k), min(k, 3)) for k in range(size)]
    first = early if work == "meets" else size
    return parents, [(chance.randrange(first), chance.randrange(early)) for _ in range(count)]
