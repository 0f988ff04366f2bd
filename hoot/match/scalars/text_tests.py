"""The common tests on strings, made on whole columns with no operand for each cell."""

from collections.abc import Callable
from operator import methodcaller

import numpy as np

from hoot.columns.arrays import Column, Mask, distinct
from hoot.match.cells import Cells
from hoot.match.rows import Rows, cells_of
from hoot.match.scalars.calls import Call
from hoot.match.scalars.functions import ERRORS
from hoot.match.scalars.operands import places_in
from hoot.match.scalars.texts import expression
from hoot.syntax.conditions import Var

_METHODS = {"contains": "__contains__", "strstarts": "startswith", "strends": "endswith"}
_CASES = {"lcase": str.lower, "ucase": str.upper}


def text_test(call: Call, table: Rows, cells: Cells) -> tuple[Mask, Mask] | None:
    """Return where a test against plain strings holds and where it is no error, if it is one."""
    if call.function != "regex" and call.function not in _METHODS:
        return None
    subject, *others = call.arguments
    given = [key[1:-1] for key in others if isinstance(key, str) and key[-1] == '"']
    found = _texts(subject, table, cells) if len(given) == len(others) else None
    if found is None:
        return None
    test: Callable[[str], object]
    try:
        is_regex = call.function == "regex"
        test = (
            expression(*given).search if is_regex else methodcaller(_METHODS[call.function], *given)
        )
    except ERRORS:
        return None
    texts, valid, places = found
    holds = np.fromiter(map(bool, map(test, texts)), np.bool_, len(texts))
    return holds[places], valid[places]


def _texts(scalar: object, table: Rows, cells: Cells) -> tuple[list[str], Mask, Column] | None:
    """Return the different texts of a scalar, which of them are no error, and each row's."""
    match scalar:
        case Call("lcase" | "ucase", [inner]) if found := _texts(inner, table, cells):
            return list(map(_CASES[scalar.function], found[0])), *found[1:]
        case Var(name) | Call("str", [Var(name)]):
            ids = cells_of(table, name)
            keys = cells.keys(different := distinct(ids))
            if isinstance(scalar, Var):
                valid = [key[:1] == '"' and key[-1] != ">" for key in keys]
            else:
                valid = [key[:1] not in "_" for key in keys]
            texts = [key[1 : key.rindex('"')] if key[:1] == '"' else key for key in keys]
            return texts, np.array(valid, np.bool_), places_in(different, ids)
    return None
