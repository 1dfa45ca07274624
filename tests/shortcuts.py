"""Spares the tests work that they do not look at, or that another test has done on the very same numbers."""

import gc
import hashlib
import os
import pickle
import threading
from dataclasses import replace
from functools import wraps

import pytest

from torusgui import cli, selfcheck
from torusgui.analysis.results import Result
from torusgui.progress import SILENT
from torusgui.project import version_1_results
from torusgui.runner import sharing
from torusgui.stats.patients import regions
from torusgui.stats.regression import mobius, vector_shift
from torusgui.topics.fit.group_laws import GROUP_LAWS
from torusgui.topics.fit.laws import LAWS
from torusgui.topics.fit.stages import BOOTSTRAP, CHECK, DEPENDENCE_P, ESTIMATES, GROUPS_P, LAMBDA_SET
from torusgui.topics.regression import stages
from torusgui.topics.regression.stages import COMPARISON, GROUP_COMPARISON
from torusgui.topics.vectors.stages import PANELS, VECTORS

RIVALS = (COMPARISON, GROUP_COMPARISON, LAWS, GROUP_LAWS)
SLOW = (*RIVALS, ESTIMATES, GROUPS_P, BOOTSTRAP, CHECK, DEPENDENCE_P, LAMBDA_SET, VECTORS, PANELS)
# These test that results repeat, and that fingerprints hold, so they never take a result by its fingerprint.
ALWAYS_AFRESH = ("tests/analysis/", "tests/stats/", "tests/topics/", "tests/work/")


def starts(tests_by_file):
    return tuple(f"tests/{file}.py::test_{name}" for file, names in tests_by_file.items() for name in names.split())


# These are about what is read and asked, or about files and the window itself.
WITHOUT_RIVALS = ("tests/importing/", "tests/ui/test_data_tab", "tests/ui/test_question", "tests/ui/test_sheet")
WITHOUT_RIVALS += ("tests/ui/test_clinic_pc",)
WITHOUT_RIVALS += starts(
    {
        "cli/test_command": "each_flag the_eight given_axes directions_in long_files the_text_summary",
        "cli/test_findings": "sia nothing the_follow a_target refractions a_bad a_smaller an_eye_on",
        "content/test_sentences": "a_missed_maximum the_smallest_p the_follow_up no_slope",
        "ui/test_lifecycle": "closing_mid_job an_unexpected_error",
        "ui/test_study_tabs": "suspect_eyes each_option",
    }
)
# These show the rivals, but do not ask whether each fit is the very best.
WITH_A_QUICK_SEARCH = ("tests/ui/", "tests/report/", "tests/content/test_sentences.py::test_degenerate")
# These show the laws, but no prediction.
WITHOUT_COMPARISONS = starts({"content/test_sentences": "cautions", "ui/test_result_tabs": "fit_options"})


def pytest_collection_finish():
    """Python would otherwise search all that is loaded for garbage, over and over."""
    gc.freeze()
    gc.set_threshold(20_000, 20, 50)


class Shelf:
    """Values that the workers of one run share."""

    def __init__(self, folder):
        self._folder = folder

    def get(self, key, make, is_kept=lambda value: True):
        path = self._folder / hashlib.blake2b(pickle.dumps(key), digest_size=20).hexdigest()
        if path.exists():
            return pickle.loads(path.read_bytes())
        value, partial = make(), path.with_suffix(f".{os.getpid()}-{threading.get_ident()}")
        if is_kept(value):
            partial.write_bytes(pickle.dumps(value))
            partial.replace(path)
        return value


@pytest.fixture(scope="session")
def shelf(tmp_path_factory):
    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "results"
    folder.mkdir(exist_ok=True)
    return Shelf(folder)


@pytest.fixture(scope="session", autouse=True)
def searches_run_once(shelf):
    """These are pure functions, and each key holds all that they are given."""
    maximise, outlyingness = mobius.maximise, regions._outlyingness

    def searched(link, starts, predictor, sample, progress):
        arrays = [each.tobytes() for each in (starts, predictor, sample.phi)]
        key = link, arrays, sample.rho_limit, sample.is_thorough
        return shelf.get(key, lambda: maximise(link, starts, predictor, sample, progress))

    with pytest.MonkeyPatch.context() as patch:
        for module in (mobius, vector_shift):
            patch.setattr(module, "maximise", searched)
        patch.setattr(
            regions, "_outlyingness", lambda points: shelf.get(points.tobytes(), lambda: outlyingness(points))
        )
        # The tests keep every core busy. Those of the helper processes start their own.
        patch.setattr(cli, "spare_cores", lambda: 0)
        yield maximise


@pytest.fixture(autouse=True)
def the_windows_figures_are_printed_once(request, shelf, monkeypatch):
    if not request.node.nodeid.startswith(("tests/ui/test_result_tabs", "tests/ui/test_study_tabs")):
        return
    from torusgui.report import pictures

    def printed(figure, kind, width, dpi=300, progress=SILENT, render=pictures.render):
        key = replace(figure, title="", caption=""), kind, width, dpi
        return shelf.get(key, lambda: render(figure, kind, width, dpi, progress))

    monkeypatch.setattr(pictures, "render", printed)


@pytest.fixture(autouse=True)
def slow_stages_run_once(request, shelf, searches_run_once, monkeypatch):
    work_out, name = sharing.work_out, request.node.nodeid
    left_out = RIVALS if name.startswith(WITHOUT_RIVALS) else RIVALS[:2] if name.startswith(WITHOUT_COMPARISONS) else ()

    @wraps(work_out)
    def sparing(stage, analysis, progress):
        if stage not in SLOW:
            return work_out(stage, analysis, progress)
        if stage in left_out:
            return Result(None, sharing.current_versions())
        key = f"{stage.key} {analysis.fingerprints[stage.key]} {is_hurried and stage is COMPARISON}"
        return shelf.get(key, lambda: work_out(stage, analysis, progress), lambda result: not result.has_failed)

    if is_hurried := name.startswith(WITH_A_QUICK_SEARCH):
        sample_of = stages.sample_of
        monkeypatch.setattr(stages, "sample_of", lambda analysis: replace(sample_of(analysis), is_thorough=False))
    if name.startswith("tests/stats/"):
        for module in (mobius, vector_shift):
            monkeypatch.setattr(module, "maximise", searches_run_once)
    if not name.startswith(ALWAYS_AFRESH):
        for module in (sharing, version_1_results, selfcheck):
            monkeypatch.setattr(module, "work_out", sparing)
