"""Terms: immutable, shared, and compared without regard to their place in the source."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import TypeAlias

from opsem.syntax.sorts import Form, MapSort, Primitive, Sort
from opsem.syntax.source import Span


class Truth(Enum):
    """Not `bool`, because `True == 1` in Python and in no language here."""

    FALSE = False
    TRUE = True

    __hash__ = object.__hash__  # Enum's own is written in Python, and slow


class Node:
    """A form with a term in each hole. It keeps its hash, so hashing never recurses."""

    __slots__ = ("args", "form", "hash", "label", "span")

    def __init__(
        self,
        form: Form,
        args: tuple[Term, ...] = (),
        span: Span | None = None,
        label: str | None = None,
    ) -> None:
        self.form = form
        self.args = args
        self.span = span
        self.label = label
        self.hash = hash((form, args))

    def __hash__(self) -> int:
        return self.hash

    def __eq__(self, other: object) -> bool:
        pending: list[tuple[object, object]] = [(self, other)]
        while pending:
            left, right = pending.pop()
            if left is right:
                continue
            if not isinstance(left, Node):
                if left != right:
                    return False
            elif (
                isinstance(right, Node)
                and left.hash == right.hash
                and left.form is right.form
                and left.label == right.label
            ):
                pending.extend(zip(left.args, right.args, strict=True))
            else:
                return False
        return True

    def __repr__(self) -> str:
        return f"Node({self.form.text})"

    def with_args(self, args: tuple[Term, ...]) -> Node:
        return Node(self.form, args, self.span, self.label)

    def with_label(self, label: str | None) -> Node:
        return Node(self.form, self.args, self.span, label)


class Map:
    """A finite map, such as a state. `version` counts the updates that led to it."""

    __slots__ = ("entries", "hash", "sort", "version")

    def __init__(
        self,
        sort: MapSort,
        entries: Mapping[str, Term],
        version: int = 0,
        hashed: int | None = None,
    ) -> None:
        self.sort = sort
        self.entries = entries
        self.version = version
        if hashed is None:
            hashed = 0
            for entry in entries.items():
                hashed ^= hash(entry)
        self.hash = hashed

    def __hash__(self) -> int:
        return self.hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Map) and self.hash == other.hash and self.entries == other.entries

    def __repr__(self) -> str:
        return f"Map({', '.join(self.entries)})"

    def updated(self, key: str, value: Term) -> Map:
        hashed = self.hash ^ hash((key, value))
        old = self.entries.get(key)
        if old is not None:
            if old == value:
                return self
            hashed ^= hash((key, old))
        return Map(self.sort, {**self.entries, key: value}, self.version + 1, hashed)

    def items(self) -> list[tuple[str, Term]]:
        """The entries by name, so that equal maps print alike."""
        return sorted(self.entries.items(), key=lambda entry: entry[0])

    def changed_from(self, earlier: Map) -> list[str]:
        return [key for key, value in self.items() if earlier.entries.get(key) != value]


@dataclass(frozen=True, slots=True)
class Meta:
    """A metavariable in a rule, such as S1'."""

    name: str
    sort: Sort
    span: Span | None = field(default=None, compare=False)


class Ornament:
    """A stand-in that only the printer reads, such as an abbreviation."""

    __slots__ = ()


Term: TypeAlias = Node | Map | Meta | Ornament | Truth | int | str
Path: TypeAlias = tuple[int, ...]


def subterms(term: Term) -> Iterator[Term]:
    """The term and all that is inside it, outermost and leftmost first."""
    pending = [term]
    while pending:
        term = pending.pop()
        yield term
        if isinstance(term, Node):
            pending.extend(reversed(term.args))


def metavariables(pattern: Term) -> list[Meta]:
    return list(dict.fromkeys(part for part in subterms(pattern) if isinstance(part, Meta)))


def positions(pattern: Term, path: Path = ()) -> Iterator[tuple[Path, Term]]:
    """Each part of a pattern, with the way to it."""
    yield path, pattern
    if isinstance(pattern, Node):
        for index, arg in enumerate(pattern.args):
            yield from positions(arg, (*path, index))


def part_at(term: Term, path: Path) -> Term | None:
    for index in path:
        if not isinstance(term, Node) or index >= len(term.args):
            return None
        term = term.args[index]
    return term


def belongs(term: Term, sort: Sort) -> bool:
    if isinstance(term, Node):
        holes = sort.forms.get(term.form)
        if holes is None or holes == term.form.holes:
            return holes is not None
        for arg, hole in zip(term.args, holes, strict=True):  # noqa: SIM110 (`all` recurses in C)
            if not belongs(arg, hole):
                return False
        return True
    if isinstance(term, Map):
        return term.sort in sort.maps
    if isinstance(term, Truth):
        return Primitive.BOOLEAN in sort.primitives
    if isinstance(term, int):
        return (Primitive.INTEGER if term < 0 else Primitive.NUMERAL) in sort.primitives
    return isinstance(term, str) and Primitive.NAME in sort.primitives
