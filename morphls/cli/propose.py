"""`morphls propose`"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

import click

from morphls.cli.files import shown_path
from morphls.cli.grammars import grammar_argument, open_source
from morphls.cli.progress import progress, progress_hidden
from morphls.cli.streams import complain
from morphls.cli.terminal import show_diagnostics, shown_line
from morphls.errors import MorphlsError
from morphls.limits import LIMITS
from morphls.text.counting import counted

if TYPE_CHECKING:
    from morphls.cli.propose_job import Outcome
    from morphls.tables.paradigms import Cell


@click.command("propose")
@grammar_argument
@click.argument("table", type=click.Path())
@click.option(
    "--allow-misses",
    type=click.IntRange(min=0),
    default=0,
    metavar="N",
    help="Also write the nearest entries where at most N cells differ, and name those cells.",
)
@click.option("--skip-known", is_flag=True, help="Leave out the cells for which the grammar already has a word.")
def propose_command(grammar: str, table: str, allow_misses: int, skip_known: bool) -> None:
    """Find lexicon entries for the paradigms in a table.

    TABLE has the columns lemma, word and tags, as in UniMorph, or reading and word. Each entry lists one form, and a
    lemma's entries together generate exactly the table's words. The result is a table for `lexicon morph from`. Lemmas
    that nothing fits go to standard error, with the nearest entries.

    \b
    Examples:
      morphls propose german.morph paradigms.tsv > nouns.tsv
      morphls propose --allow-misses 2 --skip-known german.morph paradigms.tsv
    """
    from functools import partial

    from morphls.cli.cores import on_all_cores
    from morphls.cli.propose_job import Job, Settings, job_in_new_process
    from morphls.project.services import proposing
    from morphls.query.files import Files
    from morphls.tables.paradigms import read_paradigms

    source, file = proposing(open_source(grammar)), Files().read(table)
    if source.obstacle:
        raise MorphlsError(f"{shown_path(grammar)} {source.obstacle}")
    cells, diagnostics = read_paradigms(file.source)
    show_diagnostics([*file.diagnostics, *diagnostics], sys.stderr)
    paradigms = _by_lemma(cells, source.cells)
    used = frozenset(cell for paradigm in paradigms.values() for cell in paradigm)
    settings = Settings(used, allow_misses, skip_known)
    tasks = [(lemma, {cell: list(own[cell].words) for cell in own}) for lemma, own in paradigms.items()]
    counts: Counter[str] = Counter()
    sys.stdout.write("name\tform\t&\n")
    with progress("proposing", lambda: f"{counts.total():,} of {counted(len(tasks), 'lemma')}"):
        outcomes = on_all_cores(Job(source, settings), partial(job_in_new_process, grammar, settings), tasks)
        for paradigm, outcome in zip(paradigms.values(), outcomes, strict=True):
            start = next(iter(paradigm.values())).row.start
            _show(outcome, shown_line(file.source.span(start, start)))
            counts[outcome.verdict] += 1
    sys.stdout.flush()
    if (counts["unfit"] or counts["near"]) and not source.has_all_combinations:
        limit = f"{LIMITS.combinations:,} likeliest new combinations of values (the limit `combinations`)"
        complain(f"only the {limit} were tried", "note")
    complain(_summary(counts), "proposed")
    if any(diagnostic.severity == "error" for diagnostic in diagnostics):
        raise click.exceptions.Exit(1)


def _by_lemma(cells: Mapping[str, Cell], known: Collection[str]) -> dict[str, dict[str, Cell]]:
    """Where a table has whole readings, the lemma is what stands before the longest tags that the grammar has."""
    paradigms: dict[str, dict[str, Cell]] = {}
    for reading, cell in cells.items():
        lemma = cell.lemma
        if lemma is None:
            cuts = [index for index, character in enumerate(reading + "+") if character == "+" and index]
            lemma = reading[: next((cut for cut in cuts if reading[cut:] in known), cuts[0])]
        paradigms.setdefault(lemma, {})[reading[len(lemma) :]] = cell
    return paradigms


def _show(outcome: Outcome, line: str) -> None:
    with progress_hidden():
        for entry in outcome.entries:
            sys.stdout.write("\t".join(entry) + "\n")
        for first, *rest in outcome.remarks:
            print(f"{line}: {first}", *rest, sep="\n  ", file=sys.stderr)


def _summary(counts: Counter[str]) -> str:
    lemmas = counted(counts.total() - counts["known"], "lemma")
    parts = [f"{counts['exact'] + counts['near']:,} of {lemmas}"]
    if counts["near"]:
        parts.append(f"{counts['near']:,} with misses")
    if counts["known"]:
        parts.append(f"{counts['known']:,} more known already")
    return ", ".join(parts)
