"""`hoot build`."""

import sys

import click

from hoot.apps.cli.common import is_input, loading, spare_inputs
from hoot.apps.cli.progress_bar import progress_bar
from hoot.base.errors import HootError
from hoot.base.files.source import Source
from hoot.kb.knowledge_base import KnowledgeBase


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
    elif not (is_input(output) and Source.open(output).format == "hootdb"):
        spare_inputs(output)
    with progress_bar():
        kb.save(output)
