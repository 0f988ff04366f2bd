"""A picture in the languages of Graphviz and Mermaid, which lay it out themselves."""

import re
from collections.abc import Sequence

from hoot.output.pictures.picture import COLOURS, INK, LINE, Picture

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
