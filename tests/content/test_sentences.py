import re
from dataclasses import replace

import numpy as np
import pytest

from tests.support import CLEAN, HEADER, analysed, inputs_of, pairs, text_of
from torusgui.analysis.inputs import Settings
from torusgui.content.blocks import Caution, Figures, Table
from torusgui.content.view import ReportOptions, View
from torusgui.content.words import p_value
from torusgui.manuscript import document, methods
from torusgui.manuscript.summary import all_cautions
from torusgui.report import pictures
from torusgui.runner.run import analyse
from torusgui.stats.toroidal.law import ToroidalCardioid
from torusgui.topics.fit import text as fit
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.regression import comparison
from torusgui.topics.regression import text as regression
from torusgui.topics.regression.stages import COMPARISON
from torusgui.topics.released.effects import EFFECTS
from torusgui.topics.vectors import text as vectors
from torusgui.topics.vectors.stages import PANELS


def codes(analysis):
    return {caution.code for caution in all_cautions(analysis, View())}


def drawn(law, n, seed=0):
    return pairs(np.round(np.degrees(law.rvs(n, seed)).T / 2, 2).tolist())


def test_well_behaved_eyes_get_no_needless_caution():
    found = codes(analysed(drawn(ToroidalCardioid(0.4, 0.7, -1, 1, 1.5), 600), resamples=99))
    assert found <= {"few_resamples", "no_patients", "seam"}


@pytest.mark.parametrize(
    "rows, expected",
    [
        ([HEADER, *CLEAN[:20]], {"small_sample", "edge", "ceiling", "seam", "fellow_eyes"}),
        (pairs([[a, a] for a in (0, 45, 90, 135)] * 3), {"lambda_tie", "rival_peaks"}),
        (drawn(ToroidalCardioid(0.2, 1, 5.3, 0, 0), 200), {"lambda_at_bound"}),
        (pairs([[b, (int(d) + 90) % 180] for *_, b, _, d in CLEAN]), {"ninety_degrees"}),
        (pairs(np.random.default_rng(0).uniform(0, 3.1, (30, 2)).round(2).tolist()), {"looks_like_radians"}),
        ([HEADER, *CLEAN, *[["", "OD", 1, 888, 1, 5]] * 9], {"many_set_aside", "patient_missing"}),
        ([HEADER, *CLEAN, CLEAN[0]], {"repeated_eyes"}),
    ],
)
def test_cautions(rows, expected):
    assert expected <= codes(analysed(rows))


def test_the_examples_cautions(trial, clinic):
    assert {"simulated", "imputed", "multiplier_4"} <= codes(trial) and "poor_fit" not in codes(trial)
    assert "closer to the curve" in next(c.text for c in all_cautions(clinic, View()) if c.code == "poor_fit")


def test_a_missed_maximum_is_said():
    settings = (Settings(optimizer="nelder-mead", starts=1, resamples=0, seed=seed) for seed in range(5))
    runs = [analyse(replace(inputs_of([HEADER, *CLEAN]), settings=one)) for one in settings]
    missed = [ESTIMATES(run).fit.loglik < -88.85 for run in runs]
    assert missed == ["optimizer_missed" in codes(run) for run in runs] and len(set(missed)) == 2


@pytest.mark.parametrize("multiplier", [2, 4])
def test_the_printed_equation_gives_the_models_prediction(multiplier):
    analysis = analysed([HEADER, *CLEAN], multiplier=multiplier)
    start, sign, slope, span = re.search(
        r"= ([\d.]+)° (.) ([\d.]+) ×.*mod (\d+)", fit.equation(analysis)[1].text
    ).groups()
    by_hand = (float(start) + (1 if sign == "+" else -1) * float(slope) * (130 % int(span))) % int(span)
    assert regression.predicted(analysis, View(axis=130)).expected[0] == pytest.approx(by_hand, abs=0.02)


def test_the_verdicts_follow_the_data(clinic):
    assert re.match("Vector regression predicts.* is clear.* clearly worse", comparison.verdict(clinic))
    assert COMPARISON.of(clinic).over_runner_up.low > 0
    noise = analysed(pairs(np.random.default_rng(1).integers(1, 180, (60, 2)).tolist()), resamples=99)
    assert "no clear evidence" in fit.dependence(noise) and "not well determined" in fit.slope(noise)


def test_methods_say_what_was_done_and_no_more(trial):
    plain = analysed([HEADER, *CLEAN], mirror_left=True, min_cylinder=0.5)
    first, second = (text_of(each, "methods") for each in (trial, plain))
    for words in ("simulated", "multiplied by 4", "circular mean", "Nelder-Mead", "99 bootstrap", "by least squares"):
        assert words in first and words not in second
    for words in ("mirrored", "0.5 D", "centroids"):
        assert words in second and words not in first
    cited, listed = (re.findall(r"\[\d\]", part) for part in first.split("References"))
    assert list(dict.fromkeys(cited)) == listed


def test_a_short_reports_methods_leave_out_what_it_does_not_report(techniques):
    full, short = (text_of(techniques, "methods", report=ReportOptions(short=on)) for on in (False, True))
    assert all(word in full and word not in short for word in ("Watson", "AIC", "toroidal")) and "Flattening" in short


def test_the_smallest_p_survives_holms_correction():
    rng = np.random.default_rng(0)
    rows = [["ABC"[n % 3], 1, 3 * n + 1, round(1.5 + n % 3 + rng.normal(0, 0.1), 2), 90] for n in range(45)]
    analysis = analysed([["Group", "Pre-op cyl", "Pre-op axis", "Post-op cyl", "Post-op axis"], *rows], resamples=100)
    later = PANELS.of(analysis).tests["later"].mean_magnitude.holm_p
    assert max(later, *(effect.p for effect in EFFECTS.of(analysis).on_vectors[0].effects)) < 0.01


def test_the_follow_up_does_not_call_eyes_stable_that_moved_again():
    header = [f"{visit} {part}" for visit in ("1 week", "1 month", "3 months") for part in ("cyl", "axis")]
    analysis = analysed([header, *([1, 9 * n + 1, 1 + (n < 6), 9 * n + 1, 1, 9 * n + 1] for n in range(20))])
    assert "was stable" not in text_of(analysis, "summary") and "month" in text_of(analysis, "follow_up")


def test_p_is_never_rounded_across_the_threshold():
    assert [p_value(p) for p in (0.04996, 0.0496, 0.000999, 0.2)] == ["p = 0.049", "p = 0.049", "p < 0.001", "p = 0.20"]


@pytest.mark.parametrize("multiplier", [1, 2, 4])
@pytest.mark.parametrize(
    "rows",
    [
        pairs([[a, 90] for a in (5, 20, 50, 100, 130, 170)]),
        pairs([[a, a] for a in (10, 10, 10, 10, 10, 120)]),
        [HEADER, *(["1", "OD", 1, a, 1, a] for a in (5, 20, 50, 100, 130, 170))],
        [[*HEADER, "Group"], *([*row, "AB"[i == 0] if i < 7 else ""] for i, row in enumerate(CLEAN[:9]))],
    ],
)
def test_degenerate_cohorts_still_give_a_whole_report(rows, multiplier):
    report = document.build(analysed(rows, resamples=20, multiplier=multiplier), View())
    assert len(report.figures) >= 8
    assert not re.search(
        r"\b(nan|inf|None)\b", " ".join(repr(getattr(b, "rows", getattr(b, "text", ""))) for b in report.blocks[:-3])
    )


def test_errors_at_multiplier_4_say_that_they_are_folded(trial, clinic):
    assert "nearer of two" in comparison.verdict(trial) and "nearer of two" not in comparison.verdict(clinic)


def test_no_slope_is_claimed_for_unrelated_axes():
    rng = np.random.default_rng(0)
    assert "not well determined" in fit.slope(analysed(pairs(rng.normal(90, 12, (40, 2)).round().tolist())))


def test_options_that_cannot_apply_are_not_claimed():
    analysis = analysed(pairs([[b, d] for *_, b, _, d in CLEAN]), one_eye=True, mirror_left=True)
    record = dict(methods.record(analysis, View())[0].rows)
    assert (record["Eyes per patient"], record["Left eyes"]) == ("All", "As measured") and "not_applied" in codes(
        analysis
    )


def test_imputed_values_do_not_make_up_the_numbers():
    assert "1 of 11" in analysed(pairs([[10, 20], *([a, ""] for a in range(20, 170, 15))]), impute=True).refusal


def test_the_simpler_model_wins_a_tie():
    analysis = analysed(pairs([[a, a] for a in range(1, 180, 7)]))
    assert COMPARISON.of(analysis).ranking[0] == "no_change" and "enough to be chance" in comparison.verdict(analysis)


def test_no_place_is_named_where_eyes_gather_nowhere():
    even = analysed(pairs([[a, (a + 3 * (-1) ** a) % 180] for a in range(1, 181, 3)]))
    meanings = [row[-1] for block in fit.section(even) if isinstance(block, Table) for row in block.rows]
    assert ESTIMATES(even).law.nu < 0.05 and any("hardly gathers anywhere" in meaning for meaning in meanings)


@pytest.mark.parametrize(
    "readings",
    [
        [[1, axis, 0, 0] for axis in range(10, 180, 20)],
        [[1, axis, 1, axis] for axis in range(10, 180, 20)],
        [[0.25 * n, 90, 0.5 + 0.5 * (n % 3), 90] for n in range(1, 10)],
        [[1, 10, 1, 20], [2, 80, 1, 95], [1, 130, 0.5, 140]],
    ],
    ids=["all zero after", "no change", "one meridian", "three eyes"],
)
def test_degenerate_clouds_get_a_page_and_no_error(readings):
    analysis = analysed([["Pre-op cyl", "Pre-op axis", "Post-op cyl", "Post-op axis"], *readings], resamples=20)
    blocks, text = vectors.section(analysis, View()), text_of(analysis, "summary", "questions", "vectors")
    assert "the mean cylinder left was" in text and not re.search(r"\b(nan|inf|None)\b", text)
    assert ("there is no polygon" in text) == (len(readings) > 3)
    for figure in (figure for block in blocks if isinstance(block, Figures) for figure in block.figures):
        assert b"nan" not in pictures.render(figure, "svg", 175)


def test_two_readings_of_one_visit_are_never_called_earlier_or_later():
    header = ["Patient", "Eye", "Corneal cyl", "Corneal steep axis", "Refraction cyl", "Refraction axis"]
    rows = [[*row, "AB"[int(row[0][-1]) % 2]] for row in CLEAN]
    blocks = document.build(analysed([[*header, "Group"], *rows]), View(model="best")).blocks
    captions = [figure.caption for block in blocks if isinstance(block, Figures) for figure in block.figures]
    text = " ".join(captions + [repr(vars(block)) for block in blocks if not isinstance(block, Figures)])
    assert not re.findall(r".{20}\b(?:earlier|later)\b.{20}", text, re.IGNORECASE)


def test_a_prediction_beyond_the_study_is_called_a_guess(clinic):
    usual, beyond = (regression.page(clinic, View(model="vector", cylinder=size)) for size in (1.0, 9.0))
    assert [block.code for block in beyond[:4] if isinstance(block, Caution)] == ["beyond_the_study"]
    assert len(beyond) == len(usual) + 1
