"""The view of each kind of reply."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from opsem.cells.comparison import Comparison
from opsem.cells.exercises.marking import Review
from opsem.cells.exercises.proof_quiz import ProofQuiz
from opsem.cells.exercises.quiz import Quiz
from opsem.cells.experiments import Calculation, Evaluation, Execution, Exploration
from opsem.cells.parsing import Parse, SyntaxTree
from opsem.cells.proofs import Proof
from opsem.cells.results import Help, Notice, Reply, RuleTable
from opsem.provers.bnf import ContextFreeGrammar
from opsem.render.views.calculation import CalculationView
from opsem.render.views.comparison import ComparisonView
from opsem.render.views.evaluation import EvaluationView
from opsem.render.views.execution import ExecutionView
from opsem.render.views.exploration import ExplorationView
from opsem.render.views.grammar import GrammarView
from opsem.render.views.parse import ParseView
from opsem.render.views.proof import ProofView
from opsem.render.views.quiz import QuizView
from opsem.render.views.reference import HelpView, NoticeView, RuleTableView
from opsem.render.views.review import ReviewView
from opsem.render.views.syntax_tree import SyntaxTreeView
from opsem.render.views.view import View

_VIEWS: dict[type, Callable[[Any], View]] = {
    Execution: ExecutionView,
    Evaluation: EvaluationView,
    Calculation: CalculationView,
    Exploration: ExplorationView,
    Comparison: ComparisonView,
    Review: ReviewView,
    Quiz: QuizView,
    ProofQuiz: QuizView,
    Proof: ProofView,
    ContextFreeGrammar: GrammarView,
    Parse: ParseView,
    SyntaxTree: SyntaxTreeView,
    RuleTable: RuleTableView,
    Help: HelpView,
    Notice: NoticeView,
}


def view_of(reply: Reply) -> View:
    return _VIEWS[type(reply)](reply)
