"""An Apertium language: one Makefile whose rules call HFST's tools, and tests for apertium-regtest."""

from __future__ import annotations

import json
import os
import re
from functools import cached_property

from morphls.model.recipe import Chain, LexiconFile, StageFile
from morphls.project.layouts.configure import Configuration
from morphls.project.layouts.make.build import Build, Convention
from morphls.project.layouts.make.disk import Disk, joined
from morphls.project.layouts.make.makefile import Makefile, Settings
from morphls.project.layouts.make.products import Words
from morphls.project.layouts.repository import Direction, Repository, TestFile
from morphls.text.source import Source, Span

_LEXICON = re.compile(r"(apertium-[^.]+\.([^.]+))\.lex[cd]")
_TARGET = re.compile(r"([^/]+)\.(automorf|autogen)\.(?:hfst|bin)")
_SIDES = ("automorf", "autogen")
_STEPS = {"analysis": ("morph",), "generation": ("generator", "gener")}


def recognise(disk: Disk, folder: str) -> Repository | None:
    names = [os.path.basename(path) for path in disk.files_in(folder)]
    has_analyser = ".automorf." in disk.text(joined(folder, "Makefile.am"))
    if any(map(_LEXICON.fullmatch, names)) or (has_analyser and "modes.xml" in names):
        return Apertium(disk, folder)
    return None


class Apertium(Repository):
    family = "Apertium"

    def __init__(self, disk: Disk, folder: str) -> None:
        super().__init__(disk, folder)
        configuration = Configuration(disk.source(joined(folder, "configure.ac")))
        settings = Settings(folder, configuration.variables, lambda name: configuration.conditions.get(name, False))
        self._makefile = Makefile(disk, folder, settings)
        self.lexicons = {
            match[2]: path for path in disk.files_in(folder) if (match := _LEXICON.fullmatch(os.path.basename(path)))
        }

    @property
    def head(self) -> Span:
        source = self._makefile.source or self.disk.source(next(iter(self.lexicons.values()), ""))
        source = source or Source(self.folder, "")
        return source.span(0, source.line_end(0))

    @cached_property
    def variants(self) -> list[str]:
        """The main one first: that of the language's own code."""
        listed = self._makefile.targets + self._makefile.words("TARGETS_COMMON")
        names = dict.fromkeys(match[1] for target in listed if (match := _TARGET.fullmatch(target)))
        codes = [*self._makefile.words("LANG1"), *self.lexicons]
        return sorted(names or self.lexicons, key=lambda name: (name not in codes, len(name)))

    def build(self) -> Build:
        return _ApertiumBuild(self, self._makefile)

    def targets(self, variant: str | None) -> tuple[str, str]:
        name = variant or next(iter(self.variants), "")
        build = self.build()
        paths = [joined(self.folder, f"{name}.{side}.{kind}") for side in _SIDES for kind in ("hfst", "bin")]
        analysers, generators = ([path for path in some if build.rule_for(path)] for some in (paths[:2], paths[2:]))
        if not analysers and not generators:
            return paths[0], paths[2]
        return (analysers or generators)[0], (generators or analysers)[0]

    @cached_property
    def test_files(self) -> list[TestFile]:
        found = []
        for folder in (joined(self.folder, "test"), joined(self.folder, "tests")):
            for name, corpus in _corpora(self.disk.text(joined(folder, "tests.json"))).items():
                language, _, mode = str(corpus.get("mode")).rpartition("-")
                direction: Direction = "generation" if mode == "gener" else "analysis"
                records = self._records(folder, name, direction)
                if language in self.variants and isinstance(inputs := corpus.get("input"), str) and records:
                    variant = None if language == self.variants[0] else language
                    found.append(TestFile(joined(folder, inputs), "regtest", variant, (direction,), records))
        return found

    def _records(self, folder: str, corpus: str, direction: Direction) -> tuple[str, ...]:
        """A longer pipeline, such as the tagger's, begins with the analyser, and each of its steps has a record."""
        paths = [
            joined(folder, name)
            for kind in ("expected", "gold")
            for step in _STEPS[direction]
            for name in (f"{corpus}-{step}-{kind}.txt", f"{kind}/{corpus}-{step}.txt")
        ]
        return tuple(filter(self.disk.exists, paths))


def _corpora(text: str) -> dict[str, dict[str, object]]:
    try:
        listed = json.loads(text)
    except (ValueError, RecursionError):
        return {}
    return {name: one for name, one in listed.items() if isinstance(one, dict)} if isinstance(listed, dict) else {}


class _ApertiumBuild(Build):
    def __init__(self, repository: Apertium, makefile: Makefile) -> None:
        super().__init__(repository.disk, [makefile])
        self._repository, self._has_makefile = repository, makefile.source is not None

    def convention(self, path: str) -> Convention | None:
        target = _TARGET.fullmatch(os.path.basename(path))
        if self._has_makefile or not target or target[1] not in self._repository.lexicons:
            return None
        return lambda: self._usual(self._repository.lexicons[target[1]], is_analyser=target[2] == "automorf")

    def _usual(self, lexicon: str, *, is_analyser: bool) -> Words:
        """What most Makefiles say, for a folder that has none."""
        stem = os.path.splitext(lexicon)[0]
        above = [StageFile(f"{stem}.twoc", "twolc")]
        below = [StageFile(f"{stem}.twol", "twolc"), StageFile(f"{stem}.mor.twol", "twolc")]
        if is_analyser:
            below.append(StageFile(f"{stem}.spellrelax", "xfst"))

        def present(stages: list[StageFile]) -> tuple[StageFile, ...]:
            return tuple(stage for stage in stages if self.disk.exists(stage.path))

        file = LexiconFile(lexicon, ("Dir/RL" if is_analyser else "Dir/LR",))
        return Words((Chain((file,), present(above), present(below)),))
