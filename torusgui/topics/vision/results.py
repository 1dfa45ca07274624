"""The standard results of a set of eyes. Each uses every eye that has its values."""

from dataclasses import dataclass

import numpy as np

from torusgui.analysis.vision import Vision
from torusgui.clinic.acuity import LINE, OFF_THE_CHART
from torusgui.clinic.study import Number
from torusgui.stats.arrays import Array, Mask

DENOMINATORS = (12.5, 16, 20, 25, 32, 40, 50, 63, 80, 100)
ERROR_EDGES = (0.135, 0.505, 1.005, 1.505, 2.005)
_SLACK = 1e-9


@dataclass(frozen=True)
class Spread:
    eyes: int
    mean: float
    sd: float | None


@dataclass(frozen=True)
class Share:
    count: int
    eyes: int

    @property
    def value(self) -> float:
        return self.count / self.eyes


@dataclass(frozen=True)
class Results:
    """Each array holds only the eyes that have a value. Off the chart is infinite."""

    vision: Vision
    eyes: Mask

    def of(self, measured: Number | None) -> Array:
        return np.full(self.eyes.sum(), np.nan) if measured is None else measured.values[self.eyes]

    @property
    def udva(self) -> Array:
        return known(self.of(self.vision.distance_udva))

    @property
    def cdva(self) -> Array:
        return known(self.of(self.vision.cdva))

    @property
    def aimed_off_plano(self) -> int:
        return len(known(self.of(self.vision.udva))) - len(self.udva)

    @property
    def reference(self) -> Array:
        """Of the eyes that have a UDVA."""
        udva, reference = self.of(self.vision.distance_udva), self.of(self.vision.reference)
        return known(reference[~np.isnan(udva)])

    @property
    def lines_against_reference(self) -> Array:
        return lines_gained(self.of(self.vision.reference), self.of(self.vision.distance_udva))

    @property
    def lines_of_cdva(self) -> Array:
        return lines_gained(self.of(self.vision.cdva_before), self.of(self.vision.cdva))

    @property
    def efficacy(self) -> Array:
        return _decimal_ratios(self.of(self.vision.distance_udva), self.of(self.vision.reference))

    @property
    def safety(self) -> Array:
        return _decimal_ratios(self.of(self.vision.cdva), self.of(self.vision.cdva_before))

    @property
    def errors(self) -> Array:
        return known(self.of(self.vision.error))

    @property
    def attempted_and_achieved(self) -> tuple[Array, Array]:
        """Of all the eyes, with NaN."""
        before = self.of(self.vision.equivalent_before)
        return before - self.vision.target[self.eyes], before - self.of(self.vision.equivalent)

    @property
    def later_changes(self) -> Array:
        """In the spherical equivalent, from the first visit after surgery to the last."""
        after = [each for each in self.vision.equivalents if not each.before_surgery]
        return known(self.of(after[-1]) - self.of(after[0])) if len(after) > 1 else np.empty(0)


def known(values: Array) -> Array:
    return values[~np.isnan(values)]


def spread(values: Array) -> Spread | None:
    values = values[np.isfinite(values)]
    sd = float(values.std(ddof=1)) if len(values) > 1 else None
    return Spread(len(values), float(values.mean()), sd) if len(values) else None


def share(are_counted: Mask) -> Share | None:
    return Share(int(are_counted.sum()), len(are_counted)) if len(are_counted) else None


def seeing(acuities: Array, denominator: float) -> Share | None:
    """Charts round their lines, so 6/9.5 and logMAR 0.2 both reach 20/32."""
    exact = np.log10(denominator / 20)
    return share(acuities <= max(exact, round(exact, 1)) + _SLACK)


def within(values: Array, limit: float) -> Share | None:
    return share(np.abs(values) <= limit + _SLACK)


def lines_gained(first: Array, second: Array) -> Array:
    """Rounded half away from zero. An eye that leaves or joins the chart has changed by more than any bin holds."""
    compared = ~np.isnan(first) & ~np.isnan(second) & ((first != OFF_THE_CHART) | (second != OFF_THE_CHART))
    gain = (first[compared] - second[compared]) / LINE
    return np.sign(gain) * np.floor(np.abs(gain) + 0.5 + _SLACK)


def line_counts(lines: Array, most_gained: int) -> list[int]:
    """From three or more lost."""
    return np.bincount(np.clip(lines, -3, most_gained).astype(int) + 3, minlength=most_gained + 4).tolist()


def error_counts(errors: Array) -> list[int]:
    """A tie goes towards zero."""
    outwards = np.searchsorted(ERROR_EDGES, np.abs(errors) - _SLACK)
    places = len(ERROR_EDGES) + np.sign(errors).astype(int) * outwards
    return np.bincount(places, minlength=2 * len(ERROR_EDGES) + 1).tolist()


def _decimal_ratios(acuities: Array, references: Array) -> Array:
    on_the_chart = np.isfinite(acuities) & np.isfinite(references)
    return 10 ** (references[on_the_chart] - acuities[on_the_chart])
