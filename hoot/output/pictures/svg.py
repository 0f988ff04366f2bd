"""A picture as SVG, with no script, style sheet or identifier, so that it fits in any page."""

import unicodedata
from collections.abc import Iterator, Sequence
from html import escape

from hoot.output.pictures.layout import Size, Slot, lay_out
from hoot.output.pictures.picture import COLOURS, INK, LINE, Arrow, Picture

# Every monospaced font is about 0.6 em wide, so text can be measured without one.
_FONT = 'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="12"'
_CELL = 7.3
_LEADING = 15
_MARGIN = 14
_HEAD = 8


def svg(picture: Picture) -> str:
    links = [
        (a.target, a.source) if picture.leftward else (a.source, a.target) for a in picture.arrows
    ]
    layout = lay_out(
        [_size(box.lines, 20, 12) for box in picture.boxes],
        links,
        [_size(a.lines, 4, 2) if a.lines else (0, 0) for a in picture.arrows],
    )
    caption = picture.caption
    caption_width, top = _size(caption, 0, _MARGIN if caption else 0)
    width, height = (
        max(layout.width, caption_width) + 2 * _MARGIN,
        layout.height + top + 2 * _MARGIN,
    )
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'viewBox="0 0 {width:.0f} {height:.0f}" role="img" {_FONT}>',
        f"<title>{escape(' '.join(caption) or 'A term')}</title>",
        '<rect width="100%" height="100%" fill="#ffffff"/>',
        *_text(caption, _MARGIN, _MARGIN + len(caption) * _LEADING / 2, INK),
        f'<g transform="translate({_MARGIN} {_MARGIN + top:.0f})" text-anchor="middle">',
    ]
    routes = [route[::-1] if picture.leftward else route for route in layout.routes]
    ports = _ports(routes)
    for number, (arrow, route) in enumerate(zip(picture.arrows, routes, strict=True)):
        parts += _arrow(arrow, route, ports[number, 0], ports[number, -1])
    for arrow, slot in zip(picture.arrows, layout.labels, strict=True):
        if arrow.lines:
            parts += [_rectangle(slot, 'fill="#ffffff"'), *_text(arrow.lines, slot.x, slot.y, LINE)]
    for box, slot in zip(picture.boxes, layout.boxes, strict=True):
        fill, outline = COLOURS[box.kind]
        corner = 0 if box.kind == "statement" else 7
        weight = 2 if box.kind in ("focus", "fault") else 1
        style = f'rx="{corner}" fill="{fill}" stroke="{outline}" stroke-width="{weight}"'
        parts += [_rectangle(slot, style), *_text(box.lines, slot.x, slot.y, INK)]
    return "\n".join([*parts, "</g>", "</svg>", ""])


def _size(lines: Sequence[str], across: float, down: float) -> Size:
    widths = (sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in line) for line in lines)
    return max(widths, default=0) * _CELL + across, len(lines) * _LEADING + down


def _rectangle(slot: Slot, style: str) -> str:
    corner = f'x="{slot.x - slot.width / 2:.1f}" y="{slot.y - slot.height / 2:.1f}"'
    return f'<rect {corner} width="{slot.width:.1f}" height="{slot.height:.1f}" {style}/>'


def _text(lines: Sequence[str], x: float, middle: float, colour: str) -> Iterator[str]:
    for number, line in enumerate(lines):
        y = middle + (number - (len(lines) - 1) / 2) * _LEADING + 4
        yield f'<text x="{x:.1f}" y="{y:.1f}" fill="{colour}">{escape(line)}</text>'


def _ports(routes: list[list[Slot]]) -> dict[tuple[int, int], float]:
    """Spread the ends of arrows over the sides of their boxes. Many alike share one port."""
    sides: dict[tuple[Slot, bool], list[tuple[float, int, int]]] = {}
    for number, route in enumerate(routes):
        for end, beside in ((0, route[1]), (-1, route[-2])):
            sides.setdefault((route[end], beside.x > route[end].x), []).append(
                (beside.y, number, end)
            )
    ports = {}
    for (box, _), ends in sides.items():
        shared = len(ends) > 2 and len({end for *_, end in ends}) == 1
        step = 0 if shared else min(12, (box.height - 4) / len(ends))
        for position, (_, number, end) in enumerate(sorted(ends)):
            ports[number, end] = box.y + (position - (len(ends) - 1) / 2) * step
    return ports


def _arrow(arrow: Arrow, route: list[Slot], start: float, end: float) -> Iterator[str]:
    source, target = route[0], route[-1]
    way = 1 if route[1].x > source.x else -1
    x, y = source.x + way * source.span / 2, start
    path = [f"M{source.x + way * source.width / 2:.1f} {y:.1f}H{x:.1f}"]

    def bend(to_x: float, to_y: float) -> None:
        half = (x + to_x) / 2
        path.append(f"C{half:.1f} {y:.1f} {half:.1f} {to_y:.1f} {to_x:.1f} {to_y:.1f}")

    if source is target:
        # A loop turns round just before its label.
        label, turn = route[1], 4 if start > end else -4
        bend(label.x - label.span / 2 - 4, label.y + turn)
        x, y, way = label.x - label.span / 2 - 4, label.y - turn, -1
        path.append(f"H{label.x - label.width / 2 - 6:.1f}q8 {-turn} 0 {-2 * turn}H{x:.1f}")
    else:
        for slot in route[1:-1]:
            bend(slot.x - way * slot.span / 2, slot.y)
            x, y = slot.x + way * slot.span / 2, slot.y
            path.append(f"H{x:.1f}")
    bend(target.x - way * (target.span / 2 + _HEAD), end)
    tip = target.x - way * target.width / 2
    dashes = ' stroke-dasharray="4 3"' if arrow.loose else ""
    yield f'<path d="{"".join(path)}H{tip:.1f}" fill="none" stroke="{LINE}"{dashes}/>'
    if not arrow.loose:
        yield f'<path d="M{tip:.1f} {end:.1f}l{-way * _HEAD} -3.5v7z" fill="{LINE}"/>'
