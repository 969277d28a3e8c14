"""The engine against the plain evaluator, on random programs."""

from hypothesis import given, settings

from support import generators
from support.evaluator import Evaluator, OutOfFuel, Stuck
from support.running import summary

FUEL = 120


def expected(method, tree, state):
    """The outcome and value, or nothing if the evaluator ran out of fuel."""
    evaluator = Evaluator(state, FUEL)
    try:
        return evaluator, ("terminated", getattr(evaluator, method)(tree))
    except Stuck:
        return evaluator, ("stuck", None)
    except OutOfFuel:
        return evaluator, None


def check(language, method, tree, state, counts_steps=True):
    evaluator, ending = expected(method, tree, state)
    result = summary(generators.cell(language, tree, state, FUEL if counts_steps else 4 * FUEL))
    if ending is None:
        if evaluator.steps > FUEL and counts_steps:
            assert result["outcome"] in ("limit", "diverges")
        return
    # By repr, since True == 1.
    assert repr((result["outcome"], result["value"])) == repr(ending)
    assert repr(result["state"]) == repr(dict(sorted(evaluator.state.items())))
    assert not counts_steps or result["steps"] == evaluator.steps


@settings(max_examples=300)
@given(generators.statements, generators.states)
def test_while(program, state):
    check("while", "statement", program, state)
    check("while-sos", "statement", program, state, counts_steps=False)


@settings(max_examples=400)
@given(generators.simpl, generators.states)
def test_simpl(program, state):
    check("simpl", "simpl", program, state)


@given(generators.sums)
def test_addition(tree):
    result = summary(f"%lang addition\n{generators.text(tree)}")
    assert result["value"] == Evaluator({}, FUEL).expression(tree)
    assert result["steps"] == generators.text(tree).count("+")
