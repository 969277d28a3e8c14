"""The definitions in the notebook on %define, by name."""

from pathlib import Path

import nbformat

import opsem

_CELLS = nbformat.read(Path(__file__).parents[2] / "notebooks/12-define.ipynb", 4).cells
DEFINITIONS = {c.source.split()[1]: c.source for c in _CELLS if c.source.startswith("%define")}
REPEAT = DEFINITIONS["repeat-ns"]


def after(*cells):
    """The result of the last cell."""
    interpreter = opsem.Interpreter()
    return [interpreter.run(cell) for cell in cells][-1]
