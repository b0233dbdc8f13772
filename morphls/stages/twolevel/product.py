"""All rules and stretch constraints as one deterministic automaton over pairs, built only as far as it is walked."""

from __future__ import annotations

import threading
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import reduce
from operator import or_
from typing import Generic, NamedTuple, TypeVar

from morphls.fst.acceptors.alphabet import EDGE, MARK, NOTHING, Pairs
from morphls.fst.acceptors.dfa import DEAD, Dfa, labels
from morphls.limits import Budget
from morphls.stages.steps import Opening
from morphls.stages.twolevel.rules import Acceptor, Rule, Violation, breaches

T = TypeVar("T", bound=Hashable)

STRETCH_FEATURES = ("FORM", "SURFACE", "PAIRS")

Stretch = tuple[int, Dfa]
"""A constraint on the stretch that a sign covers: an index into `STRETCH_FEATURES`, and the language."""


class Operation(NamedTuple):
    """A bracket between morphs. The machine keeps a stack of frames, each with the constraints being followed.

    `open` pushes a frame and `close` checks and pops it. Right recursion `add`s to the top frame. Left recursion does
    not know at its start which constraints will hold, so it may `watch` them all, `check` some, and `drop` the frame.
    """

    action: str
    stretches: frozenset[Stretch] = frozenset()
    tie: Hashable = None
    """Marks a stretch that must equal another. The lexicon sees to that before the machine is asked."""


_Run = tuple[int, int]
"""The number of an automaton, and a state in it."""


class _Rules(NamedTuple):
    before: int
    """The number of a tuple: each context automaton's state before the mark, then each acceptor's state."""
    forbidden: frozenset[_Run]
    """Runs past the mark that must not end well."""
    required: frozenset[frozenset[_Run]]
    """Of each set, one run must end well."""
    gaps: frozenset[tuple[int, _Run]] | None
    """Runs that become forbidden unless the next pair is in the mask. None before the first pair."""


_Frames = tuple[tuple[bool, frozenset[tuple[Stretch, int]]], ...]


class _Owner(NamedTuple):
    """The first morph of a word that has no symbol. The insertions are its own, but are read after all brackets.

    So the constraints of the signs that hold it are not checked where these close, but moved to a lowest frame.
    """

    filter_bits: int
    depth: int
    """How many of the frames hold it."""


_Word = _Owner | bool
"""What an `Opening` has told of the word: that it has no symbol, or else whether one has yet to come."""

_Use = tuple[int, int, int]
"""Of a rule: its filter as a mask (0 for none), the number of its context automaton, and its centre."""


class _Numbers(Generic[T]):
    """Numbers for values that are slow to hash. Threads may share it."""

    def __init__(self) -> None:
        self.values: list[T] = []
        self._numbers: dict[T, int] = {}
        self._lock = threading.Lock()

    def __call__(self, value: T) -> int:
        with self._lock:
            number = self._numbers.setdefault(value, len(self.values))
            if number == len(self.values):
                self.values.append(value)
            return number


class Spelling(NamedTuple):
    """One way to realise a lexical symbol, with the insertions after it."""

    pairs: tuple[int, ...]
    surface: str
    """Decomposed."""
    state: int
    endless: bool
    """Whether the insertions could repeat without end."""


class RuleProduct:
    """States are integers, and `DEAD` means that no continuation can be accepted."""

    def __init__(
        self,
        pairs: Pairs,
        rules: Sequence[Rule] = (),
        acceptors: Sequence[Acceptor] = (),
        *,
        checks_stretches: bool = True,
    ) -> None:
        self._checks_stretches = checks_stretches
        self.pairs = pairs
        self.rules = rules
        self.acceptors = acceptors
        contexts = list(dict.fromkeys(rule.where for rule in rules))
        self._contexts = len(contexts)
        self._automata = contexts + [acceptor.language for acceptor in acceptors]
        self._tables = [[*automaton.table, {}] for automaton in self._automata]  # The last row serves DEAD.
        self._sure = {
            (number, state)
            for number, automaton in enumerate(contexts)
            for state, row in enumerate(automaton.rows)
            if (pairs.all, state) in row and EDGE in automaton.table[state]
        }
        numbers = {context: number for number, context in enumerate(contexts)}
        self._inserting: list[_Use] = []
        self._forbidding: list[list[_Use]] = [[] for _ in pairs.sides]
        self._licensing: list[list[_Use]] = [[] for _ in pairs.sides]
        for rule in rules:
            use = (0 if rule.filter is None else 1 << rule.filter, numbers[rule.where], rule.centre)
            self._inserting += [use] if rule.demands and rule.inserts else []
            for pair in labels(rule.forbidden):
                self._forbidding[pair].append(use)
            for pair in labels(rule.centre if rule.licenses else 0):
                self._licensing[pair].append(use)
        self._relevant = [
            sum({bit for bit, _, _ in (*against, *towards, *self._inserting)})
            for against, towards in zip(self._forbidding, self._licensing, strict=True)
        ]
        self.relevant = [
            reduce(or_, (self._relevant[pair] for pair in (*own, *pairs.insertions)), 0) for own in pairs.by_lexical
        ]
        """For each lexical symbol, the filter bits that its spellings depend on."""
        self._befores: _Numbers[tuple[int, ...]] = _Numbers()
        self._rules: _Numbers[_Rules] = _Numbers()
        self._frames: _Numbers[_Frames] = _Numbers()
        self._number: _Numbers[tuple[int, int, _Word]] = _Numbers()
        self._states = self._number.values
        """The numbers of a state's rules and frames, and what is known of its word."""
        self._steps: dict[tuple[int, int, int], int] = {}
        self._before_steps: dict[tuple[int, int], int] = {}
        self._rule_steps: dict[tuple[int, int, int], int] = {}
        self._frame_steps: dict[tuple[int, int], int] = {}
        self._applied: dict[tuple[int, Operation], int] = {}
        self._accepting: dict[int, bool] = {}
        self._spellings: dict[tuple[int, int, int], tuple[Spelling, ...]] = {}
        before = self._befores(tuple(table[0].get(EDGE, DEAD) for table in self._tables))
        fresh = self._rules(_Rules(before, frozenset(), frozenset(), None))
        self.start = self._number((fresh, self._frames(()), False))

    def __len__(self) -> int:
        """How many states have been met."""
        return len(self._states)

    def breaches(self, string: Sequence[int], owners_bits: Sequence[int]) -> Iterator[Violation]:
        """All that the rules have against a pair string, those behind the acceptors too."""
        return breaches(self.rules, string, owners_bits)

    def is_fresh(self, state: int) -> bool:
        """Whether no pair has been read yet."""
        return self._rules.values[self._states[state][0]].gaps is None

    def step(self, state: int, pair: int, filter_bits: int) -> int:
        """Read a pair that is owned by a morph with these filter bits."""
        filter_bits &= self._relevant[pair]
        target = self._steps.get((state, pair, filter_bits))
        if target is None:
            target = self._steps[state, pair, filter_bits] = self._step(state, pair, filter_bits)
        return target

    def _step(self, state: int, pair: int, filter_bits: int) -> int:
        rules, frames, word = self._states[state]
        if word and self.pairs.sides[pair][0] != NOTHING:
            if isinstance(word, _Owner):
                return DEAD
            word = False
        elif isinstance(word, _Owner):
            filter_bits = word.filter_bits & self._relevant[pair]
        if (moved := self._frame_steps.get((frames, pair))) is None:
            moved = self._frame_steps[frames, pair] = self._step_frames(self._frames.values[frames], pair)
        following = DEAD if moved == DEAD else self._rule_steps.get((rules, pair, filter_bits))
        if following is None:
            following = self._step_rules(self._rules.values[rules], pair, filter_bits)
            self._rule_steps[rules, pair, filter_bits] = following
        return DEAD if following == DEAD else self._number((following, moved, word))

    def _marked(self, before: int, uses: Iterable[_Use], filter_bits: int) -> list[tuple[int, _Run]]:
        """Start a run at a mark for each rule that may apply here."""
        tables, states = self._tables, self._befores.values[before]
        return [
            (centre, (number, state))
            for bit, number, centre in uses
            if filter_bits & bit == bit and (state := tables[number][states[number]].get(MARK)) is not None
        ]

    def _advance(self, runs: Iterable[_Run], pair: int) -> set[_Run]:
        tables = self._tables
        return {(number, to) for number, state in runs if (to := tables[number][state].get(pair, DEAD)) != DEAD}

    def _step_rules(self, rules: _Rules, pair: int, filter_bits: int) -> int:
        required = []
        if self._licensing[pair]:
            required.append({run for _, run in self._marked(rules.before, self._licensing[pair], filter_bits)})
            if not required[0]:
                return DEAD
        required += [self._advance(runs, pair) for runs in rules.required]
        gaps = self._marked(rules.before, self._inserting, filter_bits) if rules.gaps is None else rules.gaps
        inserted = 1 << pair if self.pairs.sides[pair][0] == NOTHING else 0
        forbidden = self._advance([*rules.forbidden, *(run for centre, run in gaps if not centre & inserted)], pair)
        forbidden.update([run for _, run in self._marked(rules.before, self._forbidding[pair], filter_bits)])
        required = [runs - forbidden for runs in required if self._sure.isdisjoint(runs)]
        if not all(required) or not self._sure.isdisjoint(forbidden):
            return DEAD
        if (before := self._before_steps.get((rules.before, pair))) is None:
            before = self._before_steps[rules.before, pair] = self._step_before(rules.before, pair)
        if before == DEAD:
            return DEAD
        after = frozenset([gap for gap in self._marked(before, self._inserting, filter_bits) if not gap[0] & inserted])
        return self._rules(_Rules(before, frozenset(forbidden), frozenset(map(frozenset, required)), after))

    def _step_before(self, before: int, pair: int) -> int:
        rows = zip(self._tables, self._befores.values[before], strict=True)
        states = tuple([table[state].get(pair, DEAD) for table, state in rows])
        return DEAD if DEAD in states[self._contexts :] else self._befores(states)

    def _step_frames(self, frames: _Frames, pair: int) -> int:
        read = (*self.pairs.sides[pair], pair)
        moved = []
        for binding, threads in frames:
            following = frozenset(
                ((side, language), state if read[side] == NOTHING else language.step(state, read[side]))
                for (side, language), state in threads
            )
            if binding and any(state == DEAD for _, state in following):
                return DEAD
            moved.append((binding, following))
        return self._frames(tuple(moved))

    def apply(self, state: int, operation: Operation) -> int:
        """Pass a bracket."""
        if not self._checks_stretches:
            return state
        rules, frames, word = self._states[state]
        if isinstance(word, _Owner) and len(self._frames.values[frames]) == word.depth:
            return self._apply_around_owner(rules, self._frames.values[frames], word, operation)
        if (moved := self._applied.get((frames, operation))) is None:
            moved = self._applied[frames, operation] = self._apply(self._frames.values[frames], operation)
        return DEAD if moved == DEAD else self._number((rules, moved, word))

    def opened(self, state: int, opening: Opening) -> int:
        """Pass the bracket before the first morph."""
        if not self._checks_stretches or opening.word == "any":
            return state
        rules, frames, _ = self._states[state]
        if opening.word == "overt":
            return self._number((rules, frames, True))
        deeper: _Frames = ((True, frozenset()), *self._frames.values[frames])
        return self._number((rules, self._frames(deeper), _Owner(opening.filter_bits, len(deeper))))

    def _apply_around_owner(self, rules: int, frames: _Frames, owner: _Owner, operation: Operation) -> int:
        """Pass a bracket while the top frame holds the first morph of a word that has no symbol."""
        action, stretches = operation.action, operation.stretches
        if action in ("open", "watch"):
            return self._number((rules, self._apply(frames, operation), owner))
        if action == "add":  # A later sign, whose stretch is empty.
            is_met = all(language.accepts(()) for _, language in stretches)
            return self._number((rules, self._frames(frames), owner)) if is_met else DEAD
        due = [thread for thread in frames[-1][1] if action == "close" or thread[0] in stretches]
        left: _Frames = ((True, frames[0][1].union(due)), *(frames[1:] if action == "check" else frames[1:-1]))
        return self._number((rules, self._frames(left), owner._replace(depth=len(left))))

    def _apply(self, frames: _Frames, operation: Operation) -> int:
        action, stretches = operation.action, operation.stretches
        started = frozenset((stretch, 0) for stretch in stretches)
        if action in ("open", "watch"):
            return self._frames((*frames, (action == "open", started)))
        binding, threads = frames[-1]
        if action == "add":
            return self._frames((*frames[:-1], (binding, threads | started)))
        for stretch, reached in threads:
            if (action == "close" or stretch in stretches) and reached not in stretch[1].finals:
                return DEAD
        return self._frames(frames if action == "check" else frames[:-1])

    def accepts(self, state: int) -> bool:
        """Whether the word may end here."""
        if state not in self._accepting:
            number, frames, word = self._states[state]
            rules, filter_bits = self._rules.values[number], word.filter_bits if isinstance(word, _Owner) else 0
            gaps = self._marked(rules.before, self._inserting, filter_bits) if rules.gaps is None else rules.gaps
            acceptors = list(enumerate(self._befores.values[rules.before]))[self._contexts :]
            self._accepting[state] = (
                self._is_as_told(word, self._frames.values[frames])
                and not self._advance([*rules.forbidden, *(run for _, run in gaps)], EDGE)
                and all(self._advance(runs, EDGE) for runs in rules.required)
                and sum(to in self._automata[n].finals for n, to in self._advance(acceptors, EDGE)) == len(acceptors)
            )
        return self._accepting[state]

    @staticmethod
    def _is_as_told(word: _Word, frames: _Frames) -> bool:
        if isinstance(word, _Owner):
            return all(reached in language.finals for (_, language), reached in frames[0][1])
        return not word

    def spellings(self, state: int, symbol: int, filter_bits: int) -> tuple[Spelling, ...]:
        """The ways to read one lexical symbol, with the insertions after it, and before it at the word's start."""
        filter_bits &= self.relevant[symbol]
        found = self._spellings.get((state, symbol, filter_bits))
        if found is None:
            budget = Budget()
            starts = [Spelling((), "", state, False)]
            if self.is_fresh(state):
                starts = self._insertions(starts[0], filter_bits, budget)
            own = self.pairs.by_lexical[symbol]
            read = [one for start in starts for one in self._read(start, own, filter_bits)]
            found = tuple([way for one in read for way in self._insertions(one, filter_bits, budget)])
            self._spellings[state, symbol, filter_bits] = found
        return found

    def insertions_alone(self, state: int) -> list[Spelling]:
        """The ways to spell a word that has no lexical symbol."""
        return self._insertions(Spelling((), "", state, False), 0, Budget())

    def _read(self, so_far: Spelling, pairs: Iterable[int], filter_bits: int) -> list[Spelling]:
        """A spelling with each of some pairs that can follow it."""
        read, surface, state, endless = so_far
        texts, sides = self.pairs.symbols.decomposed, self.pairs.sides
        return [
            Spelling((*read, pair), surface + texts[sides[pair][1]], to, endless)
            for pair in pairs
            if (to := self.step(state, pair, filter_bits)) != DEAD
        ]

    def _insertions(self, start: Spelling, filter_bits: int, budget: Budget) -> list[Spelling]:
        """`start`, and `start` with each run of insertions. A run that loops is marked, and not repeated."""
        found = []
        looped = set()
        agenda: list[tuple[Spelling, tuple[int, ...]]] = [(start, (start.state,))]
        while agenda:
            spelling, passed = agenda.pop()
            found.append(spelling)
            budget.spend(4)
            for longer in self._read(spelling, self.pairs.insertions, filter_bits):
                if longer.state not in passed and not longer.endless:
                    agenda.append((longer, (*passed, longer.state)))
                elif longer.state not in looped:
                    looped.add(longer.state)
                    agenda.append((longer._replace(endless=True), passed))
        return found
