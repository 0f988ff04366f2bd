"""Boxes and arrows, and their text for Graphviz and Mermaid, which lay them out themselves."""

import re
import textwrap
from collections.abc import Hashable, Sequence
from typing import Literal

from attrs import define, field, frozen

from hoot.base.errors import printable
from hoot.base.wording import plural

_ESCAPE = re.compile(
    r"\\\\|\\uD[89AB][0-9A-F]{2}\\uD[C-F][0-9A-F]{2}|\\u[0-9A-F]{4}|\\U000[0-9A-F]{5}"
)


def lettered(text: str) -> str:
    r"""Undo the escapes of printable characters beyond ASCII.

    >>> print(lettered(r'Zo\u00EB "\uD83E\uDD89 \u001B \\u00EB"'))
    Zoë "🦉 \u001B \\u00EB"
    """
    return _ESCAPE.sub(_letter, text)


def _letter(match: re.Match[str]) -> str:
    units = match[0].encode().decode("unicode_escape").encode("utf-16", "surrogatepass")
    letter = units.decode("utf-16", "surrogatepass")
    return letter if letter.isprintable() and not letter.isascii() else match[0]


MOST_BOXES = 150
MOST_ARROWS = 600
MOST_LINES = 16

Kind = Literal["sort", "object", "value", "statement", "focus", "fault"]
# The fill and the outline of each kind of box.
COLOURS: dict[Kind, tuple[str, str]] = {
    "sort": ("#eef3fb", "#5578a8"),
    "object": ("#ecf7ee", "#4a8a58"),
    "value": ("#ffffff", "#8a919b"),
    "statement": ("#f5f5f2", "#8a919b"),
    "focus": ("#fff3cf", "#a87a00"),
    "fault": ("#fdeaea", "#c03434"),
}
INK = "#1c2128"
LINE = "#59636e"


@frozen
class Box:
    lines: tuple[str, ...]
    kind: Kind


@frozen
class Arrow:
    """A link between two positions in `boxes`. A `loose` one is dashed and has no head."""

    source: int
    target: int
    lines: tuple[str, ...]
    loose: bool


@define
class Picture:
    """A graph of limited size, all of whose text is printable. Arrows point right, or `leftward`.

    What does not fit is counted in the `caption`.
    """

    title: str
    leftward: bool = False
    boxes: list[Box] = field(factory=list)
    arrows: list[Arrow] = field(factory=list)
    notes: list[str] = field(factory=list)
    _positions: dict[Hashable, int] = field(factory=dict)
    _lost_boxes: set[Hashable] = field(factory=set)
    _lost_arrows: int = 0

    def __contains__(self, key: Hashable) -> bool:
        return key in self._positions

    @property
    def is_full(self) -> bool:
        return len(self.boxes) >= MOST_BOXES

    def box(self, key: Hashable, kind: Kind, *texts: str) -> None:
        """Add a box, unless the key has one."""
        if key in self:
            return
        if self.is_full:
            self._lost_boxes.add(key)
        else:
            self._positions[key] = len(self.boxes)
            self.boxes.append(Box(_wrapped(texts, 44), kind))

    def arrow(self, source: Hashable, target: Hashable, *texts: str, loose: bool = False) -> None:
        """Add an arrow, if both its ends have boxes."""
        if source not in self or target not in self:
            return
        if len(self.arrows) >= MOST_ARROWS:
            self._lost_arrows += 1
        else:
            ends = self._positions[source], self._positions[target]
            self.arrows.append(Arrow(*ends, _wrapped(texts, 32), loose))

    @property
    def omissions(self) -> list[str]:
        lost = (len(self._lost_boxes), "more node"), (self._lost_arrows, "more arrow")
        return self.notes + [f"{plural(n, noun)} not shown" for n, noun in lost if n]

    @property
    def caption(self) -> tuple[str, ...]:
        return _wrapped((self.title,), 90) + _wrapped(tuple(self.omissions), 90)


def _wrapped(texts: tuple[str, ...], width: int) -> tuple[str, ...]:
    room = width * (MOST_LINES + 1)
    lines = [
        line
        for text in texts
        for line in textwrap.wrap(printable(lettered(text[:room])), width, break_on_hyphens=False)
    ]
    return (*lines[: MOST_LINES - 1], "…") if len(lines) > MOST_LINES else tuple(lines)


# Mermaid reads HTML, Markdown, formulas and icons in a label, and `direction` anywhere in a line.
_MERMAID_SYNTAX = re.compile(r"[^\w ,?!(){}-]|_|(?<!\w)-|(?<=direction) ")


def dot(picture: Picture) -> str:
    font = 'fontname="monospace", fontsize=11'
    lines = [
        "digraph {",
        f"  graph [rankdir={'RL' if picture.leftward else 'LR'}, nodesep=0.15, {font},"
        f" labelloc=t, label={_dot_text(picture.caption)}];",
        f'  node [shape=box, style="rounded,filled", height=0.3, {font}];',
        f'  edge [color="{LINE}", arrowsize=0.7, {font}];',
    ]
    for number, box in enumerate(picture.boxes):
        fill, outline = COLOURS[box.kind]
        square = ", style=filled" if box.kind == "statement" else ""
        style = f'fillcolor="{fill}", color="{outline}"{square}'
        lines.append(f"  n{number} [label={_dot_text(box.lines)}, {style}];")
    for arrow in picture.arrows:
        options = [f"label={_dot_text(arrow.lines)}"] if arrow.lines else []
        options += ["style=dashed", "dir=none"] if arrow.loose else []
        listed = f" [{', '.join(options)}]" if options else ""
        lines.append(f"  n{arrow.source} -> n{arrow.target}{listed};")
    return "\n".join([*lines, "}", ""])


def mermaid(picture: Picture) -> str:
    lines = [f"flowchart {'RL' if picture.leftward else 'LR'}"]
    if picture.caption:
        lines += [f"  caption[{_mermaid_text(picture.caption)}]"]
        lines += ["  style caption fill:none,stroke:none"]
    for number, box in enumerate(picture.boxes):
        text = _mermaid_text(box.lines)
        lines.append(f"  n{number}[{text}]" if box.kind == "statement" else f"  n{number}({text})")
    for arrow in picture.arrows:
        label = f"|{_mermaid_text(arrow.lines)}|" if arrow.lines else ""
        lines.append(f"  n{arrow.source} {'-.-' if arrow.loose else '-->'}{label} n{arrow.target}")
    for kind, (fill, outline) in COLOURS.items():
        if members := [f"n{n}" for n, box in enumerate(picture.boxes) if box.kind == kind]:
            lines.append(f"  classDef {kind} fill:{fill},stroke:{outline},color:{INK}")
            lines.append(f"  class {','.join(members)} {kind}")
    return "\n".join([*lines, ""])


def _dot_text(lines: Sequence[str]) -> str:
    escaped = (re.sub(r'["\\]', r"\\\g<0>", line).replace("&", "&amp;") for line in lines)
    return '"' + "\\n".join(escaped) + '"'


def _mermaid_text(lines: Sequence[str]) -> str:
    escaped = (_MERMAID_SYNTAX.sub(lambda c: f"#{ord(c[0])};", line) for line in lines)
    # Even when escaped, `$$` starts a formula and `fa:fa-` an icon, unless an element parts them.
    return '"' + re.sub("#36;|#58;(?=fa-)", r"\g<0><wbr>", "<br>".join(escaped)) + '"'
