"""Public ontologies through each syntax that HOOT writes, as the OWL API and HOOT read them.

With `HOOT_LARGE_ONTOLOGIES=1` the large ones are taken too, which takes some minutes.
"""

import gzip
import os
import re
from pathlib import Path

import pytest

import hoot
from hoot.formats.owl.owl_vocabulary import ANNOTATIONS
from hoot.kb.knowledge_base import snapshot_of
from hoot.output.difference import Difference
from hoot.syntax.axioms import Property, SameFeature, SubFeature
from tests import needs, owlapi
from tests.formats.triples import FORMATS, exported

FILES = [
    *(f"ontologies/{name}" for name in ("foaf.nt", "food.rdf", "pizza.owl", "prov-o.ttl")),
    *("ontologies/wine.rdf", "lubm/univ-bench.owl", "wn-lmf/wn-lemon-1.4.ttl"),
]
LARGE = """Brick.ttl.gz cl-edit.ofn.gz cl-uberon-logic.ofn.gz obi-logic.ofn.gz rice_brick.ttl
ro.owl.gz schemaorg-current-https.ttl.gz sio.owl.gz so.owl.gz soda_brick.ttl"""
if os.environ.get("HOOT_LARGE_ONTOLOGIES"):
    FILES += [f"ontologies/{name}" for name in LARGE.split()]

ORDER = "the OWL API reads it otherwise when the triples come in another order"
DROPPED = "the OWL API drops it from the original"
# Where HOOT does not follow the OWL API: what its readings differ in, why, and HOOT's warning.
# A line starts with `-` if only the original has it, and with `+` if only the copy has.
EXCEPTIONS = {
    "foaf.nt": [
        (r"(-SubObject|\+SubData)PropertyOf\(\S+ \S+/nick>", ORDER, "more than one kind"),
        (r"(-Object|\+Data)PropertyDomain\(\S+/skypeID>", ORDER, "more than one kind"),
        (r"\+EquivalentObjectProperties\(\S+/terms/creator>", DROPPED, "terms/creator"),
    ],
    "prov-o.ttl": [(r".Ontology\(", ORDER, "2 ontologies are written as one")],
    "univ-bench.owl": [
        (r".EquivalentClasses\(\S+#Dean>", "the W3C reads an intersection of one as that one", "")
    ],
    "wn-lemon-1.4.ttl": [
        (r"(-SubAnnotation|\+SubObject)PropertyOf\(\S+#hypernym>", ORDER, "#broader"),
        (
            r".AnnotationAssertion\(rdfs:comment \S+#(attribute|causes|hypernym)> .*n",
            "the OWL API's reader of Turtle takes an escaped newline for the letter n",
            "",
        ),
    ],
    "Brick.ttl": [
        (r".Ontology\(", "the OWL API names it after one of its imports", ""),
        (r"\+(AnnotationAssertion\(rdf:(first|rest)|ClassAssertion\(rdf:List)", DROPPED, "lists"),
        (r"\+Declaration\(.*#(EntityProperty|value|broader|narrower)>", DROPPED, ""),
        (r"\+EquivalentObjectProperties\(.*#(feeds|isPointOf)>", DROPPED, "use suggests"),
        (
            r".Sub\w+PropertyOf\(\S+Brick#(hasAddress|value)>",
            "the OWL API makes it a link of annotation properties, from which nothing follows",
            "use suggests",
        ),
    ],
    "schemaorg-current-https.ttl": [
        # They were `rdf:type rdf:Property` and `owl:equivalentProperty`.
        (r"\+Declaration\(AnnotationProperty", DROPPED, "written as annotations"),
        (r"\+SubAnnotationPropertyOf", DROPPED, "nothing follows any more from 343 axioms"),
    ],
    "sio.owl": [(r"\+Annotation\(\S+void#subset> \S+-ice.owl>", ORDER, "")],
}
# Brick uses these on classes without declaring them, and the OWL API reads that as facts too.
PROMOTED = {"http://qudt.org/schema/qudt/hasQuantityKind"}
IN_OWL = "<http://www.geneontology.org/formats/oboInOwl#"
IN_OBO = [
    (
        rf"\+(Declaration|Annotation\({IN_OWL}hasOBOFormatVersion|Ontology\(\S+/TEMP>"
        rf"|AnnotationAssertion\((rdfs:label ({IN_OWL}|\S+/IAO_)|{IN_OWL}id>))",
        "the OWL API adds it to whatever it reads from OBO",
        "",
    ),
    (r".AnnotationAssertion\(\S+IAO_0100001>", "the OWL API 5.1 reads replaced_by as a text", ""),
    (r'\+AnnotationAssertion\(rdfs:comment \S+ ""', "a subset must have a description", ""),
    (r"-Version", "OBO cannot hold it", "cannot hold the version IRI"),
    (r".Annotation\(", "OBO cannot hold it", "of the ontology lost something"),
    (
        r"\+AnnotationAssertion\(\S+ \S+/Brick> _\)",
        "an annotation of the ontology with a blank node can only be an axiom",
        "of the ontology lost something",
    ),
    (
        r"\+AnnotationAssertion\((rdfs:label|\S+IAO_0000115>) .*xsd:string\)$",
        "tools that read only tags need a name and a definition",
        "got a copy without one",
    ),
]


class Trip:
    def __init__(self, name, folder):
        packed = needs.data(name)
        self.file = folder / packed.name.removesuffix(".gz")
        opener = gzip.open if packed.suffix == ".gz" else open
        with opener(packed, "rb") as source:
            self.file.write_bytes(source.read())
        self.copies = {format: Path(f"{self.file}{suffix}") for format, suffix in FORMATS.items()}
        self.told, self.kb = {}, hoot.load(self.file, effort=0)
        for format, copy in self.copies.items():
            text, told = exported(self.kb, format, stated=True)
            copy.write_text(text, "utf-8", newline="")
            self.told[format] = "\n".join(told)


@pytest.fixture(scope="module")
def trips(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trips")
    return {name: Trip(name, folder) for name in FILES}


def test_the_owl_api_reads_the_same_axioms_back(trips, tmp_path):
    paths = [path for trip in trips.values() for path in (trip.file, *trip.copies.values())]
    foaf, backwards = trips["ontologies/foaf.nt"], tmp_path / "foaf.nt"
    backwards.write_bytes(b"\n".join(foaf.file.read_bytes().split(b"\n")[::-1]))
    read = dict(zip([*paths, backwards], owlapi.axioms([*paths, backwards]), strict=True))
    unexcused = {}
    for trip in trips.values():
        for format, copy in trip.copies.items():
            before, after = (owlapi.comparable(read[path]) for path in (trip.file, copy))
            lines = {f"-{line}" for line in before - after} | {f"+{x}" for x in after - before}
            own = EXCEPTIONS.get(trip.file.name, [])
            for exception in own + IN_OBO * (format == "obo"):
                pattern, reason, warning = exception
                excused = set(filter(re.compile(pattern).match, lines))
                if excused or exception in own:
                    assert excused, (copy.name, pattern)
                    assert warning in trip.told[format], (copy.name, reason)
                lines -= excused
            unexcused.update({copy.name: sorted(lines)[:5]} if lines else {})
            assert len(before) > 200
    assert not unexcused
    # Given FOAF's triples from last to first, the OWL API agrees but for the axiom that it drops.
    before, after = (owlapi.comparable(read[path]) for path in (backwards, foaf.copies["ofn"]))
    assert [line.partition("(")[0] for line in before ^ after] == ["EquivalentObjectProperties"]


def test_hoot_concludes_the_same_or_says_what_changed(trips):
    changed = {}
    for trip in trips.values():
        before = snapshot_of(trip.kb)
        for format, copy in trip.copies.items():
            difference = Difference(before, snapshot_of(hoot.load(copy, effort=0)))
            lost, gained = difference.axioms
            if "nothing follows any more" in trip.told[format]:
                lost = [a for a in lost if not isinstance(a, Property | SubFeature | SameFeature)]
            # To be called a property says nothing more.
            lost = [axiom for axiom in lost if not isinstance(axiom, Property)]
            # Reading OBO declares those that it uses, so what is said of them is no longer data.
            facts = [fact for fact in difference.facts.removed if fact.subject not in ANNOTATIONS]
            added = difference.facts.added
            if "is written as facts" in trip.told[format]:
                added = [fact for fact in added if fact.feature not in PROMOTED]
            changes = [*lost, *gained, *facts, *added]
            changed.update({copy.name: changes[:5]} if changes else {})
    assert not changed
