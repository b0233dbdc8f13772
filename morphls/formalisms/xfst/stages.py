"""Turns the steps of a composition into stages."""

from __future__ import annotations

from collections.abc import Collection
from functools import lru_cache
from typing import Any

from morphls.errors import MorphlsError
from morphls.formalisms.xerox import meaning, nets
from morphls.formalisms.xerox.nets import Step
from morphls.formalisms.xerox.terms import Term
from morphls.formalisms.xerox.tree import Dialect
from morphls.formalisms.xfst.reader import read_script
from morphls.formalisms.xfst.script import Script
from morphls.fst.transducers.transducer import LOWER, OTHER, Transducer
from morphls.lexicons.continuation.links import Continuations, is_flag
from morphls.query.files import File, UnreadableError
from morphls.stages.transducer import TransducerStage
from morphls.text.place import Place
from morphls.text.source import Source, Span


def script_stages(script: Script, *, inverted: bool = False, alphabet: Collection[str] = ()) -> list[TransducerStage]:
    """From the upper side to the lower or, if `inverted`, the other way. None is compiled until it is walked.

    A stage that may write any symbol spells out those of the script and of the `alphabet`.
    """
    if script.result is None:
        return []
    net = nets.inverted(script.result) if inverted else script.result
    symbols = symbols_of(script).union(alphabet)
    return [stage_of(step, symbols) for step in net.steps]


def symbols_of(script: Script) -> frozenset[str]:
    return frozenset(node.text for node in script.scope.symbols.values()) - script.placeholders


def place_of(step: Step) -> Place:
    return _place(step.span)


def _place(span: Span) -> Place:
    return Place(span.source.span(0, 0), span.start, span.end)


def stage_of(step: Step, alphabet: frozenset[str]) -> TransducerStage:
    return _stage(step.term, step.shown_flags, alphabet, step.title, step.span, step.span.source)


@lru_cache(2048)
def _stage(
    term: Term, flags: frozenset[str], alphabet: frozenset[str], name: str, span: Span, version: Source
) -> TransducerStage:
    """Spans are equal in all versions of a file, so the `version` is needed to tell them apart."""

    def build() -> Transducer:
        transducer = meaning.seeing(term.transducer, flags)
        if any(label.side(LOWER) == OTHER and label.upper != label.lower for label in transducer.used.values()):
            return transducer.naming(symbol for symbol in alphabet if not is_flag(symbol))
        return transducer

    return TransducerStage(build, name, _place(span))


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
