"""A whole knowledge base as a HOOT module."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from hoot.abox.abox import are_named
from hoot.base.names import HAS_SET, is_anonymous
from hoot.columns.arrays import Column, among, concat, distinct, unpair
from hoot.columns.relation import Relation
from hoot.osf.printer import Printer
from hoot.output.export.object_terms import ObjectWriter
from hoot.output.export.whole_graph import described, stated_links, with_representatives
from hoot.reason.outcome import reach
from hoot.reason.snapshot import Snapshot
from hoot.syntax.axioms import IsA
from hoot.syntax.writer import Writer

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
    in_axioms: set[int] = set()
    axioms = with_representatives(snapshot, snapshot.tbox.axioms, in_axioms)
    yield from sorted(set(map(writer.statement, axioms)))
    nodes = snapshot.abox.objects()
    ranks = _blank_ranks(snapshot, nodes)
    objects = ObjectWriter(
        snapshot.context, Printer(snapshot.tbox.lattice, writer), ranks, in_axioms
    )
    nodes = _outermost(snapshot, objects, nodes)
    for start in range(0, len(nodes), _BATCH):
        yield from (text + "." for text in objects.texts(nodes[start : start + _BATCH]))


def _blank_ranks(snapshot: Snapshot, nodes: Column) -> dict[int, int]:
    """Number the anonymous objects by where they stand, since their labels mean nothing."""
    abox = snapshot.abox
    if are_named(abox.dictionary, nodes).all():
        return {}
    blanks = described(snapshot.context, nodes).blanks()
    return {abox.dictionary.find(key): rank for rank, key in enumerate(blanks)}


def _outermost(snapshot: Snapshot, objects: ObjectWriter, nodes: Column) -> Column:
    """Return the objects that are written as statements, rather than inside another."""
    abox = snapshot.abox
    inner = objects.held_once(nodes)
    outer = nodes[~among(nodes, inner)]
    if len(inner):
        keys = distinct(concat(r.keys for name, r in abox.relations.items() if name != HAS_SET))
        inward = Relation(keys[among(unpair(keys)[1], inner)])
        # A ring of inner objects has nothing outside it, so one of them has to stand alone.
        left = set(inner.tolist()) - set(reach(inward, outer).tolist())
        for node in sorted(left, key=objects.order):
            if node not in left:
                continue
            passed = set()
            while node not in passed:
                passed.add(node)
                node = int(inward.way(True).targets(node)[0])
            outer = np.append(outer, np.int32(node))
            left -= set(reach(inward, outer[-1:]).tolist())
    return np.array(sorted(outer.tolist(), key=objects.order), np.int32)
