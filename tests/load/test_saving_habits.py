"""Every reader, against every way in which people save a file or fail to."""

import bz2
import gzip
import lzma
import re
import unicodedata
from pathlib import Path

import pytest

import hoot
from tests.load.samples import ASK, DATA, FOUND, SAMPLES, XML, run, run_on


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def encoded(sample, encoding, declared=None):
    return sample.text.replace("UTF-8", declared or "UTF-8").encode(encoding)


def legacy(sample):
    if sample.text.startswith(XML):
        return encoded(sample, "cp1252", "windows-1252")
    return sample.comment and f"{sample.comment} coding: cp1252\n{sample.text}".encode("cp1252")


def with_entities(sample):
    if not sample.entity:
        return None
    body = sample.text.removeprefix(XML).replace(sample.entity, "&x;")
    root = re.match(r"<([\w:]+)", body)[1]
    return f'{XML}<!DOCTYPE {root} [\n  <!ENTITY x "{sample.entity}" >\n]>\n{body}'.encode()


CONTENTS = {
    "as it is": lambda s: s.text.encode(),
    "byte-order mark": lambda s: encoded(s, "utf-8-sig"),
    "UTF-16": lambda s: encoded(s, "utf-16", "UTF-16"),
    "UTF-16, declared as UTF-8": lambda s: encoded(s, "utf-16"),
    "UTF-16 with no mark": lambda s: encoded(s, "utf-16-be", "UTF-16"),
    "CRLF": lambda s: s.text.replace("\n", "\r\n").encode(),
    "CR": lambda s: s.text.replace("\n", "\r").encode(),
    "no last newline": lambda s: s.text.rstrip().encode(),
    "blank lines around": lambda s: f"\n\n{s.text}\n \n".encode(),
    "a declared code page": legacy,
    "no-break spaces": lambda s: s.marked.replace("¤", "\xa0").encode(),
    "entities": with_entities,
    "gzip": lambda s: gzip.compress(s.text.encode()),
    "gzip of UTF-16 with CRLF": lambda s: gzip.compress(
        s.text.replace("\n", "\r\n").encode("utf-16")
    ),
    "bzip2": lambda s: bz2.compress(s.text.encode()),
    "xz": lambda s: lzma.compress(s.text.encode()),
}
NAMES = ["{upper}", "{name}.gz", "data", "data.txt", "data.owl", "data.ttl", "data.xml"]
NAMES += ["data.hoot", "data.json", "Mes données/l'été 100% #1 {name}", "-"]


# A script is refused at the right place, but its message gives no cause.
UNTOLD = {("script", "cut short"), ("script", "curly quote")}


def table(changes):
    return [
        pytest.param(sample, content, id=f"{reader}, {change}")
        for reader, sample in SAMPLES.items()
        for change, make in changes.items()
        if (content := make(sample)) and (reader, change) not in UNTOLD
    ]


def assert_read(sample, result):
    assert result.exit_code == 0, result.output
    if sample.command[0] == "export":
        assert sample.expected in result.stdout
        assert "subClassOf> <urn:x:café>" in result.stdout
    else:
        assert result.stdout == sample.expected


@pytest.mark.parametrize(("sample", "content"), table(CONTENTS))
def test_the_same_result_however_it_is_saved(folder, sample, content):
    result = run_on(sample, folder, content)
    assert_read(sample, result)
    assert all("no-break" in line for line in result.stderr.splitlines())


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("reader", [reader for reader in SAMPLES if reader not in FOUND])
def test_the_same_result_whatever_its_name(folder, reader, name):
    sample = SAMPLES[reader]
    name = name.format(name=sample.name, upper=sample.name.upper())
    content = sample.text.encode()
    if name == "-":
        content = sample.text.encode("utf-16")
    elif name.endswith(".gz"):
        content = gzip.compress(content)
    result = run_on(sample, folder, content, name)
    assert_read(sample, result)
    assert result.stderr == ""


HTML = b"<!DOCTYPE html>\n<html><head><title>404 Not Found</title></head></html>\n"
LFS = b"version https://git-lfs.github.com/spec/v1\noid sha256:%b\nsize 12345\n" % (b"0" * 64)


def curly(sample):
    head, mark, body = sample.text.rpartition(XML)
    changed = re.sub(r'"([^"]*)"(?=[^"]*\Z)', "\u201c\\1\u201d", body)
    return changed != body and (head + mark + changed).encode()


def cut(sample):
    # Nothing shows that a list of lines has lost its end, if what is left of the last is whole.
    short = {"paris.obo": 16, "pairs.csv": 6, "ask.wq": 3, "data.noun": 19}.get(sample.name, 7)
    return sample.text[:-short].encode()


FAULTS = {
    "HTML": lambda s: HTML,
    "Git LFS": lambda s: LFS,
    "gzip data is cut short": lambda s: gzip.compress(s.text.encode())[:-12],
    "cut short": cut,
    "curly quote": curly,
    "save the file as UTF-8": lambda s: encoded(s, "cp1252"),
    "zip archive": lambda s: b"PK\x03\x04" + bytes(40),
}


@pytest.mark.parametrize(("sample", "content"), table(FAULTS))
def test_a_refusal_names_the_file_and_the_cause(folder, request, sample, content):
    cause = request.node.callspec.id.partition(", ")[2]
    result = run_on(sample, folder, content)
    assert (result.exit_code, result.stdout) == (2, "")
    assert re.search(f"{sample.name}.*{cause}", result.stderr), result.stderr


@pytest.mark.parametrize("content", [b"", b"\xef\xbb\xbf \r\n"])
@pytest.mark.parametrize("reader", SAMPLES)
def test_an_empty_file_is_told(folder, reader, content):
    sample = SAMPLES[reader]
    result = run_on(sample, folder, content)
    assert re.search(f"{sample.name}.*(empty|no pairs|no synsets)", result.stderr), result.stderr


@pytest.mark.parametrize(("content", "cause"), [(HTML, "HTML"), (LFS, "Git LFS")])
def test_a_saved_file_that_is_none(folder, content, cause):
    Path("kb.hootdb").write_bytes(content)
    assert re.search(f"kb.hootdb.*{cause}", run("check", "kb.hootdb").stderr)


@pytest.mark.parametrize("saved", [False, True])
@pytest.mark.parametrize("in_query", ["NFC", "NFD"])
@pytest.mark.parametrize("in_file", ["NFC", "NFD"])
@pytest.mark.parametrize("reader", ["hoot", "ntriples", "turtle", "rdfxml", "jsonld", "ofn"])
def test_accents_composed_or_not(folder, reader, in_file, in_query, saved):
    sample = DATA[reader]
    name, sort = sample.name, unicodedata.normalize(in_query, "café")
    Path(name).write_text(sample.text.replace("café", unicodedata.normalize(in_file, "café")))
    if saved:
        assert run("build", name, "-o", "kb.hootdb").exit_code == 0
        name = "kb.hootdb"
    Path("more.hoot").write_text(f'#<urn:x:zinc> : {sort}(name -> "Zinc").\n')
    assert run("query", name, "-e", f"?X : {sort}", "--count").output == "1\n"
    assert run("query", name, "more.hoot", *ASK[2:4], "--count").output == "2\n"
    assert run("distance", name, "bistro", sort).output == "1\n"


def test_a_no_break_space_in_a_value_is_kept(folder):
    for reader in ("turtle", "rdfxml", "jsonld", "ofn", "omn", "owlxml", "hoot"):
        text = DATA[reader].marked.replace("¤", "\xa0").replace("Chez Zoé", "\xa0")
        assert run_on(DATA[reader], folder, text.encode()).stdout == "X,N\nurn:x:flore,\xa0\n"


@pytest.mark.parametrize(
    "text", ["#a : married person.", "#TODO fix.", "?X : tall person", "#a : p(f -> 1) q is-a r."]
)
def test_a_second_word_is_no_new_statement(text):
    with pytest.raises(hoot.HootError, match="is a dot missing"):
        hoot.loads(text)


@pytest.mark.parametrize("name", ["notes.txt", "table.csv", "README"])
@pytest.mark.parametrize("text", ["apple\npear\n", "Forbidden", "name,age\nAnn,42\n", "Not Found"])
def test_other_text_is_not_taken_for_hoot(folder, name, text):
    Path(name).write_text(text)
    result = run("check", name)
    assert result.exit_code == 2
    assert name in result.stderr


def test_hoot_that_stops_in_a_name_is_told(folder):
    Path("cut.hoot").write_text("cat is-a animal.\ndog is-a ani")
    assert [(f.code, f.line) for f in hoot.load("cut.hoot").check().findings] == [("cut-short", 2)]


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("bz2", bz2), ("XZ", lzma)])
@pytest.mark.parametrize(("command", "name"), [("export", "x.ttl"), ("build", "x.hootdb")])
def test_output_is_compressed_as_its_name_says(folder, command, name, suffix, module):
    sample = DATA["turtle"]
    Path(sample.name).write_text(sample.text)
    for out in (name, f"{name}.{suffix}"):
        assert run(command, sample.name, "-o", out).exit_code == 0
        assert run("query", out, *ASK[2:]).output == sample.expected
    assert module.decompress(Path(out).read_bytes()) == Path(name).read_bytes()
