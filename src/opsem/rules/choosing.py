"""Where a rule that may pick any number gets its number."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

from opsem.syntax.sorts import Sort
from opsem.syntax.terms import Term

Supply = Callable[[Sort], Sequence[Term]]

# A run sets this. With none, a rule has no value to pick.
_supplier: ContextVar[Supply | None] = ContextVar("supplier", default=None)


@contextmanager
def supplying(supply: Supply) -> Iterator[None]:
    token = _supplier.set(supply)
    try:
        yield
    finally:
        _supplier.reset(token)


def offering(values: Sequence[Term]) -> AbstractContextManager[None]:
    return supplying(lambda _: values)


def offered(sort: Sort) -> Sequence[Term]:
    supply = _supplier.get()
    return supply(sort) if supply else ()
