"""Tables that each number their rows from 1."""

import pytest

import hoot
from hoot import HootError, Table
from hoot.base.names import OBJECT
from tests import needs

TBOX = """student is-a person.
person(name -> string, boss -> person, salary -> integer).
order(customer -> person, follows -> order).
"""
PEOPLE = "id,name,boss\n1,Ann,\n2,Bob,1\n"
ORDERS = "id,customer,follows\n1,2,\n2,#1,1\n"
BUYERS = "?O : @(customer -> @(name -> ?N))"


@pytest.fixture
def files(tmp_path):
    def files(tbox=TBOX, **tables):
        texts = {"tbox": tbox, **{f"{name}.csv": text for name, text in tables.items()}}
        for name, text in texts.items():
            (tmp_path / name).write_text(text, "utf-8")
        return [tmp_path / name for name in texts]

    return files


def rows(kb, query):
    return sorted(tuple(str(cell).replace(OBJECT, "#") for cell in row) for row in kb.query(query))


def codes(kb):
    return [finding.code for finding in kb.check().findings]


@pytest.mark.parametrize("step", [1, -1])
def test_rows_of_unrelated_sorts_stay_apart_and_references_follow_ranges(files, step):
    kb = hoot.load(*files(person=PEOPLE, order=ORDERS)[::step])
    assert rows(kb, BUYERS) == [("#order_1", "Bob"), ("#order_2", "Ann")]
    assert rows(kb, "?X : @(boss -> ?Y)") == [("#person_2", "#person_1")]
    assert rows(kb, "?X : @(follows -> ?Y)") == [("#order_2", "#order_1")]
    assert codes(kb) == ["shared-ids"] * 2


def test_the_domains_of_columns_tell_what_a_table_of_an_unknown_sort_holds(files):
    tbox = "world open. " + TBOX
    kb = hoot.load(*files(tbox, people=PEOPLE, orders=ORDERS, wages="id,salary\n2,70\n"))
    assert rows(kb, BUYERS) == [("#orders_1", "Bob"), ("#orders_2", "Ann")]
    assert rows(kb, "?X : @(name -> ?N, salary -> ?S)") == [("#people_2", "Bob", "70")]


def test_with_no_tbox_each_table_has_its_own_rows(files):
    kb = hoot.load(*files(people="id,a\n1,x\n", orders="id,a\n1,y\n")[1:])
    assert rows(kb, "?X : @(a -> ?A)") == [("#orders_1", "y"), ("#people_1", "x")]


@pytest.mark.parametrize(
    ("name", "text", "tag"),
    [("student", "id\n1\n", "#1"), ("order", "id,customer\n7,1\n", "#7")],
    ids=["related sorts", "other numbers"],
)
def test_numbers_that_confuse_nothing_are_tags_as_they_stand(files, name, text, tag):
    kb = hoot.load(*files(person=PEOPLE, **{name: text}))
    assert (rows(kb, f"?X : {name}"), codes(kb)) == ([(tag,)], [])


def test_a_reference_does_not_fall_on_a_row_of_its_own_table(files):
    tbox, orders, people = files(order=ORDERS, person=PEOPLE)
    kb = hoot.load(tbox, orders)
    assert rows(kb, "?X : person") == [("#1",), ("#2",)]
    assert sorted(codes(kb)) == ["shared-ids", "undefined-object", "undefined-object"]
    kb.add(Table(people))
    assert rows(kb, BUYERS) == [("#order_1", "Bob"), ("#order_2", "Ann")]


def test_a_tag_or_a_word_is_one_object_in_every_table(files):
    text = "id\n#1\nann\n"
    kb = hoot.load(*files("world open. buyer. seller.", buyer=text, seller=text))
    assert rows(kb, "?X : buyer & seller") == [("#1",), ("#ann",)]


def test_a_reference_that_may_lead_to_either_table_is_an_error(files):
    tables = {"cat": "id,pal\n1,1\n", "dog": "id\n1\n"}
    with pytest.raises(HootError, match="column pal, the id 1 may mean #cat_1 or #dog_1"):
        hoot.load(*files("cat, dog is-a pet. pet(pal -> pet).", **tables))


@pytest.mark.parametrize("is_saved", [False, True])
def test_a_table_that_comes_later_is_set_apart_and_stays_so(files, tmp_path, is_saved):
    tbox, people, orders = files(person=PEOPLE, order=ORDERS)
    kb = hoot.load(tbox, people)
    kb.add(Table(orders))
    if is_saved:
        kb.save(tmp_path / "kb.hootdb")
        kb = hoot.load(tmp_path / "kb.hootdb")
    frame = needs.module("pandas").DataFrame({"id": [9], "customer": [1], "follows": [2]})
    kb.add(more := Table(frame, sort="order"))
    assert rows(kb, BUYERS) == [("#order_1", "Bob"), ("#order_2", "Ann"), ("#order_9", "Ann")]
    assert ("#order_9", "#order_2") in rows(kb, "?X : @(follows -> ?Y)")
    kb.remove(more)
    kb.remove(Table(orders))
    assert rows(kb, "?X : {person; order}") == [("#1",), ("#2",)]
