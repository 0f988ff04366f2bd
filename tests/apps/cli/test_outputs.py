import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from hoot.apps.cli import main


def test_export_does_not_replace_its_input(tmp_path):
    source = tmp_path / "a.hoot"
    source.write_text(text := "% a comment that no export keeps\ncat is-a pet.\n")
    result = CliRunner().invoke(main, ["export", str(source), "-o", str(source)])
    assert (result.exit_code, source.read_text()) == (2, text)
    assert "would replace an input" in result.output


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_output_that_is_cut_short_is_an_error(tmp_path, unbuffered):
    resource = pytest.importorskip("resource")
    (source := tmp_path / "a.hoot").write_text("".join(f"s{n} is-a top.\n" for n in range(900)))
    with (tmp_path / "out").open("w") as out:
        done = subprocess.run(
            [sys.executable, "-B", "-m", "hoot", "sorts", source, "--tree"],
            stdout=out,
            stderr=subprocess.PIPE,
            env={**os.environ, "PYTHONUNBUFFERED": unbuffered},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
        )
    assert (done.returncode, done.stderr) == (2, b"error: File too large\n")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
@pytest.mark.parametrize("rest", ["--version > /dev/full", "normalize -e a >&-"])
def test_output_that_goes_nowhere_is_an_error(rest):
    done = subprocess.run(f"'{sys.executable}' -m hoot {rest}", shell=True, capture_output=True)
    assert (done.returncode, done.stderr[:7], done.stderr.count(b"\n")) == (2, b"error: ", 1)


def test_ctrl_c_has_a_status_of_its_own(monkeypatch):
    def interrupt(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr("hoot.KnowledgeBase.check", interrupt)
    result = CliRunner().invoke(main, ["check", "-"], "cat is-a pet.")
    assert (result.exit_code, result.output) == (130, "")
