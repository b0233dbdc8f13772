"""The list of formalisms."""

from morphls.compiler.formalism import Formalisms, Info

FORMALISMS = Formalisms(
    "morphls.formalisms",
    [
        Info("morph", (".morph",), "//", has_layout=True),
        Info("twolc", (".twolc", ".twol", ".twoc"), "!"),
        Info("lexc", (".lexc",), "!"),
        Info("lexd", (".lexd",), "#"),
        Info("xfst", (".xfscript", ".xfst", ".regex", ".foma"), "!"),
        Info("datr", (".dtr",), "%"),
    ],
)
