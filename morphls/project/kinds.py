"""What a file is to a build, by its name."""

from morphls.project.formalisms import FORMALISMS


def is_script(path: str) -> bool:
    """Whether a file is a script or an expression, which is most often one step of a larger build."""
    return _has_suffix_of(path, "xfst")


def is_own(path: str) -> bool:
    """Whether a file is in morphls's own language, which no build reads."""
    return path.lower().endswith(FORMALISMS.default.suffixes)


def is_lexicon(path: str) -> bool:
    """Whether a file holds entries that a build compiles."""
    return _has_suffix_of(path, "lexc") or _has_suffix_of(path, "lexd")


def _has_suffix_of(path: str, formalism: str) -> bool:
    return path.lower().endswith(FORMALISMS.infos[formalism].suffixes)
