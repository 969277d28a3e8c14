"""Running cells one after another."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import partial

from opsem.cells.directives import DEFAULT_STEPS, Cell, read_cell, reject_late_directive
from opsem.cells.experiments import Calculation, Evaluation, Execution, Exploration
from opsem.cells.lets import Let, Scope, read_let
from opsem.cells.reading import candidates, first_fit, read_body, read_choices, read_state
from opsem.cells.remarks import remarks
from opsem.cells.results import Help, Notice, Reply, RuleTable
from opsem.rules.catalogue import Catalogue
from opsem.rules.language import Language
from opsem.runs.graph import Graph
from opsem.runs.search import Search
from opsem.runs.trace import Trace
from opsem.runs.unfolding import Unfolding
from opsem.syntax.parser import Mismatch
from opsem.syntax.source import Span
from opsem.syntax.terms import Node, Term
from opsem.wording import abridged


class Session:
    """Holds the little that outlives a cell. A cell that fails changes nothing."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.language: Language | None = None
        self.lets: dict[str, Let] = {}

    def run(self, text: str) -> Reply:
        cell = read_cell(text)
        use = cell.argument("use")
        language = self.catalogue.named(use) if use else self.language
        lets = self._lets(cell)
        reply = self._reply(cell, lets)
        self.language, self.lets = language, lets
        return reply

    def check(self, text: str) -> None:
        """Raise the error that running the text would, without running it."""
        cell = read_cell(text)
        lets = self._lets(cell)
        if cell.body:
            self._read(cell, cell.body, lets)

    def languages_of(self, cell: Cell, text: Span | None, lets: dict[str, Let]) -> list[str]:
        """The languages that a text in this cell may be in, likeliest first."""
        if chosen := cell.argument("lang") or cell.argument("use"):
            return [self.catalogue.named(chosen).name]
        if self.language:
            return [self.language.name]
        return list(candidates(text, lets))

    def _lets(self, cell: Cell) -> dict[str, Let]:
        lets = dict(self.lets)
        for argument in cell.arguments.get("let", ()):
            let = read_let(argument, lets)
            names = self.languages_of(cell, let.text, lets)
            first_fit(partial(let.term, self.catalogue[name]) for name in names)
            lets[let.name] = let
        return lets

    def _reply(self, cell: Cell, lets: dict[str, Let]) -> Reply:
        limit = _limit(cell.argument("steps"))
        names = self.languages_of(cell, cell.body, lets)
        shown = [name for name in ("help", "rules") if name in cell.arguments]
        if len(shown) > 1 or (shown and cell.body):
            place = cell.body or cell.arguments["rules"][0]
            raise place.error(f"%{shown[0]} fills its cell, so put this in a cell of its own.")
        if "help" in cell.arguments:
            return Help(
                {name: self.catalogue.definition(name).about for name in self.catalogue.names}
            )
        if (name := cell.argument("rules")) is not None:
            return RuleTable(self.catalogue.named(name) if name.text else self.catalogue[names[0]])
        if cell.body is None:
            if state := cell.argument("state"):
                first_fit(partial(read_state, scope, state) for scope in self._scopes(names, lets))
            return Notice(tuple(_acknowledgements(cell, names[0], lets)))
        scope, first = self._read(cell, cell.body, lets)
        return _experiment(cell, cell.body, scope, first, limit)

    def _read(self, cell: Cell, body: Span, lets: dict[str, Let]) -> tuple[Scope, Term]:
        def attempt(scope: Scope) -> tuple[Scope, Term]:
            return scope, read_body(scope, body, cell.argument("state"))

        scopes = self._scopes(self.languages_of(cell, body, lets), lets)
        try:
            return first_fit(partial(attempt, scope) for scope in scopes)
        except Mismatch as mismatch:
            reject_late_directive(
                body, body.source.whole.part(max(mismatch.reached, 0)).line, mismatch.line
            )
            raise

    def _scopes(self, names: Sequence[str], lets: dict[str, Let]) -> Iterator[Scope]:
        return (Scope(lets, self.catalogue[name]) for name in names)


def _experiment(cell: Cell, body: Span, scope: Scope, first: Term, limit: int) -> Reply:
    language, graph, choices = scope.language, cell.argument("graph"), cell.argument("choose")
    notes = tuple(abridged(list(remarks(scope, body, first))))
    if graph is not None and graph.text:
        raise graph.error("the program goes on the line after %graph.")
    if isinstance(first, Node) and first.form in language.function_cases:
        if graph is not None:
            raise body.error("%graph needs a program, and this is only an expression.")
        return Calculation(Unfolding(language, first, limit), body, scope, notes)
    values = read_choices(language, choices) if choices else []
    if language.is_big_step:
        if graph is not None:
            raise graph.error(f"%graph needs small steps, and {language.name} has only big ones.")
        return Evaluation(Search(language, first, limit), body, scope, notes)
    if graph is not None:
        return Exploration(Graph(language, first, limit, values), body, scope, notes)
    return Execution(Trace(language, first, limit, values), body, scope, notes)


def _limit(argument: Span | None) -> int:
    if argument is None:
        return DEFAULT_STEPS
    digits = re.sub(r"(?<=[0-9])[,_ ](?=[0-9]{3}\b|[0-9]{3}_)", "", argument.text)
    if not re.fullmatch(r"0*[1-9][0-9]{0,11}", digits):
        raise argument.error("%steps needs a whole number from 1 up, as in `%steps 500`.")
    return int(digits)


def _acknowledgements(cell: Cell, language: str, lets: dict[str, Let]) -> Iterator[str]:
    if use := cell.argument("use"):
        yield f"Cells from here on are in {use.text.lower()}."
    for argument in cell.arguments.get("let", ()):
        let = read_let(argument, lets)
        yield f"`{let.name}` now stands for `{let.text.text}`."
    for name in ("lang", "state", "steps", "choose", "graph"):
        if name in cell.arguments:
            hint = f" `%use {language}` lasts." if name == "lang" else ""
            yield f"%{name} applies only to its own cell, and this one has no program.{hint}"
