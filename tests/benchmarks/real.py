"""The real grammars: two of our own, and other people's where they are present."""

import os
from pathlib import Path
from typing import NamedTuple

from tests.data import GRAMMARS, ROOT

SHARED = ROOT.parent / "shared" / "data" / "hfst"
REPOSITORIES = Path(os.environ.get("MORPHLS_REPOSITORIES", ""))


class Grammar(NamedTuple):
    name: str
    root: Path
    """A `.morph` file, or the folder of a repository."""
    lexicon: Path
    """Its largest file of entries."""
    rules: Path
    lexc_files: tuple[Path, ...] = ()
    """Where HFST builds it from just these and the rules."""


def present(folder: Path) -> list[Grammar]:
    german, albanian = GRAMMARS / "german", GRAMMARS / "albanian"
    found = [
        Grammar("German", german / "german.morph", german / "lexicon/nouns.morph", german / "ablaut.morph"),
        Grammar("Albanian", albanian / "albanian.morph", albanian / "verbs.morph", albanian / "codas.morph"),
        _loose_files(folder, "Kumyk", "apertium-kum", "apertium-kum.kum.lexc", "apertium-kum.kum.twol"),
        _loose_files(folder, "Mansi", "giella-mns", "lexc/stems/nouns.lexc", "phonology.twolc"),
        _repository("Tatar", "apertium-tat", "apertium-tat.tat.lexc", "apertium-tat.tat.twol"),
        _giellalt("Kven", "lang-fkv", "propernouns"),
        _giellalt("Estonian", "lang-est-x-utee", "nouns"),
    ]
    return [grammar for grammar in found if grammar.rules.exists()]


def _loose_files(folder: Path, name: str, source: str, lexicon: str, rules: str) -> Grammar:
    """The files are copied beside a `.morph` file that imports them, where the server finds it and no other."""
    home = folder / "loose" / name
    home.mkdir(parents=True, exist_ok=True)
    originals = sorted((SHARED / source).rglob("*.lexc"), key=lambda path: (path.name != "root.lexc", path))
    if originals:
        originals.append(SHARED / source / rules)
    copies = {path: home / "-".join(path.relative_to(SHARED / source).parts) for path in originals}
    for original, copy in copies.items():
        copy.write_bytes(original.read_bytes())
    (home / "all.morph").write_text("".join(f'import "{copy.name}"\n' for copy in copies.values()), encoding="utf-8")
    lexc_files = tuple(copies.values())[:-1]
    return Grammar(name, home / "all.morph", home / lexicon.replace("/", "-"), home / rules, lexc_files)


def _repository(name: str, repository: str, lexicon: str, rules: str) -> Grammar:
    root = REPOSITORIES.resolve() / repository
    return Grammar(name, root, root / lexicon, root / rules)


def _giellalt(name: str, repository: str, stems: str) -> Grammar:
    return _repository(name, repository, f"src/fst/morphology/stems/{stems}.lexc", "src/fst/morphology/phonology.twolc")
