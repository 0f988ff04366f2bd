"""Psi-terms: terms in normal form."""

from collections.abc import Sequence

from attrs import define

from hoot.osf.printer import Printer
from hoot.osf.subsumption import subsumes
from hoot.osf.unifier import Node


@define(eq=False, repr=False)
class PsiTerm:
    """A graph in normal form, which is never changed. If it is false, `reason` says why."""

    printer: Printer
    roots: Sequence[Node] = ()
    nodes: Sequence[Node] = ()
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.reason is None

    def __str__(self) -> str:
        printer = self.printer
        return printer.term(self.roots) if self else printer.sort(printer.lattice.bottom)

    def subsumes(self, other: "PsiTerm") -> bool:
        if self.reason is not None or other.reason is not None:
            return other.reason is not None
        return subsumes(self.printer.lattice, self.roots, other.roots)


@define
class Forms:
    """The maximal normal forms of a term, or the `reason` why it has none."""

    terms: Sequence[PsiTerm]
    reason: str | None = None
    truncated: bool = False
