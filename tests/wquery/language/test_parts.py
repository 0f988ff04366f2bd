"""What `--explain` prints is what ran: each term, asked of `kb.query`, has its part's rows."""

import random
from contextlib import suppress

import numpy as np
import pytest
from attrs import evolve

import hoot
from hoot import HootError
from hoot import algebra as a
from hoot.columns.relation import Relation
from hoot.plugin import View
from tests.wquery import small
from tests.wquery.language import programs
from wquery_bridge import Session
from wquery_bridge.language.data import limits


@pytest.fixture
def runs(monkeypatch):
    """Each call of the core: the expression, what was prepared, the given rows and the answer."""
    calls, prepare = [], View.prepare

    def watched(view, expression, pending):
        prepared = prepare(view, expression, pending)
        run = prepared.run

        def recording(given, size=1):
            calls.append((expression, prepared, pending, given, answer := run(given, size)))
            return answer

        prepared.run = recording
        return prepared

    monkeypatch.setattr(View, "prepare", watched)
    return calls


def keyed(rows, view):
    """Give one name to objects that are the same, and tell `True` from 1."""

    def key(cell):
        is_object = isinstance(cell, hoot.Object)
        return view.cells(view.ids([cell]))[0] if is_object else (cell is True, cell)

    return {tuple(map(key, row)) for row in rows}


def cells_of(ids, columns, view):
    return list(zip(*(view.cells(ids[name]) for name in columns), strict=True))


def agree(answers, ids, columns, view):
    theirs = ([row[answers.columns.index(name)] for name in columns] for row in answers)
    return keyed(theirs, view) == keyed(cells_of(ids, columns, view), view)


def joined_with(expression, rows):
    if isinstance(expression, a.Join):
        return a.Join(rows, expression)
    return evolve(expression, source=joined_with(expression.source, rows))


@pytest.mark.parametrize("world", programs.WORLDS)
def test_each_printed_term_has_the_rows_of_its_part(world, runs):
    kb, compared = programs.WORLDS[world][0](), 0
    view, session, ran = kb.view(), Session(kb, limit=5000), set()
    for seed in range(70):
        runs.clear()
        text, lines = programs.Writer(random.Random(seed), world).program(updates=False), []
        with suppress(HootError):
            lines = session.run(text).explain().splitlines()
        printed = {line.partition("  ")[2] for line in lines if line[0] != "%"}
        ran |= {prepared.term for _, prepared, *_ in runs}
        assert printed <= ran, text
        for expression, prepared, pending, given, (positions, ids) in runs:
            is_stored = not pending and all((s < len(view)).all() for s in given.values())
            if not (
                is_stored
                and all(map(len, given.values()))
                and expression.columns
                and prepared.term in printed
            ):
                continue
            ids = ids | {name: some[positions] for name, some in given.items()}
            rows = a.Values(given, cells_of(given, given, view) or [()])
            columns = expression.columns
            whole = kb.query(joined_with(expression, rows))
            assert agree(whole, ids, columns, view), text
            if prepared.term and not any(line.startswith("link ") for line in prepared.plan()):
                term = a.Match(prepared.term)
                columns = kb.query(term).columns
                if set(given) <= set(columns):
                    answers = kb.query(a.Join(rows, term) if given else term)
                    assert agree(answers, ids, columns, view), text
                    compared += 1
    assert compared > 50


@pytest.mark.parametrize("step", ["hypernym+", "(meronym|^similar)", "(words.synsets)*"])
def test_the_terms_of_a_closure_or_a_union_are_its_steps(step):
    session = Session(kb := small.load())
    lines = session.run(f"{{}}$a[$a in {step}]").explain().splitlines()
    terms = [line[6:] for line in lines if line.startswith("%     ")]
    pairs = session.run(f"{{}}$a.{step.rstrip('+*')}$b<$a, $b>")
    answers = map(kb.query, terms)
    found = {
        tuple(dict(sorted(zip(each.columns, row, strict=True))).values())
        for each in answers
        for row in each
    }
    assert found == {(hoot.Object(f"#{a.id}"), hoot.Object(f"#{b.id}")) for a, b in pairs}


@pytest.mark.parametrize(
    "query",
    [
        *("!hypernym", "!literal", "!synset", "!word", "!desc", "!id_synset", "!words", "!near"),
        *("{crane}", "crane:1", "{}.hypernym.^similar", "{owl}.hypernym[wing in meronym.words]"),
        "::[`v` = pos].word",
    ],
)
def test_a_run_of_steps_and_filters_is_one_term(query):
    kb = programs.edited() if query == "!near" else small.load()
    result = Session(kb).run(query)
    first = result.explain().splitlines()[0].partition("  ")[2]
    assert len(kb.query(first, stored=True)) >= len(result) > 0
    if "=" not in query:
        assert len(kb.query(result.explain().partition("  ")[2], stored=True)) == len(result)


def test_inferred_links_come_after_the_stated_ones():
    kb = hoot.loads(
        """world closed. synset(id -> setOf(string), hypernym -> setOf(synset)).
        synset(senses -> setOf(sense)). word(form -> string).
        sense(word -> word, sensenum -> integer, pos -> string). feature hypernym is transitive.
        #a : synset(id -> {"a"}, hypernym -> {#c}). #c : synset(id -> {"c"}, hypernym -> {#b}).
        #b : synset(id -> {"b"})."""
    )
    session = Session(kb, raw=True)
    result = session.run("count(!hypernym)")
    assert result.rows == [(len(kb.query(result.explain().partition("  ")[2])),)] == [(3,)]
    assert small.shown(session, "last(`a`.id_synset.hypernym.id)") == "c | b"


@pytest.mark.parametrize(
    "path",
    [
        "{}.hypernym.hypernym[thing in words]",
        "{}.hypernym.hypernym.{thing}",
        "{}.hypernym+[# = {thing:1:n}]",
        "{}.(hypernym|meronym).senses[word = `thing`]",
        "({} union {}).hypernym.hypernym[count(words.'thing') > 0]",
    ],
)
def test_a_filter_at_the_far_end_is_planned_from_there(path):
    below = "".join(
        f'<SYNSET><ID>t{n}</ID><SYNONYM><LITERAL sense="1">w{n}</LITERAL></SYNONYM>'
        f'<ILR type="hypernym">t{n // 2}</ILR></SYNSET>'
        for n in range(200)
    )
    result = Session(hoot.loads(small.xml().replace("</SYNSETS>", below + "</SYNSETS>"))).run(path)
    starts = [line for line in result.explain().splitlines() if line.startswith("%   start at")]
    assert len(result) and starts[0] == '%   start at "thing"'


def test_what_the_tbox_rules_out_reads_no_data(monkeypatch):
    session = Session(programs.WORLDS["people"][0]())
    assert len(session.run("!pupil")) == 2
    for name in ("follow", "pairs", "holds", "sources"):
        monkeypatch.setattr(Relation, name, None)
    monkeypatch.setattr(View, "instances", None)
    result = session.run("!pupil.knows[not empty(boss)].mayor")
    assert not len(result) and "person and town are declared disjoint" in result.explain()


@pytest.mark.parametrize(
    "query",
    [
        "{}$a[$a in $a.hypernym+]",
        "{}[# in hypernym.hypernym*]",
        "{}$a[not empty($a.hypernym+.$a)]",
        "{}$a[count(hypernym+[# = $a]) >= 1]",
        "{}$a[$a in ^hypernym+ and `n` in pos]",
        "from {}$a if [$a in $a.hypernym+] emit $a",
    ],
)
def test_cycles_are_found_however_they_are_asked_for(query):
    """Listing what each synset of the ring reaches would take nine million rows."""
    synsets = "".join(
        f'<SYNSET><ID>s{n}</ID><POS>n</POS><ILR type="hypernym">s{(n + 1) % 3000}</ILR></SYNSET>'
        for n in range(3010)
    )
    assert len(Session(hoot.loads(f"<SYNSETS>{synsets}</SYNSETS>")).run(query)) == 3000


def test_synsets_without_a_wordnet_are_not_the_objects_of_features():
    text = 'synset(id -> setOf(string), hypernym -> setOf(synset)). #b : synset(id -> {"b"}).'
    session = Session(hoot.loads(text + '#a : synset(id -> {"a"}, hypernym -> {#b}).'), raw=True)
    assert small.shown(session, "last({}.hypernym+.id) union last(!synset.hypernym)") == "b | #b"


def test_two_variables_that_a_function_makes_one_must_agree():
    query = "(owl union bird)$a<owl$b<$a, [not empty(owl:1:n[$a in word and $b in word])]>>"
    assert small.shown(small.session(), query) == "bird false | owl true"
    assert small.shown(small.session(), "last((owl union bird).senses.word)") == "bird | owl"


def test_waiting_changes_are_given_to_the_core(runs):
    query = "do update {wing} hypernym += {owl} emit count({wing}.hypernym.words) end"
    result = small.session().run(query)
    assert result.rows == [(3,)] and "given links of hypernym" in result.explain()
    assert any(np.size(links.sources) == 12 for run in runs for links in run[2].values())


def test_a_plan_that_passes_the_limit_gives_way_to_single_steps(monkeypatch):
    """The union has over 100 links, and few of them are from the one verb."""
    monkeypatch.setattr(limits, "DEFAULT_LIMIT", 60)
    session = Session(small.load(), limit=60)
    for test in ("$a in (pos.^pos)|hypernym", "not empty((pos.^pos)|hypernym.$a)"):
        assert small.shown(session, f"count({{stretch}}$a[{test}])") == "1"
