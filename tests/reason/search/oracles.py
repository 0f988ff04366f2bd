"""What HOOT concludes from some statements, and what HermiT does, in one form."""

from pathlib import Path

import hoot
from hoot.base.names import NOTHING, OWL
from tests import konclude, owlapi
from tests.reason.search.descriptions import text_of

HERMIT = Path(konclude.__file__).with_name("Hermit.java")
INCONSISTENT = {("inconsistent",)}


def hermit(ontologies):
    """Return a set of conclusions for each list of statements, or None where HermiT gave up."""
    lines = (konclude.functional_syntax(one).replace("\n", " ") for one in ontologies)
    answers = []
    for line in owlapi.run(HERMIT, input="\n".join(lines), timeout=3000).splitlines():
        verdict, *rest = line.split("\t")
        found = {tuple(triple.split()) for triple in rest}
        empty = {sub for sub, _, sup in found if sup == NOTHING}
        found = {
            (a, how, b)
            for a, how, b in found
            if a != b and not a.startswith(OWL) and (b == NOTHING if a in empty else OWL not in b)
        }
        answers.append({"consistent": found, "inconsistent": INCONSISTENT}.get(verdict))
    return answers


def conclusions(generator, statements, **options):
    """Return HOOT's conclusions, and whether it calls them complete."""
    kb = hoot.loads(text_of(statements), **options)
    report = kb.check()
    if not report.consistent:
        return INCONSISTENT, True
    found = set()
    for sub in generator.classes:
        above = [sup for sup in generator.classes if sup != sub and kb.taxonomy.is_a(sub, sup)]
        is_empty = kb.taxonomy.is_a(sub, NOTHING)
        found.update((sub, "<", sup) for sup in ([NOTHING] if is_empty else above))
        found.update((one, ":", sub) for (one,) in kb.query(f"?X : <{sub}>"))
    same = kb.query("?X : @(owl:sameAs -> ?Y)")
    found.update((a, "=", b) for a, b in same if a < b)
    return found, report.complete
