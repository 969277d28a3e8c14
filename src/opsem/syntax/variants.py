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

    @property
    def meaning_form(self) -> Form:
        assert isinstance(self.meaning, Node)
        return self.meaning.form

    def shown(self, node: Node) -> Node:
        """A node of the meaning's form, as this variant writes it."""
        assert isinstance(self.meaning, Node)
        args = tuple(node.args[self.meaning.args.index(hole)] for hole in self.holes)
        return Node(self.form, args, node.span, node.label)

    def term(self, args: tuple[Term, ...], span: Span) -> Term:
        term = _filled(self.meaning, dict(zip(self.holes, args, strict=True)))
        if isinstance(self.meaning, Node) and isinstance(term, Node):
            return Node(term.form, term.args, span)
        return term


def _filled(pattern: Term, bindings: dict[Meta, Term]) -> Term:
    if isinstance(pattern, Node):
        return Node(pattern.form, tuple(_filled(arg, bindings) for arg in pattern.args))
    return bindings[pattern] if isinstance(pattern, Meta) else pattern
