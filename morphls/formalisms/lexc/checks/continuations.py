"""Lexicons that are undefined, defined twice, unreachable, or lead to no word's end."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import islice

from morphls.formalisms.lexc.checks.symbols import Found
from morphls.formalisms.lexc.network import Network
from morphls.formalisms.lexc.tree import END, ROOT, LexcFile
from morphls.formalisms.xerox.wording import listed, suggestion, undefined, warning
from morphls.fst.acceptors.components import components
from morphls.lexicons.continuation.links import closure
from morphls.limits import checkpoint
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Span

_MOST_SUGGESTIONS = 50
_MOST_APART = 3
_MANY_ENTRIES = 50
"""Where more lexicons are unreachable, the small ones are one warning, and so are the large ones of each file."""


def check_names(network: Network, is_incomplete: bool) -> Iterator[Diagnostic]:
    """`is_incomplete` says that a file could not be read, in which any lexicon may be."""
    for name, blocks in network.lexicons.items():
        if len(blocks) > 1:
            first, *others = (file.span(lexicon.name) for file, lexicon in blocks)
            summary = f"there is already a lexicon `{name}`; morphls joins the two, but `hfst-lexc` may refuse them"
            yield warning("duplicate-name", others, summary, related=[(first, "declared here first")])
    if is_incomplete or not network.lexicons:
        return
    known = frozenset(network.lexicons)
    for number, (name, spans) in enumerate(_missing(network).items()):
        checkpoint()
        effect = "this entry is in no word" if len(spans) == 1 else f"these {len(spans):,} entries are in no word"
        yield undefined("lexicon", name, spans, known if number < _MOST_SUGGESTIONS else (), effect)
    if network.root != ROOT:
        file, lexicon = network.lexicons[network.root][0]
        summary = f"there is no `LEXICON Root`, so words start in `{network.root}`"
        hint = "hint: if this file is part of a grammar, import it and the others in a `.morph` file"
        yield warning("undefined-name", [file.span(lexicon.name)], summary, hint)


def _missing(network: Network) -> dict[str, list[Span]]:
    """The continuations that name no lexicon."""
    uses: dict[str, list[Span]] = {}
    for file in network.files:
        missing = frozenset(name for name in file.wanted if name not in network.lexicons)
        if missing:
            for name, span in file.kept("undefined", missing, partial(_uses, file, missing)):
                uses.setdefault(name, []).append(span)
    return uses


def _uses(file: LexcFile, missing: frozenset[str]) -> list[tuple[str, Span]]:
    entries = (entry for lexicon in file.lexicons for entry in lexicon.leading_to(missing))
    return [(entry.continuation, file.continuation(entry)) for entry in entries]


def _lone_names(network: Network, found: Found) -> dict[str, list[Span]]:
    """The forms that are alone on their lines, and are the names of lexicons."""
    lone = {text: spans for (kind, text), spans in found.items() if kind == "lone form"}
    return {text: spans for text, spans in lone.items() if text in network.lexicons or text == END}


def check_lost_semicolons(network: Network, found: Found) -> Iterator[Diagnostic]:
    for name, spans in _lone_names(network, found).items():
        summary = f"`{name}` is read as a form, which goes on to the lexicon on a later line: is a `;` missing?"
        yield warning("syntax", spans, summary, fix=("Add `;`", f"{name} ;"))


def check_paths(network: Network, found: Found) -> Iterator[Diagnostic]:
    """Lexicons that no word comes to or gets out of. A broken entry may be the way, so then nothing is said."""
    if network.is_damaged or any(one.broken for file in network.files for one in file.lexicons):
        return
    successors = {
        name: set[str]().union(*(lexicon.targets for _, lexicon in blocks)) for name, blocks in network.lexicons.items()
    }
    places = {name: blocks[0][0].span(blocks[0][1].name) for name, blocks in network.lexicons.items()}
    if ROOT in places:
        known = frozenset(places)
        misspelt = islice(_missing(network), _MOST_SUGGESTIONS)
        meant = {other for name in misspelt if (other := suggestion(name, known)[0])}
        yield from _unreachable(network, successors, places, meant | _lone_names(network, found).keys())
    yield from _endless(successors, places)


def _unreachable(
    network: Network, successors: dict[str, set[str]], places: dict[str, Span], meant: set[str]
) -> Iterator[Diagnostic]:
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
    for first in sorted(firsts, key=lambda one: (places[one[0]].path, places[one[0]].start)):
        is_large = _size(network, [first[0], *first[1]]) >= _MANY_ENTRIES
        by_file.setdefault(places[first[0]].path if is_large else "", []).append(first)
    groups = list(by_file.values()) if len(firsts) > _MOST_APART else [[one] for one in firsts]
    for group in groups:
        names, others = [name for name, _ in group], [other for _, behind in group for other in behind]
        what = "lexicons" if names[1:] else "lexicon"
        summary = f"no continuation from `Root` leads to the {what} {listed(names, 20)}"
        note = f"nor to what comes after: {listed(others)}" if others else ""
        yield warning("unreachable-state", [places[name] for name in names], summary, note)


def _size(network: Network, names: list[str]) -> int:
    return sum(lexicon.size for name in names for _, lexicon in network.lexicons[name])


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
