"""From a cell's body and `%state` to a first configuration, in the language that fits."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

from opsem.cells.directives import BLANK
from opsem.cells.lets import Let, Scope, mentioned
from opsem.errors import OpsemError
from opsem.syntax.parser import Mismatch, parse
from opsem.syntax.source import Span
from opsem.syntax.terms import Map, Term, belongs
from opsem.syntax.tokens import NAME

T = TypeVar("T")

AUTOMATIC = ("while", "simpl")
_READS_LOCATION = re.compile(rf"!\s*(?!(?:true|false)\b){NAME}")


def candidates(body: Span | None, lets: Mapping[str, Let]) -> Sequence[str]:
    """The languages that a body may be in when none is chosen, likeliest first."""
    if body is None:
        return AUTOMATIC
    texts = [body.text, *(let.text.text for let in mentioned(body, lets).values())]
    if any(_READS_LOCATION.search(BLANK.sub("", text)) for text in texts):
        return ("simpl",)
    return AUTOMATIC


def first_fit(attempts: Iterable[Callable[[], T]]) -> T:
    """The first attempt that succeeds. If none does, the error of the one that got furthest."""
    errors: list[OpsemError] = []
    for attempt in attempts:
        try:
            return attempt()
        except Mismatch as mismatch:
            errors.append(mismatch)
    raise max(errors, key=lambda error: (error.line, error.column))


def read_configuration(scope: Scope, body: Span, state: Span | None) -> Term:
    language = scope.language
    grammar, configuration = language.grammar, language.transition.holes[0]
    initial = read_state(scope, state) if state else None
    readings = grammar.term(language.program_sort), grammar.term(configuration)
    try:
        term = parse(grammar, body, *readings, names=scope)
    except Mismatch:
        _reject_foreign_name(scope, body)
        raise
    if belongs(term, language.program_sort):
        return language.configuration(term, initial)
    if state:
        raise state.error("this cell's configuration already has a state, so leave out %state.")
    return term


def read_state(scope: Scope, text: Span) -> Map:
    language = scope.language
    grammar, sort = language.grammar, language.state_sort
    if sort is None:
        raise text.error(f"{language.name} has no state.")
    state = parse(grammar, text, grammar.entries(sort), grammar.term(sort), names=scope)
    assert isinstance(state, Map)
    return state


def _reject_foreign_name(scope: Scope, body: Span) -> None:
    """Give the real cause, if the body uses a `%let` name from another language."""
    for name, let in mentioned(body, scope.lets).items():
        try:
            let.term(scope.language)
        except OpsemError:
            use = re.search(rf"(?<!\w){re.escape(name)}(?![\w'])(?!\s*:=)", body.text)
            if use:
                message = f"{name} stands for something that is not {scope.language.name}."
                raise Mismatch(body.part(use.start()), message, unfinished=False) from None
