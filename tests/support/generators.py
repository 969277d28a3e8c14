"""Random programs, as nested tuples and as fully bracketed text."""

from hypothesis import strategies as st

names = st.sampled_from(["x", "y", "iffy"])
states = st.dictionaries(names, st.integers(-4, 6))
COMPARISONS = ["=", "!=", "<", "<=", ">", ">="]


def _node(kinds, *parts):
    return st.tuples(st.sampled_from(kinds.split() if isinstance(kinds, str) else kinds), *parts)


arithmetic = st.recursive(
    st.integers(0, 5) | names,
    lambda a: _node("+ - * / %", a, a) | _node("neg", a),
    max_leaves=5,
)
tests = st.recursive(
    st.booleans() | _node(COMPARISONS, arithmetic, arithmetic),
    lambda b: _node("and or", b, b) | _node("not", b),
    max_leaves=3,
)


def _counting(name, body):
    """Most random loops end at once or never, so some count down."""
    return ("while", (">", name, 0), (";", body, (":=", name, ("-", name, 1))))


statements = st.recursive(
    _node(":=", names, arithmetic) | _node("skip"),
    lambda s: st.one_of(
        _node(";", s, s),
        _node("if", tests, s, s),
        _node("while", tests, s),
        st.builds(_counting, names, s),
    ),
    max_leaves=7,
)

_formulas = _node(COMPARISONS, names, st.integers(0, 5) | names)
commands = st.recursive(
    _node(":=", names, _node("+ - * /", names, st.integers(0, 3)))
    | _node("assume assert", _formulas),
    lambda c: _node(";", c, c) | _node("if", _formulas, c, c) | _node("while", _formulas, c),
    max_leaves=6,
)

_simpl_integers = st.recursive(
    st.integers(-3, 5) | _node("!", names), lambda e: _node("+ - * /", e, e), max_leaves=4
)
_simpl_tests = st.booleans() | _node(COMPARISONS, _simpl_integers, _simpl_integers)
_simpl_commands = st.recursive(
    _node(":=", names, _simpl_integers) | _node("skip"),
    lambda c: _node(";", c, c) | _node("if", _simpl_tests, c, c) | _node("while", _simpl_tests, c),
    max_leaves=6,
)
# Anything in any place, so most of these get stuck.
simpl_untyped = st.recursive(
    st.integers(-3, 5) | st.booleans() | _node("!", names) | _node("skip"),
    lambda e: st.one_of(
        _node(["+", "-", "*", "/", ";", ";", "while", *COMPARISONS], e, e),
        _node(":=", names, e),
        _node("if", e, e, e),
    ),
    max_leaves=9,
)
simpl = simpl_untyped | _node(";", _simpl_commands, _simpl_integers)
sums = st.recursive(st.integers(-9, 9), lambda a: _node("+", a, a), max_leaves=8)

_LAYOUTS = {
    "skip": "skip",
    "assume": "assume{}",
    "assert": "assert{}",
    "neg": "-{}",
    "not": "not {}",
    "!": "!{}",
    "if": "if {} then {} else {}",
    "while": "while {} do {}",
}


def text(tree):
    if not isinstance(tree, tuple):
        return str(tree).lower()
    kind, *parts = tree
    return f"({_LAYOUTS.get(kind, f'{{}} {kind} {{}}').format(*map(text, parts))})"


def cell(language, tree, state, steps):
    entries = ", ".join(f"{name} |-> {value}" for name, value in state.items())
    return f"%lang {language}\n%steps {steps}\n%state {{{entries}}}\n{text(tree)}"
