"""The 14 queries on LUBM(10), in SQUALL

Each question is given as text, and its rows are read into Python tuples and compared with those of
the same query in HOOT. Reading a sentence is cutting it into words, looking them up, parsing it and
working out its formula; it is set beside a budget of 50 ms.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from benchmarks import lubm
from benchmarks.measuring import Row, agree, call, digest, median_time
from benchmarks.setting import Setting

_UNIVERSITY = "<http://www.University0.edu>"
_DEPARTMENT = "<http://www.Department0.University0.edu>"
_IN_DEPARTMENT = "<http://www.Department0.University0.edu/{}>".format

QUESTIONS = (
    f"which GraduateStudent takesCourse {_IN_DEPARTMENT('GraduateCourse0')}",
    "which GraduateStudent has undergraduateDegreeFrom which University ?Y"
    " and memberOf which Department that subOrganizationOf ?Y",
    f"which Publication has publicationAuthor {_IN_DEPARTMENT('AssistantProfessor0')}",
    f"which Professor worksFor {_DEPARTMENT} and has which name and has which emailAddress"
    " and has which telephone",
    f"which Person memberOf {_DEPARTMENT}",
    "what is a Student",
    f"which Student takesCourse which Course"
    f" that {_IN_DEPARTMENT('AssociateProfessor0')} teacherOf",
    f"which Student memberOf (which Department that subOrganizationOf {_UNIVERSITY})"
    " and has which emailAddress",
    "which Student has advisor (which Faculty that teacherOf which Course)"
    " and takesCourse this Course",
    f"which Student takesCourse {_IN_DEPARTMENT('GraduateCourse0')}",
    f"which ResearchGroup subOrganizationOf {_UNIVERSITY}",
    f"which Chair worksFor which Department that subOrganizationOf {_UNIVERSITY}",
    f"{_UNIVERSITY} hasAlumnus which Person",
    "what is an UndergraduateStudent",
)
THIRTY_WORDS = (
    "which Student that takesCourse at least 2 Course and that has an advisor whose name matches"
    ' "Full" or that memberOf a Department is a publicationAuthor of every Publication or Book'
)


def rows(setting: Setting) -> Iterator[Row]:
    asked = lubm.queries(setting, "hoot")
    ours, theirs, reading = call(ask, lubm.files(setting), asked, setting.budget)
    agree("the 14 questions", [answer for answer, _ in ours], [answer for answer, _ in theirs])
    totals = [sum(seconds for _, seconds in timings) for timings in (ours, theirs)]
    yield Row("All 14, as text", totals[0], totals[1], "the same in HOOT", loss=2)
    yield Row("Reading a sentence of 30 words", reading, 0.05, "the budget", loss=1)


def ask(paths: list[str], asked: list[str], budget: float) -> list[Any]:
    import hoot
    from squall_bridge import Session
    from squall_bridge.known_names import Names
    from squall_bridge.sentence_parser import read

    kb = hoot.load(*paths)
    session = Session(kb)
    return [
        [_timing(partial(session.run, question), budget) for question in QUESTIONS],
        [_timing(partial(kb.query, query), budget) for query in asked],
        median_time(lambda: read(THIRTY_WORDS, Names(kb)), budget),
    ]


def _timing(answers: Callable[[], Any], budget: float) -> tuple[str, float]:
    def listed() -> Iterable[Iterable[object]]:
        return list(answers())

    return digest(listed()), median_time(listed, budget)
