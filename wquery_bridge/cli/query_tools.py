"""`wpath`, `wquery` and `wupdate`, which run more and more of the language."""

import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TextIO

import click
from attrs import frozen

from hoot import HootError
from hoot.plugin import guarded
from wquery_bridge.cli import console
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.data.paths import Flat
from wquery_bridge.language.functions.scalar_functions import fields
from wquery_bridge.language.interpreter import Interpreter
from wquery_bridge.language.query_text import Source
from wquery_bridge.language.result import FORMATS

_NO_UPDATES = {"updates": "update and merge need wupdate"}
_PATHS_ONLY = {
    "statements": "statements need wquery",
    "set variables": "% variables need wquery",
    "measures": "the measures need wquery",
}
_OPTIONS = [
    click.argument("model", default="-"),
    click.argument("output", metavar="[OUT]", default="-"),
    click.option(
        "-f",
        "scripts",
        multiple=True,
        metavar="FILE",
        help="Run the queries in this file. May be repeated.",
    ),
    click.option(
        "-c",
        "commands",
        multiple=True,
        metavar="QUERY",
        help="Run this query, after any -f. May be repeated.",
    ),
    click.option("-i", "interactive", is_flag=True, help="Open a prompt, after any -f and -c."),
    click.option(
        "-e",
        "format",
        type=click.Choice(FORMATS),
        default="plain",
        show_default=True,
        help="The format of the results.",
    ),
    click.option(
        "-l",
        "loop",
        is_flag=True,
        help="Run each -c once for every line of input. The line is in the variable %D.",
    ),
    click.option(
        "-a",
        "analyse",
        is_flag=True,
        help="With -l, split each line into values, as the function as_tuple does.",
    ),
    click.option(
        "-F",
        "separator",
        default="\t",
        metavar="SEP",
        help="With -a, split at this separator. By default a tab.",
    ),
    console.limit_option,
    console.quiet_option,
]


def _options(function: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_OPTIONS):
        function = option(function)
    return function


@frozen
class _Job:
    model: str
    output: str
    scripts: Sequence[str]
    commands: Sequence[str]
    interactive: bool
    format: str
    loop: bool
    analyse: bool
    separator: str
    limit: int

    def interpreter(self, forbidden: Mapping[str, str]) -> Interpreter:
        if self.model == "-" and (self.interactive or self.loop):
            raise HootError("-i and -l read standard input, so they need MODEL")
        kb = console.load_model(self.model)
        input = console.standard_input()
        return Interpreter(kb, raw=True, limit=self.limit, input=input, forbidden=forbidden)

    def run(self, interpreter: Interpreter, results: TextIO | None, hints: bool = True) -> None:
        def execute(query: Source) -> None:
            result = interpreter.execute(query)
            if results:
                results.writelines(result.chunks(self.format))
                results.flush()
            if hints:
                console.hint(result)

        for path in self.scripts:
            for query in console.script(path):
                execute(query)
        for line in console.lines("-") if self.loop else [None]:
            for command in self.commands:
                if line is not None:
                    interpreter.variables["%D"] = self._line(interpreter, line)
                execute(Source(command))
        if self.interactive:
            console.console(click.get_current_context().command.name or "", execute)

    def show(self, forbidden: Mapping[str, str]) -> None:
        interpreter = self.interpreter(forbidden)
        with console.writing(self.output) as results:
            self.run(interpreter, results)

    def _line(self, interpreter: Interpreter, line: str) -> Rows:
        store = interpreter.store
        if self.analyse:
            codes = fields(store, console.split(line, self.separator))
        else:
            codes = store.values.encode([line])
        return Rows.alone(Flat.of([codes.tolist()]))


@console.tool
@_options
def wpath(**options: Any) -> None:
    """Follow paths in a wordnet.

    It takes no statements, measures or % variables other than %D.

    MODEL is a wordnet that wcompile saved, or any file that hoot reads.

    A file that is left out is standard input or output.

    \b
    Example:
      wpath wordnet.wn -c '{owl}.hypernym+'
    """
    job = _Job(**options)
    job.show({k: v for k, v in _PATHS_ONLY.items() if not (job.loop and k == "set variables")})


@console.tool
@_options
def wquery(**options: Any) -> None:
    """Query a wordnet, with all of WQuery except update and merge.

    MODEL is a wordnet that wcompile saved, or any file that hoot reads.

    A file that is left out is standard input or output.

    \b
    Example:
      wquery wordnet.wn -c 'count({})'
    """
    _Job(**options).show(_NO_UPDATES)


class _Updating(click.Option):
    """`-u TEXT`, which joins the `-c` queries in the order written."""

    def add_to_parser(self, parser: Any, ctx: click.Context) -> None:
        super().add_to_parser(parser, ctx)
        parse = parser.parse_args

        def remembering(args: list[str]) -> Any:
            values, rest, order = parse(args)
            ctx.meta["order"] = [p.name for p in order if p.name in ("commands", "updates")]
            return values, rest, order

        parser.parse_args = remembering


@console.tool
@_options
@click.option("-u", "updates", cls=_Updating, multiple=True, help="Short for `-c 'update TEXT'`.")
@click.option("-p", "shows", is_flag=True, help="Show the results of queries, on standard error.")
def wupdate(commands: Sequence[str], updates: Sequence[str], shows: bool, **options: Any) -> None:
    """Change a wordnet, and write the new model.

    MODEL is a wordnet that wcompile saved, or any file that hoot reads.

    A file that is left out is standard input or output.

    \b
    Example:
      wupdate wordnet.wn more.wn -u 'words += eagle'
    """
    given = {"commands": iter(commands), "updates": (f"update {text}" for text in updates)}
    order = click.get_current_context().meta["order"]
    job = _Job(commands=[next(given[name]) for name in order], **options)
    interpreter = job.interpreter({})
    shows |= job.interactive
    job.run(interpreter, guarded(sys.stderr) if shows else None, hints=not shows)
    interpreter.commit()
    console.save_model(interpreter.kb, job.output)
