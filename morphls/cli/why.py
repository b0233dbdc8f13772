"""`morphls why`"""

from __future__ import annotations

import sys

import click

from morphls.cli.grammars import grammar_argument, open_despite_errors
from morphls.cli.streams import clean


@click.command("why")
@grammar_argument
@click.argument("word")
@click.argument("reading", required=False)
def why_command(grammar: str, word: str, reading: str | None) -> None:
    """Show how a word is derived, or what stops it.

    For a word of the grammar: its morphs, the ranking and inheritance that chose their forms, the rules that spell
    it, and its features. For any other: the nearest misses, and the rule, filter, clash or constraint that stopped
    each. With a READING, only that one is considered.

    \b
    Examples:
      morphls why german.morph Männern
      morphls why german.morph Mannern
      morphls why german.morph Männer Mann+N+DAT+PL
    """
    from morphls.cli.terminal import say
    from morphls.cli.why_text import account

    with open_despite_errors(grammar) as compilation:
        say("\n".join(account(compilation, clean(word), reading and clean(reading))), sys.stdout)
