"""The findings of search: contradictions among objects, and what was left undecided."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from hoot.base.findings import Finding
from hoot.base.names import TOP
from hoot.base.wording import plural, some_of
from hoot.check.clashes import Explained
from hoot.check.narrator import Narrator
from hoot.columns.arrays import Column
from hoot.osf.search.profiles import is_el
from hoot.reason.reasons import Reason
from hoot.syntax.axioms import Assertion, Inclusion, IsA
from hoot.syntax.raw import Named, One, Role

# The hard axioms are looked for among so many, and so many are shown.
_LOOKED_AT, _SHOWN = 2000, 5
# So many undecided sorts, and features, get a finding each. The others share one.
_SINGLY = 4


def searched_clashes(narrator: Narrator) -> Iterator[Explained]:
    for objects, alike in narrator.snapshot.outcome.searched.clashes:
        because = narrator.searched.contradiction(objects)
        nodes = _speakers(narrator, because) or objects.tolist()
        facts = [statement for statement in because if isinstance(statement, Assertion)]
        axioms = [s for s in because if not isinstance(s, Assertion | IsA)]
        if not nodes:
            message = "nothing at all can satisfy the axioms: every case ends in a contradiction"
            finding = narrator.finding("error", "tbox-clash", message, [TOP], because)
            yield Explained.of(narrator, finding, because, ())
            continue
        others = f" (with {some_of(list(map(narrator.node, nodes[1:])))})" if nodes[1:] else ""
        broken = f"`{narrator.writer.statement(axioms[0])}`" if len(axioms) == 1 else "the axioms"
        message = f"what is said of {narrator.node(nodes[0])}{others} contradicts {broken}"
        if len(alike):
            message += f"; the same goes for {plural(len(alike), 'more object')}"
        subjects = narrator.subjects([*nodes, *alike.tolist()])
        place = facts[-1].place if facts else None
        finding = narrator.finding("error", "axiom-clash", message, subjects, because, place)
        yield Explained.of(narrator, finding, because, tuple(nodes))


def _speakers(narrator: Narrator, because: Sequence[Reason]) -> list[int]:
    """Return the objects that some statements are about, the one most spoken of first."""
    keys = [s.subject for s in because if isinstance(s, Assertion)]
    keys += (s.sub.key for s in because if isinstance(s, Inclusion) and isinstance(s.sub, One))
    ranked = sorted(dict.fromkeys(keys), key=keys.count, reverse=True)
    return [id for id in map(narrator.dictionary.find, ranked) if id >= 0]


def left_undecided(narrator: Narrator) -> Iterator[Finding]:
    snapshot, writer = narrator.snapshot, narrator.writer
    tbox, found = snapshot.tbox, snapshot.tbox.consequences
    for axiom, why in snapshot.partly_used:
        message = f"`{writer.statement(axiom)}` is used only in part, as {why}"
        yield narrator.finding(
            "warning", "undecided", message, (), narrator.reasons.stated([axiom])
        )
    for names in _singly_then_together(tbox.dictionary.keys(found.open_sorts)):
        message = f"all that lies above {some_of(names, writer.sort)} was found"
        yield _open(narrator, message, names, [Named(names[0])])
    for names in _singly_then_together(found.open_features):
        message = f"it was known if anything can have {some_of(names, writer.feature)}"
        yield _open(narrator, message, names, [Role(names[0])])
    if len(objects := snapshot.outcome.searched.open):
        yield _open_objects(narrator, objects)


def _singly_then_together(names: Iterable[str]) -> Iterator[list[str]]:
    ordered = sorted(names)
    yield from ([name] for name in ordered[:_SINGLY])
    if rest := ordered[_SINGLY:]:
        yield rest


def _open_objects(narrator: Narrator, objects: Column) -> Finding:
    abox, name = narrator.snapshot.abox, narrator.snapshot.tbox.taxonomy.name
    first = abox.representatives(objects[:_SHOWN])
    meets = (
        meet for node in first.tolist() for meet in abox.lattice.alternatives(abox.sort_of(node))
    )
    seeds: list[Named | One | Role] = [Named(name(number)) for meet in meets for number in meet]
    seeds += (One(key) for key in narrator.dictionary.keys(first))
    seeds += (Role(f) for f, links in abox.relations.items() if len(links.follow(first)[0]))
    shown = ", ".join(map(narrator.node, first.tolist()))
    more = f" and {plural(len(objects) - _SHOWN, 'more object')}" if len(objects) > _SHOWN else ""
    message = f"all that follows about {shown}{more} was found"
    return _open(narrator, message, narrator.subjects(objects.tolist()), seeds)


def _open(
    narrator: Narrator, what: str, subjects: Sequence[str], seeds: list[Named | One | Role]
) -> Finding:
    """Make a finding that shows the nearest axioms which call for search."""
    near = list(islice(narrator.reasons.justifier.module(seeds), _LOOKED_AT))
    axioms = (s for s in near if not isinstance(s, IsA | Assertion))
    hard = narrator.reasons.stated(islice((a for a in axioms if not is_el([a])), _SHOWN))
    message, place = f"the effort ran out before {what}", near[0].place if near else None
    return narrator.finding("warning", "undecided", message, subjects, hard, place)
