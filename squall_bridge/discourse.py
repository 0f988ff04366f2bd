"""The context that a phrase is understood in, and the types of meanings."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import NamedTuple, TypeAlias

from attrs import field, frozen

from hoot import HootError, Object
from hoot.algebra import Var
from squall_bridge.logic import Formula, Term
from squall_bridge.tokeniser import Token

MAX_CLAUSES = 5_000


@frozen(eq=False)
class Occurrence:
    """A token in its place. `stem` is what it names, and `noun` a good name for its variable."""

    token: Token
    stem: str
    position: int = field(default=0, kw_only=True)
    noun: str = field(default="x", kw_only=True)


class Discourse:
    """What a sentence has introduced so far: its variables, and the nouns that `this` can mean.

    `peers` has the noun that each thing is one of, for superlatives. `warnings` tell of how the
    sentence is read, and so do `doubts` if it has no answer.
    """

    def __init__(self, written: Iterable[Var]) -> None:
        self.written = frozenset(written)
        self.peers: dict[Term, Description] = {}
        self.warnings: list[str] = []
        self.doubts: list[str] = []
        self._taken = {variable.name for variable in self.written}
        self._variables: dict[tuple[object, int], Var] = {}
        self._numbers: dict[str, Iterator[int]] = {}
        self._uses: Counter[object] = Counter()
        self._nouns: dict[int, tuple[str, Term]] = {}
        self._clauses = 0

    def fresh(self, name: str) -> Var:
        numbers, new = self._numbers.setdefault(name, count(2)), name
        while new in self._taken:
            new = f"{name}{next(numbers)}"
        self._taken.add(new)
        return Var(new)

    def variable(self, word: Occurrence, *, shared: bool = False) -> Var:
        """Return a determiner's variable: a new one each time that `and` repeats the word."""
        self._uses[word.position] += not shared
        key = word.position, self._uses[word.position]
        if key not in self._variables:
            self._variables[key] = self.fresh(word.noun)
        return self._variables[key]

    def alternatives(self, branches: Iterable[Callable[[], Formula]]) -> tuple[Formula, ...]:
        """Work out the branches of `or`, in which a repeated word keeps its variable."""
        before, after, found = self._uses, self._uses.copy(), []
        for branch in branches:
            self._uses = before.copy()
            found.append(branch())
            after |= self._uses
        self._uses = after
        return tuple(found)

    def mention(self, noun: Occurrence, term: Term, *, is_name: bool = False) -> None:
        self._nouns[noun.position] = "" if is_name else noun.stem, term

    def rename(self, old: Var, new: Term) -> None:
        self._nouns = {p: (n, new if t == old else t) for p, (n, t) in self._nouns.items()}

    def this(self, noun: Occurrence) -> Term:
        for position, (stem, term) in sorted(self._nouns.items(), reverse=True):
            if position < noun.position and stem == noun.stem:
                return term
        raise noun.token.error(f"there is no {noun.token.text} in scope for `this` to refer to")

    def first(self, pronoun: Occurrence) -> Term:
        """Return what `their` refers to: the first thing in the sentence."""
        if not self._nouns or min(self._nouns) > pronoun.position:
            raise pronoun.token.error(f"there is nothing for `{pronoun.token.text}` to refer to")
        return self._nouns[min(self._nouns)][1]

    @contextmanager
    def closed(self) -> Iterator[None]:
        """Forget afterwards the nouns of a negation, a universal or a count."""
        nouns = dict(self._nouns)
        yield
        self._nouns = nouns

    def spend(self, clauses: int) -> None:
        self._clauses += clauses
        if self._clauses > MAX_CLAUSES:
            raise HootError(f"the sentence multiplies out to more than {MAX_CLAUSES:,} clauses")


class Context(NamedTuple):
    """`arguments` come from prepositions, and those that are `lasting` reach nouns too.

    After `that`, `about` says what holds of a statement.
    """

    discourse: Discourse
    arguments: "tuple[tuple[Object, Term], ...]" = ()
    about: Callable[[Term], Formula] | None = None
    lasting: "tuple[tuple[Object, Term], ...]" = ()

    @property
    def initial(self) -> "Context":
        """The context of a noun or a relative clause, which the verb's prepositions miss."""
        return self._replace(arguments=self.lasting) if self.arguments else self


Sentence: TypeAlias = Callable[[Context], Formula]
Description: TypeAlias = Callable[[Term, Context], Formula]
Relation: TypeAlias = Callable[[Term, Term, Context], Formula]
NounPhrase: TypeAlias = Callable[[Description, Context], Formula]
Determiner: TypeAlias = Callable[[Description, Description, Context], Formula]
Modifier: TypeAlias = Callable[[Sentence, Context], Formula]
