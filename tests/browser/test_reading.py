"""Reading a notebook: highlighted, projected, or with its kernel gone."""

import nbformat
import pytest
from playwright.sync_api import expect

from support.lab import TOKEN
from support.programs import FACTORIAL

pytestmark = pytest.mark.browser


def expect_highlighting(page):
    def colour(word):
        token = page.locator(".jp-Cell .cm-line span").get_by_text(word, exact=True).first
        return token.evaluate("token => getComputedStyle(token).color")

    assert len({colour(word) for word in ("while", "%state", "3")}) == 3


def test_cells_are_highlighted_and_run_in_lab_and_in_notebook_7(notebook, lab):
    book = notebook(FACTORIAL)
    expect_highlighting(book.page)
    page = lab[0].new_page()
    page.goto(f"{lab[1]}/notebooks/{book.name}?token={TOKEN}")
    expect_highlighting(page)
    expect(page.locator('.jp-Notebook-ExecutionIndicator[data-status="idle"]')).to_be_attached()
    page.locator(".jp-Cell .cm-content").first.click()
    page.keyboard.press("Shift+Enter")
    expect(page.locator('[data-panel="tree"]')).to_contain_text("seq")
    page.close()


@pytest.mark.parametrize("is_trusted", [True, False])
def test_a_saved_run_is_shown_when_its_kernel_has_gone(notebook, is_trusted):
    book = notebook(FACTORIAL)
    book.run().expect_step(1)
    book.wait_until_idle()
    book.command("docmanager:save")
    if is_trusted:
        book.page.evaluate("() => jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
        book.page.reload()
        book.wait_until_idle()
    else:
        book = notebook(*nbformat.read(book.path, 4).cells)
    output = book.cell(0).locator(".jp-OutputArea-output")
    expect(output).to_contain_text("Terminated after 10 steps")
    expect(output).to_contain_text("Derivation sequence")
    assert output.locator("img").evaluate("image => image.naturalWidth") > 300
    expect(output).not_to_contain_text("model not found")
    book.run().expect_step(1)


def test_presenting_shows_the_tree_large_and_the_keys_still_work(notebook):
    book = notebook(FACTORIAL)
    stepper = book.run()
    stepper.expect_step(1)
    before = stepper.tree.bounding_box()["width"]
    stepper.root.get_by_role("button", name="Present").click()
    expect(stepper.panel("sequence")).to_be_hidden()
    assert stepper.tree.bounding_box()["width"] > 1.3 * before
    book.page.keyboard.press("ArrowRight")
    stepper.expect_step(2)
    stepper.root.get_by_role("button", name="Present").click()
    expect(stepper.panel("sequence")).to_be_visible()
