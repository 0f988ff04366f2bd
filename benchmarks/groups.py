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

_BESIDE_PEERS = (
    ontologies,
    classify,
    definitions,
    scattered,
    build,
    formats,
    genealogy,
    queries,
    endpoint,
    unify,
    distances,
    wordnet,
)
# These mostly set HOOT beside itself: at another size, or with one of its methods turned off.
_BESIDE_ITSELF = (
    saved,
    growth,
    tenfold,
    shapes,
    tables,
    dirty,
    gains,
    sparql,
    squall,
)
OWN_GROUPS = {module.__name__.rpartition(".")[2]: module for module in _BESIDE_ITSELF}
GROUPS = {module.__name__.rpartition(".")[2]: module for module in _BESIDE_PEERS} | OWN_GROUPS
