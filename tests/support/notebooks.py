"""Notebooks that are run and converted as nbconvert does it, with its defaults."""

import subprocess
import sys

import nbformat
from nbclient import NotebookClient


def executed(kernel, *cells):
    cells = [nbformat.v4.new_code_cell(c) if isinstance(c, str) else c for c in cells]
    notebook = nbformat.v4.new_notebook(cells=cells)
    return NotebookClient(notebook, timeout=120, kernel_name=kernel, allow_errors=True).execute()


def converted(notebook, folder, kind, *options):
    """The file that nbconvert writes."""
    nbformat.write(notebook, folder / "book.ipynb")
    command = [sys.executable, "-m", "nbconvert", "--to", kind, *options, "book.ipynb"]
    subprocess.run(command, cwd=folder, check=True)
    return folder / {"slides": "book.slides.html", "latex": "book.tex"}.get(kind, f"book.{kind}")


def dropped_signs(notebook, folder, *options):
    """XeTeX leaves out a character that its font lacks, and says so only in its log."""
    source = converted(notebook, folder, "latex", *options)
    command = ["xelatex", "-halt-on-error", "-no-pdf", source.name]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    log = source.with_suffix(".log").read_text(encoding="utf-8", errors="replace")
    return {line for line in log.splitlines() if line.startswith("Missing character")}
