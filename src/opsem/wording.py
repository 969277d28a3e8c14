"""Small pieces of English that messages share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from decimal import Decimal


def listed(items: Sequence[str], conjunction: str = "and") -> str:
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def abridged(items: Sequence[str], most: int = 8) -> list[str]:
    if len(items) <= most + 1:
        return list(items)
    return [*items[:most], f"{len(items) - most:,} more"]


def counted(number: int, noun: str) -> str:
    digits = f"{number:,}" if number < 10**18 else f"about {Decimal(number):.2e}"
    return f"{digits} {noun}{'' if number == 1 else 's'}"


def indefinite(noun: str) -> str:
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"


def shortened(text: str, width: int) -> str:
    """The text, with its middle cut out if it is wider than `width`."""
    if len(text) <= width:
        return text
    head = width * 2 // 3
    return f"{text[:head]} … {text[head + 3 - width :]}"


def suggestion(word: str, known: Iterable[str]) -> str:
    """A question that names the known word nearest to `word`, or nothing."""
    from difflib import get_close_matches

    by_lower = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), by_lower, n=1, cutoff=0.7)
    return f" Did you mean {by_lower[close[0]]}?" if close else ""
