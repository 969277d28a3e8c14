"""Each kind of reply in each format. Graphviz is imported only by the formats that draw."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from opsem.cells.comparison import Comparison
from opsem.cells.experiments import Calculation, Evaluation, Execution, Exploration
from opsem.cells.marking import Review
from opsem.cells.parsing import Parse, SyntaxTree
from opsem.cells.proof_quiz import ProofQuiz
from opsem.cells.proofs import Proof
from opsem.cells.quiz import Quiz
from opsem.cells.results import Help, Notice, Reply, RuleTable
from opsem.provers.bnf import ContextFreeGrammar
from opsem.render.calculation_view import CalculationView
from opsem.render.comparison_view import ComparisonView
from opsem.render.evaluation_view import EvaluationView
from opsem.render.execution_view import ExecutionView
from opsem.render.exploration_view import ExplorationView
from opsem.render.grammar_views import GrammarView, ParseView, SyntaxTreeView
from opsem.render.proof_view import ProofView
from opsem.render.quiz_view import QuizView
from opsem.render.reference_views import HelpView, NoticeView, RuleTableView
from opsem.render.review_view import ReviewView
from opsem.render.view import View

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
    RuleTable: lambda table: RuleTableView(table.language),
    Help: HelpView,
    Notice: NoticeView,
}


def view_of(reply: Reply) -> View:
    return _VIEWS[type(reply)](reply)
