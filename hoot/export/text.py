"""A whole knowledge base as a HOOT module."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from hoot.abox.normalising import reach
from hoot.abox.relation import Relation
from hoot.abox.types import THING
from hoot.base.columns import Column, among, concat, distinct, pair, unpair
from hoot.base.names import HAS_SET, TOP, is_anonymous
from hoot.export.objects import ObjectWriter
from hoot.load.snapshot import Snapshot
from hoot.syntax.axioms import IsA
from hoot.syntax.writer import Writer
from hoot.terms.printing import Printer

_BATCH = 20_000


def module_lines(snapshot: Snapshot) -> Iterator[str]:
    """Yield the TBox as it was stated and the objects as normalised, in the order of names."""
    statements = snapshot.statements
    labels: dict[str, str] = {}
    numbers = count(1)

    def relabel(kind: str, key: str) -> str | None:
        if kind == "object" and is_anonymous(key):
            return labels.get(key) or labels.setdefault(key, f"_:b{next(numbers)}")
        return None

    writer = Writer(statements.prefixes, relabel)
    yield f"world {snapshot.tbox.world}."
    yield from writer.prefix_statements()
    yield from sorted(writer.statement(IsA(*link)) for link in stated_links(snapshot))
    yield from sorted(map(writer.statement, snapshot.tbox.axioms))
    objects = ObjectWriter(snapshot.context, Printer(snapshot.tbox.lattice, writer))
    nodes = _outermost(snapshot, objects)
    for start in range(0, len(nodes), _BATCH):
        yield from (text + "." for text in objects.texts(nodes[start : start + _BATCH]))


def stated_links(snapshot: Snapshot) -> Iterator[tuple[str, str]]:
    """Yield each is-a link once, and a link to `@` only for a sort that has no other."""
    links, dictionary = snapshot.statements.links, snapshot.statements.dictionary
    subs, sups = unpair(distinct(pair(links.subject, links.object)))
    topmost = sups == dictionary.find(TOP)
    kept = (~topmost | ~among(subs, subs[~topmost])) & (subs != dictionary.find(TOP))
    return zip(dictionary.keys(subs[kept]), dictionary.keys(sups[kept]), strict=True)


def _outermost(snapshot: Snapshot, objects: ObjectWriter) -> Column:
    """Return the objects that are written as statements, rather than inside another."""
    abox = snapshot.abox
    nodes = np.flatnonzero(abox.type_of >= THING).astype(np.int32)
    inner = objects.held_once(nodes)
    outer = nodes[~among(nodes, inner)]
    if len(inner):
        keys = distinct(concat(r.keys for name, r in abox.relations.items() if name != HAS_SET))
        inward = Relation(keys[among(unpair(keys)[1], inner)])
        # A ring of inner objects has nothing outside it, so one of them has to stand alone.
        left = set(inner.tolist()) - set(reach(inward, outer).tolist())
        while left:
            node, passed = min(left), set()
            while node not in passed:
                passed.add(node)
                node = int(inward.way(True).targets(node)[0])
            outer = np.append(outer, np.int32(node))
            left -= set(reach(inward, outer[-1:]).tolist())
    names = abox.dictionary.keys(outer)
    order = sorted(range(len(outer)), key=lambda i: (is_anonymous(names[i]), names[i]))
    return outer[np.array(order, np.intp)]
