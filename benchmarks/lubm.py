"""The Lehigh University Benchmark's files and queries, for the groups that use them."""

import csv
import gzip
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from benchmarks.measuring import Run, digest, timed
from benchmarks.setting import Setting

if TYPE_CHECKING:
    import pyoxigraph

UB = "http://swat.cse.lehigh.edu/onto/univ-bench.owl#"


def queries(setting: Setting, language: str) -> list[str]:
    """Return a column of the table of queries: "hoot", "sparql", "rows1" or "rows10"."""
    with setting.public("lubm/queries.tsv").open() as file:
        return [row[language] for row in csv.DictReader(file, delimiter="\t")]


def files(setting: Setting, universities: int = 10) -> list[str]:
    """Return the ontology and the data as N-Triples. In a tiny run, ten are one department."""
    ontology = setting.public("lubm/univ-bench.owl")
    if setting.tiny:
        name, parts = "department", [setting.public("lubm/lubm1/University0_0.owl.gz")]
    else:
        name, parts = "lubm", sorted(setting.public("lubm/lubm1").iterdir())

    def data() -> Iterator[str]:
        if setting.tiny or universities == 1:
            text = "".join(line for part in parts for line in _ntriples(part) if UB in line)
        else:
            text = gzip.decompress(setting.public("lubm/lubm10.nt.gz").read_bytes()).decode()
        yield text
        for copy in range(1, universities // 10):
            yield re.sub(r"University(?=\d)", f"University{copy}x", text)

    return [
        setting.generated("univ-bench.nt", lambda: _ntriples(ontology)),
        setting.generated(f"{name}{universities}.nt", data),
    ]


def closure_path(setting: Setting) -> Path:
    return Path(files(setting)[1]).with_suffix(".closure.nt")


def load(paths: list[str], asked: list[str]) -> Run:
    """Time HOOT's load, and answer some queries."""
    from hoot import load

    return timed(lambda: load(*paths), lambda kb: [digest(kb.query(query)) for query in asked])


def materialise(paths: list[str], target: str) -> Run:
    """Time `reasonable`, and keep the closure that it finds."""
    import reasonable  # type: ignore[import-untyped]

    # It reads N-Triples only under Turtle's suffix.
    aliases = {Path(path + ".ttl"): Path(path).name for path in paths}
    for alias, name in aliases.items():
        alias.unlink(missing_ok=True)
        alias.symlink_to(name)

    def reason() -> Any:
        reasoner = reasonable.PyReasoner()
        for alias in aliases:
            reasoner.load_file(str(alias))
        return reasoner.reason()

    def write(triples: Any) -> None:
        unfinished = Path(target + ".part")
        with unfinished.open("w", encoding="utf-8") as file:
            lines = (" ".join(term.n3() for term in triple) + " .\n" for triple in triples)
            # OWL RL gives types to literals, which RDF cannot write.
            file.writelines(line for line in lines if line[0] != '"')
        unfinished.replace(target)

    return timed(reason, write)


def store_of(paths: list[str]) -> "pyoxigraph.Store":
    import pyoxigraph

    store = pyoxigraph.Store()
    for path in paths:
        store.bulk_load(path=path)
    return store


def rows_of(store: Any, sparql: str) -> list[tuple[str, ...]]:
    solutions = store.query(sparql)
    if len(solutions.variables) == 1:
        # Indexing a solution is quicker than iterating over it.
        return [((term := row[0]) and term.value,) for row in solutions]
    return [tuple([term and term.value for term in row]) for row in solutions]


def _ntriples(path: Path) -> Iterator[str]:
    import pyoxigraph

    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    for quad in pyoxigraph.parse(content, pyoxigraph.RdfFormat.RDF_XML, base_iri="urn:lubm"):
        if not quad.predicate.value.endswith("#imports"):
            yield f"{quad.triple} .\n"
