"""`Term` and `NormalForms`: psi-terms as programs hold them."""

from collections.abc import Iterator, Sequence
from typing import overload

from hoot.osf.term import Forms, PsiTerm


class Term:
    """A psi-term, which never changes. `str` gives text that reads back.

    The inconsistent term is false, and its `reason` says what clashed. Two terms are equal if
    each subsumes the other, so the names of `!` and `?` tags make no difference.
    """

    __slots__ = ("_term", "reason")

    def __init__(self, term: PsiTerm) -> None:
        self._term = term
        self.reason = term.reason

    def __bool__(self) -> bool:
        return self.reason is None

    def __str__(self) -> str:
        return str(self._term)

    def __repr__(self) -> str:
        return f"<Term {self}>" if self else f"<Term, inconsistent: {self.reason}>"

    def _repr_html_(self) -> str:
        from hoot.output.html.notebook import term_html

        return term_html(self._term)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Term):
            return NotImplemented
        a, b = self._term, other._term
        if a.printer.lattice is not b.printer.lattice:
            return str(a) == str(b)
        return a.subsumes(b) and b.subsumes(a)

    def __hash__(self) -> int:
        return hash(tuple(frozenset(root.arcs) for root in self._term.roots))

    @property
    def sort(self) -> str:
        """The sort of the root."""
        return self._term.printer.sort(self._term.roots[0].sort) if self else str(self)


def psi_term_of(term: Term) -> PsiTerm:
    return term._term


class NormalForms(Sequence[Term]):
    """The maximal normal forms of a term. There are none if it is inconsistent: see `reason`.

    `truncated` is true if the search stopped at its limit.
    """

    def __init__(self, forms: Forms) -> None:
        self._forms = forms
        self._terms = tuple(map(Term, forms.terms))
        self.reason = forms.reason
        self.truncated = forms.truncated

    def _repr_html_(self) -> str:
        from hoot.output.html.notebook import forms_html

        return forms_html(self._forms)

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
