"""The kinds of entry that new entries can take, each as a description that needs no header."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from morphls.features.display import Matrix, matrix
from morphls.features.structure import Structure
from morphls.formalisms.morph.compiler.bindings import Bindings, Report
from morphls.formalisms.morph.compiler.compilation import MorphCompilation
from morphls.formalisms.morph.compiler.entries import ClassKey, Header, KeyedClass
from morphls.formalisms.morph.compiler.items import Item, Piece
from morphls.formalisms.morph.compiler.observed import without_glosses
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.lexical import STRING
from morphls.formalisms.morph.syntax.parser import parse
from morphls.text.place import Place

_BARE_HEADER = "lexicon morph"
_GAP = re.compile(rf"({STRING})|(?:\s|//.*)+")


def open_classes(compilation: MorphCompilation) -> list[KeyedClass]:
    """The kinds whose entries have one listed form and block nothing, those with most entries first."""
    return [kind for kind, _ in sizes_of_open_classes(compilation).most_common()]


def sizes_of_open_classes(compilation: MorphCompilation) -> Counter[KeyedClass]:
    counts: Counter[KeyedClass] = Counter()
    for chunk in compilation.lexicons.lexicon.chunks:
        for kind, entries in chunk.by_class.items():
            assert isinstance(kind, KeyedClass)
            is_plain = is_plain_header(kind.key.header) and kind.key.choice is None
            if is_plain and kind.is_listed and kind in compilation.lexicons.morphs:
                counts[kind] += len(entries)
    return counts


def is_plain_header(unit: Unit) -> bool:
    """Whether its entries are stems that list their own forms and block nothing."""
    node = unit.node
    return isinstance(node, tree.Lexicon) and node.by is None and not node.is_affixes and not node.blocking


def has_shared_forms(compilation: MorphCompilation) -> bool:
    """Whether some stem is a kind by itself, since the grammar looks at its form as a value."""
    kinds = (kind for kind in compilation.lexicons.morphs if isinstance(kind, KeyedClass))
    return any(is_plain_header(kind.key.header) and kind.key.form and kind.key.form[0] for kind in kinds)


class Describer:
    """Evaluates descriptions as those of entries in `lexicon morph`."""

    def __init__(self, compilation: MorphCompilation) -> None:
        self._environment = compilation.environment
        self._unit = Unit(_BARE_HEADER, parse("declaration", _BARE_HEADER))
        self._header = Header(self._environment, self._unit)

    def gives(self, text: str, name: str | None = None) -> tuple[Structure, ...]:
        """The alternatives of such an entry's kind. A name is given only where the grammar can tell it from others."""
        written = parse("description", text).node
        pieces = (Piece(written, Bindings(None, text, "")),) if written else ()
        item = Item(name or "", Place(self._unit, 0, 0), None, pieces, text)
        return self._header.entry(
            self._environment, item, ClassKey(self._unit, text, name=name), Report(), is_for_class=True
        )


def description_of(compilation: MorphCompilation, entry_class: KeyedClass) -> str:
    """What an entry of `lexicon morph` must say to be of this kind, in the grammar's own words where they will do."""
    return without_glosses(compilation.lexicons.glosses)(_of_first_entry(compilation, entry_class))


def _of_first_entry(compilation: MorphCompilation, entry_class: KeyedClass) -> str:
    lexicons, unit = compilation.lexicons, entry_class.key.header
    node, item = unit.node, lexicons.item(next(lexicons.lexicon.of_class(entry_class)))
    assert isinstance(node, tree.Lexicon)
    wanted = lexicons.headers[unit].entry(compilation.environment, item, entry_class.key, Report(), is_for_class=True)
    describer = Describer(compilation)

    def gives(parts: Sequence[str]) -> set[Structure]:
        return set(describer.gives(" & ".join(parts), entry_class.key.name))

    def outlined(structure: Structure) -> str:
        return _outline(matrix(compilation.environment.signature, structure))

    parts = [_at((), node.description, unit.text)]
    parts += [_at(piece.path, piece.node, piece.bindings.text) for piece in item.pieces]
    whole = f"({' | '.join(map(outlined, wanted))})"
    defaults: list[str] = []
    if node.default:
        for default in _defaults((), node.default, unit.text):
            is_taken = gives([*parts, whole, default]) == gives([*parts, whole])
            if is_taken and gives([*parts, *defaults, default]) != gives([*parts, *defaults]):
                defaults.append(default)
    if gives([*parts, *defaults]) == set(wanted):
        return " & ".join([*parts, *defaults])
    # The defaults differ between alternatives, or the header and the entry use one name for two tags.
    return " & ".join([*parts, whole]) if gives([*parts, whole]) and node.default else whole


def _at(path: Sequence[tree.Name], node: tree.Node, text: str) -> str:
    written = _GAP.sub(lambda match: match[1] or " ", text[node.start : node.end])
    if path:
        return f"[{'.'.join(name.text for name in path)} {written}]"
    return f"({written})" if isinstance(node, tree.Or) else written


def _defaults(path: tuple[tree.Name, ...], node: tree.Node, text: str) -> Iterator[str]:
    if isinstance(node, tree.And):
        for part in node.parts:
            yield from _defaults(path, part, text)
    elif isinstance(node, tree.Structure):
        for feature in node.features:
            yield from _defaults((*path, *feature.path.features), feature.value, text)
    else:
        yield _at(path, node, text)


def _outline(node: Matrix, feature: str = "") -> str:
    """A structure as a description, without what each entry has for itself."""
    own = ("NAME", "FORM") if not feature else ()
    features = [f"{name} {_outline(child, name)}" for name, child in node.features.items() if name not in own]
    value = f"({node.text})" if " | " in node.text else node.text
    tag = f"#shared-{node.tag}" if node.tag else ""
    return " & ".join(filter(None, [tag, value, f"[{', '.join(features)}]" if features else ""]))
