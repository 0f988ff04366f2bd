"""What a push leaves in a store, the export and its records, and how a query uses them.

The records are:

- The numbers of each object's lowest sorts. A test that covers many sorts becomes a few range
  tests. A small or very scattered one, or an undeclared sort, is asked for by name.
- A fingerprint of the TBox, so that a query with another TBox or world is refused.
- A fingerprint of the numbering. If only that differs, as when the data declared a class, all sorts
  are asked for by name.
- The data's own sorts, features and prefixes, so that a query can use them.
- Each batch, compressed, so that the next push can delete exactly those triples.
- A mark that the push is finished, which is written last.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from hashlib import sha256

import numpy as np
from attrs import asdict, frozen

from hoot.base.errors import HootError
from hoot.base.literal import Literal
from hoot.base.names import HOOT, TOP, sort_iri
from hoot.columns.arrays import distinct, pair, unpair
from hoot.formats.rdf.serialiser import ntriples_term
from hoot.match.context import Context
from hoot.reason.snapshot import Snapshot
from hoot.remote.client import Client
from hoot.sorts import runs
from hoot.sparql.strategy import Strategy
from hoot.sparql.words import Lines, Words, either, required
from hoot.syntax.axioms import Axiom, Disjoint, Inclusion, Property
from hoot.syntax.raw import One
from hoot.syntax.writer import Writer

GRAPH = "urn:hoot:graph"
# An anonymous object is stored under an IRI, since a blank node sent twice would be two.
BLANK = "urn:hoot:blank#"
NUMBER = HOOT + "sortNumber"
# An object that is of one sort or another has a union, whose members the manifest lists. Not
# every store can follow the RDF list in which the export says the same.
UNION = HOOT + "union"
RECORDED = (NUMBER, UNION)
PUSH = HOOT + "push"
FILLS = HOOT + "fills"
STARTED = HOOT + "started"
FINISHED = HOOT + "finished"
BATCH = HOOT + "batch"

_VERSION = 1


@frozen
class Manifest:
    """The fingerprints of a finished push, and what queries need to know of its data."""

    tbox: str
    numbering: str
    data: str
    sorts: list[str]
    features: list[str]
    set_valued: list[str]
    noted: list[str]
    set_aside: list[str]
    prefixes: dict[str, str]
    over_rdf: bool
    unions: dict[str, list[str]]
    forms: bool
    version: int = _VERSION

    @property
    def key(self) -> str:
        return Literal(json.dumps(asdict(self), sort_keys=True)).key


def records_of(graph: str) -> str:
    return "urn:hoot:records:" + sha256(ntriples_term(graph).encode()).hexdigest()[:16]


def state(client: Client, graph: str) -> Manifest | bool:
    """Return the manifest of a finished push, and otherwise whether one was started."""
    pattern = f"GRAPH <{records_of(graph)}> {{ <{PUSH}> <{FINISHED}> ?manifest }}"
    rows = client.some(f"SELECT ?manifest WHERE {{ {pattern} }}", ["manifest"])
    if len(rows) != 1:
        return client.ask(f"ASK {{ GRAPH <{records_of(graph)}> {{ <{PUSH}> <{STARTED}> ?o }} }}")
    try:
        manifest = Manifest(**json.loads(Literal.from_key(rows[0][0] or "").lexical))
        if manifest.version == _VERSION:
            return manifest
    except (ValueError, TypeError):
        pass
    raise HootError(f"another version of HOOT pushed the data at {client.name}; push it again")


def pushed_graphs(client: Client) -> list[str]:
    query = f"SELECT DISTINCT ?g WHERE {{ GRAPH ?records {{ <{PUSH}> <{FILLS}> ?g }} }} LIMIT 3"
    return sorted(f"<{graph}>" for (graph,) in client.some(query, ["g"]))


def digest(lines: Iterable[str]) -> str:
    whole = sha256()
    for line in lines:
        whole.update(line.encode(errors="surrogatepass") + b"\0")
    return whole.hexdigest()[:32]


def tbox_fingerprint(snapshot: Snapshot) -> str:
    """Sum up all that inferences rest on. Merely to declare a name, as data often does, is not."""
    links, dictionary = snapshot.statements.links, snapshot.statements.dictionary
    subs, sups = unpair(distinct(pair(links.subject, links.object)))
    kept = sups != dictionary.find(TOP)
    ends = zip(dictionary.keys(subs[kept]), dictionary.keys(sups[kept]), strict=True)
    writer = Writer({})
    axioms = {writer.statement(a) for a in snapshot.tbox.axioms if not _is_data(a)}
    return digest([snapshot.tbox.world, *sorted(map(" ".join, ends)), *sorted(axioms)])


def _is_data(axiom: Axiom) -> bool:
    match axiom:
        case Property() | Inclusion(One()):
            return True
        case Disjoint(members):
            return all(isinstance(member, One) for member in members)
    return False


def numbering_fingerprint(snapshot: Snapshot) -> str:
    taxonomy = snapshot.tbox.taxonomy
    nodes = taxonomy.hierarchy.node[np.arange(taxonomy.size)]
    return digest(taxonomy.dictionary.keys(taxonomy.ids[nodes]))


# A sort with fewer subsorts is asked for by name, which every store has an index for.
FEW_SORTS = 64
_MOST_RANGES = 32


class Numbered(Strategy):
    """Each object has all its sorts as types, and the numbers of the lowest in `records`.

    Unless `same_numbers`, the store's numbers are not the TBox's, and only names are used.
    """

    def __init__(
        self,
        context: Context,
        records: str,
        same_numbers: bool,
        unions: Mapping[str, Sequence[str]],
    ) -> None:
        super().__init__(context)
        self.records, self.same_numbers = records, same_numbers
        self._unions = unions

    def instances(self, words: Words, term: str, sorts: Sequence[int]) -> Lines:
        if 0 in sorts:
            return self._numbered(words, term, words.fresh("number"))
        code = runs.join_all(map(self.taxonomy.code, sorts))
        ranges = list(zip(code[::2], code[1::2], strict=True))
        is_large = sum(stop - start for start, stop in ranges) > FEW_SORTS
        # The number of an undeclared sort lasts no longer than the process.
        is_known = self.same_numbers and max(sorts) < self.taxonomy.size
        if is_large and is_known and len(ranges) <= max(_MOST_RANGES, len(sorts)):
            number = words.fresh("number")
            tests = [f"({number} >= {start} && {number} < {stop})" for start, stop in ranges]
            return self._numbered(words, term, number) + required(either(tests))
        classes = [sort_iri(self.taxonomy.name(number)) for number in sorts]
        return words.typed(term, classes)

    def unions(self, words: Words, term: str, classes: Sequence[str], wholly: bool) -> list[Lines]:
        given = set(classes)
        fits = given.issuperset if wholly else given.intersection
        found = [key for key, members in self._unions.items() if fits(members)]
        union = words.fresh("union")
        typed = f"GRAPH <{self.records}> {{ {term} {words.term(UNION)} {union} }}"
        return [[typed, *required(f"({union} IN {words.listed(found)})")]] if found else []

    def call(self, words: Words, function: str, arguments: Sequence[str]) -> str:
        if function not in ("isBlank", "isIRI", "STR"):
            return super().call(words, function, arguments)
        (term,) = arguments
        start = words.term(Literal(BLANK).key)
        blank = f"(isIRI({term}) && STRSTARTS(STR({term}), {start}))"
        if function == "STR":
            return f"IF({blank}, {words.fresh('error')}, STR({term}))"
        return blank if function == "isBlank" else f"(isIRI({term}) && !{blank})"

    def _numbered(self, words: Words, term: str, number: str) -> Lines:
        return [f"GRAPH <{self.records}> {{ {term} {words.term(NUMBER)} {number} }}"]
