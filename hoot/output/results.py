"""Answers as psi-terms, as a table, as RDF, and in the W3C's SPARQL result formats."""

import csv
import json
import re
from collections.abc import Callable, Iterator
from functools import cache, cached_property, partial
from itertools import islice
from json.encoder import encode_basestring_ascii as _quoted
from typing import TYPE_CHECKING, TextIO

import numpy as np

from hoot.base.errors import HootError, guarded
from hoot.base.literal import INTEGER, STRING, Literal
from hoot.base.names import TYPE, is_anonymous, is_literal, name_of
from hoot.columns.arrays import Column, column, concat, distinct
from hoot.match.cells import UNBOUND
from hoot.match.matcher import Matcher
from hoot.osf.features import is_standard
from hoot.output.export.object_terms import ObjectWriter
from hoot.query.solutions import Solutions
from hoot.syntax.raw import Named
from hoot.values.literals import to_python

if TYPE_CHECKING:
    from hoot.output.export.canonical import Triple

_BATCH = 20_000
_FEW = 128
_RS = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#"
_RDF_FORMATS = ("rdfxml", "turtle", "ntriples", "jsonld")
_XML = '<?xml version="1.0"?>\n<sparql xmlns="http://www.w3.org/2005/sparql-results#">'
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_TRUTHS = {
    "json": '{"head": {}, "boolean": %s}',
    "xml": _XML + "<head/><boolean>%s</boolean></sparql>",
}
# Spreadsheets skip leading blanks, and some read the full-width signs as the plain ones.
_FORMULA = re.compile(r"[\t\r\n]|[\s\x00-\x1f\ufeff]*[-=+@\uff0d\uff1d\uff0b\uff20]")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)


class Unwritable(HootError):
    """The format has no room for a cell."""


def write_answers(answers: Solutions, format: str, out: TextIO, tidy: bool = True) -> None:
    """If the query does not order the rows, `tidy` puts them in the order of their cells' names."""
    results, out = _Results(answers, tidy), guarded(out)
    if answers.form in ("construct", "describe") and format in ("text", *_RDF_FORMATS):
        return results.write_triples("turtle" if format == "text" else format, out)
    if answers.form == "ask" and format not in _RDF_FORMATS:
        truth = "true" if len(answers) else "false"
        out.write(_TRUTHS.get(format, "%s") % truth + "\n")
        return None
    match format:
        case "text":
            out.writelines(line + "\n" for line in results.terms())
        case "table" if not answers.columns:
            out.write("true\n" if len(answers) else "false\n")
        case "table":
            out.writelines(line + "\n" for line in results.table())
        case "csv":
            writer = csv.writer(out)
            writer.writerow(answers.columns)
            writer.writerows(results.spelt(_plain))
        case "safe-csv":
            writer = csv.writer(out, quoting=csv.QUOTE_ALL)
            writer.writerow(map(_inert, answers.columns))
            writer.writerows(results.spelt(_inert))
        case "tsv":
            from hoot.formats.rdf.serialiser import ntriples_term

            out.write("\t".join(f"?{name}" for name in answers.columns) + "\n")
            rows = results.spelt(lambda key: key and ntriples_term(key))
            out.writelines("\t".join(row) + "\n" for row in rows)
        case "json":
            out.writelines(results.json())
        case "xml":
            out.writelines(results.xml())
        case _:
            results.write_graph(format, out)


def first_rows(answers: Solutions, count: int) -> list[tuple[str, ...]]:
    """Return the cells that a table would start with."""
    results = _Results(answers)
    columns = (map(results.labelled, ids[:count].tolist()) for ids in results.columns)
    return list(zip(*columns, strict=True))


def plain_cells(answers: Solutions, ids: Column) -> list[str]:
    """Return bound cells, whose ids are in order, as CSV has them."""
    return list(map(_plain, _Results(answers).keys(ids)))


class _Results:
    def __init__(self, answers: Solutions, tidy: bool = True) -> None:
        self.answers, self.tidy = answers, tidy
        self.context = answers.context
        self.cells = answers.cells
        self.dictionary = self.context.index.abox.dictionary
        self.names = answers.columns
        # With no data, psi-terms are answered by their normal forms.
        self.as_forms = not self.context.has_data and isinstance(answers.plan, Matcher)
        self.as_forms &= not len(answers)

    @cached_property
    def objects(self) -> ObjectWriter:
        return ObjectWriter(self.context)

    @cached_property
    def columns(self) -> list[Column]:
        columns = [self.answers.table.columns[name] for name in self.names]
        if columns and self.tidy and not self.answers.plan.ordered:
            order = np.lexsort([self._ranks(ids) for ids in reversed(columns)])
            columns = [ids[order] for ids in columns]
        return columns

    def key(self, id: int) -> str:
        """Return a cell's key, or "" if it is unbound. A set becomes its text in HOOT."""
        cell = "" if id == UNBOUND else self.cells[id]
        return cell if isinstance(cell, str) else Literal(self.brief(id)).key

    def brief(self, id: int) -> str:
        if id == UNBOUND:
            return ""
        cell = self.cells[id]
        if not isinstance(cell, str):
            return "{" + ", ".join(sorted(map(self._member, cell))) + "}"
        abox, writer = self.objects.abox, self.objects.printer.writer
        if len(abox.node(id)):
            return self.objects.reference(id)
        if is_literal(cell):
            return writer.expression(Literal.from_key(cell))
        vocabulary, name = self.context.normaliser.vocabulary, name_of(cell)
        if vocabulary.sorts.contains(name):
            return writer.expression(Named(name))
        if vocabulary.features.contains(name) or is_standard(name):
            return writer.feature(name)
        return writer.object(cell)

    def labelled(self, id: int) -> str:
        key = self.key(id)
        labels = self.context.normaliser.vocabulary.labels
        return self.brief(id) if is_literal(key) else labels.show(key, self.brief(id))

    def _nodes(self, ids: Column) -> Column:
        """Return the different cells that the ABox knows, under any name."""
        ids = distinct(ids[ids >= 0])
        return ids[self.cells.are_nodes(self.objects.abox.representatives(ids))]

    def _member(self, id: int) -> str:
        """Write a set inside a set in full, as its label would say nothing."""
        if id >= 0 and is_anonymous(self.dictionary[id]) and self.objects.abox.sort_of(id).sets:
            (text,) = ObjectWriter(self.context).texts(column([id]), tagged=False)
            return text
        return self.brief(id)

    def rows(self, show: Callable[[int], str]) -> Iterator[tuple[str, ...]]:
        if not self.columns:
            return iter([()] * len(self.answers))
        show = cache(show)
        return zip(*(map(show, ids.tolist()) for ids in self.columns), strict=True)

    def spelt(self, spell: Callable[[str], str]) -> Iterator[tuple[str, ...]]:
        """Return the rows, with each different cell spelt once from its key."""
        if not self.columns:
            return iter([()] * len(self.answers))
        return zip(*(self._spelt(ids, spell) for ids in self.columns), strict=True)

    def _spelt(self, ids: Column, spell: Callable[[str], str]) -> Iterator[str]:
        if len(ids) <= _FEW and ids.min(initial=0) >= 0:
            return map(spell, self.dictionary.keys(ids))
        different = distinct(ids)
        texts = list(map(spell, self.keys(different)))
        return map(texts.__getitem__, different.searchsorted(ids).tolist())

    def keys(self, ordered: Column) -> list[str]:
        keys = self.cells.keys(ordered)
        for at in np.flatnonzero(ordered < 0).tolist():
            keys[at] = keys[at] or self.key(int(ordered[at]))
        return keys

    def terms(self) -> Iterator[str]:
        if self.as_forms:
            yield from map(str, self.answers.forms().terms)
            return
        if not self.columns:
            yield "true" if len(self.answers) else "false"
        for start in range(0, len(self.answers) if self.columns else 0, _BATCH):
            batch = [ids[start : start + _BATCH] for ids in self.columns]
            nodes = self._nodes(concat(batch))
            texts = dict(zip(nodes.tolist(), self.objects.texts(nodes), strict=True))
            for row in zip(*(ids.tolist() for ids in batch), strict=True):
                cells = zip(self.names, row, strict=True)
                yield ", ".join(
                    f"?{name} = {texts.get(id) or self.brief(id)}"
                    for name, id in cells
                    if id != UNBOUND
                )

    def table(self) -> Iterator[str]:
        header = tuple(f"?{name}" for name in self.names)
        rows = list(self.rows(self.labelled))
        widths = [max(map(len, cells)) for cells in zip(header, *rows, strict=True)]
        for row in [header, tuple("-" * width for width in widths), *rows]:
            yield "  ".join(map(str.ljust, row, widths)).rstrip()

    def json(self) -> Iterator[str]:
        names = [json.dumps(name) for name in self.names]
        yield f'{{"head": {{"vars": [{", ".join(names)}]}}, "results": {{"bindings": ['
        cells = [
            self._spelt(ids, partial(_in_json, name))
            for name, ids in zip(names, self.columns, strict=True)
        ]
        rows = zip(*cells, strict=True) if cells else iter([()] * len(self.answers))
        separator = "\n{"
        while batch := [", ".join(filter(None, row)) for row in islice(rows, _BATCH)]:
            yield separator + "},\n{".join(batch) + "}"
            separator = ",\n{"
        yield "\n]}}\n"

    def xml(self) -> Iterator[str]:
        names = [f'name="{_xml(name)}"' for name in self.names]
        yield f"{_XML}<head>{''.join(f'<variable {name}/>' for name in names)}</head><results>\n"
        for row in self.spelt(_in_xml):
            bound = (
                f"<binding {n}>{cell}</binding>" for n, cell in zip(names, row, strict=True) if cell
            )
            yield f"<result>{''.join(bound)}</result>\n"
        yield "</results></sparql>\n"

    def write_triples(self, format: str, out: TextIO) -> None:
        """Write rows that are triples, as a graph."""
        from hoot.formats.rdf.serialiser import write_rdf
        from hoot.output.export.canonical import in_order
        from hoot.output.export.whole_graph import with_own_prefixes

        self.tidy = False
        triples = in_order((s, p, o) for s, p, o in self.spelt(str))
        write_rdf(
            triples, format, out, with_own_prefixes(self.context.normaliser.vocabulary.prefixes)
        )

    def write_graph(self, format: str, out: TextIO) -> None:
        """Write the objects in the answers, each with its sorts and features.

        Unless each row is one object, in no order, the rows are written too, as a W3C result set.
        """
        from hoot.formats.rdf.serialiser import write_rdf
        from hoot.output.export.term_triples import term_triples
        from hoot.output.export.whole_graph import described, with_own_prefixes

        prefixes = {"rs": _RS, **with_own_prefixes(self.context.normaliser.vocabulary.prefixes)}
        ids = distinct(concat(self.columns))
        members = column(m for id in ids[ids < 0].tolist() for m in self.cells.members(id) or ())
        if self.as_forms:
            graph = term_triples(self.answers.forms().terms)
        else:
            nodes = self._nodes(concat([ids, members]))
            graph = described(self.context, nodes)
            objects = np.isin(ids, nodes).all() and self.objects.abox.are_objects(ids).all()
            if len(self.columns) != 1 or not objects or self.answers.plan.ordered:
                graph.add(self._result_set())
        write_rdf(graph, format, out, prefixes)

    def _result_set(self) -> Iterator["Triple"]:
        names = [Literal(name).key for name in self.names]
        yield "_:rows", TYPE, _RS + "ResultSet"
        yield from (("_:rows", _RS + "resultVariable", name) for name in names)
        for number, row in enumerate(self.spelt(str)):
            solution = f"_:row{number}"
            yield "_:rows", _RS + "solution", solution
            if self.answers.plan.ordered:
                yield solution, _RS + "index", Literal(str(number + 1), INTEGER).key
            for position, (name, key) in enumerate(zip(names, row, strict=True)):
                if not key:
                    continue
                binding = f"{solution}-{position}"
                yield solution, _RS + "binding", binding
                yield binding, _RS + "variable", name
                yield binding, _RS + "value", key

    def _ranks(self, ids: Column) -> Column:
        different = distinct(ids)
        keys = self.keys(different)
        ranks = np.empty(len(keys), np.int32)
        ranks[sorted(range(len(keys)), key=keys.__getitem__)] = np.arange(len(keys))
        return ranks[different.searchsorted(ids)]


def _plain(key: str) -> str:
    return key[1:].rpartition('"')[0] if is_literal(key) else key


def _inert(key: str) -> str:
    """Put an apostrophe before what a spreadsheet would run, unless it is a number."""
    text = _plain(key)
    if not _FORMULA.match(text):
        return text
    is_number = is_literal(key) and not isinstance(to_python(Literal.from_key(key)), str | Literal)
    return text if is_number and _NUMBER.fullmatch(text) else "'" + text


def _in_json(name: str, key: str) -> str:
    if not key:
        return ""
    if is_anonymous(key):
        return f'{name}: {{"type": "bnode", "value": {_quoted(key[2:])}}}'
    if not is_literal(key):
        return f'{name}: {{"type": "uri", "value": {_quoted(key)}}}'
    text, _, rest = key[1:].rpartition('"')
    if rest:
        field, value = ("xml:lang", rest[1:]) if rest[0] == "@" else ("datatype", rest[3:-1])
        rest = f', "{field}": {_quoted(value)}'
    return f'{name}: {{"type": "literal", "value": {_quoted(text)}{rest}}}'


def _in_xml(key: str) -> str:
    if not is_literal(key):
        tag, text = ("bnode", key[2:]) if is_anonymous(key) else ("uri", key)
        return key and f"<{tag}>{_xml(text)}</{tag}>"
    literal, more = Literal.from_key(key), ""
    if literal.language:
        more = f' xml:lang="{_xml(literal.language)}"'
    elif literal.datatype != STRING:
        more = f' datatype="{_xml(literal.datatype)}"'
    return f"<literal{more}>{_xml(literal.lexical)}</literal>"


def _xml(text: str) -> str:
    if _NOT_XML.search(text):
        raise Unwritable("the result holds a character that XML cannot; ask for another format")
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    # An XML parser would read a bare return as a line feed.
    return text.replace('"', "&quot;").replace("'", "&#x27;").replace("\r", "&#13;")
