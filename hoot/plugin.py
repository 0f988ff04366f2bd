"""What a front-end or a file format builds on, beside the names of `hoot` itself.

A package joins HOOT through these groups of entry points:

- `hoot.readers`: a `Reader`.
- `hoot.commands`: a click command, under the name that follows `hoot`.
- `hoot.checks`: a `Check`, under the name of a sort. It runs only where that sort is known.
- `hoot.languages`: a function from a knowledge base to a `Language` of `hoot shell`, by its name.
- `hoot.namings`: a function from a `View` to a `Naming` or None, likewise under a sort's name.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Protocol

from hoot.apps.shell.language import Completion, Language, Reply
from hoot.base.errors import Place, guarded
from hoot.base.files.atomic import atomic_write
from hoot.base.files.source import Source
from hoot.base.findings import Finding
from hoot.columns.arrays import Column, Mask, distinct, firsts, limiting_rows, spread
from hoot.columns.graph import cycles
from hoot.columns.links import Index, Links
from hoot.columns.walk import routes
from hoot.kb.sparql_writer import SparqlWriter
from hoot.kb.view import Naming, Prepared, Stated, View
from hoot.load.facts import Facts

__all__ = [
    "Check",
    "Column",
    "Completion",
    "Facts",
    "Index",
    "Language",
    "Links",
    "Mask",
    "Naming",
    "Place",
    "Prepared",
    "Reader",
    "Reply",
    "Source",
    "SparqlWriter",
    "Stated",
    "View",
    "atomic_write",
    "command_errors",
    "cycles",
    "distinct",
    "firsts",
    "guarded",
    "limiting_rows",
    "loading",
    "routes",
    "spread",
]


class Reader(Protocol):
    """A reader of some file formats. A module with these two functions is one."""

    def recognises(self, item: Source | Path) -> bool:
        """Say whether to read a directory, or a file in XML or in no format that HOOT knows."""

    def read(self, items: Sequence[Source | Path]) -> Facts:
        """Read together all the items of one load, so that they can refer to each other."""


class Check(Protocol):
    """More findings for `hoot check`. A module with these two names is one."""

    @property
    def CODES(self) -> Mapping[str, str]:
        """What each of its warnings means, by code."""

    def findings(self, view: View, ignored: frozenset[str]) -> Iterable[Finding]:
        """Return the findings. Those with a code in `ignored` need not be looked for."""


def loading(
    *, required: bool = True, warn: bool = True
) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a click command FILES and the options of loading, and pass it the knowledge base first.

    With `warn`, what is amiss in the files is summed up on standard error.
    """
    from hoot.apps.cli import common

    return common.loading(required=required, warn=warn)


def command_errors(report: Callable[[str], None]) -> AbstractContextManager[None]:
    """Make a click command of its own write UTF-8 and fail as `hoot` does, with no traceback.

    The message of an error goes to `report`, and the status is 2. A closed pipe ends it silently.
    """
    from hoot.apps import cli

    return cli.command_errors(report)
