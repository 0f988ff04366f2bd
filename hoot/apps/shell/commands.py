"""The commands that start with a colon."""

import os
import shlex
import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Literal, NamedTuple

from hoot.apps.shell.native import typed
from hoot.apps.shell.state import State
from hoot.base.errors import HootError, Place, suggestion
from hoot.kb.knowledge_base import load, load_into, not_following, snapshot_of
from hoot.output.report_text import report_lines, step_lines, summary, troubles

_WORLDS = ("closed", "open")
_KEYS = """
In HOOT, a term with a ? tag is answered, and one with no tag is normalised.
Objects, and declarations that end with a dot, are added. #tag alone shows an object.
Tab completes. Alt-Enter runs an unfinished entry. Ctrl-C stops a query. Ctrl-D leaves."""


class Command(NamedTuple):
    """`takes` is "paths", "words", or "code" in the language `mode`, by default the present one."""

    run: Callable[[State, str], None]
    usage: str
    help: str
    takes: Literal["paths", "words", "code"] = "words"
    mode: str | None = None
    choices: Callable[[State], Iterable[str]] = lambda state: ()


def commands(state: State) -> dict[str, Command]:
    switches = {
        mode: Command(
            partial(_switch, mode), "[TEXT]", f"switch to {mode}, or run TEXT in it", "code", mode
        )
        for mode in state.modes
    }
    return switches | {
        "load": Command(_load, "FILE...", "add files, even if they bring errors", "paths"),
        "check": Command(_check, "", "find mistakes, as `hoot check` does"),
        "explain": Command(_explain, "QUERY", "show how a query is narrowed and run", "code"),
        "why": Command(_why, "CLAIM", "show why `#x : sort` or `a is-a b` holds", "code", "hoot"),
        "sparql": Command(_sparql, "QUERY", "show a query as SPARQL", "code"),
        "remove": Command(_remove, "TEXT", "take back statements, or an #object", "code", "hoot"),
        "undo": Command(_undo, "", "take back the last change"),
        "save": Command(_save, "FILE", "write a .hootdb, or export what was stated", "paths"),
        "format": Command(_format, "[NAME]", "choose the format of results", choices=_formats),
        "limit": Command(_limit, "[N|off]", "show at most N rows", choices=lambda _: ["off"]),
        "world": Command(
            _world, "[NAME]", "choose the closed or the open world", choices=lambda _: _WORLDS
        ),
        "help": Command(_help, "", "show this list"),
        "quit": Command(_quit, "", "leave"),
    }


def _switch(mode: str, state: State, text: str) -> None:
    state.language(mode)
    if text.strip():
        state.run(mode, text)
    else:
        state.mode = mode


def _load(state: State, text: str) -> None:
    paths, stated = _paths(text), snapshot_of(state.kb).statements
    is_empty = not (len(stated.links) or stated.axioms or stated.batches or len(stated.notes))
    with state.busy():
        if is_empty and not stated.prefixes:
            state.replace(
                load(
                    *paths,
                    strict=state.strict,
                    world=state.world,
                    skip_broken=state.skip_broken,
                    effort=state.effort,
                    catalog=state.catalog,
                )
            )
        else:
            try:
                load_into(state.kb, paths, state.world, state.skip_broken, state.catalog)
            except HootError as error:
                error.message = error.message.replace("--world", ":world")
                raise
    state.files += paths
    _sum_up(state)


def _world(state: State, text: str) -> None:
    if text.strip():
        world: Literal["closed", "open"] = "open" if _one_of(text, _WORLDS) == "open" else "closed"
        with state.busy():
            load_into(state.kb, [], world)
        state.world = world
    _sum_up(state)


def _sum_up(state: State) -> None:
    for message in troubles(snapshot_of(state.kb), ":check"):
        state.screen.warn(message)
    state.screen.show(summary(snapshot_of(state.kb)))


def _check(state: State, text: str) -> None:
    with state.busy():
        report = state.kb.check()
    state.screen.show_styled("\n".join(report_lines(report, state.screen.colour)))
    state.screen.status = max(state.screen.status, int(bool(report.errors)))


def _explain(state: State, text: str) -> None:
    state.screen.show(state.language().explain(text))


def _sparql(state: State, text: str) -> None:
    state.screen.show(state.language().sparql(text))


def _why(state: State, text: str) -> None:
    steps = state.kb.why(text)
    if steps is None:
        state.screen.fail("no", not_following(state.kb, text), 1)
    else:
        lines = step_lines(steps, len(steps), state.screen.colour)
        state.screen.show_styled("\n".join(lines) or "it always holds, whatever is stated")


def _remove(state: State, text: str) -> None:
    state.kb.remove(typed(text))
    state.screen.show("removed")


def _undo(state: State, text: str) -> None:
    if not state.earlier:
        raise HootError("there is no change to undo")
    state.go_back(*state.earlier.pop())
    state.world = state.world and state.kb.world
    state.screen.show(f"undone: {summary(snapshot_of(state.kb))}")


def _save(state: State, text: str) -> None:
    path, *others = _paths(text)
    if others:
        raise HootError("give one file; put quotes around a name with spaces")
    is_saved = path.lower().endswith(".hootdb")
    inputs = filter(os.path.exists, state.files)
    if not is_saved and os.path.exists(path) and any(os.path.samefile(path, p) for p in inputs):
        raise HootError("this would replace a loaded file; give another name", Place(path))
    with warnings.catch_warnings(record=True) as losses, state.busy():
        warnings.simplefilter("always", UserWarning)
        if is_saved:
            state.kb.save(path)
        else:
            state.kb.export(path, stated=True)
    for loss in losses:
        state.screen.warn(str(loss.message))
    state.screen.show(f"saved {path}")


def _formats(state: State) -> Sequence[str]:
    return state.language().formats


def _format(state: State, text: str) -> None:
    if text.strip():
        state.formats[state.mode] = _one_of(text, _formats(state))
    else:
        state.screen.show(f"{state.format(state.mode)}, of {', '.join(_formats(state))}")


def _limit(state: State, text: str) -> None:
    word = text.strip()
    if not word:
        state.screen.show(str(state.limit or "off"))
    elif word == "off":
        state.limit = None
    elif word.isdecimal() and len(word) < 19 and int(word):
        state.limit = int(word)
    else:
        raise HootError("the limit is a number of rows from 1 up, or off")


def _help(state: State, text: str) -> None:
    lines = (f"{f':{name} {c.usage}':18}{c.help}" for name, c in commands(state).items())
    state.screen.show("\n".join([*lines, _KEYS]))


def _quit(state: State, text: str) -> None:
    state.has_quit = True


def _one_of(text: str, choices: Sequence[str]) -> str:
    if (word := text.strip()) not in choices:
        raise HootError(f"{word} is not one of {', '.join(choices)}{suggestion(word, choices)}")
    return word


def _paths(text: str) -> list[str]:
    try:
        paths = [os.path.expanduser(path) for path in shlex.split(text)]
    except ValueError:
        raise HootError("a file's name has an open quote, or ends with a backslash") from None
    if "-" in paths:
        raise HootError("the shell is using standard input and output; give a file's name")
    return paths
