"""Tests that are shared among processes have the results that they have in one."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from morphls.cli import cores, shared_tests
from morphls.project.workspace import Workspace
from morphls.testing.tests import run_tests
from tests.project.samples import GIELLALT, SIBLING

YAML = "lang/src/fst/test/nouns_gt-norm.yaml"


def test_passes_come_from_another_process_and_failures_from_this_one(tmp_path, monkeypatch):
    for name, text in (GIELLALT | SIBLING | {YAML: GIELLALT[YAML].replace("toku", "toki")}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    workspace, root, answers = Workspace(), str(tmp_path / "lang"), []
    compilation = workspace.compile(root, tests=workspace.test_files(root))

    def all_elsewhere(job, make_job, tasks):
        with ProcessPoolExecutor(1, get_context("spawn"), cores._start_helper, (make_job, {})) as pool:
            answers.extend(pool.submit(cores._run_batch, tasks).result())
        return iter(answers)

    monkeypatch.setattr(shared_tests, "on_all_cores", all_elsewhere)
    results = shared_tests.run_on_all_cores(compilation, [])
    assert results == run_tests(compilation)
    assert {one.status for one in results} == {"passed", "failed"}
    assert [answer is not None for answer in answers] == [one.status == "passed" for one in results]
