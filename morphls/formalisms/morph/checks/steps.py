"""Ordered rules against the words: `dead-rule`, `open-filter` and `unbounded`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from unicodedata import normalize

from morphls.engine.branch import Branch
from morphls.engine.morphology import Morphology
from morphls.formalisms.morph.checks.step_inputs import APPLIES, IS_OPEN, MOST_MORPHS, Passage, StepInputs, Words
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors.alphabet import NOTHING, Pairs, show_symbol
from morphls.fst.acceptors.components import cycles
from morphls.fst.acceptors.dfa import labels, mask_of
from morphls.lexicons.unification.chart import NotRegularError
from morphls.lexicons.unification.derivation import Word
from morphls.lexicons.unification.lexicon import UnificationLexicon
from morphls.lexicons.unification.network import Slot
from morphls.lexicons.unification.repetition import repetitions
from morphls.model.stage import Stage
from morphls.stages.cascade import cascade
from morphls.stages.rewrite import RewriteStage
from morphls.stages.steps import Step
from morphls.stages.twolevel.product import RuleProduct
from morphls.text.finding import Finding
from morphls.text.place import Place


def check_steps(compilation: MorphCompilation) -> Iterator[Finding]:
    lexicons = compilation.lexicons
    if not compilation.declarations.rewriting.steps or compilation.whole.is_damaged or lexicons.spoilt:
        return
    inputs = StepInputs(compilation)
    branches = {branch: inputs.words(branch) for branch in _longest(compilation.morphology.branches)}
    with_words = {branch: words for branch, words in branches.items() if not _is_empty(words)}
    dead: dict[Place, Finding | None] = {}
    for branch, words in (with_words or dict.fromkeys(branches)).items():
        passages = list(inputs.of_words(words, branch.below)) if words else []
        for step, finding in _dead_steps(compilation, inputs, branch, words, passages):
            dead[step.place] = dead.get(step.place, finding) and finding
        if words and isinstance(branch.lexicon, UnificationLexicon):
            for passage in passages:
                stages = _up_to(branch, passage.step)
                yield from _open_filter(compilation, inputs, words, stages, passage)
                if not branch.lexicon.is_finite:
                    yield from _unbounded(compilation, stages, passage)
    yield from filter(None, dead.values())


def _steps(branch: Branch) -> list[Step]:
    return [stage.step for stage in branch.below if isinstance(stage, RewriteStage)]


def _up_to(branch: Branch, step: Step) -> Sequence[Stage]:
    count = next(n for n, stage in enumerate(branch.below, 1) if isinstance(stage, RewriteStage) and stage.step is step)
    return branch.below[:count]


def _longest(branches: Sequence[Branch]) -> list[Branch]:
    """Those with steps. Where one lexicon also has accepted spellings, only the branch that has these."""
    found: list[Branch] = []
    for branch in sorted(filter(_steps, branches), key=lambda one: -len(one.below)):
        longer = (one for one in found if one.given_lexicon is branch.given_lexicon)
        if not any(one.below[: len(branch.below)] == branch.below for one in longer):
            found.append(branch)
    return found


def _is_empty(words: Words | None) -> bool:
    return words is not None and words.are_all and not any(words.letters.finals)


# Steps that never apply.


def _dead_steps(
    compilation: MorphCompilation, inputs: StepInputs, branch: Branch, words: Words | None, passages: list[Passage]
) -> Iterator[tuple[Step, Finding | None]]:
    """Each step of a branch, with a finding if it is certain to apply in none of its words."""
    steps = _steps(branch)
    applying = {passage.step.place for passage in passages if passage.has(APPLIES)}
    if len(applying) < len(steps) and not (words and words.are_all and len(passages) == len(steps)):
        last = max(number for number, step in enumerate(steps, 1) if step.place not in applying)
        passages = list(islice(inputs.of_all_strings(branch), last))
    idle = {one.step.place: number for number, one in enumerate(passages) if not one.has(APPLIES)}
    for step in steps:
        number = None if step.place in applying else idle.get(step.place)
        yield step, None if number is None else _dead_step(compilation, inputs, passages[: number + 1])


def _dead_step(compilation: MorphCompilation, inputs: StepInputs, passages: Sequence[Passage]) -> Finding:
    step = passages[-1].step
    summary = f"the step `{step.name}` applies in no word"
    for earlier in reversed(passages[:-1]):
        changes = inputs.changes(earlier.inputs, step)
        if changes is not None and Passage(step, earlier.inputs, changes).has(APPLIES):
            summary += f": the earlier step `{earlier.step.name}` takes its cases away"
            related = ((earlier.step.place, "before this, it would apply"),)
            hint = f"hint: move it above `{earlier.step.name}`, or write it for what that step leaves"
            return Finding("dead-rule", step.place, summary, "", related, (hint,))
    reaching = {letter.lower for passage in passages for letter in passage.inputs.alphabet}
    for symbol, place in _dropped_symbols(compilation, step):
        if symbol not in reaching:
            shown = show_symbol(symbol)
            summary += f": the two-level rules have removed every `{shown}` before any step sees it"
            hint = f"hint: declare `{shown}` as itself, and let a last step `{shown} -> 0` delete it"
            return Finding("dead-rule", step.place, summary, "", ((place, "it is dropped here"),), (hint,))
    what = "target, context and filter" if step.filters else "target and context"
    return Finding("dead-rule", step.place, summary, notes=(f"its {what} never occur together in what reaches it",))


def _dropped_symbols(compilation: MorphCompilation, step: Step) -> Iterator[tuple[str, Place]]:
    """Those in a step's targets and contexts that an alphabet pairs with `0`, each with the place of that pair."""
    unit, scope = step.place.anchor, compilation.scope
    if not (isinstance(unit, Unit) and isinstance(node := unit.node, tree.Step)):
        return
    for part in (part for whole in (*(one.target for one in node.changes), *node.contexts) for part in whole.walk()):
        if isinstance(part, tree.Name | tree.String):
            for text in (part.text, *part.text) if isinstance(part, tree.String) else (part.text,):
                if place := scope.pairs.get((scope.symbols.number(text) or NOTHING, NOTHING)):
                    yield text, place


# Filters that are undecided.


def _open_filter(
    compilation: MorphCompilation, inputs: StepInputs, words: Words, stages: Sequence[Stage], passage: Passage
) -> Iterator[Finding]:
    reading = inputs.reading_with(IS_OPEN, words, stages) if passage.has(IS_OPEN) else None
    if reading is None:
        return
    morphology, step, reading = compilation.morphology, passage.step, normalize("NFC", reading)
    slots = (slot for row in morphology.morphotactics.sample.arcs for slot, _ in row if isinstance(slot, Slot))
    features = {slot.entry_class: name for slot in slots for bit, name in slot.undecided if step.filters >> bit & 1}
    for entry in (morph.entry for word in _candidates(morphology, reading) for morph in word.morphs):
        if feature := features.get(entry.entry_class):
            summary = (
                f"the filter of `{step.name}` is undecided in `{reading}`: "
                f"nothing gives `{entry.name}` a value for `{feature}`"
            )
            notes = (
                "so the word comes out both with and without the step",
                f"hint: give `{feature}` a value, perhaps by a `default`; if both are meant, list the values with `|`",
            )
            related = ((morphology.details.place(entry), f"`{feature}` is left open here"),)
            yield Finding("open-filter", step.place, summary, "", related, notes)
            return


def _candidates(morphology: Morphology, reading: str) -> Iterator[Word]:
    """Where its affixes nest without end, those of the short words that the steps were tried on."""
    try:
        yield from morphology.candidates(reading)
    except NotRegularError:
        parser = morphology.own_parser
        names = parser.names(reading)
        for entries in parser.lexicon.plan(names, MOST_MORPHS).sequences(names, parser.entries):
            yield from (word for word in parser.words_of(entries) if word.reading == reading)


# Morphs that repeat, and that a step deletes.


def _unbounded(compilation: MorphCompilation, stages: Sequence[Stage], passage: Passage) -> Iterator[Finding]:
    changes, step = passage.changes, passage.step

    def deletions(state: int) -> list[tuple[str, int]]:
        letters = ((changes.alphabet[label], target) for label, target in changes.arcs(state))
        return [(letter.upper, target) for letter, target in letters if not letter.lower]

    loops = map(set, cycles(range(len(changes)), lambda state: [target for _, target in deletions(state)]))
    deleted = {symbol for loop in loops for state in loop for symbol, to in deletions(state) if symbol and to in loop}
    if not deleted:
        return
    morphology, symbols, before = compilation.morphology, compilation.scope.symbols, cascade(stages[:-1])
    silent = mask_of(n for n in labels(symbols.all) if not {"", *deleted}.isdisjoint(before.outputs(symbols.texts[n])))
    pairs = Pairs(symbols, [(n, NOTHING if silent >> n & 1 else n) for n in labels(symbols.all)])
    lenient = RuleProduct(pairs, checks_stretches=False)
    rule = next(iter(repetitions(morphology.morphotactics, lenient, morphology.lexicon, silent, silent)), None)
    hint = "hint: give the mother a type or a value that its own daughter cannot have, or let the step delete less"
    if rule is None:
        summary = f"the step `{step.name}` deletes morphs that can repeat without end"
        yield Finding("unbounded", step.place, summary, notes=(hint,))
    else:
        summary = f"the rule `{rule.name}` can be applied again and again without end, as a step deletes what it adds"
        yield Finding("unbounded", rule.place, summary, "", ((step.place, "this step"),), (hint,))
