"""Work through the stages, handing the long ones to spare cores.

Each stage has its own stream of random numbers, so the results are the same wherever it runs.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from torusgui.analysis.faults import guarded
from torusgui.analysis.results import Analysis, Result, current_versions
from torusgui.analysis.stage import Stage, State
from torusgui.progress import SILENT, Progress
from torusgui.system.processes import Processes
from torusgui.topics.registry import all_stages

_LONG = 1.5  # effort
_PATIENCE = 0.03  # seconds between looks at whether the user has cancelled


def outstanding(analysis: Analysis) -> list[Stage]:
    return [stage for stage in all_stages() if stage.state(analysis) is State.NOT_YET]


def work_out(stage: Stage, analysis: Analysis, progress: Progress) -> Result:
    """A fault costs only this result."""
    versions = current_versions()
    return guarded(lambda: Result(stage.compute(analysis, progress), versions), Result(None, versions, has_failed=True))


def advance(analysis: Analysis, progress: Progress = SILENT, processes: Processes | None = None) -> Iterator[Analysis]:
    """The analysis as it stands, and again after each stage that it lacks."""
    processes = processes or Processes()
    total = sum(stage.effort for stage in outstanding(analysis))
    try:
        while outstanding(analysis):
            yield replace(analysis, running=True)
            analysis = _with_more(analysis, processes, progress, total)
    finally:
        processes.cancel()
    yield replace(analysis, running=False)


def _with_more(analysis: Analysis, processes: Processes, progress: Progress, total: float) -> Analysis:
    remaining, arrived = outstanding(analysis), processes.finished()
    while not arrived:
        own, away = _share_out(analysis, remaining, processes), processes.jobs
        done = 1 - sum(stage.effort * (1 - away.get(stage.key, 0)) for stage in remaining) / total
        if own:
            arrived = {own.key: work_out(own, analysis, progress.part(done, done + own.effort / total, own.label))}
        else:
            progress.part(done, done, remaining[0].label)
            arrived = processes.finished(_PATIENCE)
    return replace(analysis, results=analysis.results | arrived)  # type: ignore[arg-type]


def _share_out(analysis: Analysis, remaining: list[Stage], processes: Processes) -> Stage | None:
    """Returns the stage to run here. Those that the user waits for first are kept, and the last long ones given."""
    ready = [s for s in remaining if s.key not in processes.jobs and s.after not in remaining]
    long_ones = [stage for stage in ready[1:] if stage.effort >= _LONG]
    processes.offer({stage.key: partial(work_out, stage, _without_the_file(analysis)) for stage in long_ones[::-1]})
    return ready[0] if ready and ready[0].key not in processes.jobs else None


def _without_the_file(analysis: Analysis) -> Analysis:
    """Stages need only the cohort and the settings, and a large table is slow to send."""
    inputs = replace(analysis.inputs, table=analysis.inputs.table.take(np.empty(0, dtype=int)))
    return replace(analysis, inputs=inputs, imported=replace(analysis.imported, study=analysis.cohort.eyes))
