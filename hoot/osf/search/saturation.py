"""All that follows from a concept with no choice, worked out once and shared.

A concept that is asked about gets a *context*: the label of a node of which only that is known.
It starts as a copy of a parent's, so only what is new costs any work. A context is *finished* if
it and the contexts of its successors make a model, which then shows that nothing more follows.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence, Set

from hoot.columns.memo import Memo
from hoot.osf.search import concepts as c
from hoot.osf.search.concepts import BOTTOM, TOP, UNFINISHED
from hoot.osf.search.effort import Effort, Exhausted
from hoot.osf.search.theory import Theory
from hoot.osf.search.value_solver import ValueSolver

_NOTHING: frozenset[int] = frozenset()
# What holds of a link if it does of its target.
_INHERITED = {BOTTOM, UNFINISHED}


class Saturation:
    """`labels` has the contexts so far, which never change once they are handed out.

    What flows back from a successor is polynomial, and free. What universals push forwards can
    multiply the contexts, so it is charged to the effort, and stops when `allowance` is spent.
    """

    def __init__(self, theory: Theory, effort: Effort, allowance: float) -> None:
        self.theory = theory
        self.concepts = theory.concepts
        self.effort = effort
        self.allowance = allowance
        self.values = ValueSolver(theory, effort)
        self.labels: dict[int, set[int]] = {}
        self.targets: dict[int, int] = {}
        self.refuters = Memo[int, set[int]](self._refuters)
        # Two sets meet faster than a set and a dictionary's keys.
        self._paired = set(theory.partners)
        self._partners = {a: set(others) for a, others in theory.partners.items()}
        self._unfinished: set[int] = set()
        self._takes_parent = Memo[tuple[int, int], bool](self._has_room_for_parent)
        # The contexts that may still grow, each with those that inherit from it.
        self._heirs: dict[int, list[int]] = {}
        self._sources: defaultdict[int, list[int]] = defaultdict(list)
        self._unions: defaultdict[int, list[int]] = defaultdict(list)
        self._parents: dict[int, Sequence[int]] = {}
        self._stack: list[int] = []
        self._pending: dict[int, set[int]] = {}
        self._changed: dict[int, None] = {}
        self._spare: int | None = None
        self._saturate(TOP)

    def label(self, concept: int) -> set[int]:
        if concept not in self.labels:
            self._saturate(concept)
        return self.labels[concept]

    def forget(self, concept: int) -> None:
        """Drop a context, if it was the last one asked for, cost no effort and serves no other."""
        if concept == self._spare:
            del self.labels[concept]
            self._spare = None

    def is_finished(self, concept: int) -> bool:
        return UNFINISHED not in self.label(concept) and concept not in self._unfinished

    def link(self, existential: int, pushed: Set[int]) -> int:
        """Return the link that an existential makes from a node which pushes some concepts."""
        target = self.targets[existential]
        missing = pushed - self.labels[target]
        if not missing:
            return existential
        role = self.concepts.parts[existential][1]
        return self.concepts.make(c.LINK, (role, self.concepts.meet([target, *missing])))

    def settles(self, role: int, target: int) -> bool:
        """Say whether a successor in this context needs no node of its own."""
        return self.is_finished(target) and self._takes_parent[target, role]

    def _refuters(self, concept: int) -> set[int]:
        """Return the concepts that contradict one at once."""
        label, excluded = self.label(concept), self.concepts.excluded
        if BOTTOM in label:
            return {TOP}
        return set[int]().union(*map(excluded.__getitem__, excluded.keys() & label))

    def _saturate(self, start: int) -> None:
        of_kind, spent = self.concepts.of_kind, self.effort.spent
        self._stack.append(start)
        self._complete()
        while self._changed:
            changed, self._changed = self._changed, {}
            for context in changed:
                self._changed.pop(context, None)
                self._combine_restrictions(context)
                self._complete()
        if of_kind[c.OR] or of_kind[c.MOST] or of_kind[c.NOMINAL]:
            self._judge()
        serves = self._heirs[start] or start in self._sources or start in self._unions
        self._spare = None if serves or self.effort.spent > spent else start
        for table in (self._heirs, self._sources, self._unions):
            table.clear()

    def _complete(self) -> None:
        """Start the contexts on the stack, each after those that it depends on."""
        stack, labels, parents = self._stack, self.labels, self._parents
        if self._pending:
            self._drain()
        while stack:
            context = stack[-1]
            if context in labels:
                stack.pop()
            elif context not in parents:
                stack += [c for c in self._open(context) if c not in labels and c not in parents]
            else:
                self._start(stack.pop())
                self._drain()

    def _open(self, context: int) -> list[int]:
        concepts = self.concepts
        told = self._parents[context] = self.theory.told(context)
        self._heirs.setdefault(context, [])
        needed = [concept for concept in told if concept in concepts.compound]
        kind = concepts.kinds[context]
        if kind in (c.SOME, c.LINK):
            *_, role, target = concepts.parts[context]
            if kind == c.SOME and (range := self.theory.ranges[role]) != TOP:
                target = concepts.meet([target, range])
            self.targets[context] = target
            needed.append(target)
        elif kind == c.OR:
            needed += concepts.parts[context]
        return needed

    def _start(self, context: int) -> None:
        labels, heirs, concepts = self.labels, self._heirs, self.concepts
        kind = concepts.kinds[context]
        new = {context} if kind != c.LINK else set()
        inherited = []
        for parent in self._parents.pop(context):
            if parent not in concepts.compound:
                new.add(parent)
                continue
            if parent in labels:
                inherited.append(labels[parent])
            if parent in heirs:
                heirs[parent].append(context)
        if not inherited and context != TOP:
            inherited.append(labels.get(TOP, set()))
        if TOP in heirs and context != TOP:
            heirs[TOP].append(context)
        # What follows from the members of one parent's label is that parent's to find.
        largest = max(inherited, key=len, default=_NOTHING)
        own = labels[context] = set(largest)
        new.update(*[label for label in inherited if label is not largest])
        self._send(context, new)
        self._pass_on(context, own)
        if (target := self.targets.get(context)) is not None:
            if target in heirs:
                self._sources[target].append(context)
            elif not self.settles(concepts.parts[context][-2], target):
                self._send(context, {UNFINISHED})
            self._follow(context, labels.get(target, _NOTHING))
        elif kind == c.OR:
            for member in concepts.parts[context]:
                self._unions[member].append(context)
            self._unite(context)

    def _drain(self) -> None:
        pending, labels, of_kind = self._pending, self.labels, self.concepts.of_kind
        partners, excluded = self.theory.partners, self.concepts.excluded
        paired, restrictive = self._paired, self.concepts.restrictive
        while pending:
            context = next(iter(pending))
            own = labels[context]
            new = pending.pop(context) - own
            if not new:
                continue
            own |= new
            self._pass_on(context, new)
            if not own.isdisjoint(restrictive):
                self._changed[context] = None
            if BOTTOM in own:
                continue
            found: set[int] = set()
            for a in new & paired:
                if met := self._partners[a] & own:
                    found.update(map(partners[a].__getitem__, met))
            for a in excluded.keys() & new:
                if not excluded[a].isdisjoint(own):
                    found.add(BOTTOM)
            if of_kind[c.SELF] and (loops := own & of_kind[c.SELF]):
                found |= self._along_loops(loops, own, new)
            if found:
                self._conclude(context, found)

    def _send(self, context: int, concepts: set[int]) -> None:
        """The caller gives the set up."""
        if (waiting := self._pending.setdefault(context, concepts)) is not concepts:
            waiting |= concepts

    def _pass_on(self, context: int, new: set[int]) -> None:
        for heir in self._heirs[context]:
            if missing := new - self.labels[heir]:
                self._send(heir, missing)
        for source in self._sources.get(context, ()):
            self._follow(source, new)
        for union in self._unions.get(context, ()):
            self._unite(union)

    def _conclude(self, context: int, found: set[int]) -> None:
        labels, heirs = self.labels, self._heirs
        found = found - labels[context]
        implied: set[int] = set()
        for concept in found & self.concepts.compound:
            if concept in labels:
                if concept not in implied:
                    implied |= labels[concept]
            elif concept not in self._parents:
                heirs.setdefault(concept, [])
                self._stack.append(concept)
            if concept in heirs:
                heirs[concept].append(context)
        implied |= found - self.concepts.of_kind[c.LINK]
        self._send(context, implied)

    def _follow(self, link: int, new: Set[int]) -> None:
        """Draw for a link the conclusions from what its target was found to be."""
        found = self.concepts.pushed(self.concepts.parts[link][-2] ^ 1, new)
        found |= _INHERITED & new
        if found:
            self._conclude(link, found)

    def _unite(self, union: int) -> None:
        """Give a union what all its members that can have an instance have in common."""
        members = [self.labels.get(member, set()) for member in self.concepts.parts[union]]
        possible = [label for label in members if BOTTOM not in label]
        self._send(union, set.intersection(*possible) if possible else {BOTTOM})

    def _along_loops(self, loops: set[int], own: set[int], new: set[int]) -> set[int]:
        concepts, found = self.concepts, set()
        for loop in loops:
            for role in (concepts.parts[loop], concepts.parts[loop] ^ 1):
                found |= concepts.pushed(role, own if loop in new else new)
        return found

    def _combine_restrictions(self, context: int) -> None:
        """Let a context's values, universals and functions act on what it must have."""
        concepts, own = self.concepts, self.labels[context]
        if BOTTOM in own:
            return
        found: set[int] = set()
        try:
            if solution := self.values.solve(own):
                found.update(concept for concept, _ in solution.follows)
        except Exhausted:
            found.add(UNFINISHED)
        is_left_to_search = self.allowance <= 0 and UNFINISHED in own
        by_role = {} if is_left_to_search else self._existentials(own)
        pushes = {role: concepts.pushed(role, own) for role in by_role}
        for roles in self._functions(own, by_role):
            shared = {self.targets[e] for role in roles for e in by_role[role]}
            shared.update(*(pushes[role] for role in roles))
            pushes.update(dict.fromkeys(roles, shared))
        for role, pushed in pushes.items():
            for existential in by_role[role] if pushed else ():
                link = self.link(existential, pushed)
                if link != existential:
                    cost = 3 + len(pushed) // 2 + (0 if link in self.labels else 30 + len(own) // 2)
                    found.add(link if self._pay(cost) else UNFINISHED)
        if found:
            self._conclude(context, found)

    def _pay(self, cost: int) -> bool:
        if self.allowance <= 0:
            return False
        self.allowance -= cost
        self.effort.spent += cost
        return True

    def _existentials(self, label: set[int]) -> dict[int, list[int]]:
        by_role, parts = defaultdict(list), self.concepts.parts
        for existential in label & self.concepts.of_kind[c.SOME]:
            by_role[parts[existential][1]].append(existential)
        return by_role

    def _functions(self, label: set[int], by_role: dict[int, list[int]]) -> Iterable[list[int]]:
        """Yield the roles whose successors must all be one."""
        parts, above = self.concepts.parts, self.theory.roles.above
        for limit in label & self.concepts.of_kind[c.MOST]:
            if parts[limit][0] == 1 and parts[limit][2] == TOP:
                roles = [role for role in by_role if parts[limit][1] in above[role]]
                if sum(len(by_role[role]) for role in roles) > 1:
                    yield roles

    def _judge(self) -> None:
        """Find the new contexts that are no model of themselves, and all that lead to those."""
        self._unfinished.update(context for context in self._heirs if self._needs_choice(context))
        for target, sources in self._sources.items():
            for source in sources:
                if not self.settles(self.concepts.parts[source][-2], target):
                    self._send(source, {UNFINISHED})
        self._drain()

    def _needs_choice(self, context: int) -> bool:
        own, parts, of_kind = self.labels[context], self.concepts.parts, self.concepts.of_kind
        if not own.isdisjoint(of_kind[c.NOMINAL]):
            return True
        if any(own.isdisjoint(parts[union]) for union in own & of_kind[c.OR]):
            return True
        limits = own & of_kind[c.MOST]
        return any(self._count(own, limit) > parts[limit][0] for limit in limits)

    def _has_room_for_parent(self, key: tuple[int, int]) -> bool:
        own, parts = self.labels[key[0]], self.concepts.parts
        back = self.theory.roles.above[key[1] ^ 1]
        limits = (limit for limit in own & self.concepts.of_kind[c.MOST] if parts[limit][1] in back)
        return all(self._count(own, limit) < parts[limit][0] for limit in limits)

    def _count(self, label: set[int], limit: int) -> int:
        """Return how many successors a limit might count."""
        parts, of_kind, above = self.concepts.parts, self.concepts.of_kind, self.theory.roles.above
        most, counted, filler = parts[limit]
        wanted = [parts[e] for e in label & of_kind[c.SOME] if counted in above[parts[e][1]]]
        loops = (parts[loop] for loop in label & of_kind[c.SELF])
        has_loop = any(counted in above[role] or counted in above[role ^ 1] for role in loops)
        if (most, filler) == (1, TOP) and len({(n, role) for n, role, _ in wanted}) == 1:
            # These have been made one.
            wanted = wanted[:1]
        return has_loop + sum(count for count, _, _ in wanted)
