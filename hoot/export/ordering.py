"""One order of triples, and one set of blank labels, whatever order they were stated in."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from hoot.base.names import TYPE, is_anonymous

Triple = tuple[str, str, str]

# Blank nodes are told apart by what lies within so many links. Ties keep the order of loading.
_ROUNDS = 12


def in_order(triples: Iterable[Triple]) -> Iterator[Triple]:
    """Yield distinct triples by subject, named ones first, each one's types before its links."""
    by_subject: defaultdict[str, set[tuple[str, str]]] = defaultdict(set)
    blank = set()
    for triple in triples:
        subject, predicate, object = triple
        if subject[0] == "_" or object[0] == "_":
            blank.add(triple)
        else:
            by_subject[subject].add((predicate, object))
    labels = _labels(blank)
    for subject, predicate, object in blank:
        by_subject[labels.get(subject, subject)].add((predicate, labels.get(object, object)))
    named = sorted(subject for subject in by_subject if not is_anonymous(subject))
    for subject in [*named, *labels.values()]:
        statements = sorted(by_subject.pop(subject, ()))
        yield from ((subject, p, o) for p, o in statements if p == TYPE)
        yield from ((subject, p, o) for p, o in statements if p != TYPE)


def _labels(triples: set[Triple]) -> dict[str, str]:
    """Number blank nodes by colour refinement, so equal graphs nearly always get equal text."""
    around: defaultdict[str, list[tuple[bool, str, str]]] = defaultdict(list)
    for subject, predicate, object in triples:
        if is_anonymous(subject):
            around[subject].append((True, predicate, object))
        if is_anonymous(object):
            around[object].append((False, predicate, subject))
    colours = dict.fromkeys(around, 0)
    count = 1
    for _ in range(_ROUNDS):
        signs = {
            node: (
                colours[node],
                *sorted(
                    (out, p, "" if o in colours else o, colours.get(o, 0)) for out, p, o in links
                ),
            )
            for node, links in around.items()
        }
        ranks = {sign: rank for rank, sign in enumerate(sorted(set(signs.values())))}
        colours = {node: ranks[sign] for node, sign in signs.items()}
        if len(ranks) in (count, len(around)):
            break
        count = len(ranks)
    ordered = sorted(around, key=lambda node: (colours[node], len(node), node))
    return {node: f"_:b{number}" for number, node in enumerate(ordered, 1)}
