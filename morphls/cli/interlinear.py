"""Glossed sentences for people: as aligned text, LaTeX or HTML."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from html import escape

from morphls.engine.texts.annotator import Annotator
from morphls.engine.texts.glosses import Gloss, Glossed, Label
from morphls.engine.texts.sentences import Sentence, text_of
from morphls.text.escaping import in_latex
from morphls.text.render import visible
from morphls.text.width import pad, width

_COLUMNS = 100
_PAGE_COLUMNS = 70

LATEX_START = r"""% For scripts other than Latin, use xelatex or lualatex, and name a font with \setmainfont.
\documentclass{article}
\usepackage{iftex}
\ifPDFTeX
  \usepackage[T1]{fontenc}
  \makeatletter
  \def\UTFviii@undefined@err#1{\fbox{?}\PackageWarning{inputenc}{A character needs xelatex or lualatex}}
  \makeatother
\else
  \usepackage{fontspec}
\fi
\usepackage{gb4e}
\begin{document}

"""
LATEX_END = "\\end{document}\n"
HTML_START = '<!DOCTYPE html>\n<html>\n<head><meta charset="utf-8"><title>Glossed text</title></head>\n<body>\n'
HTML_END = "</body>\n</html>\n"


def _cells(annotator: Annotator, sentence: Sentence) -> list[Glossed]:
    """Punctuation has no gloss, and stands in the sentence's own line alone."""
    return [annotator.glossed(token) for token in sentence if any(map(str.isalnum, token.text))]


def _width(cell: Glossed) -> int:
    return max(width(cell.morphs), width("".join(cell.gloss)))


def _rows(cells: Sequence[Glossed], columns: int) -> Iterator[list[Glossed]]:
    row: list[Glossed] = []
    for cell in cells:
        if row and sum(_width(one) + 2 for one in row) + _width(cell) > columns:
            yield row
            row = []
        row.append(cell)
    if row:
        yield row


def as_text(annotator: Annotator, sentence: Sentence, number: int) -> str:
    lines = [text_of(sentence)]
    for row in _rows(_cells(annotator, sentence), _COLUMNS):
        lines.append("  ".join([pad(cell.morphs, _width(cell)) for cell in row]).rstrip())
        lines.append("  ".join([pad("".join(cell.gloss), _width(cell)) for cell in row]).rstrip())
    return "\n".join(map(visible, lines)) + "\n\n"


def _marked_up(gloss: Gloss, plain: Callable[[str], str], label: Callable[[str], str]) -> str:
    return "".join([label(part) if isinstance(part, Label) else plain(part) for part in gloss])


def as_latex(annotator: Annotator, sentence: Sentence, number: int) -> str:
    """An example for gb4e, with an empty line for the translation."""
    cells = _cells(annotator, sentence)
    lines = [r"\begin{exe}", rf"\ex {{{in_latex(text_of(sentence))}}}"]
    if cells:
        glosses = [_marked_up(cell.gloss, in_latex, _small_capitals_in_latex) for cell in cells]
        lines.append(r"\gll " + " ".join([f"{{{in_latex(cell.morphs)}}}" for cell in cells]) + r"\\")
        lines.append(" ".join([f"{{{gloss}}}" for gloss in glosses]) + r"\\")
        lines.append(r"\glt `'")
    return "\n".join([*lines, r"\end{exe}", "", ""])


def _small_capitals_in_latex(label: str) -> str:
    return rf"\textsc{{{in_latex(label.lower())}}}"


def as_html(annotator: Annotator, sentence: Sentence, number: int) -> str:
    """Tables with their styles inline, which is what word processors keep."""
    lines = [f'<p dir="auto">({number}) {escape(text_of(sentence))}</p>']
    for row in _rows(_cells(annotator, sentence), _PAGE_COLUMNS):
        morphs = [f"<i>{escape(cell.morphs)}</i>" for cell in row]
        glosses = [_marked_up(cell.gloss, escape, _small_capitals_in_html) for cell in row]
        lines += ['<table dir="auto" style="border-collapse:collapse">', _tr(morphs), _tr(glosses), "</table>"]
    return "\n".join([*lines, ""])


def _small_capitals_in_html(label: str) -> str:
    return f'<span style="font-variant:small-caps">{escape(label.lower())}</span>'


def _tr(cells: Sequence[str]) -> str:
    return "<tr>" + "".join([f'<td dir="auto" style="padding:0 1em 0 0">{cell}</td>' for cell in cells]) + "</tr>"
