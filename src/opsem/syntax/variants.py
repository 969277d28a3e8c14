"""Other ways to write a language's phrases, such as `while b do S od`, and what each means."""

from __future__ import annotations

from dataclasses import dataclass

from opsem.syntax.sorts import Form
from opsem.syntax.source import Span
from opsem.syntax.terms import Meta, Node, Term


@dataclass(frozen=True, eq=False)
class Variant:
    form: Form  # how it is written; no term has this form
    holes: tuple[Meta, ...]
    meaning: Term

    @property
    def closes(self) -> bool:
        """Whether it ends with a word such as `od`, where the phrase itself has none."""
        target = self.meaning.form if isinstance(self.meaning, Node) else None
        ends_in_word = self.form.parts[-1] in self.form.symbols and self.form.symbols[-1].is_word
        return bool(
            target and target.opens_right and target.parts[0] == self.form.parts[0] and ends_in_word
        )

    def term(self, args: tuple[Term, ...], span: Span) -> Term:
        term = _filled(self.meaning, dict(zip(self.holes, args, strict=True)))
        if isinstance(self.meaning, Node) and isinstance(term, Node):
            return Node(term.form, term.args, span)
        return term


def _filled(pattern: Term, bindings: dict[Meta, Term]) -> Term:
    if isinstance(pattern, Node):
        return Node(pattern.form, tuple(_filled(arg, bindings) for arg in pattern.args))
    return bindings[pattern] if isinstance(pattern, Meta) else pattern
