"""What reaches each ordered rule, as an automaton, and what the rule does to it.

A small lexicon is followed in full. Of a large one a sample is followed, which can only show that a step applies; that
it never does is then shown from all strings of the lexicon's symbols.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from morphls.engine.branch import Branch
from morphls.engine.export.stages import through
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.fst.runtime.automaton import Automaton, Network
from morphls.lexicons.unification.chart import NotRegularError
from morphls.lexicons.unification.entries import Entry, EntryChunk, Lexicon
from morphls.lexicons.unification.lexicon import UnificationLexicon
from morphls.limits import LimitError, checkpoint
from morphls.model import lexicon as model
from morphls.model.lexicon import Bracket, Letter, Selection
from morphls.model.stage import UNKNOWN, Stage
from morphls.stages.cascade import cascade
from morphls.stages.rewrite import RewriteStage
from morphls.stages.steps import Change, Step

APPLIES, IS_OPEN = 1.0, 2.0
"""The weights that mark a change, and a change whose filter was undecided."""

_MOST_ENTRIES = 1_500
_SAMPLE = 500
_LEAST_OF_A_CLASS = 4
MOST_MORPHS = 4
"""In a word, where no automaton has all words."""
_MOST_IMPORTED = 50_000
"""An imported lexicon is followed if the grammar's files have no more characters."""
_MOST_STATES = 20_000
_MOST_STATES_OF_ALL_STRINGS = 24
"""Past this, what the steps leave of all strings is taken to be all strings of its symbols again."""

Strings = Automaton[Letter]


class Words(NamedTuple):
    letters: Strings
    are_all: bool


class Passage(NamedTuple):
    """Of some strings through one step."""

    step: Step
    inputs: Strings
    changes: Strings
    """Pairs each input with its outputs, and has the marks."""

    def has(self, mark: float) -> bool:
        return any(letter.weight >= mark for letter in self.changes.alphabet)


class StepInputs:
    """Each automaton is kept by the one that it was made from, so an edit to a step redoes only it and those after."""

    def __init__(self, compilation: MorphCompilation) -> None:
        self._compilation, self._memo = compilation, compilation.memo
        self._open_bits = compilation.morphology.grammar.open_bit(0)

    def words(self, branch: Branch) -> Words | None:
        """None if not even a sample can be had."""
        lexicon = branch.lexicon
        if isinstance(lexicon, UnificationLexicon):
            sample, is_whole = _sample(lexicon.entries)
            return self._memo(
                ("step words", lexicon.networks, sample, is_whole), partial(_own, lexicon, sample, is_whole)
            )
        if sum(len(file.source.text) for file in self._compilation.whole.files.values()) > _MOST_IMPORTED:
            return None
        key: Any = ("step words", lexicon)
        return self._memo(key, partial(_words, lexicon, Selection(), are_all=True))

    def of_words(self, words: Words, stages: Sequence[Stage]) -> Iterator[Passage]:
        """It ends early where the automata grow too large."""
        return self._passages(self._memo(("lower", words.letters), partial(_lower_sides, words.letters)), stages)

    def of_all_strings(self, branch: Branch) -> Iterator[Passage]:
        """Whatever filters hold, and whatever the other stages make of the lexicon's symbols."""
        below, start = branch.below, 0
        while start < len(below):
            end = start
            while end < len(below) and isinstance(below[end], RewriteStage):
                end += 1
            if end > start:
                before = cascade(below[:start])
                written = (before.outputs(symbol) for symbol in ("", *branch.lexicon.lower_alphabet))
                symbols = frozenset[str]().union(*written, [UNKNOWN] if branch.known else []) - {""}
                steps = (stage.unfiltered() for stage in below[start:end] if isinstance(stage, RewriteStage))
                yield from self._passages(self._any_string(symbols), steps, may_widen=True)
            start = end + 1

    def _any_string(self, symbols: frozenset[str]) -> Strings:
        return self._memo(("any string", symbols), partial(_any_string, symbols))

    def _passages(
        self, strings: Strings | None, stages: Iterable[Stage], *, may_widen: bool = False
    ) -> Iterator[Passage]:
        for stage in stages:
            if strings is None:
                return
            if may_widen and len(strings) > _MOST_STATES_OF_ALL_STRINGS:
                strings = self._any_string(frozenset(letter.lower for letter in strings.alphabet))
            step = stage.step if isinstance(stage, RewriteStage) else None
            changes = self.changes(strings, step or stage)
            if changes is None:
                return
            if step is not None:
                yield Passage(step, strings, changes)
            strings = self._memo(("lower", changes), partial(_lower_sides, changes))

    def changes(self, strings: Strings, step: Step | Stage) -> Strings | None:
        """None if it is too large."""
        key: Any = ("changes", strings, step, self._open_bits)
        return self._memo(key, partial(self._changes, strings, step))

    def _changes(self, strings: Strings, step: Step | Stage) -> Strings | None:
        checkpoint()
        stage = RewriteStage(step, partial(_mark, self._open_bits)) if isinstance(step, Step) else step.afresh()
        try:
            return through(strings, stage, "lower", keeps_bits=True) if len(strings) <= _MOST_STATES else None
        except LimitError:
            return None

    def reading_with(self, mark: float, words: Words, stages: Sequence[Stage]) -> str | None:
        """That of a short word in which the last of some stages, a step, leaves a mark."""
        letters: Strings | None = words.letters
        for stage in stages:
            assert letters is not None
            plain = self._memo(("weightless", letters), partial(letters.relabelled, _weightless))
            letters = self.changes(plain, stage.step if isinstance(stage, RewriteStage) else stage)
            if letters is None:
                return None
        assert letters is not None
        agenda, seen = [(0, False, "")], {(0, False)}
        for state, is_marked, reading in agenda:
            if is_marked and letters.finals[state]:
                return reading
            for label, target in letters.arcs(state):
                letter = letters.alphabet[label]
                if (node := (target, is_marked or letter.weight >= mark)) not in seen:
                    seen.add(node)
                    agenda.append((*node, reading + letter.upper))
        return None


def _mark(open_bits: int, change: Change, filter_bits: int) -> float:
    return IS_OPEN if change.filter is not None and filter_bits >> open_bits + change.filter & 1 else APPLIES


def _sample(entries: Lexicon) -> tuple[tuple[Entry, ...], bool]:
    if sum(len(chunk.entries) for chunk in entries.chunks) <= _MOST_ENTRIES:
        return tuple(entries), True
    most = max(_SAMPLE // len(entries.entry_classes), _LEAST_OF_A_CLASS)
    return tuple(entry for kind in entries.entry_classes for entry in islice(entries.of_class(kind), most)), False


def _own(lexicon: UnificationLexicon, sample: Sequence[Entry], is_whole: bool) -> Words | None:
    if not is_whole:
        by_chunk: dict[object, list[Entry]] = {}
        for entry in sample:
            by_chunk.setdefault(entry.chunk, []).append(entry)
        lexicon = UnificationLexicon(lexicon.networks, Lexicon([EntryChunk(some) for some in by_chunk.values()]))
    return _words(lexicon, Selection(), are_all=is_whole) or _words(lexicon, Selection(MOST_MORPHS), are_all=False)


def _words(lexicon: model.Lexicon, selection: Selection, *, are_all: bool) -> Words | None:
    try:
        return Words(lexicon.automaton(selection), are_all)
    except (NotRegularError, LimitError):
        return None


def _lower_sides(letters: Strings) -> Strings | None:
    """Each symbol stands on both sides, so that the next product pairs inputs with outputs. Flags bar nothing."""

    def lower(letter: Letter) -> Letter | None:
        if isinstance(letter.mark, Bracket):
            return Letter(mark=letter.mark)
        return Letter(letter.lower, letter.lower, letter.filter_bits) if letter.lower else None

    try:
        return letters.relabelled(lower)
    except LimitError:
        return None


def _weightless(letter: Letter) -> Letter | None:
    plain = letter._replace(weight=0.0)
    return plain if any(plain) else None


def _any_string(symbols: Iterable[str]) -> Strings:
    network = Network[Letter]()
    network.finals.add(state := network.state())
    for symbol in sorted(symbols):
        network.path(state, [Letter(symbol, symbol)], state)
    return network.minimal()
