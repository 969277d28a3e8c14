"""The speed of the engine alone."""

import shutil
import subprocess
from pathlib import Path

from figures import Figure, best, summing
from handwritten import steps_of_sum

import opsem


def steps(cell):
    return opsem.Interpreter().run(cell).to_dict(derivations=False)["steps"]


def figures():
    count = steps(summing(20_000))
    assert count == steps_of_sum(20_000)
    ours = count / best(lambda: steps(summing(20_000)))
    if shutil.which("racket"):
        command = ["racket", str(Path(__file__).with_name("simpl.rkt")), "2000"]
        taken, seconds = map(float, subprocess.check_output(command).split())
        assert taken == steps(summing(2_000))
        yield Figure("Steps, against PLT Redex", ours, taken / seconds, "a second", ">= 15")
    else:
        print("There is no racket here, so Redex is left out.")
    by_hand = count / best(lambda: steps_of_sum(20_000))
    yield Figure("Steps, against a hand-written stepper", ours, by_hand, "a second")
    for what, cell in (
        ("A run ten times as long", summing),
        ("A program ten times as long", lambda size: "x := x + 1;\n" * (size // 5)),
    ):
        long, short = (best(lambda n=size, cell=cell: steps(cell(n))) for size in (50_000, 5_000))
        yield Figure(what, long, short, "s", "<= 12")
