"""Proof search for a system whose rules say all about their premises, as `nat`'s do."""

from __future__ import annotations

from opsem.provers.deduction import Deduction, GaveUp
from opsem.rules.language import Language
from opsem.rules.relations import Instance, Proposal
from opsem.syntax.terms import Node, Term

_GOALS = 20_000


def proof_of(language: Language, claim: Term) -> Proposal | None:
    """By the language's own prover, if it has one for claims alone. Call it with headroom."""
    if language.prover == "logic" and isinstance(claim, Node):
        try:
            return Deduction(claim).proof()
        except RecursionError:
            raise GaveUp("it is nested too deep") from None
    search = _Search(language)
    proof = search.prove(claim, set())
    if proof is None and search.skipped:
        raise GaveUp(f"the search cannot guess the premises of {search.skipped}")
    return proof


class _Search:
    def __init__(self, language: Language) -> None:
        self._language = language
        self._left = _GOALS
        self.skipped = ""

    def prove(self, claim: Term, above: set[Term]) -> Proposal | None:
        language = self._language
        self._left -= 1
        if self._left < 0:
            raise GaveUp("the search grew too large")
        if claim in above:
            return None
        above.add(claim)
        found = None
        for plan in language.plans[language.transition]:
            instance = Instance(language, plan)
            if found or instance.concludes(Node(language.transition, (claim,))):
                continue
            if instance.unknown:
                self.skipped = plan.rule.name
            elif not instance.unmet():
                premises = []
                for pattern in plan.premises:
                    if (premise := self.prove(instance.value(pattern.args[0]), above)) is None:
                        break
                    premises.append(premise)
                else:
                    found = Proposal(plan.rule.name, claim, tuple(premises))
        above.remove(claim)
        return found
