"""How each kind of study is simulated. Sizes, noise and effects follow its file in tests/inputs/studies."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from tools.checks.study_parts import Arm, Recruiter, as_axis, between, doubled, steep_axis
from torusgui.stats.arrays import Array

Design = Callable[[Recruiter, bool], list[Arm]]

_KERATOMETER = 0.18
_POSTERIOR_CORNEA = 0.35
_LENS_CYLINDERS = np.array([0.69, 1.03, 1.55, 2.06, 2.57, 3.08, 3.6, 4.11])
VISITS = ("Day 1", "Week 1", "Week 6", "Month 3")
_REFRACTION = "Post-op refraction"


def toric_vs_monofocal(recruit: Recruiter, effect: bool) -> list[Arm]:
    arms = [recruit.arm(name, 40, 0.15, between(1)) for name in ("Monofocal", "Toric")]
    for arm, is_toric in zip(arms, (False, effect), strict=True):
        arm.write_keratometry("Pre-op", arm.measured)
        _refract(arm, _toric_lens(arm, 4.2) if is_toric else 0, 0.22, least=0.5)
    return arms


def non_inferiority(recruit: Recruiter, effect: bool) -> list[Arm]:
    """With the effect, lenses marked by hand lie further from their axis."""
    arms = [recruit.arm(name, 40, 0.1, between(1)) for name in ("Digital", "Manual")]
    for arm, misalignment in zip(arms, (3, 11 if effect else 3), strict=True):
        arm.write_keratometry("Pre-op", arm.measured)
        _refract(arm, _toric_lens(arm, misalignment), 0.16)
    return arms


def ten_toric_eyes(recruit: Recruiter, effect: bool) -> list[Arm]:
    arm = recruit.arm("", 10, 0.15, between(1))
    arm.write_keratometry("Pre-op", arm.measured)
    _refract(arm, _toric_lens(arm, 4.2) if effect else _POSTERIOR_CORNEA, 0.25, least=0.5)
    return [arm]


def toric_series(recruit: Recruiter, effect: bool) -> list[Arm]:
    arm = recruit.arm("", 60, 0.15, between(1))
    arm.write_keratometry("Pre-op", arm.measured)
    lens = _toric_lens(arm, 4.2)
    arm.columns |= {
        "IOL cylinder": np.abs(lens),
        "Intended IOL axis": steep_axis(arm.measured + _POSTERIOR_CORNEA),
        "Achieved IOL axis": steep_axis(lens),
    }
    arm.write_keratometry("Post-op", arm.cornea + arm.noise(0.15))
    _refract(arm, lens if effect else _POSTERIOR_CORNEA, 0.22, least=0.5)
    return [arm]


def lens_rotation_only(recruit: Recruiter, effect: bool) -> list[Arm]:
    """With the effect, lenses turn 3° anticlockwise within the month."""
    arm = recruit.arm("", 24, 0, fellow_share=0.5)
    intended = as_axis(arm.rng.normal(85, 16, len(arm.patients)))
    first_day = arm.noise(1.4).real
    arm.rotations = np.round(first_day + arm.noise(2.8).real + (3 if effect else 0))
    arm.columns |= {
        "IOL cylinder": np.full(len(intended), 2.25),
        "Intended axis": intended,
        "IOL axis day 1": as_axis(intended + first_day),
        "IOL axis 1 month": as_axis(intended + arm.rotations),
    }
    return [arm]


def laser(recruit: Recruiter, effect: bool) -> list[Arm]:
    arm = recruit.arm("", 40, 0.1, between(0.4), fellow_share=1, mean=-0.7)
    arm.write_refraction("Pre-op", arm.measured, sphere=-4)
    arm.change = -arm.cornea if effect else 0 * arm.cornea
    arm.write_refraction("Post-op", arm.cornea + arm.change + arm.noise(0.05 if effect else 0.1))
    return [arm]


def unequal_cylinder(recruit: Recruiter, effect: bool) -> list[Arm]:
    """Any lens leaves more of a larger cylinder. With the effect, lens B leaves 1 D more along the eye's own axis."""
    arms = [recruit.arm("Lens A", 40, 0.15, between(0.75, 1.5)), recruit.arm("Lens B", 40, 0.15, between(1.75, 3))]
    for arm, missed in zip(arms, (0, 1 if effect else 0), strict=True):
        arm.write("Pre-op", arm.measured)
        sizes = np.abs(arm.measured)
        arm.write("Post-op", missed * arm.measured / sizes + arm.noise(0.11 + 0.15 * sizes), 0.25)
    return arms


def relaxing_incisions(recruit: Recruiter, effect: bool) -> list[Arm]:
    control, relaxed = (recruit.arm(name, 30, _KERATOMETER, between(1)) for name in ("Control", "LRI"))
    _operate(control, 0)
    _operate(relaxed, _cut(relaxed, steep_axis(relaxed.measured), 0.7 + relaxed.noise(0.15).real) if effect else 0)
    return [control, relaxed]


def on_axis(recruit: Recruiter, effect: bool) -> list[Arm]:
    """Both incisions flatten alike. Without the effect, neither flattens at all."""
    arms = [recruit.arm(name, 40, _KERATOMETER, between(0.75, 2)) for name in ("Temporal", "On-axis")]
    for arm, meridians in zip(arms, (_temporal(arms[0]), steep_axis(arms[1].measured)), strict=True):
        arm.columns["Incision axis"] = meridians
        _operate(arm, _cut(arm, meridians, 0.4 if effect else 0))
    return arms


def contralateral(recruit: Recruiter, effect: bool) -> list[Arm]:
    """Each patient's first eye, which is either side, has the wider incision."""
    both = recruit.arm("", 60, 0.19, fellow_share=1)
    wider = np.arange(len(both.patients)) % 2 == 0
    _operate(both, _cut(both, _temporal(both), np.where(wider & effect, 0.45, 0.2)), 0.19)
    return [_part(both, "2.8 mm", wider), _part(both, "2.2 mm", ~wider)]


def mirrored(recruit: Recruiter, effect: bool, with_incision: bool = False) -> list[Arm]:
    arms = [recruit.arm(name, 40, _KERATOMETER) for name in ("2.2 mm", "3.2 mm")]
    for arm, flattening in zip(arms, (0.2, 0.6 if effect else 0.2), strict=True):
        meridians = np.where(arm.is_right, 135, 45)
        if with_incision:
            arm.columns["Incision axis"] = meridians
        _operate(arm, _cut(arm, meridians, flattening))
    return arms


def mirrored_with_incision(recruit: Recruiter, effect: bool) -> list[Arm]:
    return mirrored(recruit, effect, with_incision=True)


def confounded(recruit: Recruiter, effect: bool) -> list[Arm]:
    """The incision is chosen by the cornea's true axis. With the effect, the superior one flattens by 0.5 D."""
    superior = recruit.arm("Superior", 40, 0.27, lambda cornea: cornea.real < 0, mean=0, by_true_cornea=True)
    temporal = recruit.arm("Temporal", 40, 0.27, lambda cornea: cornea.real >= 0, mean=0, by_true_cornea=True)
    _operate(superior, 0.5 if effect else 0, 0.27)
    _operate(temporal, 0, 0.27)
    return [superior, temporal]


def no_effect_high_cylinder(recruit: Recruiter, effect: bool) -> list[Arm]:
    arm = recruit.arm("", 60, 0.33, between(1))
    arm.columns["Incision axis"] = meridians = steep_axis(arm.measured)
    _operate(arm, _cut(arm, meridians, 0.4 if effect else 0), 0.33)
    return [arm]


def typing_slips(recruit: Recruiter, effect: bool) -> list[Arm]:
    """Among the larger cylinders, two have the flat axis for the steep one, and two a misplaced decimal point."""
    arm = recruit.arm("", 50, _KERATOMETER)
    arm.columns["Incision axis"] = meridians = _temporal(arm)
    _operate(arm, _cut(arm, meridians, 0.3 if effect else 0))
    cylinders, axes = arm.columns["Post-op cyl"], arm.columns["Post-op axis"]
    turned = arm.rng.choice(np.argsort(cylinders)[-12:], 2, replace=False)
    middling = np.setdiff1d(np.flatnonzero((cylinders > 0.4) & (cylinders < 1.3)), turned)
    tenfold = arm.rng.choice(middling, 2, replace=False)
    axes[turned] = as_axis(axes[turned] + 90)
    cylinders[tenfold] *= 10
    arm.slips = tuple(sorted([*turned.tolist(), *tenfold.tolist()]))
    return [arm]


def drop_out(recruit: Recruiter, effect: bool) -> list[Arm]:
    """With the effect, those who see well at a month stay away. Without it, as many do so by chance."""
    arm = recruit.arm("", 100, 0.15, between(1))
    left = arm.noise(0.45)
    arm.change = left - arm.cornea
    arm.write("Pre-op", arm.measured, 0.25)
    for visit in ("Week 1", "Month 1", "Month 6"):
        arm.write(visit, left + arm.noise(0.08), 0.25)
    worse_eye = np.zeros(arm.patients.max() + 1)
    np.maximum.at(worse_eye, arm.patients, arm.columns["Month 1 cyl"])
    chance = np.where(worse_eye <= 0.5, 0.7, 0.15) if effect else 0.45
    leaves = (arm.rng.random(len(worse_eye)) < chance)[arm.patients]
    for header in ("Month 6 cyl", "Month 6 axis"):
        arm.columns[header] = np.where(leaves, np.nan, arm.columns[header])
    return [arm]


def superior_only(recruit: Recruiter, effect: bool) -> list[Arm]:
    arm = recruit.arm("", 60, 0.15)
    _follow(arm, {"Month 3": 1.25 if effect else 0}, 0.15, 0.28)
    return [arm]


def superior_vs_temporal(recruit: Recruiter, effect: bool) -> list[Arm]:
    superior, temporal = (1.85, 1.6, 1.25, 1.25), (-1.1, -0.85, -0.6, -0.6)
    return _two_courses(recruit, superior if effect else temporal, temporal, 0.12)


def settled_but_noisy(recruit: Recruiter, effect: bool) -> list[Arm]:
    return _two_courses(recruit, (1.25 if effect else -0.6,) * 4, (-0.6,) * 4, 0.22)


def still_drifting(recruit: Recruiter, effect: bool) -> list[Arm]:
    arm = recruit.arm("", 60, 0.08)
    course = (0.25, 0.5, 0.75, 1.0) if effect else (0.25,) * 4
    _follow(arm, dict(zip(VISITS, course, strict=True)), 0.08, 0, step=0.01, healing=0)
    return [arm]


def two_devices(recruit: Recruiter, effect: bool) -> list[Arm]:
    """With the effect, the second device reads a quarter less."""
    arm = recruit.arm("", 80, 0.2)
    arm.write("IOLMaster", arm.measured)
    arm.write("Pentacam", (0.75 if effect else 1) * arm.cornea + arm.noise(0.2))
    return [arm]


def repeat_scans(recruit: Recruiter, effect: bool) -> list[Arm]:
    """With the effect, the last scan is shifted by 0.25 D."""
    arm = recruit.arm("", 40, 0.13)
    arm.write("Scan 1", arm.measured)
    arm.write("Scan 2", arm.cornea + arm.noise(0.13))
    arm.write("Scan 3", arm.cornea + arm.noise(0.13) + (0.25 if effect else 0))
    return [arm]


def _temporal(arm: Arm) -> Array:
    return np.where(arm.is_right, 180, 0)


def _cut(arm: Arm, meridians: Array, flattening: float | Array) -> Array:
    arm.meridians = meridians
    return -flattening * doubled(meridians)


def _operate(arm: Arm, change: complex | Array, noise: float = _KERATOMETER) -> None:
    arm.change = change + np.zeros_like(arm.cornea)
    arm.write("Pre-op", arm.measured)
    arm.write("Post-op", arm.cornea + change + arm.noise(noise))


def _toric_lens(arm: Arm, misalignment: float) -> Array:
    """What the lens nearest to the planned cylinder takes away, where it comes to lie."""
    planned = arm.measured + _POSTERIOR_CORNEA
    cylinders = _LENS_CYLINDERS[np.abs(np.abs(planned)[:, None] - _LENS_CYLINDERS).argmin(axis=1)]
    arm.rotations = np.round(arm.noise(misalignment).real)
    return cylinders * doubled(steep_axis(planned) + arm.rotations)


def _refract(arm: Arm, taken_away: float | Array, noise: float, least: float = 0.25) -> None:
    arm.change = _POSTERIOR_CORNEA - taken_away + np.zeros_like(arm.cornea)
    arm.write_refraction(_REFRACTION, arm.cornea + arm.change + arm.noise(noise), least=least)


def _follow(
    arm: Arm, course: dict[str, float], noise: float, spread: float, step: float = 0.25, healing: float = 0.42
) -> None:
    """`spread` is how much eyes' lasting responses differ. The first week adds scatter of its own."""
    own = arm.noise(spread)
    arm.write("Pre-op", arm.measured, step)
    for visit, shift in course.items():
        scatter = float(np.hypot(noise, {"Day 1": healing, "Week 1": healing / 2}.get(visit, 0)))
        arm.change = shift + own
        arm.write(visit, arm.cornea + arm.change + arm.noise(scatter), step)


def _two_courses(
    recruit: Recruiter, superior: tuple[float, ...], temporal: tuple[float, ...], noise: float
) -> list[Arm]:
    arms = [recruit.arm(name, 40, noise) for name in ("Superior", "Temporal")]
    for arm, course in zip(arms, (superior, temporal), strict=True):
        _follow(arm, dict(zip(VISITS, course, strict=True)), noise, 0.27)
    return arms


def _part(arm: Arm, name: str, eyes: Array) -> Arm:
    arrays: dict[str, Any] = {key: value[eyes] for key, value in vars(arm).items() if isinstance(value, np.ndarray)}
    columns = {header: column[eyes] for header, column in arm.columns.items()}
    return replace(arm, name=name, columns=columns, readings=[reading[eyes] for reading in arm.readings], **arrays)
