"""The other places where a notebook is read or run."""

import re
import shutil
import subprocess
import sys

import nbconvert
import nbformat
import pexpect
import pytest
from nbclient import NotebookClient

from support.kernel import WIDGET
from support.programs import FACTORIAL, SCOPE, THREADS


def executed(kernel, *cells):
    cells = [nbformat.v4.new_code_cell(cell) for cell in cells]
    notebook = nbformat.v4.new_notebook(cells=cells)
    options = {"kernel_name": kernel, "store_widget_state": False, "allow_errors": True}
    return NotebookClient(notebook, timeout=120, **options).execute()


@pytest.fixture(scope="module")
def saved():
    cells = [FACTORIAL, SCOPE, f"%graph\n{THREADS}", "%ast\nx_1 := 1 % 2", "%lang logic\nA ⇒ A"]
    return executed("opsem", *cells)


@pytest.mark.parametrize("exporter", [nbconvert.HTMLExporter, nbconvert.SlidesExporter])
def test_html_and_slides_have_the_trees_and_highlighted_cells(saved, exporter):
    page, _ = exporter().from_notebook_node(saved)
    assert page.count("data:image/svg+xml;base64,") >= 4
    assert "Terminated after 10 steps" in page
    assert '<span class="k">while</span>' in page


def test_pdf_has_the_trees(saved, tmp_path, require):
    require(
        all(map(shutil.which, ("xelatex", "pandoc", "pdftotext"))), "xelatex, pandoc and pdftotext"
    )
    nbformat.write(saved, tmp_path / "a.ipynb")
    subprocess.run(
        [sys.executable, "-m", "nbconvert", "--to", "pdf", "a.ipynb"], cwd=tmp_path, check=True
    )
    text = subprocess.check_output(["pdftotext", tmp_path / "a.pdf", "-"], text=True)
    for words in ("Terminated after 10 steps", "seq", "block", "LEFT-STEP", "ASSUMPTION"):
        assert words.replace(" ", "") in re.sub(r"\s", "", text)


def test_the_console_gets_text_trees():
    arguments = ["-m", "jupyter_console", "--kernel", "opsem", "--simple-prompt"]
    console = pexpect.spawn(sys.executable, arguments, encoding="utf-8", timeout=60)
    try:
        console.expect_exact("In [1]")
        console.sendline("x := 1; skip")
        assert console.expect(r"⟨x := 1, σ₀⟩ → σ₀\[x ↦ 1\] +by ass") == 0
    finally:
        console.sendeof()
        console.sendline("y")
        console.close()


def test_a_python_kernel_gets_the_magic_and_results_that_display_themselves():
    notebook = executed(
        "python3",
        "%load_ext opsem\nimport opsem",
        "%%opsem while-sos\n%let I = x := 1\nI",
        "%%opsem\nI;\ny := ;",
        "result = opsem.Interpreter().run('x := 1'); result",
        "result.derivations[0]",
    )
    stepper, error, result, step = (cell.outputs[0] for cell in notebook.cells[1:])
    assert WIDGET in stepper.data
    assert stepper.data["text/plain"].startswith("while-sos: Terminated")
    assert "Line 3, column 6" in error.text
    assert "Terminated after 1 step" in result.data["text/html"]
    assert step.data["text/html"].startswith("<svg")
