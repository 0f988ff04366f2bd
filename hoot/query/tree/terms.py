"""Constants and psi-terms that were built without text."""

from hoot.base.literal import Literal
from hoot.base.names import OBJECT, TYPE, feature_iri, is_bare, name_of
from hoot.query.algebra import Psi, Triple, Var
from hoot.query.answers import Object
from hoot.query.context import Context
from hoot.sorts.lattice import is_built_in
from hoot.syntax.raw import AllOf, Argument, Named, RawTerm
from hoot.tbox.features import is_standard


def key_of(constant: Object | Literal, context: Context) -> str:
    """Return a constant's key. An IRI need not be known, but a tag or a local name must be."""
    if isinstance(constant, Literal):
        return constant.key
    key = _object_key(constant)
    if context.knows_names and key != constant:
        return context.normaliser.vocabulary.object(key)
    return key


def _object_key(name: Object) -> str:
    text = str.__str__(name).removeprefix("#")
    # Whatever starts with a quote would be taken for a literal.
    return OBJECT + text if is_bare(text) or text[0] == '"' else text


def predicate_of(name: str, context: Context) -> str:
    features = context.normaliser.vocabulary.features
    if not is_bare(name):
        return str.__str__(name)
    return feature_iri((features.require if context.knows_names else features.resolve)(name))


def raw_of(term: Psi) -> RawTerm:
    raw = RawTerm(sort=Named(name_of(term.sort)) if term.sort else None)
    match term.node:
        case Var(name):
            raw.tag = "?" + name
        case Object():
            raw.tag = "#" + _object_key(term.node)
        case Literal():
            raw.sort = AllOf((term.node, raw.sort)) if raw.sort else term.node
    raw.arguments = [Argument(name_of(feature), raw_of(value)) for feature, value in term.features]
    return raw


def as_term(triple: Triple, context: Context) -> Psi | None:
    """Return a psi-term with the same answers, if the triple is only about the objects."""
    normaliser, subject, value = context.normaliser, triple.subject, triple.object
    if isinstance(triple.predicate, Var) or isinstance(subject, Literal):
        return None

    def is_known(place: Var | Object | Literal) -> bool:
        if not isinstance(place, Object) or not context.knows_names:
            return True
        return normaliser.vocabulary.objects.contains(key_of(place, context))

    feature = name_of(predicate_of(triple.predicate, context))
    if feature == TYPE and isinstance(value, Object) and not is_bare(value):
        sort = name_of(value)
        is_class = normaliser.tbox.taxonomy.declares(sort) and not is_built_in(sort)
        return Psi(subject, sort) if is_class and is_known(subject) else None
    plain = feature in normaliser.tbox.features or feature in context.index.abox.relations
    if plain and not is_standard(feature) and not context.is_noted(feature):
        return (
            Psi(subject, None, {feature: value}) if is_known(subject) and is_known(value) else None
        )
    return None
