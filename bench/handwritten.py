"""A SIMPL stepper written by hand, with its derivations, to show what generality costs."""

OPERATIONS = {
    "+": ("ADD", int.__add__),
    "-": ("SUB", int.__sub__),
    "<=": ("LT", int.__le__),
}


def step(e, s):
    """The next expression and store, and the derivation as (rule, e, s, e', s', premise)."""
    kind, premise, store = e[0], None, s
    if kind == "!":
        rule, result = "DEREF-INT", s[e[1]]
    elif kind == "while":
        rule, result = "WHILE", ("if", e[1], (";", e[2], e), "skip")
    elif kind == ":=" and type(e[2]) is not tuple:
        rule, result, store = "ASSIGN-INT", "skip", {**s, e[1]: e[2]}
    elif kind == ":=":
        inner, store, premise = step(e[2], s)
        rule, result = "ASSIGN-EXPR", (kind, e[1], inner)
    elif type(e[1]) is tuple:
        inner, store, premise = step(e[1], s)
        rule, result = {";": "SEQ-2", "if": "IF-EXPR"}.get(kind, "OP-1"), (kind, inner, *e[2:])
    elif kind == ";":
        rule, result = "SEQ-1", e[2]
    elif kind == "if":
        rule, result = ("IF-TRUE", e[2]) if e[1] else ("IF-FALSE", e[3])
    elif type(e[2]) is tuple:
        inner, store, premise = step(e[2], s)
        rule, result = "OP-2", (kind, e[1], inner)
    else:
        rule, operation = OPERATIONS[kind]
        result = operation(e[1], e[2])
    return result, store, (rule, e, s, result, store, premise)


def steps_of_sum(laps):
    x, y = ("!", "x"), ("!", "y")
    body = (";", (":=", "y", ("+", y, x)), (":=", "x", ("-", x, 1)))
    e = (";", (":=", "x", laps), (";", (":=", "y", 0), ("while", ("<=", 1, x), body)))
    s, steps = {}, 0
    while type(e) is tuple:
        e, s, _ = step(e, s)
        steps += 1
    return steps
