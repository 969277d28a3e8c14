"""A plain evaluator for While and SIMPL, sharing nothing with the engine."""

import operator
from fractions import Fraction


class Stuck(Exception):
    pass


class OutOfFuel(Exception):
    pass


def _divide(left, right):
    if right == 0:
        raise Stuck
    return int(Fraction(left, right))


OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "%": lambda left, right: left - right * _divide(left, right),
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Evaluator:
    """`steps` counts as the `while` and `simpl` rules do."""

    def __init__(self, state, fuel):
        self.state, self.fuel, self.steps = dict(state), fuel, 0

    def tick(self):
        self.steps += 1
        if self.steps > self.fuel or any(abs(v) > 10**50 for v in self.state.values()):
            raise OutOfFuel

    def expression(self, tree):
        match tree:
            case str():
                return self.state.get(tree, 0)
            case ("neg", a):
                return -self.expression(a)
            case ("not", b):
                return not self.expression(b)
            case ("and" | "or" as kind, left, right):
                both = [self.expression(left), self.expression(right)]
                return all(both) if kind == "and" else any(both)
            case (sign, left, right):
                return OPERATORS[sign](self.expression(left), self.expression(right))
        return tree

    def statement(self, tree):
        match tree:
            case (":=", name, a):
                self.state[name] = self.expression(a)
                self.tick()
            case ("skip",):
                self.tick()
            case (";", first, second):
                self.statement(first)
                self.statement(second)
            case ("if", b, yes, no):
                branch = yes if self.expression(b) else no
                self.tick()
                self.statement(branch)
            case ("while", b, body):
                while self.expression(b):
                    self.tick()
                    self.statement(body)
                self.tick()

    def typed(self, tree, *kinds):
        value = self.simpl(tree)
        if type(value) not in kinds:
            raise Stuck
        return value

    def simpl(self, tree):
        match tree:
            case ("skip",):
                return "skip"
            case ("!", name):
                if name not in self.state:
                    raise Stuck
                self.tick()
                return self.state[name]
            case (":=", name, e):
                self.state[name] = self.typed(e, int, bool)
                self.tick()
                return "skip"
            case (";", first, second):
                self.typed(first, str)
                self.tick()
                return self.simpl(second)
            case ("if", test, yes, no):
                branch = yes if self.typed(test, bool) else no
                self.tick()
                return self.simpl(branch)
            case ("while", test, body):
                self.tick()
                return self.simpl(("if", test, (";", body, tree), ("skip",)))
            case (sign, left, right):
                operands = self.simpl(left), self.simpl(right)
                if any(type(operand) is not int for operand in operands):
                    raise Stuck
                value = OPERATORS[sign](*operands)
                self.tick()
                return value
        return tree
