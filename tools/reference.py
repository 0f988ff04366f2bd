"""Write the parts of the manual that come from the code. `make docs` runs this.

They are the command reference, from the `--help` texts; the limits, from limits.in and the
constants that it names; and the table of findings in docs/checking.md.
"""

import inspect
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from pkgutil import resolve_name

import click

from hoot.apps.cli import main
from hoot.check import codes

ROOT = Path(__file__).parent.parent
LIMITS = Path(__file__).with_name("limits.in")
# In limits.in: {NAME} of hoot.base.limits, or {module.NAME}. With ` MiB` after it, it is in bytes.
CONSTANT = re.compile(r"\{([\w.]+)\}( MiB)?")

_NOTICE = "<!-- `make docs` writes this from {}. Edit that instead. -->\n"
_FINDINGS = re.compile(r"(?<=<!-- findings -->\n).*(?=<!-- /findings -->)", re.DOTALL)
_CODE = re.compile(r"`[^`]*`|(?<![\w'-])--?[a-zA-Z][a-z-]*|(?<!\w)[@#%*]\w*")
_SHARED = """\
Every command takes these options. `-` in place of a file is standard input or output.
"""
_TERMINAL = """\
Results go to standard output, and warnings to standard error. On a terminal, long work shows a
progress bar, text has colour unless `NO_COLOR` is set, and control characters from the files are
spelt out, as in `\\u001B`.
"""
_SCRIPTS = """\
## WQuery's own commands

These work like the commands of the original WQuery, and [pipe a wordnet](wquery.md#pipelines) from
one to the next. All take `-h` for help and `-v` for the version.
"""


def pages() -> dict[Path, str]:
    """Return what each page should hold."""
    checking = ROOT / "docs/checking.md"
    return {
        ROOT / "docs/commands.md": "\n".join(_commands()),
        ROOT / "docs/limits.md": _NOTICE.format("tools/limits.in")
        + CONSTANT.sub(_number, LIMITS.read_text(encoding="utf-8")),
        checking: _FINDINGS.sub(lambda _: _findings(), checking.read_text(encoding="utf-8")),
    }


def full_name(constant: str) -> str:
    return constant if "." in constant else f"hoot.base.limits.{constant}"


def subcommands() -> dict[str, click.Command]:
    context = click.Context(main)
    found = {name: main.get_command(context, name) for name in main.list_commands(context)}
    return {name: command for name, command in found.items() if command}


def scripts() -> dict[str, click.Command]:
    """Return the programs that are installed beside `hoot`."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return {name: resolve_name(to) for name, to in project["scripts"].items() if name != "hoot"}


def help_parts(command: click.Command) -> tuple[list[str], list[str]]:
    """Split a command's help into its paragraphs and its examples."""
    paragraphs, examples = [], []
    for part in inspect.cleandoc(command.help or "").split("\n\n"):
        if part.startswith("\b\nExample"):
            examples += [line.strip() for line in part.splitlines()[2:]]
        elif part.startswith("\b"):
            paragraphs.append("\n".join(["```text", *part.splitlines()[1:], "```"]))
        else:
            paragraphs.append(_marked(part))
    return paragraphs, examples


def _commands() -> Iterator[str]:
    commands = subcommands()
    options = {name: _options(command) for name, command in commands.items()}
    shared = [row for row in options["check"] if all(row in rows for rows in options.values())]
    yield _NOTICE.format("the --help texts") + "# Commands\n"
    yield from (f"{paragraph}\n" for paragraph in help_parts(main)[0][1:])
    yield from (_TERMINAL, _SHARED, _table(("Option", "Effect"), shared))
    for name, command in commands.items():
        (first, *others), examples = help_parts(command)
        yield f"## {name}\n\n`hoot {_usage(name, command)}`: {first[0].lower()}{first[1:]}\n"
        yield "\n".join(["```sh", *examples, "```\n"])
        yield from (f"{paragraph}\n" for paragraph in others)
        if own := [row for row in options[name] if row not in shared]:
            yield _table(("Option", "Effect"), own)
    yield _SCRIPTS
    yield from _script_tables(scripts())


def _script_tables(commands: Mapping[str, click.Command]) -> Iterator[str]:
    """The scripts share most of their words, so each paragraph and each option is given once."""
    paragraphs = {name: help_parts(command)[0] for name, command in commands.items()}
    everything = [paragraph for own in paragraphs.values() for paragraph in own]
    common = [each for each in dict.fromkeys(everything) if everything.count(each) > 1]
    yield from (f"{paragraph}\n" for paragraph in common)
    rows = [
        (f"`{_usage(name, commands[name])}`", " ".join(p for p in own if p not in common))
        for name, own in paragraphs.items()
    ]
    yield _table(("Command", "Does"), rows)
    users: dict[tuple[str, str], list[str]] = {}
    for name, command in commands.items():
        for row in _options(command):
            users.setdefault(row, []).append(name)
    options = [(", ".join(names), *row) for row, names in users.items()]
    yield _table(("Of", "Option", "Effect"), sorted(options, key=lambda row: row[0]))


def _usage(name: str, command: click.Command) -> str:
    return " ".join([name, *command.collect_usage_pieces(click.Context(command))[1:]])


def _options(command: click.Command) -> list[tuple[str, str]]:
    context = click.Context(command, **command.context_settings)
    options = (each for each in command.params if isinstance(each, click.Option))
    records = (each.get_help_record(context) for each in options if "--version" not in each.opts)
    return [(f"`{flags}`", _marked(_notes(help))) for flags, help in filter(None, records)]


def _notes(help: str) -> str:
    """Turn click's `[default: 8; x>=1]` into a sentence."""
    text, _, notes = help.partition("  [")
    kept = [note for note in notes.removesuffix("]").split("; ") if note and "=" not in note]
    return " ".join([text, *(f"{note[0].upper()}{note[1:]}." for note in kept)])


def _marked(text: str) -> str:
    """Put options and signs in backticks, where Markdown leaves them alone."""
    return _CODE.sub(lambda found: f"`{found[0].strip('`')}`", text)


def _table(head: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    lines = [list(head), ["---" for _ in head], *rows]
    cells = ([" ".join(cell.split()).replace("|", "\\|") for cell in line] for line in lines)
    return "".join(f"| {' | '.join(line)} |\n" for line in cells)


def _findings() -> str:
    tables = (
        _table((title, "Meaning"), ((f"`{code}`", _marked(text)) for code, text in table.items()))
        for title, table in (("Error", codes.ERRORS), ("Warning", codes.WARNINGS))
    )
    return "\n".join(["", *tables, ""])


def _number(found: re.Match[str]) -> str:
    value = resolve_name(full_name(found[1]))
    value = value() if callable(value) else value
    return f"{value / 2**20:,g} MiB" if found[2] else f"{value:,}".removesuffix(".0")


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
