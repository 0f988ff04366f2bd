"""Pictures of psi-terms and of objects."""

from collections import deque

from hoot.base.errors import HootError
from hoot.base.names import HAS_SET, SAME_AS, is_anonymous
from hoot.base.wording import plural
from hoot.check.narrator import Narrator
from hoot.columns.arrays import column
from hoot.osf.printer import feature_order
from hoot.osf.term import PsiTerm
from hoot.output.pictures.picture import MOST_BOXES, Kind, Picture
from hoot.reason.snapshot import Snapshot

_MOST_VALUES = 10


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
        lines = [f"{name} -> {narrator.node(value)}" for name, value in values[:_MOST_VALUES]]
        if len(values) > _MOST_VALUES:
            lines.append(f"and {plural(len(values) - _MOST_VALUES, 'more value')}")
        keys = abox.dictionary.keys(column([node, *abox.equal.way(True).targets(node).tolist()]))
        tags = " = ".join(narrator.writer.object(key) for key in keys if not is_anonymous(key))
        head = f"{tags} : " * bool(tags) + narrator.sort(abox.sort_of(node))
        picture.box(node, "focus" if node == root else "object", head, *lines)
    for source, target, name in links:
        picture.arrow(source, target, name)
    if beyond := sum(target not in depths for _, target, _ in links):
        picture.notes.append(f"{plural(beyond, 'link')} to further objects not shown")
    return picture
