"""From a rule file's declarations to a language: parse its patterns, then compile them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from parsimonious.expressions import Expression, OneOf

from opsem.rules.compiler import compile_language
from opsem.rules.definition import Definition, RuleText
from opsem.rules.language import Language, is_big_step
from opsem.rules.library import LIBRARY
from opsem.rules.planning import plans, specialised_cases
from opsem.rules.rule import Case, Plan, Rule
from opsem.syntax import bnf
from opsem.syntax.expressions import Enclosed, Production
from opsem.syntax.grammar import PatternGrammar
from opsem.syntax.mathematics import declare_mathematics, equation
from opsem.syntax.parser import Mismatch, parse
from opsem.syntax.signature import Signature
from opsem.syntax.sorts import Form, Role, Sort
from opsem.syntax.source import Span
from opsem.syntax.terms import Meta, Node, Term, belongs, metavariables
from opsem.syntax.variants import Variant
from opsem.wording import listed

_DECLARATION = re.compile(r"(.+?)\s+:\s+(\S+)(?:\s+is\s+(\S+))?")
_JUDGEMENT = Sort(("J",), "judgement")


def elaborate(definition: Definition) -> Language:
    assert definition.start is not None
    signature = _signature(definition)
    reader = _Reader(signature)
    rules = [reader.rule(text) for text in definition.rules.values()]
    equations = (line for line in definition.functions if not _DECLARATION.fullmatch(line.text))
    cases = reader.cases(equations)
    transition = signature.judgements[0]
    for line in definition.variants:
        try:
            signature.variants.append(reader.variant(line))
        except Mismatch:
            if line.source is definition.source:  # an inherited one may be for syntax that has gone
                raise
    start = reader.pattern(definition.start, transition.holes[0])
    endings = {
        kind: [reader.pattern(text, transition.holes[0]) for text in texts]
        for kind, texts in definition.endings.items()
    }

    planned: dict[Form, list[Plan]] = {form: [] for form in signature.judgements}
    for rule in rules:
        planned[rule.conclusion.form] += plans(rule)
    functions: dict[Form, list[Case]] = {form: [] for form in signature.functions}
    for case in cases:
        functions[case.call.form] += specialised_cases(case)
    configuration = start.form if isinstance(start, Node) else None
    compiled = compile_language(planned, functions, configuration, staged=is_big_step(transition))
    return Language(
        name=definition.name,
        about=definition.about,
        signature=signature,
        rules=rules,
        cases=cases,
        plans=planned,
        compiled=compiled,
        start=start,
        endings=endings,
        function_cases=functions,
        expressions=[reader.call(text) for text in definition.expressions],
    )


def _signature(definition: Definition) -> Signature:
    signature = Signature(
        spellings=definition.spellings,
        optional=definition.optional,
        notation=definition.notation,
        truth=definition.truth,
        comments=definition.comments,
    )
    bnf.declare_sorts(signature, definition.productions)
    bnf.declare_precedence(signature, definition.precedence)
    bnf.declare_labels(signature, definition.labels)
    bnf.declare_separators(signature, definition.separators)
    declare_mathematics(signature)
    for line in definition.functions:
        if match := _DECLARATION.fullmatch(line.text):
            parts = signature.parts(line.part(*match.span(1)))
            result = bnf.sort_named(signature, line.part(*match.span(2)))
            if match[3] is None:
                signature.functions.append(Form(parts, result, Role.FUNCTION))
            elif match[3] in LIBRARY:
                signature.operations.append(Form(parts, result, Role.OPERATION, match[3]))
            else:
                raise line.part(match.start(3)).error(f"the library has only {listed([*LIBRARY])}.")
    for line in definition.judgements:
        form = Form(signature.parts(line), _JUDGEMENT, Role.JUDGEMENT)
        if len(form.holes) < 2:
            raise line.error("a judgement needs something given and something found, as in γ → γ.")
        signature.judgements.append(form)
    return signature


class _Reader:
    """Parses the patterns of one language."""

    def __init__(self, signature: Signature) -> None:
        self.grammar = grammar = PatternGrammar(signature)
        self.judgements = [grammar.production(form) for form in signature.judgements]
        phrases = [sort for sort in signature.all_sorts if sort.forms or sort.maps]
        self.conditions = [
            grammar.term(signature.mathematics),
            *(grammar.production(equation(signature, sort)) for sort in phrases),
        ]
        self.equations = []
        for form in signature.functions:
            call = grammar.production(form)
            bracketed = Enclosed(grammar.sign("("), call, grammar.sign(")"))
            sides = [OneOf(call, bracketed), grammar.sign("="), grammar.value(form.sort)]
            self.equations.append(Production(equation(signature, form.sort), sides, [0, 2]))

    def pattern(self, text: Span, sort: Sort) -> Term:
        return parse(self.grammar, text, self.grammar.term(sort))

    def rule(self, text: RuleText) -> Rule:
        premises = tuple(self._node(premise, *self.judgements) for premise in text.premises)
        written = _clauses(text.conditions) if text.conditions else ()
        conditions = tuple(parse(self.grammar, each, *self.conditions) for each in written)
        conclusion = self._node(text.conclusion, *self.judgements)
        return Rule(text.name, premises, conditions, conclusion, text.remark)

    def variant(self, line: Span) -> Variant:
        signature, sides = self.grammar.signature, list(line.split(r"\s+as\s+"))
        if len(sides) != 2:
            raise line.error(
                "expected a way to write a phrase, `as`, and the phrase that it means."
            )
        written, holes = sides[0], signature.metavariables(sides[0])
        sorts = [sort for sort in signature.all_sorts if sort.forms]
        meaning = parse(self.grammar, sides[1], *map(self.grammar.term, sorts))
        if len(set(holes)) < len(holes) or set(holes) != set(metavariables(meaning)):
            raise line.error("each metavariable must be on both sides, and once on the left.")
        if isinstance(meaning, Meta):
            return Variant(Form(signature.parts(written), meaning.sort), holes, meaning)
        if not isinstance(meaning, Node):
            sort = next(each for each in sorts if belongs(meaning, each))
            return Variant(Form(signature.parts(written), sort), holes, meaning)
        return Variant(replace(meaning.form, parts=signature.parts(written)), holes, meaning)

    def call(self, text: Span) -> Node:
        return self._node(text, *map(self.grammar.production, self.grammar.signature.functions))

    def cases(self, lines: Iterable[Span]) -> list[Case]:
        """A case replaces an earlier one for the same call, which may no longer be well sorted."""
        found: dict[Term, Case | Mismatch] = {}
        for line in lines:
            try:
                call, value = self._node(line, *self.equations).args
                assert isinstance(call, Node)
                found[call] = Case(call, value)
            except Mismatch as mismatch:
                found[self._left_side(line) or line.text] = mismatch
        for case in found.values():
            if isinstance(case, Mismatch):
                raise case
        return [case for case in found.values() if isinstance(case, Case)]

    def _left_side(self, line: Span) -> Node | None:
        for equals in re.finditer("=", line.text):
            with suppress(Mismatch):
                return self.call(line.part(0, equals.start()))
        return None

    def _node(self, text: Span, *readings: Expression) -> Node:
        node = parse(self.grammar, text, *readings)
        assert isinstance(node, Node)
        return node


def _clauses(conditions: Span) -> Iterator[Span]:
    """The conditions beside a bar: split at each comma and `and` that no bracket encloses."""
    depth = start = 0
    for found in re.finditer(r"[][(){}⟨⟩⟦⟧,]|\band\b", conditions.text):
        depth += (found[0] in "[({⟨⟦") - (found[0] in "])}⟩⟧")
        if depth == 0 and found[0] in (",", "and"):
            yield conditions.part(start, found.start()).stripped()
            start = found.end()
    yield conditions.part(start).stripped()
