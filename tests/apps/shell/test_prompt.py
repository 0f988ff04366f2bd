"""The shell, driven through a pseudo-terminal."""

import os
import re
import select
import signal
import stat
import sys
import time

import pytest

from tests.needs import ROOT

pty = pytest.importorskip("pty")

ESCAPES = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")
COLOUR = re.compile(r"\x1b\[(?:\d+;)*(?:3[0-8]|9[0-7])[;m]")
PASTE_MODE = "\x1b[?2004h"
PATIENCE = 60


class Terminal:
    def __init__(self, home, *options, **settings):
        env = {k: v for k, v in os.environ.items() if k not in ("NO_COLOR", "HOOT_NO_HISTORY")}
        env |= {"TERM": "xterm", "XDG_STATE_HOME": str(home), "PROMPT_TOOLKIT_NO_CPR": "1"}
        academic = str(ROOT / "ontologies" / "academic.hoot")
        command = [sys.executable, "-m", "hoot", "shell", academic, *options]
        self.pid, self.fd = pty.fork()
        if not self.pid:
            # A job in the background hands down its indifference to Ctrl-C.
            signal.signal(signal.SIGINT, signal.SIG_DFL)
            os.execve(sys.executable, command, env | settings)
        self.raw, self.seen = "", 0
        self.await_prompt()

    def expect(self, text):
        """Read on to the end of some text, and return what came before it, without escapes."""
        deadline = time.monotonic() + PATIENCE
        while (found := self.raw.find(text, self.seen)) < 0:
            wait = max(0, deadline - time.monotonic())
            assert select.select([self.fd], [], [], wait)[0], self.raw[self.seen :]
            self.raw += os.read(self.fd, 65536).decode(errors="replace")
        passed, self.seen = self.raw[self.seen : found], found + len(text)
        return ESCAPES.sub("", passed)

    def await_prompt(self):
        """Paste mode is turned on whenever a prompt starts to read keys."""
        return self.expect(PASTE_MODE)

    def type(self, keys):
        os.write(self.fd, keys.encode())

    def enter(self, keys):
        self.type(keys + "\r")
        return self.await_prompt()

    def leave(self):
        self.type("\x04")
        pid, self.pid = self.pid, None
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])


@pytest.fixture
def start(tmp_path):
    started = []

    def start(*options, **settings):
        started.append(Terminal(tmp_path, *options, **settings))
        return started[-1]

    yield start
    for terminal in started:
        if terminal.pid:
            os.kill(terminal.pid, signal.SIGKILL)
            os.waitpid(terminal.pid, 0)
        os.close(terminal.fd)


def test_completing_and_continuing(start):
    terminal = start()
    terminal.type("?X : person(sch\t")
    terminal.expect("ool")
    assert "#finn : student" in terminal.enter(' ->\r"Stanford")')
    assert "^" in terminal.enter("person(age -> )")
    assert "not closed" in terminal.enter("person(age -> 1\x1b")
    assert COLOUR.search(terminal.raw)
    assert terminal.leave() == 0


def test_ctrl_c_stops_the_query_and_not_the_shell(start):
    terminal = start()
    terminal.enter(":wquery")
    terminal.enter("1")
    inner = "%i := 0 while [%i < 900] %i := %i + 1"
    terminal.type(f"do update synsets += {{owl:1:n}} while true do {inner} end end\r")
    terminal.expect("\x1b[?2004l")
    time.sleep(0.5)
    terminal.type("\x03")
    assert "interrupted" in terminal.await_prompt()
    assert "\n1000\r" in terminal.enter("count({}) + 1000")
    terminal.type("nonsense(\x03")
    terminal.await_prompt()
    assert "\n42\r" in terminal.enter("6 * 7")
    assert terminal.leave() == 0


def test_history_is_private_lasts_and_can_be_off(start, tmp_path):
    first = start()
    first.enter("person(school -> @)")
    first.leave()
    history = tmp_path / "hoot" / "history"
    assert stat.S_IMODE(history.stat().st_mode) == 0o600
    second = start()
    second.expect("hoot>")
    time.sleep(0.3)
    assert "student(school -> string)" in second.enter("\x1b[A")
    second.leave()
    third = start("--no-history", NO_COLOR="1")
    assert "[range-clash]" in third.enter('#secret : person(age -> "x")')
    third.leave()
    assert "secret" not in history.read_text()
    assert not COLOUR.search(third.raw)
