"""What the terms of a formula range over in the data, and the doubts that this raises.

A doubt is a way in which a sentence was read that its writer may not have meant. Doubts are shown
when there is no answer.

The doubts are: a guessed name, or the property that an unnamed link stood for; a class that is
taken for a member, or has no members; an unnamed link that no property makes; a property with no
links, or none to such things, or used in the wrong direction, or given a value for an object or the
reverse; a member of a class that is compared with a value or tested as a text; numbers that are
counted; and `every` in a question with columns. A count of 0 is no answer.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from hoot import Literal, Object
from hoot import algebra as a
from hoot.plugin import Column
from squall_bridge import logic
from squall_bridge.known_names import STANDARD, Choice, Names, split
from squall_bridge.logic import TYPE, Formula, Term, Triple


class Extents:
    """`sorts` has the classes that the formula names for each of its variables.

    `linked` has the terms at the ends of the data's own properties.
    """

    def __init__(self, formula: Formula, names: Names) -> None:
        self.names, self._view, self._formula = names, names.view, formula
        self.sorts: defaultdict[Term, list[Object]] = defaultdict(list)
        self.linked: set[Term] = set()
        for part in logic.walk(formula):
            match part:
                case Triple(a.Var() as x, predicate, Object() as sort) if predicate == TYPE:
                    self.sorts[x] += [sort] if names.find(f"<{sort}>").sort else []
                case Triple(x, Object() as feature, y) if not feature.startswith(STANDARD):
                    self.linked |= {x, y}

    def shown(self, term: Term) -> str:
        if isinstance(term, a.Var):
            sorts = " or ".join(split(sort)[1] for sort in self.sorts[term])
            return f"any {sorts}" if sorts else "anything"
        return term.lexical if isinstance(term, Literal) else split(term)[1] or term

    def nodes(self, term: Term) -> Column | None:
        """Return the nodes that a term can be, or None if it can be any."""
        if not isinstance(term, a.Var):
            ids = self._view.ids([term])
            return ids[ids >= 0]
        parts = list(map(self.names.members, self.sorts[term]))
        return np.concatenate(parts) if parts else None

    def links(self, x: Term, choice: Choice, y: Term) -> set[tuple[int, int]]:
        """Return the links of a property between what two terms can be."""
        sources, targets = self.names.links(choice)
        fits = self._fit(x, sources) & self._fit(y, targets)
        return set(zip(sources[fits].tolist(), targets[fits].tolist(), strict=True))

    def _fit(self, term: Term, nodes: Column) -> np.ndarray:
        allowed = self.nodes(term)
        return np.ones(len(nodes), np.bool_) if allowed is None else np.isin(nodes, allowed)

    def doubts(self) -> Iterator[str]:
        is_open = any(isinstance(part, logic.Select) for part in logic.walk(self._formula))
        unions = (part for part in logic.walk(self._formula) if isinstance(part, logic.Or))
        alternatives = [part for union in unions for part in union.parts]
        for part in logic.walk(self._formula):
            match part:
                case Triple(_, Object() as feature) if not feature.startswith(STANDARD):
                    yield from self._doubts_of_link(part, feature)
                case Triple(a.Var() as x, _, Object() as sort) if sort in self.sorts[x]:
                    if not len(self.names.members(sort)):
                        noun = split(sort)[1]
                        yield (
                            f"nothing in the data is a member of {noun}; for the classes below it,"
                            f" ask for `the kinds of {noun}`, or describe them to `hoot sorts`"
                        )
                case Triple(Object() as x, predicate) if predicate == TYPE:
                    if self.names.find(f"<{x}>").sort:
                        yield f"{self.shown(x)} is a class, so try `is a subclass of`"
                case logic.Forall(a.Var() as x) if is_open and self.sorts[x]:
                    noun = split(self.sorts[x][0])[1]
                    yield (
                        f"an answer must hold of every {noun} at once;"
                        f" for an answer apiece, write `each {noun}`"
                    )
                case logic.Test(a.Call("<" | ">" | "<=" | ">=", (a.Var() as x, Literal()))):
                    if self.sorts[x] and part not in alternatives:
                        yield (
                            f"{self.shown(x)} is itself compared with a value;"
                            " name its property, as in `whose age > 40`"
                        )
                case logic.Aggregate("count", _, x, _, Triple(_, Object() as feature, y)) if x == y:
                    if feature.endswith("s") and self.names.has_numbers(Choice(feature)):
                        name = split(feature)[1]
                        yield (
                            f"the values of {name} are counted;"
                            f" to compare them, write `whose {name} > 2`"
                        )
                case logic.Test(a.Call("contains" | "regex" | "strstarts" | "strends", (x, _))):
                    if isinstance(x, a.Var) and self.sorts[x]:
                        yield (
                            f"{self.shown(x)} is itself tested as a text;"
                            ' name its property, as in `whose name contains "a"`'
                        )

    def _doubts_of_link(self, triple: Triple, feature: Object) -> Iterator[str]:
        name = split(feature)[1]
        sources, targets = self.names.links(Choice(feature))
        if not len(sources):
            yield from [f"nothing in the data has the property {name}"] * self.names.has_objects
            return
        are_objects, value = self._view.are_objects(targets), triple.object
        if isinstance(value, Literal) and are_objects.all():
            yield f"{name} leads to objects, and {value.lexical} is read as a value"
        elif isinstance(value, Object) and not are_objects.any():
            yield f"{name} leads to values, and {self.shown(value)} is read as a name: add quotes"
        elif wrong_ends := [
            end
            for end, right, wrong in ((triple.subject, sources, targets), (value, targets, sources))
            if self._fit(end, wrong).any() and not self._fit(end, right).any()
            if not np.isin(sources, targets).any()
        ]:
            yield (
                f"{self.shown(wrong_ends[0])} is only ever at the other end of {name};"
                f" `A {name} B` is `B is the {name} of A`"
            )
        elif self.sorts[value] and not self.links(triple.subject, Choice(feature), value):
            yield (
                f"{name} never leads from {self.shown(triple.subject)} directly to"
                f" {self.shown(value)}; name any properties on the way"
            )
