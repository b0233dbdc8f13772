"""Builds the type hierarchy from the declarations, and finds the type that introduces each feature."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from morphls.features.hierarchy import Hierarchy, subsumes
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.compiler.scope import BUILT_IN_TYPES, Scope
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors.components import cycles, reachable
from morphls.query.tracking import TrackedNames
from morphls.text.finding import Finding
from morphls.text.names import NAME, nfc
from morphls.text.place import Place


class Types:
    def __init__(self, scope: Scope, earlier_bits: Mapping[str, int]) -> None:
        self._scope = scope
        self.findings: list[Finding] = []
        self.unplaced: set[str] = set()
        """Types whose place in the hierarchy is not known, because of a fault. Whatever uses them is passed over."""
        self._orphans: set[str] = set()
        """The types that lack a parent because of a fault, and the names in a type with a syntax error."""
        self.introductions: TrackedNames[tuple[str, Place | None]] = TrackedNames()
        """For each feature, the type that introduces it, and where."""
        parents = {name: list(above) for name, (above, _) in BUILT_IN_TYPES.items()}
        for enum, values in scope.enums.items():
            parents[enum] = ["top"]
            for value in values:
                parents.setdefault(value, []).append(enum)
        features: dict[str, dict[str, Place | None]] = {
            feature: {name: None} for name, (_, introduced) in BUILT_IN_TYPES.items() for feature in introduced
        }
        for name, definition in scope.values.items():
            if definition.block and definition.kind in ("type", "enum") and name not in parents:
                parents[name] = self._read(name, definition.node, definition.block.header, features)
        self._cut_cycles(parents)
        self.hierarchy = Hierarchy(parents, scope.enums, earlier_bits)
        for feature, users in features.items():
            self._introduce(feature, users)
        self.unplaced = set(reachable(sorted(self.unplaced), self.hierarchy.children.__getitem__))

    def may_lack_subtype(self, code: int) -> bool:
        """Whether a type that lost a parent may have been meant to join this type with another."""
        codes = self.hierarchy.codes
        return any(subsumes(code, codes[name]) for name in self._orphans if name in codes)

    def _top_level(
        self,
        node: tree.Node,
        anchor: object,
        seen: set[str],
        parameters: frozenset[str] = frozenset(),
        sure: bool = True,
    ) -> Iterator[tuple[tree.Name, Place, str]]:
        """The names at the top level of a description, through templates, as `feature`, `parent` or `alternative`."""
        name = node.name if isinstance(node, tree.Call) else node
        if isinstance(node, tree.And | tree.Or | tree.Distributed):
            for part in node.parts:
                yield from self._top_level(part, anchor, seen, parameters, sure and isinstance(node, tree.And))
        elif isinstance(node, tree.Structure):
            for first in (item.path.features[0] for item in node.features):
                yield first, Place(anchor, first.start, first.end), "feature"
        elif isinstance(name, tree.Name) and name.text not in parameters:
            definition = self._scope.values.get(name.text)
            if not (definition and definition.block and isinstance(template := definition.node, tree.Template)):
                yield name, Place(anchor, name.start, name.end), "parent" if sure else "alternative"
            elif name.text not in seen and len(seen) < 200:
                seen.add(name.text)
                own = frozenset(parameter.text for parameter in template.parameters)
                yield from self._top_level(template.body, definition.block.header, seen, own, sure)

    def _read(
        self, name: str, node: tree.Node | None, anchor: Unit, features: dict[str, dict[str, Place | None]]
    ) -> list[str]:
        if not isinstance(node, tree.Type):
            self.unplaced.add(name)
            self._orphans.update(map(nfc, NAME.findall(anchor.text)))
            return ["top"]
        parents: dict[str, None] = {}
        for used, place, role in self._top_level(node.body, anchor, set()):
            definition = self._scope.values.get(used.text)
            if role == "feature":
                features.setdefault(used.text, {}).setdefault(name, place)
            elif definition is None or used.text in self._scope.broken:
                self.unplaced.add(name)
                self._orphans.add(name)
            elif definition.kind == "type" and role == "parent":
                parents[used.text] = None
            elif definition.kind in ("type", "enum", "value"):
                summary = f"a type cannot be a choice of types: `{used.text}` would be a parent only sometimes"
                if definition.kind != "type":
                    summary = f"`{used.text}` cannot be a type's parent, as enums and their values have no subtypes"
                hint = f"hint: a template can name this: `template {name} := …`"
                if name not in self.unplaced:
                    self.findings.append(Finding("not-allowed", place, summary, notes=(hint,)))
                self.unplaced.add(name)
        return list(parents) or ["top"]

    def _cut_cycles(self, parents: dict[str, list[str]]) -> None:
        order = {name: index for index, name in enumerate(parents)}
        for members in cycles(parents, parents.__getitem__):
            first = min(members, key=order.__getitem__)
            before = reachable(parents[first], parents.__getitem__)
            path = [first]
            while (earlier := before[path[-1]]) is not None:
                path.append(earlier)
            chain = " inherits from ".join(f"`{name}`" for name in (first, *reversed(path)))
            places = [(name, self._scope.values[name].place) for name in path]
            related = tuple((place, "also on the cycle") for name, place in places[1:] if place)
            assert places[0][1] is not None
            summary = f"`{first}` is its own ancestor"
            self.findings.append(Finding("inheritance-cycle", places[0][1], summary, "", related, (chain,)))
            self.unplaced.update(members)
            parents |= {name: ["top"] for name in members}

    def _introduce(self, feature: str, users: dict[str, Place | None]) -> None:
        codes = self.hierarchy.codes
        lost = [codes[name] for name in self.unplaced]
        placed = [name for name in users if not any(subsumes(code, codes[name]) for code in lost)]
        general: list[str] = []
        for name in placed or users:
            if not any(subsumes(codes[other], codes[name]) for other in general):
                general = [other for other in general if not subsumes(codes[name], codes[other])] + [name]
        first = general[0]
        self.introductions[feature] = first, users[first]
        if placed:
            for name in general[1:]:
                if place := users[name]:
                    summary = (
                        f"`{feature}` is introduced by both `{first}` and `{name}`, and neither inherits from the other"
                    )
                    related = tuple((at, f"`{first}` introduces it here") for at in [users[first]] if at)
                    otherwise = f"give the two a common parent that has `{feature}`"
                    hint = f"hint: let `{name}` inherit from `{first}`, or {otherwise}"
                    self.findings.append(Finding("feature-introduced-twice", place, summary, "", related, (hint,)))
                self.unplaced.add(name)
