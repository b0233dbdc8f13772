"""Patterns and rules, drawn as the smallest automata for what they allow."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.alphabet import EDGE, MARK, NOTHING, Pairs, Symbols
from morphls.fst.acceptors.dfa import Dfa, labels, mask_of
from morphls.ide.drawing import Notation, picture, without_edges, words
from morphls.model.picture import Picture
from morphls.stages.twolevel.rules import Rule, frame

Sets = Mapping[str, Sequence[int]]


def of_symbols(name: str, language: Dfa, symbols: Symbols, sets: Sets) -> Picture:
    masks = {title: mask_of(members) for title, members in sets.items()}
    return picture(name, language, Notation(symbols.all, symbols.show, masks))


def of_pairs(name: str, language: Dfa, pairs: Pairs, sets: Sets) -> Picture:
    """As in a pattern, a set or a symbol alone stands for all its pairs."""
    symbols = pairs.symbols
    masks = {symbols.show(symbol): pairs.with_lexical(1 << symbol) for symbol in labels(symbols.all)}
    masks |= {title: pairs.with_lexical(mask_of(members)) for title, members in sets.items()}

    def show(pair: int) -> str:
        is_alone = len(pairs.by_lexical[pairs.sides[pair][0]]) == 1
        return pairs.show(pair) if is_alone else ":".join(map(symbols.show, pairs.sides[pair]))

    return picture(name, language, Notation(pairs.all, show, masks))


def of_rule(name: str, variants: Sequence[Rule], sets: Sets) -> Picture:
    return of_pairs(name, allowed_by(variants), variants[0].pairs, sets)


def allowed_by(variants: Sequence[Rule]) -> Dfa:
    """The pair strings that one rule allows where its filter holds."""
    pairs = variants[0].pairs
    marked, anything = frame(pairs.all), op.any_of(pairs.all | 1 << EDGE)

    def filled(places: Dfa, centre: int) -> Dfa:
        return op.relabel(places, lambda mask: mask & ~(1 << MARK) | centre * (mask >> MARK & 1))

    faults = [filled(rule.where, rule.forbidden) for rule in variants]
    for pair in labels(mask_of(pair for rule in variants if rule.licenses for pair in labels(rule.centre))):
        licensed = op.union(*(rule.where for rule in variants if rule.centre >> pair & 1))
        faults.append(filled(op.subtract(marked, licensed), 1 << pair))
    for rule in variants:
        if rule.demands and rule.inserts:
            sides = (rule.centre & pairs.with_lexical(1 << NOTHING), 1 << MARK)
            beside = op.concat(anything, op.union(op.chain(sides), op.chain(reversed(sides))), anything)
            faults.append(op.relabel(op.subtract(rule.where, beside), lambda mask: mask, 1 << MARK))
    return without_edges(op.subtract(words(pairs.all), op.union(*faults)))
