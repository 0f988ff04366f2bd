"""Psi-terms: terms in normal form."""

from collections.abc import Iterator, Sequence
from typing import overload

from hoot.osf.printer import Printer
from hoot.osf.subsumption import subsumes
from hoot.osf.unifier import Node


class Term:
    """A psi-term, which never changes. `str` gives text that reads back.

    The inconsistent term is false, and its `reason` says what clashed. Two terms are equal if
    each subsumes the other, so the names of `!` and `?` tags make no difference.
    """

    __slots__ = ("_nodes", "_printer", "_roots", "reason")

    def __init__(
        self,
        printer: Printer,
        roots: Sequence[Node] = (),
        nodes: Sequence[Node] = (),
        reason: str | None = None,
    ) -> None:
        self._printer = printer
        self._roots = roots
        self._nodes = nodes
        self.reason = reason

    def __bool__(self) -> bool:
        return self.reason is None

    def __str__(self) -> str:
        if not self:
            return self._printer.sort(self._printer.lattice.bottom)
        return self._printer.term(self._roots)

    def __repr__(self) -> str:
        return f"<Term {self}>" if self else f"<Term, inconsistent: {self.reason}>"

    def _repr_html_(self) -> str:
        from hoot.output.html.notebook import term_html

        return term_html(self)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Term):
            return NotImplemented
        if self._printer.lattice is not other._printer.lattice:
            return str(self) == str(other)
        return self._subsumes(other) and other._subsumes(self)

    def __hash__(self) -> int:
        return hash(tuple(frozenset(root.arcs) for root in self._roots))

    @property
    def sort(self) -> str:
        """The sort of the root."""
        return self._printer.sort(self._roots[0].sort) if self else str(self)

    def _subsumes(self, other: "Term") -> bool:
        if not self or not other:
            return not other
        return subsumes(self._printer.lattice, self._roots, other._roots)


class NormalForms(Sequence[Term]):
    """The maximal normal forms of a term. There are none if it is inconsistent: see `reason`.

    `truncated` is true if the search stopped at its limit.
    """

    def __init__(
        self, terms: Sequence[Term], reason: str | None = None, truncated: bool = False
    ) -> None:
        self._terms = tuple(terms)
        self.reason = reason
        self.truncated = truncated

    def _repr_html_(self) -> str:
        from hoot.output.html.notebook import forms_html

        return forms_html(self)

    def __len__(self) -> int:
        return len(self._terms)

    @overload
    def __getitem__(self, index: int) -> Term: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Term]: ...
    def __getitem__(self, index: int | slice) -> Term | Sequence[Term]:
        return self._terms[index]

    def __iter__(self) -> Iterator[Term]:
        return iter(self._terms)

    def __str__(self) -> str:
        return "\n".join(map(str, self)) if self else f"inconsistent: {self.reason}"

    def __repr__(self) -> str:
        return f"<NormalForms {list(map(str, self)) or self}>"
