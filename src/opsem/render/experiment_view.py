"""What the views of every kind of run share."""

from __future__ import annotations

import re
from abc import abstractmethod
from base64 import b64encode
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from opsem.cells.experiments import Calculation, Execution, Experiment
from opsem.render.data import derivation_data, run_data
from opsem.render.figure import Figure
from opsem.render.markup import element, section
from opsem.render.names import Names
from opsem.render.view import View
from opsem.rules.rule import Derivation

if TYPE_CHECKING:
    from opsem.render.frames import Frames

E = TypeVar("E", bound=Experiment[Any], covariant=True)
S = TypeVar("S", bound=Execution | Calculation, covariant=True)


class SteppedView(View):
    @property
    def has_frames(self) -> bool:
        return True

    @abstractmethod
    def frames(self) -> Frames:
        """What the stepper shows."""


@dataclass(frozen=True)
class ExperimentView(SteppedView, Generic[E]):
    experiment: E

    @cached_property
    def names(self) -> Names:
        return Names(self.experiment)

    @abstractmethod
    def outcome_data(self) -> dict[str, Any]: ...

    @property
    def count(self) -> int:
        """How many derivations there are."""
        return 0

    def derivation(self, index: int) -> Derivation:
        raise IndexError(index)

    def derivations(self) -> Iterator[Derivation]:
        return map(self.derivation, range(self.count))

    def figure_of(self, derivation: Derivation) -> Figure:
        """The picture of one of the derivations, or of a premise in one."""
        raise ValueError("this result has no derivations")

    def data(self, derivations: bool) -> dict[str, Any]:
        experiment, data = self.experiment, self.outcome_data()
        if derivations:
            data["derivations"] = [
                derivation_data(experiment.language, experiment.printer, d)
                for d in self.derivations()
            ]
        return data


class SequenceView(ExperimentView[S]):
    """A run that goes step by step, with one derivation for each step."""

    def outcome_data(self) -> dict[str, Any]:
        return run_data(self.experiment)

    @property
    def count(self) -> int:
        return self.experiment.run.steps

    def derivation(self, index: int) -> Derivation:
        return self.experiment.run.derivation(index + 1)


def heading(experiment: Experiment[Any]) -> str:
    lines = [f"{experiment.language.name}: {experiment.summary}"]
    lines += [f"  {reason}" for reason in experiment.reasons]
    return "\n".join(lines + [f"Note: {note}" for note in experiment.notes])


def figure_section(caption: str, figure: Figure, full: bool) -> str:
    from opsem.render.svg import figure_svg

    return picture_section(caption, figure_svg(figure), figure.description, full)


def picture_section(caption: str, svg: str, description: str, full: bool) -> str:
    if not full:
        # An untrusted notebook drops <svg>, but keeps an image.
        # An image shows no tooltip, and no style sheet or script reaches into it.
        svg = re.sub(
            r' (?:aria-label|class|data-\w+)="[^"<]*"(?=[^<>]*>)|<title>[^<]*</title>', "", svg
        )
        address = f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"
        svg = f'<img src="{address}" alt="{escape(description)}">'
    return section(caption, element("div", "picture", svg))
