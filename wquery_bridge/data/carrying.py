"""Taking the values of variables along to a later version of the knowledge base."""

from collections.abc import Mapping

import numpy as np

from hoot import Object
from hoot.plugin import Column
from wquery_bridge.data.columns import KIND_BITS, are, coded, column, numbered
from wquery_bridge.data.decoding import LocalSynset, synset_ids
from wquery_bridge.data.loading import OBJECTS
from wquery_bridge.data.paths import Flat, Paths
from wquery_bridge.data.store import Store
from wquery_bridge.values import Kind


def carried(paths: Paths, old: Store, new: Store, names: Mapping[int, Object]) -> Paths:
    """Code some paths anew. `names` has the objects that new nodes became."""
    flat = paths.flat(old.limit)
    some, groups = numbered(flat.values)
    codes = flat.values[some]
    found, plain = np.empty_like(codes), np.ones(len(codes), np.bool_)
    for kind in OBJECTS:
        if (mine := are(kind, codes)).any():
            found[mine], plain[mine] = _nodes(codes[mine], kind, old, new, names), False
    found[plain] = new.codes.encode(old.codes.decode(codes[plain]))
    return Paths(found[groups]) if type(paths) is Paths else Flat(found[groups], flat.lengths)


def _nodes(
    codes: Column, kind: Kind, old: Store, new: Store, names: Mapping[int, Object]
) -> Column:
    ids = column(codes >> KIND_BITS)
    ids[~old.codes.are_stored(codes)] = -1
    view = new.codes.view
    stored = np.flatnonzero(ids >= 0)
    ids[stored] = view.ids(old.codes.view.cells(ids[stored]))
    for row, code in enumerate(codes.tolist()):
        if code in names:
            ids[row] = view.ids([names[code]])[0]
    found, gone = coded(kind, ids), np.flatnonzero(ids < 0)
    # What was deleted keeps its name, and nothing else.
    values = old.decode(codes[gone])
    if kind is Kind.SYNSET:
        values = [LocalSynset(id, -1) for id in synset_ids(old, codes[gone])]
    found[gone] = [new.codes.local(kind, value) for value in values]
    return found
