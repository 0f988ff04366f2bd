"""A knowledge base that is saved and opened again is the same one."""

import gzip
import io
import os
import subprocess
import sys
import typing
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from hoot.abox.closure import Closure
from hoot.base.files.source import Source
from hoot.base.names import local_name
from hoot.columns.dictionary import Dictionary
from hoot.columns.relation import Layered
from hoot.formats.hootdb import codec, container
from hoot.formats.hootdb.stated_sections import MappedDictionary, dictionary_sections
from hoot.syntax import axioms, raw
from tests.modules import modules, objects
from tests.ontologies import KINDS, Beyond, as_graph

ONTOLOGIES = Path(__file__).parents[3] / "ontologies"
OF_MODULES = ["?X", "?X : a", "?X : {b; c}(f -> ?Y)", "?X : @(h -> ?Y)", "?X : @(v -> ?Y)"]
OF_ONTOLOGIES = [
    "?X : A",
    "?X : B(p -> ?Y)",
    "?X : @(t -> ?Y)",
    "?X : @(v -> ?Y)",
    "#a : @(q -> ?Y)",
]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("saved") / "kb.hootdb"


def reopened(kb, path):
    kb.save(path)
    return hoot.load(path)


def observed(kb, queries):
    def answers(query):
        try:
            return sorted(map(repr, kb.query(query)))
        except hoot.HootError as error:
            return str(error)

    found = list(map(answers, queries))
    kb.export(text := io.StringIO(), "hoot")
    kb.export(triples := io.StringIO(), "ntriples")
    return found, kb.world, kb.check(), text.getvalue(), triples.getvalue()


@settings(max_examples=30)
@given(modules(), st.sampled_from(["open", "closed"]), st.booleans(), objects)
def test_modules_come_back_and_change_alike(path, module, world, strict, more):
    kb = hoot.loads("\n".join([*module[0], *module[1]]), world=world, strict=strict)
    twin = reopened(kb, path)
    assert observed(twin, OF_MODULES) == observed(kb, OF_MODULES)
    outcomes = []
    for one in (kb, twin):
        try:
            one.add(more)
            one.remove(module[1][0])
            outcomes.append(None)
        except hoot.HootError as error:
            outcomes.append(str(error))
    assert outcomes[0] == outcomes[1]
    assert observed(reopened(twin, path), OF_MODULES) == observed(kb, OF_MODULES)


@pytest.mark.parametrize("kind", KINDS)
def test_ontologies_come_back(path, kind):
    kb = hoot.load(as_graph(Beyond(kind).statements(must=kind)))
    twin = reopened(kb, path)
    assert observed(twin, OF_ONTOLOGIES) == observed(kb, OF_ONTOLOGIES)
    assert list(twin._snapshot.statements.axioms) == list(kb._snapshot.statements.axioms)
    assert twin._snapshot.skipped == kb._snapshot.skipped


def test_every_kind_of_statement_has_a_tag():
    assert {*typing.get_args(axioms.Axiom), *typing.get_args(raw.Expression)} <= codec._TAGS.keys()
    for kind, (_, names) in codec._TAGS.items():
        assert set(names) == {field.name for field in kind.__attrs_attrs__}
    assert all(map(codec._trait, typing.get_args(axioms.Trait)))


def test_deep_queries_and_axioms_come_back(path):
    query = "?X : a" + "(f -> a" * 5000 + ")" * 5000
    axiom = "axiom a is-a " + "b(g -> " * 45 + "b" + ")" * 45
    kb = hoot.loads(f"a. b. f : a -> a.\n{axiom}.\n{query}.")
    before, after = kb._snapshot.statements, reopened(kb, path)._snapshot.statements
    assert list(after.axioms) == list(before.axioms)
    term, depth = after.queries[0].terms[0], 0
    while term.arguments:
        term, depth = term.arguments[0].term, depth + 1
    assert (depth, after.queries[0].place.line) == (5000, 3)


def test_a_long_closure_and_recent_links_come_back(path):
    chain = "".join(f"#n{i} : @(next -> #n{i + 1}, near -> #n{i + 1}).\n" for i in range(3000))
    kb = hoot.loads("feature near. feature next is transitive.\n" + chain, world="open")
    kb.add("#n0 : @(near -> #n7).")
    relations = kb._snapshot.abox.relations
    assert (type(relations["next"]), type(relations["near"])) == (Closure, Layered)
    twin = reopened(kb, path)
    assert len(twin.query("#n0 : @(next -> ?Y)")) == 3000
    assert len(twin.query("?X : @(near -> #n7)")) == 2
    assert path.stat().st_size < 2**20


@pytest.mark.parametrize("text", ["", "a.", "#a : b."])
def test_next_to_nothing_comes_back(path, text):
    kb = hoot.loads(text)
    assert observed(reopened(kb, path), ["?X"]) == observed(kb, ["?X"])


def test_a_mapped_file_can_be_changed_and_saved_over(path, monkeypatch):
    monkeypatch.setattr(container, "SMALL", 0)
    kb = reopened(hoot.loads("cat is-a pet. #tom : cat."), path)
    reader = hoot.load(path)
    kb.update(add="dog is-a pet. #rex : dog. #max : dog.", remove="#tom : cat.")
    assert len(reopened(kb, path).query("?X : pet")) == 2
    assert list(reader.query("?X : pet")) == [("urn:hoot:object#tom",)]
    assert reader.check().consistent


def test_local_names_resolve_and_stay_ambiguous(path):
    text = "prefix a: <http://a/>. prefix b: <http://b/>. a:Cat. a:Dog. b:Dog. #a:tom : a:Cat."
    kb = reopened(hoot.loads(text), path)
    assert len(kb.query("#tom : Cat, ?X : Cat")) == 1
    assert (str(kb.term("a:Cat")), str(kb.term("a:Dog"))) == ("Cat", "a:Dog")
    kb.add("b:Cat.")
    for name in ("Cat", "Dog"):
        with pytest.raises(hoot.HootError, match="ambiguous"):
            kb.query(f"?X : {name}")


# The first two have the same CRC-32.
keys = st.lists(
    st.sampled_from(["plumless", "buckeroo", "a:plumless", "a:buckeroo", "\ud800", "\0", ""])
    | st.text("ab:/é", max_size=3)
)


@given(keys, keys, keys)
def test_a_mapped_dictionary_is_a_dictionary(path, saved, added, asked):
    plain = Dictionary()
    plain.add_all(saved)
    container.write(path, dictionary_sections(plain))
    mapped = MappedDictionary(container.SavedFile(Source.open(path)))
    assert mapped.add_all(added).tolist() == plain.add_all(added).tolist()
    assert list(map(mapped.find, asked)) == list(map(plain.find, asked))
    assert list(map(mapped.add, asked)) == list(map(plain.add, asked))
    everything = plain.keys(range(len(plain)))
    assert mapped.keys(range(len(mapped))) == [mapped[i] for i in range(len(plain))] == everything
    for local in ("a", "plumless"):
        iris = [key for key in everything if ":" in key and local_name(key) == local]
        assert mapped.with_local_name(local) == iris


def python(*arguments, seed="0", **options):
    environment = {**os.environ, "PYTHONHASHSEED": seed}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(
        command, env=environment, capture_output=True, check=True, **options
    ).stdout


def test_the_same_input_gives_the_same_bytes_which_can_be_piped():
    build = ["-m", "hoot", "build", ONTOLOGIES, "-o", "-"]
    content = python(*build, seed="1")
    assert content == python(*build, seed="2")
    query = ["-m", "hoot", "query", "-", "--count", "-e", "?X : mother"]
    expected = len(hoot.load(ONTOLOGIES).query("?X : mother"))
    assert int(python(*query, input=gzip.compress(content))) == expected > 0


def test_a_query_imports_no_reader_and_no_reasoning(path):
    hoot.load(ONTOLOGIES / "academic.hoot").save(path)
    program = (
        "import sys, hoot.apps.cli; hoot.apps.cli.main(standalone_mode=False); print(*sys.modules)"
    )
    modules = python("-c", program, "query", path, "-e", "?X : professor").decode().split()
    heavy = (
        "lark",
        "hoot.formats.rdf",
        "hoot.osf.search.tableau",
        "hoot.reason.rules",
        "hoot.reason.fixpoint",
    )
    assert "hoot.formats.hootdb" in modules
    assert not [name for name in modules if name.startswith(heavy)]
