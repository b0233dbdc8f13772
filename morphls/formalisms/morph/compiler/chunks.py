"""Turns a run of items into entries. Unless they come from inheritance, this needs no types, only the symbols."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from morphls.formalisms.morph.compiler.bindings import Report
from morphls.formalisms.morph.compiler.entries import Cell, ClassKey, Header, KeyedClass, refusal
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.compiler.items import Item, Lines, Piece, Rows
from morphls.formalisms.morph.compiler.observed import ObservedFeatures
from morphls.formalisms.morph.compiler.paradigms import Cells
from morphls.formalisms.morph.compiler.placements import placed_key, placement_of
from morphls.formalisms.morph.compiler.program import Unit
from morphls.formalisms.morph.syntax import tree
from morphls.formalisms.morph.syntax.keywords import DECLARATIONS
from morphls.fst.acceptors.alphabet import Symbols, UnknownSymbolError
from morphls.lexicons.datr.inheritance import Answer, NodeDefinition, Theory
from morphls.lexicons.unification.entries import Entry, EntryChunk
from morphls.limits import LIMITS, LimitError
from morphls.query.tracking import Trace
from morphls.text.finding import Finding, of_limit
from morphls.text.suggestions import undeclared_symbol, undefined


class Setting(NamedTuple):
    unit: Unit
    header: Header
    environment: Environment
    theory: Theory
    observed: ObservedFeatures
    entry_class: Callable[[ClassKey], KeyedClass]


def by_node(item: Item) -> tuple[tree.Name | None, Item]:
    """In a lexicon from inheritance: the node that an item names in its form's position, and the rest of the item."""
    if item.form is not None:
        node = item.form.node
        named = tree.Name(node.start, node.end, node.text) if isinstance(node, tree.Name | tree.String) else None
        return named, item._replace(form=Piece(named, item.form.bindings) if named else item.form)
    if len(item.pieces) == 1 and item.pieces[0].heading is None:
        node = item.pieces[0].node
        if isinstance(node, tree.Name) and node.text[0].isupper():
            return node, item._replace(form=item.pieces[0], pieces=(), key="")
    return None, item


def is_text(node: tree.Node) -> bool:
    if isinstance(node, tree.And | tree.Or):
        return all(map(is_text, node.parts))
    return isinstance(node, tree.String | tree.Regex)


class CompiledChunk:
    """The entries of one run, with all that they depend on."""

    def __init__(self, items: Lines | Rows | Cells, setting: Setting) -> None:
        node = setting.unit.node
        assert isinstance(node, tree.Lexicon)
        self.items = items
        self.findings: list[Finding] = []
        self.lost: set[str] = set()
        """The names of the items that give no entry because of a fault."""
        self.unspelled: dict[Hashable, Item] = {}
        """Of those whose form has an undeclared symbol or node, one for each description, still to be checked."""
        self.loops: list[Answer] = []
        self.formless: list[tuple[Item, Answer]] = []
        """The items from inheritance that have a gap in every cell, each with its most telling answer."""
        self._unit, self._node = setting.unit, node
        self._symbols: Symbols = setting.environment.scope.symbols
        self._nodes: dict[str, NodeDefinition | None] = {}
        self._variables = setting.theory.variables
        self._shared = setting.observed.shared_names, setting.observed.shared_forms
        self._glosses = setting.observed.glosses
        self.reads_types = bool(node.by or any(self._shared))
        self.trace: Trace = {}
        """What it read of the types, if it `reads_types`."""
        self._names: set[str] = set()
        self._mentioned = setting.observed.names
        self.chunk = EntryChunk(list(self._entries(setting)))

    def is_valid(self, setting: Setting) -> bool:
        names = setting.observed.names
        return (
            self._unit is setting.unit
            and self._symbols == setting.environment.scope.symbols
            and (*self._shared, self._glosses) == setting.observed[1:]
            and setting.environment.queries.holds(self.trace)
            and (names is self._mentioned or self._names.isdisjoint(names ^ self._mentioned))
            and all(setting.theory.nodes.get(name) == definition for name, definition in self._nodes.items())
            and (not self._nodes or self._variables == setting.theory.variables)
        )

    def _entries(self, setting: Setting) -> Iterator[Entry]:
        items, encode, mentioned = self.items, self._symbols.encode, self._mentioned
        is_simple = not (self._node.is_affixes or self._node.by or any(self._shared))
        entry_classes: dict[Hashable, KeyedClass] = {}
        for start, name, text, key in items.quick(self._glosses):
            if is_simple and text is not None and name not in mentioned and len(text) <= LIMITS.word_length:
                try:
                    form = encode(text)
                except UnknownSymbolError:
                    pass
                else:
                    entry_class = entry_classes.get(key) or entry_classes.setdefault(
                        key, setting.entry_class(ClassKey(self._unit, key))
                    )
                    self._names.add(name)
                    yield Entry(name, form, entry_class, items, start)
                    continue
            item = items.item(start, self._glosses)
            self._names.add(item.name)
            count = len(self.findings)
            self.findings += item.findings
            try:
                found = (
                    []
                    if item.findings
                    else list(self._placed(item, setting) if item.placement else self._read(item, setting))
                )
            except LimitError as error:
                found = []
                self.findings.append(of_limit(error, item.place))
            if len(self.findings) > count:
                self.lost.add(item.name)
                if self.findings[-1].subject and item.pieces:
                    self.unspelled.setdefault(item.key, item)
            yield from (
                Entry(item.name, form, setting.entry_class(class_key), items, start) for form, class_key in found
            )

    def _placed(self, item: Item, setting: Setting) -> Iterator[tuple[str, ClassKey]]:
        """An infix or a copy. Its pattern may name sets and automata, which come with the types."""
        self.reads_types, report = True, Report()
        placement = placement_of(setting.environment, item, report)
        if item.is_copy and item.form is None and self._node.by is None:
            read = [("", self._refined(ClassKey(self._unit, item.key), item, "", setting))]
        else:
            read = list(self._read(item, setting))
        for form, key in read:
            if placement and (placed := placed_key(key, item, form, placement, report)):
                yield form, placed
        self.findings += report.findings
        if placement is None:
            self.lost.add(item.name)

    def _read(self, item: Item, setting: Setting) -> Iterator[tuple[str, ClassKey]]:
        if self._node.by is not None:
            yield from self._inherited(item, self._node.by, setting)
            return
        if item.form is None and item.pieces and item.pieces[0].heading is None and is_text(item.pieces[0].node):
            item = item._replace(form=item.pieces[0])
        written = item.form.node if item.form else None
        options: list[tuple[tree.Node | None, tuple[str, int] | None]] = [(written, None)]
        if isinstance(written, tree.Distributed):
            options = [(part, (written.name, index)) for index, part in enumerate(written.parts)]
        for node, choice in options:
            key = ClassKey(self._unit, (item.key, len(options)) if choice else item.key, choice)
            if item.form and isinstance(node, tree.Regex | tree.Blank):
                yield (
                    "",
                    self._refined(key._replace(form=(False, item.form.bindings.source(node))), item, None, setting),
                )
            elif node is None or isinstance(node, tree.String):
                text = node.text if node else item.name
                if (form := self._encode(text, item, node)) is not None:
                    yield form, self._refined(key, item, form, setting)
            else:
                hint = "a form is a string, a `/pattern/`, `_`, or a `$1{…}` of these; join descriptions with `&`"
                if isinstance(node, tree.Name):
                    hint = f'write a form in quotes, as in `"{node.text}"`; join descriptions with `&`'
                elif is_text(node):
                    hint = 'a choice of forms is one pattern, as in `/"ka" | "ke"/`, or a `$1{"ka" | "ke"}`'
                self.findings.append(refusal(item, "this stands where the form belongs, but is none", hint))
                return

    def _encode(self, text: str, item: Item, node: tree.Node | None) -> str | None:
        if len(text) > LIMITS.word_length:
            raise LimitError("word_length")
        try:
            return self._symbols.encode(text)
        except UnknownSymbolError as error:
            place, written = item.place, item.name if item.place.end - item.place.start == len(item.name) else " "
            if item.form and node:
                place, written = item.form.bindings.place(node), item.form.bindings.source(node)
            finding = undeclared_symbol(
                error.character, place, self._symbols, written=" " if self._node.by else written
            )
            if others := [one for one in self._symbols.unknown_in(text) if one != error.character]:
                listed = ", ".join(f"`{one}`" for one in others[:8])
                finding = replace(finding, notes=(f"nor {'are' if others[1:] else 'is'} {listed}", *finding.notes))
            if node is None and not self._node.by:
                note = "this entry has no form, so its name is its form; a form stands after the name, in quotes"
                if item.name in DECLARATIONS:
                    note = "this line is indented, so it is read as an entry; a declaration starts in the first column"
                finding = replace(finding, notes=(note, *finding.notes))
            self.findings.append(finding)
            return None

    def _refined(self, key: ClassKey, item: Item, form: str | None, setting: Setting) -> ClassKey:
        """Give an entry a kind of its own as far as the grammar can tell its name or form from others."""
        own_name = own_form = self._node.is_affixes
        if any(self._shared):
            codes = [structure.code for structure in setting.header.structures]
            own_name |= any(code & self._shared[0] for code in codes)
            own_form |= any(code & self._shared[1] for code in codes)
        if own_name or item.name in self._mentioned:
            key = key._replace(name=item.name)
        return key._replace(form=(True, form)) if own_form and form is not None else key

    def _inherited(self, item: Item, path: tree.NodePath, setting: Setting) -> Iterator[tuple[str, ClassKey]]:
        named, item = by_node(item)
        if item.form and named is None:
            self.findings.append(
                refusal(item, "in a lexicon with `by`, the form comes from a node", "name the node here")
            )
            return
        theory, node = setting.theory, named.text if named else item.name
        self._nodes[node] = theory.nodes.get(node)
        if node not in theory.nodes:
            place = item.form.bindings.place(named) if item.form and named else item.place
            self._nodes |= theory.nodes
            self.findings.append(undefined("node", node, place, theory.nodes))
            return
        key, report = ClassKey(self._unit, item.key), Report()
        structures = setting.header.entry(setting.environment, item, key, report)
        self.findings += report.findings
        slots = [tuple(name.text for name in part.path.features) for part in path.parts if isinstance(part, tree.Slot)]
        hierarchy, cells = setting.environment.hierarchy, dict[Cell, None]()
        for structure in structures:
            nodes = {slot: structure.at(*slot) or 0 for slot in slots}
            free = list(dict.fromkeys(nodes.values()))
            for values in product(*(hierarchy.values(structure.nodes[at][0]) for at in free)):
                report.budget.spend(16)
                cells[tuple((slot, hierarchy.show(values[free.index(at)])) for slot, at in nodes.items())] = None
        answers = []
        for cell in cells:
            filled = (dict(cell)[slot] for slot in slots)
            answer = theory.query(
                node, tuple(part.text if isinstance(part, tree.Atom) else next(filled) for part in path.parts)
            )
            self._nodes |= {name: theory.nodes.get(name) for name in answer.visited}
            answers.append(answer)
            if answer.loop:
                self.loops.append(answer)
                self.lost.add(item.name)
            if answer.atoms is not None:
                forms = [self._encode(atom, item, named) for atom in answer.atoms]
                if None in forms:
                    return
                form = "".join(filter(None, forms))
                yield form, self._refined(key._replace(cell=cell), item, form, setting)
        if answers and all(one.atoms is None and not one.loop for one in answers):
            undefined_first = min(answers, key=lambda one: one.visited <= theory.nodes.keys())
            self.formless.append((item, undefined_first))
