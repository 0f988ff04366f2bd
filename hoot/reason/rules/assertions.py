"""Putting stated facts into an ABox, before any inference."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from hoot.abox.abox import ABSENT, FIRST_KIND, THING, ABox, tabulate
from hoot.abox.sort_keys import sort_of_key
from hoot.base.names import HAS_SET, SET, TYPE
from hoot.columns.arrays import Column, among, distinct, groups, pair
from hoot.columns.relation import Relation
from hoot.columns.triples import Triples
from hoot.reason.trace import Asserted, Conclusion, Linking, Narrowing, Trace, Violation
from hoot.values.datatypes import ILL_TYPED
from hoot.values.literals import read_keys


def enter_nodes(abox: ABox, facts: Triples, more: Column, trace: Trace) -> Column:
    """Give a first type to each node that is new, and return the new objects in order."""
    dictionary = abox.dictionary
    typing = facts.predicate == dictionary.find(TYPE)
    linking = ~typing & (facts.predicate != dictionary.find(HAS_SET))
    _grow(abox)
    mentioned = np.zeros(len(abox.type_of), np.bool_)
    for ids in (facts.subject, facts.object[linking], more):
        mentioned[abox.representatives(ids)] = True
    new = np.flatnonzero(mentioned).astype(np.int32)
    new = new[abox.type_of[new] == ABSENT]

    keys = dictionary.keys(new)
    quoted = np.array(keys, "U1") == '"'
    literals = list(compress(keys, quoted.tolist()))
    abox.type_of[new] = THING
    kinds, plainest = read_keys(literals)
    abox.type_of[new[quoted]] = FIRST_KIND + kinds
    if plainest:
        written = new[quoted][np.fromiter(map(plainest.__contains__, literals), np.bool_)]
        forms = Relation.of(written, dictionary.add_all([*plainest.values()]))
        abox.canonical = abox.canonical.plus(forms)
        _grow(abox)

    sets = distinct(facts.subject[typing & (facts.object == dictionary.find(SET))])
    if len(sets := sets[among(sets, new)]):
        abox.type_of[sets] = abox.types.number(abox.lattice.any_set)
        stated = np.full(len(sets), dictionary.find(SET))
        trace.narrowings.append(Narrowing(Asserted(), sets, abox.type_of[sets], stated))
    return new[~quoted]


def enter_facts(abox: ABox, facts: Triples) -> Iterator[Conclusion]:
    dictionary = abox.dictionary

    def type_of(id: int) -> int:
        return abox.types.number(abox.lattice.sort(sort_of_key(dictionary[id], dictionary)))

    subjects = abox.representatives(facts.subject)
    has_ill_typed = (abox.type_of == FIRST_KIND + ILL_TYPED).any()
    for predicate, rows in groups(facts.predicate):
        feature, nodes, values = dictionary[predicate], subjects[rows], facts.object[rows]
        if feature == TYPE:
            wanted = tabulate(values, type_of)
            yield Narrowing(Asserted(), nodes, wanted, values)
        elif feature == HAS_SET:
            yield Linking(Asserted(), feature, pair(nodes, values))
        else:
            yield Linking(Asserted(), feature, pair(nodes, abox.representatives(values)))
            if has_ill_typed:
                for row in np.flatnonzero(abox.type_of[values] == FIRST_KIND + ILL_TYPED).tolist():
                    yield Violation(Asserted(), (int(nodes[row]), int(values[row]), predicate))


def _grow(abox: ABox) -> None:
    """Copy `type_of`, with room for every id."""
    room = np.zeros(len(abox.dictionary) - len(abox.type_of), np.int32)
    abox.type_of = np.concatenate([abox.type_of, room])
