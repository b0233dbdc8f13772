"""`unreachable-state`, `dead-state` and `empty-language`."""

from __future__ import annotations

from collections.abc import Iterator

from morphls.formalisms.morph.compiler.automaton import Automaton
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors.components import reachable
from morphls.text.finding import Finding
from morphls.text.suggestions import nearest


def useless_states(automaton: Automaton) -> tuple[list[str], list[str]]:
    """The states that no path from the start reaches, and the others from which none leads to a final state."""
    forward: dict[str, list[str]] = {state: [] for state in automaton.mentions}
    backward: dict[str, list[str]] = {state: [] for state in automaton.mentions}
    for edge in automaton.edges:
        if not edge.language.is_empty:
            forward[edge.source].append(edge.target)
            backward[edge.target].append(edge.source)
    reached = reachable(automaton.starts, forward.__getitem__)
    ending = reachable(automaton.finals, backward.__getitem__)
    return [state for state in forward if state not in reached], [state for state in reached if state not in ending]


def check_automata(environment: Environment) -> Iterator[Finding]:
    for name, definition in environment.scope.values.items():
        language = environment.own_language(name) if definition.kind in ("template", "automaton") else None
        automaton = environment.automata.get(name)
        if language is None or definition.place is None:
            continue
        if automaton is not None:
            yield from _states(automaton)
        node = definition.node
        if language.is_empty and not (isinstance(node, tree.Template) and environment.uses_empty(node.body)):
            why = () if automaton is None else ("no path leads from the start to a final state",)
            hint = ("hint: add a line such as `final Y`",) if automaton and not automaton.finals else ()
            yield Finding("empty-language", definition.place, f"`{name}` matches nothing", notes=why + hint)


def _states(automaton: Automaton) -> Iterator[Finding]:
    unreachable, dead = useless_states(automaton)
    reached = automaton.mentions.keys() - set(unreachable)
    for index, state in enumerate(unreachable):
        meant = nearest(state, reached) if index < 20 else None
        hint = f"hint: did you mean `{meant}`?" if meant else "hint: add an edge that leads to it, or delete it"
        summary = f"no path from the start of `{automaton.name}` reaches `{state}`"
        yield Finding("unreachable-state", automaton.mentions[state], summary, notes=(hint,))
    if not automaton.language.is_empty:
        for state in dead:
            summary = f"no path from `{state}` leads to a final state of `{automaton.name}`"
            notes = ("so no string that comes here is accepted", "hint: make it `final`, or add an edge that leads on")
            yield Finding("dead-state", automaton.mentions[state], summary, notes=notes)
