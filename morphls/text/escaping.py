"""Keeps text from being read as markup."""

from __future__ import annotations

_LATEX = str.maketrans(
    {
        **{character: "\\" + character for character in "#$%&{}"},
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "_": r"\textunderscore{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\textquotedbl{}",
        "`": r"\textasciigrave{}",
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
    }
)


def in_latex(text: str) -> str:
    r"""
    >>> print(in_latex(r"50% \end{x}--"))
    50\% \textbackslash{}end\{x\}-{}-
    """
    printable = "".join([character for character in text if character >= " " and character != "\x7f"])
    return printable.translate(_LATEX).replace("--", "-{}-").replace("--", "-{}-")


def in_csv(text: str) -> str:
    """A spreadsheet would work `-ler` or `=ma` out as a formula. After an apostrophe, it does not."""
    return "'" + text if len(text) > 1 and text[0] in "=+-@" else text
