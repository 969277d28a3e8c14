"""The exercise sheets, and grading them with the real nbgrader."""

import csv
import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

import opsem

ROOT = Path(__file__).parents[2]
SHEETS = sorted((ROOT / "course/source").glob("*/*.ipynb"))
# nbgrader runs alembic by name.
ENVIRONMENT = os.environ | {
    "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
}


def sources(path):
    return [cell.source for cell in nbformat.read(path, 4).cells]


def passes(path):
    """Whether each test cell passes."""
    interpreter, verdicts = opsem.Interpreter(), []
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "code":
            try:
                passed = bool(interpreter.run(cell.source))
            except opsem.OpsemError:
                passed = False
            verdicts += [passed] * ("%expect" in cell.source)
    return verdicts


@pytest.mark.parametrize("sheet", SHEETS, ids=lambda path: path.stem)
def test_the_solutions_pass_and_the_blank_sheet_does_not(sheet):
    assert passes(sheet) == [True] * 8
    assert passes(ROOT / "notebooks/exercises" / sheet.name) == [False] * 8


def test_a_round_trip_through_nbgrader(tmp_path):
    course = tmp_path / "course"
    shutil.copytree(ROOT / "course/source", course / "source")
    shutil.copy(ROOT / "course/nbgrader_config.py", course)

    def nbgrader(*arguments):
        command = [sys.executable, "-m", "nbgrader", *arguments]
        done = subprocess.run(command, cwd=course, env=ENVIRONMENT, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr

    for sheet in SHEETS:
        nbgrader("generate_assignment", sheet.stem)
        released = course / "release" / sheet.stem / sheet.name
        assert sources(released) == sources(ROOT / "notebooks/exercises" / sheet.name)
        assert "SOLUTION" not in released.read_text("utf-8")

    notebook = nbformat.read(course / "release/while/while.ipynb", 4)
    answers = {
        "answer-2": "-> {x |-> 5}",
        "answer-3": "-> {x |-> 7, y |-> 5, z |-> 5}",  # two steps as one
        "answer-8": "if n = 0 then p := 1 else p := 8",  # only the hidden test catches it
        "answer-9": "y := 1 / x; while x < 0 do skip",
    }
    for cell in notebook.cells:
        if answer := answers.get(cell.metadata.get("nbgrader", {}).get("grade_id")):
            cell.source = cell.source.replace("?  // YOUR ANSWER HERE", answer)
    (course / "submitted/student/while").mkdir(parents=True)
    nbformat.write(notebook, course / "submitted/student/while/while.ipynb")
    nbgrader("autograde", "while")
    nbgrader("export")
    with open(course / "grades.csv") as grades:
        (row,) = (row for row in csv.DictReader(grades) if row["assignment"] == "while")
    assert (float(row["score"]), float(row["max_score"])) == (1 + 3, 14)
