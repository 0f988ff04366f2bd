"""Reading a directory of Princeton WordNet's database files."""

import io
import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

import numpy as np

from hoot import HootError
from hoot.plugin import Column, Place, Source
from wquery_bridge.wordnet.formats.pwn_tables import FRAMES, LEXICAL_FILES, PARTS, POINTERS
from wquery_bridge.wordnet.signatures import NONE, binary
from wquery_bridge.wordnet.wordnet_builder import Builder, counted

_CODES = {"n": 0, "v": 1, "a": 2, "s": 2, "r": 3}
_KEY_CODES = {"1": 0, "2": 1, "3": 2, "5": 2, "4": 3}
_EXAMPLE = re.compile(r'"([^"]+)"')
_MARKED = re.compile(r"(.+)\((a|p|ip)\)")
_BATCH = 4096


def read(folders: Sequence[Path], builder: Builder) -> None:
    for folder in folders:
        _Directory(folder, builder).read()


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    """Yield the numbered lines, less the licence, whose lines are indented and numbered."""
    text = io.TextIOWrapper(Source.open(path).stream(), "utf-8")
    for number, line in enumerate(text, 1):
        if line[0] > " " or not re.match(r"\s*$|\s+\d{1,3}(\s|$)", line):
            yield number, line


def _broken(what: str, path: Path, line: int) -> HootError:
    return HootError(f"this line is not {what}", Place(str(path), line))


class _Data:
    """The synsets of one file, as columns. A synset's key is its offset and its POS."""

    def __init__(self, path: Path, pos: str, builder: Builder) -> None:
        self.path, self.pos = path, pos
        self.symbols: dict[str, int] = {}
        self.words: list[str] = []
        self._facts = builder.facts
        self._batches: list[tuple[Column, ...]] = []
        self._count = 0
        lines = _lines(path)
        while batch := list(islice(lines, _BATCH)):
            try:
                self._batches.append(self._parse(batch))
            except (ValueError, LookupError, OverflowError):
                for line in batch:
                    try:
                        self._parse([line])
                    except (ValueError, LookupError, OverflowError):
                        cut = "" if line[1].endswith("\n") else ", and the file may be cut short"
                        what = f"a synset in Princeton's format{cut}"
                        raise _broken(what, path, line[0]) from None
        parts = [
            np.concatenate(p, axis=-1)
            for p in zip(*self._batches or [self._parse([])], strict=True)
        ]
        self.offsets, self.lines, self.files, self.sizes, self.glosses = parts[0]
        self.examples, self.frames, self.pointers = parts[1:]
        self._batches.clear()

    def _parse(self, batch: list[tuple[int, str]]) -> tuple[Column, ...]:
        synsets: list[int] = []
        frames: list[int] = []
        owners: list[int] = []
        quoting: list[int] = []
        pointers: list[str] = []
        glosses: list[str] = []
        examples: list[str] = []
        for row, (number, line) in enumerate(batch, self._count):
            head, bar, gloss = line.partition(" |")
            fields = head.split()
            size = int(fields[3], 16)
            start = 5 + 2 * size
            count = int(fields[start - 1])
            stop = start + 4 * count
            if len(fields) != stop:
                if len(fields) != stop + 1 + 3 * int(fields[stop]):
                    raise ValueError
                for frame, word in zip(fields[stop + 2 :: 3], fields[stop + 3 :: 3], strict=True):
                    if not 0 <= int(word, 16) <= size:
                        raise ValueError
                    frames += row, int(frame), int(word, 16)
            if size < 0 or count < 0 or PARTS.get(fields[2], "adj") != PARTS[self.pos]:
                raise ValueError
            if not (bar or line.endswith("\n")):
                raise ValueError  # The file was cut short.
            synsets += int(fields[0]), number, int(fields[1]), size
            self.words += fields[4 : start - 1 : 2]
            pointers += fields[start:stop]
            owners += [row] * count
            glosses.append(gloss.strip())
            if '"' in gloss:
                quoted = _EXAMPLE.findall(gloss)
                examples += quoted
                quoting += [row] * len(quoted)
        self._count += len(batch)
        symbols = [self.symbols.setdefault(symbol, len(self.symbols)) for symbol in pointers[::4]]
        ends = {text: int(text, 16) for text in set(pointers[3::4])}
        links = (
            owners,
            symbols,
            list(map(int, pointers[1::4])),
            list(map(_CODES.__getitem__, pointers[2::4])),
            list(map(ends.__getitem__, pointers[3::4])),
        )
        texts = np.where([bool(gloss) for gloss in glosses], self._facts.values(glosses), -1)
        return (
            np.vstack([np.array(synsets, np.int32).reshape(-1, 4).T, texts], dtype=np.int32),
            np.array([quoting, self._facts.values(examples)], np.int32),
            np.array(frames, np.int32).reshape(-1, 3).T,
            np.array(links, np.int32),
        )


class _Directory:
    def __init__(self, folder: Path, builder: Builder) -> None:
        self.folder, self.builder = folder, builder
        self.passed: Counter[str] = Counter()
        # For each synset of all the files: its key, its node, and how many senses it has.
        self.keys: Column = np.empty(0, np.int64)
        self.synsets = self.sizes = self.senses = NONE

    def read(self) -> None:
        paths = {pos: self.folder / f"data.{part}" for pos, part in PARTS.items()}
        present = {pos: path for pos, path in paths.items() if path.is_file()}
        if not present:
            raise HootError("the directory has no data.noun", Place(str(self.folder)))
        files = []
        for pos, path in present.items():
            files.append(data := _Data(path, pos, self.builder))
            self._state(data)
        first = 0
        for data in files:
            self._link(data, first)
            first += len(data.offsets)
        self.builder.file = str(self.folder)
        if self.passed.total():
            self.builder.warn("passed-over", f"passed over {counted(self.passed)}")

    def _relate(
        self, name: str, types: str, sources: Column, values: Column, lines: Column
    ) -> None:
        self.builder.relate(name, binary(*types.split()), (sources, values), lines)

    def _named(self, numbers: Column, names: dict[int, str]) -> Column:
        """Return the name for each number, or the number as text if it has none."""
        different, places = np.unique(numbers, return_inverse=True)
        return self.builder.facts.values(names.get(n, str(n)) for n in different.tolist())[places]

    def _state(self, data: _Data) -> None:
        builder, facts, lines = self.builder, self.builder.facts, data.lines
        builder.file = str(data.path)
        if not len(lines):
            builder.warn("passed-over", "the file has no synsets")
        ids = [f"SID-{offset:08}-{data.pos.upper()}" for offset in data.offsets.tolist()]
        synsets = builder.synsets(ids, lines)
        builder.warn_of_repeats(ids, lines.tolist())
        del ids
        glossed, (quoting, examples) = data.glosses >= 0, data.examples
        self._relate(
            "gloss", "synset string", synsets[glossed], data.glosses[glossed], lines[glossed]
        )
        self._relate("example", "synset string", synsets[quoting], examples, lines[quoting])
        self._relate(
            "pos", "synset string", synsets, facts.values([data.pos]).repeat(len(lines)), lines
        )
        names = self._named(data.files, self._lexical_files())
        self._relate("lexical_file", "synset string", synsets, names, lines)

        owners = np.arange(len(synsets)).repeat(data.sizes)
        senses = self._senses(data, data.offsets[owners], lines[owners])
        builder.members(synsets[owners], senses, lines[owners])
        starts = (data.sizes.cumsum() - data.sizes).tolist()
        framed = [
            (starts[row] + place, frame)
            for row, frame, word in data.frames.T.tolist()
            for place in ([word - 1] if word else range(data.sizes[row]))
        ]
        rows, frames = np.array(framed, np.int32).reshape(-1, 2).T
        names = self._named(frames, dict(enumerate(FRAMES, 1)))
        self._relate("verb_frame", "sense string", senses[rows], names, lines[owners[rows]])

        self.keys = np.concatenate(
            [self.keys, data.offsets.astype(np.int64) * 4 + _CODES[data.pos]]
        )
        self.synsets = np.concatenate([self.synsets, synsets])
        self.sizes = np.concatenate([self.sizes, data.sizes])
        self.senses = np.concatenate([self.senses, senses])

    def _senses(self, data: _Data, offsets: Column, lines: Column) -> Column:
        builder, facts, words = self.builder, self.builder.facts, data.words
        markers = {}
        for row in [row for row, word in enumerate(words) if word[-1] == ")" and data.pos == "a"]:
            if marked := _MARKED.fullmatch(words[row]):
                words[row], markers[row] = marked.groups()
        numbers, counts, keys = self._sense_index(data, offsets)
        if not numbers.all():
            self._word_index(data, offsets, numbers)
        # Stated in this order, a word's senses come by their numbers.
        order = numbers.argsort(kind="stable")
        forms = [words[row].replace("_", " ") for row in order.tolist()]
        inflected = self._exceptions(data)
        words.clear()
        senses = np.empty(len(order), np.int32)
        pos = [data.pos] * len(forms)
        senses[order] = builder.senses(forms, numbers[order].tolist(), pos, lines[order])
        rows = np.flatnonzero(keys >= 0)
        self._relate("sense_key", "sense string", senses[rows], keys[rows], lines[rows])
        values = facts.values(counts[rows].tolist())
        self._relate("tag_count", "sense integer", senses[rows], values, lines[rows])
        rows = np.array([*markers], np.int32)
        values = facts.values(markers.values())
        self._relate("adj_marker", "sense string", senses[rows], values, lines[rows])
        if inflected:
            rows = np.array([row for row, _ in inflected], np.int32)
            values = facts.values([form for _, form in inflected])
            self._relate("word_form", "sense string", senses[rows], values, lines[rows])
        return senses

    def _exceptions(self, data: _Data) -> list[tuple[int, str]]:
        """Return the irregular forms in `noun.exc` or its like, each beside a sense's row."""
        path, forms = self.folder / f"{PARTS[data.pos]}.exc", defaultdict(list)
        for line, text in _lines(path) if path.is_file() else ():
            form, *bases = text.split()
            if not bases:
                raise _broken("an inflected form and its base forms", path, line)
            for base in bases:
                forms[base].append(form.replace("_", " "))
        return [
            (row, form)
            for row, word in enumerate(map(str.lower, data.words))
            if word in forms
            for form in dict.fromkeys(forms[word])
        ]

    def _sense_index(self, data: _Data, offsets: Column) -> tuple[Column, Column, Column]:
        """Return each sense's number (or 0), its tag count, and the node of its key (or -1)."""
        path, code = self.folder / "index.sense", _CODES[data.pos]
        places = _places(data.words, offsets)
        found, texts = array("i"), []
        kinds = tuple(f"%{digit}:" for digit, part in _KEY_CODES.items() if part == code)
        for line, text in _lines(path) if path.is_file() else ():
            if kinds[0] in text or kinds[-1] in text:
                try:
                    key, offset, number, count = text.split()
                    row = places.get(f"{key.rpartition('%')[0]} {int(offset)}", -1)
                    found.extend((row, int(number), int(count)))
                except (ValueError, OverflowError):
                    raise _broken("an entry of a sense index", path, line) from None
                texts.append(key)
            elif "%" not in text:
                raise _broken("an entry of a sense index", path, line)
        rows, numbers, counts = np.array(found, np.int32).reshape(-1, 3).T
        self.passed["entries of index.sense with no sense"] += int((rows < 0).sum())
        table = np.zeros((3, len(offsets) + 1), np.int32)
        table[2] = -1
        table[:, rows] = numbers, counts, self.builder.facts.values(texts)
        table = table[:, :-1]
        if len(places) < len(offsets):
            # `Earth` and `earth` in one synset share an entry, whose count is taken once.
            for row in np.flatnonzero(table[2] < 0).tolist():
                first = places[f"{data.words[row].lower()} {offsets[row]}"]
                table[0, row], table[2, row] = table[0, first], table[2, first]
        return table[0], table[1], table[2]

    def _word_index(self, data: _Data, offsets: Column, numbers: Column) -> None:
        """Fill in the missing numbers from the order of each word's synsets."""
        path = self.folder / f"index.{PARTS[data.pos]}"
        ranks = {}
        for line, text in _lines(path) if path.is_file() else ():
            fields = text.split()
            try:
                for number, offset in enumerate(fields[6 + int(fields[3]) :], 1):
                    ranks[f"{fields[0]} {int(offset)}"] = number
            except (ValueError, IndexError):
                raise _broken("an entry of a word index", path, line) from None
        for row in np.flatnonzero(numbers == 0).tolist():
            numbers[row] = ranks.get(f"{data.words[row].lower()} {offsets[row]}", 0)
        if count := int((numbers == 0).sum()):
            message = f"{count:,} of its senses are in no index, and so have the number 0"
            self.builder.warn("unnumbered-sense", message)

    def _lexical_files(self) -> dict[int, str]:
        path, names = self.folder / "lexnames", dict(enumerate(LEXICAL_FILES))
        for line, text in _lines(path) if path.is_file() else ():
            if not (entry := re.match(r"\s*([0-9]{1,9})\s+(\S+)", text)):
                raise _broken("the number and the name of a lexical file", path, line)
            names[int(entry[1])] = entry[2]
        return names

    def _link(self, data: _Data, first: int) -> None:
        self.builder.file = str(data.path)
        owners, symbols, offsets, codes, ends = data.pointers
        lines, sources = data.lines[owners], owners + first
        wanted, order = offsets.astype(np.int64) * 4 + codes, self.keys.argsort(kind="stable")
        targets = order.take(self.keys[order].searchsorted(wanted), mode="clip")
        source_words, target_words, is_lexical = ends >> 8, ends & 255, ends != 0
        sound = self.keys[targets] == wanted
        sound &= ~is_lexical | (
            (source_words >= 1) & (source_words <= self.sizes[sources])
            & (target_words >= 1) & (target_words <= self.sizes[targets])
        )  # fmt: skip
        before = self.sizes.cumsum() - self.sizes - 1
        for symbol, code in data.symbols.items():
            name = "derived_adj" if (symbol, data.pos) == ("\\", "r") else POINTERS.get(symbol)
            chosen = symbols == code
            if not name:
                self.passed[f"pointers {symbol}"] += int(chosen.sum())
                continue
            if len(rows := np.flatnonzero(chosen & sound & ~is_lexical)):
                pair = self.synsets[sources[rows]], self.synsets[targets[rows]]
                self._relate(name, "synset synset", *pair, lines[rows])
            if len(rows := np.flatnonzero(chosen & sound & is_lexical)):
                left = self.senses[before[sources[rows]] + source_words[rows]]
                right = self.senses[before[targets[rows]] + target_words[rows]]
                self._relate(name, "sense sense", left, right, lines[rows])
            for row in np.flatnonzero(chosen & ~sound).tolist():
                source = f"SID-{data.offsets[owners[row]]:08}-{data.pos.upper()}"
                target = f"SID-{offsets[row]:08}-{'NVAR'[codes[row]]}"
                target = f"word {target_words[row]} of {target}" if ends[row] else target
                self.builder.dangling(name, source, target, int(lines[row]))


def _places(words: list[str], offsets: Column) -> dict[str, int]:
    """Return the first sense for each word in lower case and offset."""
    pairs = zip(reversed(words), offsets[::-1].tolist(), strict=True)
    keys = (f"{word.lower()} {offset}" for word, offset in pairs)
    return dict(zip(keys, range(len(words) - 1, -1, -1), strict=True))
