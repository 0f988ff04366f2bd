"""Awkward shapes

The time to load each shape and count the answers to one query, whose number is known from how the
shape was made. Each is compared with the same shape at a tenth of the size: work that grew with the
square would take 100 times as long. In the dense DAG each sort has 20 parents among the 200 before
it. The objects with type combinations have three of 40 classes each.
"""

import random
from collections.abc import Callable, Iterator

from benchmarks.measuring import Row, Run, agree, measure, tenfold, timed
from benchmarks.setting import Setting

# The lines of a file, a query, and the number of its answers.
Shape = tuple[list[str], str, int]

_TURTLE = "@prefix : <http://example.org/> .\n@prefix owl: <http://www.w3.org/2002/07/owl#> .\n"


def _chain(size: int) -> Shape:
    lines = [f"s{k} is-a s{k - 1}.\n" for k in range(1, size)]
    objects = range(0, size, 10)
    lines += [f"#o{k} : s{k}.\n" for k in objects]
    return lines, f"?X : s{size // 2}", sum(k >= size // 2 for k in objects)


def _star(size: int) -> Shape:
    lines = [f"s{k} is-a root.\n" for k in range(size)]
    objects = range(0, size, 10)
    return lines + [f"#o{k} : s{k}.\n" for k in objects], "?X : root", len(objects)


def _dense(size: int) -> Shape:
    chance, lines, asked = random.Random(0), [], size // 2
    below = {asked}
    for k in range(1, size):
        parents = chance.sample(range(max(0, k - 200), k), min(k, 20))
        lines.append(f"s{k} is-a {', '.join(f's{parent}' for parent in parents)}.\n")
        if not below.isdisjoint(parents):
            below.add(k)
    objects = range(0, size, 10)
    lines += [f"#o{k} : s{k}.\n" for k in objects]
    return lines, f"?X : s{asked}", len(below.intersection(objects))


def _combinations(size: int) -> Shape:
    chance = random.Random(0)
    types = [chance.sample(range(40), 3) for _ in range(size)]
    lines = [_TURTLE, *(f":c{k} a owl:Class .\n" for k in range(40))]
    lines += [f":o{k} a :c{a}, :c{b}, :c{c} .\n" for k, (a, b, c) in enumerate(types)]
    return lines, "?X : c0 & c1", sum(0 in own and 1 in own for own in types)


def _transitive(size: int) -> Shape:
    lines = [_TURTLE, ":before a owl:TransitiveProperty .\n"]
    lines += [f":o{k} :before :o{k + 1} .\n" for k in range(size)]
    return lines, f"?X : @(before -> #o{size // 2})", size // 2


def _objects(size: int) -> Shape:
    lines = ["person(name -> string, age -> integer).\n"]
    lines += [f'#o{k} : person(name -> "Name {k}", age -> {k % 90}).\n' for k in range(size)]
    return lines, "?X : person(age -> 7)", len(range(7, size, 90))


_SHAPES: tuple[tuple[str, Callable[[int], Shape], str, int], ...] = (
    ("A chain of {:,} sorts", _chain, "hoot", 100_000),
    ("A sort with {:,} children", _star, "hoot", 100_000),
    ("A dense DAG of {:,} sorts", _dense, "hoot", 20_000),
    ("{:,} objects in up to 9,880 type combinations", _combinations, "ttl", 100_000),
    ("A transitive chain of {:,} links", _transitive, "ttl", 100_000),
    ("{:,} objects in HOOT text", _objects, "hoot", 100_000),
)


def rows(setting: Setting) -> Iterator[Row]:
    for title, shape, suffix, full in _SHAPES:
        size = setting.size(full)
        work = title.format(size)
        small, large = (_run(setting, work, shape, suffix, n) for n in (size // 10, size))
        yield from tenfold(work, small, large, loss=20)


def _run(setting: Setting, work: str, shape: Callable[[int], Shape], suffix: str, size: int) -> Run:
    lines, query, expected = shape(size)
    path = setting.generated(f"{shape.__name__[1:]}{size}.{suffix}", lambda: lines)
    run = measure(count, path, query, repeats=setting.repeats)
    agree(work, run.answer, expected)
    return run


def count(path: str, query: str) -> Run:
    from hoot import load

    return timed(lambda: len(load(path).query(query)), int)
