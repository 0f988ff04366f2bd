"""What kind of axioms a TBox has, and so how much search it can call for."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from hoot.base.literal import Literal
from hoot.osf.features import conjuncts
from hoot.osf.inclusions import class_name, is_different
from hoot.osf.search.fillers import fillers, mentions
from hoot.sorts.lattice import is_sort
from hoot.syntax import axioms as ax
from hoot.syntax import raw
from hoot.syntax.raw import ANYTHING, Role
from hoot.syntax.traversal import feature_names, parts, parts_by_kind

_EL = (ax.Statement, raw.Named, raw.AllOf, raw.Some, raw.One, raw.HasSelf, Role, Literal)


def is_el(axioms: Sequence[ax.Axiom]) -> bool:
    """Say whether axioms are all in OWL 2 EL, where search is polynomial and needs no bound."""
    valued = {role for role, filler in fillers(axioms) if mentions(filler) == (False, True)}

    trees: list[ax.Axiom | raw.Expression] = []
    for axiom in axioms:
        match axiom:
            case ax.Inclusion(raw.One(), raw.Except(kept, removed)):
                trees += kept, removed
            case ax.HasTrait(role, trait):
                is_function = trait == "functional" and role in valued
                if not (is_function or trait in ("transitive", "reflexive")):
                    return False
            case _:
                trees.append(axiom)
    found = parts_by_kind(trees)
    are_el = (issubclass(kind, _EL) and kind is not ax.DisjointFeatures for kind in found)
    return all(are_el) and not any(role.inverse for role in found[Role])


def is_taxonomic(axiom: ax.Axiom) -> bool:
    """Say whether the taxonomy and the declarations of features hold all that an axiom says."""
    match axiom:
        case ax.Inclusion(sub, sup):
            return bool(class_name(sub)) and all(map(class_name, conjuncts(sup)))
        case ax.Definition(left, right):
            return bool(class_name(left) and class_name(right))
        case ax.Disjoint(members):
            return all(map(class_name, members))
    # A rule acts on objects alone, and search does not read it.
    return isinstance(axiom, ax.Declaration | ax.Property | ax.Rule)


def is_propagated(axiom: ax.Axiom) -> bool:
    """Say whether feature propagation does to a term all that an axiom can, as for RDFS."""
    match axiom:
        case ax.Domain(_, sort) | ax.Range(_, sort):
            return all(isinstance(member, raw.Named) for member in conjuncts(sort))
        case ax.SubFeature(chain):
            return len(chain) == 1
        case ax.Disjoint() if is_different(axiom):
            return False
    return is_taxonomic(axiom)


def declared_axioms(axioms: Iterable[ax.Axiom]) -> dict[ax.Axiom, list[ax.Declaration]]:
    """Return what declarations say in the open world of the features that other axioms speak of.

    Each stands beside the declarations that it comes from.
    """
    declared, others = defaultdict(list), []
    for axiom in axioms:
        if isinstance(axiom, ax.Declaration):
            declared[axiom.feature].append(axiom)
        elif not isinstance(axiom, ax.Property | ax.Rule):
            others.append(axiom)
    used = feature_names(others) if declared else set()
    found: dict[ax.Axiom, list[ax.Declaration]] = {}
    for feature in sorted(used & declared.keys()):
        role, own = Role(feature), declared[feature]
        domains = raw.AnyOf(tuple(dict.fromkeys(declaration.domain for declaration in own)))
        found[ax.Domain(role, domains, place=own[0].place)] = own
        for one in own:
            for head in _of_range(role, one.range):
                found[ax.Inclusion(one.domain, head, place=one.place)] = [one]
    return found


def _of_range(role: Role, range: raw.Expression) -> Iterator[raw.Expression]:
    element = range.element if isinstance(range, raw.SetOf) else range
    if is_sort(element) and not any(isinstance(p, raw.SetOf | raw.Except) for p in parts(element)):
        yield raw.Only(role, element)
        if element is range and range != ANYTHING:
            yield raw.AtMost(1, role, ANYTHING)
