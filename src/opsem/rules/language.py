"""A language, ready to parse and derive."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from opsem.rules.matching import Functions, evaluate, match, substitute
from opsem.rules.rule import Case, Derivation, Plan, Rule, inputs, output
from opsem.syntax.grammar import Grammar
from opsem.syntax.mathematics import equation
from opsem.syntax.printer import Printer
from opsem.syntax.signature import Signature
from opsem.syntax.sorts import Form, MapSort, Role, Sort
from opsem.syntax.terms import Map, Meta, Node, Path, Term, part_at, positions


@dataclass(frozen=True, eq=False)
class Language:
    name: str
    title: str
    about: str
    signature: Signature
    rules: Sequence[Rule]
    cases: Sequence[Case]
    plans: dict[Form, list[Plan]]
    compiled: Functions
    start: Term  # the pattern of a first configuration
    final: Sequence[Term]

    @cached_property
    def grammar(self) -> Grammar:
        return Grammar(self.signature)

    @cached_property
    def printer(self) -> Printer:
        return Printer(self.signature)

    @property
    def transition(self) -> Form:
        """The judgement that a run derives."""
        return self.signature.judgements[0]

    @property
    def arrow(self) -> str:
        return self.transition.symbols[-1].text

    @property
    def step(self) -> Callable[[Term], list[Derivation]]:
        """Every derivation from a configuration. Call it with recursion headroom."""
        return self.compiled[self.transition]

    @cached_property
    def _slots(self) -> list[tuple[Path, Meta]]:
        return [(path, part) for path, part in positions(self.start) if isinstance(part, Meta)]

    @cached_property
    def _program(self) -> tuple[Path, Meta]:
        return next(slot for slot in self._slots if not isinstance(slot[1].sort, MapSort))

    @cached_property
    def _state(self) -> tuple[Path, MapSort] | None:
        maps = [(path, m.sort) for path, m in self._slots if isinstance(m.sort, MapSort)]
        return maps[-1] if maps else None

    @property
    def program_sort(self) -> Sort:
        return self._program[1].sort

    @property
    def program_path(self) -> Path:
        return self._program[0]

    @property
    def state_sort(self) -> MapSort | None:
        return self._state[1] if self._state else None

    def configuration(self, program: Term, state: Map | None = None) -> Term:
        bindings = {meta: program for _, meta in self._slots}
        for meta in bindings:
            if isinstance(meta.sort, MapSort):
                given = state is not None and state.sort is meta.sort
                bindings[meta] = state if state and given else Map(meta.sort, {})
        return evaluate(self.start, bindings, self.compiled)

    def program_of(self, configuration: Term) -> Term | None:
        if isinstance(self.start, Node) and not (
            isinstance(configuration, Node) and configuration.form is self.start.form
        ):
            return None
        return part_at(configuration, self.program_path)

    def state_of(self, configuration: Term) -> Map | None:
        if isinstance(configuration, Map):
            return configuration
        state = part_at(configuration, self._state[0]) if self._state else None
        return state if isinstance(state, Map) else None

    def is_final(self, configuration: Term) -> bool:
        return any(not match(final, configuration, {}, self.compiled) for final in self.final)

    def conditions(self, derivation: Derivation) -> list[Term]:
        """A rule instance's side conditions with their values, and what else it calculated."""
        plan, bindings = derivation.plan, derivation.bindings
        shown = [substitute(condition, bindings) for condition in plan.conditions]
        built = [*(arg for p in plan.premises for arg in inputs(p)), output(plan.conclusion)]
        for call in dict.fromkeys(call for pattern in built for call in _calls(pattern)):
            value = evaluate(call, bindings, self.compiled)
            shown.append(Node(self._equals, (substitute(call, bindings), value)))
        return shown

    @cached_property
    def _equals(self) -> Form:
        return equation(self.signature, self.signature.mathematics)


def _calls(pattern: Term) -> Iterator[Node]:
    """The outermost calls of the rule file's own functions."""
    if isinstance(pattern, Node):
        if pattern.form.role is Role.FUNCTION:
            yield pattern
        else:
            for arg in pattern.args:
                yield from _calls(arg)
