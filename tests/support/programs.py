"""The lecture programs."""

FACTORIAL = (
    "%state x = 3\n"
    "[y := x]^1; [z := 1]^2; while [y > 1]^3 do ([z := z * y]^4; [y := y - 1]^5); [y := 0]^6"
)
FACTORIAL_SOS = "%lang while-sos\n" + FACTORIAL
SWAP = "%state x = 5, y = 7, z = 0\n(z := x; x := y); y := z"
SIMPL_FACTORIAL = "x := 3; y := 1; while 2 <= !x do (y := !x * !y; x := !x - 1)"
SIMPL_MAXIMUM = "x := 3; z := (y := 10; if !y ≤ !x then !x else !y); !z"
SIMPL_ENDLESS = "x := 1; while 0 ≤ !x do x := !x + 1"
SIMPL_STUCK = "x := 1; while !x do x := !x - 1"
ADDITION = "%lang addition\n1 + 2 + 3"

EXAMPLES = {
    "factorial": FACTORIAL,
    "factorial-sos": FACTORIAL_SOS,
    "swap": SWAP,
    "simpl-factorial": SIMPL_FACTORIAL,
    "simpl-maximum": SIMPL_MAXIMUM,
    "simpl-endless": "%steps 20\n" + SIMPL_ENDLESS,
    "simpl-stuck": SIMPL_STUCK,
    "addition": ADDITION,
}

SCOPE = """begin var x := 0; proc p is x := x * 2; proc q is call p;
  begin var x := 5; proc p is x := x + 1; call q; y := x end
end"""
SYMBOLIC_SWAP = "%state x = x0, y = y0, z = 0\n(z := x; x := y); y := z"
IMP_COUNT = "assume(i = 0 ∧ n ≥ 0); while(i < n) do i := i + 1; assert(i = n);"
THREADS = "(x := 1 || y := 2); !y"
RACE = "x := 0; (x := !x + 1 || x := !x + 1); !x"

MORE_EXAMPLES = {
    "factorial-ns": "%lang while-ns\n" + FACTORIAL,
    "scope-dynamic": "%lang proc-dynamic\n" + SCOPE,
    "scope-mixed": "%lang proc-mixed\n" + SCOPE,
    "scope-static": SCOPE,
    "symbolic-swap": SYMBOLIC_SWAP,
    "expression": "%state x = 3\nnot (x + 1) * 2 <= 7",
    "imp": "%state i = 0, n = 2\n" + IMP_COUNT,
    "threads": THREADS,
}

WRONG_TREE = "%check\n<x := 1; skip, {}> -> <skip, {x |-> 2}> by seq2\n  <x := 1, {}> -> {x |-> 1}"

# One cell for each kind of output that has a picture.
PICTURED = [
    FACTORIAL,
    SCOPE,
    f"%graph\n{THREADS}",
    "%ast\nx_1 := 1 % 2",
    "%lang logic\nA ⇒ A",
    "%grammar sums\nS ::= z | S + S",
    "%parse sums\n1 + 2",
    "%compare simpl simpl-rtl\nx := 1; (x := 2; 0) + !x",
    "%quiz\nx := 1; skip",
    "%state x = 3\nx + 1",
    WRONG_TREE,
]
