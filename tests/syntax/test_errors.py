import pytest

from support.running import error


def test_an_error_has_a_line_a_column_a_caret_and_what_was_expected():
    problem = error("x := 1;\ny := 2 + ;")
    assert (problem.line, problem.column) == (2, 10)
    assert str(problem).splitlines() == [
        'Line 2, column 10: expected a number, a variable or "(" after "+".',
        "    y := 2 + ;",
        "             ^",
    ]


@pytest.mark.parametrize(
    ("cell", "line", "column", "words"),
    [
        ("%state x = 1\n\nwhile x > 0 x := 1", 3, 13, '"do"'),
        ("if true skip else skip", 1, 9, '"then"'),
        ("x := 1\ny := 2", 2, 1, '";"'),
        ("x := 1; do := 2", 1, 9, '"do" is a keyword'),
        ("while true do (x := 1; y := * 2)", 1, 29, 'after ":="'),
        ("x := !y +\n", 1, 10, 'after "+"'),
        ("x := 1;\r\ny := ?", 2, 6, "a number"),
        ("x := \x00", 1, 6, "U+0000"),
        ("skip;\n" * 300 + "x := )", 301, 6, "a number"),
        ("import os", 1, 8, '":="'),
        ("!ls -l", 1, 7, '":=" after "l"'),
        ("x := " + "9" * 100_001, 1, 6, "100,000 digits"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_the_error_points_at_the_real_place(cell, line, column, words):
    problem = error(cell)
    assert (problem.line, problem.column) == (line, column)
    assert words in str(problem)


def test_a_long_line_is_cut_around_the_caret():
    _, excerpt, caret = str(error("skip; " * 100 + "?" + " skip;" * 100)).splitlines()
    assert len(excerpt) < 100
    assert excerpt[caret.index("^")] == "?"


def test_nesting_beyond_reason_is_refused():
    assert "nested more than" in str(error("(" * 50_000))
