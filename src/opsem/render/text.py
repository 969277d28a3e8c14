"""Trees, sequences and rules as plain text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from opsem.rules.language import Language
from opsem.rules.rule import Derivation, Rule
from opsem.syntax.printer import Printer
from opsem.syntax.symbols import columns

# A depth, a judgement, its rule and its side conditions.
Row: TypeAlias = tuple[int, str, str | None, Sequence[str]]

_DEEPEST = 200  # a deeper line gives its depth as a number, or a tall tree would be all spaces
_ALIGNED = 100  # columns; a wider line does not push the other lines' notes out


def tree_text(rows: Iterable[Row]) -> str:
    """The conclusion first, with its premises indented under it."""
    return annotated(
        (
            "    " * min(depth, _DEEPEST) + f"({depth}) " * (depth > _DEEPEST) + judgement,
            (f"by {rule}" if rule else "")
            + (f"  if {' and '.join(conditions)}" if conditions else ""),
        )
        for depth, judgement, rule, conditions in rows
    )


def derivation_text(derivation: Derivation, printer: Printer) -> str:
    return tree_text(
        (d, printer.text(each.conclusion), each.rule.name, ()) for each, d in derivation.walk()
    )


def annotated(rows: Iterable[tuple[str, str]]) -> str:
    """Lines with their notes in a column on the right."""
    rows = list(rows)
    widths = [columns(line) for line, _ in rows]
    edge = max((width for width in widths if width <= _ALIGNED), default=0)
    return "\n".join(
        f"{line}{' ' * (max(edge - width, 0) + 3)}{note}" if note else line
        for (line, note), width in zip(rows, widths, strict=True)
    )


def rule_text(language: Language, rule: Rule) -> str:
    """A rule as its file would have it."""
    text = language.printer.text
    premises, conclusion = "    ".join(map(text, rule.premises)), text(rule.conclusion)
    bar = f"{'-' * max(columns(premises), columns(conclusion), 3)} [{rule.name}]"
    if rule.conditions:
        bar += f"  if {' and '.join(map(text, rule.conditions))}"
    return "\n".join(filter(None, (premises, bar, conclusion)))
