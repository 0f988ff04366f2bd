from click.testing import CliRunner

from hoot.apps.cli import main


def test_export_does_not_replace_its_input(tmp_path):
    source = tmp_path / "a.hoot"
    source.write_text(text := "% a comment that no export keeps\ncat is-a pet.\n")
    result = CliRunner().invoke(main, ["export", str(source), "-o", str(source)])
    assert (result.exit_code, source.read_text()) == (2, text)
    assert "would replace an input" in result.output
