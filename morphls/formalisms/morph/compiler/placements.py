"""Compiles what makes an entry an infix or a copy."""

from __future__ import annotations

from dataclasses import replace

from morphls.formalisms.morph.compiler.bindings import Report
from morphls.formalisms.morph.compiler.entries import ClassKey, refusal
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.compiler.items import Item
from morphls.formalisms.morph.compiler.patterns import HasPairs, Patterns
from morphls.formalisms.morph.syntax import tree
from morphls.fst.acceptors import operations as op
from morphls.lexicons.unification.placement import Direction, Placement
from morphls.text.finding import Finding

_BASES: dict[str, Direction] = {"after": "following", "first": "following", "before": "preceding", "last": "preceding"}


def placement_of(environment: Environment, item: Item, report: Report) -> Placement | None:
    """None if its pattern is faulty."""
    written = item.placement
    assert written is not None
    node = written.node
    assert isinstance(node, tree.Infix | tree.Copy)
    if node.pattern is None:
        return Placement(op.any_of(environment.scope.symbols.all), None, is_copy=True)
    place = written.bindings.place(node.pattern)
    try:
        pattern = Patterns(environment, report, over_pairs=False).compile(node.pattern, written.bindings)
    except HasPairs:
        hint = "infixes and copies find their places before any rule applies"
        report.refuse(place, "this pattern is matched against lexical symbols, and cannot hold pairs", hint)
        return None
    if pattern.is_empty and not report.failed:
        finding = Finding("type-clash", place, f"`{written.bindings.quoted(node.pattern)}` matches nothing")
        report.fail(None if environment.uses_empty(node.pattern) else finding)
    base = _BASES[node.part if isinstance(node, tree.Copy) else node.side]
    return None if report.failed else Placement(pattern, base, is_copy=isinstance(node, tree.Copy))


def placed_key(key: ClassKey, item: Item, form: str, placement: Placement, report: Report) -> ClassKey | None:
    """An infix or a copy has a class of its own, which holds its form. None if that is faulty."""
    if not placement.is_copy:
        return key._replace(form=key.form or (True, form), placement=placement)
    if key.form is not None and not key.form[0]:
        hint = 'it stands between the copied symbols and the base, as in `"-" copy all`'
        report.fail(refusal(item, "the form of a copy can only be a string", hint))
        return None
    return key._replace(form=(True, form), placement=replace(placement, joiner=form))
