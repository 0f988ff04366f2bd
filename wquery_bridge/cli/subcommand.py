"""`hoot wquery`."""

import sys
from collections.abc import Sequence
from itertools import chain
from pathlib import Path

import click

from hoot import HootError, KnowledgeBase
from hoot.plugin import Place, guarded, loading
from wquery_bridge import formats
from wquery_bridge.cli import console
from wquery_bridge.language.interpreter import Interpreter
from wquery_bridge.language.query_text import Source
from wquery_bridge.language.result import FORMATS
from wquery_bridge.language.runtime import Dialect
from wquery_bridge.wordnet.model import Wordnet

# The first that a name ends with decides. `.xml` alone follows the input.
_ENDINGS = {
    ".hootdb": "hootdb",
    ".wn": "hootdb",
    ".wn-lmf.xml": "wn-lmf",
    ".lmf.xml": "lmf",
    ".lmf": "lmf",
    ".deb.xml": "deb",
    ".deb": "deb",
    ".graphml": "graphml",
    ".hoot": "hoot",
    ".rdf": "rdfxml",
    ".owl": "rdfxml",
    ".ttl": "turtle",
    ".nt": "ntriples",
    ".jsonld": "jsonld",
    ".json": "jsonld",
}


@click.command()
@click.option(
    "-e", "texts", multiple=True, metavar="QUERY", help="A query to run. May be repeated."
)
@click.option(
    "-f",
    "scripts",
    multiple=True,
    metavar="SCRIPT",
    help="A file of queries, which runs before any -e. May be repeated.",
)
@click.option(
    "--dialect",
    type=click.Choice(["0.10", "paper", "guide"]),
    default="0.10",
    show_default=True,
    help="Follow WQuery 0.10, its paper or its 0.4 user guide, where they differ.",
)
@click.option(
    "--format",
    type=click.Choice(FORMATS),
    default="plain",
    show_default=True,
    help="The format of the results.",
)
@click.option("--raw", is_flag=True, help="Do not sort the rows or remove duplicates.")
@click.option(
    "--explain",
    is_flag=True,
    help="Also show the HOOT queries that it was compiled to, and how they ran.",
)
@console.limit_option
@click.option("-o", "--output", metavar="OUT", help="Write the updated wordnet to this file.")
@click.option(
    "--to",
    type=click.Choice(list(dict.fromkeys(_ENDINGS.values()))),
    help="The format of OUT. By default its suffix chooses.",
)
@loading()
def wquery(
    kb: KnowledgeBase,
    texts: Sequence[str],
    scripts: Sequence[str],
    dialect: Dialect,
    format: str,
    raw: bool,
    explain: bool,
    limit: int,
    output: str | None,
    to: str | None,
) -> None:
    """Query and edit a wordnet, or any knowledge base, in WQuery.

    Without -e, -f or -o, queries are read from standard input, at a prompt if that is a terminal.
    The first error ends the run.

    \b
    Example:
      hoot wquery wordnet.xml -e '{owl}.hypernym+'
    """
    written = output and (to or _format_of(output, kb))
    interpreter = Interpreter(kb, dialect, raw, limit, console.standard_input())
    # A wordnet on standard output must not be mixed with results.
    results = guarded(sys.stderr if output == "-" else sys.stdout)

    def run(query: Source) -> None:
        result = interpreter.execute(query)
        if explain:
            lines = "".join(f"% {line.removeprefix('% ')}\n" for line in result.trace.lines())
            (results if format == "plain" else sys.stderr).write(lines)
        results.writelines(result.chunks(format))
        if output != "-":
            console.hint(result)

    if texts or scripts or output:
        for query in chain(*map(console.script, scripts), map(Source, texts)):
            run(query)
    elif sys.stdin.isatty():
        console.console("wquery", run)
    else:
        for query in console.script("-"):
            run(query)
    if output and written:
        interpreter.commit()
        _write(kb, output, written)
    elif interpreter.store.is_changed:
        console.warn(["the updates were not saved; name a file for them with -o"])


def _format_of(output: str, kb: KnowledgeBase) -> str:
    name = output.lower().removesuffix(".gz").removesuffix(".bz2").removesuffix(".xz")
    if found := next((f for ending, f in _ENDINGS.items() if name.endswith(ending)), None):
        return found
    if not name.endswith(".xml"):
        message = f"the name implies no format; end it in .xml, {', '.join(_ENDINGS)}, or use --to"
        raise HootError(message, Place(output))
    return _input_format() or ("wn-lmf" if len(Wordnet(kb.view()).synsets) else "rdfxml")


def _input_format() -> str | None:
    from hoot.plugin import Source as File

    files = [name for name in click.get_current_context().params["files"] if Path(name).is_file()]
    opened = (file for file in map(File.open, files) if file.format != "hootdb")
    return next(filter(None, map(formats.format_of, opened)), None)


def _write(kb: KnowledgeBase, output: str, format: str) -> None:
    target = guarded(sys.stdout) if output == "-" else output
    if format == "hootdb":
        console.save_model(kb, output)
    elif format in formats.WRITTEN:
        console.warn(formats.write(Wordnet(kb.view()), target, format))
    else:
        kb.export(target, format)
