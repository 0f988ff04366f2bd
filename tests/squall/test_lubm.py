"""The 14 queries of LUBM, against the counts that its authors published."""

import csv

import hoot
from benchmarks.squall import QUESTIONS, THIRTY_WORDS
from squall_bridge import Session
from tests import needs


def test_the_known_counts():
    session = Session(hoot.load(needs.data("lubm/univ-bench.owl"), needs.data("lubm/lubm1")))
    with needs.data("lubm/queries.tsv").open() as file:
        counts = [int(row["rows1"]) for row in csv.DictReader(file, delimiter="\t")]
    assert [len(session.run(question)) for question in QUESTIONS] == counts


def test_the_timed_sentence_has_thirty_words():
    assert len(THIRTY_WORDS.split()) == 30
