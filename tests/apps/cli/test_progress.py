"""The progress bar, the stages behind it, and the pause in garbage collection."""

import gc
import gzip
import os
import select
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import hoot
from hoot.base.progress import watching

pty = pytest.importorskip("pty")

ERASE_LINE = b"\x1b[2K"


def read_until(terminal, wanted):
    seen = b""
    while wanted not in seen:
        assert select.select([terminal], [], [], 30)[0], seen
        seen += os.read(terminal, 4096)
    return seen


def stalled_command(tmp_path, stderr):
    """Start a command that reads one file and then waits for its standard input."""
    (tmp_path / "[red]a.hoot").write_text("cat is-a animal.")
    return subprocess.Popen(
        [sys.executable, "-m", "hoot", "sorts", "[red]a.hoot", "-", "-e", "animal", "--below"],
        cwd=tmp_path,
        env={**os.environ, "TERM": "xterm", "FORCE_COLOR": "1"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=stderr,
    )


@pytest.mark.parametrize(
    ("rest", "output", "status"), [(b"dog is-a animal.", b"cat\ndog\n", 0), (b"dog is-a (", b"", 2)]
)
def test_a_terminal_shows_the_bar_and_then_erases_it(tmp_path, rest, output, status):
    terminal, stderr = pty.openpty()
    with stalled_command(tmp_path, stderr) as command:
        assert b"Reading [red]a.hoot" in read_until(terminal, b"16 bytes of 16 bytes")
        assert command.communicate(rest)[0] == output
    assert command.returncode == status
    os.write(stderr, b"END")
    seen = read_until(terminal, b"END")
    assert seen.partition(b"error: " if status else b"END")[0].endswith(ERASE_LINE)
    os.close(terminal)
    os.close(stderr)


def test_a_pipe_gets_no_bar(tmp_path):
    with stalled_command(tmp_path, subprocess.PIPE) as command:
        with pytest.raises(subprocess.TimeoutExpired):
            command.wait(1.5)
        assert command.communicate(b"dog is-a animal.") == (b"cat\ndog\n", b"")


def test_stages_come_in_order_and_only_while_watched(tmp_path):
    path = tmp_path / "many.nt.gz"
    text = "".join(f"<urn:x:{k}> <urn:x:{'p' * 200}> <urn:x:o> .\n" for k in range(40_000))
    path.write_bytes(gzip.compress(text.encode(), 1))
    stages = []
    with watching(stages.append):
        hoot.load(path)
    hoot.loads("a is-a b.")
    names = ["Reading many.nt.gz", "Resolving names", "Classifying", "Normalising", "Indexing"]
    assert list(dict.fromkeys(stage.name for stage in stages)) == names
    assert stages[-5][1:3] == (path.stat().st_size,) * 2


def test_loading_leaves_the_collector_as_it_was():
    during = []
    with watching(lambda _: during.append(gc.isenabled())):
        hoot.loads("a is-a b.")
    assert not during[-1]
    with pytest.raises(hoot.HootError):
        hoot.loads("a is-a (")
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(hoot.loads, ["a is-a b."] * 40))
    assert gc.isenabled()
    gc.disable()
    try:
        hoot.loads("a is-a b.")
        assert not gc.isenabled()
    finally:
        gc.enable()
