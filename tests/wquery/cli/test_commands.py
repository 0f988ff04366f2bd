"""`hoot wquery`, and WQuery's own commands."""

import subprocess
import sysconfig
from pathlib import Path

import pytest
from click.testing import CliRunner

import hoot
from hoot.apps.cli import main
from tests.wquery import small
from wquery_bridge import Session
from wquery_bridge.cli.model_tools import wcompile, wprint, wtag
from wquery_bridge.cli.query_tools import wpath, wquery, wupdate


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("small.xml").write_text(small.xml())
    small.load().save("small.wn")


def run(command, *arguments, input=""):
    return CliRunner().invoke(command, arguments, input)


def ask(*arguments, **options):
    return run(main, "wquery", "small.xml", *arguments, **options)


def test_scripts_then_queries():
    Path("s.wq").write_text("# set up\n%x := 2 union 1 union 2\n")
    assert ask("-e", "%x", "-f", "s.wq").stdout == "(no result)\n1\n2\n"
    assert ask("-e", "%x", "-f", "s.wq", "--raw", "--format", "raw").stdout == "212"
    assert ask("--dialect", "guide", input="{bird}.words\n").stdout == "bird\n"


def test_a_bad_query_writes_nothing():
    done = ask("-e", "update words += fish", "-e", "{owl}.", "-o", "out.hootdb")
    assert done.exit_code == 2 and "\n  {owl}.\n        ^" in done.stderr
    assert not Path("out.hootdb").exists()
    assert "--limit, now 5" in ask("-e", "{}", "--limit", "5").stderr
    assert ask("-e", "1", "-o", "out.what").exit_code == 2


def test_explain():
    lines = ask("-e", "{}.hypernym[wing in meronym.words]", "--explain").stdout.splitlines()
    assert lines[0].startswith("% {}.hypernym[...]  ?x1 : synset(hypernym -> ?x2 : synset(meronym")
    assert lines[1] == '%   start at "wing"' and "%   3 rows" in lines


@pytest.mark.parametrize(
    ("query", "hint"),
    [
        ("{owls}", "owls is not in the wordnet; did you mean owl?"),
        ("{}[Owl in words][false]", "Owl is not in the wordnet; did you mean owl?"),
        ("crane:3:n.synset", "crane:3:n is not in the wordnet; did you mean crane:2:n?"),
        ("from (1..3)$i %x := zzz", "zzz is not in the wordnet"),
    ],
)
def test_a_word_that_is_not_there_gets_one_hint(query, hint):
    result = ask("-e", query, "-e", query)
    assert (result.exit_code, result.stdout) == (0, "(no result)\n" * 2)
    assert result.stderr == f"hint: {hint}\n"
    assert run(wpath, "small.wn", "-q", "-c", "owls").stderr == ""


def test_no_hint_for_what_is_there_or_is_being_added():
    assert "hint" not in ask("-e", "{owl}.similar[`x` = desc]", "-e", "update words += fish").stderr


def test_a_path_that_the_tbox_rules_out_says_why():
    Path("a.hoot").write_text("world closed. cat(age -> integer). dog. #rex : dog.")
    result = run(main, "wquery", "a.hoot", "-e", "!dog.age")
    assert result.stdout == "(no result)\n"
    assert result.stderr.startswith(
        "hint: !dog.age can have no rows: age belongs to cat, not to dog"
    )


@pytest.mark.parametrize(
    "name", ["o.xml", "o.lmf.xml", "o.wn-lmf.xml", "o.hootdb", "o.hoot", "o.ttl", "o.rdf"]
)
def test_the_output_holds_the_updates(name):
    update = "do update synsets += {fish:1:n} update {fish} hypernym += {animal} end"
    assert ask("-e", update, "-o", name).exit_code == 0
    assert small.shown(Session(hoot.load(name)), "last({fish}.hypernym.words)") == "animal | beast"


def test_unsaved_updates_are_told():
    assert "not saved" in ask("-e", "update words += fish").stderr


def test_the_tools_neither_sort_nor_drop_duplicates():
    assert run(wpath, "small.wn", "-c", "2 union 1 union 2").stdout == "2\n1\n2\n"
    run(wquery, "small.wn", "out.txt", "-e", "escaping", "-c", "emit owl")
    assert Path("out.txt").read_text() == "'owl'\n"


@pytest.mark.parametrize(
    ("tool", "query"),
    [(wpath, "emit 1"), (wpath, "root_dist({owl})"), (wquery, "merge {crane}"), (wquery, "1 +")],
)
def test_each_tool_keeps_to_its_language(tool, query):
    done = run(tool, "small.wn", "-c", query)
    assert done.exit_code == 2 and done.stderr.startswith("ERROR: 1:")


def test_lines():
    assert run(wquery, "small.wn", "-lc", "count({%D})", input="crane\nx\n").stdout == "3\n0\n"
    done = run(wquery, "small.wn", "-la", "-F", "|", "-c", "%D", input="{bird:1:n}|fish|2\n")
    assert done.stdout == "{ bird:1:n } 2\n"
    assert "need MODEL" in run(wquery, "-l").stderr


def test_the_console_carries_on_after_an_error():
    done = run(wquery, "small.wn", "-i", input="1 +\ndo\nemit 2\nend\n")
    assert (done.stdout, done.exit_code) == ("2\n", 0) and "ERROR" in done.stderr


def test_updates_and_queries_run_in_the_order_written():
    count = ["-c", "count(fish)"]
    done = run(wupdate, "small.wn", "new.wn", "-p", *count, "-u", "words += fish", *count)
    assert done.stderr == "0\n(no result)\n1\n"
    assert run(wpath, "new.wn", "-c", "fish").stdout == "fish\n"


def test_wcompile_tells_what_it_left_out():
    text = small.xml().replace(">s10</ILR>", ">s99</ILR>")
    assert "s99" in run(wcompile, "-", "new.wn", input=text).stderr
    assert run(wcompile, "-q", "-", "new.wn", input=text).stderr == ""
    assert run(wpath, "new.wn", "-c", "count(meronym)").stdout == "0\n"


def test_wprint():
    assert "<graphml" in run(wprint, "small.wn", "-t", "graphml").stdout
    assert len(hoot.loads(run(wprint, "small.wn").stdout).query("?X : synset")) == 11


def test_wtag():
    assert run(wtag, "small.wn", "-s", "2", input="a barn owl crane\n").stdout == (
        "a\nbarn\tB_barn owl:1:n\nowl\tI_barn owl:1:n\ncrane\tB_crane:1:n\tB_crane:2:n\n\n"
    )
    Path("bases.tsv").write_text("owls\towl\n")
    done = run(wtag, "small.wn", "-M1", "-L", "-b", "bases.tsv", "-F", " ", input="barn Owls\n")
    assert done.stdout == "barn\nOwls B_owl:1:n\n\n"


def test_a_pipe():
    scripts = sysconfig.get_path("scripts")
    stages = ["wcompile < small.xml", "wupdate -u 'words += fish'", "wquery -c fish"]
    pipe = " | ".join(f"'{scripts}'/{stage}" for stage in stages)
    assert subprocess.run(pipe, shell=True, capture_output=True, text=True).stdout == "fish\n"


def test_read_takes_turns_with_the_other_readers_of_the_input():
    assert run(wquery, "small.wn", "-l", "-c", "%D, read()", input="a\nb\nc\nd\n").stdout == (
        "a b\nc d\n"
    )
    assert ask(input="read()\ntext\n2\n").stdout == "text\n2\n"


def test_a_refused_commit_points_to_its_update():
    Path("a.hoot").write_text("person(age -> integer). #ada : person(age -> 58).")
    command = ["wquery", "a.hoot", "-o", "o.hoot", "-e", "do emit 1\n update !person age += 3 end"]
    assert "error: 2:2: the change is refused" in run(main, *command).stderr
    assert "the 1 before it" in run(main, *command, "-e", "update !person age += 4").stderr


@pytest.mark.parametrize("test", ["$a in $a.hypernym+", "# in hypernym+"])
def test_a_long_cycle_is_found_within_the_limit(test):
    synsets = (
        f'<SYNSET><ID>s{n}</ID><SYNONYM><LITERAL sense="1">w{n}</LITERAL></SYNONYM>'
        f'<ILR type="hypernym">s{(n + 1) % 5000}</ILR></SYNSET>'
        for n in range(5010)
    )
    Path("small.xml").write_text(f"<SYNSETS>{''.join(synsets)}</SYNSETS>")
    assert ask("-e", f"count({{}}$a[{test}])").stdout == "5000\n"
