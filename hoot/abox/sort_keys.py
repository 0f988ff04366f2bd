"""The keys that follow `rdf:type` in a fact: a sort's name, or a key for a sort expression."""

from hoot.base.names import is_expression
from hoot.columns.dictionary import Dictionary
from hoot.sorts.lattice import is_built_in
from hoot.syntax.raw import AllOf, Expression, Named
from hoot.syntax.traversal import sorts_in
from hoot.syntax.writer import Writer


def sort_keys(sort: Expression, dictionary: Dictionary) -> list[str]:
    """Return a key for each member of a meet, and note the expressions in the dictionary."""
    keys = []
    for member in sort.members if isinstance(sort, AllOf) else [sort]:
        if isinstance(member, Named):
            keys.append(member.name)
        else:
            keys.append("(" + Writer().expression(member))
            dictionary.expressions.setdefault(keys[-1], member)
    return keys


def sort_of_key(key: str, dictionary: Dictionary) -> Expression:
    return dictionary.expressions[key] if is_expression(key) else Named(key)


def classes_of_key(key: str, dictionary: Dictionary) -> list[str]:
    """Return the names that a key mentions, without the built-in ones."""
    names = [s.name for s in sorts_in(dictionary.expressions[key])] if is_expression(key) else [key]
    return [name for name in names if not is_built_in(name)]
