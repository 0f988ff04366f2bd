"""The hierarchy as text: direct links, the tree, and labels."""

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from hoot.apps.cli import main
from tests.osf.test_labels import BODY, PREFIXES

FOOD = """world open. pizza, fish is-a food. tonno is-a pizza. odd is-a pizza, fish.
disjoint pizza, fish. axiom tonno is-a @(has -> fish). define fishy = pizza(has -> fish).
define pie = pizza."""
OLD = (
    PREFIXES
    + """:A a owl:Class . :B rdfs:subClassOf :A ; owl:deprecated true . :C rdfs:subClassOf :B .
:D rdfs:subClassOf :A ; owl:deprecated true . :E rdfs:subClassOf :D ; owl:deprecated true ."""
)


def run(text, *arguments, command="sorts"):
    result = CliRunner().invoke(main, [command, "-", *arguments], text, catch_exceptions=False)
    return result.stdout.splitlines()


def test_the_tree_marks_what_was_inferred():
    assert run(FOOD, "--tree") == [
        "food",
        "  fish",
        "    odd  (no instance)",
        "  pie = pizza",
        "    fishy",
        "      tonno  (inferred)",
        "    odd  (no instance)",
    ]
    upward = ["tonno", "  fishy  (inferred)", "    pie = pizza", "      food"]
    assert run(FOOD, "--tree", "--above", "-e", "tonno") == upward
    assert run(FOOD, "--tree", "--direct", "--above", "-e", "tonno") == upward[:2]
    assert run(FOOD, "--tree", "--direct") == ["food"]


def test_obsolete_sorts_are_set_apart_unless_they_hold_a_live_one():
    assert run(OLD, "--tree") == [
        "A",
        "  B  (obsolete)",
        "    C",
        "",
        "obsolete (2):",
        "  D",
        "  E",
    ]
    assert run(BODY, "--direct")[-1] == "EX_0003 'heart'  (obsolete)"


def test_labels_stand_beside_opaque_names():
    assert run(BODY, "-e", "'organ'", "--below") == ["EX_0002 'heart'"]
    assert run(BODY, "-e", "'heart'", "--above", "--direct") == ["EX_0001 'organ'"]
    assert run(BODY, "-e", "EX:0001") == ["EX_0001 'organ'"]
    asked = ("-e", "?X : 'organ'", "--format")
    assert run(BODY, *asked, "table", command="query")[-1] == "#:EX_0020 'my heart'"
    assert run(BODY, *asked, "csv", command="query")[-1].endswith("/EX_0020")


def test_a_label_in_double_quotes_gets_a_hint():
    result = CliRunner().invoke(main, ["sorts", "-", "-e", '"organ"', "--below"], BODY)
    assert "a label goes between single quotes" in result.stderr


def test_a_deep_chain_gives_lines_of_bounded_length():
    lines = run("".join(f"s{n + 1} is-a s{n}.\n" for n in range(3000)), "--tree")
    assert lines[-1].strip() == "[3000] s3000"
    assert max(map(len, lines)) < 140


@pytest.mark.parametrize("world", ["open", "closed"])
@settings(max_examples=30)
@given(st.sets(st.tuples(*[st.sampled_from("abcdefg")] * 2), max_size=12))
def test_direct_links_are_the_transitive_reduction(world, links):
    names = "abcdefg"
    text = "".join(f"{name}. " for name in names) + "".join(f"{a} is-a {b}. " for a, b in links)
    sorts, below = hoot.loads(text, world=world).taxonomy, set(links)
    for middle in names:
        below |= {(a, b) for a in names for b in names if {(a, middle), (middle, b)} <= below}
    strict = {(a, b) for a, b in below if (b, a) not in below}
    direct = {(a, b) for a, b in strict if not any({(a, m), (m, b)} <= strict for m in names)}
    for name in names:
        for written in (name, f"{name} & {name}"):
            assert sorts.parents(written) == sorted(b for a, b in direct if a == name)
            assert sorts.children(written) == sorted(a for a, b in direct if b == name)
    assert sorts.children("@") == [name for name in names if all(a != name for a, _ in strict)]
