"""A layered layout from left to right, after Sugiyama, Tagawa and Toda.

Boxes take the even layers. An arrow has a slot in each layer that it crosses, and one of those
holds its label, so that nothing is drawn over anything else.
"""

from bisect import bisect_right, insort
from collections.abc import Sequence
from graphlib import TopologicalSorter
from itertools import accumulate, pairwise
from statistics import fmean

from attrs import define, field

Size = tuple[float, float]

_GAP = 10
_SWEEPS = 8


@define(eq=False)
class Slot:
    """Room for a box, a label or a passing line. `x` and `y` are its centre."""

    layer: int
    width: float = 0
    height: float = 0
    x: float = 0
    y: float = 0
    span: float = 0  # the width of its layer
    before: list["Slot"] = field(factory=list, repr=False)
    after: list["Slot"] = field(factory=list, repr=False)


@define
class Layout:
    """A route lists an arrow's slots from source to target. One of them is in `labels`."""

    boxes: list[Slot]
    routes: list[list[Slot]]
    labels: list[Slot]
    width: float
    height: float


def lay_out(
    sizes: Sequence[Size], links: Sequence[tuple[int, int]], labels: Sequence[Size]
) -> Layout:
    ranks = _ranks(len(sizes), links)
    boxes = [Slot(2 * rank, *size) for rank, size in zip(ranks, sizes, strict=True)]
    routes, labelled = [], []
    for (source, target), size in zip(links, labels, strict=True):
        left, right = sorted((boxes[source], boxes[target]), key=lambda slot: slot.layer)
        label = Slot(left.layer + 1, *size)
        route = [left, label, *map(Slot, range(left.layer + 2, right.layer)), right]
        for first, second in pairwise(route[:2] if source == target else route):
            first.after.append(second)
            second.before.append(first)
        routes.append(route if left is boxes[source] else route[::-1])
        labelled.append(label)
    layers = _ordered(boxes)
    width = _place_across(layers)
    return Layout(boxes, routes, labelled, width, _place_down(layers))


def _ranks(count: int, links: Sequence[tuple[int, int]]) -> list[int]:
    """Rank by longest paths, with the links that close cycles turned round."""
    targets: list[list[int]] = [[] for _ in range(count)]
    for source, target in links:
        targets[source].append(target)
    finished: dict[int, int] = {}
    seen: set[int] = set()
    stack = [(-1, iter(range(count)))]
    while stack:
        node, rest = stack[-1]
        if (following := next((other for other in rest if other not in seen), None)) is None:
            finished[node] = len(finished)
            stack.pop()
        else:
            seen.add(following)
            stack.append((following, iter(targets[following])))
    before: dict[int, list[int]] = {node: [] for node in range(count)}
    after: dict[int, list[int]] = {node: [] for node in range(count)}
    for ends in links:
        last, first = sorted(ends, key=finished.__getitem__)
        if first != last:
            before[last].append(first)
            after[first].append(last)
    order, ranks = list(TopologicalSorter(before).static_order()), [0] * count
    for node in order:
        ranks[node] = max((ranks[other] + 1 for other in before[node]), default=0)
    for node in reversed(order):
        if len(after[node]) > len(before[node]):
            ranks[node] = min(ranks[other] for other in after[node]) - 1
    return ranks


def _ordered(boxes: list[Slot]) -> list[list[Slot]]:
    """Fill the layers depth first, then sort each by its neighbours while that uncrosses lines."""
    layers: list[list[Slot]] = [[] for _ in range(max((b.layer for b in boxes), default=0) + 2)]
    seen: set[Slot] = set()
    stack = [box for box in reversed(boxes) if not box.before]
    while stack:
        if (slot := stack.pop()) not in seen:
            seen.add(slot)
            slot.y = len(layers[slot.layer])
            layers[slot.layer].append(slot)
            stack += reversed(slot.after)
    best, fewest = [list(layer) for layer in layers], _crossings(layers)
    for sweep in range(_SWEEPS if fewest else 0):
        for layer in layers if sweep % 2 else reversed(layers):
            wishes = {s: _middle(s.before if sweep % 2 else s.after, s) for s in layer}
            # A slot with no neighbour on that side keeps its position.
            free = [slot for slot in layer if (slot.before if sweep % 2 else slot.after)]
            moved, movable = iter(sorted(free, key=wishes.__getitem__)), set(free)
            layer[:] = [next(moved) if slot in movable else slot for slot in layer]
            for position, slot in enumerate(layer):
                slot.y = position
        if (crossings := _crossings(layers)) < fewest:
            best, fewest = [list(layer) for layer in layers], crossings
    return best


def _crossings(layers: list[list[Slot]]) -> int:
    count = 0
    for layer in layers:
        ends: list[float] = []
        for end in (y for slot in layer for y in sorted(other.y for other in slot.after)):
            count += len(ends) - bisect_right(ends, end)
            insort(ends, end)
    return count


def _middle(neighbours: list[Slot], slot: Slot) -> float:
    return fmean([other.y for other in neighbours]) if neighbours else slot.y


def _place_across(layers: list[list[Slot]]) -> float:
    x = right = 0.0
    for layer, following in pairwise([*layers, []]):
        span = max((slot.width for slot in layer), default=0)
        for slot in layer:
            slot.x, slot.span = x + span / 2, span
        right = x + span if layer else right
        # A wide fan needs more room to bend in.
        fans = [len(slot.after) for slot in layer] + [len(slot.before) for slot in following]
        x += span + min(30 + 4 * max(fans, default=0), 110)
    return right


def _place_down(layers: list[list[Slot]]) -> float:
    """Move slots towards their neighbours, keeping their order and their distance."""
    for layer in layers:
        _pack(layer, [0.0] * len(layer))
    for sweep in range(2 * _SWEEPS):
        for layer in reversed(layers) if sweep % 2 else layers:
            sides = ((s.after or s.before) if sweep % 2 else (s.before or s.after) for s in layer)
            _pack(layer, list(map(_middle, sides, layer)))
    slots = [slot for layer in layers for slot in layer]
    top = min((slot.y - slot.height / 2 for slot in slots), default=0)
    for slot in slots:
        slot.y -= top
    return max((slot.y + slot.height / 2 for slot in slots), default=0)


def _pack(layer: list[Slot], wishes: list[float]) -> None:
    """Come as near to the wishes as least squares can, by pooling slots that would overlap."""
    gaps = ((upper.height + lower.height) / 2 + _GAP for upper, lower in pairwise(layer))
    offsets = list(accumulate(gaps, initial=0.0))[: len(layer)]
    pools: list[tuple[float, int]] = []
    for wish, offset in zip(wishes, offsets, strict=True):
        total, count = wish - offset, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            more, others = pools.pop()
            total, count = total + more, count + others
        pools.append((total, count))
    bases = (total / count for total, count in pools for _ in range(count))
    for slot, base, offset in zip(layer, bases, offsets, strict=True):
        slot.y = base + offset
