"""The worked examples of the HOOT report (Ait-Kaci, CEDAR Technical Report 16), and its errata."""

from itertools import permutations

import pytest

import hoot

FIGURE_2 = """!P : person(id → name(first → string, last → !S : string), age → 30,
    spouse → person(id → name(last → !S), spouse → !P))."""
FIGURE_3 = """!P : person(age → 30, spouse → person(spouse → !P, id → name(last → !S : string)),
    id → name(last → !S, first → string))."""
FIGURE_6 = """!P : person(id → @(first → "John"), id → name(last → !S, first → string), age → 42,
    spouse → married-person(address → !A : location, age → integer),
    spouse → @(id → name(first → "Jane", last → !S : "Doe"), id → name(first → string),
               spouse → !P : married-person(address → !A, age → integer)))."""
FIGURE_7 = (
    "!P : married-person(address -> !A : location, age -> 42, "
    'id -> name(first -> "John", last -> !S : "Doe"), spouse -> married-person(address -> !A, '
    'age -> integer, id -> name(first -> "Jane", last -> !S), spouse -> !P))'
)
FIGURE_10 = (
    "!P : married-person(age -> 30, id -> name(first -> string, last -> !S : string), "
    "spouse -> married-person(id -> name(last -> !S), spouse -> !P))"
)
MARRIAGE = "married-person is-a person. spouse : married-person -> married-person."
PEOPLE = MARRIAGE + "person(id -> name, age -> integer). name(first -> string, last -> string)."
FIGURE_16 = """
university, researchCenter is-a institution. researcher, teacher, student is-a person.
professor is-a researcher, teacher.
assistantProfessor, associateProfessor, fullProfessor is-a professor.
teachesAt : teacher -> setOf(university). worksAt : researcher -> setOf(researchCenter).
school : student -> string.
"""
STAFF = """
#u : university. #c : researchCenter. #ann : fullProfessor(teachesAt -> {#u}, worksAt -> {#c}).
#bob : associateProfessor. #cy : teacher(teachesAt -> {#u}).
#di : person(school -> "Stanford"). #ed : student(school -> "MIT").
"""
TABLE_1 = {
    "@": 0b111111111111,
    "institution": 0b011100000000,
    "university": 0b001000000000,
    "researchCenter": 0b000100000000,
    "person": 0b000011111111,
    "researcher": 0b000001001111,
    "teacher": 0b000000101111,
    "student": 0b000000010000,
    "professor": 0b000000001111,
    "associateProfessor": 0b000000000010,
    "fullProfessor": 0b000000000001,
}
Q1 = "?X : person(worksAt ⇒ setOf(researchCenter), teachesAt ⇒ setOf(university))."


def tags(answers):
    return sorted(repr(cell)[8:-2] for (cell,) in answers)


def test_figures_2_and_3_are_one_term():
    kb = hoot.loads("")
    assert kb.term(FIGURE_2) == kb.term(FIGURE_3)


@pytest.mark.parametrize(("tbox", "strict"), [(MARRIAGE, False), (PEOPLE, False), (PEOPLE, True)])
def test_figure_2_becomes_figure_10(tbox, strict):
    assert str(hoot.loads(tbox, strict=strict).normalize(FIGURE_2)) == FIGURE_10


def test_figure_6_becomes_figure_7():
    assert str(hoot.loads("married-person is-a person.").normalize(FIGURE_6)) == FIGURE_7


def test_figure_6_as_printed_lacks_a_bracket():
    with pytest.raises(hoot.HootError):
        hoot.loads("").term(FIGURE_6.replace('"John")', '"John"'))


def test_interested_in_has_the_meet_of_its_inherited_ranges():
    kb = hoot.loads("""
        researchScientist is-a researcher, scientist. scientificResearch is-a research, science.
        interestedIn : researcher -> research. interestedIn : scientist -> science.""")
    found = kb.normalize("researchScientist(interestedIn -> @)")
    assert str(found) == "researchScientist(interestedIn -> scientificResearch)"
    assert list(map(str, kb.normalize("@(interestedIn -> @)"))) == [
        "researcher(interestedIn -> research)",
        "scientist(interestedIn -> science)",
    ]


def test_the_objects_of_section_4_4_2():
    objects = """
        #P2753 : person(id → #N691, spouse → #P3902)
        #P3902 : person(id → #N873, age → 33, spouse → #P2753)
        #N691 : @(first → "John")
        #N873 : @(first → "Jane", last → "Doe")"""
    kb = hoot.loads(PEOPLE + objects)
    assert kb.check().consistent
    assert tags(kb.query("?X : married-person")) == ["#P2753", "#P3902"]
    assert tags(kb.query("?X : name")) == ["#N691", "#N873"]


def test_table_1():
    taxonomy = hoot.loads(FIGURE_16).taxonomy
    names = {code: name for name, code in TABLE_1.items()}
    for (a, x), (b, y) in permutations(TABLE_1.items(), 2):
        assert taxonomy.meet(a, b) == (names[x & y] if x & y else None)
    for name, code in TABLE_1.items():
        assert (len(taxonomy.code(name)), taxonomy.code(name).count("1")) == (12, code.bit_count())


def test_q1_asks_for_professors_and_needs_no_features():
    kb = hoot.loads(FIGURE_16 + STAFF)
    answers = kb.query(Q1)
    assert str(answers.forms) == (
        "?X : professor(teachesAt -> setOf(university), worksAt -> setOf(researchCenter))"
    )
    assert tags(answers) == ["#ann", "#bob"]
    assert answers.explain().count("dropped:") == 2
    assert tags(kb.query(Q1, stored=True)) == ["#ann"]


def test_q2_is_inconsistent():
    answers = hoot.loads(FIGURE_16 + STAFF).query("?X : student(worksAt ⇒ setOf(researchCenter))")
    assert list(answers) == []
    assert "worksAt belongs to researcher, not to student" in answers.reason
    assert "no data is read" in answers.explain()


def test_q3_keeps_its_value():
    answers = hoot.loads(FIGURE_16 + STAFF).query('?X:person(school ⇒ "Stanford")')
    assert str(answers.forms) == '?X : student(school -> "Stanford")'
    assert tags(answers) == ["#di"]


def test_figure_8_keeps_the_context_and_the_equation():
    found = hoot.loads("c is-a a, b.").term("@(f -> !X : a, f -> !Y : b, g -> !Y, h -> 1)")
    assert str(found) == "@(f -> !X : c, g -> !X, h -> 1)"


def test_algorithm_4_codes_a_cycle_and_what_is_above_it():
    taxonomy = hoot.loads("d is-a a. a is-a b. b is-a a, c.").taxonomy
    assert taxonomy.code("a") == taxonomy.code("b")
    assert taxonomy.below("c") == ["a", "b", "d"]


@pytest.mark.parametrize("order", list(permutations(["f : a -> r.", "f : a -> s.", "f : b -> r."])))
def test_algorithm_6_keeps_a_narrower_range_declared_later(order):
    kb = hoot.loads("s is-a r. b is-a a." + " ".join(order))
    assert str(kb.normalize("b(f -> @)")) == "b(f -> s)"


@pytest.mark.parametrize("order", list(permutations("abcd")))
def test_algorithm_7_keeps_exactly_the_maximal_domains(order):
    kb = hoot.loads("b, c is-a a." + " ".join(f"f : {domain} -> r." for domain in order))
    assert [form.sort for form in kb.normalize("@(f -> @)")] == ["a", "d"]


@pytest.mark.parametrize("arguments", ["f -> @, g -> 1", "g -> 1, f -> @"])
def test_algorithm_8_runs_to_a_fixed_point(arguments):
    kb = hoot.loads("b is-a a. s is-a r. f : a -> r, b -> s. g : b -> integer.")
    assert str(kb.normalize(f"a({arguments})")) == "b(f -> s, g -> 1)"


def test_algorithm_8_gives_a_disjunctive_sort_the_union_of_its_ranges():
    kb = hoot.loads("c, d is-a a, b. f : c -> integer, d -> string.")
    assert str(kb.term("a & b(f -> @)")) == "{c; d}(f -> {integer; string})"
    assert str(kb.term("a & b(f -> 1)")) == "c(f -> 1)"
