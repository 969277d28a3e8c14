"""Running a program on unknowns, with each loop unrolled, to find a run that goes wrong."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import z3

from opsem.errors import OpsemError
from opsem.rules.assertions import sign_of
from opsem.rules.solver import SECONDS, Formula, Translator, model_of, values_in
from opsem.syntax.numerals import Number
from opsem.syntax.terms import Node, Term

State = dict[str, Formula]
_LAPS = (0, 1, 2, 3, 5, 8, 16, 40, 130, 1_100)
_STATEMENTS = 6_000  # in one unrolling


class Suspect(NamedTuple):
    """A start from which Z3 expects trouble. Only a real run can confirm it."""

    values: dict[str, Number]
    picks: list[Number]


class _TooLong(Exception):
    pass


class Unrolling:
    def __init__(self, translator: Translator, laps: int) -> None:
        self.translator = translator
        self.failures: list[Formula] = []  # the condition under which each assert fails
        self.picks: list[tuple[Formula, Formula]] = []  # each havoc: whether it runs, and its value
        self.is_whole = True  # no loop was cut
        self._laps = laps
        self._left = _STATEMENTS

    def run(self, statement: Term, alive: Formula, state: State) -> tuple[Formula, State]:
        """`alive` is the condition under which the run gets here. Call it with headroom."""
        assert isinstance(statement, Node)
        sign, args = sign_of(statement), statement.args
        self._left -= 1
        if self._left < 0:
            raise _TooLong
        if sign == "skip" or z3.is_false(alive):
            return alive, state
        if sign == ";":
            alive, state = self.run(args[0], alive, state)
            return self.run(args[1], alive, state)
        if sign == ":=" and len(args) == 1:
            self.picks.append((alive, z3.FreshConst(self.translator.sort)))
            return alive, {**state, str(args[0]): self.picks[-1][1]}
        if sign == "while":
            return self._loop(statement, alive, state, self._laps)
        if sign not in (":=", "if", "assume", "assert"):
            raise OpsemError(f"The solver does not know `{statement.form.text}`.")
        alive, value = self.value(args[sign == ":="], alive, state)
        if sign == ":=":
            return alive, {**state, str(args[0]): value}
        if sign == "if":
            return _merged(
                value,
                self.run(args[1], _both(alive, value), state),
                self.run(args[2], _both(alive, z3.Not(value)), state),
            )
        self.failures += [_both(alive, z3.Not(value))] * (sign == "assert")
        return _both(alive, value), state

    def value(self, expression: Term, alive: Formula, state: State) -> tuple[Formula, Formula]:
        """A run that divides by 0 is stuck, and goes no further."""
        self.translator.divisors.clear()
        value = z3.simplify(self.translator.formula(expression, state))
        for divisor in self.translator.divisors:
            alive = _both(alive, divisor != 0)
        return alive, value

    def _loop(self, loop: Node, alive: Formula, state: State, laps: int) -> tuple[Formula, State]:
        alive, test = self.value(loop.args[0], alive, state)
        going, ended = _both(alive, test), (_both(alive, z3.Not(test)), state)
        if z3.is_false(going) or not laps:
            self.is_whole &= z3.is_false(going)
            return ended
        alive, state = self.run(loop.args[1], going, state)
        return _merged(test, self._loop(loop, alive, state, laps - 1), ended)


def suspects(
    program: Term,
    translator: Translator,
    start: Mapping[str, Formula],
    trouble: Callable[[Unrolling, Formula, State], Formula],
) -> Iterator[Suspect]:
    """`trouble` is the condition for a bad run, given that for ending and the last state."""
    deadline = time.monotonic() + SECONDS / 2
    for laps in _LAPS:
        unrolling = Unrolling(translator, laps)
        try:
            goal = trouble(unrolling, *unrolling.run(program, z3.BoolVal(True), dict(start)))
        except _TooLong:
            return
        unknowns = [*start.values(), *(value for _, value in unrolling.picks)]
        model = model_of([goal, *translator.facts], unknowns, SECONDS / 3)
        if isinstance(model, z3.ModelRef):
            made = [
                v
                for runs, v in unrolling.picks
                if z3.is_true(model.eval(runs, model_completion=True))
            ]
            values, picks = (
                values_in(model, start),
                values_in(model, {str(n): v for n, v in enumerate(made)}),
            )
            if values is not None and picks is not None:
                yield Suspect(values, [*picks.values()])
        if unrolling.is_whole or time.monotonic() > deadline:
            return


def _both(alive: Formula, test: Formula) -> Formula:
    test = z3.simplify(test)
    if z3.is_false(test):
        return test
    return alive if z3.is_true(test) or z3.is_false(alive) else z3.And(alive, test)


def _merged(
    test: Formula, one: tuple[Formula, State], other: tuple[Formula, State]
) -> tuple[Formula, State]:
    if z3.is_false(one[0]) or z3.is_false(other[0]):
        return other if z3.is_false(one[0]) else one
    state = {k: v if v.eq(other[1][k]) else z3.If(test, v, other[1][k]) for k, v in one[1].items()}
    return z3.Or(one[0], other[0]), state
