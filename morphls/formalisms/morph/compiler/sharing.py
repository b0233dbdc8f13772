"""`sharing NUM CASE`: short for a coreference on each sign of a rule that has the feature."""

from __future__ import annotations

from collections.abc import Sequence

from morphls.features.description import All, Description, Shared
from morphls.features.hierarchy import subsumes
from morphls.formalisms.morph.compiler.bindings import Bindings, Report
from morphls.formalisms.morph.compiler.descriptions import Lowering
from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.syntax import tree


def with_sharing(
    environment: Environment, node: tree.Combine, signs: Sequence[Description], bindings: Bindings, report: Report
) -> list[Description]:
    """`signs` are the mother and the daughters, as they are written."""
    shared, lowering = list(signs), Lowering(environment, report)
    for path, holders in holders_of(environment, node, signs, bindings, report).items():
        coreference = lowering.at(path.features, Shared(object()), bindings)
        for index in holders:
            shared[index] = All((shared[index], coreference))
    return shared


def holders_of(
    environment: Environment, node: tree.Combine, signs: Sequence[Description], bindings: Bindings, report: Report
) -> dict[tree.Path, list[int]]:
    """For each path, the signs that have its first feature by their type alone. The mother is 0."""
    if not node.sharing:
        return {}
    types = [[one.code for one in environment.clauses([sign])] for sign in signs]
    can_tell, found = all(types) and not report.failed, {}
    for path in node.sharing:
        known = [environment.check_feature(name, bindings, report) for name in path.features]
        feature = path.features[0].text
        if not can_tell or not all(known) or environment.introductions[feature][0] in environment.unplaced:
            continue
        introducer = environment.introductions[feature][0]
        code = environment.hierarchy.codes[introducer]
        found[path] = [index for index, codes in enumerate(types) if all(subsumes(code, one) for one in codes)]
        if len(found[path]) < 2:
            written = [(node.mother, *node.daughters)[index] for index in found[path]]
            who = f"only `{bindings.quoted(written[0])}` has it" if written else "no sign of this rule has it"
            hint = f"a sign has `{feature}` if its type inherits from `{introducer}`"
            report.refuse(bindings.place(path), f"`{feature}` cannot be shared, as {who}", hint)
    return found
