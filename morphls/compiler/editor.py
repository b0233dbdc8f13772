"""What the editor can ask of a formalism. Every answer is by default the plain one, or none."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING

from morphls.compiler.compilation import Compilation
from morphls.limits import LIMITS
from morphls.model.answers import (
    Block,
    Coloured,
    Completions,
    Fold,
    Hover,
    Listing,
    Mark,
    Name,
    Occurrence,
    Relative,
    Topic,
)
from morphls.model.new_entry import NewEntry, UnwritableError
from morphls.model.picture import Picture
from morphls.model.report import WordReport
from morphls.query.files import File
from morphls.text.diagnostic import Diagnostic, Fix
from morphls.text.names import NAME, nfc
from morphls.text.source import Span

if TYPE_CHECKING:
    from morphls.engine.guessing.guesser import Guess

NEAR = 30_000
"""So many characters on either side of the cursor may be on the screen."""


class Editor:
    """A method that takes a file is asked of that file's formalism, and any other of all formalisms in the grammar.

    The file may be newer than the compilation. With `occurrences` alone, a formalism has definitions, references,
    highlights, colours and rename.
    """

    # Names.

    def occurrences(self, compilation: Compilation, file: File) -> Iterable[Occurrence]:
        return ()

    def within(self, compilation: Compilation, file: File, start: int, end: int) -> Iterable[Occurrence]:
        """At least the names that a stretch touches."""
        return (
            one for one in self.occurrences(compilation, file) if one.span.start <= end + 1 and one.span.end >= start
        )

    def uses(self, compilation: Compilation, file: File, name: Name, near: int | None = None) -> Iterable[Occurrence]:
        """The occurrences of one name; at least those `NEAR` an offset, if one is given."""
        start, end = (0, len(file.source.text)) if near is None else (near - NEAR, near + NEAR)
        return (one for one in self.within(compilation, file, start, end) if one.name == name)

    def declarations(self, compilation: Compilation, files: Sequence[File], name: Name) -> list[Span]:
        """Where a name is declared in this formalism's files."""
        return [one.span for file in files for one in self.uses(compilation, file, name) if one.declares]

    def definition(self, compilation: Compilation, file: File, offset: int) -> list[Span]:
        """Where to go from an offset, if that is not simply the declaration of the name there."""
        return []

    def colours(
        self, compilation: Compilation, file: File, start: int, end: int, *, is_long: bool
    ) -> Iterable[Coloured]:
        """Of a long stretch, some may be left to the editor's own highlighting."""
        found = islice(self.within(compilation, file, start, end), LIMITS.results if is_long else None)
        return (Coloured(one.span, one.name.space, one.declares) for one in found)

    # Hover and completion.

    def hover(self, compilation: Compilation, file: File, offset: int) -> Hover | None:
        """With None, the name at the offset is described."""
        return None

    def describe(self, compilation: Compilation, name: Name) -> str:
        """What a name of the whole grammar stands for, in Markdown; nothing if this formalism does not declare it."""
        return ""

    def documentation(self, declaration: Span) -> str:
        """The comment that belongs to a declaration."""
        return ""

    def complete(self, compilation: Compilation, file: File, offset: int, listing: Listing) -> Completions:
        return Completions(file.source.span(offset, offset), [])

    # The file as a whole. None of this compiles.

    def outline(self, file: File) -> list[Topic]:
        return []

    def folds(self, file: File) -> list[Fold]:
        spans = [one.span for topic in self.outline(file) for one in (topic, *topic.children)]
        return [Fold(span) for span in spans if "\n" in span.text.rstrip()]

    def listed_tests(self, file: File) -> list[Block]:
        """Without results, and without the rows of tables."""
        return []

    # Edits.

    def fixes(
        self, compilation: Compilation, file: File, diagnostic: Diagnostic, others: Sequence[Diagnostic]
    ) -> Iterable[Fix]:
        """Cures beyond those that the diagnostic carries. `others` are all the file's diagnostics."""
        return ()

    def refactorings(self, compilation: Compilation, file: File, offset: int) -> Iterable[Fix]:
        return ()

    def new_entry(self, compilation: Compilation, file: File, offset: int, guess: Guess) -> NewEntry:
        """A copy of the guess's model, which stands at an offset, with the new name and form.

        It has neither the model's gloss nor its comment. Raises `UnwritableError`.
        """
        raise UnwritableError("The entry that it is like is no line of a lexicon.")

    def is_built_in(self, compilation: Compilation, name: Name) -> bool:
        return False

    def misspelling(self, name: Name, new: str) -> str | None:
        """Why a name cannot be spelled so."""
        if NAME.fullmatch(new):
            return None
        return f"`{new}` is no name: a name has no spaces, and no punctuation but `-` and `_` inside"

    def refusal(self, compilation: Compilation, name: Name, new: str, found: Sequence[Occurrence]) -> str | None:
        """Why giving these occurrences a new name would change what the grammar means."""
        return None

    def renamed(self, occurrence: Occurrence, new: str) -> str | None:
        """The new name as it must be written here; None if it cannot be."""
        return new if nfc(occurrence.span.text) == occurrence.name.text else None

    def further_edits(self, compilation: Compilation, name: Name, new: str) -> Iterable[tuple[Span, str]]:
        """What else a rename must change for the grammar to mean the same."""
        return ()

    # Words, pictures and types.

    def lemmas(self, compilation: Compilation) -> Iterable[str]:
        """The names that a search of the workspace finds besides those in outlines."""
        return ()

    def word_at(self, compilation: Compilation, file: File, offset: int) -> WordReport | None:
        """The word that the test or the entry at an offset is about."""
        return None

    def marks(self, compilation: Compilation, file: File, within: Span) -> Iterable[Mark]:
        """What stands beside the text, other than the results of tests."""
        return ()

    def pictures(self, compilation: Compilation) -> Mapping[str | None, Callable[[], Picture]]:
        """What can be drawn, by name. None names what is drawn by default."""
        return {}

    def picture_names(self, compilation: Compilation, file: File, offset: int) -> Iterable[str]:
        """What may be meant to be drawn from an offset, the likeliest first."""
        return ()

    def why_no_picture(self, compilation: Compilation, name: str) -> str | None:
        """For a name that is declared but cannot be drawn."""
        return None

    def type_at(self, compilation: Compilation, file: File, offset: int) -> tuple[Relative, Span] | None:
        """The type that is named at an offset, and that name."""
        return None

    def relatives(self, compilation: Compilation, name: str, *, above: bool) -> list[Relative]:
        """A type's parents, or its children."""
        return []
