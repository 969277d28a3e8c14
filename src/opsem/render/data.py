"""Results as JSON-ready data."""

from __future__ import annotations

from typing import Any

from opsem.cells.results import Execution
from opsem.rules.language import Language
from opsem.rules.rule import Derivation
from opsem.runs.trace import Outcome
from opsem.syntax.printer import Printer
from opsem.syntax.terms import Map, Term, Truth


def execution_data(execution: Execution, derivations: bool) -> dict[str, Any]:
    trace, language, value = execution.trace, execution.language, execution.value
    ended = trace.outcome is Outcome.TERMINATED
    data: dict[str, Any] = {
        "kind": "run",
        "language": language.name,
        "outcome": trace.outcome.value,
        "steps": trace.steps,
        "state": state_data(language, execution.state),
        "value": None if value is None else value_data(language, value),
        "explanation": None if ended else "\n  ".join((execution.summary, *execution.reasons)),
        "notes": execution.notes,
    }
    if derivations:
        printer = execution.printer
        data["derivations"] = [derivation_data(language, printer, d) for d in trace.derivations()]
    return data


def state_data(language: Language, state: Map | None) -> dict[str, int | bool | str]:
    return {key: value_data(language, value) for key, value in state.items()} if state else {}


def value_data(language: Language, value: Term) -> int | bool | str:
    if isinstance(value, Truth):
        return value is Truth.TRUE
    return value if isinstance(value, int) else language.printer.text(value)


def derivation_data(language: Language, printer: Printer, root: Derivation) -> dict[str, Any]:
    lists: list[list[dict[str, Any]]] = [[]]  # the premises being filled in, at each depth
    for derivation, depth in root.walk():
        premises: list[dict[str, Any]] = []
        lists[depth].append(
            {
                "rule": derivation.rule.name,
                "conclusion": printer.text(derivation.conclusion),
                "conditions": [printer.text(each) for each in language.conditions(derivation)],
                "premises": premises,
            }
        )
        lists[depth + 1 :] = [premises]
    return lists[0][0]
