"""`morphls words`"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain
from math import inf
from typing import TYPE_CHECKING

import click

from morphls.cli.grammars import grammar_argument, is_mfst, open_mfst, open_source
from morphls.cli.streams import clean, complain, emit
from morphls.errors import MorphlsError
from morphls.limits import LIMITS

if TYPE_CHECKING:
    from morphls.compiler.compilation import Compilation
    from morphls.engine.morphology import Morphology
    from morphls.fst.runtime.transducer import Transducer

_LAYOUTS = ("text", "markdown", "latex", "csv")
_LINES_AT_ONCE = 4096
_MOST_WORDS = 10_000_000
_SORTED_WHOLE = 50_000
"""Of fewer words than this, `--limit` gives the top of the sorted list. Of more, it does not wait for them all."""
_CHOOSE = "choose some with --lemma, --max-morphs or --limit"


@click.command("words")
@grammar_argument
@click.option("--lemma", metavar="NAME", help="List only the paradigm of this entry.")
@click.option("--max-morphs", type=click.IntRange(1), metavar="N", help="List only words of at most N morphs.")
@click.option("--limit", type=click.IntRange(0), metavar="N", help="List at most N.")
@click.option("--table", is_flag=True, help="Lay the paradigm of --lemma out as tables.")
@click.option("--format", "layout", type=click.Choice(_LAYOUTS), help="Of the tables. The default is text.")
def words_command(
    grammar: str, lemma: str | None, max_morphs: int | None, limit: int | None, table: bool, layout: str | None
) -> None:
    """List readings with their words, sorted.

    GRAMMAR is a source file or a compiled .mfst. If its words have no end, as with compounds, one of the options is
    needed, and --limit then takes the shortest.

    \b
    Examples:
      morphls words german.morph --lemma Mann
      morphls words german.morph --lemma Mann --table --format latex
      morphls words german.morph --max-morphs 3 > words.tsv
      morphls words german.mfst --limit 100
    """
    lemma = lemma and clean(lemma)
    most = None if limit is None else limit + 1
    if (table or layout) and not lemma:
        raise click.UsageError("a table shows one paradigm: name it with --lemma")
    compilation = None if is_mfst(grammar) else open_source(grammar)
    if compilation:
        found = _of_source(compilation.morphology, lemma, max_morphs, most)
    elif max_morphs is None:
        found = _of_transducer(open_mfst(grammar), lemma, most)
    else:
        raise MorphlsError("an .mfst does not know its morphs: give --max-morphs to `morphls compile`")
    if lemma is not None and not found:
        raise MorphlsError(f"the grammar has no word with the lemma `{lemma}`")
    shown = sorted(found[:limit])
    if lemma and (table or layout):
        emit(_tables(compilation, lemma, shown, layout or "text"))
    else:
        for start in range(0, len(shown), _LINES_AT_ONCE):
            emit("".join([f"{reading}\t{word}\n" for reading, word in shown[start : start + _LINES_AT_ONCE]]))
    if len(found) > len(shown):
        complain(f"there are more than these {limit:,}", "note")
    elif lemma is not None and len(found) == LIMITS.results:
        complain(f"there may be more than these {len(found):,} (the limit `results`)", "note")
    elif not found:
        complain("there are no words", "note")


def _tables(compilation: Compilation | None, lemma: str, words: Iterable[tuple[str, str]], layout: str) -> str:
    from morphls.cli.paradigm_tables import tables
    from morphls.ide.words.glossary import cells_of
    from morphls.ide.words.grids import arranged

    return tables(lemma, arranged(cells_of(compilation, lemma, words)), layout)


def _of_source(
    morphology: Morphology, lemma: str | None, max_morphs: int | None, most: int | None
) -> list[tuple[str, str]]:
    if lemma is not None:
        return morphology.paradigm(lemma, max_morphs)
    if most is None and not max_morphs and not morphology.is_finite:
        raise MorphlsError(f"there is no end to the words: {_CHOOSE}")
    if max_morphs or morphology.is_finite:
        enough = _MOST_WORDS if most is None else max(most, _SORTED_WHOLE)
        if len(found := _first(morphology.words(max_morphs), enough)) < enough:
            return sorted(found)
    if most is None:
        raise MorphlsError(f"there are more than {_MOST_WORDS:,} words: {_CHOOSE}")
    bounds: Iterable[int | None] = range(1, max_morphs + 1) if max_morphs else [None]
    return _first(chain.from_iterable(map(morphology.words, bounds)), most)


def _first(pairs: Iterable[tuple[str, str]], count: int) -> list[tuple[str, str]]:
    found: dict[tuple[str, str], None] = {}
    for pair in pairs:
        found[pair] = None
        if len(found) == count:
            break
    return list(found)


def _of_transducer(transducer: Transducer, lemma: str | None, most: int | None) -> list[tuple[str, str]]:
    from morphls.fst.runtime.transducer import TooManyWordsError

    if most is None or lemma is not None or (transducer.plain.path_count(_SORTED_WHOLE) or inf) < _SORTED_WHOLE:
        try:
            return transducer.words(lemma)
        except TooManyWordsError:
            if most is None:
                raise
    return sorted(transducer.words(lemma, most), key=lambda pair: len(pair[0]) + len(pair[1]))
