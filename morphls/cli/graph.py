"""`morphls graph`"""

from __future__ import annotations

import click

from morphls.cli.grammars import grammar_argument, open_despite_errors
from morphls.cli.streams import clean, emit


@click.command("graph")
@grammar_argument
@click.argument("name", required=False)
def graph_command(grammar: str, name: str | None) -> None:
    """Draw the types, or an automaton, template or rule, as Graphviz DOT.

    A type is drawn with its ancestors and heirs, and an automaton as it is written, with its unreachable and dead
    states marked. A template is drawn as the smallest automaton for its pattern, and a rule as the smallest for the
    strings of pairs that it allows where its filter holds.

    \b
    Examples:
      morphls graph german.morph | dot -Tsvg > types.svg
      morphls graph german.morph umlaut | dot -Tpdf > umlaut.pdf
    """
    from morphls.ide.pictures import Pictures
    from morphls.model.picture import dot

    with open_despite_errors(grammar) as compilation:
        emit(dot(Pictures(compilation).draw(None if name is None else clean(name))))
