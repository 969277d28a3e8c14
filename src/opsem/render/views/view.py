"""What every kind of reply can be turned into."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from opsem.render.figures.figure import Figure
from opsem.render.markup.elements import asset, element


class View(ABC):
    """`full` asks for a file's worth. Without it, a view is short enough for a notebook."""

    @abstractmethod
    def data(self, derivations: bool) -> dict[str, Any]: ...

    @abstractmethod
    def text(self, full: bool = False) -> str: ...

    @abstractmethod
    def content(self, full: bool) -> str:
        """The HTML, without its style sheet."""

    def figures(self) -> Sequence[Figure]:
        return ()

    def highlights(self) -> Sequence[Figure]:
        """As many of the figures as a notebook has room for."""
        return self.figures()[:30]

    def html(self, full: bool = False) -> str:
        return element("style", "", asset("style.css")) + element(
            "div", "output", self.content(full)
        )
