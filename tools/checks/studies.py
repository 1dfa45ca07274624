"""Each kind of study in tests/inputs/studies, simulated afresh with some fellow eyes, and with its truth."""

import csv
import io
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from tools.checks import study_designs as designs
from tools.checks.study_parts import Arm, Recruiter, doubled
from torusgui.stats.arrays import Array

_POPULATION_SCALE = 2000


@dataclass(frozen=True)
class Kind:
    design: designs.Design
    aim: str
    leads: str
    """The field of `Truth` that holds the study's own answer."""
    file_has_effect: bool = True
    caution: str | None = None
    """The one that the file calls for."""
    stable_from: tuple[str | None, str | None] | None = None
    """Without the effect and with it. None for one of them means still changing."""
    margin: float | None = None
    """Of non-inferiority."""
    arms_share_patients: bool = False


@dataclass(frozen=True)
class Truth:
    """Tuples run over `groups`, and differences are the second less the first. None where it does not apply.

    Values come from 2,000 times as many eyes, so they are good to about 0.005 D. Slips and missed visits play no part.
    """

    has_effect: bool
    groups: tuple[str, ...]
    cylinder_left: tuple[float, ...] | None = None
    cylinder_fall: tuple[float, ...] | None = None
    """As measured, so with any regression to the mean."""
    cylinder_difference: float | None = None
    """Adjusted for the earlier cylinder."""
    sia: tuple[complex, ...] | None = None
    """What surgery truly did, free of regression to the mean. So are the next three."""
    vector_effect: complex | None = None
    flattening: tuple[float, ...] | None = None
    flattening_difference: float | None = None
    signed_rotation: float | None = None
    absolute_rotation: float | None = None
    verdict: str | None = None
    stable_from: str | None = None
    last_step: tuple[complex, ...] | None = None
    """The mean change between the last two visits."""
    bias: float | None = None
    limits_of_agreement: tuple[float, float] | None = None
    within_sd: float | None = None
    slip_rows: tuple[int, ...] = ()
    """As a spreadsheet numbers them."""


@dataclass(frozen=True)
class SimulatedStudy:
    rows: list[list[str]]
    """The headers first."""
    truth: Truth

    def as_csv(self) -> bytes:
        text = io.StringIO()
        csv.writer(text).writerows(self.rows)
        return text.getvalue().encode()


KINDS = {
    kind.design.__name__: kind
    for kind in (
        Kind(designs.toric_vs_monofocal, "correction", "cylinder_difference"),
        Kind(designs.relaxing_incisions, "correction", "cylinder_difference"),
        Kind(designs.on_axis, "correction", "cylinder_difference", caution="regression_to_mean"),
        Kind(designs.non_inferiority, "correction", "cylinder_difference", margin=0.25),
        Kind(designs.unequal_cylinder, "correction", "cylinder_difference", file_has_effect=False),
        Kind(designs.toric_series, "correction", "cylinder_fall"),
        Kind(designs.ten_toric_eyes, "correction", "cylinder_fall"),
        Kind(designs.laser, "correction", "cylinder_fall"),
        Kind(designs.drop_out, "correction", "cylinder_fall", caution="drop_out"),
        Kind(designs.lens_rotation_only, "correction", "signed_rotation", file_has_effect=False),
        Kind(designs.contralateral, "induction", "vector_effect", arms_share_patients=True),
        Kind(designs.confounded, "induction", "vector_effect", file_has_effect=False, caution="baseline_imbalance"),
        Kind(designs.mirrored, "induction", "flattening_difference", caution="mirrored_incisions"),
        Kind(designs.mirrored_with_incision, "induction", "flattening_difference"),
        Kind(designs.no_effect_high_cylinder, "induction", "flattening", False, "regression_to_mean"),
        Kind(designs.typing_slips, "induction", "flattening", caution="suspect_readings"),
        Kind(designs.superior_only, "induction", "sia"),
        Kind(designs.superior_vs_temporal, "induction", "vector_effect", stable_from=("Week 6", "Week 6")),
        Kind(designs.settled_but_noisy, "induction", "vector_effect", stable_from=("Day 1", "Day 1")),
        Kind(designs.still_drifting, "induction", "verdict", stable_from=("Day 1", None)),
        Kind(designs.two_devices, "agreement", "bias"),
        Kind(designs.repeat_scans, "agreement", "within_sd", file_has_effect=False),
    )
}


def simulate(name: str, seed: int, effect: bool | None = None) -> SimulatedStudy:
    """With the kind's effect, with none, or by default as its file is."""
    kind = KINDS[name]
    effect = kind.file_has_effect if effect is None else effect
    arms = kind.design(Recruiter(np.random.default_rng([seed, *name.encode()])), effect)
    return written_down(arms, truth_of(name, effect), kind.arms_share_patients)


def written_down(arms: list[Arm], truth: Truth, arms_share_patients: bool = False) -> SimulatedStudy:
    rows = [["Patient", "Eye", *(["Group"] if len(arms) > 1 else []), *arms[0].columns]]
    first_patient, slip_rows = 1, []
    for arm in arms:
        slip_rows += [len(rows) + 1 + eye for eye in arm.slips]
        for eye, patient in enumerate(arm.patients):
            labels = [f"P{first_patient + patient:03}", "OD" if arm.is_right[eye] else "OS"]
            if len(arms) > 1:
                labels.append(arm.name)
            rows.append(labels + [_cell(column[eye]) for column in arm.columns.values()])
        if not arms_share_patients:
            first_patient += int(arm.patients.max()) + 1
    return SimulatedStudy(rows, replace(truth, slip_rows=tuple(slip_rows)))


@cache
def truth_of(name: str, effect: bool) -> Truth:
    kind = KINDS[name]
    arms = kind.design(Recruiter(np.random.default_rng(0), _POPULATION_SCALE), effect)
    truth = Truth(effect, tuple(arm.name for arm in arms))
    if len(arms) == 1 and (turns := arms[0].rotations) is not None:
        truth = replace(truth, signed_rotation=float(turns.mean()), absolute_rotation=float(np.abs(turns).mean()))
    if kind.stable_from:
        visit = kind.stable_from[effect]
        last_step = tuple(complex(np.mean(arm.readings[-1] - arm.readings[-2])) for arm in arms)
        truth = replace(truth, verdict="stable" if visit else "changing", stable_from=visit, last_step=last_step)
    if kind.aim == "agreement":
        return _with_agreement(truth, np.array(arms[0].readings))
    return _with_surgery(truth, arms) if arms[0].readings else truth


def _with_agreement(truth: Truth, readings: Array) -> Truth:
    gaps = np.abs(readings[-1]) - np.abs(readings[0])
    bias, reach = float(gaps.mean()), 1.96 * float(gaps.std())
    within_sd = float(np.sqrt(readings.var(axis=0, ddof=1).mean()))
    return replace(truth, bias=bias, limits_of_agreement=(bias - reach, bias + reach), within_sd=within_sd)


def _with_surgery(truth: Truth, arms: list[Arm]) -> Truth:
    before, after = ([np.abs(arm.readings[visit]) for arm in arms] for visit in (0, -1))
    changes = [(arm.change, arm.meridians) for arm in arms if arm.change is not None]
    sia = tuple(complex(change.mean()) for change, _ in changes)
    flattening = tuple(float(-(change / doubled(cut)).real.mean()) for change, cut in changes if cut is not None)
    truth = replace(
        truth,
        cylinder_left=tuple(float(sizes.mean()) for sizes in after),
        cylinder_fall=tuple(float(np.mean(first - last)) for first, last in zip(before, after, strict=True)),
        sia=sia or None,
        flattening=flattening if len(flattening) == len(arms) else None,
    )
    if len(arms) == 1:
        return truth
    second = np.repeat([0, 1], [len(sizes) for sizes in after])
    design = np.column_stack([second, np.concatenate(before), np.ones(len(second))])
    return replace(
        truth,
        cylinder_difference=float(np.linalg.lstsq(design, np.concatenate(after))[0][0]),
        vector_effect=sia[1] - sia[0] if sia else None,
        flattening_difference=flattening[1] - flattening[0] if truth.flattening else None,
    )


def _cell(value: float) -> str:
    return "" if np.isnan(value) else f"{round(float(value), 2) + 0.0:g}"
