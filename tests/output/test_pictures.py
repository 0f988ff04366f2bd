import json
import re
import subprocess
from itertools import combinations
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from hoot.output.pictures.layout import lay_out
from hoot.output.pictures.picture import Picture, dot, mermaid
from hoot.output.pictures.svg import svg
from tests import needs
from tests.output.support import FAMILY, HOSTILE, MISTAKES, labelled, run

DIAMOND = "teacher, researcher is-a person. professor is-a teacher, researcher, person. rock."


def graphviz(source):
    """Return the nodes and the edges, by the text that Graphviz would paint."""
    done = subprocess.run(
        [needs.program("dot"), "-Tjson"], input=source.encode(), capture_output=True, check=True
    )
    graph = json.loads(done.stdout)

    def text(item):
        return "\n".join(op["text"] for op in item.get("_ldraw_", ()) if op["op"] == "T")

    nodes = [text(node) for node in graph.get("objects", ())]
    return nodes, {(nodes[e["tail"]], text(e), nodes[e["head"]]) for e in graph.get("edges", ())}


def drawn(*arguments, text=None):
    return graphviz(run("draw", *arguments, text=text).stdout)


def svg_texts(source):
    root = ElementTree.fromstring(source)
    assert {e.tag.partition("}")[2] for e in root.iter()} <= {
        "svg",
        "title",
        "rect",
        "g",
        "text",
        "path",
    }
    return [element.text for element in root.findall(".//{*}text")]


def test_a_term_shows_its_cycles_and_sharing():
    term = "!P : man(born -> !Y, spouse -> woman(born -> !Y, spouse -> !P))"
    assert drawn(FAMILY, "-e", term)[1] == {
        ("!P : man", "born", "!Y : integer"),
        ("!P : man", "spouse", "woman"),
        ("woman", "born", "!Y : integer"),
        ("woman", "spouse", "!P : man"),
    }


def test_an_object_is_drawn_to_a_depth():
    result = run("draw", FAMILY, "-e", "#rosa", "--depth", 1)
    nodes, edges = graphviz(result.stdout)
    assert nodes[0] == '#rosa : mother\nborn -> 1950\nname -> "Rosa"'
    assert {node.split()[0] for node in nodes} == {"#rosa", "#omar", "#lena", "#theo"}
    assert len(edges) == 6 and "1 link to further objects not shown" in result.stderr


@pytest.mark.parametrize(
    ("options", "links"),
    [
        (
            "",
            "person>@ rock>@ teacher>person researcher>person "
            "professor>teacher professor>researcher",
        ),
        ("--sort teacher", "person>@ teacher>person professor>teacher"),
        ("--sort teacher --below", "professor>teacher"),
        ("--sort teacher&researcher --above --depth 1", "professor>teacher professor>researcher"),
    ],
)
def test_the_taxonomy_has_no_implied_link(options, links):
    _, edges = drawn("-", *options.split(), text=DIAMOND)
    assert {f"{sub}>{sup}" for sub, _, sup in edges} == set(links.split())


def test_a_large_picture_says_what_it_leaves_out():
    result = run("draw", "-", text="".join(f"s{n} is-a root." for n in range(500)))
    assert "root\n(+442 subsorts)" in graphviz(result.stdout)[0]
    assert all("60 of 502 sorts" in text for text in (result.stdout, result.stderr))
    result = run(
        "draw", "-", "-e", "a(f -> " * 2000 + "a" + ")" * 2000, "--format", "svg", text="a."
    )
    assert "1,851 more nodes not shown" in svg_texts(result.stdout)


def test_explanations():
    _, edges = drawn(FAMILY, "--why", "father is-a man")
    assert edges == {("father", "is-a\nline 5", "man")}
    _, edges = drawn(MISTAKES, "--finding", 5)
    assert edges == {
        ("#cy", "friend\nline 31", "#star"),
        ("#star", "instance of\nline 9", "horse"),
        ("friend : person -> person.\nline 6", "", "person"),
    }


def test_a_finding_is_drawn_with_no_warning_of_it():
    assert run("draw", MISTAKES, "--finding", 1).stderr == ""
    assert "set aside" in run("draw", MISTAKES).stderr


def test_every_statement_of_every_finding_is_drawn():
    for number, finding in enumerate(hoot.load(MISTAKES).check().findings, 1):
        texts = svg_texts(run("draw", MISTAKES, "--finding", number, "--format", "svg").stdout)
        places = [text for text in texts if re.fullmatch(r"line \d+", text)]
        assert sorted(places) == sorted(f"line {step.line}" for step in finding.steps)


@pytest.mark.parametrize(
    ("name", "start"), [("a.SVG", "<svg"), ("a.gv", "digraph"), ("a.mmd", "flowchart")]
)
def test_the_format_follows_from_the_name(tmp_path, name, start):
    assert not run("draw", FAMILY, "-o", tmp_path / name).stdout
    assert (tmp_path / name).read_text().startswith(start)


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        (["-e", "man", "--sort", "man"], 2, "choose one"),
        (["--above"], 2, "go with --sort"),
        (["-e", "man", "--depth", 1], 2, "--depth goes with"),
        (["-o", "a.png"], 2, "must end in"),
        (["--finding", 1], 2, "has 0 findings"),
        (["--sort", "mann"], 2, "did you mean man"),
        (["--sort", "integer"], 2, "nothing to draw"),
        (["-e", "#rosy"], 2, "did you mean #rosa"),
        (["-e", "man & woman"], 1, "inconsistent"),
        (["--why", "man is-a father"], 1, "does not follow"),
    ],
)
def test_refusals(options, status, message):
    result = run("draw", FAMILY, *options, status=status)
    assert message in result.stderr and not result.stdout


def test_letters_are_shown_as_letters():
    assert drawn("-", "-e", "#zoë", text='café. #zoë : café(n -> "漢").')[0] == [
        '#zoë : café\nn -> "漢"'
    ]


@pytest.mark.parametrize("command", ["check", "draw"])
def test_an_input_is_never_replaced(tmp_path, command):
    (file := tmp_path / "a.dot").write_text("cat is-a pet.")
    assert "would replace an input" in run(command, file, "-o", file, status=2).stderr
    assert file.read_text() == "cat is-a pet."


def test_hostile_labels_stay_text():
    wanted = {f"'{label}'" for label in HOSTILE}
    nodes, _ = drawn("-", text=labelled(HOSTILE))
    assert wanted <= {line for node in nodes for line in node.split("\n")}
    assert wanted <= set(
        svg_texts(run("draw", "-", "--format", "svg", text=labelled(HOSTILE)).stdout)
    )


@settings(max_examples=25, deadline=None)
@given(st.lists(st.text(min_size=1) | st.sampled_from(HOSTILE), min_size=1, max_size=4))
def test_any_text_reads_back(texts):
    picture = Picture("")
    for number, text in enumerate(texts):
        picture.box(number, "sort", "<", text)
    lines = [line for box in picture.boxes for line in box.lines]
    assert svg_texts(svg(picture)) == lines
    assert "\n".join(graphviz(dot(picture))[0]).split("\n") == lines
    labels = re.findall(r'^  n\d+\("([^"]*)"\)$', mermaid(picture), re.MULTILINE)
    written = [line for label in labels for line in label.replace("<wbr>", "").split("<br>")]
    assert not re.search("#36;#36;|#58;fa-", "".join(labels))
    assert not re.search(r"[<>&`$%*:|\\\[\]]|direction ", "\n".join(written))
    assert [re.sub(r"#(\d+);", lambda m: chr(int(m[1])), line) for line in written] == lines


@given(st.lists(st.tuples(st.integers(0, 7), st.integers(0, 7)), max_size=16))
def test_nothing_is_laid_over_anything_else(links):
    layout = lay_out([(30 + 9 * n, 20 + 5 * n) for n in range(8)], links, [(25, 15)] * len(links))
    slots = {*layout.boxes, *(slot for route in layout.routes for slot in route)}
    for a, b in combinations(slots, 2):
        assert (
            abs(a.x - b.x) > (a.width + b.width) / 2 or abs(a.y - b.y) > (a.height + b.height) / 2
        )
    for slot in slots:
        assert slot.x + slot.width / 2 <= layout.width + 1e-6
        assert slot.height / 2 - 1e-6 <= slot.y <= layout.height - slot.height / 2 + 1e-6
    for (source, target), route in zip(links, layout.routes, strict=True):
        assert (route[0], route[-1]) == (layout.boxes[source], layout.boxes[target])
