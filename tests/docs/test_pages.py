"""Run every example in README.md, docs/ and spec/.

A page runs from top to bottom in a temporary folder of its own, which holds a copy of
ontologies/. The README and the guides get an empty one, as a user with only a wheel has. The first
word after a block's opening fence says what is done with it:

- `console`: each `$ command` runs in a shell, with `hoot` on the PATH. A line that ends with a
  backslash goes on in the next. What the command writes to standard output and standard error
  must be the lines below it, where `...` stands for any text. To show an exit status, end the
  command with `; echo $?`.
- `pycon`: a doctest, where `...` works too. `python`: code that must run. The two share their
  names throughout a page.
- `hoot`: text that must parse.
- any language followed by `file=NAME`: the block is written to that file, for later blocks to use.
- `sh`, `text`, `mermaid` and `ebnf`: not run.

Any other language, or none, fails the page, so that no example goes untested by accident.
"""

import doctest
import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import NamedTuple

import pytest
from markdown_it import MarkdownIt

from hoot import HootError
from hoot.syntax.parser import parse_module
from tests.needs import ROOT

PAGES = [ROOT / "README.md", *sorted([*ROOT.glob("docs/**/*.md"), *ROOT.glob("spec/**/*.md")])]
GUIDES = {"README", "checking", "data", "tutorial", "wordnets", "front-ends"}
NOT_RUN = {"sh", "text", "mermaid", "ebnf"}
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


class Block(NamedTuple):
    line: int
    language: str
    file: str | None
    text: str


def blocks(markdown):
    for token in MarkdownIt().parse(markdown):
        if token.type in ("fence", "code_block"):
            language, _, file = token.info.strip().partition(" file=")
            yield Block(token.map[0] + 1, language, file or None, token.content)


def shell(command):
    """Return all that a command prints, without the spaces and returns that end its lines."""
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    done = subprocess.run(
        command,
        shell=True,
        env={**os.environ, "PATH": path, "COLUMNS": "100", "NO_COLOR": "1"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=120,
    )
    return "".join(line.rstrip() + "\n" for line in done.stdout.splitlines())


def console_faults(text):
    if not text.startswith("$ "):
        yield "a console block must start with `$ `"
    for command, expected in COMMAND.findall(text):
        found = shell(command)
        if not doctest.OutputChecker().check_output(expected, found, doctest.ELLIPSIS):
            yield f"$ {command}\nexpected:\n{expected}found:\n{found}"


def pycon_faults(text, names):
    test = doctest.DocTestParser().get_doctest(text, names, "the block", None, 0)
    faults = [] if test.examples else ["a pycon block must hold `>>> `"]
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    runner.run(test, out=faults.append, clear_globs=False)
    names.update(test.globs)
    return faults


def block_faults(block, names):
    if block.file:
        Path(block.file).write_text(block.text, encoding="utf-8")
    elif block.language == "console":
        yield from console_faults(block.text)
    elif block.language == "pycon":
        yield from pycon_faults(block.text, names)
    elif block.language == "python":
        exec(block.text, names)
    elif block.language == "hoot":
        try:
            parse_module(block.text)
        except HootError as error:
            yield str(error)
    elif block.language not in NOT_RUN:
        yield f"unknown or missing language {block.language!r}"


def page_faults(markdown):
    names = {}
    return [f"line {b.line}: {fault}" for b in blocks(markdown) for fault in block_faults(b, names)]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@each_page
def test_examples_give_what_they_show(page, folder):
    if page.stem not in GUIDES:
        shutil.copytree(ROOT / "ontologies", "ontologies")
    if faults := page_faults(page.read_text(encoding="utf-8")):
        pytest.fail("\n".join(faults), pytrace=False)


@each_page
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?![a-z]+:)([^)#]+)[^)]*\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", [page for page in PAGES if page.stem in GUIDES])
def test_a_guide_names_each_file_to_save(page):
    """A reader does not see the `file=` of a block."""
    markdown = page.read_text(encoding="utf-8")
    assert [b.file for b in blocks(markdown) if b.file and f"`{b.file}`" not in markdown] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [p for p in PAGES[1:] if f"({p.relative_to(ROOT).as_posix()})" not in readme] == []


@pytest.mark.parametrize(
    "markdown",
    [
        "```\nno language\n```",
        "```pyton\n1\n```",
        "    an indented block",
        "```hoot\na is-a .\n```",
        "```pycon\n>>> 1 + 1\n3\n```",
        "```pycon\n1 + 1\n```",
        "```console\n$ echo a\nb\n```",
        "```console\n$ echo a >&2\n```",
        "```console\necho a\n```",
    ],
)
def test_a_wrong_example_is_caught(markdown, folder):
    assert len(page_faults(markdown)) == 1


def test_blocks_share_files_and_names(folder):
    markdown = (
        "```turtle file=a.txt\none two\n```\n```console\n$ cat \\\n  a.txt\none ...\n```\n"
        "```python\nx = 1\n```\n```pycon\n>>> y = x + 1\n```\n```pycon\n>>> y\n2\n```"
    )
    assert page_faults(markdown) == []


def test_the_readme_shows_the_picture_that_its_example_draws(folder):
    page_faults(PAGES[0].read_text(encoding="utf-8"))
    assert Path("finding.svg").read_bytes() == (ROOT / "docs" / "finding.svg").read_bytes()
