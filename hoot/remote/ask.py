"""A query, answered by a store, which is also asked for the names that the TBox lacks."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from functools import cache, partial
from typing import TypeVar

import numpy as np
from attrs import evolve, frozen

from hoot.base.errors import HootError
from hoot.base.literal import Literal
from hoot.base.names import (
    OBJECT,
    feature_iri,
    is_anonymous,
    is_bare,
    local_name,
    name_of,
    sort_iri,
)
from hoot.columns.arrays import column
from hoot.columns.triples import Triples
from hoot.formats.rdf.serialiser import ntriples_term
from hoot.formats.rdf.tokens import is_iri
from hoot.match.context import Context
from hoot.osf.normaliser import Normaliser
from hoot.osf.vocabulary import Namespace, Vocabulary
from hoot.query.operators import Expression
from hoot.query.solutions import Solutions, from_keys
from hoot.reason.snapshot import Snapshot
from hoot.remote import store_layout, virtuoso
from hoot.remote.client import Client, Row
from hoot.remote.endpoint import Endpoint
from hoot.remote.expansion import Expanding
from hoot.remote.http import Refusal
from hoot.remote.store_layout import BLANK, NUMBER, Manifest, Numbered
from hoot.sparql.select import Translation, translate
from hoot.sparql.strategy import Strategy

# So many names are fetched to find the one that was misspelt.
_SAMPLE = 2000
# What a store that holds only triples may answer to GRAPH.
_NO_GRAPHS = (400, 422, 500, 501)

T = TypeVar("T")


def without_data(snapshot: Snapshot) -> Snapshot:
    statements = snapshot.statements
    if not statements.batches:
        return snapshot
    none = frozenset[str]()
    bare = evolve(statements, batches=(), sorts=none, features=none)
    return Snapshot.against(snapshot.tbox, bare, snapshot.strict, snapshot.effort)


def pushed_context(snapshot: Snapshot, client: Client, manifest: Manifest, records: str) -> Context:
    own, dictionary = snapshot.vocabulary, snapshot.statements.dictionary
    objects = _objects(client, lambda term: f"GRAPH <{records}> {{ {term} <{NUMBER}> ?number }}")
    vocabulary = Vocabulary(
        _with_names(own.sorts, manifest.sorts),
        _with_names(own.features, manifest.features),
        _with_names(objects, manifest.set_aside),
        {**manifest.prefixes, **own.prefixes},
    )
    normaliser = Normaliser(snapshot.tbox, vocabulary, snapshot.strict, set(manifest.set_valued))
    with dictionary.lock:
        noted = column(map(dictionary.add, manifest.noted))
    # Of the notes, only their predicates are known.
    notes = Triples(np.full_like(noted, -1), noted, np.full_like(noted, -1))
    context = evolve(_elsewhere(snapshot, normaliser), notes=notes, over_rdf=manifest.over_rdf)
    return evolve(context, unions=bool(manifest.unions), forms=manifest.forms)


def foreign_context(snapshot: Snapshot, client: Client) -> Context:
    own = snapshot.vocabulary
    vocabulary = Vocabulary(
        _with_used(own.sorts, client, "?s a {}", sort_iri),
        _with_used(own.features, client, "?s {} ?o", feature_iri),
        _objects(client, lambda term: f"{{ {term} ?p ?o }} UNION {{ ?s ?p {term} }}"),
        own.prefixes,
    )
    normaliser = Normaliser(snapshot.tbox, vocabulary, snapshot.strict, _Undeclared(snapshot))
    return evolve(_elsewhere(snapshot, normaliser), over_rdf=True, unions=False)


def _elsewhere(snapshot: Snapshot, normaliser: Normaliser) -> Context:
    return evolve(snapshot.context, normaliser=normaliser, has_data=False, is_remote=True)


class _Undeclared:
    """The features that only a store uses, which are set-valued as all of RDF's are."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._features = snapshot.tbox.features

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and name not in self._features


def _with_names(own: Namespace, names: Sequence[str]) -> Namespace:
    return own.plus(Namespace(own.kind, set(names).__contains__, lambda: names))


def _with_used(
    own: Namespace, client: Client, pattern: str, iri: Callable[[str], str]
) -> Namespace:
    """The TBox's names win, so that most queries need no search of the store."""

    @cache
    def contains(name: str) -> bool:
        if own.contains(name) or (is_bare(name) and own.iris(name)):
            return own.contains(name)
        key = iri(name)
        return is_iri(key) and client.ask(f"ASK {{ {pattern.format(ntriples_term(key))} }}")

    @cache
    def iris(local: str) -> list[str]:
        if own.contains(local):
            return own.iris(local)
        return own.iris(local) or _ending(client, pattern.format("?name"), local)

    def listing() -> Iterable[str]:
        return [*own.listing(), *map(name_of, _sample(client, pattern.format("?name")))]

    return Namespace(own.kind, contains, listing, iris, own.labels)


def _objects(client: Client, pattern: Callable[[str], str]) -> Namespace:
    @cache
    def contains(name: str) -> bool:
        key = OBJECT + name if is_bare(name) else name
        return not is_anonymous(key) and client.ask(f"ASK {{ {pattern(ntriples_term(key))} }}")

    def listing() -> Iterable[str]:
        return [key.removeprefix(OBJECT) for key in _sample(client, pattern("?name"))]

    iris = cache(lambda local: _ending(client, pattern("?name"), local))
    return Namespace("object", contains, listing, iris)


def _ending(client: Client, pattern: str, local: str) -> list[str]:
    test = f"isIRI(?name) && STRENDS(STR(?name), {ntriples_term(Literal(local).key)})"
    rows = client.select(f"SELECT DISTINCT ?name WHERE {{ {pattern} FILTER ({test}) }}", ["name"])
    return [key for key in _theirs(rows) if local_name(key) == local]


def _sample(client: Client, pattern: str) -> list[str]:
    query = f"SELECT DISTINCT ?name WHERE {{ {pattern} FILTER isIRI(?name) }} LIMIT {_SAMPLE}"
    return _theirs(client.some(query, ["name"]))


def _theirs(rows: Iterable[Sequence[str | None]]) -> list[str]:
    return [key for (key,) in rows if key and not key.startswith(BLANK)]


@frozen
class _Sent:
    """What answers need to know of a query that was run elsewhere."""

    columns: list[str]
    reason: str | None
    ordered: bool
    lines: list[str]

    def explain(self) -> Iterator[str]:
        return iter(self.lines)


def ask(snapshot: Snapshot, endpoint: Endpoint, expression: Expression) -> Solutions:
    """Answer from the store alone, whatever objects the knowledge base has here."""
    with closing(Client(endpoint)) as client:
        graph, notes = endpoint.graph or store_layout.GRAPH, []
        look = partial(store_layout.state, graph=graph)
        manifest = look(client) if endpoint.graph else _unless_refused(look, client)
        if manifest is True:
            raise _unfinished(client)
        local = without_data(snapshot)
        strategy: Strategy
        if manifest:
            if manifest.tbox != store_layout.tbox_fingerprint(snapshot):
                raise HootError(
                    f"the data at {client.name} was pushed with another TBox or world, so answers"
                    " could be wrong; give the TBox that was pushed, or push again with this one"
                )
            records = store_layout.records_of(graph)
            client.dataset = {"default-graph-uri": graph, "named-graph-uri": records}
            context = pushed_context(local, client, manifest, records)
            same = manifest.numbering == store_layout.numbering_fingerprint(snapshot)
            strategy = Numbered(context, records, same, manifest.unions)
            kind = "which holds a push" + " with other sort numbers, so names are used" * (not same)
        else:
            client.dataset = {"default-graph-uri": endpoint.graph} if endpoint.graph else {}
            context = foreign_context(local, client)
            strategy = Expanding(context, cache(partial(_used_classes, client)))
            kind = "which HOOT did not fill"
        written = translate(expression, context, strategy, ntriples_term)
        rows = [] if written.reason else _rows(client, written)
        if manifest and store_layout.state(client, graph) != manifest:
            raise _unfinished(client)
        if isinstance(strategy, Expanding) and not written.reason:
            notes = [f"HOOT did not push this data, so it cannot infer {strategy.lacks()}"]
            if not rows and not client.ask("ASK { ?s ?p ?o }"):
                notes = [f"{client.name} holds no data in the graph that was asked"]
            if manifest is None:
                notes.append(f"{client.name} refuses named graphs, so its default graph was asked")
            elif not endpoint.graph and (
                others := _unless_refused(store_layout.pushed_graphs, client)
            ):
                notes.append(f"to ask a push, name its graph, such as {' or '.join(others)}")
        if client.is_virtuoso and not written.reason:
            notes += virtuoso.warnings(written.root, strategy)
        lines = [f"sent to {client.name}, {kind}:", *written.text.split("\n")]
        if written.reason:
            lines = [f"inconsistent, so no data is read: {written.reason}"]
    if manifest:
        rows = [tuple(map(_unnamed, row)) for row in rows]
    sent = _Sent(written.columns, written.reason, written.ordered, lines)
    # The client is closed, so printing must not look names up in the store.
    return from_keys(context if manifest else local.context, sent, rows, notes)


def _unless_refused(look: Callable[[Client], T], client: Client) -> T | None:
    """Look into named graphs, or return None if the store takes that for a bad query."""
    try:
        return look(client)
    except Refusal as refusal:
        if refusal.status not in _NO_GRAPHS or not client.is_found:
            raise
        return None


def _rows(client: Client, written: Translation) -> list[Row]:
    if not written.columns:
        return [()] * client.ask(written.text)
    return client.select(written.text, written.variables, written.ordered)


def _used_classes(client: Client) -> set[str]:
    rows = client.select("SELECT DISTINCT ?type WHERE { ?object a ?type }", ["type"])
    return {key for (key,) in rows if key}


def _unnamed(key: str | None) -> str | None:
    return (
        "_:" + key.removeprefix(store_layout.BLANK)
        if key and key.startswith(store_layout.BLANK)
        else key
    )


def _unfinished(client: Client) -> HootError:
    return HootError(
        f"a push to {client.name} is unfinished, so it holds only a part of the data;"
        " wait for the push, or run it again"
    )
