"""From HOOT modules to facts in columns: bare names resolved, and ground terms flattened."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import filterfalse

import numpy as np

from hoot.abox.sort_keys import sort_keys
from hoot.base.errors import HootError, Place
from hoot.base.literal import Literal
from hoot.base.names import (
    HAS_SET,
    MEMBER,
    OBJECT,
    SET,
    TOP,
    TYPE,
    VALUE,
    is_anonymous,
    is_bare,
    is_label,
)
from hoot.columns.arrays import concat, distinct
from hoot.columns.dictionary import Dictionary
from hoot.columns.triples import Triples
from hoot.formats.owl.ontology import Ontology
from hoot.osf.features import has_class
from hoot.osf.labels import Labels
from hoot.osf.unifier import walk
from hoot.osf.vocabulary import Namespace, Vocabulary
from hoot.sorts.lattice import is_built_in
from hoot.syntax import axioms as ax
from hoot.syntax.axioms import Axiom
from hoot.syntax.module import Module
from hoot.syntax.raw import ANYTHING, Argument, Named, RawTerm
from hoot.syntax.traversal import features_in, renamed, sorts_in

Resolve = Callable[[str, Place], str]


def constants_of(modules: Sequence[Module]) -> dict[str, list[RawTerm]]:
    """Return the values and sets that `#` tags stand for, in any of the modules."""
    found = defaultdict(list)
    for module in modules:
        for raw in walk([term for statement in module.objects for term in statement]):
            if raw.tag and raw.tag[0] == "#" and _is_constant(raw):
                found[raw.tag].append(raw)
    return found


def _is_constant(raw: RawTerm) -> bool:
    return raw.members is not None or isinstance(raw.sort, Literal)


class Grounding:
    """Flattens one module's objects. A set becomes a link to each member, and a `HAS_SET` fact.

    A tag on a value or a set stands for it wherever the tag is a feature's value. `nodes` gives
    the keys of the terms met so far, and is shared among modules.
    """

    def __init__(
        self,
        module: Module,
        dictionary: Dictionary,
        names: "Names",
        constants: dict[str, list[RawTerm]],
        nodes: dict[RawTerm, str],
    ) -> None:
        self.module = module
        self.dictionary = dictionary
        self.sort: Resolve = names.sort
        self.feature: Resolve = names.feature
        self._labelled = names.object
        self.constants = constants
        self.nodes = nodes
        self._sorts: dict[str, str] = {}
        self._features: dict[str, str] = {}
        self._labels: dict[str, str] = {}
        self._tags: dict[str, str] = {}
        self._local: defaultdict[str, list[RawTerm]] = defaultdict(list)
        self._keys: list[str] = []
        self._lines: list[int] = []

    def facts(self) -> Triples:
        for statement in self.module.objects:
            if len(statement) == 1 and self._is_record(statement[0]):
                self._record(statement[0])
                continue
            terms = walk(statement)
            self._tags.clear()
            self._local.clear()
            for raw in terms:
                if raw.tag and raw.tag[0] == "!" and _is_constant(raw):
                    self._local[raw.tag].append(raw)
            nested = {member for raw in terms for member in raw.members or ()}
            roots = set(statement)
            for raw in terms:
                self._state(raw, raw in roots, raw in nested)
        ids = self.dictionary.add_all(self._keys)
        subjects, features, values = ids.reshape(-1, 3).T.copy()
        lines = np.array(self._lines, np.int32)
        return Triples.of_file(self.module.file, subjects, features, values, lines)

    def object(self, key: str, line: int | None = None) -> str:
        """Return an object's key. A label such as `_:b1` means one object in one file."""
        if key[0] == "'":
            return self._labelled(key, Place(self.module.file, line))
        if is_anonymous(key) and key not in self._labels:
            self._labels[key] = self._fresh()
        return self._labels.get(key, key)

    def _is_record(self, raw: RawTerm) -> bool:
        """Tell the commonest statement: a named object of one sort, with values and references."""
        constants = self.constants
        if not (isinstance(raw.sort, Named) and raw.tag and raw.tag[0] == "#"):
            return False
        for argument in raw.arguments:
            term = argument.term
            if term.arguments or term.members is not None:
                return False
            if term.tag:
                if term.sort is not None or term.tag[0] != "#" or term.tag in constants:
                    return False
            elif not isinstance(term.sort, Literal):
                return False
        return raw.sort.name != TOP and raw.tag not in constants

    def _record(self, raw: RawTerm) -> None:
        """Do for a record what `_state` does for each of its terms."""
        assert isinstance(raw.sort, Named)
        node = self._node(raw)
        self._add(node, TYPE, self._sort(raw.sort.name, raw.sort.place), raw.line)
        features, keys, lines = self._features, self._keys, self._lines
        for argument in raw.arguments:
            feature = features.get(argument.feature) or self._feature(argument)
            tag = argument.term.tag
            # Only a label, or the name of an anonymous object, has to be looked up.
            value = tag[1:] if tag and tag[1] not in "'_" else self._key(argument.term)
            keys += node, feature, value
            lines.append(argument.line)

    def _sort(self, name: str, place: Place) -> str:
        if name not in self._sorts:
            self._sorts[name] = self.sort(name, place)
        return self._sorts[name]

    def _feature(self, argument: Argument) -> str:
        name = argument.feature
        if name not in self._features:
            place = Place(self.module.file, argument.line, argument.column)
            self._features[name] = self.feature(name, place)
        return self._features[name]

    def _state(self, raw: RawTerm, is_root: bool, is_member: bool) -> None:
        """Add the facts of one term, without those of its subterms."""
        named = bool(raw.tag and raw.tag[0] == "#")
        if isinstance(raw.sort, Literal):
            if raw.arguments:
                raise HootError("a value has no features", self._place(raw))
            if named:
                self._add(self._node(raw), VALUE, raw.sort.key, raw.line)
        elif raw.members is not None:
            if named or is_root or is_member:
                self._add(self._node(raw), TYPE, SET, raw.line)
                for member in raw.members:
                    if member.tag and member.tag == raw.tag:
                        raise HootError("a set cannot be its own member", self._place(member))
                    for key in self._members(member):
                        self._add(self._node(raw), MEMBER, key, member.line)
        elif raw.sort is None:
            if is_root and self._meanings(raw) == [raw]:
                self._add(self._node(raw), TYPE, TOP, raw.line)
        elif self._meanings(raw)[0] is not raw and (raw.arguments or has_class(raw.sort)):
            if raw.arguments or raw.sort != ANYTHING:
                message = (
                    "this tag stands for a value or a set elsewhere, so it cannot be an object"
                )
                raise HootError(message, self._place(raw))
        else:
            node = self._node(raw)
            for key in sort_keys(renamed(raw.sort, self._sort), self.dictionary):
                if key != TOP or not raw.arguments:
                    self._add(node, TYPE, key, raw.line)
            for argument in raw.arguments:
                self._link(node, self._feature(argument), argument.term, argument.line)

    def _link(self, node: str, feature: str, term: RawTerm, line: int) -> None:
        for value in self._meanings(term):
            if value.members is None:
                self._add(node, feature, self._key(value), line)
                continue
            self._add(node, HAS_SET, feature, line)
            for member in value.members:
                for key in self._members(member):
                    self._add(node, feature, key, member.line if value is term else line)

    def _meanings(self, raw: RawTerm) -> list[RawTerm]:
        """Return the values or sets that a term's tag stands for, or else the term."""
        tag = raw.tag or ""
        return self._local.get(tag) or self.constants.get(tag) or [raw]

    def _members(self, member: RawTerm) -> list[str]:
        return [self._key(meaning) for meaning in self._meanings(member)]

    def _key(self, raw: RawTerm) -> str:
        return raw.sort.key if isinstance(raw.sort, Literal) else self._node(raw)

    def _node(self, raw: RawTerm) -> str:
        if raw.tag and raw.tag[0] == "#":
            return self.object(raw.tag[1:], raw.line)
        if raw not in self.nodes:
            if raw.tag and raw.tag not in self._tags:
                self._tags[raw.tag] = self._fresh()
            self.nodes[raw] = self._tags[raw.tag] if raw.tag else self._fresh()
        return self.nodes[raw]

    def _fresh(self) -> str:
        return self.dictionary[self.dictionary.new_anonymous()]

    def _add(self, subject: str, feature: str, value: str, line: int) -> None:
        self._keys += (subject, feature, value)
        self._lines.append(line)

    def _place(self, raw: RawTerm) -> Place:
        return Place(self.module.file, raw.line, raw.column)


class Names:
    """Resolves bare names: to what HOOT declares, or else to the one IRI with that local name."""

    def __init__(
        self,
        modules: Sequence[Module],
        ontology: Ontology,
        dictionary: Dictionary,
        known: Vocabulary | None,
        data_sorts: Iterable[str],
        data_features: Iterable[str],
    ) -> None:
        old_sorts, old_features = (known.sorts, known.features) if known else (None, None)
        own = [axiom for module in modules for axiom in module.axioms]
        axioms = [*own, *ontology.axioms]
        older = known.labels.sources if known else tuple
        labels = Labels(dictionary, lambda: (ontology.notes, ontology.facts, *older()))
        # The functions below hold no cycle, so the old version is freed at once.
        subsorts, supersorts = [m.subsorts for m in modules], [m.supersorts for m in modules]
        linked = "".join(map("".join, (*subsorts, *supersorts)))
        has_labels = "'" in linked or any(is_label(s.name) for a in own for s in sorts_in(a))

        @cache
        def stated_sorts() -> tuple[set[str], set[str]]:
            """Return the sorts that are declared, and the others that the TBox mentions."""
            ids = distinct(concat([ontology.links.subject, ontology.links.object]))
            found = set(dictionary.keys(ids)).union(*subsorts)
            used = {sort.name for axiom in axioms for sort in sorts_in(axiom)}
            used = used.union(*supersorts) - found
            if has_labels:
                found, used = (set(filterfalse(is_label, names)) for names in (found, used))
            return found, used

        @cache
        def stated_features() -> tuple[set[str], set[str]]:
            used = {name for axiom in axioms for name in features_in(axiom)}
            found = {a.feature for a in axioms if isinstance(a, ax.Declaration | ax.Property)}
            return set(filterfalse(is_label, found)), set(filterfalse(is_label, used))

        @cache
        def objects() -> set[str]:
            keys = dictionary.keys(distinct(ontology.facts.subject))
            return {key.removeprefix(OBJECT) for key in keys}

        self.has_labels = has_labels
        self.tbox_sorts, self.sorts = _namespaces(
            "sort", stated_sorts, data_sorts, old_sorts, labels
        )
        self._tbox_features, self.features = _namespaces(
            "feature", stated_features, data_features, old_features, labels
        )
        self.sort, self.feature = self.sorts.resolve, self.features.resolve
        self.objects = _namespace("object", objects, known.objects if known else None, labels)
        # With no IRI among the sorts, a million bare names need no looking up.
        has_iris = known or len(ontology.links) or ":" in linked or self.has_labels
        self.are_plain = not has_iris and all(is_bare(s.name) for a in axioms for s in sorts_in(a))

    def object(self, label: str, place: Place) -> str:
        found = self.objects.require(label, place)
        return OBJECT + found if is_bare(found) else found

    def axiom(self, axiom: Axiom, object: Callable[[str], str]) -> Axiom:
        def feature(name: str) -> str:
            return self._tbox_features.resolve(name, axiom.place)

        sort = (lambda name, place: name) if self.are_plain else self.tbox_sorts.resolve
        return renamed(axiom, sort, feature, object)


def _namespaces(
    kind: str,
    stated: Callable[[], tuple[set[str], set[str]]],
    data: Iterable[str],
    outer: Namespace | None,
    labels: Labels,
) -> tuple[Namespace, Namespace]:
    """Return the names for a TBox, and those for data, given the ones it declares and mentions."""

    @cache
    def strictly() -> set[str]:
        found, used = stated()
        return found | {name for name in used if not is_bare(name)}

    strict = _namespace(kind, strictly, outer, labels)

    @cache
    def loosely() -> set[str]:
        found, used = stated()
        return found | set(map(strict.resolve, used)) | set(data)

    return strict, _namespace(kind, loosely, outer, labels)


def _namespace(
    kind: str, names: Callable[[], set[str]], outer: Namespace | None, labels: Labels
) -> Namespace:
    def contains(name: str) -> bool:
        if (kind == "sort" and is_built_in(name)) or (outer and outer.contains(name)):
            return True
        return name in names()

    own = Namespace(kind, contains, names, labels=labels)
    return own.plus(outer) if outer else own
