"""What each program that a rule names would make of its input."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from morphls.model.recipe import BuiltIn, Chain, LexiconFile, StageFile, Substitution
from morphls.project.layouts.make import products, scripts
from morphls.project.layouts.make.products import Product, Rules, Suffix, Text, Unknown, Words
from morphls.project.layouts.make.shell import Arguments, printed
from morphls.project.layouts.make.substitutions import python_pattern, read_substitutions

_NO_EFFECT = ("mkdir", "rm", "touch", "test", "[", "true", ":", "make", "chmod", "apertium-validate-dictionary")
_SAME_TRANSDUCER = (
    *("fst2fst", "fst2txt", "minimize", "minimise", "determinize", "determinise", "remove-epsilons"),
    *("push-weights", "push-labels", "eliminate-flags", "prune-alphabet", "name", "edit-metadata"),
)
_OPERATIONS: dict[str, Callable[[Product, Product], Product | None]] = {
    "compose": products.compose,
    "compose-intersect": products.compose,
    "union": products.union,
    "disjunct": products.union,
    "subtract": products.subtract,
    "minus": products.subtract,
    "concatenate": products.concatenate,
}
_VALUED = "-o --output -i --input -1 --input1 -2 --input2 -f --format -X --xfst -x"
_ALSO_VALUED = {
    "reweight": "-S --symbol -a --addition -b -I -O -l -u -F -T",
    "project": "-p --project",
    "push-weights": "-p",
    "push-labels": "-p",
    "strings2fst": "-e --epsilon -m",
    "regexp2fst": "-e --epsilon",
    "txt2fst": "-e --epsilon",
    "substitute": "-t -F -T",
    "name": "-n",
}
_COMMENT_OR_BLANK = re.compile(r"(?:\s|[!#].*)*+")


class Context(scripts.Context, Protocol):
    def glob(self, name: str) -> list[str]: ...

    def script(self, name: str) -> str:
        """The text of a script; empty if there is none."""

    def note(self, what: str) -> None:
        """Say that something is passed over."""


class Call:
    """One command. `output` gives what it would print."""

    def __init__(self, context: Context, words: list[str], stdin: Product | None) -> None:
        self._context, self._stdin = context, stdin
        self._path, self._words = words[0], words[1:]
        self._program = posixpath.basename(words[0])

    def output(self) -> Product:
        if self._program in _NO_EFFECT:
            return Text()
        if self._program in ("hfst-xfst", "foma", "xfst"):
            return self._xfst()
        if self._program.startswith("hfst-"):
            return self._hfst(self._program.removeprefix("hfst-"))
        programs = {
            "cat zcat gzip gunzip": lambda: self._input(Arguments.of(self._words, "").operands),
            "cp mv ln": self._copy,
            "echo": lambda: Text((printed(" ".join(word for word in self._words if word not in ("-e", "-n"))) + "\n",)),
            "printf": lambda: Text((printed("".join(self._words[:1])),)),
            "grep egrep fgrep": self._grep,
            "sed gsed": self._sed,
            "perl": self._perl,
            "lexd": self._lexd,
            "lt-comp lt-append lt-print": self._lttoolbox,
        }
        for names, follow in programs.items():
            if self._program in names.split():
                return follow()
        if self._program.endswith(".pl"):
            return self._substitute(self._context.script(self._path), "perl", self._words)
        scripts = [word for word in self._words if word.endswith((".py", ".sh", ".awk"))]
        inputs = [word for word in self._words if word.endswith((".lexc", ".lexd", ".hfst"))]
        name = posixpath.basename(scripts[0]) if scripts else self._program
        return self._context.result(None, f"the program `{name}`", self._input(inputs[:1]))

    def _passed_over(self, *operands: Product) -> Product:
        return self._context.result(None, f"this use of `{self._program}`", *operands)

    def _read(self, name: str) -> Product:
        if name != "-":
            return self._context.read(name)
        return self._stdin or Unknown(f"`{self._program}` is not among the programs that morphls can follow")

    def _input(self, names: list[str]) -> Product:
        """The files one after the other or, if none is named, the standard input."""
        parts = [self._read(name) for pattern in names or ["-"] for name in self._context.glob(pattern)]
        if len(parts) == 1:
            return parts[0]
        for part in parts:
            if not isinstance(part, Text):
                self._context.result(None, "a transducer among texts", Text(), part)
        return Text(tuple(piece for part in parts if isinstance(part, Text) for piece in part.pieces))

    def _deliver(self, product: Product, name: str | None) -> Product:
        if name is None or name == "-":
            return product
        self._context.write(name, product)
        return Text()

    def _copy(self) -> Product:
        *sources, target = Arguments.of(self._words, "").operands or [""]
        return self._deliver(self._input(sources), target)

    # Text

    def _changed(self, text: Product, change: Callable[[LexiconFile], LexiconFile]) -> Product:
        if not isinstance(text, Text):
            return self._passed_over(text)
        return Text(tuple(piece if isinstance(piece, str) else change(piece) for piece in text.pieces))

    def _with_substitutions(self, text: Product, further: tuple[Substitution, ...] | None) -> Product:
        if further is None:
            return self._passed_over(text)
        return self._changed(text, lambda file: replace(file, substitutions=file.substitutions + further))

    def _grep(self) -> Product:
        arguments = Arguments.of(self._words, "-e --regexp -f")
        names = arguments.operands
        patterns = arguments.values("-e", "--regexp")
        if not patterns:
            patterns, names = names[:1], names[1:]
        text = self._input(names)
        if not arguments.has("-v", "--invert-match") or arguments.has("-f", "-i", "-w", "-x"):
            return self._passed_over(text)
        is_fixed = self._program == "fgrep" or arguments.has("-F")
        is_extended = self._program == "egrep" or arguments.has("-E", "-P")
        for pattern in patterns:
            text = self._without(text, re.escape(pattern) if is_fixed else pattern, is_fixed or is_extended)
        return text

    def _without(self, text: Product, pattern: str, is_extended: bool) -> Product:
        translated = python_pattern(pattern, is_extended=is_extended)
        if translated is None:
            return self._passed_over(text)
        if re.search(r"[][.*+?^$(){}]|\\[\w|]", re.sub(r"\\[^\w|]", "", translated)):
            return self._with_substitutions(text, (Substitution(f"^.*?(?:{translated}).*", ""),))
        marks = tuple(re.sub(r"\\(.)", r"\1", mark) for mark in translated.split("|"))
        return self._changed(text, lambda file: replace(file, dropped=tuple(dict.fromkeys(file.dropped + marks))))

    def _sed(self) -> Product:
        arguments = Arguments.of(self._words, "-e -f")
        names = arguments.operands
        lines = arguments.values("-e") + [self._context.script(name) for name in arguments.values("-f")]
        if not lines:
            lines, names = names[:1], names[1:]
        if arguments.has("-n", "-i"):
            return self._passed_over(self._input(names))
        is_extended = arguments.has("-E", "-r")
        if deletion := re.fullmatch(r"/((?:\\.|[^/\\])+)/d", "\n".join(lines)):
            return self._without(self._input(names), deletion[1], is_extended)
        return self._substitute("\n".join(lines), "sed -E" if is_extended else "sed", names)

    def _perl(self) -> Product:
        arguments = Arguments.of(self._words, "-e -C")
        if script := arguments.value("-e"):
            return self._substitute(script, "perl", arguments.operands)
        script = self._context.script("".join(arguments.operands[:1]))
        return self._substitute(script, "perl", arguments.operands[1:])

    def _substitute(self, script: str, dialect: str, names: list[str]) -> Product:
        return self._with_substitutions(self._input(names), read_substitutions(script, dialect) if script else None)

    # Compilers

    def _files(self, text: Text) -> tuple[LexiconFile, ...]:
        if not all(_COMMENT_OR_BLANK.fullmatch(piece) for piece in text.pieces if isinstance(piece, str)):
            self._context.note("text that the Makefile itself writes into a grammar")
        return tuple(piece for piece in text.pieces if isinstance(piece, LexiconFile))

    def _lexicon(self, text: Product) -> Product:
        return Words((Chain(self._files(text)),)) if isinstance(text, Text) else self._passed_over(text)

    def _stage(self, text: Product, stage: StageFile) -> Product:
        if not isinstance(text, Text):
            return self._passed_over(text)
        files = self._files(text)
        if len(files) > 1:
            return self._context.result(None, "a file of rules that is put together from several")
        if any(file.dropped or file.substitutions for file in files):
            self._context.note("the change that the build makes to a file of rules")
        return Rules(tuple(replace(stage, path=file.path) for file in files))

    def _lexd(self) -> Product:
        source, target, *_ = [*Arguments.of(self._words, "").operands, "-", "-"]
        return self._deliver(self._lexicon(self._read(source)), target)

    def _lttoolbox(self) -> Product:
        match self._program, Arguments.of(self._words, "-v -a -l -r").operands:
            case "lt-comp", [direction, source, target, *_]:
                product = self._read(source)
                if isinstance(product, Text):
                    product = Unknown("morphls does not read the `.dix` dictionaries of lttoolbox")
                return self._deliver(product if direction == "lr" else products.invert(product) or product, target)
            case "lt-append", [first, second, target]:
                both = self._read(first), self._read(second)
                return self._deliver(self._context.result(products.union(*both), "a union", *both), target)
            case "lt-print", [source, *target]:
                return self._deliver(self._read(source), next(iter(target), None))
        return self._passed_over()

    def _xfst(self) -> Product:
        arguments = Arguments.of(self._words, "-e -l -F -f" if self._program != "foma" else "-e -l -f")
        names = arguments.values("-l", "-F", "--scriptfile")
        if self._program == "foma":
            names += arguments.values("-f")
        parts = [*map(self._read, names), Text(tuple(one + "\n" for one in arguments.values("-e"))), self._stdin]
        pieces = [piece for part in parts if isinstance(part, Text) for piece in part.pieces]
        files = tuple(piece for piece in pieces if not isinstance(piece, str))
        stack = [self._stage(Text(files), StageFile("", "xfst", is_script=True))] if files else []
        scripts.Script(self._context, stack).run("".join(piece for piece in pieces if isinstance(piece, str)))
        return Text()

    def _hfst(self, tool: str) -> Product:
        arguments = Arguments.of(self._words, f"{_VALUED} {_ALSO_VALUED.get(tool, '')}")
        if tool in _OPERATIONS:
            operands = iter(arguments.operands)
            names = [arguments.value("-1", "--input1"), arguments.value("-2", "--input2")]
            if names == [None, None] and len(arguments.operands) == 1:
                names[0] = "-"
            first, second = (name or next(operands, "-") for name in names)
            product = self._binary(tool, self._read(first), second)
        else:
            source = self._input(arguments.values("-i", "--input") + arguments.operands)
            product = self._unary(tool, arguments, source) or self._passed_over(source)
        return self._deliver(product, arguments.value("-o", "--output"))

    def _binary(self, tool: str, first: Product, name: str) -> Product:
        is_union = _OPERATIONS[tool] is products.union
        second = self._context.addition(name, lambda: self._read(name)) if is_union else self._read(name)
        if second is None:
            return first
        return self._context.result(_OPERATIONS[tool](first, second), f"this use of `{self._program}`", first, second)

    def _unary(self, tool: str, arguments: Arguments, source: Product) -> Product | None:
        match tool:
            case "lexc":
                return self._lexicon(source)
            case "twolc":
                return self._stage(source, StageFile("", "twolc", resolves_conflicts=arguments.has("-R", "--resolve")))
            case "regexp2fst" if isinstance(source, Text):
                if (literal := _literal(source)) is not None:
                    return scripts.Script(self._context, []).regex(literal.strip().removesuffix(";"))
                return self._stage(source, StageFile("", "xfst"))
            case "strings2fst":
                return _suffix(_literal(source), arguments)
            case "txt2fst" if not isinstance(source, Text):
                return source
            case "invert":
                return products.invert(source)
            case "project":
                side = arguments.value("-p", "--project") or ""
                return products.project(source, is_upper=side in ("upper", "input", "first", "left"))
            case "reweight":
                return _reweighted(source, arguments)
        return source if tool in _SAME_TRANSDUCER else None


def _literal(product: Product) -> str | None:
    if isinstance(product, Text) and product.pieces and all(isinstance(piece, str) for piece in product.pieces):
        return "".join(map(str, product.pieces))
    return None


def _suffix(text: str | None, arguments: Arguments) -> Product | None:
    nothing = arguments.value("-e", "--epsilon") or "@0@"
    pairs = [pair.rpartition(":") for pair in (text or "").split()]
    if pairs and arguments.has("-S", "--has-spaces") and all(upper and lower == nothing for upper, _, lower in pairs):
        return Suffix(tuple(upper for upper, _, _ in pairs))
    return None


def _reweighted(source: Product, arguments: Arguments) -> Product | None:
    """Weights only order the results, so those that are not tied to one symbol are left out."""
    symbol, addition = arguments.value("-S", "--symbol"), arguments.value("-a", "--addition") or ""
    if not isinstance(source, Words) or not symbol or not re.fullmatch(r"\d+(\.\d*)?", addition) or not float(addition):
        return source
    return products.extended(source, (BuiltIn("weigh", (symbol, addition)),), is_above=len(symbol) > 1)
