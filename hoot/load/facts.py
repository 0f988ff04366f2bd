"""`Facts`: statements built in bulk by a program, with no text to parse."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import compress, count
from operator import itemgetter
from typing import Any

import numpy as np
from attrs import frozen

from hoot.base.errors import HootError
from hoot.base.findings import Finding
from hoot.base.names import OBJECT, TOP, TYPE, is_anonymous, is_expression
from hoot.columns.arrays import Column, column, concat
from hoot.columns.dictionary import Dictionary, numbering
from hoot.columns.triples import DEFAULT, Triples
from hoot.formats.rdf.document import Document, graphs_of, triples_of
from hoot.query.solutions import Object, as_object
from hoot.syntax.module import Module
from hoot.syntax.parser import parse_module
from hoot.values.literals import from_python

Numbers = Column | Sequence[int]

MISSING = -(2**31)

_NOT_IN_IRI = re.compile(r'[\x00- <>"{}|^`\\]')


@frozen(eq=False)
class Block:
    """The facts of one call. With no `values`, `name` is a sort, and otherwise a feature."""

    name: str
    subjects: Column
    values: Column | None
    file: str | None
    lines: Column | None


class Facts:
    """Statements in columns, for `hoot.load` and `KnowledgeBase.update`.

    `objects` and `values` give numbers that mean something to these facts alone, and the methods
    that state something take those numbers. `lines` has a line of `file` for each row.

    >>> import hoot
    >>> facts = Facts("person. age : person -> integer.")
    >>> people = facts.objects(["#ann", "#bob"])
    >>> facts.add_sort(people, "person")
    >>> facts.add_links("age", people, facts.values([30, 42]))
    >>> list(hoot.load(facts).query("?X : person(age -> 42)"))
    [(Object('#bob'),)]
    """

    def __init__(self, declarations: str = "") -> None:
        self._texts: list[tuple[str, str | None]] = []
        self._blocks: list[Block] = []
        self._alone: list[Column] = []
        self._warnings: list[Finding] = []
        self._triples: list[list[str]] = []
        self._table: defaultdict[str, int] = numbering()
        self._is_lent = False
        self.declare(declarations)

    def declare(self, text: str, file: str | None = None) -> None:
        """Add statements written in HOOT, such as the declarations of sorts and features."""
        if text:
            self._texts.append((text, file))

    def objects(self, names: Iterable[str]) -> Column:
        """Number some objects, each given as a `#tag` or an IRI."""
        return _skipping_missing(self._objects, names)

    def _objects(self, names: Sequence[Any]) -> Column:
        keys = list(map(object_key, names))
        if _NOT_IN_IRI.search("".join(keys)):
            wrong = next(filter(_NOT_IN_IRI.search, keys)).replace(OBJECT, "#")
            raise HootError(f"{wrong[:60]!r} has a character that no name of an object may have")
        return self._number(keys)

    def values(self, cells: Iterable[object]) -> Column:
        """Number some Python values, `Literal`s or `Object`s.

        None, NaN and pandas' NA and NaT are missing cells, and a row with one states nothing.
        """
        return _skipping_missing(lambda present: self._number(keys_of(present)), cells)

    def add_objects(self, objects: Numbers) -> None:
        """Name objects alone, as `#a.` does. Removing that removes every mention of them."""
        self._alone.append(self._column(np.asarray(objects)[np.not_equal(objects, MISSING)]))

    def add_sort(
        self, objects: Numbers, sort: str, file: str | None = None, lines: Numbers | None = None
    ) -> None:
        """State that the objects are instances of a sort, given by its name or its IRI."""
        if is_expression(sort):
            raise HootError(f"a sort is given by a name or an IRI, and {sort[:60]!r} is neither")
        self._add(sort, objects, None, file, lines)

    def add_links(
        self,
        feature: str,
        subjects: Numbers,
        values: Numbers,
        file: str | None = None,
        lines: Numbers | None = None,
    ) -> None:
        """State that each subject has the value beside it, or for a set, that member."""
        self._add(feature, subjects, np.asarray(values), file, lines)

    def add_triples(self, triples: Iterable[Sequence[object]]) -> None:
        """State triples of `Object`s and values, which are read as those of an RDF file are.

        A fourth cell names the graph. `_:label` is the anonymous object that answers call so,
        or else a new one.
        """
        for cells in triples:
            keys = list(keys_of(cells))
            nodes = [key for i, key in enumerate(keys) if i != 2 or key[0] != '"']
            if (
                len(keys) not in (3, 4)
                or is_anonymous(keys[1])
                or any(map(_NOT_IN_IRI.search, nodes))
            ):
                raise HootError(f"RDF has no such triple: {' '.join(keys)[:200]}")
            self._triples.append(keys)

    def warn(self, finding: Finding) -> None:
        """Add a finding about the input, for `check` to report."""
        self._warnings.append(finding)

    def _add(
        self,
        name: str,
        subjects: Numbers,
        values: Column | None,
        file: str | None,
        lines: Numbers | None,
    ) -> None:
        if any(part is not None and len(part) != len(subjects) for part in (values, lines)):
            raise HootError(f"the columns given for {name} differ in length")
        filled = np.not_equal(subjects, MISSING) & (values is None or values != MISSING)
        rows = slice(None) if filled.all() else filled
        if filled.any():
            values = None if values is None else self._column(values[rows])
            lines = None if lines is None else np.asarray(lines, np.int32)[rows]
            subjects = self._column(np.asarray(subjects)[rows])
            self._blocks.append(Block(str.__str__(name), subjects, values, file, lines))

    def _column(self, numbers: Numbers) -> Column:
        found = np.asarray(numbers)
        if len(found) and not (
            found.dtype.kind in "iu" and 0 <= found.min() <= found.max() < len(self._table)
        ):
            raise HootError("facts take only the numbers that their `objects` and `values` gave")
        return found.astype(np.int32, copy=False)

    def _number(self, keys: Iterable[str]) -> Column:
        if self._is_lent:
            self._table, self._is_lent = self._table.copy(), False
            self._table.default_factory = count(len(self._table)).__next__
        return np.fromiter(map(self._table.__getitem__, keys), np.int32)


@frozen(eq=False)
class BulkFacts:
    """Some `Facts` over a dictionary, with the names of sorts and features still to resolve."""

    blocks: list[Block]
    ids: Column
    alone: list[Column]
    warnings: list[Finding]

    @classmethod
    def of(cls, facts: Facts, dictionary: Dictionary) -> "BulkFacts":
        # The dictionary may keep the table, which then must not grow.
        facts._is_lent = True
        initials = "".join(map(itemgetter(0), facts._table)).encode("ascii", "replace")
        is_value = np.frombuffer(initials, "S1") == b'"'
        for key in facts._table if b"_" in initials else ():
            if is_anonymous(key) and dictionary.find(key) < 0:
                raise HootError(f"unknown anonymous object {key}; give a new object a #tag")
        ids = dictionary.add_numbered(facts._table)
        for subjects in (*(block.subjects for block in facts._blocks), *facts._alone):
            if is_value[subjects].any():
                key = dictionary[ids[subjects[is_value[subjects]][0]]]
                raise HootError(f"{key[:60]} is a value, so it can have no sort and no features")
        return cls(
            [*facts._blocks], ids, [ids[objects] for objects in facts._alone], facts._warnings
        )

    def triples(self, dictionary: Dictionary, names: Sequence[str]) -> Triples:
        """Return the facts, given what the name of each block stands for."""
        alone = concat(self.alone)
        size = len(alone) + sum(len(block.subjects) for block in self.blocks)
        subject, predicate, value, line, file = (np.zeros(size, np.int32) for _ in range(5))
        files, start = numbering(), 0
        for block, name in zip(self.blocks, names, strict=True):
            rows = slice(start, start := start + len(block.subjects))
            subject[rows], file[rows] = self.ids[block.subjects], files[block.file]
            line[rows] = 0 if block.lines is None else block.lines
            if block.values is None:
                predicate[rows], value[rows] = dictionary.add(TYPE), dictionary.add(name)
            else:
                predicate[rows], value[rows] = dictionary.add(name), self.ids[block.values]
        if len(alone):
            subject[start:], file[start:] = alone, files[None]
            predicate[start:], value[start:] = dictionary.add(TYPE), dictionary.add(TOP)
        return Triples(subject, predicate, value, line, file, (*files,))


def modules_of(facts: Facts, prefixes: dict[str, str] | None) -> list[Module]:
    return [parse_module(text, file, prefixes) for text, file in facts._texts]


def documents_of(facts: Facts, dictionary: Dictionary) -> list[Document]:
    """Return the triples of some facts as one document, if they have any."""
    if not facts._triples:
        return []
    numbers = numbering()
    terms = np.array([numbers[key] for keys in facts._triples for key in keys[:3]], np.int32)
    graphs = np.array([numbers[keys[3]] if keys[3:] else DEFAULT for keys in facts._triples])
    is_new = [is_anonymous(key) and dictionary.find(key) < 0 for key in numbers]
    entered = zip(numbers, is_new, strict=True)
    ids = column(dictionary.new_anonymous() if new else dictionary.add(k) for k, new in entered)
    triples = triples_of(None, ids, terms, np.zeros(len(graphs), np.int32))
    return [Document(triples, graphs=graphs_of(ids, graphs))]


def is_missing(cell: object) -> bool:
    if isinstance(cell, float | np.floating | np.datetime64):
        return bool(cell != cell)
    return cell is None or type(cell).__name__ in ("NAType", "NaTType")


def _skipping_missing(number: Callable[[Sequence[Any]], Column], cells: Iterable[object]) -> Column:
    listed = list(cells)
    if set(map(type, listed)) <= {str, int, Object}:
        return number(listed)
    present = ~np.fromiter(map(is_missing, listed), np.bool_, len(listed))
    numbers = np.full(len(listed), MISSING, np.int32)
    numbers[present] = number(list(compress(listed, present.tolist())))
    return numbers


def object_key(name: str) -> str:
    if name[:1] == "#" and name[1:]:
        return OBJECT + name[1:]
    if ":" not in name or name[0] in '"(':
        raise HootError(f"an object is a #tag or an IRI, and {name[:60]!r} is neither")
    return str.__str__(name)


def keys_of(cells: Iterable[object]) -> Iterable[str]:
    integers: dict[int, str] = {}
    for cell in cells:
        if type(cell) is str:
            yield f'"{cell}"'
        elif type(cell) is int:
            yield integers.get(cell) or integers.setdefault(cell, from_python(cell).key)
        elif (name := as_object(cell)) is not None:
            yield object_key(name)
        else:
            yield from_python(cell).key


def text_of(cell: object) -> str:
    """Spell a cell of a frame. pandas makes floats of the integers in a column that has gaps."""
    if isinstance(cell, str):
        return str.__str__(cell).strip()
    if is_missing(cell):
        return ""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53:
        return str(int(cell))
    return from_python(cell).lexical
