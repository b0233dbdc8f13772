"""A small repository of each family, in an invented language."""

import base64
import hashlib
import json


def write_all(write, files):
    for name, text in files.items():
        write(name, text.encode())


GIELLALT = {
    "lang/configure.ac": """\
AC_SUBST([GLANG], [xxx])
AC_SUBST([GTLANG], $GLANG)
AC_SUBST([DIALECTS], ["North South"])
AM_CONDITIONAL([HAVE_DIALECTS], [test "x$DIALECTS" != "x"])
gt_USE_SHARED([common], [shared-mul], [giella-shared-mul])
""",
    "lang/src/fst/Makefile.am": """\
.generated/analyser-gt-desc.%: .generated/analyser-gt-desc.tmp.% filters/remove-own-tags.% filters/remove-usage-tags.%
\t$(AM_V_XFST_TOOL)$(PRINTF) "read regex \\
\t\t@\\"filters/remove-usage-tags.$*\\" .o. @\\"filters/remove-own-tags.$*\\" .o. @\\"$<\\" ;\\n\\
\t\t$(INVERT_HFST) save stack $@\\n quit\\n" | $(XFST_TOOL)
include $(top_srcdir)/../giella-core/am-shared/src-fst-dir-include.am
""",
    "lang/src/fst/filters/remove-own-tags.regex": '0 <- "+Own" ;\n',
    "lang/src/fst/orthography/inituppercase.regex": "t (->) T, m (->) M || .#. _ ;\n",
    "lang/src/fst/orthography/spellrelax.regex": "k (->) c ;\n",
    "lang/src/fst/morphology/Makefile.am": """\
GT_LEXC_ROOT=$(srcdir)/root.lexc
GT_LEXC_SRCS=stems/nouns.lexc \\
\taffixes/endings.lexc root.lexc
GENERATED_LEXC_SRCS=generated_files/mul-$(GLANG)-signs.lexc
if HAVE_SHARED_COMMON
generated_files/mul-$(GLANG)-%.lexc: $(gt_SHARED_common)/src/fst/stems/%.lexc
\t$(AM_V_CP)cp -f $< $@
endif
include $(srcdir)/Makefile.modifications-phon.am
""",
    "lang/src/fst/morphology/Makefile.modifications-phon.am": "GT_PHONOLOGY_MAIN=phonology.twolc\n",
    "lang/src/fst/morphology/root.lexc": """\
Multichar_Symbols +N +Sg +Pl +Sign +Own +Sem/Obj +Err/Orth +Dial/North +Use/NG %{I%}
LEXICON Root
Nouns ;
Signs ;
""",
    "lang/src/fst/morphology/stems/nouns.lexc": """\
LEXICON Nouns
tok+Sem/Obj+N:tok Number ;
mel+N:mel Number ;
mel+N+Err/Orth:mell Number ;
lem+N+Dial/North+Use/NG:le^m Number ;
kel+N+Own:kel Number ;
""",
    "lang/src/fst/morphology/affixes/endings.lexc": """\
LEXICON Number
+Sg: # ;
+Pl:%>%{I%} # ;
LEXICON SignEnding
+Sign: # ;
""",
    "lang/src/fst/morphology/incoming/old.lexc": "mel:mel Number ;\nLEXICON Number\n+Pl:oz # ;\n",
    "lang/src/fst/morphology/phonology.twolc": """\
Alphabet t o k m e l i u %> %^ %{I%}:i %{I%}:u ;
Rules
"rounding" %{I%}:u <=> o k %> _ ;
""",
    "lang/src/fst/test/nouns_gt-norm.yaml": """\
Tests:
  nouns:
    tok+N+Pl: toku
    mel+N+Pl: [meli, ~melli]
    lem+N+Sg: lem
  signs:
    "=+Sign": "="
""",
}
SIBLING = {"shared-mul/src/fst/stems/signs.lexc": "LEXICON Signs\n= SignEnding ;\nLEXICON OfOtherLanguages\n# ;\n"}


def recorded(outputs):
    """As apertium-regtest keeps them."""
    keys = [base64.urlsafe_b64encode(hashlib.sha256(line.encode()).digest())[:12].decode() for line in outputs]
    return "".join(f"[{key}#0] {output}\n[/{key}]\n" for key, output in zip(keys, outputs.values(), strict=True))


APERTIUM = {
    "Makefile.am": """\
LANG1=xxx
BASENAME=apertium-$(LANG1)
@ap_include@
.deps/%.hfst: $(BASENAME).$(LANG1).% .deps/.d
\thfst-twolc $< -o $@
.deps/RL.lexc: $(BASENAME).$(LANG1).lexc
\tcat $< | grep -v 'Dir/LR' > $@
.deps/LR.lexc: $(BASENAME).$(LANG1).lexc
\tcat $< | grep -v 'Dir/RL' > $@
.deps/%.words.hfst: .deps/%.lexc .deps/twol.hfst .deps/twoc.hfst
\thfst-lexc --Werror $< | hfst-compose-intersect -2 .deps/twol.hfst | hfst-invert \\
\t| hfst-compose-intersect -2 .deps/twoc.hfst | hfst-invert -o $@
$(LANG1).autogen.hfst: .deps/RL.words.hfst
\thfst-fst2fst -w $< -o $@
$(LANG1).automorf.hfst: .deps/LR.words.hfst $(BASENAME).$(LANG1).spellrelax
\thfst-regexp2fst -S < $(BASENAME).$(LANG1).spellrelax | hfst-compose -F -1 $< | hfst-invert -o $@
""",
    "apertium-xxx.xxx.lexc": """\
Multichar_Symbols %<pl%> %<sg%> %{I%} %[%-pl%]
LEXICON Root
tok Number ;
mel%[%-pl%]:mel Number ;
LEXICON Number
%<sg%>: # ;
%<pl%>:%>%{I%} # ;
%<pl%>:e # ; ! Dir/LR
%<pl%>:o # ; ! Dir/RL
""",
    "apertium-xxx.xxx.twol": 'Alphabet t o k m e l i u %>:0 %{I%}:i %{I%}:u ;\nRules\n"r" %{I%}:u <=> o k %>: _ ;\n',
    "apertium-xxx.xxx.twoc": 'Alphabet %<pl%> %[%-pl%]:0 ;\nRules\n"no plural" %[%-pl%]:0 /<= _ %<pl%> ;\n',
    "apertium-xxx.xxx.spellrelax": "[ k (->) c ] ;\n",
    "dev/apertium-xxx.xxx.lexc": "not lexc at all",
    "test/tests.json": json.dumps(
        {
            "n": {"input": "n-input.txt", "mode": "xxx-morph"},
            "n-gen": {"input": "n-gen-input.txt", "mode": "xxx-gener"},
            "pairs": {"input": None, "command": "test/pairs.sh"},
        }
    ),
    "test/n-input.txt": "# nouns\nToke mel\ntoko\ntocu # relaxed\n",
    "test/n-morph-expected.txt": recorded(
        {"Toke mel": "^Toke/tok<pl>$ ^mel/mel<sg>$", "toko": "^toko/*toko$", "tocu": "^tocu/*tocu$"}
    ),
    "test/n-morph-gold.txt": recorded({"tocu": "^tocu/tok<pl>$ [/option]", "toko": "^tok<pl>$ [/option]"}),
    "test/n-gen-input.txt": "^tok<pl>$\n^mel<pl>$\n",
    "test/n-gen-generator-expected.txt": recorded({"^tok<pl>$": "toku/toko", "^mel<pl>$": "#mel"}),
}
