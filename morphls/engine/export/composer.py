"""A whole grammar as one transducer: each lexicon, multiplied by one stage after another."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Protocol

from morphls.engine.branch import Branch
from morphls.engine.export.blocking import texts, without
from morphls.engine.export.multiplier import Multiplier, Warn
from morphls.engine.export.stages import SideName
from morphls.fst.runtime.automaton import Automaton, Network
from morphls.fst.runtime.clusters import in_canonical_order
from morphls.fst.runtime.packed import Packed
from morphls.fst.runtime.symbols import Label
from morphls.fst.runtime.transducer import Transducer
from morphls.model.lexicon import Letter, Selection
from morphls.stages.flags import is_flag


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
    spelled = Multiplier([*relation.generating, *relation.analysing], Selection(max_morphs), warn).letters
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
    return _packed(branch, Multiplier([branch], selection, warn or (lambda _: None)).letters(branch))


def _packed(branch: Branch, automaton: Automaton[Letter]) -> Packed:
    return Packed.of(automaton.relabelled(_label), branch.known or ())


def _label(letter: Letter) -> Label:
    """A flag that the stages were given stands on an arc of its own as well."""
    if isinstance(letter.mark, str):
        return Label(letter.mark, letter.mark, letter.weight)
    upper, lower = ("" if is_flag(symbol) else symbol for symbol in (letter.upper, letter.lower))
    return Label(upper, lower, letter.weight)
