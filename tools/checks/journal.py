"""The journals' statistics against the values of StandardEyes 1.2.0, and against simulated truths."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from tools.checks.eyes import row
from torusgui.clinic.alpins import eye_indices, summarise_alpins
from torusgui.clinic.group_tests import compare_groups
from torusgui.clinic.incision import summarise_incision
from torusgui.clinic.vectors import centroid_of, from_vector, summarise, to_vector
from torusgui.stats.arrays import Array
from torusgui.stats.circular import unit
from torusgui.stats.patients.estimates import Estimate, centroid_p
from torusgui.stats.patients.regions import centroid_polygon

SIZES = (15, 40, 150)
PERMUTATIONS = 99
_CLEAN = Path(__file__).resolve().parents[2] / "tests" / "inputs" / "clean.csv"
_PEER = {
    "clean.csv": (
        "1.521, 1.283, 0.886",
        "9.153 (30), 7.672 (30), 5.433 (30)",
        "0.248 ± 15%",
        "0.52190 ± 0.32748; 3 6 10 9 1 0 1 0 0",
        "4.0873, 31.9972; 3 3 1 0 3 8 2 1 1 4 4",
    ),
    "operated_eyes.csv": (
        "1.80144, 1.53074, 1.50874",
        "17.1116 (647), 22.4423 (650), 11.3536 (651)",
        "0.0299 ± 15%",
        "1.26442 ± 1.28013; 25 47 149 112 58 126 54 22 74",
        "2.6298, 42.7122; 136 37 36 32 30 59 49 45 34 52 156",
    ),
}


def run(data: Path | None) -> None:
    _worked_eye()
    _peer_values("clean.csv", *clean_eyes())
    if data:
        _peer_values("operated_eyes.csv", *operated_eyes(data))
    _centroid_regions()
    if data:
        _regions_on_real_eyes(*operated_eyes(data))
    _group_false_alarms()
    if data:
        _group_false_alarms_on_real_eyes(*operated_eyes(data))
    _incision_coverage()


def clean_eyes() -> tuple[Array, Array, Array]:
    """The readings before and after, and the patients' codes."""
    return _read(_CLEAN, "Patient", ("Cyl 1 month", "Axis 1 month"), ("Cyl 3 months", "Axis 3 months"))


def operated_eyes(data: Path) -> tuple[Array, Array, Array]:
    cornea, refraction = ("corneal_cyl_D", "corneal_steep_axis_deg"), ("refraction_plus_cyl_D", "refraction_axis_deg")
    return _read(data / "operated_eyes.csv", "participant", cornea, refraction)


def draw_patients(patients: int, rng: np.random.Generator) -> Array:
    """Each eye's patient. Six in ten have both eyes in the study."""
    return np.arange(patients).repeat(1 + (rng.random(patients) < 0.6))


def draw_scatter(clusters: Array, rng: np.random.Generator) -> Array:
    """Normal about zero, with SDs of 0.5 and 0.35 D, and a correlation of 0.6 between fellow eyes."""
    shared, own = rng.normal(size=(2, clusters.max() + 1)), rng.normal(size=(2, len(clusters)))
    x, y = np.sqrt(0.6) * shared[:, clusters] + np.sqrt(0.4) * own
    return 0.5 * x + 0.35j * y


def percents(shares: Iterable[float]) -> str:
    return ", ".join(f"{share:.1%}" for share in shares)


def alarms(p: float | None) -> bool:
    return p is not None and p <= 0.05


def covers(estimate: Estimate | None, truth: float) -> bool:
    if estimate is None or estimate.low is None or estimate.high is None:
        return False
    return estimate.low <= truth <= estimate.high


def _read(path: Path, patient: str, *visits: tuple[str, str]) -> tuple[Array, Array, Array]:
    table = pd.read_csv(path)
    before, after = (to_vector(table[cylinder].to_numpy(), table[axis].to_numpy()) for cylinder, axis in visits)
    return before, after, pd.factorize(table[patient])[0]


def _worked_eye() -> None:
    eye = eye_indices(to_vector([2], [90]), to_vector([0.5], [120]))
    cylinder, axis = from_vector(eye.sia[0])
    row(
        "From 2.00 @ 90 to 0.50 @ 120: SIA, correction index, angle of error",
        f"{cylinder:.4f} @ {axis:.2f}, {eye.correction_index[0]:.4f}, {eye.angle_of_error[0]:.2f}°",
        "1.8028 @ 173.05, 0.9014, -6.95°",
    )


def _peer_values(name: str, before: Array, after: Array, clusters: Array) -> None:
    summaries = [summarise(vectors, clusters) for vectors in (before, after, after - before)]
    polygons, of_centroid = [summary.data_polygon for summary in summaries], summaries[-1].centroid_polygon
    alpins = summarise_alpins(before, after, clusters)
    index = f"{alpins.correction_index_mean:.5f} ± {alpins.correction_index_sd:.5f}"
    angle = f"{alpins.angle_of_error_mean:.4f}, {alpins.absolute_angle_of_error_mean:.4f}"
    found = {
        "total SD before, after and of the SIA": ", ".join(f"{summary.total_sd:.5f}" for summary in summaries),
        "data polygons' areas (eyes inside)": ", ".join(f"{p.area:.4f} ({p.eyes_inside})" for p in polygons if p),
        "area of the SIA's centroid polygon": f"{of_centroid.area:.4f}" if of_centroid else "none",
        "correction index; counts": f"{index}; {' '.join(map(str, alpins.correction_index_counts))}",
        "angle of error, signed and absolute; counts": f"{angle}; {' '.join(map(str, alpins.angle_of_error_counts))}",
    }
    for (what, result), reference in zip(found.items(), _PEER[name], strict=True):
        row(f"`{name}`: {what}", result, f"StandardEyes: {reference}")


def _regions_hold_zero(vectors: Array, clusters: Array, rng: np.random.Generator) -> tuple[bool, bool]:
    polygon = centroid_polygon(vectors, clusters, rng)
    return polygon is not None and bool(polygon.contains(np.array(0j))), _ellipse_holds_zero(vectors, clusters)


def _ellipse_holds_zero(vectors: Array, clusters: Array) -> bool:
    centroid = centroid_of(vectors, clusters)
    assert centroid.ellipse is not None
    offset = complex(centroid.x, centroid.y) * complex(unit(-centroid.ellipse.direction))
    return (offset.real / centroid.ellipse.long) ** 2 + (offset.imag / centroid.ellipse.short) ** 2 <= 1


def _centroid_regions(studies: int = 1000, quick_studies: int = 4000) -> None:
    rng = np.random.default_rng(1)
    coverage, false_alarms = [], []
    for patients in SIZES:
        cohorts = [draw_patients(patients, rng) for _ in range(quick_studies)]
        held = [_regions_hold_zero(draw_scatter(clusters, rng), clusters, rng) for clusters in cohorts[:studies]]
        coverage.append(np.mean(held, axis=0))
        raised = [alarms(centroid_p(draw_scatter(cohort, rng), cohort)) for cohort in cohorts]
        false_alarms.append(sum(raised) / quick_studies)
    for name, shares in zip(("polygon", "ellipse"), np.transpose(coverage), strict=True):
        method = f"95%; {studies} studies each, fellow eyes correlated 0.6"
        row(f"Coverage of the centroid's {name} at 15, 40, 150 patients", percents(shares), method)
    method = f"3 to 7%; {quick_studies} studies each"
    row("False alarms of the centroid against zero at 15, 40, 150 patients", percents(false_alarms), method)


def _redraw(vectors: Array, clusters: Array, patients: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """A study of patients drawn with replacement."""
    drawn = [vectors[clusters == patient] for patient in rng.integers(clusters.max() + 1, size=patients)]
    return np.concatenate(drawn), np.arange(patients).repeat([len(eyes) for eyes in drawn])


def _regions_on_real_eyes(before: Array, after: Array, clusters: Array, studies: int = 400) -> None:
    """Real changes have heavy tails, which the simulated ones lack."""
    rng, changes = np.random.default_rng(2), after - before
    changes = changes - changes.mean()
    coverage = [
        np.mean([_regions_hold_zero(*_redraw(changes, clusters, patients, rng), rng) for _ in range(studies)], axis=0)
        for patients in SIZES
    ]
    for name, shares in zip(("polygon", "ellipse"), np.transpose(coverage), strict=True):
        what = f"Coverage of the centroid's {name} at 15, 40, 150 patients drawn from `operated_eyes.csv`"
        row(what, percents(shares), f"95%; {studies} studies each")


def _group_false_alarms(studies: int = 1000) -> None:
    rng = np.random.default_rng(3)

    def by_patient(clusters: Array, pattern: tuple[int, ...]) -> Array:
        return np.resize(pattern, clusters.max() + 1)[clusters]

    designs = {
        "16 patients in two groups": (16, lambda clusters: by_patient(clusters, (0, 1))),
        "40 patients in two groups": (40, lambda clusters: by_patient(clusters, (0, 1))),
        "40 patients split 1 to 3": (40, lambda clusters: by_patient(clusters, (0, 1, 1, 1))),
        "40 patients, each eye allotted alone": (40, lambda clusters: rng.integers(2, size=len(clusters))),
        "80 patients in four groups": (80, lambda clusters: by_patient(clusters, (0, 1, 2, 3))),
    }

    for name, (patients, allot) in designs.items():
        cohorts = [draw_patients(patients, rng) for _ in range(studies)]
        _report_false_alarms(name, [(0.4 + draw_scatter(each, rng), each, allot(each)) for each in cohorts], rng)


def _group_false_alarms_on_real_eyes(before: Array, after: Array, clusters: Array, studies: int = 1000) -> None:
    rng = np.random.default_rng(6)
    for patients, in_first in ((16, 8), (40, 20), (40, 10)):
        drawn = [_redraw(after - before, clusters, patients, rng) for _ in range(studies)]
        name = f"{in_first} and {patients - in_first} patients drawn from `operated_eyes.csv`"
        _report_false_alarms(name, [(sia, each, (each >= in_first).astype(int)) for sia, each in drawn], rng)


def _report_false_alarms(name: str, studies: list[tuple[Array, Array, Array]], rng: np.random.Generator) -> None:
    raised = []
    for vectors, clusters, groups in studies:
        found = compare_groups(vectors, clusters, groups, PERMUTATIONS, rng)
        tests = (found.mean_magnitude, found.mean_distance, found.within_half, found.within_one)
        raised.append([*(alarms(test.p) for test in tests), any(alarms(test.holm_p) for test in tests)])
    *each, together = np.mean(raised, axis=0)
    row(
        f"False alarms between groups (magnitude, distance, within 0.50, within 1.00 D), {name}",
        f"{percents(each)}; any after Holm {together:.1%}",
        f"3 to 7% each, and at most 5% after Holm; {len(studies)} studies",
    )


def _incision_coverage(studies: int = 300) -> None:
    rng, flattening, torque = np.random.default_rng(4), 0.3, 0.1
    held = []
    for _ in range(studies):
        clusters = draw_patients(40, rng)
        meridian = rng.choice([0, 110, 180, 200], len(clusters))
        effect = to_vector(flattening, meridian + 90) + to_vector(torque, meridian + 45)
        found = summarise_incision(effect + draw_scatter(clusters, rng), meridian, clusters, rng)
        assert found is not None
        held.append([covers(found.flattening, flattening), covers(found.torque, torque)])
    row("Coverage of flattening and torque, 40 patients", percents(np.mean(held, axis=0)), f"95%; {studies} studies")
