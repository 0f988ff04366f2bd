import threading
import weakref

import pytest
import rdflib

import hoot
from hoot.base.garbage import collection_paused
from hoot.reason import fixpoint

TEXT = """
student, researcher is-a person.
horse.
school : student -> string.
friend : person -> person.
id : person -> name.
first : name -> string.
#ann : person(friend -> #bob).
#bob : person.
"""


@pytest.fixture
def kb():
    return hoot.loads(TEXT)


def tags(answers):
    return sorted(row[0].rpartition("#")[2] for row in answers)


def test_removal_retracts_what_was_inferred_and_keeps_what_another_statement_says(kb):
    kb.add('#bob : person(school -> "MIT").')
    assert tags(kb.query("?X : student")) == ["bob"]
    kb.remove('#bob : person(school -> "MIT").')
    assert tags(kb.query("?X : student")) == []
    assert kb.why("#bob : person")[0].text == "#bob : person."


def test_an_inconsistent_change_is_refused_whole_with_its_findings(kb):
    with pytest.raises(hoot.InconsistentChange) as refusal:
        kb.add("#cat : person.\n#ed : horse.\n#bob : @(friend -> #ed).")
    [finding] = refusal.value.findings
    assert (finding.code, finding.subjects, finding.line) == ("range-clash", ("#bob", "#ed"), 3)
    assert tags(kb.query("?X : @")) == ["ann", "bob"]


def test_a_tbox_change_is_checked_against_the_data(kb):
    with pytest.raises(hoot.InconsistentChange):
        kb.add("friend : person -> horse.")
    kb.add("person is-a animal.")
    assert tags(kb.query("?X : animal")) == ["ann", "bob"]
    kb.remove("person is-a animal.")
    assert "animal" not in kb.taxonomy


def test_a_tag_alone_removes_the_object_and_the_links_to_it(kb):
    kb.add('#bob : @(id -> name(first -> "Bob")).')
    kb.remove("#bob")
    assert tags(kb.query("?X : @")) == ["ann"]
    assert len(kb.query("?X : @(friend -> ?Y)")) == 0


def test_update_replaces_a_value_in_one_step(kb):
    kb.add('#bob : @(school -> "MIT").')
    kb.update(remove='#bob : @(school -> "MIT").', add='#bob : @(school -> "ETH").')
    assert [row[1] for row in kb.query("?X : @(school -> ?S)")] == ["ETH"]


@pytest.mark.parametrize(
    "text", ["#ann : student.", "#nobody", "horse is-a person.", "f : @ -> @."]
)
def test_removing_what_was_never_stated_is_an_error_unless_allowed(kb, text):
    with pytest.raises(hoot.HootError):
        kb.remove(text)
    kb.update(remove=text, missing_ok=True)
    assert tags(kb.query("?X : person")) == ["ann", "bob"]


def test_old_faults_do_not_block_a_change_but_referring_to_them_does():
    kb = hoot.loads(TEXT + "#ed : person(school -> 1).")
    kb.add("#cat : person.")
    with pytest.raises(hoot.InconsistentChange):
        kb.add("#dan : person(friend -> #ed).")
    kb.remove("#ed : @(school -> 1).")
    assert kb.check().consistent
    assert tags(kb.query("?X : person")) == ["ann", "bob", "cat", "ed"]


def test_strict_mode_refuses_undeclared_names():
    kb = hoot.loads(TEXT, strict=True)
    for text in ("#cat : persn.", "#cat : person(agee -> 1).", "#cat : person(friend -> #no)."):
        with pytest.raises(hoot.InconsistentChange):
            kb.add(text)
    kb.add("#cat : person(friend -> #ann).")


def test_rdf_comes_as_text_file_or_graph_and_a_repeated_triple_is_one(tmp_path):
    prefix = "@prefix : <http://e/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
    kb = hoot.loads(prefix + ":p rdfs:domain :A . :x :p :y . :x :p :y .")
    (tmp_path / "more.ttl").write_text(prefix + ":z :p [ :q 1 ] .")
    kb.add(str(tmp_path / "more.ttl"))
    assert sorted(kb.query("?X : A")) == [("http://e/x",), ("http://e/z",)]
    kb.remove(rdflib.Graph().parse(data=prefix + ":x :p :y ."), tmp_path / "more.ttl")
    assert list(kb.query("?X : A")) == []


def test_answers_keep_their_view_and_prepared_queries_follow_changes(kb):
    before, ask = kb.query("?X : person"), kb.prepare("?X : person")
    kb.add("#cat : person.")
    assert (tags(before), tags(ask())) == (["ann", "bob"], ["ann", "bob", "cat"])


def test_readers_never_see_half_a_change(kb):
    counts = []

    def read():
        counts.extend(len(kb.query("?X : person")) for _ in range(200))

    readers = [threading.Thread(target=read) for _ in range(3)]
    for reader in readers:
        reader.start()
    for n in range(30):
        kb.add(f"#a{n} : person(friend -> #b{n}). #b{n} : @.")
    for reader in readers:
        reader.join()
    assert len(counts) == 600
    assert all(count % 2 == 0 for count in counts)


def test_a_few_links_join_many():
    chain = "".join(f"#n{i} : node(next -> #n{i + 1}).\n" for i in range(3000))
    kb = hoot.loads("next : node -> node.\nleaf is-a node.\n" + chain)
    kb.add("#n3000 : node(next -> #n0).", "#m : leaf(next -> #n0).")
    assert tags(kb.query("?X : @(next -> #n0)")) == ["m", "n3000"]
    assert len(kb.query("?X : @(next -> @(next -> ?Z))")) == 3002
    with pytest.raises(hoot.InconsistentChange):
        kb.add("#n5 : node(next -> #m).")


@pytest.mark.parametrize("listed", [0, 10**6])
def test_a_closure_gives_the_same_answers_listed_or_not(monkeypatch, listed):
    monkeypatch.setattr(fixpoint, "MAX_LISTED_CLOSURE", listed)
    links = [(0, 1), (1, 2), (2, 3), (3, 1), (2, 4), (5, 5), (6, 4)]
    header = "world open. feature f is transitive. feature g = ^f. feature f range end.\n"
    kb = hoot.loads(header + "".join(f"#n{a} : @(f -> #n{b}).\n" for a, b in links))
    kb.add("#n7 : @(g -> #n4).")
    paths = {*links, (4, 7)}
    for _ in links:
        paths |= {(a, d) for a, b in paths for c, d in paths if b == c}

    def numbers(query):
        return sorted(tuple(int(cell[-1]) for cell in row) for row in kb.query(query))

    assert numbers("?X : @(f -> ?Y)") == sorted(paths)
    assert numbers("?X : @(g -> ?Y)") == sorted((b, a) for a, b in paths)
    assert numbers("?X : @(f -> ?X)") == sorted((a,) for a, b in paths if a == b)
    assert numbers("#n6 : @(f -> ?Y : end)") == [(4,), (7,)]
    assert len(kb._snapshot.abox.relations["f"]) == len(paths)


def test_a_label_added_to_a_known_class_does_not_make_it_an_object():
    prefix = "@prefix : <http://e/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
    texts = [":B rdfs:subClassOf :A . :x a :B .", ':B rdfs:label "b" . :x rdfs:label "x" .']
    kb = hoot.loads(prefix + texts[0])
    kb.add(prefix + texts[1])
    assert set(kb.to_graph()) == set(hoot.loads(prefix + "\n".join(texts)).to_graph())


def test_an_addition_frees_the_old_version_without_the_collector():
    kb = hoot.loads("a. #x : a.")
    kb.add("#y : a.")
    old = weakref.ref(kb._snapshot.abox)
    with collection_paused():
        kb.add("#z : a.")
        assert old() is None
