"""The triples that were read into another form, kept so that an export can give them back.

They are those of axioms, the declarations of classes, and the types that say only that something
is an object. Which axiom each stands for is not kept, but found by reading them again.
"""

from collections.abc import Callable, Collection

import numpy as np
from attrs import evolve

from hoot.abox.sort_keys import sort_keys
from hoot.base.names import IS_A, OWL, TOP, TYPE
from hoot.columns.arrays import Column, Mask, column, concat, distinct, within
from hoot.columns.dictionary import ids_of, renamed, starting
from hoot.columns.graph import links_reached
from hoot.columns.triples import Triples
from hoot.formats.owl import owl_vocabulary as v
from hoot.formats.owl.axiom_triples import without_implied
from hoot.formats.owl.ontology import axiom_rows
from hoot.reason.statements import Statements
from hoot.sorts.lattice import is_sort
from hoot.syntax.axioms import Axiom, Declaration, Inclusion
from hoot.syntax.raw import One


def in_force(statements: Statements, aside: Collection[int] = ()) -> tuple[Triples, set[Axiom]]:
    """Return the verbatim triples whose axioms still hold, and all that they and the notes state.

    What they say of the objects set `aside` is left out.
    """
    dictionary, verbatim = statements.dictionary, statements.verbatim
    if not statements.graphs:
        return verbatim, set()
    is_world = verbatim.predicate == dictionary.find(v.WORLD)
    verbatim, worlds = verbatim.take(~is_world), verbatim.take(is_world)
    with dictionary.lock:
        found, parts = axiom_rows(Triples.concat([verbatim, statements.notes]), dictionary)
        gone = _gone(statements, {axiom for _, axiom in found})
    dropped = within(verbatim.subject, column(aside)) & (
        verbatim.predicate == dictionary.find(TYPE)
    )
    dropped[[row for row, axiom in found if axiom in gone and row < len(verbatim)]] = True
    if not dropped.any():
        return Triples.concat([verbatim, worlds]), {axiom for _, axiom in found}
    # An axiom with no main triple is all the parts of its node.
    parts = parts[parts < len(verbatim)]
    dropped[parts[within(verbatim.subject[parts], verbatim.subject[parts[dropped[parts]]])]] = True
    kept = [(row, axiom) for row, axiom in found if row >= len(verbatim) or not dropped[row]]
    mains = column(row for row, _ in kept if row < len(verbatim))
    dropped |= _orphans(verbatim, dropped, mains, statements)
    return Triples.concat([verbatim.take(~dropped), worlds]), {axiom for _, axiom in kept}


def typing_keys(axiom: Axiom, statements: Statements) -> list[tuple[str, str]]:
    """Return the facts, as objects and sorts, that an axiom may have been read as."""
    if not (isinstance(axiom, Inclusion) and isinstance(axiom.sub, One) and is_sort(axiom.sup)):
        return []
    return [(axiom.sub.key, key) for key in sort_keys(axiom.sup, statements.dictionary)]


def _gone(statements: Statements, found: set[Axiom]) -> set[Axiom]:
    held = set(statements.axioms)
    # What a feature's declarations imply must be written from all of them at once.
    redeclared = {axiom.feature for axiom in held - found if isinstance(axiom, Declaration)}
    declarations = [a for a in held if isinstance(a, Declaration) and a.feature not in redeclared]
    gone = set(without_implied([*declarations, *(found - held)])).difference(declarations)
    gone |= {
        axiom for axiom in found if isinstance(axiom, Declaration) and axiom.feature in redeclared
    }
    typings = {axiom: keys for axiom in gone if (keys := typing_keys(axiom, statements))}
    if not typings:
        return gone
    dictionary, facts = statements.dictionary, statements.facts
    subjects = ids_of((keys[0][0] for keys in typings.values()), dictionary)
    facts = facts.take(within(facts.subject, subjects) & (facts.predicate == dictionary.find(TYPE)))
    stated = set(zip(dictionary.keys(facts.subject), dictionary.keys(facts.object), strict=True))
    return gone - {axiom for axiom, keys in typings.items() if stated.issuperset(keys)}


def _orphans(verbatim: Triples, dropped: Mask, mains: Column, statements: Statements) -> Mask:
    """Mark the rows of the expressions and lists that only `dropped` rows lead to."""
    subject, object = verbatim.subject, verbatim.object
    inner = np.flatnonzero(within(subject, starting(subject, "_:", statements.dictionary)))

    def reached(rows: Column | Mask, more: Column) -> Column:
        return inner[
            links_reached(
                concat([subject[rows], object[rows], more]), subject[inner], object[inner]
            )
        ]

    named = np.setdiff1d(np.flatnonzero(~dropped), inner)
    orphans = np.zeros(len(verbatim), np.bool_)
    orphans[reached(dropped, column([]))] = True
    inner = inner[~dropped[inner]]
    orphans[reached(concat([mains, named]), statements.notes.object)] = False
    return orphans


def declared(statements: Statements, verbatim: Triples) -> tuple[Mask, Mask]:
    """Mark the rows that were read as a link from a class to `@`, and as an object's sort `@`."""
    dictionary = statements.dictionary

    def having(predicate: str, objects: Collection[str]) -> Mask:
        chosen = within(verbatim.object, ids_of(objects, dictionary))
        return chosen & (verbatim.predicate == dictionary.find(predicate))

    classes = having(TYPE, v.CLASS_TYPES) | having(IS_A, v.TOP_CLASSES)
    return classes, having(TYPE, {*v.TOP_CLASSES, OWL + "NamedIndividual"})


def names_of(ids: Column, statements: Statements) -> Column:
    """Replace the IRIs of classes by the names that links have for them."""
    with statements.dictionary.lock:
        return renamed(ids, distinct(ids), v.sort_name, statements.dictionary)


def removing(
    old: Statements, gone: Statements, remove: Callable[[Statements], Statements]
) -> Statements:
    """Take statements away with `remove`, and with them the triples that stated them.

    A class or an object that was declared in two ways stays declared until both are gone.
    """
    verbatim, top = old.verbatim, old.dictionary.find(TOP)
    if not len(verbatim):
        return remove(gone)
    given, hit = set(gone.verbatim.rows()), np.zeros(len(verbatim), np.bool_)
    near = np.flatnonzero(within(verbatim.subject, gone.verbatim.subject))
    hit[near] = [row in given for row in verbatim.take(near).rows()]
    classes, objects = declared(old, verbatim)
    twice = [
        np.intersect1d(verbatim.subject[k & hit], verbatim.subject[k & ~hit])
        for k in (classes, objects)
    ]

    def spared(rows: Triples, subjects: Column) -> Triples:
        return rows.take(~(within(rows.subject, subjects) & (rows.object == top)))

    links, facts = spared(gone.links, names_of(twice[0], old)), spared(gone.facts, twice[1])
    kept = remove(evolve(gone, links=links, batches=(facts,) if len(facts) else ()))

    def lost(before: Triples, after: Triples, subjects: Column) -> Mask:
        had, has = (within(subjects, rows.subject[rows.object == top]) for rows in (before, after))
        return had & ~has

    dropped = hit & (
        within(verbatim.subject, concat(twice))
        | (verbatim.predicate == old.dictionary.find(v.WORLD))
    )
    dropped[classes] |= lost(old.links, kept.links, names_of(verbatim.subject[classes], old))
    dropped[objects] |= lost(old.facts, kept.facts, verbatim.subject[objects])
    kept = evolve(kept, verbatim=verbatim.take(~dropped))
    is_typed = (verbatim.predicate == old.dictionary.find(TYPE)) & ~classes & ~objects
    is_touched = gone.axioms or within(verbatim.subject[is_typed], old.facts.subject).any()
    return evolve(kept, verbatim=in_force(kept)[0]) if is_touched else kept
