"""`morphls analyze` and `morphls generate`"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import click

from morphls.cli.grammars import grammar_argument, open_relation
from morphls.cli.guesses import guess_option, guessed, open_guesser
from morphls.cli.streams import answer_lines, as_lookup, complain

if TYPE_CHECKING:
    from morphls.engine.morphology import Morphology
    from morphls.fst.runtime.finder import Finder
    from morphls.fst.runtime.transducer import Transducer

Weighted = Sequence[tuple[str, float]]
T = TypeVar("T")

_weights_option = click.option("--weights", is_flag=True, help="Print each result's weight, and the lightest first.")
_best_option = click.option(
    "--best", type=click.IntRange(1), metavar="N", help="Keep the N lightest results of each input, lightest first."
)


class _Ranking(NamedTuple):
    """What `--weights` and `--best` ask for."""

    weights: bool
    best: int | None

    def finder(
        self, plain: Callable[[str], Sequence[str]], weighted: Callable[[str], Weighted]
    ) -> Callable[[str], Weighted]:
        """Gives the results to print, in their order. Unless they are asked for, weights are not worked out."""
        if self.weights or self.best:
            return lambda text: sorted(_noted(text, weighted(text)), key=_lightest_first)[: self.best]
        return lambda text: [(result, 0.0) for result in _noted(text, plain(text))]

    def as_lines(self, text: str, results: Weighted) -> str:
        if not self.weights:
            return as_lookup(text, [result for result, _ in results])
        return as_lookup(text, [f"{result}\t{round(weight, 6) or 0:f}" for result, weight in results] or ["+?\tinf"])

    def answer(self, inputs: Sequence[str], find: Callable[[str], Weighted], compiled: Finder | None) -> None:
        if compiled is None:
            answer_lines(inputs, find, self.as_lines)
        else:
            answer_lines(inputs, find, self.as_lines, partial(compiled.lines, weights=self.weights, best=self.best))


def _lightest_first(result: tuple[str, float]) -> tuple[float, str]:
    return round(result[1], 6), result[0]


def _noted(text: str, results: T) -> T:
    """Results that are not all there are have a note which says so."""
    if note := getattr(results, "note", None):
        complain(f"{text}: {note}", "note")
    return results


@click.command("analyze")
@grammar_argument
@click.argument("words", nargs=-1, metavar="[WORD]...")
@click.option("--json", "as_json", is_flag=True, help="Print a line of JSON for each word, with morphs and features.")
@_weights_option
@_best_option
@guess_option
def analyze_command(
    grammar: str, words: tuple[str, ...], as_json: bool, weights: bool, best: int | None, guess: bool
) -> None:
    """Print the readings of words.

    GRAMMAR is a source file or a compiled .mfst. Without a WORD, each line of standard input is one, and is answered
    at once. A word that has no reading gets +?.

    \b
    Examples:
      morphls analyze german.morph Männern
      morphls analyze german.mfst < words.txt
      morphls analyze --json german.morph Männern
      morphls analyze --best 1 finnish.mfst < words.txt
    """
    from morphls.fst.runtime.transducer import Transducer

    relation, ranking = open_relation(grammar), _Ranking(weights, best)
    find = ranking.finder(relation.analyze, relation.weighted_analyses)
    if guess:
        guesser = open_guesser(relation)

        def show(word: str, results: Weighted) -> str:
            guesses = [] if results else guessed(guesser, word)[:best]
            if as_json:
                return _as_json(relation, weights, word, results, guesses)
            return as_lookup(word, [f"{one}\tguess" for one in guesses]) if guesses else ranking.as_lines(word, results)

        answer_lines(words, find, show)
    elif as_json:
        answer_lines(words, find, partial(_as_json, relation, weights))
    else:
        ranking.answer(words, find, relation.analyser if isinstance(relation, Transducer) else None)


@click.command("generate")
@grammar_argument
@click.argument("readings", nargs=-1, metavar="[READING]...")
@_weights_option
@_best_option
def generate_command(grammar: str, readings: tuple[str, ...], weights: bool, best: int | None) -> None:
    """Print the words of readings.

    GRAMMAR is a source file or a compiled .mfst. Without a READING, each line of standard input is one, and is
    answered at once. A reading that has no word gets +?.

    \b
    Examples:
      morphls generate german.morph Mann+N+DAT+PL
      morphls generate german.mfst < readings.txt
    """
    from morphls.fst.runtime.transducer import Transducer

    relation, ranking = open_relation(grammar), _Ranking(weights, best)
    find = ranking.finder(relation.generate, relation.weighted_words)
    ranking.answer(readings, find, relation.generator if isinstance(relation, Transducer) else None)


def _as_json(
    relation: Morphology | Transducer, has_weights: bool, word: str, results: Weighted, guesses: Sequence[str] = ()
) -> str:
    import json

    from morphls.fst.runtime.transducer import Transducer

    analyses = []
    for reading, weight in results:
        analysis: dict[str, object] = {"reading": reading}
        if has_weights:
            analysis["weight"] = round(weight, 6)
        if not isinstance(relation, Transducer):
            from morphls.cli.records import details

            analysis |= details(relation, word, reading)
        analyses.append(analysis)
    record: dict[str, object] = {"word": word, "analyses": analyses}
    if guesses:
        record["guesses"] = list(guesses)
    return json.dumps(record, ensure_ascii=False) + "\n"
