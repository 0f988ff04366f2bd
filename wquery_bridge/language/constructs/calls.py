"""Calls of built-in functions, of the measures and of functions that queries define."""

from difflib import get_close_matches
from functools import partial

import numpy as np
from attrs import define, field

from hoot import HootError
from hoot.plugin import Column
from wquery_bridge.language.constructs.statements import function_scope
from wquery_bridge.language.data.datasets import Rows
from wquery_bridge.language.functions import library
from wquery_bridge.language.functions.function import Function
from wquery_bridge.language.functions.library import SUBSUMERS
from wquery_bridge.language.query_text import Source
from wquery_bridge.language.runtime import Frame, Node, Program, Scope, Shape, row_by_row
from wquery_bridge.language.tasks import Task
from wquery_bridge.language.values import ANY, NUMBERS


@define(eq=False, repr=False)
class Call(Node):
    name: str
    argument: Node
    _built_in: Function | None = field(init=False, default=None)
    _measure: Node | None = field(init=False, default=None)
    _is_inner: bool = field(init=False, default=False)
    _mixes_numbers: bool = field(init=False, default=False)

    def check(self, scope: Scope) -> Task[Shape]:
        shape = yield self.argument.checked(scope)
        if function := library.built_in(self.name, scope.dialect, scope.program.is_library):
            self._built_in = function
            scope.usage.varies |= function.varies or function.effects
            scope.usage.effects |= function.effects
            if function.takes_set:
                self.argument.as_set()
            if function.takes_bag:
                self.argument.as_bag()
            self._mixes_numbers = shape.kinds >= NUMBERS
            return function.shape(shape)
        if body := scope.program.functions.get(self.name):
            scope.usage.varies |= body.varies or body.effects
            scope.usage.effects |= body.effects
        elif self.name in library.MEASURES:
            scope.permit("measures")
            self._is_inner = scope.program.is_library
            self._measure = yield from _measure(self.name, scope.program)
        else:
            close = get_close_matches(self.name, [*library.names(), *scope.program.functions], 1)
            hint = f"; did you mean {close[0]}?" if close else ""
            raise HootError(f"unknown function {self.name}{hint}")
        return Shape(ANY)

    def as_set(self) -> None:
        if self.name in ("last", "distinct"):
            self.argument.as_set()

    def as_bag(self) -> None:
        # Of 1 and 1.0, `distinct` keeps the first.
        if self.name == "distinct" and not self._mixes_numbers:
            self.argument.as_distinct()
        elif self._built_in and self._built_in.by_row:
            self.argument.as_bag()

    def as_distinct(self) -> None:
        if self.name == "last":
            self.as_set()
        self.as_bag()

    def run(self, frame: Frame) -> Task[Rows]:
        argument = yield self.argument.rows(frame)
        if self._built_in:
            try:
                return self._built_in.apply(argument, frame)
            except HootError as error:
                name = f"{self.name}: " * library.is_built_in(self.name)
                raise HootError(name + error.message) from None
        if not (body := self._measure or frame.run.functions.get(self.name)):
            raise HootError(f"the definition of {self.name} has not been run")
        call = partial(self._call, body, argument.unbound())
        if body.effects and frame.size > 1:
            return (yield row_by_row(lambda one: call(one, one.links), frame))
        if not (self._measure and self.name in SUBSUMERS):
            return (yield from call(frame, None))
        # A measure's definition may ask for the same subsumers several times in a row.
        flat, memory = argument.paths.flat(frame.limit), frame.store.memory
        key = frame.size, *(part.tobytes() for part in (argument.owners, flat.lengths, flat.values))
        if memory.get(body, (None,))[0] != key:
            memory[body] = key, (yield from call(frame, None))
        return memory[body][1]

    def _call(self, body: Node, argument: Rows, frame: Frame, owner: Column | None) -> Task[Rows]:
        run = frame.run
        if owner is not None:
            argument = argument.copied(owner, run.store.limit)
        # The arguments of all the calls under way count as one dataset.
        run.calls, run.held = run.calls + 1, run.held + len(argument)
        run.store.limit.allow_calls(run.calls)
        run.store.limit.allow_values(run.held)
        top = Frame(run).only(np.zeros(frame.size, np.int64)).block()
        top.variables["%A"] = argument
        try:
            rows = yield body.rows(top)
        except HootError as error:
            # Of measures within measures, only the one that the user called is named.
            name = f"{self.name}: " * (not self._is_inner)
            raise HootError(name + error.message) if self._measure else error from None
        run.calls, run.held = run.calls - 1, run.held - len(argument)
        return rows.unbound()


def _measure(name: str, program: Program) -> Task[Node]:
    """Read a function of the measures library, which is written in WQuery 0.10."""
    if name not in program.measures:
        body = program.parse(Source(library.MEASURES[name]))
        own = Program(
            program.store, "0.10", program.parse, measures=program.measures, is_library=True
        )
        yield body.checked(function_scope(own))
        program.measures[name] = body
    return program.measures[name]
