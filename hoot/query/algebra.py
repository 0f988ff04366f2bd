"""The query algebra. Every expression stands for a set of rows with named columns."""

from collections.abc import Iterable

from attrs import field, frozen


def _names(names: Iterable[str]) -> tuple[str, ...]:
    listed = [names] if isinstance(names, str) else names
    return tuple(name.removeprefix("?") for name in listed)


@frozen
class Match:
    """The distinct bindings of the `?` tags of some psi-terms.

    Unless `stored` is false, every feature named must really be stored.
    """

    terms: str
    stored: bool = field(default=True, kw_only=True)


@frozen
class Join:
    """The rows of both sides that agree on the columns that they share."""

    left: "Expression"
    right: "Expression"


@frozen
class Project:
    """Some columns of an expression, without the rows that then repeat."""

    source: "Expression"
    columns: tuple[str, ...] = field(converter=_names)


Expression = Match | Join | Project
