"""What the browser really draws, at every step. OPSEM_SCREENSHOTS=folder keeps the pictures."""

import os
from pathlib import Path

import pytest

from support.programs import EXAMPLES
from support.running import run

pytestmark = pytest.mark.browser
FAULTS = Path(__file__).with_name("faults.js").read_text(encoding="utf-8")


@pytest.mark.parametrize("theme", ["Dark", "Light"])
def test_every_step_of_every_example_is_legible(notebook, theme):
    book = notebook(*EXAMPLES.values())
    book.theme(theme)
    for index, (name, cell) in enumerate(EXAMPLES.items()):
        stepper = book.run(index)
        stepper.expect_step(1)
        stepper.press("first")
        for step in range(run(cell).to_dict(derivations=False)["steps"] + 1):
            stepper.expect_step(step)
            assert stepper.root.evaluate(FAULTS) == [], f"{name}, step {step}"
            if folder := os.environ.get("OPSEM_SCREENSHOTS"):
                stepper.root.screenshot(path=f"{folder}/{name}-{theme.lower()}-{step:02}.png")
            book.page.keyboard.press("ArrowRight")
