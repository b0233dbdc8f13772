"""Lexicons of both kinds with stages of a test's own."""

from morphls.engine.branch import Branch
from morphls.formalisms.xfst.stages import expression_stages
from tests.compiling import compiled, path_of, workspace_of


def of_lexc(text):
    """A morphology, and its one branch."""
    morphology = workspace_of("", {"a.lexc": text}).compile(path_of("a.lexc")).morphology
    return morphology, morphology.generating[0]


def of_morph(text):
    morphology = compiled(text).morphology
    return morphology, morphology.own


def between(base, below=(), above=(), **options):
    return Branch(base.given_lexicon, [*base.below, *below], above, **options)


def with_stages(opened, below=(), above=()):
    morphology, base = opened
    return morphology.with_branches([between(base, below, above)])


def rules(**named):
    """Replace rules, read from the lexicon outward."""
    return [stage for name, text in named.items() for stage in expression_stages(text, name)]
