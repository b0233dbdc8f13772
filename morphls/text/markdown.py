"""Writes Markdown in which a grammar's text stays text: nothing in it can become a link, an image or HTML."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from morphls.text.width import pad, width

_LONGEST_CODE = 400
_CODE_SPAN = re.compile(r"(?<!`)`([^`\n]+)`(?!`)")
_MARKUP = re.compile(
    r"(?m)^(?P<fence>`{3,})\w*\n(?P<block>(?s:.*?))\n(?P=fence)$"
    r"|\\(?P<escaped>.)|(?P<code>(?P<quotes>`+).+?(?P=quotes))|\*\*"
)


def escape(text: str) -> str:
    """Plain text."""
    text = re.sub(r"[\\`*_\[\]<>&#|~$@]|:(?=//)|(?<=www)\.", r"\\\g<0>", text)
    return re.sub(r"(?m)^[ \t]*(\d*)([-+=.)])", r"\1\\\2", text)


def code(text: str) -> str:
    """A name or a piece of grammar within a sentence."""
    text = " ".join(text.splitlines()) or " "
    text = text if len(text) <= _LONGEST_CODE else text[: _LONGEST_CODE - 1] + "…"
    fence = _fence(text, 1)
    return f"{fence} {text} {fence}" if "`" in text else f"`{text}`"


def prose(text: str) -> str:
    """A comment or a message, in which only backquotes keep their meaning."""
    return "".join(code(part) if index % 2 else escape(part) for index, part in enumerate(_CODE_SPAN.split(text)))


def block(lines: Iterable[str], language: str = "morph") -> str:
    text = "\n".join(lines)
    fence = _fence(text, 3)
    return f"{fence}{language}\n{text}\n{fence}" if text else ""


def grid(rows: Sequence[Sequence[str]], gap: int = 2) -> list[str]:
    """Rows as lines with aligned columns, for a `block`."""
    widths = [max(width(row[n]) for row in rows if n < len(row)) for n in range(max(map(len, rows), default=0))]
    return [(" " * gap).join(map(pad, row, widths)).rstrip() for row in rows]


def listed(texts: Iterable[str], most: int = 12, last: str = ",") -> str:
    """Pieces of grammar in a sentence. `last` stands before the last of them: `,`, ` and` or ` or`."""
    found = list(dict.fromkeys(texts))
    shown = [code(text) for text in found[:most]]
    if len(found) > most:
        return f"{', '.join(shown)} and {len(found) - most:,} more"
    return f"{', '.join(shown[:-1])}{last} {shown[-1]}" if shown[1:] else "".join(shown)


def paragraphs(*parts: str) -> str:
    return "\n\n".join(filter(None, parts))


def as_plain_text(markdown: str) -> str:
    """What this module wrote, for an editor that cannot show Markdown. Backquotes stay, as in a diagnostic."""
    return _MARKUP.sub(lambda found: found["block"] or found["code"] or found["escaped"] or "", markdown)


def _fence(text: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])
