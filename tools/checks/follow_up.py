"""The follow-up against a simulated time course. No public data have several visits."""

from pathlib import Path

import numpy as np

from tools.checks.eyes import row
from tools.checks.journal import SIZES, alarms, covers, draw_patients, draw_scatter, percents
from torusgui.clinic.follow_up import STABLE_WITHIN, Course, course
from torusgui.clinic.vectors import Centroid
from torusgui.stats.arrays import Array

CENTROIDS = np.array([-0.6, 0.3 + 0.2j, -0.1 + 0.05j, -0.1 + 0.05j])
"""Before surgery and at three visits after it. Nothing changes in the last step."""
_VISIT_NOISE = np.array([0.6, 0.6, 0.3, 0.3])
_MISSED = 0.2


def run(data: Path | None) -> None:
    rng = np.random.default_rng(5)
    population = draw_readings(draw_patients(300_000, rng), rng)
    cylinders = np.abs(population).mean(axis=0)
    settled = np.mean(np.abs(population[:, :-1] - population[:, -1:]) <= STABLE_WITHIN, axis=0)
    for patients in SIZES:
        _recovery(patients, cylinders, settled, rng)


def draw_readings(clusters: Array, rng: np.random.Generator) -> Array:
    noise = np.column_stack([draw_scatter(clusters, rng) for _ in CENTROIDS])
    return CENTROIDS + 1.5 * draw_scatter(clusters, rng)[:, None] + _VISIT_NOISE * noise


def miss_visits(readings: Array, clusters: Array, rng: np.random.Generator) -> Array:
    """Patients miss later visits with both eyes, and now and then one eye goes unmeasured."""
    missed = (rng.random((clusters.max() + 1, len(CENTROIDS))) < _MISSED)[clusters]
    missed |= rng.random(readings.shape) < 0.05
    missed[:, 0] = False
    return np.where(missed, np.nan, readings)


def _vector(centroid: Centroid | None) -> complex:
    assert centroid is not None
    return complex(centroid.x, centroid.y)


def _study(patients: int, rng: np.random.Generator) -> tuple[Array, Array]:
    clusters = draw_patients(patients, rng)
    return miss_visits(draw_readings(clusters, rng), clusters, rng), clusters


def _largest_biases(courses: list[Course]) -> tuple[float, float]:
    """Of the visits' centroids, and of the steps' changes."""
    centroids = np.mean([[_vector(visit.centroid) for visit in found.visits] for found in courses], axis=0)
    changes = np.mean([[_vector(step.change) for step in found.steps] for found in courses], axis=0)
    return np.abs(centroids - CENTROIDS).max(), np.abs(changes - np.diff(CENTROIDS)).max()


def _recovery(patients: int, cylinders: Array, settled: Array, rng: np.random.Generator, studies: int = 1000) -> None:
    courses = [course(*_study(patients, rng)) for _ in range(studies)]
    name, method = f"Follow-up of {patients} patients", f"{studies} studies, 24% of later readings missing by chance"
    biases = "{:.3f} D, {:.3f} D".format(*_largest_biases(courses))
    row(f"{name}: largest bias of a visit's centroid and of a step's change", biases, f"0; {method}")
    held = [[covers(v.mean_cylinder, truth) for v, truth in zip(c.visits, cylinders, strict=True)] for c in courses]
    row(f"{name}: coverage of the mean cylinder at each visit", percents(np.mean(held, axis=0)), "95%")
    held = [[covers(s.share, truth) for s, truth in zip(c.settled, settled, strict=True)] for c in courses]
    what = f"{name}: coverage of the share within 0.50 D of the last reading"
    row(what, percents(np.mean(held, axis=0)), f"At least 95%; the true shares are {percents(settled)}")
    last_steps = [found.steps[-1] for found in courses]
    raised = [[alarms(step.change.p if step.change else None), alarms(step.holm_p)] for step in last_steps]
    what = f"{name}: false alarms for the step without change, alone and after Holm"
    row(what, percents(np.mean(raised, axis=0)), "3 to 7%")
