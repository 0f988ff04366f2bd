"""A row-by-row evaluator of WQuery over the small wordnet, which shares no code with the real one.

Each function builds an expression: its text, and a Python function from the variables in sight to
its rows. A row is a tuple of values and a dict of bindings; a value is a pair of a rank and a key.
"""

import operator
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from tests.wquery import small
from wquery_bridge import Arc, Synset

BOOLEAN, ARC, SYNSET, NUMBER = range(4)


class Expression(NamedTuple):
    text: str
    run: Callable

    def __repr__(self):
        return self.text


def value(real):
    if isinstance(real, Synset):
        return SYNSET, real.id
    return (
        (ARC, tuple(real)) if isinstance(real, Arc) else (NUMBER - 3 * (type(real) is bool), real)
    )


def singles(values):
    return [((each,), {}) for each in values]


def ends(rows):
    return [row[-1] for row, _ in rows]


def every():
    return Expression("{}", lambda env: singles((SYNSET, id) for id in sorted(small.SYNSETS)))


def of_word(word):
    ids = [id for id in small.SYNSETS for sense in small.senses(id) if sense[0] == word]
    return Expression(f"{{'{word}'}}", lambda env: singles((SYNSET, id) for id in ids))


def number(n):
    return Expression(str(n), lambda env: singles([(NUMBER, n)]))


def variable(name):
    return Expression(name, lambda env: [(env[name], {})])


def arc(name, inverse):
    """A relation runs from a node to what it appends to a row that ends there."""
    label = ARC, (name, *(("dst", "src") if inverse else ("src", "dst")))
    links = [link[::-1] if inverse else link for link in small.links(name)]
    return Expression(
        "^" * inverse + name,
        lambda node: [(label, (SYNSET, b)) for a, b in links if (SYNSET, a) == node],
    )


def either(a, b):
    return Expression(f"({a}|{b})", lambda node: a.run(node) + b.run(node))


def _then(relation, node, tails):
    return [tail + more for tail in tails for more in relation.run((node, *tail)[-1])]


def chain(a, b):
    return Expression(f"({a}.{b})", lambda node: _then(b, node, a.run(node)))


def repeat(inner, least, most):
    def descend(node, tail, barred, depth):
        yield tail
        if depth != most:
            offered = [t for t in _then(inner, node, [tail]) if (node, *t)[-1] not in barred]
            barred = barred | {(node, *t)[-1] for t in offered}
            for longer in offered:
                yield from descend(node, longer, barred, depth + 1)

    def run(node):
        tails = [()]
        for _ in range(least):
            tails = _then(inner, node, tails)
        return [t for tail in tails for t in descend(node, tail, {(node, *tail)[-1]}, least)]

    return Expression(f"({inner}){{{least},{'' if most is None else most}}}", run)


def step(source, relation):
    return Expression(
        f"({source}.{relation})",
        lambda env: [(r + t, b) for r, b in source.run(env) for t in relation.run(r[-1])],
    )


def bind(source, name):
    return Expression(
        f"(({source}){name})",
        lambda env: [(r, b | {name: r if name[0] == "@" else r[-1:]}) for r, b in source.run(env)],
    )


def _inside(env, row):
    return env | row[1] | {"#": row[0][-1:]}


def where(source, condition):
    return Expression(
        f"({source})[{condition}]",
        lambda env: [row for row in source.run(env) if condition.run(_inside(env, row))],
    )


def project(source, inner):
    return Expression(
        f"(({source})<{inner}>)",
        lambda env: [new for row in source.run(env) for new in inner.run(_inside(env, row))],
    )


def loop(source, condition, then, otherwise):
    def run(env):
        scopes = [env | bindings for _, bindings in source.run(env)]
        return [row for s in scopes for row in (then if condition.run(s) else otherwise).run(s)]

    return Expression(f"(from {source} if [{condition}] emit {then} else emit {otherwise})", run)


def _intersect(left, right):
    spare, found = Counter(row for row, _ in right), []
    for row, _ in left:
        spare[row] -= 1
        found += [(row, {})] * (spare[row] >= 0)
    return found


OPERATORS = {
    ",": lambda left, right: [(a + b, x | y) for a, x in left for b, y in right],
    "union": lambda left, right: [(row, {}) for row, _ in left + right],
    "except": lambda left, right: [(r, {}) for r, _ in left if all(r != o for o, _ in right)],
    "intersect": _intersect,
}


def binary(symbol, a, b):
    return Expression(f"({a} {symbol} {b})", lambda env: OPERATORS[symbol](a.run(env), b.run(env)))


def _best(pick, key):
    return lambda rows: [row for row in rows if key(row[0]) == pick(key(r) for r, _ in rows)]


def _distinct(rows):
    return list({(row, frozenset(bound.items())): (row, bound) for row, bound in rows}.values())


KEEPING = {
    "distinct": _distinct,
    "sort": lambda rows: sorted(rows, key=lambda row: row[0]),
    "min": _best(min, tuple),
    "max": _best(max, tuple),
    "shortest": _best(min, len),
    "longest": _best(max, len),
}
COUNTING = {
    "count": lambda rows: singles([(NUMBER, len(rows))]),
    "length": lambda rows: singles((NUMBER, len(row)) for row, _ in rows),
    "size": lambda rows: singles((NUMBER, sum(v[0] != ARC for v in row)) for row, _ in rows),
}
FUNCTIONS = KEEPING | COUNTING | {"last": lambda rows: singles(ends(rows))}


def call(name, argument):
    return Expression(f"{name}({argument})", lambda env: FUNCTIONS[name](argument.run(env)))


COMPARISONS = {
    "=": lambda a, b: set(a) == set(b),
    "!=": lambda a, b: set(a) != set(b),
    "==": lambda a, b: Counter(a) == Counter(b),
    "===": operator.eq,
    "<<": lambda a, b: set(a) <= set(b),
    "<<<": lambda a, b: Counter(a) <= Counter(b),
}


def compare(symbol, whole, a, b):
    keys = (lambda rows: [row for row, _ in rows]) if whole else ends
    return Expression(
        f"{a} {'@' * whole}{symbol} {b}",
        lambda env: COMPARISONS[symbol](keys(a.run(env)), keys(b.run(env))),
    )


def fewer(a, b):
    return Expression(f"count({a}) <= count({b})", lambda env: len(a.run(env)) <= len(b.run(env)))


def empty(a):
    return Expression(f"empty({a})", lambda env: not a.run(env))


def connect(word, a, b):
    join = all if word == "and" else any
    return Expression(f"({a}) {word} not ({b})", lambda env: join([a.run(env), not b.run(env)]))
