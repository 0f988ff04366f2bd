"""The tools that take a model and no query: `wcompile`, `wprint` and `wtag`."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import click
from attrs import frozen

import hoot
from hoot import HootError
from hoot.plugin import Place, Source
from wquery_bridge import formats
from wquery_bridge.cli import console
from wquery_bridge.language.data.limits import Limit
from wquery_bridge.language.data.paths import column
from wquery_bridge.language.data.store import Store
from wquery_bridge.language.values import Kind
from wquery_bridge.wordnet import checks
from wquery_bridge.wordnet.model import Wordnet

# What a reader may leave out. What else is wrong with a wordnet is for `hoot check` to tell.
_OF_READING = {"dangling-target", "duplicate-id", "unnumbered-sense", "passed-over"}


@console.tool
@click.argument("source", metavar="[IN]", default="-")
@click.argument("output", metavar="[OUT]", default="-")
@click.option(
    "-t",
    "format",
    type=click.Choice(formats.READ),
    help="The format of IN. By default its content tells, or else deb.",
)
@console.quiet_option
def wcompile(source: str, output: str, format: str | None) -> None:
    """Save a wordnet as a model, which the other w commands open quickly.

    A file that is left out is standard input or output.

    \b
    Example:
      wcompile wordnet.xml wordnet.wn
    """
    item = Path(source) if Path(source).is_dir() else Source.open(source)
    kb = hoot.load(formats.read([item], format or formats.format_of(item) or "deb"))
    if not console.is_quiet():
        findings = kb.check(ignore=checks.CODES.keys() - _OF_READING).findings
        console.warn([finding.message for finding in findings])
    console.save_model(kb, output)


@console.tool
@click.argument("model", default="-")
@click.argument("output", metavar="[OUT]", default="-")
@click.option(
    "-t",
    "format",
    type=click.Choice(formats.WRITTEN),
    default="deb",
    show_default=True,
    help="The format to write.",
)
@console.quiet_option
def wprint(model: str, output: str, format: str) -> None:
    """Write a wordnet as XML.

    MODEL is a wordnet that wcompile saved, or any file that hoot reads.

    A file that is left out is standard input or output.

    \b
    Example:
      wprint wordnet.wn wordnet.deb.xml
    """
    wordnet = Wordnet(console.load_model(model).view())
    with console.writing(output) as file:
        warnings = formats.write(wordnet, file, format)
    console.warn(warnings)


@frozen
class _Tagger:
    store: Store
    words: Mapping[str, int]
    bases: Mapping[str, Sequence[str]]
    longest: int
    most_senses: int | None
    lower: bool

    def tagged(self, tokens: list[str]) -> Iterator[list[str]]:
        """Return each token with its fields."""
        start = 0
        while start < len(tokens):
            stops = range(min(len(tokens), start + self.longest), start, -1)
            runs = ((stop, self._senses(tokens[start:stop])) for stop in stops)
            stop, senses = next((run for run in runs if run[1]), (start + 1, []))
            for place in range(start, stop):
                yield [tokens[place], *(f"{'B' if place == start else 'I'}_{s}" for s in senses)]
            start = stop

    def _senses(self, run: list[str]) -> list[object]:
        texts = [" ".join(run), *([" ".join(run).lower()] if self.lower else [])]
        forms = [form for text in texts for form in (text, *self._base_forms(text))]
        ids = column(self.words[form] for form in dict.fromkeys(forms) if form in self.words)
        if not len(ids):
            return []
        senses = self.store.table("senses", Kind.STRING).follow(ids)[1]
        return self.store.decode(senses[: self.most_senses])

    def _base_forms(self, text: str) -> list[str]:
        """Return the bases of the whole run, and the run with each token at its first base."""
        tokenwise = " ".join(self.bases.get(token, [token])[0] for token in text.split(" "))
        return [*self.bases.get(text, ()), tokenwise]


def _bases(path: str, separator: str) -> dict[str, list[str]]:
    bases: dict[str, list[str]] = {}
    for number, line in enumerate(console.lines(path), 1):
        surface, *forms = line.split(separator if separator in line else "\t")
        if forms:
            bases.setdefault(surface, []).extend(forms)
        elif line.strip():
            raise HootError("expected a surface form, a tab and a base form", Place(path, number))
    return bases


@console.tool
@click.argument("model")
@click.argument("source", metavar="[IN]", default="-")
@click.argument("output", metavar="[OUT]", default="-")
@click.option(
    "-M", "longest", type=click.IntRange(1), metavar="N", help="Take at most N tokens as one word."
)
@click.option(
    "-s", "senses", type=click.IntRange(1), metavar="N", help="Show at most N senses of a word."
)
@click.option("-L", "lower", is_flag=True, help="Also look each word up in lower case.")
@click.option(
    "-b",
    "bases",
    metavar="FILE",
    help="Read inflections: on each line a form, and then its base forms.",
)
@click.option(
    "-F",
    "separator",
    default="\t",
    metavar="SEP",
    help="The separator of fields, in the output and in -b. By default a tab.",
)
def wtag(
    model: str,
    source: str,
    output: str,
    longest: int | None,
    senses: int | None,
    lower: bool,
    bases: str | None,
    separator: str,
) -> None:
    """Tag the words of a text with their senses.

    Where a run of tokens is one word, as in `barn owl`, the longest run is taken.

    MODEL is a wordnet that wcompile saved, or any file that hoot reads.

    A file that is left out is standard input or output.

    \b
    Example:
      echo 'an owl hoots' | wtag wordnet.wn
    """
    store = Store(console.load_model(model).view(), Limit())
    ids = store.table("words").columns[0]
    words = dict(zip(store.decode(ids), ids.tolist(), strict=True))
    forms = _bases(bases, separator or "\t") if bases else {}
    longest = longest or max((text.count(" ") + 1 for text in [*words, *forms]), default=1)
    tagger = _Tagger(store, words, forms, longest, senses, lower)
    with console.writing(output) as file:
        for line in console.lines(source):
            file.writelines(separator.join(row) + "\n" for row in tagger.tagged(line.split()))
            file.write("\n")
            file.flush()
