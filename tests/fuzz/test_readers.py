"""The first seeds of the long run."""

import pytest

from tests.fuzz.readers import READERS, attempt


@pytest.mark.parametrize("reader", READERS)
def test_damaged_files_give_only_diagnostics(reader):
    for seed in range(15):
        attempt(reader, seed)
