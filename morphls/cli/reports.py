"""Diagnostics and test results for other programs. Whatever a grammar holds stays text in each of them."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from morphls.cli.files import shown_path
from morphls.cli.terminal import shown_line
from morphls.text.diagnostic import Diagnostic, Related
from morphls.text.render import render, visible
from morphls.text.source import Span


def as_json(diagnostics: Sequence[Diagnostic]) -> str:
    records = [
        {
            **_place(each.span),
            "end_line": each.end_line,
            "end_column": each.end_column,
            "severity": each.severity,
            "code": each.code,
            "message": each.message,
            "related": [{**_place(related.span), "message": related.message} for related in each.related],
        }
        for each in diagnostics
    ]
    return json.dumps(records, ensure_ascii=False, indent=2) + "\n"


def _place(span: Span) -> dict[str, str | int]:
    place: dict[str, str | int] = {"path": shown_path(span.path), "line": span.line, "column": span.column}
    if span.cell:
        place |= {"sheet": span.cell.sheet, "cell": span.cell.name}
    return place


def as_github(diagnostics: Sequence[Diagnostic]) -> str:
    """Workflow commands, which GitHub shows as annotations."""
    lines = []
    for each in diagnostics:
        properties: dict[str, str | int] = {"file": shown_path(each.path).replace(os.sep, "/"), "line": each.line}
        properties["endLine"] = each.end_line
        if each.end_line == each.line:  # GitHub takes columns only within one line.
            properties |= {"col": each.column, "endColumn": each.end_column}
        properties["title"] = each.code
        listed = ",".join(f"{key}={_percent(str(value), ':,')}" for key, value in properties.items())
        places = [f"{shown_line(other.span)}: {other.message}" for other in each.related]
        message = _percent("\n".join([each.message, *places]))
        lines.append(f"::{each.severity} {listed}::{message}\n")
    return "".join(lines)


def _percent(text: str, also: str = "") -> str:
    return visible(re.sub(f"[%\r\n{also}]", lambda match: f"%{ord(match[0]):02X}", text))


def as_sarif(diagnostics: Sequence[Diagnostic]) -> str:
    """SARIF 2.1.0, which code scanning services read."""
    from importlib.metadata import version

    codes = sorted({each.code for each in diagnostics})
    results = [
        {
            "ruleId": each.code,
            "ruleIndex": codes.index(each.code),
            "level": each.severity,
            "message": _sarif_message(each.message),
            "locations": [_sarif_location(each.span)],
            "relatedLocations": [
                {"id": number, **_sarif_location(related.span), "message": _sarif_message(_placed(related))}
                for number, related in enumerate(each.related)
            ],
        }
        for each in diagnostics
    ]
    driver = {"name": "morphls", "version": version("morphls"), "rules": [{"id": code} for code in codes]}
    log = {
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{"tool": {"driver": driver}, "columnKind": "unicodeCodePoints", "results": results}],
    }
    return json.dumps(log, ensure_ascii=False, indent=2) + "\n"


def _placed(related: Related) -> str:
    return f"{related.span.cell}: {related.message}" if related.span.cell else related.message


def _sarif_message(text: str) -> dict[str, str]:
    """In SARIF, `[a](b)` is a link and `{0}` a placeholder."""
    if "](" in text:
        text = re.sub(r"[\\\[\]]", r"\\\g<0>", text)
    return {"text": text.replace("{", "{{").replace("}", "}}")}


def _sarif_location(span: Span) -> dict[str, Any]:
    from pathlib import Path
    from urllib.parse import quote

    path = Path(shown_path(span.path))
    end_line, end_column = span.source.position(span.end)
    return {
        "physicalLocation": {
            "artifactLocation": {"uri": path.as_uri() if path.is_absolute() else quote(os.fsencode(path.as_posix()))},
            "region": {
                "startLine": span.line,
                "startColumn": span.column,
                "endLine": end_line + 1,
                "endColumn": end_column + 1,
            },
        }
    }


class Case(NamedTuple):
    """One test line, or an error that the grammar has besides."""

    name: str
    span: Span
    failure: Diagnostic | None
    is_skipped: bool = False


def as_junit(suites: Mapping[str, Sequence[Case]]) -> bytes:
    """JUnit XML, with a suite for each grammar."""
    from xml.etree import ElementTree

    def counts(cases: Sequence[Case]) -> dict[str, str]:
        kinds = [_junit_kind(case.failure) for case in cases if case.failure]
        numbers = {"tests": len(cases), "failures": kinds.count("failure"), "errors": kinds.count("error")}
        numbers["skipped"] = sum(case.is_skipped for case in cases)
        return {name: str(number) for name, number in numbers.items()}

    root = ElementTree.Element("testsuites", counts([case for cases in suites.values() for case in cases]))
    for grammar, cases in suites.items():
        suite = ElementTree.SubElement(root, "testsuite", counts(cases), name=visible(shown_path(grammar)))
        for name, span, failure, is_skipped in cases:
            path = visible(shown_path(span.path))
            attributes = {"name": visible(name), "classname": path, "file": path, "line": str(span.line)}
            element = ElementTree.SubElement(suite, "testcase", attributes)
            if is_skipped:
                ElementTree.SubElement(element, "skipped")
            elif failure:
                attributes = {"type": failure.code, "message": visible(failure.summary)}
                ElementTree.SubElement(element, _junit_kind(failure), attributes).text = render(
                    failure, name=shown_path
                )
    ElementTree.indent(root)
    document: bytes = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    return document + b"\n"


def _junit_kind(failure: Diagnostic) -> str:
    return "failure" if failure.code == "test-failed" else "error"
