"""Entries that are empty on one side: loops of them, and words that are nothing else."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from morphls.formalisms.lexc.links import EntryLink, plain_link
from morphls.formalisms.lexc.network import Network
from morphls.formalisms.lexc.splitter import Splitter
from morphls.formalisms.lexc.tree import END, Entry, LexcFile, Run
from morphls.formalisms.xerox.wording import warning
from morphls.fst.acceptors.components import cycles
from morphls.fst.runtime.flags import Settings
from morphls.lexicons.continuation.links import spelt
from morphls.limits import Budget, LimitError
from morphls.text.diagnostic import Diagnostic

_UPPER, _LOWER = 0, 1
_MAY_BE_EMPTY = re.compile(r"(?:0|@[^@]+@)*").fullmatch
_EFFECTS = ("a reading has endless words", "a word has endless readings")

Silent = dict[str, list[EntryLink]]
"""The links that have nothing on one side, by the class that they leave."""


def check_silence(network: Network) -> Iterator[Diagnostic]:
    sides = [_silent(network, side) for side in (_UPPER, _LOWER)]
    for side, silent in enumerate(sides):
        yield from _loops(network, silent, side)
    with suppress(LimitError):
        yield from _empty_word(network, sides[_LOWER])


def _is_silent(link: EntryLink, side: int) -> bool:
    return not spelt(link.lower if side else link.upper)


def _silent(network: Network, side: int) -> Silent:
    found: Silent = {}
    for file in network.files:
        for name, links in _silent_in(file, network.splitter, side).items():
            found[name] = found[name] + links if name in found else links
    for unfolded in network.unfolded.values():
        for link in unfolded.entrances.values():
            found[link.lexicon] = [*found.get(link.lexicon, ()), link]
    for name, links in network.inner.items():
        found[name] = [link for link in links if _is_silent(link, side)]
    return found


def _silent_in(file: LexcFile, splitter: Splitter, side: int) -> Silent:
    def candidates(run: Run) -> list[Entry]:
        texts = [entry.lower if side else entry.upper for entry in run.entries]
        return [one for one, text in zip(run.entries, texts, strict=True) if text[:1] in "0@" and _MAY_BE_EMPTY(text)]

    def work() -> Silent:
        found: Silent = {}
        for lexicon in file.lexicons:
            for run, shift in lexicon.runs:
                for entry in run.kept(f"silent {side}", None, partial(candidates, run)):
                    link = plain_link(splitter, file, lexicon.name, entry.moved(shift))
                    if _is_silent(link, side):
                        found.setdefault(link.lexicon, []).append(link)
        return found

    return file.kept(f"silent {side}", splitter, work)


def _loops(network: Network, silent: Silent, side: int) -> Iterator[Diagnostic]:
    """A loop that tests a flag may end by itself, and is not reported."""
    free = {
        name: [link for link in links if not link.flags or all(flag.operator in "PNC" for flag in link.flags)]
        for name, links in silent.items()
    }
    for loop in cycles(free, lambda name: [link.target for link in free[name] if link.target in free]):
        inside = set(loop)
        links = [link for name in loop for link in free[name] if link.target in inside]
        spans = [link.file.span(link.entry) for link in links if not _is_silent(link, 1 - side)]
        if spans and loop[0] in network.reachable and loop[0] in network.productive:
            empty = "lower" if side else "upper"
            summary = f"this entry can repeat with nothing on its {empty} side, so {_EFFECTS[side]}"
            yield warning("unbounded", sorted(spans, key=lambda span: (span.path, span.start)), summary)


def _empty_word(network: Network, silent: Silent) -> Iterator[Diagnostic]:
    """Only where a regular expression that matches nothing is the cause. An entry `# ;` says so plainly."""
    start: tuple[str, Settings, EntryLink | None] = (network.root, (), None)
    queue, seen, budget = [start], {start}, Budget()
    for name, settings, cause in queue:
        if name == END and cause:
            text = cause.file.span(cause.entry).text
            hint = "hint: `( )` makes its contents optional; to group them, write `[ ]`" if "(" in text else ""
            summary = "this expression matches the empty string too, which so becomes a word"
            yield warning("empty-word", [cause.file.span(cause.entry)], summary, hint)
            return
        for link in silent.get(name, ()):
            budget.spend(10)
            passed = link.passed(settings)
            is_optional = not link.upper and name in network.inner and _could_spell(network, name)
            place = (link.target, passed or (), cause or (link if is_optional else None))
            if passed is not None and place not in seen:
                seen.add(place)
                queue.append(place)


def _could_spell(network: Network, name: str) -> bool:
    return any(not _is_silent(link, _LOWER) for link in network.inner[name])
