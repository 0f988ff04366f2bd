"""A knowledge base as an rdflib Store, which holds the stated and the inferred triples.

A literal keeps its spelling, and is found by any spelling that rdflib treats as the same, such as
1.5 for 1.5e0. Its language tag comes back in lower case. A blank node that is added keeps its
label.
"""

import os
from collections import defaultdict
from collections.abc import Iterator, Mapping
from copy import copy
from functools import cache, cached_property, lru_cache
from itertools import product
from typing import Any
from uuid import uuid4

import rdflib
from attrs import evolve
from rdflib import BNode, Graph, URIRef, Variable
from rdflib.plugins.stores.memory import Memory
from rdflib.query import Result
from rdflib.store import VALID_STORE, Store
from rdflib.term import Node

from hoot.base.errors import HootError
from hoot.base.literal import STRING, Literal
from hoot.base.names import is_anonymous, is_literal
from hoot.columns.arrays import concat, distinct
from hoot.columns.dictionary import Dictionary, ids_of
from hoot.columns.relation import Relation
from hoot.formats.rdf.rdflib_graphs import Labelled, key_of, node_of
from hoot.kb.knowledge_base import KnowledgeBase, load, snapshot_of
from hoot.kb.plans import prepared
from hoot.match.cells import UNBOUND
from hoot.output.export.lookup import graph_of, matching
from hoot.output.export.whole_graph import with_own_prefixes
from hoot.query.solutions import Object
from hoot.reason.snapshot import Snapshot
from hoot.sparql.lexer import Unsupported
from hoot.sparql.prepared import Setting
from hoot.values.datatypes import ILL_TYPED
from hoot.values.literals import canonical, kind

_Triple = tuple[Node, Node, Node]
_Pattern = tuple[Node | None, Node | None, Node | None]


class _Blanks:
    """rdflib's blank nodes for the keys of a dictionary. One that was added keeps its label."""

    def __init__(self, dictionary: Dictionary) -> None:
        self._dictionary = dictionary
        self._mark = f"h{uuid4().hex}n"
        self._ids: dict[Node, int] = {}
        self._nodes: dict[int, Node] = {}

    def node(self, id: int) -> Node:
        return self._nodes.get(id) or BNode(f"{self._mark}{id}")

    def find(self, node: BNode) -> int:
        number = node.removeprefix(self._mark)
        is_ours = node.startswith(self._mark) and number.isdecimal()
        return (
            int(number)
            if is_ours and int(number) < len(self._dictionary)
            else self._ids.get(node, -1)
        )

    def labelled(self, term: Node) -> Node:
        """Give a blank node the label that it has, or now gets, in the dictionary."""
        if not isinstance(term, BNode):
            return term
        if (id := self.find(term)) < 0:
            with self._dictionary.lock:
                id = self._ids[term] = self._dictionary.new_anonymous()
            self._nodes[id] = term
        return BNode(self._dictionary[id][2:])


class _Version:
    """The triples of one snapshot, as rdflib's terms."""

    def __init__(self, snapshot: Snapshot, blanks: _Blanks) -> None:
        self.snapshot = snapshot
        self.index = graph_of(snapshot)
        self._dictionary = snapshot.statements.dictionary
        self._blanks = blanks
        self._node = lru_cache(2**17)(self._new_node)

    def triples(self, pattern: _Pattern) -> Iterator[_Triple]:
        node = self._node
        for ids in product(*([None] if term is None else self._ids(term) for term in pattern)):
            for subject, predicate, object in matching(self.index, *ids):
                yield node(subject), node(predicate), node(object)

    def is_structure(self, node: BNode) -> bool:
        """Say whether a blank node is in the graph, but as part of an axiom or an annotation."""
        if (id := self._blanks.find(node)) < 0 or len(self.snapshot.abox.node(id)):
            return False
        return any(self.triples((node, None, None))) or any(self.triples((None, None, node)))

    def query(self, text: str, setting: Setting, bindings: Mapping[str, Node]) -> Result:
        query = prepared(text, self.snapshot, evolve(setting, spellings=self._spellings))
        if query.has_partial_aggregates:
            raise Unsupported("rdflib passes over unbound cells, and concatenates any terms")
        given = {str(name): self._cell(term) for name, term in bindings.items()}
        answers = query.answer({name: given[name] for name in query.variables if name in given})
        made = cache(lambda id: node_of(str(answers.cells[id])))

        def nodes(name: str) -> Iterator[Node | None]:
            ids = answers.table.columns[name].tolist()
            return (self._node(i) if i >= 0 else None if i == UNBOUND else made(i) for i in ids)

        rows: list[Any] = [*zip(*map(nodes, answers.columns), strict=True)] or [()] * len(answers)
        result = Result(query.form.upper())
        if query.form == "ask":
            result.askAnswer = bool(rows)
        elif query.form == "select":
            result.vars = names = list(map(Variable, answers.columns))
            pairs = (zip(names, row, strict=True) for row in rows)
            result.bindings = [{k: v for k, v in row if v is not None} for row in pairs]
        else:
            result.graph = graph = Graph()
            graph.addN((s, p, o, graph) for s, p, o in rows)
        return result

    def _cell(self, term: Node) -> object:
        ids = self._ids(term) if isinstance(term, BNode) else []
        return Object(self._dictionary[ids[0]]) if ids else term

    def _new_node(self, id: int) -> Node:
        key = self._dictionary[id]
        return self._blanks.node(id) if is_anonymous(key) else node_of(key)

    def _ids(self, term: Node) -> list[int]:
        if isinstance(term, BNode):
            id = self._blanks.find(term)
            return self.snapshot.abox.node(id).tolist() or [id] * (id >= 0)
        try:
            keys = [key_of(term)]
        except HootError:
            return []
        if is_literal(keys[0]) and _normal(keys[0]) == keys[0]:
            keys = [each.key for each in self._spellings(Literal.from_key(keys[0]))]
        return ids_of(keys, self._dictionary).tolist()

    def _spellings(self, literal: Literal) -> list[Literal]:
        """Return the literals here that rdflib, which rewrites them, takes for the same one."""
        if literal.language or literal.datatype == STRING:
            return [literal]
        normal = _normal(literal.key)
        stored = self._dictionary.keys(self.snapshot.abox.forms([canonical(literal)]))
        keys = [*(key for key in stored if _normal(key) == normal), *self._noted.get(normal, ())]
        return list(map(Literal.from_key, dict.fromkeys(keys))) or [literal]

    @cached_property
    def _noted(self) -> dict[str, list[str]]:
        """The literals with a datatype that axioms and annotations have, by rdflib's spelling."""
        found = defaultdict(list)
        parts = (part for parts in self.index.links.values() for part in parts)
        in_place = set(map(id, self.snapshot.abox.relations.values()))
        copied = (
            p.way(True).sources()
            for p in parts
            if isinstance(p, Relation) and id(p) not in in_place
        )
        for key in self._dictionary.keys(distinct(concat(copied))):
            if key[0] == '"' and key[-1] == ">":
                found[_normal(key)].append(key)
        return found


@lru_cache(2**12)
def _normal(key: str) -> str:
    literal = Literal.from_key(key)
    if literal.language or literal.datatype == STRING or kind(literal) == ILL_TYPED:
        return key
    return key_of(rdflib.Literal(literal.lexical, datatype=literal.datatype))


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
        self._blanks = _Blanks(Dictionary())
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
        self._kb = configuration
        self._blanks = _Blanks(snapshot_of(configuration).statements.dictionary)
        for prefix, iri in with_own_prefixes(configuration.prefixes).items():
            self.bind(prefix, URIRef(iri))
        return VALID_STORE

    def close(self, commit_pending_transaction: bool = False) -> None:
        if commit_pending_transaction:
            self.commit()
        self.rollback()
        self._kb = self._version = None

    def triples(
        self, triple_pattern: _Pattern, context: Graph | None = None
    ) -> Iterator[tuple[_Triple, Iterator[Graph]]]:
        self._apply()
        no_contexts: Iterator[Graph] = iter(())
        return ((triple, no_contexts) for triple in self._current().triples(triple_pattern))

    def __len__(self, context: Graph | None = None) -> int:
        self._apply()
        return len(self._current().index)

    def query(
        self, query: Any, initNs: Any, initBindings: Any, queryGraph: str, **options: Any
    ) -> Result:
        """Answer SPARQL on the index. What only rdflib's own engine can run is left to it."""
        self._apply()
        if not isinstance(query, str) or options.keys() - {"base"}:
            raise NotImplementedError
        setting = Setting({name: str(iri) for name, iri in initNs.items()}, options.get("base"))
        try:
            return self._current().query(query, setting, initBindings)
        except Unsupported:
            raise NotImplementedError from None
        except HootError as error:
            if error.line and _rdflib_reads(query, initNs):
                raise NotImplementedError from None
            raise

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
            self._version = version = _Version(snapshot, self._blanks)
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
            add, remove = self._as_input(added), self._as_input(removed)
            self._draft.update(add=add, remove=remove, missing_ok=True)
            for triple in unwanted:
                if any(self._current().triples(triple)):
                    shown = " ".join(term.n3() for term in triple)
                    raise HootError(f"cannot remove {shown}: it follows from other statements")
        except BaseException:
            self.rollback()
            raise

    def _as_input(self, triples: Graph) -> list[Graph]:
        graph, own = Labelled(bind_namespaces="none"), self._blanks.labelled
        graph.addN((own(s), p, own(o), graph) for s, p, o in triples)
        return [graph] if triples else []

    def _require_nameable(self, triple: _Pattern) -> None:
        for term in triple:
            if isinstance(term, BNode) and self._current().is_structure(term):
                raise HootError(
                    "a change cannot name a blank node of an axiom or an annotation; "
                    "add all of such a node's triples between two reads, or use kb.update"
                )


def _rdflib_reads(query: str, prefixes: Any) -> bool:
    """rdflib is laxer than the Recommendation, as in selecting a variable that is not grouped."""
    from rdflib.plugins.sparql import prepareQuery

    try:
        prepareQuery(query, prefixes)
    except Exception:
        return False
    return True
