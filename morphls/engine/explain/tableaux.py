"""Says in words what a ranking did to a morph's forms."""

from __future__ import annotations

from itertools import islice

from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.alphabet import Symbols
from morphls.fst.acceptors.dfa import Dfa
from morphls.lexicons.unification.derivation import Morph
from morphls.lexicons.unification.tableau import Row
from morphls.text.quoting import quote

_SAMPLES = 4


def show_forms(symbols: Symbols, forms: Dfa) -> str:
    """The members of a language, or its shortest ones."""
    if forms == op.any_of(symbols.all):
        return "any form"
    found = [quote(symbols.join(string)) for string in islice(forms.strings(), _SAMPLES + 1)]
    more = "" if len(found) <= _SAMPLES else " and more" if forms.is_finite else " and endlessly more"
    return ", ".join(found[:_SAMPLES]) + more if found else "nothing"


def is_ranked(morph: Morph) -> bool:
    """Whether any constraint matches a morph."""
    return any(row.outcome != "no match" for row in morph.tableau)


def show_outcome(symbols: Symbols, morph: Morph, index: int) -> str:
    """Whether one of the constraints matched, and what it left or why it was skipped."""
    row = morph.tableau[index]
    if row.outcome == "applied":
        is_idle = index and morph.tableau[index - 1].form == row.form
        return "matches, and takes nothing away" if is_idle else f"matches, and leaves {show_forms(symbols, row.form)}"
    if row.outcome == "skipped":
        higher = _overruling(morph, index)
        cause = "the morph allows" if higher is None else f"constraint {morph.tableau.index(higher) + 1} left"
        return f"matches, but is skipped: it fits no form that {cause}"
    if row.outcome == "no match":
        return "does not match"
    return "matches, but is skipped for the whole word: it would leave nothing of another morph"


def _overruling(morph: Morph, index: int) -> Row | None:
    """The row above a constraint that took away all that it demands; None if the morph's own form does."""
    wanted = op.union(*(demand.form for demand in morph.tableau[index].constraint.demands))
    first = next((row for row in morph.tableau[:index] if op.intersect(row.form, wanted).is_empty), None)
    if first is not None:
        return first if first.outcome == "applied" else None
    return deciding(morph.tableau[:index])


def deciding(rows: tuple[Row, ...]) -> Row | None:
    """The row after which the forms stayed as they are."""
    applied = [row for row in rows if row.outcome == "applied"]
    return next((row for row in applied if row.form == applied[-1].form), None)
