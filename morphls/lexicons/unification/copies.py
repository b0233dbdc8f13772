"""Writes out the copies in a network, for the morphs of one input or of a whole lexicon.

No automaton can say that two stretches are equal, so the network of all words only brackets them. That costs nothing
for each entry. Here each string that the source can spell gets its own way through the brackets, which then demand
just that string. The result is a network like any other.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from functools import cache
from typing import NamedTuple

from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.components import cycles, reachable
from morphls.fst.acceptors.dfa import Dfa
from morphls.lexicons.unification import placer
from morphls.lexicons.unification.chart import NotRegularError
from morphls.lexicons.unification.entries import Entry, EntryClass, Lexicon
from morphls.lexicons.unification.flatten import Numbering
from morphls.lexicons.unification.network import Network, Slot, Step, variants
from morphls.lexicons.unification.placement import Items, Owned, form_brackets
from morphls.lexicons.unification.shared_forms import Occurrence, occurrence_of
from morphls.lexicons.unification.sites import with_infixes_announced
from morphls.limits import Budget
from morphls.stages.twolevel.product import Operation

Candidate = tuple[int, Entry | EntryClass, int]
"""A morph that may stand between two positions of an input. A class will do if it is not listed."""


def for_input(network: Network, candidates: Iterable[Candidate]) -> Network:
    """A network without copies that has at least the words which some candidates make.

    Raises `NotRegularError` if there is no end to the strings that are copied.
    """
    return _Writer(network, candidates, Budget()).network() if network.has_shared_forms else network


def for_lexicon(network: Network, lexicon: Lexicon) -> Network:
    """As `for_input`, for all words."""
    if not network.has_shared_forms:
        return network
    return _Writer(network, ((0, entry, 0) for entry in lexicon), Budget("transducer_states")).network()


class _State(NamedTuple):
    place: int
    registers: tuple[tuple[int, str], ...] = ()
    within: tuple[str, ...] = ()
    """The strings of the occurrences that are open, outermost first."""


_Point = tuple[_State, int]
"""With a position in the input."""

_Read = tuple[_Point, str, placer.Frames]
"""With what a source has spelled up to there."""

_ENDLESS = "shares the FORM of a sign that can have endlessly many"


def _substrings(text: str) -> list[str]:
    ends = range(len(text) + 1)
    return list(dict.fromkeys(text[start:end] for start in ends for end in ends[start:]))


def _is_within(part: str, text: str) -> bool:
    """Whether a text has some symbols in order, perhaps with infixes between them."""
    symbols = iter(text)
    return all(symbol in symbols for symbol in part)


def _owned(forms: Iterable[str], filter_bits: int = 0) -> list[Items]:
    return [tuple([Owned(ord(symbol), filter_bits) for symbol in form]) for form in forms]


class _Writer:
    def __init__(self, network: Network, candidates: Iterable[Candidate], budget: Budget) -> None:
        self._network, self._budget = with_infixes_announced(network) if network.has_sites else network, budget
        self._entries: dict[EntryClass, dict[str, dict[Entry, None]]] = {}
        self._forms: dict[tuple[int, EntryClass], dict[int, set[str]]] = {}
        """By start and class, then by end: the listed forms."""
        for start, morph, end in candidates:
            entry_class = morph.entry_class if isinstance(morph, Entry) else morph
            forms = self._forms.setdefault((start, entry_class), {}).setdefault(end, set())
            if isinstance(morph, Entry) and entry_class.is_listed:
                forms.add(morph.form)
                self._entries.setdefault(entry_class, {}).setdefault(morph.form, {})[morph] = None
        self._classes = {entry_class for _, entry_class in self._forms}
        self._texts: dict[int, dict[str, None]] = {}
        self._language, self._sources = cache(self._language_of), cache(self._sources_after)

    def network(self) -> Network:
        states: Numbering[_State] = Numbering()
        states(_State(0))
        arcs = [[(step, states(target)) for step, target in self._steps(state)] for state in states.things]
        tags = [self._network.tags[state.place] for state in states.things]
        return Network(arcs, tags, [[] for _ in arcs], self._network.effective)

    def _language_of(self, text: str) -> Dfa:
        return op.string(map(ord, text))

    def _steps(self, state: _State) -> Iterator[tuple[Step, _State]]:
        for step, target in self._network.arcs[state.place]:
            self._budget.spend()
            following, occurrence = state._replace(place=target), occurrence_of(step)
            if isinstance(step, Slot):
                if (slot := self._filled(step, state)) is not None:
                    yield slot, following
            elif occurrence is None:
                yield step, following
            elif step.action == "open":
                yield from self._opened(occurrence, following)
            else:
                yield self._brackets(state.within[-1] if state.within else "")[1], self._closed(occurrence, following)

    def _brackets(self, text: str) -> tuple[Operation, Operation]:
        return form_brackets(self._language(text), is_own=self._network.has_sites)

    def _parts(self, text: str, known: Collection[str]) -> list[str]:
        """Those of some strings that may be spelled within a text."""
        if self._network.has_sites:
            self._budget.spend(len(known) // 16)
            return [part for part in known if _is_within(part, text)]
        return [part for part in _substrings(text) if part in known]

    def _filled(self, slot: Slot, state: _State) -> Slot | None:
        """A slot with just what can stand in it within the open occurrence, or None if nothing can."""
        if not state.within or slot.entry_class.is_copy:
            return slot
        text = state.within[-1]
        if slot.copied is not None:
            if not slot.copied.accepts(map(ord, text)):
                return None
            return slot._replace(form=self._language(text), copied=None, filter_bits=slot.filter_bits if text else 0)
        if slot.form is not None:
            return slot if slot.entry_class in self._classes else None
        by_form = self._entries.get(slot.entry_class)
        if by_form is None:
            return None
        entries = tuple(entry for part in self._parts(text, by_form) for entry in by_form[part])
        return slot._replace(entries=entries) if entries else None

    def _opened(self, occurrence: Occurrence, state: _State) -> Iterator[tuple[Step, _State]]:
        register = occurrence.register
        bound = None if occurrence.is_first else dict(state.registers).get(register)
        for text in self._choices(occurrence, state) if bound is None else [bound]:
            self._budget.spend()
            registers = (*state.registers, (register, text)) if bound is None else state.registers
            yield self._brackets(text)[0], _State(state.place, registers, (*state.within, text))

    def _closed(self, occurrence: Occurrence, state: _State) -> _State:
        registers = list(state.registers)
        own = [index for index, (register, _) in enumerate(registers) if register == occurrence.register]
        if occurrence.is_last and own:
            del registers[own[-1]]
        return _State(state.place, tuple(registers), state.within[:-1])

    def _choices(self, occurrence: Occurrence, state: _State) -> Collection[str]:
        """The strings that a register may get at an occurrence that starts here."""
        if occurrence.is_source:
            sources = [state.place]
        elif occurrence.is_first:
            sources = self._sources(occurrence.register, state.place)
        else:  # The register was filled outside the source that is being read.
            sources = [
                target
                for row in self._network.arcs
                for step, target in row
                if isinstance(step, Operation) and step.action == "open"
                if (other := occurrence_of(step)) and other.is_source and other.rule is occurrence.rule
            ]
        spelled = [self._spelled_from(place, occurrence) for place in sources]
        if state.within:
            return dict.fromkeys(part for texts in spelled for part in self._parts(state.within[-1], texts))
        return dict.fromkeys(text for texts in spelled for text in texts)

    def _sources_after(self, register: int, start: int) -> list[int]:
        """The states at which the source starts, for a register that has just been filled."""
        found: dict[int, None] = {}

        def successors(node: tuple[int, int]) -> Iterator[tuple[int, int]]:
            place, nested = node
            for step, target in self._network.arcs[place]:
                occurrence = occurrence_of(step)
                if occurrence is None or occurrence.register != register or isinstance(step, Slot):
                    yield target, nested
                elif step.action == "close":
                    yield target, nested - occurrence.is_last
                elif occurrence.is_source and not occurrence.is_first and not nested:
                    found[target] = None
                else:
                    yield target, nested + occurrence.is_first

        reachable([(start, 0)], successors)
        return list(found)

    def _spelled_from(self, place: int, occurrence: Occurrence) -> dict[str, None]:
        """At least the strings that the candidates spell in the source that starts at a state."""
        if place not in self._texts:
            self._texts[place] = {}  # A source that copies itself spells nothing.
            self._texts[place] = dict.fromkeys(sorted(self._read_source(place, occurrence)))
        return self._texts[place]

    def _read_source(self, place: int, occurrence: Occurrence) -> set[str]:
        arcs: dict[_Point, list[tuple[list[Items], _Point]]] = {}
        entering: dict[_Point, list[_Point]] = {}

        def successors(point: _Point) -> list[_Point]:
            arcs[point] = list(self._moves(*point))
            for _, target in arcs[point]:
                entering.setdefault(target, []).append(point)
            return [target for _, target in arcs[point]]

        starts = [(_State(place), position) for position in {start for start, _ in self._forms}]
        ends = {point for point in reachable(starts, successors) if self._ends_source(point[0])}
        useful = reachable(ends, lambda point: entering.get(point, ()))
        for part in map(set, cycles(useful, lambda point: [target for _, target in arcs[point] if target in useful])):
            repeated = (form for point in part for forms, target in arcs[point] if target in part for form in forms)
            if any(isinstance(item, Owned) for form in repeated for item in form):
                raise NotRegularError(occurrence.rule, grows=False, how=_ENDLESS)

        def longer(read: _Read) -> list[_Read]:
            point, text, frames = read
            moves = ((form, target) for forms, target in arcs[point] if target in useful for form in forms)
            found = [(to, text + more, after) for form, to in moves for after, more in placer.spelled(frames, form)]
            self._budget.spend(len(found))
            return found

        reads: list[_Read] = [(start, "", ()) for start in starts]
        return {text for point, text, _ in reachable(reads, longer) if point in ends}

    def _ends_source(self, state: _State) -> bool:
        steps = (step for step, _ in self._network.arcs[state.place] if isinstance(step, Operation))
        return not state.within and any(occurrence_of(step) and step.action == "close" for step in steps)

    def _moves(self, state: _State, position: int) -> Iterator[tuple[list[Items], _Point]]:
        """The steps within a source, each with what it may add. An inner occurrence adds its string as it opens."""
        for step, target in self._steps(state):
            if isinstance(step, Slot):
                for end, listed in self._forms.get((position, step.entry_class), {}).items():
                    forms = listed if step.form is None else variants(step.form)
                    yield [()] if state.within else _owned(forms, step.filter_bits), (target, end)
            elif state.within:
                yield [()], (target, position)
            elif not self._leaves_source(state, target):
                yield _owned(target.within) or [(step,)], (target, position)

    def _leaves_source(self, state: _State, target: _State) -> bool:
        steps = (step for step, to in self._network.arcs[state.place] if to == target.place)
        return any(isinstance(step, Operation) and occurrence_of(step) and step.action == "close" for step in steps)
