"""`morphls propose`"""

from __future__ import annotations

import os
import sys
from collections.abc import Collection, Iterable, Mapping
from functools import cache, partial
from typing import TYPE_CHECKING

import click

from morphls.cli.files import shown_path
from morphls.cli.grammars import grammar_argument, open_source
from morphls.cli.streams import complain
from morphls.cli.terminal import show_diagnostics
from morphls.errors import MorphlsError
from morphls.limits import LimitError
from morphls.text.counting import counted

if TYPE_CHECKING:
    from morphls.engine.propose.proposal import Difference, Proposer
    from morphls.tables.paradigms import Cell

_SHOWN_CELLS = 8


@click.command("propose")
@grammar_argument
@click.argument("table", type=click.Path())
def propose_command(grammar: str, table: str) -> None:
    """Find lexicon entries for the paradigms in a table.

    TABLE has the columns lemma, word and tags, as in UniMorph, or reading and word. Each entry is of a kind that the
    grammar's lexicon already has, lists one form, and generates exactly the table's words. The result is a table for
    `lexicon morph from`. Lemmas that nothing fits go to standard error, with the nearest entry.

    \b
    Examples:
      morphls propose german.morph paradigms.tsv > nouns.tsv
    """
    from morphls.engine.propose.proposal import Proposer, one_stem_network
    from morphls.project.services import description_of, morph_of, open_kinds
    from morphls.query.files import Files
    from morphls.tables.paradigms import read_paradigms

    compilation, file = morph_of(open_source(grammar)), Files().read(table)
    entry_classes = open_kinds(compilation)
    if not entry_classes:
        raise MorphlsError(f"{shown_path(grammar)} has no entry with one listed form that new entries could be like")
    cells, diagnostics = read_paradigms(file.source)
    show_diagnostics([*file.diagnostics, *diagnostics], sys.stderr)
    known = one_stem_network(compilation.morphology).all_tags
    paradigms = _by_lemma(cells, known)
    used = {cell for paradigm in paradigms.values() for cell in paradigm}
    proposer = Proposer(compilation.morphology, entry_classes, sorted(used & known.keys()))
    describe = cache(partial(description_of, compilation))
    general = [
        entry_class for entry_class in entry_classes if entry_class.key.name not in compilation.lexicons.mentioned
    ]
    own = {entry_class.key.name for entry_class in entry_classes} & compilation.lexicons.mentioned
    misses = 0
    sys.stdout.write("name\tform\t&\n")
    for lemma, paradigm in _with_progress(paradigms):
        # A grammar that mentions a name may treat it unlike others.
        allowed = (
            [entry_class for entry_class in entry_classes if entry_class.key.name == lemma] if lemma in own else general
        )
        reasons: list[str] = []
        for part in _homographs(paradigm, proposer):
            words = {cell: paradigm[cell].words for cell in part}
            try:
                proposal = proposer.propose(words, allowed if own else None)
            except LimitError as error:
                reasons.append(str(error))
                continue
            if proposal and not proposal.differences:
                sys.stdout.write(f"{_cell(lemma)}\t{_cell(proposal.form)}\t{describe(proposal.entry_class)}\n")
                continue
            if proposal:
                reasons += [
                    f'nearest: "{proposal.form}" {describe(proposal.entry_class)}',
                    *_shown(lemma, proposal.differences),
                ]
            else:
                reasons.append("no kind of entry in the lexicon gives any of its words")
            if unknown := [cell for cell in part if cell not in known]:
                reasons.append(f"the grammar has no reading with the tags `{unknown[0][1:]}`")
            if letter := proposer.unspellable(words):
                reasons.append(f"no word of the grammar can hold `{letter}` (U+{ord(letter):04X}): see its `alphabet`")
        if reasons:
            line = file.source.position(next(iter(paradigm.values())).row.start)[0] + 1
            print(f"{shown_path(table)}:{line}: no entry fits `{lemma}`", *reasons, sep="\n  ", file=sys.stderr)
            misses += 1
    sys.stdout.flush()
    complain(f"{len(paradigms) - misses:,} of {counted(len(paradigms), 'lemma')}", "proposed")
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


def _homographs(paradigm: Collection[str], proposer: Proposer) -> list[list[str]]:
    """A lemma's cells in groups that no kind of entry bridges, such as those of a noun and of a verb."""
    wanted = sum(proposer.cells.get(cell, 0) for cell in paradigm)
    groups: list[int] = []
    for cells in {cells & wanted for cells in proposer.cells_of} - {0}:
        groups = [cells | sum(one for one in groups if one & cells), *(one for one in groups if not one & cells)]
    parts: dict[int, list[str]] = {}
    for cell in paradigm:
        bit = proposer.cells.get(cell, 0)
        parts.setdefault(next((one for one in groups if one & bit), max(groups, default=0)), []).append(cell)
    return list(parts.values())


def _with_progress(paradigms: dict[str, dict[str, Cell]]) -> Iterable[tuple[str, dict[str, Cell]]]:
    if len(paradigms) < 200 or not sys.stderr.isatty() or sys.stdout.isatty():
        yield from paradigms.items()
        return
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True, no_color=bool(os.environ.get("NO_COLOR")), soft_wrap=True)
    with Progress(console=console, transient=True, redirect_stdout=False) as progress:
        yield from progress.track(paradigms.items(), len(paradigms), description="proposing")


def _cell(text: str) -> str:
    """A name or form as a table has it: plain, unless it would be read as syntax or trimmed."""
    from morphls.text.quoting import quote

    return quote(text) if text == "_" or text.startswith(('"', "/", "$")) or text != text.strip() else text


def _shown(lemma: str, differences: tuple[Difference, ...]) -> list[str]:
    lines = [
        f"{lemma}{one.cell}: the table has {', '.join(one.wanted)}; it gives {', '.join(one.got) or 'nothing'}"
        for one in differences[:_SHOWN_CELLS]
    ]
    more = len(differences) - _SHOWN_CELLS
    return [*lines, f"and {counted(more, 'more cell')}"] if more > 0 else lines
