"""What a cell gives, before anything is drawn."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from opsem.cells.comparison import Comparison
from opsem.cells.exercises.marking import Review
from opsem.cells.exercises.quiz import Quiz
from opsem.cells.experiments import Calculation, Evaluation, Execution, Exploration
from opsem.cells.parsing import Parse, SyntaxTree
from opsem.cells.proofs import Proof
from opsem.provers.bnf import ContextFreeGrammar
from opsem.rules.language import Language
from opsem.rules.rule import Rule
from opsem.syntax.source import Span


@dataclass(frozen=True)
class RuleTable:
    language: Language
    definition: Span | None = None  # if this cell gave it

    @property
    def own_rules(self) -> list[Rule]:
        """Those that the cell wrote, or all if it wrote none."""
        source, rules = self.definition and self.definition.source, self.language.rules
        own = [r for r in rules if r.conclusion.span and r.conclusion.span.source is source]
        return own or list(rules)


@dataclass(frozen=True)
class Help:
    languages: dict[str, str]  # what each is about


@dataclass(frozen=True)
class Notice:
    """The reply to a cell with nothing to run."""

    sentences: tuple[str, ...]


Reply: TypeAlias = (
    Execution
    | Evaluation
    | Calculation
    | Exploration
    | Review
    | Quiz
    | Comparison
    | Proof
    | ContextFreeGrammar
    | Parse
    | SyntaxTree
    | RuleTable
    | Help
    | Notice
)
