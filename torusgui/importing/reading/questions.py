"""What must be settled before a table can be read. The window asks these; the command line names the flag."""

from dataclasses import dataclass

from torusgui.errors import InputError
from torusgui.importing.evidence import FLAGS, Finding
from torusgui.importing.meaning.group_names import without_slips
from torusgui.importing.meaning.identity import categories, eye_codes
from torusgui.importing.meaning.numbers import KINDS
from torusgui.importing.meaning.privacy import is_personal
from torusgui.importing.meaning.schedule import Schedule
from torusgui.importing.meaning.values import holds_prescriptions
from torusgui.importing.roles import MAX_GROUPS, MAX_READINGS, Roles
from torusgui.importing.table import Table, fold, listed

_AXIS_FLAGS = "--predictor and --response, with --predictor-cylinder and --response-cylinder if there are cylinders"


@dataclass(frozen=True)
class Question:
    text: str
    flags: str
    finding: Finding | None = None
    """Where there are answers to choose among."""


class Unanswered(InputError):
    def __init__(self, table: Table, question: Question) -> None:
        advice = f" Use {question.flags}." if question.flags else ""
        super().__init__(f"{table.source.name}: {question.text}{advice}")
        self.question = question


def question_about_columns(table: Table, roles: Roles) -> Question | None:
    if not len(table):
        return Question("Every row is left out.", FLAGS["rows"])
    if len(roles.readings) > MAX_READINGS:
        return _too_many(len(roles.readings))
    for finding in roles.outcomes.objections:
        return Question(finding.text, "--predictor and --response to analyse two columns all the same", finding)
    return (
        _about_cells(table, roles)
        or _about_sizes(table, roles)
        or _about_axes(table, roles)
        or _about_eyes(table, roles)
        or _about_groups(table, roles)
    )


def question_about_visits(roles: Roles, plan: Schedule | None) -> Question | None:
    visits = roles.visits
    if visits and visits.column is None:
        return Question("Which column names or dates each row's visit?", "--visit COLUMN")
    if roles.ties_rows and roles.patient is None:
        return Question("Which column identifies the patient? It ties an eye's visits together.", "--patient COLUMN")
    if visits is None or plan is None:
        return None
    if plan.date_order_matters or (plan.by_date and not plan.names and visits.date_order):
        text = f"Are the dates in “{visits.column}” written day first or month first? It changes the order of visits."
        return Question(text, "--dates day-first or --dates month-first", Finding("dates", "against", text))
    if not plan.by_date and len(plan.names) * len(roles.readings) > MAX_READINGS:
        return _too_many(len(plan.names) * len(roles.readings))
    if len(plan.names) * len(roles.readings) * len(plan.series_names) < 2 and not roles.needs_no_pair:
        return Question(f"“{visits.column}” gives no eye a second visit.", "another column for --visit")
    return None


def _too_many(readings: int) -> Question:
    text = (
        f"There are {readings:,} readings of each eye, and the limit is {MAX_READINGS}. Save the visits that you need."
    )
    return Question(text, "")


def _about_cells(table: Table, roles: Roles) -> Question | None:
    for name in roles.columns:
        if is_personal(table[name]) and (name != roles.patient or roles.columns.count(name) > 1):
            return Question(
                f"“{name}” seems to hold names or birth dates, which must stay out of results.", "another column"
            )
        if table[name].uncalculated:
            advice = "Open the file in Excel or LibreOffice, let it calculate, and save it again."
            rows = () if table.source.parts else table[name].uncalculated_rows
            where = f", first in row {rows[0] + 1}" if rows else ""
            return Question(f"“{name}” holds formulas that were never worked out{where}. {advice}", "")
    for number in roles.numbers:
        if not any(kind.key == number.kind and number.scale in (None, *kind.readers) for kind in KINDS):
            return Question(f"“{number.columns[0]}” has a role that this torusgui does not know. Give it another.", "")
    return None


def _about_sizes(table: Table, roles: Roles) -> Question | None:
    for measures, text, flags in (
        (roles.target, "A target needs a cylinder as well as an axis.", "--target and --target-cylinder"),
        (roles.predictions, "A prediction needs a cylinder as well as an axis.", ""),
        (roles.change, "A change needs a size as well as a meridian.", "--change and --change-cylinder"),
    ):
        if not all(m.axis and (m.cylinder or holds_prescriptions(table[m.axis])) for m in measures):
            return Question(text, flags)
    return None


def _about_axes(table: Table, roles: Roles) -> Question | None:
    axes = [measure.axis for measure in roles.measures if measure.axis]
    columns = f"The columns are {listed(table.names)}."
    if roles.needs_no_pair or (len(axes) == len(roles.measures) and (roles.visits or len(roles.readings) > 1)):
        repeated = len({table[name] for name in axes}) < len(axes)
        return Question("The same column is chosen twice. Each axis needs its own.", _AXIS_FLAGS) if repeated else None
    if roles.visits:
        text = f"This file has a row for each visit. Which column holds the axis? {columns}"
        return Question(text, "--predictor COLUMN, and --predictor-cylinder if there is a cylinder")
    if len(axes) == 1:
        text = (
            f"Only one column of axes was found, “{axes[0]}”. Which holds the other visit, or names each row's visit?"
        )
        return Question(f"{text} {columns}", "--predictor and --response, or --visit")
    return Question(f"Which columns hold the axis at each visit? {columns}", _AXIS_FLAGS)


def unexplained_eye_codes(table: Table, roles: Roles) -> list[str]:
    """The eye column's codes, until it is known which of one or two means the right eye."""
    codes = eye_codes(table[roles.eye_column or ""]) if roles.eye_column not in (None, roles.patient) else []
    if roles.right_eye_code is None or len(codes) > 2:
        return codes
    is_answered = len(codes) < 2 or fold(roles.right_eye_code) in map(fold, codes)
    return [] if is_answered else codes


def which_is_the_right_eye(roles: Roles, codes: list[str]) -> str:
    return f"“{roles.eye}” holds {listed(codes)}. Which means the right eye?"


def _about_eyes(table: Table, roles: Roles) -> Question | None:
    codes = unexplained_eye_codes(table, roles)
    if len(codes) > 2:
        text = f"“{roles.eye}” has {len(codes)} values, so it cannot say right or left."
        return Question(text, "another column for --eye")
    return Question(which_is_the_right_eye(roles, codes), "--right-eye CODE") if codes else None


def _about_groups(table: Table, roles: Roles) -> Question | None:
    if roles.group is None:
        return None
    column = without_slips(table[roles.group]) if roles.group_slips == "merge" else table[roles.group]
    if (count := len(categories(column)[1])) > MAX_GROUPS:
        text = f"“{roles.group}” has {count} values, and at most {MAX_GROUPS} groups can be compared."
        return Question(text, "another column for --group")
    return None
