"""Simulated studies of each kind of question. The truth is built in, or is read from a large population."""

from dataclasses import dataclass, field

import numpy as np

from tools.checks.study_parts import Arm, Recruiter, between, doubled, steep_axis
from torusgui.stats.arrays import Array

_NOISE = 0.2  # of a keratometry, in each coordinate


@dataclass
class Study:
    arm: Arm
    labels: dict[str, Array] = field(default_factory=dict)
    """The columns that stand before the readings."""
    truth: dict[str, complex] = field(default_factory=dict)
    """Each level's mean, adjusted as the question is. Under "slope", that of a number or a trend."""

    def of_each_patient(self, values: Array) -> Array:
        return values[self.arm.patients]

    def allotted(self, column: str, levels: list[str], shares: list[float] | None = None) -> Array:
        """Each eye's place among the levels, which fellow eyes share."""
        patients = int(self.arm.patients.max()) + 1
        places = self.of_each_patient(self.arm.rng.choice(len(levels), patients, p=shares))
        self.labels[column] = np.array(levels)[places]
        return places

    def aged(self, means: Array | float, sd: float = 7.0) -> Array:
        self.labels["Age"] = np.round(means + self.of_each_patient(self.arm.rng.normal(0, sd, len(self.arm.patients))))
        return self.labels["Age"]

    def cut(self, flattening: Array | float, meridians: Array | float = 180.0) -> "Study":
        arm = self.arm
        arm.columns["Incision axis"] = np.broadcast_to(meridians, len(arm.cornea))
        arm.write("Pre-op", arm.measured)
        arm.write("Month 3", arm.cornea - flattening * doubled(arm.columns["Incision axis"]) + arm.noise(0.3))
        return self

    def read_off(self, column: str, values: Array, adjust_for: Array | None = None) -> "Study":
        """The levels' means by plain least squares."""
        names, known = np.unique(self.labels[column]), np.isfinite(values)
        columns = np.column_stack(
            [self.labels[column][:, None] == names, *([] if adjust_for is None else [adjust_for])]
        )
        means = np.linalg.lstsq(columns[known].astype(float), values[known])[0]
        self.truth = dict(zip(names.tolist(), means.tolist(), strict=False))
        return self


def _eyes(recruiter: Recruiter, eyes: int, least: float = 0.0) -> Study:
    return Study(recruiter.arm("", eyes, _NOISE, between(least)))


def four_arms(recruiter: Recruiter, effect: bool) -> Study:
    study = _eyes(recruiter, 140, 1.0)
    arm, places = study.arm, study.allotted("Group", ["Control", "Keratotomy", "LRI", "Toric"])
    left = np.array([1.0, 0.55, 0.55, 0.15] if effect else [0.55] * 4)[places]
    arm.write_keratometry("Pre-op", arm.measured)
    arm.write_refraction("Month 3", left * arm.cornea + arm.noise(0.3))
    return study.read_off("Group", np.abs(arm.readings[1]), np.abs(arm.readings[0]))


def within_half(recruiter: Recruiter, effect: bool) -> Study:
    study = _eyes(recruiter, 100, 1.0)
    arm, places = study.arm, study.allotted("Group", ["LRI", "Toric"])
    arm.write_keratometry("Pre-op", arm.measured)
    arm.write_refraction("Month 3", np.array([0.6 if effect else 0.2, 0.2])[places] * arm.cornea + arm.noise(0.3))
    return study.read_off("Group", 1.0 * (np.abs(arm.readings[1]) < 0.51), np.abs(arm.readings[0]))


def _surgeons(recruiter: Recruiter, effect: bool, count: int, eyes: int) -> Study:
    study, names = _eyes(recruiter, eyes), [f"Dr {number}" for number in range(1, count + 1)]
    caseloads = np.linspace(1, 3, count)
    places = study.allotted("Surgeon", names, (caseloads / caseloads.sum()).tolist())
    flattening = np.where((np.arange(count) == count // 2) & effect, 0.65, 0.2)
    study.truth = dict(zip(names, flattening.tolist(), strict=True))
    return study.cut(flattening[places])


def five_surgeons(recruiter: Recruiter, effect: bool) -> Study:
    return _surgeons(recruiter, effect, 5, 220)


def twenty_surgeons(recruiter: Recruiter, effect: bool) -> Study:
    return _surgeons(recruiter, effect, 20, 500)


def three_incisions(recruiter: Recruiter, effect: bool) -> Study:
    study = _eyes(recruiter, 75)
    shifts = np.array([-0.2, -0.2, 0.3] if effect else [-0.2] * 3) + 0j
    places = study.allotted("Group", ["A", "B", "C"])
    study.truth = dict(zip("ABC", shifts.tolist(), strict=True))
    study.arm.write("Pre-op", study.arm.measured)
    study.arm.write("Month 3", study.arm.cornea + shifts[places] + study.arm.noise(0.3))
    return study


def grades(recruiter: Recruiter, effect: bool) -> Study:
    study = _eyes(recruiter, 75)
    arm, places = study.arm, study.allotted("Grade", ["Grade 1", "Grade 2", "Grade 3"])
    pull = np.array([0.6, 1.2, 2.0] if effect else [1.2] * 3)[places] * arm.rng.gamma(9, 1 / 9, len(places))
    arm.write("Pre-op", arm.measured - pull)
    arm.write("Month 3", arm.cornea + arm.noise(0.25))
    sizes = np.abs(arm.readings[1] - arm.readings[0])
    study.read_off("Grade", sizes).truth["slope"] = np.polyfit(places, sizes, 1)[0]
    return study


def dose(recruiter: Recruiter, effect: bool) -> Study:
    """The arc's length is chosen from the measured cylinder, and it lies on the measured axis."""
    study = _eyes(recruiter, 120, 0.75)
    arm, slope = study.arm, 0.02 * effect
    arcs = 5 * np.round((20 + 12 * np.abs(arm.measured) + arm.rng.normal(0, 6, len(arm.cornea))) / 5)
    study.labels["Arc length"], study.truth["slope"] = arcs, slope
    return study.cut(0.7 + slope * (arcs - 38), steep_axis(arm.measured))


def two_factors(recruiter: Recruiter, effect: bool) -> Study:
    """The site always matters, and goes with the width."""
    study = _eyes(recruiter, 120)
    is_superior = study.allotted("Site", ["Temporal", "Superior"]) == 1
    is_wide = study.of_each_patient(study.arm.rng.random(len(is_superior))) < np.where(is_superior, 0.7, 0.3)
    study.labels["Width (mm)"], study.truth = np.where(is_wide, "3.0", "2.2"), {"2.2": 0, "3.0": 0.3 * effect}
    return study.cut(0.2 + 0.25 * is_superior + 0.3 * effect * is_wide, np.where(is_superior, 90, 180))


def orientation(recruiter: Recruiter, effect: bool) -> Study:
    """A calculator that leaves out the back of the cornea overcorrects with-the-rule eyes."""
    arm = recruiter.arm("", 120, 0.1, between(1.0), mean=0)
    study, from_vertical = Study(arm), np.abs(steep_axis(arm.measured) - 90)
    arm.write_keratometry("Pre-op", arm.measured)
    arm.write_refraction("Month 3", 0.05 * arm.measured + 0.3 * effect + arm.noise(0.3))
    kinds = np.select([from_vertical <= 30, from_vertical >= 60], ["With-the-rule", "Against-the-rule"], "Oblique")
    indices = np.abs(arm.readings[1] - arm.readings[0]) / np.abs(arm.readings[0])
    study.truth = {kind: np.log(indices[(kinds == kind) & (indices > 1e-9)]).mean() for kind in np.unique(kinds)}
    return study


def three_devices(recruiter: Recruiter, effect: bool) -> Study:
    study = _eyes(recruiter, 60)
    study.truth = {"IOLMaster": 0j, "Lenstar": 0j, "Pentacam": 0.2 * effect + 0j}
    for device, offset in study.truth.items():
        study.arm.write(device, study.arm.cornea + offset + study.arm.noise(0.18))
    return study


def repeats_on_two_devices(recruiter: Recruiter, effect: bool) -> Study:
    study = _eyes(recruiter, 50)
    arm = study.arm
    for device, noise in (("IOLMaster", 0.12), ("Pentacam", 0.18 if effect else 0.12)):
        for scan in (1, 2, 3):
            arm.write(f"{device} scan {scan}", arm.cornea + arm.noise(noise))
        study.truth[device] = np.abs(arm.readings[-1] - arm.readings[-2]).mean()
    return study


def _with_predictions(study: Study, biases: dict[str, Array | complex]) -> list[Array]:
    """Each calculator's errors."""
    arm = study.arm
    expected = arm.noise(0.15)
    arm.write_keratometry("Pre-op", arm.measured)
    for name, bias in biases.items():
        arm.write(f"{name} residual", expected - bias + arm.noise(0.1))
    arm.write_refraction("Month 3", expected + arm.noise(0.35))
    return [arm.readings[-1] - predicted for predicted in arm.readings[1:-1]]


def three_calculators(recruiter: Recruiter, effect: bool) -> Study:
    study = _eyes(recruiter, 100, 1.0)
    biases = {"Abulafia": 0j, "Holladay": 0.4 * effect + 0j, "Kane": 0j}
    errors = _with_predictions(study, {f"{name} predicted": bias for name, bias in biases.items()})
    study.truth = {name: np.abs(each).mean() for name, each in zip(biases, errors, strict=True)}
    return study


def trial_of_calculators(recruiter: Recruiter, effect: bool) -> Study:
    study = _eyes(recruiter, 110, 1.0)
    is_old = study.allotted("Group", ["New", "Old"]) == 1
    study.truth = {"New": 0j, "Old": 0.35 * effect + 0j}
    _with_predictions(study, {"Predicted": 0.35 * effect * is_old})
    return study


def drift(recruiter: Recruiter, effect: bool) -> Study:
    """Each eye has its own rate, and eyes are lost by chance."""
    study = _eyes(recruiter, 140)
    arm, places = study.arm, study.allotted("Group", ["Control", "Phaco"])
    study.truth = {"Control": 0.03 + 0j, "Phaco": 0.03 + 0.05 * effect + 0j}
    rates, stays = np.array([*study.truth.values()])[places] + arm.noise(0.02), arm.rng.random(len(places))
    arm.write("Pre-op", arm.measured)
    for year, share in ((1, 1.0), (3, 0.87), (5, 0.73), (10, 0.45)):
        arm.write(f"Year {year}", arm.cornea + year * rates + arm.noise(_NOISE))
        for part in ("cyl", "axis"):
            arm.columns[f"Year {year} {part}"][stays > share] = np.nan
    return study


def two_visits(recruiter: Recruiter, effect: bool) -> Study:
    study = _eyes(recruiter, 70)
    study.arm.write("Week 6", study.arm.measured)
    study.arm.write("Month 12", study.arm.cornea + 0.35 * effect + study.arm.noise(_NOISE))
    study.truth = {"All eyes": 0.35 * effect + 0j}
    return study


def keratoconus(recruiter: Recruiter, effect: bool) -> Study:
    """Each cone steepens along its own axis, by 0.25 D in six months."""
    study = _eyes(recruiter, 40)
    arm = study.arm
    cones = arm.rng.gamma(8, 0.5, len(arm.cornea)) * doubled(180 * arm.rng.random(len(arm.cornea)))
    for name, months in (("Baseline", 0), ("Month 3", 3), ("Month 6", 6), ("Month 12", 12)):
        arm.write(name, cones * (1 + effect * 0.25 * months / 6 / np.abs(cones)) + arm.noise(0.25))
    study.truth = {"All eyes": 0.5 * effect}
    return study


def confounded_by_age(recruiter: Recruiter, effect: bool) -> Study:
    """The older group flattens more for its age alone. The effect is one of the technique besides."""
    study = _eyes(recruiter, 160)
    is_manual = study.allotted("Group", ["FLACS", "Manual"]) == 1
    study.truth = {"FLACS": 0, "Manual": 0.3 * effect}
    return study.cut(0.35 + 0.022 * (study.aged(np.where(is_manual, 75, 62)) - 68) + 0.3 * effect * is_manual)


def idle_columns(recruiter: Recruiter, effect: bool) -> Study:
    """A randomised trial with eight baseline columns. The effect is that one of them matters."""
    study = _eyes(recruiter, 150)
    study.allotted("Group", ["A", "B"])
    study.aged(70)
    for name, levels in (("Sex", "FM"), ("Centre", "NS"), ("Diabetes", "YN"), ("Smoker", "YN"), ("Grade", "123")):
        study.allotted(name, list(levels))
    study.labels["Axial length"] = np.round(study.arm.rng.normal(23.5, 1, len(study.arm.cornea)), 2)
    is_one = study.allotted("Surgeon", ["Dr A", "Dr B", "Dr C"]) == 0
    study.truth = {"A": 0, "B": 0}
    return study.cut(0.25 + 0.4 * effect * is_one)
