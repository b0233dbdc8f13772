"""Faults in lexd grammars. What stops the program `lexd` is an error, and what it passes over is a warning."""

from __future__ import annotations

from morphls.formalisms.lexd.checks.names import check_blocks, check_circles, check_references, check_unused
from morphls.formalisms.lexd.checks.tags import check_entry_tags, check_selections
from morphls.formalisms.lexd.network import LexdNetwork
from morphls.text.diagnostic import Diagnostic


def check_lexd(network: LexdNetwork, is_incomplete: bool = False) -> list[Diagnostic]:
    """`is_incomplete` says that a file could not be read, in which any lexicon or pattern may be."""
    names = network.names
    found = [diagnostic for file in names.files for diagnostic in file.diagnostics]
    found += [*check_blocks(names), *check_references(names, is_incomplete), *check_circles(names)]
    if not is_incomplete and not found:  # Else a lost line may be the cause.
        found += [*check_unused(names), *check_selections(network.variants)]
    return [*found, *check_entry_tags(names)]
