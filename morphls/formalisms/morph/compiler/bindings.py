"""The setting in which a piece of syntax is read, and what came of reading it."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.syntax import tree
from morphls.limits import LIMITS, Budget, LimitError
from morphls.text.finding import Finding, of_limit
from morphls.text.place import Origin, Place


@dataclass(frozen=True, eq=False)
class Bindings:
    """One unit, or one use of a template."""

    anchor: Hashable
    text: str
    """The text that the nodes' offsets count in."""
    owner: str
    arguments: Mapping[str, tuple[tree.Node, Bindings]] = field(default_factory=dict)
    variables: Mapping[str, int] = field(default_factory=dict)
    """A rule's variables, with the symbol that each stands for."""
    choices: Mapping[str, int] = field(default_factory=dict)
    """Distributed disjunctions that are already decided."""
    within: tuple[str, ...] = ()
    """The templates that are being unfolded."""
    space: object = field(default_factory=object)
    """Tags and `$n` are the same only within one space."""
    use: Place | None = None
    """Where the outermost of the templates is used."""

    @classmethod
    def of(cls, unit: Unit, owner: str = "") -> Bindings:
        return cls(unit, unit.text, owner or (unit.parsed.name.text if unit.parsed.name else ""))

    def place(self, node: tree.Node) -> Place:
        return Place(self.anchor, node.start, node.end)

    def origin(self, node: tree.Node) -> Origin:
        return Origin(self.place(node), self.owner)

    def source(self, node: tree.Node) -> str:
        return self.text[node.start : node.end]

    def quoted(self, node: tree.Node) -> str:
        """Its source on one line."""
        return " ".join(self.source(node).split())

    def resolve(self, node: tree.Node) -> tuple[tree.Node, Bindings]:
        """What a parameter or a decided `$n{…}` stands for; any other node itself."""
        bindings = self
        while True:
            if isinstance(node, tree.Name) and node.text in bindings.arguments:
                node, bindings = bindings.arguments[node.text]
            elif isinstance(node, tree.Distributed) and bindings.choices.get(node.name, len(node.parts)) < len(
                node.parts
            ):
                node = node.parts[bindings.choices[node.name]]
            else:
                return node, bindings


class Unknown(tree.Node):
    """Stands for any argument while a template is checked on its own."""


class Report:
    """Collects the findings on one declaration. `failed` is also set by faults that are reported elsewhere."""

    def __init__(self) -> None:
        self.findings: list[Finding] = []
        self.failed = False
        self.templates: set[str] = set()
        """Those that it uses."""
        self.lengths: dict[Hashable, tuple[int, Place]] = {}
        """The length and first place of each `$n`."""
        self.budget = Budget()

    def fail(self, finding: Finding | None = None) -> None:
        self.failed = True
        if finding is not None:
            self.findings.append(finding)

    def refuse(self, place: Place, summary: str, hint: str = "") -> None:
        self.fail(Finding("not-allowed", place, summary, notes=(f"hint: {hint}",) if hint else ()))

    def refuse_here(self, node: tree.Node, bindings: Bindings, summary: str, hint: str = "") -> None:
        """Refuse something that is sound elsewhere. If a template holds it, the fault is with the template's use."""
        if bindings.use is None:
            return self.refuse(bindings.place(node), summary, hint)
        notes, related = (f"hint: {hint}",) if hint else (), ((bindings.place(node), "here"),)
        return self.fail(
            Finding("not-allowed", bindings.use, f"{summary}, and `{bindings.owner}` has one", "", related, notes)
        )

    def enter(self, unit: Unit, template: tree.Template, use: tree.Node, bindings: Bindings) -> Bindings | None:
        """The frame for one use of a template; None if the use is faulty."""
        name, wanted = template.name.text, len(template.parameters)
        given = use.arguments if isinstance(use, tree.Call) else ()
        self.budget.spend(16)
        self.templates.add(name)
        if len(bindings.within) > LIMITS.nesting:
            raise LimitError("nesting")
        if len(given) != wanted:
            summary = f"`{name}` takes {wanted or 'no'} argument{'s' * (wanted != 1)}, not {len(given) or 'none'}"
            self.fail(Finding("not-allowed", bindings.place(use), summary, "", ((unit.place(), "declared here"),)))
            return None
        arguments = {
            parameter.text: bindings.resolve(node) for parameter, node in zip(template.parameters, given, strict=True)
        }
        return Bindings(
            unit, unit.text, name, arguments, within=(*bindings.within, name), use=bindings.use or bindings.place(use)
        )

    def check_length(self, node: tree.Distributed, bindings: Bindings) -> bool:
        length, first = self.lengths.setdefault((bindings.space, node.name), (len(node.parts), bindings.place(node)))
        if length != len(node.parts):
            summary = f"`${node.name}` has {len(node.parts)} alternatives here, but {length} where it is first used"
            hint = "hint: disjunctions with one name vary together; give this one another name if it should not"
            self.fail(
                Finding("disjunction-length", bindings.place(node), summary, "", ((first, f"{length} here"),), (hint,))
            )
        return length == len(node.parts)


@contextmanager
def within_limits(report: Report, place: Place) -> Iterator[None]:
    """Turn a limit that the body passes into a finding at a place."""
    try:
        yield
    except (LimitError, RecursionError) as error:
        report.fail(of_limit(error, place))
