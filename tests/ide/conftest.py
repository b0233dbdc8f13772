import math

import pytest

from morphls.formalisms.morph.editor.hover import uses


@pytest.fixture(autouse=True)
def endless_patience(monkeypatch):
    """What a hover says must not depend on the machine's speed."""
    monkeypatch.setattr(uses, "PATIENCE", math.inf)
