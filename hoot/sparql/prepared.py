"""A SPARQL query, read and planned, and the answers of its four forms."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, cached_property, partial
from typing import TypeVar

import numpy as np
from attrs import field, frozen

from hoot.base.errors import HootError, suggestion
from hoot.base.literal import Literal
from hoot.base.names import HOOT, OWL, RDF, RDFS, TYPE, XSD, is_bare, local_name, name_of
from hoot.columns.arrays import Column, Mask, column, concat, distinct
from hoot.columns.dictionary import ids_of
from hoot.columns.graph import flood
from hoot.columns.table import Table
from hoot.formats.owl.owl_vocabulary import RESERVED_TERMS
from hoot.match.cells import UNBOUND, Cells
from hoot.match.context import Context, Graph
from hoot.match.rows import Rows, picked, stacked
from hoot.osf.vocabulary import Namespace
from hoot.query.evaluation.evaluator import Run
from hoot.query.evaluation.tree_plan import TreePlan
from hoot.query.operators import Bag, Var
from hoot.query.solutions import Object, Solutions, as_object
from hoot.query.tree.binder import key_of
from hoot.query.tree.nodes import Group, descendants
from hoot.sparql.basic_patterns import Spellings, Term, is_hidden
from hoot.sparql.reader import Reader, argument
from hoot.sparql.syntax_tree import parse
from hoot.values.literals import from_python

T = TypeVar("T")

TRIPLE = ["subject", "predicate", "object"]


class AnswerTooLarge(HootError):
    """An answer passed the size that its caller allowed."""


@frozen
class Setting:
    """What a query is read with. `dataset` has default and named graphs, in place of its own."""

    prefixes: Mapping[str, str] = field(factory=dict)
    base: str | None = None
    dataset: tuple[Sequence[str], Sequence[str]] | None = None
    spellings: Spellings | None = None


class Prepared:
    """`graph` gives the exported triples. The TBox rules patterns out only if it is `trusted`."""

    def __init__(
        self,
        text: str,
        setting: Setting,
        context: Context,
        graph: Callable[[], Graph],
        trusted: bool,
    ) -> None:
        self._context, self._setting, self._graph, self._trusted = context, setting, graph, trusted
        self._tree, self._lexer = parse(text, setting.prefixes, setting.base)
        self._reading = reading = _shallow(
            partial(Reader(self._lexer, {}, setting.spellings).read, self._tree)
        )
        if dataset := setting.dataset or reading.dataset:
            self._graph, self._trusted = cache(partial(self._chosen, graph, *dataset)), False
        self._plan = self._planned(reading.expression)
        self._plans = {frozenset[tuple[str, int]](): self._plan}
        self.form, self.reason = reading.form, None if reading.described else self._plan.reason
        self.columns = self._plan.columns if self.form in ("select", "ask") else TRIPLE
        self.ordered = self._plan.ordered and self.form == "select"
        self.variables = list(self._lexer.variables)
        if self.form == "describe":
            self._graph()

    @property
    def has_partial_aggregates(self) -> bool:
        """Whether an unbound cell, or one that is no string, may leave an aggregate unbound."""
        return any(
            each.function == "group_concat"
            or (each.function not in ("count", "sample") and each.column not in node.source.certain)
            for node in descendants(self._plan.root)
            if isinstance(node, Group)
            for each in node.aggregates.values()
        )

    def explain(self) -> Iterator[str]:
        if self.reason:
            return iter([f"inconsistent, so no data is read: {self.reason}"])
        return self._plan.explain()

    def answer(self, arguments: Mapping[str, object], most: int | None = None) -> Solutions:
        """Run the query with values for some of its variables, for at `most` so many rows."""
        given = {name: self._keys(name, value) for name, value in arguments.items()}
        plan = self._plan_with(frozenset((name, len(keys)) for name, keys in given.items()))
        warnings, cells = self.warnings, Cells(self._context.index.abox)
        cells.by_value = False
        for name, keys in given.items():
            for spelling, key in enumerate(keys):
                cells.alias(argument(name, spelling).key, key)
        run, found, size = Run(cells, self._graph), list[Rows](), 0

        def gather() -> None:
            nonlocal found, size
            for table in plan.batches(run):
                found.append(self._constructed(table, run) if self.form == "construct" else table)
                size += found[-1].size
                if most is not None and size > most and self.form == "construct":
                    found = [stacked(found).distinct()]
                    size = found[0].size
                if most is not None and size > most and self.form != "describe":
                    raise AnswerTooLarge(f"the answer has more than {most:,} rows")

        _shallow(gather)
        table = (
            self._described(stacked(found), cells) if self.form == "describe" else stacked(found)
        )
        table = picked(table if self.form == "select" else table.distinct(), self.columns)
        return Solutions(self._context, self, table, cells, warnings, self.form)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What is said of the classes and properties that the knowledge base has never met."""
        vocabulary, basics = self._context.normaliser.vocabulary, self._reading.basics
        kinds = (
            ("class", vocabulary.sorts, basics.classes),
            ("property", vocabulary.features, basics.properties),
        )
        return tuple(
            f"unknown {kind} {self._short(iri)}{self._hint(iri, known)}"
            for kind, known, iris in kinds
            for iri in iris
            if not known.contains(name_of(iri)) and not self._is_used(iri)
        )

    def _is_used(self, iri: str) -> bool:
        if iri in RESERVED_TERMS or iri.startswith((XSD, HOOT, RDF + "_")):
            return True
        id, graph = self._context.index.abox.dictionary.find(iri), self._graph()
        types = graph.links.get(self._context.index.abox.dictionary.find(TYPE), ())
        return id >= 0 and (
            id in graph.links
            or id in graph.quads
            or any(len(part.way(True).follow(column([id]))[1]) for part in types)
        )

    def _hint(self, iri: str, known: Namespace) -> str:
        if iri.startswith((RDF, RDFS, OWL)):
            return suggestion(self._short(iri), map(self._short, sorted(RESERVED_TERMS)))
        meant = known.meant(name_of(iri))
        if not meant:
            return ""
        names = [meant.strip("<>")] if known.contains(meant.strip("<>")) else known.iris(meant)
        full = [f"urn:hoot:{known.kind}#{name}" if is_bare(name) else name for name in names]
        return f"; did you mean {' or '.join(map(self._short, full[:3])) or meant}?"

    def _short(self, iri: str) -> str:
        namespace = iri.removesuffix(local := local_name(iri))
        names = [name for name, its in self._lexer.prefixes.items() if its == namespace]
        return f"{names[-1]}:{local}" if names else f"<{iri}>"

    def _planned(self, expression: Bag) -> TreePlan:
        return _shallow(partial(TreePlan, expression, self._context, self._graph, self._trusted))

    def _plan_with(self, given: frozenset[tuple[str, int]]) -> TreePlan:
        if given not in self._plans:
            reader = Reader(self._lexer, dict(sorted(given)), self._setting.spellings)
            self._plans[given] = self._planned(reader.read(self._tree).expression)
        return self._plans[given]

    def _keys(self, name: str, value: object) -> list[str]:
        """A plain string names an object where the variable stands for a subject or a predicate."""
        if name not in self.variables:
            raise HootError(f"the query has no variable ?{name}{suggestion(name, self.variables)}")
        if type(value) is str and name in self._reading.basics.names:
            value = Object(value)
        term, spellings = as_object(value) or from_python(value), self._setting.spellings
        forms = spellings(term) if spellings and isinstance(term, Literal) else [term]
        return [key_of(form, self._context) for form in forms]

    def _chosen(
        self, graph: Callable[[], Graph], default: Sequence[str], named: Sequence[str]
    ) -> Graph:
        quads, dictionary = graph().quads, self._context.index.abox.dictionary
        rows = (quads[np.isin(quads[:, 3], ids_of(iris, dictionary))] for iris in (default, named))
        return Graph.of(*rows)

    def _constructed(self, table: Rows, run: Run) -> Rows:
        """Fill in the template for each row, and keep the triples that RDF allows."""
        cells = run.cells

        @cache
        def filled(term: Term) -> Column:
            if not isinstance(term, Var):
                key = term.key if isinstance(term, Literal) else str(term)
                return np.full(table.size, cells.add(key), np.int32)
            if is_hidden(term.name):
                return column(run.scalars.new_blank() for _ in range(table.size))
            return table.columns[term.name]

        found = []
        for triple in self._reading.template:
            subjects, predicates, objects = map(filled, triple)
            legal = ~_starts(cells, subjects, ("", '"')) & (objects != UNBOUND)
            legal &= ~_starts(cells, predicates, ("", '"', "_"))
            columns = dict(zip(TRIPLE, (subjects, predicates, objects), strict=True))
            found.append(Table(columns, table.size).where(legal))
        return stacked(found)

    def _described(self, table: Rows, cells: Cells) -> Rows:
        """Return the triples of some subjects, and of the blank nodes that those lead to."""
        links, found = self._graph().links, list[Rows]()

        def blanks(subjects: Column) -> Column:
            first = len(found)
            for predicate, part in ((id, part) for id, parts in links.items() for part in parts):
                rows, objects = part.follow(subjects)
                places = subjects[rows], np.full(len(rows), predicate, np.int32), objects
                found.append(Table(dict(zip(TRIPLE, places, strict=True)), len(rows)))
            reached = distinct(concat(each.columns["object"] for each in found[first:]))
            return reached[_starts(cells, reached, ("_",))]

        named = column(map(cells.add, self._reading.described))
        starts = distinct(concat([named, *table.columns.values()]))
        flood(starts[starts >= 0], blanks)
        return stacked(found)


def _starts(cells: Cells, ids: Column, letters: tuple[str, ...]) -> Mask:
    """Mark the cells whose keys start with one of some letters, where "" is for no key."""
    different = distinct(ids)
    marks = np.array([key[:1] in letters for key in cells.keys(different)], np.bool_)
    return marks[different.searchsorted(ids)]


def _shallow(work: Callable[[], T]) -> T:
    try:
        return work()
    except RecursionError:
        raise HootError("the query is nested too deeply") from None
