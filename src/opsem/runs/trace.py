"""A small-step run. It keeps checkpoints, and replays from them to any step."""

from __future__ import annotations

from array import array
from bisect import bisect_left
from collections.abc import Iterator
from enum import Enum

from opsem.recursion import headroom
from opsem.rules.language import Language
from opsem.rules.operations import TooLarge, unset_reads
from opsem.rules.rule import Derivation
from opsem.syntax.terms import Term

_INTERVAL = 64  # steps between checkpoints
_BLOCKS_KEPT = 4


class Outcome(Enum):
    TERMINATED = "terminated"
    STUCK = "stuck"
    DIVERGES = "diverges"
    LIMIT = "limit"


class Trace:
    """Configuration 0 is the first, and step k leads from configuration k - 1 to k."""

    def __init__(self, language: Language, first: Term, limit: int) -> None:
        self.language = language
        self.first = first
        self.limit = limit
        self.steps = 0
        self.outcome = Outcome.LIMIT
        self.excess: str | None = None  # what grew too large, if it was not the number of steps
        self.repeats: int | None = None  # the earlier configuration that the last one equals
        self.unset: dict[str, int] = {}  # names read before they had a value
        self._checkpoints: list[Term] = []
        self._blocks: dict[int, list[Term]] = {}
        listening = unset_reads.set(self.unset)
        try:
            with headroom:
                self._run()
        finally:
            unset_reads.reset(listening)
        self.last = self.configuration(self.steps)

    def configuration(self, number: int) -> Term:
        index, offset = divmod(number, _INTERVAL)
        block = self._blocks.pop(index, None) or [self._checkpoints[index]]
        self._blocks[index] = block
        if len(self._blocks) > _BLOCKS_KEPT:
            del self._blocks[next(iter(self._blocks))]
        while len(block) <= offset:
            block.append(self._derive(block[-1]).args[-1])
        return block[offset]

    def derivation(self, step: int) -> Derivation:
        return self._derive(self.configuration(step - 1))

    def derivations(self) -> Iterator[Derivation]:
        configuration = self.first
        for _ in range(self.steps):
            derivation = self._derive(configuration)
            configuration = derivation.args[-1]
            yield derivation

    def _derive(self, configuration: Term) -> Derivation:
        with headroom:
            return self.language.step(configuration)[0]

    def _run(self) -> None:
        step, checkpoints, limit = self.language.step, self._checkpoints, self.limit
        hashes = array("q")
        # Brent's method: compare with one landmark, moved each time the step count doubles.
        current = landmark = self.first
        count = landmark_at = 0
        try:
            while True:
                if count % _INTERVAL == 0:
                    checkpoints.append(current)
                hashes.append(hash(current))
                if hashes[count] == hashes[landmark_at] and count and current == landmark:
                    return self._diverge(landmark_at, count - landmark_at)
                if count > 2 * landmark_at:
                    landmark, landmark_at = current, count
                derivations = step(current)
                if not derivations:
                    self.steps, final = count, self.language.is_final(current)
                    self.outcome = Outcome.TERMINATED if final else Outcome.STUCK
                    return None
                if count == limit:
                    break
                current = derivations[0].args[-1]
                count += 1
        except TooLarge as excess:
            self.excess = str(excess)
        except RecursionError:
            self.excess = "the next step's derivation kept growing"
        self.steps = count
        # The landmark lags, so a configuration may have come back unnoticed.
        for earlier in range(count - 1, -1, -1):
            if hashes[earlier] == hashes[count] and self.configuration(earlier) == current:
                return self._diverge(earlier, count - earlier)
        return None

    def _diverge(self, on_cycle: int, period: int) -> None:
        """End the run at the first configuration that comes back."""
        self.repeats = bisect_left(
            range(on_cycle),
            True,
            key=lambda k: self.configuration(k) == self.configuration(k + period),
        )
        self.steps, self.outcome = self.repeats + period, Outcome.DIVERGES
