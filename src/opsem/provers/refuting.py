"""Finding a state from which a program really breaks its triple, or really reaches Error."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain
from random import Random

import z3

from opsem.provers.unrolling import Suspect, suspects
from opsem.rules.assertions import free_names
from opsem.rules.language import Language
from opsem.rules.solver import Translator, afresh, truth_in
from opsem.runs.outcomes import Outcome
from opsem.runs.trace import Trace
from opsem.syntax.numerals import Number
from opsem.syntax.sorts import Primitive
from opsem.syntax.terms import Map, Node, Term

_GUESSES, _STEPS_A_GUESS = 150, 2_000


def broken_run(triple: Node, language: Language, program: Term, limit: int) -> Trace | None:
    """`program` is the triple's, as a term of the language that is to run it."""
    afresh()
    before, _, after = triple.args
    translator, names = Translator(), sorted(free_names(triple))
    start = translator.variables(names)
    assumed = translator.formula(before, start)
    found = suspects(
        program,
        translator,
        start,
        lambda _, ends, last: z3.And(assumed, ends, z3.Not(translator.formula(after, last))),
    )
    for (values, _), steps in chain(((each, limit) for each in found), _guesses(names, {}, limit)):
        if truth_in(before, values):
            trace = _run(language, program, Suspect(values, []), steps)
            state = trace.ending.state
            if trace.ending.outcome is Outcome.TERMINATED and state:
                last = {k: v for k, v in state.entries.items() if isinstance(v, int)}
                if truth_in(after, last) is False:
                    return trace
    return None


def failing_run(
    language: Language, program: Term, given: Mapping[str, Number], limit: int
) -> Trace | None:
    translator, names = Translator(is_real(language)), sorted(free_names(program) | set(given))
    start = translator.variables(names) | {k: translator.number(v) for k, v in given.items()}
    found = suspects(program, translator, start, lambda unrolling, *_: z3.Or(unrolling.failures))
    for suspect, steps in chain(((each, limit) for each in found), _guesses(names, given, limit)):
        trace = _run(language, program, suspect, steps)
        if trace.ending.outcome is Outcome.ERROR:
            return trace
    return None


def is_real(language: Language) -> bool:
    return bool(language.state_sort and Primitive.RATIONAL in language.state_sort.values.primitives)


def _guesses(
    names: list[str], given: Mapping[str, Number], limit: int
) -> Iterator[tuple[Suspect, int]]:
    """For what unrolling cannot reach: long loops, and arithmetic that Z3 gives up on."""
    random = Random(0)
    yield Suspect({**dict.fromkeys(names, 0), **given}, []), limit
    for _ in range(_GUESSES):
        values: dict[str, Number] = {name: random.randint(-3, 8) for name in names}
        yield Suspect({**values, **given}, []), min(limit, _STEPS_A_GUESS)


def _run(language: Language, program: Term, suspect: Suspect, limit: int) -> Trace:
    assert language.state_sort is not None
    first = language.configuration(program, Map(language.state_sort, suspect.values))
    return Trace(language, first, limit, suspect.picks)
