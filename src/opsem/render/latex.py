"""A figure as LaTeX for the bussproofs package, with nothing else needed."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import reduce

from opsem.render.abbreviation import Line
from opsem.render.figure import Figure, Inference, rule_name
from opsem.render.forest import detached, stub
from opsem.render.wrapping import width, wrapped
from opsem.syntax.printer import Style, plain
from opsem.syntax.symbols import SUBSCRIPTS, SUPERSCRIPTS, levelled

_NARROWEST = 20
_COLUMNS = 72  # what fits an article's text block beside a rule name
_ROOM = 700  # the same block, in the pixels of a drawing
_INFERENCES = ("UnaryInfC", "BinaryInfC", "TrinaryInfC", "QuaternaryInfC", "QuinaryInfC")
_FONTS = {Style.KEYWORD: "mathbf"}
_SIGNS = {
    **{sign: f"\\{sign}" for sign in "{}#$&_"},
    "%": r"\mathbin{\%}",
    "/": r"\mathbin{/}",
    "!": "{!}",
    "\\": r"\backslash",
    "^": r"\mbox{\textasciicircum}",
    "~": r"\sim",
    "′": "'",
    "⟨": r"\langle",
    "⟩": r"\rangle",
    "⟦": r"[\![",
    "⟧": r"]\!]",
    "→": r"\rightarrow",
    "⇒": r"\Rightarrow",
    "↦": r"\mapsto",
    "⊢": r"\vdash",
    "∧": r"\wedge",
    "∨": r"\vee",
    "¬": r"\neg",
    "≤": r"\leq",
    "≥": r"\geq",
    "≠": r"\neq",
    "✓": r"\surd",
    "✗": r"\times",
    "·": r"\cdot",
    "⇓": r"\Downarrow",
    "⟶": r"\longrightarrow",
    "×": r"\times",
    "⊥": r"\bot",
    "⊤": r"\top",
    "⊕": r"\oplus",
    "⊗": r"\otimes",
    "≶": r"\mathrel{\mathop{<}\limits_{>}}",
    "∀": r"\forall",
    "∃": r"\exists",
    "↪": r"\hookrightarrow",
    "⊨": r"\models",
    "⊭": r"\not\models",
    "‖": r"\parallel",
    "∘": r"\circ",
    "∅": r"\emptyset",
    "∪": r"\cup",
    "∈": r"\in",
    "ℤ": r"\mathbf{Z}",
    "ℝ": r"\mathbf{R}",
    "ℓ": r"\ell",
    "÷": r"\div",
    "⊙": r"\odot",
    "⋈": r"\bowtie",
    "…": r"\ldots",
    "⋯": r"\cdots",
    "⋮": r"\vdots",
}
_PIECE = re.compile(f"[A-Za-z]+| +|[{SUBSCRIPTS}]+|[{SUPERSCRIPTS}]+|.", re.DOTALL)
_GREEK = dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", (  # noqa: SIM905
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
).split(), strict=True))  # fmt: skip
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))


def figure_latex(figure: Figure) -> str:
    return "\n".join([*_bodies(figure), *_legend(figure.legend)])


def parts_latex(figure: Figure, rows: int) -> Iterator[str]:
    """The figure in parts that each fit a slide, with as much of the legend as each needs."""
    if figure.is_diagram:
        yield from _bodies(figure)
        return
    if figure.chain:
        lines = (figure.root.conclusion, *figure.chain)
        parts = [
            (_rows(lines[n : n + rows]), lines[n : n + rows]) for n in range(0, len(lines), rows)
        ]
    else:
        pieces = detached(figure, _ROOM)
        names = {id(piece): name for name, piece in pieces.items()}
        trees = (figure.root, *pieces.values())
        parts = [
            (body, _lines(tree, names)) for body, tree in zip(_bodies(figure), trees, strict=True)
        ]
    for body, used in parts:
        needed: list[Line] = []
        while more := [
            e for e in figure.legend if e not in needed and _is_used(e, (*used, *needed))
        ]:
            needed += more
        yield "\n".join([body, *_legend([entry for entry in figure.legend if entry in needed])])


def plain_latex(figure: Figure) -> str:
    """With fractions for bars, for nbconvert's preamble, which has adjustbox but no bussproofs."""
    if figure.chain:
        return figure_latex(figure)
    pieces = detached(figure, _ROOM)
    names = {id(piece): name for name, piece in pieces.items()}

    def fraction(tree: Inference) -> str:
        parts = [fraction(stub(p, names[id(p)]) if id(p) in names else p) for p in tree.premises]
        parts += [rf"\mbox{{{_block(line)}}}" for line in tree.conditions]
        own, others = rf"\mbox{{{_block(tree.conclusion)}}}", r"\quad ".join(parts)
        if figure.is_diagram:
            below = rf"\\ \hline {others}" * bool(parts)
            return others if tree.elides else rf"\begin{{array}}[t]{{c}}{own}{below}\end{{array}}"
        bar = r"\hline\rule{0pt}{2.6ex}" * bool(tree.rule)
        label = rf"\raisebox{{1.6ex}}{{{rule_label(tree.rule)}}}" if tree.rule else ""
        return rf"\begin{{array}}[b]{{@{{}}c@{{}}}}{others}\\ {bar} {own}\end{{array}}\,{label}"

    trees = (
        (f"{mathematics(name)}: " if name else "") + f"${fraction(tree)}$"
        for name, tree in {(): figure.root, **pieces}.items()
    )
    boxes = [
        rf"\begin{{center}}\adjustbox{{max width=\linewidth}}{{{tree}}}\end{{center}}"
        for tree in trees
    ]
    return "\n".join([*boxes, *_legend(figure.legend)])


def latex_text(text: str) -> str:
    return " ".join(
        rule_label(word, "") if not word.isalnum() or not word.isascii() else word
        for word in text.split()
    )


def _bodies(figure: Figure) -> Iterator[str]:
    if figure.chain:
        yield _rows((figure.root.conclusion, *figure.chain))
        return
    pieces = detached(figure, _ROOM)
    names = {id(piece): name for name, piece in pieces.items()}
    if figure.is_diagram:
        for tree in figure.root.premises if figure.root.elides else (figure.root,):
            upside_down = [r"\begin{prooftree}", r"\rootAtTop", *_proof(_barred(tree), {})]
            yield "\n".join([*upside_down, r"\end{prooftree}\rootAtBottom"])
        return
    for name, tree in {(): figure.root, **pieces}.items():
        heading = [rf"\noindent{mathematics(name)}:\nopagebreak"] if name else []
        yield "\n".join([*heading, r"\begin{prooftree}", *_proof(tree, names), r"\end{prooftree}"])


def _barred(tree: Inference) -> Inference:
    """bussproofs has no slanted lines, so a bar joins a node to its children."""
    return Inference(
        tree.conclusion, "" if tree.premises else None, (), tuple(map(_barred, tree.premises))
    )


def _lines(tree: Inference, names: dict[int, Line]) -> tuple[Line, ...]:
    above = ((p.conclusion,) if id(p) in names else _lines(p, names) for p in tree.premises)
    return (tree.conclusion, *tree.conditions, *(line for lines in above for line in lines))


def _is_used(entry: Line, lines: Sequence[Line]) -> bool:
    name = re.escape(plain(entry).partition(" = ")[0])
    return any(re.search(rf"{name}(?![{SUBSCRIPTS}′_])", plain(line)) for line in lines)


def _rows(lines: Sequence[Line]) -> str:
    rows = " \\\\\n".join(mathematics(part) for line in lines for part in wrapped(line, _COLUMNS))
    return "\n".join((r"\begin{flushleft}", rows, r"\end{flushleft}"))


def _legend(entries: Sequence[Line]) -> list[str]:
    boxes = " \\qquad\n".join(rf"\mbox{{{_block(line)}}}" for line in entries)
    return [r"\begin{center}", boxes, r"\end{center}"] if entries else []


def mathematics(line: Line) -> str:
    """TeX spaces the signs itself. Only a space beside a word has to be asked for."""
    pieces = [(text, run.style) for run in line for text in _PIECE.findall(run.text)]
    source = ""
    for index, (text, style) in enumerate(pieces):
        if style is Style.INDEX:
            piece = _piece(text, "mathit")
            # TeX refuses two subscripts too, so env₁ and P share one.
            source = (
                f"{source[:-1]},{piece}}}"
                if re.search(r"_\{[^{}]*\}$", source)
                else f"{source}_{{{piece}}}"
            )
            continue
        if not text.isspace():
            source = _joined(source, _piece(text, _FONTS.get(style, "mathit")))
            continue
        around = pieces[max(index - 1, 0) : index + 2]
        words = all(each[0].isalnum() or each.isspace() for each, _ in around)
        beside_keyword = any(each is Style.KEYWORD for _, each in around)
        source += "~" * len(text) if index == 0 or words or beside_keyword else " "
    return f"${source or '{}'}$"


def _joined(source: str, piece: str) -> str:
    if piece[0] in "_^'" and re.search(r"(['~ ]|^|\^\{\d+\})$", source) and piece != source[-1:]:
        return f"{source}{{}}{piece}"  # TeX refuses two superscripts on one thing
    if piece[0].isalpha() and re.search(r"\\[A-Za-z]+$", source):
        return f"{source} {piece}"
    return source + piece


def _proof(inference: Inference, names: dict[int, Line], limit: int = _COLUMNS) -> Iterator[str]:
    conclusion = _block(inference.conclusion, limit)
    if inference.rule is None and not inference.premises:
        yield rf"\AxiomC{{{conclusion}}}"
        return
    premises = [stub(p, names[id(p)]) if id(p) in names else p for p in inference.premises]
    conditions = [part for line in inference.conditions for part in wrapped(line, limit)]
    side = _stacked(conditions, "c") if conditions else ""
    widest = sum(width(premise.conclusion) for premise in premises)
    is_beside = bool(conditions) and widest + max(map(width, conditions)) <= _COLUMNS
    share = limit if widest <= _COLUMNS else max(_COLUMNS // len(premises), _NARROWEST)
    count = 0
    for premise in premises:
        if count == len(_INFERENCES) - 1:  # bussproofs takes five at most, so rows are stacked
            yield from (r"\noLine", rf"\{_INFERENCES[count - 1]}{{}}")
            count = 1
        yield from _proof(premise, names, share)
        count += 1
    if is_beside or not premises:
        yield rf"\AxiomC{{{side}}}"
        count += 1
    elif conditions:
        yield from (r"\noLine", rf"\{_INFERENCES[count - 1]}{{{side}}}")
        count = 1
    yield r"\noLine" if inference.rule is None else rf"\RightLabel{{{rule_label(inference.rule)}}}"
    yield rf"\{_INFERENCES[count - 1]}{{{conclusion}}}"


def rule_label(name: str, size: str = r"\footnotesize ") -> str:
    stem, below, above = (
        reduce(_joined, (_piece(text, "mathrm") for text in _PIECE.findall(part)), "")
        for part in rule_name(name)
    )
    scripts = (f"_{{{below}}}" if below else "") + (f"^{{{above}}}" if above else "")
    return rf"{size}${{{stem}}}{scripts}$"


def _block(line: Line, limit: int = _COLUMNS) -> str:
    return _stacked(wrapped(line, limit), "l")


def _stacked(lines: Sequence[Line], alignment: str) -> str:
    rows = r" \\ ".join(map(mathematics, lines))
    return (
        rows
        if len(lines) == 1
        else rf"\begin{{tabular}}[b]{{@{{}}{alignment}@{{}}}}{rows}\end{{tabular}}"
    )


def _piece(text: str, font: str) -> str:
    if text.isascii() and text.isalpha():
        return text if font == "mathit" and len(text) == 1 else rf"\{font}{{{text}}}"
    if text[0] in SUBSCRIPTS + SUPERSCRIPTS:
        return f"{'_' if text[0] in SUBSCRIPTS else '^'}{{{levelled(text)}}}"
    if font == "mathrm" and (text == "-" or text.isspace()):
        return rf"\mbox{{{text}}}"
    if text in _SIGNS:
        return _SIGNS[text]
    if text in _GREEK:
        return f"\\{_GREEK[text]}"
    if text.isascii() and text.isprintable():
        return text
    letter, *accents = list(unicodedata.normalize("NFD", text))
    if letter.isascii() and len(accents) == 1 and accents[0] in _ACCENTS:
        return rf"\textit{{\{_ACCENTS[accents[0]]}{{{letter}}}}}"
    return rf"\mbox{{[U+{ord(text):04X}]}}"  # pdflatex has no glyph for it
