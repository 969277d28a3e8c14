"""Running cells one after another."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from opsem.cells.comparison import Comparison, compared
from opsem.cells.directives import (
    AWAIT_A_BODY,
    DEFAULT_STEPS,
    Cell,
    read_cell,
    reject_late_directive,
)
from opsem.cells.exercises.marking import Review, Submission
from opsem.cells.exercises.written import cited, read_written
from opsem.cells.expectations import Judge, Unmet, require_agreement, require_trees
from opsem.cells.experiments import Experiment
from opsem.cells.lets import Let, Scope, read_let
from opsem.cells.modes import mode_of, reply_to
from opsem.cells.parsing import Parse, parsed
from opsem.cells.reading import candidates, first_fit, read_body, read_state
from opsem.cells.results import Help, Notice, Reply, RuleTable
from opsem.errors import OpsemError
from opsem.provers.bnf import ContextFreeGrammar, read_grammar
from opsem.rules.catalogue import Catalogue, Shelf
from opsem.rules.checking import rule_key
from opsem.rules.language import Language
from opsem.syntax.failure import Mismatch
from opsem.syntax.source import Span
from opsem.syntax.terms import Term
from opsem.wording import suggestion


class Session:
    """Holds the little that outlives a cell. A cell that fails changes nothing."""

    def __init__(
        self, catalogue: Catalogue, export: Callable[[Span, Reply], str] | None = None
    ) -> None:
        self.catalogue = Shelf(catalogue)
        self.lets: dict[str, Let] = {}
        self.grammars: dict[str, ContextFreeGrammar] = {}
        self.written: list[str] = []  # what the last cell exported, in words
        self._export = export
        self._used: Span | None = None  # by name, so that a new definition takes effect
        self._previous: Reply | None = None  # what a lone %expect or %export is about

    @property
    def language(self) -> Language | None:
        return self._used and self.catalogue.named(self._used)

    def run(self, text: str) -> Reply:
        # If this cell fails, the one before it must not be graded in its place.
        previous, self._previous, self.written = self._previous, None, []
        cell = read_cell(text)
        if cell.body is None and cell.arguments.keys() & {"expect", "export"} and not mode_of(cell):
            self._previous = previous
            self._conclude(cell, previous)
            return Notice(
                tuple(f"✓ As expected: `{e.text}`" for e in cell.arguments.get("expect", ()))
            )
        reply: Reply | None = None
        if mode_of(cell) == "define" and cell.definition:
            reply = RuleTable(self.catalogue.define(cell.definition))
        if use := cell.argument("use"):
            self.catalogue.named(use)
        lets = self._lets(cell, self.lets)
        reply = reply or self._reply(cell, lets)
        try:
            self._conclude(cell, reply)
        except OpsemError as error:
            raise Unmet(error, reply) from None
        if isinstance(reply, ContextFreeGrammar):
            self.grammars[reply.name] = reply
        self._used, self.lets, self._previous = use or self._used, lets, reply
        return reply

    def check(self, text: str) -> None:
        """Raise the error that reading the text would, without running it."""
        cell = read_cell(text)
        lets = self._lets(cell, self.lets)
        if cell.body and "check" in cell.arguments:
            self._review(cell, cell.body, lets)
        elif cell.body and not cell.arguments.keys() & {"grammar", "parse"}:
            self._read(cell, cell.body, lets)

    def languages_of(self, cell: Cell, text: Span | None, lets: dict[str, Let]) -> list[str]:
        """The languages that a text in this cell may be in, likeliest first."""
        if pair := cell.argument("compare"):
            return [language.name for language in self._pair(pair)]
        chosen = cell.argument("lang") or cell.argument("use") or self._used
        names = [self.catalogue.named(chosen).name] if chosen else list(candidates(text, lets))
        if "verify" in cell.arguments and not chosen:
            return ["imp"]
        is_formula = names == ["logic"] or ("ast" in cell.arguments and not chosen)
        if is_formula and not cell.arguments.keys() & {"check", "quiz"}:
            return [*dict.fromkeys([*names, "logic", "predicate-logic"])]
        if chosen or "check" not in cell.arguments or cell.body is None:
            return names
        # A derivation gives its language away by its rules and its arrows too.
        names = ["while-sos"] * bool(re.search("⇒|=>", cell.body.text)) + names
        rules = set(map(rule_key, cited(cell.body)))
        known = {
            n: len(rules.intersection(map(rule_key, self.catalogue.definition(n).rules)))
            for n in (*names, *self.catalogue.names)
        }
        return sorted(known, key=lambda name: -known[name])

    def _lets(self, cell: Cell, earlier: dict[str, Let]) -> dict[str, Let]:
        lets = dict(earlier)
        for argument in cell.arguments.get("let", ()):
            let = read_let(argument, lets)
            names = self.languages_of(cell, let.text, lets)
            first_fit(partial(let.term, self.catalogue[name]) for name in names)
            lets[let.name] = let
        return lets

    def _conclude(self, cell: Cell, reply: Reply | None) -> None:
        if "expect" in cell.arguments:
            self._judge(cell, reply)
        for request in cell.arguments.get("export", ()):
            if reply is None or isinstance(reply, Notice) or self._export is None:
                raise request.error("there is no result to export.")
            self.written.append(self._export(request, reply))

    def _judge(self, cell: Cell, subject: Reply | None) -> None:
        expectations = cell.arguments["expect"]
        if isinstance(subject, Parse | Comparison):
            for expectation in expectations:
                if isinstance(subject, Parse):
                    require_trees(subject, expectation)
                else:
                    require_agreement(subject, expectation)
            return
        if not isinstance(subject, Experiment):
            raise expectations[0].error("the previous cell gave no result to judge.")
        if (name := cell.argument("lang")) and self.catalogue.named(name) is not subject.language:
            raise name.error(f"expected {name.text}, but the cell is in {subject.language.name}.")
        lets = self._lets(cell, self.lets if cell.body else {})
        judge = Judge(subject, lets, _limit(cell.argument("steps")), cell.argument("state"))
        for expectation in expectations:
            judge.require(expectation)

    def _reply(self, cell: Cell, lets: dict[str, Let]) -> Reply:
        limit, mode = _limit(cell.argument("steps")), mode_of(cell)
        names = self.languages_of(cell, cell.body, lets)
        if mode == "help":
            return Help(
                {name: self.catalogue.definition(name).about for name in self.catalogue.names}
            )
        if (name := cell.argument("rules")) is not None:
            return RuleTable(self.catalogue.named(name) if name.text else self.catalogue[names[0]])
        if name := cell.argument("grammar"):
            return read_grammar(name.text, cell.body or name)
        if name := cell.argument("parse"):
            if name.text not in self.grammars:
                hint = (
                    suggestion(name.text, self.grammars)
                    or f" Define it with `%grammar {name.text}`."
                )
                raise name.error(f'there is no grammar "{name.text}".{hint}')
            return parsed(self.grammars[name.text], cell.body or name)
        if pair := cell.argument("compare"):
            return compared(self._pair(pair), lets, cell.body, cell.argument("state"), limit)
        if cell.body is None:
            if state := cell.argument("state"):
                first_fit(partial(read_state, scope, state) for scope in self._scopes(names, lets))
            return Notice(tuple(_acknowledgements(cell, names[0], lets)))
        if mode == "check":
            return self._review(cell, cell.body, lets)
        scope, first = self._read(cell, cell.body, lets)
        return reply_to(cell, cell.body, scope, first, limit)

    def _pair(self, argument: Span) -> tuple[Language, ...]:
        names = list(argument.split(r"[\s,]+"))
        if len(names) != 2:
            raise argument.error("%compare needs two languages, as in `%compare simpl simpl-rtl`.")
        for name in names:
            if self.catalogue.named(name).prover:
                raise name.error(f"{name.text} is a proof system, and has no runs to compare.")
        return tuple(map(self.catalogue.named, names))

    def _review(self, cell: Cell, body: Span, lets: dict[str, Let]) -> Review:
        scopes = self._scopes(self.languages_of(cell, body, lets), lets)
        state = cell.argument("state")
        written = first_fit(partial(read_written, scope, body, state) for scope in scopes)
        return Review(Submission(written), body, written.scope)

    def _read(self, cell: Cell, body: Span, lets: dict[str, Let]) -> tuple[Scope, Term]:
        def attempt(scope: Scope) -> tuple[Scope, Term]:
            return scope, read_body(scope, body, cell.argument("state"))

        scopes = self._scopes(self.languages_of(cell, body, lets), lets)
        try:
            return first_fit(partial(attempt, scope) for scope in scopes)
        except Mismatch as mismatch:
            reached = body.source.whole.part(max(mismatch.reached, 0))
            reject_late_directive(body, reached.line, mismatch.line)
            raise

    def _scopes(self, names: Sequence[str], lets: dict[str, Let]) -> Iterator[Scope]:
        return (Scope(lets, self.catalogue[name]) for name in names)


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
    for name in AWAIT_A_BODY:
        if name in cell.arguments:
            hint = f" `%use {language}` lasts." if name == "lang" else ""
            body = "derivation" if name == "check" else "program"
            yield f"%{name} applies only to its own cell, and this one has no {body}.{hint}"
