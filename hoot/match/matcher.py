"""Running a psi-term match: the plan for its pattern, and the rows that it gives."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from attrs import evolve

from hoot.abox.abox import ABox
from hoot.base.names import VALUE
from hoot.columns.arrays import EMPTY, Column, concat
from hoot.columns.table import Table
from hoot.match import floats, joins
from hoot.match import steps as s
from hoot.match.cells import Cells
from hoot.match.commuting import commute
from hoot.match.context import Context
from hoot.match.pattern import Condition, PathLink, Variable, add_paths, columns_of, pattern_of
from hoot.match.planner import Planner
from hoot.osf.unifier import Node, settle
from hoot.syntax.raw import RawTerm, Role


class Matcher:
    """A match, normalised once, and planned once for each choice of parameters."""

    ordered = False

    def __init__(
        self,
        raws: Sequence[RawTerm],
        context: Context,
        stored: bool,
        paths: Sequence[PathLink] = (),
        columns: list[str] | None = None,
    ) -> None:
        self.context = context
        self.columns = columns_of(raws) if columns is None else columns
        self.pattern = pattern = pattern_of(raws, context, stored)
        self.reason = pattern.term.reason
        if columns is not None and not self.reason:
            add_paths(pattern, paths, context.normaliser.lattice.top)
            pattern.outputs = {name: pattern.outputs[name] for name in columns}
            commute(pattern, context.index)
        abox = context.index.abox
        self._constants = {
            variable: nodes
            for variable in self.pattern.variables
            if (nodes := constant_of(abox, variable)) is not None
        }
        self._plans: dict[tuple[str, ...], tuple[list[s.Step], float]] = {}
        self._joins: dict[tuple[int, tuple[str, ...]], list[s.Step]] = {}

    def takes_strings(self, column: str) -> bool:
        if self.reason:
            return True
        lattice = self.context.normaliser.lattice
        normal = self.pattern.outputs[column].normal
        return lattice.meet(normal, lattice.named("string")) is not lattice.bottom

    def gains_from(self, column: str, count: int) -> bool:
        """Say whether to start from so many nodes in a column beats matching everything."""
        if self.pattern.outputs[column] not in self.pattern.variables:
            return False
        return count * self._plan((column,))[1] < self._plan(())[1]

    def cost(self, column: str | None = None) -> float:
        """Estimate the rows that are handled in all, or for each node given in a column."""
        known = column is not None and self.pattern.outputs[column] in self.pattern.variables
        return self._plan((column,) if column and known else ())[1]

    def run(self, cells: Cells, arguments: Mapping[str, Column]) -> Table[str]:
        """Return the distinct rows. `arguments` fix some columns to given nodes."""
        outputs, index = self.pattern.outputs, self.context.index
        nothing = Table(dict.fromkeys(self.columns, EMPTY), 0)
        if self.reason:
            return nothing
        fixed = dict(self._constants)
        for name, nodes in arguments.items():
            known = fixed.get(outputs[name])
            fixed[outputs[name]] = nodes if known is None else np.intersect1d(known, nodes)
        steps = self._plan(tuple(arguments))[0]
        table = joins.run(steps, s.Setting(index, fixed, cells), self._step)
        if not table.size:
            return nothing
        rows = Table({name: table.columns[v] for name, v in outputs.items()}, table.size)
        return _under_every_name(rows, index.abox) if len(index.abox.equal) else rows

    def joined(self, given: Table[str]) -> tuple[Column, Table[str]]:
        """Join with some rows. Return the position of one, beside the columns that they lack.

        Of equal objects, only the one that stands for them is returned.
        """
        outputs = self.pattern.outputs
        wanted = [name for name in self.columns if name not in given.columns]
        nothing = EMPTY, Table(dict.fromkeys(wanted, EMPTY), 0)
        if self.reason or not given.size:
            return nothing
        # The normal form makes one variable of the values of a function.
        columns: dict[Variable, Column] = {}
        agree = np.ones(given.size, np.bool_)
        for name, nodes in given.columns.items():
            if (first := columns.setdefault(outputs[name], nodes)) is not nodes:
                agree &= first == nodes
        if (key := (_magnitude(given.size), tuple(given.columns))) not in self._joins:
            planner = Planner(self.pattern, self.context.index, self._constants)
            self._joins[key] = planner.plan_join(list(columns), given.size)
        rows = Table({**columns, s.ROW: np.arange(given.size, dtype=np.int32)}, given.size)
        index = self.context.index
        setting = s.Setting(index, self._constants, Cells(index.abox), rows.where(agree))
        table = joins.run(self._joins[key], setting, self._step)
        if not table.size:
            return nothing
        positions = table.columns[s.ROW]
        found = {
            name: columns[v][positions] if (v := outputs[name]) in columns else table.columns[v]
            for name in wanted
        }
        return positions, Table(found, table.size)

    def term(self) -> str:
        """Return the normal form, without the roots that another root leads to."""
        term = self.pattern.term
        held = {n for node in term.nodes for n in (*node.arcs.values(), *(node.members or ()))}
        roots: list[Node] = []
        for root in sorted(term.roots, key=held.__contains__):
            if root not in settle(roots):
                roots.append(root)
        return str(evolve(term, roots=roots))

    def explain_join(self, size: int) -> Iterator[str]:
        """Yield the plan that `joined` has run for so many rows, or why there is none."""
        if self.reason:
            yield from self.explain()
        for (magnitude, _), steps in self._joins.items():
            if magnitude == _magnitude(size):
                yield from filter(None, map(self._step, steps))

    def _plan(self, parameters: tuple[str, ...]) -> tuple[list[s.Step], float]:
        if parameters not in self._plans:
            variables = [self.pattern.outputs[name] for name in parameters]
            planner = Planner(self.pattern, self.context.index, self._constants, variables)
            self._plans[parameters] = planner.plan(), planner.cost
        return self._plans[parameters]

    def explain(self) -> Iterator[str]:
        """Yield the normal form, what the TBox made needless, and the plan."""
        if self.reason:
            yield f"inconsistent, so no data is read: {self.reason}"
            return
        yield f"normal form: {self.pattern.term}"
        for variable, condition in self.pattern.dropped:
            yield f"dropped: {self._condition(variable, condition)}, which the TBox guarantees"
        yield from (line for step in self._plan(())[0] if (line := self._step(step)))

    def _step(self, step: s.Step) -> str | None:
        printer = self.context.normaliser.printer
        feature, name = printer.writer.feature, self._name
        match step:
            case s.Scan(variable, selection) if selection:
                bounds = zip(selection.starts.tolist(), selection.stops.tolist(), strict=True)
                ranges = [f"{start}..{stop - 1}" for start, stop in bounds]
                shown = ", ".join(ranges[:8]) + f" and {len(ranges) - 8} more" * (len(ranges) > 8)
                where = f"{selection.count:,} in the index ranges {shown or 'none'}"
                return f"scan {name(variable)} : {printer.sort(variable.sort)}, {where}"
            case s.Scan(variable, _, links) if step.feature in self._path_names():
                return f"scan {name(variable)} in {step.feature}"
            case s.Scan(variable, _, links) if links is not None:
                return (
                    f"scan {name(variable)} in the {len(links):,} links of {feature(step.feature)}"
                )
            case s.Scan(variable):
                return f"start at {name(variable)}"
            case s.Join(variables, bound) if variables:
                which = ", ".join(variable.name for variable in variables)
                return f"keep the given {which}" if bound else f"start from the given {which}"
            case s.Follow(link, source, target):
                way = "" if source is link.source else " backwards"
                label = feature(link.feature) if link.relation is None else link.feature
                return f"follow {label}{way} from {name(source)} to {name(target)}"
            case s.Test(variable):
                return f"test {name(variable)} : {printer.sort(variable.sort)}"
            case s.Require(variable, condition):
                unless = ", or a sort that guarantees it" if condition.guaranteed else ""
                return f"require {self._condition(variable, condition)}{unless}"
            case s.Collect(link):
                return (
                    f"collect {feature(link.feature)} of {name(link.source)} as {link.target.name}"
                )
        return None

    def _path_names(self) -> set[str]:
        return {link.feature for link in self.pattern.links if link.relation is not None}

    def _name(self, variable: Variable) -> str:
        printer = self.context.normaliser.printer
        if variable.objects:
            return printer.writer.object(variable.objects[0])
        return printer.sort(variable.sort) if variable.sort.literal else variable.name

    def _condition(self, variable: Variable, condition: Condition) -> str:
        printer = self.context.normaliser.printer
        sort = printer.sort(condition.sort)
        value = f"setOf({sort})" if condition.every else sort
        return f"{printer.writer.feature(condition.feature)} -> {value} of {self._name(variable)}"


def _magnitude(size: int) -> int:
    """A join is planned once for each of these."""
    return size.bit_length() // 3


def constant_of(abox: ABox, variable: Variable) -> Column | None:
    """Return the nodes that a variable's `#` tags or its values allow, if it has such."""
    if not variable.objects:
        if not variable.sort.literal and not variable.no_integers:
            return None
        nodes = abox.forms(variable.sort.values.also)
        return np.setdiff1d(nodes, floats.integers(abox, variable.no_integers))
    named = [abox.node(abox.dictionary.find(key)) for key in variable.objects]
    if len({tuple(found.tolist()) for found in named}) > 1:
        return EMPTY
    values = abox.links(Role(VALUE)).follow(named[0])[1]
    return values if len(values) else named[0]


def _under_every_name(table: Table[str], abox: ABox) -> Table[str]:
    """Repeat each row for the other names of its objects."""
    for name in table.columns:
        nodes = table.columns[name]
        rows, aliases = abox.aliases(np.maximum(nodes, 0))
        if (bound := nodes[rows] >= 0).any():
            rows = concat([np.arange(table.size), rows[bound]])
            table = table.extend(rows, name, concat([nodes, aliases[bound]]))
    return table
