"""Pictures of the statements behind a finding or a claim."""

from collections import Counter
from collections.abc import Collection, Sequence
from pathlib import PurePath

from hoot.base.errors import HootError, Place
from hoot.base.findings import Step
from hoot.base.literal import Literal
from hoot.base.names import NOTHING, OBJECT, TOP
from hoot.check.narrator import Narrator
from hoot.output.pictures.picture import Kind, Picture
from hoot.reason.snapshot import Snapshot
from hoot.syntax.axioms import Inclusion
from hoot.syntax.module import Module
from hoot.syntax.parser import parse_module
from hoot.syntax.raw import Expression, Named, One, RawTerm
from hoot.syntax.traversal import sorts_in

Link = tuple[Expression, str, Expression]

# Of a statement with more sorts than this, only those that matter elsewhere are drawn.
_FEW = 3


def explanation_picture(
    snapshot: Snapshot, title: str, steps: Sequence[Step], faulty: Collection[str] = ()
) -> Picture:
    """Draw a link or a fact as an arrow, and any other statement as a box tied to its sorts."""
    narrator, picture = Narrator(snapshot), Picture(title)
    writer = narrator.writer
    keys = [OBJECT + name[1:] if name.startswith("#") else name for name in faulty]
    marked = {*map(Named, keys), *map(One, keys)}

    def box(thing: Expression) -> None:
        kind: Kind = "value" if isinstance(thing, Literal) else "sort"
        kind = "fault" if thing in marked else "object" if isinstance(thing, One) else kind
        picture.box(thing, kind, writer.expression(thing))

    modules = [_parsed(step) for step in steps]
    links = [_link(module, narrator) for module in modules]
    mentions = [
        [link[0], link[2]] if link else _sorts(module)
        for link, module in zip(links, modules, strict=True)
    ]
    counts = Counter(thing for things in mentions for thing in things)
    one_file = len({step.file for step in steps}) == 1
    met: set[Expression] = {link[2] for link in links if link}
    subsorts = {a.sub for module in modules for a in module.axioms if isinstance(a, Inclusion)}
    for step, link, things in zip(steps, links, mentions, strict=True):
        place = _place(step, one_file)
        if link:
            box(link[0])
            box(link[2])
            picture.arrow(link[0], link[2], link[1], place)
            continue
        picture.box(step, "statement", step.text, place)
        for thing in things:
            if len(things) <= _FEW or counts[thing] > 1 or thing in marked:
                box(thing)
                is_before = thing in met or thing in marked or thing in subsorts
                picture.arrow(*((thing, step) if is_before else (step, thing)), loose=True)
                met.add(thing)
    return picture


def _parsed(step: Step) -> Module:
    try:
        return parse_module(step.statement)
    except HootError:
        # A plugin's check may quote a statement of its own language.
        return Module()


def _link(module: Module, narrator: Narrator) -> Link | None:
    """Return the ends and the label of a statement that is one is-a link or one fact."""
    if len(module.subsorts) == 1 and not module.axioms:
        return Named(module.subsorts[0]), "is-a", Named(module.supersorts[0])
    if len(module.objects) != 1 or len(module.objects[0]) != 1:
        return None
    ((term,),) = module.objects
    if not term.tag or term.sort is None:
        return None
    subject = One(term.tag[1:])
    if not term.arguments:
        return subject, "instance of", term.sort
    if len(term.arguments) == 1 and term.sort == Named(TOP):
        (argument,) = term.arguments
        if (value := _value(argument.term)) is not None:
            return subject, narrator.writer.feature(argument.feature), value
    return None


def _value(term: RawTerm) -> Expression | None:
    if term.members is not None and len(term.members) == 1:
        (term,) = term.members
    if term.arguments or term.members is not None:
        return None
    return One(term.tag[1:]) if term.tag else term.sort


def _sorts(module: Module) -> list[Expression]:
    names = (sort.name for axiom in module.axioms for sort in sorts_in(axiom))
    return [Named(name) for name in dict.fromkeys(names) if name not in (TOP, NOTHING)]


def _place(step: Step, one_file: bool) -> str:
    if one_file:
        return f"line {step.line}" if step.line else ""
    return str(Place(step.file and PurePath(step.file).name, step.line))
