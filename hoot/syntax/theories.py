"""Theories: descriptions with tags, and the plain axioms and rules that say the same."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count, permutations

from hoot.base.errors import HootError
from hoot.syntax import axioms as ax
from hoot.syntax.atoms import arc
from hoot.syntax.conditions import Var
from hoot.syntax.raw import ANYTHING, AllOf, Expression, Named, Role, Some, Tagged
from hoot.syntax.traversal import parts

Path = tuple[Role, ...]


def has_tags(tree: ax.Statement | Expression) -> bool:
    return any(isinstance(part, Tagged) for part in parts(tree))


def shared_paths(description: Expression) -> list[list[Path]]:
    """Return, for each tag that recurs, the paths from the root that lead to it."""
    found: defaultdict[str, dict[Path, None]] = defaultdict(dict)

    def visit(part: Expression, path: Path) -> None:
        match part:
            case Tagged(tag, inner):
                found[tag][path] = None
                visit(inner, path)
            case AllOf(members):
                for member in members:
                    visit(member, path)
            case Some(role, filler):
                visit(filler, (*path, role))
            case _ if has_tags(part):
                raise HootError("a tag cannot stand in a union, a difference, a set or a count")

    visit(description, ())
    if any(role.inverse for paths in found.values() for path in paths for role in path):
        raise HootError("a tag cannot be reached through ^f; give the inverse feature a name")
    return [list(paths) for paths in found.values() if len(paths) > 1]


def functions(theory: ax.Theory) -> list[Role]:
    """Return the features through which a theory shares."""
    paths = (path for group in shared_paths(theory.sup) for path in group)
    return list(dict.fromkeys(role for path in paths for role in path))


def untagged(description: Expression) -> Expression:
    match description:
        case Tagged(_, inner):
            return untagged(inner)
        case AllOf(members):
            return AllOf(tuple(map(untagged, members)))
        case Some(role, filler):
            return Some(role, untagged(filler))
    return description


def plain_axioms(theory: ax.Theory) -> list[ax.Axiom]:
    """Return all that a theory says but for its sharing."""
    place = theory.place
    traits = (ax.HasTrait(role, "functional", place=place) for role in functions(theory))
    return [ax.Inclusion(theory.sub, untagged(theory.sup), place=place), *traits]


def equations(theory: ax.Theory) -> Iterator[tuple[Path, Path]]:
    """Yield pairs of paths. What the first leads to is the value of the second's last feature."""
    for paths in shared_paths(theory.sup):
        yield from ((known, filled) for known, filled in permutations(paths, 2) if filled)


def sharing_rules(theory: ax.Theory) -> Iterator[ax.Rule]:
    """Yield rules that say the sharing, given that the features are functions."""
    for known, filled in equations(theory):
        reached: dict[Path, Var] = {(): Var("X")}
        body: list[ax.Atom] = [ax.Member(reached[()], theory.sub)]
        for path in (known, filled[:-1]):
            for length in range(1, len(path) + 1):
                if (start := path[:length]) not in reached:
                    reached[start] = Var(f"X{len(reached)}")
                    body.append(arc(reached[start[:-1]], start[-1], reached[start]))
        head = arc(reached[filled[:-1]], filled[-1], reached[known])
        yield ax.Rule((head,), tuple(body), (), place=theory.place)


def recognising_rule(description: Expression, sort: Expression) -> ax.Rule:
    """Return the rule that whatever fits a description with tags is of a sort."""
    shared_paths(description)
    body: list[ax.Atom] = []
    used = {part.tag for part in parts(description) if isinstance(part, Tagged)}
    unused = (Var(f"X{n or ''}") for n in count() if f"X{n or ''}" not in used)

    def node_of(part: Expression) -> Var:
        members = part.members if isinstance(part, AllOf) else (part,)
        return next((Var(m.tag) for m in members if isinstance(m, Tagged)), None) or next(unused)

    def visit(part: Expression, node: Var) -> None:
        match part:
            case Tagged(tag, inner):
                if tag != node.name:
                    raise HootError(f"one node has the two tags !{node.name} and !{tag}")
                visit(inner, node)
            case AllOf(members):
                for member in members:
                    visit(member, node)
            case Some(role, filler):
                body.append(arc(node, role, target := node_of(filler)))
                visit(filler, target)
            case _ if part != ANYTHING:
                body.append(ax.Member(node, part))

    visit(description, root := node_of(description))
    return ax.Rule((ax.Member(root, sort),), tuple(body or [ax.Member(root, ANYTHING)]), ())


def with_tags(sub: Expression, sup: Expression) -> ax.Axiom:
    """Return what `axiom sub is-a sup.` says, where either side may have tags."""
    if isinstance(sub, Tagged) and isinstance(sub.sort, Named) and has_tags(sup):
        sup, sub = Tagged(sub.tag, sup), sub.sort
    if not has_tags(sub) and not has_tags(sup):
        return ax.Inclusion(sub, sup)
    if not isinstance(sub if has_tags(sup) else sup, Named):
        raise HootError("where one side has tags, the other must be the name of a sort")
    if has_tags(sub):
        return recognising_rule(sub, sup)
    return ax.Theory(sub, sup) if shared_paths(sup) else ax.Inclusion(sub, untagged(sup))
