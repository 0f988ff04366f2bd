import csv
import io
import json
import sys
from datetime import UTC, date, datetime

import pytest

import hoot
from hoot import algebra as q
from tests import needs
from tests.output.support import FAMILY, HOSTILE, MISTAKES, labelled, run


def with_values(values):
    """Return answers with a row for each value, and one more in which it is unbound."""
    kb = hoot.loads("p. #z : p." + "".join(f"#o{n} : p(v -> {v})." for n, v in enumerate(values)))
    return kb.query(q.Optional(q.Match("?X : p"), q.Match("?X : p(v -> ?V)")))


def parsed(thing):
    parser = needs.module("html5lib").HTMLParser(strict=True, namespaceHTMLElements=False)
    return parser.parseFragment(thing._repr_html_())


def text_of(element):
    return "".join(element.itertext())


@pytest.mark.parametrize(
    ("values", "pandas_type", "polars_type", "expected"),
    [
        (["1", str(2**62 + 1)], "Int64", "Int64", [1, 2**62 + 1]),
        (["1", "2.5", '"0.1"^^xsd:decimal'], "Float64", "Float64", [1.0, 2.5, 0.1]),
        (["true", "false"], "boolean", "Boolean", [True, False]),
        (['"a"', '""', '"b"@en', "#z"], "string", "String", ["a", "", "b", "urn:hoot:object#z"]),
        (["1", "true"], "string", "String", ["1", "true"]),
        ([str(2**64 + 1), "1"], "string", "String", [str(2**64 + 1), "1"]),
        (['"1066-10-14"^^xsd:date'], "datetime64[s]", "Date", [date(1066, 10, 14)]),
        (['"2020-01-01Z"^^xsd:date'], "string", "String", ["2020-01-01Z"]),
        (
            ['"2020-01-01T12:00:00"^^xsd:dateTime'],
            "datetime64[us]",
            "Datetime",
            [datetime(2020, 1, 1, 12)],
        ),
        (
            ['"2020-01-01T12:00:00+02:00"^^xsd:dateTime'],
            "datetime64[us, UTC]",
            "Datetime",
            [datetime(2020, 1, 1, 10, tzinfo=UTC)],
        ),
    ],
)
def test_frames(values, pandas_type, polars_type, expected):
    needs.module("pandas"), needs.module("polars")
    answers = with_values(values)
    frame = answers.to_polars()
    assert frame["X"].to_list() == [x for x, _ in answers]
    assert str(frame["V"].dtype).startswith(polars_type)
    assert frame.sort("X")["V"].to_list() == [*expected, None]
    column = answers.to_pandas().sort_values("X")["V"]
    assert str(column.dtype) == pandas_type
    assert column.isna().tolist() == [False] * len(values) + [True]
    assert (column.dt.date if polars_type == "Date" else column).tolist()[:-1] == expected


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_frames_with_no_rows_and_with_no_library(library, monkeypatch):
    needs.module(library)
    convert = getattr(hoot.load(FAMILY).query("?X : man(born -> 1, name -> ?N)"), f"to_{library}")
    assert (convert().shape, list(convert().columns)) == ((0, 2), ["X", "N"])
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(hoot.HootError, match=rf"hoot-osf\[{library}\]"):
        convert()


def test_safe_csv():
    formulas = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1", "  =1", "\uff1d1", '=A("x",\n1)']
    kept = {"-5": "-5", "-1.5": "-1.5", '"a=b"': "a=b", '"x,=1"': "x,=1"}
    kept['"-INF"^^xsd:double'] = "'-INF"
    cases = {json.dumps(text): "'" + text for text in formulas} | kept
    with_values(cases).write(out := io.StringIO(newline=""), "safe-csv")
    header, *rows = csv.reader(io.StringIO(out.getvalue(), newline=""))
    assert header == ["X", "V"]
    assert sorted(value for _, value in rows) == sorted([*cases.values(), ""])
    text = '#a : @(v -> "=1").'
    assert "'=1" in run("query", "-", "-e", "@(v -> ?V)", "--format", "safe-csv", text=text).stdout


def test_a_long_table_is_cut():
    shown = parsed(with_values(range(70)))
    assert len(shown.findall(".//tbody/tr")) == 50
    assert "the first 50 of 71 rows" in text_of(shown)


def test_what_a_notebook_shows():
    kb = hoot.load(FAMILY)
    assert [cell.text for cell in parsed(kb).iter("td")] == ["closed", "6", "4", "5", "0"]
    assert [cell.text for cell in parsed(kb.query("?X : mother")).iter("td")] == ["#lena", "#rosa"]
    assert text_of(parsed(kb.query("#rosa : mother"))) == "true"
    forms = kb.normalize("!X : man(spouse -> !X)")
    assert parsed(forms).find(".//code").text == str(forms[0])
    assert "spouse" in [text.text for text in parsed(forms[0]).findall(".//{*}text")]
    for clash in (kb.term("man & woman"), kb.normalize("man & woman"), kb.query("man & woman")):
        assert clash.reason in text_of(parsed(clash))
    report = hoot.load(MISTAKES).check()
    assert all(finding.message in text_of(parsed(report)) for finding in report.findings)


@pytest.mark.parametrize("text", HOSTILE)
def test_hostile_text_stays_text_in_a_notebook(text):
    literal = json.dumps(text, ensure_ascii=False)
    term = hoot.loads("p.").term(f"p(v -> {literal})")
    report = hoot.loads(labelled([text])).check()
    for thing, wanted in ((term, literal), (with_values([literal]), literal), (report, text)):
        shown = parsed(thing)
        assert wanted in text_of(shown)
        assert not shown.findall(".//{*}script") and not shown.findall(".//{*}img")
