"""What OBO's tags and identifiers stand for in OWL."""

import re
from collections.abc import Iterable
from functools import lru_cache
from urllib.parse import quote

from hoot.base.literal import BOOLEAN, Literal
from hoot.base.names import LABEL, OWL, RDFS, STANDARD_PREFIXES

OBO = "http://purl.obolibrary.org/obo/"
IN_OWL = "http://www.geneontology.org/formats/oboInOwl#"

DEFINITION = OBO + "IAO_0000115"
REPLACED_BY = OBO + "IAO_0100001"
OBSOLESCENCE_REASON, TERMS_MERGED = OBO + "IAO_0000231", OBO + "IAO_0000227"
REVERSIBLE_CHAIN = OBO + "IAO_isReversiblePropertyChain"
COMMENT, DEPRECATED = RDFS + "comment", OWL + "deprecated"
XREF, SYNONYM_TYPE, HAS_SCOPE = IN_OWL + "hasDbXref", IN_OWL + "hasSynonymType", IN_OWL + "hasScope"
SUBSETS, SYNONYM_TYPES = IN_OWL + "SubsetProperty", IN_OWL + "SynonymTypeProperty"
TRUE, FALSE = (Literal(word, BOOLEAN).key for word in ("true", "false"))

SCOPES = {
    scope.upper(): f"{IN_OWL}has{scope}Synonym" for scope in ("Exact", "Broad", "Narrow", "Related")
}
TRAITS = {
    f"is_{trait}": f"{OWL}{trait.title().replace('_', '')}Property"
    for trait in (
        *("transitive", "symmetric", "asymmetric", "reflexive"),
        *("functional", "inverse_functional"),
    )
}
# The tags whose values are true or false, quoted with references, and names of other things.
FLAGS = {
    *TRAITS,
    *("is_obsolete", "is_anonymous", "builtin", "is_anti_symmetric", "is_cyclic"),
    *("is_metadata_tag", "is_class_level"),
}
CITING = ("def", "expand_expression_to", "expand_assertion_to")
POINTERS = ("replaced_by", "subset")
# The tags of annotations whose property is not their own name in oboInOwl.
PROPERTIES = {
    "name": LABEL,
    "comment": COMMENT,
    "def": DEFINITION,
    "xref": XREF,
    "namespace": IN_OWL + "hasOBONamespace",
    "alt_id": IN_OWL + "hasAlternativeId",
    "subset": IN_OWL + "inSubset",
    "is_obsolete": DEPRECATED,
    "replaced_by": REPLACED_BY,
    "is_anti_symmetric": OBO + "IAO_0000427",
    "expand_expression_to": OBO + "IAO_0000424",
    "expand_assertion_to": OBO + "IAO_0000425",
    "remark": COMMENT,
    "format-version": IN_OWL + "hasOBOFormatVersion",
    "namespace-id-rule": IN_OWL + "NamespaceIdRule",
}
BOUNDS = {
    "cardinality": OWL + "qualifiedCardinality",
    "minCardinality": OWL + "minQualifiedCardinality",
    "maxCardinality": OWL + "maxQualifiedCardinality",
}
LOGICAL_MODIFIERS = {*BOUNDS, "all_only", "all_some", "gci_relation", "gci_filler"}

URL = re.compile(r"(?:https?|ftp|urn|file|mailto):")
_UNSAFE = re.compile(r'[\x00-\x20"<>\\^`{|}\x7f]')


def safe(iri: str) -> str:
    return _UNSAFE.sub(lambda found: quote(found[0]), iri) if _UNSAFE.search(iri) else iri


@lru_cache(256)
def property_of(tag: str) -> str:
    return PROPERTIES.get(tag) or IN_OWL + safe(tag)


def expansion_of(xrefs: Iterable[str]) -> str | None:
    """Return the identifier, among its xrefs, that a relation with a bare name goes by."""
    ids = [xref for xref in xrefs if re.fullmatch(r"\w+:\w+", xref)]
    return min(ids, key=lambda id: not id.startswith(("BFO:", "RO:")), default=None)


class Identifiers:
    """Gives identifiers their IRIs. Those with no prefix are in the namespace `local`.

    >>> Identifiers("urn:x#").iri("HP:0000118")
    'http://purl.obolibrary.org/obo/HP_0000118'
    """

    def __init__(self, local: str) -> None:
        self.local = local
        self.prefixes = {"obo": OBO, "oboInOwl": IN_OWL}
        self._spaces = {**STANDARD_PREFIXES, "oboInOwl": IN_OWL}

    def declare(self, space: str, iri: str) -> None:
        self._spaces[space] = self.prefixes[space] = safe(iri)

    def iri(self, id: str) -> str:
        space, colon, local = (id := safe(id)).partition(":")
        if not colon:
            return self.local + id
        if space in self._spaces:
            return self._spaces[space] + local
        if URL.match(id) or local.startswith("//"):
            return id
        if "_" in local:
            return f"{OBO}{space}#_{local}"
        return self.prefixes.setdefault(space, f"{OBO}{space}_") + local
