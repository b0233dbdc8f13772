"""The editor's answers about DATR, in the `node` blocks of .morph files and in .dtr files."""

from morphls.formalisms.datr.editor.dtr import occurrences, outline
from morphls.formalisms.datr.editor.views import definition, describe, hover

__all__ = ["definition", "describe", "hover", "occurrences", "outline"]
