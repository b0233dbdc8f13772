"""The checks and the embedded tests of a grammar's twolc, lexc and DATR files."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from morphls.formalisms.lexc.checks.continuations import check_continuations
from morphls.formalisms.lexc.checks.symbols import check_against_rules, check_decomposed, check_entries, check_weights
from morphls.formalisms.lexc.network import Network
from morphls.formalisms.morph.checks.testlines import GiellaLine, Line, PairLine, TestBlock
from morphls.formalisms.morph.compiler.compilation import Compilation
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.twolc.checks.conflicts import check_conflicts, check_dead_rules
from morphls.formalisms.twolc.checks.symbols import check_symbols
from morphls.formalisms.twolc.rules import RuleSet
from morphls.project.foreign import Foreign
from morphls.text.diagnostic import Diagnostic
from morphls.text.finding import Finding
from morphls.text.place import Place
from morphls.text.source import Source

PAIR_TESTS = "pair tests"


def check_foreign(compilation: Compilation, foreign: Foreign) -> Iterator[Diagnostic]:
    for read in foreign.datr.values():
        yield from read.diagnostics
    if rules := foreign.rules:
        yield from compilation.memo(("checked", rules), partial(_check_twolc, rules))
    if network := foreign.network:
        is_incomplete = compilation.program.is_incomplete
        yield from compilation.memo(("checked", network, is_incomplete), partial(_check_lexc, network, is_incomplete))
        yield from compilation.memo(("checked", network, rules), partial(_check_together, network, rules))


def _check_twolc(rules: RuleSet) -> list[Diagnostic]:
    found = [*rules.file.diagnostics, *check_symbols(rules), *check_dead_rules(rules), *check_conflicts(rules)]
    return [*found, *rules.diagnostics]


def _check_lexc(network: Network, is_incomplete: bool) -> list[Diagnostic]:
    found = [diagnostic for file in network.files for diagnostic in file.diagnostics]
    found += check_decomposed(network)
    return [*found, *network.diagnostics, *check_continuations(network, is_incomplete), *check_weights(network)]


def _check_together(network: Network, rules: RuleSet | None) -> list[Diagnostic]:
    found, spans = check_entries(network, rules)
    return [*found, *check_against_rules(network, rules, spans)] if rules and not rules.is_damaged else found


def foreign_blocks(foreign: Foreign) -> Iterator[TestBlock]:
    """One for the pair tests of a twolc file, and one for the extensional statements of each DATR file."""
    if (rules := foreign.rules) and rules.file.tests:
        lines = [
            Line(Place(rules.file, test.start, test.end), test.label, PairLine(test.start, test.end, test))
            for test in rules.file.tests
        ]
        first = rules.file.tests[0].lexical
        yield TestBlock(Place(rules.file, first.start, first.end), PAIR_TESTS, "pairs", lines)
    for file, read in foreign.datr.items():
        if read.tests:
            text = file.source.text
            lines = [
                Line(Place(file, test.start, test.end), " ".join(text[test.start : test.end].split()), test)
                for test in read.tests
            ]
            yield TestBlock(lines[0].place, "extensional statements", "nodes", lines)


def yaml_lines(source: Source, anchor: object) -> list[Line]:
    """The tests of a GiellaLT YAML file. A line without text only holds a fault of the file."""
    from morphls.tables.giella_yaml import read_giella_yaml

    tests, diagnostics = read_giella_yaml(source)
    lines = []
    for one in diagnostics:
        place = Place(anchor, one.span.start, one.span.end)
        lines.append(Line(place, "", None, findings=[Finding(one.code, place, one.summary, notes=one.notes)]))
    for test in tests:
        for negated, words in ((False, test.words), (True, test.refused)):
            if words:
                strings = tuple(tree.String(0, 0, word) for word in words)
                node = GiellaLine(0, 0, negated, tree.String(0, 0, test.reading), strings)
                text = f"{'*' * negated}{test.reading} <=> {', '.join(words)}"
                lines.append(Line(Place(anchor, test.start, test.end), text, node))
    return lines
