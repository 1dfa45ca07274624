"""`torusgui analyse`: the window's analysis, without the window."""

import sys
from argparse import Namespace
from dataclasses import replace
from typing import Any

from torusgui.analysis.inputs import Settings
from torusgui.analysis.readings import why_no_axis_model
from torusgui.analysis.results import Analysis
from torusgui.analysis.simulation import Design, plan
from torusgui.analysis.terms import GROUP
from torusgui.cli.arguments import asks_for_a_model, needs_only_the_findings
from torusgui.cli.numbers import with_numbers
from torusgui.cli.question import with_question
from torusgui.cli.roles import describes_measures, given, guessed_roles, names_axes, with_columns, with_measures
from torusgui.clinic.notation import read_number
from torusgui.clinic.pair import find_visit
from torusgui.clinic.rows import row_name
from torusgui.content.own_text import pieces_of_text
from torusgui.content.view import BEST, View
from torusgui.errors import InputError
from torusgui.importing.table import fold, listed
from torusgui.manuscript.json_results import as_json
from torusgui.project.model import SUFFIX, Project
from torusgui.project.opening import is_project, open_paths
from torusgui.report import export
from torusgui.report.terminal import as_text, in_brief
from torusgui.runner.run import finish, prepare
from torusgui.runner.urgency import for_a_short_report
from torusgui.system.paths import is_same_file
from torusgui.system.processes import Processes
from torusgui.topics.eyes.text import roles
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.regression.prediction import available_models


def run(flags: Namespace, processes: Processes) -> int:
    _check_outputs(flags)
    project = open_paths(flags.files, flags.sheet)
    if project.notice:
        print(f"torusgui: {project.notice}", file=sys.stderr)
    analysis = _prepared(flags, project)
    inputs = analysis.inputs
    if analysis.refusal:
        raise InputError(f"{flags.files[0].name}: {analysis.refusal}{_first_reason(analysis)}")
    is_brief = needs_only_the_findings(flags)
    analysis = finish(analysis, processes=processes, only=for_a_short_report(analysis) if is_brief else ())
    view = _view(flags, project.view, analysis)
    planning = project.planning if flags.simulate is None else plan(view.design)
    for path in flags.report:
        if warning := export.export_report(path, analysis, view, planning):
            print(f"torusgui: {path.name}: {warning}", file=sys.stderr)
    if flags.save:
        from torusgui.project.storage import save_project

        save_project(flags.save, Project(inputs, view, analysis, planning))
    guessed = [] if is_project(flags.files[0]) else guessed_roles(flags, list(roles(analysis)))
    if flags.json:
        print(as_json(analysis, view, planning, guessed))
    elif flags.short and not asks_for_a_model(flags):
        print(in_brief(analysis, view, [*flags.report, *filter(None, [flags.save])]))
    else:
        print(as_text(analysis, view, guessed))
    return 0


def _prepared(flags: Namespace, project: Project) -> Analysis:
    start, known = project.inputs, project.analysis
    labels = dict(start.labels) | dict(flags.label)
    roles, settings = with_columns(flags, start.table, start.roles), _settings(flags, start.settings)
    if names_axes(flags) and not flags.visits and not roles.visits:
        settings = replace(settings, rules=replace(settings.rules, pair=None))
    roles = with_numbers(flags, start.table, roles)
    inputs = replace(start, roles=roles, settings=settings, labels=tuple(labels.items()))
    inputs = replace(inputs, settings=with_question(flags, inputs))
    if describes_measures(flags):
        pair = (0, 0 if roles.visits else 1)
        if len(roles.readings) > 1 + (roles.visits is None) or (settings.rules.pair and not roles.visits):
            eyes = prepare(inputs, previous=known).cohort.eyes
            pair = eyes.earlier.reading, eyes.later.reading
        inputs = replace(inputs, roles=with_measures(flags, start.table, roles, pair))
    analysis = prepare(inputs, previous=known)
    _check_names(flags, analysis)
    return analysis


def _check_names(flags: Namespace, analysis: Analysis) -> None:
    eyes, source = analysis.eyes, analysis.inputs.table.source.name
    places = {find_visit(eyes, name) for name in flags.visits or ()}
    visits = f"The visits are {listed([visit.key for visit in eyes.visits])}."
    if flags.visits and (None in places or len(places) < 2):
        raise InputError(f"{source}: --visits must name two different visits. {visits}")
    if flags.before_surgery not in (None, "none") and not any(visit.before_surgery for visit in eyes.visits):
        raise InputError(f"{source}: --before-surgery must name a visit, or be none. {visits}")
    known = [piece.text for piece in pieces_of_text(analysis)]
    if unknown := [old for old, _ in flags.label if old not in known]:
        raise InputError(
            f"{source}: --label cannot rename “{unknown[0]}”, which is not printed. It can rename {listed(known, 40)}."
        )


def _check_outputs(flags: Namespace) -> None:
    for path in flags.report:
        export.check_name(path)
        if any(is_same_file(path, file) for file in flags.files):
            raise InputError(f"{path.name} is the data file, which is never overwritten. Give the report another name.")
    if flags.save and flags.save.suffix.lower() != SUFFIX:
        raise InputError(f"A project's name must end in {SUFFIX}, and {flags.save.name} does not.")


def _settings(flags: Namespace, settings: Settings) -> Settings:
    if flags.published_protocol:
        settings = settings.with_published_protocol(True)
    rules = _named_alike(flags, "multiplier", "min_cylinder", "one_eye", "mirror_left")
    rules |= given(vertex_mm=flags.corneal_plane, pair=flags.visits and tuple(flags.visits))
    choices = _named_alike(
        flags, "lambda_bound", "resamples", "seed", "aim", "randomised", "operation", "stability_margin"
    )
    choices |= given(incisions=flags.incisions and tuple(flags.incisions))
    return replace(settings, rules=replace(settings.rules, **rules), **choices)


def _named_alike(flags: Namespace, *names: str) -> dict[str, Any]:
    return given(**{name: getattr(flags, name) for name in names})


def _view(flags: Namespace, view: View, analysis: Analysis) -> View:
    if flags.model and flags.model not in (models := [*available_models(analysis), BEST]):
        raise InputError(f"--model must be one of {', '.join(models)} for these data, not {flags.model}.")
    limit = analysis.scale.limit
    if flags.predict and (len(flags.predict) > 2 or not 0 <= flags.predict[0] <= limit):
        raise InputError(f"--predict takes an axis from 0 to {limit:g}, and then perhaps a cylinder.")
    if (flags.predict or flags.simulate is not None) and (why := why_no_axis_model(analysis.cohort)):
        raise InputError(f"--predict and --simulate need a model of the axis. {why}")
    follows_aim = flags.aim and not analysis.settings.is_published_protocol
    changes = given(model=flags.model or (BEST if follows_aim else None))
    changes |= dict(zip(("axis", "cylinder"), flags.predict or (), strict=False))
    changes |= given(standard_graphs=flags.standard_graphs)
    changes["terms"] = tuple((dict(view.terms) | dict(_given_term(analysis, *pair) for pair in flags.given)).items())
    try:
        if trial := given(difference=flags.trial, outcome=flags.trial_outcome):
            follows = bool(flags.outcome) and not flags.trial_outcome
            trial |= {"follows_question": follows, "own_difference": flags.trial if follows else None}
            changes |= {"trial": replace(view.trial, **trial, **given(margin=flags.margin)), "topic": "trial"}
        if flags.simulate is not None:
            law, settings = ESTIMATES(analysis).law, analysis.settings
            changes["design"] = Design(law, flags.simulate, settings.seed, multiplier=settings.rules.multiplier)
            changes["simulates_study"] = False
        report = replace(view.report, **given(identifiers=flags.identifiers or None, short=flags.short or None))
        if flags.model_details or flags.model or flags.predict:
            report = replace(report, model_details=True)
        return replace(view, report=report, **changes)
    except ValueError as error:
        raise InputError(str(error)) from None


def _given_term(analysis: Analysis, column: str, value: str) -> tuple[str, float]:
    name = analysis.inputs.table[column].name
    key = GROUP if name == analysis.inputs.roles.group else name
    coded = next((coded for coded in analysis.terms.coded if coded.factor.column == key), None)
    if coded is None:
        raise InputError(f"--given must name the group or a covariate that is used, and “{name}” is neither.")
    if coded.factor.levels is None:
        return key, read_number(value)
    levels = {coded.factor.levels[level]: level for level in coded.levels}
    for level, place in levels.items():
        if fold(level) == fold(value):
            return key, place
    raise InputError(f"--given: “{name}” can be {listed(list(levels))}, but not “{value}”.")


def _first_reason(analysis: Analysis) -> str:
    cohort = analysis.cohort
    for eye in cohort.set_aside[:1]:
        return f" In row {row_name(cohort.eyes.row[eye])}: {cohort.reasons[cohort.reason[eye]].text}."
    return ""
