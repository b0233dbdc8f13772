"""The order of the packages, the absence of circles, and that only front ends know a format."""

import ast
import re
from functools import cache

import pytest

from morphls.fst.acceptors.components import cycles
from morphls.project.formalisms import FORMALISMS
from tests.data import ROOT

LAYERS = [
    *("errors", "limits", "text", "tables", "query", "fst", "features", "model", "stages", "lexicons", "engine"),
    *("compiler", "testing", "ide", "formalisms", "project", "api", "server", "cli"),
]
SHELLS_ONLY = ("click", "rich", "pygls", "lsprotocol")
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in sorted((ROOT / "morphls").rglob("*.py"))
    if path.parent.name != "morphls" or path.stem[0] != "_"
}


@cache
def tree_of(module):
    return ast.parse(MODULES[module].read_text("utf-8"))


def layer_of(module):
    return module.split(".")[1]


def statements(node, *, at_run_time):
    """All below a node; `at_run_time`, not what only the type checker reads."""
    for child in ast.iter_child_nodes(node):
        if not (at_run_time and isinstance(child, ast.If) and getattr(child.test, "id", "") == "TYPE_CHECKING"):
            yield child
            yield from statements(child, at_run_time=at_run_time)


@cache
def imported(module, *, at_run_time=False):
    """The modules that a module imports, within functions too."""
    found = set()
    for node in statements(tree_of(module), at_run_time=at_run_time):
        if isinstance(node, ast.Import):
            found.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            inner = [f"{node.module}.{alias.name}" for alias in node.names]
            found.update(name if name in MODULES else node.module for name in inner)
    return sorted(found)


def test_every_module_is_in_a_layer():
    assert set(map(layer_of, MODULES)) == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_those_before_it(layer):
    barred = tuple(f"morphls.{name}" for name in LAYERS[LAYERS.index(layer) + 1 :])
    if layer not in ("server", "cli"):
        barred += SHELLS_ONLY
    own = [module for module in MODULES if layer_of(module) == layer]
    assert [(module, name) for module in own for name in imported(module) if name.startswith(barred)] == []


def test_no_modules_import_each_other_in_a_circle():
    def own_imports(module):
        return [name for name in imported(module, at_run_time=True) if name in MODULES]

    assert [sorted(circle) for circle in cycles(MODULES, own_imports)] == []


@pytest.mark.parametrize("name", FORMALISMS.infos)
def test_no_front_end_imports_another(name):
    others = tuple(f"morphls.formalisms.{other}" for other in FORMALISMS.infos if other != name)
    own = [module for module in MODULES if module.startswith(f"morphls.formalisms.{name}")]
    assert own
    assert [(module, one) for module in own for one in imported(module) if one.startswith(others)] == []


def code_words(module):
    """The names and the strings in a module, but not its documentation."""
    nodes = list(ast.walk(tree_of(module)))
    documentation = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
    for node in nodes:
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and id(node) not in documentation:
            yield node.value
        for field in ("id", "attr", "name", "arg"):
            if isinstance(word := getattr(node, field, None), str):
                yield word


def test_outside_formalisms_and_project_no_code_names_a_format():
    """A morph is also a piece of a word, so that format counts only by its suffix."""
    names = [name for name in (*FORMALISMS.infos, "foma") if name != "morph"]
    suffixes = "|".join(map(re.escape, FORMALISMS.suffixes))
    naming = re.compile(
        rf"(?i:(?<![a-z])({'|'.join(names)})(?![a-z]))|({suffixes})\b|{'|'.join(map(str.title, names))}"
    )
    outside = [module for module in MODULES if layer_of(module) not in ("formalisms", "project")]
    found = [(module, word) for module in outside for word in code_words(module) if naming.search(word)]
    found += [
        (module, name) for module in outside for name in imported(module) if name.startswith("morphls.formalisms")
    ]
    assert found == []
