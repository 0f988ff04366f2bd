"""`wcompile` and `wprint`."""

from pathlib import Path

import click

import hoot
from hoot.plugin import Source
from wquery_bridge import checks, formats
from wquery_bridge.cli import common
from wquery_bridge.model import Wordnet

# What a reader may leave out. What else is wrong with a wordnet is for `hoot check` to tell.
_OF_READING = {"dangling-target", "duplicate-id", "unnumbered-sense", "passed-over"}


@common.tool
@click.argument("source", metavar="[IN]", default="-")
@click.argument("output", metavar="[OUT]", default="-")
@click.option(
    "-t", "format", type=click.Choice(formats.READ), help="By default deb, unless IN shows another."
)
@common.quiet_option
def wcompile(source: str, output: str, format: str | None) -> None:
    """Read a wordnet, and write the model that the other tools take.

    \b
    Example:
      wcompile birds.xml birds.wn
    """
    item = Path(source) if Path(source).is_dir() else Source.open(source)
    kb = hoot.load(formats.read([item], format or formats.format_of(item) or "deb"))
    if not common.is_quiet():
        findings = kb.check(ignore=checks.CODES.keys() - _OF_READING).findings
        common.warn([finding.message for finding in findings])
    common.save_model(kb, output)


@common.tool
@click.argument("model", default="-")
@click.argument("output", metavar="[OUT]", default="-")
@click.option("-t", "format", type=click.Choice(formats.WRITTEN), default="deb", show_default=True)
@common.quiet_option
def wprint(model: str, output: str, format: str) -> None:
    """Write a model as text.

    \b
    Example:
      wprint birds.wn birds.deb.xml
    """
    wordnet = Wordnet(common.load_model(model).view())
    with common.writing(output) as file:
        warnings = formats.write(wordnet, file, format)
    common.warn(warnings)
