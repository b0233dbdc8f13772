"""What giella-core's shared rules make, as a table, so that a language can be read without giella-core."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from morphls.model.recipe import BuiltIn, Chain, LexiconFile, StageFile
from morphls.project.layouts.configure import Configuration
from morphls.project.layouts.filters import is_standard
from morphls.project.layouts.make import products
from morphls.project.layouts.make.build import Build, Convention, Gap
from morphls.project.layouts.make.disk import Disk, joined, relative
from morphls.project.layouts.make.makefile import Makefile
from morphls.project.layouts.make.products import Product, Rules, Text, Unknown, Words
from morphls.text.source import Span

_GENERATED = ".generated"
_STANDARD = re.compile(
    r"(?P<side>analyser|generator)-(?P<dictionary>dict-)?gt-(?P<norm>desc|norm)(?P<mobile>-mobile)?"
    r"(?:-dial_(?P<dialect>[^.]+)|_(?P<area>[^.]+)|\.(?P<spelling>(?!tmp)[^.]+))?\.tmp"
)
_RAW = re.compile(r"(?P<side>analyser|generator)-raw-gt-desc(?P<spelling>\.(?!tmp)[^.]+)?(?P<step>\.tmp1?)?")
_SHARED_FILE = re.compile(r"generated_files/(mul|smi|urj-Cyrl)-[^-]+(?:-x-[^-]+)?-(.+\.lexc)")
_RARE_FILTERS = re.compile(
    r"extract-.+|(insert|remove)-\w+-tags-(before|after)-\w+|tag-lowercase_error-strings"
    r"|make-optional-final_full_stops|remove-non_hyphenated-strings|remove-nonfirst_infl_boundary-marks"
)
"""Those of giella-core that serve its spellers and other tools."""
_LISTS = ("GT_LEXC_ROOT", "GT_LEXC_SRCS", "GENERATED_LEXC_SRCS")

# The filters above the raw transducer, from it toward the reading.
_FOR_OTHER_TOOLS = (
    *("remove-mwe-tags", "remove-Use_minus_PMatch-tags", "remove-Use_PMatch-strings"),
    *("remove-Use_minusGC-tags", "remove-Use_GC-strings", "remove-Orth_IPA-strings", "remove-orthography-tags"),
)
_FOR_SPEECH = ("remove-Use_minusTTS-tags", "remove-Use_TTS-strings")
_PLACES = ("remove-dialect-tags", "remove-area-tags")
_OPTIONAL = ("grammatical", "adv_comp", "semantic", "variant", "hyph", "homonymy", "transitivity")
_OPTIONAL_IN_DICTIONARIES = ("grammatical", "adv_comp", "v1", "semantic", "hyph", "transitivity")


def standard_variants(configuration: Configuration) -> list[str]:
    names = ["gt-desc", "gt-norm", "dict-gt-desc", "dict-gt-desc-mobile", "dict-gt-norm"]
    names += [f"gt-norm-dial_{dialect}" for dialect in configuration.words("DIALECTS")]
    names += [f"gt-norm_{area}" for area in configuration.words("AREAS")]
    spellings = configuration.words("ALT_ORTHS") + configuration.words("ALT_WSS")
    return names + [f"{name}.{spelling}" for spelling in spellings for name in ("gt-desc", "gt-norm")]


@dataclass(frozen=True)
class Layout:
    folder: str
    top: str
    """The folder in which the analysers are made."""
    lexicons: Makefile
    makefiles: Sequence[Makefile]
    configuration: Configuration

    def sibling_of(self, name: str) -> tuple[str, str] | None:
        """The repository and the file from which a generated lexc file comes, to judge by its name."""
        match = _SHARED_FILE.fullmatch(name)
        if match is None:
            return None
        sibling = joined(self.folder, os.pardir, f"shared-{match[1]}")
        return sibling, joined(sibling, "src/fst/stems", match[2])


class GiellaBuild(Build):
    def __init__(self, disk: Disk, layout: Layout, absent_folders: Sequence[str]) -> None:
        super().__init__(disk, layout.makefiles, absent_folders)
        self._layout = layout
        self._words = layout.configuration.words
        self._conditions = layout.configuration.conditions
        self._generated = _GENERATED if relative(layout.top, layout.folder) == "src/fst" else "."
        """Earlier layouts have no folder for what is half made."""

    def convention(self, path: str) -> Convention | None:
        folder, name = os.path.split(path)
        stem, suffix = os.path.splitext(name)
        folder = joined(folder, os.pardir if os.path.basename(folder) == _GENERATED else os.curdir)
        if suffix == ".lexc":
            return self._lexc(path, folder)
        if suffix != ".hfst":
            return None
        twin = joined(folder, self._generated, name)
        if path != twin and self.rule_for(twin):
            return partial(self.product, twin)
        if stem.endswith((".compose", ".lookup")):
            return self._same_as(joined(folder, os.path.splitext(stem)[0] + ".hfst"))
        if folder == self._layout.top and stem.startswith(("analyser-", "generator-")):
            return self._transducer(stem)
        return self._compiled(folder, stem)

    def _same_as(self, path: str) -> Convention | None:
        return partial(self.product, path) if self.can_make(path) else None

    def _half_made(self, stem: str) -> str:
        return joined(self._layout.top, self._generated, stem + ".hfst")

    # Single files

    def _lexc(self, path: str, folder: str) -> Convention | None:
        lexicons = self._layout.lexicons
        if folder == lexicons.folder and os.path.basename(path) in ("lexicon.lexc", "lexicon.tmp.lexc"):
            return self._all_lexc_files
        sibling = self._layout.sibling_of(relative(path, lexicons.folder))
        return partial(self.product, sibling[1], self._listed_at(path)) if sibling else None

    def _all_lexc_files(self) -> Product:
        lexicons = self._layout.lexicons
        paths = dict.fromkeys(joined(lexicons.folder, name) for one in _LISTS for name in lexicons.words(one))
        parts = [self.product(path, self._listed_at(path)) for path in paths]
        for part in parts:
            if not isinstance(part, Text):
                self.result(None, "this part of the lexicon", lexicons.assigned_at[_LISTS[0]], Text(), part)
        return Text(tuple(piece for part in parts if isinstance(part, Text) for piece in part.pieces))

    def _listed_at(self, path: str) -> Span | None:
        lexicons = self._layout.lexicons
        name = relative(path, lexicons.folder)
        if lexicons.source and (start := lexicons.source.text.find(name)) >= 0:
            return lexicons.source.span(start, start + len(name))
        return None

    def _compiled(self, folder: str, stem: str) -> Convention | None:
        """A transducer from the source file of the same name."""
        main = self._layout.lexicons.words("GT_PHONOLOGY_MAIN")
        names = [name for name in main if os.path.splitext(name)[0] == stem]
        if names and folder == self._layout.lexicons.folder:
            return partial(self._compile, joined(folder, names[0]))
        for suffix in (".regex", ".xfscript", ".twolc", ".lexc"):
            half_made = joined(folder, self._generated, stem + suffix)
            for path in (joined(folder, stem + suffix), half_made):
                if self.disk.exists(path) or self.rule_for(path) or (path == half_made and self.convention(path)):
                    if self._is_generated_filter(path):
                        break
                    return partial(self._compile, path)
        if os.path.basename(folder) == "filters":
            return self._filter(stem)
        if re.fullmatch("spell(relax|restrict)-nf.2nf.", stem):
            return Rules  # Words are brought to one normal form as they are read.
        return None

    def _is_generated_filter(self, path: str) -> bool:
        """Whether a build has left this file behind, in the place of a filter that is built in."""
        text = self.disk.text(path) if path.endswith(".regex") else ""
        return bool(re.match(r"#+ This is a (generated file|file +generated)", text))

    def _compile(self, path: str) -> Product:
        text = self.product(path, self._layout.lexicons.assigned_at.get("GT_PHONOLOGY_MAIN"))
        if not isinstance(text, Text):
            return text
        files = tuple(piece for piece in text.pieces if isinstance(piece, LexiconFile))
        if path.endswith(".lexc"):
            return Words((Chain(files),))
        if len(files) > 1 or (text.pieces and not files):
            return Unknown(f"the build puts `{os.path.basename(path)}` together from several parts")
        if path.endswith((".twolc", ".twol")):
            resolves = "--resolve" in self._layout.lexicons.words("HFSTTWOLCFLAGS")
            return Rules(tuple(StageFile(file.path, "twolc", resolves_conflicts=resolves) for file in files))
        return Rules(tuple(StageFile(file.path, "xfst", is_script=not path.endswith(".regex")) for file in files))

    def _filter(self, name: str) -> Convention | None:
        if is_standard(name):
            lists = {"dialects": ["DIALECTS"], "area": ["AREAS"], "orths": ["DEFAULT_ORTH", "ALT_ORTHS"]}
            variables = [one for kind in lists if re.search(f"(all|mixed)_{kind}", name) for one in lists[kind]]
            return partial(Rules, (BuiltIn(name, tuple(word for one in variables for word in self._words(one))),))
        shared = joined(self._layout.folder, os.pardir, "giella-core", "fst-filters", name + ".regex")
        if self.disk.exists(shared):
            return partial(self._compile, shared)
        return partial(Unknown, f"the filter `{name}` is not built in") if _RARE_FILTERS.fullmatch(name) else None

    # The analysers and generators

    def _transducer(self, stem: str) -> Convention | None:
        if raw := _RAW.fullmatch(stem):
            return self._raw(raw["side"], raw["spelling"] or "", raw["step"])
        if standard := _STANDARD.fullmatch(stem):
            return self._standard(standard)
        if stem.endswith((".tmp", ".tmp1")) or not self.can_make(before := self._half_made(stem + ".tmp")):
            return None
        return partial(self._finished, stem, before)

    def _finished(self, stem: str, before: str) -> Product:
        """The last step where the language has none. Make passes over one in silence if a filter of it is gone."""
        for makefile in self._layout.makefiles:
            for match in makefile.pattern_rules(relative(self._half_made(stem), makefile.folder))[:1]:
                for name in match.prerequisites:
                    if not self.can_make(joined(makefile.folder, name)):
                        summary = f"make does not use this rule for `{stem}`, since nothing makes `{name}`"
                        self.gaps.append(Gap(match.rule.header.span, summary, is_in_build=True))
                        break
        return self._between(before, ["remove-usage-tags"], [])

    def _raw(self, side: str, spelling: str, step: str | None) -> Convention | None:
        generator = f"generator-raw-gt-desc{spelling}"
        if side == "analyser":
            return self._same_as(self._half_made(generator + (step or "")))
        if step is None:
            return self._same_as(self._half_made(generator + ".tmp"))
        if step == ".tmp":
            own = [name for name in (f"reorder-tags.{code}" for code in self._words("GTLANG")) if self._has(name)]
            above = ["reorder-semantic-tags", "reorder-subpos-tags", *own]
            return partial(self._between, self._half_made(generator + ".tmp1"), above, [])
        return partial(self._spelled, spelling)

    def _has(self, name: str, folder: str = "filters") -> bool:
        return self.can_make(joined(self._layout.top, folder, name + ".hfst"))

    def _spelled(self, spelling: str) -> Product:
        """The lexicon with its rules."""
        lexicons = self._layout.lexicons
        lexicon = self.product(joined(lexicons.folder, self._generated, "lexicon.hfst"))
        main = lexicons.words("GT_PHONOLOGY_MAIN")
        if not main or self._conditions.get("SKIP_PHONOLOGY"):
            return lexicon
        span = lexicons.assigned_at.get("GT_PHONOLOGY_MAIN")
        if self._conditions.get("LEXREF_IN_PHONOLOGY"):
            self.gaps.append(Gap(span, "these rules load the lexicon themselves, so morphls leaves them out"))
            return lexicon
        name = f"{os.path.splitext(main[0])[0]}{spelling}.compose.hfst"
        rules = self.product(joined(lexicons.folder, self._generated, name), span)
        return self.result(products.compose(lexicon, rules), "these rules", span, lexicon, rules)

    def _between(self, path: str, above: Sequence[str], below: Sequence[str]) -> Product:
        """A transducer between filters, which are named from it outward. Those below bear their folder."""
        product = self.product(path)
        for name in above:
            stage = self.product(joined(self._layout.top, "filters", name + ".hfst"))
            product = self.result(products.compose(stage, product), f"`{name}`", None, product, stage)
        for name in below:
            stage = self.product(joined(self._layout.top, name + ".hfst"))
            product = self.result(products.compose(product, stage), f"`{name}`", None, product, stage)
        return product

    def _standard(self, name: re.Match[str]) -> Convention | None:
        is_analyser, spelling = name["side"] == "analyser", name["spelling"]
        if name["dictionary"] and is_analyser != (name["norm"] == "desc"):
            return None
        if name["mobile"]:
            relaxation = ["orthography/spellrelax-mobile-keyboard"]
            return partial(self._between, self._half_made("analyser-dict-gt-desc.tmp"), [], relaxation)
        raw = "analyser-raw-gt-desc"
        if spelling and self._conversion(spelling) is None:
            raw += f".{spelling}"
        return partial(self._between, self._half_made(raw), self._above(name), self._below(name))

    def _above(self, name: re.Match[str]) -> list[str]:
        is_norm, is_dictionary = name["norm"] == "norm", bool(name["dictionary"])
        is_main = not (is_dictionary or name["dialect"] or name["area"] or name["spelling"])
        filters = []
        if self._conditions.get("HAVE_ALT_ORTHS") and (is_main or name["spelling"] in self._words("ALT_ORTHS")):
            orthography = name["spelling"] or "".join(self._words("DEFAULT_ORTH"))
            filters += [f"remove-all_orths_but_{orthography}-strings", "remove-altorth-tags"]
        if is_main and is_norm and self._conditions.get("HAVE_AREAS"):
            filters.append("remove-mixed_area-strings")
        if name["dialect"]:
            filters.append(f"remove-all_dialects_but_{name['dialect']}-strings")
        if name["area"]:
            filters.append(f"remove-all_areas_but_{name['area']}-strings")
        filters += _FOR_OTHER_TOOLS
        if is_main:
            filters += _FOR_SPEECH
        if is_norm:
            filters.append("remove-error-strings")
        if name["side"] == "analyser":
            return filters + _for_analysers(is_norm=is_norm, is_dictionary=is_dictionary)
        filters.append("make-optional-orig_lang-tags" if is_main else "remove-orig_lang-tags")
        return filters + _for_generators(is_norm=is_norm, is_dictionary=is_dictionary)

    def _conversion(self, spelling: str) -> str | None:
        """The file that turns the default orthography or script into another."""
        sources = [*self._words("DEFAULT_ORTH"), *self._words("DEFAULT_WS"), "raw"]
        return next((name for one in sources if self._has(name := f"{one}-to-{spelling}", "orthography")), None)

    def _below(self, name: re.Match[str]) -> list[str]:
        hyphens, borders = "filters/remove-hyphenation-marks", "filters/remove-infl_deriv-borders"
        marks = [hyphens, borders, "filters/remove-word-boundary"]
        is_relaxed = name["side"] == "analyser" and name["norm"] == "desc"
        if name["dialect"] or name["area"]:
            return marks
        if name["spelling"] and (conversion := self._conversion(name["spelling"])):
            position = 1 if name["spelling"] in self._words("ALT_ORTHS") else len(marks)
            marks.insert(position, f"orthography/{conversion}")
            own = self._orthography(f"spellrelax.{name['spelling']}", is_relaxed)
            return marks + (own or self._orthography("spellrelax", is_relaxed))
        has_cases = self._conditions.get("DEFAULT_CASE_HANDLING", True)
        return [
            *self._orthography("downcase-derived_proper-strings", has_cases),
            *marks,
            *self._orthography("inituppercase", name["side"] == "analyser"),
            *self._orthography("spellrelax", is_relaxed),
        ]

    def _orthography(self, name: str, applies: bool) -> list[str]:
        return [f"orthography/{name}"] if applies and self._has(name, "orthography") else []


def _for_analysers(*, is_norm: bool, is_dictionary: bool) -> list[str]:
    filters = ["remove-orig_lang-tags", "remove-semantic-tags"]
    filters.append("remove-usage_except_NGminip-tags" if is_dictionary else "remove-number-string-tags")
    if is_norm:
        filters.append("remove-variant-tags")
    return [*filters, *_PLACES]


def _for_generators(*, is_norm: bool, is_dictionary: bool) -> list[str]:
    filters = ["remove-usage_except_NGminip-tags" if is_dictionary else "remove-number-string-tags", *_PLACES]
    optional = list(_OPTIONAL_IN_DICTIONARIES if is_dictionary else _OPTIONAL)
    if not is_norm:
        optional.insert(optional.index("semantic"), "error")
    return filters + [f"make-optional-{family}-tags" for family in optional]
