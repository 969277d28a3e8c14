"""Reading a notebook: highlighted, projected, or with its kernel gone."""

import nbformat
import pytest
from playwright.sync_api import expect

from support.lab import TOKEN
from support.notebooks import converted, executed
from support.programs import FACTORIAL, PICTURED, SCOPE, THREADS

pytestmark = pytest.mark.browser
IS_WIDER = "width => document.querySelector('.opsem-tree').getBoundingClientRect().width > width"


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


@pytest.mark.parametrize("ending", ["shutdown", "restartKernel"])
def test_an_open_stepper_gives_way_to_its_static_form_when_the_kernel_goes(notebook, ending):
    book = notebook(FACTORIAL)
    stepper = book.run()
    stepper.expect_step(1)
    book.page.evaluate(f"() => jupyterapp.shell.currentWidget.sessionContext.{ending}()")
    expect(stepper.root).to_have_count(0)
    expect(book.cell(0).locator(".jp-OutputArea-output img")).to_be_visible()


@pytest.fixture(scope="module")
def saved():
    return executed("opsem", *PICTURED, "%rules while")


def expect_pictures(outputs):
    expect(outputs).to_have_count(len(PICTURED) + 1)
    for index in range(len(PICTURED)):
        image = outputs.nth(index).locator("img").first
        expect(image).to_be_visible()
        assert image.evaluate("image => image.decode().then(() => image.naturalHeight)") > 20
    expect(outputs.last.locator(".opsem-below").first).to_have_css("border-top-style", "solid")
    expect(outputs.first.locator(".opsem-configuration").first).to_have_css("text-align", "left")


def test_an_untrusted_notebook_has_every_picture_and_its_styles(notebook, saved):
    book = notebook(*saved.cells, height=9000)
    expect_pictures(book.page.locator(".jp-OutputArea-output"))
    expect(book.page.locator(".jp-OutputArea-output style")).to_have_count(0)


@pytest.mark.parametrize("kind", ["html", "slides"])
def test_a_converted_notebook_has_every_picture_with_no_network(lab, saved, tmp_path, kind):
    page = lab[0].new_page(offline=True)
    page.goto(converted(saved, tmp_path, kind).as_uri())
    expect_pictures(page.locator(".jp-OutputArea-output"))
    page.close()


def test_presenting_shows_the_tree_large_and_the_keys_still_work(notebook):
    book = notebook(FACTORIAL)
    stepper = book.run()
    stepper.expect_step(1)
    before = stepper.tree.bounding_box()["width"]
    stepper.root.get_by_role("button", name="Present").click()
    expect(stepper.panel("sequence")).to_be_hidden()
    book.page.wait_for_function(IS_WIDER, arg=1.3 * before)
    book.page.keyboard.press("ArrowRight")
    stepper.expect_step(2)
    book.page.keyboard.press("PageDown")
    stepper.expect_step(3)
    expect(stepper.tree).to_be_in_viewport(ratio=1)
    stepper.root.get_by_role("button", name="Present").click()
    expect(stepper.panel("sequence")).to_be_visible()


def test_presenting_follows_the_goal_down_a_tall_tree_and_shows_a_graph(notebook):
    book = notebook(SCOPE, f"%graph\n{THREADS}", height=720)
    for index, mark in enumerate(("g.opsem-redex, g.opsem-result", ".opsem-here")):
        stepper = book.run(index)
        stepper.root.get_by_role("button", name="Present").click()
        stepper.press("first")
        for step in range(stepper.last + 1):
            stepper.expect_step(step)
            expect(stepper.root.locator(mark).first).to_be_in_viewport(ratio=0.9)
            book.page.keyboard.press("PageDown")
        stepper.root.get_by_role("button", name="Present").click()
