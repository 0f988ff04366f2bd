import hoot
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
