"""Running a grammar over a span, and saying where and why it failed."""

from __future__ import annotations

import re
from collections import defaultdict
from typing import Any

from parsimonious.exceptions import LeftRecursionError
from parsimonious.expressions import Expression
from parsimonious.nodes import Node as Match

from opsem.errors import OpsemError
from opsem.recursion import headroom
from opsem.syntax.expressions import Names, Reading, build
from opsem.syntax.grammar import Grammar
from opsem.syntax.sorts import Primitive
from opsem.syntax.source import Span
from opsem.syntax.terms import Term
from opsem.syntax.tokens import NAME, NUMBER
from opsem.wording import listed, shortened

_CLOSERS = {'")"': "()", '"]"': "[]", '"}"': "{}"}


class Mismatch(OpsemError):
    """The text is not in the grammar. `unfinished` says that more text could mend it."""

    def __init__(self, place: Span, message: str, unfinished: bool) -> None:
        error = place.error(message)
        super().__init__(str(error), error.line, error.column)
        self.unfinished = unfinished


def parse(grammar: Grammar, span: Span, *readings: Expression, names: Names | None = None) -> Term:
    """The term for the first of the readings that takes in the whole span."""
    reading = Reading(span, grammar.blank, names)
    cache: Any = defaultdict(dict)
    with headroom:
        for expression in readings:
            try:
                match: Match | None = expression.match_core(
                    reading.text, span.start, cache, reading
                )
            except LeftRecursionError:
                raise span.error("the syntax has sorts that begin with each other.") from None
            if match is not None and reading.skip(match.end) == span.end:
                return build(match, reading)
    raise _mismatch(grammar, reading, span)


def _mismatch(grammar: Grammar, reading: Reading, span: Span) -> Mismatch:
    place = reading.at(reading.furthest)
    at_end = place.start == span.end
    if at_end:
        place = Span(span.source, reading.furthest, reading.furthest)
    expected = list(dict.fromkeys(reading.expected))
    if NUMBER in expected and '"-"' in expected:
        expected.remove('"-"')  # it only begins a negative number
    expected.sort(key=lambda item: (item.startswith('"'), not item.strip('"')[0].isalpha()))

    found = re.match(f"{NAME}|.?", reading.text[place.start :])
    word = found[0] if found else ""
    message = f"expected {listed(expected, 'or') or 'nothing more'}"
    if reading.previous:
        message += f' after "{shortened(reading.previous, 30)}"'
    message += "."
    if word in grammar.signature.keywords and any(_is_name(item, grammar) for item in expected):
        message += f' "{word}" is a keyword, so it cannot be a name.'
    elif word and not at_end and not word.isprintable():
        message += f" There is an invisible character here, U+{ord(word[0]):04X}."
    for closer in expected:
        if at_end and closer in _CLOSERS and (opener := _opener(reading, span, _CLOSERS[closer])):
            message += (
                f' The "{opener.text}" at line {opener.line}, column {opener.column} is not closed.'
            )
    return Mismatch(place, message, at_end)


def _is_name(description: str, grammar: Grammar) -> bool:
    noun = description.partition(" ")[2]
    sorts = grammar.signature.all_sorts
    return any(sort.noun == noun and Primitive.NAME in sort.primitives for sort in sorts)


def _opener(reading: Reading, span: Span, pair: str) -> Span | None:
    """The last bracket of this kind that is still open at the end of the span."""
    opened = []
    position = span.start
    while (position := reading.skip(position)) < span.end:
        if reading.text[position] == pair[0]:
            opened.append(Span(span.source, position, position + 1))
        elif reading.text[position] == pair[1] and opened:
            opened.pop()
        position += 1
    return opened[-1] if opened else None
