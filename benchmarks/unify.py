"""Unifying two terms

Two cyclic graphs of six nodes each, already read, with no TBox. Both sides leave their arguments
unchanged. The result is compared by reading NLTK's as a term that must subsume HOOT's and be
subsumed by it.
"""

from collections.abc import Iterator
from typing import Any

from benchmarks.measuring import Row, agree, call, median_time
from benchmarks.setting import Setting

_STRUCTURES = (
    "(1)[name=(2)[first='Ann', last='Lee'], spouse=[spouse->(1), home=[owner->(1)]]]",
    "(1)[name=[last='Lee'], home=(3)[city='Lyon'], spouse=[spouse->(1), home->(3), age=42]]",
)


def rows(setting: Setting) -> Iterator[Row]:
    theirs, texts = call(with_nltk, setting.budget * 3)
    ours, same = call(with_hoot, texts, setting.budget * 3)
    agree("whether the results are equivalent", same, True)
    yield Row("Unify", ours, theirs, "NLTK's `FeatStruct.unify`", gain=3)


def with_nltk(budget: float) -> tuple[float, list[str]]:
    from nltk.featstruct import FeatStruct  # type: ignore[import-untyped]

    a, b = map(FeatStruct, _STRUCTURES)
    return median_time(lambda: a.unify(b), budget), [_term(s, {}) for s in (a, b, a.unify(b))]


def with_hoot(texts: list[str], budget: float) -> tuple[float, bool]:
    import hoot

    kb = hoot.loads("")
    a, b, expected = map(kb.term, texts)
    found = kb.unify(a, b)
    same = bool(found) and kb.subsumes(found, expected) and kb.subsumes(expected, found)
    return median_time(lambda: kb.unify(a, b), budget), same


def _term(structure: Any, tags: dict[int, str]) -> str:
    if isinstance(structure, str | int):
        return repr(structure).replace("'", '"')
    if id(structure) in tags:
        return tags[id(structure)]
    tag = tags[id(structure)] = f"!T{len(tags)}"
    arguments = (f"{feature} -> {_term(value, tags)}" for feature, value in structure.items())
    return f"{tag} : @({', '.join(arguments)})"
