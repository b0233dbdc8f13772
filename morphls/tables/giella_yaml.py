"""Reads the YAML tests of GiellaLT: under `Tests`, titles, and under each title readings with their words."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from unicodedata import normalize

import yaml

from morphls.limits import LIMITS, LimitError, checkpoint
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Source

_SHAPE = "hint: under `Tests:` stand titles, and under each title lines such as `cat+N+Pl: cats` or `cat+N+Pl: [a, b]`"


@dataclass
class YamlTest:
    """A reading with all the words that one title gives it. It stands at its first line."""

    reading: str
    start: int
    end: int
    title: str
    title_start: int
    words: list[str] = field(default_factory=list)
    refused: list[str] = field(default_factory=list)
    """The words that are marked with `~`, which the reading must not give."""


@dataclass
class _Value:
    start: int
    end: int
    kind: str
    text: str = ""
    members: list[_Value] = field(default_factory=list)

    def items(self) -> Iterator[tuple[_Value, _Value]]:
        """Nothing but a map has any."""
        members = self.members if self.kind == "map" else []
        return zip(members[::2], members[1::2], strict=False)

    @property
    def is_empty(self) -> bool:
        return self.kind == "text" and not self.text


def read_giella_yaml(source: Source) -> tuple[list[YamlTest], list[Diagnostic]]:
    """Never fails. The tests before a fault in the YAML itself are kept."""
    tests: list[YamlTest] = []
    diagnostics: list[Diagnostic] = []

    def fault(start: int, summary: str, *notes: str, code: str = "syntax") -> None:
        start = min(start, len(source.text))
        diagnostics.append(Diagnostic(code, "error", source.span(start, source.line_end(start)), summary, notes=notes))

    top = _Value(0, 0, "list")
    try:
        _fill(top, source.text)
    except yaml.MarkedYAMLError as error:
        fault(error.problem_mark.index if error.problem_mark else 0, f"this is not valid YAML: {error.problem}")
    except yaml.reader.ReaderError as error:
        fault(error.position, "this character cannot stand in YAML")
    except LimitError as error:
        fault(0, str(error), code="limit")
    is_whole = not diagnostics
    sections = [value for one in top.members for key, value in one.items() if key.text == "Tests"]
    if not sections and is_whole:
        fault(0, "this file has no `Tests`", _SHAPE)
    for section in sections:
        if section.kind != "map" and not section.is_empty:
            fault(section.start, "expected titles under `Tests`", _SHAPE)
        for title, group in section.items():
            if group.kind != "map" and not group.is_empty:
                fault(title.start, "expected readings with their words under this title", _SHAPE)
            found: dict[str, YamlTest] = {}
            for reading, value in group.items():
                words = value.members if value.kind == "list" else [value]
                if not reading.text or any(word.kind != "text" for word in words):
                    fault(reading.start, "expected a reading, a colon, and a word or a list of words", _SHAPE)
                    continue
                end = min(max(value.end, reading.end), source.line_end(reading.start))
                test = found.setdefault(
                    reading.text, YamlTest(reading.text, reading.start, end, title.text, title.start)
                )
                test.words += [word.text for word in words if word.text and not word.text.startswith("~")]
                test.refused += [word.text[1:] for word in words if word.text.startswith("~") and word.text[1:]]
            tests += found.values()
    return tests, diagnostics


def _fill(top: _Value, text: str) -> None:
    """Unlike a YAML loader, this keeps repeated keys, and words such as `no` or `1.10` as they are written."""
    stack = [top]
    for event in yaml.parse(text, yaml.BaseLoader):
        checkpoint()
        start, end = (mark.index if mark else 0 for mark in (event.start_mark, event.end_mark))
        if isinstance(event, yaml.ScalarEvent):
            stack[-1].members.append(_Value(start, end, "text", normalize("NFC", event.value.strip())))
        elif isinstance(event, yaml.AliasEvent):
            stack[-1].members.append(_Value(start, end, "alias"))
        elif isinstance(event, yaml.CollectionStartEvent):
            if len(stack) > LIMITS.nesting:
                raise LimitError("nesting")
            stack[-1].members.append(_Value(start, end, "map" if isinstance(event, yaml.MappingStartEvent) else "list"))
            stack.append(stack[-1].members[-1])
        elif isinstance(event, yaml.CollectionEndEvent):
            stack.pop().end = end
