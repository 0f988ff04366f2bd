"""Rules as flat lists of atoms: making them from terms, and checking that they can be run."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from hoot.base.errors import NOWHERE, HootError, Place
from hoot.base.limits import EXPRESSION_DEPTH
from hoot.base.literal import Literal
from hoot.syntax.axioms import Arc, Atom, End, Member, Rule
from hoot.syntax.conditions import Apply, Condition, Var, scheduled, within
from hoot.syntax.raw import ANYTHING, One, RawTerm, Role, SetOf
from hoot.syntax.traversal import parts

# These give another result each time, or a new object.
_NOT_IN_RULES = {"now", "rand", "uuid", "struuid", "bnode", "iri"}


def ends(atom: Atom) -> tuple[End, ...]:
    return (atom.node,) if isinstance(atom, Member) else (atom.source, atom.target)


def variables(atoms: Iterable[Atom]) -> list[Var]:
    return list(dict.fromkeys(e for atom in atoms for e in ends(atom) if isinstance(e, Var)))


def arc(source: End, role: Role, target: End) -> Arc:
    return Arc(target, role.reversed(), source) if role.inverse else Arc(source, role, target)


def checked(rule: Rule) -> Rule:
    """Return a rule, or raise an error unless its body gives a value to all that it uses."""
    bound = variables(rule.body)
    computed = [target for target, _ in scheduled(rule.conditions, bound)]
    for variable in variables(rule.head):
        if variable not in bound and variable not in computed:
            raise HootError(f"?{variable.name} is in the rule's head, but nothing gives it a value")
    for part in (part for condition in rule.conditions for part in within(condition)):
        if isinstance(part, Apply) and part.function in _NOT_IN_RULES:
            raise HootError(f"a rule cannot use {part.function}(), which makes something new")
    return rule


def rule_of(
    head: Sequence[RawTerm | Member],
    body: Sequence[RawTerm | Member],
    conditions: Sequence[Condition],
) -> Rule:
    """Flatten terms in the order of their text. The nodes with no tag are ?_1, ?_2 and so on."""
    tags = {f"?{v.name}" for v in variables(t for t in (*head, *body) if isinstance(t, Member))}
    terms = [term for term in (*head, *body) if isinstance(term, RawTerm)]
    for term in terms:
        terms += [*(term.members or ()), *(argument.term for argument in term.arguments)]
    tags.update(term.tag for term in terms if term.tag)
    tags.update(f"?{p.name}" for c in conditions for p in within(c) if isinstance(p, Var))
    unused = (Var(f"_{n}") for n in count(1) if not {f"?_{n}", f"!_{n}"} & tags)

    def end_of(term: RawTerm, in_head: bool) -> End:
        if term.tag and term.tag[0] == "#":
            return One(term.tag[1:])
        if term.tag:
            name = term.tag[1:]
            while term.tag[0] == "!" and f"?{name}" in tags:
                name += "_"
            return Var(name)
        if isinstance(term.sort, Literal) and not term.arguments:
            return term.sort
        if in_head:
            raise _fault(term, "a rule makes no new objects: write a tag of its body, or a value")
        return next(unused)

    def atoms(term: RawTerm, node: End, in_head: bool, depth: int) -> Iterator[Atom]:
        if depth > EXPRESSION_DEPTH:
            raise _fault(term, f"this rule is nested more than {EXPRESSION_DEPTH} deep")
        sort = term.sort or ANYTHING
        if term.members is not None or any(isinstance(part, SetOf) for part in parts(sort)):
            raise _fault(term, "a rule speaks of a set's members one by one, and not of the set")
        if sort not in (ANYTHING, node) or not (depth or term.arguments):
            yield Member(node, sort)
        for argument in term.arguments:
            value = argument.term
            for member in value.members if value.members and not value.tag else [value]:
                target = end_of(member, in_head)
                yield Arc(node, Role(argument.feature), target)
                yield from atoms(member, target, in_head, depth + 1)

    def flat(roots: Sequence[RawTerm | Member], in_head: bool) -> Iterator[Atom]:
        for root in roots:
            if isinstance(root, Member):
                yield root
            else:
                yield from atoms(root, end_of(root, in_head), in_head, 0)

    return checked(Rule(tuple(flat(head, True)), tuple(flat(body, False)), tuple(conditions)))


def _fault(term: RawTerm, message: str) -> HootError:
    return HootError(message, Place(None, term.line, term.column) if term.line else NOWHERE)
