"""The first release, taken from the project's history, as a peer."""

import io
import subprocess
import sys
import tarfile
from pathlib import Path

from tests.data import ROOT

COMMIT = "6ca96b9"


def release(folder: Path) -> list[str]:
    """The command that runs it. Its package and its example grammars are then in `release` within the folder."""
    home = folder / "release"
    if not home.exists():
        archive = subprocess.run(
            ["git", "archive", COMMIT, "morphls", "grammars"], cwd=ROOT, check=True, capture_output=True
        )
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(home, filter="data")
    return [
        sys.executable,
        "-c",
        f"import sys; sys.path.insert(0, {str(home)!r}); from morphls.cli import main; main()",
    ]
