"""Tables as data. Each is held to the same objects written in HOOT."""

import csv
import datetime
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from hoot import HootError, Object, Table
from hoot.plugin import Facts
from tests import needs
from tests.osf.test_labels import BODY

TBOX = """student is-a person.
person(name -> string, age -> integer, height -> float, born -> xsd:date, paid -> boolean).
person(boss -> person, knows -> setOf(person), zip -> string).
"""
CSV = """id,name,age,height,born,paid,boss,zip
ann,"Lee, Ann",41,1.5,1983-01-31,true,,02134
bob,Bob,,2,2001-12-01,false,ann,
"""
SAME = """
#ann : person(name -> "Lee, Ann", age -> 41, height -> 1.5, born -> "1983-01-31"^^xsd:date,
              paid -> true, zip -> "02134").
#bob : person(name -> "Bob", height -> 2.0, born -> "2001-12-01"^^xsd:date, paid -> false,
              boss -> #ann).
"""


def objects(kb):
    kb.query("?X : @ \\ rdfs:Literal").write(out := io.StringIO())
    return out.getvalue()


@pytest.fixture
def load(tmp_path):
    def load(text, name="person.csv", tbox=TBOX, encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        (tmp_path / "tbox").write_text(tbox, "utf-8")
        return hoot.load(tmp_path / name, tmp_path / "tbox")

    return load


def with_separator(mark):
    csv.writer(out := io.StringIO(), delimiter=mark).writerows(csv.reader(io.StringIO(CSV)))
    return out.getvalue()


@pytest.mark.parametrize(
    ("text", "name", "encoding"),
    [
        (CSV, "person.csv", "utf-8-sig"),
        (with_separator("\t"), "Person.txt", "utf-16"),
        (
            "sep=;\n" + with_separator(";").replace("1.5", "1,5") + ";;;;;;;\n\n",
            "PERSON.CSV",
            "utf-8",
        ),
        (CSV.replace("id,name", " ID , Name ").replace("true", "TRUE"), "person.tsv", "utf-8"),
        (
            CSV.replace("41", "41.0").replace("-31", "-31 00:00:00").replace("\n", ",\r"),
            "person.csv",
            "utf-8",
        ),
        (CSV + CSV, "person.csv", "utf-8"),
    ],
)
def test_files_as_spreadsheets_save_them(load, text, name, encoding):
    kb = load(text, name, encoding=encoding)
    assert kb.check().findings == ()
    assert objects(kb) == objects(hoot.loads(TBOX + SAME))


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_frames(library):
    columns = {
        "login": ["ann", "bob"],
        "name": ["Lee, Ann", "Bob"],
        "age": [41, None],
        "height": [1.5, 2.0],
        "born": [datetime.datetime(1983, 1, 31), datetime.datetime(2001, 12, 1)],
        "paid": [True, False],
        "boss": [None, "ann"],
        "zip": ["02134", None],
    }
    frame = needs.module(library).DataFrame
    table, kb = Table(frame(columns), sort="person", id="login"), hoot.loads(TBOX)
    kb.add(table)
    assert objects(kb) == objects(hoot.loads(TBOX + SAME))
    kb.remove(table)
    kb.add(frame({"id": [1, 2], "sort": ["student", None], "knows": [[1, 2], []], "n": ["7", ""]}))
    assert objects(kb) == '?X = #1 : student(knows -> {#1, #2}, n -> "7")\n?X = #2 : person\n'


def test_an_index_and_references_that_pandas_made_floats():
    frame = needs.module("pandas").DataFrame({"id": [1, 2], "boss": [None, 1]}).set_index("id")
    kb = hoot.load(Facts(TBOX), Table(frame, "person"))
    assert list(kb.query("?X : @(boss -> ?B)")) == [(Object("#2"), Object("#1"))]


def test_a_range_may_depend_on_the_sort(load):
    tbox = "car is-a vehicle. code : vehicle -> integer, town -> string."
    kb = load("id,sort,code\na,car,007\nb,town,007\nc,,\n", "things.csv", tbox)
    assert objects(kb) == '?X = #a : car(code -> 7)\n?X = #b : town(code -> "007")\n?X = #c : @\n'


def test_with_no_range_a_column_is_what_all_its_cells_are(load):
    kb = load("id,n,x,zip,My Pal,tint\na,1,1,01,#b,#fff\nb,2,2.5,10,,#000\n", "my pets.csv", "a.")
    line = '?X = #a : my_pets(My_Pal -> #b, n -> 1, tint -> "#fff", x -> 1.0, zip -> "01")'
    assert objects(kb).splitlines()[0] == line


def test_names_of_an_owl_ontology(load):
    kb = load("id,sort,Part Of\nnew one,heart,EX_0020\n:EX_9,EX:0001,EX:0021\n", "x.csv", BODY)
    assert kb.check().findings == ()
    assert len(kb.query("?X : 'heart'('part of' -> #'my heart')")) == 1
    assert len(kb.query("#EX_9 : 'organ'('part of' -> #'me')")) == 1


@pytest.mark.parametrize(
    ("column", "cells", "values"),
    [
        ("height", ["1,234.5", "1,250"], [1234.5, 1250]),
        ("height", ["1.234,5", "1,250"], [1234.5, 1.25]),
        ("height", ["1\u00a0234,5", "2"], [1234.5, 2]),
        ("age", ["1.234.567", "1.000"], [1234567, 1000]),
        ("age", ["12 000", "7"], [12000, 7]),
        (
            "born",
            ["2024/01/31", "2024.2.1"],
            ["2024-01-31", "2024-02-01"],
        ),
    ],
)
def test_a_spelling_that_has_one_reading_is_read(load, column, cells, values):
    kb = load(f"id,{column}\n" + "".join(f'o{k},"{cell}"\n' for k, cell in enumerate(cells)))
    found = sorted(kb.query(f"?X : @({column} -> ?V)"))
    assert [getattr(value, "lexical", value) for _, value in found] == values


@pytest.mark.parametrize(
    ("column", "cell", "advice"),
    [
        ("born", "01/02/2024", "2024-01-31"),
        ("born", "2023-02-30", "2024-01-31"),
        ("age", "1.000", "between thousands"),
        ("height", '"1,250"', "between thousands"),
        ("age", "n/a", "write numbers"),
    ],
)
def test_a_finding_names_the_row_and_the_column(load, column, cell, advice):
    error, warning = load(f'id,name,{column}\na,"two\nlines",\n\nb,,{cell}\n').check().findings
    assert (error.code, error.feature, error.line) == ("range-clash", column, 5)
    assert (warning.code, warning.line) == ("unread-cell", 5)
    assert f"column {column}" in warning.message and advice in warning.message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Staff\n\nid,age\na,1\n", "2 lines above the column names"),
        ("id,age\na,1\nTotal,1\n", "a row of totals"),
        (",id,age\n0,a,1\n", "a column that has no name"),
        ("id,age,name\na,1", "cells are missing from 1 row"),
    ],
)
def test_what_is_passed_over_is_told(load, text, message):
    kb = load(text)
    [finding] = kb.check().findings
    assert message in finding.message
    assert objects(kb) == "?X = #a : person(age -> 1)\n"


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("name,age\nAnn,1\n", 1, "no column id"),
        ("id,age\na,1\n,2\n", 3, "has no id"),
        ("id,name\na,Lee, Ann\n", 2, "3 cells for 2 columns"),
        ('id,name\na,b\nc,"d\ne,f\n', 3, "quote is not closed"),
        ("id,name\na," + "x" * 200_000, 2, "longer than 131,072"),
    ],
    ids=range(5),
)
def test_what_cannot_be_read_is_refused_with_its_line(load, text, line, message):
    with pytest.raises(HootError, match=message) as error:
        load(text)
    assert error.value.line == line


def test_a_directory_gives_only_its_tables_of_objects(tmp_path):
    (tmp_path / "person.csv").write_text(CSV)
    (tmp_path / "counts.csv").write_text("word,count\nowl,3\n")
    kb = hoot.load(tmp_path)
    assert len(kb.query("?X : person")) == 2
    assert [finding.code for finding in kb.check().findings] == ["file-ignored"]


@pytest.mark.parametrize("saved", [False, True])
def test_tables_beside_other_data_are_loaded_only_by_name(tmp_path, saved):
    (table := tmp_path / "person.csv").write_text("id,age\nann,3\n")
    if saved:
        hoot.loads("#bob : person.").save(tmp_path / "a.hootdb")
    else:
        (tmp_path / "a.hoot").write_text("#bob : person.\n")
    for inputs, people, ignored in ([tmp_path], 1, [(str(table),)]), ([tmp_path, table], 2, []):
        kb = hoot.load(*inputs)
        assert len(kb.query("?X : person")) == people
        assert [f.subjects for f in kb.check().findings if f.code == "file-ignored"] == ignored


@settings(max_examples=40)
@given(st.lists(st.text('ab,;\t"\n #é', min_size=1), min_size=1), st.sampled_from(",;\t"))
def test_any_text_comes_back(tmp_path_factory, names, mark):
    path = tmp_path_factory.getbasetemp() / "person.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=mark).writerows([("id", "name"), *enumerate(names)])
    found = hoot.load(Facts(TBOX), path).query("?X : @(name -> ?N)")
    assert dict(found) == {Object(f"#{n}"): t.strip() for n, t in enumerate(names) if t.strip()}


def test_a_long_column_of_different_cells(load):
    kb = load("id,age\n" + "".join(f"p{n},{n}\n" for n in range(12_000)) + "q,old\nr,\n")
    assert list(kb.query("?X : @(age -> 11999)")) == [(Object("#p11999"),)]
    assert [finding.line for finding in kb.check().findings] == [12_002, 12_002]


def test_a_range_with_facets(load):
    kb = load("id,age\na,20\nb,7\n", tbox="define adult = integer[>= 18]. age : person -> adult.")
    assert [(error.line, error.found) for error in kb.check().errors] == [(3, "7")]


@pytest.mark.parametrize("package", ["pandas", "polars"])
def test_a_frame_may_hold_times_and_durations(package):
    spans = [datetime.timedelta(hours=25, milliseconds=500), datetime.timedelta(minutes=-1), None]
    columns = {"id": [*"abc"], "at": [datetime.time(9, 30), None, None], "lasts": spans}
    same = """#a : s(at -> "09:30:00"^^xsd:time, lasts -> "P1DT1H0.5S"^^xsd:duration).
    #b : s(lasts -> "-PT1M"^^xsd:duration). #c : s."""
    frame = needs.module(package).DataFrame(columns)
    assert objects(hoot.load(Table(frame, sort="s"))) == objects(hoot.loads(same))


@pytest.mark.parametrize(
    "cells",
    [
        ("1/2/2024", "31/01/2024"),
        ("02/01/2024", "1/31/2024 0:00"),
        ("01.02.2024", "2024-01-31"),
        ("1-Feb-2024", '"January 31, 2024"'),
    ],
)
def test_dates_are_read_where_the_column_allows_one_reading(load, cells):
    kb = load("id,born\na,{}\nb,{}\n".format(*cells))
    assert objects(kb) == objects(load("id,born\na,2024-02-01\nb,2024-01-31\n"))


def test_dates_of_both_orders_in_one_column_are_not_guessed(load):
    report = load("id,born\na,13/01/2024\nb,01/13/2024\n").check()
    assert len(report.errors) == 2


@pytest.mark.parametrize("ids", [("1", "2"), ("1.0", "2.0"), ("1.0", "1.1")])
def test_a_reference_that_pandas_saved_as_a_float_finds_its_row(load, ids):
    kb = load("id,name,boss\n{},Ann,\n{},Bob,1.0\n".format(*ids))
    assert len(kb.query('?X : @(boss -> @(name -> "Ann"))')) == 1
