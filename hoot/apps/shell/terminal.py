"""The prompt: editing, history, highlighting and the menu of completions."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from prompt_toolkit import PromptSession, completion
from prompt_toolkit.document import Document
from prompt_toolkit.filters import is_searching
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.formatted_text.utils import split_lines
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.lexers import Lexer
from prompt_toolkit.output import ColorDepth, create_output
from prompt_toolkit.styles import Style

from hoot.apps.shell.screen import Screen
from hoot.apps.shell.shell import Shell
from hoot.base.errors import printable
from hoot.kb.knowledge_base import snapshot_of
from hoot.output.report_text import summary

# The terminal's own colours, which suit both light and dark backgrounds.
_STYLES = {
    "prompt": "bold",
    "command": "bold",
    "comment": "ansibrightblack italic",
    "string": "ansigreen",
    "number": "ansigreen",
    "tag": "ansimagenta",
    "keyword": "ansiblue",
    "feature": "ansicyan",
}


def interact(shell: Shell, keeps_history: bool) -> None:
    """Prompt for entries until the user leaves."""
    state, screen = shell.state, shell.state.screen
    session: PromptSession[str] = PromptSession(
        history=_history(screen) if keeps_history else InMemoryHistory(),
        multiline=True,
        key_bindings=_keys(shell),
        lexer=_Highlighter(shell),
        completer=completion.ThreadedCompleter(_Completer(shell)),
        complete_while_typing=False,
        prompt_continuation=lambda width, *_: "." * (width - 2) + "> ",
        output=create_output(always_prefer_tty=True),
        style=Style.from_dict(_STYLES),
        color_depth=None if screen.colour else ColorDepth.MONOCHROME,
    )
    screen.note(f"HOOT: {summary(snapshot_of(state.kb))}. Type :help for help.")
    while not state.has_quit:
        # Ctrl-C at the prompt, or again while the first is being reported, only starts afresh.
        with suppress(KeyboardInterrupt):
            try:
                text = session.prompt(f"{state.mode}> ")
            except EOFError:
                return
            try:
                shell.run(text.split("\n"))
            except KeyboardInterrupt:
                screen.note("\ninterrupted")


def _keys(shell: Shell) -> KeyBindings:
    keys = KeyBindings()

    @keys.add("enter", filter=~is_searching)
    def enter(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if buffer.complete_state and buffer.complete_state.current_completion:
            buffer.complete_state = None
        elif shell.is_complete(buffer.text):
            buffer.validate_and_handle()
        else:
            buffer.newline()

    return keys


class _Completer(completion.Completer):
    def __init__(self, shell: Shell) -> None:
        self._shell = shell

    def get_completions(
        self, document: Document, complete_event: completion.CompleteEvent
    ) -> Iterator[completion.Completion]:
        for text, length, note in self._shell.completions(document.text_before_cursor):
            yield completion.Completion(text, -length, display_meta=printable(note))


class _Highlighter(Lexer):
    def __init__(self, shell: Shell) -> None:
        self._shell = shell

    def lex_document(self, document: Document) -> Callable[[int], StyleAndTextTuples]:
        text = document.text
        language, code = self._shell.code_in(text)
        done = 0 if code == text else len(code) - len(code.lstrip(" "))
        pieces: StyleAndTextTuples = [("class:command", text[:done])]
        for token in language.tokens.finditer(code, done) if language else ():
            pieces += [("", text[done : token.start()]), (f"class:{token.lastgroup}", token[0])]
            done = token.end()
        return list(split_lines([*pieces, ("", text[done:])])).__getitem__


class _PrivateHistory(FileHistory):
    def store_string(self, string: str) -> None:
        # A full disk is no reason to stop working.
        with suppress(OSError, UnicodeError):
            _touch(Path(os.fsdecode(self.filename)))
            super().store_string(string)


def _history(screen: Screen) -> History:
    try:
        folder = Path(os.environ.get("XDG_STATE_HOME", ""))
        folder = folder if folder.is_absolute() else Path.home() / ".local" / "state"
        _touch(path := folder / "hoot" / "history")
    except (OSError, RuntimeError) as error:
        screen.warn(f"the history will not be kept: {error}")
        return InMemoryHistory()
    return _PrivateHistory(path)


def _touch(path: Path) -> None:
    """Make sure of a file that its owner alone can read."""
    path.parent.mkdir(0o700, parents=True, exist_ok=True)
    path.touch(0o600)
    if path.is_file():
        path.chmod(0o600)
