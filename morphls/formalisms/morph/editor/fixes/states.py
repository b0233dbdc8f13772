"""Deletes a useless state, or makes it final."""

from __future__ import annotations

from collections.abc import Iterator

from morphls.formalisms.morph.compiler.automaton import Automaton
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.syntax import tree
from morphls.query.files import File
from morphls.text.diagnostic import Diagnostic, Fix
from morphls.text.source import Span


def _state(compilation: MorphCompilation, diagnostic: Diagnostic) -> Iterator[tuple[Automaton, str]]:
    for automaton in filter(None, compilation.environment.automata.values()):
        for state, place in automaton.mentions.items():
            if compilation.locate(place) == diagnostic.span:
                yield automaton, state


def delete(compilation: MorphCompilation, file: File, diagnostic: Diagnostic) -> Iterator[Fix]:
    for automaton, state in _state(compilation, diagnostic):
        edits: list[tuple[Span, str]] = []
        for item in automaton.block.items:
            node = item.node
            assert node is not None
            span = compilation.locate(item.place(node))
            source = span.source
            if isinstance(node, tree.Final) and (rest := [one for one in node.states if one.text != state]):
                if len(rest) < len(node.states):
                    edits.append((span, f"final {' '.join(map(item.source_of, rest))}"))
            elif state in _states_of(node):
                start = source.line_start(span.start)
                while start and source.line_at(start - 1).lstrip().startswith("///"):
                    start = source.line_start(start - 1)
                edits.append((source.span(start - 1, source.line_end(span.end)), ""))
        if set(automaton.starts) != {state}:
            yield Fix(f"Delete the state `{state}` and its edges", tuple(edits))


def _states_of(node: tree.Node) -> list[str]:
    if isinstance(node, tree.Transition):
        return [node.source.text, node.target.text]
    return [one.text for one in node.children() if isinstance(one, tree.Name)]


def make_final(compilation: MorphCompilation, file: File, diagnostic: Diagnostic) -> Iterator[Fix]:
    for automaton, state in _state(compilation, diagnostic):
        for item in [item for item in automaton.block.items if isinstance(item.node, tree.Final)][-1:]:
            span = compilation.locate(item.place(item.node))
            yield Fix(f"Make `{state}` final", ((span.source.span(span.end, span.end), f" {state}"),))
