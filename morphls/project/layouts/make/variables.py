"""Make's variables and functions."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from morphls.limits import LIMITS, Budget, LimitError

UNKNOWN_OUTPUT = "\ufffd"
"""Stands for what `$(shell …)` would print."""

_CLOSING = {"(": ")", "{": "}"}
_CALL = re.compile(r"([a-z-]+)[ \t]+(.*)", re.DOTALL)
_CHARACTERS_PER_STEP = 200


def stem_of(pattern: str, word: str) -> str | None:
    """What `%` stands for where a word fits a pattern.

    >>> stem_of("%.hfst", "rules.hfst"), stem_of("%.hfst", "rules.twol")
    ('rules', None)
    """
    before, percent, after = pattern.partition("%")
    if not percent:
        return "" if word == pattern else None
    if len(word) >= len(before) + len(after) and word.startswith(before) and word.endswith(after):
        return word[len(before) : len(word) - len(after)]
    return None


def find_outside_references(text: str, characters: str) -> int:
    """The first place of one of these characters that is in no parentheses or braces, or -1."""
    depth = 0
    for index, character in enumerate(text):
        if depth == 0 and character in characters:
            return index
        if character in "({":
            depth += 1
        elif character in ")}" and depth:
            depth -= 1
    return -1


def split_arguments(text: str, most: int | None = None) -> list[str]:
    arguments: list[str] = []
    while len(arguments) + 1 != most and (comma := find_outside_references(text, ",")) >= 0:
        arguments.append(text[:comma])
        text = text[comma + 1 :]
    return [*arguments, text]


def _patsubst(pattern: str, replacement: str, text: str) -> str:
    def replaced(word: str) -> str:
        stem = stem_of(pattern.strip(), word)
        return word if stem is None else replacement.replace("%", stem, 1)

    return " ".join(map(replaced, text.split()))


def _filter(patterns: str, text: str, *, keeps: bool) -> str:
    def fits(word: str) -> bool:
        return any(stem_of(pattern, word) is not None for pattern in patterns.split())

    return " ".join(word for word in text.split() if fits(word) == keeps)


def _each(change: Callable[[str], str]) -> Callable[[str], str]:
    return lambda text: " ".join(map(change, text.split()))


def _word(number: str, text: str) -> str:
    return dict(enumerate(text.split(), 1)).get(int(number), "") if number.strip().isdecimal() else ""


_FUNCTIONS: dict[str, tuple[int, Callable[..., str]]] = {
    "subst": (3, lambda old, new, text: text.replace(old, new) if old else text + new),
    "patsubst": (3, _patsubst),
    "filter": (2, lambda patterns, text: _filter(patterns, text, keeps=True)),
    "filter-out": (2, lambda patterns, text: _filter(patterns, text, keeps=False)),
    "findstring": (2, lambda part, text: part if part in text else ""),
    "addprefix": (2, lambda prefix, text: " ".join(prefix.strip() + word for word in text.split())),
    "addsuffix": (2, lambda suffix, text: " ".join(word + suffix.strip() for word in text.split())),
    "strip": (1, _each(str)),
    "abspath": (1, _each(str)),
    "realpath": (1, _each(str)),
    "sort": (1, lambda text: " ".join(sorted(set(text.split())))),
    "dir": (1, _each(lambda word: (posixpath.dirname(word) or ".") + "/")),
    "notdir": (1, _each(posixpath.basename)),
    "basename": (1, _each(lambda word: posixpath.splitext(word)[0])),
    "suffix": (1, _each(lambda word: posixpath.splitext(word)[1])),
    "firstword": (1, lambda text: " ".join(text.split()[:1])),
    "lastword": (1, lambda text: " ".join(text.split()[-1:])),
    "word": (2, _word),
    "words": (1, lambda text: str(len(text.split()))),
    "shell": (1, lambda command: UNKNOWN_OUTPUT),
}
"""The functions whose arguments are expanded first, each with the number that it takes."""


class Variables:
    """One that is not set is empty, as in make."""

    def __init__(
        self, values: Mapping[str, str], glob: Callable[[str], list[str]], evaluate: Callable[[str], None]
    ) -> None:
        self._values = dict(values)
        self._glob, self._evaluate = glob, evaluate
        self._depth = 0
        self._budget = Budget()

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def __getitem__(self, name: str) -> str:
        return self.expand(self._values.get(name, ""))

    def assign(self, name: str, operator: str, text: str) -> None:
        if operator == "+=" and name in self._values:
            self._values[name] += " " + text
        elif operator in (":=", "::="):
            self._values[name] = self.expand(text).replace("$", "$$")
        elif operator == "!=":
            self._values[name] = UNKNOWN_OUTPUT
        elif operator != "?=" or name not in self._values:
            self._values[name] = text

    @contextmanager
    def bound(self, values: Mapping[str, str]) -> Iterator[None]:
        """With further variables for a while, such as `$@` or the arguments of a call."""
        hidden = {name: self._values[name] for name in values if name in self._values}
        self._values |= {name: value.replace("$", "$$") for name, value in values.items()}
        try:
            yield
        finally:
            for name in values:
                self._values.pop(name, None)
            self._values |= hidden

    def expand(self, text: str) -> str:
        """Raises `LimitError` for a variable that refers to itself, or that grows out of all measure."""
        if self._depth == 0:
            self._budget = Budget()
        elif self._depth > LIMITS.nesting:
            raise LimitError("nesting")
        self._budget.spend(1 + len(text) // _CHARACTERS_PER_STEP)
        self._depth += 1
        try:
            return "".join(self._pieces(text))
        finally:
            self._depth -= 1

    def _pieces(self, text: str) -> Iterator[str]:
        copied = 0
        while (dollar := text.find("$", copied)) >= 0:
            yield text[copied:dollar]
            opening = text[dollar + 1 : dollar + 2]
            if opening in _CLOSING:
                end = _closing(text, dollar + 1)
                yield self._reference(text[dollar + 2 : end])
                copied = end + 1
            else:
                yield "$" if opening == "$" else self[opening]
                copied = dollar + 2
        yield text[copied:]

    def _reference(self, text: str) -> str:
        if call := _CALL.fullmatch(text):
            result = self._call(call[1], call[2])
            self._budget.spend(len(result) // _CHARACTERS_PER_STEP)
            return result
        colon = find_outside_references(text, ":")
        if colon < 0 or "=" not in text[colon:]:
            return self[self.expand(text)]
        old, _, new = self.expand(text[colon + 1 :]).partition("=")
        if "%" not in old:
            old, new = "%" + old, "%" + new
        return _patsubst(old, new, self[self.expand(text[:colon])])

    def _call(self, name: str, text: str) -> str:
        if name in _FUNCTIONS:
            count, function = _FUNCTIONS[name]
            arguments = split_arguments(text, count)
            return function(*map(self.expand, arguments)) if len(arguments) == count else ""
        match name, split_arguments(text, None if name == "call" else 3):
            case "foreach", [variable, words, body]:
                return " ".join(self._with({variable.strip(): word}, body) for word in self.expand(words).split())
            case "call", [variable, *arguments]:
                numbered = {str(number): self.expand(one) for number, one in enumerate(arguments, 1)}
                return self._with(numbered, self._values.get(self.expand(variable).strip(), ""))
            case "if", [condition, then, *otherwise]:
                return self.expand(then if self.expand(condition).strip() else "".join(otherwise))
            case "wildcard", _:
                return " ".join(path for pattern in self.expand(text).split() for path in self._glob(pattern))
            case "eval", _:
                self._evaluate(self.expand(text))
                return ""
        return "" if name in ("info", "warning", "error") else UNKNOWN_OUTPUT

    def _with(self, values: Mapping[str, str], text: str) -> str:
        with self.bound(values):
            return self.expand(text)


def _closing(text: str, opening: int) -> int:
    depth = 0
    for index in range(opening, len(text)):
        if text[index] == text[opening]:
            depth += 1
        elif text[index] == _CLOSING[text[opening]]:
            depth -= 1
            if depth == 0:
                return index
    return len(text)
