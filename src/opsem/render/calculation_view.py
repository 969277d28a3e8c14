"""A lone expression without a slider."""

from __future__ import annotations

from typing import TYPE_CHECKING

from opsem.cells.experiments import Calculation
from opsem.render.equations import chain_figure
from opsem.render.experiment_view import SequenceView, figure_section, heading
from opsem.render.figure import Figure
from opsem.render.markup import headline
from opsem.rules.rule import Derivation

if TYPE_CHECKING:
    from opsem.render.frames import Frames


class CalculationView(SequenceView[Calculation]):
    def frames(self) -> Frames:
        from opsem.render.calculation_frames import CalculationFrames

        return CalculationFrames(self.experiment, self.names)

    def figure_of(self, derivation: Derivation) -> Figure:
        unfolding = self.experiment.run
        before = next(k for k, term in enumerate(unfolding.terms) if term is derivation.args[0])
        return chain_figure(self.names, unfolding, before + 1, before)

    def text(self, full: bool = False) -> str:
        return f"{heading(self.experiment)}\n\n{self.figures()[0].description}"

    def content(self, full: bool) -> str:
        return headline(self.experiment) + figure_section("Unfolding", self.figures()[0], full)

    def figures(self) -> list[Figure]:
        return [chain_figure(self.names, self.experiment.run, self.count)]
