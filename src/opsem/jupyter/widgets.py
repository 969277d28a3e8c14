"""What the stepper and the quiz share."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from opsem.render.markup import style_sheet


def asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def widget_style() -> str:
    return style_sheet() + asset("widgets.css")


def bundle(widget: Any) -> dict[str, Any]:
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    return {"application/vnd.jupyter.widget-view+json": view}
