"""The file formats of wordnets. `recognises` and `read` make this module a reader for HOOT.

Each format is imported only when it is used.
"""

import os
import re
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from hoot import HootError
from hoot.plugin import Facts, Place, Source, atomic_write

if TYPE_CHECKING:
    from wquery_bridge.wordnet.model import Wordnet

READ = ("deb", "lmf", "wn-lmf", "pwn")
WRITTEN = ("deb", "lmf", "wn-lmf", "graphml")

_SNIFFED = 2**18


def format_of(item: Source | Path) -> str | None:
    """Tell which of `READ` a file or a directory is in, if any."""
    if isinstance(item, Path):
        names = (f"data.{part}" for part in ("noun", "verb", "adj", "adv"))
        return "pwn" if any((item / name).is_file() for name in names) else None
    if not item.head.lstrip().startswith("<"):
        return None
    head = item.stream().read(_SNIFFED).decode(errors="replace")
    head = re.sub(r"(?s)<!--.*?(?:-->|\Z)", "", head)
    tags = re.findall(r"<([A-Za-z][\w.-]*)", head)
    if "SYNSET" in tags[:8] or tags[:1] == ["SYNSETS"]:
        return "deb"
    if tags[:1] != ["LexicalResource"]:
        return None
    is_older = re.search(r"<GlobalInformation|<Lexicon\s[^>]*\b(languageCoding|owner)\s*=", head)
    is_newer = re.search(r"WN-LMF|<LexiconExtension|<Lexicon\s[^>]*\b(id|email)\s*=", head)
    return "wn-lmf" if is_newer and (not is_older or "WN-LMF" in head) else "lmf"


def recognises(item: Source | Path) -> bool:
    return format_of(item) is not None


def read(items: Sequence[Source | Path | str], format: str | None = None) -> Facts:
    """Read files and Princeton directories as one wordnet, for `hoot.load`. `-` is standard input.

    `format` is one of `READ`; without it, each file's content tells.
    """
    from wquery_bridge.wordnet.wordnet_builder import Builder

    if format not in (None, *READ):
        raise HootError(f"unknown format {format}; wordnets are read from {', '.join(READ)}")
    by_format: dict[str, list[Source | Path]] = {}
    for item in items:
        if not isinstance(item, Source):
            item = Path(item) if os.path.isdir(item) else Source.open(item)
        found = format or format_of(item)
        place = Place(item.name if isinstance(item, Source) else str(item))
        if not found:
            raise HootError("this is not a wordnet in a format that HOOT reads", place)
        if (found == "pwn") != isinstance(item, Path):
            kind = "the directory that holds data.noun" if found == "pwn" else "a file"
            raise HootError(f"a wordnet in the format {found} is {kind}", place)
        if format and isinstance(item, Source):
            seen = format_of(item)
            if seen and (seen == "deb") != (format == "deb"):
                raise HootError(f"the file is in the format {seen}, and not in {format}", place)
            if not seen and not (format == "deb" and item.head.lstrip().startswith("<")):
                raise HootError(f"the file is not in the format {format}", place)
        by_format.setdefault(found, []).append(item)
    builder = Builder()
    for name, found_items in by_format.items():
        import_module(f"wquery_bridge.wordnet.formats.{name.replace('-', '_')}").read(
            found_items, builder
        )
    return builder.finish()


def write(wordnet: "Wordnet", target: str | os.PathLike[str] | TextIO, format: str) -> list[str]:
    """Write a wordnet in one of `WRITTEN`, and return warnings of what the format cannot hold."""
    from wquery_bridge.wordnet.formats.output import Output

    if format not in WRITTEN:
        raise HootError(f"unknown format {format}; wordnets are written as {', '.join(WRITTEN)}")
    if isinstance(target, str | os.PathLike):
        with atomic_write(target) as file:
            return write(wordnet, file, format)
    output = Output(wordnet, target)
    import_module(f"wquery_bridge.wordnet.formats.{format.replace('-', '_')}_writer").write(output)
    return output.warnings(format)
