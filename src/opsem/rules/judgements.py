"""Declaring judgements, such as `γ → γ` or `Γ ⊢ e : T`, as one thing given and one found."""

from __future__ import annotations

import re
from collections.abc import Sequence

from opsem.syntax.bnf import Production
from opsem.syntax.signature import Signature
from opsem.syntax.sorts import Form, Hole, Role, Sort
from opsem.syntax.source import Span

_JUDGEMENT = Sort(("J",), "judgement")
_ARROW = re.compile(r"(?<=\s)(?:-+>|=+>|~>|[→⇒⟶⟹↪⇓↓▷⊳:])\S*(?=\s)")
_ONE_WORD = re.compile(r"[\w'′]+")


def side_productions(lines: Sequence[Span]) -> dict[str, Production]:
    """A side that is written out, as `⟨c, k⟩` is, becomes a sort of its own."""
    productions: dict[str, Production] = {}
    for side in (side for line in lines for side in _sides(line)[::2]):
        if not _ONE_WORD.fullmatch(side.text):
            name = f"config{'I' * (len(productions) + 1)}"
            productions.setdefault(_shape(side), Production((name,), "configuration", (side,)))
    return productions


def declare_judgements(
    signature: Signature, lines: Sequence[Span], sides: dict[str, Production]
) -> None:
    for line in lines:
        given, arrow, found = _sides(line)
        sorts = []
        for side in (given, found):
            name = sides[_shape(side)].names[0] if _shape(side) in sides else side.text
            if (meta := signature.metavariable(name)) is None:
                raise side.error(f'there is no sort "{side.text}".')
            sorts.append(meta.sort)
            if _shape(side) in sides:
                meta.sort.production = ""  # nobody wrote it, so the rule table leaves it out
        parts = (
            Hole(sorts[0]),
            signature.symbol(arrow.text, space=True),
            Hole(sorts[1], space=True),
        )
        signature.judgements.append(Form(parts, _JUDGEMENT, Role.JUDGEMENT))


def _sides(line: Span) -> list[Span]:
    """The last sign that is outside brackets is the judgement's own."""
    for arrow in reversed([*_ARROW.finditer(line.text)]):
        rest = line.text[arrow.end() :]
        if sum(map(rest.count, "([{⟨<")) == sum(map(rest.replace("->", "").count, ")]}⟩>")):
            return [
                line.part(0, arrow.start()).stripped(),
                line.part(*arrow.span()),
                line.part(arrow.end()).stripped(),
            ]
    raise line.error("a judgement needs something given, an arrow or `:`, and something found.")


def _shape(side: Span) -> str:
    return re.sub(r"[\s0-9'′]", "", side.text)
