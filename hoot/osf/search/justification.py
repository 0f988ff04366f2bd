"""The statements that a conclusion follows from, none of which can be spared.

Every conclusion is put as a description that nothing can fit. The prover is asked about that on
smaller and smaller parts of the statements, so whatever it can find, it can explain.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import islice
from typing import NamedTuple

from hoot.base.garbage import collect_if_much
from hoot.base.limits import EXPLANATION_EFFORT, STEPS_PER_EFFORT
from hoot.osf.features import conjuncts
from hoot.osf.inclusions import ASKED
from hoot.osf.search import concepts as c
from hoot.osf.search.concepts import BOTTOM
from hoot.osf.search.effort import Effort, Exhausted
from hoot.osf.search.modules import Modules, Symbol, symbols
from hoot.osf.search.prover import Nominals, Prover
from hoot.osf.search.theory import Theory
from hoot.osf.search.translation import EVERY_VALUE
from hoot.sorts.lattice import Lattice
from hoot.syntax.axioms import Assertion, Axiom, Inclusion, IsA, as_axiom
from hoot.syntax.raw import ANYTHING, AtLeast, AtMost, Expression, Named, Only, Role, Some

Premise = IsA | Assertion | Axiom

_FIRST_TRY = 16
_FIRST_UNITS = 0.02
# An explanation gets a third of the effort that is left for them all, but no less than this.
_LEAST_UNITS = 1
_STEPS_TO_READ = 50


class _Trial:
    """Puts one question to many sets of statements, within the effort for an explanation."""

    def __init__(
        self,
        prover: Callable[[Sequence[Premise], Effort], Prover],
        impossible: Expression,
        units: float,
    ) -> None:
        self.left = units
        self._prover, self._impossible = prover, impossible
        self._units, self._gave_up = _FIRST_UNITS, False

    def refutes(self, statements: Sequence[Premise]) -> bool:
        collect_if_much()
        # Search is sensitive to order, and it was in that of the files when it found this.
        ordered = sorted(statements, key=lambda one: (one.place.file or "", one.place.line or 0))
        prover = self._prover(ordered, effort := Effort(self._units))
        prover.saturation.allowance = effort.left / 2
        concept = prover.theory.translator.concept(self._impossible)
        try:
            return BOTTOM in prover.saturation.label(concept) or not prover.is_satisfiable(concept)
        except Exhausted:
            self._gave_up = True
            return False
        finally:
            self.left -= (effort.spent + _STEPS_TO_READ * len(statements)) / STEPS_PER_EFFORT

    def try_harder(self) -> bool:
        """Give each try more effort from now on, if one needed it and there is some left."""
        is_worth_it = self._gave_up and self.left > self._units
        self._units, self._gave_up = min(10 * self._units, self.left), False
        return is_worth_it


class Justifier:
    """`links_of` gives the is-a links up from a name, and `sort` reads a sort's key in a fact."""

    def __init__(
        self,
        lattice: Lattice,
        axioms: Sequence[Axiom],
        links_of: Callable[[str], Iterable[IsA]],
        sort: Callable[[str], Expression],
        data: Collection[str] = (),
    ) -> None:
        self._lattice = lattice
        self._axioms = axioms
        self._links_of = links_of
        self._sort = sort
        self._data = data
        self._left: float = EXPLANATION_EFFORT

    @cached_property
    def modules(self) -> Modules:
        return Modules(self._axioms)

    def module(self, seeds: Iterable[Symbol]) -> Iterable[Premise]:
        found = self.modules.module(seeds, links_of=self._links_of)
        return (self._axioms[one] if isinstance(one, int) else one for one in found)

    def prover(self, statements: Iterable[Premise], effort: Effort) -> Prover:
        axioms = [as_axiom(statement, self._sort) for statement in statements]
        prover = Prover(Theory(self._lattice, axioms, lambda name: (), data=self._data), effort)
        prover.assume(Nominals())
        return prover

    def within(self, statements: Sequence[Premise], impossible: Expression) -> list[Premise] | None:
        """Do what `explain` does, with only some statements to choose from."""
        return self._explain(lambda: [statements], impossible, ())

    def explain(
        self, impossible: Expression, facts: Sequence[Premise] = (), given: Sequence[Axiom] = ()
    ) -> list[Premise] | None:
        """Return why nothing fits a description, or None if that cannot be shown.

        Some of the `facts` may be needed. What is `given` is assumed, and never part of the answer.
        """
        known = [s for fact in facts for s in symbols(as_axiom(fact, self._sort))]
        seeds = [*(s for tree in (impossible, *given) for s in symbols(tree)), *known]

        def ever_more() -> Iterator[list[Premise]]:
            # What is said of an object that was not reached seldom matters, so it is tried last.
            for others in [[], objects] if (objects := self.modules.objects) else [[]]:
                module = iter(self.module([*seeds, *others]))
                yield (found := [*facts, *islice(module, _FIRST_TRY)])
                while more := list(islice(module, len(found) - len(facts))):
                    yield (found := found + more)

        return self._explain(ever_more, impossible, given)

    def _explain(
        self,
        tries: Callable[[], Iterable[Sequence[Premise]]],
        impossible: Expression,
        given: Sequence[Axiom],
    ) -> list[Premise] | None:
        """A wrong guess can be far harder than the right one, so each gets little at first."""
        seeds = [s for tree in (impossible, *given) for s in symbols(tree)]
        # What the question mentions bears on the rules, as the top and bottom features do.
        given = [*given, Inclusion(ASKED, impossible)]
        units = max(self._left / 3, _LEAST_UNITS)
        trial = _Trial(lambda some, effort: self.prover([*given, *some], effort), impossible, units)
        found = self._find(tries, seeds, trial)
        self._left -= max(0, units - trial.left - _LEAST_UNITS / 10)
        return found

    def _find(
        self, tries: Callable[[], Iterable[Sequence[Premise]]], seeds: list[Symbol], trial: _Trial
    ) -> list[Premise] | None:
        while True:
            for statements in tries():
                chains = self._chains(statements, seeds)
                if trial.refutes(kept := [*chains]):
                    kept = self._shrunk(kept, seeds, trial)
                    if trial.try_harder():
                        kept = self._shrunk(kept, seeds, trial)
                    needed = {one for link in kept for one in chains[link]}
                    return [one for one in dict.fromkeys(statements) if one in needed]
            if not trial.try_harder():
                return None

    def _chains(
        self, statements: Sequence[Premise], seeds: list[Symbol]
    ) -> dict[Premise, list[Premise]]:
        """Let one link stand for a chain of links through sorts that nothing else mentions."""
        links = [one for one in dict.fromkeys(statements) if isinstance(one, IsA)]
        others = (as_axiom(one, self._sort) for one in statements if not isinstance(one, IsA))
        mentioned = {*seeds, *(symbol for one in others for symbol in symbols(one))}
        ups, downs = Counter(link.sub for link in links), Counter(link.sup for link in links)
        onward = {
            link.sub: link
            for link in links
            if ups[link.sub] == downs[link.sub] == 1 and Named(link.sub) not in mentioned
        }
        chains: dict[Premise, list[Premise]] = {}
        for one in statements:
            if not isinstance(one, IsA):
                chains[one] = [one]
            elif one.sub not in onward:
                chain = [one]
                while chain[-1].sup in onward:
                    chain.append(onward[chain[-1].sup])
                chains.setdefault(IsA(one.sub, chain[-1].sup), [*chain])
        return chains

    def _shrunk(
        self, found: Sequence[Premise], seeds: list[Symbol], trial: _Trial
    ) -> list[Premise]:
        """Drop ever shorter stretches of the statements, the latest first."""
        modules = Modules([as_axiom(statement, self._sort) for statement in found])
        seeds = [*seeds, *modules.objects]

        def reached(positions: Collection[int]) -> list[int]:
            return sorted(one for one in modules.module(seeds, positions) if isinstance(one, int))

        kept = reached(range(len(found)))
        length = 1 << max(0, len(kept).bit_length() - 2)
        while length:
            stop = len(found)
            while trial.left > 0 and (stretch := [at for at in kept if at < stop][-length:]):
                stop, rest = stretch[0], reached(set(kept).difference(stretch))
                if trial.refutes([found[position] for position in rest]):
                    kept = rest
            length = 0 if length == 1 else max(1, min(length, len(kept)) // 2)
        return [found[position] for position in kept]


class Contradiction(NamedTuple):
    """What lies at the end of a `path` of links would have to be in all of some `sorts`."""

    path: tuple[Role, ...]
    sorts: tuple[Expression, ...]


def contradiction(prover: Prover, description: Expression) -> Contradiction | None:
    """Return where a description goes wrong, unless that depends on a choice."""
    concepts, saturation, theory = prover.concepts, prover.saturation, prover.theory
    context, path, seen = theory.translator.concept(description), list[Role](), set[int]()
    while BOTTOM in (label := saturation.label(context)) and context not in seen:
        seen.add(context)
        if clashing := _clashing(prover, label):
            sorts = map(partial(_described, prover), clashing)
            members = [part for sort in sorts if sort for part in conjuncts(sort)]
            return Contradiction(tuple(path), tuple(dict.fromkeys(members))) if members else None
        solution = saturation.values.solve(label)
        for because in (why for one, why in solution.follows if one == BOTTOM) if solution else ():
            return _among_values(prover, tuple(path), because)
        for existential in sorted(label & concepts.of_kind[c.SOME]):
            role = concepts.parts[existential][1]
            saturation.label(link := saturation.link(existential, concepts.pushed(role, label)))
            if (
                BOTTOM in saturation.label(target := saturation.targets[link])
                and target not in seen
            ):
                context = target
                path.append(theory.roles.role(role))
                break
    return None


def _described(prover: Prover, concept: int) -> Expression | None:
    kind, parts = prover.concepts.kinds[concept], prover.concepts.parts[concept]
    if kind == c.MOST_VALUES and (parts[0], parts[2]) == (0, EVERY_VALUE):
        return AtMost(0, prover.theory.roles.role(parts[1]), ANYTHING)
    return prover.theory.translator.description(concept)


def _clashing(prover: Prover, label: set[int]) -> Sequence[int]:
    excluded = prover.concepts.excluded
    for concept in sorted(label):
        if others := excluded.get(concept, set()) & label:
            return concept, min(others)
        if concept in prover.concepts.compound and BOTTOM in prover.theory.told(concept):
            return [concept]
    return ()


def _among_values(prover: Prover, path: tuple[Role, ...], bounds: Sequence[int]) -> Contradiction:
    translator = prover.theory.translator
    sorts = [sort for sort in map(translator.description, bounds) if sort]
    of_one = [sort for sort in sorts if isinstance(sort, Some | Only)]
    are_functions = all(sort.count == 1 for sort in sorts if isinstance(sort, AtMost | AtLeast))
    if len(of_one) > 1 and are_functions:
        return Contradiction((*path, of_one[0].role), tuple(sort.filler for sort in of_one))
    return Contradiction(path, tuple(sorts))
