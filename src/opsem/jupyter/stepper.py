"""The stepper: an ipywidgets slider, tied in the browser to a view that holds the pictures."""

from __future__ import annotations

import gzip
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets
import traitlets

from opsem.render.execution_view import ExecutionView
from opsem.render.frames import Frame, Frames
from opsem.render.markup import style_sheet

_FIRST, _AHEAD = 2, 41  # frames sent with the output, and before the cell ends
_MOST_AT_ONCE = 32


def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


class _Screen(anywidget.AnyWidget):
    """The buttons and the panels. Frames travel as gzipped JSON, since they repeat so much."""

    _esm = _asset("stepper.js")
    _css = style_sheet() + _asset("stepper.css")

    position = traitlets.Int().tag(sync=True)
    last = traitlets.Int().tag(sync=True)
    headline = traitlets.Unicode().tag(sync=True)
    state_noun = traitlets.Unicode().tag(sync=True)
    # State rather than a message, so that it is there after a reload and while the kernel is busy.
    opening = traitlets.Bytes().tag(sync=True)


class Stepper:
    def __init__(self, view: ExecutionView) -> None:
        execution = view.execution
        self._frames = Frames(execution, view.names)
        self._last = last = execution.trace.steps
        self._opening = self._drawn(range(_FIRST))
        state = execution.language.state_sort
        position = min(1, last)  # the first thing seen is a tree
        self._screen = _Screen(
            position=position,
            last=last,
            headline=view.headline(),
            state_noun=state.noun.capitalize() if state else "",
            opening=_packed(self._opening),
        )
        self._screen.on_msg(self._answer)
        slider = ipywidgets.IntSlider(position, 0, last, readout=False, disabled=last == 0)
        link = ipywidgets.jslink((slider, "value"), (self._screen, "position"))
        self._box = ipywidgets.Box(
            [self._screen, slider], _dom_classes=["opsem-output", "opsem-stepper"]
        )
        shown = (self._box, self._screen, slider)
        self._widgets = [link, *shown, *(widget.layout for widget in shown), slider.style]

    @property
    def bundle(self) -> dict[str, Any]:
        view = {"version_major": 2, "version_minor": 0, "model_id": self._box.model_id}
        return {"application/vnd.jupyter.widget-view+json": view}

    def send_ahead(self) -> None:
        """Send the next frames now, since other cells may keep the kernel busy afterwards."""
        frames = self._opening | self._drawn(range(_FIRST, _AHEAD))
        self._screen.opening, self._opening = _packed(frames), {}

    def close(self) -> None:
        """Closing a widget leaves its layout and style alive, so each is closed by name."""
        self._screen.on_msg(self._answer, remove=True)
        for widget in self._widgets:
            widget.close()

    def _drawn(self, positions: Iterable[int]) -> dict[int, Frame]:
        return {p: self._frames[p] for p in positions if 0 <= p <= self._last}

    def _answer(self, _: object, request: dict[str, Any], __: object) -> None:
        # ipywidgets would print a traceback, and an interrupt would end the kernel's message loop.
        try:
            wanted = [int(position) for position in request["want"][:_MOST_AT_ONCE]]
            self._screen.send({}, [_packed(self._drawn(wanted))])
        except KeyboardInterrupt:
            self._screen.send({}, [_packed({})])
        except Exception as error:
            self._screen.send({"error": f"This step could not be drawn ({error})."})


def _packed(frames: dict[int, Frame]) -> bytes:
    return gzip.compress(json.dumps(frames, ensure_ascii=False).encode(), compresslevel=5, mtime=0)
