"""Puts other symbols, labels or whole transducers in the place of some labels."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from morphls.fst.acceptors.nfa import Nfa
from morphls.fst.transducers.transducer import Label, LabelTable, Transducer, named_in, relabelled


def substitute_symbol(transducer: Transducer, old: str, new: Sequence[str]) -> Transducer:
    """On both sides. The old symbol becomes one of the other symbols; the new ones cease to be."""
    if old not in transducer.symbols:
        return transducer

    def image(label: Label) -> list[Label]:
        if old not in label:
            return [label]
        upper, lower, _ = label
        return [Label(symbol if upper == old else upper, symbol if lower == old else lower) for symbol in new]

    result = relabelled(transducer, image)
    return result if old in new else _forgetting(result, old)


def _forgetting(transducer: Transducer, symbol: str) -> Transducer:
    return replace(transducer, symbols=transducer.symbols - {symbol}, reserved=transducer.reserved - {symbol})


def substitute_label(transducer: Transducer, old: Label, new: Sequence[Label]) -> Transducer:
    result = relabelled(transducer, lambda label: new if label == old else [label])
    if old in transducer.used.values():
        for symbol in named_in([old]) - named_in(result.used.values()):
            result = _forgetting(result, symbol)
    return result


def substitute_transducer(transducer: Transducer, old: str, new: Transducer) -> Transducer:
    """In the place of each arc that has the old symbol on both sides."""
    if not any(old in label for label in transducer.used.values()):
        return _forgetting(transducer, old)
    table = LabelTable([transducer, new])
    outer, inner = table.paths_of(transducer), table.paths_of(new)
    replaced = table.bit(Label(old, old))
    nfa = Nfa(len(outer))
    for source, row in enumerate(outer.rows):
        for mask, target in row:
            nfa.arc(source, mask & ~replaced, target)
            if mask & replaced:
                nfa.insert(source, inner, target)
    result = table.transducer(nfa.determinise([0], outer.finals))
    is_gone = not any(old in label for label in result.used.values())
    return _forgetting(result, old) if is_gone else result
