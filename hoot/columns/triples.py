"""Statements in bulk: triples of ids with their files and lines, and quads with their graphs."""

from collections.abc import Iterable

import numpy as np
from attrs import frozen

from hoot.base.errors import Place
from hoot.columns.arrays import EMPTY, Column, Mask, concat


@frozen(eq=False)
class Triples:
    """Columns of 32-bit integers. `file` indexes `files`, and a `line` of 0 is unknown."""

    subject: Column = EMPTY
    predicate: Column = EMPTY
    object: Column = EMPTY
    line: Column = EMPTY
    file: Column = EMPTY
    files: tuple[str | None, ...] = ()

    @classmethod
    def of_file(
        cls, file: str | None, subject: Column, predicate: Column, object: Column, line: Column
    ) -> "Triples":
        return cls(subject, predicate, object, line, np.zeros(len(line), np.int32), (file,))

    @classmethod
    def concat(cls, parts: Iterable["Triples"]) -> "Triples":
        filled = [part for part in parts if len(part)]
        if len(filled) == 1:
            return filled[0]
        files = {name: None for part in filled for name in part.files}
        index = {name: i for i, name in enumerate(files)}
        return cls(
            concat(part.subject for part in filled),
            concat(part.predicate for part in filled),
            concat(part.object for part in filled),
            concat(part.line for part in filled),
            concat(np.array([index[f] for f in p.files], np.int32)[p.file] for p in filled),
            tuple(files),
        )

    def __len__(self) -> int:
        return len(self.subject)

    def take(self, rows: Column | Mask) -> "Triples":
        columns = (self.subject, self.predicate, self.object, self.line, self.file)
        subject, predicate, object, line, file = (column[rows] for column in columns)
        return Triples(subject, predicate, object, line, file, self.files)

    def rows(self) -> list[tuple[int, int, int]]:
        columns = (self.subject.tolist(), self.predicate.tolist(), self.object.tolist())
        return list(zip(*columns, strict=True))

    def place(self, row: int) -> Place:
        return Place(self.files[self.file[row]], int(self.line[row]) or None)

    def places(self, rows: Column) -> list[Place]:
        pairs = zip(self.file[rows].tolist(), self.line[rows].tolist(), strict=True)
        return [Place(self.files[file], line or None) for file, line in pairs]


# In a column of graphs, the one that has no name.
DEFAULT = -1
NO_QUADS: Column = np.zeros((0, 4), np.int32)

Row = tuple[int, ...]


def stacked(parts: Iterable[Column]) -> Column:
    filled = [part for part in parts if len(part)]
    return np.concatenate(filled) if len(filled) > 1 else next(iter(filled), NO_QUADS)


def rows_of(table: Column) -> list[Row]:
    return list(map(tuple, table.tolist()))
