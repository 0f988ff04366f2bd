"""Collecting the tuples of a file one by one, to state them in bulk."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from typing import Any

from hoot.plugin import Column
from wquery_bridge.wordnet.signatures import Argument, binary
from wquery_bridge.wordnet.wordnet_builder import Builder

Nodes = Callable[[Iterable[Any]], Column]
Key = tuple[str, tuple[Argument, ...]]

_binary = cache(binary)


class Rows:
    """Tuples by relation, each followed by its line. Synsets and senses go by the file's ids."""

    def __init__(self) -> None:
        self.tuples: defaultdict[Key, list[tuple[Any, ...]]] = defaultdict(list)

    def add(self, name: str, source: str, target: str, *row: object) -> None:
        """Add a tuple of `name(src, dst)`, given the two types, the two values and the line."""
        self.tuples[name, _binary(source, target)].append(row)

    def declare(self, name: str, source: str, target: str) -> None:
        self.tuples.setdefault((name, _binary(source, target)), [])

    def mentions(self, type: str) -> Iterator[tuple[Any, int]]:
        """Yield every value of a type, beside its line."""
        for (_, arguments), rows in self.tuples.items():
            for place, argument in enumerate(arguments):
                if argument.type == type:
                    yield from ((row[place], row[-1]) for row in rows)

    def keep_links(
        self,
        builder: Builder,
        known: Mapping[str, Callable[[Any], bool]],
        label: Callable[[Any], str] = str,
    ) -> None:
        """Leave out, with a warning, the links to synsets and senses that are not `known`."""
        for (name, arguments), rows in self.tuples.items():
            if len(arguments) > 1 and (is_known := known.get(arguments[1].type)):
                for row in rows:
                    if not is_known(row[1]):
                        builder.dangling(name, label(row[0]), label(row[1]), row[-1])
                rows[:] = [row for row in rows if is_known(row[1])]

    def state(self, builder: Builder, senses: Nodes | None = None) -> None:
        nodes: dict[str, Nodes] = {
            "synset": builder.synset_nodes,
            "sense": senses or builder.sense_nodes,
        }
        for (name, arguments), rows in self.tuples.items():
            columns = [
                nodes.get(type, builder.facts.values)([row[place] for row in rows])
                for place, (_, type) in enumerate(arguments)
            ]
            builder.relate(name, arguments, columns, [row[-1] for row in rows])
        self.tuples.clear()
