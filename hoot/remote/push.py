"""Sending a knowledge base to a store, in batches that are recorded there before they are sent."""

import json
import zlib
from base64 import b64decode, b64encode
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from functools import lru_cache

from hoot.abox.abox import ABox
from hoot.base.errors import HootError
from hoot.base.literal import INTEGER, Literal
from hoot.base.names import HAS_SET, OBJECT, TOP, is_anonymous, is_literal, sort_iri
from hoot.base.progress import report
from hoot.columns.arrays import distinct
from hoot.formats.rdf.serialiser import ntriples_term
from hoot.output.export.canonical import Graph, Triple
from hoot.output.export.whole_graph import add_per_type, whole_graph
from hoot.reason.snapshot import Snapshot
from hoot.remote import store_layout
from hoot.remote.client import Client
from hoot.remote.endpoint import Endpoint, Pushed
from hoot.remote.store_layout import (
    BATCH,
    BLANK,
    FINISHED,
    NUMBER,
    PUSH,
    RECORDED,
    STARTED,
    UNION,
    Manifest,
)
from hoot.sorts.lattice import Lattice, Sort
from hoot.syntax.raw import Role
from hoot.values.literals import canonical


def add_sorts(graph: Graph, abox: ABox) -> None:
    """Add the numbers of each object's lowest declared sorts, or 0, and its union if it has one."""
    lattice, taxonomy = abox.lattice, abox.lattice.taxonomy

    def numbers(sort: Sort) -> list[str]:
        lowest = {number for number in lattice.ancestors(sort) if number < taxonomy.size}
        for number in sorted(lowest, reverse=True):
            if number in lowest:
                lowest -= set(taxonomy.ancestors(number)) - {number}
        return [Literal(str(number), INTEGER).key for number in lowest or [0]]

    add_per_type(graph, abox, NUMBER, numbers)
    add_per_type(graph, abox, UNION, lambda sort: _union(lattice, sort))


def _union(lattice: Lattice, sort: Sort) -> dict[str, list[str]]:
    """Return a name for a sort, with its members, if it is a union."""
    meets = lattice.alternatives(sort)
    # A meet has no name, and so lies surely in nothing but `@`.
    iris = sorted({sort_iri(lattice.taxonomy.name(m[0]) if len(m) == 1 else TOP) for m in meets})
    return {f"{UNION}-{store_layout.digest(iris)}": iris} if len(meets) > 1 else {}


def manifest_of(snapshot: Snapshot, data: str) -> Manifest:
    statements, index, abox = snapshot.statements, snapshot.index, snapshot.abox
    dictionary, features = abox.dictionary, snapshot.tbox.features
    braced = dictionary.keys(abox.links(Role(HAS_SET, True)).sources())
    plain = (features.names | statements.properties) - features.declared.keys()
    # Sorts with no supersort may have been declared by the data, which queries come without.
    links = statements.links
    roots = dictionary.keys(distinct(links.subject[links.object == dictionary.find(TOP)]))
    undeclared = (name for name in statements.sorts if not snapshot.tbox.taxonomy.declares(name))
    aside = dictionary.keys(snapshot.outcome.set_aside)
    unions = (_union(abox.lattice, abox.types[type]) for type in index.object_types.tolist())
    return Manifest(
        tbox=store_layout.tbox_fingerprint(snapshot),
        numbering=store_layout.numbering_fingerprint(snapshot),
        data=data,
        sorts=sorted({*roots, *undeclared}),
        features=sorted(features.names | statements.features | statements.annotations),
        set_valued=sorted({*braced, *plain}),
        noted=sorted(dictionary.keys(distinct(statements.notes.predicate))),
        set_aside=sorted(key.removeprefix(OBJECT) for key in aside if not is_anonymous(key)),
        prefixes=dict(statements.prefixes),
        over_rdf=snapshot.context.over_rdf,
        unions={key: members for union in unions for key, members in union.items()},
        forms=len(abox.canonical) > 0,
    )


# Virtuoso compiles an update to SQL, and refuses one of a few thousand triples.
TRIPLES = 1000
_CHARACTERS = 500_000


def push(snapshot: Snapshot, endpoint: Endpoint) -> Pushed:
    with closing(Client(endpoint)) as client:
        store = _Store(client, endpoint.graph or store_layout.GRAPH)
        before = store.started()
        report("Preparing the triples")
        triples = whole_graph(snapshot)
        add_sorts(triples, snapshot.abox)
        # Writing every batch once finds what cannot be written, before anything is changed.
        sizes, digests, count = [], [], 0
        for batch in _batches(triples):
            sizes.append(len(text := store.quads(batch)))
            digests.append(store_layout.digest([text]))
            count += sum(predicate not in RECORDED for _, predicate, _ in batch)
        manifest = manifest_of(snapshot, store_layout.digest(digests))
        is_finished = store.is_finished()
        recorded = store.recorded()
        store.begin()
        if before != [manifest.data]:
            for position, number in enumerate(reversed(recorded)):
                report(f"Removing the earlier push, batch {position + 1:,} of {len(recorded):,}")
                store.take_back(number)
            store.start(manifest.data)
            recorded = []
        # The last batch that was recorded may not have arrived. A finished push is sent afresh,
        # which mends whatever was deleted since.
        first = 0 if is_finished else max(recorded, default=0)
        sent, done, total = 0, 0, sum(sizes)
        for number, batch in enumerate(_batches(triples)):
            report("Pushing", done, total)
            if number >= first:
                store.send(number, batch)
                sent += sum(predicate not in RECORDED for _, predicate, _ in batch)
            done += sizes[number]
        store.finish(manifest)
        return Pushed(store.graph, count, sent)


class _Store:
    def __init__(self, client: Client, graph: str) -> None:
        self.client, self.graph = client, graph
        self._data, self._records = ntriples_term(graph), f"<{store_layout.records_of(graph)}>"
        self._term = lru_cache(2**16)(_skolemised)

    def started(self) -> list[str]:
        """Return the fingerprint of the data last pushed. A graph of other data is refused."""
        found = [Literal.from_key(key).lexical for key in self._values(PUSH, STARTED)]
        if not found and self.client.ask(f"ASK {{ GRAPH {self._data} {{ ?s ?p ?o }} }}"):
            raise HootError(
                f"the graph {self._data} at {self.client.name} holds data that HOOT did not"
                " push; choose an empty graph"
            )
        return found

    def is_finished(self) -> bool:
        return bool(self._values(PUSH, FINISHED))

    def recorded(self) -> list[int]:
        query = f"SELECT DISTINCT ?b WHERE {{ GRAPH {self._records} {{ ?b <{BATCH}> ?o }} }}"
        return sorted(int(str(b).rpartition("-")[2]) for (b,) in self.client.select(query, ["b"]))

    def begin(self) -> None:
        self._forget(PUSH, FINISHED)
        if self.is_finished():
            raise HootError(f"{self.client.name} accepts updates, but does not show their effect")

    def start(self, fingerprint: str) -> None:
        """The old mark goes last, so that the graph is never left without one."""
        old = self._values(PUSH, STARTED)
        self._record(PUSH, store_layout.FILLS, self.graph)
        self._record(PUSH, STARTED, Literal(fingerprint).key)
        for key in set(old) - {Literal(fingerprint).key}:
            mark = f"<{PUSH}> <{STARTED}> {ntriples_term(key)}"
            self.client.update(f"DELETE DATA {{ GRAPH {self._records} {{ {mark} }} }}")

    def send(self, number: int, batch: Sequence[Triple]) -> None:
        packed = b64encode(zlib.compress(json.dumps(batch).encode())).decode()
        self._record(f"{BATCH}-{number}", BATCH, Literal(packed).key)
        self.client.update(f"INSERT DATA {{\n{self.quads(batch)}}}")

    def take_back(self, number: int) -> None:
        for key in self._values(f"{BATCH}-{number}", BATCH):
            try:
                batch = [(s, p, o) for s, p, o in json.loads(zlib.decompress(b64decode(key[1:-1])))]
            except (ValueError, TypeError, zlib.error):
                raise HootError(f"the records in the graph {self._records} are damaged") from None
            self.client.update(f"DELETE DATA {{\n{self.quads(batch)}}}")
            # Virtuoso passes over some literals there, and says that all went well.
            left = self._remaining(batch)
            for subject, predicate, value in left:
                self._delete_literal(f"{self._term(subject)} {self._term(predicate)} ?o", value)
            if left and self._remaining(left):
                raise HootError(
                    f"{self.client.name} does not delete some triples of the earlier push; drop"
                    f" the graphs {self._data} and {self._records}, and push again"
                )
        self._forget(f"{BATCH}-{number}", BATCH)

    def finish(self, manifest: Manifest) -> None:
        if self.started() != [manifest.data]:
            raise HootError(
                f"{self.client.name} does not show this push: another ran at the same time, or"
                " the endpoint for updates is that of another store"
            )
        self._record(PUSH, FINISHED, manifest.key)

    def quads(self, batch: Iterable[Triple]) -> str:
        lines: dict[str, list[str]] = {self._data: [], self._records: []}
        for triple in batch:
            graph = self._records if triple[1] in RECORDED else self._data
            lines[graph].append(" ".join(map(self._term, triple)) + " .\n")
        return "".join(f"GRAPH {g} {{\n{''.join(part)}}}\n" for g, part in lines.items() if part)

    def _remaining(self, batch: Sequence[Triple]) -> list[Triple]:
        """Return the triples with literals that are still in the store."""
        wanted = {(self._term(s), p, _folded(o)): (s, p, o) for s, p, o in batch if is_literal(o)}
        subjects = " ".join({subject: None for subject, _, _ in wanted})
        if not subjects:
            return []
        pattern = f"VALUES ?s {{ {subjects} }} GRAPH {self._data} {{ ?s ?p ?o }}"
        query = f"SELECT DISTINCT ?s ?p ?o WHERE {{ {pattern} FILTER isLiteral(?o) }}"
        rows = self.client.select(query, ["s", "p", "o"])
        found = ((ntriples_term(s), p, _folded(o)) for s, p, o in rows if s and p and o)
        return [wanted[triple] for triple in found if triple in wanted]

    def _delete_literal(self, pattern: str, key: str) -> None:
        literal = Literal.from_key(key)
        lexical, language = (
            self._term(Literal(text).key) for text in (literal.lexical, literal.language.lower())
        )
        kind = f"DATATYPE(?o) = {self._term(literal.datatype)}"
        kind = f"LCASE(LANG(?o)) = {language}" if literal.language else kind
        test = f"STR(?o) = {lexical} && {kind}"
        self.client.update(
            f"DELETE {{ GRAPH {self._data} {{ {pattern} }} }}"
            f" WHERE {{ GRAPH {self._data} {{ {pattern} FILTER ({test}) }} }}"
        )

    def _values(self, subject: str, predicate: str) -> list[str]:
        query = f"SELECT ?o WHERE {{ GRAPH {self._records} {{ <{subject}> <{predicate}> ?o }} }}"
        return [key for (key,) in self.client.some(query, ["o"]) if key]

    def _record(self, subject: str, predicate: str, key: str) -> None:
        triple = f"<{subject}> <{predicate}> {ntriples_term(key)}"
        self.client.update(f"INSERT DATA {{ GRAPH {self._records} {{ {triple} }} }}")

    def _forget(self, subject: str, predicate: str) -> None:
        self.client.update(
            f"DELETE WHERE {{ GRAPH {self._records} {{ <{subject}> <{predicate}> ?o }} }}"
        )


def _skolemised(key: str) -> str:
    if key.startswith(BLANK):
        raise HootError(f"<{key}> cannot be pushed, as such IRIs stand for anonymous objects")
    return ntriples_term(BLANK + key[2:] if is_anonymous(key) else key)


def _folded(key: str) -> str:
    """Stores may write a value in another form, and a language tag in another case."""
    literal = Literal.from_key(key)
    return f"{canonical(literal).lexical} {literal.language.lower()} {literal.datatype}"


def _batches(triples: Iterable[Triple]) -> Iterator[list[Triple]]:
    batch: list[Triple] = []
    size = 0
    for triple in triples:
        batch.append(triple)
        size += len(triple[2])
        if len(batch) >= TRIPLES or size >= _CHARACTERS:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
