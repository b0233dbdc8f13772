"""`morphls analyze` and `morphls generate`"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import click

from morphls.cli.grammars import grammar_argument, open_relation
from morphls.cli.streams import answer_lines, as_lookup

if TYPE_CHECKING:
    from morphls.engine.morphology import Morphology
    from morphls.fst.runtime.transducer import Transducer


@click.command("analyze")
@grammar_argument
@click.argument("words", nargs=-1, metavar="[WORD]...")
@click.option("--json", "as_json", is_flag=True, help="Print a line of JSON for each word, with morphs and features.")
def analyze_command(grammar: str, words: tuple[str, ...], as_json: bool) -> None:
    """Print the readings of words.

    GRAMMAR is a source file or a compiled .mfst. Without a WORD, each line of standard input is one, and is answered
    at once. A word that has no reading gets +?.

    \b
    Examples:
      morphls analyze german.morph Männern
      morphls analyze german.mfst < words.txt
      morphls analyze --json german.morph Männern
    """
    relation = open_relation(grammar)
    answer_lines(words, relation.analyze, partial(_as_json, relation) if as_json else as_lookup)


@click.command("generate")
@grammar_argument
@click.argument("readings", nargs=-1, metavar="[READING]...")
def generate_command(grammar: str, readings: tuple[str, ...]) -> None:
    """Print the words of readings.

    GRAMMAR is a source file or a compiled .mfst. Without a READING, each line of standard input is one, and is
    answered at once. A reading that has no word gets +?.

    \b
    Examples:
      morphls generate german.morph Mann+N+DAT+PL
      morphls generate german.mfst < readings.txt
    """
    answer_lines(readings, open_relation(grammar).generate)


def _as_json(relation: Morphology | Transducer, word: str, readings: Sequence[str]) -> str:
    import json

    from morphls.fst.runtime.transducer import Transducer

    analyses: list[dict[str, object]] = [{"reading": reading} for reading in readings]
    if not isinstance(relation, Transducer):
        from morphls.cli.records import details

        analyses = [{"reading": reading, **details(relation, word, reading)} for reading in readings]
    return json.dumps({"word": word, "analyses": analyses}, ensure_ascii=False) + "\n"
