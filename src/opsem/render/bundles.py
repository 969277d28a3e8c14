"""The forms of an output that are saved in a notebook, one for each place where it may be read."""

from __future__ import annotations

import re
from base64 import b64encode
from typing import Any

from opsem.render.drawing.printing import pdf
from opsem.render.latex.lines import mathematics
from opsem.render.latex.trees import plain_latex
from opsem.render.views.exploration import ExplorationView
from opsem.render.views.view import View
from opsem.syntax.printer import Run


def static_bundle(view: View) -> dict[str, Any]:
    """nbconvert's PDF takes the LaTeX, since it would need Inkscape for an SVG."""
    text = view.text()
    bundle = {"text/plain": text, "text/html": view.html()}
    if isinstance(view, ExplorationView):
        if view.picture.is_drawn:
            bundle["application/pdf"] = b64encode(pdf([view.picture.svg()])).decode()
    elif figures := view.highlights():
        heading = [_sentence(line) for line in text.partition("\n\n")[0].split("\n")]
        bundle["text/latex"] = "\n\n".join([*heading, *map(plain_latex, figures)])
    return bundle


def _sentence(text: str) -> str:
    parts = text.strip().split("`")
    prose = (
        re.sub(r"[^A-Za-z0-9 .,:;()'-]+", lambda m: mathematics((Run(m[0]),)), p) for p in parts
    )
    pairs = enumerate(zip(parts, prose, strict=True))
    return r"\noindent " + "".join(
        mathematics((Run(part),)) if n % 2 else words for n, (part, words) in pairs
    )
