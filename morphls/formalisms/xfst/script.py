"""Follows a script's commands, and so finds what it defines and what it leaves on the stack. Nothing is compiled."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from typing import Any

from morphls.formalisms.xerox import meaning, nets
from morphls.formalisms.xerox.nets import Net
from morphls.formalisms.xerox.scope import Definition, Scope
from morphls.formalisms.xerox.tokens import Token, symbol_of
from morphls.formalisms.xerox.tree import Dialect
from morphls.formalisms.xfst import operations
from morphls.formalisms.xfst.commands import NOT_UNDERSTOOD
from morphls.formalisms.xfst.files import READING, WRITING, Folder, NamedFiles
from morphls.formalisms.xfst.reader import Command, ScriptFile
from morphls.fst.transducers import algebra
from morphls.fst.transducers.flags import flags_among
from morphls.fst.transducers.substitution import substitute_label, substitute_symbol
from morphls.fst.transducers.transducer import ANOTHER, OTHER, Label
from morphls.limits import LimitError, checkpoint
from morphls.text.source import Span

_OPERATORS = meaning.OPERATORS
_ON_ONE: dict[str, Callable[..., Any]] = {
    "lower-side net": _OPERATORS[".l"],
    "upper-side net": _OPERATORS[".u"],
    "one-plus net": _OPERATORS["+"],
    "zero-plus net": _OPERATORS["*"],
    "reverse net": _OPERATORS[".r"],
    "negate net": operations.negated,
    "substring net": algebra.substrings,
    "sigma net": operations.sigma,
    "label net": operations.labels,
}
_ON_TWO = {"crossproduct net": ".x.", "ignore net": "/", "minus net": "-"}
_ON_ALL = {"concatenate net": " ", "intersect net": "&", "union net": "|", "shuffle net": "<>", "compose net": ".o."}
_SETTINGS_NOT_FOLLOWED = (["obey-flags", "OFF"], ["harmonize-flags", "ON"], ["xerox-composition", "OFF"])


class Script:
    """The state of the compiler after a file, and after all that the file has it read."""

    def __init__(self, file: ScriptFile, folder: Folder) -> None:
        self.scope = Scope(file.dialect)
        self.named_files = NamedFiles(self.scope, folder, self._result_of)
        self.scope.read_file = self.named_files.net
        self.stack: list[Net] = []
        self.definitions: list[Definition] = []
        """In order, those that a later one has replaced included."""
        self.files: list[ScriptFile] = []
        self.placeholders: set[str] = set()
        """The symbols that a `substitute` replaces."""
        self._last_saved: Net | None = None
        with self.named_files.reading(file.source.path):
            self._run(file)

    @property
    def result(self) -> Net | None:
        """The top of the stack or, if that is empty, what was saved last."""
        return self.stack[-1] if self.stack else self._last_saved

    def _run(self, file: ScriptFile) -> None:
        if file not in self.files:
            self.files.append(file)
            self.scope.diagnostics += file.diagnostics
        commands = file.commands
        if not file.has_commands and len(commands) > 1:
            summary = "only the first expression of this file is used"
            self.scope.report("not-allowed", "warning", file.whole(commands[1]), summary)
            commands = commands[:1]
        for command in commands:
            checkpoint()
            try:
                self._obey(file, command)
            except LimitError as error:
                self.stack.append(self.scope.fault("limit", file.whole(command), str(error)))

    def _result_of(self, file: ScriptFile) -> Net | None:
        """What another file builds, on a stack of its own. A script also has its own names, since it is run apart."""
        stack, saved = self.stack, self._last_saved
        self.stack, self._last_saved = [], None
        try:
            with self.scope.apart(file.dialect) if file.has_commands else nullcontext():
                self._run(file)
            return self.result
        finally:
            self.stack, self._last_saved = stack, saved

    def _obey(self, file: ScriptFile, command: Command) -> None:
        kind, span = command.kind, file.whole(command)
        if kind == "regex":
            self.stack.append(self._expression(file, command))
        elif kind == "define":
            self._define(file, command)
        elif kind in READING or kind in WRITING:
            self._use_file(file, command)
        elif kind.startswith("substitute"):
            self._substitute(file, command)
        elif kind in _ON_TWO or kind in _ON_ALL:
            self._combine(kind, span)
        elif kind in _ON_ONE:
            self.stack.append(self.scope.made(_ON_ONE[kind], [self._pop(span)], span))
        elif kind in ("push", "undefine"):
            self._use_names(file, command)
        else:
            self._obey_other(file, command, span)

    def _obey_other(self, file: ScriptFile, command: Command, span: Span) -> None:
        words = [argument.text for argument in command.arguments]
        match command.kind:
            case "pop":
                self._pop(span)
            case "clear":
                self.stack.clear()
            case "turn" | "rotate" if file.dialect is not Dialect.FOMA:
                self.stack.reverse()
            case "turn" | "rotate" if self.stack:  # foma only swaps the top and the bottom.
                self.stack[0], self.stack[-1] = self.stack[-1], self.stack[0]
            case "invert net":
                self.stack.append(nets.inverted(self._pop(span)))
            case "eliminate flag" if not words:
                self.scope.fault("syntax", span, "expected the name of a feature after this")
            case "eliminate flag" | "eliminate flags":
                self.stack.append(nets.eliminated(self._pop(span), words[0] if words else None, span))
            case "twosided flag-diacritics":
                net = self._pop(span)
                self.stack.append(self.scope.made(operations.two_sided, [net], span)._replace(steps=net.steps))
            case "set" if words[:1] == ["flag-is-epsilon"]:
                self.scope.flags_are_unseen = "".join(words[1:2]).upper() in ("ON", "1")
            case "set" if words in _SETTINGS_NOT_FOLLOWED:
                self.scope.report("not-allowed", "warning", span, "morphls does not follow this setting")
            case "system":
                self.scope.report("not-allowed", "warning", span, "morphls runs no programs, so this is left out")
            case "faulty":
                self.stack.append(nets.broken(span))
            case kind if kind == NOT_UNDERSTOOD:
                summary = f"morphls does not know the command `{command.keyword.text}`"
                self.stack[-1:] = [self.scope.fault("not-allowed", file.span(command.keyword), summary)]

    def _pop(self, span: Span) -> Net:
        if self.stack:
            return self.stack.pop()
        if any(one.severity == "error" for one in self.scope.diagnostics):
            return nets.broken(span)
        if any(command.kind == "regex" for file in self.files for command in file.commands):
            return self.scope.fault("not-allowed", span, "the stack is empty here")
        summary = "the stack is empty here, unless this file is read after another"
        self.scope.report("not-allowed", "warning", span, summary)
        return nets.broken(span)

    def _expression(self, file: ScriptFile, command: Command) -> Net:
        if command.expression:
            return self.scope.net(file.source, command.expression)
        self._note_names(file, command.tokens or ())
        return nets.broken(file.whole(command))

    def _note_names(self, file: ScriptFile, tokens: Sequence[Token]) -> None:
        """Record the uses in an expression that is not evaluated, or not yet."""
        functions = {name: function for (name, _), function in self.scope.functions.items()}
        for token in tokens:
            if token.kind == "name":
                name = symbol_of(token, file.dialect)
                if definition := self.scope.definitions.get(name) or functions.get(name):
                    self.scope.uses.setdefault(file.span(token), definition)

    def _define(self, file: ScriptFile, command: Command) -> None:
        name, *parameters = command.arguments
        whole = file.whole(command)
        definition = Definition(name.text, file.span(name), whole, body=command.expression)
        if parameters:
            definition.parameters = tuple(Definition(one.text, file.span(one), whole) for one in parameters)
            own = {parameter.name: parameter for parameter in definition.parameters}
            tokens = command.tokens or ()
            self.scope.uses.update((file.span(one), own[one.text]) for one in tokens if one.text in own)
            self._note_names(file, tokens)
            self.scope.functions[name.text, len(parameters)] = definition
        else:
            net = self._pop(whole) if command.tokens is None else self._expression(file, command)
            definition.net = nets.named(net, name.text)
            self.scope.definitions[name.text] = definition
        self.definitions.append(definition)

    def _defined(self, file: ScriptFile, word: Token) -> Net:
        name, span = symbol_of(word, file.dialect), file.span(word)
        definition = self.scope.definitions.get(name)
        if definition is None or definition.net is None:
            return self.scope.undefined("definition", name, span, list(self.scope.definitions))
        self.scope.uses[span] = definition
        return definition.net

    def _use_names(self, file: ScriptFile, command: Command) -> None:
        if not command.arguments:
            self.scope.fault("syntax", file.whole(command), "expected the name of a definition after this")
        for word in command.arguments:
            if command.kind == "push":
                self.stack.append(self._defined(file, word))
            elif definition := self.scope.definitions.pop(word.text, None):
                self.scope.uses[file.span(word)] = definition

    def _combine(self, kind: str, span: Span) -> None:
        """The top of the stack is the first operand."""
        count = 2 if kind in _ON_TWO else max(len(self.stack), 1)
        operands = [self._pop(span) for _ in range(count)]
        operator = _ON_TWO.get(kind) or _ON_ALL[kind]
        if operator == ".o.":
            self.stack.append(nets.composed(operands, self.scope.dialect, self.scope.flags_are_unseen))
            return
        result = operands[0]
        for operand in operands[1:]:
            result = self.scope.made(_OPERATORS[operator], [result, operand], span)
        self.stack.append(nets.as_union_of(result, operands) if operator == "|" and operands[1:] else result)

    def _use_file(self, file: ScriptFile, command: Command) -> None:
        kind, files = command.kind, self.named_files
        named = file.file_name(command)
        if named is None:
            if kind in READING:
                self.stack.append(self.scope.fault("syntax", file.whole(command), "expected a file's name after this"))
            return
        name, span = named
        if kind == "save defined":
            files.saved_definitions[name] = dict(self.scope.definitions)
        elif kind in ("save stack", "write") and self.stack:
            files.saved[name] = self.stack[-1:] if kind == "write" else list(self.stack)
            self._last_saved = self.stack[-1]
        elif kind == "source":
            if not files.follow(kind, name, span, self._run):
                self.stack.append(nets.broken(span))
        elif kind == "load defined":
            self.scope.definitions.update(files.definitions(name, span))
        elif kind in READING and name in files.saved:
            self.stack += files.saved[name]
        elif kind in READING:
            self.stack.append(files.net(kind, name, span))

    def _substitute(self, file: ScriptFile, command: Command) -> None:
        span, words = file.whole(command), command.arguments
        net = self._pop(span)
        if len(words) < 3 or words[-2].text != "for":
            self.stack.append(self.scope.fault("syntax", span, f"write `{command.kind} NEW for OLD`"))
            return
        old, new = words[-1].text, [word.text for word in words[:-2] if word.text != "NOTHING"]
        self.placeholders.add(_symbol(old))
        if command.kind == "substitute defined" and symbol_of(words[0], file.dialect) not in self.scope.definitions:
            known = list(self.scope.definitions)
            self.scope.undefined("definition", words[0].text, file.span(words[0]), known, severity="warning")
            result = net
        elif command.kind == "substitute defined":
            result = self.scope.made(
                operations.substituted, [file.dialect, net, _symbol(old), self._defined(file, words[0])], span
            )
        elif command.kind == "substitute label":
            result = self.scope.made(substitute_label, [net, _label(old), tuple(map(_label, new))], span)
        else:
            result = self.scope.made(substitute_symbol, [net, _literal(old), tuple(map(_literal, new))], span)
        if len(net.steps) == 1:
            result = nets.named(result, net.steps[0].title)
        self.stack.append(result._replace(flags=result.flags.union(flags_among(map(_symbol, new)))))


def _symbol(word: str) -> str:
    return OTHER if word == "?" else _literal(word)


def _literal(word: str) -> str:
    if word == "0":
        return ""
    kind = "quoted" if len(word) > 2 and word[0] == word[-1] == '"' else "name"
    return symbol_of(Token(kind, word, 0, 0), Dialect.HFST)


def _label(word: str) -> Label:
    if word == "?:?":
        return Label(OTHER, ANOTHER)
    upper, colon, lower = word.partition(":")
    return Label(_symbol(upper), _symbol(lower)) if colon and lower else Label(_symbol(word), _symbol(word))
