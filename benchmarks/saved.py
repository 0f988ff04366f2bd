"""Opening and changing LUBM(10)

Opening is the whole process `hoot query lubm10.hootdb` with query 1. A change adds 100 students
as HOOT text, each with a name, an address, a department, an advisor and three courses. It is the
median of five such changes in a row, on a knowledge base just loaded and on one opened from its
file. The 14 queries must then answer as after a fresh load of everything.
"""

import random
import sys
from collections.abc import Iterator
from functools import partial

from benchmarks import lubm
from benchmarks.measuring import HOOT, Row, Run, agree, digest, measure, process, timed
from benchmarks.setting import Setting


def rows(setting: Setting) -> Iterator[Row]:
    paths, asked = lubm.files(setting), lubm.queries(setting, "hoot")
    saved = str(setting.cache / "lubm.hootdb")
    build = measure(lubm.load, paths, asked[:1], repeats=setting.repeats)
    whole = process(*HOOT, "build", *paths, "-o", saved)
    yield Row("`hoot build`, whole process", whole.seconds, build.seconds, "HOOT's build")

    repeats = setting.repeats**2
    ours = process(*HOOT, "query", saved, "-e", asked[0], "--format", "csv", repeats=repeats)
    peer = process(sys.executable, "-c", "import numpy, lark", repeats=repeats)
    agree("query 1", [digest(zip(ours.answer.split()[1:]))], build.answer)
    yield Row("Open and answer", ours.seconds, peer.seconds, "`import numpy, lark`", loss=2.5)

    batches = [
        setting.generated(f"students{batch}.hoot", partial(_students, batch)) for batch in range(5)
    ]
    fresh = measure(lubm.load, [*paths, *batches], asked)
    for state, start in (("loaded", paths), ("opened", [saved])):
        added = measure(add, start, batches, asked, repeats=setting.repeats)
        agree("the 14 queries after adding", added.answer, fresh.answer)
        work = f"Add 100 objects, {state}"
        yield Row(work, added.seconds, build.seconds, "HOOT's build", gain=100)


def add(paths: list[str], batches: list[str], asked: list[str]) -> Run:
    import hoot

    kb = hoot.load(*paths)
    runs = sorted(timed(partial(kb.add, batch), str) for batch in batches)
    return runs[len(runs) // 2]._replace(answer=[digest(kb.query(query)) for query in asked])


def _students(batch: int) -> Iterator[str]:
    chance = random.Random(batch)
    yield f"prefix ub: <{lubm.UB}>.\n"
    for number in range(100):
        name = f"NewStudent{batch}x{number}"
        host = f"Department{chance.randrange(15)}.University0.edu"
        home = f"http://www.{host}"
        sort, course = chance.choice([("Undergraduate", "Course"), ("Graduate", "GraduateCourse")])
        features = [
            f'name -> "{name}"',
            f'emailAddress -> "{name}@{host}"',
            f"memberOf -> #<{home}>",
            f"advisor -> #<{home}/FullProfessor{chance.randrange(7)}>",
            *(f"takesCourse -> #<{home}/{course}{k}>" for k in chance.sample(range(30), 3)),
        ]
        yield f"#<{home}/{name}> : ub:{sort}Student(ub:{', ub:'.join(features)}).\n"
