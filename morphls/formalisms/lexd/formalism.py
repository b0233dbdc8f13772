"""lexd as a formalism."""

from __future__ import annotations

from collections.abc import Sequence

from morphls.compiler.compilation import Compilation
from morphls.compiler.editor import Editor
from morphls.compiler.formalism import Formalism
from morphls.compiler.part import Part
from morphls.formalisms.lexd.part import LexdPart
from morphls.formalisms.lexd.reader import lexd_of
from morphls.query.files import File
from morphls.text.diagnostic import Diagnostic


class Lexd(Formalism):
    def reading_faults(self, file: File) -> list[Diagnostic]:
        return lexd_of(file).diagnostics

    def lower(self, compilation: Compilation, files: Sequence[File]) -> Part:
        return LexdPart(compilation, files)

    def make_editor(self) -> Editor:
        from morphls.formalisms.lexd.editor import LexdEditor

        return LexdEditor()


FORMALISM = Lexd()
