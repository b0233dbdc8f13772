"""`morphls text`"""

from __future__ import annotations

import gc
import os
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import chain
from typing import IO, TYPE_CHECKING
from unicodedata import normalize

import click

from morphls.cli.files import existing, shown_path
from morphls.cli.grammars import grammar_argument, open_relation
from morphls.cli.guesses import guess_option, guessed, open_guesser
from morphls.cli.progress import progress
from morphls.cli.streams import as_lookup, complain, decoded_lines
from morphls.errors import MorphlsError
from morphls.limits import collector_paused
from morphls.text.counting import counted

if TYPE_CHECKING:
    from morphls.engine.guessing.guesser import Guesser
    from morphls.engine.morphology import Morphology
    from morphls.engine.texts.cutting import Cutter, Piece

_FORMATS = ("lookup", "gloss", "latex", "html", "conllu", "cg")
_BYTES_AT_ONCE = 65_536
_BYTES_AT_ONCE_FROM_SOURCE = 2_048
"""A grammar from source is slower, and its answers should not wait for a long stretch."""
_BAR = 20


@click.command("text")
@grammar_argument
@click.argument("files", nargs=-1, type=click.Path(allow_dash=True), metavar="[FILE]...")
@click.option("--format", "layout", type=click.Choice(_FORMATS), default="lookup", help="The default is as `analyze`.")
@click.option("--unknown", is_flag=True, help="List only the unknown words, the commonest first.")
@click.option("--min-known", type=click.FloatRange(0, 100), metavar="PERCENT", help="Fail if fewer words are known.")
@guess_option
def text_command(
    grammar: str, files: tuple[str, ...], layout: str, unknown: bool, min_known: float | None, guess: bool
) -> None:
    """Analyse or gloss running text, and say how much of it is known.

    GRAMMAR is a source file, a repository or a compiled .mfst. Without a FILE, standard input is read.

    \b
    Examples:
      morphls text german.morph story.txt --format gloss
      morphls text german.morph story.txt --unknown --guess
      morphls text german.mfst corpus.txt --format conllu > corpus.conllu
    """
    from morphls.engine.texts.cutting import Cutter
    from morphls.engine.texts.vocabulary import CompiledVocabulary, SourceVocabulary, Vocabulary
    from morphls.fst.runtime.transducer import Transducer

    if unknown and layout != "lookup":
        raise click.UsageError("--unknown prints a list of its own: leave --format out")
    paths = [path for one in files for path in ([one] if one == "-" else existing([one]))] or ["-"]
    relation = open_relation(grammar)
    guesser = open_guesser(relation) if guess else None
    morphology = None if isinstance(relation, Transducer) else relation
    reader = _Reader(paths, _BYTES_AT_ONCE_FROM_SOURCE if morphology else _BYTES_AT_ONCE)
    vocabulary: Vocabulary
    if isinstance(relation, Transducer):
        vocabulary = CompiledVocabulary(relation, reader.on_error)
    else:
        vocabulary = SourceVocabulary(relation, reader.on_error)

    is_lookup = layout == "lookup" and not unknown
    batches = reader.batches(Cutter(vocabulary, partial(_keep_answers, guesser) if is_lookup else None))
    is_watched = sys.stdout.isatty() and not unknown
    with ExitStack() as stack:
        if not is_watched:
            stack.enter_context(progress("reading", reader.done))
        if morphology is None and is_lookup:  # Nothing that is made then is part of a cycle.
            stack.enter_context(collector_paused())
            stack.callback(gc.freeze)  # Else the collector would visit it all at the end.
        counts = _unknown_words(batches) if unknown else Counter()
        if is_lookup:
            for pieces in batches:
                _write("".join([piece.shown for piece in pieces]))
        elif not unknown:
            _write_sentences(batches, layout, morphology, guesser)
    for word, count in sorted(counts.items(), key=lambda item: (-item[1], item[0])):
        sys.stdout.write("\t".join([str(count), word, *guessed(guesser, word)[:3]]) + "\n")
    sys.stdout.flush()
    if not reader.report(min_known) or reader.has_failed:
        raise click.exceptions.Exit(1)


def _write(text: str) -> None:
    sys.stdout.buffer.write(text.encode(errors="replace"))
    sys.stdout.buffer.flush()


def _keep_answers(guesser: Guesser | None, pieces: list[Piece]) -> None:
    for piece in pieces:
        for text, readings, is_word, _ in piece.tokens:
            if len(readings) == 1:  # The commonest case, which is not worth a call.
                piece.shown += f"{text}\t{readings[0]}\n\n"
            elif readings or (is_word and not guesser):
                piece.shown += as_lookup(text, readings)
            elif is_word:
                piece.shown += as_lookup(text, [f"{reading}\tguess" for reading in guessed(guesser, text)])


def _unknown_words(batches: Iterator[list[Piece]]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for pieces in batches:
        tokens = (token for piece in pieces if piece.known < piece.words for token in piece.tokens)
        counts.update(token.text for token in tokens if token.is_word and not token.readings)
    return counts


def _write_sentences(
    batches: Iterator[list[Piece]], layout: str, morphology: Morphology | None, guesser: Guesser | None
) -> None:
    from morphls.cli import corpora, interlinear
    from morphls.engine.texts.annotator import Annotator
    from morphls.engine.texts.sentences import sentences

    start, show, end = {
        "gloss": ("", interlinear.as_text, ""),
        "latex": (interlinear.LATEX_START, interlinear.as_latex, interlinear.LATEX_END),
        "html": (interlinear.HTML_START, interlinear.as_html, interlinear.HTML_END),
        "conllu": ("", corpora.as_conllu, ""),
        "cg": ("", corpora.as_cg, ""),
    }[layout]
    if morphology is None and layout != "cg":
        complain("an .mfst does not know its morphs, so words are glossed whole: name the source to cut them", "note")
    annotator = Annotator(morphology, guesser)
    _write(start)
    for number, sentence in enumerate(sentences(chain.from_iterable(batches)), 1):
        _write(show(annotator, sentence, number))
    _write(end)


class _Reader:
    """Reads the files a stretch at a time, and counts their words."""

    def __init__(self, paths: Sequence[str], size: int) -> None:
        self._paths, self._size = paths, size
        self._words = self._known = self._read = 0
        self._total = 0 if "-" in paths else sum(map(os.path.getsize, paths))
        self.has_failed = False

    def on_error(self, word: str, error: MorphlsError) -> None:
        complain(f"{word if len(word) <= 60 else word[:59] + '…'}: {error}")
        self.has_failed = True

    def batches(self, cutter: Cutter) -> Iterator[list[Piece]]:
        self._cutter = cutter  # It knows this reader too, so the two are never freed, which would take long.
        for path in self._paths:
            for text in chain(self._texts(path), ["\n\n"]):
                lines = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
                pieces = cutter.pieces(normalize("NFC", lines.replace("\ufeff", "")))
                self._words += sum([piece.words for piece in pieces])
                self._known += sum([piece.known for piece in pieces])
                yield pieces

    def _texts(self, path: str) -> Iterator[str]:
        if path != "-":
            if os.path.isdir(path):
                raise MorphlsError(f"{shown_path(path)} is a folder: name the texts in it, as {path}/*.txt does")
            with open(path, "rb") as file:
                yield from decoded_lines(self._chunks(file, shown_path(path)), shown_path(path), at_spaces=True)
        elif sys.stdin is not None:
            if sys.stdin.isatty():
                complain(f"type or paste a text, and {'Ctrl-Z' if os.name == 'nt' else 'Ctrl-D'} to end", "reading")
            yield from decoded_lines(self._chunks(sys.stdin.buffer, "the input"), at_spaces=True)

    def _chunks(self, stream: IO[bytes], name: str) -> Iterator[bytes]:
        """The first is long, as the encoding is guessed from it."""
        from morphls.text.decoding import refuse_binary

        chunk = stream.read1(_BYTES_AT_ONCE)  # type: ignore[attr-defined]
        try:
            refuse_binary(chunk)
        except MorphlsError as error:
            raise MorphlsError(f"cannot read {name}: {error}") from None
        while chunk:
            self._read += len(chunk)
            yield chunk
            chunk = stream.read1(self._size)  # type: ignore[attr-defined]

    def done(self) -> str:
        words = counted(self._words, "word")
        if not self._total:
            return words
        share = min(self._read / self._total, 1)
        return f"[{'#' * round(share * _BAR):<{_BAR}}] {share:.0%}, {words}"

    def report(self, least: float | None) -> bool:
        """Whether enough words are known. The share is rounded down, so that 100% means all."""
        share = self._known * 1000 // self._words / 10 if self._words else 0.0
        complain(f"{share:.1f}% ({self._known:,} of {counted(self._words, 'word')})", "known")
        if least is None or (self._known * 100 >= least * self._words and (self._words or not least)):
            return True
        complain(f"fewer than {least:g}% of the words are known: --unknown lists the others")
        return False
