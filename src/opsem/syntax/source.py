"""Text, places in it, and errors that point at a place."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from opsem.errors import OpsemError
from opsem.syntax.symbols import columns

_EXCERPT = 40  # characters shown on each side of a caret


@dataclass(frozen=True, eq=False, slots=True)
class Source:
    """A cell, or a rule file with its name."""

    text: str
    name: str | None = None

    @property
    def whole(self) -> Span:
        return Span(self, 0, len(self.text))


class Span(NamedTuple):
    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    def part(self, start: int, end: int | None = None) -> Span:
        """The span between two offsets from this one's start."""
        return Span(self.source, self.start + start, self.end if end is None else self.start + end)

    def stripped(self) -> Span:
        text = self.text
        start = len(text) - len(text.lstrip())
        return self.part(start, start + len(text.strip()))

    def split(self, separator: str) -> Iterator[Span]:
        """The stripped pieces between matches of a regular expression."""
        start = 0
        for match in re.finditer(separator, self.text):
            yield self.part(start, match.start()).stripped()
            start = match.end()
        yield self.part(start).stripped()

    def first_word(self) -> tuple[str, Span]:
        """The first word of a stripped span, and the rest."""
        word = next(iter(self.text.split(maxsplit=1)), "")
        return word, self.part(len(word)).stripped()

    def covers(self, other: Span) -> bool:
        return self.source is other.source and self.start <= other.start and other.end <= self.end

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        return self.start - self.source.text.rfind("\n", 0, self.start)

    def error(self, message: str) -> OpsemError:
        """An error with this place, the message, and the line with a caret under the place."""
        text = self.source.text
        before = text[self.start - self.column + 1 : self.start]
        after = text[self.start :].partition("\n")[0].rstrip()
        if len(before) > 2 * _EXCERPT:
            before = "…" + before[-_EXCERPT:]
        if len(after) > 2 * _EXCERPT:
            after = after[:_EXCERPT] + "…"
        before, after = _visible(before), _visible(after)
        where = f"{self.source.name}, line" if self.source.name else "Line"
        return OpsemError(
            f"{where} {self.line}, column {self.column}: {message}\n"
            f"    {before}{after}\n"
            f"    {' ' * columns(before)}^",
            self.line,
            self.column,
        )


def _visible(text: str) -> str:
    return "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)
