"""A run without a slider: its outcome, its sequence and its trees."""

from __future__ import annotations

from base64 import b64encode
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import Any

from opsem.cells.results import Execution
from opsem.render.abbreviation import Board
from opsem.render.data import execution_data
from opsem.render.figure import Figure, Inference, figure_at
from opsem.render.markup import badge, element, section, sentence
from opsem.render.names import Names
from opsem.render.sequence import excerpt, legend_html, rows, rules_of, sequence_table
from opsem.render.text import annotated
from opsem.render.view import View
from opsem.syntax.printer import Run
from opsem.wording import counted, shortened

# The steps that a notebook's output and a file hold. A longer run shows its two ends.
_IN_NOTEBOOK, _IN_FILE = 40, 200


@dataclass(frozen=True)
class ExecutionView(View):
    execution: Execution

    @cached_property
    def names(self) -> Names:
        return Names(self.execution)

    def data(self, derivations: bool) -> dict[str, Any]:
        return execution_data(self.execution, derivations)

    def headline(self) -> str:
        execution = self.execution
        kind = f"headline {execution.trace.outcome.value}"
        lines = [element("p", kind, badge(execution.language), sentence(execution.summary))]
        lines += [element("p", "reason", sentence(reason)) for reason in execution.reasons]
        lines += [element("p", "note", sentence(note)) for note in execution.notes]
        return "".join(lines)

    def text(self, full: bool = False) -> str:
        execution = self.execution
        head = [f"{execution.language.name}: {execution.summary}"]
        head += [f"  {reason}" for reason in execution.reasons]
        head += [f"Note: {note}" for note in execution.notes]
        parts = ["\n".join(head), self._sequence_text(full)]
        for step in self._steps_drawn(full):
            parts.append(f"Step {step:,}:\n{self._figure(step).description}")
        return "\n\n".join(parts)

    def content(self, full: bool) -> str:
        from opsem.render.svg import figure_svg

        execution, board = self.execution, Board(self.names, name_maps=False)
        table = sequence_table(execution, rows(execution, self._excerpt(full), board))
        parts = [
            self.headline(),
            section("Derivation sequence", table, legend_html(board.legend())),
        ]
        for step in self._steps_drawn(full):
            figure = self._figure(step)
            picture = figure_svg(figure)
            if not full:
                # An untrusted notebook drops <svg>, but keeps an image.
                address = f"data:image/svg+xml;base64,{b64encode(picture.encode()).decode()}"
                picture = f'<img src="{address}" alt="{escape(figure.description)}">'
            parts.append(section(f"Step {step:,}", element("div", "picture", picture)))
        return "".join(parts)

    def figures(self) -> list[Figure]:
        figures, previous = [], 0
        for step in self._steps_drawn(full=True):
            if step > previous + 1:
                gap = Run(f"⋮  {counted(step - previous - 1, 'more step')}  ⋮")
                figures.append(Figure(Inference((gap,)), ()))
            figures.append(self._figure(step))
            previous = step
        return figures or [self._figure(0)]

    def _figure(self, position: int) -> Figure:
        return figure_at(self.execution, self.names, position, Board(self.names))

    def _excerpt(self, full: bool) -> list[int]:
        return excerpt(self.execution.trace, _IN_FILE if full else _IN_NOTEBOOK)

    def _steps_drawn(self, full: bool) -> list[int]:
        """In a notebook, the step with the tallest tree stands for them all."""
        steps = self._excerpt(full)[1:]
        if full or not steps:
            return steps
        return [max(steps, key=lambda step: len(rules_of(self.execution.trace, step)))]

    def _sequence_text(self, full: bool) -> str:
        """A file gets configurations that paste back. A notebook must stay small."""
        execution, arrow = self.execution, self.execution.language.arrow
        lines, previous = [], -1
        for number in self._excerpt(full):
            if number > previous + 1:
                lines.append((f"⋮ {counted(number - previous - 1, 'more step')}", ""))
            text = execution.printer.text(execution.trace.configuration(number))
            by = ", ".join(rules_of(execution.trace, number))
            if not full:
                text, by = shortened(text, 400), shortened(by, 200)
            lines.append(
                (f"{arrow} {text}", f"by {by}") if number else (f"{' ' * len(arrow)} {text}", "")
            )
            previous = number
        return annotated(lines)
