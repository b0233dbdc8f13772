"""twolc as a formalism."""

from __future__ import annotations

from collections.abc import Sequence

from morphls.compiler.compilation import Compilation
from morphls.compiler.editor import Editor
from morphls.compiler.formalism import Formalism
from morphls.compiler.part import Part
from morphls.formalisms.twolc.part import TwolcPart
from morphls.query.files import File


class Twolc(Formalism):
    def lower(self, compilation: Compilation, files: Sequence[File]) -> Part:
        return TwolcPart(compilation, files)

    def make_editor(self) -> Editor:
        from morphls.formalisms.twolc.editor import TwolcEditor

        return TwolcEditor()


FORMALISM = Twolc()
