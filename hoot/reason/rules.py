"""Axioms in the form in which they act on objects.

A rule's body is a psi-term, here called a test. Its head narrows a sort, adds a link, equates two
objects or forbids the match.
"""

from attrs import frozen

from hoot.sorts.lattice import Sort
from hoot.syntax.axioms import Axiom
from hoot.syntax.raw import Expression, Role


@frozen
class Is:
    sort: Sort


@frozen
class Exactly:
    """The object with this id, or one equal to it."""

    id: int


@frozen
class Every:
    tests: tuple["Test", ...]


@frozen
class Either:
    tests: tuple["Test", ...]


@frozen
class Has:
    role: Role
    test: "Test"


@frozen
class Loops:
    """An object that the role links to itself."""

    role: Role


@frozen
class Implied:
    """An instance of any of the named sorts that the TBox puts below `description`.

    `axioms` are those by which that is enough for the test that this one is part of.
    """

    sort: Sort
    description: Expression
    axioms: tuple[Axiom, ...] = ()


Test = Is | Exactly | Every | Either | Has | Loops | Implied


@frozen(eq=False)
class Rule:
    axiom: Axiom


@frozen(eq=False)
class Narrow(Rule):
    """What passes `body` is a `sort`."""

    body: Test
    sort: Sort


@frozen(eq=False)
class Constrain(Rule):
    """What `role` reaches from an object that passes `body` is a `sort`."""

    body: Test
    role: Role
    sort: Sort


@frozen(eq=False)
class Link(Rule):
    """What passes `body` is linked to the node `target`, or to itself if that is None."""

    body: Test
    role: Role
    target: int | None


@frozen(eq=False)
class Identify(Rule):
    """What passes `body` is the object `target`."""

    body: Test
    target: int


@frozen(eq=False)
class Forbid(Rule):
    body: Test


@frozen(eq=False)
class Single(Rule):
    """From what passes `body`, `role` reaches at most one node that passes `filler`."""

    body: Test
    role: Role
    filler: Test


@frozen(eq=False)
class Compose(Rule):
    """A path along `chain` is a link of `role`."""

    chain: tuple[Role, ...]
    role: Role


@frozen(eq=False)
class Close(Rule):
    """The feature is transitive."""

    feature: str


@frozen(eq=False)
class Separate(Rule):
    """No pair is linked by both roles."""

    first: Role
    second: Role


@frozen(eq=False)
class Differ(Rule):
    ids: tuple[int, ...]


@frozen(eq=False)
class Keyed(Rule):
    """Named objects that pass `body` and share a value of each role are equal."""

    body: Test
    roles: tuple[Role, ...]


def roles_of(rule: Rule) -> list[Role]:
    """Return the roles whose links a rule reads."""
    match rule:
        case Constrain(role=role) | Single(role=role):
            own = [role]
        case Compose(chain=roles) | Keyed(roles=roles):
            own = list(roles)
        case Close(feature=feature):
            own = [Role(feature)]
        case Separate(first=first, second=second):
            own = [first, second]
        case _:
            own = []
    return own + [test.role for test in tests_of(rule) if isinstance(test, Has | Loops)]


def tests_of(rule: Rule) -> list[Test]:
    """Return a rule's tests and all those within them."""
    tests: list[Test] = [getattr(rule, name) for name in ("body", "filler") if hasattr(rule, name)]
    for test in tests:
        if isinstance(test, Every | Either):
            tests += test.tests
        elif isinstance(test, Has):
            tests.append(test.test)
    return tests
