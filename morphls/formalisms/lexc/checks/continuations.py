"""Lexicons that are undefined, defined twice, unreachable, or lead to no word's end."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from morphls.formalisms.lexc.network import Network
from morphls.formalisms.lexc.tree import END, ROOT, LexcFile
from morphls.formalisms.xerox.characters import Twins, difference
from morphls.formalisms.xerox.wording import listed, warning
from morphls.fst.acceptors.components import components
from morphls.lexicons.continuation.links import closure
from morphls.limits import checkpoint
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Span
from morphls.text.suggestions import nearest

_MOST_SUGGESTIONS = 50
_MOST_APART = 3
"""More unreachable lexicons in one file are one warning: they have lost their way in together."""


def check_continuations(network: Network, is_incomplete: bool) -> Iterator[Diagnostic]:
    """`is_incomplete` says that a file could not be read, in which any lexicon may be."""
    spans = {name: [file.span(one.name) for file, one in found] for name, found in network.lexicons.items()}
    for name, (first, *others) in spans.items():
        if others:
            summary = f"there is already a lexicon `{name}`; morphls joins the two, but `hfst-lexc` may refuse them"
            yield warning("duplicate-name", others, summary, related=[(first, "declared here first")])
    if is_incomplete or not spans:
        return
    places = {name: found[0] for name, found in spans.items()}
    meant: set[str] = set()
    yield from _undefined(network, meant)
    if ROOT not in places:
        summary = f"there is no `LEXICON Root`, so words start in `{network.root}`"
        hint = "hint: if this file is part of a grammar, import it and the others in a `.morph` file"
        yield warning("undefined-name", [places[network.root]], summary, hint)
    if not network.is_damaged and not any(one.broken for file in network.files for one in file.lexicons):
        successors = {
            name: {one.continuation for _, lexicon in found for one in lexicon.entries}
            for name, found in network.lexicons.items()
        }
        if ROOT in places:
            yield from _unreachable(successors, places, meant)
        yield from _endless(successors, places)


def _uses(file: LexcFile, missing: frozenset[str]) -> list[tuple[str, Span]]:
    entries = (entry for lexicon in file.lexicons for entry in lexicon.entries)
    return [(entry.continuation, file.continuation(entry)) for entry in entries if entry.continuation in missing]


def _undefined(network: Network, meant: set[str]) -> Iterator[Diagnostic]:
    uses: dict[str, list[Span]] = {}
    for file in network.files:
        missing = file.wanted.difference(network.lexicons)
        for name, span in file.kept("undefined", missing, partial(_uses, file, missing)):
            uses.setdefault(name, []).append(span)
    twins = Twins(network.lexicons if uses else ())
    for number, (name, spans) in enumerate(uses.items()):
        checkpoint()
        twin = twins.of(name)
        other = twin or (nearest(name, network.lexicons) if number < _MOST_SUGGESTIONS else None)
        meant.update([other] if other else ())
        loss = "this entry is" if len(spans) == 1 else f"these {len(spans):,} entries are"
        yield warning(
            "undefined-name",
            spans,
            f"there is no lexicon `{name}`, so {loss} in no word",
            difference(name, twin) if twin else "",
            f"hint: did you mean `{other}`?" if other else "",
            fix=(f"Change to `{other}`", other) if other else None,
        )


def _unreachable(successors: dict[str, set[str]], places: dict[str, Span], meant: set[str]) -> Iterator[Diagnostic]:
    """Only those that no other unreachable one leads to. A misspelt continuation counts as the lexicon it resembles."""
    reached = closure([ROOT], successors)
    reached |= closure([name for name in meant if name not in reached], successors)
    lost = {
        name: {one for one in successors[name] if one in places} - reached for name in places if name not in reached
    }
    covered: set[str] = set()
    firsts = []
    for part in reversed(components(lost, lost.__getitem__)):
        if part[0] not in covered:
            name = min(part, key=lambda one: (places[one].path, places[one].start))
            behind = closure([name], lost) - covered
            covered |= behind
            firsts.append((name, sorted(behind - {name})))
    by_file: dict[str, list[tuple[str, list[str]]]] = {}
    for first in sorted(firsts, key=lambda one: places[one[0]].start):
        by_file.setdefault(places[first[0]].path, []).append(first)
    for found in by_file.values():
        for group in [found] if len(found) > _MOST_APART else [[one] for one in found]:
            names, others = [name for name, _ in group], [other for _, behind in group for other in behind]
            summary = f"no continuation from `Root` leads to the lexicon{'s' * (len(names) > 1)} {listed(names, 20)}"
            note = f"nor to what comes after: {listed(others)}" if others else ""
            yield warning("unreachable-state", [places[name] for name in names], summary, note)


def _endless(successors: dict[str, set[str]], places: dict[str, Span]) -> Iterator[Diagnostic]:
    """Only those that lead to no other such lexicon. One that is undefined has its own warning."""
    sources: dict[str, set[str]] = {}
    for name, targets in successors.items():
        for target in targets:
            sources.setdefault(target if target in places else END, set()).add(name)
    ending = closure([END], sources)
    stuck = {name: targets for name, targets in successors.items() if name not in ending}
    for part in components(stuck, stuck.__getitem__):
        if all(stuck[name].issubset(part) for name in part):
            name, *others = sorted(part, key=lambda one: (places[one].path, places[one].start))
            why = (
                f"leads only back to itself{f' and to {listed(others)}' if others else ''}"
                if stuck[name]
                else "is empty"
            )
            hint = "hint: a word ends with an entry whose continuation is `#`"
            yield warning("dead-state", [places[name]], f"no word can end after the lexicon `{name}`: it {why}", hint)
