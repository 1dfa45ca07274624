"""How numbers and small phrases are written."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.clinic.axes import Scale
from torusgui.clinic.vectors import from_vector
from torusgui.content.blocks import Number
from torusgui.stats.arrays import Array
from torusgui.stats.patients.estimates import Estimate

NONE = "–"
_HALF_UP = 1e-9  # so that 82.5% is printed as 83%, as a reader would round it
CANCELLED = "The analysis was cancelled. Press Resume at the foot of the window."
SYMBOLS = {"nu": "ν", "kappa": "κ", "lam": "λ", "mu1": "μ₁", "mu2": "μ₂"}


def number(value: float | None, decimals: int = 2, unit: str = "") -> str:
    if value is None:
        return NONE
    text = f"{value:z,.{decimals}f}" if not decimals else f"{value:z.{decimals}f}"
    pattern = f"0.{'0' * decimals}" if decimals else "#,##0"
    return Number.of(value, text.replace("-", "−") + unit, f'{pattern}"{unit}"' if unit else pattern)


def percent(share: float | None, decimals: int = 0) -> str:
    if share is None:
        return NONE
    return Number.of(share, f"{share + _HALF_UP:.{decimals}%}", f"0.{'0' * decimals}%" if decimals else "0%")


def interval(limits: tuple[float, float] | None, decimals: int = 2) -> str:
    return NONE if limits is None else f"{number(limits[0], decimals)} to {number(limits[1], decimals)}"


def unbroken(text: str) -> str:
    """With each p-value kept on one line."""
    return re.sub(r"\bp ([=<]) (?=\d)", "p\u00a0\\1\u00a0", text)


def p_value(p: float) -> str:
    """In one style throughout. It is never rounded across 0.05."""
    if p < 0.001:
        return "p < 0.001"
    if 0.0495 <= p < 0.05:
        return "p = 0.049"
    return f"p = {p:.{3 if p < 0.01 or 0.045 <= p < 0.055 else 2}f}" if p < 0.995 else "p > 0.99"


def p_cell(p: float | None) -> str:
    if p is None:
        return NONE
    text = p_value(p)[2:].removeprefix("= ")
    return text if text[0] in "<>" else Number.of(p, text, "0.000")


def dioptres(size: float) -> str:
    return f"{size:.2f}\u00a0D"


def reading(vector: complex) -> str:
    """A double-angle vector as a cylinder at its steep axis. One that rounds to nothing has no axis to speak of."""
    cylinder, axis = from_vector(vector)
    return dioptres(cylinder) + ("" if axis is None or cylinder < 0.005 else f"\u00a0@\u00a0{Scale(2).write(axis)}")


def turn(degrees: float) -> str:
    return f"{abs(degrees):.1f}° {'anticlockwise' if degrees >= 0 else 'clockwise'}"


def sizes_within(outline: Array) -> str:
    """From the least to the greatest size of the vectors inside a closed outline."""
    goes_round_zero = abs(np.sum(np.diff(np.unwrap(np.angle(outline))))) > np.pi
    return f"{0 if goes_round_zero else np.abs(outline).min():.2f} to {dioptres(np.abs(outline).max())}"


def with_interval(estimate: Estimate | None, as_percent: bool = False) -> str:
    if estimate is None:
        return NONE
    factor, decimals = (100, 0) if as_percent else (1, 2)
    value = number(factor * estimate.value + (_HALF_UP if as_percent else 0), decimals)
    if estimate.low is None or estimate.high is None:
        return value
    return f"{value} ({interval((factor * estimate.low, factor * estimate.high), decimals)})"


def with_ci(estimate: Estimate, unit: str = "\u00a0D", decimals: int = 2) -> str:
    value = f"{number(estimate.value, decimals)}{unit}"
    if estimate.low is None or estimate.high is None:
        return value
    return f"{value} (95% CI {interval((estimate.low, estimate.high), decimals)})"


def eyes_of_patients(analysis: Analysis, eyes: int, patients: int) -> str:
    return count(eyes, "eye") + (f" of {count(patients, 'patient')}" if analysis.cohort.knows_patients else "")


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def joined(parts: Sequence[str], word: str = "and") -> str:
    return f"{', '.join(parts[:-1])} {word} {parts[-1]}" if len(parts) > 1 else "".join(parts)


def mid_sentence(text: str) -> str:
    return text[0].lower() + text[1:]


def either_axis(scale: Scale, axes: Iterable[float]) -> str:
    return joined([scale.write(axis) for axis in axes], "or")


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def waiting(analysis: Analysis) -> str:
    return "Working…" if analysis.running else CANCELLED


def not_yet(analysis: Analysis) -> str:
    """What stands in for a result that is not there."""
    return "working…" if analysis.running else "not run"


def resampling_unit(analysis: Analysis) -> str:
    cohort = analysis.cohort
    return "patient" if cohort.knows_patients else "eye"


def bracketed(value: str, *notes: str) -> str:
    return f"{value} ({'; '.join(filter(None, notes))})" if any(notes) else value


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def out_of(share: float, eyes: int) -> str:
    return f"{percent(share)} ({round(share * eyes):,}/{eyes:,})"
