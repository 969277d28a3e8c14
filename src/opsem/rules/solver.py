"""Assertions as Z3 formulas, and asking Z3 about them. Importing this imports Z3."""

from __future__ import annotations

import math
import operator
import threading
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import z3

from opsem.errors import OpsemError
from opsem.progress import report
from opsem.recursion import headroom
from opsem.rules.assertions import QUANTIFIERS, free_names, sign_of
from opsem.syntax.numerals import Number, read_number, write_number
from opsem.syntax.terms import Node, Term

Formula: TypeAlias = Any  # Z3 has no types of its own for mypy

SECONDS = 4.0  # for one question
_REFINEMENTS, _EXACT, _SMALL = 12, 500, 10
_OPERATORS: dict[str, Callable[..., Formula]] = {
    "+": operator.add,
    "*": operator.mul,
    "=": operator.eq,
    "≠": operator.ne,
    "<": operator.lt,
    "≤": operator.le,
    ">": operator.gt,
    "≥": operator.ge,
    "¬": z3.Not,
    "∧": z3.And,
    "∨": z3.Or,
    "⇒": z3.Implies,
}


class Translator:
    """It collects what Z3 must be told about `n!`, powers and divisors on the way."""

    def __init__(self, is_real: bool = False) -> None:
        self.sort = z3.RealSort() if is_real else z3.IntSort()
        self.facts: list[Formula] = []
        self.divisors: list[Formula] = []
        self.calls: list[Formula] = []  # of n! and powers, which Z3 knows only by the facts
        self.is_exact = True  # none of those is under a quantifier
        self._is_real = is_real

    def number(self, value: Number) -> Formula:
        return (z3.RealVal if self._is_real else z3.IntVal)(write_number(value))

    def variables(self, names: Sequence[str]) -> dict[str, Formula]:
        return {name: z3.Const(name, self.sort) for name in names}

    def formula(self, term: Term, state: Mapping[str, Formula]) -> Formula:
        known: dict[int, Formula] = {}

        def translated(part: Term) -> Formula:
            if not isinstance(part, Node):
                return self.number(part) if isinstance(part, int | Fraction) else state[str(part)]
            if id(part) not in known:
                if sign_of(part) in QUANTIFIERS:
                    known[id(part)] = self._quantified(part, state)
                else:
                    known[id(part)] = self._applied(part, [translated(arg) for arg in part.args])
            return known[id(part)]

        with headroom:
            return translated(term)

    def _quantified(self, node: Node, state: Mapping[str, Formula]) -> Formula:
        bound, calls = z3.FreshConst(self.sort), len(self.calls)
        body = self.formula(node.args[1], {**state, str(node.args[0]): bound})
        self.is_exact &= len(self.calls) == calls
        return (z3.ForAll if sign_of(node) == "∀" else z3.Exists)([bound], body)

    def _applied(self, node: Node, args: list[Formula]) -> Formula:
        sign = sign_of(node)
        if sign in ("true", "false"):
            return z3.BoolVal(sign == "true")
        if sign == "-":
            return args[0] - args[1] if len(args) == 2 else -args[0]
        if sign in ("/", "%"):
            left, right = args
            self.divisors.append(right)
            # Z3 keeps the remainder positive, and the stepper rounds toward zero.
            quotient = (
                left / right if self._is_real else z3.If(left >= 0, left / right, -(-left / right))
            )
            if sign == "/":
                return quotient
            if z3.is_int_value(divisor := z3.simplify(right)) and value_of(divisor):
                return left - right * quotient
            # Of a remainder by 0, nothing is known.
            return z3.If(right == 0, left % right, left - right * quotient)
        if sign in ("!", "^"):
            return self.product(*map(z3.simplify, args))
        if sign not in _OPERATORS:
            raise OpsemError(f"The solver does not know `{node.form.text}`.")
        return _OPERATORS[sign](*args)

    def product(self, *args: Formula, unfoldings: int = 2) -> Formula:
        """n!, or a power. Neither has a value below 0, so nothing is said of it there."""
        *base, count = args
        if z3.is_int_value(count) and 0 <= (times := value_of(count)) <= _EXACT:
            if not base:
                return self.number(math.factorial(int(times)))
            return z3.simplify(z3.Product([self.number(1), *base * int(times)]))
        call = z3.Function("^" if base else "!", *[self.sort] * (len(args) + 1))(*args)
        self.calls.append(call)
        self.is_exact &= not (z3.is_int_value(count) and value_of(count) > _EXACT)
        self.facts += [
            z3.Implies(count == 0, call == 1),
            z3.Implies(z3.And(count >= 0, *[b > 0 for b in base]), call >= 1),
        ]
        if unfoldings:
            smaller = self.product(*base, z3.simplify(count - 1), unfoldings=unfoldings - 1)
            self.facts.append(z3.Implies(count > 0, call == (base[0] if base else count) * smaller))
        return call


def afresh() -> None:
    """Z3's answers depend on all that it was asked before, and a cell's result must not."""
    z3.z3._main_ctx = None  # there is no public way to replace the default context


def value_of(numeral: Formula) -> Number:
    return read_number(numeral.as_string())


def checked(solver: z3.Solver, seconds: float = SECONDS) -> z3.CheckSatResult:
    """Z3 runs in a thread of its own, so that this one is free to take an interrupt."""
    solver.set(timeout=int(seconds * 1000), ctrl_c=False)
    results, done = [z3.unknown], threading.Event()

    def work() -> None:
        try:
            results.append(solver.check())
        except z3.Z3Exception:
            pass  # it is outside what this engine can decide
        finally:
            done.set()

    threading.Thread(target=work, daemon=True).start()
    try:
        for _ in range(int(10 * seconds) + 10):
            if not done.wait(0.1):
                report("Waiting for the solver.")
    finally:
        while not done.is_set():
            solver.ctx.interrupt()
            done.wait(0.05)
    return results[-1]


def model_of(
    formulas: Sequence[Formula], small: Sequence[Formula] = (), seconds: float = SECONDS
) -> z3.ModelRef | bool | None:
    """A model, False if there is none, or None if Z3 gave up. A reader prefers small values."""
    solver = z3.Solver()
    solver.add(*formulas)
    if (result := checked(solver, seconds)) != z3.sat:
        return False if result == z3.unsat else None
    model = solver.model()
    solver.add(*[z3.And(each >= -_SMALL, each <= _SMALL) for each in small])
    return solver.model() if small and checked(solver, seconds / 8) == z3.sat else model


def values_in(model: z3.ModelRef, variables: Mapping[str, Formula]) -> dict[str, Number] | None:
    """Nothing if a value is irrational, since no run could have it."""
    values = {name: model.eval(each, model_completion=True) for name, each in variables.items()}
    if not all(z3.is_int_value(each) or z3.is_rational_value(each) for each in values.values()):
        return None
    return {name: value_of(each) for name, each in values.items()}


def truth_in(assertion: Term, values: Mapping[str, Number]) -> bool | None:
    """None if it rests on something with no value, such as a division by 0, or Z3 gave up."""
    translator = Translator()
    state = {name: translator.number(value) for name, value in values.items()}
    formula = z3.simplify(translator.formula(assertion, state))
    if any(z3.is_true(z3.simplify(divisor == 0)) for divisor in translator.divisors):
        return None
    if z3.is_true(formula) or z3.is_false(formula):
        return bool(z3.is_true(formula))
    for truth, opposite in ((True, z3.Not(formula)), (False, formula)):
        if model_of([opposite, *translator.facts], seconds=SECONDS / 8) is False:
            return truth
    return None


class Entailment(NamedTuple):
    holds: bool | None
    values: Mapping[str, Number] | None = None  # for which it fails


@lru_cache(maxsize=256)
def entailment(premise: Term, conclusion: Term) -> Entailment:
    afresh()
    translator = Translator()
    with headroom:
        state = translator.variables(sorted(free_names(premise) | free_names(conclusion)))
    failure = [translator.formula(premise, state), z3.Not(translator.formula(conclusion, state))]
    calls = list(translator.calls)
    for _ in range(_REFINEMENTS):
        model = model_of([*failure, *translator.facts], [*state.values()])
        if model is None or isinstance(model, bool):
            return Entailment(None if model is None else True)
        # Z3 may have made up a value of n!. If so, tell it the real one and ask again.
        wrong = []
        for call in calls:
            args = [model.eval(arg, model_completion=True) for arg in call.children()]
            real = translator.product(*args, unfoldings=0)
            if z3.is_int_value(real) and not model.eval(call, model_completion=True).eq(real):
                wrong.append(call.decl()(*args) == real)
        if not wrong:
            return (
                Entailment(False, values_in(model, state))
                if translator.is_exact
                else Entailment(None)
            )
        translator.facts += wrong
    return Entailment(None)
