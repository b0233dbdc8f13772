"""A whole grammar as one transducer: each lexicon, multiplied by one stage after another."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Protocol

from morphls.engine.branch import Branch
from morphls.engine.export.blocking import texts, without
from morphls.engine.export.stages import SideName, through
from morphls.fst.runtime.automaton import Automaton, Network
from morphls.fst.runtime.clusters import in_canonical_order
from morphls.fst.runtime.packed import Packed
from morphls.fst.runtime.symbols import Label
from morphls.fst.runtime.transducer import Transducer
from morphls.lexicons.unification.chart import NotRegularError
from morphls.limits import collector_paused
from morphls.model.lexicon import Letter, Selection
from morphls.model.stage import Filtered
from morphls.stages.flags import is_flag

Warn = Callable[[NotRegularError], None]
_Shared = dict[Hashable, Automaton[Letter]]
"""Each lexicon after its first stage, which a repository's generator and analyser have in common."""


class _Branches(Protocol):
    @property
    def analysing(self) -> Sequence[Branch]: ...

    @property
    def generating(self) -> Sequence[Branch]: ...


def compose(relation: _Branches, max_morphs: int | None = None, warn: Warn | None = None) -> Transducer:
    """The minimal transducer from the readings to the words: all, or those with at most so many morphs.

    Raises `NotRegularError` where no transducer has just these. If that is only because words beyond the bound may
    block those within it, and `warn` is given, it is called instead, and these words block none.
    """
    spelled = partial(letters, selection=Selection(max_morphs), warn=warn, shared={})
    normative = in_canonical_order(_union(relation.generating, spelled, falls_back_by="upper"))
    has_fallback = any(branch.is_fallback for branch in relation.analysing)
    if relation.analysing == relation.generating and not has_fallback:
        return Transducer(normative)
    return Transducer(normative, in_canonical_order(_union(relation.analysing, spelled, falls_back_by="lower")))


def _union(
    branches: Sequence[Branch], spelled: Callable[[Branch], Automaton[Letter]], falls_back_by: SideName
) -> Packed:
    automata: list[Automaton[Letter]] = []
    for branch in branches:
        automaton = spelled(branch)
        if branch.is_fallback:
            for earlier in automata:
                automaton = without(automaton, falls_back_by, texts(earlier, falls_back_by, only_blocking=False))
        automata.append(automaton)
    parts = [_packed(branch, automaton) for branch, automaton in zip(branches, automata, strict=True)]
    if len(parts) == 1:
        return parts[0]
    known = frozenset[str]().union(*(part.known for part in parts))
    whole = Network[Label]()
    start = whole.state()
    for part in parts:
        whole.path(start, (), whole.include(part.spelt_out(known)))
    return Packed.of(whole.minimal(), known)


def packed(branch: Branch, selection: Selection, warn: Warn | None = None) -> Packed:
    """Some words of one branch. Those beyond a bound block none if they cannot be told, and `warn` is then called."""
    return _packed(branch, letters(branch, selection, warn or (lambda _: None), {}))


def _packed(branch: Branch, automaton: Automaton[Letter]) -> Packed:
    return Packed.of(automaton.relabelled(_label), branch.known or ())


def _label(letter: Letter) -> Label:
    """A flag that the stages were given stands on an arc of its own as well."""
    if isinstance(letter.mark, str):
        return Label(letter.mark, letter.mark, letter.weight)
    upper, lower = ("" if is_flag(symbol) else symbol for symbol in (letter.upper, letter.lower))
    return Label(upper, lower, letter.weight)


def letters(branch: Branch, selection: Selection, warn: Warn | None, shared: _Shared) -> Automaton[Letter]:
    selection = selection._replace(is_read_above=bool(branch.above))
    with collector_paused():
        automaton = rivals = _spelled(branch, selection, shared)
        if branch.lexicon.may_be_blocked(None):
            try:
                if selection.max_morphs is not None:
                    rivals = _spelled(branch, selection._replace(blockers=True), shared)
            except NotRegularError as error:
                if warn is None:
                    raise
                warn(error)
            automaton = without(automaton, "upper", texts(rivals, "upper", only_blocking=True))
        for stage in branch.upper.own_stages:
            automaton = through(automaton, stage, "upper", keeps_bits=False)
    return automaton


def _spelled(branch: Branch, selection: Selection, shared: _Shared) -> Automaton[Letter]:
    stages = branch.lower.own_stages

    def keeps_bits(number: int) -> bool:
        return any(isinstance(later, Filtered) for later in stages[number + 1 :])

    key = (branch.lexicon, selection, tuple(stages[:1]), keeps_bits(0))
    if key not in shared:
        whole = branch.lexicon.automaton(selection)
        shared[key] = through(whole, stages[0], "lower", keeps_bits=keeps_bits(0)) if stages else whole
    automaton = shared[key]
    for number, stage in enumerate(stages[1:], 1):
        automaton = through(automaton, stage, "lower", keeps_bits=keeps_bits(number))
    return automaton
