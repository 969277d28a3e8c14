"""What the stepper shows at one position of its slider, and the panels that all runs share."""

from __future__ import annotations

import gzip
import json
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Any

from opsem.cells.experiments import Experiment
from opsem.render.abbreviation import Board
from opsem.render.equations import workings
from opsem.render.figure import Figure
from opsem.render.listing import Listing
from opsem.render.markup import code, element, headline, rule_display, sentence, typeset
from opsem.render.names import Names
from opsem.rules.rule import Derivation
from opsem.rules.stuck import why_not_others
from opsem.syntax.printer import Mark, Run
from opsem.syntax.source import Span
from opsem.syntax.terms import Map, Meta, Term

_ENTRIES = 24


@dataclass(frozen=True)
class Frame:
    """Each panel as HTML. `rules` has one for each inference, and `rule` is the one to open."""

    caption: str
    program: str
    state: str
    tree: str
    rules: list[str] = field(default_factory=list)
    rule: int = 0
    sequence: str = ""
    choice: str = ""
    node: int | None = None  # in the graph


def packed(epoch: int, frames: Mapping[int, Frame]) -> bytes:
    """Gzipped JSON, since frames repeat so much."""
    data = {"epoch": epoch, "frames": {position: vars(frame) for position, frame in frames.items()}}
    return gzip.compress(
        json.dumps(data, ensure_ascii=False).encode(errors="replace"), compresslevel=5, mtime=0
    )


class Frames(ABC):
    """The positions from 0 to `last`."""

    kind = "step"  # which of the stepper's wordings applies
    ahead = 41  # frames worth drawing before they are asked for
    overview = ""  # shown above the controls

    def __init__(self, experiment: Experiment[Any], names: Names, last: int) -> None:
        self.language = experiment.language
        self.names = names
        self.last = last
        self.start = min(1, last)  # so that the first thing seen is a tree
        self.headline = headline(experiment)
        self._quote = experiment.quote
        self._listing = Listing(experiment)

    @abstractmethod
    def __getitem__(self, position: int) -> Frame: ...

    @abstractmethod
    def figure(self, position: int) -> Figure: ...

    @property
    def traits(self) -> dict[str, Any]:
        """What the page needs besides the frames."""
        state = self.language.state_sort
        return {
            "kind": self.kind,
            "state_noun": state.noun.capitalize() if state else "",
            "position": self.start,
            "last": self.last,
            "headline": self.headline,
            "overview": self.overview,
        }

    def act(self, action: Mapping[str, Any], position: int) -> Frames:
        """The frames after a click, with `start` where the slider is to go."""
        raise ValueError(f"nothing here answers to {action}")

    def program_panel(self, active: Span | None) -> str:
        return code(self._listing.runs(active))

    def state_panel(self, state: Map | None, earlier: Map | None = None) -> str:
        if state is None:
            return ""
        earlier = earlier or state
        changed = state.changed_from(earlier)
        keys = [key for i, (key, _) in enumerate(state.items()) if i < _ENTRIES or key in changed]
        board = Board(self.names, name_maps=False)
        entries = []
        for key in keys[: 2 * _ENTRIES]:
            runs = [*board.line(key), Run(" ↦ "), *board.line(state.entries[key])]
            remark = ""
            if key in changed:
                runs = [run._replace(mark=Mark.RESULT) for run in runs]
                old = earlier.entries.get(key)
                was = "new" if old is None else f"was {code(board.line(old))}"
                remark = element("small", "", was)
            entries.append(element("li", "", code(runs), remark))
        if len(entries) < len(state.entries) or not keys:
            rest = f"and {len(state.entries) - len(entries):,} more" if keys else "empty"
            entries.append(element("li", "", element("small", "", escape(rest))))
        return element("ul", "", *entries)

    def rule_panel(self, derivation: Derivation, board: Board) -> str:
        bindings = [self._binding(*pair, board) for pair in derivation.bindings.items()]
        unfolded = [
            element(
                "details",
                "working",
                element("summary", "", "Work out ", code(first)),
                *(element("div", "", code(line)) for line in rest),
            )
            for first, *rest in workings(self.language, derivation, board)
        ]
        if reasons := why_not_others(self.language, derivation, self._quote):
            lines = (element("div", "", sentence(reason)) for reason in reasons)
            unfolded.append(
                element("details", "why-not", "<summary>Why not another rule?</summary>", *lines)
            )
        rule = rule_display(self.language, derivation.rule)
        return "".join((rule, element("ul", "bindings", *bindings), *unfolded))

    def _binding(self, meta: Meta, term: Term, board: Board) -> str:
        if isinstance(term, Map) and any(map(str.isdigit, meta.name)):
            board = Board(self.names, name_maps=False)  # "σ₁ is σ₀" would only confuse
        return element("li", "", typeset(self.language, meta), " is ", code(board.line(term)))
