"""Brings a graph to rest: adds the constraints of types, fires principles, and runs the calls of relations."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence

from morphls.features.graph import Clash, Graph
from morphls.features.hierarchy import subsumes
from morphls.features.structure import Guess, Structure
from morphls.features.subsumption import Outcome, Test, judge
from morphls.limits import LIMITS, Budget, LimitError
from morphls.text.place import Origin

_FEW_CASES = 32
"""Up to how many cases at a time a search keeps even those that are alike."""

Clashes = list[Clash] | None
"""Where to collect the reasons why branches fail, if anybody asks."""


def settle_types(graph: Graph, clashes: Clashes = None) -> list[Graph]:
    """The ways in which every pending node can obey its type."""
    return _run(graph, clashes, _expand) if graph.pending else [graph]


def settle(graph: Graph, clashes: Clashes = None) -> list[Graph]:
    """As `settle_types`; also fire the principles and run the calls that need not wait."""
    if not graph.goals and not graph.signature.principles:
        return settle_types(graph, clashes)
    return _run(graph, clashes, _expand, _fire, _call)


_Step = Callable[[Graph, Clashes], list[Graph] | None]
"""Returns the graphs that replace the given one, or None if there was nothing to do."""


def _run(graph: Graph, clashes: Clashes, *steps: _Step) -> list[Graph]:
    results = []
    agenda = [graph]
    budget = Budget()
    while agenda:
        graph = agenda.pop()
        for step in steps:
            branches = step(graph, clashes)
            if branches is not None:
                budget.spend((1 + len(branches)) * (1 + len(graph.code) // 16))
                agenda += reversed(branches)
                break
        else:
            results.append(graph)
            if len(results) > LIMITS.alternatives:
                raise LimitError("alternatives")
    return results


def branch(graph: Graph, nodes: Sequence[int], alternatives: Sequence[Structure], clashes: Clashes) -> list[Graph]:
    """Unify each alternative with the nodes. The graph itself is used up if there is only one."""
    results = []
    for alternative in alternatives:
        result = graph if len(alternatives) == 1 else graph.copy()
        try:
            result.add(nodes, alternative)
            results.append(result)
        except Clash as clash:
            if clashes is not None:
                clashes.append(clash)
    return results


def _expand(graph: Graph, clashes: Clashes) -> list[Graph] | None:
    signature = graph.signature
    while graph.pending:
        node = graph.find(graph.pending.pop())
        code = graph.code[node]
        if graph.expanded[node] or (code not in signature.hierarchy.declared and signature.is_atomic(code)):
            continue
        alternatives = signature.constraint(code)
        if alternatives is None:
            continue  # A type that holds itself: the node stays folded until something looks inside it.
        if not alternatives and clashes is not None:
            clashes.append(_impossible(graph, node))
        return branch(graph, [node], alternatives, clashes)
    return None


def _impossible(graph: Graph, node: int) -> Clash:
    signature, code = graph.signature, graph.code[node]
    cause = signature.clashes.get(code)
    if code in signature.hierarchy.declared or cause is None:
        clash = Clash(graph, node, reason=f"the type `{signature.hierarchy.show(code)}` has a fault")
        clash.is_inherited = True
    else:
        clash = Clash(graph, node, cause.sides, cause.reason)
        clash.prefix, clash.is_inherited = cause.path()[1], cause.is_inherited
    return clash


def live(graph: Graph) -> list[int]:
    """The nodes that have not been merged into others."""
    return [node for node, link in enumerate(graph.link) if node == link]


def unfired(graph: Graph, nodes: Iterable[int]) -> Iterator[tuple[int, int]]:
    """Each node with the number of each principle that is for its type and has not fired there."""
    principles = graph.signature.principles
    for node in nodes:
        code, fired = graph.code[node], graph.value[node]
        for number, principle in enumerate(principles):
            if isinstance(fired, frozenset) and number in fired:
                continue
            if any(subsumes(alternative.code, code) for alternative in principle.condition):
                yield node, number


def _fire(graph: Graph, clashes: Clashes) -> list[Graph] | None:
    signature = graph.signature
    if not signature.principles:
        return None
    nodes = [node for node in live(graph) if not signature.is_atomic(graph.code[node])]
    graph.pending += [node for node in nodes if not graph.expanded[node] and signature.is_principled(graph.code[node])]
    if graph.pending:
        return [graph]
    for node, number in unfired(graph, nodes):
        if not graph.expanded[node] and graph.code[node] in signature.within(graph.code[node]):
            continue
        principle = signature.principles[number]
        verdict = judge(principle.condition, graph, node)
        if verdict.outcome is Outcome.FOLDED:
            graph.pending.append(verdict.node)
            return [graph]
        if verdict.outcome is Outcome.OPEN and not signature.hierarchy.is_undecided(graph.code[verdict.node]):
            return _values(graph, verdict.node)
        if verdict.outcome is Outcome.HOLDS:
            graph.restrict(node, graph.code[node], frozenset({number}))
            return branch(graph, [node], principle.consequence, clashes)
    return None


def waiting(graph: Graph, nodes: Iterable[int]) -> list[int]:
    """Those of the nodes at which a principle is for the node's type and may yet fire."""
    principles = graph.signature.principles
    return list(
        dict.fromkeys(
            node
            for node, number in unfired(graph, nodes)
            if judge(principles[number].condition, graph, node).outcome is not Outcome.EXCLUDED
        )
    )


def _unfold(graph: Graph, index: int, clashes: Clashes) -> list[list[Graph]]:
    """For each clause that a call can use, the graphs that result."""
    relation, arguments = graph.goals[index]
    results = []
    for clause in relation.clauses:
        trial = graph.copy()
        del trial.goals[index]
        results.append([done for new in branch(trial, arguments, [clause], None) for done in settle_types(new)])
    if not any(results) and clashes is not None:
        clashes.append(Clash(graph, arguments[0], reason=f"nothing that `{relation.name}` allows fits"))
    return [graphs for graphs in results if graphs]


def _call(graph: Graph, clashes: Clashes) -> list[Graph] | None:
    for index, (relation, _) in enumerate(graph.goals):
        if not relation.lazy and len(options := _unfold(graph, index, clashes)) < 2:
            return options[0] if options else []
    return None


def can_unfold(graph: Graph, clashes: Clashes = None) -> bool:
    """Whether each recursive template and state in the graph can be unfolded once."""
    return all(_unfold(graph, index, clashes) for index, (relation, _) in enumerate(graph.goals) if relation.lazy)


def unfolded(graph: Graph, index: int, clashes: Clashes = None) -> list[Graph]:
    """The settled cases of a graph in which one of its calls has taken each clause in turn."""
    return [done for graphs in _unfold(graph, index, clashes) for new in graphs for done in settle(new, clashes)]


def expansions(
    graph: Graph,
    clashes: Clashes = None,
    *,
    finish: bool = False,
    likeness: Callable[[Graph], Hashable] | None = None,
) -> Iterator[Graph]:
    """The complete expansions of a settled graph, shortest first, as far as the limits `depth` and `expansions` go.

    These have no recursive template or state left to unfold. With `finish`, as for a finished word, they also have no
    waiting call and no open principle. Once the cases multiply, only one is kept of those with the same `likeness`.
    Raises `LimitError` if there is none within the depth, but may be beyond it.
    """
    agenda = deque([(graph, 0)])  # The depth counts the calls that led to further calls.
    budget = Budget()
    seen: set[Hashable] = set()
    searched, is_cut, is_found = 0, False, False
    while agenda and searched < LIMITS.expansions:
        graph, depth = agenda.popleft()
        if likeness is not None and (seen or len(agenda) > _FEW_CASES):
            if (key := likeness(graph)) in seen:
                continue
            seen.add(key)
        index = next((i for i, (relation, _) in enumerate(graph.goals) if finish or relation.lazy), None)
        if finish and (node := open_principle(graph, live(graph))) is not None:
            budget.spend(4 + len(graph.code) // 16)
            agenda += [(case, depth) for case in split(graph, node, clashes)]
        elif index is None:
            searched, is_found = searched + (depth > 0), True
            yield graph
        elif depth >= LIMITS.depth:
            is_cut = True
        else:
            relation = graph.goals[index][0]
            budget.spend(len(relation.clauses) * (8 + len(graph.code) // 12))
            for case in unfolded(graph, index, clashes):
                goes_on = relation.lazy or len(case.goals) >= len(graph.goals)
                agenda.append((case, depth + goes_on))
    if is_cut and not is_found:
        raise LimitError("depth")


def open_principle(graph: Graph, nodes: Iterable[int]) -> int | None:
    """An enum node on whose value alone a principle at one of the nodes waits."""
    principles = graph.signature.principles
    if principles:
        for node, number in unfired(graph, nodes):
            verdict = judge(principles[number].condition, graph, node)
            if verdict.outcome is Outcome.OPEN:
                return verdict.node
    return None


def _values(graph: Graph, node: int, *, guessed: bool = False) -> list[Graph]:
    hierarchy, code = graph.signature.hierarchy, graph.code[node]
    results = []
    for value in hierarchy.values(code):
        case = graph.copy()
        case.code[node] = value
        if hierarchy.is_undecided(code):
            case.origin[node] = Origin(None, "")
            case.value[node] = Guess(code) if guessed else None
        results.append(case)
    return results


def split(graph: Graph, node: int, clashes: Clashes = None) -> list[Graph]:
    """One settled case for each value that an enum node allows."""
    return [done for case in _values(graph, graph.find(node)) for done in settle(case, clashes)]


def split_finished(graph: Graph, node: int) -> list[Graph]:
    """As `split`, in a finished word, where no principle can be woken. Undecided values are marked as guessed."""
    return _values(graph, graph.find(node), guessed=True)


def cases(graph: Graph, node: int, tests: Sequence[Test], *, undecided: bool = True) -> list[tuple[Graph, int]]:
    """Split a finished graph until every test holds or fails at the node; bit *n* is set where test *n* holds.

    Without `undecided`, a bare enum is not split, and a test that is open for its sake fails.
    """
    results = []
    agenda = [(graph, 0, 0)]
    budget = Budget()
    while agenda:
        graph, index, holding = agenda.pop()
        while index < len(tests):
            verdict = judge(tests[index], graph, node)
            if verdict.outcome is Outcome.FOLDED:
                graph = graph.copy()
                graph.pending.append(verdict.node)
                parts = settle_types(graph)
            elif verdict.outcome is Outcome.OPEN and (
                undecided or graph.code[verdict.node] not in graph.signature.hierarchy.declared
            ):
                parts = split_finished(graph, verdict.node)
            else:
                holding |= (verdict.outcome is Outcome.HOLDS) << index
                index += 1
                continue
            budget.spend(len(parts) * (8 + len(graph.code) // 16))
            agenda += [(part, index, holding) for part in reversed(parts)]
            break
        else:
            results.append((graph, holding))
    return results
