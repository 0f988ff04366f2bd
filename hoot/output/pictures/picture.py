"""Boxes and arrows, before they are laid out or written."""

import re
import textwrap
from collections.abc import Hashable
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
_MOST_LINES = 16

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
    room = width * (_MOST_LINES + 1)
    lines = [
        line
        for text in texts
        for line in textwrap.wrap(printable(lettered(text[:room])), width, break_on_hyphens=False)
    ]
    return (*lines[: _MOST_LINES - 1], "…") if len(lines) > _MOST_LINES else tuple(lines)
