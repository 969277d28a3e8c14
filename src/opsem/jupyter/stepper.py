"""The stepper: an ipywidgets slider, tied in the browser to a view that holds the pictures."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import anywidget
import ipywidgets
import traitlets

from opsem.errors import OpsemError
from opsem.jupyter.widgets import bundle, unrecorded
from opsem.render.documents import drawn
from opsem.render.frames.frame import Frame, Frames, packed, unpacked
from opsem.render.markup.elements import asset, widget_style

_FIRST = 1  # frames sent with the output; more follow before the cell ends
_MOST_AT_ONCE = 32
_SUFFIXES = {"svg": "svg", "png": "png", "pdf": "pdf", "latex": "tex"}


class _Screen(anywidget.AnyWidget):
    """The buttons and the panels."""

    _esm = asset("stepper.js")
    _css = widget_style()

    position = traitlets.Int().tag(sync=True)
    last = traitlets.Int().tag(sync=True)
    headline = traitlets.Unicode().tag(sync=True)
    overview = traitlets.Unicode().tag(sync=True)
    appendix = traitlets.Unicode().tag(sync=True)
    kind = traitlets.Unicode().tag(sync=True)
    # A choice or a fold makes every earlier frame stale, and begins a new epoch.
    epoch = traitlets.Int().tag(sync=True)
    state_noun = traitlets.Unicode().tag(sync=True)
    # State rather than a message, so that it is there after a reload and while the kernel is busy.
    opening = traitlets.Bytes().tag(sync=True)


class Stepper:
    def __init__(self, frames: Frames) -> None:
        self._frames = frames
        self._epoch = 0
        self._opening = self._drawn(self._nearest(_FIRST))
        position, last = frames.start, frames.last
        self._screen = _Screen(**self._traits())
        self._screen.on_msg(self._answer)
        slider = ipywidgets.IntSlider(position, 0, last, readout=False, disabled=last == 0)
        self._slider = slider
        link = ipywidgets.jslink((slider, "value"), (self._screen, "position"))
        with unrecorded():
            classes = ["opsem-output", "opsem-stepper"]
            self._box = ipywidgets.Box([self._screen, slider], _dom_classes=classes)
        self.bundle = bundle(self._box)
        shown = (self._box, self._screen, slider)
        self._widgets = [link, *shown, *(widget.layout for widget in shown), slider.style]

    def send_ahead(self) -> None:
        """Send the next frames now, since other cells may keep the kernel busy afterwards."""
        frames = self._opening | self._drawn(self._nearest(self._frames.ahead)[_FIRST:])
        self._screen.opening, self._opening = self._packed(frames), {}

    def close(self) -> None:
        """Closing a widget leaves its layout and style alive, so each is closed by name."""
        self._screen.on_msg(self._answer, remove=True)
        for widget in self._widgets:
            widget.close()

    def _traits(self) -> dict[str, Any]:
        return {**self._frames.traits, "epoch": self._epoch, "opening": self._packed(self._opening)}

    def _nearest(self, count: int) -> list[int]:
        """The first position, then 0, where a lecturer begins, then those around the two."""
        start, last = self._frames.start, self._frames.last
        near = (p for k in range(count) for p in (start + k, start - k, k) if 0 <= p <= last)
        return list(dict.fromkeys(near))[:count]

    def _drawn(self, positions: Iterable[int]) -> dict[int, Frame]:
        return {p: self._frames[p] for p in positions if 0 <= p <= self._frames.last}

    def _packed(self, frames: dict[int, Frame]) -> bytes:
        return packed(self._epoch, frames)

    def _act(self, request: dict[str, Any]) -> None:
        if request["epoch"] != self._epoch:
            return  # the click was on a picture that has since been replaced
        frames = self._frames.act(request["act"], int(request["position"]))
        self._opening = {frames.start: frames[frames.start]}
        self._frames, self._epoch = frames, self._epoch + 1
        # The slider moves last, or the old epoch's picture of the new position would flash up.
        self._slider.max = max(self._slider.max, frames.last)
        with self._screen.hold_sync():
            for name, value in self._traits().items():
                setattr(self._screen, name, value)
        with self._slider.hold_sync():
            self._slider.value, self._slider.max = frames.start, frames.last

    def _answer(self, _: object, request: dict[str, Any], __: object) -> None:
        # ipywidgets would print a traceback, and an interrupt would end the kernel's message loop.
        try:
            if "act" in request:
                self._act(request)
            elif kind := request.get("download"):
                figure = self._frames.figure(position := int(request["position"]))
                name = f"{self._frames.kind}-{position}.{_SUFFIXES[kind]}"
                self._screen.send(
                    {"file": name, "asker": request["asker"]}, [drawn([figure], kind)]
                )
            else:
                wanted = [int(position) for position in request["want"][:_MOST_AT_ONCE]]
                frames = self._drawn(wanted)
                if len(wanted) == 1:  # someone is waiting, and unzipping costs the page a frame
                    self._screen.send(unpacked(self._epoch, frames))
                else:
                    self._screen.send({}, [self._packed(frames)])
        except KeyboardInterrupt:
            self._screen.send({}, [self._packed({})])
        except OpsemError as error:
            self._screen.send({"error": str(error)})
        except Exception as error:
            self._screen.send({"error": f"This step could not be drawn ({error})."})
