"""The replies that run nothing: a rule table, the help, and a notice."""

from __future__ import annotations

from dataclasses import dataclass
from html import escape
from typing import Any

from opsem.cells.directives import DIRECTIVES
from opsem.cells.results import Help, Notice
from opsem.render.figures.figure import Figure, Inference
from opsem.render.figures.text import annotated, rule_text
from opsem.render.markup.elements import badge, element, rule_display, section, sentence, typeset
from opsem.render.views.view import View
from opsem.rules.language import Language
from opsem.syntax.printer import Printer

_INTRODUCTION = (
    "A cell is any number of directives, then a program. Each cell is an experiment of its own: "
    "only `%use`, `%let`, `%define` and `%grammar` outlive it. With no language chosen, "
    "`{P} S {Q}` is `hoare`, and a program is `imp` if "
    "it has `assume`, `assert` or `havoc`; `proc-static` if it has procedures; `while-ns` if it "
    "has `var`; `simpl` if it reads a location (`!x`) or fits only SIMPL; and `while` otherwise."
)
_EXAMPLES = (
    "%state x = 3\ny := 1; while x > 1 do (y := y * x; x := x - 1)",
    "x := 3; y := 1; while 2 <= !x do (y := !x * !y; x := !x - 1)",
    "%graph\n(x := 1 || y := 2); !y",
)
_KEYS = (
    "Click a stepper, then use ← and →, Home and End. In a cell, Tab completes a word, and "
    "Shift-Tab explains a keyword, a rule or a directive."
)


@dataclass(frozen=True)
class RuleTableView(View):
    language: Language

    def data(self, derivations: bool) -> dict[str, Any]:
        names = [rule.name for rule in self.language.rules]
        return {"kind": "rules", "language": self.language.name, "rules": names}

    def text(self, full: bool = False) -> str:
        language, text = self.language, self.language.printer.text
        equations = [text(language.equation(case)) for case in language.cases]
        return "\n\n".join(
            filter(
                None,
                (
                    "\nNote: ".join((f"{language.name}: {language.about}", *language.notes)),
                    annotated(
                        (s.production, s.noun) for s in language.signature.all_sorts if s.production
                    ),
                    *(rule_text(language, rule) for rule in language.rules),
                    "\n".join(equations),
                ),
            )
        )

    def content(self, full: bool) -> str:
        language = self.language
        productions = [
            (escape(sort.noun), element("code", "", escape(sort.production)))
            for sort in language.signature.all_sorts
            if sort.production
        ]
        equations = [
            element("li", "", typeset(language, language.equation(case))) for case in language.cases
        ]
        return "".join(
            (
                element("p", "headline", badge(language.name), escape(language.about)),
                *(element("p", "note", sentence(note)) for note in language.notes),
                element("div", "rules", *(rule_display(language, rule) for rule in language.rules)),
                section("Syntax", _table(productions)),
                section("Functions", element("ul", "equations", *equations)) if equations else "",
            )
        )

    def figures(self) -> list[Figure]:
        runs = Printer(self.language.signature, typeset=True).runs
        return [
            Figure(
                Inference(
                    tuple(runs(rule.conclusion)),
                    rule.name,
                    tuple(tuple(runs(condition)) for condition in rule.conditions),
                    tuple(Inference(tuple(runs(premise))) for premise in rule.premises),
                ),
                (),
            )
            for rule in self.language.rules
        ]


@dataclass(frozen=True)
class HelpView(View):
    help: Help

    def data(self, derivations: bool) -> dict[str, Any]:
        return {"kind": "message", "text": self.text()}

    def text(self, full: bool = False) -> str:
        directives = annotated((d.example, d.meaning) for d in DIRECTIVES.values())
        languages = annotated(self.help.languages.items())
        return "\n\n".join((_INTRODUCTION, *_EXAMPLES, directives, languages, _KEYS))

    def content(self, full: bool) -> str:
        directives = [
            (sentence(f"`{d.example}`"), sentence(d.meaning)) for d in DIRECTIVES.values()
        ]
        languages = [
            (sentence(f"`{n}`"), escape(about)) for n, about in self.help.languages.items()
        ]
        return "".join(
            (
                element("p", "", sentence(_INTRODUCTION)),
                section(
                    "Examples", *(element("p", "listing", sentence(f"`{e}`")) for e in _EXAMPLES)
                ),
                section("Directives", _table(directives)),
                section("Languages", _table(languages)),
                section("Keys", element("p", "", escape(_KEYS))),
            )
        )


@dataclass(frozen=True)
class NoticeView(View):
    notice: Notice

    def data(self, derivations: bool) -> dict[str, Any]:
        return {"kind": "message", "text": self.text()}

    def text(self, full: bool = False) -> str:
        return "\n".join(self.notice.sentences)

    def content(self, full: bool) -> str:
        return "".join(element("p", "", sentence(each)) for each in self.notice.sentences)


def _table(rows: list[tuple[str, str]]) -> str:
    lines = (element("tr", "", *(element("td", "", cell) for cell in row)) for row in rows)
    return element("table", "reference", element("tbody", "", *lines))
