"""Starting JupyterLab on a writable copy of the bundled notebooks."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from opsem.errors import OpsemError
from opsem.jupyter.bundled import bundled

_FOLDER = "opsem-notebooks"


def copy_notebooks(folder: Path) -> Path:
    """Add the notebooks that the folder lacks, leave the rest alone, and return the first."""
    source = bundled("notebooks")
    for notebook in (*source.glob("*.ipynb"), *source.glob("[!.]*/*.ipynb")):
        copy = folder / notebook.relative_to(source)
        copy.parent.mkdir(parents=True, exist_ok=True)
        if not copy.exists():
            shutil.copyfile(notebook, copy)
    return folder / min(source.glob("*.ipynb")).name


def default_folder() -> Path:
    """A student who starts from inside the copy wants that copy, and not a new one in it."""
    here = Path.cwd()
    return next((each for each in (here, *here.parents) if each.name == _FOLDER), here / _FOLDER)


def launch(folder: Path | None, options: Sequence[str]) -> int:
    if find_spec("jupyterlab") is None:
        raise OpsemError(
            'JupyterLab is not installed. In the opsem folder, run: pip install ".[lab]"'
        )
    first = copy_notebooks((folder or default_folder()).resolve())
    command = [sys.executable, "-m", "jupyterlab", f"--LabApp.default_url=/lab/tree/{first.name}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")  # as in a container, where Jupyter would refuse to start
    command += options
    if os.name == "posix":
        os.chdir(first.parent)
        os.execv(sys.executable, command)  # so that Ctrl-C and signals reach the server itself
    return subprocess.call(command, cwd=first.parent)
