"""Rules, the order in which they are tried, and the derivations that they build."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from opsem.syntax.terms import Meta, Node, Term

Bindings: TypeAlias = dict[Meta, Term]


@dataclass(frozen=True, eq=False, slots=True)
class Rule:
    """A rule as the table shows it."""

    name: str
    premises: tuple[Node, ...]
    conditions: tuple[Term, ...]
    conclusion: Node
    remark: str = ""


@dataclass(frozen=True, slots=True)
class Case:
    """One equation of a function."""

    call: Node
    value: Term


@dataclass(frozen=True, slots=True)
class Prove:
    """Derive a premise from its inputs, and match its output."""

    premise: Node


@dataclass(frozen=True, slots=True)
class Equate:
    """Calculate an expression and match its value, as a side condition demands."""

    pattern: Term
    expression: Term
    condition: Term


@dataclass(frozen=True, eq=False, slots=True)
class Plan:
    """A rule with a sign chosen for each ⊙, and its parts in an order that can be followed."""

    rule: Rule
    operators: Bindings
    premises: tuple[Node, ...]
    conditions: tuple[Term, ...]
    conclusion: Node
    steps: tuple[Prove | Equate, ...]
    variables: tuple[Meta, ...]


class Derivation:
    """A rule instance, with a derivation of each premise. A run makes millions, so it is lean."""

    __slots__ = ("args", "plan", "premises", "values")

    def __init__(
        self,
        plan: Plan,
        args: tuple[Term, ...],
        premises: tuple[Derivation, ...],
        values: tuple[Term, ...],
    ) -> None:
        self.plan = plan
        self.args = args  # of the conclusion
        self.premises = premises
        self.values = values  # of the plan's variables

    @property
    def rule(self) -> Rule:
        return self.plan.rule

    @property
    def conclusion(self) -> Node:
        return Node(self.plan.conclusion.form, self.args)

    @property
    def bindings(self) -> Bindings:
        return dict(zip(self.plan.variables, self.values, strict=True)) | self.plan.operators

    def walk(self) -> Iterator[tuple[Derivation, int]]:
        """Each rule instance from the root up, with its distance from the root."""
        pending = [(self, 0)]
        while pending:
            derivation, depth = pending.pop()
            yield derivation, depth
            pending += [(premise, depth + 1) for premise in reversed(derivation.premises)]


def inputs(judgement: Node) -> tuple[Term, ...]:
    """What is known when a judgement is to be derived: all but its last part."""
    return judgement.args[:-1]


def output(judgement: Node) -> Term:
    return judgement.args[-1]
