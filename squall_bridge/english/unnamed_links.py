"""Links that English leaves unnamed, as in `has a sensor` or `the rooms on floor 4`.

The data says which properties are meant: those that link such things. It also says where a class
stands for its members.
"""

from collections.abc import Callable, Iterator
from typing import TypeGuard

from attrs import evolve

from hoot import HootError, Object
from hoot import algebra as a
from squall_bridge import logic
from squall_bridge.discourse import Context, Discourse, Relation
from squall_bridge.english.morphology import words_of
from squall_bridge.extents import Extents
from squall_bridge.known_names import STANDARD, Choice, Names, split
from squall_bridge.logic import SUBCLASS, TYPE, Formula, Term, Triple
from squall_bridge.predicates import plain

_UNNAMED = "urn:hoot:squall:unnamed#"
_BELOW = logic.Path(((SUBCLASS, False),), "*")
_OUTWEIGHED = 4
_WITHIN = {"location", "located", "place", "part", "member"}


def unnamed(word: str) -> Relation:
    """Return the link that `has` or a preposition stands for, until `with_named_links`."""

    def relate(x: Term, y: Term, context: Context) -> Formula:
        return plain(Triple(x, Object(_UNNAMED + word), y), context, f"`{word}` with no property")

    return relate


def with_named_links(formula: Formula, extents: Extents, discourse: Discourse) -> Formula:
    """Put properties for the unnamed links, and members for the classes that links miss."""

    names = extents.names

    def change(part: Formula) -> Formula:
        if isinstance(part, logic.Equal) and _is_membership(part, extents):
            part = Triple(part.left, TYPE, part.right)
        match part:
            case logic.Test(a.Call("contains", (a.Var() | Object() as whole, Object() as thing))):
                part = Triple(whole, Object(_UNNAMED + "has"), thing)
        if not isinstance(part, Triple):
            return logic.rewritten(part, change)
        if part.predicate == TYPE and _is_class(part.object, names):
            is_kind = _is_class(part.subject, names) and not names.find(f"<{part.subject}>").object
            if is_kind:
                one, other = map(extents.shown, (part.subject, part.object))
                discourse.doubts.append(
                    f"this asks whether the class {one} is a subclass of {other}"
                )
            return evolve(part, predicate=_BELOW) if is_kind else part
        if sort := _mistaken_class(part, names):
            member = discourse.fresh("member")
            extents.sorts[member] = [sort]
            link = change(logic.substitute(part, sort, member))
            return logic.Exists(member, Triple(member, TYPE, sort), link)
        return _named(part, extents, discourse) if _is_unnamed(part) else part

    return change(formula)


def is_strained(formula: Formula, names: Names) -> bool:
    """Say whether a reading takes a class or a property for a thing, where it cannot be one."""

    def is_property(term: Term) -> bool:
        name = names.find(f"<{term}>") if isinstance(term, Object) else a.Name()
        return bool(name.feature and not name.sort)

    parts, extents = [*logic.walk(formula)], Extents(formula, names)
    results = {part.result for part in parts if isinstance(part, logic.Aggregate)}
    for part in parts:
        match part:
            case Triple(_, predicate, value) if predicate == TYPE and is_property(value):
                return True
            case Triple() if _mistaken_class(part, names):
                return True
            case logic.Equal() if _is_membership(part, extents):
                return True
            case logic.Equal(left, right) if right in results:
                # As in `the average price of`, if `price` were the name of the average.
                others = (p.right for p in parts if isinstance(p, logic.Equal) and p.left == left)
                if any(is_property(t) or _is_class(t, names) for t in (left, *others)):
                    return True
    return False


def _is_class(term: Term, names: Names) -> TypeGuard[Object]:
    if not isinstance(term, Object) or term.startswith(STANDARD):
        return False
    return names.find(f"<{term}>").sort == term


def _is_membership(equal: logic.Equal, extents: Extents) -> bool:
    """Say whether something is said to be a class that it cannot be, as in `are pizzas food`."""
    left, sort = equal.left, equal.right
    if not _is_class(sort, extents.names) or extents.names.find(f"<{sort}>").object:
        return False
    if not isinstance(left, a.Var):
        return isinstance(left, Object) and left != sort
    return any(not s.startswith(STANDARD) for s in extents.sorts[left]) or left in extents.linked


def _mistaken_class(link: Triple, names: Names) -> Object | None:
    """Return a class at an end of a link, if the property never has that class itself there."""
    feature, other = link.predicate, a.Var("other")
    if isinstance(feature, Object) and not feature.startswith(STANDARD) and names.has_objects:
        for end, ends in (
            (link.object, (other, link.object)),
            (link.subject, (link.subject, other)),
        ):
            if _is_class(end, names) and (
                _is_unnamed(link) or not len(names.kb.query(a.Triple(ends[0], feature, ends[1])))
            ):
                return end
    return None


def _is_unnamed(triple: Triple) -> bool:
    return isinstance(triple.predicate, Object) and triple.predicate.startswith(_UNNAMED)


def _named(link: Triple, extents: Extents, discourse: Discourse) -> Formula:
    word, x, y = split(str(link.predicate))[1], link.subject, link.object
    between = f"{extents.shown(x)} and {extents.shown(y)}"
    if not extents.names.has_objects:
        raise HootError(f"with no objects to look at, name the property that links {between}")
    features = [f for f in extents.names.every("feature") if not f.startswith(STANDARD)]
    found = {
        choice: pairs
        for choice in (Choice(f, backwards) for backwards in (False, True) for f in features)
        if (pairs := extents.links(x, choice, y))
    }
    if not found:
        discourse.warnings.append(
            f"no property links {between} directly; name those on the way,"
            " as in `which A has a P that has Q B`"
        )
        return logic.Not(logic.TRUE)
    # A name that fits does not outweigh a property with several times the links.
    enough = max(map(len, found.values())) / _OUTWEIGHED
    rank, chosen = next(
        (rank, some)
        for rank, fits in enumerate(_preferences(word))
        if (some := [c for c in found if fits(words_of(split(c.iri)[1]), c.backwards)])
        and max(len(found[choice]) for choice in some) >= enough
    )
    # A property adds nothing if another has all its links, as its inverse or one above it has.
    needed: list[Choice] = []
    for choice in sorted(chosen, key=lambda choice: -len(found[choice])):
        if not any(found[choice] <= found[other] for other in needed):
            needed.append(choice)
    note = f"between {between}, `{word}` is read as {' or '.join(map(str, needed))}"
    taken = set().union(*map(found.__getitem__, needed))
    is_loose = extents.nodes(x) is None or extents.nodes(y) is None
    if left_out := [str(c) for c, pairs in found.items() if pairs - taken and not is_loose]:
        note += f", and not as {' or '.join(left_out)}"
    (discourse.warnings if rank or left_out or len(needed) > 1 else discourse.doubts).append(note)
    triples = [Triple(y, c.iri, x) if c.backwards else Triple(x, c.iri, y) for c in needed]
    return triples[0] if len(triples) == 1 else logic.Or(tuple(triples))


def _preferences(word: str) -> Iterator[Callable[[list[str], bool], bool]]:
    """Yield tests of a property's words and direction, those for the likeliest first."""
    if word == "has":
        yield lambda words, backwards: words[-1:] == ["of"] if backwards else words[:1] == ["has"]
    elif word == "of":
        yield lambda words, backwards: words[:1] == ["has"] if backwards else words[-1:] == ["of"]
    elif word in ("from", "for", "by", "with"):
        yield lambda words, backwards: words[-1:] == [word] and not backwards
    else:
        yield lambda words, backwards: not backwards and _says_where(words, word)
    yield lambda words, backwards: not backwards
    yield lambda words, backwards: True


def _says_where(words: list[str], preposition: str) -> bool:
    if words[-1:] in ([preposition], ["in"]):
        return True
    is_whole = not {"part", "member"}.isdisjoint(words)
    return not _WITHIN.isdisjoint(words) and (words[-1] == "of") == is_whole
