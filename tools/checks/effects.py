"""The tests of groups and covariates, their regions and the trial planner, on studies with a known truth."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from tools.checks.eyes import Eyes, angle_of, clinic, row, spectacles
from torusgui.stats.arrays import Array
from torusgui.stats.circular import signed
from torusgui.stats.effects.terms import Term
from torusgui.stats.effects.trial_planning import (
    Scatter,
    patients_needed,
    power_curve,
    scatter_from_total_sd,
    scatter_of_study,
)
from torusgui.stats.effects.turns import turn_effects
from torusgui.stats.effects.vector import vector_effects

STUDIES = 500
PERMUTATIONS = 199

Rng = np.random.Generator
Design = Callable[[Eyes, Rng], Term]


def run(data: Path | None) -> None:
    _clinic_example()
    for difference, correlation in ((0.25, None), (0.5, None), (0.25, 0.4)):
        _plan_from_typed_scatter(difference, correlation)
    if data is None:
        return
    pool = spectacles(data)
    for name, patients, design in (
        ("two equal groups of patients, with fellow eyes", 40, _halves),
        ("the same", 16, _halves),
        ("groups of 8 and 32", 40, _unequal),
        ("fellow eyes in different groups", 40, _fellows_apart),
        ("each eye in a random group", 40, _eyes_at_random),
        ("a covariate of the patient", 40, _patient_covariate),
        ("a covariate of the eye", 40, _eye_covariate),
        ("a group that follows the earlier cylinder", 40, _by_earlier_cylinder),
        ("three groups", 45, _thirds),
    ):
        _no_effect(name, pool, patients, design)
    _power(pool, 40, 0.5, "At least 80%; reference 85%")
    _power(pool, 100, 0.25, "Reference 71%")
    _turn(pool, 0, "3-7%")
    _turn(pool, 15, "Reference 60%")
    for difference, both_eyes in ((0.5, False), (0.5, True), (0.25, False), (0.25, True)):
        _plan_from_study(pool, difference, both_eyes)


def _group(labels: Array) -> Term:
    return Term("group", np.eye(int(labels.max()) + 1)[labels.astype(int), 1:], is_category=True)


def _dealt(eyes: Eyes, groups: int, rng: Rng) -> Array:
    return rng.permutation(eyes.patients.max() + 1)[eyes.patients] % groups


def _halves(eyes: Eyes, rng: Rng) -> Term:
    return _group(_dealt(eyes, 2, rng))


def _thirds(eyes: Eyes, rng: Rng) -> Term:
    return _group(_dealt(eyes, 3, rng))


def _unequal(eyes: Eyes, rng: Rng) -> Term:
    return _group(_dealt(eyes, 5, rng) == 0)


def _fellows_apart(eyes: Eyes, rng: Rng) -> Term:
    return _group(_dealt(eyes, 2, rng) ^ _is_first_eye(eyes))


def _eyes_at_random(eyes: Eyes, rng: Rng) -> Term:
    return _group(rng.permutation(len(eyes.later)) % 2)


def _by_earlier_cylinder(eyes: Eyes, rng: Rng) -> Term:
    """As when a surgeon leans to one technique for the stronger cylinders."""
    leaning = np.bincount(eyes.patients, np.abs(eyes.earlier)) / np.bincount(eyes.patients)
    leaning += rng.normal(0, 0.5, len(leaning))
    return _group((leaning > np.median(leaning))[eyes.patients])


def _patient_covariate(eyes: Eyes, rng: Rng) -> Term:
    return Term("covariate", rng.normal(size=(eyes.patients.max() + 1, 1))[eyes.patients])


def _eye_covariate(eyes: Eyes, rng: Rng) -> Term:
    return Term("covariate", _patient_covariate(eyes, rng).columns + rng.normal(0, 0.7, (len(eyes.later), 1)))


def _is_first_eye(eyes: Eyes) -> Array:
    return np.isin(np.arange(len(eyes.patients)), np.unique(eyes.patients, return_index=True)[1])


def _studies(draw: Callable[[Rng], Eyes], design: Design, effect: complex, seed: int = 1) -> tuple[float, float]:
    """The share with p ≤ 0.05, and the share whose region holds the added effect."""
    rng, significant, effects = np.random.default_rng(seed), [], []
    for _ in range(STUDIES):
        eyes = draw(rng)
        term = design(eyes, rng)
        later = eyes.later + effect * term.columns[:, 0]
        (found,) = vector_effects(eyes.earlier, later, eyes.patients, [term], PERMUTATIONS, rng)
        significant.append(found.p is not None and found.p <= 0.05)
        effects.append(found.effects[0])
    covered = [each.region is not None and each.region.holds(effect - complex(each.x, each.y)) for each in effects]
    return float(np.mean(significant)), float(np.mean(covered))


def _from(pool: Eyes, patients: int) -> Callable[[Rng], Eyes]:
    return lambda rng: pool.take(pool.draw(patients, rng))


def _no_effect(name: str, pool: Eyes, patients: int, design: Design) -> None:
    alarms, covered = _studies(_from(pool, patients), design, 0)
    row(
        f"No effect, {patients} patients: {name}",
        f"False alarms {alarms:.1%}; regions cover {covered:.1%}",
        f"3-7% and 92-98%; {STUDIES:,} studies drawn from the spectacles",
    )


def _power(pool: Eyes, patients: int, difference: float, reference: str) -> None:
    power, covered = _studies(_from(pool, patients), _halves, difference)
    row(
        f"{difference:.2f} D added to half of {patients} patients",
        f"Power {power:.1%}; regions cover {covered:.1%}",
        reference,
    )


def _turn(pool: Eyes, degrees: float, reference: str) -> None:
    pool, added = pool.take(pool.has_axes), np.radians(2 * degrees)
    rng, significant, covered = np.random.default_rng(1), [], []
    for _ in range(STUDIES):
        eyes = pool.take(pool.draw(40, rng))
        term = _halves(eyes, rng)
        phi = angle_of(eyes.later) + added * term.columns[:, 0]
        (found,) = turn_effects(angle_of(eyes.earlier), phi, eyes.patients, [term], PERMUTATIONS, rng)
        (turn,) = found.turns
        significant.append(found.p is not None and found.p <= 0.05)
        covered.append(turn.interval is None or abs(float(signed(added - turn.turn))) <= turn.interval[1] - turn.turn)
    row(
        f"Axes only: half of 40 patients turned by {degrees}°",
        f"p ≤ 0.05 in {np.mean(significant):.1%}; intervals cover {np.mean(covered):.1%}",
        reference,
    )


def _clinic_example() -> None:
    eyes = clinic()
    (found,) = vector_effects(*eyes[:3], [_group(eyes.extra)], 1000, np.random.default_rng(1))
    (effect,) = found.effects
    holds = effect.region is not None and effect.region.holds(0.3 - complex(effect.x, effect.y))
    row(
        "Effect of SICS in the clinic example",
        f"x {effect.x:.4f}, y {effect.y:.4f}; p = {found.p:.3f}; the region {'holds' if holds else 'misses'} the truth",
        "0.2449, -0.0123; p ≤ 0.001; built in: 0.30, 0",
    )


def _plan(name: str, scatter: Scatter, difference: float, both_eyes: bool, draw: Callable[[int, Rng], Eyes]) -> None:
    patients = patients_needed(partial(power_curve, difference, scatter, both_eyes=both_eyes))
    assert patients is not None
    promised = float(power_curve(difference, scatter, np.array(patients), both_eyes))
    power, _ = _studies(lambda rng: draw(2 * patients, rng), _halves, difference)
    row(
        f"Planner, {name}: {difference:.2f} D, {'both eyes' if both_eyes else 'one eye'}",
        f"{patients} patients a group; the real test's power is {power:.1%}",
        f"The formula gives {promised:.1%}",
    )


def _plan_from_study(pool: Eyes, difference: float, both_eyes: bool) -> None:
    eligible = pool.take(np.bincount(pool.patients)[pool.patients] == 2 if both_eyes else _is_first_eye(pool))
    scatter = scatter_of_study(*pool[:3])
    _plan("scatter of the spectacles", scatter, difference, both_eyes, lambda n, rng: _from(eligible, n)(rng))


def _plan_from_typed_scatter(difference: float, correlation: float | None, total_sd: float = 0.6) -> None:
    def draw(count: int, rng: Rng) -> Eyes:
        patients, shared = np.arange(count).repeat(1 if correlation is None else 2), correlation or 0.0
        earlier, own, common = rng.normal(size=(3, len(patients), 2)) @ np.array([1, 1j])
        change = (np.sqrt(shared) * common[patients] + np.sqrt(1 - shared) * own) * total_sd / np.sqrt(2)
        return Eyes(earlier, earlier + change, patients, np.zeros(len(patients)))

    name = f"normal scatter of total SD {total_sd} D" + (f" and correlation {correlation}" if correlation else "")
    _plan(name, scatter_from_total_sd(total_sd, correlation), difference, correlation is not None, draw)
