"""`SparqlWriter`: HOOT's writer of SPARQL, for a front-end that wants its own triple patterns."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING

from hoot.base.literal import Literal
from hoot.base.names import TYPE, is_anonymous
from hoot.kb.knowledge_base import loads, snapshot_of
from hoot.match.context import Context
from hoot.query.solutions import as_object
from hoot.values.literals import from_python

if TYPE_CHECKING:
    from hoot.query.operators import Expression
    from hoot.sparql.words import Words

Statement = Sequence[object]


class SparqlWriter:
    """Writes the algebra as it is given, with no TBox. `kb.sparql` normalises it first.

    A statement is a subject, a predicate, an object and perhaps a graph: each a `Var`, an `Object`
    or a value.

    >>> from hoot import Object
    >>> SparqlWriter({"x": "urn:x:"}).statement([Object("urn:x:a"), Object("urn:x:age"), 3])
    'x:a x:age 3 .'
    """

    def __init__(self, prefixes: Mapping[str, str]) -> None:
        self._prefixes = prefixes
        self._words = self._new_words()

    def statement(self, statement: Statement) -> str:
        return _written(self._words, statement)

    def query(self, expression: "Expression") -> str:
        """Return a SELECT of distinct rows, or an ASK if there are no columns."""
        from hoot.sparql.select import translate_with
        from hoot.sparql.strategy import Strategy

        strategy = Strategy(_no_tbox(), normalises=False)
        return translate_with(self._new_words(), expression, _no_tbox(), strategy).text

    def update(
        self,
        delete: Iterable[Statement],
        insert: Iterable[Statement],
        where: "Expression | None" = None,
    ) -> str:
        """Return an update that is made once for each row of `where`, or just once."""
        from hoot.sparql.select import where_lines
        from hoot.sparql.words import braced

        words, given = self._new_words(), {"DELETE": list(delete), "INSERT": list(insert)}
        # Each row makes its own blank nodes, so then no row may repeat.
        names = (as_object(term) for statement in given["INSERT"] for term in statement)
        once = any(name and is_anonymous(name) for name in names)
        pattern = [] if where is None else where_lines(words, where, _no_tbox(), once)
        parts = {
            head: [_written(words, each) for each in its] for head, its in given.items() if its
        }
        if where is None and len(parts) == 1:
            parts = {f"{head} DATA": lines for head, lines in parts.items()}
        else:
            parts["WHERE"] = pattern
        lines = [line for head, its in parts.items() for line in braced(its, f"{head} ")]
        return "\n".join([*words.prologue(), *lines])

    def _new_words(self) -> "Words":
        from hoot.formats.rdf.serialiser import ntriples_term
        from hoot.sparql.words import Words

        return Words(self._prefixes, ntriples_term)


def _written(words: "Words", statement: Statement) -> str:
    from hoot.query.operators import Var

    def word(term: object) -> str:
        if isinstance(term, Var):
            return words.variable(term.name)
        constant = as_object(term) or from_python(term)
        if isinstance(constant, Literal):
            return words.term(constant.key)
        return words.blank(constant) if is_anonymous(constant) else words.term(constant)

    subject, predicate, value, *graph = statement
    verb = "a" if as_object(predicate) == TYPE else word(predicate)
    text = f"{word(subject)} {verb} {word(value)} ."
    return f"GRAPH {word(graph[0])} {{ {text} }}" if graph else text


@cache
def _no_tbox() -> Context:
    return snapshot_of(loads("")).context
