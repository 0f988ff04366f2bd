"""Queries against a matcher that tries every binding."""

from itertools import product

from hypothesis import assume, given
from hypothesis import strategies as st

import hoot
from hoot.query.operators import Join, Match, Project
from tests.sorts.generated import above, declarations, links, names

OBJECTS = ["#o", "#p", "#q"]
VALUES = ["1", "2", '"x"']
TAGS = ["?X", "?Y", "!Z"]
objects, things = st.sampled_from(OBJECTS), st.sampled_from(OBJECTS * 2 + VALUES)
tags = st.sampled_from(TAGS)
ends = st.one_of(tags, tags, things)
sorts = names | st.sampled_from(["@", "@", "integer", "{a; b}", "a \\ b", "integer \\ 1"])
subjects = st.sampled_from([*TAGS, *TAGS, "#o"])
constraints = st.one_of(
    st.tuples(st.just("sort"), tags, sorts),
    st.tuples(st.sampled_from(["f", "s"]), subjects, ends),
    st.tuples(st.sampled_from(["f", "s"]), subjects, ends),
    st.tuples(st.just("members"), subjects, st.tuples(ends, ends)),
    st.tuples(st.sampled_from(["some", "every", "whole", "plain"]), subjects, sorts),
)
queries = st.lists(constraints, min_size=1, max_size=3)
FORMS = {
    "sort": "{} : {}",
    "f": "{} : @(f -> {})",
    "s": "{} : @(s -> {})",
    "members": "{0} : @(s -> {{{1[0]}, {1[1]}}})",
    "some": "{} : @(s -> {})",
    "every": "{} : @(s -> setOf({}))",
    "whole": "{} : @(s -> ?S : setOf({}))",
    "plain": "{} : @(f -> {})",
}


def text(query):
    return ", ".join(FORMS[kind].format(*rest) for kind, *rest in query)


def name(cell):
    if isinstance(cell, frozenset):
        return frozenset(map(name, cell))
    return repr(cell)[8:-2] if isinstance(cell, hoot.Object) else repr(cell).replace("'", '"')


def rows(answers):
    found = [frozenset(zip(answers.columns, map(name, row), strict=True)) for row in answers]
    assert len(found) == len(set(found)) == len(answers)
    return set(found)


class Model:
    """`f` is a function and `s` holds sets, on every object."""

    def __init__(self, pairs, own, f, s, world, order):
        self.pairs, self.own, self.f, self.s, self.world = pairs, own, f, s, world
        self.statements = [*declarations(pairs), "f : @ -> @.", "s : @ -> setOf(@)."]
        self.statements += [f"{o} : {sort}." for o, sort in own.items()]
        self.statements += [f"{o} : @(f -> {value})." for o, value in f.items()]
        self.statements += [f"{o} : @(s -> {{{', '.join(sorted(m))}}})." for o, m in s.items()]
        order.shuffle(self.statements)

    def __repr__(self):
        return f"{self.world}: {' '.join(self.statements)}"

    def load(self):
        return hoot.loads("\n".join(self.statements), world=self.world)

    def is_a(self, thing, sort):
        if " \\ " in sort:
            kept, removed = sort.split(" \\ ")
            return self.is_a(thing, kept) and not self.is_a(thing, removed)
        if sort == "{a; b}":
            return self.is_a(thing, "a") or self.is_a(thing, "b")
        if thing in VALUES:
            return sort in ("@", thing, "integer" if thing.isdigit() else "string")
        return sort == "@" or sort in above(self.pairs, self.own[thing])

    def holds(self, constraint, binding, stored):
        kind, subject, rest = constraint
        subject = binding.get(subject, subject)
        members = self.s.get(subject, ())
        guaranteed = not stored and self.world == "closed" and rest == "@"
        match kind:
            case "sort":
                return self.is_a(subject, rest)
            case "f":
                return self.f.get(subject) == binding.get(rest, rest)
            case "s":
                return binding.get(rest, rest) in members
            case "members":
                return all(binding.get(end, end) in members for end in rest)
            case "plain":
                return guaranteed or (subject in self.f and self.is_a(self.f[subject], rest))
            case "some":
                return guaranteed or any(self.is_a(member, rest) for member in members)
            case "whole" if binding["?S"] != members:
                return False
        if kind == "every" and guaranteed:
            return True
        return subject in self.s and all(self.is_a(member, rest) for member in members)

    def answers(self, query, stored):
        written = text(query)
        domains = {tag: OBJECTS + VALUES for tag in TAGS if tag in written}
        for tag in domains:
            # A root that no feature leads to is an object, unless its sort has only values.
            reached = any(tag in rest for _, _, rest in query)
            valued = any(c[:2] == ("sort", tag) and "integer" in c[2] for c in query)
            if not reached and not valued:
                domains[tag] = OBJECTS
            else:
                stated = {*self.f.values(), *(m for ms in self.s.values() for m in ms)}
                domains[tag] = OBJECTS + [value for value in VALUES if value in stated]
        if "?S" in written:
            domains["?S"] = set(self.s.values())
        bindings = (dict(zip(domains, row, strict=True)) for row in product(*domains.values()))
        return {
            frozenset((tag[1:], thing) for tag, thing in binding.items() if tag[0] == "?")
            for binding in bindings
            if all(self.holds(constraint, binding, stored) for constraint in query)
        }


models = st.builds(
    Model,
    links,
    st.fixed_dictionaries(dict.fromkeys(OBJECTS, names)),
    st.dictionaries(objects, things, min_size=1),
    st.dictionaries(objects, st.frozensets(things, max_size=3), min_size=1),
    st.sampled_from(["closed", "open"]),
    st.randoms(use_true_random=True),
)


def fits_only_empty_sets(model, answers):
    """A set sort that no member fits counts as inconsistent, which the matcher does not know."""
    return frozenset() in model.s.values() and "setOf" in (answers.reason or "")


@given(models, st.lists(queries, min_size=4, max_size=4), st.booleans())
def test_matches(model, several, always_stored):
    kb = model.load()
    for query in several:
        # Whether the TBox vouches for a member of a set that is described too is tested by case.
        kinds = {kind for kind, _, _ in query}
        stored = always_stored or ("some" in kinds and not kinds.isdisjoint({"every", "whole"}))
        answers = kb.query(text(query), stored=stored)
        if not fits_only_empty_sets(model, answers):
            assert rows(answers) == model.answers(query, stored), text(query)


@given(models, queries, things)
def test_parameters_select_rows(model, query, thing):
    query = [*query, ("s", "?X", "?Y")]
    ask = model.load().prepare(text(query), stored=True)
    value = hoot.Object(thing) if thing in OBJECTS else {"1": 1, "2": 2, '"x"': "x"}[thing]
    expected = model.answers(query, True)
    assume(not fits_only_empty_sets(model, ask()))
    if value != "x":
        for tag in "XY":
            assert rows(ask(**{tag: value})) == {row for row in expected if (tag, thing) in row}


@given(models, queries, queries)
def test_join_and_project(model, left, right):
    kb = model.load()
    both = Join(Match(text(left)), Match(text(right)))
    joined = [a | b for a in model.answers(left, True) for b in model.answers(right, True)]
    expected = {row for row in joined if len(dict(row)) == len(row)}
    answers = kb.query(both)
    assume(not fits_only_empty_sets(model, answers))
    assert rows(answers) == expected
    kept = answers.columns[1:]
    projected = {frozenset(cell for cell in row if cell[0] in kept) for row in expected}
    assert rows(kb.query(Project(both, kept))) == projected
