import pytest

from support.running import error, run, summary


@pytest.mark.parametrize(
    "statement",
    ["x := x + 1;", "if x >= 0 then x := x + 1;", "while y < 0 do skip od; x := x + 1;"],
)
def test_a_flat_sequence_of_5000_statements(statement):
    assert summary("\n".join([statement] * 5000))["state"] == {"x": 5000}


@pytest.mark.parametrize(
    ("opener", "closer"),
    [("(", ")"), ("{", "}"), ("if true then ", ""), ("if true then ", " fi"), ("begin ", " end")],
)
def test_nesting_200_deep(opener, closer):
    assert summary(f"{opener * 200}x := {'(' * 200}1{')' * 200}{closer * 200}")["state"] == {"x": 1}


def test_a_cell_that_is_too_long_is_refused():
    assert "the most is 400,000" in str(error("skip; " * 70_000))


@pytest.mark.parametrize("start", ["x := 2", "%state x = x0\nskip", "%state x = x0 + y0\nskip"])
def test_squaring_for_ever_ends_at_a_limit(start):
    result = summary(f"{start}; while true do x := x * x")
    assert result["outcome"] == "limit"
    assert result["steps"] < 50


def test_trees_that_are_too_tall_in_all_end_at_a_limit():
    result = summary("%lang simpl\n" + " + ".join(["1"] * 5000))
    assert result["outcome"] == "limit"
    assert "trees were too large" in result["explanation"]


def test_endless_arithmetic_on_vast_numbers_ends_at_a_limit():
    result = summary(f"x := {'9' * 40_000}; while true do (y := x * x; i := i + 1)")
    assert result["outcome"] == "limit"
    assert result["steps"] < 5_000


def test_many_procedures_can_be_shown():
    declarations = "".join(f"proc p{n} is skip; " for n in range(60))
    assert "by call_ns^rec" in str(run(f"begin {declarations} call p59 end"))


@pytest.mark.parametrize(
    ("cell", "verdicts"),
    [
        ("{x = 0} " + "y := 1; " * 1500 + "skip {x = 1}", ["invalid"]),
        ("%verify\n" + "y := 1; " * 1500 + "assert(y = 2)", ["unsafe"]),
        ("%lang logic\n" + "A => " * 700 + "A", ["valid", "unknown"]),
    ],
    ids=["hoare", "verify", "logic"],
)
def test_the_provers_take_input_that_is_deeper_than_the_c_stack_of_python_3_12(cell, verdicts):
    assert summary(cell)["verdict"] in verdicts
