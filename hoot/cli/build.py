"""`hoot build`."""

import os
import sys

import click

from hoot.base.errors import HootError, Place
from hoot.base.source import Source
from hoot.cli.common import loading
from hoot.cli.progress import progress_bar
from hoot.kb.base import KnowledgeBase


@click.command()
@click.option(
    "-o", "--output", required=True, metavar="KB.hootdb", help="The file to write; - for a pipe."
)
@loading()
def build(kb: KnowledgeBase, output: str) -> None:
    """Classify and index once, and save the result in a file that every command opens at once.

    \b
    Example:
      hoot build academic.hoot staff.ttl -o academic.hootdb
    """
    if output == "-":
        if sys.stdout.isatty():
            raise HootError("a saved file is not for a terminal; give -o a file's name")
        output = "/dev/stdout"
    elif _is_source(output):
        raise HootError("the output would replace an input; give -o another name", Place(output))
    with progress_bar():
        kb.save(output)


def _is_source(output: str) -> bool:
    inputs = click.get_current_context().params["files"]
    return (
        os.path.isfile(output)
        and any(os.path.exists(name) and os.path.samefile(name, output) for name in inputs)
        and Source.open(output).format != "hootdb"
    )
