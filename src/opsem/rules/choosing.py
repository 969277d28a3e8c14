"""Where a rule that may pick any number gets its number."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from opsem.syntax.sorts import Sort
from opsem.syntax.terms import Term

# A run sets this. With none, a rule has no value to pick.
supplier: ContextVar[Callable[[Sort], Sequence[Term]] | None] = ContextVar("supplier", default=None)


@contextmanager
def offering(values: Sequence[Term]) -> Iterator[None]:
    token = supplier.set(lambda _: values)
    try:
        yield
    finally:
        supplier.reset(token)


def offered(sort: Sort) -> Sequence[Term]:
    supply = supplier.get()
    return supply(sort) if supply else ()
