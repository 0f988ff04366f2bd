"""What the bare names in HOOT modules stand for."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache

from hoot.base.names import is_bare
from hoot.columns.arrays import concat, distinct
from hoot.columns.dictionary import Dictionary
from hoot.formats.owl.ontology import Ontology
from hoot.osf.vocabulary import Namespace, Vocabulary
from hoot.sorts.lattice import is_built_in
from hoot.syntax import axioms as ax
from hoot.syntax.axioms import Axiom
from hoot.syntax.module import Module
from hoot.syntax.traversal import features_in, renamed, sorts_in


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

        @cache
        def stated_sorts() -> tuple[set[str], set[str]]:
            """Return the sorts that are declared, and the others that the TBox mentions."""
            ids = distinct(concat([ontology.links.subject, ontology.links.object]))
            found = set(dictionary.keys(ids)).union(*(module.subsorts for module in modules))
            used = {sort.name for axiom in axioms for sort in sorts_in(axiom)}
            return found, used.union(*(module.supersorts for module in modules)) - found

        @cache
        def sorts(strictly: bool) -> set[str]:
            found, used = stated_sorts()
            if strictly:
                return found | {name for name in used if not is_bare(name)}
            return found | set(map(self.tbox_sorts.resolve, used)) | set(data_sorts)

        @cache
        def features(strictly: bool) -> set[str]:
            used = {name for axiom in axioms for name in features_in(axiom)}
            found = {a.feature for a in axioms if isinstance(a, ax.Declaration | ax.Property)}
            if strictly:
                return found | {name for name in used if not is_bare(name)}
            return found | set(map(self._tbox_features.resolve, used)) | set(data_features)

        self.tbox_sorts = _namespace("sort", lambda: sorts(True), old_sorts)
        self._tbox_features = _namespace("feature", lambda: features(True), old_features)
        self.sort = _namespace("sort", lambda: sorts(False), old_sorts).resolve
        self.feature = _namespace("feature", lambda: features(False), old_features).resolve
        # With no IRI among the sorts, a million bare names need no looking up.
        written = (":" in "".join(names) for m in modules for names in (m.subsorts, m.supersorts))
        has_iris = known or len(ontology.links) or any(written)
        self.are_plain = not has_iris and all(is_bare(s.name) for a in axioms for s in sorts_in(a))

    def axiom(self, axiom: Axiom, object: Callable[[str], str]) -> Axiom:
        def feature(name: str) -> str:
            return self._tbox_features.resolve(name, axiom.place)

        sort = (lambda name, place: name) if self.are_plain else self.tbox_sorts.resolve
        return renamed(axiom, sort, feature, object)


def _namespace(kind: str, names: Callable[[], set[str]], outer: Namespace | None) -> Namespace:
    def contains(name: str) -> bool:
        if (kind == "sort" and is_built_in(name)) or (outer and outer.contains(name)):
            return True
        return name in names()

    own = Namespace(kind, contains, names)
    if not outer:
        return own
    return Namespace(
        kind,
        contains,
        lambda: {*names(), *outer.listing()},
        lambda local: sorted({*own.iris(local), *outer.iris(local)}),
    )
