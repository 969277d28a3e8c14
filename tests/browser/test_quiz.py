import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_a_quiz_is_played_from_the_keyboard(notebook):
    book = notebook("%quiz\n%state x = 2\nx := x + 1; skip", "skip")
    book.run()
    quiz, keys = book.cell(0).locator(".opsem-quiz"), book.page.keyboard
    feedback, question = (quiz.locator(f'[data-panel="{n}"]') for n in ("feedback", "question"))

    def pick(moves):
        for _ in range(moves):
            keys.press("ArrowRight")
        keys.press("Enter")

    quiz.get_by_role("button", name="ass", exact=True).focus()
    pick(0)
    expect(feedback).to_contain_text("✗ ass is for x := a")
    keys.press("h")
    expect(feedback).to_contain_text("Hint 1")
    pick(3)
    expect(feedback).to_contain_text("✓ Yes, seq2.")
    pick(0)
    expect(question).to_contain_text("lead to?")
    keys.type("x = 4\n")
    expect(feedback).to_contain_text("✗")
    keys.press("Backspace")
    keys.type("3\n")
    expect(question).to_contain_text("Step 2.")
    keys.press("u")
    expect(question).to_contain_text("Step 1.")
    keys.type("3\n")
    expect(question).to_contain_text("Step 2.")
    keys.press("s")
    expect(feedback).to_contain_text("The rule is skip.")
    keys.type("s\n")
    expect(question).to_contain_text("Terminated after 2 steps")
    expect(quiz).to_contain_text("2 right at once, 1 after another try, 1 with a hint and 1 shown")
    expect(book.page.locator(".jp-Notebook .jp-CodeCell")).to_have_count(2)
