"""A GiellaLT language: lists of files, local rules around the shared ones, and tests in YAML."""

from __future__ import annotations

import os
import re
from functools import cached_property

from morphls.project.layouts.configure import Configuration
from morphls.project.layouts.giellalt_build import GiellaBuild, Layout, standard_variants
from morphls.project.layouts.make.build import Build
from morphls.project.layouts.make.disk import Disk, joined, relative
from morphls.project.layouts.make.makefile import Makefile, Settings
from morphls.project.layouts.repository import Direction, Repository, TestFile
from morphls.text.source import Source, Span

_LEXICON_FOLDERS = ("src/fst/morphology", "src/fst", "src/morphology", ".")
"""Where the list of lexc files is: today, in two earlier layouts, and in a folder that holds nothing else."""
_LISTS_LEXICONS = re.compile(r"(?m)^GT_LEXC_ROOT\s*[:+]?=").search
_USUALLY_TRUE = re.compile(
    r"CAN_HFST|DEFAULT_CASE_HANDLING|HAVE_SHARED_\w+|WANT_(MORPHOLOGY|GENERATION|DICTIONARIES|DIALECTS|CUSTOM_FSTS)"
)
_TARGET = re.compile(r"(?:\.generated/)?(?:analyser|generator)-(?!.*(?:raw|tmp))([^/%]+)\.hfst")
_YAML = re.compile(
    r".*_(?=(?:[\w-]+-)?gt-)(?P<variant>.+?)(?P<tool>\.~?(?:hfst|xfst|foma))?(?:\.(?P<half>gen|ana))?\.yaml"
)
_YAML_FOLDER = re.compile(r"(?m)^yaml_file_subdir=[\"']?([\w./-]*)")
_DIRECTIONS: dict[str | None, tuple[Direction, ...]] = {
    "gen": ("generation",),
    "ana": ("analysis",),
    None: ("generation", "analysis"),
}


def recognise(disk: Disk, folder: str) -> Repository | None:
    for name in _LEXICON_FOLDERS:
        if _LISTS_LEXICONS(disk.text(joined(folder, name, "Makefile.am"))):
            return GiellaLT(disk, folder, joined(folder, name))
    return None


class GiellaLT(Repository):
    family = "GiellaLT"

    def __init__(self, disk: Disk, folder: str, lexicon_folder: str) -> None:
        super().__init__(disk, folder)
        self._configuration = configuration = Configuration(disk.source(joined(folder, "configure.ac")))
        variables = {**configuration.variables, "GIELLA_CORE": "$(top_srcdir)/../giella-core"}
        variables |= {f"gt_SHARED_{name}": f"$(top_srcdir)/../{at}" for name, (at, _) in configuration.shared.items()}
        settings = Settings(folder, variables, self._holds, self.owns)
        top = folder if lexicon_folder == joined(folder) else joined(lexicon_folder, os.pardir)
        folders = [lexicon_folder, top, joined(top, "filters"), joined(top, "orthography")]
        makefiles = {one: Makefile(disk, one, settings) for one in dict.fromkeys(map(joined, folders))}
        self._layout = Layout(folder, joined(top), makefiles[lexicon_folder], list(makefiles.values()), configuration)
        self._settings = settings

    def _holds(self, condition: str) -> bool:
        if condition.startswith("WITH_"):
            backend = self._configuration.variables.get("DEFAULT_HFST_BACKEND", "openfst-tropical")
            return condition == ("WITH_OFST_TROPICAL" if backend == "openfst-tropical" else f"WITH_{backend.upper()}")
        if condition.startswith("HAVE_SHARED_"):
            return True  # So that the files of an absent sibling can be named.
        return self._configuration.conditions.get(condition, bool(_USUALLY_TRUE.fullmatch(condition)))

    @property
    def head(self) -> Span:
        return self._layout.lexicons.assigned_at.get("GT_LEXC_ROOT") or Source(self.folder, "").span(0, 0)

    @cached_property
    def siblings(self) -> dict[str, Span]:
        found = {joined(self.folder, os.pardir, name): span for name, span in self._configuration.shared.values()}
        lexicons = self._layout.lexicons
        for name in lexicons.words("GENERATED_LEXC_SRCS"):
            if sibling := self._layout.sibling_of(name):
                found.setdefault(sibling[0], lexicons.assigned_at["GENERATED_LEXC_SRCS"])
        return found

    def build(self) -> Build:
        return GiellaBuild(self.disk, self._layout, self.absent_siblings)

    @cached_property
    def variants(self) -> list[str]:
        own = [match[1] for one in self._layout.makefiles for name in one.targets if (match := _TARGET.fullmatch(name))]
        names = dict.fromkeys([*standard_variants(self._configuration), *own])
        build = self.build()
        return [name for name in names if self._sides(name, build)]

    def _sides(self, variant: str, build: Build) -> list[str]:
        paths = [joined(self._layout.top, f"{side}-{variant}.hfst") for side in ("analyser", "generator")]
        return list(filter(build.can_make, paths))

    def targets(self, variant: str | None) -> tuple[str, str]:
        if variant is None:
            return joined(self._layout.top, "analyser-gt-desc.hfst"), joined(self._layout.top, "generator-gt-norm.hfst")
        sides = self._sides(variant, self.build())
        return sides[0], sides[-1]

    @cached_property
    def other_grammars(self) -> list[str]:
        folder = joined(self._layout.top, "transcriptions")
        makefile = Makefile(self.disk, folder, self._settings)
        names = [name for variable in makefile.assigned_at for name in makefile.words(variable)]
        paths = [joined(folder, name) for name in dict.fromkeys(names) if name.endswith(".lexc")]
        return [path for path in paths if self.disk.exists(path)]

    @cached_property
    def test_files(self) -> list[TestFile]:
        found = []
        for path in self._yaml_files():
            name = _YAML.fullmatch(os.path.basename(path))
            if name and name["tool"] in (None, ".hfst", ".~xfst", ".~foma"):
                found.append(TestFile(path, "yaml", name["variant"], _DIRECTIONS[name["half"]]))
        return found

    def _yaml_files(self) -> list[str]:
        """Those in the folders that the build's test scripts name or, where it has no such scripts, all."""
        top = self._layout.top
        if top == joined(self.folder):
            return self.disk.files_under(top)
        paths = self.disk.files_under(top) + self.disk.files_under(joined(self.folder, "test", "src"))
        scripts = [path for path in paths if path.endswith((".sh", ".sh.in")) and "yaml" in os.path.basename(path)]
        folders = {
            joined(os.path.dirname(script), name)
            for script in scripts
            for name in _YAML_FOLDER.findall(self.disk.text(script))
        }
        if not folders:
            return paths
        return [path for path in paths if any(not relative(path, one).startswith("../") for one in folders)]
