from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from tests.support import CLEAN, HEADER, REAL, analysed, inputs_of, needs_real_eyes, pairs
from tools import make_examples
from torusgui.analysis.inputs import Settings
from torusgui.analysis.opening import EXAMPLES
from torusgui.analysis.simulation import PAPER_ESTIMATES, Design, sample_csv, sample_inputs
from torusgui.clinic.cohort import Rules
from torusgui.runner.run import analyse, finish, prepare
from torusgui.runner.sharing import advance
from torusgui.stats.circular import signed
from torusgui.system.locations import resource
from torusgui.topics.fit.stages import BOOTSTRAP, ESTIMATES
from torusgui.topics.regression import prediction
from torusgui.topics.regression.stages import COMPARISON


def parameters(law):
    return law.nu, law.kappa, law.lam, law.mu1, law.mu2


def test_the_invented_cohort():
    fit = ESTIMATES(analysed([HEADER, *CLEAN])).fit
    assert (*parameters(fit.distribution), fit.loglik) == pytest.approx(
        (0.499, 1, -1.0377, 2.0608, 3.5998, -88.8344), abs=1e-4
    )


@needs_real_eyes
@pytest.mark.parametrize(
    "multiplier, expected",
    [
        (2, (0.1974, 0.9270, -1.1540, 6.2191, 1.9198, -2195.1285)),
        (4, (0.4288, 0.6894, 0.1797, 0.0769, 2.1585, -2314.7421)),
    ],
)
def test_real_eyes(multiplier, expected):
    analysis = analysed((REAL / "operated_eyes.csv").read_bytes(), multiplier=multiplier)
    estimates = ESTIMATES(analysis)
    assert (len(analysis.cohort), analysis.cohort.patient_count) == (664, 433)
    assert (*parameters(estimates.law), estimates.fit.loglik) == pytest.approx(expected, abs=1e-4)
    if multiplier == 2:
        assert (estimates.fisher_lee, estimates.jammalamadaka_sengupta) == pytest.approx((0.354631, 0.519648), abs=1e-6)
        reference = {
            "toroidal": (0.35, 20.7),
            "no_change": (0.47, 21.4),
            "mobius": (0.6, 18.6),
            "vector_shift": (0.78, 17),
        }
        for key, (gain, error) in reference.items():
            held = COMPARISON.of(analysis).models[key].held_out
            assert abs(held.gain - gain) < 0.03 and abs(np.degrees(held.mean_error) / 2 - error) < 0.5


def test_the_trial_is_shaped_like_the_papers(trial):
    assert (len(trial.cohort.eyes), len(trial.cohort), trial.cohort.imputed.sum()) == (40, 39, 2)
    assert set(ESTIMATES(trial).lower_limits) == {"nu", "kappa"} and ESTIMATES(trial).errors["nu"] is None
    assert trial.inputs.settings.is_published_protocol and trial.cohort.eyes.groups == ("Snare", "Vectis")
    assert parameters(ESTIMATES(trial).law) == pytest.approx(parameters(PAPER_ESTIMATES), abs=0.25)


def test_the_examples_are_what_their_script_writes():
    written = make_examples.trial(), make_examples.clinic(), make_examples.toric_trial()
    for example, rows in zip((*EXAMPLES[:2], EXAMPLES[3]), written, strict=True):
        assert resource("examples", example.file).read_text().splitlines() == [",".join(map(str, row)) for row in rows]
    book = openpyxl.load_workbook(resource("examples", EXAMPLES[2].file))
    assert {sheet.title: [list(row) for row in sheet.values] for sheet in book} == make_examples.techniques()


def test_the_seed_decides_the_resamples_and_stages_can_be_resumed():
    inputs = replace(inputs_of([HEADER, *CLEAN]), settings=Settings(resamples=30))
    stages = list(advance(prepare(inputs)))
    assert [stage.running for stage in stages] == [True] * (len(stages) - 1) + [False]
    assert 0 < len(stages[3].results) < len(stages[-1].results)
    assert finish(stages[3]).results == stages[-1].results
    other = analyse(replace(inputs, settings=Settings(resamples=30, seed=2)))
    assert BOOTSTRAP(other) != BOOTSTRAP(stages[-1]) and ESTIMATES(other) == ESTIMATES(stages[-1])


@pytest.mark.parametrize(
    "axes, words", [([[10, 20], [130, 5]], "at least 6"), ([[0, 9], [180, 130]] * 4, "same angle")]
)
def test_refusals(axes, words):
    analysis = analysed(pairs(axes))
    assert words in analysis.refusal and ESTIMATES.of(analysis) is None


@pytest.mark.parametrize("multiplier", [2, 4])
def test_a_prediction_for_an_eye_in_the_cohort_is_that_eyes_own(multiplier):
    analysis = analysed([HEADER, *CLEAN], multiplier=multiplier)
    for key in prediction.available_models(analysis):
        found = prediction.predict(analysis, key, prediction.Given(95, 1.75))
        assert len(found.expected) == multiplier // 2 and list(found.half_widths) == sorted(found.half_widths)
        for axis in found.expected:
            assert signed(
                analysis.cohort.scale.angle(axis) - prediction.for_cohort(analysis, key).mean[0]
            ) == pytest.approx(0)


def test_a_simulated_sample_keeps_its_truth_only_while_the_angles_are_those_drawn():
    design = Design(eyes=200)
    inputs = sample_inputs(design)
    analysis = prepare(inputs)
    assert analysis.cohort.theta == pytest.approx(design.draw()[0], abs=1e-4) and analysis.true_law == design.law
    assert prepare(replace(inputs, settings=Settings(Rules(multiplier=4)))).true_law is None
    assert np.array_equal(prepare(inputs_of(sample_csv(design))).cohort.phi, analysis.cohort.phi)
