"""What normalising a query and the sort index gain

A closed-world TBox with 500,000 people: 90% students, 9% teachers, 0.9% researchers and 0.1%
professors, who are both. Every declared feature is stored, so the answers are the same either way.
The time is from the query's text to its table of answers, without reading the rows. With
normalising off, the query is planned and joined as written, by the same planner. With the index
off, a sort's instances come from one NumPy pass over the types of all nodes.
"""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING
from unittest.mock import patch

from benchmarks.measuring import Row, agree, call, digest, median_time
from benchmarks.setting import Setting

if TYPE_CHECKING:
    from hoot.abox.index import Selection, SortIndex
    from hoot.columns.arrays import Column
    from hoot.match.context import Context
    from hoot.match.pattern import Pattern
    from hoot.syntax.raw import RawTerm

_BASE = "http://example.org/"
_TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
_TBOX = f"""prefix : <{_BASE}>.
:student, :teacher, :researcher is-a :person.
:professor is-a :teacher, :researcher.
:university, :laboratory is-a :institution.
:student(:studiesAt -> :university).
:teacher(:teachesAt -> :university).
:researcher(:worksAt -> :laboratory).
"""
_FEATURES = {
    "student": ["studiesAt"],
    "teacher": ["teachesAt"],
    "researcher": ["worksAt"],
    "professor": ["teachesAt", "worksAt"],
}
CASES = (
    ("normalising", "A feature is guaranteed", "?X : person(studiesAt -> institution)"),
    ("normalising", "The sort narrows", "?X : person(teachesAt -> ?U, worksAt -> ?L)"),
    ("normalising", "The query is inconsistent", "?X : person(studiesAt -> ?U, teachesAt -> ?U)"),
    ("normalising", "Nothing is learnt", "?X : student(studiesAt -> ?U : university)"),
    ("index", "A rare sort", "?X : professor"),
    ("index", "A common sort", "?X : student"),
)


def rows(setting: Setting) -> Iterator[Row]:
    timings = call(ask, people_files(setting, 500_000), setting.budget)
    for (part, title, query), (on, off) in zip(CASES, timings, strict=True):
        agree(query, on[0], off[0])
        yield Row(f"{title}: `{query}`", on[1], off[1], f"{part} off")


def people_files(setting: Setting, count: int) -> list[str]:
    size = setting.size(count)
    tbox = setting.generated("people.hoot", lambda: [_TBOX])
    return [tbox, setting.generated(f"people{size}.nt", lambda: _people(size))]


def ask(paths: list[str], budget: float) -> list[list[tuple[str, float]]]:
    import hoot

    kb = hoot.load(*paths)
    switches: dict[str, tuple[str, object]] = {
        "normalising": ("hoot.match.matcher.pattern_of", _as_written),
        "index": ("hoot.abox.index.SortIndex.instances", _scan),
    }

    def timing(query: str) -> tuple[str, float]:
        return digest(kb.query(query)), median_time(lambda: kb.query(query), budget)

    timings = []
    for part, _, query in CASES:
        on = timing(query)
        with patch(*switches[part]):
            timings.append([on, timing(query)])
    return timings


def _as_written(raws: Sequence["RawTerm"], context: "Context", stored: bool) -> "Pattern":
    """Make a variable of each term and a link of each feature, and never consult declarations."""
    from hoot.match.pattern import Link, Pattern, Variable
    from hoot.osf.unifier import walk
    from hoot.syntax.raw import ANYTHING, RawTerm

    normaliser, names = context.normaliser, context.normaliser.vocabulary
    pattern = Pattern(normaliser.term([RawTerm(None, ANYTHING, [], None, 1, 1)]))
    variables: dict[object, Variable] = {}
    for raw in walk(raws):
        if (raw.tag or raw) not in variables:
            sort = normaliser.sort(raw.sort or ANYTHING, names.sorts.require)
            variable = variables[raw.tag or raw] = Variable(raw.tag or "_", sort, sort, sort)
            pattern.variables.append(variable)
            if raw.tag:
                pattern.outputs[raw.tag[1:]] = variable
    for raw in walk(raws):
        for argument in raw.arguments:
            source, target = (variables[end.tag or end] for end in (raw, argument.term))
            pattern.links.append(Link(source, _BASE + argument.feature, target))
    return pattern


def _scan(index: "SortIndex", selection: "Selection") -> "Column":
    return selection.types[index.abox.type_of].nonzero()[0].astype("int32")


def _people(size: int) -> Iterator[str]:
    for sort in ("university", "laboratory"):
        yield from (f"<{_BASE}{sort}{k}> <{_TYPE}> <{_BASE}{sort}> .\n" for k in range(97))
    for k in range(size):
        sort = list(_FEATURES)[sum(k % step == 0 for step in (10, 100, 1000))]
        yield f"<{_BASE}p{k}> <{_TYPE}> <{_BASE}{sort}> .\n"
        for feature in _FEATURES[sort]:
            place = "laboratory" if feature == "worksAt" else "university"
            yield f"<{_BASE}p{k}> <{_BASE}{feature}> <{_BASE}{place}{k % 97}> .\n"
