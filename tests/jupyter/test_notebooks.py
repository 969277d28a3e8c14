from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from opsem.jupyter.lab import copy_notebooks

NOTEBOOKS = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))

# How each program's first line of output goes on, as the prose around it says.
# The other notebooks say it themselves, with %expect.
CLAIMS = {
    "01-tour": [
        "Terminated after 8 steps with the state `{x ↦ 1, y ↦ 6}`",
        "Terminated after 3 steps with the state `{x ↦ 7, y ↦ 5, z ↦ 5}`",
        "Terminated after 12 steps with the state `{x ↦ 1, y ↦ 6}`",
        "Stuck after 1 step",
        "Diverges",
        "Terminated after 7 steps with the state `{a ↦ 6, b ↦ 6}`",
    ],
    "02-simpl": [
        "Terminated after 34 steps with the value `skip` and the store `{x ↦ 1, y ↦ 6}`",
        "Terminated after 21 steps with the value `skip` and the store `{x ↦ 2, y ↦ 3}`",
        "Terminated after 12 steps with the value `10`",
        "Stopped at the limit of 60 steps",
        "Stuck after 4 steps",
        "Terminated after 7 steps with the value `3`",
    ],
    "03-expressions": [
        "Terminated after 4 steps with the value `4`",
        "Terminated after 8 steps with the value `true`",
        "Terminated after 2 steps with the state `{x ↦ 3, y ↦ 9}`",
        "Terminated after 3 steps with the state `σ[z ↦ x₀, x ↦ y₀, y ↦ x₀]`",
        "Terminated after 3 steps with the state `σ[y ↦ x₀, x ↦ y₀]`",
        "Undecided",
    ],
    "04-big-step": [
        "Terminated with the state `{x ↦ 1, y ↦ 6}`, by a tree of 11 rules",
        "Terminated with the state `{i ↦ 1000}`",
        "Diverges",
        "Stuck",
        "Terminated with the state `{x ↦ 1, y ↦ 6}`",
    ],
    "05-procedures": [
        "Terminated with the state `{y ↦ 6}`",
        "Terminated with the state `{y ↦ 10}`",
        "Terminated with the store `{y ↦ 5}`",
        "Terminated with the state `{x ↦ 1, y ↦ 6}`",
        "Stuck",
    ],
    "06-nondeterminism": [
        "Terminated after 5 steps with the value `2`",
        "9 configurations and 4 paths, leading to 1 distinct result",
        "34 configurations and 50 paths, leading to 2 distinct results",
        "12 configurations and 3 paths, leading to 2 distinct results",
        "Terminated after 14 steps",
    ],
    "07-imp": [
        "Terminated after 11 steps",
        "Blocked",
        "Error",
        "Stuck",
        "Terminated",
        "Incomplete: 13 configurations and 3 paths, leading to 3 distinct results",
    ],
    "08-define": [
        "Terminated with the state `{x ↦ 3}`",
        "Terminated after 11 steps with the state `{x ↦ 3}`",
        "Stuck after 1 step: no rule applies to `abort`",
        "5 configurations and 2 paths, leading to 2 distinct results",
        "9 configurations and 3 paths, leading to 3 distinct results",
        "Terminated after 4 steps with the value `false`",
        "Terminated with the value `unit`",
        "Stuck, so no tree was found: no rule applies to `while !x do x := !x - 1`",
        "Terminated after 5 steps with the value `25 : nil`",
    ],
    "09-compare": ["Terminated after 8 steps"],
}


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_as_its_prose_says(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, timeout=120, store_widget_state=False).execute(cwd=str(tmp_path))
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert {output.output_type for output in outputs} == {"display_data"}
    if path.stem not in CLAIMS:
        assert sum("%expect" in cell.source for cell in notebook.cells) > 3
        return
    runs = [o.data["text/plain"].partition(": ")[2] for o in outputs if len(o.data) > 2]
    claims = CLAIMS[path.stem]
    assert [text[: len(claim)] for text, claim in zip(runs, claims, strict=True)] == claims


def test_lab_copies_the_notebooks_and_keeps_a_students_edits(tmp_path):
    first = copy_notebooks(tmp_path / "work")
    first.write_text("my notes")
    assert copy_notebooks(tmp_path / "work") == first == tmp_path / "work/01-tour.ipynb"
    assert first.read_text() == "my notes"
    assert len(list(first.parent.glob("*.ipynb"))) == len(NOTEBOOKS)
    assert len(list(first.parent.glob("exercises/*.ipynb"))) == 3
