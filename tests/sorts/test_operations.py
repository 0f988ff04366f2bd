"""Meets, unions and differences against operations on sets of sample things."""

from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

import hoot
from hoot.syntax.parser import parse_sort
from hoot.syntax.raw import ANYTHING, AllOf, AnyOf, Except, Named, SetOf
from tests.sorts.generated import NAMES, above, declarations, links, names

VALUES = {"1": "integer", "2": "integer", "3": "integer", '"x"': "string", '"y"': "string"}
VALUES |= {"1.0": "float", "2.0": "float"}
SAMPLES = {parse_sort(text, {}): kind for text, kind in VALUES.items()}
atoms = names | st.sampled_from(["@", "integer", "string", "float", "1", "2", '"x"', "1.0"])


def expressions(leaves, forms):
    def combine(inner):
        return st.builds(str.format, st.sampled_from(forms), inner, leaves)

    return st.recursive(leaves, combine, max_leaves=4)


UNION, MEET, DIFFERENCE = "{{{}; {}}}", "{} & {}", "{} \\ {}"
plain = expressions(atoms, [UNION, MEET, DIFFERENCE])
with_sets = expressions(atoms | atoms.map("setOf({})".format), [UNION, MEET])
worlds = st.sampled_from(["closed", "open"])


def things(pairs, world):
    """An object is the set of its sorts, and a list is a set with one member."""
    sizes = range(2 if world == "closed" else len(NAMES) + 1)
    objects = {
        frozenset().union(*(above(pairs, name) for name in own))
        for size in sizes
        for own in combinations(NAMES, size)
    }
    return [*objects, *SAMPLES, *([thing] for thing in [*objects, *SAMPLES])]


def holds(sort, thing):
    match sort:
        case Named(name):
            if sort == ANYTHING or isinstance(thing, list):
                return sort == ANYTHING
            return name in thing if isinstance(thing, frozenset) else SAMPLES[thing] == name
        case AnyOf(members):
            return any(holds(member, thing) for member in members)
        case AllOf(members):
            return all(holds(member, thing) for member in members)
        case Except(kept, removed):
            return holds(kept, thing) and not holds(removed, thing)
        case SetOf(element):
            return isinstance(thing, list) and holds(element, thing[0])
    return sort == thing


def extension(text, samples):
    sort = text and parse_sort(text, {})
    return {i for i, thing in enumerate(samples) if text and holds(sort, thing)}


@given(links, worlds, plain, plain)
def test_operations_are_those_of_sets(pairs, world, a, b):
    taxonomy = hoot.loads(" ".join(declarations(pairs)), world=world).taxonomy
    samples = things(pairs, world)
    x, y = extension(a, samples), extension(b, samples)
    for operation, expected in [("meet", x & y), ("union", x | y), ("difference", x - y)]:
        printed = getattr(taxonomy, operation)(a, b)
        assert extension(printed, samples) == expected, (operation, printed)
        if printed:
            assert extension(taxonomy.meet(printed, "@"), samples) == expected
    if world == "closed" or "\\" not in a + b:
        assert taxonomy.is_a(a, b) == (x <= y)
    else:
        assert x <= y or not taxonomy.is_a(a, b)


@given(links, worlds, with_sets, with_sets)
def test_set_sorts_are_covariant(pairs, world, a, b):
    taxonomy = hoot.loads(" ".join(declarations(pairs)), world=world).taxonomy
    samples = things(pairs, world)
    x, y = extension(a, samples), extension(b, samples)
    assert extension(taxonomy.meet(a, b), samples) == x & y
    assert extension(taxonomy.union(a, b), samples) == x | y
    assert taxonomy.is_a(a, b) == (x <= y)
