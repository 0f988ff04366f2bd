"""Cutting lines into entries, and running each so that no failure ends the shell."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from hoot.apps.shell.commands import Command, commands
from hoot.apps.shell.language import Completion, Language
from hoot.apps.shell.native import TYPED, Inconsistent
from hoot.apps.shell.state import State
from hoot.base.errors import HootError, Place, nearest, printable, suggestion
from hoot.base.findings import InconsistentChange
from hoot.kb.knowledge_base import snapshot_of, suspecting
from hoot.kb.view import version_of

MOST_COMPLETIONS = 200
_COMMAND = re.compile(r":([\w-]*)")
# What people type from habit, and the commands that they mean.
_HABITS = {"exit": "quit", "quit": "quit", "help": "help", "undo": "undo"}
_HABIT = re.compile(rf":?({'|'.join(_HABITS)})(?:\(\))?\.?\s*")
_LAST_PATH = re.compile(r"(?:\\.|[^\s\\])*\Z")


class Shell:
    def __init__(self, state: State) -> None:
        self.state = state
        self._commands = commands(state)

    def run(self, lines: Iterable[str], file: str | None = None) -> None:
        """Run the entries in some lines. Errors are placed in `file`, if it is given."""
        entry: list[str] = []
        first = 1
        for line in lines:
            entry.append(line.rstrip("\r\n"))
            if self.is_complete(text := "\n".join(entry)):
                self._attempt(text, Place(file, first))
                entry, first = [], first + len(entry)
            if self.state.has_quit:
                return
        self._attempt("\n".join(entry), Place(file, first))

    def is_complete(self, text: str) -> bool:
        language, code = self.code_in(text)
        return not language or language.is_complete(code)

    def code_in(self, text: str) -> tuple[Language | None, str]:
        """Return the language of an entry, and its text with any command blanked out."""
        name, rest = self._split(text)
        command = self._commands.get(name or "")
        if name is not None and not (command and command.takes == "code" and rest.strip()):
            return None, rest
        try:
            return self.state.language(command.mode if command else None), rest
        except HootError:
            # A plugin that cannot be loaded is reported when the entry is run.
            return None, rest

    def completions(self, before: str) -> list[Completion]:
        found = (c for c in self._completions(before) if printable(c.text) == c.text)
        with suppress(HootError):
            return list(islice(found, MOST_COMPLETIONS))
        return []

    def _completions(self, before: str) -> Iterator[Completion]:
        name, rest = self._split(before)
        if _COMMAND.fullmatch(before):
            for known, each in self._commands.items():
                if known.startswith(before[1:]):
                    yield Completion(f":{known}", len(before), each.help)
        if name is None:
            yield from self.state.language().completions(before)
        elif (command := self._commands.get(name)) and before != f":{name}":
            yield from self._arguments(command, rest)

    def _arguments(self, command: Command, before: str) -> Iterable[Completion]:
        if command.takes == "code":
            return self.state.language(command.mode).completions(before)
        if command.takes == "paths":
            return _paths(before)
        word = before.lstrip()
        return [Completion(c, len(word)) for c in command.choices(self.state) if c.startswith(word)]

    def _split(self, text: str) -> tuple[str | None, str]:
        """Return any command's name, and the rest in its own columns, so that carets are right."""
        found = _COMMAND.match(text)
        if not found or (found[1] not in self._commands and self._is_name(found[1], text)):
            return None, text
        return found[1], " " * found.end() + text[found.end() :]

    def _is_name(self, word: str, text: str) -> bool:
        """Tell a name with the empty prefix, as in `:Cat is-a :Animal`, from a misspelt command."""
        if not word or "" not in self.state.kb.prefixes:
            return False
        if self._is_known(f":{word}"):
            return True
        return text.strip() != f":{word}" and not nearest(word, self._commands)

    def _is_known(self, name: str) -> bool:
        try:
            return bool(self.state.kb.resolve(name, suggest=False))
        except HootError:
            return True  # as several things

    def _attempt(self, text: str, start: Place) -> None:
        state, screen = self.state, self.state.screen
        kb, version = state.kb, state.kb.view()
        if (word := _HABIT.fullmatch(text)) and not self._is_known(word[1]):
            text = f":{_HABITS[word[1]]}"
        try:
            with suspecting(kb):
                self._run_entry(text)
            if snapshot_of(state.kb) is not version_of(version) and self._split(text)[0] != "undo":
                state.earlier.append((kb, version))
        except KeyboardInterrupt:
            state.go_back(kb, version)
            raise
        except InconsistentChange as refusal:
            screen.refusal(refusal)
        except Inconsistent as error:
            screen.fail("inconsistent", error.message, 1)
        except HootError as error:
            screen.fail("error", str(_placed(error, text, start)), 2)
        except BrokenPipeError:
            raise
        except MemoryError:
            screen.fail("error", "out of memory", 2)
        except OSError as error:
            screen.fail("error", str(error), 2)
        except Exception as error:
            # A fault in HOOT or in a plugin must not cost the user what has not been saved.
            screen.fail("internal error", f"{type(error).__name__}: {error}", 2)

    def _run_entry(self, text: str) -> None:
        name, rest = self._split(text)
        if broken := re.search("[\ud800-\udfff]", text):
            line, column = (
                text.count("\n", 0, at := broken.start()) + 1,
                at - text.rfind("\n", 0, at),
            )
            raise HootError("this is not UTF-8", Place(None, line, column))
        if name is None:
            if text.strip():
                self.state.run(self.state.mode, text)
        elif not (command := self._commands.get(name)):
            hint = suggestion(f":{name}", [f":{known}" for known in self._commands])
            raise HootError(f"unknown command :{name}{hint or '; :help lists them'}")
        elif bool(rest.strip()) != bool(command.usage) and command.usage[:1] != "[":
            raise HootError(f"write :{name} {command.usage or 'alone'}")
        else:
            command.run(self.state, rest)


def _placed(error: HootError, text: str, start: Place) -> HootError:
    """Show the line as it was typed, and count it from the start of the script."""
    if error.file in (None, TYPED):
        error.place = Place(None, error.line, error.column)
        lines = text.split("\n")
        if error.line and error.line <= len(lines):
            error.excerpt = lines[error.line - 1]
        if start.file and start.line:
            error.place = Place(start.file, start.line + (error.line or 1) - 1, error.column)
    return error


def _paths(before: str) -> Iterator[Completion]:
    found = _LAST_PATH.search(before)
    typed = found[0].rpartition("/")[2] if found else ""
    folder, start = os.path.split(re.sub(r"\\(.)", r"\1", found[0]) if found else "")
    with suppress(OSError, ValueError), os.scandir(os.path.expanduser(folder) or ".") as entries:
        for entry in sorted(entries, key=lambda entry: entry.name):
            if entry.name.startswith(start) and (start or entry.name[0] != "."):
                escaped = re.sub(r"""[\s\\'"]""", r"\\\g<0>", entry.name)
                yield Completion(escaped + "/" * entry.is_dir(), len(typed))
