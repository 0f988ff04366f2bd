"""Whether a statement follows: from what was worked out at loading, or else by search."""

from hoot.base.errors import HootError
from hoot.base.literal import Literal
from hoot.base.names import NOTHING, TOP
from hoot.check.gaps import missing_imports
from hoot.columns.arrays import column
from hoot.load.claims import Claims
from hoot.load.loader import standing_warnings
from hoot.osf.features import has_difference
from hoot.osf.inclusions import class_name
from hoot.reason.reasons import Reason
from hoot.reason.snapshot import Snapshot
from hoot.sorts.lattice import is_sort
from hoot.syntax import raw
from hoot.syntax.axioms import Inclusion, IsA, Rule, Theory
from hoot.syntax.traversal import features_in, parts
from hoot.values.literals import canonical


def entails(snapshot: Snapshot, claims: Claims) -> bool | None:
    """Return None if the effort does not reach, or if what was not read might decide it."""
    answers = set()
    for statement in claims.statements:
        answers.add(answer := follows(snapshot, statement))
        if answer is False and not _rules_may_decide(snapshot, statement):
            is_read = not (snapshot.skipped or missing_imports(standing_warnings(snapshot)))
            return False if is_read and not snapshot.partly_used else None
    return True if answers <= {True} and claims.is_whole else None


def _rules_may_decide(snapshot: Snapshot, statement: Reason) -> bool:
    """Rules are not run on what a counterexample supposes, such as that an object has a sort."""
    if not snapshot.tbox.written_rules:
        return False
    if not any(isinstance(part, raw.One) for part in parts(statement)):
        shared = snapshot.tbox.features.shared
        return snapshot.tbox.needs_data or not shared.isdisjoint(features_in(statement))
    if not (isinstance(statement, Inclusion) and isinstance(statement.sub, raw.One)):
        return True
    plain = (raw.Named, raw.AllOf, raw.Some, raw.One, raw.HasSelf, raw.Role, raw.Faceted, Literal)
    return not all(isinstance(part, plain) for part in parts(statement.sup))


def follows(snapshot: Snapshot, statement: Reason) -> bool | None:
    if isinstance(statement, Rule | Theory):
        return statement in snapshot.tbox.written_rules or None
    if isinstance(statement, IsA):
        statement = Inclusion(raw.Named(statement.sub), raw.Named(statement.sup))
    if isinstance(statement, Inclusion):
        sub, sup = statement.sub, statement.sup
        if _is_stored(snapshot, sub, sup):
            return True
        is_named = isinstance(sub, raw.One) or class_name(sub)
        if is_named and _is_decided(snapshot, sub, sup):
            return False
    return snapshot.questions.entails(statement)


def _is_decided(snapshot: Snapshot, sub: raw.Expression, sup: raw.Expression) -> bool:
    """Say whether loading has found all the named sorts above a sort or an object."""
    if isinstance(sub, raw.One):
        is_known = len(snapshot.abox.node(snapshot.statements.dictionary.find(sub.key))) > 0
    else:
        is_known = snapshot.tbox.taxonomy.declares(class_name(sub) or TOP)
    is_named = bool(class_name(sup)) or sup == raw.Named(NOTHING)
    return is_known and is_named and not snapshot.is_undecided


def _is_stored(snapshot: Snapshot, sub: raw.Expression, sup: raw.Expression) -> bool:
    abox, lattice, find = snapshot.abox, snapshot.tbox.lattice, snapshot.statements.dictionary.find

    def is_plain(sort: raw.Expression) -> bool:
        return is_sort(sort) and (lattice.world == "closed" or not has_difference(sort))

    if not isinstance(sub, raw.One):
        if not (is_plain(sub) and is_plain(sup)):
            return False
        return lattice.includes(lattice.sort(sup), lattice.meet(lattice.top, lattice.sort(sub)))
    if find(sub.key) in snapshot.outcome.set_aside:
        name = snapshot.vocabulary.writer.object(sub.key)
        raise HootError(f"{name} is set aside; `hoot check` says why")
    if not len(node := abox.node(find(sub.key))):
        return False
    match sup:
        case raw.One(key):
            return abox.node(find(key)).tolist() == node.tolist()
        case raw.Some(role, raw.One(key)):
            targets = abox.node(find(key))
        case raw.Some(role, Literal() as value):
            targets = abox.forms([canonical(value)])
        case _:
            return is_plain(sup) and lattice.includes(lattice.sort(sup), abox.sort_of(int(node[0])))
    return bool(abox.links(role).has(column([node[0]] * len(targets)), targets).any())
