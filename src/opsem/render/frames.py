"""Everything that the stepper shows at one position of its slider."""

from __future__ import annotations

from html import escape
from typing import TypedDict

from opsem.cells.results import Execution
from opsem.render.abbreviation import Board
from opsem.render.figure import figure_at
from opsem.render.listing import Listing
from opsem.render.marks import active_span, axiom_of
from opsem.render.markup import code, element, rule_display, typeset
from opsem.render.names import Names
from opsem.render.sequence import legend_html, rows, sequence_table
from opsem.render.svg import figure_svg
from opsem.rules.rule import Derivation
from opsem.syntax.printer import Mark, Run
from opsem.syntax.terms import Node

_ROWS, _ROWS_BEFORE = 5, 2
_ENTRIES = 24


class Frame(TypedDict):
    """Each panel as HTML. `rules` has one for each inference, and `rule` is the one to open."""

    program: str
    state: str
    tree: str
    rules: list[str]
    rule: int
    sequence: str


class Frames:
    """Position 0 is the first configuration, and position k is step k."""

    def __init__(self, execution: Execution, names: Names) -> None:
        self._execution = execution
        self._trace = execution.trace
        self._language = execution.language
        self._names = names
        self._listing = Listing(execution)

    def __getitem__(self, position: int) -> Frame:
        board = Board(self._names)
        figure = figure_at(self._execution, self._names, position, board)
        derivations = [each.derivation for each in figure.inferences if each.derivation]
        obstacle = self._execution.obstacle
        active, opened = None, 0
        if derivations:
            active = active_span(self._language, derivations[0])
            opened = derivations.index(axiom_of(self._language, derivations[0]))
        elif obstacle and not self._trace.steps and isinstance(obstacle.phrase, Node):
            active = obstacle.phrase.span
        return Frame(
            program=code(self._listing.runs(active)),
            state=self._state(position),
            tree=figure_svg(figure),
            rules=[self._rule(derivation, board) for derivation in derivations],
            rule=opened,
            sequence=self._sequence(position, board),
        )

    def _state(self, position: int) -> str:
        state = self._language.state_of(self._trace.configuration(position))
        if state is None:
            return ""
        earlier = self._language.state_of(self._trace.configuration(max(position - 1, 0))) or state
        changed = state.changed_from(earlier)
        keys = [key for i, (key, _) in enumerate(state.items()) if i < _ENTRIES or key in changed]
        board = Board(self._names, name_maps=False)
        entries = []
        for key in keys:
            runs = [Run(f"{key} ↦ "), *board.line(state.entries[key])]
            remark = ""
            if key in changed:
                runs = [run._replace(mark=Mark.RESULT) for run in runs]
                old = earlier.entries.get(key)
                remark = element(
                    "small", "", "new" if old is None else f"was {code(board.line(old))}"
                )
            entries.append(element("li", "", code(runs), remark))
        if len(keys) < len(state.entries) or not keys:
            rest = f"and {len(state.entries) - len(keys):,} more" if keys else "empty"
            entries.append(element("li", "", element("small", "", escape(rest))))
        return element("ul", "", *entries)

    def _rule(self, derivation: Derivation, board: Board) -> str:
        bindings = [
            element("li", "", typeset(self._language, meta), " is ", code(board.line(term)))
            for meta, term in derivation.bindings.items()
        ]
        return rule_display(self._language, derivation.rule) + element("ul", "bindings", *bindings)

    def _sequence(self, position: int, explained: Board) -> str:
        last = min(max(position - _ROWS_BEFORE, 0) + _ROWS - 1, self._trace.steps)
        numbers = range(max(last - _ROWS + 1, 0), last + 1)
        board = Board(self._names, name_maps=False)
        table = sequence_table(
            self._execution, rows(self._execution, numbers, board, position), position
        )
        return table + legend_html(board.legend(known=explained))
