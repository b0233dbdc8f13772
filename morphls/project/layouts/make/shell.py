"""Cuts a line of a rule into pipelines of commands, as the shell would."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

_TOKEN = re.compile(
    r"""\s*(?:
        (?P<comment>\#.*)
      | (?P<ignored>2>&1|1?>&2)
      | (?P<operator>&&|\|\||2>>?|>>|[|;<>()&])
      | (?P<word>(?:'[^']*'|"(?:[^"\\]|\\.)*"|`[^`]*`|\\.|[^\s|;<>()&'"`\\])+)
    )""",
    re.VERBOSE | re.DOTALL,
)
_QUOTED = re.compile(r"""'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)""", re.DOTALL)
_SETTING = re.compile(r"[A-Za-z_]\w*=")
_KEYWORDS = ("if", "for", "while", "case", "{", "cd")
_ESCAPES = {"n": "\n", "t": "\t", "\\": "\\", '"': '"'}


@dataclass
class Command:
    words: list[str] = field(default_factory=list)
    reads: str | None = None
    writes: str | None = None
    appends: bool = False


def pipelines(line: str) -> list[list[Command]] | None:
    """None for a line with loops, conditions, subshells or a change of folder.

    >>> [[command.words for command in one] for one in pipelines("cat a | grep -v 'b c' > d && true")]
    [[['cat', 'a'], ['grep', '-v', 'b c']], [['true']]]
    """
    found = [[Command()]]
    redirection = ""
    line, position = line.rstrip(), 0
    while position < len(line):
        token = _TOKEN.match(line, position)
        if token is None or token["operator"] in ("(", ")", "&"):
            return None
        position = token.end()
        command = found[-1][-1]
        if token["operator"] == "|":
            found[-1].append(Command())
        elif token["operator"] in (";", "&&", "||"):
            found.append([Command()])
        elif token["operator"]:
            redirection = token["operator"]
        elif token["word"]:
            word = _QUOTED.sub(_unquoted, token["word"])
            if not command.words and not redirection and word in _KEYWORDS:
                return None
            _add(command, word, redirection)
            redirection = ""
    return [one for one in found if all(command.words for command in one)]


def _add(command: Command, word: str, redirection: str) -> None:
    if redirection == "<":
        command.reads = word
    elif redirection in (">", ">>"):
        command.writes, command.appends = word, redirection == ">>"
    elif not redirection and (command.words or not _SETTING.match(word)):
        command.words.append(word)


def _unquoted(match: re.Match[str]) -> str:
    if match[2] is not None:
        return re.sub(r'\\(["\\$`])', r"\1", match[2])
    return match[1] or match[3] or ""


def printed(text: str) -> str:
    """What `printf` makes of a format that has no arguments."""
    return re.sub(r'\\([nt\\"])', lambda match: _ESCAPES[match[1]], text).replace("%%", "%")


@dataclass
class Arguments:
    """A command's options, and its other words."""

    options: list[tuple[str, str]]
    operands: list[str]

    @classmethod
    def of(cls, words: list[str], valued: str) -> Arguments:
        """`valued` lists the options that take a value, as in `-o --output`."""
        takes_value = valued.split()
        options, operands = [], []
        rest = iter(words)
        for word in rest:
            if word.startswith("--"):
                name, equals, value = word.partition("=")
                options.append((name, next(rest, "") if name in takes_value and not equals else value))
            elif word.startswith("-") and word != "-":
                for index, letter in enumerate(word[1:], 2):
                    if "-" + letter in takes_value:
                        options.append(("-" + letter, word[index:] or next(rest, "")))
                        break
                    options.append(("-" + letter, ""))
            else:
                operands.append(word)
        return cls(options, operands)

    def values(self, *names: str) -> list[str]:
        return [value for name, value in self.options if name in names]

    def value(self, *names: str) -> str | None:
        return next(reversed(self.values(*names)), None)

    def has(self, *names: str) -> bool:
        return bool(self.values(*names))
