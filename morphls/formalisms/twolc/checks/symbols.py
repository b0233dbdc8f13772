"""Symbols that are probably not what was meant. HFST takes any unknown word for a new symbol."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator

from morphls.formalisms.twolc.checks.pairs import check_bare_zeros, check_implicit_pairs
from morphls.formalisms.twolc.names import uses_in
from morphls.formalisms.twolc.rules import RuleSet
from morphls.formalisms.twolc.tree import Name, SetDeclaration, written
from morphls.formalisms.xerox.characters import BLANK, UNSEEN, Twins, difference, is_accent, is_one_letter, script
from morphls.formalisms.xerox.wording import listed, warning
from morphls.limits import checkpoint
from morphls.text.diagnostic import Diagnostic, Fix
from morphls.text.suggestions import nearest, unicode_names

_MOST_SUGGESTIONS = 200


def check_symbols(rules: RuleSet, reported: set[str]) -> Iterator[Diagnostic]:
    """The symbols that it tells of are added to `reported`."""
    file = rules.file
    yield from _duplicates(rules)
    yield from check_bare_zeros(rules)
    uses = [use for use in uses_in(file) if use.kind == "symbol"]
    declared = {use.name.text for use in uses if use.role == "alphabet"}
    known = declared | {use.name.text for use in uses if use.role == "centre"}
    unseen = [use.name for use in uses if _is_unseen(rules, use.name, use.role == "alphabet", declared)]
    yield from _unseen(rules, unseen)
    if any(one.severity == "error" for one in file.diagnostics) or not declared:
        return
    known |= {
        value for copy in rules.expansion.copies for atom, _ in copy.centres for value in atom if isinstance(value, str)
    }
    strangers: dict[str, list[Name]] = {}
    for use in uses:
        text = use.name.text
        is_stray = is_accent(text[0]) and len(text) > 1
        if not UNSEEN.search(text) and (text not in declared or is_stray):
            strangers.setdefault(text, []).append(use.name)
    twins = Twins(declared)
    reported.update(name.text for name in unseen)
    for number, (text, names) in enumerate(strangers.items()):
        checkpoint()
        found = _deceptive(rules, names, twins, declared) or _misspelt(rules, names, known, number < _MOST_SUGGESTIONS)
        if found:
            reported.add(text)
            yield found
    yield from check_implicit_pairs(rules, reported)
    for declaration in file.sets:
        yield from _foreign_letters(rules, declaration, twins, reported)


def _duplicates(rules: RuleSet) -> Iterator[Diagnostic]:
    file = rules.file
    for what, names in (
        ("set", [one.name for one in file.sets]),
        ("definition", [one.name for one in file.definitions]),
    ):
        first: dict[str, Name] = {}
        for name in names:
            if first.setdefault(name.text, name) is not name:
                summary = f"there is already a {what} `{written(name.text)}`; the rules see only the last"
                related = [(file.span(first[name.text]), "declared here first")]
                yield warning("duplicate-name", [file.span(name)], summary, related=related)


def _is_unseen(rules: RuleSet, name: Name, declares: bool, declared: set[str]) -> bool:
    """A blank that is escaped, or that the alphabet lists by itself, is meant."""
    if not UNSEEN.search(name.text) or (name.text in declared and (len(name.text) == 1 or not declares)):
        return False
    return bool(UNSEEN.search(re.sub("%.", "", rules.file.span(name).text)))


def _unseen(rules: RuleSet, names: list[Name]) -> Iterator[Diagnostic]:
    """One for each line, since each loses other symbols."""
    source, lines = rules.file.source, dict[int, list[Name]]()
    for name in names:
        lines.setdefault(source.line_start(name.start), []).append(name)
    for found in lines.values():
        name, spans = found[0], [rules.file.span(one) for one in found]
        character = UNSEEN.findall(name.text)[0]
        owner = next((one for one in rules.file.sets if one.name.start < name.start < one.end), None)
        summary = f"this holds a {unicode_names(character)}, which HFST reads as part of a symbol"
        members = rules.expansion.sets[owner.name.text] if owner else []
        parts = [written(part) for one in found for part in UNSEEN.split(one.text) if part and part not in members]
        if owner and parts:
            summary += f", so the set `{written(owner.name.text)}` lacks {listed(parts)}"
        cure = "Use plain spaces" if re.match(f"[{BLANK}]", character) else "Remove the invisible character"
        edits = tuple((span, UNSEEN.sub("", re.sub(f"[{BLANK}]", " ", span.text))) for span in dict.fromkeys(spans))
        notes = (f"hint: {cure.lower()}",)
        yield Diagnostic("suspicious-character", "warning", spans[0], summary, notes=notes, fixes=(Fix(cure, edits),))


def _deceptive(rules: RuleSet, names: list[Name], twins: Twins, declared: set[str]) -> Diagnostic | None:
    text, spans = names[0].text, [rules.file.span(name) for name in names]
    bare = "".join(character for character in text if not is_accent(character))
    if is_accent(text[0]):
        summary = f"this symbol begins with a stray {unicode_names(text[0])}, so it is not in any word"
        fix = ("Remove the accent", written(text[1:]) if text[1:] else "")
        return warning(
            "suspicious-character", spans, summary, "hint: an accent belongs directly after its letter", fix=fix
        )
    if twin := twins.of(text):
        summary = f"`{written(text)}` only looks like the `{written(twin)}` of the `Alphabet`"
        fix = (f"Change to `{written(twin)}`", written(twin))
        return warning("suspicious-character", spans, summary, difference(text, twin), fix=fix)
    if bare != text and bare in declared and not any(is_accent(one) and one in "".join(declared) for one in text):
        accents = unicode_names("".join(filter(is_accent, text)))
        summary = f"`{written(text)}` is `{written(bare)}` with a {accents}, which is nowhere in the `Alphabet`"
        return warning("suspicious-character", spans, summary, fix=("Remove the accent", written(bare)))
    return None


def _misspelt(rules: RuleSet, names: list[Name], known: set[str], suggests: bool) -> Diagnostic | None:
    """A word in a context or set that is no set, no definition, and no symbol of the alphabet or of a centre."""
    file, text = rules.file, names[0].text
    declarations = {one.text: one for one in (*(s.name for s in file.sets), *(d.name for d in file.definitions))}
    spans = [file.span(name) for name in names]
    if text in declarations:
        summary = f"`{written(text)}` is read as a new symbol here, since it is declared only further down"
        related = [(file.span(declarations[text]), "declared here")]
        return warning("undeclared-symbol", spans, summary, "hint: move the declaration up", related=related)
    if is_one_letter(text):
        return None
    owner = next((rule for rule in file.rules if rule.name.start < names[0].start < rule.end), None)
    variables = [one.name.text for block in (owner.blocks if owner else ()) for one in block.variables]
    meant = nearest(text, [*declarations, *variables]) if suggests and text[0].isalpha() else None
    is_member = all(any(one.name.start < name.start < one.end for one in file.sets) for name in names)
    if meant is None and (text in known or is_member):
        return None
    if text in known and any(
        not set(text).isdisjoint(one) and len(one) > 1 and nearest(text, [one]) for one in known - {text}
    ):
        return None
    if meant is None and suggests:
        meant = " ".join(map(written, text)) if known.issuperset(text) else nearest(text, known - {text})
        meant = meant and (meant if " " in meant else written(meant))
    else:
        meant = meant and written(meant)
    summary = (
        f"`{written(text)}` is no set or definition and is not in the `Alphabet`, so HFST takes it for a new symbol"
    )
    hint = f"hint: did you mean `{meant}`?" if meant else "hint: add it to the `Alphabet`, if it is meant"
    return warning("undeclared-symbol", spans, summary, hint, fix=(f"Change to `{meant}`", meant) if meant else None)


def check_set_members(rules: RuleSet, reported: set[str], may_be_spelt: Callable[[str], bool]) -> Iterator[Diagnostic]:
    """Those that are in no pair, and not yet reported. A letter that no word has does no harm.

    All are one warning: its cure is in one place, the alphabet.
    """
    file, expansion = rules.file, rules.expansion
    if not file.alphabet or any(one.severity == "error" for one in file.diagnostics):
        return
    idle = [
        member
        for declaration in file.sets
        for member in declaration.members
        if member.text[:1] not in "\n"
        and member.text not in rules.alphabet.symbols
        and member.text not in expansion.sets
        and member.text not in reported
        and (not is_one_letter(member.text) or may_be_spelt(member.text))
    ]
    if idle and not rules.unsound:
        firsts = {member.text: member for member in reversed(idle)}
        symbols = [written(member.text) for member in idle]
        verb = (
            "are in no feasible pair, so no set matches them"
            if len(firsts) > 1
            else "is in no feasible pair, so no set matches it"
        )
        spans = [file.span(member) for member in idle if firsts[member.text] is member]
        yield warning(
            "undeclared-symbol",
            spans,
            f"{listed(symbols)} {verb}",
            "hint: the `Alphabet` must list what a set should match",
        )


def _foreign_letters(
    rules: RuleSet, declaration: SetDeclaration, twins: Twins, reported: set[str]
) -> Iterator[Diagnostic]:
    """A letter of one script, among those of another, whose look-alike the set lacks."""
    letters = [one for one in declaration.members if one.text and is_one_letter(one.text) and script(one.text[0])]
    members = set(rules.expansion.sets[declaration.name.text])
    for usual, count in Counter(script(one.text[0]) for one in letters).most_common(1):
        if count >= 4 * (len(letters) - count):
            for one in letters:
                twin = twins.of(one.text, usual) if script(one.text[0]) != usual and one.text not in reported else None
                if twin and twin not in members:
                    name, odd = written(declaration.name.text), script(one.text[0]).title()
                    summary = f"the set `{name}` has a {odd} `{one.text}`, and lacks the {usual.title()} `{twin}`"
                    fix = (f"Change to `{twin}`", twin)
                    yield warning(
                        "suspicious-character", [rules.file.span(one)], summary, difference(one.text, twin), fix=fix
                    )
