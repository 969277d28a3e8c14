"""A grammar, the parse of a string, and the syntax tree of a program."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from typing import Any

from opsem.cells.parsing import Parse, SyntaxTree
from opsem.provers.bnf import ContextFreeGrammar
from opsem.recursion import headroom
from opsem.render.experiment_view import SteppedView, figure_section
from opsem.render.figure import Figure, Inference
from opsem.render.frames import Frame, Frames
from opsem.render.grammar_figures import (
    abstract,
    expansions,
    grown,
    proof,
    rule_figure,
    sentential_form,
    term_text,
)
from opsem.render.markup import badge, button, code, element, section, sentence
from opsem.render.view import View
from opsem.syntax.printer import Mark, Run, Style
from opsem.syntax.terms import Node, Term
from opsem.wording import indefinite

_MOST_NODES = 400  # in a drawn tree
_ROWS = 8


@dataclass(frozen=True)
class GrammarView(View):
    grammar: ContextFreeGrammar

    @property
    def _notes(self) -> list[str]:
        return [f"`{t}` stands for {indefinite(kind)}." for t, kind in self.grammar.classes.items()]

    def data(self, derivations: bool) -> dict[str, Any]:
        return {
            "kind": "grammar",
            "name": self.grammar.name,
            "productions": [p.text for p in self.grammar.productions],
        }

    def text(self, full: bool = False) -> str:
        return "\n".join(
            (f"{self.grammar.name}:", *(p.text for p in self.grammar.productions), *self._notes)
        )

    def content(self, full: bool) -> str:
        from opsem.render.svg import figure_svg

        head = element(
            "p", "headline", _badge(self.grammar), "The productions, read as inference rules."
        )
        notes = "".join(element("p", "note", sentence(note)) for note in self._notes)
        return head + notes + element("div", "rules", *map(figure_svg, self.figures()))

    def figures(self) -> list[Figure]:
        return [rule_figure(self.grammar, production) for production in self.grammar.productions]


@dataclass(frozen=True)
class ParseView(SteppedView):
    parse: Parse

    @property
    def has_frames(self) -> bool:
        return (
            bool(self.parse.trees)
            and sum(1 for _ in expansions(self.parse.trees[0])) <= _MOST_NODES
        )

    def frames(self) -> Frames:
        return _ParseFrames(self, 0)

    def data(self, derivations: bool) -> dict[str, Any]:
        parse = self.parse
        with headroom:
            terms = [term_text(abstract(parse.grammar, tree)) for tree in parse.trees]
        return {
            "kind": "parse",
            "grammar": parse.grammar.name,
            "trees": parse.count,
            "explanation": parse.summary,
            "abstract": terms,
        }

    def text(self, full: bool = False) -> str:
        parse = self.parse
        parts = [f"{parse.grammar.name}: {parse.summary}"]
        parts += [f"{figure.caption}:\n{figure.description}" for figure in self.figures()]
        parts += [f"As a term: {term}" for term in self.data(False)["abstract"][:1]]
        return "\n\n".join(parts)

    def content(self, full: bool) -> str:
        return self.headline + "".join(
            figure_section(each.caption, each, full) for each in self.figures()
        )

    @property
    def headline(self) -> str:
        parse = self.parse
        head = element(
            "p",
            f"headline {'stuck' if parse.count == 0 else 'terminated'}",
            _badge(parse.grammar),
            sentence(parse.summary),
        )
        if parse.rejection is None:
            return head
        text, place = parse.text, parse.rejection.place
        before, after = text._replace(end=place.start).text, text._replace(start=place.end).text
        return head + element(
            "p", "reason", code([Run(before), Run(place.text or " ", mark=Mark.REDEX), Run(after)])
        )

    def figures(self, index: int = 0) -> list[Figure]:
        if not self.has_frames:
            return []
        parse, tree = self.parse, self.parse.trees[index]
        with headroom:
            first, *forms = [
                sentential_form(grown(tree, k)) for k in range(len([*expansions(tree)]) + 1)
            ]
            every = Inference(
                (Run("trees"),),
                premises=tuple(grown(t, _MOST_NODES * 4) for t in parse.trees),
                elides=True,
            )
            proved, syntax = proof(parse.grammar, tree), abstract(parse.grammar, tree)
        some = (
            f"The smallest {len(parse.trees)} parse trees"
            if parse.count != len(parse.trees)
            else "Every parse tree"
        )
        return [
            Figure(
                Inference((Run("  "), *first)),
                (),
                chain=tuple((Run("⇒ "), *form) for form in forms),
                caption="Leftmost derivation",
            ),
            Figure(
                every if len(parse.trees) > 1 else every.premises[0],
                (),
                is_diagram=True,
                caption=some if len(parse.trees) > 1 else "Parse tree",
            ),
            Figure(syntax, (), is_diagram=True, caption="Abstract syntax tree"),
            Figure(proved, (), proved, caption="Proof from the productions"),
        ]


class _ParseFrames(Frames):
    """Position k is the leftmost derivation after k steps."""

    kind = "production"

    def __init__(self, view: ParseView, index: int) -> None:
        self._view, self._index = view, index
        self._tree = view.parse.trees[index]
        self._steps = list(expansions(self._tree))
        super().__init__(len(self._steps), view.headline)
        shown = view.figures(index)[1 + (len(view.parse.trees) == 1) :]
        self.appendix = "".join(
            figure_section(figure.caption, figure, full=True) for figure in shown
        )

    def __getitem__(self, position: int) -> Frame:
        from opsem.render.svg import figure_svg

        with headroom:
            numbers = range(max(position - _ROWS + 1, 0), position + 1)
            forms = [sentential_form(grown(self._tree, k, k == position)) for k in numbers]
        rows = [
            element("div", "", code([Run("⇒ " if k else "  "), *form]))
            for k, form in zip(numbers, forms, strict=True)
        ]
        trees = range(len(self._view.parse.trees))
        buttons = " ".join(button("option", n, f"Tree {n + 1}", n == self._index) for n in trees)
        return Frame(
            caption="The parse tree so far",
            program=code([Run(self._view.parse.text.text or "ε")]),
            state="",
            tree=figure_svg(self.figure(position)),
            rules=[
                code([Run(step.production.text)]) for step in self._steps[position - 1 : position]
            ],
            sequence="".join(rows),
            choice=element("div", "choices", buttons) * (len(trees) > 1),
        )

    def figure(self, position: int) -> Figure:
        with headroom:
            return Figure(
                grown(self._tree, position, True), (), grown(self._tree, self.last), is_diagram=True
            )

    def act(self, action: Mapping[str, Any], position: int) -> Frames:
        frames = _ParseFrames(self._view, int(action["option"]))
        frames.start = min(position, frames.last)
        return frames


@dataclass(frozen=True)
class SyntaxTreeView(View):
    tree: SyntaxTree

    def data(self, derivations: bool) -> dict[str, Any]:
        return {
            "kind": "ast",
            "language": self.tree.language.name,
            "tree": term_text(self.figures()[0].root),
        }

    def text(self, full: bool = False) -> str:
        return f"{self.tree.language.name}: The syntax tree.\n\n{self.figures()[0].description}"

    def content(self, full: bool) -> str:
        from opsem.render.svg import figure_svg

        head = element("p", "headline", badge(self.tree.language), "The syntax tree.")
        return head + section("", element("div", "overview", figure_svg(self.figures()[0])))

    def figures(self) -> list[Figure]:
        with headroom:
            return [Figure(self._node(self.tree.term), (), is_diagram=True)]

    def _node(self, term: Term) -> Inference:
        text = self.tree.language.printer.text
        if not isinstance(term, Node):
            return Inference((Run(text(term)),))
        words, args = [s.text for s in term.form.symbols if s.text not in "()."], list(term.args)
        if not words and args:  # f(x, y) is f over x and y
            words, args = [text(args[0])], args[1:]
            while (
                args
                and isinstance(rest := args[-1], Node)
                and rest.form.text.count(",") == 1 == len(rest.form.symbols)
            ):
                args[-1:] = rest.args
        label = " ".join(words) + (f" [{term.label}]" if term.label else "")
        return Inference(
            (Run(label, Style.KEYWORD),), premises=tuple([self._node(arg) for arg in args])
        )


def _badge(grammar: ContextFreeGrammar) -> str:
    return element("b", "language", escape(grammar.name)) + " "
