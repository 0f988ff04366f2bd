"""Hard input ends within its effort, and says what is left open."""

from itertools import combinations

import pytest

import hoot


def pigeons(count):
    """Return axioms by which a loft puts `count` pigeons in fewer holes."""
    holes = range(count - 1)
    lines = [f"axiom loft is-a {{{'; '.join(f'p{p}h{h}' for h in holes)}}}." for p in range(count)]
    lines += [f"disjoint {', '.join(f'p{p}h{h}' for p in range(count))}." for h in holes]
    return "\n".join(["world open.", *lines])


def empty(report):
    return {name for f in report.errors if f.code == "unsatisfiable-sort" for name in f.subjects}


def test_a_few_pigeons_do_not_fit():
    report = hoot.loads(pigeons(5)).check()
    assert (report.complete, empty(report)) == (True, {"loft"})


def test_many_pigeons_are_left_undecided():
    kb = hoot.loads(pigeons(14), effort=0.2)
    report = kb.check()
    assert report.consistent and not report.complete and not report.errors
    (finding,) = [f for f in report.undecided if f.subjects == ("loft",)]
    assert finding.line and finding.because[0].startswith("axiom loft is-a {")
    assert kb.entails("loft is-a owl:Nothing") is None


def test_an_object_is_left_undecided():
    report = hoot.loads(pigeons(14) + "\n#here : loft.", effort=0.2).check()
    assert not report.complete
    assert ("#here",) in [finding.subjects for finding in report.undecided]


def test_what_is_cheap_is_decided_beside_what_is_hard():
    easy = "axiom zz is-a {x; y}. x, y is-a z."
    assert hoot.loads(f"{pigeons(14)}\n{easy}", effort=0.2).taxonomy.is_a("zz", "z")


def test_the_same_effort_gives_the_same_report():
    assert (
        hoot.loads(pigeons(9), effort=0.02).check() == hoot.loads(pigeons(9), effort=0.02).check()
    )


@pytest.mark.parametrize(("most", "fits"), [(999, False), (1000, True)])
def test_a_count_of_a_thousand(most, fits):
    report = hoot.loads(
        f"world open. axiom herd is-a @(has -> at-least 1000 cow). cow is-a beast."
        f" axiom herd is-a @(has -> at-most {most} beast).",
        effort=3,
    ).check()
    assert (report.complete, empty(report)) == (True, set() if fits else {"herd"})


def test_a_count_that_no_memory_holds():
    text = "axiom a is-a @(f -> at-least 1000000000 {b; c}). axiom b is-a @(^f -> setOf(d))."
    report = hoot.loads(f"world open. {text} #x : a.", effort=0.5).check()
    assert report.consistent and not report.errors


def test_deep_unions():
    lines = [f"axiom s{i} is-a {{@(f -> s{i + 1}); @(g -> s{i + 1})}}." for i in range(300)]
    report = hoot.loads("\n".join(["world open.", *lines, "s300 is-a owl:Nothing."])).check()
    assert report.complete and len(empty(report)) == 301


def test_objects_that_must_differ_do_not_fit_in_fewer():
    apart = (f"#o{a} : @(owl:differentFrom -> #o{b})." for a, b in combinations(range(4), 2))
    text = "\n".join(["world open. axiom @ is-a {#a; #b; #c}.", *apart])
    assert not hoot.loads(text).check().consistent


@pytest.mark.parametrize(
    "text",
    [
        "feature f is transitive. axiom a is-a @(f -> at-most 1 b).",
        "feature f / g is-a h. feature h / f is-a g. axiom a is-a @(h -> setOf({b; c})).",
    ],
)
def test_an_axiom_outside_owl_2_dl_is_named(text):
    report = hoot.loads(f"world open.\n{text}").check()
    assert report.consistent and not report.complete
    assert all(f.line == 2 and "used only in part" in f.message for f in report.undecided)


def test_a_product_of_counts_is_explained(monkeypatch):
    """Two times three is not five. Search finds that soon only in some orders of the axioms."""
    monkeypatch.setattr("hoot.osf.search.justification.EXPLANATION_EFFORT", 1)
    lines = [f"feature {p} is functional. feature {p} = ^i{p}." for p in "pqr"]
    lines += [
        "feature p domain N. feature p range D. feature q domain M. feature q range N.",
        "feature r domain M. feature r range D. define D = #d.",
        "define D = @(ip -> at-least 2) & @(ip -> at-most 2).",
        "define D = @(ir -> at-least 5) & @(ir -> at-most 5). define N = @(p -> D).",
        "define N = @(iq -> at-least 3) & @(iq -> at-most 3).",
        "define M = @(q -> N). define M = @(r -> D).",
    ]
    (error,) = hoot.loads("world open. D. M. N.\n" + "\n".join(lines)).check().errors
    assert {7, 8, 9} <= {step.line for step in error.steps}


def test_having_no_value_is_worded_as_a_count():
    some, none = "DataMinCardinality(1 :p)", "DataMaxCardinality(0 :p)"
    text = f"Prefix(:=<urn:x:>) Ontology(SubClassOf(:A {some}) SubClassOf(:A {none})"
    (error,) = hoot.loads(text + " Declaration(DataProperty(:p)))").check().errors
    assert "both @(p -> rdfs:Literal) and @(p -> at-most 0)" in error.message
