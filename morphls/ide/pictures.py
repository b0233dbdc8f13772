"""Chooses what to draw: types, automata, patterns or rules."""

from __future__ import annotations

from collections.abc import Callable

from morphls.compiler.compilation import Compilation
from morphls.errors import MorphlsError
from morphls.model.picture import Node, Picture
from morphls.query.files import File
from morphls.text.suggestions import nearest


class Pictures:
    def __init__(self, compilation: Compilation) -> None:
        self._compilation = compilation
        self._drawings: dict[str | None, Callable[[], Picture]] = {}
        for editor in compilation.editors:
            for name, drawing in editor.pictures(compilation).items():
                self._drawings.setdefault(name, drawing)
        self.choices = [name for name in self._drawings if name is not None]

    def draw(self, name: str | None) -> Picture:
        """Without a name, the type hierarchy. Raises a `MorphlsError` that says why a name cannot be drawn."""
        if name in self._drawings:
            return self._drawings[name]()
        if name is None:
            return Picture("hierarchy", None, [Node("top", "top", None, [])], [])
        for editor in self._compilation.editors:
            if reason := editor.why_no_picture(self._compilation, name):
                raise MorphlsError(reason)
        meant = nearest(name, self.choices)
        hint = f"; did you mean `{meant}`?" if meant else ""
        raise MorphlsError(f"the grammar declares no type, automaton, template or rule `{name}`{hint}")

    def name_at(self, file: File, offset: int) -> str | None:
        """What can be drawn and is named at an offset, or else declared there."""
        names = self._compilation.editor_of(file).picture_names(self._compilation, file, offset)
        return next((name for name in names if name in self._drawings), None)
