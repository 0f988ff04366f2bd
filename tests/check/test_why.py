import pytest
from click.testing import CliRunner

import hoot
from hoot.apps.cli import main

TEXT = """world open.
professor is-a employee.
employee is-a person.
department is-a organization.
define chair = person(headOf -> department).
feature deanOf is-a headOf.
#ann : professor(deanOf -> #maths, owl:sameAs -> #anne).
#maths : department.
#bob : person.
"""


def test_a_chain_leads_from_the_facts_to_the_sort():
    assert [(step.line, step.text) for step in hoot.loads(TEXT).why("#ann : chair")] == [
        (7, "#ann : professor."),
        (2, "professor is-a employee."),
        (3, "employee is-a person."),
        (7, "#ann : @(deanOf -> #maths)."),
        (6, "feature deanOf is-a headOf."),
        (8, "#maths : department."),
        (5, "define chair = person(headOf -> department)."),
    ]


@pytest.mark.parametrize("claim", ["#anne : chair", "#ann : person & chair", "chair is-a person"])
def test_the_chain_alone_gives_the_claim(claim):
    statements = [step.statement for step in hoot.loads(TEXT).why(claim)]
    assert hoot.loads("\n".join(statements), world="open").why(claim)


def test_what_does_not_follow_has_no_chain():
    kb = hoot.loads(TEXT)
    assert kb.why("#bob : chair") is None
    assert kb.why("person is-a chair") is None


def test_a_feature_explains_a_sort_in_the_closed_world():
    kb = hoot.loads("p is-a t, r.\nf : t -> @.\ng : r -> @.\n#x : @(f -> 1, g -> 2).")
    assert {step.text for step in kb.why("#x : p")} == {
        "#x : @(f -> 1).",
        "#x : @(g -> 2).",
        "f : t -> @.",
        "g : r -> @.",
        "p is-a t.",
        "p is-a r.",
    }


@pytest.mark.parametrize(
    ("claim", "status", "said"),
    [
        ("#ann : person", 0, "employee is-a person."),
        ("#bob : chair", 1, "does not follow"),
        ("#bob : chiar", 2, "did you mean chair?"),
        ("?X : chair", 2, "ask about an object"),
    ],
)
def test_the_command(claim, status, said):
    result = CliRunner().invoke(main, ["why", "-", "-e", claim], input=TEXT)
    assert (result.exit_code, said in result.output) == (status, True)


@pytest.mark.parametrize(
    ("text", "claim", "expected"),
    [
        ("#ann : @(likes -> #bob).", "ann likes bob", ["#ann : @(likes -> #bob)."]),
        ("#ann : person(age -> 3).", "#ann : @(age -> 3)", ["#ann : @(age -> 3)."]),
        (
            "@prefix : <http://example.org/> . :ann :likes :bob ; :age 3 . :bob a :Cat .",
            "ann Type likes some Cat",
            ["#ann : @(likes -> #bob).", "#bob : Cat."],
        ),
    ],
)
def test_a_link_is_explained_though_no_axiom_names_its_feature(text, claim, expected):
    assert sorted(step.text for step in hoot.loads(text).why(claim)) == expected
