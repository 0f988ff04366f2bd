"""Lexicons joined by the interlingual index (ILI), and the hypernyms that they lend each other."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import permutations
from typing import NamedTuple

# The relations that are lent, each with its inverse.
LENT = {"hypernym": "hyponym", "instance_hypernym": "instance_hyponym"}
# Beyond so many synsets with one ILI id, each is linked with the first, and not with all.
MOST_ALL_PAIRS = 8


class Member(NamedTuple):
    """A synset that has an ILI id, or that stands in for one which its lexicon lacks."""

    id: str
    ili: str
    lexicon: str
    pos: str


class Link(NamedTuple):
    relation: str
    source: str
    target: str


class Concepts:
    """The synsets of all the lexicons of one load, by concept."""

    def __init__(self, members: Iterable[Member]) -> None:
        self._members = {member.id: member for member in members}
        self._concepts: defaultdict[str, list[Member]] = defaultdict(list)
        for member in self._members.values():
            self._concepts[member.ili].append(member)
        # Each stand-in that `borrowed` has made, with the synset that it stands for.
        self.stand_ins: dict[Member, str] = {}

    def translations(self) -> Iterator[tuple[str, str]]:
        """Yield the pairs of synsets that different lexicons have for one concept."""
        for first, *others in self._concepts.values():
            pairs: Iterable[tuple[Member, Member]] = (
                permutations([first, *others], 2)
                if len(others) < MOST_ALL_PAIRS
                else (pair for other in others for pair in ((first, other), (other, first)))
            )
            yield from ((a.id, b.id) for a, b in pairs if a.lexicon != b.lexicon)

    def borrowed(self, links: Set[Link], requires: Mapping[str, Set[str]]) -> Iterator[Link]:
        """Yield the links that each lexicon gains, given the lexicons that each requires."""
        lexicons = dict.fromkeys(member.lexicon for member in self._members.values())
        if len(lexicons) < 2:
            return
        upward = self._upward(links)
        for lexicon in lexicons:
            lenders = requires.get(lexicon, set()) & lexicons.keys() or {
                other for other in lexicons if lexicon not in requires.get(other, ())
            }
            found = self._gained(lexicon, lenders - {lexicon}, upward, links)
            yield from (link for link in dict.fromkeys(found) if link not in links)

    def _upward(self, links: Set[Link]) -> dict[str, list[tuple[str, Member, Member]]]:
        """Return the links up from each concept, where both ends are in the index."""
        found = defaultdict(list)
        for relation, source, target in sorted(link for link in links if link.relation in LENT):
            if source in self._members and target in self._members:
                below = self._members[source]
                found[below.ili].append((relation, below, self._members[target]))
        return found

    def _gained(
        self,
        lexicon: str,
        lenders: Set[str],
        upward: Mapping[str, list[tuple[str, Member, Member]]],
        links: Set[Link],
    ) -> Iterator[Link]:
        pending = [member for member in self._members.values() if member.lexicon == lexicon]
        made: set[str] = set()
        for member in pending:
            for relation, below, above in upward.get(member.ili, ()):
                if below.lexicon not in lenders:
                    continue
                targets = [own for own in self._concepts[above.ili] if own.lexicon == lexicon]
                if not targets:
                    stand_in = above._replace(id=f"{lexicon}-inferred-{above.ili}", lexicon=lexicon)
                    if stand_in.id not in made:
                        made.add(stand_in.id)
                        self.stand_ins[stand_in] = above.id
                        pending.append(stand_in)
                    targets = [stand_in]
                for target in targets:
                    yield Link(relation, member.id, target.id)
                    if Link(LENT[relation], above.id, below.id) in links:
                        yield Link(LENT[relation], target.id, member.id)
