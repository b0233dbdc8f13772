"""The value of an expression: one transducer, and also the steps of which it is the composition."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

from morphls.formalisms.xerox import meaning
from morphls.formalisms.xerox.terms import Term, term
from morphls.formalisms.xerox.tree import Dialect, Node
from morphls.fst.transducers.algebra import invert
from morphls.fst.transducers.flags import eliminate_flags, flags_among
from morphls.fst.transducers.transducer import ANYTHING
from morphls.lexicons.continuation.links import Continuations
from morphls.limits import Budget
from morphls.text.source import Span


class Step(NamedTuple):
    """One operand of a composition."""

    term: Term
    span: Span
    """The expression or the command that makes it."""
    node: Node | None = None
    name: str = ""
    """Empty until a definition has named it."""
    is_inverted: bool = False
    """Whether it has been inverted since it was written."""
    lexicon: Continuations[Any] | None = None
    """If it is nothing but a lexicon."""
    has_lexicon: bool = False
    """Whether a lexicon went into it, so that it may be costly to build."""
    alternatives: tuple[Net, ...] = ()
    """If it is a union that has a lexicon: the operands, as they were before any inversion."""
    shown_flags: frozenset[str] = frozenset()
    """The flag diacritics of other steps that do not pass it unseen."""
    is_broken: bool = False
    """Whether a fault has been reported in it. It then changes nothing."""

    @property
    def is_rule(self) -> bool:
        return self.node is not None and self.node.operator == "replace"

    @property
    def title(self) -> str:
        """Its name, or else the beginning of its text."""
        if self.name:
            return self.name
        text = " ".join(self.span.text[:200].split())
        return text if len(text) <= 40 else f"{text[:39]}…"


class Net(NamedTuple):
    term: Term
    steps: tuple[Step, ...]
    """From the upper side to the lower."""
    flags: frozenset[str] = frozenset()
    """The flag diacritics that it mentions."""

    @property
    def has_lexicon(self) -> bool:
        return any(step.has_lexicon for step in self.steps)

    @property
    def is_broken(self) -> bool:
        return any(step.is_broken for step in self.steps)


def made(
    function: Callable[..., Any], arguments: Sequence[Net | Hashable], span: Span, node: Node | None = None
) -> Net:
    """The net of one step that a function makes of some nets and constants."""
    nets = [argument for argument in arguments if isinstance(argument, Net)]
    if any(net.is_broken for net in nets):
        return broken(span)
    result = term(function, *(argument.term if isinstance(argument, Net) else argument for argument in arguments))
    flags = frozenset[str]().union(*(net.flags for net in nets))
    return Net(result, (Step(result, span, node, has_lexicon=any(net.has_lexicon for net in nets)),), flags)


def _anything() -> object:
    return ANYTHING


def broken(span: Span) -> Net:
    return Net(term(_anything), (Step(term(_anything), span, is_broken=True),))


def named(net: Net, name: str) -> Net:
    """Steps that have a name keep it. Several others are numbered."""
    nameless = [index for index, step in enumerate(net.steps) if name and not step.name]
    steps = list(net.steps)
    for number, index in enumerate(nameless, 1):
        steps[index] = steps[index]._replace(name=f"{name} ({number})" if len(nameless) > 1 else name)
    return net._replace(steps=tuple(steps))


def composed(nets: Sequence[Net], dialect: Dialect, flags_are_unseen: bool) -> Net:
    Budget("states").spend(sum(len(net.steps) for net in nets))
    flags = frozenset[str]().union(*(net.flags for net in nets))
    steps = [step for net in nets for step in net.steps]
    if flags and not flags_are_unseen:
        steps = [step._replace(shown_flags=step.shown_flags | flags) for step in steps]
    result = term(meaning.compose, dialect, flags_are_unseen, *(net.term for net in nets))
    return Net(result, tuple(steps), flags)


def as_union_of(net: Net, alternatives: Sequence[Net]) -> Net:
    """Note what a net is the union of, so that a lexicon in it need not be built into one transducer."""
    if not net.has_lexicon:
        return net
    return net._replace(steps=(net.steps[0]._replace(alternatives=tuple(alternatives)),))


def cascades(net: Net) -> list[Net]:
    """The nets whose union it is, once each union that has a lexicon is multiplied out. Only their steps count."""
    found, agenda, budget = [], [net], Budget("alternatives")
    while agenda:
        budget.spend()
        one = agenda.pop()
        at = next((at for at, step in enumerate(one.steps) if step.alternatives), None)
        if at is None:
            found.append(one)
            continue
        union = one.steps[at]
        for alternative in reversed(union.alternatives):
            inner = named(inverted(alternative) if union.is_inverted else alternative, union.name).steps
            inner = tuple(step._replace(shown_flags=step.shown_flags | union.shown_flags) for step in inner)
            agenda.append(one._replace(steps=one.steps[:at] + inner + one.steps[at + 1 :]))
    return found


def inverted(net: Net) -> Net:
    steps = [step._replace(term=_inverse(step.term), is_inverted=not step.is_inverted) for step in net.steps]
    return net._replace(term=_inverse(net.term), steps=tuple(reversed(steps)))


def _inverse(one: Term) -> Term:
    return next(one.operands()) if one.function is invert else term(invert, one)


def eliminated(net: Net, feature: str | None, span: Span) -> Net:
    """A lexicon obeys its flags in any case, so a cascade that has one stays a cascade."""
    gone = {symbol for symbol, flag in flags_among(net.flags).items() if feature in (None, flag.feature)}
    if not gone:
        return net
    result = made(eliminate_flags, [net, feature], span)._replace(flags=net.flags - gone)
    return result._replace(steps=net.steps) if net.has_lexicon else result
