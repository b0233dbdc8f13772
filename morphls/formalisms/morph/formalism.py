"""The `.morph` language as a formalism."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from morphls.compiler.compilation import Compilation
from morphls.compiler.editor import Editor
from morphls.compiler.formalism import Formalism, Import
from morphls.compiler.part import Part
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.layout import allowed_codes, document_of
from morphls.formalisms.morph.syntax.parser import parse
from morphls.query.files import File, beside
from morphls.text.diagnostic import Diagnostic
from morphls.text.source import Source


class Morph(Formalism):
    def imports(self, file: File) -> Iterator[Import]:
        for declaration in document_of(file).declarations:
            if declaration.keyword != "import" and "from" not in declaration.text:
                continue
            parsed = parse("declaration", declaration.text)
            match None if parsed.faults else parsed.node:
                case tree.Import(path=name, is_standard=False):
                    yield _named(file, declaration.start, name, is_data=False)
                case (
                    tree.Lexicon(table=tree.String() as name)
                    | tree.Test(table=tree.String() as name)
                    | tree.Rewrite(table=tree.String() as name)
                ):
                    yield _named(file, declaration.start, name, is_data=True)

    def lower(self, compilation: Compilation, files: Sequence[File]) -> Part:
        from morphls.formalisms.morph.part import MorphPart

        return MorphPart(compilation, files)

    def allowed_codes(self, line: str) -> frozenset[str]:
        return allowed_codes(line)

    def formatted(self, source: Source) -> str | list[Diagnostic]:
        from morphls.formalisms.morph.syntax.formatter import format_text, syntax_errors

        text = format_text(source)
        return syntax_errors(source) if text is None else text

    def make_editor(self) -> Editor:
        from morphls.formalisms.morph.editor.answers import MorphEditor

        return MorphEditor()


def _named(file: File, start: int, name: tree.String, *, is_data: bool) -> Import:
    span = file.source.span(start + name.start, start + name.end)
    return Import(beside(file.source.path, name.text), name.text, span, is_data=is_data)


FORMALISM = Morph()
