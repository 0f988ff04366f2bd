import bz2
import gzip
import lzma
import os
import stat

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hoot.base.errors import HootError, Place
from hoot.base.files import compression
from hoot.base.files.atomic import atomic_write
from hoot.base.files.encodings import as_utf8
from hoot.base.files.source import Source

TEXT = '@prefix : <urn:x:> .\n:a :name "Zoë" .\n'
NT = "<urn:a> <urn:p> <urn:b> .\n"
RDF = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'


def saved(folder, data, name="my file.ttl"):
    (folder / name).write_bytes(data)
    return Source.open(folder / name)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_the_same_text_however_saved(tmp_path, pack, encoding, newline):
    source = saved(tmp_path, pack(TEXT.replace("\n", newline).encode(encoding)), "A.OWL.GZ")
    assert source.text() == source.head == source.stream().read().decode() == TEXT
    assert (source.format, source.suffix) == ("turtle", ".owl")


@given(st.text("aé€\r\n"), st.integers(1, 5), st.sampled_from(["utf-8", "utf-16-le"]))
def test_chunks_may_end_anywhere(text, size, encoding):
    data = text.encode(encoding)
    chunks = [data[i : i + size] for i in range(0, len(data), size)]
    expected = text.replace("\r\n", "\n").replace("\r", "\n")
    assert b"".join(as_utf8(lambda: chunks, encoding, Place())).decode() == expected


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_joined_archives(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(compression, "CHUNK", 7)
    monkeypatch.setattr(compression, "_PACKED_CHUNK", 11)
    assert saved(tmp_path, pack(NT.encode()) * 3 + bytes(40)).text() == NT * 3


def test_declared_encoding(tmp_path):
    data = '<?xml version="1.0" encoding="windows-1252"?><a>€</a>'.encode("cp1252")
    assert saved(tmp_path, data).text() == '<?xml version="1.0" encoding="UTF-8"?><a>€</a>'


def test_a_pipe_can_be_read_twice():
    reading, writing = os.pipe()
    os.write(writing, gzip.compress(TEXT.encode()))
    os.close(writing)
    source = Source.open(f"/dev/fd/{reading}")
    os.close(reading)
    assert (source.path, source.text(), source.text()) == (None, TEXT, TEXT)


@pytest.mark.parametrize(
    ("text", "name", "format"),
    [
        ("", "a", None),
        ("", "a.hoot", "hoot"),
        ("% sorts\nprefix ex: <urn:x:>.\n", "a.ttl", "hoot"),
        ("cat is-a animal.", None, "hoot"),
        ("<urn:cat> is-a <urn:animal>.", None, "hoot"),
        ("#P1 : person(age -> 30).\n", None, "hoot"),
        ('{"a"; "b"} is-a letter.', "a.hoot", "hoot"),
        ("# comment\nPREFIX ex: <urn:x:>\n", "a.owl", "turtle"),
        (TEXT, "a.nt", "turtle"),
        ("<a> <b> <c> ; <d> <e> .\n", None, "turtle"),
        (TEXT + ":g { :a :b :c }", None, "trig"),
        (NT, "a.hoot", "ntriples"),
        (NT, "a.owl", "ntriples"),
        ("<urn:a> <urn:p> 1 oops\n" + NT, "a.nt", "ntriples"),
        ("<urn:a> <urn:p> <urn:b> <urn:g> .\n", None, "nquads"),
        (f"<!-- {'x' * 20000} -->\n<rdf:RDF {RDF}/>", "a.ttl", "rdfxml"),
        ('<Ontology xmlns="http://www.w3.org/2002/07/owl#"/>', "a.owl", "owlxml"),
        ("<LexicalResource>\n<Lexicon/>", "a", "xml"),
        ("Prefix(:=<urn:x:>)\nOntology()", "a.owl", "ofn"),
        ("Prefix: : <urn:x:>\nOntology: <urn:x>", "a.owl", "omn"),
        ("Class: a\n  -> b.", "a.txt", "hoot"),
        ("format-version: 1.2\n", "a.txt", "obo"),
        ('[ {"@id": "urn:a"} ]', "a.json", "jsonld"),
        ('{"a": 1}', "a.json", None),
        ("Dear reader,", "a.txt", None),
    ],
    ids=lambda value: str(value)[:30],
)
def test_format(text, name, format):
    assert Source.of_text(text, name).format == format


def test_saved_knowledge_base(tmp_path):
    assert saved(tmp_path, b"\x89HOOTDB\n" + bytes(99)).format == "hootdb"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (gzip.compress(TEXT.encode())[:-6], "cut short"),
        (gzip.compress(TEXT.encode())[:-8] + bytes(8), "corrupt"),
        (TEXT.encode("latin-1"), ":2: the byte 0xEB"),
        (b"<!DOCTYPE html>\n<html>", "HTML page"),
        (b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
        (b"PK\x03\x04", "zip"),
        (b"%PDF-1.4", "PDF"),
        (bytes(range(256)), "binary"),
        (b'<?xml version="1.0" encoding="rot13"?>', "unknown"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_file_and_cause(tmp_path, data, cause):
    with pytest.raises(HootError, match=f"my file.ttl.*{cause}"):
        saved(tmp_path, data).text()


def test_missing_file(tmp_path):
    with pytest.raises(HootError, match="no such file"):
        Source.open(tmp_path / "absent")


def test_decompression_bomb(tmp_path, monkeypatch):
    monkeypatch.setattr(compression, "DECOMPRESSED_ALLOWANCE", 2**20)
    with pytest.raises(HootError, match="bomb"):
        saved(tmp_path, gzip.compress(b" " * 2**23)).text()


def test_atomic_write_keeps_links_and_modes(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    with atomic_write(link) as file:
        file.write("new\r")
        assert target.read_text() == "old"
    assert link.is_symlink()
    assert (target.read_bytes(), stat.S_IMODE(target.stat().st_mode)) == (b"new\r", 0o640)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    target = tmp_path / "target"
    target.write_text("old")
    with pytest.raises(HootError, match="no space"), atomic_write(target, binary=True) as file:
        file.write(b"new")
        raise OSError(28, "No space left on device")
    assert (list(tmp_path.iterdir()), target.read_text()) == ([target], "old")
