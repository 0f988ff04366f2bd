"""The groups of benchmarks, in the order of the page.

A group is a module with `rows(setting)`. Its docstring is the title and the method of its table.
"""

from benchmarks import (
    build,
    classify,
    definitions,
    dirty,
    distances,
    endpoint,
    formats,
    gains,
    genealogy,
    growth,
    ontologies,
    queries,
    saved,
    scattered,
    shapes,
    sparql,
    squall,
    tables,
    tenfold,
    unify,
    wordnet,
)

_MODULES = (
    ontologies,
    classify,
    definitions,
    scattered,
    build,
    formats,
    genealogy,
    tables,
    queries,
    endpoint,
    saved,
    sparql,
    unify,
    distances,
    wordnet,
    squall,
    growth,
    shapes,
    dirty,
    tenfold,
    gains,
)
GROUPS = {module.__name__.rpartition(".")[2]: module for module in _MODULES}
