"""Reads the patterns of grep, and scripts of sed or Perl that only substitute."""

from __future__ import annotations

import re
import warnings

from morphls.model.recipe import Substitution

_SUBSTITUTE = re.compile(
    r"\s*s(?P<mark>[/:|,#!])(?P<pattern>(?:\\.|(?!(?P=mark))[^\\\n])+)(?P=mark)"
    r"(?P<replacement>(?:\\.|(?!(?P=mark))[^\\\n])*)(?P=mark)(?P<flags>g?)[ \t]*(?:;|$)",
    re.MULTILINE,
)
_PERL_FRAME = re.compile(
    r"""\s*(?:
        \#.* | use\s[^;]*; | BEGIN\s*\{[^{}]*\} | binmode[^;]*; | \$\|\s*=\s*1\s*;
      | while\s*\(\s*<(?:STDIN)?>\s*\)\s*\{ | \} | my\s+\$\w+\s*=\s*\$_\s*; | print(?:\s+\$\w+)?\s*;
    )""",
    re.VERBOSE,
)
"""What stands around the substitutions in a script that copies its input line by line."""

_NESTED_REPETITION = re.compile(r"(?<!\\)\)[*+{]")
"""A repeated group, which can make a search take time without measure."""


def python_pattern(pattern: str, *, is_extended: bool) -> str | None:
    """A POSIX or Perl expression in the notation of `re`, or None.

    >>> python_pattern(r"\\(a\\|b\\)+", is_extended=False)
    '(a|b)\\\\+'
    """
    if not is_extended:
        pattern = re.sub(r"\[[^]]+\]|\\?[(){}|+?]|\\.", _swap_escape, pattern)
    if "[:" in pattern or _NESTED_REPETITION.search(pattern):
        return None
    try:
        with warnings.catch_warnings(action="ignore"):
            re.compile(pattern)
    except (re.error, OverflowError):
        return None
    return pattern


def _swap_escape(match: re.Match[str]) -> str:
    if match[0].startswith("[") or match[0][-1] not in "(){}|+?":
        return match[0]
    return match[0][1] if len(match[0]) == 2 else "\\" + match[0]


def read_substitutions(script: str, dialect: str) -> tuple[Substitution, ...] | None:
    """None if the script does anything else. The dialect is `sed`, `sed -E` or `perl`."""
    found = []
    script, position = script.rstrip(), 0
    while position < len(script):
        if match := _SUBSTITUTE.match(script, position):
            substitution = _substitution(match, dialect)
            if substitution is None:
                return None
            found.append(substitution)
        elif dialect != "perl" or not (match := _PERL_FRAME.match(script, position)):
            return None
        position = match.end()
    return tuple(found)


def _substitution(match: re.Match[str], dialect: str) -> Substitution | None:
    pattern = python_pattern(match["pattern"], is_extended=dialect != "sed")
    if pattern is None or "\\n" in match["replacement"]:
        return None
    groups = re.compile(pattern).groups

    def translated(part: re.Match[str]) -> str:
        if part["number"]:
            return rf"\g<{part['number']}>" if int(part["number"]) <= groups else ""
        if part[0] == "&":
            return r"\g<0>"
        return "\t" if part[0] == "\\t" else part[0][-1].replace("\\", "\\\\")

    special = r"[\\$](?P<number>\d)|\\." if dialect == "perl" else r"\\(?P<number>\d)|\\.|&"
    return Substitution(pattern, re.sub(special, translated, match["replacement"]), bool(match["flags"]))
