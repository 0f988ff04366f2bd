"""The ways by which bulk work is made short, each held to the long way."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from hoot.abox import index
from hoot.abox.closure import WithClosures
from hoot.base import limits
from hoot.match import bodies
from hoot.osf.search import value_solver
from hoot.reason import compiler, fixpoint, narrower, reasoner
from hoot.reason.rules import sort_rules
from hoot.sorts import worlds
from hoot.values import datatypes, temporal
from tests.ontologies import KINDS, Generator, about_objects, as_graph


@pytest.mark.parametrize("kind", KINDS)
def test_rules_find_the_same_from_the_index(monkeypatch, kind):
    graph, found = as_graph(Generator(kind).statements(kind)), []
    monkeypatch.setattr(bodies, "_NODES_PER_ROW", 10**6)
    for large in (0, 10**9):
        monkeypatch.setattr(bodies, "LARGE_CHANGE", large)
        kb = hoot.load(graph)
        found.append((about_objects(kb.to_graph()), [f.message for f in kb.check().findings]))
    assert found[0] == found[1]


def test_a_definition_tests_only_the_objects_that_may_fit_it(monkeypatch):
    tested, fits = [], bodies.fits
    monkeypatch.setattr(bodies, "fits", lambda *all: tested.append(len(all[2])) or fits(*all))
    lines = [f"define d{k} = item(p -> k{k}). #k{k} : k{k}." for k in range(40)]
    lines += [f"#x{k} : item(p -> #k{k % 40})." for k in range(400)]
    kb = hoot.loads("\n".join(["feature p.", *lines]), world="open")
    assert sum(tested) <= 5 * 400
    assert len(kb.query("?X : d7")) == 10


@pytest.mark.parametrize("seed", range(6))
def test_features_above_unlisted_closures(monkeypatch, tmp_path, seed):
    chance = random.Random(seed)
    head = """world open. feature p is transitive. feature q is transitive. feature t is transitive.
    feature p is-a r. feature q is-a r. feature p is-a ^s. feature p is-a t. feature t is-a u.
    feature p is-a v. feature v is symmetric. feature r domain start. feature s range end.
    """
    facts = [
        f"#n{chance.randrange(9)} : @({name} -> #n{chance.randrange(9)})."
        for name in "pppppqqqrstu"
    ]
    chance.shuffle(facts)
    queries = ["?X : start", "?X : end"]
    for name in "rstuv":
        queries += [f"?X : @({name} -> {end})" for end in ("?Y", "?X", "@", "@(p -> ?Y)")]

    def answers(kb):
        sizes = {name: len(links) for name, links in kb._snapshot.abox.relations.items()}
        return sizes, [sorted(map(tuple, kb.query(query))) for query in queries]

    expected = answers(hoot.loads(head + "\n".join(facts)))
    monkeypatch.setattr(fixpoint, "MAX_LISTED_CLOSURE", 0)
    kb = hoot.loads(head + "\n".join(facts[:9]))
    kb.add("\n".join(facts[9:]))
    assert isinstance(kb._snapshot.abox.relations["r"], WithClosures)
    kb.save(tmp_path / "kb.hootdb")
    assert answers(kb) == answers(hoot.load(tmp_path / "kb.hootdb")) == expected


def test_a_closure_too_large_to_list_is_refused_with_its_axiom(monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 1000)
    head = "world open.\nfeature p is transitive.\nfeature p / q is-a r.\n"
    with pytest.raises(hoot.HootError, match="feature p is transitive") as caught:
        hoot.loads(head + "".join(f"#n{k} : @(p -> #n{k + 1}).\n" for k in range(99)))
    assert caught.value.line == 2


def test_a_meet_of_too_many_unions_is_refused():
    kb = hoot.loads("world open.\n" + "".join(f"a{k}. b{k}.\n" for k in range(13)))
    with pytest.raises(hoot.HootError, match=r"4,096 alternatives: `\{a0; b0\} & "):
        kb.term(" & ".join(f"{{a{k}; b{k}}}" for k in range(13)))


NAMES = st.sampled_from([*"abcdefg", "(a \\ d)", "(b \\ e)", "(c & f)"])


@settings(max_examples=40)
@given(st.lists(st.lists(NAMES, min_size=2, max_size=4), min_size=1, max_size=4))
def test_many_alternatives_are_tidied_as_few_are(unions):
    text, found = " & ".join("{" + "; ".join(union) + "}" for union in unions), []
    for few in (0, 10**9):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(worlds, "FEW_PARTS", few)
            kb = hoot.loads("world open. d is-a a, b. e is-a b, c. f. g is-a d. disjoint e, f.")
            found.append(str(kb.term(text)))
    assert found[0] == found[1]


@given(
    st.sampled_from(["0000", "0001", "1900", "2023", "2024", "9999"]),
    st.sampled_from(["01-01", "02-28", "02-29", "02-30", "03-01", "04-31", "12-31"]),
    st.sampled_from(["", "T00:00:00", "T23:59:59.50", "T12:00:00.000", "T24:00:00"]),
    st.sampled_from(["", "Z", "+00:00", "-00:30", "+14:00", "-13:59", "+14:01"]),
)
def test_plain_dates_are_read_as_any_others(year, day, time, zone):
    kind = datatypes.LOCAL_DATE_TIME if time else datatypes.DATE
    form = f"{year}-{day}{time}{zone}"
    assert temporal.read_moment(kind, form) == temporal.read_any_moment(kind, form)


def _rdfs_like(chance):
    def feature():
        return chance.choice("pqr")

    def sort():
        return chance.choice(["a", "b", "c", "d", "@"])

    forms = [
        lambda: f"feature {feature()} domain {sort()}.",
        lambda: f"feature {feature()} range {sort()}.",
        lambda: f"feature {feature()} range {chance.choice(['string', 'integer', 'xsd:decimal'])}.",
        lambda: f"feature {feature()} is-a {chance.choice(['', '', '^'])}{feature()}.",
        lambda: f"feature {feature()} is {chance.choice(['transitive', 'symmetric'])}.",
        lambda: chance.choice(["disjoint a, b.", "c is-a a.", "d is-a b.", "d is-a c."]),
    ]
    return [chance.choice(forms)() for _ in range(chance.randrange(2, 8))]


def test_the_classifier_finds_nothing_where_it_is_passed_over(monkeypatch):
    chance, verdicts = random.Random(0), []
    judge = reasoner.is_classified_as_told

    def only_noting(told):
        # Any feature may have been declared to take values.
        object.__setattr__(told, "data", set(chance.sample("pqr", chance.randrange(2))))
        verdicts.append(judge(told))

    monkeypatch.setattr(reasoner, "is_classified_as_told", only_noting)
    for _ in range(150):
        text = "\n".join(["feature s domain a.", *_rdfs_like(chance)])
        tbox = hoot.loads(text, world="open")._snapshot.tbox
        if verdicts[-1]:
            found = tbox.consequences
            assert not (len(found.empty) or len(found.universal) or len(found.open_sorts)), text
            assert not (found.empty_features or found.open_features or found.outside), text
            assert found.idle_existentials and not found.needs_data
            assert len(tbox.implied[0]) == len(tbox.as_told().implied[0]), text
    assert 0.3 < sum(verdicts) / len(verdicts) < 0.9


@pytest.mark.parametrize("kind", KINDS)
def test_sorts_are_met_at_once_as_they_are_one_by_one(monkeypatch, kind):
    graph, found = as_graph(Generator(kind).statements(kind)), []
    for _ in range(2):
        kb = hoot.load(graph)
        found.append((about_objects(kb.to_graph()), kb.check().to_json()))
        monkeypatch.setattr(narrower, "BATCH_ROWS", 0)
        monkeypatch.setattr(narrower, "_named_sorts", lambda *_: None)
        monkeypatch.setattr(compiler.Compiler, "_typing", lambda *_: None)
    assert found[0] == found[1]


@pytest.mark.parametrize("seed", range(8))
def test_many_definitions_by_values_find_what_few_do(monkeypatch, seed):
    chance, found = random.Random(seed), []

    def values():
        low = chance.randrange(9)
        bounds = f"[{chance.choice(['>', '>='])} {low}, <= {low + chance.randrange(1, 4)}]"
        forms = [f"integer{bounds}", f"xsd:decimal{bounds}", f"{{integer{bounds}; 11}}"]
        return chance.choice([*forms, str(low), f'"s{low}"', "string"])

    forms = ["{}", '"{}.5"^^xsd:decimal', '"0{}"^^xsd:int', '"s{}"', "{}.0"]
    lines = [f"define d{k} = item(v -> {values()})." for k in range(14)]
    lines += [f"#x{k} : item(v -> {forms[k % 5].format(k % 12)})." for k in range(60)]
    monkeypatch.setattr(bodies, "LARGE_CHANGE", 0)
    monkeypatch.setattr(limits, "SEARCHED_SINGLY", 0)
    for few in (0, 10**9):
        monkeypatch.setattr(bodies, "FEW_INTERVALS", few)
        monkeypatch.setattr(value_solver, "FEW_WATCHERS", few)
        kb = hoot.loads("\n".join(["feature v.", *lines]), world="open")
        names = [f"d{k}" for k in range(14)]
        found.append([(set(kb.query(f"?X : {d}")), kb.taxonomy.parents(d)) for d in names])
    assert found[0] == found[1]
    assert any(instances for instances, _ in found[0])


def test_a_shared_genus_does_not_set_off_every_definition(monkeypatch):
    fired, fire = [], sort_rules.Narrow.fire
    monkeypatch.setattr(sort_rules.Narrow, "fire", lambda *all: fired.append(1) or fire(*all))
    lines = [f"define d{k + 1} = item(p -> d{k}). #x{k + 1} : item(p -> #x{k})." for k in range(30)]
    kb = hoot.loads("\n".join(["feature p. #x0 : d0.", *lines]), world="open")
    assert len(kb.query("?X : d30")) == 1
    assert len(fired) <= 3 * 30


@given(st.lists(st.tuples(st.integers(1, 9), st.integers(0, 9))), st.sets(st.integers(1, 9)))
def test_the_lowest_of_some_sorts(links, chosen):
    lines = [f"s{sub} is-a s{sup}." for sub, sup in links if sub > sup]
    taxonomy = hoot.loads(" ".join(["s0.", *lines]), world="open")._snapshot.tbox.taxonomy
    numbers = sorted({taxonomy.number(f"s{k}") for k in chosen})
    lowest = [y for y in numbers if sum(taxonomy.is_a(x, y) for x in numbers) == 1]
    assert taxonomy.lowest(numbers) == lowest


@given(st.lists(st.integers(0, 2000), max_size=12))
def test_a_few_nodes_are_put_into_the_index_as_many_are(places):
    old, places, new = np.arange(2000), np.array(sorted(places), int), -np.arange(len(places))
    assert index._inserted(old, places, new).tolist() == np.insert(old, places, new).tolist()
