"""A lexc network and its rules as one transducer. Flag diacritics stay on its arcs."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import zip_longest
from unicodedata import normalize

from morphls.formalisms.lexc.network import EntryLink as Link
from morphls.formalisms.lexc.tree import END
from morphls.formalisms.twolc.alphabet import EDGE
from morphls.fst.acceptors.dfa import DEAD
from morphls.fst.runtime.graph import Graph, collector_paused
from morphls.fst.runtime.packed import Packed, pack
from morphls.lexicons.continuation.analyser import Analyser
from morphls.lexicons.continuation.links import IN_LOOP, INSIDE, UNKNOWN, flag_symbol, is_flag, is_tag, lemma_of, spelt

_BEFORE, _AFTER = -1, -2


def graph_of(analyser: Analyser, max_morphs: int | None = None, lemma: str | None = None) -> Graph:
    """All words, or those with at most so many entries that have something on either side, or those of one lemma."""
    with analyser.lock, collector_paused():
        lexicon, pairs = _lexicon(analyser, max_morphs, None if lemma is None else normalize("NFD", lemma))
        return _composed(analyser, lexicon, pairs)


def _aligned(analyser: Analyser, link: Link) -> Iterator[tuple[str, str]]:
    """An entry's pairs, with each flag on both sides of an arc of its own."""
    if not link.flags:
        yield from filter(any, zip_longest(link.upper, link.lower, fillvalue=""))
        return
    for symbol in map(flag_symbol, link.flags):
        yield symbol, symbol
    upper = [symbol for symbol in link.upper if symbol and not is_flag(symbol)]
    yield from zip_longest(upper, analyser.lower.seen(link), fillvalue="")


def _is_morph(source: str, link: Link) -> bool:
    """A regular expression is one morph, but where it loops each symbol is one, so that a bound leaves an end."""
    if source.startswith(INSIDE) and not source.startswith(IN_LOOP):
        return False
    return bool(spelt(link.upper + link.lower)) or (
        link.target.startswith(INSIDE) and not link.target.startswith(IN_LOOP)
    )


def _rest_of_lemma(rest: str | None, link: Link) -> str | bool | None:
    """What is left of a lemma after an entry: None once a tag has followed it, False if the entry does not fit.

    After the lemma no other stem fits, so that a paradigm has no compounds.
    """
    if rest is None and lemma_of(link.upper)[:1].isalnum():
        return False
    for symbol in link.upper:
        text = normalize("NFD", spelt((symbol,)))
        if rest is None:
            break
        if not rest and is_tag(symbol):
            return None
        if not rest.startswith(text):
            return False
        rest = rest[len(text) :]
    return rest


def _lexicon(analyser: Analyser, max_morphs: int | None, lemma: str | None) -> tuple[Packed, list[tuple[str, str]]]:
    """The minimal automaton of the network. Its arcs carry indexes into a list of pairs, which keeps their spelling."""
    network, graph = analyser.network, Graph()
    labels: dict[tuple[str, str], int] = {}
    places = [(network.root, 0, lemma)]
    numbers = {places[0]: graph.state()}
    for place in places:
        name, count, wanted = place
        if name == END and not wanted:
            graph.finals.add(numbers[place])
        for link in network.links.get(name, ()) if name != END else ():
            rest = None if lemma is None else _rest_of_lemma(wanted, link)
            is_morph = max_morphs is not None and _is_morph(name, link)
            if isinstance(rest, bool) or count + is_morph > (max_morphs or 0) or link.target not in network.productive:
                continue
            if UNKNOWN in link.upper or UNKNOWN in link.lower:
                continue
            target = (link.target, count + is_morph, rest)
            if target not in numbers:
                numbers[target] = graph.state()
                places.append(target)
            state = numbers[place]
            for pair in _aligned(analyser, link):
                if pair not in labels:
                    labels[pair] = graph.label(str(len(labels)), "")
                row = graph.rows[state]
                state = row[labels[pair]] if labels[pair] in row else row.setdefault(labels[pair], graph.state())
            graph.link(state, numbers[target])
    return pack(graph), list(labels)


def _composed(analyser: Analyser, lexicon: Packed, pairs: list[tuple[str, str]]) -> Graph:
    machine, graph = analyser.machine, Graph()
    machine.begin()
    nothing = -1

    def label(upper: str, lower: str) -> int:
        return graph.label(upper, lower) if upper or lower else nothing

    def ways(upper: str, lower: str) -> list[tuple[int | None, int]]:
        """Each pair that the rules may read for an arc, with the label of the result."""
        if not lower or is_flag(upper):
            return [(None, label(upper, lower))]
        return [(choice.pair, label(upper, choice.text)) for choice in machine.choices(lower)]

    by_label = [ways(*pairs[int(index)]) for index, _ in lexicon.pairs]
    insertions = [(choice.pair, label("", choice.text)) for choice in machine.insertions]
    places = [(_BEFORE, 0)]
    numbers = {places[0]: graph.state()}
    for place in places:
        (node, state), source = place, numbers[place]
        moves: list[tuple[int | None, int, int]] = [(pair, result, node) for pair, result in insertions]
        if node == _BEFORE:
            moves.append((EDGE, nothing, 0))
        elif node == _AFTER:
            graph.finals.update([source] * machine.is_final(state))
        else:
            moves += [(pair, result, to) for arc, to in lexicon.arcs(node) for pair, result in by_label[arc]]
            moves += [(EDGE, nothing, _AFTER)] * bool(lexicon.finals[node])
        for pair, result, to in moves:
            target = (to, state if pair is None else machine.step(state, pair))
            if target[1] == DEAD:
                continue
            if target not in numbers:
                numbers[target] = graph.state()
                places.append(target)
            if result == nothing:
                graph.link(source, numbers[target])
            else:
                graph.labelled_arc(source, result, numbers[target])
    return graph
