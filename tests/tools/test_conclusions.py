"""The validation reads page one's words, so it must keep up with them, and must be able to fail."""

from dataclasses import replace

import pytest

from tests.support import REAL, needs_real_eyes
from tools.checks import conclusions, judges, questions, real_surgery, studies
from tools.checks.page_one import Page, page_one
from tools.checks.studies import KINDS, simulate
from torusgui.stats.patients.estimates import Estimate


@pytest.fixture(autouse=True)
def small_population(monkeypatch):
    monkeypatch.setattr(studies, "_POPULATION_SCALE", 20)
    monkeypatch.setattr(questions, "POPULATION_SCALE", 5)
    yield
    questions.truth_of.cache_clear()
    studies.truth_of.cache_clear()


def cells(capsys):
    return [line.strip("| ").split(" | ") for line in capsys.readouterr().out.splitlines()]


@pytest.mark.parametrize("name", KINDS)
def test_every_kind_of_study_is_judged(name, capsys):
    conclusions.report(*(conclusions.Tally(name, has_effect).up_to(1) for has_effect in (True, False)))
    assert [row[1] for row in cells(capsys)] == [question.name for question in conclusions.QUESTIONS[name]]


@pytest.mark.parametrize(
    "name, judge, field",
    [
        ("toric_vs_monofocal", judges.cylinder_difference, "cylinder_difference"),
        ("superior_vs_temporal", judges.vector_effect, "vector_effect"),
    ],
)
def test_the_opposite_truth_is_a_miss(name, judge, field):
    study = simulate(name, 1)
    page = page_one(study.as_csv(), [])
    right, wrong = judge(page, study.truth), judge(page, replace(study.truth, **{field: -getattr(study.truth, field)}))
    assert right.finds_effect and right.claims
    assert not wrong.finds_effect and wrong.covers == (False,)


def test_a_silent_page_does_not_pass_for_no_claim():
    study = simulate("toric_vs_monofocal", 0, False)
    silent = Page(replace(page_one(study.as_csv(), []).analysis, results={}), [])
    with pytest.raises(LookupError):
        judges.cylinder_difference(silent, study.truth)


@pytest.mark.parametrize("name", questions.KINDS)
def test_every_kind_of_factor_shows_its_effect(name):
    (judged,) = questions.judged(name, True, 1)
    assert judged.finds_effect and judged.covers


def test_a_wrong_truth_is_not_covered(monkeypatch):
    monkeypatch.setattr(questions, "truth_of", lambda *_: {"IOLMaster": 0.5j, "Lenstar": 0, "Pentacam": -0.2})
    assert questions.judged("three_devices", True, 1)[0].covers == (False, False, False)
    monkeypatch.undo()


@needs_real_eyes
def test_the_real_surgery_matches_its_references(capsys):
    real_surgery.run(REAL)
    compared = [row for row in cells(capsys) if row[0].startswith(("Centroid", "Flattening"))]
    assert len(compared) == 4 and all(reference.endswith(result) for _, result, reference in compared)


def test_an_interval_holds_only_what_lies_within_it():
    assert [judges.holds(Estimate(1, 0.5, 1.5), value) for value in (0.4, 1.2, 1.6)] == [False, True, False]
    assert not judges.holds(Estimate(1, None, None), 1)
