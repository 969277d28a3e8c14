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
