"""Distances by name: in Python and on the command line."""

import math
import shutil
from types import SimpleNamespace

import numpy as np
import pytest
from click.testing import CliRunner

import hoot
from hoot.apps.cli import main

ANIMALS = """
cat, dog is-a mammal, pet.  whale is-a mammal.  mammal, bird is-a animal.  parrot is-a bird, pet.
pet is-a animal.  kitten is-a cat, animal.  stone.
"""
TOPICS = """
@prefix ex: <http://example.org/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
ex:broader a owl:TransitiveProperty .
ex:jazz a ex:Topic ; ex:broader ex:music ; ex:label "jazz" .
ex:music a ex:Topic ; ex:broader ex:art .
ex:art a ex:Topic ; ex:near ex:craft .
ex:craft a ex:Topic .
ex:ann a ex:Person .
"""


@pytest.fixture
def animals():
    return hoot.loads(ANIMALS).distances()


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.hoot").write_text(ANIMALS)
    return lambda command, input=None: CliRunner().invoke(main, command, input=input)


def test_the_two_distances():
    distances = hoot.loads("both is-a b, c. b is-a b1. c is-a c1. b1, c1 is-a r.").distances()
    assert isinstance(distances, hoot.Distances)
    assert distances.path("b", "c") == ["b", "both", "c"]
    assert distances.path("b", "c", "ancestor") == ["b", "b1", "r", "c1", "c"]


def test_a_redundant_link_counts_and_roots_meet_at_the_top(animals):
    assert animals.distance("kitten", "animal") == 1
    assert animals.path("bird", "stone") == ["bird", "animal", "@", "stone"]
    assert animals.distance("bird", "@") == 2
    assert animals.subsumers("bird", "stone") == ["@"]
    assert animals.subsumers("kitten", "dog") == ["mammal", "pet"]


def test_the_measures(animals):
    cat, whale, mammal = math.log(10 / 2), math.log(10), math.log(10 / 5)
    expected = {
        "path": 1 / 3,
        "lch": -math.log(3 / 8),
        "wup": 4 / 6,
        "res": mammal,
        "jcn": 1 / (cat + whale - 2 * mammal),
        "lin": 2 * mammal / (cat + whale),
    }
    assert {m: animals.similarity("cat", "whale", m) for m in expected} == pytest.approx(expected)


def test_counts_leave_the_shared_index_alone():
    kb = hoot.loads(ANIMALS)
    counted = kb.distances(counts={"kitten": 3, "bird": 16})
    assert counted.similarity("cat", "whale", "res") == pytest.approx(math.log(20 / 4))
    assert kb.distances().similarity("cat", "whale", "res") == pytest.approx(math.log(2))
    with pytest.raises(hoot.HootError, match="from 0 up"):
        kb.distances(counts={"cat": -1})


def test_an_edit_gives_a_new_index():
    kb = hoot.loads(ANIMALS)
    before = kb.distances()
    assert kb.distances() is before
    kb.add("whale is-a bird.")
    assert (before.distance("whale", "bird"), kb.distances().distance("whale", "bird")) == (3, 1)


def test_the_names_on_a_cycle_are_one_sort():
    distances = hoot.loads("a is-a b. b is-a c. c is-a a. d is-a b. e.").distances()
    everything = np.vstack(list(distances.blocks()))
    at = distances.indexes(list("abcde"))
    assert everything[np.ix_(at, at)].tolist() == [
        *[[0, 0, 0, 1, 2]] * 3,
        [1, 1, 1, 0, 3],
        [2, 2, 2, 3, 0],
    ]
    assert distances.path("d", "c") == ["d", "a"]


def test_objects_on_a_cycle_stay_apart():
    distances = hoot.loads("#a : t(up -> #b : t(up -> #c : t(up -> #a))).").distances("up")
    assert [distances.distance("#a", other) for other in ("a", "b", "#c", "@")] == [0, 1, 1, 1]


def test_features_follow_only_stated_links():
    kb = hoot.loads(TOPICS)
    distances = kb.distances("broader")
    assert distances.path("jazz", "ex:art") == ["#ex:jazz", "#ex:music", "#ex:art"]
    assert distances.distance("<http://example.org/art>", "#ex:craft") == 2
    assert kb.distances(["ex:broader", "near"]).distance("http://example.org/art", "craft") == 1
    with pytest.raises(hoot.HootError, match="not in the hierarchy"):
        distances.distance("ann", "art")
    with pytest.raises(hoot.HootError, match="leads to values"):
        kb.distances("label")
    with pytest.raises(hoot.HootError, match="did you mean broader"):
        kb.distances("braoder")


def test_a_saved_file_gives_the_same(tmp_path, animals):
    hoot.loads(ANIMALS).save(tmp_path / "a.hootdb")
    saved = hoot.load(tmp_path / "a.hootdb").distances()
    assert (saved.matrix(animals.names, animals.names) == next(animals.blocks())).all()


def test_nothing_at_all(animals):
    assert animals.distances([], []).shape == animals.similarities([], [], "wup").shape == (0,)
    assert animals.matrix([], ["cat"]).shape == (0, 1)
    assert animals.matrix(["cat"], []).shape == (1, 0)
    assert list(hoot.loads("").distances().blocks()) == []


@pytest.mark.parametrize(
    ("a", "b", "message"),
    [
        (["cat"], ["wale"], "did you mean whale"),
        (["cat"], ["cat", "dog"], "as many"),
        ("cat", "dog", "a list or an array"),
        (np.array([-1]), np.array([0]), "index below 10"),
        ([10], [0], "index below 10"),
        (np.array([0.5]), [0], "index below 10"),
        (["integer"], ["cat"], "built-in"),
    ],
)
def test_bad_arguments(animals, a, b, message):
    with pytest.raises(hoot.HootError, match=message):
        animals.distances(a, b)


def test_one_pair(run):
    assert run("distance a.hoot cat bird").stdout == "3\n"
    assert run("distance a.hoot whale bird --path").stdout == "3\twhale\tmammal\tanimal\tbird\n"
    assert run("similarity a.hoot cat bird").stdout == "0.25\n"
    assert run("distance a.hoot cat").exit_code == 2


@pytest.mark.parametrize(
    "text",
    [
        "cat\tdog\nwhale,bird\n",
        '\ufeffsort 1,sort 2\r\n\r\n"cat", "dog"\r\n,\r\n whale ,bird,',
        "# pairs\ncat;dog\nwhale;bird",
        "from\tto\ncat\tdog\t\nwhale\tbird\n",
    ],
)
def test_pairs(run, text):
    assert run("distance a.hoot --pairs -", text).stdout == "2\n3\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cat,dog\n\ncat,wale\n", "-:3: unknown sort wale; did you mean whale?"),
        ("kiten,wale\ncat,dog\n", "-:1: unknown sort kiten"),
        ("foo,bar\n", "-:1: unknown sort foo"),
        ("cat,dog\nfoo,bar\n", "-:2: unknown sort foo"),
        ("cat,dog\ncat dog\n", "-:2: expected two names"),
        ("cat,dog,3\n", "found 3 fields"),
    ],
)
def test_bad_pairs_print_nothing(run, text, message):
    done = run("similarity a.hoot --pairs -", text)
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr


def test_counts_from_a_file(run):
    command = "similarity a.hoot cat whale --measure res --counts -"
    done = run(command, "sort\tcount\nkitten\t1\nbird\t16\nkitten\t2\nunicorn\t5\n")
    assert float(done.stdout) == pytest.approx(math.log(20 / 4))
    assert "1 of 4 counts go unused; first -:5" in done.stderr
    assert "-:2: a count is a number" in run(command, "cat\t1\ndog\t1,000\n").stderr


def test_all_pairs(run, tmp_path, animals):
    assert run("distance a.hoot --all -o all.npy --via ancestor").exit_code == 0
    names = (tmp_path / "all.names.txt").read_text().splitlines()
    expected = [[animals.distance(a, b, "ancestor") for a in names] for b in names]
    assert len(names) == 10 and np.load("all.npy").tolist() == expected
    assert "replace an input" in run("distance a.hoot --all -o a.hoot").stderr
    assert "cannot write" in run("distance a.hoot --all -o nowhere/all.npy").stderr


def test_a_full_disk_is_seen_first(run, tmp_path, monkeypatch):
    (tmp_path / "all.npy").write_text("old")
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=100))
    assert "are free" in run("distance a.hoot --all -o all.npy").stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.hoot", "all.npy"]
    assert (tmp_path / "all.npy").read_text() == "old"
