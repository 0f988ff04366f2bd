"""What a saved file has concluded is what this release concludes, or else its revision is old.

If a test here fails after a change to the reasoning, raise `REVISION` in
hoot/formats/hootdb/snapshots.py, and renew the samples with
`python -m tests.formats.hootdb.test_revision`.
"""

import io
import json
import tarfile
import tempfile
from pathlib import Path

import hoot
from hoot.formats.hootdb.snapshots import REVISION
from tests.formats.hootdb.sections import join, split
from tests.ontologies import KINDS, Beyond, Generator, as_graph

HERE = Path(__file__).parent
SAMPLES = HERE / "revision.tar.xz"


def samples():
    with tarfile.open(SAMPLES) as archive:
        return {member.name: archive.extractfile(member).read() for member in archive}


def conclusions(path, content):
    path.write_bytes(content)
    kb = hoot.load(path)
    kb.export(inferred := io.StringIO(), "ntriples", inferred=True)
    sorts = {
        name: (kb.taxonomy.above(name), sorted(kb.query(f"?X : {name}"), key=repr))
        for name in kb.view().sorts
    }
    return sorts, sorted(inferred.getvalue().splitlines()), kb.check()


def test_the_samples_are_of_this_revision():
    found = {json.loads(split(content)["derived"][1])["revision"] for content in samples().values()}
    assert found == {REVISION}


def test_stored_conclusions_are_those_of_a_fresh_build(tmp_path):
    files = {path.name: path.read_bytes() for path in HERE.glob("*.hootdb")} | samples()
    for name, content in files.items():
        sections = split(content)
        del sections["derived"]
        fresh = conclusions(tmp_path / f"fresh-{name}", join(sections))
        assert conclusions(tmp_path / name, content) == fresh, f"{name}: raise REVISION"


def renew():
    """Save an ontology for each kind of axiom, within OWL 2 RL and beyond it."""
    with tempfile.TemporaryDirectory() as folder, tarfile.open(SAMPLES, "w:xz") as archive:
        for kind in KINDS:
            for maker in (Generator, Beyond):
                path = Path(folder, f"{maker.__name__.lower()}-{kind}.hootdb")
                hoot.load(as_graph(maker(kind).statements(must=kind))).save(path)
                member = tarfile.TarInfo(path.name)
                member.size = path.stat().st_size
                archive.addfile(member, io.BytesIO(path.read_bytes()))


if __name__ == "__main__":
    renew()
