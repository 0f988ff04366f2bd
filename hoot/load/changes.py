"""Reading what a change adds and takes back, and making the snapshot that it leads to."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence, Set

import numpy as np
from attrs import evolve

from hoot.abox.abox import are_named
from hoot.base.errors import HootError, Place
from hoot.base.files.source import Source
from hoot.base.names import IS_A, SAME_AS, is_anonymous, is_bare, sort_iri
from hoot.columns.arrays import Column, Mask, among, column, concat, distinct
from hoot.columns.dictionary import Dictionary
from hoot.columns.triples import Triples
from hoot.formats.hootdb.container import SavedFile
from hoot.formats.hootdb.stated_sections import copy_statements
from hoot.load.assembly import assemble, equivalences_in, names_in, with_equivalences
from hoot.load.inputs import Input, Reading, is_data_name
from hoot.load.named_graphs import Removal
from hoot.load.verbatim import in_force, removing
from hoot.reason.outcome import are_links, without
from hoot.reason.reasons import Reason
from hoot.reason.snapshot import Snapshot
from hoot.reason.statements import Statements
from hoot.syntax.axioms import Assertion, Axiom, Definition, IsA
from hoot.syntax.raw import Named
from hoot.syntax.unread import Unread
from hoot.syntax.writer import Writer


def applied(
    before: Snapshot, add: Sequence[Input], remove: Sequence[Input], missing_ok: bool
) -> Snapshot:
    """Remove, then add, whether or not the result is consistent."""
    if not remove:
        more = _added(before, add)
        if _may_equate_names(before, more):
            more = with_equivalences(before.statements, more)
        return before.plus(more)
    reading = read_change(before, remove)
    kept = _kept(before, reading, _whole_objects(before, reading, missing_ok), missing_ok)
    kept = _without_equivalences(before.statements, kept)
    if add:
        kept = kept.plus(with_equivalences(kept, _added(before, add)))
    return before.replaced(kept)


def _added(before: Snapshot, inputs: Sequence[Input]) -> Statements:
    """A feature that HOOT named stays a function, though a change gives it as an RDF property."""
    old, more = before.statements, statements_of(before, read_change(before, inputs))
    functions = {name for name in more.properties & old.features if is_bare(name)} - old.properties
    return evolve(more, properties=more.properties - functions) if functions else more


def _may_equate_names(before: Snapshot, more: Statements) -> bool:
    """Tell, without a look at all the facts, whether `owl:sameAs` may give new axioms."""
    old, known, facts = before.statements, before.vocabulary, more.facts
    if len(more.links) or more.axioms or more.sorts - old.sorts or more.features - old.features:
        return True
    same = facts.take(facts.predicate == old.dictionary.find(SAME_AS))
    return any(
        is_anonymous(key) or known.sorts.contains(key) or known.features.contains(key)
        for key in old.dictionary.keys(distinct(concat([same.subject, same.object])))
    )


def _without_equivalences(old: Statements, kept: Statements) -> Statements:
    """Take away the axioms that only stood for an `owl:sameAs` which is now gone."""
    if SAME_AS not in old.properties:
        return kept
    places = {axiom: axiom.place for axiom in equivalences_in(old)}
    gone = places.keys() - set(equivalences_in(kept)) if places else set()
    gone -= in_force(kept)[1] if gone else set()
    axioms = (a for a in kept.axioms if a not in gone or a.place != places[a])
    return evolve(kept, axioms=tuple(axioms)) if gone else kept


def _kept(before: Snapshot, reading: Reading, objects: Column, missing_ok: bool) -> Statements:
    old, writer = before.statements, before.vocabulary.writer

    def less(gone: Statements) -> Statements:
        return removing(old, gone, lambda rest: minus(old, rest, objects, writer, missing_ok))

    if not len(old.quads) and all(document.graphs is None for document in reading.documents):
        return less(statements_of(before, reading))
    removal = Removal(old, reading.documents, missing_ok)
    reading.documents = removal.documents
    kept = removal.applied(less(statements_of(before, reading)))
    again = Reading(old.dictionary)
    again.documents = removal.back
    return kept.plus(statements_of(before, again)) if removal.back else kept


def statements_of(snapshot: Snapshot, reading: Reading) -> Statements:
    """Return what was read, with its names resolved among those of a knowledge base."""
    statements = assemble(reading, snapshot.tbox.world, snapshot)[0]
    for source in reading.saved:
        statements = statements.plus(copy_statements(SavedFile(source), reading.dictionary))
    return statements


def read_change(snapshot: Snapshot, inputs: Sequence["Input | Source"]) -> Reading:
    reading = Reading(snapshot.statements.dictionary, dict(snapshot.statements.prefixes))
    for item in inputs:
        if isinstance(item, str) and not is_data_name(item):
            try:
                reading.read([Source.of_text(item)])
            except HootError as error:
                raise (error if error.file else error.within(item)) from None
        else:
            reading.read([item])
    return reading


def _whole_objects(snapshot: Snapshot, reading: Reading, missing_ok: bool) -> Column:
    """Take out of the modules the statements that are only a tag, and return those objects."""
    dictionary, ids = snapshot.statements.dictionary, []
    for module in reading.modules:
        for terms in module.objects:
            for term in [t for t in terms if t.tag and t.sort is None and t.members is None]:
                terms.remove(term)
                try:
                    place = Place(module.file, term.line, term.column)
                    ids.append(
                        dictionary.find(snapshot.vocabulary.object((term.tag or "")[1:], place))
                    )
                except HootError:
                    if not missing_ok:
                        raise
    for bulk in reading.bulk:
        for id in concat(bulk.alone).tolist():
            if len(snapshot.abox.node(id)) or id in snapshot.outcome.set_aside:
                ids.append(id)
            elif not missing_ok:
                raise HootError(
                    f"unknown object {snapshot.vocabulary.writer.object(dictionary[id])}"
                )
        bulk.alone.clear()
    return distinct(column(ids))


Row = tuple[int, int, int]

# Anonymous objects are told apart by what they hold, down to this depth.
MOST_MATCHED_DEPTH = 64


def minus(
    old: Statements, gone: Statements, objects: Column, writer: Writer, missing_ok: bool
) -> Statements:
    """Remove some statements, and some `objects` with every fact that mentions them."""
    dictionary = old.dictionary

    def missing(statement: Reason) -> None:
        if not missing_ok:
            text = writer.statement(statement)
            raise HootError(f"cannot remove what was never stated: {text}", statement.place)

    def missing_row(triples: Triples, row: int) -> None:
        subject, predicate, object = dictionary.keys(triples.take(column([row])).rows()[0])
        place = triples.place(row)
        if predicate == IS_A:
            missing(IsA(subject, object, place=place))
        else:
            missing(Assertion(subject, predicate, object, place=place))

    stated = set(old.axioms) if gone.axioms else set()
    for axiom in gone.axioms:
        if axiom not in stated:
            missing(axiom)
    links = _less(old.links, gone.links, lambda row: True, missing_row)
    # Read apart from its ontology, an annotation of a class looks like a fact about an object.
    noted = set(old.notes.take(among(old.notes.subject, distinct(gone.facts.subject))).rows())
    are_notes = np.array([row in noted for row in gone.facts.rows()], np.bool_)
    notes = Triples.concat([gone.notes, gone.facts.take(are_notes)])
    facts = _identified(gone.facts.take(~are_notes), old.facts, dictionary)
    in_graph = np.array([bool(gone.graphs) or f in old.graphs for f in old.facts.files], np.bool_)
    facts = _less(old.facts, facts, lambda row: in_graph[old.facts.file[row]], missing_row)
    if len(objects):
        facts = without(facts, objects, dictionary)
        facts = facts.take(~(are_links(facts, dictionary) & among(facts.object, objects)))
    sorts, features = names_in(facts, dictionary)
    notes = _less(
        old.notes, _identified(notes, old.notes, dictionary), lambda row: True, missing_row
    )
    unread = old.unread if notes is old.notes else _still_among(notes, old)
    unsaid = set(gone.axioms).difference(*(each.kept for each in unread if gone.axioms))
    return evolve(
        old,
        links=links,
        axioms=tuple(a for a in old.axioms if a not in unsaid) if unsaid else old.axioms,
        batches=(facts,) if len(facts) else (),
        notes=notes,
        unread=unread,
        sorts=sorts,
        features=features,
        properties=old.properties & features,
        datatypes=old.datatypes - _undefined(old, unsaid, notes),
    )


def _undefined(old: Statements, unsaid: Set[Axiom], notes: Triples) -> set[str]:
    """Return the names that only the definitions now removed made datatypes."""

    def defined(axioms: Iterable[Axiom]) -> set[str]:
        sides = (axiom.left for axiom in axioms if isinstance(axiom, Definition))
        return {side.name for side in sides if isinstance(side, Named)}

    if lost := defined(unsaid) & old.datatypes:
        lost -= defined(axiom for axiom in old.axioms if axiom not in unsaid)
    return {name for name in lost if old.dictionary.find(sort_iri(name)) not in notes.subject}


def _still_among(notes: Triples, old: Statements) -> tuple[Unread, ...]:
    """Return the unread axioms whose main triples are left."""
    find = old.dictionary.find
    subjects = distinct(column(find(unread.triple[0]) for unread in old.unread))
    left = set(notes.take(among(notes.subject, subjects)).rows())
    return tuple(unread for unread in old.unread if tuple(map(find, unread.triple)) in left)


def _less(
    old: Triples,
    gone: Triples,
    is_one_copy: Callable[[int], bool],
    missing: Callable[[Triples, int], None],
) -> Triples:
    """Drop a row of `old` for each of `gone`, the latest first.

    Equal rows for which `is_one_copy` holds all go together, as in RDF, where a graph is a set.
    """
    if not len(gone):
        return old
    near = np.flatnonzero(among(old.subject, distinct(gone.subject)))
    copies: defaultdict[Row, list[int]] = defaultdict(list)
    for row, triple in zip(near.tolist(), old.take(near).rows(), strict=True):
        copies[triple].append(row)
    kept: Mask = np.ones(len(old), np.bool_)
    for position, triple in enumerate(gone.rows()):
        if triple not in copies:
            missing(gone, position)
        elif rows := copies[triple]:
            taken = (
                [row for row in rows if is_one_copy(row)] if is_one_copy(rows[-1]) else rows[-1:]
            )
            kept[taken] = False
            copies[triple] = [row for row in rows if kept[row]]
    return old.take(kept)


def _identified(gone: Triples, old: Triples, dictionary: Dictionary) -> Triples:
    """Replace each anonymous object in what is removed by a stated one that holds the same."""
    ids = distinct(concat([gone.subject, gone.object]))
    ours = {id for id in ids.tolist() if is_anonymous(dictionary[id])}
    if not ours:
        return gone
    ids = distinct(concat([old.subject, old.object]))
    theirs = ids[~are_named(dictionary, ids)]
    # One that was given by its own label needs no twin.
    ours -= set(theirs.tolist())
    if not ours:
        return gone
    stated = old.take(among(old.subject, theirs) | among(old.object, theirs)).rows()
    removed = gone.rows()
    colours = _colours([*stated, *removed], ours | set(theirs.tolist()))

    # Where to look for a twin: under the same feature of the same object, or else anywhere.
    places: defaultdict[tuple[int, ...], list[int]] = defaultdict(list)
    for subject, predicate, object in stated:
        if object in colours:
            places[subject, predicate, colours[object]].append(object)
    for id in theirs.tolist():
        places[(colours[id],)].append(id)
    twins: dict[int, int] = {}
    taken: set[int] = set()
    for holder, id in _top_down(removed, ours):
        place = (twins.get(holder[0], holder[0]), holder[1]) if holder else ()
        free = [twin for twin in places.get((*place, colours[id]), ()) if twin not in taken]
        twins[id] = free[-1] if free else id
        taken.add(twins[id])
    subjects, objects = (
        column(twins.get(i, i) for i in end.tolist()) for end in (gone.subject, gone.object)
    )
    return evolve(gone, subject=subjects, object=objects)


def _colours(rows: list[Row], anonymous: set[int]) -> dict[int, int]:
    """Give anonymous objects numbers that are equal where they hold the same."""
    held: dict[int, list[tuple[int, int]]] = {id: [] for id in anonymous}
    for subject, predicate, object in rows:
        if subject in held:
            held[subject].append((predicate, object))
    colours = dict.fromkeys(anonymous, -1)
    for _ in range(MOST_MATCHED_DEPTH):
        numbers: dict[frozenset[tuple[int, int]], int] = {}
        count = len(set(colours.values()))
        colours = {
            id: numbers.setdefault(
                frozenset((p, colours.get(o, o)) for p, o in arcs), ~len(numbers)
            )
            for id, arcs in held.items()
        }
        if len(numbers) == count:
            break
    return colours


def _top_down(rows: list[Row], anonymous: set[int]) -> Iterator[tuple[tuple[int, int] | None, int]]:
    """Yield each anonymous object after one that holds it, beside that one and its feature."""
    inside = defaultdict(list)
    for subject, predicate, object in rows:
        if object in anonymous:
            inside[subject].append((predicate, object))
    holders = Counter(object for arcs in inside.values() for _, object in arcs)
    seen: set[int] = set()
    for start in sorted({*inside, *anonymous}, key=lambda id: (id in anonymous, holders[id], id)):
        if start in seen:
            continue
        seen.add(start)
        if start in anonymous:
            yield None, start
        queue = [start]
        for subject in queue:
            for predicate, object in inside.get(subject, ()):
                if object not in seen:
                    seen.add(object)
                    queue.append(object)
                    yield (subject, predicate), object
