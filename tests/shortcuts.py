"""Comparing the models took a quarter of the tests' time, most of it on eyes that had been seen before."""

import gc
import os
import pickle
from functools import wraps

import pytest

from torusgui import selfcheck
from torusgui.analysis.results import Result
from torusgui.project import version_1_results
from torusgui.runner import sharing
from torusgui.topics.fit.group_laws import GROUP_LAWS
from torusgui.topics.fit.laws import LAWS
from torusgui.topics.regression.stages import COMPARISON, GROUP_COMPARISON

RIVALS = (COMPARISON, GROUP_COMPARISON, LAWS, GROUP_LAWS)
# These test that results repeat, and that fingerprints hold, so they always work everything out.
ALWAYS_AFRESH = ("tests/analysis/", "tests/stats/", "tests/topics/", "tests/work/")
# These are about what is read and asked.
WITHOUT_RIVALS = ("tests/importing/", "tests/ui/test_data_tab", "tests/ui/test_question", "tests/ui/test_sheet")
WITHOUT_RIVALS += ("tests/cli/test_command.py::test_each_flag", "tests/cli/test_command.py::test_the_eight")
WITHOUT_RIVALS += tuple(
    f"tests/cli/test_findings.py::test_{name}"
    for name in ("sia", "nothing", "the_follow", "a_target", "refractions", "a_bad")
)


def pytest_collection_finish():
    """Python would otherwise search all that is loaded for garbage, over and over."""
    gc.freeze()
    gc.set_threshold(20_000, 20, 50)


@pytest.fixture(scope="session")
def known_results(tmp_path_factory):
    """A folder that the workers of this run share."""
    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "results"
    folder.mkdir(exist_ok=True)
    return folder


@pytest.fixture(autouse=True)
def rivals_are_compared_once(request, known_results, monkeypatch):
    work_out, name = sharing.work_out, request.node.nodeid

    @wraps(work_out)
    def sparing(stage, analysis, progress):
        if stage not in RIVALS:
            return work_out(stage, analysis, progress)
        if name.startswith(WITHOUT_RIVALS):
            return Result(None, sharing.current_versions())
        path = known_results / f"{stage.key}-{analysis.fingerprints[stage.key]}"
        if path.exists():
            return Result(pickle.loads(path.read_bytes()), sharing.current_versions())
        result, partial = work_out(stage, analysis, progress), path.with_suffix(f".{os.getpid()}")
        if not result.has_failed:
            partial.write_bytes(pickle.dumps(result.value))
            partial.replace(path)
        return result

    if not name.startswith(ALWAYS_AFRESH):
        for module in (sharing, version_1_results, selfcheck):
            monkeypatch.setattr(module, "work_out", sparing)
