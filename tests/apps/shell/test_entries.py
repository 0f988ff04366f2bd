"""Entries and commands, run as a script."""

import io

import pytest
from click.testing import CliRunner

import hoot
from hoot.apps.cli import main
from hoot.apps.shell.screen import Screen
from hoot.apps.shell.shell import Shell
from hoot.apps.shell.state import State
from tests.apps.shell.test_completion import ZOO, shell_of
from tests.needs import ROOT
from wquery_bridge.language.interpreter import Interpreter

ACADEMIC = ROOT / "ontologies" / "academic.hoot"


def script(text, *files):
    return CliRunner().invoke(main, ["shell", *map(str, files)], input=text)


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("person(school -> @)", "student(school -> string)\n"),
        ("a(f -> integer).\n@(f -> @)", "added 1 declaration\na(f -> integer)\n"),
        ("#a : person(\n age -> /* (\n */ 3)\n#a", "added 1 object\n?X = #a : person(age -> 3)\n"),
        (":format csv\n?X : person(age ->\n58)", "X\nurn:hoot:object#ada\n"),
        (":format table\nstudent(advisor -> #ada)", "?X\n-----\n#finn\n"),
        ("#a : b. ?X : b.", "added 1 object\n?X = #a : b\n"),
        (":remove #finn\n:wquery count(!student)", "removed\n1\n"),
        (":wquery\ndo\nemit 1 + \\\n2\nend\n:hoot @(city -> 'x')\n", "3\n"),
        (":squall\nwhether #ada has \\\nage 58", "true\n"),
        ("% nothing\n\n:quit\nperson", ""),
        ("\ufeffperson\r\n", "person\n"),
    ],
)
def test_output(text, expected):
    assert script(text, ACADEMIC).stdout == expected


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        ('#a : person(age -> "x")', 1, "<typed>:1: error: #a: age expects integer"),
        ("student(worksAt -> @)", 1, "inconsistent: worksAt belongs to researcher"),
        (":why #ada : student", 1, "it does not follow"),
        (':squall #eva has school "x"', 1, "refused"),
        ("\n:explain ?X : studnt", 2, "<stdin>:2:15: unknown sort studnt; did you mean student?"),
        (":why #ada : x", 2, "\n  :why #ada : x\n              ^"),
        ('person(name -> "Ada', 2, "string is not closed"),
        (":chekc", 2, "did you mean :check?"),
        (":load", 2, "write :load FILE..."),
        (":load -", 2, "give a file's name"),
        (":load missing.ttl", 2, "no such file"),
        (":format tabel", 2, "did you mean table?"),
        (":limit 0", 2, "from 1 up"),
        (":wquery nothing(", 2, "<stdin>:1:"),
        ("\udcff", 2, "not UTF-8"),
    ],
)
def test_a_failure_is_shown_and_the_script_goes_on(text, status, message):
    result = script(f"{text}\nperson\n".encode(errors="surrogateescape"), ACADEMIC)
    assert (result.exit_code, result.stdout) == (status, "person\n")
    assert message in result.stderr


def test_an_unfinished_last_entry_is_an_error():
    result = script("person\nperson(age ->\n")
    assert result.exit_code == 2
    assert "<stdin>:2" in result.stderr


@pytest.mark.parametrize("query", ["?X : person", ":wquery !person", ":squall what is a person"])
def test_limit(query):
    result = script(f":limit 2\n{query}", ACADEMIC)
    assert len(result.stdout.splitlines()) == 2
    assert "2 of 7 rows" in result.stderr


def test_an_empty_shell_takes_the_world_of_its_files(tmp_path):
    (tmp_path / "a zoo.ttl").write_text(ZOO)
    result = script(':load "a zoo.ttl"\n:Cat & :Gift\n:hlep')
    assert result.stdout.splitlines() == ["5 sorts and 3 objects, in the open world", "Cat & Gift"]
    assert "did you mean :help?" in result.stderr


def test_mixed_worlds_need_a_choice(tmp_path):
    (tmp_path / "zoo.ttl").write_text(ZOO)
    result = script(":load zoo.ttl\n:world open\n:load zoo.ttl", ACADEMIC)
    assert ":world open" in result.stderr
    assert result.stdout.splitlines()[-1] == "16 sorts and 13 objects, in the open world"


def test_loading_shows_a_clash(tmp_path):
    (tmp_path / "bad.hoot").write_text('#bad : person(age -> "x").\n')
    result = script(":load bad.hoot\n:check", ACADEMIC)
    assert "1 object set aside" in result.stderr
    assert "bad.hoot:1: error" in result.stdout
    assert result.exit_code == 1


@pytest.mark.parametrize("name", ["kb.hootdb", "kb.hoot", "kb.ttl"])
def test_save(name):
    assert script(f"#zoe : student.\n:save {name}", ACADEMIC).exit_code == 0
    assert script(f":load {name}\n:wquery count(!student)").stdout.endswith("\n3\n")


def test_save_keeps_a_source(tmp_path):
    (source := tmp_path / "a.hoot").write_text("% mine\na is-a b.\n")
    assert script(":save a.hoot", source).exit_code == 2
    assert source.read_text().startswith("% mine")


@pytest.mark.parametrize(
    "text", [":squall\n:explain #eva has age 3", ":wquery\n:explain update synsets += {owl:1:n}"]
)
def test_explaining_an_update_changes_nothing(text):
    shell = shell_of(kb := hoot.load(ACADEMIC))
    before = kb.view()
    shell.run([*text.split("\n"), ":wquery 1"])
    assert (kb.view(), shell.state.screen.status) == (before, 0)


@pytest.mark.parametrize("is_late", [False, True])
def test_an_interrupted_update_is_undone(monkeypatch, is_late):
    shell, commit = shell_of(hoot.load()), Interpreter.commit

    def interrupted(interpreter):
        if is_late:
            commit(interpreter)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Interpreter, "commit", interrupted)
        shell.run([":wquery update synsets += {owl:1:n}"])
    shell.run([":wquery count({})"])
    assert shell.state.screen.out.getvalue() == "0\n"


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    "lines",
    [[":format csv", "@(f -> ?V)"], [":wquery !a.f"], [":format csv", ":\x1b[2J"], [":load \x1b"]],
)
def test_control_characters_are_spelt_out(lines):
    terminal = Terminal()
    Shell(State(hoot.loads(r'#x : a(f -> "\u001b[2J").'), Screen(terminal, terminal))).run(lines)
    assert terminal.getvalue()
    assert "\x1b" not in terminal.getvalue()


@pytest.mark.parametrize("line", ["cat is-a dog", "disjoint cat, dog", "define cat = dog"])
def test_a_declaration_with_no_dot_changes_nothing(line):
    result = script(f"cat. dog.\n{line}\n:undo\n:undo")
    assert (
        result.stdout
        == "added 2 declarations\nundone: 0 sorts and 0 objects, in the closed world\n"
    )
    assert "end a declaration with a dot" in result.stderr
    assert "no change to undo" in result.stderr


def test_undo_goes_back_a_change_at_a_time():
    result = script(f":load {ACADEMIC}\n:remove #finn\n#finn\n:undo\n#finn\n:undo\n:world")
    lines = result.stdout.splitlines()
    assert lines[3].startswith("?X = #finn : student")
    assert lines[-1].startswith("0 sorts")


@pytest.mark.parametrize("word", ["exit", "quit", "exit()", ":exit", "quit."])
def test_the_usual_words_leave(word):
    assert script(f"{word}\ncat.").output == ""
    assert script("exit is-a door.\nexit").stdout.endswith("\nexit\n")


def test_a_lone_unknown_command_is_no_name():
    result = script("prefix : <urn:x:>.\n:vacuum")
    assert "unknown command :vacuum" in result.stderr
