"""Placing a figure in the textbook's shape: premises over a bar, over their conclusion.

Text is measured in monospace columns, so the picture does not depend on anyone's fonts.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from enum import Enum
from itertools import groupby

from opsem.render.abbreviation import Line
from opsem.render.figure import Figure, Inference, RuleName, rule_name
from opsem.render.wrapping import width, wrapped
from opsem.syntax.printer import Mark
from opsem.syntax.symbols import columns

# In pixels. MAX_WIDTH is what JupyterLab leaves an output in a 1280 px window with its side bar.
MAX_WIDTH = 810
FONT_SIZE, COLUMN, LINE = 15, 9, 23
RULE_FONT_SIZE, RULE_COLUMN = 13, 8
SCRIPT_FONT_SIZE, SCRIPT_COLUMN = 12, 7
_BAR_GAP, _OVERHANG, _RULE_GAP, _PREMISE_GAP, _LEGEND_GAP, _MARGIN = 3, 5, 6, 32, 14, 4
_NARROWEST = 40  # columns


class Role(Enum):
    JUDGEMENT = "judgement"
    CONDITION = "condition"
    LEGEND = "legend"


@dataclass(frozen=True, slots=True)
class Shape:
    """A rectangle, by its top left corner."""

    x: float
    y: float
    width: float
    height: float


@dataclass(frozen=True, slots=True)
class Label(Shape):
    line: Line
    role: Role


@dataclass(frozen=True, slots=True)
class Bar(Shape):
    pass


@dataclass(frozen=True, slots=True)
class RuleLabel(Shape):
    name: RuleName
    number: int  # its place in `Figure.inferences`


@dataclass(frozen=True, slots=True)
class Highlight(Shape):
    mark: Mark


@dataclass(frozen=True, slots=True)
class Drawing:
    width: float
    height: float
    shapes: tuple[Shape, ...]
    description: str


@dataclass(slots=True)
class _Box:
    """Shapes that stand on y = 0. What they conclude reaches from `left` to `right`."""

    left: float
    right: float
    shapes: list[Shape] = field(default_factory=list)

    def moved(self, dx: float, dy: float) -> _Box:
        shapes = [replace(shape, x=shape.x + dx, y=shape.y + dy) for shape in self.shapes]
        return _Box(self.left + dx, self.right + dx, shapes)

    @property
    def extent(self) -> tuple[float, float]:
        return min(s.x for s in self.shapes), max(s.x + s.width for s in self.shapes)

    @property
    def top(self) -> float:
        return min(shape.y for shape in self.shapes)


def lay_out(figure: Figure) -> Drawing:
    room = MAX_WIDTH - 2 * _MARGIN
    numbers = {id(inference): number for number, inference in enumerate(figure.inferences)}
    for limit in range(room // COLUMN, _NARROWEST - 1, -4):
        tree = _tree(figure.root, limit, numbers)
        left, right = tree.extent
        if right - left <= room:
            break
    shapes = list(tree.shapes)
    y = _LEGEND_GAP
    for row in _legend_rows(figure.legend, room // COLUMN):
        y += round(-row.top)
        shapes += row.moved(_centred(row, left, right, room), y).shapes
    box = _Box(0, 0, shapes)
    left, right = box.extent
    # Equal margins keep the root in the middle from step to step.
    slack = max(0.0, room - (right - left))
    left, right = left - min(slack, max(0, right + left)), right + min(slack, max(0, -left - right))
    placed = box.moved(_MARGIN - left, _MARGIN - box.top).shapes
    height = max(shape.y + shape.height for shape in placed) + _MARGIN
    marks = [highlight for s in placed if isinstance(s, Label) for highlight in _highlights(s)]
    return Drawing(right - left + 2 * _MARGIN, height, (*marks, *placed), figure.description)


def _centred(row: _Box, left: float, right: float, room: int) -> float:
    """How far to move a legend row from under the root, to keep it within the tree's room."""
    return min(0.0, left + room - row.right) + max(0.0, right - room - row.left)


def _text(line: Line, limit: int, role: Role) -> _Box:
    lines = wrapped(line, limit)
    half = max(map(width, lines)) * COLUMN // 2
    labels: list[Shape] = [
        Label(-half, (index - len(lines)) * LINE, width(each) * COLUMN, LINE, each, role)
        for index, each in enumerate(lines)
    ]
    return _Box(-half, half, labels)


def _row(boxes: list[_Box]) -> _Box:
    """Boxes side by side, with what they conclude centred on x = 0."""
    row, x = _Box(0, 0), 0.0
    for index, box in enumerate(boxes):
        placed = box.moved(x - box.extent[0], 0)
        row.shapes += placed.shapes
        row.left, row.right = row.left if index else placed.left, placed.right
        x = placed.extent[1] + _PREMISE_GAP
    return row.moved(-(row.left + row.right) // 2, 0)


def _tree(inference: Inference, limit: int, numbers: dict[int, int]) -> _Box:
    box = _text(inference.conclusion, limit, Role.JUDGEMENT)
    y = box.top - _BAR_GAP
    above = [_tree(premise, limit, numbers) for premise in inference.premises]
    conditions = [_text(line, limit, Role.CONDITION) for line in inference.conditions]
    reach = box.right
    if above or conditions:
        row = _row(above + conditions).moved(0, y - _BAR_GAP)
        box.shapes += row.shapes
        reach = max(reach, row.right)
    if inference.rule is not None:
        reach += _OVERHANG
        name = rule_name(inference.rule)
        script = max(columns(name.below), columns(name.above)) * SCRIPT_COLUMN
        label = (reach + _RULE_GAP, y - 10, columns(name.stem) * RULE_COLUMN + script, 20)
        box.shapes += [
            Bar(-reach, y, 2 * reach, 0),
            RuleLabel(*label, name, numbers[id(inference)]),
        ]
    return box


def _legend_rows(legend: tuple[Line, ...], limit: int) -> list[_Box]:
    rows: list[list[_Box]] = []
    used = 0.0
    for entry in legend:
        box = _text(entry, limit, Role.LEGEND)
        used += box.right - box.left + _PREMISE_GAP + 1
        if not rows or used > limit * COLUMN + _PREMISE_GAP:
            rows.append([])
            used = box.right - box.left + _PREMISE_GAP + 1
        rows[-1].append(box)
    return [_row(row) for row in rows]


def _highlights(label: Label) -> list[Highlight]:
    highlights, x = [], label.x
    for mark, runs in groupby(label.line, key=lambda run: run.mark):
        length = width(tuple(runs)) * COLUMN
        if mark:
            highlights.append(Highlight(x - 0.5, label.y + 2.5, length + 1, LINE - 4, mark))
        x += length
    return highlights
