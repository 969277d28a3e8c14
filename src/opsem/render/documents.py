"""Whole files, as `opsem run --format` writes them."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence

from opsem.errors import OpsemError
from opsem.render.exploration_view import ExplorationView
from opsem.render.latex import figure_latex
from opsem.render.view import View
from opsem.syntax.numerals import write_integer

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head><meta charset="utf-8"><title>opsem</title></head>
<body style="max-width: 900px; margin: 2em auto">
{}
</body>
</html>"""


def document(views: Sequence[View], kind: str) -> str:
    if kind == "text":
        return "\n\n".join(view.text(full=True) for view in views)
    if kind == "json":
        return "\n".join("".join(_json(view.data(derivations=True))) for view in views)
    if kind == "html":
        return _PAGE.format("\n<hr>\n".join(view.html(full=True) for view in views))
    if (
        kind == "svg"
        and len(views) == 1
        and isinstance(views[0], ExplorationView)
        and views[0].picture.is_drawn
    ):
        return views[0].picture.svg()
    figures = [figure for view in views for figure in view.figures()]
    if not figures:
        raise OpsemError("There is no program and no %rules here, so there is nothing to draw.")
    if kind == "latex":
        return "% Needs \\usepackage{bussproofs}\n" + "\n\n".join(map(figure_latex, figures))
    from opsem.render.svg import stacked_svg

    return stacked_svg(figures)


class _Written(str):
    """A piece of JSON that needs no more encoding."""

    __slots__ = ()


def _json(data: object) -> Iterator[str]:
    """`json.dumps` refuses both a tall derivation and an integer of over 4,300 digits."""
    pending = [data]
    while pending:
        item = pending.pop()
        if isinstance(item, dict | list):
            entries = item.items() if isinstance(item, dict) else ((None, each) for each in item)
            opener, closer = "{}" if isinstance(item, dict) else "[]"
            yield opener
            parts: list[object] = []
            for key, value in entries:
                name = "" if key is None else f"{json.dumps(key, ensure_ascii=False)}: "
                parts += [_Written(f"{', ' if parts else ''}{name}"), value]
            pending += [_Written(closer), *reversed(parts)]
        elif isinstance(item, _Written):
            yield item
        else:
            yield write_integer(item) if type(item) is int else json.dumps(item, ensure_ascii=False)
