"""What page one and the prediction must not leave unsaid. Each study is simulated."""

import re

import numpy as np
import pytest

from tests.support import inputs_of, study, text_of
from tests.topics.test_questions import cells
from torusgui.analysis.results import ALL
from torusgui.content.blocks import Figures, Paragraph, laid_out
from torusgui.content.view import View
from torusgui.manuscript import summary
from torusgui.manuscript.findings import fitted
from torusgui.runner.run import finish
from torusgui.stats.regression.vector import fit_vector_regression
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.question.stages import CHECKS, all_answers
from torusgui.topics.record import Line, Weight
from torusgui.topics.regression import text
from torusgui.topics.regression.slopes import CARRY_OVER
from torusgui.topics.regression.stages import COMPARISON

EYES = 80
SECOND = np.arange(EYES) >= EYES // 2
ARMS = np.where(SECOND, "B", "A")


def noise(scale, seed):
    return scale * np.random.default_rng(seed).normal(size=(EYES, 2)) @ [1, 1j]


BEFORE = (2 + noise(0.3, 0).real) * np.exp(2j * np.pi * np.random.default_rng(1).random(EYES))


def of(columns, visits, series="corneal"):
    header = [*columns, *(f"{name} {series} {part}" for name in visits for part in ("cyl", "steep axis"))]
    readings = (cells(*each) for each in zip(*visits.values(), strict=True))
    rows = [[*(values[eye] for values in columns.values()), *own] for eye, own in enumerate(readings)]
    return study([header, *rows])


def corrected(columns, left):
    return of(columns, {"Pre-op": BEFORE, "Post-op": left})


def prediction(analysis):
    analysis = finish(analysis, only=[ESTIMATES, COMPARISON, CARRY_OVER])
    blocks = text.page(analysis, View(tab="regression", model="best", group=ALL))
    return " ".join(getattr(block, "message", getattr(block, "text", "")) for block in blocks).replace("\xa0", " ")


@pytest.mark.parametrize(
    ("header", "outcome"), [("IOL misalignment (deg)", "misalignment"), ("IOL rotation", "rotation")]
)
def test_a_lenss_angle_that_the_file_gives_is_compared_by_its_size(header, outcome):
    angles = np.round(noise(1, 2).real * np.where(SECOND, 8, 3))
    analysis = corrected({"Group": ARMS, header: angles}, noise(0.3, 3))
    (answer,) = (each for each in all_answers(analysis) if each.question.outcome == outcome)
    means = [abs(angles[~SECOND]).mean(), abs(angles[SECOND]).mean()]
    assert [level.mean.value for level in answer.levels] == pytest.approx(means) and answer.is_clear
    assert "angle that was recorded" in text_of(analysis, "methods")


def test_a_code_for_whether_a_lens_rotated_is_no_angle():
    rows = [[eye % 2, *cells(first, first / 4)] for eye, first in enumerate(BEFORE)]
    header = ["IOL rotation", "Pre-op cyl", "Pre-op axis", "Post-op cyl", "Post-op axis"]
    assert not inputs_of([header, *rows]).roles.numbers


def test_calculators_are_arms_and_a_bias_shows_where_the_cylinders_left_hardly_differ():
    page = text_of(corrected({"Calculator": np.where(SECOND, "Old", "New")}, noise(0.3, 3) + 0.35 * SECOND), "summary")
    assert re.search(r"left as a vector was .* and 0\.3\d D @ (17\d|180|\d)° in the Old group, a clear diff", page)
    assert "left as a vector" not in text_of(corrected({"Group": ARMS}, noise(0.3, 3)), "summary")


def test_indices_that_differ_are_said_only_where_the_cylinders_left_do_not_show_it():
    assert "correction index was 1.01 in the LASIK group and 0.85 in the SMILE group, a clear" in text_of(
        study("lasik_smile"), "summary"
    )
    assert "correction_index" not in [each.question.outcome for each in all_answers(study("toric_vs_monofocal"))]


def test_a_quantity_before_the_first_reading_is_screened_against_the_size_of_the_change():
    length = np.round(3 + noise(0.8, 4).real, 1)
    columns = {"Lesion (mm)": length, "Ref": np.arange(EYES) % 37 + 500, "Glue": np.where(SECOND, "Red", "Blue")}
    after = noise(0.4, 5)
    analysis = of(columns, {"Pre-op": after - 0.7 * length + noise(0.1, 6), "Post-op": after})
    assert [each.column for each in analysis.eyes.columns if each.is_baseline] == ["Lesion (mm)", "Glue"]
    page = text_of(analysis, "summary")
    assert "did not clearly vary with Glue" in page and re.search("also (rose|fell) with “Lesion", page)
    assert CHECKS(analysis).other_factor.rises is (CHECKS(analysis).other_factor.question.outcome == "sia_size")


def test_a_column_with_some_sign_of_mattering_is_never_called_idle():
    columns = {"Glue": np.where(SECOND, "Red", "Blue")}
    residual = np.tile(np.linspace(0.2, 1, EYES // 2), 2) + 0.13 * SECOND
    page = text_of(corrected(columns, residual * BEFORE / abs(BEFORE)), "summary")
    assert "pool the eyes whatever their Glue" in page and "did not clearly vary" not in page


def test_an_early_sia_that_wore_off_is_given_and_the_headline_names_its_visit():
    visits = {"Pre-op": BEFORE, "1 month": BEFORE - 0.9 + noise(0.1, 2), "12 months": BEFORE - 0.1 + noise(0.1, 3)}
    page = text_of(of({}, visits), "summary")
    assert page.strip().startswith("At 12 months, ")
    assert re.search(
        r"at 1 month, the mean SIA as a vector was 0\.[89]\d D @ (89|90|91)°\. Much of that wore off", page
    )
    visits["12 months"] = BEFORE - 1.4 + noise(0.1, 3)
    assert "wore off" not in text_of(of({}, visits), "summary")


def test_a_cylinder_that_did_not_change_has_its_baseline_and_the_interval_of_the_change():
    analysis = corrected({}, BEFORE + noise(0.2, 2))
    change = abs(BEFORE + noise(0.2, 2)) - abs(BEFORE)
    found = re.search(r"did not clearly change, going from .* CI (\S+) to (\S+)\)", text_of(analysis, "summary"))
    low, high = (float(each.replace("−", "-")) for each in found.groups())
    assert high - low == pytest.approx(2 * 1.99 * change.std(ddof=1) / np.sqrt(EYES), abs=0.015)


def test_incisions_on_each_eyes_axis_are_not_said_to_leave_the_cornea_alone():
    cornea = BEFORE * np.where(SECOND, 1, 0.5)
    header = [
        "Group",
        *(f"{name} {part}" for name in ("Pre-op corneal", "Post-op corneal") for part in ("cyl", "steep axis")),
    ]
    readings = zip(np.where(SECOND, "Toric", "LRI"), BEFORE, cornea, noise(0.4, 2), strict=True)
    rows = [[arm, *cells(*vectors)] for arm, *vectors in readings]
    page = text_of(study([[*header, "Post-op refraction cyl", "Post-op refraction axis"], *rows]), "summary")
    first = abs(BEFORE[~SECOND]).mean()
    assert f"had gone from {first:.2f} D to {first / 2:.2f} D in the LRI group" in page


def test_fellow_eyes_in_two_groups_and_sides_that_cancel_are_said_at_once():
    assert "one eye in each group" in text_of(study("contralateral"), "summary")
    assert "one eye in each group" not in text_of(study("superior_vs_temporal"), "summary")
    assert "Right and left eyes changed in opposite ways" in prediction(study("mirrored"))


def test_after_a_correction_the_prediction_is_of_the_cylinder_and_its_disc_holds_four_in_five():
    said = prediction(corrected({}, 0.4 * BEFORE + noise(0.25, 2)))
    assert said.startswith("In unseen patients, vector regression") and "A shift" not in said
    radius = float(re.search(r"80% should end within (\S+) D", said)[1])
    assert 1 - np.exp(-(radius**2) / (2 * 0.25**2)) == pytest.approx(0.8, abs=0.08)


def test_groups_that_share_a_scatter_are_not_said_to_end_alike():
    said = prediction(corrected({"Group": ARMS}, noise(0.3, 3) * np.where(SECOND, 1.4, 1)))
    assert "gives all groups one scatter" in said and "group it expects" not in said
    said = prediction(corrected({"Group": ARMS}, noise(0.25, 3) + 0.3 * SECOND * BEFORE))
    assert re.search(r"In group B it expects .*a cylinder of about 0\.\d\d D", said)


def test_a_shift_is_plain_only_beyond_chance():
    def is_plain(shift, seed):
        return fit_vector_regression(BEFORE, 0.5 * BEFORE + shift + noise(1, seed)).has_a_plain_shift

    assert sum(is_plain(0, seed) for seed in range(2, 62)) <= 1 and all(is_plain(0.9, seed) for seed in range(2, 12))


def test_the_answer_stands_beside_a_figure_of_one_panel():
    headline, figure, *_ = blocks = summary.section(study("toric_vs_monofocal"), View())
    first, second, *_ = laid_out(blocks)
    assert (first.headline, first.figures, second) == (headline.text, figure.figures, blocks[2])
    above, panels, *_ = laid_out(summary.section(study("formulas_same_eyes"), View()))
    assert isinstance(above, Paragraph) and isinstance(panels, Figures) and not panels.headline
    assert "least biased with Barrett" in above.text


def test_even_essential_lines_keep_to_the_limit():
    assert len(fitted([Line(("word " * 40,), Weight.ESSENTIAL)] * 5, 130)) == 3
