"""How runs end."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum

from opsem.recursion import headroom
from opsem.rules.language import Language
from opsem.rules.operations import arithmetic_cost, unset_reads
from opsem.rules.stuck import Obstacle, obstacle
from opsem.syntax.terms import Map, Term, is_location


class Outcome(Enum):
    TERMINATED = "terminated"
    STUCK = "stuck"
    BLOCKED = "blocked"
    ERROR = "error"
    UNDECIDED = "undecided"
    DIVERGES = "diverges"
    LIMIT = "limit"


# Those in which no rule applies to something unfinished.
OBSTRUCTED = (Outcome.STUCK, Outcome.BLOCKED, Outcome.UNDECIDED)
ENDLESS = (Outcome.DIVERGES, Outcome.LIMIT)  # or perhaps only long


@dataclass(frozen=True, slots=True)
class Ending:
    outcome: Outcome
    state: Map | None = None
    value: Term | None = None


def ending_at(language: Language, configuration: Term, previous: Term | None) -> Ending:
    """The ending of a small-step run at a configuration that cannot step."""
    state = language.state_of(configuration)
    if language.ends(configuration):
        return Ending(Outcome.TERMINATED, state, language.value_of(configuration))
    if language.ends(configuration, "error"):
        # Error is no state, so give the one in which the run went wrong.
        return Ending(Outcome.ERROR, None if previous is None else language.state_of(previous))
    found = obstacle(language, (language.transition, (configuration,)), lambda _: "")
    return Ending(obstructed(language, found), state)


def obstructed(language: Language, found: Obstacle) -> Outcome:
    if found.symbols:
        return Outcome.UNDECIDED
    undefined = any(failure.undefined for _, failure in found.failures)
    blocked = language.ends(found.configuration, "blocked") and not undefined
    return Outcome.BLOCKED if blocked else Outcome.STUCK


def variables_of(state: Map | None) -> Map | None:
    """A store without the locations of local variables, which no longer have names."""
    if state is None or not any(map(is_location, state.entries)):
        return state
    return Map(state.sort, {k: v for k, v in state.entries.items() if not is_location(k)})


@contextmanager
def running(unset: dict[str, int]) -> Iterator[None]:
    """Give rules room to recurse, count their arithmetic, and collect the names read unset."""
    listening, counting = unset_reads.set(unset), arithmetic_cost.set([0])
    try:
        with headroom:
            yield
    finally:
        unset_reads.reset(listening)
        arithmetic_cost.reset(counting)
