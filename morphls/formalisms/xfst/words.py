"""Parts a script that makes words into its lexicon and the stages on each side of that."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from morphls.formalisms.xerox import nets
from morphls.formalisms.xerox.nets import Net, Step
from morphls.formalisms.xerox.unfolding import classes_of
from morphls.fst.runtime.flags import Flag
from morphls.fst.transducers.flags import flags_among
from morphls.fst.transducers.transducer import LOWER, OTHER, UPPER, Transducer
from morphls.lexicons.continuation.links import END, Continuations, Link, Symbols
from morphls.text.place import Place


class Parted(NamedTuple):
    """Both lists of steps begin at the lexicon, and read what it gives them."""

    lexicon: Step
    below: tuple[Step, ...]
    above: tuple[Step, ...]

    @property
    def built(self) -> tuple[Step, ...]:
        """The steps that must be compiled."""
        stages = self.below + self.above
        return stages if self.lexicon.lexicon else (self.lexicon, *stages)


def parted(net: Net) -> list[Parted]:
    """One for each lexicon in a union.

    The upper side of a lexc file is the side of the readings, even where the script has inverted the whole.
    """
    cascades = nets.cascades(net)
    lexicons = [step for one in cascades for step in one.steps if step.has_lexicon]
    if lexicons and all(step.is_inverted for step in lexicons):
        cascades = [nets.inverted(one) for one in cascades]
    return [_parted(one) for one in cascades]


def _parted(net: Net) -> Parted:
    def merit(index: int) -> tuple[bool, bool]:
        step = net.steps[index]
        return step.lexicon is not None and not step.is_inverted, step.has_lexicon

    index = max(range(len(net.steps)), key=merit)
    lexicon = net.steps[index]
    above = nets.inverted(net._replace(steps=net.steps[:index])).steps
    return Parted(lexicon._replace(lexicon=None) if lexicon.is_inverted else lexicon, net.steps[index + 1 :], above)


def begins_with_words(net: Net) -> bool:
    """Whether its first step lists what may be read, or has flags to obey, and so is no mere rule."""
    first = net.steps[0]
    if first.is_broken or first.term.compile():
        return False
    symbols = first.term.transducer.side(UPPER)
    return OTHER not in symbols or bool(flags_among(symbols))


@dataclass(slots=True, eq=False)
class _ArcLink(Link):
    written: Place

    @property
    def place(self) -> Place:
        return self.written


class TransducerLexicon(Continuations[Any]):
    """Each state of a transducer is a class, and each path is one entry."""

    def __init__(self, transducer: Transducer, name: str, place: Place) -> None:
        def link(upper: Symbols, lower: Symbols, flags: tuple[Flag, ...], target: str, weight: float) -> Link:
            return _ArcLink(upper, lower, flags, target, name, weight, place)

        classes = classes_of(transducer, name, END, link)
        self.root = name if name != END else f'"{END}"'
        self.links = {self.root: [link((), (), (), next(iter(classes)), 0.0)], **classes}
        self.wildcard = set()
        if OTHER in transducer.side(UPPER) | transducer.side(LOWER):
            self.wildcard = {*transducer.symbols, OTHER} - flags_among(transducer.symbols).keys()
