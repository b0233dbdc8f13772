"""xfst and foma as a formalism."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from morphls.compiler.compilation import Compilation
from morphls.compiler.editor import Editor
from morphls.compiler.formalism import Formalism, Import
from morphls.compiler.part import Part
from morphls.formalisms.xfst.files import imports_of
from morphls.formalisms.xfst.part import XfstPart
from morphls.formalisms.xfst.reader import script_file
from morphls.query.files import File, Files


class Xfst(Formalism):
    def imports(self, file: File) -> Iterable[Import]:
        return imports_of(script_file(file), Files().exists)

    def lower(self, compilation: Compilation, files: Sequence[File]) -> Part:
        return XfstPart(compilation, files)

    def allowed_codes(self, line: str) -> frozenset[str]:
        """A comment may also begin with `#`."""
        return super().allowed_codes(re.sub(r"#(?=\s*allow\()", self.info.comment, line))

    def make_editor(self) -> Editor:
        from morphls.formalisms.xfst.editor import XfstEditor

        return XfstEditor()


FORMALISM = Xfst()
