import shutil

import pytest


@pytest.fixture
def latex(require):
    tools = ("xelatex", "pandoc", "pdftotext")
    require(all(map(shutil.which, tools)), "xelatex, pandoc and pdftotext")
