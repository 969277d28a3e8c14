"""Whether a conclusion follows from given premises by a rule, and if not, what the slip is."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from opsem.rules.language import Language
from opsem.rules.matching import evaluate, is_known, match, substitute
from opsem.rules.operations import Undefined
from opsem.rules.relations import Instance
from opsem.rules.rule import Bindings, Choose, Equate, Plan, inputs, output
from opsem.rules.stuck import Attempt, Quote
from opsem.syntax.ambiguity import contrasted
from opsem.syntax.symbols import ASCII, levelled
from opsem.syntax.terms import Map, Meta, Node, Term, belongs, subterms
from opsem.wording import abridged, counted, listed, shortened, suggestion

_ORDINALS = ("first", "second", "third", "fourth", "fifth")


class Ruling(NamedTuple):
    rule: str | None
    mistake: str | None = None
    progress: int = 0  # how much of the rule fitted


def rule_named(language: Language, typed: str) -> str | None:
    """`seq₁`, `[while_ns^{tt}]` and `op-1` are all names of rules."""
    names = [rule.name for rule in language.rules]
    alike = [name for name in names if rule_key(name) == rule_key(typed)]
    return typed if typed in names else alike[0] if len(alike) == 1 else None


def no_such_rule(language: Language, typed: str) -> str:
    hint = suggestion(typed, [rule.name for rule in language.rules])
    return f"Wrong rule: {language.name} has no rule `{shortened(typed, 40)}`.{hint}"


def pickable(language: Language, term: Term) -> list[Term]:
    """The values that a rule such as RAND-INT could have picked, to give this term."""
    sort = language.chosen_sort
    if sort is None:
        return []
    parts = [*subterms(term)]
    parts += [value for part in parts if isinstance(part, Map) for value in part.entries.values()]
    numbers = [part for part in parts if isinstance(part, int | Fraction) and belongs(part, sort)]
    return [*dict.fromkeys([*numbers, 0])]


@dataclass(frozen=True)
class Checker:
    language: Language
    quote: Quote

    def inference(self, conclusion: Node, rule: str | None, premises: Sequence[Node]) -> Ruling:
        """With no rule named, any will do."""
        rulings = list(self._rulings(conclusion, premises))
        right = [ruling for ruling in rulings if ruling.mistake is None]
        named = [ruling for ruling in rulings if rule in (None, ruling.rule)]
        if not named:
            return Ruling(rule, f"Wrong rule: {rule} concludes another kind of judgement.")
        best = max(named, key=lambda ruling: (ruling.mistake is None, ruling.progress))
        if best.mistake is None:
            return best
        if rule is None and best.mistake.startswith("Missing premise"):
            fitting = [
                r.rule or "" for r in named if (r.mistake or "").startswith("Missing premise")
            ]
            rules = listed([*dict.fromkeys(fitting)], "or")
            return Ruling(None, f"Missing premise: this needs {rules}, with its premises under it.")
        if rule is None and not best.progress:
            return Ruling(None, f"Wrong rule: no rule is for {self._phrase(conclusion.args[0])}.")
        if right and not best.mistake.startswith("Wrong rule"):
            return best._replace(mistake=f"Wrong rule: another one fits here. {best.mistake}")
        if len(premises) > 1 and any(
            ruling.rule == best.rule and ruling.mistake is None
            for ruling in self._rulings(conclusion, premises[::-1])
        ):
            return best._replace(mistake=f"The premises of {best.rule} go in the other order.")
        return best

    def both(self, one: Term, other: Term) -> tuple[str, str]:
        """Two terms that differ, quoted at enough length to show it."""
        if self.quote(one) != self.quote(other):
            return self.quote(one), self.quote(other)
        first, second = contrasted(*map(self.language.printer.text, (one, other)))
        return f"`{first}`", f"`{second}`"

    def difference(self, right: Map, written: Map) -> str:
        """The entries in which a state is wrong."""
        faults = []
        for key in dict.fromkeys([*right.changed_from(written), *written.changed_from(right)]):
            due, found = right.entries.get(key), written.entries.get(key)
            if due is None:
                faults.append(f"`{key}` should have no value")
            elif found is None:
                faults.append(f"`{key}` is missing, and should be {self.quote(due)}")
            else:
                faults.append("`{}` should be {}, not {}".format(key, *self.both(due, found)))
        return listed(abridged(faults, 3))

    def _phrase(self, configuration: Term) -> str:
        return self.quote(self.language.phrase_of(configuration))

    def _rulings(self, conclusion: Node, premises: Sequence[Node]) -> Iterator[Ruling]:
        for plan in self.language.plans[conclusion.form]:
            if self.language.prover:
                relation = Instance(self.language, plan, self.quote)
                mistake = relation.mistake(conclusion, premises)
                yield Ruling(plan.rule.name, mistake, relation.progress)
                continue
            picks = any(isinstance(step, Choose) for step in plan.steps)
            for value in pickable(self.language, output(conclusion)) if picks else [0]:
                instance = _Instance(self, plan, value)
                mistake = instance.mistake(conclusion, premises)
                yield Ruling(plan.rule.name, mistake, instance.progress)


class _Instance:
    """One attempt to give a rule's metavariables the values that a student's lines have."""

    def __init__(self, checker: Checker, plan: Plan, picked: Term) -> None:
        self._checker = checker
        self._language = checker.language
        self._quote = checker.quote
        self._attempt = Attempt(checker.language, checker.quote)
        self._plan = plan
        self._name = plan.rule.name
        self._picked = picked
        self._bindings = Bindings()
        self._origins: dict[Meta, str] = {}
        self.progress = 0

    def mistake(self, conclusion: Node, premises: Sequence[Node]) -> str | None:
        plan, bindings = self._plan, self._bindings
        for pattern, term in zip(inputs(plan.conclusion), inputs(conclusion), strict=True):
            if match(pattern, term, bindings, self._language.compiled):
                goal = conclusion.form, inputs(conclusion)
                return f"Wrong rule: {self._attempt.why_not(self._name, goal)}"
        self._note("on the left of the conclusion")
        remaining = iter(enumerate(premises))
        for step in plan.steps:
            if isinstance(step, Choose):
                bindings[step.pattern] = self._picked
                self._note("by choice")
            elif isinstance(step, Equate):
                if failure := self._attempt.condition(step, bindings):
                    return f"False side condition: {self._name} needs {failure.need}{failure.fact}."
                self._note(f"by the side condition {self._quote(step.condition)}")
            elif mistake := self._count(premises) or self._premise(step.premise, *next(remaining)):
                return mistake
        where = "on the right of the conclusion"
        return self._count(premises) or self._fit(
            output(plan.conclusion), output(conclusion), where
        )

    def _count(self, premises: Sequence[Node]) -> str | None:
        due, found = self._plan.rule.premises, len(premises)
        if found == len(due):
            return None
        has = f"{self._name} has {counted(len(due), 'premise') if due else 'no premises'}"
        if found > len(due):
            return f"Extra premise: {has}, but this line has {found} under it."
        patterns = listed([self._quote(premise) for premise in due])
        return f"Missing premise: {has}, {patterns}, but this line has {found or 'none'} under it."

    def _premise(self, pattern: Node, index: int, written: Node) -> str | None:
        which = f"{_ORDINALS[index]} " if 1 < len(self._plan.premises) <= len(_ORDINALS) else ""
        if written.form is not pattern.form:
            return f"Wrong premise: the {which}premise of {self._name} is {self._quote(pattern)}."
        for part, term in zip(pattern.args, written.args, strict=True):
            if mistake := self._fit(part, term, f"in the {which}premise"):
                return mistake
        return None

    def _fit(self, pattern: Term, term: Term, where: str) -> str | None:
        bindings, name, quote = self._bindings, self._name, self._quote
        try:
            clash = match(pattern, term, bindings, self._language.compiled)
        except Undefined as reason:
            return f"False side condition: {name} needs a value for {quote(pattern)}, but {reason}."
        self._note(where)
        if clash is None:
            return None
        part, found = clash.pattern, clash.term
        if isinstance(part, Meta) and part in bindings:
            one, other = self._checker.both(bindings[part], found)
            origin = self._origins[part]
            kind = _wrong(found) if isinstance(found, Map) else "Two values"
            kind = "False side condition" if origin.startswith("by the side") else kind
            return (
                f"{kind}: in {name}, the metavariable {quote(part)} is {one} {origin}, "
                f"but {other} {where}."
            )
        if isinstance(found, Map) and isinstance(due := self._value(part), Map):
            difference = self._checker.difference(due, found)
            filled = quote(substitute(part, bindings))
            return f"{_wrong(found)}: {name} has {filled} {where}, so {difference}."
        return f"Wrong form: {name} has {quote(part)} {where}, but here it is {quote(found)}."

    def _value(self, pattern: Term) -> Term | None:
        known = is_known(pattern, self._bindings)
        return evaluate(pattern, self._bindings, self._language.compiled) if known else None

    def _note(self, where: str) -> None:
        self.progress += 1
        for meta in self._bindings:
            self._origins.setdefault(meta, where)


def _wrong(found: Map) -> str:
    return "Wrong environment" if "environment" in found.sort.noun else "Wrong state"


def rule_key(name: str) -> str:
    for sign in "∧∨¬⇒":
        name = name.replace(ASCII[sign][0], sign)
    name = name.replace("->", "⇒").replace("→", "⇒")
    return re.sub(
        r"[\s_^{}\[\]()-]", "", levelled(name).replace("ᵗ", "t").replace("ᶠ", "f")
    ).lower()
