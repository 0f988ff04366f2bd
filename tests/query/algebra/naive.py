"""The operators by their definitions, a row at a time. A row is a dict of its bound cells."""

from attrs import evolve

from hoot import algebra as a


def typed(row):
    return {(name, type(cell), repr(cell)) for name, cell in row.items()}


def distinct(rows):
    return list({frozenset(typed(row)): row for row in rows}.values())


def joined(left, right):
    merged = ((one, other, {**one, **other}) for one in left for other in right)
    return distinct(row for one, _, row in merged if typed(one) <= typed(row))


def asked(kb, expression):
    answers = kb.query(expression)
    rows = (zip(answers.columns, row, strict=True) for row in answers)
    return [{name: cell for name, cell in row if cell is not None} for row in rows]


def given(kb, source):
    """Return the rows of an expression as `Values`, for the operators that stand alone."""
    columns = kb.query(source).columns
    return a.Values(columns, [map(row.get, columns) for row in rows_of(kb, source, {})])


def value(kb, scalar, row):
    def settled(scalar):
        match scalar:
            case a.Exists(pattern):
                return bool(rows_of(kb, pattern, row))
            case a.Call("bound", [variable]):
                return variable.name in row
            case a.Call(function, arguments):
                return a.Call(function, *map(settled, arguments))
            case a.Var(name):
                return row.get(name, a.Call("coalesce"))
        return scalar

    [(found,)] = kb.query(a.Bind(a.Join(), "value", settled(scalar)))
    return found


def holds(kb, condition, row):
    return value(kb, a.Call("and", condition), row) is True


def rows_of(kb, expression, outer):
    """Return the rows of an expression that agree with an outer row, each with that row's cells."""
    match expression:
        case a.Join(parts):
            rows = [outer]
            for part in parts:
                rows = joined(rows, rows_of(kb, part, outer))
            return rows
        case a.Union(parts):
            return distinct(row for part in parts for row in rows_of(kb, part, outer))
        case a.NotExists(source, pattern):
            return [row for row in rows_of(kb, source, outer) if not rows_of(kb, pattern, row)]
        case a.Filter(source, condition):
            return [row for row in rows_of(kb, source, outer) if holds(kb, condition, row)]
        case a.Bind(source, column, scalar):
            found = ((row, value(kb, scalar, row)) for row in rows_of(kb, source, outer))
            return [row if cell is None else {**row, column: cell} for row, cell in found]
        case a.Optional(source, pattern):
            tests = []
            while isinstance(pattern, a.Filter | a.NotExists):
                is_filter = isinstance(pattern, a.Filter)
                tests += [
                    pattern.condition if is_filter else a.Call("not", a.Exists(pattern.pattern))
                ]
                pattern = pattern.source
            right, rows = rows_of(kb, pattern, outer), []
            for row in rows_of(kb, source, outer):
                both = joined([row], right)
                rows += [r for r in both if all(holds(kb, test, r) for test in tests)] or [row]
            return distinct(rows)
        case a.Project(source, columns):
            hidden = set(columns_of(kb, source)) - set(columns)
            rows = rows_of(kb, source, {k: v for k, v in outer.items() if k not in hidden})
            return joined([outer], [{k: row[k] for k in columns if k in row} for row in rows])
        case a.Group(source):
            expression = evolve(expression, source=given(kb, source))
        case a.Slice(a.Order(source, by)):
            expression = evolve(expression, source=a.Order(given(kb, source), by))
        case a.Closure(step):
            expression = evolve(expression, step=given(kb, step))
    return joined([outer], asked(kb, expression))


def columns_of(kb, expression):
    match expression:
        case a.Join(parts) | a.Union(parts):
            return [name for part in parts for name in columns_of(kb, part)]
        case a.Optional(source, pattern):
            return columns_of(kb, source) + columns_of(kb, pattern)
        case a.Filter(source) | a.NotExists(source):
            return columns_of(kb, source)
        case a.Bind(source, column):
            return [*columns_of(kb, source), column]
        case a.Project(_, columns):
            return list(columns)
    return list(kb.query(expression).columns)
