"""What a name stands for, as a front-end needs to know."""

import re
from typing import NamedTuple

from hoot.base.names import OBJECT, feature_iri, is_bare, name_of, sort_iri
from hoot.osf.features import is_standard
from hoot.osf.vocabulary import Vocabulary
from hoot.query.solutions import Object
from hoot.syntax.lexicon import QUOTED, read_label


class Name(NamedTuple):
    """The IRI that a name has as a sort, as a feature and as an object. It is false if unknown.

    `suggestion` is then the known name that it most likely misspells, if any is close.
    """

    sort: Object | None = None
    feature: Object | None = None
    object: Object | None = None
    suggestion: str | None = None

    def __bool__(self) -> bool:
        return bool(self.sort or self.feature or self.object)


def resolve(name: str, vocabulary: Vocabulary, prefixes: dict[str, str], suggest: bool) -> Name:
    """Look up a name in any form that HOOT has for one, or an IRI without its brackets."""
    text = name.removeprefix("#")
    prefix, colon, local = text.partition(":")
    if re.fullmatch(QUOTED, text):
        text = read_label(text)
    elif text.startswith("<") and text.endswith(">"):
        text = text[1:-1]
    elif colon and prefix in prefixes:
        text = prefixes[prefix] + local
    spaces = [vocabulary.objects]
    sort = feature = None
    if not name.startswith("#"):
        spaces += vocabulary.sorts, vocabulary.features
        sort = vocabulary.sorts.find(name_of(text))
        feature = vocabulary.features.find(name_of(text))
        if not (sort or feature) and is_standard(text):
            feature = text
    object = vocabulary.objects.find(text.removeprefix(OBJECT))
    if sort or feature or object or not suggest:
        return Name(
            Object(sort_iri(sort)) if sort else None,
            Object(feature_iri(feature)) if feature else None,
            Object(OBJECT + object if is_bare(object) else object) if object else None,
        )
    known = [other for space in spaces for other in space.listing()]
    return Name(suggestion=vocabulary.sorts.meant(text, known) if known else None)
