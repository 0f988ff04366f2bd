"""A call of a function, ready to be computed."""

from typing import Any

from attrs import define


@define
class Call:
    """An argument is a variable, a constant's key, a call, or a pattern that must have a row."""

    function: str
    arguments: list[Any]
