"""`morphls query`"""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import click

from morphls.cli.grammars import grammar_argument, open_despite_errors
from morphls.cli.streams import answer_lines
from morphls.errors import MorphlsError

if TYPE_CHECKING:
    from morphls.lexicons.datr.inheritance import Theory


@click.command("query")
@grammar_argument
@click.argument("queries", nargs=-1, metavar="[QUERY]...")
def query_command(grammar: str, queries: tuple[str, ...]) -> None:
    """Print the atoms that DATR queries give.

    GRAMMAR is a .dtr file, or a .morph file with nodes. Without a QUERY, each line of standard input is one, and is
    answered at once. A query that has no answer gets +?. Quote a QUERY, or the shell takes its < and > for its own.

    \b
    Examples:
      morphls query english.morph "Spell:<form past>"
      morphls query nouns.dtr < queries.txt
    """
    with open_despite_errors(grammar) as compilation:
        answer_lines(queries, partial(_answer, compilation.theory))


def _answer(theory: Theory, text: str) -> list[str]:
    from morphls.project.services import read_query
    from morphls.text.suggestions import nearest

    query = read_query(text)
    if query is None:
        raise MorphlsError("a query is a node, a colon and a path, such as `Spell:<form past>`")
    node, path = query
    if node not in theory.nodes:
        meant = nearest(node, theory.nodes)
        raise MorphlsError(f"there is no node `{node}`" + (f"; did you mean `{meant}`?" if meant else ""))
    answer = theory.query(node, path)
    if answer.loop:
        raise MorphlsError(answer.failure)
    return [] if answer.atoms is None else [" ".join(answer.atoms)]
