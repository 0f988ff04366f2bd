"""Breaches of schema.org's `domainIncludes` and `rangeIncludes`, which are hints and not axioms."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from hoot.abox.abox import THING
from hoot.base.findings import Finding
from hoot.base.literal import Literal
from hoot.base.names import XSD, is_literal, local_name
from hoot.base.wording import plural, some_of
from hoot.check.lints.uses import SCHEMA, assertion, namespace_of, noted
from hoot.check.narrator import Narrator
from hoot.columns.arrays import among, column, distinct, groups
from hoot.columns.dictionary import starting
from hoot.syntax.axioms import Assertion

_NUMBERS = "integer decimal double float long int short byte nonNegativeInteger positiveInteger"
# What a typed literal may stand for, besides Text. A text may stand for anything.
_STANDS_FOR = {
    **{XSD + name: ("Number", "Integer", "Float") for name in _NUMBERS.split()},
    **{XSD + name: ("Date", "DateTime") for name in ("date", "dateTime", "gYear", "gYearMonth")},
    XSD + "boolean": ("Boolean",),
    XSD + "time": ("Time",),
    XSD + "duration": ("Duration",),
}


def domain_includes(narrator: Narrator) -> Iterator[Finding]:
    return _breaches(narrator, "domain")


def range_includes(narrator: Narrator) -> Iterator[Finding]:
    return _breaches(narrator, "range")


def _breaches(narrator: Narrator, side: str) -> Iterator[Finding]:
    """Yield one finding for each feature and sort."""
    snapshot, dictionary = narrator.snapshot, narrator.dictionary
    hints: dict[str, list[Assertion]] = {}
    for hint in noted(narrator, [f"{schema}{side}Includes" for schema in SCHEMA]):
        hints.setdefault(hint.subject, []).append(hint)
    if not hints:
        return
    abox, taxonomy, facts = snapshot.abox, snapshot.tbox.taxonomy, snapshot.statements.facts
    facts = facts.take(among(facts.predicate, distinct(column(map(dictionary.find, hints)))))
    # schema.org annotates its own enumeration members more freely than it advises.
    facts = facts.take(~among(facts.subject, starting(facts.subject, SCHEMA, dictionary)))
    nodes = facts.subject if side == "domain" else facts.object
    types = abox.type_of[abox.representatives(nodes)]

    @cache
    def above(type: int) -> set[str]:
        numbers = abox.lattice.ancestors(abox.types[type])
        return {name for k in numbers if k < taxonomy.size for name in taxonomy.names(k)}

    for predicate, rows in groups(facts.predicate):
        feature = dictionary[predicate]
        listed = sorted({hint.value for hint in hints[feature]})
        for type, at in groups(types[rows]):
            row = int(rows[at[0]])
            if is_literal(key := dictionary[nodes[row]]):
                datatype = Literal.from_key(key).datatype
                if _value_fits(datatype, listed):
                    continue
                found = narrator.writer.sort(datatype)
            elif type < THING or _object_fits(above(type), listed, side):
                continue
            else:
                found = narrator.sort(abox.types[type])
            shown = narrator.writer.feature(feature)
            expected = some_of(listed, narrator.writer.sort)
            verb = "is used on" if side == "domain" else "has a value of the sort"
            uses = plural(len(at), "use")
            yield narrator.finding(
                "warning",
                f"{side}-includes",
                f"{shown} {verb} {found} ({uses}), but its {side} includes only {expected}",
                narrator.subjects(np.unique(facts.subject[rows[at]]).tolist()),
                [assertion(facts, row, dictionary), *hints[feature]],
                feature=feature,
                expected=expected,
                found=found,
            )


def _value_fits(datatype: str, listed: list[str]) -> bool:
    if datatype not in _STANDS_FOR or any(not name.startswith(SCHEMA) for name in listed):
        return True
    return not {"Text", "DataType", *_STANDS_FOR[datatype]}.isdisjoint(map(local_name, listed))


def _object_fits(sorts: set[str], listed: list[str], side: str) -> bool:
    """A Role may stand between any feature and its value, and any named object is a URL."""
    own = {local_name(name) for name in sorts if name.startswith(SCHEMA)}
    wanted = {local_name(name) for name in listed if name.startswith(SCHEMA)}
    if sorts.intersection(listed) or own & wanted or "Role" in own or "Thing" in wanted:
        return True
    if side == "range" and "URL" in wanted:
        return True
    # A sort of another vocabulary says nothing either way.
    spaces = set(map(namespace_of, listed))
    return not any(namespace_of(name) in spaces and local_name(name) != "Thing" for name in sorts)
