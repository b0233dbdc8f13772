"""Ranked constraints, applied to one word, with a tableau."""

from __future__ import annotations

from collections.abc import Container, Sequence
from typing import NamedTuple

from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.dfa import Dfa
from morphls.lexicons.unification.grammar import Constraint, Neighbours, WordGrammar


class Row(NamedTuple):
    """What one constraint did to one morph."""

    constraint: Constraint
    outcome: str
    """`no match`, `applied`, `skipped` (it would leave nothing), or `skipped for the word` (so at another morph)."""
    form: Dfa
    """What is left."""


def letter(grammar: WordGrammar, neighbours: Neighbours, condition_bits: int, form: Dfa) -> int:
    """What a morph is to a context."""
    return sum(
        1 << bit
        for bit, condition in enumerate(neighbours.conditions)
        if grammar.holds(condition, condition_bits, form)
    )


def tableau(
    grammar: WordGrammar, condition_bits: Sequence[int], forms: Sequence[Dfa], copies: Container[int] = ()
) -> list[list[Row]]:
    """For each morph of a word, one row per constraint. None matches a morph that is a copy."""
    rows: list[list[Row]] = [[] for _ in forms]
    for constraint in grammar.constraints:
        demanded: list[list[Dfa]] = [[] for _ in forms]
        for target, neighbours, wanted in constraint.demands:
            for index, form in enumerate(forms):
                if index in copies:
                    continue
                if grammar.holds(target, condition_bits[index], form) and _fits(
                    grammar, neighbours, condition_bits, forms, index
                ):
                    demanded[index].append(wanted)
        left = [
            op.intersect(form, op.union(*them)) if them else form for form, them in zip(forms, demanded, strict=True)
        ]
        given_up = constraint.per_word and any(form.is_empty for form in left)
        for index, form in enumerate(left):
            if not demanded[index]:
                rows[index].append(Row(constraint, "no match", form))
            elif form.is_empty or given_up:
                rows[index].append(
                    Row(constraint, "skipped" if form.is_empty else "skipped for the word", forms[index])
                )
            else:
                rows[index].append(Row(constraint, "applied", form))
        forms = [column[-1].form for column in rows]
    return rows


def _fits(
    grammar: WordGrammar, neighbours: Neighbours | None, condition_bits: Sequence[int], forms: Sequence[Dfa], index: int
) -> bool:
    if neighbours is None:
        return True
    letters = [letter(grammar, neighbours, *morph) for morph in zip(condition_bits, forms, strict=True)]
    return neighbours.before.accepts([neighbours.edge, *letters[:index]]) and neighbours.after.accepts(
        [neighbours.edge, *letters[:index:-1]]
    )
