import io
import random
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from tests.support import CLEAN, HEADER, assert_is_the_clean_cohort, inputs_of, workbook_of
from torusgui.analysis.questions import next_question
from torusgui.clinic.aims import Aim
from torusgui.errors import InputError
from torusgui.importing.meaning.numbers import OTHER, kind_of
from torusgui.importing.pointing import edits, rows
from torusgui.importing.pointing.offers import offers_for
from torusgui.importing.pointing.renaming import carried_over
from torusgui.importing.pointing.uses import Role, uses_of
from torusgui.importing.reading.study import read_study
from torusgui.importing.roles import Measure
from torusgui.project import preferences
from torusgui.project.redaction import redacted
from torusgui.report.blank_workbooks import BLANKS, blank_workbook
from torusgui.runner.run import prepare

VISITS = ("Pre-op", "1 week", "3 months")
RNG = np.random.default_rng(5)
SIZES, AXES = RNG.integers(1, 12, (3, 24)) / 4, RNG.integers(1, 181, (3, 24))
TRUTH = SIZES * np.exp(2j * np.radians(AXES))
FORMS = {
    "minus cylinder": lambda c, a: [
        ("Sph", Role.SPHERE, 0.5 - c),
        ("Cyl", Role.CYLINDER, -c),
        ("Axis", Role.AXIS, flat(a)),
    ],
    "K, axis, K, axis": lambda c, a: [
        ("K1", Role.K, 43.25),
        ("Axis", Role.AXIS, flat(a)),
        ("K2", Role.K, 43.25 + c),
        ("Axis", Role.AXIS, a),
    ],
    "axis, K, axis, K": lambda c, a: [
        ("Axis", Role.AXIS, a),
        ("Ka", Role.K, 42.5 + c),
        ("Axis", Role.AXIS, flat(a)),
        ("Kb", Role.K, 42.5),
    ],
    "flat axis": lambda c, a: [("K1", Role.K, 44), ("K2", Role.K, 44 + c), ("Flat axis", Role.AXIS, flat(a))],
    "prescription": lambda c, a: [("Rx", Role.AXIS, f"+1.00/-{c:.2f}x{flat(a)}")],
}


def flat(axis):
    return (axis + 89) % 180 + 1


def sheet_of(form, visits=VISITS):
    """With no role given, and the first visit's columns with their true roles."""
    blocks = [[FORMS[form](c, a) for c, a in zip(*both, strict=True)] for both in zip(SIZES.T, AXES.T, strict=True)]
    header = [f"{visit} {name}".strip() for visit, block in zip(visits, blocks[0], strict=True) for name, _, _ in block]
    cells = [[number, *(cell for block in eye for _, _, cell in block)] for number, eye in enumerate(blocks, 1)]
    inputs = inputs_of([["ID", *header], *cells])
    first = dict(zip(inputs.table.names[1:], (role for _, role, _ in blocks[0][0]), strict=False))
    return inputs.table, edits.cleared(inputs.roles), first


def vectors(table, roles):
    return np.array([v.cylinder * np.exp(2j * np.radians(v.axis)) for v in read_study(table, roles).study.visits])


@pytest.mark.parametrize("form", FORMS)
def test_one_block_pointed_at_in_any_order_gives_every_visit(form):
    table, blank, first = sheet_of(form)
    for seed in range(8):
        roles = blank
        for name in random.Random(seed).sample(list(first), len(first)):
            roles = edits.with_role(table, roles, [name], first[name])
        np.testing.assert_allclose(vectors(table, roles), TRUTH, atol=1e-9)
        assert [reading.visit for reading in roles.readings] == list(VISITS) and roles.before_surgery == "Pre-op"
        assert not roles.outcomes.questions and len(uses_of(table, roles)) == 3 * len(first)


@pytest.mark.parametrize("form", list(FORMS)[:4])
@pytest.mark.parametrize("visits", [VISITS, ("Aufnahme", "Entlassung", "Kontrolle"), ("", "", "")])
def test_any_column_offers_its_whole_reading_whatever_the_visits_are_called(form, visits):
    table, blank, _ = sheet_of(form, visits)
    for name in table.names[1:]:
        roles = edits.with_readings_of(table, blank, [offer.parts for offer in offers_for(table, [name])])
        np.testing.assert_allclose(vectors(table, roles), TRUTH, atol=1e-9)


def test_a_slip_is_mended_at_every_visit_but_a_visit_left_out_stays_out():
    table, roles, _ = sheet_of("minus cylinder")
    for name, role in (("Pre-op Sph", Role.CYLINDER), ("Pre-op Cyl", Role.SPHERE), ("Pre-op Axis", Role.AXIS)):
        roles = edits.with_role(table, roles, [name], role)
    roles = edits.with_role(table, roles, ["1 week Axis"], None)
    alone = edits.with_role(table, roles, ["3 months Cyl"], Role.CYLINDER, follow=False)
    assert [measure.cylinder for measure in alone.measures] == ["Pre-op Sph", "3 months Cyl"]
    # The columns that were set by hand do not follow.
    assert edits.with_role(table, roles, ["3 months Cyl"], Role.CYLINDER).measures == alone.measures
    mended = edits.with_role(table, roles, ["Pre-op Cyl"], Role.CYLINDER)
    np.testing.assert_allclose(vectors(table, mended), TRUTH[::2], atol=1e-9)


def test_the_other_eye_follows():
    header = [f"{eye} {name}" for eye in ("OD", "OS") for name in (*HEADER[2:], "incision")]
    cells = [[right[0], *right[2:], 180, *left[2:], 0] for right, left in zip(CLEAN[::2], CLEAN[1::2], strict=True)]
    inputs = inputs_of([["Patient", *header], *cells])
    roles = edits.cleared(inputs.roles)
    for name, role in ((header[5], Role.CYLINDER), (header[6], Role.AXIS), (header[4], Role.INCISION)):
        roles = edits.with_role(inputs.table, roles, [name], role)
    assert_is_the_clean_cohort(found := prepare(replace(inputs, roles=roles)))
    assert found.cohort.eyes.incision[:2].tolist() == [180, 0] and found.cohort.eyes.side[:2].tolist() == [1, 2]


def test_one_question_settles_the_axis_of_two_ks_at_every_visit():
    cells = [
        [cell for c, a in zip(*eye, strict=True) for cell in (43, 43 + c, flat(a))]
        for eye in zip(SIZES.T, AXES.T, strict=True)
    ]
    inputs = inputs_of([[f"{visit} {name}" for visit in VISITS for name in ("Ka", "Kb", "Axis")], *cells])
    parts = offers_for(inputs.table, ["Pre-op Ka"])[0].parts
    asked = next_question(
        replace(inputs, roles=edits.with_readings_of(inputs.table, edits.cleared(inputs.roles), [parts]))
    )
    assert asked.remaining == 0 and asked.columns == tuple(f"{visit} Axis" for visit in VISITS)
    steep, flat_ = (answer.roles for answer in asked.answers)
    np.testing.assert_allclose([-vectors(inputs.table, steep), vectors(inputs.table, flat_)], [TRUTH] * 2, atol=1e-9)
    assert next_question(replace(inputs, roles=flat_)) is None


@pytest.mark.parametrize("form", ["power vector", "vertical K", "rule", "K with its axis", "posterior K"])
def test_the_other_forms_are_pointed_at_under_headers_that_say_nothing(form):
    upright = np.where(AXES > 90, 90, 180)

    def cells(c, a, u):
        z, signed = c * np.exp(2j * np.radians(a)), c if u == 90 else -c
        return {
            "power vector": [(Role.J0, round(-z.real / 2, 6)), (Role.J45, round(-z.imag / 2, 6))],
            "vertical K": [(Role.HORIZONTAL_K, 44), (Role.VERTICAL_K, 44 + signed)],
            "rule": [(Role.CYLINDER, c), (Role.AXIS, "WTR" if u == 90 else "ATR")],
            "K with its axis": [(Role.K, f"43.00@{flat(a)}"), (Role.K, f"{43 + c:.2f}@{a}")],
            "posterior K": [(Role.K, -5.53), (Role.AXIS, flat(a)), (Role.K, round(-5.53 - c / 2, 3)), (Role.AXIS, a)],
        }[form]

    eyes = [
        [part for reading in zip(*eye, strict=True) for part in cells(*reading)]
        for eye in zip(SIZES.T, AXES.T, upright.T, strict=True)
    ]
    header = [f"{visit} {name}" for visit in VISITS for name in ("qa", "qb", "qc", "qd")[: len(eyes[0]) // 3]]
    inputs = inputs_of(
        [["Patient", "Age", *header], *([n, 70, *(cell for _, cell in eye)] for n, eye in enumerate(eyes))]
    )
    roles = edits.cleared(inputs.roles)
    for name, (role, _) in zip(header[: len(header) // 3], eyes[0], strict=False):
        roles = edits.with_role(inputs.table, roles, [name], role)
    truth = SIZES * np.exp(2j * np.radians(upright)) if form in ("vertical K", "rule") else TRUTH
    np.testing.assert_allclose(vectors(inputs.table, roles), truth / (2 if form == "posterior K" else 1), atol=1e-5)
    assert not roles.outcomes.questions


def test_dated_exams_with_the_day_of_surgery_and_an_eye_in_the_identifier():
    exams = [
        (f"P{p}-{eye}", day, "2024-03-01", *row[at : at + 2])
        for p, eye, *row in CLEAN
        for day, at in (("2024-04-01", 2), ("2024-02-20", 0))
    ]
    inputs = inputs_of([["qa", "qb", "qc", "qd", "qe"], *exams])
    roles = edits.cleared(inputs.roles)
    pointed = [("qb", Role.VISIT), ("qc", Role.SURGERY_DATE), ("qa", Role.PATIENT), ("qa", Role.EYE)]
    for name, role in [*pointed, ("qd", Role.CYLINDER), ("qe", Role.AXIS)]:
        roles = edits.with_role(inputs.table, roles, [name], role)
    assert_is_the_clean_cohort(found := prepare(replace(inputs, roles=roles)))
    assert found.cohort.eyes.spans_surgery and found.cohort.eyes.side[:2].tolist() == [1, 2]


def test_a_note_in_a_row_that_is_not_data_stays_out_of_the_project():
    inputs = inputs_of(
        [[*HEADER, "Group"], *([*row, "AB"[n % 2]] for n, row in enumerate(CLEAN)), [*CLEAN[0], "Zzname"]]
    )
    table, roles = rows.as_not_data(inputs.table, inputs.roles.revised(group="Group"), [32])
    assert list(redacted(table, roles)["Group"].values) == ["", "A", "B", "[text]"]


def test_a_change_is_pointed_at():
    inputs = inputs_of([["No", "p", "q"], *([n, *row[2:4]] for n, row in enumerate(CLEAN))])
    roles = edits.with_role(inputs.table, edits.cleared(inputs.roles), ["p"], Role.CHANGE_SIZE)
    change = read_study(inputs.table, edits.with_role(inputs.table, roles, ["q"], Role.CHANGE_AXIS)).study.change
    assert change.cylinder.tolist() == [float(row[2]) for row in CLEAN] and change.axis[0] == 95


def test_a_header_is_marked_on_like_sheets_and_the_roles_keep_their_columns():
    sheets = {name: [HEADER, ["", "", 1, 2, 3, 4], *part] for name, part in (("A", CLEAN[:16]), ("B", CLEAN[16:]))}
    inputs = inputs_of(workbook_of(sheets), "arms.xlsx")
    table = rows.with_header(inputs.table, 1, range(2))
    assert table.names[2] == f"{HEADER[2]} 1" and len(table) == 30
    assert_is_the_clean_cohort(
        prepare(replace(inputs, table=table, roles=carried_over(inputs.roles, inputs.table, table)))
    )
    with pytest.raises(InputError, match="no rows of data"):
        rows.with_header(inputs.table, 0, range(17, 18))


def test_a_row_taken_for_a_summary_can_be_made_data_and_back():
    inputs = inputs_of([HEADER, *CLEAN, ["Total", "OD", 1, 10, 2, 20]])
    table, roles = rows.as_data(inputs.table, inputs.roles, [32])
    assert len(inputs.table) == 30 and read_study(table, roles).study.visits[1].axis[30] == 20
    table, roles = rows.as_not_data(table, roles, [2, 32])
    assert read_study(table, roles).study.row.tolist() == list(range(3, 32))
    table, roles = rows.as_data(table, roles, [2, 32])
    assert len(read_study(table, roles).study) == 31 and not roles.skipped


def test_a_marked_row_is_known_in_the_next_file_but_its_like_is_not():
    def left_out(cells):
        inputs = preferences.with_remembered_roles(inputs_of([HEADER, *cells]))
        return sorted(set(range(2, len(cells) + 2)) - set(read_study(inputs.table, inputs.roles).study.row.tolist()))

    example, total = ["000", "OD", 1, 90, 1, 90], ["Total", "OS", 1, 10, 2, 20]
    inputs = inputs_of([HEADER, example, *CLEAN, total])
    table, roles = rows.as_data(*rows.as_not_data(inputs.table, inputs.roles, [2]), [33])
    preferences.remember_roles(replace(inputs, table=table, roles=roles))
    assert left_out([*CLEAN[:4], example, ["000", "OD", 1, 90, 1, 91], *CLEAN[4:], total]) == [6]
    preferences.remember_roles(inputs)
    assert left_out([example, *CLEAN, total]) == [33]


def test_a_blank_workbook_that_is_still_empty_says_so():
    with pytest.raises(InputError, match="no rows of data"):
        inputs_of(blank_workbook(Aim.INDUCTION), "blank.xlsx")


def filled_in(aim, left_empty=()):
    """Each reading is the next visit of the truth."""
    book, output = openpyxl.load_workbook(io.BytesIO(blank_workbook(aim))), io.BytesIO()
    for eye in range(24):
        cells, visit = [], 0
        for header in BLANKS[aim].headers:
            size, axis = SIZES[visit % 3, eye], AXES[visit % 3, eye]
            endings = {"Patient": f"{eye // 2:03}", "Eye": ("OD", "OS")[eye % 2], "Group": "AB"[eye // 12]}
            endings |= {"meridian": 120, "IOL cylinder": 2.25, "IOL axis": int(AXES[0, eye]), "sphere": -0.5}
            endings |= {"flat K": 43, "steep K": 43 + size, "cylinder": size, "axis": axis}
            endings |= {"DVA": "6/9", "Target SE": -0.25}
            ending = next(ending for ending in endings if header.endswith(ending))
            cells.append(None if any(word in header for word in left_empty) else endings[ending])
            visit += ending == "axis"
        book.active.append(cells)
    book.save(output)
    return inputs_of(output.getvalue(), "filled.xlsx")


@pytest.mark.parametrize("left_empty", [(), ("Group", "Incision", "IOL")])
@pytest.mark.parametrize("aim", BLANKS)
def test_a_blank_workbook_opens_with_no_question_once_it_is_filled_in(aim, left_empty):
    inputs = filled_in(aim, left_empty)
    assert next_question(inputs) is None
    read, study = vectors(inputs.table, inputs.roles), read_study(inputs.table, inputs.roles).study
    np.testing.assert_allclose(read, TRUTH[: 3 if aim in ("induction", "correction") else 2], atol=1e-9)
    assert len(study.patients) == 12 and study.side.all()
    assert len(study.groups) == (0 if left_empty or aim == "agreement" else 2)
    assert prepare(inputs).aim == aim
    acuities = [header for header in BLANKS[aim].headers if header.endswith("DVA")]
    assert {each.columns[0] for each in study.numbers if each.kind in ("udva", "cdva") and each.place is not None} == {
        *acuities
    }


@pytest.mark.parametrize("headers", [("K1", "K2"), ("K10", "K27"), ("Pre-op A", "3 months B"), ("OD qa", "OS qb")])
def test_marking_one_k_and_then_the_other_makes_one_reading_whatever_their_headers_say(headers):
    cells = [[43.1, 43.1 + c, 43.1 + c / 2, c, a] for c, a in zip(SIZES[0], AXES[0], strict=True)]
    inputs = inputs_of([[*headers, "Km", "Astig", "Axis (steep)"], *cells])
    table, roles = inputs.table, edits.cleared(inputs.roles)
    for name, role in zip((*headers, "Axis (steep)"), (Role.K, Role.K, Role.AXIS), strict=True):
        roles = edits.with_role(table, roles, [name], role)
    assert roles.measures == [Measure("Axis (steep)", headers[1], headers[0])]
    if "OD" not in headers[0]:
        (offer,) = offers_for(table, table.names)
        assert offer.parts == {headers[0]: Role.K, headers[1]: Role.K, "Axis (steep)": Role.AXIS}


@pytest.mark.parametrize("seed", range(8))
def test_no_edit_changes_a_role_that_was_set_by_hand_in_another_reading(seed):
    table, roles, _ = sheet_of("minus cylinder")
    rng, choices = random.Random(seed), [Role.SPHERE, Role.CYLINDER, Role.AXIS, None, kind_of(OTHER)]
    for _ in range(12):
        name, before = rng.choice(table.names[1:]), uses_of(table, roles)
        own = [
            other
            for other in before
            if before[other].reading is not None and name in before and before[other].reading == before[name].reading
        ]
        elsewhere = [other for other in roles.by_hand if other.split()[0] != name.split()[0] and other not in own]
        roles = edits.with_role(table, roles, [name], rng.choice(choices))
        after = uses_of(table, roles)
        assert [(n in after and after[n].label) for n in elsewhere] == [
            (n in before and before[n].label) for n in elsewhere
        ]


def test_a_device_column_is_a_series_without_any_visit():
    rows = [[*row[:2], name, *row[at : at + 2]] for row in CLEAN for name, at in (("Ours", 2), ("Theirs", 4))]
    inputs = inputs_of([["Patient", "Eye", "qq", "Cyl", "Axis"], *rows])
    roles = edits.with_role(inputs.table, inputs.roles, ["qq"], None)
    roles = edits.with_role(inputs.table, roles, ["qq"], Role.SERIES)
    assert_is_the_clean_cohort(found := prepare(replace(inputs, roles=roles)))
    assert [(v.name, v.place) for v in found.eyes.visits] == [("Ours", 0), ("Theirs", 0)] and found.aim == "agreement"
    assert uses_of(inputs.table, roles)["qq"].role is Role.SERIES and not roles.outcomes.questions


def test_the_predictions_of_any_number_of_calculators_are_pointed_at():
    rows = [[*row, 0.25, 10, 0.5, 20, -0.75, 30] for row in CLEAN]
    inputs = inputs_of([[*HEADER, "Alpha cyl", "Alpha axis", "Beta cyl", "Beta axis", "p", "q"], *rows])
    table, roles = inputs.table, inputs.roles
    for name in ("Alpha axis", "Beta cyl", "p", "q"):
        role = Role.PREDICTED_AXIS if name in ("Alpha axis", "q") else Role.PREDICTED_CYLINDER
        roles = edits.with_role(table, roles, [name], role)
    study = read_study(table, roles).study
    wanted = np.array([0.25, 0.5, 0.75]) * np.exp(2j * np.radians([10, 20, 120]))
    np.testing.assert_allclose([each.vectors[0] for each in study.predictions], wanted)
    assert len(study.visits) == 2 and uses_of(table, roles)["Beta axis"].role is Role.PREDICTED_AXIS
    assert len(edits.with_role(table, roles, ["q"], None).predictions) == 2
