"""A product of two-level rules as a stage."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import cast
from weakref import WeakValueDictionary

from morphls.fst.acceptors.dfa import DEAD
from morphls.model.stage import Arc, Stage
from morphls.stages.steps import Opening
from morphls.stages.twolevel.product import Operation, RuleProduct
from morphls.text.place import Place


class TwoLevelStage:
    """Its states are those of the product. A symbol that no alphabet declares has no way through."""

    name = "two-level rules"

    def __init__(self, product: RuleProduct) -> None:
        self.product = product
        self.start = product.start
        texts, sides = product.pairs.symbols.texts, product.pairs.sides
        self.symbols = frozenset(texts[1:])
        self._choices = {
            text: [(pair, texts[sides[pair][1]]) for pair in own]
            for text, own in zip(texts, product.pairs.by_lexical, strict=True)
        }

    @property
    def place(self) -> Place | None:
        return next((rule.place for rule in self.product.rules), None)

    @cached_property
    def filter_mask(self) -> int:
        return sum({1 << rule.filter for rule in self.product.rules if rule.filter is not None})

    def arcs(self, state: int, symbol: str, filter_bits: int) -> Sequence[Arc]:
        step = self.product.step
        return [
            Arc(output, 0.0, target)
            for pair, output in self._choices.get(symbol, ())
            if (target := step(state, pair, filter_bits)) != DEAD
        ]

    def pair_step(self, symbol: str, output: str) -> Callable[[int, int], int | None]:
        step, pair = self.product.step, next(pair for pair, other in self._choices[symbol] if other == output)
        return lambda state, filter_bits: None if (to := step(state, pair, filter_bits)) == DEAD else to

    def final(self, state: int) -> float | None:
        return 0.0 if self.product.accepts(state) else None

    def outputs(self, symbol: str) -> Collection[str]:
        return [output for _, output in self._choices.get(symbol, ())]

    def afresh(self) -> Stage:
        product = self.product
        return TwoLevelStage(RuleProduct(product.pairs, product.rules, product.acceptors))

    def after(self, state: int, bracket: Hashable) -> int | None:
        if isinstance(bracket, Opening):
            return self.product.opened(state, bracket)
        target = self.product.apply(state, cast("Operation", bracket))
        return None if target == DEAD else target

    def unfiltered(self) -> Stage:
        return self._unfiltered

    @cached_property
    def _unfiltered(self) -> Stage:
        product = self.product
        rules = [rule for rule in product.rules if rule.filter is None]
        for rule in product.rules:
            if rule.filter is not None and rule.licenses:
                rules.append(replace(rule, arrow="=>", filter=None))
        return TwoLevelStage(RuleProduct(product.pairs, rules, product.acceptors))


_STAGES: WeakValueDictionary[int, TwoLevelStage] = WeakValueDictionary()


def stage_of(product: RuleProduct) -> TwoLevelStage:
    """The same object for the same product, while anything holds it."""
    return _STAGES.get(id(product)) or _STAGES.setdefault(id(product), TwoLevelStage(product))
