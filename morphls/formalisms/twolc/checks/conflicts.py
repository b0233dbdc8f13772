"""`rule-conflict` and `dead-rule` for twolc rules. HFST compiles both, so they are warnings."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from morphls.formalisms.twolc.alphabet import EDGE, MARK
from morphls.formalisms.twolc.comments import OPTION
from morphls.formalisms.twolc.contexts import everywhere, holds, witness
from morphls.formalisms.twolc.rules import Constraint, RuleSet
from morphls.formalisms.twolc.tree import ZERO, Rule, written
from morphls.formalisms.xerox.wording import listed, warning
from morphls.fst.acceptors.dfa import Dfa
from morphls.fst.acceptors.operations import union
from morphls.limits import LimitError, checkpoint
from morphls.text.diagnostic import Diagnostic


def check_dead_rules(rules: RuleSet) -> Iterator[Diagnostic]:
    by_rule: dict[Rule, list[Constraint]] = {rule: [] for rule in rules.file.rules if rule not in rules.broken}
    for constraint in rules.written:
        by_rule.get(constraint.rule, []).append(constraint)
    anywhere = everywhere(rules.alphabet.all)
    for rule, constraints in by_rule.items():
        checkpoint()
        why = note = ""
        with suppress(LimitError):
            if all(one.centre.is_empty for one in constraints):
                why = "" if rules.broken else "its centre matches no feasible pair"
            elif all(witness(one.context, anywhere) is None for one in constraints):
                why = "no word fits its context" + (" and escapes its `except`" if rule.exceptions else "")
                banned = [
                    rules.alphabet.show(one.pair)
                    for one in rules.constraints
                    if one.rule is rule and one.arrow == "=>" and one.pair is not None and not one.partners
                ]
                note = f"so it allows {listed(banned)} nowhere" if banned else ""
        if why:
            yield warning(
                "dead-rule", [rules.file.span(rule.name)], f"the rule `{rule.title}` can never apply: {why}", note
            )


def check_conflicts(rules: RuleSet) -> Iterator[Diagnostic]:
    """One warning for two rules, however many of their copies and centres clash."""
    by_symbol: dict[str, list[Constraint]] = {}
    copies: dict[tuple[Rule, str, int], list[Constraint]] = {}
    for constraint in rules.constraints:
        if constraint.pair is not None:
            copies.setdefault((constraint.rule, constraint.arrow, constraint.pair), []).append(constraint)
    for (_, _, pair), group in copies.items():
        with suppress(LimitError):
            whole = replace(group[0], context=union(*(one.context for one in group)))
            by_symbol.setdefault(rules.alphabet.sides[pair][0], []).append(whole)
    found: dict[frozenset[Rule], list[tuple[Constraint, Constraint, tuple[int, ...]]]] = {}
    for constraints in by_symbol.values():
        for index, demanding in enumerate(constraints):
            if demanding.arrow == "<=":
                for place, other in enumerate(constraints):
                    checkpoint()
                    if other.arrow == "<=":
                        is_opposed = place < index and other.pair != demanding.pair
                    else:
                        is_opposed = other.pair == demanding.pair and (
                            other.arrow == "/<=" or _may_exceed(rules, demanding)
                        )
                    with suppress(LimitError):
                        if is_opposed and (word := witness(demanding.context, other.context, other.arrow == "=>")):
                            found.setdefault(frozenset((demanding.rule, other.rule)), []).append(
                                (demanding, other, word)
                            )
    for clashes in found.values():
        yield _conflict(rules, clashes)


def _may_exceed(rules: RuleSet, demanding: Constraint) -> bool:
    """Whether it can demand its pair where no `=>` allows it. A broken rule might allow it anywhere."""
    return demanding.rule.arrow == "<=" and not rules.broken


def example(rules: RuleSet, masks: Sequence[int], centre: str, contexts: Sequence[tuple[Dfa, bool]]) -> str:
    """A witness that is inside or outside each of some contexts, with the word's edges only where they matter."""
    alphabet = rules.alphabet
    word = [MARK if mask == 1 << MARK else alphabet.example(mask) for mask in masks]
    plain, mark = alphabet.example(alphabet.all & ~(1 << EDGE)), word.index(MARK)

    def fits(pairs: list[int], at: int) -> bool:
        return all(holds(context, pairs, at, at + 1) == wanted for context, wanted in contexts)

    shown = [f"[{centre}]" if pair == MARK else alphabet.show(pair) for pair in word]
    open_left, open_right = fits([EDGE, plain, *word[1:]], mark + 1), fits([*word[:-1], plain, EDGE], mark)
    return " ".join(shown[open_left : len(shown) - open_right])


def _conflict(rules: RuleSet, clashes: list[tuple[Constraint, Constraint, tuple[int, ...]]]) -> Diagnostic:
    demanding, other, word = min(clashes, key=lambda clash: len(clash[2]))
    assert demanding.pair is not None and other.pair is not None
    alphabet, file = rules.alphabet, rules.file
    symbol, pair = alphabet.sides[demanding.pair][0], alphabet.show(demanding.pair)
    earlier, later = sorted((other, demanding), key=lambda one: one.rule.name.start)
    shown = example(
        rules,
        word,
        written(symbol) if symbol else " ",
        [(demanding.context, True), (other.context, other.arrow != "=>")],
    )
    lead, hint = "both apply in", "hint: narrow one of them with `except`"
    what = "different insertions at one place" if symbol == ZERO else f"different things of `{written(symbol)}`"
    if other.arrow == "=>":
        names = listed(rule.title for rule in (other.rule, *other.partners))
        summary = f"`{demanding.rule.title}` demands `{pair}` outside the context of {names}, where alone it may stand"
        lead = "it is demanded and not allowed in"
        hint = f"hint: write `{demanding.rule.title}` with `<=>`, so that it allows what it demands"
    elif other.arrow == "/<=":
        summary = f"`{demanding.rule.title}` demands `{pair}` where `{other.rule.title}` forbids it"
    elif earlier.rule is later.rule:
        summary = f"`{later.rule.title}` demands {what}: `{alphabet.show(other.pair)}` and `{pair}`"
        if demanding.values == other.values:
            hint = "hint: `<=` demands each pair of a centre by itself; for a choice, write the centre as `<[ … ]>`"
        else:
            hint = "hint: the values of its variables must choose different contexts; is `matched` missing?"
    else:
        summary = f"`{earlier.rule.title}` and `{later.rule.title}` demand {what}"
        for wide, narrow in ((earlier, later), (later, earlier)):
            with suppress(LimitError):
                if witness(narrow.context, wide.context, True) is None and witness(wide.context, narrow.context, True):
                    hint = (
                        f"hint: add the narrower context to `{wide.rule.title}` as an `except`; or, if you compile "
                        f"with `hfst-twolc --resolve`, say so in a comment `{OPTION}`"
                    )
    symbols = dict.fromkeys(written(alphabet.sides[one.pair][0]) for one, _, _ in clashes if one.pair is not None)
    symbols.pop(written(symbol))

    def says(one: Constraint) -> str:
        verb = {"<=": "demands {}", "/<=": "forbids {}", "=>": "allows {} only here"}[one.arrow]
        return verb.format(alphabet.show(one.pair or 0))

    found = warning(
        "rule-conflict",
        [file.span(later.rule.name)],
        summary,
        f"{lead}: {shown}, so no word can be spelled with this sequence",
        f"the same holds of {listed(symbols)}" if symbols else "",
        hint,
        related=[(file.span(earlier.rule.name), says(earlier))] if earlier.rule is not later.rule else (),
    )
    return replace(found, label=says(later))
