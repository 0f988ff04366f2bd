"""Growth

Loading LUBM at four sizes. The sizes above 10 are copies of LUBM(10) under renamed universities,
so the rows of queries 6, 9 and 14 must multiply exactly, and those of query 1 must stay.

![Time and memory of the build against the number of universities](growth.svg)
"""

from collections.abc import Iterator

from benchmarks import lubm
from benchmarks.measuring import Row, Run, agree, measure
from benchmarks.setting import Setting

_QUERIES = (1, 6, 9, 14)


def rows(setting: Setting) -> Iterator[Row]:
    def chosen(column: str) -> list[str]:
        return [lubm.queries(setting, column)[number - 1] for number in _QUERIES]

    def counts(run: Run) -> list[int]:
        return [int(answer.split()[0]) for answer in run.answer]

    runs = {
        size: measure(lubm.load, lubm.files(setting, size), chosen("hoot"), repeats=setting.repeats)
        for size in ((10, 30) if setting.tiny else (1, 10, 30, 100))
    }
    base = runs[10]
    point, *others = counts(base)
    for size, run in runs.items():
        work = f"LUBM({size})"
        if size > 10:
            agree(work, counts(run), [point, *(count * size // 10 for count in others)])
        elif not setting.tiny:
            agree(work, counts(run), list(map(int, chosen(f"rows{size}"))))
        if run is base:
            continue
        loss = 12 if size == 100 else None
        yield Row(work, run.seconds, base.seconds, "LUBM(10)", loss=loss)
        yield Row(f"{work}, memory", run.megabytes, base.megabytes, "LUBM(10)", "MB", loss=loss)
