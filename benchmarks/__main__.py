"""The command that runs the benchmarks."""

import compileall
import json
from pathlib import Path

import click

from benchmarks import page
from benchmarks.groups import GROUPS
from benchmarks.measuring import ROOT, Failure, Row
from benchmarks.setting import Setting

_FOLDER = click.Path(file_okay=False, resolve_path=True, path_type=Path)


@click.command(epilog=f"Groups: {', '.join(GROUPS)}.")
@click.argument("names", metavar="[GROUP]...", nargs=-1, type=click.Choice(list(GROUPS)))
@click.option("--data", type=_FOLDER, default=ROOT.parent / "shared/data", help="The public data.")
@click.option("--into", type=_FOLDER, help="Write under this folder, and not in the project.")
@click.option("--tiny", is_flag=True, help="Only try the benchmarks out. It needs --into.")
@click.option("--quick", is_flag=True, help="Run long work once, and not three times.")
@click.option("--readme", is_flag=True, help="Measure the groups that have a row in the README.")
def main(
    names: tuple[str, ...], data: Path, into: Path | None, tiny: bool, quick: bool, readme: bool
) -> None:
    """Measure some groups, or all, and renew their part of docs/benchmarks.md and README.md.

    The exit status is 1 if a group could not be measured or an answer was wrong.
    """
    if tiny and not into:
        raise click.UsageError("--tiny needs --into, as its figures do not belong in the docs")
    root = into or ROOT
    setting = Setting(data, root / "benchmarks/.cache", tiny, quick)
    if readme:
        names = tuple(dict.fromkeys([*names, *(headline.group for headline in page.HEADLINES)]))
    # As pip does for every installed package, whatever PYTHONDONTWRITEBYTECODE says.
    for package in ("hoot", "squall_bridge", "wquery_bridge"):
        compileall.compile_dir(ROOT / package, quiet=1)
    failed = False
    for name in names or GROUPS:
        click.echo(f"{name}:")
        rows = []
        try:
            for row in GROUPS[name].rows(setting):
                click.echo(page.line(row))
                rows.append(row)
        except Failure as failure:
            click.echo(f"error: {name} keeps its old results: {failure}", err=True)
            failed = True
        else:
            _record(name, rows, root, quick)
            for title in () if tiny else page.missing(name, rows):
                click.echo(f"warning: {name} gave no row for the README's: {title}", err=True)
    raise SystemExit(int(failed))


def _record(name: str, rows: list[Row], root: Path, quick: bool) -> None:
    path, docs = root / "benchmarks/results.json", root / "docs"
    for folder in (path.parent, docs):
        folder.mkdir(parents=True, exist_ok=True)
    results = json.loads(path.read_text()) if path.exists() else {}
    rounded = [r._replace(ours=float(f"{r.ours:.4g}"), peer=float(f"{r.peer:.4g}")) for r in rows]
    results[name] = {"machine": page.machine(), "rows": [row._asdict() for row in rounded]}
    if quick:
        results[name]["quick"] = True
    path.write_text(json.dumps(results, indent=1, sort_keys=True) + "\n")
    (docs / "benchmarks.md").write_text("\n".join(page.page(results)), "utf-8")
    if (readme := root / "README.md").exists():
        readme.write_text(page.with_figures(readme.read_text("utf-8"), results), "utf-8")
    if name == "growth":
        page.plot(rounded, docs / "growth.svg")


if __name__ == "__main__":
    main()
