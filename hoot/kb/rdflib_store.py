"""A knowledge base as an rdflib Store, which holds the stated and the inferred triples."""

import os
from collections.abc import Iterator
from copy import copy
from functools import lru_cache
from typing import Any
from uuid import uuid4

from rdflib import BNode, Graph, URIRef
from rdflib.plugins.stores.memory import Memory
from rdflib.store import VALID_STORE, Store
from rdflib.term import Node

from hoot.base.errors import HootError
from hoot.base.names import is_anonymous
from hoot.formats.rdf.rdflib_graphs import key_of, node_of
from hoot.kb.knowledge_base import KnowledgeBase, load, snapshot_of
from hoot.output.export.lookup import graph_of, matching
from hoot.output.export.whole_graph import with_own_prefixes
from hoot.reason.snapshot import Snapshot

_Triple = tuple[Node, Node, Node]
_Pattern = tuple[Node | None, Node | None, Node | None]


class _Version:
    """The triples of one snapshot, as rdflib's terms. Blank nodes' labels start with `mark`."""

    def __init__(self, snapshot: Snapshot, mark: str) -> None:
        self.snapshot = snapshot
        self.index = graph_of(snapshot)
        self._dictionary = snapshot.statements.dictionary
        self._mark = mark
        self._node = lru_cache(2**17)(self._new_node)

    def triples(self, pattern: _Pattern) -> Iterator[_Triple]:
        ids = [None if term is None else self._id(term) for term in pattern]
        if -1 not in ids:
            node = self._node
            for subject, predicate, object in matching(self.index, *ids):
                yield node(subject), node(predicate), node(object)

    def _new_node(self, id: int) -> Node:
        key = self._dictionary[id]
        return BNode(f"{self._mark}{id}") if is_anonymous(key) else node_of(key)

    def _id(self, term: Node) -> int:
        if isinstance(term, BNode):
            number = term.removeprefix(self._mark)
            return int(number) if term.startswith(self._mark) and number.isdecimal() else -1
        try:
            return self._dictionary.find(key_of(term))
        except HootError:
            return -1


class HootStore(Store):
    """`rdflib.Graph(store="HOOT")`. Once it is open, `kb` is its knowledge base.

    Changes are gathered, reasoned about together at the next read, and reach `kb` on `commit`.
    One that is refused rolls the whole transaction back.
    """

    transaction_aware = True

    def __init__(self, configuration: str | None = None, identifier: Any = None) -> None:
        self._kb: KnowledgeBase | None = None
        self._version: _Version | None = None
        self._names = Memory()
        self._mark = ""
        # Blank nodes that were added, and that the knowledge base knows under other labels.
        self._renamed: set[Node] = set()
        self.rollback()
        super().__init__(configuration, identifier)

    @property
    def kb(self) -> KnowledgeBase:
        if self._kb is None:
            raise HootError("the store is not open: call graph.open(FILE) first")
        return self._kb

    def open(self, configuration: Any, create: bool = False) -> int:
        """Open a knowledge base, a path, or a list of paths."""
        if not isinstance(configuration, KnowledgeBase):
            is_one = isinstance(configuration, str | os.PathLike)
            configuration = load(configuration) if is_one else load(*configuration)
        self.close()
        self._kb, self._mark = configuration, f"h{uuid4().hex}n"
        for prefix, iri in with_own_prefixes(configuration.prefixes).items():
            self.bind(prefix, URIRef(iri))
        return VALID_STORE

    def close(self, commit_pending_transaction: bool = False) -> None:
        if commit_pending_transaction:
            self.commit()
        self.rollback()
        self._kb = self._version = None
        self._renamed.clear()

    def triples(
        self, triple_pattern: _Pattern, context: Graph | None = None
    ) -> Iterator[tuple[_Triple, Iterator[Graph]]]:
        self._apply()
        no_contexts: Iterator[Graph] = iter(())
        return ((triple, no_contexts) for triple in self._current().triples(triple_pattern))

    def __len__(self, context: Graph | None = None) -> int:
        self._apply()
        return len(self._current().index)

    def add(self, triple: _Triple, context: Graph | None, quoted: bool = False) -> None:
        if quoted:
            raise HootError("a knowledge base cannot hold quoted formulas")
        self._require_nameable(triple)
        self._begin()
        self._added.add(triple)
        self._unwanted.discard(triple)

    def remove(self, triple: _Pattern, context: Graph | None = None) -> None:
        """Take back the stated triples that match, with what was inferred from them."""
        found = list(self._current().triples(triple))
        for match in [triple, *found]:
            self._require_nameable(match)
        self._begin()
        self._added.remove(triple)
        for match in found:
            self._removed.add(match)
        if None not in triple:
            self._unwanted.update(found)

    def commit(self) -> None:
        self._apply()
        draft, base = self._draft, self._base
        self.rollback()
        if draft is not None:
            with snapshot_of(draft).statements.dictionary.lock:
                if snapshot_of(self.kb) is not base:
                    raise HootError("the knowledge base changed meanwhile; nothing was committed")
                self.kb.reset(draft.view())

    def rollback(self) -> None:
        self._draft: KnowledgeBase | None = None
        self._base: Snapshot | None = None
        self._new_batch()

    def bind(self, prefix: str, namespace: URIRef, override: bool = True) -> None:
        self._names.bind(prefix, namespace, override)

    def prefix(self, namespace: URIRef) -> str | None:
        return self._names.prefix(namespace)

    def namespace(self, prefix: str) -> URIRef | None:
        return self._names.namespace(prefix)

    def namespaces(self) -> Iterator[tuple[str, URIRef]]:
        return self._names.namespaces()

    def _current(self) -> _Version:
        snapshot, version = snapshot_of(self._draft or self.kb), self._version
        if version is None or version.snapshot is not snapshot:
            self._version = version = _Version(snapshot, self._mark)
        return version

    def _begin(self) -> None:
        if self._draft is None:
            self._draft = copy(self.kb)
            self._base = snapshot_of(self._draft)

    def _new_batch(self) -> None:
        self._added, self._removed = Graph(bind_namespaces="none"), Graph(bind_namespaces="none")
        # Triples that were removed one by one, and so must not be inferred again.
        self._unwanted: set[_Triple] = set()

    def _apply(self) -> None:
        if self._draft is None or not (self._added or self._removed):
            return
        added, removed, unwanted = self._added, self._removed, self._unwanted
        self._new_batch()
        try:
            self._draft.update(
                add=[added] if added else [], remove=[removed] if removed else [], missing_ok=True
            )
            for triple in unwanted:
                if any(self._current().triples(triple)):
                    shown = " ".join(term.n3() for term in triple)
                    raise HootError(f"cannot remove {shown}: it follows from other statements")
        except BaseException:
            self.rollback()
            raise
        self._renamed.update(node for node in added.all_nodes() if isinstance(node, BNode))

    def _require_nameable(self, triple: _Pattern) -> None:
        for term in triple:
            if isinstance(term, BNode) and (term.startswith(self._mark) or term in self._renamed):
                raise HootError(
                    "a change cannot name a blank node that is already in the knowledge base; "
                    "add all of a node's triples between two reads, or use kb.update"
                )
