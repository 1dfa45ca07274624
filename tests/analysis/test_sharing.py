"""Stages are worked out once, wherever there is a core, with the same results."""

import multiprocessing
import operator
import os
import signal
import time
from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from tests.support import text_of
from torusgui.clinic.aims import Aim
from torusgui.content.view import ReportOptions, View
from torusgui.importing.roles import Covariate
from torusgui.manuscript import summary
from torusgui.progress import Cancelled, Progress
from torusgui.runner.run import finish, prepare
from torusgui.runner.sharing import advance, outstanding
from torusgui.runner.urgency import Urgency, for_a_short_report, urgencies
from torusgui.system.processes import Processes


def wait_until_free(processes, count):
    deadline = time.perf_counter() + 60
    while processes.free < count and time.perf_counter() < deadline:
        assert not list(processes.finished(0.05))
    assert processes.free == count


@pytest.fixture
def processes():
    with closing(Processes()) as processes:
        processes.start(2, "torusgui.topics.fit.stages")
        wait_until_free(processes, 2)
        yield processes


def test_other_cores_give_the_same_results_even_after_a_cancel(clinic, processes):
    def cancel_once_shared(done, label):
        if processes.jobs:
            raise Cancelled

    endless = replace(clinic.inputs, settings=replace(clinic.inputs.settings, resamples=100_000))
    with pytest.raises(Cancelled):
        finish(prepare(endless), Progress(cancel_once_shared), processes)
    wait_until_free(processes, 2)
    shared = set()
    for analysis in advance(prepare(clinic.inputs), processes=processes):  # noqa: B007
        shared |= set(processes.jobs)
    assert len(shared) >= 2 and analysis.results == clinic.results


def weighted_totals(arrays, progress):
    for array in arrays:
        array *= np.arange(array.size).reshape(array.shape)
    return [int(array.sum()) for array in arrays]


def test_large_arrays_reach_a_helper_whole_in_order_and_writable():
    large = np.random.default_rng(0).integers(0, 9, (300, 200))
    arrays = [large, np.arange(3), np.asfortranarray(large + 1), np.empty(0), large[::2].copy()]
    with closing(Processes()) as processes:
        processes.start(1, "numpy")
        processes.offer({"totals": partial(weighted_totals, arrays)})
        assert processes.finished(60) == {"totals": weighted_totals(arrays, None)}


def test_a_process_that_dies_loses_nothing(clinic, processes):
    def kill_them_at_work(done, label):
        for helper in multiprocessing.active_children() if processes.jobs else ():
            helper.kill()

    assert finish(prepare(clinic.inputs), Progress(kill_them_at_work), processes).results == clinic.results
    assert not multiprocessing.active_children()


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_frozen_processes_lose_their_jobs_and_take_others_once_they_thaw(clinic, processes, monkeypatch):
    monkeypatch.setattr("torusgui.system.processes._LONGEST_SILENCE", 0.5)
    for helper in multiprocessing.active_children():
        os.kill(helper.pid, signal.SIGSTOP)
    # This one is too large for the pipe, so that even sending it never ends.
    processes.offer({"large": partial(operator.is_, bytes(5_000_000))})
    while not processes.jobs:
        processes.finished(0.01)
    assert finish(prepare(clinic.inputs), processes=processes).results == clinic.results
    assert processes.free == 0
    for helper in multiprocessing.active_children():
        os.kill(helper.pid, signal.SIGCONT)
    wait_until_free(processes, 2)


@pytest.fixture(scope="module")
def quick(techniques):
    return replace(techniques.inputs, settings=replace(techniques.inputs.settings, resamples=19))


@pytest.fixture(scope="module")
def finished(quick):
    return finish(prepare(quick))


def test_the_findings_come_before_the_axis_models_and_need_none_of_them(quick):
    view = View(tab="results")
    steps = list(advance(prepare(quick), watched=lambda: view))
    before_models = [step for step in steps if "estimates" not in step.results][-1]
    assert (
        summary.findings(before_models, view) == summary.findings(steps[-1], view) and "slips" in before_models.results
    )


@pytest.mark.parametrize("aim", Aim)
def test_the_findings_wait_for_all_that_they_say_and_for_no_detail(quick, finished, aim):
    view, start = View(tab="results"), prepare(replace(quick, settings=replace(quick.settings, aim=aim)))
    awaited = {stage.key for stage, urgency in urgencies(start, view).items() if urgency < Urgency.LATER}
    whole = finish(prepare(start.inputs, previous=finished))
    early = replace(whole, results={key: result for key, result in whole.results.items() if key in awaited})
    assert text_of(early, "summary") == text_of(whole, "summary")
    for_report = {stage.key for stage in for_a_short_report(start)}
    brief = replace(whole, results={key: result for key, result in whole.results.items() if key in for_report})
    short = ReportOptions(short=True)
    assert text_of(brief, report=short) == text_of(whole, report=short)
    assert "over_time" not in awaited and "over_time" in whole.results


@pytest.mark.parametrize(
    "view, first",
    [
        (View(tab="fit"), {"estimates", "bootstrap", "check", "groups_p"}),
        (View(tab="regression"), {"estimates", "comparison"}),
        (View(tab="results", section="vectors"), {"vectors", "panels"}),
    ],
)
def test_what_is_in_view_comes_first(quick, view, first):
    steps = advance(prepare(quick), watched=lambda: view)
    by_then = set(next(step.results for step in steps if first <= set(step.results)))
    assert not by_then & {"vectors", "panels", "effects", "comparison", "bootstrap", "over_time"} - first


def test_a_long_stage_is_set_aside_when_the_user_turns_to_another_tab_and_no_number_changes(quick, finished):
    views, labels = [View(tab="regression")], []

    def turn_away(done, label):
        labels.append(label)
        if labels.count("Comparing models") == 5:
            views.append(View(tab="fit"))

    *_, turned = advance(prepare(quick), Progress(turn_away), watched=lambda: views[-1])
    order = list(turned.results)
    assert order.index("bootstrap") < order.index("comparison") and turned.results == finished.results


@pytest.mark.parametrize(
    "change, again",
    [
        (
            {"covariates": (Covariate("Age", True),)},
            "effects comparison group_comparison carry_over over_time scatter residual group_checks flattening slips "
            "dropped_out answers column_checks by_visit without_slips",
        ),
        ({"incision": ()}, "surgery slips dropped_out answers column_checks by_visit without_slips"),
    ],
)
def test_only_what_depends_on_a_change_is_repeated(techniques, change, again):
    inputs = replace(techniques.inputs, roles=techniques.inputs.roles.revised(**change))
    reused = prepare(inputs, previous=techniques)
    assert {stage.key for stage in outstanding(reused)} == set(again.split())
    assert finish(reused).results == finish(prepare(inputs)).results
