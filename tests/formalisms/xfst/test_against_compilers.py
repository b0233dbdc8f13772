"""The same scripts in morphls, foma and hfst-xfst."""

import re
import shutil
import subprocess
from contextlib import suppress
from random import Random

import pytest

from morphls.formalisms.lexc.network import Network
from morphls.formalisms.lexc.reader import read_lexc
from morphls.formalisms.xfst.commands import PASSED_OVER
from morphls.fst.transducers.algebra import invert
from morphls.lexicons.continuation.links import END, spelt
from morphls.project.workspace import Workspace
from morphls.stages.cascade import cascade
from morphls.stages.transducer import TransducerStage
from morphls.text.source import Source
from tests.data import repository
from tests.formalisms.xfst import random_rules
from tests.formalisms.xfst.comparing import difference, from_prolog
from tests.formalisms.xfst.scripts import SLOW, TooMany, needs, run_tool, script_at, script_of, stages_of, through

slow = pytest.mark.skipif(not SLOW, reason="set MORPHLS_SLOW_TESTS=1")


def written_by(tool, scripts, folder):
    """The transducer that each script leaves on the stack."""
    write = "write prolog > {}.pl" if tool == "foma" else "write prolog {}.pl"
    run_tool(tool, "".join(f"{text}\n{write.format(at)}\nclear stack\n" for at, text in enumerate(scripts)), folder)
    paths = [folder / f"{at}.pl" for at in range(len(scripts))]
    assert [text for text, path in zip(scripts, paths, strict=True) if not path.exists()][:1] == []
    texts = [path.read_text(encoding="utf-8") for path in paths]
    if tool == "foma":  # It writes any other symbol on the lower side as if it were a question mark.
        texts = [text.replace(':"%?"', ':"?"') for text in texts]
    return list(map(from_prolog, texts))


@needs("foma")
def test_random_cascades_give_the_answers_of_foma_in_both_directions(tmp_path):
    seeds = range(1000 if SLOW else 15)
    scripts = [f"regex {random_rules.cascade(Random(seed), random_rules.FOMA_ARROWS)} ;" for seed in seeds]
    compared = 0
    for seed, text, theirs in zip(seeds, scripts, written_by("foma", scripts, tmp_path), strict=True):
        assert difference(script_of(text, "rules.foma").result.term.transducer, theirs, length=3, most=100) is None, (
            text
        )
        for inverted, whole in ((False, theirs), (True, invert(theirs))):
            ours, judge = cascade(stages_of(text, "rules.foma", inverted)), TransducerStage(lambda one=whole: one, "")
            for word in random_rules.words(Random(seed), 3):
                with suppress(TooMany):
                    assert through(ours, word, 5) == through(judge, word, 5), (text, word)
                    compared += 1
    assert compared > 5 * len(seeds)


@needs("hfst-xfst")
def test_random_rules_are_those_of_hfst(tmp_path):
    arrows = random_rules.HFST_ARROWS
    scripts = [f"regex {random_rules.rule(Random(seed), arrows)} ;" for seed in range(300 if SLOW else 15)]
    for text, theirs in zip(scripts, written_by("hfst-xfst", scripts, tmp_path), strict=True):
        assert difference(script_of(text).result.term.transducer, theirs) is None, text


EXPRESSIONS = [
    "a:? ?:b | ?:?",
    "[a:b | c:d] .P. [a:x | e:f] .p. [g:b | h]",
    "[a:b | a:c | d:e] .O. b",
    "$.[a b | b a] & ?^<5",
    "$?a - [a b]/c",
    "a => b _ c , .#. _",
    "[a < b] [c > d]",
    "[a b:c]^{1,2}.r.i",
    "`[a:b a c, a, x]",
    '\\a "@U.F.x@" ?',
    'a -> b || "@P.F.x@" ? _',
    "a -> b || _ [\\c | d .#.]",
    "a -> b || \\c _",
    "0 -> x || a _ b",
    "[. a* .] -> x",
    "[a -> b] .o. [b -> 0 || _ .#.] .o. [[..] -> c || a _]",
]
ONLY_FOMA = [
    "a <-> b || c _",
    "a \\\\\\ [a b | c]",
    "[a b | c] /// b",
    "a:b -> || _ c",
]


@pytest.mark.parametrize(
    ("tool", "name", "expressions"),
    [
        pytest.param("foma", "rules.foma", [*EXPRESSIONS, *ONLY_FOMA], marks=needs("foma")),
        pytest.param("hfst-xfst", "rules.xfst", EXPRESSIONS, marks=needs("hfst-xfst")),
    ],
)
def test_the_other_operators(tool, name, expressions, tmp_path):
    scripts = [f"regex {expression} ;" for expression in expressions]
    found = {
        text: difference(script_of(text, name).result.term.transducer, theirs)
        for text, theirs in zip(scripts, written_by(tool, scripts, tmp_path), strict=True)
    }
    assert {text: why for text, why in found.items() if why} == {}


COMMANDS = [
    "rotate stack",
    "turn stack",
    "pop stack",
    "concatenate net",
    "union net",
    "crossproduct net",
    "ignore net",
    "reverse net",
    "sigma net",
    "label net",
    "negate net",
    "substitute symbol x for e",
    "define Top\nsubstitute defined Top for c",
]


@pytest.mark.parametrize("tool", [pytest.param(tool, marks=needs(tool)) for tool in ("foma", "hfst-xfst")])
def test_the_commands_on_the_stack(tool, tmp_path):
    scripts = [f"regex a b ;\nregex c d ;\nregex e f ;\n{command}" for command in COMMANDS]
    name = "rules.foma" if tool == "foma" else "rules.xfst"
    for text, theirs in zip(scripts, written_by(tool, scripts, tmp_path), strict=True):
        assert difference(script_of(text, name).result.term.transducer, theirs) is None, text


NOT_READ = ("compile_replace", "merge")
FAULTY = ("negate_net_fail", "quit-on-fail", "replace_test_flags_2")
"""hfst-xfst reports a fault in these."""
NOT_AS_RECORDED = {"substitute_symbol_7": "substitute_symbol_7.att"}
"""Here hfst-xfst 3.16 does not give what its suite has recorded."""


@needs("hfst-xfst")
def test_the_suite_of_hfst(tmp_path):
    """After each command that builds, the top of the stack must be the same relation."""
    suite = repository("hfst") / "tools" / "src" / "parsers" / "test"
    for path in suite.iterdir():
        if path.suffix in (".re", ".txt", ".stxt", ".prolog"):
            shutil.copy(path, tmp_path)
    compared = 0
    for path in sorted(suite.glob("*.xfst"))[:: 1 if SLOW else 16]:
        script = script_at(path)
        if path.stem.startswith(NOT_READ):
            assert "not-allowed" in [one.code for one in script.scope.diagnostics if one.severity == "error"], path
        elif path.stem in NOT_AS_RECORDED:
            recorded = (suite / NOT_AS_RECORDED[path.stem]).read_text().split("--\n")[-1]
            (tmp_path / "recorded.att").write_text(recorded)
            wanted = script_of("read att recorded.att", tmp_path / "a.xfst").result.term.transducer
            assert difference(script.result.term.transducer, wanted) is None
        elif path.stem not in FAULTY:
            compared += compare_each_command(script.files[0], tmp_path)
    assert compared > (300 if SLOW else 10)


def compare_each_command(file, folder):
    idle = (PASSED_OVER, "apply", "inspect", "quit", "system")
    lines = [
        file.whole(one).text for one in file.commands if one.kind not in idle and (one.arguments or one.kind != "write")
    ]
    printed = run_tool("hfst-xfst", "".join(f"{line}\necho ==\nwrite prolog\necho ==\n" for line in lines), folder)
    compared = 0
    for count, text in enumerate(printed.split("==\n")[1::2], 1):
        if text.strip():
            ours = script_of("\n".join(lines[:count]) + "\n", folder / "a.xfst").result.term.transducer
            assert difference(ours, from_prolog(text)) is None, (file.source.path, lines[count - 1])
            compared += 1
    return compared


def lower_strings(folder, count):
    """Seeded walks through a language's lexicons, whatever their flags say."""
    paths = [folder / "root.lexc", *sorted(folder.glob("stems/*.lexc")), *sorted(folder.glob("affixes/*.lexc"))]
    network = Network([read_lexc(Source(str(path), path.read_text(encoding="utf-8"))) for path in paths])
    random, found = Random(1), {}
    while len(found) < count:
        name, text = network.root, ""
        while name != END and len(text) < 60 and (links := network.links.get(name)):
            link = random.choice(links)
            name, text = link.target, text + spelt(link.lower)
        if name == END and re.fullmatch(r"\S+", text) and re.search("[<>]", text):
            found[text] = None
    return list(found)


@slow
@needs("hfst-xfst")
@pytest.mark.parametrize("language", ["lang-crk", "lang-ciw"])
def test_plains_cree_and_ojibwe(language, tmp_path):
    folder = repository(language) / "src" / "fst" / "morphology"
    rules = tmp_path / "rules.xfscript"
    shutil.copy(folder / "phonology.xfscript", rules)
    run_tool("hfst-xfst", "source rules.xfscript\nsave stack rules.hfst\n", tmp_path)
    strings = lower_strings(folder, 2000)
    command = ["hfst-lookup", "-q", tmp_path / "rules.hfst"]
    printed = subprocess.run(command, input="\n".join(strings) + "\n", capture_output=True, encoding="utf-8").stdout
    wanted = {text: set() for text in strings}
    for text, word, weight in (line.split("\t") for line in printed.splitlines() if line):
        if weight != "inf":
            wanted[text].add(word)
    morphology = Workspace().compile(str(rules)).morphology
    assert {text: set(morphology.generate(text)) for text in strings} == wanted
    assert sum(words != {text} and bool(words) for text, words in wanted.items()) > 500


@needs("foma")
@pytest.mark.parametrize("name", ["hixkaryana", pytest.param("finnish", marks=slow)])
def test_the_examples_of_foma(name, tmp_path):
    path = repository("foma") / "foma" / "docs" / "examples" / f"{name}-ot-verification.foma"
    script = script_at(path)
    building = [script.files[0].whole(one).text for one in script.files[0].commands if one.kind in ("define", "regex")]
    (theirs,) = written_by("foma", ["\n".join(building)], tmp_path)
    assert difference(script.result.term.transducer, theirs) is None
