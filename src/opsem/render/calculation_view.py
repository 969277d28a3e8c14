"""A lone expression without a slider."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from opsem.cells.experiments import Calculation
from opsem.render.data import run_data
from opsem.render.equations import chain_figure
from opsem.render.experiment_view import ExperimentView, figure_section, heading
from opsem.render.figure import Figure
from opsem.render.markup import headline
from opsem.rules.rule import Derivation

if TYPE_CHECKING:
    from opsem.render.frames import Frames


class CalculationView(ExperimentView[Calculation]):
    def frames(self) -> Frames:
        from opsem.render.calculation_frames import CalculationFrames

        return CalculationFrames(self.experiment, self.names)

    def outcome_data(self) -> dict[str, Any]:
        return run_data(self.experiment)

    @property
    def count(self) -> int:
        return self.experiment.run.steps

    def derivation(self, index: int) -> Derivation:
        return self.experiment.run.derivation(index + 1)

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
