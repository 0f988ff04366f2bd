"""Updates and merges. Each is seen alike in its own query, after it, and in a saved file."""

# ruff: noqa: E501

import pytest

import hoot
from hoot import HootError
from tests.needs import ROOT
from tests.wquery import small
from tests.wquery.small import cases, shown
from wquery_bridge import Session

LIKES = "update arguments += (`likes`, `src`, `synset`, 0) union (`likes`, `dst`, `synset`, 1)"
RATED = "update `rated` arguments += (`src`, `string`, 0) union (`by`, `sense`, 1) union (`dst`, `float`, 2)"


def pair(property, action):
    return f"update pair_properties += `hypernym`, `src`, `dst`, `{property}`, `{action}`"


CHANGES = f"""
update {{wing}} hypernym += {{thing}} union {{bird}} ; {{wing}}.hypernym.id<#> => s01 | s01 | s03
update hypernym += {{wing}}, {{thing}} update {{wing}} hypernym -= {{thing}} union {{owl}} ; count({{wing}}.hypernym) => 0
update {{owl}} hypernym := {{wing}} union {{bird}} ; {{owl}}.hypernym.id<#> => s10 | s03
update {{owl}} hypernym := <> ; count(!hypernym) => 9
update meronym := {{wing}}, {{thing}} ; !meronym => {{ wing:1:n }} meronym {{ thing:1:n }}
update {{bird}} ^meronym += {{thing}} ; {{thing}}.meronym<#> => {{ bird:1:n }}
%r := `desc` from `dst`$a update {{wing}} src^%r^$a += `flaps` ; {{wing}}.desc<#> => flaps
update {{wing}} weight += 3 ; {{wing}}.weight<#> => 3.0
from {{}}$s update $s count := count($s.words) ; sum(!count) => 14
update owl:1:n word -= owl ; {{hooter}}, count(owl) => {{ hooter:1:n }} 1
update literal -= owl:1:n ; {{hooter}} => {{ hooter:1:n }}
update {{owl}} senses -= hooter:1:n ; {{owl}}, count(::) => {{ owl:1:n }} 13
update {{wing}} senses += hooter:1:n ; {{owl}}, {{wing}} => {{ owl:1:n }} {{ wing:1:n hooter:1:n }}
update owl:1:n sensenum := 7 ; owl:1:n.sensenum union (hooter:1:n.sensenum) => owl:1:n sensenum 7 | hooter:1:n sensenum 1
update words += fish union `eel` ; fish, eel, count({{fish}}) => fish eel 0
update wordsenses += swim:1:x ; {{swim}}.id, count(!possyms) => {{ swim:1:x }} id synset#swim:1:x 3
update synsets += {{fowl:1:n union bird:1:n union hooter:1:n}} ; {{fowl}}, {{owl}}, count({{}}), count({{fowl}}.hypernym) => {{ fowl:1:n bird:1:n hooter:1:n }} {{ owl:1:n }} 11 0
update synsets += {{hooter:1:n union owl:1:n}} ; {{owl}}.id<#> => s04
update synsets += {{fish:1:n}} update {{fish}} hypernym += {{animal}} ; {{fish}}.hypernym.id<#> => s02
update synsets -= {{owl}} ; count(::), count(!hypernym), count(!desc), owl => 12 8 1 owl
update synsets := {{bird:1:n}} union {{fish:1:n}} ; {{}} => {{ bird:1:n }} | {{ fish:1:n }}
update words -= crane ; count({{}}), {{stretch}}, count(crane) => 9 {{ stretch:1:v }} 0
update possyms -= `v` ; count({{}}), !possyms => 10 n
update wordsenses -= ::[pos = `v`] ; !possyms => n | v
update wordsenses -= owl:1:n update wordsenses += owl:1:n ; {{owl}}, {{hooter}} => {{ owl:1:n }} {{ hooter:1:n }}
merge {{hunter}} union {{bird}} ; {{bird}}, {{bird}}.id<#> => {{ hunter:1:n bird:1:n }} s05 | {{ hunter:1:n bird:1:n }} s03
merge {{hunter}} union {{bird}} ; count({{bird}}.hypernym), {{bird}}.^hypernym.id<#> => 1 s04 | 1 s06
merge {{wing}} union hooter:1:n ; {{wing}}, {{owl}}, count({{wing}}.hypernym) => {{ wing:1:n hooter:1:n }} {{ owl:1:n }} 3
merge wing:1:n union machine:1:n ; {{wing}}, {{wing}}.id<#> => {{ wing:1:n machine:1:n }} synset#wing:1:n | {{ wing:1:n machine:1:n }} s10 | {{ wing:1:n machine:1:n }} s08
merge {{fish}} ; count({{}}) => 11
update relations -= `similar` ; count(\\_[arc_name(#) = `similar`]) => 0
update relations += `likes` {LIKES} update {{owl}} likes += {{wing}} ; {{owl}}._$r$_<$r>[arc_name(#) = `likes`] => likes
update arguments += `meronym`, `note`, `string`, 2 ; count({{}}._$r$_[arc_name($r) = `meronym`]) => 0
{RATED} update owl:1:n, 2.5 by^dst^rated^src += `good` ; `good`._<#> => owl:1:n | 2.5
{pair("symmetric", "restore")} update {{wing}} hypernym += {{owl}} ; {{owl}}.hypernym.id<#> => s03 | s05 | s10
update {{bird}} hypernym += {{owl}} {pair("symmetric", "preserve")} update {{owl}} hypernym -= {{bird}} ; {{bird}}.hypernym.id<#> => s02
{pair("symmetric", "preserve")} {pair("nonsymmetric", "preserve")} update {{wing}} hypernym += {{owl}} ; count(!hypernym) => 12
{pair("antisymmetric", "restore")} update {{bird}} hypernym += {{owl}} ; {{owl}}.hypernym.id<#> => s05
{pair("transitive", "restore")} update synsets -= {{owl}} ; {{'barn owl'}}.hypernym.id<#> => s03 | s05
update properties += `desc`, `src`, `required` update {{owl}} desc := <> update synsets -= {{bird}} ; count(!desc) => 0
"""
REFUSED = f"""
update {{owl}} nothing += 1 => unknown relation
update {{owl}} hypernym += 1 => does not fit
update {{owl}} hypernym += {{bird}}.hypernym => last(...)
update {{owl}} src^hypernym^end += {{bird}} => no argument end
update relations -= `hypernym` => mandatory
update properties += `desc`, `src`, `nice` => unknown property
update arguments += `r`, `src`, `tree`, 0 => unknown type
update properties += `desc`, `src`, `functional` update {{owl}} desc += `more` => functional
update properties += `desc`, `src`, `functional` merge {{owl}} union {{bird}} => functional
update properties += `desc`, `src`, `required` update {{owl}} desc -= `it hunts by night` => required
{pair("symmetric", "preserve")} update {{wing}} hypernym += {{owl}} => symmetric
{pair("antisymmetric", "preserve")} update {{bird}} hypernym += {{owl}} => antisymmetric
{pair("antisymmetric", "restore")} {pair("transitive", "restore")} update {{thing}} hypernym += {{owl}} => cycle
{pair("transitive", "preserve")} update synsets -= {{bird}} => transitive
%x := {{owl}} update synsets -= %x update %x desc += `gone` => deleted
update synsets := <> emit 1 div 0 => zero
"""


@pytest.mark.parametrize(("text", "expected"), cases(CHANGES))
def test_change(text, expected, tmp_path):
    statements, _, query = text.partition(" ; ")
    kb = small.load()
    session = Session(kb, raw=True)
    assert shown(session, f"do {statements} emit {query} end") == expected
    assert shown(session, query) == expected
    assert kb.check().consistent
    kb.save(tmp_path / "changed.hootdb")
    assert shown(Session(hoot.load(tmp_path / "changed.hootdb"), raw=True), query) == expected


@pytest.mark.parametrize(("statements", "message"), cases(REFUSED))
def test_a_refused_change_leaves_nothing(statements, message):
    session = small.session()
    before = session.run("__._").text()
    with pytest.raises(HootError) as raised:
        session.run(f"do update words += fish {statements} end")
    assert message in raised.value.message and raised.value.column
    assert session.run("__._").text() == before


def test_aliases_and_properties_are_kept():
    kb = small.load()
    Session(kb).run_script(
        "update aliases += `hypernym`, `dst`, `src`, `below` union `meronym`, `src`, `dst`, `below`\n"
        "update properties += `desc`, `src`, `functional`"
    )
    session = Session(kb, raw=True)
    assert (
        shown(session, "{owl}.below$r$s<$r, $s>")
        == "^hypernym { barn owl:1:n } | meronym { wing:1:n }"
    )
    assert shown(session, "count({wing}.^below)") == "3"
    with pytest.raises(HootError, match="functional"):
        session.run("update {owl} desc += `more`")
    session.run("update aliases -= `meronym`, `src`, `dst`, `below`")
    with pytest.raises(HootError, match="unknown relation below"):
        Session(kb).run("{owl}.below")


def test_variables_and_results_outlive_changes():
    session = small.session()
    before = session.run("{bird}")
    session.run_script(
        "%b := {bird}\n%t := `new text`, 2.5\nupdate synsets += {fish:1:n}\n%f := {fish}"
    )
    session.run("do merge {owl} union %b update %f desc += `new text` end")
    assert (
        shown(session, "%b, count(%b._), %f.desc, %t")
        == "{ } 0 { fish:1:n } desc new text new text 2.5"
    )
    assert before.text() == "{ bird:1:n }\n"


def test_a_loop_of_updates_is_one_change(monkeypatch):
    kb, updates, update = small.load(), [], hoot.KnowledgeBase.update
    monkeypatch.setattr(
        hoot.KnowledgeBase, "update", lambda kb, **parts: updates.append(update(kb, **parts))
    )
    Session(kb).run("from (1..1000)$n update {wing} count += $n")
    assert len(updates) == 1
    assert len(kb.query("#s10 : synset(count -> {?N})")) == 1000


def test_a_session_sees_what_others_change():
    kb = small.load()
    session = Session(kb)
    session.run("%w := {wing}")
    kb.add('#s10 : synset(desc -> {"it flaps"}).')
    assert shown(session, "last(%w.desc)") == "it flaps"


def test_any_knowledge_base():
    kb = hoot.loads("""
        professor is-a person. university. worksAt : person -> university. age : person -> integer.
        #ada : professor(worksAt -> #lille, age -> 42). #bob : person(age -> 7). #lille : university.
    """)
    session = Session(kb)
    assert shown(session, "!professor.worksAt") == "#ada worksAt #lille"
    assert shown(session, "!person[age > 10], sum(age), 7.^age") == "#ada 49 7 ^age #bob"
    session.run("do update professor += !person[age = 7] update !professor age := 50 end")
    assert len(kb.query("?X : professor(age -> 50)")) == 2
    with pytest.raises(HootError):
        session.run("do update words += owl update !professor age += `old` end")
    assert shown(session, "count(!age), count(owl)") == "2 0"


def test_mandatory_relations_hide_nothing():
    session = Session(hoot.loads('#a : word(id -> "x", count -> 2).'))
    assert shown(session, "!id, last(!count), !word") == "#a id x 2 #a"


def test_a_knowledge_base_read_from_rdf():
    kb = hoot.load(ROOT / "ontologies/academic.hoot", ROOT / "ontologies/staff.ttl")
    found = Session(kb).run("!professor$p.worksAt$w<$p, $w>")
    assert set(found) == set(kb.query("?P : professor(worksAt -> ?W)", stored=True)) != set()
