"""lexc as a formalism."""

from __future__ import annotations

from collections.abc import Sequence

from morphls.compiler.compilation import Compilation
from morphls.compiler.editor import Editor
from morphls.compiler.formalism import Formalism
from morphls.compiler.part import Part
from morphls.formalisms.lexc.groups import lexc_group
from morphls.formalisms.lexc.part import LexcPart
from morphls.formalisms.lexc.reader import lexc_of
from morphls.query.files import File, Files
from morphls.text.diagnostic import Diagnostic


class Lexc(Formalism):
    def companions(self, files: Files, file: File) -> list[File]:
        return lexc_group(files, file)

    def reading_faults(self, file: File) -> list[Diagnostic]:
        return lexc_of(file).diagnostics

    def lower(self, compilation: Compilation, files: Sequence[File]) -> Part:
        return LexcPart(compilation, files)

    def make_editor(self) -> Editor:
        from morphls.formalisms.lexc.editor import LexcEditor

        return LexcEditor()


FORMALISM = Lexc()
