"""The context of a query whose data is in a store, which is asked for names the TBox lacks."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache

from attrs import evolve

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
from hoot.match.context import Context
from hoot.osf.normaliser import Normaliser
from hoot.osf.vocabulary import Namespace, Vocabulary
from hoot.reason.snapshot import Snapshot
from hoot.remote.client import Client
from hoot.remote.store_layout import BLANK, NUMBER, Manifest

# So many names are fetched to find the one that was misspelt.
_SAMPLE = 2000


def without_data(snapshot: Snapshot) -> Snapshot:
    statements = snapshot.statements
    if not statements.batches:
        return snapshot
    none = frozenset[str]()
    bare = evolve(statements, batches=(), sorts=none, features=none)
    return Snapshot.against(snapshot.tbox, bare, snapshot.strict)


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
        notes = Triples(predicate=column(map(dictionary.add, manifest.noted)))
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
        return client.ask(f"ASK {{ {pattern.format(ntriples_term(iri(name)))} }}")

    @cache
    def iris(local: str) -> list[str]:
        return own.iris(local) or _ending(client, pattern.format("?name"), local)

    def listing() -> Iterable[str]:
        return [*own.listing(), *map(name_of, _sample(client, pattern.format("?name")))]

    return Namespace(own.kind, contains, listing, iris)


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
