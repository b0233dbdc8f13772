"""The words of a few entries, with their infixes and copies done, as a network that the checks can search."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.dfa import EPSILON
from morphls.lexicons.unification import placer
from morphls.lexicons.unification.entries import Entry
from morphls.lexicons.unification.flatten import Numbering
from morphls.lexicons.unification.network import Network, Slot, Step
from morphls.lexicons.unification.placement import Copied, Item, Items, Owned
from morphls.lexicons.unification.sites import with_infixes_announced
from morphls.limits import checkpoint
from morphls.stages.twolevel.product import Operation

_MOST_STATES = 3_000
"""Longer words are left out."""

_State = tuple[int, placer.Frames, Items]
"""One of the network, with what the placer has yet to write."""


def placed_samples(network: Network, tried: Callable[[Slot], Iterable[tuple[Entry, str]]]) -> Network:
    """Each morph is an empty slot with its one entry. Each symbol is a slot like its morph's, with no entry."""
    owners: Numbering[Slot] = Numbering()
    numbered = with_infixes_announced(_with_owners(network, owners))
    states: Numbering[_State] = Numbering()
    states((0, (), ()))

    def successors(place: int, frames: placer.Frames, queue: Items) -> Iterator[tuple[Step, _State]]:
        if queue:
            yield written(queue[0]), (place, frames, queue[1:])
            return
        for step, target in numbered.arcs[place]:
            if isinstance(step, Operation):
                for after, items in placer.read_through(frames, (step,)):
                    yield _NO_DEMAND, (target, after, (Operation("close"), *items))
                continue
            slot = owners.things[step.filter_bits]
            for entry, form in tried(slot):
                symbols = tuple([Owned(ord(symbol), step.filter_bits) for symbol in form])
                for after, items in placer.read_through(frames, symbols):
                    yield slot._replace(form=EPSILON, entries=(entry,)), (target, after, items)

    def written(item: Item) -> Step:
        if isinstance(item, Operation):
            return item
        return owners.things[item.filter_bits]._replace(form=op.string([item.symbol]), entries=())

    arcs: list[list[tuple[Step, int]]] = []
    for state in states.things:
        checkpoint()
        arcs.append([(step, states(to)) for step, to in successors(*state)] if len(arcs) < _MOST_STATES else [])
    tags = [[] if queue else network.tags[place] for place, _, queue in states.things]
    return Network(arcs, tags, [[] for _ in arcs])


def _with_owners(network: Network, owners: Numbering[Slot]) -> Network:
    """With the number of each slot in place of its filter bits, so that the placer hands that on."""

    def numbered(step: Step, target: int) -> Step:
        if isinstance(step, Slot):
            return step._replace(filter_bits=owners(step))
        if isinstance(step.tie, Copied):
            copy = next(slot for slot, _ in network.arcs[target] if isinstance(slot, Slot))
            return step._replace(tie=replace(step.tie, filter_bits=owners(copy)))
        return step

    return replace(network, arcs=[[(numbered(*arc), arc[1]) for arc in row] for row in network.arcs])


_NO_DEMAND = Operation("open")
"""With its `close`, it makes an arc that does nothing."""
