"""Dates, times and durations in SPARQL, against Oxigraph and XPath's own examples."""

from itertools import product

import pyoxigraph as ox
import pytest

import hoot
from tests.sparql.peer import XSD, ours, theirs

FORMS = {
    "dateTime": "2020-01-31T03:04:05.5Z 2020-01-01T23:04:05-04:00 1999-12-31T24:00:00"
    " -0044-03-15T12:00:00",
    "date": "2020-02-29 2020-01-02+05:30 2021-01-02Z",
    "time": "10:00:00 24:00:00 23:30:00.25 01:00:00+02:00 23:00:00Z",
    "gYear": "2020 1999 2001-05:00",
    "gYearMonth": "2020-02 2020-11-05:00",
    "gMonthDay": "--02-28 --03-01",
    "gMonth": "--02 --12",
    "gDay": "---31 ---01",
    "duration": "P1M P30D P32D P1Y2M3DT4H -PT1.5S PT0S",
    "dayTimeDuration": "PT1H -PT5H30M P1D",
    "yearMonthDuration": "P1Y -P13M",
}
TERMS = [
    *(f'"{form}"^^xsd:{datatype}' for datatype, forms in FORMS.items() for form in forms.split()),
    *('"2001"', '"10:00:00"', '"2020-01-01"', '"a"@en', '"b"@en', '"b"@fr', "1"),
]
FIELDS = ("YEAR", "MONTH", "DAY", "HOURS", "MINUTES", "SECONDS", "TZ", "TIMEZONE")
CASTS = [f"xsd:{name}" for name in FORMS if not name.endswith("Duration")]


def values(answer, engine, call, pairs):
    rows = " ".join(f"({i} {a} {b})" for i, (a, b) in enumerate(pairs))
    query = f"SELECT ?i ({call} AS ?r) {{ VALUES (?i ?a ?b) {{ {rows} }} }} ORDER BY ?i"
    return [row[1] for row in answer(engine, f"PREFIX xsd: <{XSD}> {query}")]


@pytest.mark.parametrize(
    "call",
    ["?a + ?b", "?a - ?b", "?a < ?b", "?a >= ?b", "-?a", *(f"{f}(?a)" for f in (*FIELDS, *CASTS))],
)
def test_against_oxigraph(call):
    pairs = list(product(TERMS, TERMS if "?b" in call else ["1"]))
    found = values(ours, hoot.loads(""), call, pairs), values(theirs, ox.Store(), call, pairs)
    assert any(found[0])
    assert [each for each in zip(pairs, *found, strict=True) if each[1] != each[2]] == []


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ('ADJUST("2002-03-07T10:00:00-07:00"^^xsd:dateTime, ?a)', "2002-03-07T07:00:00-10:00"),
        ('ADJUST("2002-03-07T10:00:00"^^xsd:dateTime, ?a)', "2002-03-07T10:00:00-10:00"),
        ('ADJUST("2002-03-07-07:00"^^xsd:date, ?a)', "2002-03-06-10:00"),
        ('ADJUST("2002-03-07"^^xsd:date, ?a + ?a)', None),
        ('xsd:dayTimeDuration("P1Y3DT25H"^^xsd:duration)', "P4DT1H"),
        ('xsd:yearMonthDuration("P14M3D"^^xsd:duration)', "P1Y2M"),
        ('xsd:yearMonthDuration("P3D")', None),
        ('"PT24H"^^xsd:dayTimeDuration = "P1D"^^xsd:duration', "true"),
        ('"P1M"^^xsd:duration != "P30D"^^xsd:duration', "true"),
    ],
)
def test_examples(call, expected):
    (found,) = values(ours, hoot.loads(""), call, [('"-PT10H"^^xsd:dayTimeDuration', 1)])
    assert (found and found[1]) == expected


def test_durations_are_sorted_by_length():
    forms = ["PT30H", "P2D", "P10D", "P1M"]
    listed = " ".join(f'"{form}"^^xsd:duration' for form in sorted(forms))
    answers = hoot.loads("").query(f"SELECT ?d {{ VALUES ?d {{ {listed} }} }} ORDER BY ?d")
    assert [d.lexical for (d,) in answers] == forms
