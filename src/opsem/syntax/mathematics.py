"""The notation of side conditions: arithmetic, logic, and the lookup and update of maps."""

from __future__ import annotations

from dataclasses import replace

from opsem.syntax.bnf import declare_schemas
from opsem.syntax.signature import Signature
from opsem.syntax.sorts import Form, Hole, MapSort, Primitive, Role, Sort, Symbol
from opsem.syntax.symbols import ASCII, COMPARISONS

# From tight to loose. A sign alone is infix; with `_` it is prefix.
_LEVELS = (("-_",), ("*", "/", "%"), ("+", "-"), COMPARISONS, ("¬_",), ("∧",), ("∨",))
_WORDS = {"¬": ("not",), "∧": ("and",), "∨": ("or",)}


def declare_mathematics(signature: Signature) -> None:
    sort = signature.mathematics
    sort.primitives = {Primitive.NUMERAL, Primitive.BOOLEAN}
    for level, operations in enumerate(_LEVELS, 1):
        for operation in operations:
            parts: tuple[Symbol | Hole, ...] = (
                (sign(operation[0]), Hole(sort))
                if operation.endswith("_")
                else (Hole(sort), sign(operation, space=True), Hole(sort, space=True))
            )
            signature.operations.append(Form(parts, sort, Role.OPERATION, operation, level))
    declare_schemas(signature, signature.operations)
    for each in signature.all_sorts:
        if isinstance(each, MapSort):
            signature.operations += _map_operations(each)


def equation(signature: Signature, sort: Sort) -> Form:
    """Equality between two terms of a sort."""
    equals = next(form for form in signature.operations if form.operation == "=")
    return replace(equals, parts=(Hole(sort), equals.parts[1], Hole(sort, space=True)))


def sign(text: str, space: bool = False) -> Symbol:
    return Symbol(text, (text, *ASCII.get(text, ()), *_WORDS.get(text, ())), space)


def _map_operations(sort: MapSort) -> list[Form]:
    whole, key, value = Hole(sort), Hole(sort.keys), Hole(sort.values, space=True)
    update = (whole, sign("["), key, sign("↦", space=True), value, sign("]"))
    return [
        Form((whole, sign("("), key, sign(")")), sort.values, Role.OPERATION, "lookup"),
        Form((whole, sign("["), key, sign("]")), sort.values, Role.OPERATION, "lookup"),
        Form(update, sort, Role.OPERATION, "update"),
    ]
