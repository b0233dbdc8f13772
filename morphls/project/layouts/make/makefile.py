"""Reads a `Makefile.am`: its variables, conditionals, includes and rules."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from morphls.limits import LimitError, checkpoint
from morphls.project.layouts.make.disk import Disk, joined, relative
from morphls.project.layouts.make.variables import Variables, find_outside_references, split_arguments, stem_of
from morphls.text.source import Source, Span

_LOGICAL_LINE = re.compile(r"(?:[^\n]*\\[ \t]*\n(?:[ \t]*##.*\n)*)*[^\n]*\n?")
_AUTOMAKE_COMMENT = re.compile(r"^[ \t]*##(?!#).*\n", re.MULTILINE)
_CONTINUATION = re.compile(r"\\[ \t]*\n[ \t]*")
_COMMENT = re.compile(r"(?<!\\)#.*")
_ASSIGNMENT = re.compile(r"(?:(?:export|override)\s+)?([^\s:=]+?)\s*(=|\+=|\?=|!=|::?=)\s*(.*)")
_SUFFIX_RULE = re.compile(r"(\.[a-z0-9]+)(\.[a-z0-9]+)")
_SUBSTITUTED = re.compile(r"@(\w+)@")
_CONDITIONALS = ("if", "ifeq", "ifneq", "ifdef", "ifndef")


@dataclass(frozen=True)
class Settings:
    """What `configure` would have found."""

    top: str
    """The folder of the repository."""
    variables: Mapping[str, str]
    holds: Callable[[str], bool]
    """Judges a condition of automake."""
    reads: Callable[[str], bool] = lambda path: True
    """Whether to follow an `include` of this file."""


class Line(NamedTuple):
    text: str
    span: Span


@dataclass
class Rule:
    header: Line
    commands: list[Line] = field(default_factory=list)


class Match(NamedTuple):
    """A rule as it applies to one target."""

    makefile: Makefile
    rule: Rule
    target: str
    prerequisites: tuple[str, ...]
    stem: str = ""

    def commands(self) -> list[Line]:
        """Raises `LimitError`."""
        automatic = {
            "@": self.target,
            "<": self.prerequisites[0] if self.prerequisites else "",
            "^": " ".join(dict.fromkeys(self.prerequisites)),
            "?": " ".join(dict.fromkeys(self.prerequisites)),
            "+": " ".join(self.prerequisites),
            "*": self.stem,
            "@D": os.path.dirname(self.target) or ".",
            "@F": os.path.basename(self.target),
        }
        variables = self.makefile.variables
        with variables.bound(automatic):
            return [Line(variables.expand(line.text).lstrip("@-+ \t"), line.span) for line in self.rule.commands]


class Makefile:
    """An absent one is empty. As with automake, all variables are set before the first rule is read."""

    def __init__(self, disk: Disk, folder: str, settings: Settings) -> None:
        self.folder = folder
        self.source = disk.source(joined(folder, "Makefile.am")) or disk.source(joined(folder, "Makefile"))
        self.faults: list[tuple[Span, str]] = []
        self.assigned_at: dict[str, Span] = {}
        self._disk, self._settings = disk, settings
        top = relative(settings.top, folder)
        folders = dict.fromkeys(("srcdir", "builddir", "abs_srcdir", "abs_builddir", "CURDIR"), ".")
        folders |= dict.fromkeys(("top_srcdir", "top_builddir", "abs_top_srcdir", "abs_top_builddir"), top)
        self.variables = Variables({**settings.variables, **folders}, self.glob, self._evaluate)
        self._included: set[str] = set()
        self._rules: list[Rule] = []
        self._explicit: dict[str, Match] = {}
        self._further: dict[str, list[str]] = {}
        """The prerequisites of rules that have no commands."""
        self._patterns: list[Match] = []
        self._evaluated_at: Span | None = None
        if self.source:
            self._read(_lines(self.source))
        rules, self._rules = self._rules, []
        self._add_all(rules)

    @property
    def targets(self) -> list[str]:
        """All that have commands of their own."""
        return list(self._explicit)

    def words(self, variable: str) -> list[str]:
        try:
            return self.variables[variable].split()
        except LimitError as error:
            if variable in self.assigned_at:
                self.faults.append((self.assigned_at[variable], str(error)))
            return []

    def glob(self, pattern: str) -> list[str]:
        return self._disk.glob(self.folder, pattern)

    def explicit_rule(self, target: str) -> Match | None:
        match = self._explicit.get(target)
        return match and match._replace(prerequisites=(*match.prerequisites, *self._further.get(target, ())))

    def pattern_rules(self, target: str) -> list[Match]:
        """Those that fit, in the order in which make tries them: the shortest stem first."""
        found = []
        for match in self._patterns:
            folder, name = "", target
            if "/" not in match.target and "/" in target:
                folder, name = target[: target.rindex("/") + 1], target[target.rindex("/") + 1 :]
            if stem := stem_of(match.target, name):
                needed = [folder + one.replace("%", stem, 1) if "%" in one else one for one in match.prerequisites]
                needed += self._further.get(target, ())
                found.append(Match(self, match.rule, target, tuple(needed), folder + stem))
        return sorted(found, key=lambda match: len(match.stem))

    def _read(self, lines: Iterator[Line]) -> None:
        branches: list[bool | None] = []
        """For each open conditional: whether this branch is taken, or None after the one that was."""
        rule: Rule | None = None
        for line in lines:
            checkpoint()
            line = line._replace(text=_SUBSTITUTED.sub(self._substituted, line.text))
            if line.text.startswith("\t") and rule:
                if all(branches):
                    rule.commands.append(line._replace(text=line.text[1:]))
                continue
            statement = Line(_COMMENT.sub("", line.text).replace("\\#", "#").strip(), line.span)
            try:
                if statement.text.startswith("define "):
                    self._define(statement, lines, is_taken=all(branches))
                elif statement.text and not self._branch(statement.text, branches) and all(branches):
                    rule = self._statement(statement)
            except LimitError as error:
                self.faults.append((line.span, str(error)))

    def _substituted(self, match: re.Match[str]) -> str:
        return self._settings.variables.get(match[1], match[0])

    def _branch(self, text: str, branches: list[bool | None]) -> bool:
        """Follow a line of a conditional, if it is one."""
        keyword, rest = _first_word(text)
        if keyword in _CONDITIONALS:
            branches.append(self._holds(keyword, rest))
        elif keyword == "else" and branches:
            keyword, rest = _first_word(rest)
            if branches[-1] is False:
                branches[-1] = keyword not in _CONDITIONALS or self._holds(keyword, rest)
            else:
                branches[-1] = None
        elif keyword == "endif" and branches:
            branches.pop()
        else:
            return False
        return True

    def _holds(self, keyword: str, condition: str) -> bool:
        if keyword == "if":
            return self._settings.holds(condition.lstrip("!")) != condition.startswith("!")
        if keyword in ("ifdef", "ifndef"):
            return bool(self.variables[condition]) == (keyword == "ifdef")
        if condition.startswith("("):
            sides = split_arguments(condition[1:-1], 2)
        else:
            sides = [side.strip("\"'") for side in condition.split(None, 1)]
        return (len({self.variables.expand(side).strip() for side in sides}) == 1) == (keyword == "ifeq")

    def _define(self, header: Line, lines: Iterator[Line], *, is_taken: bool) -> None:
        body = []
        for line in lines:
            if _first_word(line.text)[0] == "endef":
                break
            body.append(line.text)
        if is_taken:
            self.variables.assign(header.text.split()[1].rstrip("="), "=", "\n".join(body))

    def _statement(self, line: Line) -> Rule | None:
        """Take in a line, and give the rule that it starts."""
        keyword, rest = _first_word(line.text)
        if keyword in ("include", "-include", "sinclude"):
            self._include(rest)
        elif not line.text.startswith("$(foreach") and (assignment := _ASSIGNMENT.fullmatch(line.text)):
            name = self.variables.expand(assignment[1])
            self.assigned_at.setdefault(name, line.span)
            self.variables.assign(name, assignment[2], assignment[3])
        else:
            self._rules.append(Rule(line))
            return self._rules[-1]
        return None

    def _include(self, names: str) -> None:
        for name in self.variables.expand(names).split():
            path = joined(self.folder, name)
            if path not in self._included and self._settings.reads(path):
                self._included.add(path)
                if source := self._disk.source(path):
                    self._read(_lines(source))

    def _evaluate(self, text: str) -> None:
        """`$(eval …)`. What it gives is taken to stand where the call does."""
        if span := self._evaluated_at:
            self._read(Line(one, span) for one in text.split("\n"))
            rules, self._rules = self._rules, []
            self._add_all(rules)

    def _add_all(self, rules: list[Rule]) -> None:
        outer = self._evaluated_at
        for rule in rules:
            self._evaluated_at = rule.header.span
            try:
                self._add(rule)
            except LimitError as error:
                self.faults.append((rule.header.span, str(error)))
        self._evaluated_at = outer

    def _add(self, rule: Rule) -> None:
        header = rule.header.text
        if (semicolon := find_outside_references(header, ";")) >= 0:
            rule.commands.insert(0, Line(header[semicolon + 1 :], rule.header.span))
            header = header[:semicolon]
        header = self.variables.expand(header)
        if ":" not in header or "=" in header:
            return
        targets, *middle, rest = re.split("::?", header)
        prerequisites = _names(rest.partition("|")[0])
        for target in _names(targets):
            if suffixes := _SUFFIX_RULE.fullmatch(target):
                self._patterns.append(Match(self, rule, "%" + suffixes[2], ("%" + suffixes[1],)))
            elif "%" in target:
                if rule.commands:
                    self._patterns.append(Match(self, rule, target, prerequisites))
            elif not rule.commands:
                self._further.setdefault(target, []).extend(prerequisites)
            elif middle:
                stem = stem_of(middle[0].strip(), target) or ""
                needed = tuple(one.replace("%", stem, 1) for one in prerequisites)
                self._explicit[target] = Match(self, rule, target, needed, stem)
            else:
                self._explicit[target] = Match(self, rule, target, prerequisites, os.path.splitext(target)[0])


def _names(text: str) -> tuple[str, ...]:
    return tuple(re.sub(r"^(\./)+", "", name) for name in text.split())


def _first_word(text: str) -> tuple[str, str]:
    word, *rest = text.split(None, 1) or [""]
    return word, "".join(rest)


def _lines(source: Source) -> Iterator[Line]:
    """Each line with those that continue it. Its span is the first of them."""
    for match in _LOGICAL_LINE.finditer(source.text):
        text = _CONTINUATION.sub(" ", _AUTOMAKE_COMMENT.sub("", match[0])).rstrip("\n")
        start = match.start() + match[0].startswith("\t")
        yield Line(text, source.span(start, source.line_end(start)))
