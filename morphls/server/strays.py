"""Tells a part of a grammar that nothing imports from a grammar that has faults.

Judged alone, such a part has an error for each name that the rest declares, and none of them gives the reason.
"""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import NamedTuple
from weakref import WeakKeyDictionary

from morphls.ide.outline import outline
from morphls.project.formalisms import FORMALISMS
from morphls.query.files import File
from morphls.server.grammars import Grammar
from morphls.server.project import Project
from morphls.text.diagnostic import Diagnostic, Related

_TRUE_ANYWAY = ("syntax", "unreadable-file", "guessed-format", "internal")
"""The codes that do not depend on what other files declare."""
_BEYOND_CHANCE = 3
"""So many missing names in another grammar are no coincidence, even if the two also have names in common."""
_LARGE = 300_000


class _Declared(NamedTuple):
    kinds: frozenset[str]
    """Of the declarations, as in an outline."""
    titles: frozenset[str]
    """The kind and name of each declaration that has one."""
    names: frozenset[str]
    """Their names, and those within them, such as features."""

    @property
    def is_whole(self) -> bool:
        """Whether there are symbols, and words or rules made of them."""
        has_symbols = not self.kinds.isdisjoint(("alphabet", "segments"))
        return has_symbols and not self.kinds.isdisjoint(("word", "rule", "rewrite"))


_declared_in: WeakKeyDictionary[File, _Declared] = WeakKeyDictionary()


def shown_diagnostics(project: Project, grammar: Grammar) -> list[Diagnostic]:
    """A grammar's diagnostics; or one in their place, if it is only a part that has lost its import."""
    if os.path.isdir(grammar.root):
        return grammar.diagnostics
    if project.repositories.leaves_out(grammar.root):
        return [_not_built(file) for file in _files(grammar.members.values()) if file.source.path == grammar.root]
    diagnostics = grammar.diagnostics
    undefined = [one.span for one in diagnostics if one.code == "undefined-name"]
    own = _files(grammar.members.values())
    if not undefined or not own or _is_slip_in_large(own, len(undefined)):
        return diagnostics
    for root in project.grammars_near(grammar.root):
        members = project.members(root)
        shared = {path for key, (path, _) in grammar.members.items() if key in members}
        missing = {span.text for span in undefined if span.path not in shared}
        rest = _files(member for key, member in members.items() if key not in grammar.members)
        if not missing or not rest or _is_slip_in_large(rest, len(undefined)):
            continue
        if len(members) == 1 and not _declared(rest).is_whole:
            continue
        if _is_part(own, missing, _declared(rest), lacks_a_file=any(file is None for _, file in members.values())):
            kept = [one for one in diagnostics if one.code in _TRUE_ANYWAY]
            return [_not_imported(own[0], rest[0], sorted(missing & _declared(rest).names)), *kept]
    return diagnostics


def _is_slip_in_large(files: list[File], undefined: int) -> bool:
    """One or two errors are no flood, and not worth the outline of large files after each key."""
    return undefined < _BEYOND_CHANCE and sum(len(file.source.text) for file in files) > _LARGE


def _is_part(files: list[File], missing: set[str], other: _Declared, *, lacks_a_file: bool) -> bool:
    """Whether some files, which lack these names, are meant for another grammar, which may itself lack a file."""
    part, found = _declared(files), missing & other.names
    if not found or 2 * len(found) < len(missing) or ({"word", "lexicon"} <= part.kinds and part.is_whole):
        return False
    is_beyond_chance = len(found) >= _BEYOND_CHANCE
    if not part.titles.isdisjoint(other.titles):  # It is a rival of the other, or a copy of one of its parts.
        return is_beyond_chance and not part.is_whole
    seems_independent = part.is_whole or len(files) > 1
    return is_beyond_chance or lacks_a_file or not seems_independent


def _not_imported(file: File, root: File, names: list[str]) -> Diagnostic:
    own, other = file.source, root.source
    name, path = os.path.basename(other.path), os.path.relpath(own.path, os.path.dirname(other.path))
    return Diagnostic(
        "not-imported",
        "error",
        own.span(0, own.line_end(0)),
        "no grammar imports this file, and it cannot be checked alone",
        related=(Related(other.span(0, other.line_end(0)), "this grammar declares what the file needs"),),
        notes=(
            f"it uses names of the grammar `{name}`, such as `{names[0]}`",
            f"hint: import `{path.replace(os.sep, '/')}` in `{name}`",
        ),
    )


def _not_built(file: File) -> Diagnostic:
    summary = "this file is no part of the repository's analyser or generator, so it is not checked"
    hint = "hint: `morphls project` lists the files that the Makefiles name"
    return Diagnostic("not-imported", "warning", file.source.span(0, file.source.line_end(0)), summary, notes=(hint,))


def _files(members: Iterable[tuple[str, File | None]]) -> list[File]:
    return [file for _, file in members if file]


def _declared(files: list[File]) -> _Declared:
    for file in files:
        if file not in _declared_in:
            _declared_in[file] = _read_outline(file)
    columns = zip(*(_declared_in[file] for file in files), strict=True)
    return _Declared(*(frozenset[str]().union(*column) for column in columns))


def _read_outline(file: File) -> _Declared:
    topics = outline(FORMALISMS, file)
    named = [topic for topic in topics if topic.kind not in ("test", "import", "alphabet") and " " not in topic.name]
    titles = frozenset(f"{topic.kind} {topic.name}" for topic in named)
    names = frozenset(one.name for topic in named for one in (topic, *topic.children) if one.kind != "entry")
    return _Declared(frozenset(topic.kind for topic in topics), titles, names)
