import pytest
from click.testing import CliRunner

import hoot
from hoot.apps.cli import main
from tests import needs


def ontology(path, name, *imports, body=""):
    path.parent.mkdir(exist_ok=True)
    lines = [
        "@prefix owl: <http://www.w3.org/2002/07/owl#> .",
        f"<urn:{name}> a owl:Ontology; owl:versionIRI <urn:{name}:1> .",
        *(f"<urn:{name}> owl:imports <{iri}> ." for iri in imports),
    ]
    path.write_text("\n".join([*lines, body]))
    return path


def codes(*paths):
    return [finding.code for finding in hoot.load(*paths).check().findings]


def test_imports_resolve_among_the_files_given(tmp_path):
    a, b = ontology(tmp_path / "a.ttl", "a", "urn:b:1"), ontology(tmp_path / "b.ttl", "b", "urn:a")
    assert codes(a, b) == codes(b, a) == []


def test_an_unresolved_import_is_one_warning(tmp_path):
    files = [ontology(tmp_path / f"{name}.ttl", name, "urn:gone") for name in "ab"]
    (finding,) = hoot.load(*files).check().findings
    assert (finding.code, finding.file, finding.line) == ("unresolved-import", str(files[0]), 3)


def test_catalogs_and_relative_iris_are_followed(tmp_path):
    a = ontology(tmp_path / "a.ttl", "a", "urn:b")
    ontology(tmp_path / "lib" / "b b.ttl", "b", "c.ttl")
    ontology(tmp_path / "lib" / "c.ttl", "c", "../a.ttl", body="<urn:x> a <urn:C> .")
    (tmp_path / "catalog-v001.xml").write_text(
        '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><group xml:base="lib/">'
        '<uri name="urn:b" uri="b%20b.ttl"/></group></catalog>'
    )
    assert len(hoot.load(a).query("?X : C")) == 1
    assert codes(a) == codes(tmp_path) == []


def test_obo_imports_a_file_beside_it(tmp_path):
    (tmp_path / "a.obo").write_text("import: b.obo\n[Term]\nid: X:1\nis_a: X:2\n")
    (tmp_path / "b.obo").write_text("[Term]\nid: X:2\nis_a: X:3\n")
    assert hoot.load(tmp_path / "a.obo").taxonomy.is_a("X:1", "X:3")


def test_other_xml_in_a_directory_is_passed_over(tmp_path):
    ontology(tmp_path / "a.ttl", "a")
    (tmp_path / "pom.xml").write_text('<?xml version="1.0"?><project/>')
    assert codes(tmp_path) == ["file-ignored"]


def test_wine_and_food_resolve_each_other():
    wine, food = (needs.data(f"ontologies/{name}.rdf") for name in ("wine", "food"))
    assert "unresolved-import" not in codes(wine, food)


def catalog(path, entries):
    namespace = "urn:oasis:names:tc:entity:xmlns:xml:catalog"
    path.write_text(f'<catalog xmlns="{namespace}">\n{entries}\n</catalog>')
    return path


def members(*paths, **options):
    return len(hoot.load(*paths, **options).query("?X : <urn:C>"))


ONE, TWO = "<urn:x> a <urn:C> .", "<urn:x> a <urn:C> . <urn:y> a <urn:C> ."


def test_the_catalog_of_the_opened_file_serves_nested_imports_first(tmp_path):
    a = ontology(tmp_path / "a.ttl", "a", "urn:b")
    b = ontology(tmp_path / "lib" / "b.ttl", "b", "urn:c")
    ontology(tmp_path / "lib" / "one.ttl", "c", body=ONE)
    ontology(tmp_path / "lib" / "two.ttl", "c", body=TWO)
    entries = '<uri name="urn:b" uri="lib/b.ttl"/><uri name="urn:c" uri="lib/one.ttl"/>'
    catalog(tmp_path / "catalog-v001.xml", entries)
    assert members(a) == members(b, a) == 1
    catalog(tmp_path / "lib" / "catalog-v001.xml", '<uri name="urn:c" uri="two.ttl"/>')
    assert (members(a), members(b)) == (1, 2)
    named = catalog(tmp_path / "mine.xml", '<uri name="urn:c" uri="lib/two.ttl"/>')
    assert members(a, catalog=named) == members(a, catalog=[str(named)]) == 2


@pytest.mark.parametrize(
    "entries",
    [
        '<rewriteURI uriStartString="http://e.org/" rewritePrefix="wrong/"/>'
        '<rewriteURI uriStartString="http://e.org/v1/" rewritePrefix="lib/"/>',
        '<group xml:base="lib/"><rewriteURI uriStartString="http://e.org/v1/" rewritePrefix=""/>'
        "</group>",
        '<uriSuffix uriSuffix="/b é.ttl" uri="lib/b é.ttl"/>',
        '<system systemId="http://e.org/v1/b%20%C3%A9.ttl" uri="lib\\b é.ttl"/>',
        '<rewriteSystem systemIdStartString="http://e.org/v1" rewritePrefix="lib"/>',
        '<systemSuffix systemIdSuffix=".ttl" uri="lib/b é.ttl"/>',
        '<delegateURI uriStartString="http://e.org/" catalog="lib/more.xml"/>',
        '<delegateSystem systemIdStartString="http://e.org/" catalog="lib/more.xml"/>',
        '<nextCatalog catalog="mine.xml"/><nextCatalog catalog="lib/more.xml"/>',
    ],
)
def test_each_entry_of_a_catalog(tmp_path, entries):
    a = ontology(tmp_path / "a.ttl", "a", "http://e.org/v1/b%20é.ttl")
    ontology(tmp_path / "lib" / "b é.ttl", "b", body=ONE)
    (tmp_path / "wrong").mkdir()
    ontology(tmp_path / "wrong" / "v1" / "b é.ttl", "b", body=TWO)
    catalog(tmp_path / "lib" / "more.xml", '<uriSuffix uriSuffix=".ttl" uri="b é.ttl"/>')
    assert members(a, catalog=catalog(tmp_path / "mine.xml", entries)) == 1


def test_what_is_wrong_in_a_catalog_has_its_line(tmp_path):
    a = ontology(tmp_path / "a.ttl", "a", "urn:b")
    entries = '<url/>\n<uri name="urn:b"/>\n<nextCatalog catalog="no.xml"/>\n'
    path = catalog(tmp_path / "catalog-v001.xml", entries + '<uri name="urn:b" uri="no.ttl"/>')
    findings = {
        f.line if f.code == "not-read" else f.code: f for f in hoot.load(a).check().findings
    }
    assert findings.keys() == {2, 3, 4, "unresolved-import"}
    assert f"{path}:5 sends it to" in findings["unresolved-import"].message


@pytest.mark.parametrize(
    ("text", "cause"), [(None, "no such file"), ("<a/>", "not an XML catalog")]
)
def test_a_named_catalog_must_be_one(tmp_path, text, cause):
    if text:
        (tmp_path / "c.xml").write_text(text)
    with pytest.raises(hoot.HootError, match=cause):
        hoot.loads("a is-a b.", catalog=tmp_path / "c.xml")


def test_commands_take_catalogs(tmp_path):
    a = ontology(tmp_path / "a.ttl", "a", "urn:b")
    ontology(tmp_path / "b.ttl", "b", body="<urn:x> a owl:Nothing .")
    named = catalog(tmp_path / "c.xml", '<uri name="urn:b" uri="b.ttl"/>')
    assert CliRunner().invoke(main, ["check", str(a)]).exit_code == 0
    assert CliRunner().invoke(main, ["check", str(a), "--catalog", str(named)]).exit_code == 1
    shell = CliRunner().invoke(main, ["shell", "--catalog", str(named)], f":load {a}\n:check\n")
    assert "inconsistent" in shell.output


@pytest.mark.parametrize("address", ["https://e.org/context", "https://schema.org"])
def test_a_catalog_stands_in_for_a_remote_context(tmp_path, address):
    (tmp_path / "a.jsonld").write_text(f'{{"@context": "{address}", "@type": "Cat"}}')
    (tmp_path / "saved.json").write_text('{"@context": {"Cat": "urn:C"}}')
    catalog(tmp_path / "catalog-v001.xml", f'<uri name="{address}" uri="saved.json"/>')
    assert members(tmp_path / "a.jsonld") == 1
