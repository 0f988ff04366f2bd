"""Axioms, expressions, queries and findings as JSON.

The tags and the order of the fields are part of the format. Add to them, and change nothing.
"""

from collections.abc import Mapping
from typing import Any

from hoot.base.errors import NOWHERE, Place
from hoot.base.findings import Finding, Step
from hoot.base.literal import Literal
from hoot.formats.hootdb.shapes import (
    Reader,
    below,
    count,
    fields,
    flag,
    many,
    name,
    one_of,
    optional,
    require,
    text,
)
from hoot.reason.statements import Query
from hoot.syntax import axioms as ax
from hoot.syntax import raw
from hoot.syntax.atoms import checked
from hoot.syntax.conditions import Apply, Var, applied
from hoot.syntax.unread import Unread
from hoot.values.facets import are_allowed

# For each tag, a class and the readers of its fields by name.
Forms = Mapping[str, tuple[type, Mapping[str, Reader[Any]]]]

_maybe_text, _maybe_count = optional(text), optional(count)
_place_fields = fields(_maybe_text, _maybe_count, _maybe_count)
_role_fields = fields(name, flag)


def _tagged(forms: Forms, value: Any) -> Any:
    require(isinstance(value, list) and value and text(value[0]) in forms, "a known tag")
    kind, readers = forms[value[0]]
    require(len(value) == len(readers) + 1, f"other fields after {value[0]}")
    found = {}
    for (key, read), part in zip(readers.items(), value[1:], strict=True):
        found[key] = read(part)
    if kind is raw.Faceted:
        require(are_allowed(**found), "facets that their datatype allows")
    return checked(ax.Rule(**found)) if kind is ax.Rule else kind(**found)


def expression(value: Any) -> Any:
    return _tagged(_EXPRESSIONS, value)


def axiom(value: Any) -> Any:
    return _tagged(_AXIOMS, value)


def literal(value: Any) -> Any:
    return _tagged({"literal": _EXPRESSIONS["literal"]}, value)


def finding(value: Any) -> Any:
    return _tagged(_FINDINGS, value)


def unread(value: Any) -> Any:
    return _tagged(_UNREAD, value)


def _end(value: Any) -> Any:
    return _tagged(_ENDS, value)


def _condition(value: Any) -> Any:
    found = _tagged(_CONDITIONS, value)
    return applied(found.function, *found.arguments) if isinstance(found, Apply) else found


def _atom(value: Any) -> Any:
    return _tagged(_ATOMS, value)


def _place(value: Any) -> Place:
    return NOWHERE if value is None else Place(*_place_fields(value))


def _role(value: Any) -> raw.Role:
    return raw.Role(*_role_fields(value))


def _axiom(kind: type, **readers: Reader[Any]) -> tuple[type, Mapping[str, Reader[Any]]]:
    return kind, {**readers, "place": _place}


_EXPRESSIONS: Forms = {
    "sort": (raw.Named, {"name": name, "place": _place}),
    "literal": (Literal, {"lexical": text, "datatype": text, "language": text}),
    "faceted": (raw.Faceted, {"datatype": name, "facets": many(fields(name, literal))}),
    "set-of": (raw.SetOf, {"element": expression}),
    "all-of": (raw.AllOf, {"members": many(expression)}),
    "any-of": (raw.AnyOf, {"members": many(expression)}),
    "except": (raw.Except, {"kept": expression, "removed": expression}),
    "one": (raw.One, {"key": name}),
    "some": (raw.Some, {"role": _role, "filler": expression}),
    "only": (raw.Only, {"role": _role, "filler": expression}),
    "at-most": (raw.AtMost, {"count": count, "role": _role, "filler": expression}),
    "at-least": (raw.AtLeast, {"count": count, "role": _role, "filler": expression}),
    "self": (raw.HasSelf, {"role": _role}),
    "tagged": (raw.Tagged, {"tag": name, "sort": expression}),
}
_ENDS: Forms = {"var": (Var, {"name": name}), **{t: _EXPRESSIONS[t] for t in ("one", "literal")}}
_CONDITIONS: Forms = {**_ENDS, "apply": (Apply, {"function": name, "arguments": many(_condition)})}
_ATOMS: Forms = {
    "member": (ax.Member, {"node": _end, "sort": expression}),
    "arc": (ax.Arc, {"source": _end, "role": _role, "target": _end}),
}
_trait = one_of(
    *("functional", "inverse-functional", "transitive", "symmetric", "asymmetric"),
    *("reflexive", "irreflexive"),
)
_AXIOMS: Forms = {
    "declaration": _axiom(ax.Declaration, feature=name, domain=expression, range=expression),
    "property": _axiom(ax.Property, feature=name),
    "domain": _axiom(ax.Domain, role=_role, domain=expression),
    "range": _axiom(ax.Range, role=_role, range=expression),
    "subfeature": _axiom(ax.SubFeature, chain=many(_role, 1), sup=_role),
    "same-feature": _axiom(ax.SameFeature, left=_role, right=_role),
    "trait": _axiom(ax.HasTrait, role=_role, trait=_trait),
    "disjoint-features": _axiom(ax.DisjointFeatures, roles=many(_role)),
    "inclusion": _axiom(ax.Inclusion, sub=expression, sup=expression),
    "definition": _axiom(ax.Definition, left=expression, right=expression),
    "disjoint": _axiom(ax.Disjoint, members=many(expression)),
    "key": _axiom(ax.Key, sort=expression, roles=many(_role)),
    "theory": _axiom(ax.Theory, sub=expression, sup=expression),
    "rule": _axiom(ax.Rule, head=many(_atom, 1), body=many(_atom), conditions=many(_condition)),
}
_UNREAD: Forms = {
    "unread": _axiom(
        Unread,
        construct=name,
        triple=fields(name, name, name),
        reason=text,
        about=many(name),
        kept=many(axiom),
    )
}
_STEPS: Forms = {
    "step": (Step, {"statement": text, "text": text, "file": _maybe_text, "line": _maybe_count})
}
_FINDINGS: Forms = {
    "finding": (
        Finding,
        {
            "severity": one_of("error", "warning"),
            "code": name,
            "message": text,
            "subjects": many(text),
            "file": _maybe_text,
            "line": _maybe_count,
            "steps": many(lambda value: _tagged(_STEPS, value)),
            "feature": _maybe_text,
            "expected": _maybe_text,
            "found": _maybe_text,
        },
    )
}
_TAGS = {
    kind: (tag, tuple(readers))
    for forms in (_EXPRESSIONS, _CONDITIONS, _ATOMS, _AXIOMS, _UNREAD, _STEPS, _FINDINGS)
    for tag, (kind, readers) in forms.items()
}


def encode(value: Any) -> Any:
    """Return an axiom, an expression or a finding as JSON, or a tuple of them.

    >>> encode(raw.Some(raw.Role("age"), raw.Named("integer")))
    ['some', ['age', False], ['sort', 'integer', None]]
    """
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, tuple):
        return list(map(encode, value))
    if isinstance(value, Place):
        return None if value == NOWHERE else [value.file, value.line, value.column]
    if isinstance(value, raw.Role):
        return [value.feature, value.inverse]
    tag, keys = _TAGS[type(value)]
    return [tag, *map(encode, [getattr(value, key) for key in keys])]


def encode_query(query: Query) -> Any:
    """List the terms breadth first, each naming its parts by position: they nest without limit."""
    terms = list(query.terms)

    def listed(term: raw.RawTerm) -> int:
        terms.append(term)
        return len(terms) - 1

    rows = []
    for term in terms:
        arguments = [[a.feature, listed(a.term), a.line, a.column] for a in term.arguments]
        members = None if term.members is None else list(map(listed, term.members))
        rows.append([term.tag, encode(term.sort), arguments, members, term.line, term.column])
    conditions = query.terms[0].where
    return [query.file, len(query.terms), rows] + [encode(conditions)] * bool(conditions)


def query(value: Any) -> Query:
    arguments = many(fields(name, count, count, count))
    row = fields(
        optional(name), optional(expression), arguments, optional(many(count)), count, count
    )
    conditions: tuple[Any, ...] = ()
    if isinstance(value, list) and len(value) == 4:
        value, conditions = value[:3], many(_condition)(value[3])
    file, roots, rows = fields(_maybe_text, count, many(row, 1))(value)
    terms = [raw.RawTerm(tag, sort, line=line, column=at) for tag, sort, _, _, line, at in rows]
    following = below(len(terms) + 1)(roots)

    def part(position: int, whole: int) -> raw.RawTerm:
        nonlocal following
        require(whole < position == following < len(terms), "terms listed breadth first")
        following += 1
        return terms[position]

    for whole, (term, (_, _, given, members, _, _)) in enumerate(zip(terms, rows, strict=True)):
        require(term.tag is None or term.tag[0] in "!?#", "a tag")
        term.arguments = [raw.Argument(f, part(at, whole), *place) for f, at, *place in given]
        term.members = None if members is None else [part(at, whole) for at in members]
    require(following == len(terms), "terms listed breadth first")
    terms[0].where = conditions
    return Query(terms[:roots], file)
