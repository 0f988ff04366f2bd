"""Looking up the names that people write, and shortening the ones that we show."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from itertools import repeat
from operator import itemgetter

import numpy as np

from hoot.base.errors import NOWHERE, HootError, Place, nearest
from hoot.base.names import OBJECT, is_bare, local_name
from hoot.syntax.lexicon import RESERVED
from hoot.syntax.writer import Writer

_MANY = 10_000


class LocalNames:
    """Names in the order of the hashes of their local names.

    Most names of a large ontology have one namespace. Those need no index, as `contains` can
    try a local name there.

    >>> names = ["urn:x:cat", "http://y/#cat", "http://y/cat/", "cat"]
    >>> LocalNames(names, names.__contains__).iris("cat")
    ['http://y/#cat', 'urn:x:cat']
    """

    def __init__(self, names: Iterable[str], contains: Callable[[str], bool]) -> None:
        self._names = list(names)
        self._contains = contains
        self._usual = ""
        if len(self._names) > _MANY:
            middle = self._names[len(self._names) // 2]
            self._usual = middle.removesuffix(local_name(middle))
            others = rf"\n(?!{re.escape(self._usual)}[^/#:\n]*+\n)([^\n]++)"
            self._names = re.findall(others, "\n".join(["", *self._names, ""]))
        slashed: Iterable[str] = self._names
        for mark in "#:":
            slashed = map(str.replace, slashed, repeat(mark), repeat("/"))
        ends = map(itemgetter(2), map(str.rpartition, slashed, repeat("/")))
        hashes = np.fromiter(map(hash, ends), np.int64, len(self._names))
        order = hashes.argsort()
        self._order, self._hashes = order.data, hashes[order].data

    def iris(self, local: str) -> list[str]:
        start = bisect_left(self._hashes, hash(local))
        rows = self._order[start : bisect_right(self._hashes, hash(local), start)]
        names = set(map(self._names.__getitem__, rows))
        if self._usual and self._contains(self._usual + local):
            names.add(self._usual + local)
        return sorted(name for name in names if not is_bare(name) and local_name(name) == local)


_PLAIN = re.compile("[A-Za-z][A-Za-z0-9_-]*")
_LISTED = 8


class Namespace:
    """The sorts, the features or the objects that are known.

    A bare name is one declared in HOOT, or else the one IRI with that local name. `indexed` gives
    such IRIs without listing all names, or None if it cannot.
    """

    def __init__(
        self,
        kind: str,
        contains: Callable[[str], bool],
        listing: Callable[[], Iterable[str]],
        indexed: Callable[[str], list[str] | None] = lambda local: None,
    ) -> None:
        self.kind = kind
        self.contains = contains
        self.listing = listing
        self._indexed = indexed

    def plus(self, other: "Namespace") -> "Namespace":
        return Namespace(
            self.kind,
            lambda name: self.contains(name) or other.contains(name),
            lambda: {*self.listing(), *other.listing()},
            lambda local: sorted({*self.iris(local), *other.iris(local)}),
        )

    def iris(self, local: str) -> list[str]:
        """Return the IRIs that have a local name, whether its accents are composed or not."""
        if local.isascii():
            return self._spelt(local)
        forms = {local, *(unicodedata.normalize(form, local) for form in ("NFC", "NFD"))}
        return sorted({iri for form in forms for iri in self._spelt(form)})

    def _spelt(self, local: str) -> list[str]:
        found = self._indexed(local)
        return self._by_local_name.iris(local) if found is None else found

    @cached_property
    def _by_local_name(self) -> LocalNames:
        return LocalNames(self.listing(), self.contains)

    def find(self, name: str, place: Place = NOWHERE) -> str | None:
        if self.contains(name):
            return name
        if not name.isascii() and self.contains(composed := unicodedata.normalize("NFC", name)):
            return composed
        iris = self.iris(name) if is_bare(name) else []
        if len(iris) > 1:
            raise ambiguous(f"{self.kind} name {name}", iris, place)
        return iris[0] if iris else None

    def resolve(self, name: str, place: Place = NOWHERE) -> str:
        """Return what a name stands for. An unknown one stands for itself."""
        return self.find(name, place) or name

    def require(self, name: str, place: Place = NOWHERE) -> str:
        if found := self.find(name, place):
            return found
        shown = name if is_bare(name) else f"<{name}>"
        raise HootError(f"unknown {self.kind} {shown}{self.hint(name)}", place)

    def hint(self, name: str, among: Iterable[str] | None = None) -> str:
        """Return the end of a message about an unknown name."""
        meant = self.meant(name, among)
        return f"; did you mean {meant}?" if meant else ""

    def meant(self, name: str, among: Iterable[str] | None = None) -> str | None:
        """Return the name that an unknown one was most likely meant to be, as it is written."""
        known = {local_name(other): other for other in sorted(among or self.listing())}
        twin = known.get(local_name(name), name)
        if twin != name:
            return twin if is_bare(twin) else f"<{twin}>"
        found = nearest(local_name(name), known)
        return "#" * (self.kind == "object") + found if found else None

    def short(self, name: str) -> str | None:
        """Return an IRI's local name, if that leads back to it."""
        if is_bare(name):
            return None
        local = local_name(name)
        usable = _PLAIN.fullmatch(local) and local not in RESERVED and not self.contains(local)
        return local if usable and self.iris(local) == [name] else None


class Vocabulary:
    """The names of a knowledge base. `writer` prints them as briefly as will read back."""

    def __init__(
        self, sorts: Namespace, features: Namespace, objects: Namespace, prefixes: Mapping[str, str]
    ) -> None:
        self.objects = objects
        self.sorts = sorts
        self.features = features
        self.prefixes = prefixes
        self.writer = Writer(prefixes, self.abbreviate)

    def object(self, key: str, place: Place = NOWHERE) -> str:
        """Return the key of a known object, given what follows the `#` of its tag."""
        found = self.objects.require(key.removeprefix(OBJECT), place)
        return OBJECT + found if is_bare(found) else found

    def abbreviate(self, kind: str, key: str) -> str | None:
        if kind == "object":
            return None
        return (self.sorts if kind == "sort" else self.features).short(key)


def ambiguous(what: str, iris: list[str], place: Place) -> HootError:
    listed = ", ".join(f"<{iri}>" for iri in sorted(iris)[:_LISTED])
    more = f" and {len(iris) - _LISTED:,} more" if len(iris) > _LISTED else ""
    return HootError(f"the {what} is ambiguous; write one of {listed}{more}", place)
