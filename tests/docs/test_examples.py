"""A block tagged `morph` is a whole grammar. It may use the files that other blocks of its page name."""

import pytest

from morphls.testing import tests
from tests.compiling import compiled
from tests.docs.pages import PAGES, blocks


def examples():
    for page in PAGES:
        found = blocks(page.read_text("utf-8"))
        files = {block.name: block.text for block in found if block.name}
        for block in found:
            if block.tag == "morph" and page.name != "tutorial.md":
                yield pytest.param(block.text, files, id=f"{page.name}:{block.line}")


@pytest.mark.parametrize(("text", "files"), list(examples()))
def test_an_example_is_clean_and_passes_its_tests(text, files):
    compilation = compiled(text, files)
    assert [str(diagnostic) for diagnostic in tests.check(compilation)] == []
    assert [result.text for result in tests.run_tests(compilation) if result.status != "passed"] == []
