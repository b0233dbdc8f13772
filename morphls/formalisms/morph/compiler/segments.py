"""A change of features, as in `vowel -> [BACK +]`: the segment that each target becomes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from morphls.features.description import evaluate
from morphls.features.hierarchy import Hierarchy
from morphls.features.structure import Structure
from morphls.formalisms.morph.compiler.bindings import Bindings, Report
from morphls.formalisms.morph.compiler.descriptions import Lowering
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors import operations as op
from morphls.fst.acceptors.dfa import Dfa, labels, mask_of
from morphls.query.tracking import untracked
from morphls.text.counting import quoted_list
from morphls.text.finding import Finding

_MOST_NAMED = 8

_Path = tuple[str, ...]


def changed_segments(
    environment: Environment, change: tree.Change, target: Dfa, bindings: Bindings, report: Report
) -> dict[int, int]:
    """Each resulting segment, with the mask of those that become it."""
    candidates = environment.segments(change.result, bindings, report)
    segments = untracked(environment.segment_structures)
    if report.failed or environment.is_damaged:
        report.fail()
        return {}
    if not op.includes(op.one_of(mask_of(segments)), target):
        hint = "only a symbol that is declared in a `segments` block has features to change"
        summary = "a result can be a description only if the target is one segment"
        report.refuse(bindings.place(change.result), summary, hint)
        return {}
    description = Lowering(environment, report, as_test=True).lower(change.result, bindings)
    written = [graph.freeze() for graph in evaluate(environment.signature, [description])]
    changed = {path for one in written for path, node in _paths(one) if path and not one.nodes[node][1]}
    unchanged = {symbol: _values(environment.hierarchy, ones, changed) for symbol, ones in segments.items()}
    results = {
        symbol: [other for other in labels(candidates) if unchanged[other] == unchanged[symbol]]
        for symbol in labels(target.used)
    }
    if faulty := {symbol: found for symbol, found in results.items() if len(found) != 1}:
        report.fail(_no_such_segment(environment, change, bindings, faulty))
        return {}
    sources: dict[int, int] = {}
    for symbol, (result,) in results.items():
        sources[result] = sources.get(result, 0) | 1 << symbol
    return sources


def _paths(structure: Structure, path: _Path = (), above: tuple[int, ...] = (0,)) -> Iterator[tuple[_Path, int]]:
    yield path, above[-1]
    for feature, child in structure.nodes[above[-1]][1]:
        if child not in above:
            yield from _paths(structure, (*path, feature), (*above, child))


def _values(hierarchy: Hierarchy, alternatives: Sequence[Structure], changed: set[_Path]) -> set[frozenset[object]]:
    """All that is said of a segment other than at some paths. An undecided value says nothing."""
    found = set()
    for structure in alternatives:
        said: list[object] = []
        for path, node in _paths(structure):
            code, is_changed = structure.nodes[node][0], any(path[: len(one)] == one for one in changed)
            if not is_changed and not hierarchy.is_undecided(code):
                said.append((path, code, structure.text_at(*path)))
        found.add(frozenset(said))
    return found


def _no_such_segment(
    environment: Environment, change: tree.Change, bindings: Bindings, faulty: dict[int, list[int]]
) -> Finding:
    texts, (first, found) = environment.scope.symbols.texts, next(iter(faulty.items()))
    used = [part.text for part in change.result.walk() if isinstance(part, tree.Name)]
    values = {name: value for name, (value, _) in bindings.arguments.items() if name in used}
    filled = "".join(f", with {name} as `{one.text}`," for name, one in values.items() if isinstance(one, tree.Name))
    wanted = f"`{bindings.quoted(change.result)}`{filled} and otherwise like `{texts[first]}`"
    summary = f"no segment is {wanted}"
    hint = "hint: declare that segment, with the same type and other features, or leave this one out of the target"
    if found:
        summary = f"several segments are {wanted}: {quoted_list([texts[one] for one in found[:_MOST_NAMED]])}"
        hint = "hint: tell them apart by a feature, or name it in the result"
    others = [texts[symbol] for symbol in faulty if symbol != first]
    notes = [f"there is no single result for {quoted_list(others[:_MOST_NAMED])} either"] if others else []
    item = environment.scope.segments.get(texts[first])
    related = ((item[1].place(), "the target matches this"),) if item else ()
    return Finding("no-such-segment", bindings.place(change.result), summary, "", related, (*notes, hint))
