"""Questions sent to a SPARQL endpoint on loopback give the answers of the index."""

import pytest

import hoot
from squall_bridge import Session
from tests.apps.serve.servers import serving
from tests.squall.oracle import ACADEMIC, on_index

QUESTIONS = (
    "which student has an advisor whose age > 40",
    "which teacher teachesAt every university",
    "which person has at least 2 teachesAt",
    "what is the max of the age of a teacher",
    "whether ben has age 42",
)


def test_an_endpoint():
    kb = hoot.load(ACADEMIC)
    with serving(ACADEMIC) as server:
        remote = Session(kb, endpoint=f"http://127.0.0.1:{server.port}/sparql")
        for question in QUESTIONS:
            assert on_index(remote, question) == on_index(Session(kb), question)
            assert on_index(remote, question)
        for sentence in ("eva has age 3", "who has an age at which graph"):
            with pytest.raises(hoot.HootError, match="endpoint"):
                remote.run(sentence)
