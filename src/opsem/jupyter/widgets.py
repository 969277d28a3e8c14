"""What the stepper and the quiz share."""

from __future__ import annotations

from typing import Any


def bundle(widget: Any) -> dict[str, Any]:
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    return {
        "application/vnd.jupyter.widget-view+json": view,
        # Our JupyterLab extension takes this as its cue to show the static form when it must.
        "application/vnd.opsem.live+json": {"version": 1},
    }
