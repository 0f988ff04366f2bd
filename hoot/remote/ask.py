"""A query, answered by a store."""

import re
from collections.abc import Iterator
from contextlib import closing
from functools import cache, partial

from attrs import frozen

from hoot.base.errors import HootError
from hoot.formats.rdf.serialiser import ntriples_term
from hoot.query.operators import Expression
from hoot.query.solutions import Solutions, from_keys
from hoot.reason.snapshot import Snapshot
from hoot.remote import store_layout
from hoot.remote.client import Client, Row
from hoot.remote.endpoint import Endpoint
from hoot.remote.expansion import Expanding
from hoot.remote.store_layout import Numbered
from hoot.remote.store_names import foreign_context, pushed_context, without_data
from hoot.sparql.select import Translation, translate
from hoot.sparql.strategy import Strategy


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
        manifest = store_layout.state(client, graph)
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
            if not endpoint.graph and (others := store_layout.pushed_graphs(client)):
                notes.append(f"to ask a push, name its graph, such as {' or '.join(others)}")
        if client.is_virtuoso and _has_hard_path(written.text):
            notes.append("Virtuoso can lose rows on such closures as this query has")
        lines = [f"sent to {client.name}, {kind}:", *written.text.split("\n")]
        if written.reason:
            lines = [f"inconsistent, so no data is read: {written.reason}"]
    if manifest:
        rows = [tuple(map(_unnamed, row)) for row in rows]
    sent = _Sent(written.columns, written.reason, written.ordered, lines)
    # The client is closed, so printing must not look names up in the store.
    return from_keys(context if manifest else local.context, sent, rows, notes)


def _rows(client: Client, written: Translation) -> list[Row]:
    if not written.columns:
        return [()] * client.ask(written.text)
    return client.select(written.text, written.variables, written.ordered)


def _has_hard_path(query: str) -> bool:
    """Say whether there is a closure, other than one or more steps along a single predicate."""
    bare = re.sub(r'"(\\.|[^"\\])*"|<[^<>\s]*>', "term", query)
    bare = re.sub(r"(?<!\|) \(?[\w:-]+\+\)? (?!\|)", " ", bare)
    return bool(re.search(r"[\w)][*+?][ )/]", bare))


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
