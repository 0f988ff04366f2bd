"""Princeton WordNet 3.0, as Debian installs it and as NLTK reads it."""

import shutil
import warnings
from pathlib import Path

from tests import needs
from wquery_bridge.wordnet.formats.pwn_tables import LEXICAL_FILES

DEBIAN = Path("/usr/share/wordnet")


def directory():
    if not ((DEBIAN / "data.noun").exists() and (DEBIAN / "index.sense").exists()):
        needs.missing("needs the Debian packages wordnet-base and wordnet-sense-index")
    return DEBIAN


def nltk_copy(folder):
    """Copy the database to where NLTK looks below `folder`, with the file that Debian lacks."""
    copy = Path(folder) / "corpora" / "wordnet"
    shutil.copytree(directory(), copy, ignore=shutil.ignore_patterns("bin", "pixmaps", "wnres"))
    parts = {"noun": 1, "verb": 2, "adj": 3, "adv": 4}
    lines = (
        f"{n:02}\t{name}\t{parts[name.split('.')[0]]}\n" for n, name in enumerate(LEXICAL_FILES)
    )
    (copy / "lexnames").write_text("".join(lines))
    return copy


def nltk_reader(copy):
    """Return NLTK's reader over what `nltk_copy` made."""
    nltk = needs.module("nltk")
    from nltk.corpus.reader.wordnet import WordNetCorpusReader

    class Reader(WordNetCorpusReader):
        def map_wn(self):
            """Skip the mapping to another version of WordNet."""

    nltk.data.path.insert(0, str(copy.parent.parent))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It has no multilingual data.
        return Reader(str(copy), None)
