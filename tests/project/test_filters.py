"""The built-in filters, and the table of giella-core's rules."""

import itertools
import re
import shutil
import subprocess

import pytest

from morphls.model.recipe import BuiltIn
from morphls.project.layouts.families import find_repository
from morphls.project.layouts.filters import built_in_stages, is_standard
from morphls.project.layouts.giellalt import GiellaLT
from morphls.query.files import Files
from tests.data import repository
from tests.project.hfst_tools import slow


def outputs(names, text, *arguments):
    """All that a row of filters makes of symbols that are parted by spaces."""
    symbols = text.split()
    [stage] = built_in_stages([BuiltIn(name, arguments) for name in names.split()], frozenset(symbols))
    found, ways = set(), [(stage.start, 0, ())]
    for state, read, written in ways:
        if read == len(symbols) and stage.final(state) is not None:
            found.add(" ".join(filter(None, written)))
        for symbol in ["", *symbols[read : read + 1]]:
            for arc in stage.arcs(state, symbol, 0):
                assert arc.output in stage.outputs(symbol)
                ways.append((arc.target, read + bool(symbol), (*written, arc.output)))
    return found


@pytest.mark.parametrize(
    ("names", "text", "results"),
    [
        ("remove-error-strings", "a +Err/Orth", []),
        ("remove-error-strings", "Err/Orth+ a", []),
        ("remove-usage-tags remove-Use_GC-strings", "a +Use/GC", ["a"]),
        ("remove-Use_GC-strings remove-usage-tags", "a +Use/GC", []),
        ("make-optional-semantic-tags", "a +Sem/Hum", ["a", "a +Sem/Hum"]),
        ("remove-semantic-tags", "a +N +Sem/Hum", ["a +N"]),
        ("remove-semantic-tags", "a +Prop +Sem/Hum +Sem/Org", ["a +Prop +Sem/Hum"]),
        ("remove-adv_comp-tags", "+A +Comp +Adv +X +Comp +Superl", ["+A +Comp +Adv +X +Superl"]),
        ("reorder-subpos-tags", "a +Prop +N +Prop", ["a +N +Prop +Prop"]),
        ("reorder-semantic-tags", "+Sem/A +Sem/B +v1 +N", ["+Sem/A +v1 +N +Sem/B"]),
        ("reorder-semantic-tags", "+Sem/A +v1 +V", ["+Sem/A +v1 +V"]),
        ("reorder-semantic-tags", "+Sem/A +N +Prop", ["+N +Sem/A +Prop", "+N +Prop +Sem/A"]),
        ("reorder-semantic-tags remove-semantic-tags", "a +Sem/A +N", ["a +N"]),
        ("remove-infl_deriv-borders remove-word-boundary", "a > b # [>] #7", ["a b > #"]),
        ("split-CmpNP-tags", "+CmpNP/First +CmpNP/Last", ["+CmpNP/First", "+CmpNP/Last"]),
        ("convert_to_flags-CmpNP-tags", "a +CmpNP/None", ["a @U.CmpNone.TRUE@"]),
        ("remove-all_dialects_but_X-strings", "a +Dial/X +Dial/-Y", ["a +Dial/X +Dial/-Y"]),
        ("remove-all_dialects_but_X-strings", "a +Dial/Y", []),
        ("remove-all_dialects_but_X-strings", "a +Dial/-X", []),
    ],
)
def test_filters(names, text, results):
    assert outputs(names, text) == set(results)


def test_symbols_are_appended_after_the_last():
    assert outputs("append", "a b", "<x>", "<y>") == {"a b <x> <y>"}


def test_a_stage_names_the_filter_that_drops_a_path():
    [stage] = built_in_stages([BuiltIn("remove-usage-tags"), BuiltIn("remove-error-strings")], frozenset())
    assert (stage.culprit(["a", "+Err/Orth"]), stage.culprit(["a", "+Use/NG"])) == ("remove-error-strings", None)


@slow
@pytest.mark.skipif(not shutil.which("hfst-regexp2fst"), reason="HFST is not installed")
def test_each_filter_does_what_its_file_in_giella_core_does(tmp_path):

    paths = [path for path in sorted((repository("giella-core") / "fst-filters").iterdir()) if is_standard(path.stem)]
    assert len(paths) > 50
    for path in paths:
        text = re.sub(r"(?m)^\s*[#!].*", "", path.read_text("utf-8"))
        if "<-" not in text or "@" in text:
            continue
        tags = sorted({tag.replace("%", "") for tag in re.findall(r'%?\+[^\s",;\]]+', text)})
        rows = [("a", tag) for tag in tags] + list(itertools.product([*tags[:3], "a"], repeat=3))
        if path.stem == "split-CmpNP-tags":  # No lexicon has one of these tags twice in a row.
            rows = [row for row in rows if len(set(row)) == len(row)]
        compiled = subprocess.run(f"hfst-regexp2fst -S '{path}' | hfst-invert", shell=True, capture_output=True).stdout
        (tmp_path / "filter").write_bytes(compiled)
        pairs = "".join(" ".join(row) + "\n" for row in rows)
        command = f"hfst-strings2fst -S -j | hfst-compose -2 '{tmp_path / 'filter'}' | hfst-fst2strings -X show-flags"
        printed = subprocess.run(command, shell=True, input=pairs, capture_output=True, encoding="utf-8").stdout
        theirs = {line if ":" in line else f"{line}:{line}" for line in printed.split()}
        ours = {f"{''.join(row)}:{one.replace(' ', '')}" for row in rows for one in outputs(path.stem, " ".join(row))}
        assert ours == theirs, path.stem


@slow
@pytest.mark.parametrize("name", ["lang-fkv", "lang-crk", "lang-sma"])
def test_the_table_has_the_steps_of_giella_cores_own_rules(name, monkeypatch):
    repository("giella-core")
    folder = str(repository(name))
    table = find_repository(Files(), folder)
    variants = [one for one in table.variants if one.startswith(("gt-desc", "gt-norm", "dict-gt-norm"))]
    expected = {variant: table.recipe(variant) for variant in variants}
    included = re.compile(rf"src-fst-dir|src_(dictionary|area|alt_|dialects)|{name}")
    monkeypatch.setattr(GiellaLT, "owns", lambda self, path: bool(included.search(path)))
    followed = find_repository(Files(), folder)
    for variant in variants:
        for side in ("analyser", "generator"):
            [ours], [theirs] = getattr(expected[variant], side), getattr(followed.recipe(variant), side)
            assert (ours.lexicon, ours.below) == (theirs.lexicon, theirs.below), (variant, side)
            assert set(ours.above) == set(theirs.above), (variant, side)
