"""`Session`, which runs WQuery on a knowledge base."""

from typing import TextIO

from hoot import KnowledgeBase
from wquery_bridge.data.columns import DEFAULT_LIMIT
from wquery_bridge.interpreter import Interpreter
from wquery_bridge.language.node import Dialect
from wquery_bridge.result import Result
from wquery_bridge.source import Source
from wquery_bridge.syntax.scripts import queries


class Session:
    """Runs queries, and keeps their variables and functions for later ones. It is for one thread.

    With `raw`, results are neither made distinct nor sorted. `limit` is the most rows that a
    dataset may have. `read()` takes its lines from `input`, which is standard input by default.

    >>> import hoot
    >>> session = Session(hoot.load())
    >>> len(session.run("update synsets += {owl:1:n union hooter:1:n}"))
    0
    >>> print(session.run("{owl}.words").text(), end="")
    { owl:1:n hooter:1:n } words hooter
    { owl:1:n hooter:1:n } words owl
    """

    def __init__(
        self,
        kb: KnowledgeBase,
        dialect: Dialect = "0.10",
        *,
        raw: bool = False,
        limit: int = DEFAULT_LIMIT,
        input: TextIO | None = None,
    ) -> None:
        self._interpreter = Interpreter(kb, dialect, raw, limit, input)

    def run(self, query: str) -> Result:
        """Run one query. Its updates are committed together, or if it fails, not at all."""
        result = self._interpreter.execute(Source(query))
        self._interpreter.commit()
        return Result(result)

    def run_script(self, script: str, file: str | None = None) -> list[Result]:
        """Run the queries of a script up to its first error, and commit those that ran at once."""
        try:
            return [Result(self._interpreter.execute(q)) for q in queries(script.split("\n"), file)]
        finally:
            self._interpreter.commit()
