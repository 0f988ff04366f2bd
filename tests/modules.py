"""Generated HOOT modules: a small taxonomy, feature declarations, and objects."""

import os

from hypothesis import strategies as st

import hoot

EXAMPLES = 60 * int(os.environ.get("HOOT_TEST_ROUNDS", "2"))
SORTS = ["a", "b", "c", "d", "e"]
TAGS = ["#p", "#q", "#r", "#s"]

sorts = st.sampled_from(SORTS)
tags = st.sampled_from(TAGS)


@st.composite
def tboxes(draw):
    """`f` and `g` lead to objects, `h` to sets of them, and `v` to values."""
    lines = [f"{name}." for name in SORTS]
    for position, name in enumerate(SORTS[1:], 1):
        parents = draw(st.sets(st.sampled_from(SORTS[:position]), max_size=2))
        lines += [f"{name} is-a {parent}." for parent in sorted(parents)]
    wide = st.sampled_from([*SORTS, "a", "@", "{b; c}"])
    ranges = {
        "f": wide,
        "g": wide,
        "h": wide.map("setOf({})".format),
        "v": st.sampled_from(["integer", "string", "{1; 2}", "{integer; string}"]),
    }
    for feature, range in ranges.items():
        for _ in [None] * draw(st.integers(0, 2)):
            lines.append(f"{feature} : {draw(wide)} -> {draw(range)}.")
    return lines


@st.composite
def bodies(draw, depth=1):
    nested = tags | bodies(depth - 1) if depth else tags
    argument = st.one_of(
        st.builds("{} -> {}".format, st.sampled_from("fg"), nested),
        st.lists(nested, max_size=2).map(lambda members: "h -> {" + ", ".join(members) + "}"),
        st.sampled_from(["1", "2", "3", '"x"']).map("v -> {}".format),
    )
    arguments = draw(st.lists(argument, max_size=2))
    sort = draw(st.sampled_from([*SORTS, "@", "@", "@", "a", "{c; d}"]))
    return sort + (f"({', '.join(arguments)})" if arguments else "")


objects = st.builds("{} : {}".format, tags, bodies())


def modules():
    return st.tuples(tboxes(), st.lists(objects, min_size=1, max_size=4))


def object_sorts(kb):
    """Return the sort of each object that has a `#` tag, by the tag's name."""
    abox, printer = kb._snapshot.abox, kb._snapshot.normaliser.printer
    if not kb._snapshot.context.has_data:
        return {}
    return {
        key.rpartition("#")[2]: printer.sort(abox.sort_of(abox.node(abox.dictionary.find(key))[0]))
        for (key,) in kb.query("?X")
        if isinstance(key, hoot.Object) and not key.startswith("_:")
    }
