"""Work through the stages, the most urgent first, and share them with spare cores.

Each stage has its own stream of random numbers, so the results are the same wherever it runs.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from torusgui.analysis.faults import guarded
from torusgui.analysis.results import Analysis, Result, current_versions
from torusgui.analysis.stage import Stage, State
from torusgui.content.view import View
from torusgui.progress import SILENT, Cancelled, Progress
from torusgui.runner.urgency import Urgency, urgencies
from torusgui.system.processes import Processes
from torusgui.topics.registry import all_stages

_QUICK = 0.1  # effort
_BETWEEN_QUICK_ONES = 0.3  # seconds
_WORTH_FINISHING = 0.7  # of a stage
_PATIENCE = 0.03  # seconds between looks at whether the user has cancelled


def outstanding(analysis: Analysis, among: Sequence[Stage] = ()) -> list[Stage]:
    return [stage for stage in among or all_stages() if stage.state(analysis) is State.NOT_YET]


def work_out(stage: Stage, analysis: Analysis, progress: Progress) -> Result:
    """A fault costs only this result."""
    versions = current_versions()
    return guarded(lambda: Result(stage.compute(analysis, progress), versions), Result(None, versions, has_failed=True))


def advance(
    analysis: Analysis,
    progress: Progress = SILENT,
    processes: Processes | None = None,
    watched: Callable[[], View] | None = None,
    only: Sequence[Stage] = (),
) -> Iterator[Analysis]:
    """The analysis as it stands, and again as the results that it lacks come in.

    `watched` gives what the user is looking at, which comes first. `only` limits the work to those stages.
    """
    processes = processes or Processes()
    total = sum(stage.effort for stage in outstanding(analysis, only))
    shown_at = -math.inf
    try:
        while remaining := outstanding(analysis, only):
            coming = _Round(analysis, remaining, processes, watched)
            # The window redraws for each one that it is given, which takes longer than a quick stage does.
            if not coming.is_quick or time.perf_counter() - shown_at > _BETWEEN_QUICK_ONES:
                yield replace(analysis, running=True)
                shown_at = time.perf_counter()
            analysis = replace(analysis, results=analysis.results | coming.results(progress, total))
    finally:
        processes.cancel()
    yield replace(analysis, running=False)


class _SetAside(Cancelled):
    """The user has turned to something else, which this stage would hold up."""


class _Round:
    """From one result to the next."""

    def __init__(
        self, analysis: Analysis, remaining: list[Stage], processes: Processes, watched: Callable[[], View] | None
    ) -> None:
        self._analysis, self._processes, self._watched = analysis, processes, watched
        self._remaining = remaining
        self._view: View | None = None
        self._urgency = dict.fromkeys(self._remaining, Urgency.LATER)
        self._follow_the_user()

    @property
    def is_quick(self) -> bool:
        own = self._own_among(self._remaining)
        return own is not None and own.effort <= _QUICK

    def results(self, progress: Progress, total: float) -> dict[str, Result]:
        """At least one."""
        arrived = self._processes.finished()
        while not arrived:
            own, away = self._share_out(), self._processes.jobs
            done = 1 - sum(stage.effort * (1 - away.get(stage.key, 0)) for stage in self._remaining) / total
            if own:
                with suppress(_SetAside):
                    part = progress.part(done, done + own.effort / total, own.label)
                    arrived = {own.key: work_out(own, self._analysis, self._unless_overtaken(own, part))}
            else:
                progress.part(done, done, min(self._remaining, key=self._urgency.__getitem__).label)
            arrived |= self._processes.finished(0 if own else _PATIENCE)
        return arrived

    def _share_out(self) -> Stage | None:
        """Returns the stage to run here. Helpers take the longest of the most urgent, so that all end together."""
        self._follow_the_user()
        self._processes.offer({})
        untaken = [stage for stage in self._remaining if stage.key not in self._processes.jobs]
        ready = [stage for stage in untaken if stage.after not in self._remaining]
        own = self._own_among(untaken)
        waiting = [stage for stage in untaken if stage is not own and stage.effort > _QUICK]
        # A helper is not tied up with a long stage while a more urgent one is about to be ready for it.
        about_to_be_ready = [self._urgency[stage] for stage in waiting if stage not in ready]
        least_urgent = min(about_to_be_ready, default=Urgency.LATER)
        offered = [stage for stage in waiting if stage in ready and self._urgency[stage] <= least_urgent]
        offered.sort(key=lambda stage: (self._urgency[stage], -stage.effort))
        lighter = _without_the_file(self._analysis)
        self._processes.offer({stage.key: partial(work_out, stage, lighter) for stage in offered})
        return own

    def _own_among(self, stages: list[Stage]) -> Stage | None:
        """Nothing less urgent starts here, because a helper's result is not passed on until the stage here ends."""
        ready = (stage for stage in stages if stage.after not in self._remaining and self._is_most_urgent(stage))
        return min(ready, key=self._own_order, default=None)

    def _is_most_urgent(self, stage: Stage) -> bool:
        return all(self._urgency[stage] <= self._urgency[other] for other in self._remaining)

    def _own_order(self, stage: Stage) -> tuple[bool, float]:
        """Those that others need, and then from the quickest up, to meet the helpers half way."""
        is_needed = any(other.after is stage for other in self._remaining)
        return not is_needed, stage.effort

    def _follow_the_user(self) -> None:
        if self._watched and (view := self._watched()) is not self._view:
            self._view, self._urgency = view, urgencies(self._analysis, view)

    def _unless_overtaken(self, own: Stage, progress: Progress) -> Progress:
        def listen(done: float, _: str) -> None:
            progress(done)
            self._follow_the_user()
            if done < _WORTH_FINISHING and not self._is_most_urgent(own):
                raise _SetAside

        return Progress(listen)


def _without_the_file(analysis: Analysis) -> Analysis:
    """Stages need only the cohort and the settings, and a large table is slow to send."""
    inputs = replace(analysis.inputs, table=analysis.inputs.table.take(np.empty(0, dtype=int)))
    return replace(analysis, inputs=inputs, imported=replace(analysis.imported, study=analysis.eyes))
