"""The laws of unification, and normal forms against an enumeration."""

from itertools import product

from hypothesis import given
from hypothesis import strategies as st

import hoot
from tests.sorts.generated import NAMES, above, below, declarations, links, names

sorts = st.one_of(st.just("@"), st.just("@"), names, st.sampled_from(["{a; b}", "integer"]))
tags = st.sampled_from(["", "", "", "!X : ", "!Y : ", "#o : "])
leaves = st.builds("{}{}".format, tags, sorts) | st.sampled_from(["1", "!X", "!Y", "#p"])


def compound(inner):
    members = st.lists(inner, min_size=1, max_size=2).map(", ".join)
    argument = st.builds("{} -> {}".format, st.sampled_from("fgs1"), inner)
    sets = members.map("s -> {{{}}}".format) | names.map("s -> setOf({})".format)
    arguments = st.lists(argument | argument | sets, min_size=1, max_size=3).map(", ".join)
    return st.builds("{}{}({})".format, tags, sorts, arguments)


terms = compound(st.recursive(leaves, compound, max_leaves=3))


@st.composite
def bases(draw):
    declared = st.builds("{} : {} -> {}.".format, st.sampled_from("fg"), names, names)
    declared |= st.builds("s : {} -> setOf({}).".format, names, names)
    text = " ".join(declarations(draw(links)) + draw(st.lists(declared, max_size=2)))
    return text, draw(st.sampled_from(["closed", "open"]))


@given(bases(), terms, terms, terms)
def test_unification_is_a_greatest_lower_bound(base, x, y, z):
    kb = hoot.loads(base[0], world=base[1])
    a, b, c = map(kb.term, (x, y, z))
    before = str(a), str(b)
    both = kb.unify(a, b)
    assert both == kb.unify(b, a)
    assert kb.unify(a, a) == a
    assert kb.unify(both, c) == kb.unify(a, kb.unify(b, c))
    assert kb.subsumes(a, both)
    assert kb.subsumes(b, both)
    assert kb.subsumes(a, b) == (both == b)
    for lower in c, kb.unify(a, c), kb.unify(both, c):
        assert kb.subsumes(both, lower) == (kb.subsumes(a, lower) and kb.subsumes(b, lower))
    assert (str(a), str(b)) == before


@given(bases(), terms, terms)
def test_printed_terms_read_back(base, x, y):
    kb = hoot.loads(base[0], world=base[1])
    for term in kb.term(x), kb.unify(x, y), *kb.normalize(x):
        assert kb.term(str(term)) == term


nodes = st.integers(0, 2)


@given(
    links,
    st.lists(st.tuples(st.sampled_from("fg"), names, names), min_size=1, max_size=4),
    st.dictionaries(st.tuples(nodes, st.sampled_from("fg")), nodes, min_size=1, max_size=3),
)
def test_normal_forms_cover_every_well_sorted_choice(pairs, declared, arcs):
    features = [f"{f} : {domain} -> {range}." for f, domain, range in declared]
    kb = hoot.loads(" ".join(declarations(pairs) + features))

    def term(choice):
        parts = [f"?N{node} : {sort}" for node, sort in enumerate(choice)]
        return ", ".join(parts + [f"?N{n} : @({f} -> ?N{m})" for (n, f), m in arcs.items()])

    def fits(subject, feature, value):
        ranges = [r for f, d, r in declared if f == feature and d in above(pairs, subject)]
        if not ranges:
            return all(f != feature for f, _, _ in declared)
        return all(value in below(pairs, range) for range in ranges)

    forms = kb.normalize(term("@@@"))
    choices = [
        choice
        for choice in product(NAMES, repeat=3)
        if all(fits(choice[n], f, choice[m]) for (n, f), m in arcs.items())
    ]
    assert bool(forms) == bool(choices)
    for choice in choices[:: len(choices) // 8 + 1]:
        assert kb.term(term(choice))
        assert any(kb.subsumes(form, term(choice)) for form in forms)
    for a, b in product(forms, repeat=2):
        assert a is b or not kb.subsumes(a, b)
