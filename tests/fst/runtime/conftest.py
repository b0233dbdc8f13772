import pytest

from morphls.fst.runtime import kernel


@pytest.fixture(autouse=True, params=["kernel", "python"])
def either_way(request, monkeypatch):
    """Each test in this folder runs with the kernel and without it."""
    if request.param == "python":
        monkeypatch.setattr(kernel, "native", None)
    elif kernel.native is None:
        pytest.skip(kernel.DESCRIPTION)
