"""Makefiles are read as data."""

from pathlib import Path

import pytest

from morphls.model.recipe import BuiltIn, Chain, LexiconFile, StageFile, Substitution
from morphls.project.layouts.families import find_repository
from morphls.project.layouts.make.disk import Disk
from morphls.project.layouts.make.makefile import Makefile, Settings
from morphls.project.layouts.make.substitutions import read_substitutions
from morphls.query.files import Files

LEXC = "apertium-x.x.lexc"


def makefile(write, text):
    write("Makefile.am", text.encode())
    return Makefile(Disk(Files()), ".", Settings(".", {"CODE": "xyz"}, lambda name: name == "YES"))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("A = a \\\n\tb # c\nA += $(B)\nB = d", "a b d"),
        ("B = a\nA := $(B)\nB = b\nA ?= c", "a"),
        ("A = a \\\n## not this\n b", "a b"),
        ("A = a \\ \r\n b\r\n", "a b"),
        ("if YES\nA = a\nelse\nA = b\nendif\nif !YES\nA += c\nelse !YES\nA += d\nendif !YES", "a d"),
        ("if NO\nif YES\nA = a\nelse\nA = b\nendif\nendif", ""),
        ("ifeq ($(CODE),abc)\nA = a\nelse ifdef CODE\nA = b\nelse\nA = c\nendif", "b"),
        ("B = a.x b.y\nA = $(B:.x=.z) ${B:%.y=d/%} @CODE@", "a.z b.y a.x d/b xyz"),
        ("A = $(addprefix s/,$(addsuffix .l,$(filter-out b%,a bb c)))", "s/a.l s/c.l"),
        ("f = <$(1)$(2)>\nA = $(foreach n,a b,$(call f,$(n),$(if $(NONE),x,y)))", "<ay> <by>"),
        ("A = $(notdir $(basename $(sort d/b.x d/a.x d/b.x))) $(word 2,p q) $(subst a,b,aa)", "a b q bb"),
        ("A = $(wildcard *.am)", "Makefile.am more.am"),
        ("include $(srcdir)/more.am\ninclude absent.am\nA += b", "a b"),
    ],
)
def test_variables(write, text, words):
    write("more.am", "A = a\ninclude more.am\n")
    assert makefile(write, text).words("A") == words.split()


def test_the_pattern_rule_with_the_shortest_stem_comes_first(write):
    read = makefile(write, "%.hfst: %.a\n\tx\ng-%.hfst: g-%.b\n\ty $< $* $@\n")
    first, second = read.pattern_rules("d/g-n.hfst")
    assert (first.prerequisites, second.prerequisites) == (("d/g-n.b",), ("d/g-n.a",))
    assert [line.text for line in first.commands()] == ["y d/g-n.b d/n d/g-n.hfst"]


def test_rules_that_eval_makes(write):
    text = "define rule\n$(1).out: $(1).in\n\tcp $$< $$@\nendef\n$(foreach n,a b,$(eval $(call rule,$(n))))\n"
    assert [line.text for line in makefile(write, text).explicit_rule("b.out").commands()] == ["cp b.in b.out"]


def generator(write, commands, more=""):
    """What a Makefile says, given the commands of its generator."""
    for name in (LEXC, "b.lexc", "r.twol", "s.regex", "t.xfst"):
        write(name, "")
    rules = f"x.autogen.hfst: {LEXC}\n\t{commands}\nr.hfst: r.twol\n\thfst-twolc $< -o $@\n"
    rules += f"l.hfst: {LEXC}\n\thfst-lexc -f foma $< -o $@\n%.hfst: %.regex\n\thfst-regexp2fst -S < $< > $@\n"
    write("Makefile.am", (rules + more).encode())
    repository = find_repository(Files(), ".")
    return repository.recipe().generator, [one.summary for one in repository.diagnostics()]


WHOLE = (LexiconFile(LEXC),)
RULES, REGEX = StageFile("r.twol", "twolc"), StageFile("s.regex", "xfst")
INVERTED = StageFile("s.regex", "xfst", is_inverted=True)


@pytest.mark.parametrize(
    ("commands", "chain"),
    [
        ("cat $< b.lexc | hfst-lexc -o $@", Chain((*WHOLE, LexiconFile("b.lexc")))),
        ("cat *.lexc > all && hfst-lexc all -o $@", Chain((*WHOLE, LexiconFile("b.lexc")))),
        (
            "grep -v -e A/B -e C $< | grep -v 'D\\|E' | hfst-lexc > $@",
            Chain((LexiconFile(LEXC, ("A/B", "C", "D", "E")),)),
        ),
        ("sed '/Dir\\/LR/d' $< | hfst-lexc > $@", Chain((LexiconFile(LEXC, ("Dir/LR",)),))),
        ("sed s/a/b/g $< | hfst-lexc > $@", Chain((LexiconFile(LEXC, (), (Substitution("a", "b", True),)),))),
        ("foma -e 'read lexc $<' -e 'save stack $@' -s", Chain(WHOLE)),
        ("@hfst-compose-intersect l.hfst r.hfst -o $@", Chain(WHOLE, (), (RULES,))),
        ("hfst-invert l.hfst | hfst-compose-intersect -2 r.hfst | hfst-invert -o $@", Chain(WHOLE, (RULES,))),
        ("hfst-compose -F -1 s.hfst -2 l.hfst --output=$@", Chain(WHOLE, (INVERTED,))),
        ("hfst-invert l.hfst | hfst-compose -1 s.hfst -2 - -o $@", Chain(WHOLE, (), (INVERTED,))),
        (
            "hfst-twolc -R r.twol | hfst-compose-intersect -1 l.hfst -o $@",
            Chain(WHOLE, (), (StageFile("r.twol", "twolc", resolves_conflicts=True),)),
        ),
        (
            "foma -l t.xfst -e 'save stack t.bin' -s ; hfst-compose l.hfst t.bin -o $@",
            Chain(WHOLE, (), (StageFile("t.xfst", "xfst", is_script=True),)),
        ),
        (
            'printf "regex @\\"s.hfst\\".i .o. [ @\\"l.hfst\\" ] ;\\ndefine a\\n \\\n'
            '\tread regex a .o. @\\"s.hfst\\" .o. x -> y || _ z ;\\nsave stack $@\\n" | hfst-xfst -p',
            Chain(WHOLE, (REGEX,), (REGEX, BuiltIn("regex", ("x -> y || _ z",)))),
        ),
    ],
)
def test_commands(write, commands, chain):
    assert generator(write, commands) == ((chain,), [])


def test_a_second_analyser_for_the_words_that_the_first_lacks(write):
    commands = (
        "hfst-compose-intersect l.hfst r.hfst -o e\n"
        "\thfst-project -p output l.hfst | hfst-compose -1 e -o known\n"
        "\thfst-subtract e known -o new\n"
        "\techo '<err>:0' | hfst-strings2fst -e 0 -S | hfst-concatenate -1 new | hfst-union -2 l.hfst -o $@"
    )
    fallback = Chain(WHOLE, (BuiltIn("append", ("<err>",)),), (RULES,), is_fallback=True)
    assert generator(write, commands) == ((Chain(WHOLE), fallback), [])


def test_nothing_is_run_and_what_is_left_out_is_said(write):
    commands = "touch ran; python3 mend.py $< | hfst-lexc | hfst-substitute -f a -t b -o $@"
    chains, said = generator(write, commands, "X := $(shell touch ran)\n")
    assert chains == (Chain(WHOLE),)
    assert said == [
        "morphls cannot follow the program `mend.py`, so this step is left out",
        "morphls cannot follow this use of `hfst-substitute`, so this step is left out",
    ]
    assert find_repository(Files(), ".").recipe().is_partial
    assert not Path("ran").exists()


def test_a_member_of_a_union_that_would_be_half_right_is_left_out(write):
    more = "o.hfst: b.lexc\n\thfst-lexc $< | hfst-repeat -o $@\n"
    assert generator(write, "hfst-union l.hfst o.hfst -o $@", more) == (
        (Chain(WHOLE),),
        ["morphls cannot follow all the steps that make `o.hfst`, so its words are left out"],
    )


@pytest.mark.parametrize(
    ("commands", "more", "reason"),
    [
        ("cp $(A) $@", "A = $(A)\n", "levels of nesting"),
        ("cp $(A9) $@", f"A0 = {'x' * 9999}\n" + "".join(f"A{n + 1} = {f'$(A{n})' * 9}\n" for n in range(9)), "steps"),
        ("cp x.autogen.hfst $@", "", "is made from itself"),
        ("cp $(shell ls) $@", "", "morphls runs none"),
        ("for f in a; do cp l.hfst $@; done", "", "the commands that make `x.autogen.hfst`"),
        ("cp 'l.hfst $@", "", "the commands that make `x.autogen.hfst`"),
        ("lt-comp rl b.lexc $@", "", "lttoolbox"),
    ],
)
def test_a_build_that_cannot_be_followed(write, commands, more, reason):
    chains, [said] = generator(write, commands, more)
    assert chains == () and reason in said


def test_a_script_is_read_only_if_it_does_nothing_but_substitute():
    script = "use utf8;\nwhile(<>) {\n  s/(a)\\/b/$1&$2/g ; # why\n  print;\n}\n"
    assert read_substitutions(script, "perl") == (Substitution("(a)\\/b", "\\g<1>&", True),)
    assert read_substitutions(script.replace("print;", "print unless /x/;"), "perl") is None
    assert read_substitutions("s/(a+)+$/b/;", "perl") is None
    assert read_substitutions("s/\\(a\\)+/&\\1/", "sed") == (Substitution("(a)\\+", "\\g<0>\\g<1>"),)
