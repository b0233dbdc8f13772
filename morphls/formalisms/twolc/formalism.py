"""twolc as a formalism."""

from __future__ import annotations

from collections.abc import Sequence

from morphls.compiler.compilation import Compilation
from morphls.compiler.editor import Editor
from morphls.compiler.formalism import Formalism
from morphls.compiler.part import Part
from morphls.formalisms.twolc.part import TwolcPart
from morphls.formalisms.twolc.reader import twolc_of
from morphls.query.files import File
from morphls.text.diagnostic import Diagnostic


class Twolc(Formalism):
    def reading_faults(self, file: File) -> list[Diagnostic]:
        return twolc_of(file).diagnostics

    def lower(self, compilation: Compilation, files: Sequence[File]) -> Part:
        return TwolcPart(compilation, files)

    def make_editor(self) -> Editor:
        from morphls.formalisms.twolc.editor import TwolcEditor

        return TwolcEditor()


FORMALISM = Twolc()
