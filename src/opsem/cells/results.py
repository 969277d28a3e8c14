"""What a cell gives, before anything is drawn."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from opsem.cells.lets import Scope
from opsem.rules.language import Language
from opsem.rules.stuck import Obstacle, obstacle
from opsem.runs.trace import Outcome, Trace
from opsem.syntax.elision import brief
from opsem.syntax.printer import Printer
from opsem.syntax.source import Span
from opsem.syntax.terms import Map, Term
from opsem.wording import counted, listed, shortened

_NAMES_LISTED = 8


@dataclass(frozen=True, eq=False)
class Execution:
    """A program and its run. In its sentences, backticks enclose program text."""

    trace: Trace
    body: Span
    scope: Scope

    @property
    def language(self) -> Language:
        return self.trace.language

    @cached_property
    def printer(self) -> Printer:
        return Printer(self.language.signature, self.scope.folds)

    @property
    def state(self) -> Map | None:
        return self.language.state_of(self.trace.last)

    @property
    def value(self) -> Term | None:
        if self.trace.outcome is not Outcome.TERMINATED:
            return None
        return self.language.program_of(self.trace.last)

    @cached_property
    def obstacle(self) -> Obstacle | None:
        if self.trace.outcome is not Outcome.STUCK:
            return None
        return obstacle(self.language, self.trace.last, self._quote)

    @cached_property
    def summary(self) -> str:
        """How the run ended, in one sentence."""
        trace, steps = self.trace, counted(self.trace.steps, "step")
        if self.obstacle:
            phrase = self._quote(self.obstacle.phrase)
            return f"Stuck after {steps}: no rule applies to {phrase}."
        if trace.repeats is not None:
            when = f"after step {trace.repeats:,}" if trace.repeats else "at the start"
            return f"Diverges: after {steps} the configuration is again what it was {when}."
        if trace.excess:
            return f"Stopped at a limit after {steps}: {trace.excess}."
        if trace.outcome is Outcome.LIMIT:
            return (
                f"Stopped at the limit of {steps}, which `%steps {trace.limit * 10}` would raise."
            )
        endings = [] if self.value is None else [f"the value {self._quote(self.value)}"]
        if self.state is not None:
            text = Printer(self.language.signature, typeset=True).text(self.state)
            endings.append(f"the {self.state.sort.noun} `{shortened(text, 120)}`")
        return f"Terminated after {steps}{' with ' if endings else ''}{listed(endings)}."

    @property
    def reasons(self) -> tuple[str, ...]:
        return self.obstacle.reasons if self.obstacle else ()

    @property
    def notes(self) -> list[str]:
        notes = []
        for default in dict.fromkeys(self.trace.unset.values()):
            names = [f"`{name}`" for name, value in self.trace.unset.items() if value == default]
            if len(names) > _NAMES_LISTED + 1:
                names[_NAMES_LISTED:] = [f"{len(names) - _NAMES_LISTED:,} more"]
            was, it = ("was", "it") if len(names) == 1 else ("were", "they")
            notes.append(
                f"{listed(names)} {was} read before {it} had a value, so {it} counted as {default}."
            )
        return notes

    def _quote(self, term: Term) -> str:
        return f"`{brief(Printer(self.language.signature, self.scope.folds, typeset=True), term)}`"


@dataclass(frozen=True)
class RuleTable:
    language: Language


@dataclass(frozen=True)
class Help:
    languages: dict[str, str]  # what each is about


@dataclass(frozen=True)
class Notice:
    """The reply to a cell with nothing to run."""

    sentences: tuple[str, ...]


Reply: TypeAlias = Execution | RuleTable | Help | Notice
