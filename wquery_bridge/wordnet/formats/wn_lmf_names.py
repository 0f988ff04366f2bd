"""The names of WN-LMF, the Global WordNet Association's format, beside those of the model."""

import re
from urllib.parse import unquote

_OF_BOTH = """also antonym domain_region domain_topic exemplifies has_domain_region has_domain_topic
is_exemplified_by similar other feminine has_feminine masculine has_masculine young has_young
diminutive has_diminutive augmentative has_augmentative anto_gradable anto_simple anto_converse"""
_OF_SYNSETS = """agent attribute be_in_state causes classified_by classifies co_agent_instrument
co_agent_patient co_agent_result co_instrument_agent co_instrument_patient co_instrument_result
co_patient_agent co_patient_instrument co_result_agent co_result_instrument co_role direction
entails eq_synonym holo_location holo_member holo_part holo_portion holo_substance holonym hypernym
hyponym in_manner instance_hypernym instance_hyponym instrument involved involved_agent
involved_direction involved_instrument involved_location involved_patient involved_result
involved_source_direction involved_target_direction is_caused_by is_entailed_by location manner_of
mero_location mero_member mero_part mero_portion mero_substance meronym patient restricted_by
restricts result role source_direction state_of target_direction subevent is_subevent_of
ir_synonym"""
_OF_SENSES = """participle pertainym derivation simple_aspect_ip secondary_aspect_ip
simple_aspect_pi secondary_aspect_pi"""

# What version 1.1 allows as a relType.
LINK_TYPES = {
    "synset": frozenset(f"{_OF_BOTH} {_OF_SYNSETS}".split()),
    "sense": frozenset(f"{_OF_BOTH} {_OF_SENSES}".split()),
}
# The relType for other formats' names. The name itself is kept in `dc:type`.
STANDARD = {
    **{
        f"{k}_{r}nym": f"{r}_{k}" for k in ("part", "member", "substance") for r in ("mero", "holo")
    },
    "partial_holonym": "holo_part",
    "partial_meronym": "mero_part",
    "near_antonym": "antonym",
    "also_see": "also",
    "cause": "causes",
    "entailment": "entails",
    "similar_to": "similar",
    "verb_group": "similar",
    "derived": "derivation",
    "derived_adj": "pertainym",
    "topic": "domain_topic",
    "topic_member": "has_domain_topic",
    "region": "domain_region",
    "region_member": "has_domain_region",
    "usage": "exemplifies",
    "usage_member": "is_exemplified_by",
}
# The relations that an element's text may stand for. `dc:type` names any but the first.
TEXTS = {
    "Definition": ("gloss", "desc", "def", "definition"),
    "ILIDefinition": ("ili_definition",),
    "Example": ("example", "examples", "usage"),
}

_DUBLIN_CORE = """contributor coverage creator date description format identifier publisher relation
rights source subject title type"""
# The relation for each attribute that holds a string.
METADATA = {
    **{f"dc:{name}": f"dc_{name}" for name in _DUBLIN_CORE.split()},
    "status": "status",
    "note": "note",
    "confidenceScore": "confidence_score",
}
ATTRIBUTES = {
    "synset": {**METADATA, "ili": "ili_id", "partOfSpeech": "pos", "lexfile": "lexical_file"},
    "sense": {**METADATA, "adjposition": "adj_marker"},
}
SENSE_KEY = re.compile(r"\S+%\d:\d\d:\d\d:\S*:\d*")

# The extension that lists the targets outside a file, which the DTD requires to be in it.
OUTSIDE = "outside-targets"

_ESCAPED = "id--"
_LETTERS = r"A-Za-z_\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u037f-\u1fff\u3001-\ud7ff"
_XML_NAME = re.compile(rf"[{_LETTERS}][{_LETTERS}0-9.\u00b7\u0300-\u037d-]*")


def xml_id(id: str) -> str:
    """Make an id an XML name, so that `own_id` gives it back.

    >>> xml_id("102958343"), own_id(xml_id("synset#car:1:n"))
    ('id--102958343', 'synset#car:1:n')
    """
    if _XML_NAME.fullmatch(id) and not id.startswith(_ESCAPED):
        return id
    return _ESCAPED + re.sub(r"[^A-Za-z0-9_-]", lambda c: "." + c[0].encode().hex("."), id)


def own_id(id: str) -> str:
    return unquote(id[len(_ESCAPED) :].replace(".", "%")) if id.startswith(_ESCAPED) else id
