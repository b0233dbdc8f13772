"""The stages on one side of a lexicon, with all that the engine has learnt of them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from morphls.engine.analyser import Analyser
from morphls.engine.speller import Speller
from morphls.model.lexicon import Lexicon, Network, Placing
from morphls.model.stage import UNKNOWN, Stage
from morphls.stages.cascade import cascade, unfiltered
from morphls.stages.flags import FlagKeeper, features_written, flag_in
from morphls.stages.joiner import without_first

_MOST_SIDES = 8
_MOST_NETWORKS = 512
CHECK_EVERY = 16
MOST_LEARNT = 300_000
"""After so many steps and sets of states, all is forgotten, the stages' states too. A text then runs in flat memory."""


class Walks:
    """States are numbered afresh in each of these, so a search keeps to one."""

    def __init__(self, stage: Stage) -> None:
        self.stage, self.speller = stage, Speller(stage)
        self._analysers: dict[Network, Analyser] = {}
        self._latest: Analyser | None = None

    def analyser(self, network: Network) -> Analyser:
        found = self._analysers.get(network)
        if found is None:
            if len(self._analysers) > _MOST_NETWORKS:
                self._analysers = {}
            found = self._analysers[network] = Analyser(network, self.speller)
        self._latest = found
        return found

    def __len__(self) -> int:
        """How much has been learnt."""
        return len(self.speller) + (0 if self._latest is None else len(self._latest))

    def __bool__(self) -> bool:
        return True

    @cached_property
    def unfiltered(self) -> Walks:
        """Through the stages as they are if any filter may hold."""
        return Walks(unfiltered(self.stage))


class Side:
    def __init__(self, lexicon: Lexicon, stages: Sequence[Stage], joiner: str, *, obeys_flags: bool = True) -> None:
        self._lexicon, self.joiner = lexicon, joiner
        self.own_features = features_written(stages if obeys_flags else ())
        """Those of the flags that these stages bring in. They are obeyed at the far end of the stages."""
        self.own_stages = list(stages)
        """Those that are given, and after them the one that obeys these flags."""
        if self.own_features:
            symbols = lexicon.flags.union(*(stage.symbols for stage in stages))
            flags = (symbol for symbol in symbols if (flag := flag_in(symbol)) and flag.feature in self.own_features)
            self.own_stages.append(FlagKeeper(frozenset(flags)))
        first = [without_first(joiner)] if joiner else []
        self.stages = first + self.own_stages
        self.given = slice(len(first), len(first) + len(stages))
        """Where those that are given stand among all."""
        self.stage = cascade(self.stages)
        if isinstance(lexicon, Placing):
            self.stage = lexicon.placing(self.stage)
        self._walks, self._searches = Walks(self.stage), 0

    @classmethod
    def of(cls, lexicon: Lexicon, stages: tuple[Stage, ...], joiner: str = "") -> Side:
        """The same object, with all that it has learnt, for as long as the lexicon's networks and the stages last."""
        learnt = lexicon.learnt
        side: Side = learnt.pop((stages, joiner), None) or cls(lexicon, stages, joiner)
        learnt[stages, joiner] = side
        for oldest in list(learnt)[:-_MOST_SIDES]:
            learnt.pop(oldest, None)
        return side

    def first(self, count: int) -> Side:
        """Just so many of `own_stages`, for a passing question. Only all of them together obey their flags."""
        if count == len(self.own_stages):
            return self
        return Side(self._lexicon, self.own_stages[:count], self.joiner, obeys_flags=False)

    @property
    def walks(self) -> Walks:
        """Ask once for each search."""
        self._searches += 1
        if not self._searches % CHECK_EVERY and len(self._walks) > MOST_LEARNT:
            self._walks = Walks(self.stage.afresh())
        return self._walks

    @cached_property
    def writes_unknown(self) -> bool:
        return any(UNKNOWN in self.stage.outputs(symbol) for symbol in ("", *self.stage.symbols - {UNKNOWN}))
