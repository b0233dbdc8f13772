"""The LALR(1) tables that Lark makes of `morph.lark`.

Importing Lark and making them takes longer than checking a small grammar, so they are kept in `morph.json`.
After changing the grammar, run `python -m morphls.formalisms.morph.syntax.tables`.
Until then, they are made anew in each process.
"""

from __future__ import annotations

import json
import os
import zlib
from contextlib import suppress
from functools import cache
from typing import Any, TypedDict

STARTS = (
    *("declaration", "entry", "segment", "automaton", "constraint", "equation", "row", "step"),
    *("word_test", "rule_test", "type_test", "node_test", "description", "query"),
)
_KEPT = os.path.join(os.path.dirname(__file__), "morph.json")


class Tables(TypedDict):
    checksum: int
    """Of the grammar."""
    actions: list[dict[str, int]]
    """For each state and symbol: the next state, or `~n` to reduce by rule `n`."""
    rules: list[tuple[str, int, str, list[int | None], bool]]
    """Left side, length, builder method ("" to splice), which children it gets, and whether a lone child passes."""
    terminals: dict[str, tuple[str, bool, int]]
    """Text, whether that is a literal, and priority."""
    starts: dict[str, tuple[int, int]]
    """First and last state."""


@cache
def tables() -> Tables:
    grammar = read_grammar()
    with suppress(OSError, ValueError), open(_KEPT, "rb") as file:
        kept: Tables = json.loads(file.read())
        if kept["checksum"] == _checksum(grammar):
            return kept
    return make_tables(grammar)


def read_grammar() -> str:
    with open(os.path.join(os.path.dirname(__file__), "morph.lark"), encoding="utf-8") as file:
        return file.read()


def _checksum(grammar: str) -> int:
    return zlib.crc32(grammar.encode())


def make_tables(grammar: str) -> Tables:
    """States are numbered in the order in which they are reached, as Lark's own numbers differ from run to run."""
    from lark import Lark
    from lark.parsers.lalr_analysis import Shift

    lark = Lark(grammar, parser="lalr", lexer="basic", start=list(STARTS))
    table = lark.parse_interactive("", STARTS[0]).parser_state.parse_conf.parse_table
    rules = {rule: number for number, rule in enumerate(lark.rules)}
    reached = [table.start_states[start] for start in STARTS]
    states = {state: number for number, state in enumerate(reached)}
    actions: list[dict[str, int]] = []
    for state in reached:
        actions.append({})
        for symbol, (action, target) in sorted(table.states[state].items()):
            if action is Shift and target not in states:
                states[target] = len(reached)
                reached.append(target)
            actions[-1][_public(symbol)] = states[target] if action is Shift else ~rules[target]
    return {
        "checksum": _checksum(grammar),
        "actions": actions,
        "rules": [_rule(rule) for rule in lark.rules],
        "terminals": {
            _public(terminal.name): (terminal.pattern.value, terminal.pattern.type == "str", terminal.priority)
            for terminal in sorted(lark.terminals, key=lambda terminal: terminal.name)
        },
        "starts": {start: (states[table.start_states[start]], states[table.end_states[start]]) for start in STARTS},
    }


def _public(symbol: str) -> str:
    return symbol.lstrip("_") if symbol.isupper() else str(symbol)


def _rule(rule: Any) -> tuple[str, int, str, list[int | None], bool]:
    symbols = iter(enumerate(rule.expansion))
    children: list[int | None] = []
    for is_absent in rule.options.empty_indices or [False] * len(rule.expansion):
        if is_absent:
            children.append(None)
            continue
        index, symbol = next(symbols)
        if not (symbol.is_term and symbol.filter_out):
            children.append(index)
    name = str(rule.origin.name)
    method = "" if name.startswith("_") else str(rule.alias or name)
    return name, len(rule.expansion), method, children, bool(rule.options.expand1 and not rule.alias)


if __name__ == "__main__":
    with open(_KEPT, "w", encoding="ascii", newline="\n") as output:
        print(json.dumps(make_tables(read_grammar()), separators=(",", ":")), file=output)
