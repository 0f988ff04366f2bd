"""What each rule concludes from a change."""

from collections.abc import Iterator

import numpy as np

from hoot.abox.abox import ABox, are_named
from hoot.abox.closure import Closure
from hoot.columns.arrays import EMPTY, Column, column, concat, distinct, firsts, pair, unpair
from hoot.columns.relation import NO_LINKS, Relation
from hoot.match.delta import Change, is_trivial, newly_passing, passes
from hoot.reason import rules as r
from hoot.reason.trace import Cause, Equating, Linking, Narrowing, Violation
from hoot.sorts.lattice import Sort
from hoot.syntax.raw import Role
from hoot.values.literals import surely_differ

Conclusion = Narrowing | Linking | Equating | Violation


def fire(rule: r.Rule, change: Change) -> Iterator[Conclusion]:
    abox = change.abox
    match rule:
        case r.Narrow(body=body, sort=sort):
            yield narrowing(abox, rule, newly_passing(change, body), sort)
        case r.Constrain(body=body, role=role, sort=sort):
            sources, targets = _links_from(change, body, role)
            yield narrowing(abox, rule, targets, sort, sources)
        case r.Link(body=body, role=role, target=target):
            nodes = _objects(abox, newly_passing(change, body))
            ends = nodes if target is None else abox.node(target).repeat(len(nodes))
            yield linking(abox, rule, role, nodes, ends)
        case r.Identify(body=body, target=target):
            nodes = _objects(abox, newly_passing(change, body))
            yield Equating(rule, nodes, abox.node(target).repeat(len(nodes)))
        case r.Forbid(body=body):
            yield from (Violation(rule, (node,)) for node in newly_passing(change, body).tolist())
        case r.Single():
            yield from _single(rule, change)
        case r.Compose(chain=chain, role=role):
            for position in range(len(chain)):
                yield linking(abox, rule, role, *_paths(change, chain, position))
        case r.Separate(first=first, second=second):
            for new, other in ((first, second), (second, first)):
                sources, targets = change.links(new).pairs()
                rows, forms = abox.in_every_form(targets)
                both = distinct(rows[abox.links(other).has(sources[rows], forms)])
                pairs = zip(sources[both].tolist(), targets[both].tolist(), strict=True)
                yield from (Violation(rule, ends) for ends in pairs)
        case r.Differ(ids=ids):
            seen: dict[int, int] = {}
            for seat, node in enumerate(abox.representatives(column(ids)).tolist()):
                if seen.setdefault(node, seat) != seat:
                    yield Violation(rule, (ids[seen[node]], ids[seat]))
        case r.Keyed():
            yield _keyed(rule, abox)


def narrowing(
    abox: ABox, cause: Cause, nodes: Column, sort: Sort, via: Column | None = None
) -> Narrowing:
    return Narrowing(cause, nodes, np.full(len(nodes), abox.types.number(sort), np.int32), via)


def linking(abox: ABox, cause: Cause, role: Role, sources: Column, targets: Column) -> Linking:
    if role.inverse:
        sources, targets = targets, sources
    # A value has no features, even where an inverse would give it one.
    return Linking(cause, role.feature, pair(sources, targets)[abox.are_objects(sources)])


def rivals(abox: ABox, sources: Column, targets: Column) -> tuple[Column, Column, Column]:
    """Chain the different targets of each source: its values, named objects, then the others.

    Return a source and two of its targets in each row. Rows of one source must be adjacent.
    """
    first = firsts(sources)
    shared = ~first | np.append(~first[1:], False)
    sources, targets = sources[shared], targets[shared]
    if not len(sources):
        return EMPTY, EMPTY, EMPTY
    identity = abox.identities(targets)
    rank = abox.are_objects(targets).astype(np.int8) + ~are_named(abox.dictionary, targets)
    order = np.lexsort((identity, rank, sources))
    sources, targets, identity = sources[order], targets[order], identity[order]
    rows = np.flatnonzero((sources[1:] == sources[:-1]) & (identity[1:] != identity[:-1]))
    return sources[rows], targets[rows], targets[rows + 1]


def _objects(abox: ABox, nodes: Column) -> Column:
    return nodes[abox.are_objects(nodes)]


def _links_from(change: Change, body: r.Test, role: Role) -> tuple[Column, Column]:
    """Return the links from objects that pass a test, where the link or the passing is new."""
    abox = change.abox
    sources, targets = change.links(role).pairs()
    if is_trivial(abox, body):
        return sources, targets
    passing = passes(abox, body, sources)
    nodes = newly_passing(change, body) if len(sources) < len(abox.links(role)) else EMPTY
    rows, old = abox.links(role).follow(nodes)
    return concat([sources[passing], nodes[rows]]), concat([targets[passing], old])


def _single(rule: r.Single, change: Change) -> Iterator[Conclusion]:
    abox = change.abox
    nodes = newly_passing(change, r.Has(rule.role, rule.filler))
    nodes = nodes[passes(abox, rule.body, nodes)]
    if not is_trivial(abox, rule.body):
        nodes = distinct(concat([nodes, newly_passing(change, rule.body)]))
    if rule.role.inverse and len(abox.canonical):
        # All the forms of one value count as one subject.
        sources, targets = abox.links(rule.role).pairs()
        counted = passes(abox, rule.body, sources)
        sources, targets = unpair(distinct(pair(abox.identities(sources), targets)[counted]))
    else:
        rows, targets = abox.links(rule.role).follow(nodes)
        sources = nodes[rows]
    counted = passes(abox, rule.filler, targets)
    sources, left, right = rivals(abox, sources[counted], targets[counted])
    objects = abox.are_objects(left)
    yield Equating(rule, left[objects], right[objects], sources[objects])
    values = np.flatnonzero(~abox.are_objects(right)).tolist()
    differing = [i for i in values if surely_differ(abox.literal(left[i]), abox.literal(right[i]))]
    for i in {int(sources[i]): i for i in reversed(differing)}.values():
        yield Violation(rule, (int(sources[i]), int(left[i]), int(right[i])))


def _paths(change: Change, chain: tuple[Role, ...], position: int) -> tuple[Column, Column]:
    """Return the ends of the paths along a chain whose link at `position` is new."""
    abox = change.abox
    starts, ends = change.links(chain[position]).pairs()
    for role in reversed(chain[:position]):
        rows, earlier = abox.links(role.reversed()).follow(starts)
        starts, ends = unpair(distinct(pair(earlier, ends[rows])))
    for role in chain[position + 1 :]:
        rows, later = abox.links(role).follow(ends)
        starts, ends = unpair(distinct(pair(starts[rows], later)))
    return starts, ends


def closed(change: Change, feature: str) -> Relation:
    """Return the paths that use a new link. The older links are closed already."""
    abox, role = change.abox, Role(feature)
    new = change.links(role).minus(change.closed.get(feature, NO_LINKS))
    if not len(new):
        return NO_LINKS
    if len(new) == len(abox.links(role)):
        return Closure(new)
    starts, ends = new.sources(), new.way(True).sources()
    into, before = abox.links(role.reversed()).follow(starts)
    out_of, after = abox.links(role).follow(ends)
    around = [new.keys, pair(before, starts[into]), pair(ends[out_of], after)]
    return Closure(Relation(distinct(concat(around))))


def _keyed(rule: r.Keyed, abox: ABox) -> Equating:
    nodes = _objects(abox, abox.links(rule.roles[0]).sources())
    nodes = nodes[passes(abox, rule.body, nodes)]
    nodes = nodes[are_named(abox.dictionary, nodes)]
    # Objects with the same values so far share a signature; an object may have several.
    signatures: Column = np.zeros(len(nodes), np.int32)
    for role in rule.roles:
        rows, values = abox.links(role).follow(nodes)
        known = are_named(abox.dictionary, values)
        keys = pair(signatures[rows[known]], abox.identities(values[known]))
        ranks = distinct(keys).searchsorted(keys)
        signatures, nodes = unpair(distinct(pair(ranks, nodes[rows[known]])))
    rows = np.flatnonzero(signatures[1:] == signatures[:-1])
    return Equating(rule, nodes[rows], nodes[rows + 1])
