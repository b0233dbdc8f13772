"""Follows symbols down a cascade, to find those that a rule waits for in vain, and the rules that never apply."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from morphls.formalisms.xerox.characters import Twins, difference, is_one_letter
from morphls.formalisms.xerox.nets import Step
from morphls.formalisms.xerox.tree import Node
from morphls.formalisms.xerox.wording import warning
from morphls.formalisms.xfst.script import Script
from morphls.formalisms.xfst.stages import symbols_of
from morphls.fst.transducers.algebra import language
from morphls.fst.transducers.changes import changing, examples, first_paths, keeps, reading_only
from morphls.fst.transducers.composition import compose
from morphls.fst.transducers.transducer import LOWER, OTHER, UPPER, Transducer, string
from morphls.limits import LimitError, checkpoint
from morphls.model.stage import Stage
from morphls.stages.flags import is_flag
from morphls.text.diagnostic import Diagnostic, Related
from morphls.text.source import Span

_LARGEST_STEP = 3_000
"""The most states or labels of a step that is looked into. A model of spelling errors has far more."""
_STRANGER = OTHER + "?"
"""One symbol that no script names."""
_MOST_STATES = 60
"""Of the language that is followed back from a rule. With more, the rule is given the benefit of the doubt."""


def symbols_after(stages: Sequence[Stage], symbols: Iterable[str]) -> frozenset[str]:
    """At least all that some stages write if they are given these."""
    found = frozenset(symbols)
    for stage in stages:
        found = frozenset(output for symbol in ("", *found) for output in stage.outputs(symbol)) - {""}
    return found


def check_flow(
    script: Script, steps: Sequence[Step], given: frozenset[str] | None, reported: Sequence[Diagnostic]
) -> list[Diagnostic]:
    """`given` are the symbols that the first step may read; with None, any. A `reported` name has its warning."""
    flow = _Flow(script, given, {one.span.text for one in reported})
    found: dict[Span, list[Diagnostic]] = {}
    for step in steps:
        checkpoint()
        if step.span.text in flow.misspelt or not _can_be_followed(step):
            flow = _Flow(script, None, flow.misspelt)
            continue
        if step.is_rule and not step.is_inverted and found.get(step.span) != []:
            found[step.span] = list(flow.faults(step))  # A rule that is used twice need apply only once.
        flow.follow(step)
    by_cause: dict[str, list[Diagnostic]] = {}
    for diagnostic in (diagnostic for diagnostics in found.values() for diagnostic in diagnostics):
        by_cause.setdefault(diagnostic.summary, []).append(diagnostic)
    return [_as_one(*alike) for alike in by_cause.values()]


def _as_one(first: Diagnostic, *others: Diagnostic) -> Diagnostic:
    again = tuple(Related(one.span, "and here") for one in others[:5])
    edits = tuple(edit for one in (first, *others) for fix in one.fixes for edit in fix.edits)
    return replace(first, related=first.related + again, fixes=tuple(replace(fix, edits=edits) for fix in first.fixes))


def _can_be_followed(step: Step) -> bool:
    if step.is_broken or step.has_lexicon or step.term.compile():
        return False
    return max(len(step.term.transducer), len(step.term.transducer.labels)) <= _LARGEST_STEP


class _Flow:
    """What can reach one point of a cascade."""

    def __init__(self, script: Script, given: frozenset[str] | None, misspelt: Collection[str]) -> None:
        self.misspelt = misspelt
        self._script = script
        self._all = symbols_of(script) | {OTHER}
        self._possible = self._all if given is None or OTHER in given else given
        self._removed_by: dict[str, Step] = {}
        self._before: list[Step] = []

    def _readable(self, transducer: Transducer) -> Transducer:
        """Its paths that read only possible symbols."""
        has_others = not self._possible <= transducer.symbols
        named = frozenset(one for one in transducer.symbols if one in self._possible or self._is_unjudged(one))
        return _reading_only(transducer, named | {OTHER} if has_others else named)

    def _is_unjudged(self, symbol: str) -> bool:
        return symbol not in self._all or is_flag(symbol)

    def follow(self, step: Step) -> None:
        transducer = self._readable(step.term.transducer)
        written = transducer.side(LOWER)
        if transducer.invents_symbols:
            written |= self._all
        elif OTHER in written:
            written = written - {OTHER} | self._possible - transducer.symbols
        self._removed_by.update(dict.fromkeys(self._possible - written, step))
        self._possible = frozenset(written)
        self._before.append(step)

    def faults(self, step: Step) -> Iterator[Diagnostic]:
        """A rule without a context may clear up what is gone already, as long as it does something."""
        assert step.node is not None
        words = [(word.text, step.span.source.span(word.start, word.end)) for word in _read_by(step.node)]
        if any(text in self.misspelt for text, _ in words):
            return
        missing: dict[str, list[Span]] = {}
        for text, span in words:
            if span in self._script.scope.symbols and text not in self._possible and not self._is_unjudged(text):
                missing.setdefault(text, []).append(span)
        transducer = step.term.transducer
        is_dead = _changing(self._readable(transducer)).paths.is_empty
        if is_dead and not _is_meant_to_change(step):
            return
        if not is_dead and not any(node.operator == "_" for node in step.node.walk()):
            missing = {symbol: spans for symbol, spans in missing.items() if symbol not in self._removed_by}
        notes = [f"so {_called(step)} never applies"] if is_dead else []
        unwritten = [one for symbol, spans in missing.items() if (one := self._unwritten(symbol, spans, notes))]
        if unwritten:
            yield from unwritten
        elif is_dead and _changing(transducer).paths.is_empty:
            yield self._dead(step, "nothing can meet both its match and its context")
        elif is_dead:
            yield self._dead(step, "it needs a symbol that no earlier stage writes")
        elif culprit := self._bleeder(transducer):
            reason = f"from {_called(culprit)} on, the earlier stages write nothing that it would change"
            yield self._dead(step, reason, [(self._heading(culprit), "this comes first")])

    def _unwritten(self, symbol: str, spans: list[Span], notes: list[str]) -> Diagnostic | None:
        """A letter that the lexicon just happens to lack is no fault."""
        summary = f"no earlier stage writes `{symbol}`"
        if remover := self._removed_by.get(symbol):
            related = [(self._heading(remover), f"no `{symbol}` is left after this")]
            return warning(
                "undeclared-symbol", spans, f"{summary}: {_called(remover)} leaves none", *notes, related=related
            )
        if twin := Twins(self._possible).of(symbol):
            fix = (f"Change to `{twin}`", twin) if all(span.text == symbol for span in spans) else None
            return warning("undeclared-symbol", spans, summary, difference(symbol, twin), *notes, fix=fix)
        if is_one_letter(symbol):
            return None
        hint = "hint: a lexc file writes it as one symbol only if it is among the `Multichar_Symbols`"
        if symbol.isalpha() and self._possible.issuperset(symbol):
            hint = f"hint: this is one symbol; for {len(symbol)} letters, write `{{{symbol}}}`"
            return warning(
                "undeclared-symbol", spans, summary, *notes, hint, fix=("Write it as letters", f"{{{symbol}}}")
            )
        return warning("undeclared-symbol", spans, summary, *notes, hint)

    def _heading(self, step: Step) -> Span:
        """The name of the definition that is this step, or else the step's first line."""
        for definition in self._script.definitions:
            if definition.name == step.name and definition.net and definition.net.steps[0].span == step.span:
                return definition.span
        return step.span.source.span(step.span.start, min(step.span.end, step.span.source.line_end(step.span.start)))

    def _dead(self, step: Step, reason: str, related: Sequence[tuple[Span, str]] = ()) -> Diagnostic:
        return warning("dead-rule", [self._heading(step)], f"{_called(step)} never applies: {reason}", related=related)

    def _bleeder(self, rule: Transducer) -> Step | None:
        """The last step such that nothing that it and the later ones write is changed by the rule."""
        earlier = [step.term.transducer for step in self._before]
        if any(_is_written(earlier, example) for example in _inputs(rule)):
            return None
        wanted = _triggers(rule)
        for step in self._before[::-1]:
            before = _sources(step.term.transducer, wanted)
            if before is None:
                return None
            if before.paths.is_empty:
                return step
            wanted = before
            earlier.pop()
            if any(_is_written(earlier, upper) for upper, _ in first_paths(wanted, 3)):
                return None
        return None


def _called(step: Step) -> str:
    return f"the rule `{step.title}`" if step.is_rule else f"`{step.title}`"


def _read_by(rule: Node) -> Iterator[Node]:
    """The words in its matches, and in the contexts that look at its input."""
    for group in rule.operands:
        if "<" in group.operands[0].text:
            continue
        for part in group.operands:
            if part.operator == "mapping" and len(part.operands) > 1:
                yield from _wanted(part.operands[0])
            elif part.operator == "_" and group.text == "||":
                yield from _wanted(part)


def _wanted(node: Node) -> Iterator[Node]:
    """Its words, but for those that it only rules out or passes over."""
    if node.operator in ("name", "quoted", "letter"):
        yield node
    elif node.operator not in ("\\", "~", "call", "`", ".o.", ":"):
        operands = node.operands[:1] if node.operator in ("-", "/") else node.operands
        for operand in operands:
            yield from _wanted(operand)


def _is_meant_to_change(step: Step) -> bool:
    """`a -> a` only keeps a place for a rule, and `a -> ~[?*]` is a filter."""
    groups = [operand.value for operand in step.term.operands()]
    return any(not rule.change.is_acceptor for rules in groups for rule in rules)


_reading_only = lru_cache(1024)(reading_only)
_changing = lru_cache(1024)(changing)


def _is_written(cascade: Sequence[Transducer], example: tuple[str, ...]) -> bool:
    """A quick search for a string from which the cascade makes the example. It may miss one."""
    for transducer in reversed(cascade):
        source = _source(transducer, example)
        if source is None:
            return False
        example = source
    return True


@lru_cache(32768)
def _source(transducer: Transducer, example: tuple[str, ...]) -> tuple[str, ...] | None:
    if keeps(transducer, example):
        return example
    sources = _sources(transducer, string(_STRANGER if symbol == OTHER else symbol for symbol in example))
    return next((upper for upper, _ in first_paths(sources, 1)), None) if sources else None


@lru_cache(1024)
def _inputs(rule: Transducer) -> list[tuple[str, ...]]:
    """Some strings that it changes, also between other symbols."""
    found = [upper for upper, _ in examples(rule, 4)]
    padded = [one for upper in found for one in ((OTHER, *upper, OTHER), (OTHER, *upper), (*upper, OTHER))]
    return found + [one for one in padded if keeps(_triggers(rule), one)]


@lru_cache(1024)
def _triggers(rule: Transducer) -> Transducer:
    return language(_changing(rule), UPPER).reserving(())


@lru_cache(4096)
def _sources(transducer: Transducer, wanted: Transducer) -> Transducer | None:
    """The strings from which a transducer makes a wanted one; None if that is a large language."""
    if len(wanted) > _MOST_STATES or len(transducer) > 10 * _MOST_STATES or any(map(is_flag, wanted.symbols)):
        return None
    try:
        return language(compose(transducer.reserving(()), wanted), UPPER)
    except LimitError:
        return None
