"""The rules and theories from which more may follow than was found, each with the reason."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np

from hoot.abox.abox import THING, ABox
from hoot.base.literal import Literal
from hoot.base.names import DIFFERENT_FROM, SAME_AS, TOP
from hoot.columns.arrays import column, distinct
from hoot.columns.graph import reachable
from hoot.osf.features import conjuncts, has_class, role_links
from hoot.osf.inclusions import class_name, disjuncts, inclusions, is_different
from hoot.osf.search.profiles import is_propagated
from hoot.reason.outcome import Outcome, needs_search
from hoot.reason.rules.user_rules import Derive
from hoot.reason.tbox import TBox
from hoot.sorts.lattice import Sort, is_sort
from hoot.syntax import axioms as ax
from hoot.syntax import raw
from hoot.syntax.raw import Expression, Role
from hoot.syntax.theories import Path, functions, shared_paths, sharing_rules, untagged
from hoot.syntax.traversal import features_in, parts, sorts_in

# A sort, or a feature. As a `Role` a feature links stored nodes, and as a name any two things.
Symbol = raw.Named | Role | str
_EQUALITY = Role(SAME_AS)
_NAMED = (raw.One, Literal)
_THEORY_PARTS = (raw.Named, raw.AllOf, raw.Some, raw.Tagged, Role)


def gaps(tbox: TBox, outcome: Outcome) -> Iterator[tuple[ax.Axiom, str]]:
    for axiom in tbox.unused_rules:
        yield axiom, "a rule can test and conclude only sorts and links"
    for rule in tbox.rules:
        if isinstance(rule, Derive) and rule.was_stopped(outcome.abox):
            yield rule.axiom, "it went on making new values, and was stopped at the limit"
    cases = _Cases(tbox, outcome.abox) if needs_search(tbox, outcome) else None
    for axiom in tbox.written_rules:
        rules = [axiom] if isinstance(axiom, ax.Rule) else list(sharing_rules(axiom))
        if cases and any(map(cases.bear_on, rules)):
            yield axiom, "its body might hold in some cases only, and rules do not reason by cases"
        elif isinstance(axiom, ax.Theory):
            if not _stands_alone(tbox, axiom):
                yield (
                    axiom,
                    "its shared tags are not applied to objects that are only known to exist",
                )
        elif _tests_the_unnamed(tbox, axiom):
            yield axiom, "it tests a description on stored links, and not on implied ones"
        elif _tests_difference(tbox, axiom, outcome.abox):
            yield axiom, "it takes objects to differ only where that is stated"


class _Step(NamedTuple):
    """If all that it `needs` can hold, so can what it `gives`. It `reads` those and more."""

    needs: set[Symbol]
    reads: set[Symbol]
    gives: set[Symbol]
    is_choice: bool
    # If it lists the instances of a sort, that sort and the keys of those objects.
    listing: tuple[raw.Named, list[str]] | None = None


class _Cases:
    """Bounds, by names alone, what may hold in some model, and what a choice may bring about."""

    def __init__(self, tbox: TBox, abox: ABox) -> None:
        self._tbox = tbox
        steps = [step for axiom in tbox.logical_axioms for step in _steps(axiom)]
        for axiom in tbox.written_rules:
            rules = [axiom] if isinstance(axiom, ax.Rule) else sharing_rules(axiom)
            steps += map(_of_rule, rules)
        self.possible: set[Symbol] = {raw.ANYTHING}
        self.chosen: set[Symbol] = set()
        for name, links in abox.relations.items():
            self.possible.update((name, Role(name)) * bool(len(links)))
        for type in (np.flatnonzero(np.bincount(abox.type_of)[THING:]) + THING).tolist():
            meets = abox.lattice.alternatives(abox.types[type])
            sorts = self._above(raw.Named(tbox.taxonomy.name(n)) for meet in meets for n in meet)
            self.possible |= sorts
            if len(meets) > 1 and tbox.world == "open":
                self.chosen |= sorts - {raw.ANYTHING}
        # A list of objects leaves no choice while nothing else can be of its sort.
        settled = {s.listing[0] for s in steps if s.listing}
        settled -= {s.listing[0] for s in steps if s.listing and _has_others(abox, *s.listing)}
        given: set[Symbol] = set()
        size = -1
        while size < (size := len(given) + len(self.chosen)):
            for needs, reads, gives, is_choice, listing in steps:
                if listing and listing[0] in settled and listing[0] not in given:
                    continue
                if needs <= self.possible:
                    if not gives <= given:
                        given |= self._above(gives)
                        self.possible |= given
                    if not gives <= self.chosen and (is_choice or self._is_swayed(reads)):
                        self.chosen |= self._above(gives) - {raw.ANYTHING}

    def bear_on(self, rule: ax.Rule) -> bool:
        step = _of_rule(rule)
        return step.needs <= self.possible and self._is_swayed(step.reads)

    def _is_swayed(self, symbols: set[Symbol]) -> bool:
        return _EQUALITY in self.chosen or not self.chosen.isdisjoint(symbols)

    def _above(self, symbols: Iterable[Symbol]) -> set[Symbol]:
        taxonomy, found = self._tbox.taxonomy, set(symbols)
        names = [s.name for s in found if isinstance(s, raw.Named) and taxonomy.declares(s.name)]
        numbers = reachable(list(map(taxonomy.number, names)), taxonomy.hierarchy.parents)
        return found | {raw.Named(name) for number in numbers for name in taxonomy.names(number)}


def _has_others(abox: ABox, sort: raw.Named, keys: list[str]) -> bool:
    """Say whether an object that is not listed is of a sort, or may be by a union."""
    lattice, objects = abox.lattice, abox.objects()
    others = np.setdiff1d(objects, abox.representatives(column(map(abox.dictionary.find, keys))))
    types = (abox.types[type] for type in distinct(abox.type_of[others]).tolist())
    wanted = lattice.sort(sort)
    return any(len(lattice.alternatives(t)) > 1 or lattice.includes(wanted, t) for t in types)


def _of_rule(rule: ax.Rule) -> _Step:
    needs: set[Symbol] = set()
    reads: set[Symbol] = set()
    gives: set[Symbol] = set()
    for atom in rule.body:
        if isinstance(atom, ax.Member):
            needs |= _needs(atom.sort)
            reads |= _symbols(atom.sort)
        elif atom.role.feature not in (SAME_AS, DIFFERENT_FROM):
            needs.add(atom.role)
    for atom in rule.head:
        if isinstance(atom, ax.Arc):
            gives.update((atom.role, atom.role.feature))
        else:
            _visit(atom.sort, True, gives)
    return _Step(needs, needs | reads, gives, False)


def _steps(axiom: ax.Axiom) -> Iterator[_Step]:
    chains: list[tuple[Path, Role]] = [((below,), above) for below, above in role_links(axiom)]
    match axiom:
        case ax.SubFeature(chain, role) if len(chain) > 1:
            chains.append((chain, role))
        case ax.Key(sort, roles):
            keyed: set[Symbol] = {Role(role.feature) for role in roles}
            yield _Step(keyed | _needs(sort), keyed | _symbols(sort), {_EQUALITY}, False)
    for chain, role in chains:
        names: set[Symbol] = {link.feature for link in chain}
        stored: set[Symbol] = {Role(link.feature) for link in chain}
        yield _Step(names, names, {role.feature}, False)
        yield _Step(stored, stored, {Role(role.feature)}, False)
    for sub, sup in inclusions(axiom):
        if isinstance(sub, raw.One) and class_name(sup):
            # The ABox has it.
            continue
        keys = [member.key for member in disjuncts(sup) if isinstance(member, raw.One)]
        if isinstance(sub, raw.Named) and class_name(sub) and len(keys) == len(disjuncts(sup)):
            yield _Step({sub}, {sub}, {_EQUALITY}, len(keys) > 1, (sub, keys))
            continue
        needs, reads = _needs(sub), _symbols(sub)
        while isinstance(sup, raw.Only):
            needs, reads = needs | {sup.role.feature}, reads | {sup.role.feature}
            sup = sup.filler
        gives: set[Symbol] = set()
        is_choice = _visit(sub, False, gives) | _visit(sup, True, gives)
        if isinstance(sup, raw.AtMost):
            needs, reads = needs | {sup.role.feature}, reads | _symbols(sup)
        yield _Step(needs, reads, gives, is_choice)


def _visit(part: Expression, holds: bool, gives: set[Symbol]) -> bool:
    """Collect what a description can make true, as a conclusion that `holds` or as a premise.

    Say whether it leaves a choice.
    """
    match part:
        case raw.Named() if holds and class_name(part):
            gives.add(part)
        case raw.One() if holds:
            gives.add(_EQUALITY)
        case raw.HasSelf(role) | raw.Some(role, raw.One() | Literal()) if holds:
            gives.update((role.feature, Role(role.feature)))
        case raw.AllOf(members) | raw.AnyOf(members):
            inner = [_visit(member, holds, gives) for member in members]
            is_union = holds and isinstance(part, raw.AnyOf) and len(members) > 1
            return any(inner) or is_union
        case raw.Except(kept, removed):
            return _visit(kept, holds, gives) | _visit(removed, not holds, gives) | (not holds)
        case raw.Some(role, filler) | raw.AtLeast(_, role, filler):
            if holds:
                gives.add(role.feature)
                if any(isinstance(p, raw.One | Literal) for p in parts(filler)):
                    gives.add(Role(role.feature))
            is_count = not holds and isinstance(part, raw.AtLeast) and part.count > 1
            gives.update([_EQUALITY] * is_count)
            is_open = _visit(filler, holds, gives)
            return is_count or (is_open and (has_class(filler) or Role(role.feature) in gives))
        case raw.Only(role, filler):
            gives.update([role.feature] * (not holds))
            return _visit(filler, holds, gives) | (not holds)
        case raw.AtMost(count, role, filler):
            gives.add(_EQUALITY if holds else role.feature)
            return _visit(filler, not holds, gives) | (not holds or count > 1)
    return False


def _needs(premise: Expression) -> set[Symbol]:
    match premise:
        case raw.Named() if class_name(premise):
            return {premise}
        case raw.AllOf(members):
            return set[Symbol]().union(*map(_needs, members))
        case raw.Some(role, filler):
            return {role.feature, *_needs(filler)}
    return set()


def _symbols(description: Expression) -> set[Symbol]:
    return {*sorts_in(description), *features_in(description)}


def _invents(axiom: ax.Axiom) -> Iterator[Expression]:
    """Yield the parts of an axiom that may call for a successor that is not stored."""
    for _, sup in inclusions(axiom):
        for part in parts(sup):
            if isinstance(part, raw.Some | raw.AtLeast) and not isinstance(part.filler, _NAMED):
                yield part


def _tests_the_unnamed(tbox: TBox, rule: ax.Rule) -> bool:
    tested = [atom.sort for atom in rule.body if isinstance(atom, ax.Member)]
    if all(map(is_sort, tested)):
        return False
    return not tbox.rules_suffice or any(any(_invents(axiom)) for axiom in tbox.logical_axioms)


def _tests_difference(tbox: TBox, rule: ax.Rule, abox: ABox) -> bool:
    if not any(isinstance(a, ax.Arc) and a.role.feature == DIFFERENT_FROM for a in rule.body):
        return False

    def parts_objects(axiom: ax.Axiom) -> bool:
        if isinstance(axiom, ax.Disjoint):
            return not is_different(axiom)
        return isinstance(axiom, ax.Declaration) or not is_propagated(axiom)

    return tbox.world == "closed" or any(map(parts_objects, tbox.axioms))


def _stands_alone(tbox: TBox, theory: ax.Theory) -> bool:
    """Say whether the successors that a theory calls for can be added with nothing else changed.

    They can if no other axiom speaks of its features, and the shared nodes are sorted alike.
    """
    groups, own = shared_paths(theory.sup), {role.feature for role in functions(theory)}
    paths = [path for group in groups for path in group if path]
    inner = {role.feature for path in paths for role in path[:-1]}
    if not all(isinstance(part, _THEORY_PARTS) for part in parts(theory.sup)):
        return False
    if any(a is not b and a == b[: len(a)] for a in paths for b in paths):
        return False
    if len(set(paths)) < len(paths):
        return False
    for other in tbox.axioms:
        match other:
            case _ if other == theory or own.isdisjoint(features_in(other)):
                pass
            case ax.Theory() if inner.isdisjoint(features_in(other)):
                pass
            case ax.Rule() | ax.Property() | ax.Declaration() | ax.HasTrait(_, "functional"):
                pass
            case ax.Domain(_, raw.Named()) | ax.Range(_, raw.Named()):
                pass
            case _:
                return False
    sorts = _sorts_along(tbox, theory)
    includes = tbox.lattice.includes
    return all(includes(sorts[a], sorts[b]) for g in groups for a in g for b in g if a)


def _sorts_along(tbox: TBox, theory: ax.Theory) -> dict[Path, Sort]:
    """Return the sort that a theory and the features' ranges give to the end of each path."""
    lattice = tbox.lattice
    found: defaultdict[Path, list[Sort]] = defaultdict(list)
    waiting: list[tuple[Path, Expression]] = [((), theory.sub), ((), untagged(theory.sup))]
    for path, description in waiting:
        for part in conjuncts(description):
            if isinstance(part, raw.Some):
                feature, reached = tbox.features.get(part.role.feature), (*path, part.role)
                declared = feature.declared.signatures if feature.declared else []
                found[reached] += [feature.range, *(range for _, range in declared)]
                waiting.append((reached, part.filler))
            elif isinstance(part, raw.Named) and part.name != TOP:
                found[path].append(lattice.sort(part))
    meets = {path: reduce(lattice.conjoin, sorts, lattice.top) for path, sorts in found.items()}
    return {(): lattice.top} | meets
