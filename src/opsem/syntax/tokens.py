"""The words, signs and numbers of a language."""

from __future__ import annotations

import re
from collections.abc import Iterable

from opsem.syntax.expressions import Reading, Token
from opsem.syntax.numerals import MAX_DIGITS, TooLarge, read_number
from opsem.syntax.signature import Signature, decorated
from opsem.syntax.sorts import Primitive, Sort
from opsem.syntax.source import Span
from opsem.syntax.symbols import SUBSCRIPTS, SUPERSCRIPTS, levelled
from opsem.syntax.terms import Term, Truth
from opsem.wording import indefinite

NUMBER = "a number"
NAME = rf"[^\W\dℓ{SUBSCRIPTS}{SUPERSCRIPTS}][\w'′]*"
_WORD_END = r"(?![\w'′])"
_NUMBERS = {
    Primitive.NUMERAL: "[0-9]+",
    Primitive.INTEGER: "-?[0-9]+",
    Primitive.DECIMAL: r"[0-9]+(\.[0-9]+)?",
    Primitive.RATIONAL: r"-?[0-9]+(\.[0-9]+|/[0-9]+)?",
}


def blanks(comments: Iterable[tuple[str, ...]]) -> re.Pattern[str]:
    kinds = [r"\s+"]
    for opener, *closer in comments:
        rest = rf"(?s:.*?){re.escape(closer[0])}" if closer else r"[^\n]*"
        kinds.append(re.escape(opener) + rest)
    return re.compile(f"(?:{'|'.join(kinds)})*+")


def spelt(spellings: Iterable[str], description: str) -> Token:
    return Token(_any_of(spellings), description)


def primitive(signature: Signature, kind: Primitive, noun: str) -> Token:
    if kind is Primitive.NAME:
        keywords = set(signature.keywords)
        return Token(NAME, indefinite(noun), _name, lambda word, _: word not in keywords)
    if kind is Primitive.BOOLEAN:
        true, false = signature.truth
        values = {"true": Truth.TRUE, true: Truth.TRUE, "false": Truth.FALSE, false: Truth.FALSE}
        return Token(_any_of(values), "a truth value", lambda span, _: values[span.text])
    if kind is Primitive.LOCATION:
        return Token(f"[ℓ@][0-9{SUBSCRIPTS}]+", "", lambda span, _: f"ℓ{levelled(span.text[1:])}")
    return Token(_NUMBERS[kind], NUMBER, _number)


def label() -> Token:
    pattern = rf"\^ *[0-9]+|\^\{{[0-9]+\}}|[{SUPERSCRIPTS}]+|[0-9]+"
    return Token(pattern, "a label, such as ^1,", lambda span, _: levelled(span.text).strip("^{} "))


def metavariable(signature: Signature, sorts: Iterable[Sort]) -> Token:
    wanted = set(sorts)
    names = [name for name, sort in signature.sorts.items() if sort in wanted]
    spellings = [spelling for name in names for spelling in signature.symbol(name).spellings]
    patterns = [
        decorated(spelling) + (_WORD_END if spelling.isidentifier() else "")
        for spelling in sorted(spellings, key=len, reverse=True)
    ]

    def value(span: Span, _: Reading) -> Term:
        meta = signature.metavariable(span.text, span)
        assert meta is not None
        return meta

    return Token("|".join(patterns) or "(?!)", "a metavariable", value)


def abbreviation(sort: Sort) -> Token:
    """A name that `%let` gave to a term of this sort."""

    def meaning(name: str, reading: Reading) -> Term | None:
        return reading.names.meaning(levelled(name), sort) if reading.names else None

    def value(span: Span, reading: Reading) -> Term:
        term = meaning(span.text, reading)
        assert term is not None
        return term

    return Token(NAME, "", value, lambda name, reading: meaning(name, reading) is not None)


def _any_of(spellings: Iterable[str]) -> str:
    return "|".join(
        re.escape(spelling) + (_WORD_END if spelling[-1:].isalnum() else "")
        for spelling in sorted(spellings, key=len, reverse=True)
    )


def _name(span: Span, reading: Reading) -> Term:
    if reading.names:
        reading.names.check_variable(span)
    return levelled(span.text)


def _number(span: Span, _: Reading) -> Term:
    try:
        if len(span.text) <= 2 * MAX_DIGITS + 2:
            return read_number(span.text)
    except ZeroDivisionError:
        raise span.error("a fraction cannot have 0 below.") from None
    except TooLarge:
        pass
    raise span.error(f"this number has more than {MAX_DIGITS:,} digits.")
