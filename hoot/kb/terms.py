"""`Term` and `NormalForms`: psi-terms as programs hold them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, overload

from hoot.base.errors import HootError
from hoot.base.names import name_of
from hoot.osf.printer import feature_order
from hoot.osf.term import Forms, PsiTerm
from hoot.osf.unifier import Node, settle
from hoot.osf.vocabulary import Vocabulary
from hoot.query.solutions import Cell, Object
from hoot.syntax.parser import parse_terms
from hoot.syntax.raw import Named, RawTerm
from hoot.values.literals import to_python

if TYPE_CHECKING:
    from hoot.query.operators import Psi


class Term:
    """A psi-term, which never changes. `str` gives text that reads back.

    The inconsistent term is false, and its `reason` says what clashed. Two terms are equal if
    each subsumes the other, so the names of `!` and `?` tags make no difference.
    """

    __slots__ = ("_parts", "_root", "_whole", "reason")

    def __init__(self, term: PsiTerm) -> None:
        self._whole = term
        self._root = term.roots[0].find() if term else None
        # The term at each node that a walk has reached, shared by all of them.
        self._parts: dict[Node, Term] = {}
        self.reason = term.reason

    @property
    def _term(self) -> PsiTerm:
        whole = self._whole
        if self._root and not whole.nodes:
            whole.nodes = settle([self._root])
        return whole

    def _part(self, node: Node) -> "Term":
        if not self._parts and self._root and len(self._whole.roots) == 1:
            self._parts[self._root] = self
        node = node.find()
        if node not in self._parts:
            part = Term(PsiTerm(self._whole.printer, [node]))
            part._parts = self._parts
            self._parts.setdefault(node, part)
        return self._parts[node]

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
        return self._whole.printer.sort(self._root.sort) if self._root else str(self)

    @property
    def features(self) -> Mapping[str, "Term"]:
        """The term that each feature of the root leads to. A shared node is one Python object."""
        arcs = self._root.arcs if self._root else {}
        parts = {name: self._part(arcs[name]) for name in sorted(arcs, key=feature_order)}
        return _Features(parts, self._whole.printer.writer.feature)

    @property
    def members(self) -> "tuple[Term, ...] | None":
        """The members of a set, or of a set-valued feature. It is None for any other term."""
        members = self._root.members if self._root else None
        return None if members is None else tuple(map(self._part, members))

    @property
    def value(self) -> Cell:
        """The value or the `Object` that the root stands for, if it stands for one."""
        if self._root and self._root.sort.literal:
            return to_python(self._root.sort.literal)
        return Object(self._root.objects[0]) if self._root and self._root.objects else None


class _Features(Mapping[str, Term]):
    """Its keys are names as HOOT prints them. A full IRI, or a position as an int, works too."""

    def __init__(self, parts: dict[str, Term], write: Callable[[str], str]) -> None:
        self._by_key = parts
        self._by_name = {write(key): part for key, part in parts.items()}

    def __getitem__(self, feature: str | int) -> Term:
        name = str.__str__(feature) if isinstance(feature, str) else str(feature)
        found = self._by_name.get(name) or self._by_key.get(name_of(name))
        if found is None:
            raise KeyError(feature)
        return found

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    def __repr__(self) -> str:
        return repr(self._by_name)


def raw_terms(written: "str | Psi", vocabulary: Vocabulary) -> list[RawTerm]:
    """Read text, a `Psi`, an `Object`, or an IRI that names a sort or an object."""
    if isinstance(written, str):
        key = vocabulary.key(written)
        is_object = key and not vocabulary.sorts.contains(key) and vocabulary.objects.contains(key)
        if is_object or (isinstance(written, Object) and not vocabulary.sorts.contains(key or "")):
            return [RawTerm("#" + str.__str__(Object(written)))]
        return [RawTerm(sort=Named(key))] if key else parse_terms(written, vocabulary.prefixes)
    from hoot.query.operators import Psi
    from hoot.query.tree.binder import raw_of

    if not isinstance(written, Psi):
        raise HootError(f"a term is text, a Term or a Psi, and not a {type(written).__name__}")
    return [raw_of(written)]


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
