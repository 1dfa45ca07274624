"""The groups' differences in one outcome, as a sentence, as rows of a table and as JSON."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from torusgui.analysis.outcomes import Outcome
from torusgui.analysis.readings import by_group
from torusgui.analysis.results import Analysis
from torusgui.content.blocks import Table
from torusgui.content.names import group_label, in_each_group, short_group, the_group
from torusgui.content.words import (
    NONE,
    bracketed,
    capitalised,
    interval,
    number,
    p_cell,
    p_value,
    resampling_unit,
    with_interval,
)
from torusgui.stats.effects.adjusted import Difference
from torusgui.stats.patients.estimates import Estimate


@dataclass(frozen=True)
class Wording:
    noun: str
    """Such as "the cylinder left"."""
    less: str
    """What is said of the lower of two groups, such as "was left with less cylinder"."""
    adjusted: str = ""
    unit: str = "\u00a0D"
    decimals: int = 2


def with_ci(estimate: Estimate, unit: str = "\u00a0D", decimals: int = 2) -> str:
    value = f"{number(estimate.value, decimals)}{unit}"
    if estimate.low is None or estimate.high is None:
        return value
    return f"{value} (95% CI {interval((estimate.low, estimate.high), decimals)})"


def difference_sentence(analysis: Analysis, outcome: Outcome, wording: Wording) -> str:
    if not (known := outcome.differences):
        return ""
    first = analysis.terms.groups[0]
    if len(known) > 1:
        verdict = "could not be compared"
        if outcome.p is not None:
            verdict = "differed" if outcome.p < 0.05 else "did not clearly differ"
        each = in_each_group(
            analysis, {group: bracketed(*_figures(found, wording, "Holm-adjusted ")) for group, found in known.items()}
        )
        test = "" if outcome.p is None else f" ({p_value(outcome.p)})"
        return (
            f"The groups {verdict} in {wording.noun}{test}. The differences from {the_group(analysis, first)}"
            f"{wording.adjusted}{',' if wording.adjusted else ''} were {each}."
        )
    ((second, found),) = known.items()
    if found.p is not None and found.p < 0.05 and found.value:
        lower, positive = (second, _reversed(found)) if found.value < 0 else (first, found)
        size, *notes = _figures(positive, wording)
        higher, opening = first if lower == second else second, f"{wording.adjusted[2:]}, " if wording.adjusted else ""
        compared = f"{the_group(analysis, lower)} {wording.less} than {the_group(analysis, higher)}"
        return capitalised(f"{opening}{compared}, by {bracketed(size, *notes)}.")
    figures = f"{short_group(analysis, second)} minus {short_group(analysis, first)}{wording.adjusted}: "
    figures += "; ".join(_figures(found, wording))
    if found.p is None:
        return f"The difference in {wording.noun} could not be tested ({figures})."
    return f"There was no clear difference in {wording.noun} ({figures})."


def _reversed(found: Difference) -> Difference:
    value, low, high = (None if each is None else -each for each in (found.value, found.high, found.low))
    return replace(found, value=value, low=low, high=high)


def _figures(found: Difference, wording: Wording, corrected: str = "") -> list[str]:
    parts = [f"{number(found.value, wording.decimals)}{wording.unit}"]
    if found.low is not None and found.high is not None:
        parts.append(f"95% CI {interval((found.low, found.high), wording.decimals)}")
    if found.holm_p is not None:
        parts.append(corrected + p_value(found.holm_p))
    return parts


def outcomes_table(analysis: Analysis, title: str, outcomes: Mapping[str, Outcome], note: str) -> Table:
    """A row for each outcome, with a column for each group. A name that ends in (%) is a share's."""
    first = next(iter(outcomes.values()))
    arms, groups = by_group(first.means), analysis.terms.groups
    is_beside = len(first.differences) == 1
    rows = [("Eyes", *(number(mean.eyes, 0) for mean in arms.values()), *(("", "") if is_beside else ()))]
    for name, outcome in outcomes.items():
        is_share = name.endswith("(%)")
        means = [with_interval(outcome.means[arm].estimate, is_share) if arm in outcome.means else NONE for arm in arms]
        compared = {group: _cells(found, is_share) for group, found in outcome.differences.items()}
        if is_beside:
            rows.append((name, *means, *next(iter(compared.values()), ("", ""))))
            continue
        rows.append((name, *means))
        for n, label in enumerate(("less", "p against") if compared else ()):
            if any(cells := [compared.get(arm, ("", ""))[n] for arm in arms]):
                rows.append((f"\u2003{label} {group_label(analysis, groups[0])}", *cells))
    columns = ["", *(group_label(analysis, arm) for arm in arms)]
    if is_beside:
        columns += [f"{group_label(analysis, next(iter(first.differences)))} − {group_label(analysis, groups[0])}", "p"]
    note = f"Brackets hold 95% confidence intervals by {resampling_unit(analysis)}. {note}".strip()
    if len(first.differences) > 1:
        note += " p has Holm's correction over the groups."
    return Table(title, tuple(columns), "wr", rows, note)


def _cells(found: Difference, is_share: bool) -> tuple[str, str]:
    """An adjusted difference of shares can run past 100%, so only its p is printed."""
    estimate = None if found.value is None else Estimate(found.value, found.low, found.high)
    return "" if is_share else with_interval(estimate), p_cell(found.holm_p)


def differences_json(analysis: Analysis, outcome: Outcome, margin: float | None = None) -> list[dict[str, Any]]:
    names, groups = analysis.eyes.groups, analysis.terms.groups
    return [
        {
            "level": names[group],
            "reference": names[groups[0]],
            "value": found.value,
            "low": found.low,
            "high": found.high,
            "p": found.holm_p,
            "p_unadjusted": found.p,
            "within_margin": None if margin is None or found.high is None else found.high < margin,
        }
        for group, found in outcome.differences.items()
    ]
