"""Names, outline and hover in a twolc file."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache, partial

from morphls.compiler.compilation import Compilation
from morphls.compiler.editor import Editor
from morphls.formalisms.twolc import tree
from morphls.formalisms.twolc.alphabet import OTHER
from morphls.formalisms.twolc.checks.conflicts import example
from morphls.formalisms.twolc.checks.pairtests import columns, judge, rules_by_position
from morphls.formalisms.twolc.contexts import everywhere, witness
from morphls.formalisms.twolc.names import Use, uses_in
from morphls.formalisms.twolc.part import PAIR_TESTS, TwolcPart
from morphls.formalisms.twolc.reader import twolc_of
from morphls.formalisms.twolc.rules import RuleSet
from morphls.formalisms.twolc.tokens import KEYWORDS
from morphls.formalisms.twolc.tree import PairTest, Rule, TwolcFile, written
from morphls.formalisms.twolc.views import picture_of, report_of
from morphls.fst.acceptors.dfa import labels
from morphls.ide.completion import declared_names, typed_at
from morphls.limits import LimitError
from morphls.model.answers import Block, Completions, Hover, Line, Listing, Name, Occurrence, Topic
from morphls.model.picture import Picture
from morphls.model.report import WordReport
from morphls.query.files import File
from morphls.text.markdown import block, code, escape, grid, listed, paragraphs, prose
from morphls.text.names import nfc
from morphls.text.source import Span

_ARROWS = {
    "=>": "{} may stand only in this rule's contexts, but need not.",
    "<=": "In this rule's contexts there must be {}, which may stand elsewhere too.",
    "<=>": "In this rule's contexts there must be {}, and nowhere else.",
    "/<=": "In this rule's contexts there is never {}.",
}


_TYPED = re.compile(r'(?:%.|[^\s!"%:;_=<>()\[\]|&*+?~\\/^$-])*%?$')


class TwolcEditor(Editor):
    def occurrences(self, compilation: Compilation, file: File) -> list[Occurrence]:
        return occurrences(twolc_of(file))

    def definition(self, compilation: Compilation, file: File, offset: int) -> list[Span]:
        return rules_in_test(compilation, twolc_of(file), offset)

    def hover(self, compilation: Compilation, file: File, offset: int) -> Hover | None:
        return hover(compilation, twolc_of(file), offset)

    def describe(self, compilation: Compilation, name: Name) -> str:
        """A `lexical` name is a symbol on the lower side of a lexicon."""
        found = _rule_sets(compilation)
        return describe_symbol(found[0], name.text) if found and name.space == "lexical" else ""

    def complete(self, compilation: Compilation, file: File, offset: int, listing: Listing) -> Completions:
        before, typed = typed_at(file, offset, _TYPED)
        unescaped = re.sub("%.", "", before)
        is_code = "!" not in unescaped and unescaped.count('"') % 2 == 0
        return declared_names(compilation, file, offset, typed, ("set", "definition", "symbol") if is_code else ())

    def outline(self, file: File) -> list[Topic]:
        return outline(twolc_of(file))

    def listed_tests(self, file: File) -> list[Block]:
        found = twolc_of(file).tests
        lines = [Line(test.label, file.source.span(test.start, test.end)) for test in found]
        return [Block(PAIR_TESTS, file.source.span(found[0].lexical.start, found[-1].end), lines)] if found else []

    def refusal(self, compilation: Compilation, name: Name, new: str, found: Sequence[Occurrence]) -> str | None:
        if name.space not in ("set", "definition", "variable"):
            return None
        return next(filter(None, (refusal(rules.file, name, new) for rules in _rule_sets(compilation))), None)

    def word_at(self, compilation: Compilation, file: File, offset: int) -> WordReport | None:
        test = pair_test_at(twolc_of(file), offset)
        return report_of(rules_of(compilation, twolc_of(file)), test) if test else None

    def pictures(self, compilation: Compilation) -> dict[str | None, Callable[[], Picture]]:
        found: dict[str | None, Callable[[], Picture]] = {}
        for rules in _rule_sets(compilation):
            for constraint in rules.constraints:
                found.setdefault(constraint.rule.title, partial(picture_of, constraint.rule, rules))
        return found

    def picture_names(self, compilation: Compilation, file: File, offset: int) -> list[str]:
        return [rule.title for rule in twolc_of(file).rules if rule.name.start <= offset <= rule.end]


def _rule_sets(compilation: Compilation) -> list[RuleSet]:
    part = compilation.part(TwolcPart)
    return part.rule_sets if part else []


def rules_of(compilation: Compilation, file: TwolcFile) -> RuleSet:
    """The compiled rules of just this version of a file."""
    return next((rules for rules in _rule_sets(compilation) if rules.file is file), None) or _compiled(file)


_compiled = lru_cache(1)(RuleSet)


def _name(file: TwolcFile, use: Use) -> Name:
    if use.kind == "symbol":
        return Name("symbol", nfc(use.name.text))
    start = use.rule.name.start if use.rule and use.kind == "variable" else None
    return Name(use.kind, use.name.text, (file.source.path, start))


@lru_cache(4)
def occurrences(file: TwolcFile) -> list[Occurrence]:
    found = [
        Occurrence(_name(file, use), file.span(use.name), use.role in ("declaration", "alphabet"))
        for use in uses_in(file)
    ]
    for rule in file.rules:
        if rule.title and file.span(rule.name).text == f'"{rule.name.text}"':
            name = Name("rule", nfc(rule.name.text), (file.source.path, rule.name.start))
            found.append(Occurrence(name, file.source.span(rule.name.start + 1, rule.name.end - 1), True))
    return found


def refusal(file: TwolcFile, name: Name, new: str) -> str | None:
    if not isinstance(name.owner, tuple) or name.owner[0] != file.source.path:
        return None
    if new in KEYWORDS or written(new) != new:
        return f"`{new}` cannot be a name in a twolc file, where it or a sign in it has a meaning of its own"
    if any(one.severity == "error" for one in file.diagnostics):
        return f"`{name.text}` may stand after a syntax error: mend that first"
    for use in uses_in(file):
        is_seen = name.space != "variable" or (use.rule is not None and use.rule.name.start == name.owner[1])
        if use.name.text == new and is_seen:
            return f"`{new}` is already a {use.kind}, on line {file.span(use.name).line}"
    return None


def outline(file: TwolcFile) -> list[Topic]:
    def topic(name: tree.Name, kind: str, end: int, detail: str = "") -> Topic:
        return Topic(name.text.strip() or kind, kind, file.source.span(name.start, end), file.span(name), detail)

    def centre(rule: Rule) -> str:
        return " | ".join(file.span(pair).text for pair in rule.centres) + f" {rule.arrow}"

    topics = [topic(one.name, "set", one.end) for one in file.sets]
    topics += [topic(one.name, "template", one.end) for one in file.definitions]
    topics += [topic(one.name, "rule", one.end, centre(one).strip()) for one in file.rules]
    for section in file.sections:
        if section.text in ("Alphabet", "Diacritics"):
            members = file.alphabet if section.text == "Alphabet" else file.diacritics
            topics.append(topic(section, "alphabet", max([section.end, *(member.end for member in members)])))
    return sorted(topics, key=lambda one: one.span.start)


def pair_test_at(file: TwolcFile, offset: int) -> PairTest | None:
    """The test that has a side at an offset, or else the first with a side on its line."""
    source = file.source
    sides = [(side, test) for test in file.tests for side in (test.lexical, test.surface) if side]
    first, last = source.line_start(offset), source.line_end(offset)
    near = [(not side.start <= offset <= side.end, test) for side, test in sides if first <= side.start <= last]
    return min(near, key=lambda one: one[0])[1] if near else None


def rules_in_test(compilation: Compilation, file: TwolcFile, offset: int) -> list[Span]:
    test = pair_test_at(file, offset)
    if test is None:
        return []
    rules = rules_of(compilation, file)
    places = zip(columns(rules, test), rules_by_position(rules, test), strict=False)
    found = [(*applied, *broken) for column, (applied, broken) in places if column.start <= offset < column.end]
    return [file.span(rule.name) for rule in dict.fromkeys(found[0] if found else ())]


def hover(compilation: Compilation, file: TwolcFile, offset: int) -> Hover | None:
    rules = rules_of(compilation, file)
    test = pair_test_at(file, offset)
    if test:
        for side in (test.lexical, test.surface):
            if side and side.start <= offset <= side.end:
                return Hover(file.span(side), _of_test(rules, test))
    for rule in file.rules:
        if rule.name.start <= offset < rule.name.end:
            return Hover(file.span(rule.name), _of_rule(rules, rule))
    use = next((one for one in uses_in(file) if one.name.start <= offset < one.name.end), None)
    atoms = [(atom, pair) for atom, pairs in rules.expansion.places.items() for pair in pairs]
    here = [(atom, pair) for atom, pair in atoms if pair.start <= offset < pair.end]
    matches = ""
    if here and any(atom.concrete is None for atom, _ in here):
        pairs = [pair for atom, _ in here for pair in labels(rules.alphabet.mask(atom))]
        shown = listed(map(rules.alphabet.show, pairs), 40) or "no feasible pair"
        what = "any one pair, and the edge of the word" if OTHER in pairs else shown
        matches = f"Here {code(file.span(here[0][1]).text)} matches {what}."
    if use is None:
        return Hover(file.span(here[0][1]), matches) if matches else None
    return Hover(file.span(use.name), paragraphs(_of_name(rules, use), matches))


def _of_name(rules: RuleSet, use: Use) -> str:
    text, file = use.name.text, rules.file
    if use.kind == "set":
        members = " ".join(map(written, list(dict.fromkeys(rules.expansion.sets[text]))[:300]))
        return block([f"{written(text)} = {members} ;"], "twolc")
    if use.kind == "definition":
        found = [one for one in file.definitions if one.name.text == text and one.name.start <= use.name.start][-1]
        return block([file.source.text[found.name.start : found.end][:2000]], "twolc")
    if use.kind == "variable":
        values = [copy.values[text] for copy in rules.expansion.copies if copy.rule is use.rule]
        return f"The variable {code(written(text))}" + (
            f" stands for {listed(map(written, values), 40)}." if values else ""
        )
    return describe_symbol(rules, text)


def describe_symbol(rules: RuleSet, symbol: str) -> str:
    """How a lexical symbol is realised, and by which rules."""
    alphabet, name = rules.alphabet, code(written(symbol))
    if symbol not in alphabet.symbols:
        return f"{name} is in no feasible pair, so it stays as it is."
    lines = []
    for pair, (lexical, surface) in enumerate(alphabet.sides):
        if pair > OTHER and symbol in (lexical, surface):
            titles = dict.fromkeys(f"{one.rule.title} ({one.rule.arrow})" for one in rules.written if one.pair == pair)
            by = ", ".join(map(escape, list(titles)[:6])) + (f" and {len(titles) - 6} more" if len(titles) > 6 else "")
            lines.append((lexical != symbol, f"- {code(alphabet.show(pair))}{': ' * bool(titles)}{by}"))
    return paragraphs(f"The pairs of {name}, with their rules:", "\n".join(line for _, line in sorted(lines)[:20]))


def _of_rule(rules: RuleSet, rule: Rule) -> str:
    own = [one for one in rules.written if one.rule is rule]
    if rule in rules.broken or not own:
        return f"The rule {code(rule.title)} " + (
            "has a fault, and is left out." if rule in rules.broken else "is idle."
        )
    centres = listed((rules.alphabet.show(one.pair) for one in own if one.pair is not None), 12, " or")
    pairs = {one.pair for one in own if one.arrow == "=>" and one.pair is not None}
    partners = [
        one.rule.title for one in rules.written if one.arrow == "=>" and one.pair in pairs and one.rule is not rule
    ]
    shortest = ""
    with suppress(LimitError):
        if own[0].pair is not None and (word := witness(own[0].context, everywhere(rules.alphabet.all))):
            shown = example(rules, word, rules.alphabet.show(own[0].pair), [(own[0].context, True)])
            shortest = f"A shortest context: {code(shown)}"
    return paragraphs(
        _ARROWS[rule.arrow].format(centres or "its centre"),
        f"It may also stand in the contexts of {listed(partners, 6, ' and')}." if partners else "",
        shortest,
    )


def _of_test(rules: RuleSet, test: PairTest) -> str:
    found, verdict = columns(rules, test), judge(rules, test)
    rows = [[one.lexical or "0" for one in found], [one.surface or "0" for one in found]]
    lines = [
        f"- {code(f'{rows[0][position]}:{rows[1][position]}')}: {listed(rule.title for rule in applied)}"
        for position, (applied, _) in enumerate(rules_by_position(rules, test))
        if applied
    ]
    state = f"The rules {'allow' if verdict.is_accepted else 'reject'} this, " + (
        "but should not." if verdict.failure else "as they should."
    )
    return paragraphs(
        block(grid(rows, 1), ""), state, *(prose(one.message) for one in verdict.reasons[:4]), "\n".join(lines)
    )
