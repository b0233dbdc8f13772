"""What scripts and files of expressions give to a grammar: stages, and perhaps the lexicon between them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import Any

from morphls.compiler.compilation import Compilation
from morphls.compiler.part import Part
from morphls.engine.branch import Branch
from morphls.errors import MorphlsError
from morphls.formalisms.xerox.nets import Net, Step
from morphls.formalisms.xerox.tokens import symbol_of
from morphls.formalisms.xfst.checks.flow import check_flow, symbols_after
from morphls.formalisms.xfst.checks.names import check_names, check_result, check_unused_rules
from morphls.formalisms.xfst.reader import ScriptFile, script_file
from morphls.formalisms.xfst.script import Script
from morphls.formalisms.xfst.stages import place_of, script_stages, stage_of, symbols_of
from morphls.formalisms.xfst.words import TransducerLexicon, begins_with_words, parted
from morphls.fst.transducers.transducer import LOWER
from morphls.lexicons.continuation.lexicon import ContinuationLexicon
from morphls.lexicons.continuation.links import Continuations
from morphls.limits import LimitError, collector_paused
from morphls.model.recipe import Ingredient, LexiconFile, StageFile
from morphls.model.stage import Stage
from morphls.query.files import File, UnreadableError, identity
from morphls.text.diagnostic import Diagnostic


class _Grammar:
    """The files of a grammar as a script's folder. It notes what the script has asked, and the answers."""

    def __init__(self, whole: Compilation) -> None:
        self.whole = whole
        self._asked: list[tuple[Callable[[Compilation, str], object], str, object]] = []

    def _ask(self, question: Callable[[Compilation, str], Any], path: str) -> Any:
        answer = question(self.whole, path)
        self._asked.append((question, path, answer))
        return answer

    def is_like(self, whole: Compilation) -> bool:
        return all(question(whole, path) is answer for question, path, answer in self._asked)

    def exists(self, path: str) -> bool:
        return self._ask(_file_at, path) is not None

    def file(self, path: str) -> File:
        file: File | None = self._ask(_file_at, path)
        if file is None:
            self.whole.sources.disk.read(path)  # This says what is wrong with it, unless it is new.
            raise UnreadableError(path, "it is not yet part of the grammar")
        return file

    def lexicon(self, path: str) -> Continuations[Any]:
        lexicon: ContinuationLexicon | None = self._ask(_lexicon_at, path)
        if lexicon is None:
            raise UnreadableError(path, "it is also read as something other than a lexicon")
        return lexicon.classes


def _file_at(whole: Compilation, path: str) -> File | None:
    return whole.files.get(identity(path))


def _lexicon_at(whole: Compilation, path: str) -> ContinuationLexicon | None:
    formalism = whole.sources.formalism_of.get(whole.sources.file(path))
    if formalism is None or isinstance(whole.parts[formalism], XfstPart):
        return None
    lexicons = [branch.given_lexicon for branch in whole.parts[formalism].branches([LexiconFile(path)])]
    return next((lexicon for lexicon in lexicons if isinstance(lexicon, ContinuationLexicon)), None)


def script_in(whole: Compilation, file: ScriptFile) -> Script:
    """It is followed anew only when one of the files that it has read has changed."""
    kept: list[tuple[Script, _Grammar]] = whole.memo(("script", file), list)
    if not kept or not kept[0][1].is_like(whole):
        folder = _Grammar(whole)
        with collector_paused():
            kept[:] = [(Script(file, folder), folder)]
    kept[0][1].whole = whole
    return kept[0][0]


class XfstPart(Part):
    """The anchor of a place is an empty `Span` of its file."""

    def script(self, file: File) -> Script:
        read = script_file(file)
        return self.whole.kept(("script", read), partial(script_in, self.whole, read))

    @cached_property
    def heads(self) -> list[File]:
        """Its files, but for those that only a script reads."""
        sources, own = self.whole.sources, {file.source.path for file in self.files}
        read = {file for file, span in sources.imported_at.items() if span.path in own}
        return [file for file in self.files if file not in read or file in sources.roots]

    @cached_property
    def scripts(self) -> list[Script]:
        return [self.script(file) for file in self.heads]

    # What it gives to the grammar.

    def ingredients(self, file: File) -> list[Ingredient]:
        net, path = self.script(file).result, file.source.path
        if net and (net.has_lexicon or (file in self.whole.sources.roots and begins_with_words(net))):
            return [Ingredient(LexiconFile(path))]
        return [Ingredient(StageFile(path, "xfst", is_script=script_file(file).has_commands))]

    def branches(self, files: Sequence[LexiconFile]) -> list[Branch]:
        scripts = [self.script(self.whole.sources.file(one.path)) for one in files]
        return [branch for script in scripts for branch in self.whole.memo(script, partial(self._branches, script))]

    def _branches(self, script: Script) -> list[Branch]:
        if script.result is None:
            return []
        symbols, found = symbols_of(script), []
        for first, *sides in parted(script.result):
            classes = first.lexicon or TransducerLexicon(first.term.transducer, first.title, place_of(first))
            lexicon = self.whole.memo(("lexicon", classes), partial(ContinuationLexicon, classes))
            below, above = ([stage_of(step, symbols) for step in side] for side in sides)
            found.append(Branch(lexicon, below, above))
        return found

    def stages(self, step: StageFile) -> Sequence[Stage]:
        file = self.whole.sources.file(step.path)
        script = self.script(file)
        if script.result is None and self.whole.sources.roots == [file]:
            raise MorphlsError(f"{step.path} builds no transducer: it needs a command such as `regex NAME ;`")
        work = partial(script_stages, script, inverted=step.is_inverted)
        return self.whole.memo(("stages", script, step.is_inverted), work)

    @property
    def symbols(self) -> frozenset[str]:
        """Taken from the text, since a lexicon asks for these before a script can read it."""
        read = [script_file(file) for file in self.files]
        defined = {one.text for file in read for command in file.commands for one in command.arguments}
        return frozenset().union(*(self.whole.memo(("words", file), partial(_words, file)) for file in read)) - defined

    # Faults.

    @property
    def is_damaged(self) -> bool:
        return any(one.severity == "error" for one in self.check())

    def check(self) -> Iterator[Diagnostic]:
        for script in self.scripts:
            yield from self.whole.memo(("checked", script), partial(_check, script))

    def check_grammar(self) -> Iterator[Diagnostic]:
        for file, script in zip(self.heads, self.scripts, strict=True):
            if script.result and script.result.has_lexicon:
                key = ("with lexicons", script, self.whole.is_damaged)
                yield from self.whole.memo(key, partial(_check_with_lexicons, script, script.result, key[2]))
            else:
                given = self._given_to(file)
                steps = script.result.steps if script.result else ()
                yield from self.whole.memo(("symbols", script, given), partial(_check_symbols, script, steps, given))

    def _given_to(self, file: File) -> frozenset[str] | None:
        """The symbols that reach a file's stages from the grammar's lexicon; None if that is not known.

        A filter behind the rules is not judged by them, since many languages share it.
        """
        whole, found = self.whole, None
        for chain in whole.recipe.generator:
            at = next((at for at, step in enumerate(chain.below) if self._is_step_of(step, file)), None)
            before = [step for step in chain.below[:at] if isinstance(step, StageFile) and step.is_script]
            if at is None or not chain.lexicon or whole.is_damaged or len(before) < at:
                return None
            by_part: dict[Part, list[LexiconFile]] = {}
            for one in chain.lexicon:
                by_part.setdefault(whole.part_of(one.path), []).append(one)
            for branch in (branch for part, files in by_part.items() for branch in part.branches(files)):
                stages = [*branch.below, *(stage for step in before for stage in whole.stages(step))]
                found = symbols_after(stages, branch.given_lexicon.lower_alphabet).union(found or ())
        return found

    @staticmethod
    def _is_step_of(step: object, file: File) -> bool:
        return isinstance(step, StageFile) and step.path == file.source.path and not step.is_inverted


def _words(file: ScriptFile) -> frozenset[str]:
    found: set[str] = set()
    for token in (token for command in file.commands for token in command.tokens or ()):
        if token.kind == "letters":
            found.update(token.text[1:-1])
        elif token.kind in ("name", "quoted"):
            found.add(symbol_of(token, file.dialect))
    return frozenset(found)


def _check_symbols(script: Script, steps: Sequence[Step], given: frozenset[str] | None) -> list[Diagnostic]:
    misspelt = list(check_names(script, given or ()))
    return [*misspelt, *check_flow(script, steps, given, misspelt)]


def _check_with_lexicons(script: Script, result: Net, is_damaged: bool) -> list[Diagnostic]:
    """Of several cascades, only the rules that end them all are followed, from what any of them may write."""
    try:
        cascades = parted(result)
    except LimitError as error:
        return [Diagnostic("limit", "error", result.steps[0].span, str(error))]
    found = _compiled(script, [step for one in cascades for step in one.built])
    shared = list(cascades[0].below)
    while any(list(one.below[len(one.below) - len(shared) :]) != shared for one in cascades):
        del shared[0]
    if is_damaged or any(one.severity == "error" for one in found):
        return found + _check_symbols(script, shared, None)
    given: set[str] = set()
    for first, below, _ in cascades:
        own = first.lexicon.lower_symbols if first.lexicon else first.term.transducer.side(LOWER)
        given |= symbols_after([stage_of(step, symbols_of(script)) for step in below[: len(below) - len(shared)]], own)
    return found + _check_symbols(script, shared, frozenset(given))


def _compiled(script: Script, steps: Sequence[Step]) -> list[Diagnostic]:
    """All the faults of a script that are known once some steps have been compiled."""
    scope = script.scope
    with collector_paused():
        for step in steps:
            scope.compiled(step.term, step.span)
    warnings = [(term.warning, span) for term, span in scope.places.items() if term.warning]
    return [*scope.diagnostics, *(Diagnostic("not-allowed", "warning", span, text) for text, span in warnings)]


def _check(script: Script) -> list[Diagnostic]:
    """Only the rules, and the steps of the result, are compiled: nothing is composed."""
    steps = [step for one in script.definitions if one.net for step in one.net.steps if step.is_rule]
    if script.result:
        steps += script.result.steps
    found = _compiled(script, [step for step in steps if not step.has_lexicon])
    return [*found, *check_unused_rules(script), *check_result(script)]
