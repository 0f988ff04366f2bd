"""Looking up the names that people write, and shortening the ones that we show."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property, partial
from itertools import repeat
from operator import itemgetter

import numpy as np

from hoot.base.errors import NOWHERE, HootError, Place, nearest
from hoot.base.literal import CHARACTER
from hoot.base.names import (
    HOOT,
    NOTHING,
    OBJECT,
    STANDARD_PREFIXES,
    TOP,
    is_bare,
    is_label,
    local_name,
    name_of,
)
from hoot.osf.labels import NO_LABELS, Labels
from hoot.syntax.lexicon import OBO_ID, RESERVED
from hoot.syntax.module import undeclared
from hoot.syntax.raw import Expression
from hoot.syntax.traversal import Tree, renamed, replaced
from hoot.syntax.writer import Writer, quoted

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
_SERIAL = re.compile("[A-Za-z]+_[0-9]{2,}")
_IRI = re.compile(r'(?:[A-Za-z][A-Za-z0-9+.-]*://|urn:|tag:|file:)[^\x00- <>"{}|^`\\]*')
_LISTED = 8
# A question may leave out `owl:`, as in Protégé, unless a user's class has the name.
_EXTREMES = {"Thing": TOP, "Nothing": NOTHING}
_OWN = (HOOT, *STANDARD_PREFIXES.values())
# The built-in sorts, and how each is written where a user's class has taken its name.
_BUILT_IN = {
    **{name: f"xsd:{name}" for name in ("boolean", "integer", "string")},
    "float": "{xsd:double; xsd:float}",
    "character": f"<{CHARACTER}>",
}


class Namespace:
    """The sorts, the features or the objects that are known.

    A bare name is one declared in HOOT, or else the one IRI with that local name. `indexed` gives
    such IRIs without listing all names, or None if it cannot. A user's name comes before one of
    HOOT's or RDF's own. A name in single quotes is a label, or else an OBO id.
    """

    def __init__(
        self,
        kind: str,
        contains: Callable[[str], bool],
        listing: Callable[[], Iterable[str]],
        indexed: Callable[[str], list[str] | None] = lambda local: None,
        labels: Labels = NO_LABELS,
    ) -> None:
        self.labels = labels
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
            other.labels if self.labels is NO_LABELS else self.labels,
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
        name = str.__str__(name)  # An rdflib term equals no plain string.
        if self.contains(name) and not self._is_taken(name):
            return name
        if is_label(name):
            return self._only(self._labelled(name[1:-1]), f"label {name}", place)
        if OBO_ID.fullmatch(name):
            return self._only(self._identified(name), f"id {name}", place)
        if not name.isascii() and self.contains(composed := unicodedata.normalize("NFC", name)):
            return composed
        return self._only(self.iris(name) if is_bare(name) else [], f"name {name}", place)

    def _only(self, keys: list[str], what: str, place: Place) -> str | None:
        if len(keys) > 1:
            keys = [key for key in keys if not key.startswith(_OWN)] or keys
            keys = [key for key in keys if not key.startswith(HOOT)] or keys
        if len(keys) > 1:
            raise ambiguous(f"{self.kind} {what}", keys, place)
        return keys[0] if keys else None

    def _is_taken(self, name: str) -> bool:
        """Say whether a user's class has the name of a built-in sort."""
        if name not in _BUILT_IN or self.kind != "sort":
            return False
        return not all(iri.startswith(_OWN) for iri in self.iris(name))

    def _labelled(self, text: str) -> list[str]:
        """An obsolete term gives way to a live one with the same label."""
        keys = self._among(self.labels.bearers(text))
        if len(keys) > 1:
            keys = [key for key in keys if key not in self.labels.obsolete] or keys
        return keys or self._identified(text)

    def _among(self, keys: Iterable[str]) -> list[str]:
        names = {key.removeprefix(OBJECT) if self.kind == "object" else key for key in keys}
        return sorted(filter(self.contains, names))

    def _identified(self, id: str) -> list[str]:
        return self.iris(id.replace(":", "_")) if OBO_ID.fullmatch(id) else []

    def resolve(self, name: str, place: Place = NOWHERE) -> str:
        """Return what a name stands for. An unknown one stands for itself, unless it is a label."""
        return self.require(name, place) if is_label(name) else self.find(name, place) or name

    def require(self, name: str, place: Place = NOWHERE) -> str:
        if found := self.find(name, place):
            return found
        if self.kind == "sort" and name in _EXTREMES:
            return _EXTREMES[name]
        shown, hint = name if is_bare(name) else f"<{name}>", self.hint(name)
        if is_label(name) and OBO_ID.fullmatch(id := name[1:-1]):
            shown, hint = (
                id,
                hint or f"; no loaded term has that id, and {undeclared(id.split(':')[0])}",
            )
        elif is_label(name) and not hint:
            hint = "; single quotes hold a label, and a string goes between double quotes"
        raise HootError(f"unknown {self.kind} {shown}{hint}", place)

    def hint(self, name: str, among: Iterable[str] | None = None) -> str:
        """Return the end of a message about an unknown name."""
        if term := self.labels.merged_into(name[1:-1] if is_label(name) else name):
            label = self.labels.of(term)
            return f"; it is an alt_id of {local_name(term)}" + (f" '{label}'" if label else "")
        meant = self.meant(name, among)
        return f"; did you mean {meant}?" if meant else ""

    def meant(self, name: str, among: Iterable[str] | None = None) -> str | None:
        """Return the name that an unknown one was most likely meant to be, as it is written."""
        if is_label(name):
            return self._label_near(name[1:-1])
        if self._among(self.labels.bearers(name)) and len(name) > 1:
            return self._tagged(quoted(name))
        known = {local_name(other): other for other in sorted(among or self.listing())}
        twin = known.get(local_name(name), name)
        if twin != name:
            return twin if is_bare(twin) else f"<{twin}>"
        # One serial number is no misspelling of the next.
        if _SERIAL.fullmatch(local_name(name)):
            known = {local: key for local, key in known.items() if not _SERIAL.fullmatch(local)}
        found = nearest(local_name(name), known)
        return self._tagged(found) if found else None

    def _label_near(self, text: str) -> str | None:
        found = nearest(text, (t for t, keys in self.labels.by_text.items() if self._among(keys)))
        return self._tagged(quoted(found)) if found else None

    def _tagged(self, name: str) -> str:
        return "#" * (self.kind == "object") + name

    def short(self, name: str) -> str | None:
        """Return an IRI's local name, if that leads back to it."""
        if is_bare(name):
            return _BUILT_IN[name] if self._is_taken(name) else None
        local = local_name(name)
        if not _PLAIN.fullmatch(local) or local in RESERVED:
            return None
        if self.contains(local) and not self._is_taken(local):
            return None
        iris = self.iris(local)
        return local if ([i for i in iris if not i.startswith(HOOT)] or iris) == [name] else None


class Vocabulary:
    """The names of a knowledge base. `writer` prints them as briefly as will read back."""

    def __init__(
        self,
        sorts: Namespace,
        features: Namespace,
        objects: Namespace,
        prefixes: Mapping[str, str],
        datatypes: Mapping[str, Expression] | None = None,
    ) -> None:
        self.datatypes = datatypes or {}
        self.objects = objects
        self.sorts = sorts
        self.features = features
        self.labels = sorts.labels
        self.prefixes = prefixes
        # A method would make a cycle, and keep the objects of an old version in memory.
        self.abbreviate = partial(_abbreviated, sorts, features)
        self.writer = Writer(prefixes, self.abbreviate)

    def resolved(self, tree: Tree, find: Callable[[str, Place], str]) -> Tree:
        """Look up the sorts in an expression, and write out those that are defined datatypes."""
        found = renamed(tree, find)
        return replaced(found, self.datatypes) if self.datatypes else found

    @cached_property
    def labelling(self) -> Writer:
        """A writer for people, which puts labels beside opaque names and so may not read back."""

        def labelled(kind: str, key: str) -> str:
            return self.labels.show(key, getattr(self.writer, kind)(key).removeprefix("#"))

        return Writer(self.prefixes, labelled)

    def object(self, key: str, place: Place = NOWHERE) -> str:
        """Return the key of a known object, given what follows the `#` of its tag."""
        found = self.objects.require(key.removeprefix(OBJECT), place)
        return OBJECT + found if is_bare(found) else found

    def key(self, text: str) -> str | None:
        """Return the key for a known sort or an IRI without brackets, and None for other text."""
        text = str.__str__(text)
        if self.sorts.contains(text):
            return text
        is_iri = _IRI.fullmatch(text) and ("://" in text or text.split(":")[0] not in self.prefixes)
        return name_of(text) if is_iri else None


def _abbreviated(sorts: Namespace, features: Namespace, kind: str, key: str) -> str | None:
    return None if kind == "object" else (sorts if kind == "sort" else features).short(key)


def ambiguous(what: str, iris: list[str], place: Place) -> HootError:
    listed = ", ".join(f"<{iri}>" for iri in sorted(iris)[:_LISTED])
    more = f" and {len(iris) - _LISTED:,} more" if len(iris) > _LISTED else ""
    return HootError(f"the {what} is ambiguous; write one of {listed}{more}", place)
