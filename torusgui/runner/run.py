"""From inputs to a cohort, keeping what still holds of an earlier analysis, and from there to all the results."""

from collections.abc import Sequence
from dataclasses import replace

from torusgui.analysis.fingerprints import digest, digests_of
from torusgui.analysis.inputs import Inputs, Stream
from torusgui.analysis.readings import why_no_axis_model
from torusgui.analysis.results import Analysis
from torusgui.analysis.stage import Stage
from torusgui.clinic.aims import Aim, pair_for, purpose_of
from torusgui.clinic.cohort import select
from torusgui.clinic.pair import find_visit
from torusgui.importing.reading.study import Imported, read_study
from torusgui.progress import SILENT, Progress
from torusgui.runner.sharing import advance, outstanding
from torusgui.system.processes import Processes
from torusgui.topics.registry import all_stages


def analyse(inputs: Inputs, progress: Progress = SILENT) -> Analysis:
    """All stages at once."""
    return finish(prepare(inputs, progress.part(0, 0.05)), progress.part(0.05, 1))


def finish(
    analysis: Analysis, progress: Progress = SILENT, processes: Processes | None = None, only: Sequence[Stage] = ()
) -> Analysis:
    *_, finished = advance(analysis, progress, processes, only=only)
    return finished


def prepare(inputs: Inputs, progress: Progress = SILENT, previous: Analysis | None = None) -> Analysis:
    """The cohort, with whatever of an earlier analysis still holds."""
    settings, imported = inputs.settings, _imported(inputs, progress.part(0, 1, "Reading eyes"), previous)
    study, rules = imported.study.labelled(dict(inputs.labels)), settings.rules
    chosen = None if settings.aim in (None, "auto") else Aim(settings.aim)
    purpose = purpose_of(study, chosen, rules.scale, settings.is_published_protocol)
    if settings.aim and not (rules.pair and all(find_visit(study, name) is not None for name in rules.pair)):
        rules = replace(rules, pair=pair_for(study, purpose.aim))
    cohort = select(study, rules, settings.rng(Stream.ONE_EYE))
    digests = digests_of(cohort, settings, purpose)
    fingerprints = {stage.key: digest(digests[name] for name in stage.rests_on.split()) for stage in all_stages()}
    analysis = Analysis(inputs, cohort, imported, purpose, fingerprints)
    if not outstanding(analysis):
        return replace(analysis, refusal=why_no_axis_model(cohort) or "There is nothing to analyse.")
    return _with_known(analysis, previous) if previous else analysis


def _with_known(analysis: Analysis, previous: Analysis) -> Analysis:
    """With those earlier results that still apply and rest on the same things. One that failed is tried again."""
    results = {
        stage.key: previous.results[stage.key]
        for stage in outstanding(analysis)
        if stage.key in previous.results
        and not previous.results[stage.key].has_failed
        and previous.fingerprints[stage.key] == analysis.fingerprints[stage.key]
    }
    return replace(analysis, results=results)


def _imported(inputs: Inputs, progress: Progress, previous: Analysis | None) -> Imported:
    def what_is_read(of: Inputs) -> tuple[object, ...]:
        roles = of.roles.settled(lambda finding: finding.evidence != "against")
        return of.table, roles, of.settings.rules.scale.limit

    if previous and what_is_read(previous.inputs) == what_is_read(inputs):
        return previous.imported
    return read_study(inputs.table, inputs.roles, inputs.settings.rules.scale.limit, progress)
