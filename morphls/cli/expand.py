"""`morphls expand`"""

from __future__ import annotations

import sys

import click

from morphls.cli.grammars import grammar_argument, open_despite_errors
from morphls.cli.streams import clean, complain, emit


@click.command("expand")
@grammar_argument
@click.argument("description")
@click.option("--limit", type=click.IntRange(1), default=20, metavar="N", help="Show at most N alternatives (20).")
def expand_command(grammar: str, description: str, limit: int) -> None:
    """Print the full feature structure of a description.

    Beside each value stands the type, template or entry that it comes from. The name of an entry does for a
    description.

    \b
    Examples:
      morphls expand german.morph noun-stem
      morphls expand german.morph "noun & [AGR.NUM pl]"
      morphls expand german.morph Mann
    """
    from morphls.cli.terminal import show_diagnostics
    from morphls.project.services import expand
    from morphls.text.render import visible

    with open_despite_errors(grammar) as compilation:
        alternatives, has_more, diagnostics = expand(compilation, clean(description), limit)
        blocks = ["\n".join(one.lines()) + "\n" for one in alternatives]
        if len(blocks) > 1:
            blocks = [f"// alternative {number}\n{block}" for number, block in enumerate(blocks, 1)]
        emit(visible("\n".join(blocks)))
        if has_more:
            complain(f"there are more alternatives than these {limit:,}; --limit shows more", "note")
        show_diagnostics(diagnostics, sys.stderr)
        if diagnostics or not alternatives:
            raise click.exceptions.Exit(1)
