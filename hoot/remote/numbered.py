"""Asking a store that a push filled."""

from collections.abc import Mapping, Sequence

from hoot.base.literal import Literal
from hoot.base.names import sort_iri
from hoot.match.context import Context
from hoot.remote.store_layout import BLANK, NUMBER, UNION
from hoot.sorts import runs
from hoot.sparql.strategy import Strategy
from hoot.sparql.words import Lines, Words, either, required

# A sort with fewer subsorts is asked for by name, which every store has an index for.
FEW_SORTS = 64
_MOST_RANGES = 32


class Numbered(Strategy):
    """Each object has all its sorts as types, and the numbers of the lowest in `records`.

    Unless `same_numbers`, the store's numbers are not the TBox's, and only names are used.
    """

    def __init__(
        self,
        context: Context,
        records: str,
        same_numbers: bool,
        unions: Mapping[str, Sequence[str]],
    ) -> None:
        super().__init__(context)
        self.records, self.same_numbers = records, same_numbers
        self._unions = unions

    def instances(self, words: Words, term: str, sorts: Sequence[int]) -> Lines:
        if 0 in sorts:
            return self._numbered(words, term, words.fresh("number"))
        code = runs.join_all(map(self.taxonomy.code, sorts))
        ranges = list(zip(code[::2], code[1::2], strict=True))
        is_large = sum(stop - start for start, stop in ranges) > FEW_SORTS
        # The number of an undeclared sort lasts no longer than the process.
        is_known = self.same_numbers and max(sorts) < self.taxonomy.size
        if is_large and is_known and len(ranges) <= max(_MOST_RANGES, len(sorts)):
            number = words.fresh("number")
            tests = [f"({number} >= {start} && {number} < {stop})" for start, stop in ranges]
            return self._numbered(words, term, number) + required(either(tests))
        classes = [sort_iri(self.taxonomy.name(number)) for number in sorts]
        return words.typed(term, classes)

    def unions(self, words: Words, term: str, classes: Sequence[str], wholly: bool) -> list[Lines]:
        given = set(classes)
        fits = given.issuperset if wholly else given.intersection
        found = [key for key, members in self._unions.items() if fits(members)]
        union = words.fresh("union")
        typed = f"GRAPH <{self.records}> {{ {term} {words.term(UNION)} {union} }}"
        return [[typed, *required(f"({union} IN {words.listed(found)})")]] if found else []

    def call(self, words: Words, function: str, arguments: Sequence[str]) -> str:
        if function not in ("isBlank", "isIRI", "STR"):
            return super().call(words, function, arguments)
        (term,) = arguments
        start = words.term(Literal(BLANK).key)
        blank = f"(isIRI({term}) && STRSTARTS(STR({term}), {start}))"
        if function == "STR":
            return f"IF({blank}, {words.fresh('error')}, STR({term}))"
        return blank if function == "isBlank" else f"(isIRI({term}) && !{blank})"

    def _numbered(self, words: Words, term: str, number: str) -> Lines:
        return [f"GRAPH <{self.records}> {{ {term} {words.term(NUMBER)} {number} }}"]
