"""One word in full: its morphs, and one alignment for each stage."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple
from unicodedata import normalize

from morphls.engine.branch import Branch
from morphls.engine.side import Side
from morphls.engine.speller import text_of
from morphls.engine.spelling import Loop, Move, Trail, spellings
from morphls.engine.strangers import Input, filled
from morphls.fst.acceptors.alphabet import show_symbol
from morphls.lexicons.unification import derivation as unification
from morphls.model.lexicon import Described, Morph, Paths, Piece, Step
from morphls.model.stage import Objection, Ruled, RuleUse, Stage
from morphls.stages.cascade import IDENTITY, pairs_of
from morphls.text.place import Place

_FIRST_FEW = 5
"""So many words are derived of morphs that have no end of them."""


class Column(NamedTuple):
    input: str
    output: str
    morph: int
    """The number of the morph that owns it."""

    @property
    def shown(self) -> str:
        """As a rule would write it."""
        upper, lower = (show_symbol(normalize("NFC", symbol)) for symbol in (self.input, self.output))
        return upper if upper == lower else f"{upper}:{lower}"


@dataclass(frozen=True)
class Level:
    """What one stage does to one word."""

    stage: Stage
    columns: tuple[Column, ...]
    objections: tuple[Objection, ...] = ()
    """Only in an attempt at a word that is not derived."""
    find_uses: Callable[[], Iterable[RuleUse]] | None = field(default=None, compare=False)
    """For a stage that cannot tell them from the pairs alone."""

    @property
    def pairs(self) -> list[tuple[str, str]]:
        return [(column.input, column.output) for column in self.columns]

    @property
    def input(self) -> str:
        return normalize("NFC", "".join([text_of(column.input) for column in self.columns]))

    @property
    def output(self) -> str:
        return normalize("NFC", "".join([text_of(column.output) for column in self.columns]))

    @property
    def has_rules(self) -> bool:
        """Whether it is made of rules that hold at once."""
        return self.find_uses is not None or isinstance(self.stage, Ruled)

    @cached_property
    def uses(self) -> tuple[RuleUse, ...]:
        """The rules that apply, each where a pair of its centre stands."""
        if self.find_uses is not None:
            return tuple(self.find_uses())
        return tuple(self.stage.applied(self.pairs)) if isinstance(self.stage, Ruled) else ()


@dataclass(frozen=True)
class Derivation:
    reading: str
    surface: str
    morphs: tuple[Morph, ...]
    below: tuple[Level, ...]
    """From the lexicon to the word. Where there is no stage, one level changes nothing."""
    above: tuple[Level, ...] = ()
    """From the lexicon to the reading."""
    uppers: Sequence[Piece] = ()
    """What the first stage above is given. Each piece's morph is its number."""
    two_level: unification.Derivation | None = None
    """Of a word that a word grammar has built: its tree and features, and its way through the first stage."""

    @property
    def word(self) -> unification.Word | None:
        return self.two_level.word if self.two_level else None

    @property
    def changes(self) -> list[tuple[str, Level]]:
        """The stages that change something, each with its side, `below` or `above`. The spelling is not among them."""
        below = self.below[1:] if self.has_spelling else self.below
        sided = [*(("below", level) for level in below), *(("above", level) for level in self.above)]
        return [(side, level) for side, level in sided if level.input != level.output]

    @property
    def has_spelling(self) -> bool:
        """Whether the first level is best shown pair by pair, as it is that of two-level rules or of no stage."""
        return self.below[0].has_rules or self.below[0].stage is IDENTITY

    @property
    def places(self) -> set[Place]:
        """Those of the rules that apply, and of the other stages that change something."""
        levels = (*self.below, *self.above)
        changing = (level.stage.place for level in levels if not level.has_rules and level.input != level.output)
        return {*(use.place for level in levels for use in level.uses), *filter(None, changing)}

    def surface_of(self, morph: int) -> str:
        """The stretch of the word that one morph has become."""
        return normalize("NFC", "".join([text_of(one.output) for one in self.below[-1].columns if one.morph == morph]))


def levels_along(side: Side, stage: Stage, moves: Iterable[Move]) -> list[Level]:
    """Takes a way through the cascade of a side apart. Each piece's morph is its number.

    The stages that the engine adds are left out.
    """
    stages = side.stages or [IDENTITY]
    rows: list[list[Column]] = [[] for _ in stages]
    for move in moves:
        owner, bits = (move.piece.morph, move.piece.filter_bits) if move.piece else (0, 0)
        for row, pair in zip(rows, pairs_of(stage, move.taken, bits), strict=True):
            if pair is not None:
                row.append(Column(*pair, owner))
    levels = [Level(member, tuple(row)) for member, row in zip(stages, rows, strict=True)]
    return levels[side.given] or levels[:1]


def aligned(side: Side, pieces: Sequence[Step], texts: Iterable[str]) -> list[Level] | None:
    """The lightest way to write the first of some decomposed texts that can be written."""
    walks = side.walks
    for text in texts:
        for _, moves in Trail(Paths.chain(pieces), walks.speller, text).routes():
            return levels_along(side, walks.stage, moves)
    return None


def written(side: Side, pieces: Sequence[Step]) -> list[str]:
    """The decomposed texts that the stages of a side make of some morphs; the first few, if they have no end."""
    paths, speller = Paths.chain(pieces), side.walks.speller
    try:
        return sorted({text for text, _ in spellings(paths, speller)})
    except Loop:
        return list(islice(Trail(paths, speller).shortest(), _FIRST_FEW))


class Chain:
    """One path through a `Described` lexicon."""

    def __init__(self, branch: Branch, path: Sequence[Any]) -> None:
        lexicon = branch.lexicon
        assert isinstance(lexicon, Described)
        self.branch, self.path = branch, [morph for morph in path if morph is not None]
        described = list(lexicon.describe(self.path))
        self.morphs = tuple([morph for morph, _ in described])
        owners = {position: number for number, (_, stretch) in enumerate(described) for position in stretch}
        self.lowers: list[Piece] = []
        self.uppers: list[Piece] = []
        owner = 0
        for position, morph in enumerate(self.path):
            owner = owners.get(position, owner)
            self.lowers.append(Piece(owner, lexicon.lower(morph).symbols))
            self.uppers.append(Piece(owner, branch.lexicon.uppers(morph)[0].symbols))

    def owned(self, moves: Iterable[Move]) -> Iterator[Move]:
        """A way along this path, with the number of a morph in each piece."""
        owners, owner = iter(self.lowers), None
        for move in moves:
            if move.piece and move.piece.morph is not None and move.taken is None:
                owner = next(owners)
            yield move._replace(piece=owner)

    @property
    def upper_side(self) -> str:
        return normalize("NFC", "".join([text_of(symbol) for piece in self.uppers for symbol in piece.symbols]))

    def derivation(self, below: Sequence[Level], reading: Input | None, word: Input | None) -> Derivation:
        """With its first reading if none is given, or if it has none, its upper side. Strangers are put back."""
        strangers = next((one.strangers for one in (reading, word) if one and one.strangers), ())
        above: list[Level] = []
        if self.branch.above:
            texts = [normalize("NFD", reading.text)] if reading else written(self.branch.upper, self.uppers)[:1]
            above = aligned(self.branch.upper, self.uppers, texts) or []
        text = above[-1].output if above else self.upper_side
        morphs = self.morphs
        if strangers:
            below, above = ([_restored(level, strangers) for level in side] for side in (below, above))
            names, forms = iter(strangers), iter(strangers)
            morphs = tuple(one._replace(name=filled(one.name, names), form=filled(one.form, forms)) for one in morphs)
        if self.branch.lexicon.is_all_strings:
            morphs = tuple(morph._replace(place=below[0].stage.place) for morph in morphs)
        given = Input("", strangers)
        return Derivation(
            given.result(text), given.result(below[-1].output), morphs, tuple(below), tuple(above), self.uppers
        )

    def derivations(self, reading: Input | None, word: str | None = None) -> Iterator[Derivation]:
        """One for each of its words, or for just one."""
        branch = self.branch
        choices = [[text] for text in written(branch.lower, self.lowers)] if word is None else [branch.orders(word)]
        for texts in choices:
            below = aligned(branch.lower, self.lowers, texts)
            if below is not None:
                found = self.derivation(below, reading, None if word is None else branch.input(word))
                if word is None or found.surface == normalize("NFC", word):
                    yield found


def _restored(level: Level, strangers: Sequence[str]) -> Level:
    inputs, outputs = iter(strangers), iter(strangers)
    columns = [Column(filled(one.input, inputs), filled(one.output, outputs), one.morph) for one in level.columns]
    return Level(level.stage, tuple(columns), level.objections)


def chains(branch: Branch, paths: Iterable[Paths]) -> Iterator[Chain]:
    """Those that are shown differently."""
    seen = set()
    for pieces in (pieces for some in paths for pieces in some.chains()):
        chain = Chain(branch, [piece.morph for piece in pieces])
        if chain.morphs not in seen:
            seen.add(chain.morphs)
            yield chain


def derivations(branch: Branch, reading: str, word: str | None) -> list[Derivation]:
    """Through a `Described` lexicon, by word."""
    given = branch.input(reading)
    found = [one for chain in chains(branch, branch.lower_sides(given)) for one in chain.derivations(given, word)]
    return sorted(found, key=lambda one: one.surface)
