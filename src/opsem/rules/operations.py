"""The functions that Python supplies to side conditions."""

from __future__ import annotations

import operator
from collections.abc import Callable
from contextvars import ContextVar

from opsem.syntax.numerals import MAX_DIGITS, short_integer, too_long
from opsem.syntax.terms import Map, Term, Truth

TRUE, FALSE = Truth.TRUE, Truth.FALSE

# A run sets this to hear of each name that was read before it had a value.
unset_reads: ContextVar[dict[str, int] | None] = ContextVar("unset_reads", default=None)


class Undefined(Exception):
    """A calculation has no value, so the rule that needs it does not apply."""


class TooLarge(Exception):
    """A calculation has a value, but one beyond our limits."""


def _not_numbers() -> Undefined:
    return Undefined("only numbers can be calculated with")


def _arithmetic(calculate: Callable[[int, int], int]) -> Callable[[Term, Term], Term]:
    def apply(left: Term, right: Term) -> Term:
        if type(left) is not int or type(right) is not int:
            raise _not_numbers()
        result = calculate(left, right)
        if result.bit_length() > 64 and too_long(result):
            raise TooLarge(f"a number grew past {MAX_DIGITS:,} digits")
        return result

    return apply


def _quotient(left: int, right: int) -> int:
    """Rounds toward zero, where Python's `//` rounds down."""
    if right == 0:
        raise Undefined(f"{short_integer(left)} cannot be divided by 0")
    quotient = abs(left) // abs(right)
    return quotient if (left < 0) == (right < 0) else -quotient


def _comparison(compare: Callable[[int, int], bool]) -> Callable[[Term, Term], Term]:
    def apply(left: Term, right: Term) -> Term:
        if type(left) is not int or type(right) is not int:
            raise _not_numbers()
        return TRUE if compare(left, right) else FALSE

    return apply


def _truth(term: Term) -> bool:
    if type(term) is not Truth:
        raise Undefined("only truth values can be joined by ¬, ∧ and ∨")
    return term is TRUE


def _lookup(state: Map, name: str) -> Term:
    value = state.entries.get(name)
    if value is not None:
        return value
    default = state.sort.default
    if default is None:
        raise Undefined(f"{name} has no value")
    if (reads := unset_reads.get()) is not None:
        reads[name] = default
    return default


_subtract = _arithmetic(operator.sub)

OPERATIONS: dict[str, Callable[..., Term]] = {
    "+": _arithmetic(operator.add),
    "-": _subtract,
    "*": _arithmetic(operator.mul),
    "/": _arithmetic(_quotient),
    "%": _arithmetic(lambda left, right: left - right * _quotient(left, right)),
    "-_": lambda number: _subtract(0, number),
    "=": lambda left, right: TRUE if left == right else FALSE,
    "≠": lambda left, right: FALSE if left == right else TRUE,
    "<": _comparison(operator.lt),
    "≤": _comparison(operator.le),
    ">": _comparison(operator.gt),
    "≥": _comparison(operator.ge),
    "¬_": lambda term: FALSE if _truth(term) else TRUE,
    "∧": lambda left, right: TRUE if _truth(left) & _truth(right) else FALSE,
    "∨": lambda left, right: TRUE if _truth(left) | _truth(right) else FALSE,
    "lookup": _lookup,
    "update": Map.updated,
}
