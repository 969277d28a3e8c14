"""Terms to text, with the fewest brackets that keep the term the same."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

from opsem.syntax.numerals import short_integer, write_integer
from opsem.syntax.signature import Signature
from opsem.syntax.sorts import Form, Role, Symbol
from opsem.syntax.symbols import lowered, raised
from opsem.syntax.terms import Map, Meta, Node, Ornament, Term, Truth


class Style(Enum):
    PLAIN = "plain"
    KEYWORD = "keyword"
    NAME = "name"  # a metavariable or an abbreviation
    ARROW = "arrow"  # the sign of a judgement, where a long line may break


class Mark(Enum):
    REDEX = "redex"  # the part that steps
    RESULT = "result"  # what it becomes


class Run(NamedTuple):
    """A stretch of text in one style."""

    text: str
    style: Style = Style.PLAIN
    mark: Mark | None = None


@dataclass(frozen=True, slots=True)
class Text(Ornament):
    """Ready-made text that stands for a term."""

    runs: tuple[Run, ...]


@dataclass(frozen=True, slots=True)
class Marked(Ornament):
    term: Term
    mark: Mark


class _Place(NamedTuple):
    """A term to print, with the operators on either side that could take it apart."""

    term: Term
    mark: Mark | None = None
    before: Form | None = None
    after: Form | None = None
    ceiling: int | None = None


@dataclass(frozen=True, eq=False)
class Printer:
    """`names` are the terms to fold. `typeset` is for screens; without it, text pastes back."""

    signature: Signature
    names: Mapping[Term, str] | None = None
    typeset: bool = False

    def text(self, term: Term) -> str:
        return plain(self.runs(term))

    def runs(self, term: Term) -> Iterator[Run]:
        pending: list[Run | _Place] = [_Place(term)]
        last = ""
        while pending:
            item = pending.pop()
            if isinstance(item, _Place):
                pending.extend(reversed(self._pieces(item)))
                continue
            if last == "-" and item.text.startswith("-"):
                yield Run(" ", mark=item.mark)  # many courses begin a comment with `--`
            last = item.text
            yield item

    def _pieces(self, place: _Place) -> list[Run | _Place]:
        term, mark = place.term, place.mark
        if isinstance(term, Node | Map):
            if self.names and term in self.names:
                return [Run(self.names[term], Style.NAME, mark)]
            return self._node(term, place) if isinstance(term, Node) else _entries(term, mark)
        if isinstance(term, Marked):
            inner = place._replace(term=term.term)
            if isinstance(term.term, Node) and _needs_brackets(term.term, inner):
                return [Run("(", mark=mark), _Place(term.term, term.mark), Run(")", mark=mark)]
            return [inner._replace(mark=term.mark)]
        if isinstance(term, Text):
            return [run._replace(mark=run.mark or mark) for run in term.runs]
        if isinstance(term, Meta):
            return [Run(typeset_name(term.name) if self.typeset else term.name, Style.NAME, mark)]
        if isinstance(term, Truth):
            return [Run(self.signature.truth[term is Truth.FALSE], Style.KEYWORD, mark)]
        if isinstance(term, int):
            return [Run(short_integer(term) if self.typeset else write_integer(term), mark=mark)]
        return [Run(str(term), mark=mark)]

    def _node(self, node: Node, place: _Place) -> list[Run | _Place]:
        form, mark = node.form, place.mark
        if node.label is not None:
            label = raised(node.label) if self.typeset else f"^{node.label}"
            inside = self._node(node.with_label(None), _Place(node, mark))
            return [Run("[", mark=mark), *inside, Run(f"]{label}", mark=mark)]
        if _needs_brackets(node, place):
            return [Run("(", mark=mark), _Place(node, mark), Run(")", mark=mark)]
        pieces: list[Run | _Place] = []
        args = iter(node.args)
        last = len(form.parts) - 1
        for index, part in enumerate(form.parts):
            if part.space:
                pieces.append(Run(" ", mark=mark))
            if isinstance(part, Symbol):
                pieces.append(Run(part.text, _style(part, form), mark))
            elif index == 0 and form.opens_left:
                pieces.append(_Place(next(args), mark, place.before, form, place.ceiling))
            elif index == last and form.opens_right:
                pieces.append(_Place(next(args), mark, form, place.after, place.ceiling))
            elif form.opens_right and form.recurs_at(part):
                pieces.append(_Place(next(args), mark, ceiling=form.level))
            else:
                pieces.append(_Place(next(args), mark))
        return pieces


def plain(runs: Iterable[Run]) -> str:
    return "".join([run.text for run in runs])


def typeset_name(name: str) -> str:
    """`S1'` as S₁′."""
    return re.sub(r"[0-9]+(?='*(_|$))", lambda digits: lowered(digits[0]), name).replace("'", "′")


def _needs_brackets(node: Node, place: _Place) -> bool:
    form = node.form
    if node.label is not None:
        return False
    if form.opens_left:
        if place.ceiling is not None and form.level > place.ceiling:
            return True
        if place.before is not None and place.before.binds_before(form):
            return True
    return form.opens_right and place.after is not None and not form.binds_before(place.after)


def _entries(state: Map, mark: Mark | None) -> list[Run | _Place]:
    pieces: list[Run | _Place] = [Run("{", mark=mark)]
    for index, (key, value) in enumerate(state.items()):
        pieces += [Run(f"{', ' if index else ''}{key} ↦ ", mark=mark), _Place(value, mark)]
    return [*pieces, Run("}", mark=mark)]


def _style(symbol: Symbol, form: Form) -> Style:
    if form.role is Role.JUDGEMENT:
        return Style.ARROW
    return Style.KEYWORD if symbol.is_word and form.role is Role.CONSTRUCTOR else Style.PLAIN
