"""Files of other releases, damaged files, and writers that fail."""

import io
import json
import os
import re
import signal
import subprocess
import sys
from contextlib import suppress
from copy import deepcopy
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import hoot
from hoot.apps.cli import main
from hoot.base.files.atomic import atomic_write
from hoot.formats.hootdb import abox_sections, container, tbox_sections
from tests.formats.hootdb.sections import join, split
from tests.modules import EXAMPLES
from tests.ontologies import Beyond, as_graph

# Made by `hoot build academic.hoot family.hoot staff.ttl` in ontologies/, and the other from
# mistakes.hoot. Every later release must read them, so they are never made again.
FIXTURE = Path(__file__).with_name("version-1.hootdb")
EXPECTED = json.loads(FIXTURE.with_suffix(".json").read_text())
CONTENT = FIXTURE.read_bytes()
SECTIONS = split(CONTENT)
MISTAKES = split(FIXTURE.with_stem("version-1-mistakes").read_bytes())
OTHER = ("bytes", b"anything")
STATED = re.compile(
    r"settings|statements|(keys|axioms|queries|warnings)(\.offsets)?|(sorts|links|facts|notes).*"
)
JSON = [
    *("settings", "statements", "axioms", "queries", "warnings", "links.files", "facts.files"),
    *("derived", "tbox", "el", "disjoint.groups", "abox", "types"),
]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged") / "kb.hootdb"


def opened(path, content):
    path.write_bytes(content)
    return hoot.load(path)


@pytest.mark.parametrize(
    "edit",
    [
        dict,
        lambda sections: {name: sections[name] for name in filter(STATED.fullmatch, sections)},
        lambda sections: {**sections, "derived": ("bytes", b'{"revision": 0}'), "abox": OTHER},
        lambda sections: {**sections, "plugin/notes": OTHER},
    ],
    ids=["whole", "statements alone", "another revision", "an extra section"],
)
def test_version_1_is_read(path, edit):
    kb = opened(path, join(edit(SECTIONS)))
    for query, rows in EXPECTED["answers"].items():
        assert sorted([*map(str, row)] for row in kb.query(query)) == rows
    kb = opened(path, join(edit(MISTAKES)))
    assert [[f.code, f.file, f.line] for f in kb.check().errors] == EXPECTED["errors"]


def test_the_format_is_as_documented(path):
    hoot.load(FIXTURE).save(path)
    content = path.read_bytes()
    assert join(split(content)) == content
    page = (Path(__file__).parents[3] / "spec" / "hootdb.md").read_text()
    page += tbox_sections.__doc__ + abox_sections.__doc__
    names = {part for name in split(content) for part in name.split(".")}
    assert names <= {word for code in re.findall("`(.*?)`", page) for word in code.split(".")}


def test_a_field_that_a_file_lacks_has_its_default(path):
    plain = {**json.loads(SECTIONS["statements"][1]), "of a later release": 1}
    del plain["annotations"]
    kb = opened(path, join({**SECTIONS, "statements": ("bytes", json.dumps(plain).encode())}))
    assert kb._snapshot.statements.annotations == frozenset()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "cut short"),
        (CONTENT[:5], "cut short"),
        (CONTENT[:100], "cut short"),
        (CONTENT[:-1], "cut short"),
        (CONTENT + b"\0", "corrupt"),
        (b"SQLite format 3\0" + bytes(100), "not a saved knowledge base"),
        (b"cat is-a pet.", "not a saved knowledge base"),
        (join(SECTIONS, version=2), "newer format version 2"),
    ],
    ids=lambda value: value if isinstance(value, str) else len(value),
)
def test_a_bad_file_is_refused_by_name(path, content, message):
    with pytest.raises(hoot.HootError, match=message) as refusal:
        opened(path, content)
    assert refusal.value.file == str(path)


@given(st.integers(0, len(CONTENT) - 1), st.integers(1, 255))
def test_any_changed_byte_is_found(path, at, change):
    content = bytearray(CONTENT)
    content[at] ^= change
    with pytest.raises(hoot.HootError):
        opened(path, content)


@pytest.fixture(scope="module")
def samples(path):
    hoot.load(as_graph(Beyond(7).statements())).save(path)
    kb = hoot.load(path)
    kb.add("?X : A(p -> {?Y, B}).")
    kb.save(path)
    return [SECTIONS, MISTAKES, split(path.read_bytes())]


def damaged(random, texts):
    """Change one of some JSON texts: a byte, or a value to an odd one or to another that occurs."""
    at = random.randrange(len(texts))
    if random.random() < 0.1:
        text = bytearray(texts[at])
        text[random.randrange(len(text))] = random.randrange(256)
        return [*texts[:at], bytes(text), *texts[at + 1 :]]
    values = list(map(json.loads, texts))
    places = [(values, at)]
    for holder, key in places:
        if isinstance(value := holder[key], list | dict):
            places += [
                (value, k) for k in (value if isinstance(value, dict) else range(len(value)))
            ]
    holder, key = random.choice(places)
    alike = [h[k] for h, k in places if type(h[k]) is type(holder[key])]
    odd = [[], {}, 0, 1, -1, 99, 2**70, 0.5, None, True, "", "x", "@"]
    holder[key] = deepcopy(random.choice(random.choice([alike, odd])))
    return [json.dumps(value).encode() for value in values]


@settings(max_examples=EXAMPLES)
@given(st.randoms(use_true_random=True))
def test_damage_under_good_checksums_raises_nothing_else(path, samples, random):
    sections = dict(random.choice(samples))
    name = random.choice([None, *(name for name in JSON if sections[name][1])])
    if name is None:
        content = join(sections, lambda header: damaged(random, [header])[0])
    else:
        text = sections[name][1]
        _, offsets = sections.get(f"{name}.offsets", (None, None))
        bounds = np.frombuffer(offsets, "<i8") if offsets else [0, len(text)]
        rows = damaged(random, [text[start:stop] for start, stop in pairwise(bounds)])
        sections[name] = "bytes", b"".join(rows)
        if offsets:
            sections[f"{name}.offsets"] = "int64", np.cumsum([0, *map(len, rows)]).tobytes()
        content = join(sections)
    with suppress(hoot.HootError):
        kb = opened(path, content)
        assert isinstance(kb.check().consistent, bool)
        kb.export(io.StringIO(), "hoot")
        kb.add("#new : @.")
        kb.save(path)
    path.write_bytes(content)
    CliRunner().invoke(main, ["query", str(path)], catch_exceptions=False)
    CliRunner().invoke(main, ["query", str(path), "-e", "?X"], catch_exceptions=False)


def test_a_large_file_is_verified_when_it_matters(path, monkeypatch):
    monkeypatch.setattr(container, "SMALL", 0)
    hoot.load(FIXTURE).save(path)
    content = path.read_bytes()
    nodes = split(content)["index.nodes"][1]
    kb = opened(path, content.replace(nodes, b"\x7f" * len(nodes)))
    uses = [kb.check, lambda: kb.save(path), lambda: list(kb.query("?X : person"))]
    for use in uses:
        with pytest.raises(hoot.HootError, match=r"checksum of the section index\.nodes"):
            use()
    result = CliRunner().invoke(main, ["query", str(path), "-e", "?X : person"])
    assert (result.exit_code, "corrupt" in result.stderr) == (2, True)


@pytest.mark.skipif(sys.platform == "win32", reason="needs limits on the size of files")
@pytest.mark.parametrize("killed", [False, True], ids=["full disk", "killed"])
def test_a_failed_writer_loses_nothing(tmp_path, killed):
    (target := tmp_path / "kb.hootdb").write_bytes(CONTENT)
    program = f"""
import os, resource, signal, hoot.apps.cli
if {killed}:
    signal.signal(signal.SIGXFSZ, lambda *_: os.kill(os.getpid(), signal.SIGKILL))
resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000))
hoot.apps.cli.main()
"""
    command = [sys.executable, "-B", "-c", program, "build", FIXTURE, "-o", target]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == (-signal.SIGKILL if killed else 2)
    assert killed or "cannot write the file" in result.stderr
    assert target.read_bytes() == CONTENT
    assert len(os.listdir(tmp_path)) == 1 + killed
    hoot.load(target).save(target)
    assert os.listdir(tmp_path) == ["kb.hootdb"]


def test_a_living_writer_keeps_its_temporary_file(tmp_path):
    with atomic_write(target := tmp_path / "kb.hootdb", binary=True) as file:
        file.write(CONTENT)
        file.flush()
        hoot.loads("a.").save(target)
    assert target.read_bytes() == CONTENT
