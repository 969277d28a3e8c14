"""A picture as a section of an output."""

from __future__ import annotations

import re
from base64 import b64encode
from html import escape

from opsem.render.drawing.svg import figure_svg
from opsem.render.figures.figure import Figure
from opsem.render.markup.elements import element, section


def figure_section(caption: str, figure: Figure, full: bool) -> str:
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
