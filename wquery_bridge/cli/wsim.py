"""`wsim`."""

import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, product

import click
import numpy as np
from attrs import frozen

from hoot import HootError
from hoot.plugin import Place
from wquery_bridge.cli import console
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.data.paths import Flat, Paths, column, side_by_side
from wquery_bridge.language.data.store import Store
from wquery_bridge.language.functions.scalar_functions import fields
from wquery_bridge.language.functions.tree_functions import tag_counts
from wquery_bridge.language.interpreter import Interpreter
from wquery_bridge.language.query_text import Source
from wquery_bridge.language.result import FORMATS, Dataset, Result
from wquery_bridge.language.values import Kind
from wquery_bridge.wordnet.model import is_wordnet
from wquery_bridge.wordnet.synset_names import Synsets

_BY_PATHS, _BY_COUNTS = ("path", "lch", "wup"), ("res", "jcn", "lin")
_LINES_AT_ONCE = 2_000
_PAIRS_AT_ONCE = 20_000
_ROOT = """do
    %roots := {{}}[empty(hypernym) and `{0}` in senses.pos and not # = {{ROOT:1:{0}}}]
    update synsets += {{ROOT:1:{0}}}
    update %roots hypernym += {{ROOT:1:{0}}}
end"""


@frozen
class _Scorer:
    interpreter: Interpreter
    measure: str
    any_case: bool

    def best(self, pairs: Sequence[Sequence[str]]) -> list[float | str]:
        """Return the best score for each pair of names, or `NA`."""
        store = self.interpreter.store
        synsets = _synsets(store, (name for pair in pairs for name in pair), self.any_case)
        work = (
            (line, *ends)
            for line, (a, b) in enumerate(pairs)
            for ends in product(dict.fromkeys(synsets[a]), dict.fromkeys(synsets[b]))
        )
        query = Source(f"%P$_line$_a$_b<$_line, {self.measure}_measure($_a, $_b)>")
        found: dict[object, float] = {}
        while some := list(islice(work, _PAIRS_AT_ONCE)):
            lines, a, b = np.array(some).T
            _set(self.interpreter, "%P", side_by_side([store.values.integers(lines), a, b]))
            for line, score in Result(self.interpreter.execute(query)):
                if isinstance(score, int | float):
                    found[line] = max(found.get(line, score), score)
        return [found.get(line, "NA") for line in range(len(pairs))]


def _set(interpreter: Interpreter, name: str, paths: Paths) -> None:
    interpreter.variables[name] = Rows.alone(paths)


def _synsets(store: Store, names: Iterable[str], any_case: bool) -> dict[str, list[int]]:
    """Return the synset of each sense that a word, a sense or a synset stands for."""
    found: dict[str, list[int]] = {name: [] for name in names}
    spellings = [
        (name, text)
        for name in found
        for text in dict.fromkeys(_cases(name) if any_case else [name])
    ]
    ids = store.values.encode([text for _, text in spellings])
    for row in np.flatnonzero(~store.are_words(ids)).tolist():
        if {":", "'", "`"} & set(text := spellings[row][1]):
            ids[row] = next(iter(fields(store, [text])), ids[row])
    given = np.flatnonzero(store.values.are(Kind.SYNSET, ids))
    for rows, synsets in (
        (given, ids[given]),
        store.table("synset", Kind.SENSE).follow(ids),
        store.table("synsets", Kind.STRING).follow(ids),
    ):
        for row, synset in zip(rows.tolist(), synsets.tolist(), strict=True):
            found[spellings[row][0]].append(synset)
    if is_wordnet(store.wordnet.view):
        lookup: Synsets = store.memory.setdefault(Synsets, Synsets(store.wordnet))
        for name in [name for name, synsets in found.items() if name and not synsets]:
            found[name] = [*lookup.dotted(name)] or [
                s.synset for s in lookup.lemmas(name, any_case=any_case)
            ]
    return found


def _cases(name: str) -> list[str]:
    """Spell the word of a name in each case, leaving a sense's number and POS alone."""
    word, *rest = name.rsplit(":", 2) if name.count(":") > 1 else [name]
    text = word.lstrip("{'` ")
    cases = (text, text.upper(), text.lower(), text.capitalize())
    return [":".join([word.removesuffix(text) + case, *rest]) for case in cases]


def _read_counts(store: Store, path: str, any_case: bool) -> list[tuple[int, int]]:
    counts = []
    for number, line in enumerate(console.lines(path), 1):
        if line.strip() and not line.startswith("#"):
            name, _, count = (field.strip() for field in line.rpartition("\t"))
            if not (name and count.isdecimal() and len(count) < 100):
                raise HootError("expected a word or sense, a tab and a count", Place(path, number))
            counts.append((name, int(count)))
    synsets = _synsets(store, (name for name, _ in counts), any_case)
    if unknown := [name for name, found in synsets.items() if not found]:
        share = f"{len(unknown):,} of {len(synsets):,} names"
        console.warn([f"{path}: the wordnet lacks {share}, such as {unknown[0]}"])
    return [(synset, count) for name, count in counts for synset in synsets[name]]


def _count(interpreter: Interpreter, path: str | None, any_case: bool) -> None:
    """Sum the counts of a file, or else any `tag_count`, into each synset's `count`."""
    store = interpreter.store
    totals = Counter[int]()
    for synset, count in _read_counts(store, path, any_case) if path else ():
        totals[synset] += count
    if path and not totals:
        raise HootError("there are no counts of any word or sense of the wordnet", Place(path))
    if counts := totals or tag_counts(store):
        sums = store.values.encode(list(counts.values()))
        _set(interpreter, "%C", side_by_side([column(counts), sums]))
        interpreter.execute(Source("update count := %C"))


def _link(interpreter: Interpreter, name: str) -> None:
    """Add the links of a relation between synsets to `hypernym`."""
    store = interpreter.store
    if not (tables := store.named(name)):
        raise store.unknown(name)
    synset = frozenset({Kind.SYNSET})
    if not (tables := [t for t in tables if [a.kinds for a in t.arguments] == [synset, synset]]):
        raise HootError(f"{name} is no relation between synsets")
    _set(interpreter, "%L", side_by_side(tables[0].columns))
    interpreter.execute(Source("update hypernym += %L"))


def _pairs(lines: Iterable[str], separator: str, path: str) -> Iterator[list[str] | HootError]:
    for number, line in enumerate(lines, 1):
        names = [name.strip() for name in console.split(line, separator)] if line.strip() else None
        if names and len(names) != 2:
            between = "a tab" if separator == "\t" else repr(separator)
            yield HootError(f"expected two names with {between} between them", Place(path, number))
        else:
            yield names or ["", ""]


@console.tool
@click.argument("model", default="-")
@click.argument("source", metavar="[IN]", default="-")
@click.argument("output", metavar="[OUT]", default="-")
@click.option(
    "-m",
    "measure",
    type=click.Choice(_BY_PATHS + _BY_COUNTS),
    default="path",
    show_default=True,
    help="The measure of similarity.",
)
@click.option(
    "-c",
    "counts",
    metavar="FILE",
    help="Read frequencies: on each line a word or a sense, a tab and a count.",
)
@click.option(
    "-n",
    "links",
    multiple=True,
    metavar="NAME",
    help="Follow this relation as well as hypernym. May be repeated.",
)
@click.option(
    "-r",
    "roots",
    is_flag=True,
    help="Join all nouns under one root, ROOT:1:n, and all verbs under ROOT:1:v.",
)
@click.option(
    "-I", "any_case", is_flag=True, help="Also look each word up in upper, lower and title case."
)
@click.option("-p", "echoes", is_flag=True, help="Print each pair before its score.")
@click.option(
    "-F",
    "separator",
    default="\t",
    metavar="SEP",
    help="The separator of the two names. By default a tab.",
)
@click.option(
    "-i",
    "interactive",
    is_flag=True,
    help="Answer each line as soon as it comes, and go on after a bad one.",
)
@click.option(
    "-e",
    "format",
    type=click.Choice(FORMATS),
    default="tsv",
    show_default=True,
    help="The format of the results.",
)
@console.limit_option
@console.quiet_option
def wsim(
    model: str,
    source: str,
    output: str,
    measure: str,
    counts: str | None,
    links: Sequence[str],
    roots: bool,
    any_case: bool,
    echoes: bool,
    separator: str,
    interactive: bool,
    format: str,
    limit: int,
) -> None:
    """Score the two words, senses or synsets on each line of IN.

    It prints NA if a name is unknown, the line is blank, or there is no score.

    MODEL is a wordnet that wcompile saved, or any file that hoot reads.

    A file that is left out is standard input or output.

    \b
    Example:
      echo 'owl,hawk' | wsim wordnet.wn -F , -m wup
    """
    if [model, source, counts].count("-") > 1:
        raise HootError("only one of MODEL, IN and -c can be standard input")
    interpreter = Interpreter(console.load_model(model), raw=True, limit=limit)
    for name in links:
        _link(interpreter, name)
    for pos in "nv" if roots else "":
        interpreter.execute(Source(_ROOT.format(pos)))
    if measure in _BY_COUNTS:
        _count(interpreter, counts, any_case)
    elif counts:
        _read_counts(interpreter.store, counts, any_case)
    scorer = _Scorer(interpreter, measure, any_case)
    interactive |= source == "-" and sys.stdin.isatty()
    lines = _pairs(console.lines(source), separator, source)
    with console.writing(output) as file:
        while some := list(islice(lines, 1 if interactive else _LINES_AT_ONCE)):
            for error in (line for line in some if isinstance(line, HootError)):
                if not interactive:
                    raise error
                console.report(error)
            if pairs := [line for line in some if isinstance(line, list)]:
                scores = zip(pairs, scorer.best(pairs), strict=True)
                rows = [[*pair, score] if echoes else [score] for pair, score in scores]
                file.write(_text(interpreter.store, rows, format))
                file.flush()


def _text(store: Store, rows: Sequence[Sequence[object]], format: str) -> str:
    ids = store.values.encode([value for row in rows for value in row])
    return Result(Dataset(Rows.alone(Flat(ids, column(map(len, rows)))), store)).text(format)
