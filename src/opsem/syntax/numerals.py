"""Integers to and from text. `int` and `str` refuse more than 4,300 digits; `Decimal` does not."""

from __future__ import annotations

from decimal import Decimal
from functools import lru_cache

MAX_DIGITS = 100_000
_SHORT = 10**24


def read_integer(digits: str) -> int:
    return int(digits) if len(digits) < 600 else int(Decimal(digits))


def write_integer(number: int) -> str:
    return str(number) if -_SHORT < number < _SHORT else _write_long(number)


def short_integer(number: int) -> str:
    """The number for a screen: a long one shows its two ends and its length."""
    text = write_integer(number)
    if -_SHORT < number < _SHORT:
        return text
    return f"{text[:6]}…{text[-4:]}({len(text.lstrip('-')):,} digits)"


def too_long(number: int) -> bool:
    return number.bit_length() > 3 * MAX_DIGITS and abs(number) >= _first_too_long()


@lru_cache(maxsize=64)
def _write_long(number: int) -> str:
    return str(Decimal(number))


@lru_cache(maxsize=1)
def _first_too_long() -> int:
    return int(10**MAX_DIGITS)
