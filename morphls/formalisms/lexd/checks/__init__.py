"""Faults in lexd grammars. What stops the program `lexd` is an error, and what it passes over is a warning."""

from __future__ import annotations

from collections.abc import Sequence

from morphls.formalisms.lexd.checks.names import check_blocks, check_circles, check_references, check_unused
from morphls.formalisms.lexd.checks.tags import check_entry_tags, check_selections
from morphls.formalisms.lexd.network import LexdNetwork
from morphls.text.diagnostic import Diagnostic


def check_lines(network: LexdNetwork, is_incomplete: bool) -> list[Diagnostic]:
    """`is_incomplete` says that a file could not be read, in which any lexicon or pattern may be."""
    names = network.names
    found = [diagnostic for file in names.files for diagnostic in file.diagnostics]
    found += [*check_blocks(names), *check_references(names, is_incomplete), *check_circles(names)]
    return [*found, *check_entry_tags(names)]


def check_whole(network: LexdNetwork, of_lines: Sequence[Diagnostic], is_incomplete: bool) -> list[Diagnostic]:
    """What is unused, and what gives nothing. Where a line, a name or a file is lost, that may be the cause."""
    if is_incomplete or any(one.severity == "error" or one.code == "undefined-name" for one in of_lines):
        return []
    return [*check_unused(network.names), *check_selections(network.variants)]
