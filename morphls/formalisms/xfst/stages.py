"""Turns the steps of a composition into stages."""

from __future__ import annotations

from collections.abc import Collection
from functools import lru_cache
from typing import Any

from morphls.errors import MorphlsError
from morphls.formalisms.xerox import meaning, nets
from morphls.formalisms.xerox.nets import Step
from morphls.formalisms.xerox.tree import Dialect
from morphls.formalisms.xfst.reader import read_script
from morphls.formalisms.xfst.script import Script
from morphls.fst.transducers.transducer import Transducer
from morphls.lexicons.continuation.links import Continuations, is_flag
from morphls.query.files import File, UnreadableError
from morphls.stages.transducer import TransducerStage
from morphls.text.place import Place
from morphls.text.source import Source


def script_stages(script: Script, *, inverted: bool = False) -> list[TransducerStage]:
    """From the upper side to the lower or, if `inverted`, the other way. None is compiled until it is walked."""
    if script.result is None:
        return []
    net = nets.inverted(script.result) if inverted else script.result
    symbols = symbols_of(script)
    return [stage_of(step, symbols) for step in net.steps]


def symbols_of(script: Script) -> frozenset[str]:
    return frozenset(node.text for node in script.scope.symbols.values()) - script.placeholders


def place_of(step: Step) -> Place:
    return Place(step.span.source.span(0, 0), step.span.start, step.span.end)


def stage_of(step: Step, alphabet: Collection[str]) -> TransducerStage:
    """If it may write any symbol, it spells out those of the `alphabet`, so that later stages can read them."""

    def build() -> Transducer:
        transducer = meaning.seeing(step.term.transducer, step.shown_flags)
        if transducer.invents_symbols:
            return transducer.naming(symbol for symbol in alphabet if not is_flag(symbol))
        return transducer

    return TransducerStage(build, step.title, place_of(step))


class NoFiles:
    """The surroundings of a text that stands in no folder."""

    def exists(self, path: str) -> bool:
        return False

    def file(self, path: str) -> File:
        raise UnreadableError(path, "there is no such file")

    def lexicon(self, path: str) -> Continuations[Any]:
        raise UnreadableError(path, "there is no such file")


@lru_cache(256)
def expression_stages(text: str, name: str, *, inverted: bool = False) -> tuple[TransducerStage, ...]:
    """The stages of an expression of morphls's own, in HFST's dialect. They have no place."""
    script = Script(read_script(Source(name, text), Dialect.HFST, False), NoFiles())
    for fault in script.scope.diagnostics:
        raise MorphlsError(f"in the filter `{name}`: {fault.summary}")
    return tuple(_unplaced(stage, name) for stage in script_stages(script, inverted=inverted))


def _unplaced(stage: TransducerStage, name: str) -> TransducerStage:
    return TransducerStage(lambda: stage.transducer, name)
