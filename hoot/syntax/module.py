"""What one HOOT text holds."""

from attrs import define, field

from hoot.base.errors import Place
from hoot.base.limits import LINK_ALLOWANCE
from hoot.syntax.axioms import Axiom, World
from hoot.syntax.raw import RawTerm

TOO_MANY_LINKS = (
    f"the lists around is-a multiply out to more than {LINK_ALLOWANCE:,} links; "
    "put one sort between them"
)


@define
class Module:
    """The statements of a text, sorted into the three boxes.

    The is-a links are three parallel lists, since there may be millions. `name.` is a link to
    `@`. An entry of `objects` or `queries` is one statement: terms that share their tags.
    """

    file: str | None = None
    prefixes: dict[str, str] = field(factory=dict)
    imports: list[tuple[str, Place]] = field(factory=list)
    world: World | None = None
    subsorts: list[str] = field(factory=list)
    supersorts: list[str] = field(factory=list)
    link_lines: list[int] = field(factory=list)
    axioms: list[Axiom] = field(factory=list)
    objects: list[list[RawTerm]] = field(factory=list)
    queries: list[list[RawTerm]] = field(factory=list)
