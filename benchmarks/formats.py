"""Building LUBM(10) from other formats

The time inside each process, from a plain file to a result in memory. HOOT infers and indexes
everything, and keeps the line of each triple. pyoxigraph's `bulk_load` into a store in memory
infers nothing. pyoxigraph wrote the Turtle and the RDF/XML. The JSON-LD is compacted and indented,
with one object for each subject. HOOT's answers to the 14 queries are compared with those that it
gives from N-Triples, and its answer to query 14, which needs no inference, with the store's.
"""

import json
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks import build, lubm
from benchmarks.measuring import Row, agree, measure
from benchmarks.setting import Setting

_TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
FORMATS = {"Turtle": ("ttl", 1), "RDF/XML": ("rdf", 1), "JSON-LD": ("jsonld", 2)}


def rows(setting: Setting) -> Iterator[Row]:
    ontology, data = lubm.files(setting)
    asked, sparql = lubm.queries(setting, "hoot"), lubm.queries(setting, "sparql")
    expected = measure(lubm.load, [ontology, data], asked).answer
    for name, (suffix, loss) in FORMATS.items():
        path = file(setting, data, suffix)
        ours = measure(lubm.load, [ontology, path], asked, repeats=setting.repeats)
        store = measure(build.fill_store, [ontology, path], sparql[-1:], repeats=setting.repeats)
        agree(name, ours.answer, expected)
        agree(f"query 14 from {name}", ours.answer[-1:], store.answer)
        yield Row(name, ours.seconds, store.seconds, "pyoxigraph's load", loss=loss)
        yield Row(f"{name}, memory", ours.megabytes, store.megabytes, "pyoxigraph's load", "MB")


def file(setting: Setting, data: str, suffix: str) -> str:
    return setting.generated(f"{Path(data).stem}.{suffix}", partial(written, data, suffix))


def written(path: str, suffix: str) -> Iterator[str]:
    """Yield the text of LUBM's N-Triples in another format."""
    import pyoxigraph as ox

    triples: Any = ox.parse(path=path)
    if suffix != "jsonld":
        format = ox.RdfFormat.from_extension(suffix)
        yield (ox.serialize(triples, format=format, prefixes={"ub": lubm.UB}) or b"").decode()
        return
    nodes: defaultdict[str, defaultdict[str, list[Any]]] = defaultdict(partial(defaultdict, list))
    for subject, predicate, value, _ in triples:
        node = nodes[subject.value]
        if predicate.value == _TYPE:
            node["@type"].append(value.value.replace(lubm.UB, "ub:"))
        else:
            cell = value.value if isinstance(value, ox.Literal) else {"@id": value.value}
            node[predicate.value.replace(lubm.UB, "ub:")].append(cell)
    graph = [
        {"@id": name} | {key: own if own[1:] else own[0] for key, own in node.items()}
        for name, node in nodes.items()
    ]
    yield json.dumps({"@context": {"ub": lubm.UB}, "@graph": graph}, indent=1)
