"""`entails` and `why` take any axiom or fact, in HOOT or in Manchester syntax."""

import pytest
from click.testing import CliRunner

import hoot
from hoot.apps.cli import main

TEXT = """world open.
axiom boat is-a {yawl; ketch}.
axiom yawl is-a @(has -> mizzen).
axiom ketch is-a @(has -> mizzen).
mizzen is-a mast. disjoint mast, boat.
feature has = ^in. feature has is transitive.
feature rigs is-a has. feature rigs domain boat. feature rigs range mast.
feature skipper is functional. feature leads is-a skipper.
feature length range integer[> 0].
#gull : boat(rigs -> #m, skipper -> #ann, leads -> #anne, length -> 12).
#m : @(has -> #cleat).
"""


@pytest.fixture(scope="module")
def kb():
    return hoot.loads(TEXT)


@pytest.mark.parametrize(
    "claim",
    [
        "axiom boat is-a @(has -> mast).",
        "boat SubClassOf has some mast",
        "disjoint yawl & boat, mizzen.",
        "feature rigs is-a ^in.",
        "feature rigs / has is-a has.",
        "feature in is transitive.",
        "feature leads is functional.",
        "feature rigs is asymmetric.",
        "feature rigs is irreflexive.",
        "feature rigs domain {yawl; ketch}.",
        "feature length range integer[>= 1].",
        "#cleat : @(in -> #gull).",
        "#gull : @(has -> mizzen).",
        "#gull : @(length -> integer[> 10]).",
        "#ann : @(owl:sameAs -> #anne).",
        "#m : @(owl:differentFrom -> #gull).",
        "gull Type skipper max 1",
    ],
)
def test_a_claim_follows_from_its_explanation(kb, claim):
    assert kb.entails(claim) is True
    because = [step.statement for step in kb.why(claim)]
    assert hoot.loads("\n".join(because), world="open").entails(claim)
    for dropped in because:
        rest = "\n".join(one for one in because if one != dropped)
        assert not hoot.loads(rest, world="open").entails(claim), dropped


@pytest.mark.parametrize(
    "claim",
    [
        "boat is-a yawl",
        "boat SubClassOf has only mast",
        "disjoint yawl, ketch.",
        "feature has is-a rigs.",
        "feature has is symmetric.",
        "feature rigs is functional.",
        "#gull : yawl.",
        "#gull : @(in -> #cleat).",
        "#ann : @(owl:differentFrom -> #m).",
        "#gull : boat. #m : boat.",
    ],
)
def test_a_claim_does_not_follow(kb, claim):
    assert kb.entails(claim) is False
    assert kb.why(claim) is None


@pytest.mark.parametrize(
    "claim",
    [
        "#a : @(f -> @(g -> #c)).",
        "axiom #a is-a @(f -> @(g -> {#c; #d})).",
        "axiom @ is-a @(owl:topObjectProperty -> @(f -> @(g -> @))).",
    ],
)
def test_a_claim_about_objects_that_no_axiom_names(claim):
    kb = hoot.loads("world open. feature f. feature g. #a : @(f -> #b). #b : @(g -> #c). #d : @.")
    assert kb.entails(claim) and not kb.entails(claim.replace("g ->", "f ->"))
    assert [step.text for step in kb.why(claim)] == ["#a : @(f -> #b).", "#b : @(g -> #c)."]


def test_everything_follows_from_a_contradiction():
    assert hoot.loads(TEXT + "#m : boat.").entails("boat is-a yawl")


def test_a_file_of_claims(tmp_path):
    (tmp_path / "claims.hoot").write_text("axiom boat is-a @(has -> mast).\nboat is-a yawl.\n")
    arguments = ["why", "-", "--claims", str(tmp_path / "claims.hoot")]
    result = CliRunner().invoke(main, arguments, input=TEXT)
    assert result.exit_code == 1
    assert "mizzen is-a mast." in result.output and "does not follow" in result.output
