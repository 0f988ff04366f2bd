"""What is kept of an axiom holds in every model of it, whatever its odd part means."""

from hypothesis import given, settings
from hypothesis import strategies as st

from hoot.base.names import NOTHING, TOP
from hoot.syntax import axioms as ax
from hoot.syntax import raw
from hoot.syntax.traversal import sorts_in
from hoot.syntax.unread import weakened

THINGS = frozenset(range(3))
ROLE = st.just(raw.Role("f"))


def _built(parts):
    several, counts = st.lists(parts, min_size=2, max_size=3).map(tuple), st.integers(0, 2)
    return st.one_of(
        st.builds(raw.AllOf, several),
        st.builds(raw.AnyOf, several),
        st.builds(raw.Except, parts, parts),
        *(st.builds(kind, ROLE, parts) for kind in (raw.Some, raw.Only)),
        *(st.builds(kind, counts, ROLE, parts) for kind in (raw.AtLeast, raw.AtMost)),
    )


sorts = st.recursive(st.sampled_from(["a", "b", "odd", TOP]).map(raw.Named), _built, max_leaves=4)
axioms = st.one_of(
    st.builds(ax.Inclusion, sorts, sorts),
    st.builds(ax.Definition, sorts, sorts),
    st.builds(ax.Disjoint, st.tuples(sorts, sorts, sorts)),
    st.builds(ax.Range, ROLE, sorts),
)


def members(sort, model):
    match sort:
        case raw.Named(name):
            return model[name]
        case raw.AllOf(parts):
            return THINGS.intersection(*(members(part, model) for part in parts))
        case raw.AnyOf(parts):
            return frozenset().union(*(members(part, model) for part in parts))
        case raw.Except(kept, removed):
            return members(kept, model) - members(removed, model)
    filler = members(sort.filler, model)
    test = {
        raw.Some: lambda values: values & filler,
        raw.Only: lambda values: values <= filler,
        raw.AtLeast: lambda values: len(values & filler) >= sort.count,
        raw.AtMost: lambda values: len(values & filler) <= sort.count,
    }[type(sort)]
    return frozenset(thing for thing in THINGS if test(model[thing]))


def holds(axiom, model):
    match axiom:
        case ax.Inclusion(sub, sup):
            return members(sub, model) <= members(sup, model)
        case ax.Definition(left, right):
            return members(left, model) == members(right, model)
        case ax.Range(role, sort):
            return members(raw.Only(role, sort), model) == THINGS
    sets = [members(member, model) for member in axiom.members]
    return sum(map(len, sets)) == len(frozenset().union(*sets))


@settings(max_examples=200)
@given(axioms, st.randoms(use_true_random=True))
def test_what_is_kept_follows(axiom, random):
    kept = list(weakened(axiom, {"odd"}))
    assert all(sort.name != "odd" for each in kept for sort in sorts_in(each))
    for _ in range(30):
        # A thing stands for its values of the one feature.
        model = {
            key: frozenset(thing for thing in THINGS if random.random() < 0.5)
            for key in ("a", "b", "odd", *THINGS)
        } | {TOP: THINGS, NOTHING: frozenset()}
        assert not holds(axiom, model) or all(holds(each, model) for each in kept)
