"""Model fit, Regression and Torus by group, as the user reads them."""

import re
from dataclasses import replace

import numpy as np
import pytest

from tests.studies import STUDIES, StudyFile
from tests.support import INPUTS, analysed, as_csv, pairs
from tools.checks.groups import analysed as with_models
from torusgui import fit as fit_law
from torusgui.analysis.results import ALL
from torusgui.analysis.simulation import Design, sample_inputs
from torusgui.analysis.terms import GROUP
from torusgui.content.blocks import Figures
from torusgui.content.view import BEST, SIDE_BY_SIDE, View
from torusgui.project.model import Project
from torusgui.project.storage import open_project, save_project
from torusgui.runner.run import finish, prepare
from torusgui.topics.fit import picker
from torusgui.topics.fit import text as fit
from torusgui.topics.fit.cautions import toroidal_limits
from torusgui.topics.fit.gathering import gathering
from torusgui.topics.fit.group_laws import GROUP_LAWS
from torusgui.topics.fit.stages import CHECK
from torusgui.topics.regression import models, record
from torusgui.topics.regression import text as regression
from torusgui.topics.regression.slopes import CARRY_OVER
from torusgui.topics.simulation.opening import suited_to
from torusgui.topics.torus import record as torus
from torusgui.topics.torus.finding import finding

BY_BEST = View(model=BEST)


@pytest.fixture(scope="module")
def toric():
    return with_models((STUDIES / "toric_vs_monofocal.csv").read_bytes())


def words(blocks):
    return " ".join(getattr(block, "message", getattr(block, "text", "")) for block in blocks).replace("\xa0", " ")


def figures(blocks):
    return [figure for block in blocks if isinstance(block, Figures) for figure in block.figures]


def trial_of(*arms):
    """Each arm is a name, its eyes, and the share of the cylinder that it leaves."""
    rng, rows = np.random.default_rng(0), [["Group", "Pre-op cyl", "Pre-op axis", "Post-op cyl", "Post-op axis"]]
    for name, eyes, share in arms:
        for size, axis in zip(rng.uniform(1, 3, eyes).round(2), rng.integers(1, 180, eyes), strict=True):
            left = round(share * (size + rng.normal(0, 0.2)), 2)
            rows.append([name, size, axis, left, (axis + rng.integers(-6, 7)) % 180 if left else ""])
    return with_models(as_csv(rows))


def test_a_toric_lens_leaves_little_cylinder_at_no_axis_and_a_monofocal_leaves_it_all(toric):
    study, view = StudyFile("toric_vs_monofocal"), View(model=BEST, axis=45, cylinder=2.0)
    monofocal, lens = record.TOPIC.json(toric, view)["prediction"]["groups"]
    assert monofocal["mean_cylinder"] == pytest.approx(2, abs=0.15) and monofocal["half_widths"][-1] < 15
    assert lens["mean_cylinder"] == pytest.approx(np.abs(study.later[study.groups == 1]).mean(), abs=0.1)
    assert (monofocal["is_nearly_random"], lens["is_nearly_random"]) == (False, True)
    unchanged = [np.abs(study.later - study.earlier)[study.groups == group].mean() for group in (0, 1)]
    lead, *rest = regression.page(toric, view)
    assert words([lead]).endswith("Assuming no change missed it by {:.2f} D and {:.2f} D.".format(*unchanged))
    assert re.search(r"Monofocal group keeps 9\d%.* Toric group keeps −?\d%", words(rest))
    assert "at a nearly random axis in the Toric group" in words(rest)
    assert CARRY_OVER(toric).misses[ALL].by_regression == pytest.approx(0.33, abs=0.04)


def test_a_model_of_the_axis_follows_the_given_group_and_gives_the_cylinder_where_it_can_say_nothing(toric):
    pooled, monofocal, lens = (
        regression.predicted(toric, View(model="extended", terms=terms)) for terms in ((), ((GROUP, 0),), ((GROUP, 1),))
    )
    assert monofocal.half_widths[-1] < 30 < 60 < pooled.half_widths[-1]
    assert lens.is_nearly_random and lens.mean_cylinder < 0.5 and monofocal.mean_cylinder is None
    assert "vector regression expects about 0.3" in words(regression.page(toric, View(model="extended", group=1)))


def test_each_groups_law_is_the_papers_fit_to_its_eyes_alone(toric):
    for group, own in GROUP_LAWS(toric).own.items():
        inside = toric.cohort.group == group
        assert own.toroidal == fit_law(toric.cohort.theta[inside], toric.cohort.phi[inside])


@pytest.mark.parametrize("choice, groups", [(None, [0, 1]), (ALL, [0, 1]), (1, [1]), (7, [0, 1])])
def test_all_three_pages_follow_the_picker(toric, choice, groups):
    view = View(model="extended", group=choice)
    for page in (fit.page, regression.page, torus.section):
        blocks = page(toric, view)
        panels = figures(blocks)[0].panels
        layers = [layer for panel in panels for layer in (panel.scene.eyes if panel.scene else panel.layers)]
        drawn = np.concatenate([layer.eyes for layer in layers if getattr(layer, "eyes", None) is not None])
        assert sorted(drawn) == toric.cohort.used[np.isin(toric.cohort.group, groups)].tolist()
        assert len(panels) == (1 if choice == ALL else len(groups))
        assert ("This fit pools groups that differ" in words(blocks)) == (choice == ALL)


def test_the_torus_says_what_its_dots_show(toric, techniques):
    study = StudyFile("toric_vs_monofocal")
    own = (study.groups == 0) & (study.later != 0)
    turns = np.abs(np.angle(study.later[own] / study.earlier[own], deg=True)) / 2
    kept, scattered = finding(toric, BY_BEST).split(". In")
    assert f"within {np.ceil(np.median(turns) - 1e-6):.0f}° of the corneal axis" in kept
    assert "Toric" in scattered and "nearly random" in scattered
    assert re.search(r"SICS group, the dots gather.*against the rule", finding(techniques, BY_BEST))


def test_groups_that_do_not_differ_stay_together_and_a_small_one_says_why():
    analysis = trial_of(("Alpha", 14, 1), ("Beta", 14, 1), ("Rare", 4, 1))
    assert picker.picked(analysis, BY_BEST) == ALL and not CARRY_OVER(analysis).groups.differ
    assert "no clear difference between the groups" in words(regression.page(analysis, BY_BEST))
    asked = View(group=SIDE_BY_SIDE)
    assert "needs 10 eyes with both axes, and the Rare group has 4" in words(fit.page(analysis, asked))
    assert models.model_of(analysis, "mobius", 2) == models.model_of(analysis, "mobius")
    assert models.model_of(analysis, "mobius", 1) != models.model_of(analysis, "mobius")


def test_eyes_that_all_end_at_zero_still_have_their_prediction():
    analysis = trial_of(("Monofocal", 12, 1), ("Toric", 12, 0))
    view = View(model=BEST, group=1)
    assert regression.predicted(analysis, view).mean_cylinder == pytest.approx(0, abs=0.01)
    assert "too few eyes have both axes" in words(torus.section(analysis, view))
    said = words(regression.page(trial_of(("Lens A", 12, 0), ("Lens B", 12, 0)), BY_BEST))
    assert "by an average of 0.00 D" in said and "need at least 6 eyes with both axes" in said


def test_the_published_protocol_stays_pooled_and_explains_its_marks(trial):
    better = replace(GROUP_LAWS(trial), gain=1.0, lead=replace(GROUP_LAWS(trial).lead, low=0.5))
    results = trial.results | {GROUP_LAWS.key: replace(trial.results[GROUP_LAWS.key], value=better)}
    assert picker.picked(replace(trial, results=results), View()) == ALL
    for view in (View(), View(group=SIDE_BY_SIDE)):
        for figure in figures([*fit.page(trial, view), *regression.page(trial, view), *torus.section(trial, view)]):
            is_marked = any(panel.scene or "|" in str(panel.x.ticks) for panel in figure.panels)
            assert ("30|120° means" in figure.caption) == is_marked, figure.name


def test_eyes_in_one_tight_place_are_not_also_said_to_gather_in_two():
    axes = np.random.default_rng(0).normal(90, 8, (60, 2)).round()
    analysis = analysed(pairs(axes.tolist()), resamples=99)
    poor_fit = next(limit for limit in toroidal_limits(analysis) if limit.code == "poor_fit")
    assert CHECK(analysis).two_humps and "one place" in gathering(analysis)
    assert "is spread in another way" in poor_fit.text and "two" not in poor_fit.text


def test_a_saved_prediction_that_pooled_the_lenses_is_corrected_once(tmp_path):
    old = open_project(INPUTS / "version_3" / "toric_trial.torus")
    assert "one prediction for groups that differ" in old.notice
    analysis, view = finish(old.analysis), replace(old.view, cylinder=2.0, group=1)
    assert regression.predicted(analysis, view).mean_cylinder == pytest.approx(0.4, abs=0.07)
    save_project(tmp_path / "a.torus", Project(analysis.inputs, view, analysis))
    again = open_project(tmp_path / "a.torus")
    assert not again.notice and again.view == view and again.analysis.results == analysis.results


def test_simulate_suits_the_study_and_a_sample_keeps_its_multiplier(toric, trial, tmp_path):
    assert suited_to(toric, View()).topic == "trial"
    view = suited_to(trial, View(topic="trial"))
    assert (view.topic, view.design.multiplier, view.design.eyes) == ("law", 4, 39)
    design = Design(multiplier=4)
    save_project(tmp_path / "a.torus", Project(sample_inputs(design)))
    sample = prepare(open_project(tmp_path / "a.torus").inputs)
    assert sample.true_law == design.law and sample.cohort.theta == pytest.approx(design.draw()[0], abs=1e-4)
