"""What all parts of the benchmark share."""

import json
from dataclasses import dataclass
from pathlib import Path

from tests.benchmarks.processes import measure
from tests.benchmarks.real import Grammar
from tests.benchmarks.table import Cost
from tests.data import GRAMMARS


@dataclass
class Bench:
    folder: Path
    """Where commands run. Word lists and HFST's builds that it already holds are used again."""
    hfst_builds: Path
    grammars: list[Grammar]
    earlier: list[str] | None
    """The command that runs another commit of morphls."""
    commit: str | None

    def earlier_cost(self, *arguments, **files) -> Cost | None:
        return measure(self.folder, [*self.earlier, *arguments], **files) if self.earlier else None

    def as_it_was(self, path: Path) -> Path:
        """A file of our own grammars in the other commit, which may not read today's."""
        if self.commit and path.is_relative_to(GRAMMARS):
            return self.folder / self.commit / path.relative_to(GRAMMARS.parent)
        return path

    def remembered(self, name: str, work) -> Cost:
        """A peer's cost, which is measured once for as long as the folder is kept."""
        path = self.folder / f"{name}.json"
        if not path.exists():
            path.write_text(json.dumps(work()))
        return Cost(*json.loads(path.read_text()))
