"""Named graphs beside their union, which is what is reasoned with.

Each statement of a triple is a row of the facts, the notes or the links. So a triple is also in
the default graph if it has more rows there than among the quads.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
from attrs import evolve

from hoot.base.errors import HootError
from hoot.base.names import TYPE, is_anonymous, name_of
from hoot.columns.arrays import Column, among, column, distinct
from hoot.columns.triples import DEFAULT, Row, Triples, rows_of
from hoot.formats.rdf.document import Document
from hoot.reason.statements import Statements


def copies(statements: Statements, triples: Sequence[Row]) -> list[int]:
    """Count the rows that state each of some triples, which are given as RDF has them."""
    dictionary = statements.dictionary
    ids = distinct(column(id for triple in triples for id in triple)).tolist()
    own = {id: dictionary.find(name_of(dictionary[id])) for id in ids}
    subjects = distinct(column([*ids, *own.values()]))
    counts: Counter[Row] = Counter()
    for stated in (statements.facts, statements.notes, statements.links):
        counts.update(stated.take(among(stated.subject, subjects)).rows())
    type = dictionary.find(TYPE)

    def spellings(s: int, p: int, o: int) -> set[Row]:
        return {(s, p, o), (s, own[p], own[o] if p == type else o), (own[s], p, own[o])}

    return [sum(counts[row] for row in spellings(*triple)) for triple in triples]


def only_named(statements: Statements, quads: Column) -> list[Row]:
    """Return the triples of some quads that are not stated in the default graph too."""
    named = Counter(rows_of(quads[:, :3]))
    stated = copies(statements, [*named])
    return [triple for triple, count in zip(named, stated, strict=True) if count <= named[triple]]


class Removal:
    """What some documents take out of the graphs.

    A triple given with a graph leaves that graph, and one given without leaves them all. The
    `documents` hold the triples to be removed wholly, and `back` those to be stated again.
    """

    def __init__(self, old: Statements, documents: list[Document], missing_ok: bool) -> None:
        self._old = old
        self._missing_ok = missing_ok
        self._graphs: defaultdict[Row, set[int]] = defaultdict(set)
        self._gone: defaultdict[Row, set[int]] = defaultdict(set)
        subjects = distinct(Triples.concat(d.triples for d in documents).subject)
        near = old.quads[among(old.quads[:, 0], subjects)]
        for row in rows_of(near):
            self._graphs[row[:3]].add(row[3])
        self.documents = [self._stated(document) for document in documents]
        partly = [triple for triple, graphs in self._gone.items() if DEFAULT not in graphs]
        unnamed = set(partly).difference(only_named(old, near))
        rows = [(*triple, DEFAULT) for triple in sorted(unnamed)]
        rows += [(*t, graph) for t in partly for graph in sorted(self._graphs[t] - self._gone[t])]
        s, p, o, graphs = np.array(rows, np.int32).reshape(-1, 4).T.copy()
        triples = Triples.of_file(None, s, p, o, np.zeros(len(rows), np.int32))
        self.back = [Document(triples, graphs=graphs)] if rows else []

    def applied(self, kept: Statements) -> Statements:
        """Drop the quads of the triples that are no longer stated."""
        quads = self._old.quads
        triples = rows_of(quads[:, :3])
        counts = zip(triples, copies(self._old, triples), copies(kept, triples), strict=True)
        stays = [t not in self._gone and (after > 0 or not before) for t, before, after in counts]
        return evolve(kept, quads=quads[np.array(stays, np.bool_)])

    def _stated(self, document: Document) -> Document:
        """Return a document less the triples that are not in the graph that it gives them."""
        dictionary, triples = self._old.dictionary, document.triples
        graphs = [DEFAULT] * len(triples) if document.graphs is None else document.graphs.tolist()
        rows = []
        for row, (triple, graph) in enumerate(zip(triples.rows(), graphs, strict=True)):
            if graph == DEFAULT or graph in self._graphs[triple]:
                self._gone[triple].add(graph)
            elif not self._is_new_blank(triple):
                if self._missing_ok:
                    continue
                said = " ".join(dictionary.keys(triple))
                message = f"cannot remove what was never stated in {dictionary[graph]}: {said}"
                raise HootError(message, triples.place(row))
            rows.append(row)
        return evolve(document, triples=triples.take(column(rows)), graphs=None)

    def _is_new_blank(self, triple: Row) -> bool:
        """A blank node of a text is matched by what it holds, whatever its graph."""
        facts, dictionary = self._old.facts, self._old.dictionary
        blanks = (id for id in triple if is_anonymous(dictionary[id]))
        return any(id not in facts.subject and id not in facts.object for id in blanks)
