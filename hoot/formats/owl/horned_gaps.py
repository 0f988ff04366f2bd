"""Functional syntax that py-horned-owl refuses, put in a form that it takes, on the same lines.

The OWL API writes lists with one member or none, which get `PADDING`. OWL allows an inverse in
`InverseObjectProperties`, which becomes an equivalence. A rule's `DataPropertyAtom` may be about an
individual, and becomes a built-in atom named `PADDING`, whose first variables are the two names.
"""

import re

from attrs import define

from hoot.base.names import HOOT

PADDING = HOOT + "padding"

_TOKEN = re.compile(r'(?s)"(?:[^"\\]++|\\.)*+"|<[^<>\s]*+>|(\w++)\s*+\(|[()]|[^\s()"<]++')
_NAME = r'(?:<[^<>\s]*+>|[^\s()"<_][^\s()"<]*+)(?!\s*\()'
_ABOUT_AN_INDIVIDUAL = re.compile(rf"\s*({_NAME})\s*({_NAME})")
_EXPRESSIONS = {
    *(f"{kind}{form}Of" for kind in ("Object", "Data") for form in ("Intersection", "Union", "One"))
}
_AXIOMS = {
    *("EquivalentClasses", "DisjointClasses", "SameIndividual", "DifferentIndividuals"),
    *(f"{a}{b}Properties" for a in ("Equivalent", "Disjoint") for b in ("Object", "Data")),
}


@define
class _Bracket:
    name: str
    start: int
    operands: int = 0


def mended(text: str) -> str:
    """Rewrite a text that has no comments.

    >>> mended("InverseObjectProperties(:p ObjectInverseOf(:q))")
    'EquivalentObjectProperties(:p  :q )'
    """
    edits: list[tuple[int, int, str]] = []
    opened = [_Bracket("", 0)]
    for token in _TOKEN.finditer(text):
        if token[0] != ")":
            opened[-1].operands += token[1] != "Annotation"
            if token[1] == "DataPropertyAtom" and (
                names := _ABOUT_AN_INDIVIDUAL.match(text, token.end())
            ):
                edits.append(
                    (*token.span(), f"BuiltInAtom(<{PADDING}> " + "\n" * token[0].count("\n"))
                )
                edits += ((*names.span(n), f"Variable({names[n]})") for n in (1, 2))
            if token[1] or token[0] == "(":
                opened.append(_Bracket(token[1] or "", token.start()))
        elif len(opened) > 1:
            inner, outer = opened.pop(), opened[-1]
            if inner.name == "ObjectInverseOf" and outer.name == "InverseObjectProperties":
                edits.append((outer.start, outer.start + len("Inverse"), "Equivalent"))
                bracket = text.index("(", inner.start)
                edits.append((inner.start, inner.start + len(inner.name), ""))
                edits += (bracket, bracket + 1, " "), (*token.span(), " ")
                outer.name = ""
            elif _is_short(inner):
                member = f' "{PADDING}"' if inner.name == "DataOneOf" else f" <{PADDING}>"
                edits.append((token.start(), token.start(), member * 2))
    pieces: list[str] = []
    copied = 0
    for start, end, replacement in sorted(edits):
        pieces += text[copied:start], replacement
        copied = end
    return "".join(pieces) + text[copied:]


def _is_short(bracket: _Bracket) -> bool:
    if bracket.name in _EXPRESSIONS:
        return bracket.operands < (1 if bracket.name.endswith("OneOf") else 2)
    if bracket.name == "DisjointUnion":
        return bracket.operands in (1, 2)
    return bracket.name in _AXIOMS and bracket.operands == 1
