"""Each sentence of the language's definition, tried on a small grammar."""

import os

import pytest

from morphls.engine.export.composer import compose
from morphls.formalisms.morph.syntax.formatter import format_text
from morphls.limits import EndlessError
from morphls.testing import tests
from morphls.text.source import Source
from tests.compiling import compiled
from tests.language.cases import cases

MOST_MORPHS = 5


@pytest.mark.parametrize("case", list(cases()), ids=lambda case: case.title)
def test_a_grammar_means_what_the_reference_says(case):
    compilation = compiled(case.text, case.files)
    found = tests.check(compilation)
    assert sorted((os.path.basename(one.path), one.line, one.code) for one in found) == sorted(
        (os.path.basename(name), line, code) for name, line, code, _ in case.marks
    )
    for _, line, code, words in case.marks:
        assert any(words in one.message for one in found if (one.line, one.code) == (line, code))
    if not any(one.severity == "error" for one in found):
        assert "skipped" not in {result.status for result in tests.run_tests(compilation)}
        formatted = compiled(format_text(Source("main.morph", case.text)), case.files)
        assert [(one.code, one.summary) for one in tests.check(formatted)] == [(one.code, one.summary) for one in found]
        all_ways_agree(compilation.morphology)


def all_ways_agree(morphology):
    """Listing, generation, analysis, step-by-step derivation and the whole transducer are one relation."""
    bound = None if morphology.is_finite else MOST_MORPHS
    pairs = sorted(set(morphology.words(bound)))
    transducer = compose(morphology, bound)
    assert transducer.words() == pairs
    for reading, word in pairs[:: len(pairs) // 40 + 1]:
        assert reading in morphology.analyze(word)
        try:
            words = morphology.generate_word(reading)
        except EndlessError:
            assert bound
            continue
        assert word in words
        assert sorted({one.surface for one in morphology.derivations(reading)}) == words
