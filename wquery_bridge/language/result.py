"""The result of a query, as Python values and in WQuery's output formats."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from attrs import field, frozen

from hoot import HootError
from hoot.plugin import Index
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.data.paths import NOTHING, Paths
from wquery_bridge.language.data.store import Store
from wquery_bridge.language.trace import Trace
from wquery_bridge.language.values import Sense, Synset, Value, shown

FORMATS = ("plain", "escaping", "tsv", "raw")
_NO_ROWS = {"plain": "(no result)\n", "escaping": "(no result)\n", "tsv": "\n", "raw": ""}
_ROWS_AT_ONCE = 50_000
# Finding the word that was meant takes a search of all words, so only the first hints have one.
_SUGGESTIONS = 20


@frozen
class Dataset:
    """The rows that a query gave, the store that decodes them, what ran, and what was missed."""

    rows: Rows
    store: Store
    trace: Trace = field(factory=Trace)
    missing: Sequence[str] = ()

    def hints(self, given: set[str]) -> Iterator[str]:
        """Say which words are not there, and which paths the TBox rules out, unless `given`."""
        reasons = list(self.trace.reasons())
        for subject in (*self.missing, *reasons):
            if subject not in given:
                given.add(subject)
                yield (
                    subject
                    if subject in reasons
                    else self._absence(subject, len(given) <= _SUGGESTIONS)
                )

    def _absence(self, name: str, suggests: bool) -> str:
        from wquery_bridge.wordnet.synset_names import Synsets

        if not self.store.values.is_wordnet:
            return f"{name} is read as a word, and there is no wordnet"
        names: Synsets = self.store.lasting.setdefault(Synsets, Synsets(self.store.wordnet))
        meant = names.hint(name) if suggests else None
        return f"{name} is not in the wordnet" + f"; did you mean {meant}?" * (
            meant not in (None, name)
        )

    def chunks(self, format: str) -> Iterator[str]:
        """Return the output a part at a time, so that a large one is never held whole."""
        if format not in FORMATS:
            raise HootError(f"unknown format {format}; choose from {', '.join(FORMATS)}")
        if not len(self.rows):
            yield _NO_ROWS[format]
        for start in range(0, len(self.rows), _ROWS_AT_ONCE):
            rows = np.arange(start, min(start + _ROWS_AT_ONCE, len(self.rows)))
            yield self._lines(self.rows.take(rows), format)

    def _lines(self, rows: Rows, format: str) -> str:
        show = _escaped if format == "escaping" else shown
        between, after = {"tsv": ("\t", "\n"), "raw": ("", "")}.get(format, (" ", "\n"))
        columns = []
        for name in sorted(rows.bindings, key=lambda name: (name[0] == "$", name)):
            if between == " " and name[1] != "_":
                form = f"{name}={{}} " if name[0] == "$" else f"{name}=({{}}) "
                tuples = self.tuples(rows.bindings[name], show)
                columns.append(
                    ["" if row is None else form.format(" ".join(row)) for row in tuples]
                )
        columns.append([between.join(row or ()) + after for row in self.tuples(rows.paths, show)])
        return "".join(map("".join, zip(*columns, strict=True)))

    def tuples(self, paths: Paths, convert: Callable[[Value], Any]) -> list[list[Any] | None]:
        """Return each tuple, or None for a variable that its row does not bind."""
        flat = paths.flat(self.store.limit)
        same = Index(flat.values)
        ids = flat.values[same.firsts]
        different = list(map(convert, self.store.decode(ids[ids != NOTHING])))
        different[:0] = [None] * (len(ids) - len(different))
        values = list(map(different.__getitem__, same.ranks.tolist()))
        return [None if (row := values[part]) == [None] else row for part in flat.slices()]


class Result:
    """Rows, each a tuple of values. A later update leaves them as they are."""

    def __init__(self, dataset: Dataset) -> None:
        self._dataset, self._rows = dataset, dataset.rows

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[tuple[Value, ...]]:
        return iter(self.rows)

    def __repr__(self) -> str:
        return f"<Result of {len(self)} rows>"

    @cached_property
    def rows(self) -> list[tuple[Value, ...]]:
        return [
            tuple(row or ()) for row in self._dataset.tuples(self._rows.paths, lambda value: value)
        ]

    @cached_property
    def bindings(self) -> list[dict[str, Any]]:
        """For each row, a value under each `$x` that it binds, and a tuple under each `@X`."""
        found: list[dict[str, Any]] = [{} for _ in range(len(self))]
        for name, paths in self._rows.bindings.items():
            for bound, row in zip(
                found, self._dataset.tuples(paths, lambda value: value), strict=True
            ):
                if row is not None:
                    bound[name] = row[0] if name[0] == "$" else tuple(row)
        return found

    def text(self, format: str = "plain") -> str:
        """Return the output in the format `plain`, `escaping`, `tsv` or `raw`."""
        return "".join(self._dataset.chunks(format))

    def explain(self) -> str:
        """Return each part that the core answered, with its psi-term and the plan that ran."""
        return "\n".join(self._dataset.trace.lines())


def _escaped(value: Value) -> str:
    if isinstance(value, Synset):
        return " ".join(["{", *map(_escaped, value.senses), "}"])
    if isinstance(value, Sense):
        return f"'{value.word}':{value.number}:{value.pos}"
    return f"'{value}'" if type(value) is str else shown(value)
