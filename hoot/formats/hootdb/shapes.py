"""Readers of JSON values, which return a value only if it has the shape expected."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")
Reader = Callable[[Any], T]


class Malformed(Exception):
    """A value that no release of HOOT has written."""


def require(condition: object, expected: str) -> None:
    if not condition:
        raise Malformed(f"expected {expected}")


def text(value: Any) -> str:
    require(isinstance(value, str), "a string")
    return str(value)


def name(value: Any) -> str:
    require(text(value), "a name")
    return str(value)


def flag(value: Any) -> bool:
    require(isinstance(value, bool), "true or false")
    return bool(value)


def count(value: Any) -> int:
    require(type(value) is int and value >= 0, "a whole number")
    return int(value)


def amount(value: Any) -> float:
    require(type(value) in (int, float) and 0 <= value <= sys.float_info.max, "a number")
    return float(value)


def below(limit: int) -> Reader[int]:
    def read(value: Any) -> int:
        require(count(value) < limit, "a smaller number")
        return int(value)

    return read


def one_of(*choices: str) -> Reader[Any]:
    def read(value: Any) -> Any:
        if value not in choices:
            raise Malformed(f"expected one of {', '.join(choices)}")
        return value

    return read


def optional(item: Reader[T]) -> Reader[T | None]:
    return lambda value: None if value is None else item(value)


def many(item: Reader[T], least: int = 0) -> Reader[tuple[T, ...]]:
    def read(value: Any) -> tuple[T, ...]:
        require(isinstance(value, list) and len(value) >= least, "a list, or a longer one")
        return tuple(map(item, value))

    return read


def fields(*items: Reader[Any]) -> Reader[tuple[Any, ...]]:
    """Read a list with one value for each reader.

    >>> fields(text, many(count))(["primes", [2, 3]])
    ('primes', (2, 3))
    """

    def read(value: Any) -> tuple[Any, ...]:
        require(isinstance(value, list) and len(value) == len(items), "a list of another length")
        return tuple(item(part) for item, part in zip(items, value, strict=True))

    return read


def mapping(item: Reader[T]) -> Reader[dict[str, T]]:
    def read(value: Any) -> dict[str, T]:
        require(isinstance(value, dict), "an object")
        return {key: item(part) for key, part in value.items()}

    return read


def members(required: dict[str, Reader[Any]], **others: Reader[Any]) -> Reader[dict[str, Any]]:
    """Read an object, in which `others` may be absent and unknown members are passed over."""

    def read(value: Any) -> dict[str, Any]:
        require(isinstance(value, dict), "an object")
        for key in required:
            require(key in value, f"the member {key}")
        return {key: item(value[key]) for key, item in (required | others).items() if key in value}

    return read
