"""Terms and sort expressions as written, before any name is looked up.

A name is a key (see `hoot.base.names`): prefixes are already expanded, bare names stay bare.
"""

from typing import Any

from attrs import define, field, frozen

from hoot.base.errors import NOWHERE, Place
from hoot.base.literal import Literal
from hoot.base.names import TOP


@frozen(cache_hash=True)
class Named:
    """A sort by its name: a declared one, `@`, `integer` and the like, or a datatype's IRI."""

    name: str
    place: Place = field(default=NOWHERE, eq=False, repr=False)


ANYTHING = Named(TOP)


@frozen(cache_hash=True)
class Faceted:
    """`integer[>= 18]`: a built-in datatype, and facets by their names in XML Schema."""

    datatype: str
    facets: tuple[tuple[str, Literal], ...]


@frozen(cache_hash=True)
class SetOf:
    element: "Expression"


@frozen(cache_hash=True)
class AllOf:
    """`a & b`."""

    members: tuple["Expression", ...]


@frozen(cache_hash=True)
class AnyOf:
    """`{a; b}`."""

    members: tuple["Expression", ...]


@frozen(cache_hash=True)
class Except:
    r"""`a \ b`. A complement is `@ \ b`."""

    kept: "Expression"
    removed: "Expression"


# The forms below occur in axioms only, where an expression is called a description.


@frozen(cache_hash=True, order=True)
class Role:
    """A feature, `f`, or the same followed backwards, `^f`."""

    feature: str
    inverse: bool = False

    def reversed(self) -> "Role":
        return Role(self.feature, not self.inverse)


@frozen(cache_hash=True)
class One:
    """`#a`: the sort whose only instance is that object."""

    key: str


@frozen(cache_hash=True)
class Some:
    """`@(f -> filler)`. With a `One` or a `Literal` as filler it is OWL's `hasValue`."""

    role: Role
    filler: "Expression"


@frozen(cache_hash=True)
class Only:
    """`@(f -> setOf(filler))`."""

    role: Role
    filler: "Expression"


@frozen(cache_hash=True)
class AtMost:
    """`@(f -> at-most 1 filler)`."""

    count: int
    role: Role
    filler: "Expression"


@frozen(cache_hash=True)
class AtLeast:
    """`@(f -> at-least 2 filler)`."""

    count: int
    role: Role
    filler: "Expression"


@frozen(cache_hash=True)
class HasSelf:
    """`@(f -> !self)`."""

    role: Role


@frozen(cache_hash=True)
class Tagged:
    """`!N : sort`, or `!N` alone. It occurs only in a theory."""

    tag: str
    sort: "Expression"


Restriction = Some | Only | AtMost | AtLeast | HasSelf
Expression = Named | Literal | Faceted | SetOf | AllOf | AnyOf | Except | One | Restriction | Tagged


@define(eq=False, repr=False)
class RawTerm:
    """A term as written: tags may recur, and so may features.

    `tag` is `!X`, `?X`, or `#` and then an object's key. A tag alone has the sort None. A set has
    `members` and no sort. Positional arguments have the features "1", "2" and so on.
    The first term of a query holds the conditions that follow `where`.
    """

    tag: str | None = None
    sort: Expression | None = None
    arguments: list["Argument"] = field(factory=list)
    members: list["RawTerm"] | None = None
    line: int = 0
    column: int = 0
    where: tuple[Any, ...] = ()


@define(eq=False, repr=False)
class Argument:
    """`feature -> term`, with the line and column of the feature."""

    feature: str
    term: RawTerm
    line: int = 0
    column: int = 0
