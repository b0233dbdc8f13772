"""Where the tests find their input: our own grammars, and other people's data, which is not part of the project."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
GRAMMARS = ROOT / "grammars"
CONFORMANCE = ROOT / "tests" / "conformance"


def shared_data(name):
    """The folder `../shared/data/NAME`. Skips the test where it is absent."""
    folder = ROOT.parent / "shared" / "data" / name
    if not folder.exists():
        pytest.skip(f"the public data is not in ../shared/data/{name}", allow_module_level=True)
    return folder


def repository(name):
    """A public repository in the folder that MORPHLS_REPOSITORIES names. Skips the test where it is absent."""
    parent = os.environ.get("MORPHLS_REPOSITORIES")
    if not parent or not Path(parent, name).exists():
        pytest.skip(f"`{name}` is not in the folder that MORPHLS_REPOSITORIES names", allow_module_level=True)
    return Path(parent, name)
