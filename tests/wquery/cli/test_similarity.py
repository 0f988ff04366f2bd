"""`wsim`, and the measures that it prints."""

import math
from itertools import product
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from tests.wquery import small
from wquery_bridge import Session
from wquery_bridge.cli.wsim import wsim


def wordnet(parents):
    synsets = (
        f'<SYNSET><ID>s{n}</ID><SYNONYM><LITERAL sense="1">w{n}</LITERAL></SYNONYM>'
        + "".join(f'<ILR type="hypernym">s{parent}</ILR>' for parent in above)
        + "</SYNSET>"
        for n, above in enumerate(parents)
    )
    return hoot.loads(f"<SYNSETS>{''.join(synsets)}</SYNSETS>")


@settings(max_examples=12, deadline=None)
@given(st.lists(st.integers(-1, 7), min_size=8, max_size=8))
def test_the_measures_in_a_forest(choices):
    parents = [{choice % n} if n and choice >= 0 else set() for n, choice in enumerate(choices)]

    def above(n):
        return {n}.union(*map(above, parents[n]))

    expected = []
    for a, b in product(map(above, range(8)), repeat=2):
        if shared := len(a & b):
            length = len(a ^ b) + 1
            expected.append((length, 1 / length, 2 * shared / (len(a) + len(b))))
    query = "({}, {})@P<min_path_length(@P), path_measure(@P), wup_measure(@P)>"
    assert Session(wordnet(parents), raw=True).run(query).rows == expected


@pytest.fixture
def sim(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    small.load().save("small.wn")
    return lambda lines, *flags: CliRunner().invoke(wsim, ["small.wn", *flags], lines)


def test_the_best_pair_of_synsets_counts(sim):
    lines = "crane\tmachine\ncrane:1:n\t{machine:1:n}\n'barn owl'\towl\nowl\tstretch\nowl\tno\n\n"
    assert sim(lines).stdout == "0.5\n0.25\n0.5\nNA\nNA\nNA\n"
    assert sim("wing\tmachine\n", "-m", "wup").stdout == "0.5\n"
    assert float(sim("wing\tmachine\n", "-m", "lch").stdout) == -math.log(3 / 8)


def test_flags(sim):
    assert sim("OWL,Bird:1:n\n", "-F", ",", "-I", "-p").stdout == "OWL\tBird:1:n\t0.5\n"
    assert sim("OWL\tbird\n", "-e", "escaping").stdout == "'NA'\n"
    assert sim("stretch\tstretch\nthing\tROOT:1:n\n", "-r").stdout == "1.0\n0.5\n"
    assert sim("bird\twing\n", "-n", "meronym").stdout == "0.5\n"
    assert "no relation between synsets" in sim("", "-n", "desc").stderr
    assert sim("owl\tbird\n", "-", "out.tsv").stdout == ""
    assert Path("out.tsv").read_text() == "0.5\n"


def test_counts_replace_those_of_the_model(sim):
    Path("counts.tsv").write_text("# seen\nmachine\t1\ncrane:2:n\t2\nwing\t9\nfish\t5\n")
    done = sim("crane:2:n\tmachine\n", "-m", "res", "-c", "counts.tsv")
    assert float(done.stdout) == -math.log(3 / 12) and "1 of 4 names, such as fish" in done.stderr
    assert not sim("", "-q", "-c", "counts.tsv").stderr
    assert float(sim("owl\tbird\n", "-m", "res").stdout) == -math.log(6 / 14)
    Path("counts.tsv").write_text("owl\t1\nbird\tmany\n")
    assert "counts.tsv:2: expected" in sim("", "-c", "counts.tsv").stderr


def test_tag_counts_are_the_default(sim):
    session = Session(kb := small.load())
    session.run_script(
        "update arguments += `tag_count`, `src`, `sense`, 0\n"
        "update arguments += `tag_count`, `dst`, `integer`, 1\n"
        "update tag_count += (animal:1:n, 1) union (beast:1:n, 2) union (wing:1:n, 9)"
    )
    kb.save("small.wn")
    assert float(sim("beast\tanimal\n", "-m", "res").stdout) == -math.log(3 / 12)


def test_a_bad_line_ends_all_but_the_console(sim):
    done = sim("owl\tbird\nowl bird\n")
    assert done.exit_code == 2 and "-:2: expected two names" in done.stderr
    done = sim("owl bird\nowl\tbird\n", "-i")
    assert done.stdout == "0.5\n" and "-:1: expected two names" in done.stderr


COUNTED = """<LexicalResource><Lexicon id="x" label="x" language="en" version="1">{}
<Synset id="top" partOfSpeech="n"/>{}</Lexicon></LexicalResource>""".format(
    "".join(
        f'<LexicalEntry id="e-{word}"><Lemma writtenForm="{word}" partOfSpeech="n"/>'
        f'<Sense id="s-{word}" synset="{word}"><Count>{count}</Count></Sense></LexicalEntry>'
        for word, count in {"top": 10, "fish": 2, "cod": 1, "eel": 3}.items()
    ),
    "".join(
        f'<Synset id="{word}" partOfSpeech="n">'
        f'<SynsetRelation relType="hypernym" target="{above}"/></Synset>'
        for word, above in {"fish": "top", "cod": "fish", "eel": "fish"}.items()
    ),
)


def test_without_counts_of_synsets_those_of_their_senses_are_used(tmp_path):
    (path := tmp_path / "counted.xml").write_text(COUNTED)
    session = Session(hoot.load(path))
    lin = 2 * math.log(6 / 16) / (math.log(1 / 16) + math.log(3 / 16))
    assert session.run("lin_measure({cod}, {eel})").rows == [(pytest.approx(lin),)]
    printed = CliRunner().invoke(wsim, [str(path), "-m", "lin"], input="cod\teel\n").stdout
    assert float(printed) == pytest.approx(lin)
    own = session.run("do update {cod} union {top} count += 1 emit ic({cod}) end")
    assert own.rows == [(pytest.approx(math.log(2)),)]


@pytest.mark.parametrize("name", ["ic", "res_measure", "jcn_measure", "lin_measure", "lcs_by_ic"])
def test_information_content_says_that_there_are_no_counts(name):
    with pytest.raises(hoot.HootError) as raised:
        Session(wordnet([[], [0], [0]])).run(f"{name}({{w1}}, {{w2}})")
    assert raised.value.message.startswith(f"{name}: there are no counts")
