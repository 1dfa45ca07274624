"""What must be settled before a table can be read. The window asks these; the command line names the flag."""

from dataclasses import dataclass

from torusgui.errors import InputError
from torusgui.importing.guess_measures import candidate_measures
from torusgui.importing.identity import categories, eye_codes, identify
from torusgui.importing.mapping import MAX_GROUPS, Mapping, Visits
from torusgui.importing.privacy import is_personal
from torusgui.importing.table import Table, fold, listed
from torusgui.importing.visits import Schedule, schedule


@dataclass(frozen=True)
class Question:
    text: str
    flags: str


class Unanswered(InputError):
    def __init__(self, table: Table, question: Question) -> None:
        super().__init__(f"{table.source.name}: {question.text} Use {question.flags}.")
        self.question = question


def visit_schedule(table: Table, mapping: Mapping) -> Schedule | None:
    if mapping.visits is None or mapping.visits.column is None or mapping.patient is None:
        return None
    return schedule(table, mapping.visits, identify(table, mapping), bool(mapping.eye) and len(mapping.eyes) == 1)


def first_question(table: Table, mapping: Mapping, plan: Schedule | None) -> Question | None:
    for name in mapping.columns:
        if is_personal(table[name]) and (name != mapping.patient or mapping.columns.count(name) > 1):
            return Question(
                f"“{name}” seems to hold names or birth dates, which must stay out of results.", "another column"
            )
    return (
        _about_axes(table, mapping)
        or _about_eyes(table, mapping)
        or (_about_visits(table, mapping.visits, plan) if mapping.visits else None)
        or _about_groups(table, mapping)
    )


def _about_axes(table: Table, mapping: Mapping) -> Question | None:
    axes = [measure.axis for measure in mapping.measures]
    flags = "--predictor and --response, with --predictor-cylinder and --response-cylinder if there are cylinders"
    if None not in axes:
        repeated = len({table[name] for name in axes if name}) < len(axes)
        return Question("The same column is chosen twice. Each axis needs its own.", flags) if repeated else None
    found = [measure.axis or "" for measure in candidate_measures(table)]
    if mapping.visits:
        text = (
            "This file has a row for each visit. Which column holds the axis? It may be "
            f"{listed(found or table.names)}."
        )
        return Question(text, "--predictor COLUMN, and --predictor-cylinder if there is a cylinder")
    if len(found) == 1:
        text = (
            f"Only one column of axes was found, “{found[0]}”. Which holds the other visit, or names each row's visit?"
        )
        return Question(f"{text} The columns are {listed(table.names)}.", "--predictor and --response, or --visit")
    which = f"These could be axes: {listed(found)}." if found else f"The columns are {listed(table.names)}."
    return Question(f"Which two columns hold the earlier and the later axis? {which}", flags)


def _about_eyes(table: Table, mapping: Mapping) -> Question | None:
    codes = eye_codes(table[mapping.eye]) if mapping.eye and len(mapping.eyes) == 1 else []
    if len(codes) > 2:
        return Question(
            f"“{mapping.eye}” has {len(codes)} values, so it cannot say right or left.", "another column for --eye"
        )
    if codes and (
        mapping.right_eye_code is None or (len(codes) == 2 and fold(mapping.right_eye_code) not in map(fold, codes))
    ):
        return Question(f"“{mapping.eye}” holds {listed(codes)}. Which means the right eye?", "--right-eye CODE")
    return None


def _about_visits(table: Table, visits: Visits, plan: Schedule | None) -> Question | None:
    if visits.column is None:
        return Question("Which column names or dates each row's visit?", "--visit COLUMN")
    if plan is None:
        return Question("Which column identifies the patient? It ties an eye's visits together.", "--patient COLUMN")
    if plan.date_order_matters or (plan.by_date and not plan.names and visits.date_order):
        text = f"Are the dates in “{visits.column}” written day first or month first? It changes the order of visits."
        return Question(text, "--dates day-first or --dates month-first")
    if len(plan.names) < 2:
        return Question(f"“{visits.column}” gives no eye a second visit.", "another column for --visit")
    chosen = {fold(name or "") for name in (visits.earlier, visits.later)}
    if len(chosen & set(map(fold, plan.choices))) < 2:
        return Question(
            f"Which two visits do you want to compare? There are {listed(plan.choices)}.", "--visits EARLIER LATER"
        )
    return None


def _about_groups(table: Table, mapping: Mapping) -> Question | None:
    if mapping.group and (count := len(categories(table[mapping.group])[1])) > MAX_GROUPS:
        text = f"“{mapping.group}” has {count} values, and at most {MAX_GROUPS} groups can be compared."
        return Question(text, "another column for --group")
    return None
