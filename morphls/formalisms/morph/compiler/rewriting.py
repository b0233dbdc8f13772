"""The `rewrite` and `accept` blocks of a grammar, as stages. Each step is compiled by itself."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial

from morphls.formalisms.morph.compiler.environment import Environment
from morphls.formalisms.morph.compiler.program import Block, Program, Unit
from morphls.formalisms.morph.compiler.scope import misspelt
from morphls.formalisms.morph.compiler.step_tables import table_step
from morphls.formalisms.morph.compiler.steps import CompiledStep, compile_step
from morphls.formalisms.morph.syntax import tree
from morphls.lexicons.unification.grammar import Condition
from morphls.query.files import File, Reader
from morphls.query.memo import Memo
from morphls.stages.rewrite import RewriteStage
from morphls.stages.steps import Step
from morphls.tables.table import Table, read_table
from morphls.text.diagnostic import Diagnostic

KEYWORDS = ("rewrite", "accept")

_table_of: Reader[Table] = Reader(lambda source, _: read_table(source, headed=False, has_title=False))


class Rewriting:
    """`repeated` are the steps that are left out for their names."""

    def __init__(self, program: Program, environment: Environment, memo: Memo, repeated: Sequence[Unit]) -> None:
        self._program, self._environment, self._memo, self._repeated = program, environment, memo, repeated
        self.blocks = [block for block in program.blocks if block.keyword in KEYWORDS]

    def work(self, block: Block) -> Iterator[tuple[Unit, Callable[[], CompiledStep]]]:
        """What compiles each step of a block that has no syntax error. A table's step has the header for its unit."""
        environment, file = self._environment, self._program.tables.get(block.header)
        if file is not None:
            work = partial(table_step, environment.scope, block.header, file, _table_of(file))
            key = ("table step", block.header, file, environment.scope.symbols)
            yield block.header, partial(self._memo, key, work)
        for item in block.items:
            if item.node and item not in self._repeated:
                yield item, partial(compile_step, environment, item, is_accept=block.keyword == "accept")

    @cached_property
    def _by_header(self) -> dict[Unit, list[CompiledStep]]:
        return {block.header: [work() for _, work in self.work(block)] for block in self.blocks}

    @cached_property
    def steps(self) -> list[CompiledStep]:
        """In the order read."""
        return [one for steps in self._by_header.values() for one in steps]

    @property
    def diagnostics(self) -> list[Diagnostic]:
        """Of the tables as tables."""
        files = filter(None, (self._program.tables.get(block.header) for block in self.blocks))
        return [diagnostic for file in files for diagnostic in _table_of(file).diagnostics]

    @cached_property
    def lost(self) -> list[Unit]:
        """The steps that are left out, and the headers whose table may be."""
        lost = [*self._repeated, *(one.unit for one in self.steps if one.step is None)]
        for block in self.blocks:
            lost += [unit for unit in (block.header, *block.items) if unit.node is None]
            node = block.header.node
            if isinstance(node, tree.Rewrite) and node.table and block.header not in self._program.tables:
                lost.append(block.header)
        return lost + [unit for keyword in KEYWORDS for unit in misspelt(self._program.blocks, keyword)]

    @cached_property
    def filters(self) -> list[Condition]:
        return [condition for one in self.steps for condition in one.filters]

    def blocks_in(self, file: File) -> list[Block]:
        return [block for block in self.blocks if self._program.anchors[block.header][0].path == file.source.path]

    def stages(self, block: Block, filters: Sequence[Condition]) -> list[RewriteStage]:
        """`filters` are all those of the grammar, by their bits."""
        stages = []
        for one in self._by_header[block.header]:
            if one.step is not None and one.step.changes:
                bits = tuple(map(filters.index, one.filters))
                stages.append(self._memo(("stage", one.step, bits), partial(_stage, one.step, bits)))
        return stages


def _stage(step: Step, bits: Sequence[int]) -> RewriteStage:
    return RewriteStage(step.with_filters(bits))
