"""The hierarchies in a knowledge base that distances are measured in, and their members' names."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from typing import Protocol, runtime_checkable

import numpy as np

from hoot.base.errors import HootError
from hoot.base.names import OBJECT, TOP, is_bare
from hoot.base.plugins import entry_points, plugin
from hoot.columns.arrays import EMPTY, Column, column, concat, distinct
from hoot.distances.network import Network
from hoot.kb.view import Naming, View
from hoot.osf.vocabulary import Vocabulary
from hoot.reason.snapshot import Snapshot
from hoot.sorts.lattice import is_built_in
from hoot.syntax.parser import parse_sort
from hoot.syntax.raw import Named


@runtime_checkable
class Twinned(Protocol):
    """A `Naming` some of whose objects are one member, as synsets are in several languages."""

    def twins(self) -> tuple[Column, Column]:
        """Return some objects, and beside each the object whose place and links it takes."""


class Members(ABC):
    """Ids of the dictionary, placed in a network. `ids` and `nodes` are in the network's order."""

    naming: Naming | None = None

    def __init__(
        self,
        snapshot: Snapshot,
        ids: Column,
        child: Column,
        parent: Column,
        merge_cycles: bool,
        twins: tuple[Column, Column] = (EMPTY, EMPTY),
    ) -> None:
        """Each id in the first column of `twins` shares the node of the id beside it."""
        self._vocabulary = snapshot.vocabulary
        self._dictionary = snapshot.statements.dictionary
        # Whatever is no member gets the number of the top, which is the only one that links name.
        position = np.zeros(len(self._dictionary), np.int32)
        is_copy = np.zeros(len(position), np.bool_)
        is_copy[twins[0]] = twins[0] != twins[1]
        originals, is_own = ids[~is_copy[ids]], ~is_copy[child]
        position[originals] = np.arange(1, len(originals) + 1)
        position[twins[0]] = position[twins[1]]
        self.network, node = Network.build(
            len(originals) + 1, position[child[is_own]], position[parent[is_own]], merge_cycles
        )
        ids = concat([originals, ids[is_copy[ids]]])
        nodes = node[position[ids]]
        order = nodes.argsort(kind="stable")
        self.ids, self.nodes = ids[order], nodes[order]
        self.is_linked = np.isin(self.nodes, node[position[concat([child, parent])]])
        self.index = np.full(len(position), -1, np.int32)
        self.index[self.ids] = np.arange(len(ids))

    @abstractmethod
    def find(self, name: str) -> list[int]:
        """Return the indexes of the members that a name stands for, if any."""

    @abstractmethod
    def diagnosis(self, name: str) -> tuple[str, str | None]:
        """Say why a name stands for no member, and which name was most likely meant."""

    @abstractmethod
    def names(self, ids: Column) -> list[str]: ...

    def unknown(self, name: str) -> HootError:
        message, meant = self.diagnosis(name)
        return HootError(f"{message}; did you mean {meant}?" if meant else message)

    def _indexes(self, ids: Sequence[int]) -> list[int]:
        index = self.index.data
        return [index[id] for id in ids if 0 <= id < len(index) and index[id] >= 0]


class Sorts(Members):
    """The sorts under their stated is-a links. The names on a cycle are one sort."""

    def __init__(self, snapshot: Snapshot) -> None:
        tbox, dictionary = snapshot.tbox, snapshot.statements.dictionary
        used = sorted(
            name
            for name in snapshot.statements.sorts
            if name != TOP and not is_built_in(name) and not tbox.taxonomy.declares(name)
        )
        ids = concat([tbox.taxonomy.ids[1:], column(map(dictionary.find, used))])
        child, parent = (
            concat([stated, column(dictionary.find(link[end]) for link in tbox.told.links)])
            for end, stated in enumerate((tbox.links.subject, tbox.links.object))
        )
        super().__init__(snapshot, ids, child, parent, merge_cycles=True)

    def find(self, name: str) -> list[int]:
        key = self._key(name)
        return self._indexes([self._dictionary.find(key)]) if key else []

    def diagnosis(self, name: str) -> tuple[str, str | None]:
        if self._key(name):
            return f"the built-in sort {name} has no place in the taxonomy", None
        sorts, key = self._vocabulary.sorts, _spelled_out(name, self._vocabulary)
        if self._vocabulary.objects.contains(key.removeprefix("#")):
            return f"{name} is an object; name the features that link such objects", None
        return f"unknown sort {name}", sorts.meant(key)

    def names(self, ids: Column) -> list[str]:
        return list(map(self._vocabulary.writer.sort, self._dictionary.keys(ids)))

    def _key(self, name: str) -> str | None:
        sorts = self._vocabulary.sorts
        return sorts.find(name) or sorts.find(_spelled_out(name, self._vocabulary))


class Objects(Members):
    """The objects that some features link, and those of the same sorts that they leave alone."""

    def __init__(self, snapshot: Snapshot, features: Sequence[str], naming: Naming | None) -> None:
        view, self._abox, self._features = View(snapshot), snapshot.abox, features
        stated = [view.stated(_spelled_out(feature, snapshot.vocabulary)) for feature in features]
        for feature, links in zip(features, stated, strict=True):
            if not view.are_objects(links.values).all():
                raise HootError(f"the feature {feature} leads to values, and not only to objects")
        child = concat(links.subjects for links in stated)
        parent = concat(links.values for links in stated)
        linked = concat([child, parent])
        is_member = np.isin(self._abox.type_of, distinct(self._abox.type_of[linked]))
        if naming and (not len(linked) or is_member[naming.members].any()):
            self.naming, is_member[naming.members] = naming, True
        if not is_member.any():
            raise HootError(f"no link is stated for {' or '.join(features)}")
        twins: tuple[Column, Column] = EMPTY, EMPTY
        if isinstance(self.naming, Twinned) and {*features} <= {*self.naming.features}:
            twins = self.naming.twins()
        ids = np.flatnonzero(is_member)
        super().__init__(snapshot, ids, child, parent, merge_cycles=False, twins=twins)

    def find(self, name: str) -> list[int]:
        found = self.naming.find(name) if self.naming else ()
        return self._indexes(found or self._objects(name))

    def diagnosis(self, name: str) -> tuple[str, str | None]:
        if self._objects(name) or (self.naming and self.naming.find(name)):
            return f"{name} is not in the hierarchy of {' and '.join(self._features)}", None
        if self.naming and not name.startswith(("#", "<")):
            return f"unknown name {name}", self.naming.hint(name)
        known = (key.removeprefix(OBJECT) for key in self._dictionary.keys(self.ids))
        key = _spelled_out(name.removeprefix("#"), self._vocabulary)
        return f"unknown object {name}", self._vocabulary.objects.meant(key, known)

    def names(self, ids: Column) -> list[str]:
        own = self.naming.names(ids) if self.naming else [None] * len(ids)
        tag, keys = self._vocabulary.writer.object, self._dictionary.keys(ids)
        return [name or tag(key) for name, key in zip(own, keys, strict=True)]

    def _objects(self, name: str) -> list[int]:
        objects, text = self._vocabulary.objects, name.removeprefix("#")
        key = objects.find(text) or objects.find(
            _spelled_out(text, self._vocabulary).removeprefix(OBJECT)
        )
        if not key:
            return []
        return self._abox.node(
            self._dictionary.find(OBJECT + key if is_bare(key) else key)
        ).tolist()


def members_of(snapshot: Snapshot, features: Sequence[str]) -> Members:
    view = View(snapshot)
    plugins = (to for sort, to in entry_points("hoot.namings").items() if view.has_sort(sort))
    naming: Naming | None = next(filter(None, (plugin(to)(view) for to in plugins)), None)
    if features or naming:
        return Objects(snapshot, features or (naming.features if naming else ()), naming)
    return Sorts(snapshot)


def _spelled_out(text: str, vocabulary: Vocabulary) -> str:
    """Return the name that is written in quotes, in angle brackets or with a prefix."""
    if not text.replace("_", "").isalnum():
        with suppress(HootError):
            if isinstance(sort := parse_sort(text, vocabulary.prefixes), Named):
                return sort.name
    return text
