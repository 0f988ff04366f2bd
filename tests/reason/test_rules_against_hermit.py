"""SWRL without built-ins: all that HOOT finds, HermiT finds, and no more if HOOT is complete."""

import random
from pathlib import Path

import hoot
from tests import owlapi

SORTS, OBJECTS, BASE = "ABCDE", "abc", "http://x/"
HERMIT = Path(__file__).parents[1] / "Hermit.java"


def ontology(seed):
    pick = (chance := random.Random(seed)).choice

    def sort():
        return ":" + pick(SORTS)

    def role():
        return pick([":p", ":q"])

    def atom(ends):
        if chance.random() < 0.5:
            return f"ClassAtom({sort()} {pick(ends)})"
        return f"ObjectPropertyAtom({role()} {pick(ends)} {pick(ends)})"

    def rule():
        ends = [f"Variable(:{name})" for name in "xyz"]
        body = " ".join(atom(ends) for _ in range(pick([1, 2, 2])))
        return f"DLSafeRule(Body({body}) Head({atom([end for end in ends if end in body])}))"

    def axiom():
        return pick(
            [
                f"SubClassOf({sort()} {sort()})",
                f"SubClassOf({sort()} ObjectSomeValuesFrom({role()} {sort()}))",
                f"SubClassOf(ObjectSomeValuesFrom({role()} {sort()}) {sort()})",
                f"SubClassOf({sort()} ObjectAllValuesFrom({role()} {sort()}))",
                f"SubClassOf({sort()} ObjectUnionOf(:D :E))",
                f"SubClassOf({sort()} ObjectMaxCardinality({pick('12')} {role()}))",
                f"SubClassOf(ObjectAllValuesFrom({role()} {sort()}) {sort()})",
                f"DisjointClasses(:A :{pick('BCDE')})",
                "InverseObjectProperties(:p :q)",
            ]
        )

    said = [f"Declaration(Class(:{name}))" for name in SORTS]
    said += [f"Declaration(ObjectProperty(:{name}))" for name in "pq"]
    said += [f"ClassAssertion({sort()} :{name})" for name in OBJECTS]
    said += [f"ObjectPropertyAssertion({role()} :{pick(OBJECTS)} :{pick(OBJECTS)})" for _ in "123"]
    said += [make() for make in (axiom, rule) for _ in range(4)]
    return f"Prefix(:=<{BASE}>) Ontology({' '.join(said)})"


def test_generated_rules_agree_with_hermit(count=80):
    texts = [ontology(seed) for seed in range(count)]
    decided = 0
    for text, line in zip(
        texts, owlapi.run(HERMIT, input="\n".join(texts)).splitlines(), strict=True
    ):
        verdict, *found = line.split("\t")
        if verdict == "failed":
            continue
        report = (kb := hoot.loads(text)).check()
        has_model = all(error.code.startswith("unsatisfiable") for error in report.errors)
        decided += report.complete
        if verdict == "inconsistent":
            assert not has_model or not report.complete, text
            continue
        ours = {f"{x} : {BASE}{name}" for name in SORTS for (x,) in kb.query(f"?X : {name}")}
        theirs = {one for one in found if " : " + BASE in one}
        assert has_model and (ours == theirs if report.complete else ours <= theirs), text
    assert decided > count / 3
