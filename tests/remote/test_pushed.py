"""Pushing to the real servers, and asking what was pushed. The index gives the right answers."""

import io
import random
from collections import Counter

import pytest
from attrs import evolve
from click.testing import CliRunner

import hoot
from hoot import Answers, Endpoint, HootError
from hoot import algebra as a
from hoot.apps.cli import main
from hoot.base.progress import watching
from hoot.remote import push
from hoot.remote.client import Client
from tests import servers
from tests.query.algebra.stores import comparable
from tests.query.algebra.test_generated import Maker, cases
from tests.remote.direct import insert, triples

TBOX = """
student, teacher is-a person. professor is-a teacher.
age : person -> integer. home : person -> address. address.
"""
DATA = """
#ada : professor(age -> 51, home -> address(city -> "Lille")).
#ada : @(likes -> {"tea"@en, "tea", 0.1234567891}).
#ben : student(age -> 24, home -> address(city -> "Nice"), boss -> #ada).
#cy : {student; professor}. #rex : dog(nick -> "R\\"e}x\\n"). #bad : person(age -> "old").
"""


def same(kb, tbox, store, *queries):
    for query in queries:
        theirs = tbox.query(query, endpoint=store)
        assert Counter(comparable(theirs)) == Counter(comparable(kb.query(query))), theirs.explain()


def test_the_tbox_alone_is_enough(store):
    kb, tbox = hoot.loads(TBOX + DATA), hoot.loads(TBOX)
    kb.push(store)
    queries = ["?X : person", "?X : {student; teacher}", "?X : person \\ student", "?X : dog"]
    queries += ["?X : @", "?X : @(boss -> #ada)", "#ada : @(likes -> ?L)", "?X : @(nick -> ?N)"]
    queries += ["?X : @(home -> ?H : @(city -> ?C))", "#ada : teacher", "#ben : teacher"]
    queries += ["?X : @(boss -> #bad)", a.Triple(hoot.Object("#ben"), a.Var("P"), a.Var("V"))]
    homes = a.Match("?X : @(home -> ?H)")
    queries += [a.Filter(homes, a.Call(test, a.Var("H"))) for test in ("isBlank", "isIRI")]
    same(kb, tbox, store, *queries)
    for query, hint in [("?X : @(bos -> ?Y)", "boss"), ("#adda : @", "#ada"), ("?X : dogs", "dog")]:
        with pytest.raises(HootError, match=f"did you mean {hint}"):
            tbox.query(query, endpoint=store)
    answers = tbox.query("?X : @(home -> ?H, age -> ?A)", endpoint=store)
    for format in Answers.FORMATS:
        answers.write(out := io.StringIO(), format)
        assert "ben" in out.getvalue() and "51" in out.getvalue()
        assert "urn:hoot:blank" not in out.getvalue()


def test_names_from_rdf_data(store):
    schema = "@prefix : <urn:x#> . :a <http://www.w3.org/2000/01/rdf-schema#subClassOf> :b ."
    data = "@prefix d: <urn:d/> . d:o a :a, d:c ; d:p d:q, d:r ."
    data += "d:A a <http://www.w3.org/2002/07/owl#Class> . d:q a d:A ."
    kb, tbox = hoot.loads(schema + data), hoot.loads(schema)
    kb.push(store)
    same(kb, tbox, store, "?X : b & c(p -> ?Y)", "#o : @(d:p -> ?Y, p -> ?Z : A)", "#d:o : b")
    assert "other sort numbers" in tbox.query("?X : b", endpoint=store).explain()


@pytest.mark.parametrize("world", ["closed", "open"])
def test_many_subsorts_are_a_few_ranges(store, world):
    pick = random.Random(1)
    tbox = " ".join(f"s{n} is-a s{n // 4}." for n in range(1, 3000)) + " s700 is-a s1, s2."
    data = [f"#o{n} : s{pick.randrange(3000)}." for n in range(150)]
    data += ["#u : {s700; s5}. #v : other. #w : s1 & s2."]
    kb, tbox = hoot.loads(tbox + " ".join(data), world=world), hoot.loads(tbox, world=world)
    kb.push(store)
    sorts = ["s0", "s1", "s2", "s1 & s2", "{s1; s3}", "s0 \\ s1", "{s2; other}", "s700"]
    same(kb, tbox, store, *(f"?X : {sort}" for sort in sorts))
    sent = tbox.query("?X : s0", endpoint=store).explain()
    assert sent.count("?number >=") == 1 and len(sent) < 500


def test_a_push_is_interrupted_at_every_request(store, monkeypatch):
    monkeypatch.setattr(push, "TRIPLES", 25)
    old, kb = hoot.loads(TBOX + "#ada : student(age -> 3). #zed : person."), hoot.loads(TBOX + DATA)
    clean = evolve(store, graph=store.graph + "clean")
    kb.push(clean)
    update, left = Client.update, [-1]

    def failing(client, text):
        left[0] -= 1
        if left[0] == -1:
            raise HootError("the line went down")
        update(client, text)

    monkeypatch.setattr(Client, "update", failing)
    resumed = []
    for requests in range(1, 100):
        left[0] = -1
        old.push(store)
        left[0] = requests
        try:
            kb.push(store)
            break
        except HootError as error:
            assert "went down" in str(error)
        with pytest.raises(HootError, match="unfinished"):
            kb.query("?X : person", endpoint=store)
        resumed.append(hoot.loads(TBOX + DATA).push(store))
        assert triples(store) == triples(clean)
        same(kb, kb, store, "?X : @", "?X : student")
    assert len(resumed) > 8 and resumed[-1].sent < resumed[-1].triples == len(triples(clean))


def test_changed_data_replaces_only_what_was_pushed(store):
    hoot.loads(TBOX + DATA + '#n : @(v -> {"2.50"^^xsd:decimal, "a"@en-GB, 0.1234567891}).').push(
        store
    )
    insert(store, "<urn:hoot:object#ada> <urn:x:note> 'mine'")
    kb = hoot.loads(TBOX + "#ada : student.")
    kb.push(store)
    same(kb, kb, store, "?X : teacher", "?X : student", "?X : @")
    kb.push(clean := evolve(store, graph=store.graph + "clean"))
    mine = ("urn:hoot:object#ada", "urn:x:note", "mine")
    assert triples(store) == sorted([*triples(clean), mine])


def test_a_graph_of_other_data_is_left_alone(store):
    insert(store, "<urn:x:a> <urn:x:b> <urn:x:c>")
    with pytest.raises(HootError, match="did not push"):
        hoot.loads(TBOX + DATA).push(store)
    assert triples(store) == [("urn:x:a", "urn:x:b", "urn:x:c")]


def test_a_push_to_another_graph_is_pointed_out(tmp_path, oxigraph):
    with servers.oxigraph(tmp_path) as url:
        hoot.loads(TBOX + DATA).push(Endpoint(url, graph="urn:x:staff"))
        assert "<urn:x:staff>" in hoot.loads(TBOX).query("?X : person", endpoint=url).warnings[-1]


@pytest.mark.parametrize("change", ["student is-a teacher.", "boss : student -> person."])
def test_another_tbox_is_refused(store, change):
    hoot.loads(TBOX + DATA).push(store)
    with pytest.raises(HootError, match="another TBox"):
        hoot.loads(TBOX + change).query("?X : teacher", endpoint=store)


def test_ordered_rows_past_the_row_limit(store):
    kb = hoot.loads(" ".join(f"#o{n} : s(v -> {n})." for n in range(3500)))
    stages = []
    with watching(stages.append):
        kb.push(store)
    assert stages[-1].name == "Pushing" and 0 < stages[-1].done < stages[-1].total
    ordered = a.Order(a.Match("?X : s(v -> ?V)"), a.Descending("V"))
    for query in (ordered, a.Slice(ordered, 3200, 7)):
        assert list(kb.query(query, endpoint=store)) == list(kb.query(query))


@pytest.mark.parametrize("seed", range(6))
def test_generated_expressions(oxigraph, seed):
    kb, expressions = cases(seed)
    kb.push(store := Endpoint(oxigraph, graph="urn:test:expressions"))
    same(kb, kb, store, *expressions)


@pytest.mark.parametrize("seed", range(6))
def test_generated_terms(store, seed):
    cases(seed + 1)[0].push(store)
    kb, _ = cases(seed)
    kb.push(store)
    maker = Maker(random.Random(seed), kb)
    leaves = (maker.leaf()[0] for _ in range(60))
    same(kb, kb, store, *(leaf for leaf in leaves if isinstance(leaf, a.Match)))


def test_the_commands_with_only_the_root_of_the_server(url, tmp_path):
    (tmp_path / "t.hoot").write_text(TBOX + '?X : person(age -> ?A, home -> @(city -> "Nice")).')
    (tmp_path / "d.hoot").write_text(DATA)
    tbox, data = str(tmp_path / "t.hoot"), str(tmp_path / "d.hoot")
    where = ["--endpoint", url.rpartition("/")[0]]
    pushed = CliRunner().invoke(main, ["push", tbox, data, *where])
    assert pushed.exit_code == 0 and "<urn:hoot:graph>" in pushed.stderr

    def query(*options):
        done = CliRunner().invoke(main, ["query", tbox, *where, *options])
        return done.exit_code, done.stdout

    assert query() == (0, "?X = #ben, ?A = 24\n")
    assert query("-e", "?X : person", "--count") == (0, "3\n")
    assert "% SELECT DISTINCT ?X\n" in query("-e", "?X : person", "--explain")[1]
    assert query("-e", "?X : student & address") == (1, "")
    assert query("-e", "?X : persn") == (2, "")
