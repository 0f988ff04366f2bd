"""Generated taxonomies, with the order worked out by search."""

from hypothesis import strategies as st

NAMES = "abcde"
names = st.sampled_from(NAMES)
links = st.lists(st.tuples(names, names).filter(lambda link: link[0] != link[1]), max_size=6)


def declarations(pairs):
    return [f"{name}." for name in NAMES] + [f"{sub} is-a {sup}." for sub, sup in pairs]


def below(pairs, name):
    found = {name}
    while more := {sub for sub, sup in pairs if sup in found} - found:
        found |= more
    return frozenset(found)


def above(pairs, name):
    return below([(sup, sub) for sub, sup in pairs], name)
