import ast

import pytest

from tests.data import ROOT

LAYERS = [
    *("errors", "limits", "text", "tables", "query", "fst", "features", "model", "stages", "lexicons", "engine"),
    *("compiler", "testing", "ide", "formalisms", "project", "api", "server", "cli"),
]
MODULES = sorted(
    path for path in (ROOT / "morphls").rglob("*.py") if path.parent.name != "morphls" or path.stem[0] != "_"
)


def imported(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_those_before_it(layer):
    own = [path for path in MODULES if path.relative_to(ROOT / "morphls").parts[0].removesuffix(".py") == layer]
    assert own
    later = tuple(f"morphls.{name}" for name in LAYERS[LAYERS.index(layer) + 1 :])
    shells = () if layer in ("server", "cli") else ("click", "rich", "pygls", "lsprotocol")
    wrong = [(path.name, name) for path in own for name in imported(path) if name.startswith(later + shells)]
    assert wrong == []


def test_every_module_is_in_a_layer():
    assert {path.relative_to(ROOT / "morphls").parts[0].removesuffix(".py") for path in MODULES} == set(LAYERS)
