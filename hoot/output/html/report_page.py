"""A report as one page, which loads nothing and runs only its own script.

A Content-Security-Policy holds it to that. It follows the system's light or dark setting, and works
by keyboard.
"""

import json
from base64 import b64encode
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from hashlib import sha256
from importlib.resources import files
from string import Template

from hoot.base.errors import printable
from hoot.base.findings import Verdict, shown
from hoot.base.wording import plural, some_of
from hoot.columns.graph import reachable
from hoot.output.html.markup import attribute, escape, finding_html, skipped_html
from hoot.output.pictures.picture import lettered
from hoot.output.report_text import standing, verdict
from hoot.output.sort_tree import SortTree
from hoot.reason.snapshot import Snapshot

MOST_OF_A_CODE = 1000
MOST_STEPS = 200
MOST_SORTS = 100_000
_MOST_OPENED = 20


def page(report: Verdict, snapshot: Snapshot, inputs: Sequence[str]) -> str:
    style, script = _resource("page.css"), _resource("page.js")
    counts: Counter[str] = Counter()
    items = []
    for number, finding in enumerate(shown(report), 1):
        counts[finding.code] += 1
        if counts[finding.code] <= MOST_OF_A_CODE:
            opened = finding.severity == "error" and number <= _MOST_OPENED
            items.append(
                f'<li data-severity="{attribute(finding.severity)}" '
                f'data-code="{attribute(finding.code)}">'
                f"{finding_html(finding, number, MOST_STEPS, opened)}</li>"
            )
    cuts = [
        f"<p>The page holds the first {MOST_OF_A_CODE:,} of {count:,} findings with the code "
        f"<code>{escape(code)}</code>. <code>--format json</code> has them all.</p>"
        for code, count in counts.items()
        if count > MOST_OF_A_CODE
    ]
    size = snapshot.tbox.taxonomy.size - 1
    cut = f", of which the page holds the {MOST_SORTS:,} nearest the top" * (size > MOST_SORTS)
    return Template(_resource("page.html")).substitute(
        policy=f"default-src 'none'; style-src {_hash(style)}; script-src {_hash(script)}; "
        "base-uri 'none'; form-action 'none'",
        style=style,
        script=script,
        title=attribute(some_of(inputs)),
        world=snapshot.tbox.world,
        state=standing(report),
        verdict=escape(verdict(report)),
        skipped=skipped_html(report)
        if report.skipped
        else "<p>Every axiom was used.</p>" * report.complete,
        codes=_options(sorted(counts.items())),
        cuts="".join(cuts),
        count=plural(len(items), "finding"),
        findings="\n".join(items),
        size=plural(size, "sort") + cut,
        sorts=_sorts(snapshot),
    )


def _options(counts: Iterable[tuple[str, int]]) -> str:
    return "".join(
        f'<option value="{attribute(code)}">{attribute(code)} ({count:,})</option>'
        for code, count in counts
    )


def _sorts(snapshot: Snapshot) -> str:
    """List each sort's name, label, subsorts, inferred subsorts and state, as JSON with no markup.

    The state is 0 for an ordinary sort, plus 1 if it is empty, 2 if obsolete and 4 if set apart.
    """
    sorts = SortTree(snapshot)
    children = cache(sorts.children)
    listed = reachable([0], children)[: MOST_SORTS + 1]
    positions = {sort: position for position, sort in enumerate(listed)}
    rows = []
    for sort in listed:
        below = [child for child in children(sort) if child in positions]
        rows.append(
            (
                lettered(sorts.name(sort)),
                printable(sorts.label(sort)),
                [positions[child] for child in below],
                [positions[child] for child in below if sorts.is_inferred(child, sort)],
                sorts.is_empty(sort) + 2 * (sort in sorts.obsolete) + 4 * (sort in sorts.set_apart),
            )
        )
    return json.dumps(rows, separators=(",", ":")).replace("<", "\\u003c")


def _resource(name: str) -> str:
    return files("hoot.output.html").joinpath(name).read_text("utf-8")


def _hash(text: str) -> str:
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"
