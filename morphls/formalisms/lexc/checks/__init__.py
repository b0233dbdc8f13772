"""Faults in lexc files, above all those that HFST passes over."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from morphls.formalisms.lexc.checks.continuations import check_lost_semicolons, check_names, check_paths
from morphls.formalisms.lexc.checks.rules import check_against_rules, check_decomposed
from morphls.formalisms.lexc.checks.scan import scanner_of
from morphls.formalisms.lexc.checks.silence import check_silence
from morphls.formalisms.lexc.checks.symbols import Found, check_entries, check_expressions, found_in_entries
from morphls.formalisms.lexc.network import Network
from morphls.limits import collector_paused
from morphls.model.stage import Ruled, Stage
from morphls.text.diagnostic import Diagnostic


class Checks:
    """Those of one network. What is found in a run of entries is kept with the run."""

    def __init__(self, network: Network, stages: Sequence[Stage], is_incomplete: bool) -> None:
        """`stages` read the lower side. `is_incomplete` says that a file is missing, in which any lexicon may be."""
        self._network, self._stages, self._is_incomplete = network, stages, is_incomplete

    @cached_property
    def _found(self) -> Found:
        splitter = self._network.splitter
        rules = [stage for stage in self._stages[:1] if isinstance(stage, Ruled)]
        lexical = frozenset(one for stage in rules for one in stage.symbols if len(one) > 1 and stage.outputs(one))
        with collector_paused():
            return found_in_entries(self._network, scanner_of(splitter, lexical - splitter.declared))

    @cached_property
    def of_entries(self) -> list[Diagnostic]:
        network = self._network
        return [
            *(diagnostic for file in network.files for diagnostic in file.diagnostics),
            *network.diagnostics,
            *check_names(network, self._is_incomplete),
            *check_entries(network, self._found),
            *check_lost_semicolons(network, self._found),
            *check_expressions(network),
        ]

    @cached_property
    def of_paths(self) -> list[Diagnostic]:
        found = [*check_decomposed(self._network), *check_silence(self._network)]
        return found if self._is_incomplete else [*found, *check_paths(self._network, self._found)]

    def against_rules(self) -> Iterator[Diagnostic]:
        reported = [span for (kind, _), spans in self._found.items() if kind != "lone form" for span in spans]
        return check_against_rules(self._network, self._stages, reported)
