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


@dataclass(frozen=True)
class RuleTable:
    language: Language
    is_definition: bool = False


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
