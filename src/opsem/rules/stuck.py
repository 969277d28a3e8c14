"""Why no rule applies, worked out from the rules themselves."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from opsem.recursion import headroom
from opsem.rules.language import Language
from opsem.rules.matching import Clash, evaluate, match, substitute
from opsem.rules.operations import Undefined
from opsem.rules.rule import Bindings, Equate, Plan, Prove, inputs, output
from opsem.syntax.terms import Meta, Node, Term, Truth
from opsem.wording import indefinite, listed


@dataclass(frozen=True, slots=True)
class Obstacle:
    """The innermost phrase that cannot step, and a sentence for each rule that came close."""

    phrase: Term
    reasons: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class _Failure:
    need: str
    fact: str
    premise: Term | None = None  # a configuration that is itself stuck


def obstacle(language: Language, configuration: Term, quote: Callable[[Term], str]) -> Obstacle:
    attempt = _Attempt(language, quote)
    while True:
        failures = [
            (plan.rule.name, failure)
            for plan in language.plans[language.transition]
            if (failure := attempt.failure(plan, configuration))
        ]
        deeper = [failure.premise for _, failure in failures if failure.premise is not None]
        if not deeper:
            return Obstacle(attempt.phrase(configuration), _sentences(failures))
        configuration = deeper[0]


def _sentences(failures: list[tuple[str, _Failure]]) -> tuple[str, ...]:
    """Rules that fail on the same fact share a sentence."""
    by_fact: dict[str, list[tuple[str, str]]] = {}
    for name, failure in failures:
        by_fact.setdefault(failure.fact, []).append((name, failure.need))
    sentences = []
    for fact, group in by_fact.items():
        names, needs = (list(dict.fromkeys(column)) for column in zip(*group, strict=True))
        verb = "needs" if len(names) == 1 else "need"
        sentences.append(f"{listed(names)} {verb} {listed(needs, 'or')}{fact}.")
    return tuple(sentences)


@dataclass(frozen=True)
class _Attempt:
    language: Language
    quote: Callable[[Term], str]

    def phrase(self, configuration: Term) -> Term:
        program = self.language.program_of(configuration)
        return configuration if program is None else program

    def failure(self, plan: Plan, configuration: Term) -> _Failure | None:
        """What stops a rule, or nothing if the rule is about another kind of phrase."""
        functions, bindings = self.language.compiled, Bindings()
        if clash := match(inputs(plan.conclusion)[0], configuration, bindings, functions):
            program = self.language.program_path
            return (
                None if clash.path == program[: len(clash.path)] else self._clash(clash, bindings)
            )
        for step in plan.steps:
            check = self._condition if isinstance(step, Equate) else self._premise
            if failure := check(step, bindings):  # type: ignore[arg-type]
                return failure
        return self._undefined(output(plan.conclusion), bindings)

    def _clash(self, clash: Clash, bindings: Bindings) -> _Failure:
        if isinstance(clash.pattern, Meta) and clash.pattern not in bindings:
            need = indefinite(clash.pattern.sort.noun)
        else:
            need = self.quote(substitute(clash.pattern, bindings))
        return _Failure(need, f" in place of {self.quote(clash.term)}")

    def _undefined(self, pattern: Term, bindings: Bindings) -> _Failure | None:
        """The smallest calculation in a pattern that has no value."""
        for arg in pattern.args if isinstance(pattern, Node) else ():
            if failure := self._undefined(arg, bindings):
                return failure
        try:
            evaluate(pattern, bindings, self.language.compiled)
        except Undefined as reason:
            return _Failure(self.quote(substitute(pattern, bindings)), f", but {reason}")
        return None

    def _condition(self, step: Equate, bindings: Bindings) -> _Failure | None:
        if failure := self._undefined(step.expression, bindings):
            return failure
        functions = self.language.compiled
        value = evaluate(step.expression, bindings, functions)
        if not match(step.pattern, value, bindings, functions):
            return None
        if step.expression is step.condition and step.pattern is Truth.TRUE:
            need = self.quote(step.condition)
            return _Failure(
                need, f", but {self.quote(substitute(step.condition, bindings))} is false"
            )
        subject = self.quote(substitute(step.expression, bindings))
        wanted = self._clash(Clash(step.pattern, value, ()), bindings).need
        return _Failure(f"{subject} to be {wanted}", f", but it is {self.quote(value)}")

    def _premise(self, step: Prove, bindings: Bindings) -> _Failure | None:
        language, premise = self.language, step.premise
        for pattern in inputs(premise):
            if failure := self._undefined(pattern, bindings):
                return failure
        given = [evaluate(pattern, bindings, language.compiled) for pattern in inputs(premise)]
        with headroom:
            derivations = language.compiled[premise.form](*given)
        for derivation in derivations:
            trial = dict(bindings)
            if not match(output(premise), derivation.args[-1], trial, language.compiled):
                bindings.update(trial)
                return None
        if derivations or premise.form is not language.transition:
            return _Failure(self.quote(substitute(premise, bindings)), ", which has no derivation")
        if not language.is_final(given[0]):
            return _Failure("", "", given[0])
        value = self.quote(self.phrase(given[0]))
        return _Failure(f"{value} to take a step", f", but {value} is already a value")
