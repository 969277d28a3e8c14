"""Splitting a cell into its directives and its body."""

from __future__ import annotations

import re
from dataclasses import dataclass

from opsem.errors import OpsemError
from opsem.syntax.source import Source, Span
from opsem.syntax.tokens import blanks
from opsem.wording import suggestion

DEFAULT_STEPS = 100_000
MAX_CHARACTERS = 400_000


@dataclass(frozen=True, slots=True)
class Directive:
    name: str
    example: str
    meaning: str
    needs_argument: bool = True
    repeatable: bool = False


DIRECTIVES = {
    directive.name: directive
    for directive in (
        Directive("lang", "%lang while-sos", "The language of this cell."),
        Directive("use", "%use simpl", "The language of this cell and of later ones."),
        Directive(
            "state", "%state x = 3, y = 0", "The initial state. {x ↦ 3} and [x -> 3] do too."
        ),
        Directive(
            "let",
            "%let W = while x > 0 do x := x - 1",
            "A name that this cell and later ones may use, and that output folds to.",
            repeatable=True,
        ),
        Directive(
            "steps", "%steps 500", f"The step limit of this cell, in place of {DEFAULT_STEPS:,}."
        ),
        Directive(
            "choose",
            "%choose 3, 1/2",
            "The values that randInt or havoc yield, in order. With %graph, the values to try.",
        ),
        Directive("graph", "%graph", "Every run of the program, as a graph.", needs_argument=False),
        Directive("quiz", "%quiz", "You find each rule and each result.", needs_argument=False),
        Directive(
            "check",
            "%check",
            "The cell is your derivation, to be marked line by line.",
            needs_argument=False,
        ),
        Directive(
            "expect",
            "%expect x = 6",
            "An error unless the result is so. Alone in a cell, it judges the previous cell.",
            repeatable=True,
        ),
        Directive(
            "compare",
            "%compare simpl simpl-rtl",
            "The program in two languages. With no program, a search for one on which they differ.",
        ),
        Directive("verify", "%verify", "Can this Imp program reach Error?", needs_argument=False),
        Directive(
            "brackets",
            "%brackets",
            "Draw a natural deduction with assumptions in brackets, and no contexts.",
            needs_argument=False,
        ),
        Directive(
            "ast", "%ast", "The syntax tree of a program or a formula.", needs_argument=False
        ),
        Directive("grammar", "%grammar sums", "The rest of the cell is a grammar, in BNF."),
        Directive(
            "parse", "%parse sums", "The rest of the cell is a string, to parse with that grammar."
        ),
        Directive(
            "define",
            "%define my-while extends while",
            "The rest of the cell defines a language by its syntax and rules.",
        ),
        Directive(
            "export",
            "%export tree.svg step 3",
            "Also write the result, as .svg, .png, .pdf, .tex or .html.",
            repeatable=True,
        ),
        Directive(
            "rules",
            "%rules simpl",
            "The rules of a language. With no name, those of this cell's language.",
            needs_argument=False,
        ),
        Directive("help", "%help", "The directives and the languages.", needs_argument=False),
    )
}

AWAIT_A_BODY = ("lang", "state", "steps", "choose", "graph", "quiz", "check", "verify", "ast")

BLANK = blanks([("//",), ("#",), ("--",), ("^%",), ("/*", "*/")])
_DIRECTIVE = re.compile(r"%(%?[\w-]*)([^\n]*)")
_COMMENT = re.compile(r"\s(//|#|-- ).*|/\*.*\*/\s*$")
_ANY_COMMENT = re.compile(r"(?://|#|--|% ).*|/\*(?s:.*?\*/)?")
_LATE = re.compile(rf"^[ \t]*(%(?:{'|'.join(DIRECTIVES)}))\b", re.MULTILINE)


@dataclass(frozen=True, slots=True)
class Cell:
    arguments: dict[str, list[Span]]  # by directive
    body: Span | None
    definition: Span | None = None  # from %define to the end

    def argument(self, name: str) -> Span | None:
        return self.arguments[name][0] if name in self.arguments else None

    @property
    def limit(self) -> int:
        if (argument := self.argument("steps")) is None:
            return DEFAULT_STEPS
        digits = re.sub(r"(?<=[0-9])[,_ ](?=[0-9]{3}\b|[0-9]{3}_)", "", argument.text)
        if not re.fullmatch(r"0*[1-9][0-9]{0,11}", digits):
            raise argument.error("%steps needs a whole number from 1 up, as in `%steps 500`.")
        return int(digits)


def read_cell(text: str) -> Cell:
    if len(text) > MAX_CHARACTERS:
        raise OpsemError(
            f"This cell has {len(text):,} characters, and the most is {MAX_CHARACTERS:,}."
        )
    source = Source.pasted(text)
    text = source.text
    for comment in _ANY_COMMENT.finditer(re.split("%define|%grammar|%parse", text)[0]):
        if comment[0] == "/*":
            raise Span(source, *comment.span()).error(
                'this comment is not closed: "*/" is missing.'
            )
    arguments: dict[str, list[Span]] = {}
    end = 0
    while line := _DIRECTIVE.match(text, _after_blanks(text, end)):
        name, end = line[1], line.end()
        place = Span(source, *line.span())
        argument = Span(source, line.start(2), line.start(2) + len(_COMMENT.sub("", line[2])))
        if name not in DIRECTIVES:
            hint = suggestion(f"%{name}", [f"%{known}" for known in DIRECTIVES])
            raise place.error(f"there is no directive %{name}.{hint or ' %help lists them.'}")
        directive = DIRECTIVES[name]
        if directive.needs_argument and not argument.text.strip():
            raise place.error(f"%{name} needs more, as in `{directive.example}`.")
        if name in arguments and not directive.repeatable:
            raise place.error(f"this cell already has a %{name}.")
        arguments.setdefault(name, []).append(argument.stripped())
        if name in ("grammar", "parse"):  # a comment sign may be a terminal
            rest = _after_directives(source, end, arguments)
            return Cell(arguments, rest)
        if name == "define":
            return Cell(arguments, None, Span(source, line.start(), len(text)).stripped())
    if _after_blanks(text, end) == len(text):
        return Cell(arguments, None)
    body = Span(source, end, len(text)).stripped()
    # A comment that counts only at the start of a line needs its indentation.
    if text.startswith(("%", "--"), body.start):
        body = body._replace(start=max(end, text.rfind("\n", 0, body.start) + 1))
    return Cell(arguments, body)


def _after_directives(source: Source, end: int, arguments: dict[str, list[Span]]) -> Span:
    while line := re.compile(r"\s*%(export|expect) +([^\n]*)").match(source.text, end):
        arguments.setdefault(line[1], []).append(Span(source, *line.span(2)).stripped())
        end = line.end()
    return Span(source, end, len(source.text)).stripped()


def reject_late_directive(body: Span, *lines: int) -> None:
    """Give the real cause, if the line where a body failed to parse is a directive."""
    for late in _LATE.finditer(body.text):
        place = body.part(*late.span(1))
        if place.line in lines:
            raise place.error(f"{late[1]} must come before the program.") from None


def _after_blanks(text: str, position: int) -> int:
    blank = BLANK.match(text, position)
    return blank.end() if blank else position
