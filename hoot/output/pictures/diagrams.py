"""What is drawn: psi-terms, objects, parts of the taxonomy, and the statements of a proof."""

from collections import Counter, deque
from collections.abc import Collection, Sequence
from pathlib import PurePath

from hoot.base.errors import HootError, Place
from hoot.base.findings import Step
from hoot.base.literal import Literal
from hoot.base.names import HAS_SET, NOTHING, OBJECT, SAME_AS, TOP, is_anonymous
from hoot.base.wording import plural
from hoot.check.narrator import Narrator
from hoot.columns.arrays import column
from hoot.columns.graph import reachable
from hoot.osf.printer import feature_order
from hoot.osf.term import PsiTerm
from hoot.output.pictures.picture import MOST_BOXES, Kind, Picture
from hoot.output.sort_tree import SortTree
from hoot.reason.snapshot import Snapshot
from hoot.syntax.axioms import Inclusion
from hoot.syntax.module import Module
from hoot.syntax.parser import parse_module, parse_sort
from hoot.syntax.raw import Expression, Named, One, RawTerm
from hoot.syntax.traversal import sorts_in

MOST_VALUES = 10


def term_picture(*terms: PsiTerm, title: str = "") -> Picture:
    """Draw each node once, so that sharing and cycles show."""
    picture = Picture(title)
    for position, term in enumerate(terms):
        printer = term.printer
        writer = printer.writer
        queue = deque(dict.fromkeys(root.find() for root in term.roots))
        roots, seen, links = set(queue), set(queue), []
        while queue:
            node = queue.popleft()
            tags = [writer.object(key) for key in node.objects]
            tags += [writer.tag(t) for t in node.tags if t[0] != "#" and " " not in t]
            sort = printer.sort(node.sort)
            kind: Kind = "value" if node.sort.values and not node.sort.objects else "sort"
            kind = "focus" if node in roots else "object" if node.objects else kind
            picture.box((position, node), kind, f"{' = '.join(tags)} : {sort}" if tags else sort)
            targets = [("member", member) for member in node.members or ()]
            for feature in sorted(node.arcs, key=feature_order):
                value = node.arcs[feature].find()
                items = (value.members or ()) if value.loose else [value]
                targets += [(writer.feature(feature), item) for item in items]
            for label, target in targets:
                links.append((node, target := target.find(), label))
                if target not in seen:
                    seen.add(target)
                    queue.append(target)
        for source, target, label in links:
            picture.arrow((position, source), (position, target), label)
    return picture


def object_picture(snapshot: Snapshot, key: str, depth: int) -> Picture:
    """Draw an object and those within `depth` links of it, each with its values inside."""
    abox, narrator = snapshot.abox, Narrator(snapshot)
    found = abox.node(abox.dictionary.find(key))
    if not len(found):
        raise HootError(f"{narrator.writer.object(key)} is set aside; `hoot check` says why")
    root = int(found[0])
    features = sorted(abox.relations.keys() - {HAS_SET, SAME_AS}, key=feature_order)
    picture = Picture(narrator.writer.object(key))
    nodes, depths, links = [root], {root: 0}, []
    for node in nodes:
        values = []
        for feature in features:
            targets = abox.relations[feature].targets(node)
            if not len(targets):
                continue
            name, are_objects = narrator.writer.feature(feature), abox.are_objects(targets)
            values += [(name, value) for value in targets[~are_objects].tolist()]
            for target in targets[are_objects].tolist():
                links.append((node, target, name))
                if target not in depths and depths[node] < depth and len(nodes) < MOST_BOXES:
                    depths[target] = depths[node] + 1
                    nodes.append(target)
        lines = [f"{name} -> {narrator.node(value)}" for name, value in values[:MOST_VALUES]]
        if len(values) > MOST_VALUES:
            lines.append(f"and {plural(len(values) - MOST_VALUES, 'more value')}")
        keys = abox.dictionary.keys(column([node, *abox.equal.way(True).targets(node).tolist()]))
        tags = " = ".join(narrator.writer.object(key) for key in keys if not is_anonymous(key))
        head = f"{tags} : " * bool(tags) + narrator.sort(abox.sort_of(node))
        picture.box(node, "focus" if node == root else "object", head, *lines)
    for source, target, name in links:
        picture.arrow(source, target, name)
    if beyond := sum(target not in depths for _, target, _ in links):
        picture.notes.append(f"{plural(beyond, 'link')} to further objects not shown")
    return picture


MOST_AT_TOP = 60


def taxonomy_picture(
    snapshot: Snapshot,
    sort: str | None = None,
    above: bool = True,
    below: bool = True,
    depth: int | None = None,
) -> Picture:
    """Draw the sorts around one, or those at the top. Arrows point to the more general sort."""
    sorts = SortTree(snapshot)
    focus = [0] if sort is None else _numbers(snapshot, sort)
    ups = reachable(focus, sorts.parents, depth) if above else focus
    downs = reachable(focus, sorts.live_children, depth) if below else focus
    most = MOST_AT_TOP if sort is None and depth is None else MOST_BOXES
    wanted = list(dict.fromkeys([*ups[: most // 2], *downs, *ups]))
    shown = wanted[:most]
    drawn, opened = set(shown), set(downs if below else ())
    picture = Picture("The taxonomy" if sort is None else f"Around {sort}", leftward=True)
    for number in shown:
        label = sorts.label(number)
        lines = [sorts.name(number), label and f"'{label}'"]
        kind: Kind = "focus" if number in focus else "sort"
        if sorts.is_empty(number):
            kind = "fault"
            lines.append("(no instance)")
        if number in opened and (hidden := len(set(sorts.live_children(number)) - drawn)):
            lines.append(f"(+{plural(hidden, 'subsort')})")
        picture.box(number, kind, *lines)
    for number in shown:
        for parent in sorts.parents(number):
            picture.arrow(number, parent)
    if apart := len({sub for sort in opened for sub in sorts.children(sort)} & sorts.set_apart):
        picture.notes.append(f"{plural(apart, 'obsolete sort')} not shown")
    if len(wanted) > most:
        picture.notes.append(
            f"the nearest {most} of {len(wanted):,} sorts; choose a part with --sort and --depth"
        )
    return picture


def _numbers(snapshot: Snapshot, text: str) -> list[int]:
    """Return the sort of a name, or the maximal sorts in an expression."""
    taxonomy, lattice, names = snapshot.tbox.taxonomy, snapshot.tbox.lattice, snapshot.vocabulary
    try:
        parsed = Named(key) if (key := names.key(text)) else parse_sort(text, names.prefixes)
        sort = snapshot.normaliser.sort(parsed, names.sorts.require)
    except HootError as error:
        raise error.within(text) from None
    if isinstance(parsed, Named):
        name = TOP if parsed.name == TOP else names.sorts.require(parsed.name)
        numbers = [taxonomy.number(name)] if taxonomy.declares(name) else []
    else:
        numbers = taxonomy.maximal(taxonomy.whole(lattice.bits(sort)))
    if not (numbers := [number for number in numbers if number < taxonomy.size]):
        raise HootError(f"no declared sort lies in {text}, so there is nothing to draw")
    return numbers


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
