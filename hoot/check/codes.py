"""The stable codes of findings."""

from collections.abc import Iterable

from hoot.base.errors import HootError, suggestion
from hoot.base.plugins import entry_points, plugin

# The meanings are shown by `hoot check --help`, in SARIF, and in docs/checking.md (`make docs`).
ERRORS = {
    "sort-clash": "an object has sorts that exclude each other",
    "domain-clash": "an object has a feature that its sort cannot have",
    "range-clash": "a feature has a value outside its range",
    "value-clash": "a feature that takes one value has two",
    "equality-clash": "objects are both the same and different",
    "feature-clash": "links break a feature's asymmetry, irreflexivity or disjointness",
    "axiom-clash": "what is said of an object contradicts the axioms",
    "ill-typed-literal": "a literal is not a value of its datatype",
    "not-ground": "data has a sort, such as integer, where it needs a value",
    "inconsistent-feature": "a sort inherits ranges of one feature that exclude each other",
    "unsatisfiable-sort": "a sort can have no instance",
    "unsatisfiable-feature": "nothing can have a feature, as when its domains exclude each other",
    "tbox-clash": "the axioms contradict each other, whatever the data",
}
WARNINGS = {
    "is-a-cycle": "sorts lie below each other, and so are one (an error if strict)",
    "undeclared-sort": "a sort is used and never declared (an error if strict)",
    "undeclared-feature": "a feature is used and never declared (an error if strict)",
    "undefined-object": "a # tag is referred to and never described (an error if strict)",
    "unknown-term": "an IRI of RDF, RDFS or OWL does not exist (an error if strict)",
    "redundant-link": "other is-a links imply this one",
    "idle-rule": "the ontology rules out a rule's body, or a tag in it was meant as an IRI",
    "deprecated-term": "a deprecated or obsolete term is in use",
    "domain-includes": "an object's sort is not among a feature's schema:domainIncludes",
    "range-includes": "a value's sort is not among a feature's schema:rangeIncludes",
    "object-for-value": "an object stands where a literal is expected",
    "value-for-object": "a literal stands where an object is expected",
    "folded": "more failures are not listed, as they follow from the errors shown",
    "set-aside": "objects are left out because they refer to objects with errors",
    "unresolved-import": "no local file was found for an owl:imports",
    "file-ignored": "a directory holds files whose names suggest no known format",
    "empty-file": "a file holds no statements",
    "cut-short": "a HOOT file ends with no dot and no newline",
    "lenient-parse": "a file breaks its format's rules, and was read all the same",
    "broken-line": "--skip-broken skipped a line of N-Triples or N-Quads",
    "not-read": "a part of a file was passed over",
    "unread-cell": "a table's cell does not fit its range, and is kept as a string",
    "shared-ids": "tables of unrelated sorts use the same numbers as ids, which were kept apart",
    "undefined-key": "a JSON-LD key maps to no IRI, so its values were not loaded",
    "skipped-axiom": "an axiom is malformed or beyond OWL 2 DL, and was not used in full",
    "undecided": "the effort ran out, or an axiom or a rule could be used only in part",
}
STRICT = {code for code, meaning in WARNINGS.items() if meaning.endswith("(an error if strict)")}


def chosen(ignore: Iterable[str], errors: Iterable[str]) -> tuple[set[str], set[str]]:
    """Check the codes to ignore and those to make errors. A string may list several."""
    ignored, promoted = _known(ignore), _known(errors)
    if wrong := ignored & ERRORS.keys():
        raise HootError(f"{min(wrong)} is an error, and only warnings can be ignored")
    if gaps := ignored & {"skipped-axiom", "undecided"}:
        raise HootError(f"{min(gaps)} makes a check incomplete, and so cannot be ignored")
    if both := ignored & promoted:
        raise HootError(f"{min(both)} cannot be both ignored and an error")
    return ignored, promoted


def of_plugins() -> dict[str, str]:
    """Return the codes that plugins add, with their meanings."""
    tables = (plugin(check).CODES for check in entry_points("hoot.checks").values())
    return {code: meaning for table in tables for code, meaning in table.items()}


def _known(lists: Iterable[str]) -> set[str]:
    text = lists if isinstance(lists, str) else ",".join(lists)
    codes = set(text.replace(",", " ").split())
    warnings = set(WARNINGS)
    if codes - ERRORS.keys() - warnings:
        warnings.update(of_plugins())
    if unknown := codes - ERRORS.keys() - warnings:
        begun = [code for code in sorted(warnings) if code.startswith(min(unknown))]
        hint = f"; did you mean {' or '.join(begun)}?" if begun else ""
        hint = hint or suggestion(min(unknown), [*ERRORS, *sorted(warnings)])
        hint = hint or f"; the warnings are {', '.join(sorted(warnings))}"
        raise HootError(f"unknown code {min(unknown)}{hint}")
    return codes
