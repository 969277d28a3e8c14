"""Writing terms short, as a lecturer does at the board, with a legend of the names used."""

from __future__ import annotations

from typing import TypeAlias

from opsem.render.marks import Marks, inside
from opsem.render.names import Names
from opsem.syntax.elision import ELLIPSIS
from opsem.syntax.printer import Mark, Marked, Run, Style, Text
from opsem.syntax.terms import Map, Node, Term

Line: TypeAlias = tuple[Run, ...]

_NODES = 90  # written out in one term, besides those on the way to a mark
_DEPTH, _DEPTH_KEPT = 40, 6  # of the way to a mark, and how much of each end a longer one keeps
_ENTRIES = 16  # written out of one map
_LEGEND = 12


class Board:
    """One picture's worth of terms. It remembers which names they use."""

    def __init__(self, names: Names, name_maps: bool = True) -> None:
        self._names = names
        self._name_maps = name_maps
        self._used: dict[Term, str] = {}
        self._updates: dict[Map, Map] = {}
        self._budget = 0

    def show_as_update(self, earlier: Map | None, later: Map | None) -> None:
        """From now on write `later` as `earlier[x ↦ 1]`, or mark what changed in it."""
        if earlier is not None and later is not None and earlier != later:
            self._updates[later] = earlier

    def forget_updates(self) -> None:
        self._updates.clear()

    def line(self, term: Term, marks: Marks = None) -> Line:
        self._budget = _NODES
        return self._runs(self._short(term, marks, 0))

    def legend(self, known: Board | None = None) -> list[Line]:
        """What each name stands for, leaving out those that another board's legend gives."""
        entries: dict[Term, Line] = {}
        skip = known._used if known else {}
        while unexplained := [t for t in self._used if t not in entries and t not in skip]:
            # The last entries spell out what they can, so the legend never leaves a name open.
            fold = len(self._used) < _LEGEND
            for term in unexplained:
                self._budget = _NODES if fold else _NODES // 3
                meaning = self._runs(self._spelt(term, None, 0, fold))
                entries[term] = (Run(self._used[term], Style.NAME), Run(" = "), *meaning)
        return [entries[term] for term in sorted(entries, key=self._names.rank)]

    def _runs(self, term: Term) -> Line:
        return tuple(self._names.printer.runs(term))

    def _short(self, term: Term, marks: Marks, depth: int, fold: bool = True) -> Term:
        if isinstance(term, Map):
            short: Term = self._map(term)
        elif fold and marks in (None, Mark.RESULT) and term in self._names.phrases:
            short = self._name(term, self._names.phrases[term])
        else:
            short = self._spelt(term, marks, depth, fold)
        return Marked(short, marks) if isinstance(marks, Mark) else short

    def _spelt(self, term: Term, marks: Marks, depth: int, fold: bool) -> Term:
        if isinstance(term, Map):
            return self._entries(term, ())
        if not isinstance(term, Node) or not term.args:
            return term
        if not marks:
            self._budget -= 1
            if self._budget < 0:
                return ELLIPSIS
        elif depth == _DEPTH_KEPT and (near := _near_mark(term, marks)):
            inner = self._runs(self._short(*near, _DEPTH, fold))
            return Text((Run("(⋯ "), *inner, Run(" ⋯)")))
        args = enumerate(term.args)
        return term.with_args(
            tuple(self._short(a, inside(marks, i), depth + 1, fold) for i, a in args)
        )

    def _name(self, term: Term, name: str) -> Text:
        if term not in self._used:
            while name in self._used.values():
                name += "′"
            self._used[term] = name
        return Text((Run(self._used[term], Style.NAME),))

    def _map(self, state: Map) -> Text:
        earlier = self._updates.get(state)
        changed = [] if earlier is None else state.changed_from(earlier)
        if not self._name_maps and state not in self._names.given:
            return self._entries(state, tuple(changed))
        if earlier is None or len(changed) > 2 or earlier.entries.keys() - state.entries.keys():
            return self._name(state, self._names.of_map(state))
        name = self._name(earlier, self._names.of_map(earlier))
        update = (Run("["), *self._listed(state, changed, ()), Run("]"))
        return Text((*name.runs, *(run._replace(mark=Mark.RESULT) for run in update)))

    def _entries(self, state: Map, changed: tuple[str, ...]) -> Text:
        keys = [key for key, _ in state.items()]
        shown = [key for index, key in enumerate(keys) if index < _ENTRIES or key in changed]
        rest = [Run(f", … {len(keys) - len(shown):,} more")] if len(shown) < len(keys) else []
        return Text((Run("{"), *self._listed(state, shown, changed), *rest, Run("}")))

    def _listed(self, state: Map, keys: list[str], changed: tuple[str, ...]) -> list[Run]:
        runs: list[Run] = []
        for key in keys:
            entry = (Run(f"{key} ↦ "), *self._runs(self._short(state.entries[key], None, 0)))
            runs += [Run(", ")] if runs else []
            runs += [run._replace(mark=Mark.RESULT) for run in entry] if key in changed else entry
        return runs


def _near_mark(term: Term, marks: Marks) -> tuple[Term, Marks] | None:
    """The subterm just around the mark, if the way to the mark is too long to write out."""
    way = []
    while isinstance(marks, dict) and isinstance(term, Node):
        way.append((term, marks))
        index = next(iter(marks))
        term, marks = term.args[index], marks[index]
    return way[-_DEPTH_KEPT] if len(way) > _DEPTH else None
