"""What a network says of its sites, which are the infixes and copies with their bases."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from morphls.fst.acceptors.components import cycles, reachable
from morphls.fst.acceptors.dfa import EPSILON
from morphls.lexicons.unification.chart import NotRegularError
from morphls.lexicons.unification.network import Network, Slot, Step, variants
from morphls.lexicons.unification.placement import DIVIDE, END, Items, Owned, Placement, site_of
from morphls.lexicons.unification.placer import COPIES_WITHOUT_END
from morphls.stages.twolevel.product import Operation

N = TypeVar("N", bound=Hashable)


def with_infixes_announced(network: Network) -> Network:
    """Each site of an infix that comes after its base is told what that may be."""
    infixes: dict[Placement | None, dict[Items, None]] = {}
    for target in {target: None for row in network.arcs for step, target in row if step == DIVIDE}:
        for placement, items in _infixes_from(network, target):
            infixes.setdefault(placement, {})[items] = None

    def announced(step: Step) -> Step:
        site = site_of(step)
        if site is None or site.placement not in infixes:
            return step
        return Operation("open", tie=replace(site, infixes=tuple(infixes[site.placement])))

    return replace(network, arcs=[[(announced(step), target) for step, target in row] for row in network.arcs])


def _infixes_from(network: Network, start: int) -> Iterator[tuple[Placement | None, Items]]:
    """Those that lie between a state and the end of their site, each as the placer will read it."""
    agenda: list[tuple[int, Placement | None, Items]] = [(start, None, ())]
    seen = set(agenda)
    for state, placement, items in agenda:
        found: list[tuple[int, Placement | None, Items]] = []
        for step, target in network.arcs[state]:
            if step == END:
                yield placement, items
            elif isinstance(step, Operation):
                if site_of(step) is None and step.action in ("open", "close"):
                    found.append((target, placement, items if step.tie else (*items, step)))
            elif placement is None and step.form is not None and _comes_late(step.entry_class.placement):
                for form in variants(step.form):
                    symbols = (Owned(ord(symbol), step.filter_bits) for symbol in form)
                    found.append((target, step.entry_class.placement, (*items, *symbols)))
        agenda += [one for one in found if one not in seen]
        seen.update(found)


def _comes_late(placement: Placement | None) -> bool:
    return placement is not None and placement.base == "preceding" and not placement.is_copy


def refuse_endless_copies(nodes: Iterable[N], arcs: Callable[[N], Sequence[tuple[Step, N]]]) -> None:
    """Raises `NotRegularError` if morphs can repeat in a base that is copied however long it is."""

    def inside(place: tuple[N, int]) -> list[tuple[Step, tuple[N, int]]]:
        node, depth = place
        found = []
        for step, target in arcs(node):
            if step != END or depth:
                found.append((step, (target, depth + (site_of(step) is not None) - (step == END))))
        return found

    for step, start in (arc for node in nodes for arc in arcs(node)):
        site = site_of(step)
        if site is not None and site.placement.copies_without_end:
            places = reachable([(start, 0)], lambda place: [target for _, target in inside(place)])
            for part in map(set, cycles(places, lambda place: [target for _, target in inside(place)])):
                steps = (one for place in part for one, target in inside(place) if target in part)
                if any(isinstance(one, Slot) and one.form != EPSILON for one in steps):
                    raise NotRegularError(site.rule, grows=False, how=COPIES_WITHOUT_END)
