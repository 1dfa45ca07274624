"""Each question's answer on page one, against the truth.

Claims are read from the page's words. Intervals are those that it prints, taken before they are rounded.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from tools.checks.page_one import Page
from tools.checks.studies import Truth
from tools.checks.study_designs import VISITS
from torusgui.analysis.outcomes import Outcome
from torusgui.analysis.results import ALL
from torusgui.analysis.terms import terms_of
from torusgui.clinic.vectors import Ellipse
from torusgui.stats.circular import unit
from torusgui.stats.effects.adjusted import Difference
from torusgui.stats.patients.estimates import Estimate
from torusgui.topics.agreement.stages import AGREEMENT, REPEATABILITY
from torusgui.topics.effects.stages import EFFECTS
from torusgui.topics.follow_up.stages import STABILITY
from torusgui.topics.incision.stages import FLATTENING
from torusgui.topics.residual.stages import RESIDUAL
from torusgui.topics.rotation.stages import ROTATIONS, final_of
from torusgui.topics.traps.stages import SLIPS
from torusgui.topics.vectors.stages import VECTORS

_INTERVAL = r"\(95% CI (?P<low>-?[\d.]+) to (?P<high>-?[\d.]+)\)"
_LEFT_OPEN = "can be claimed or ruled out|so they are not compared"
_AGAINST_ZERO = r"in size; p [<=>] (?P<p>[\d.]+) against zero"


@dataclass(frozen=True)
class Judgement:
    finds_effect: bool
    """Whether the page gives the conclusion that is right when the effect is there."""
    claims: bool
    """Whether it says something that is false when there is none."""
    covers: tuple[bool, ...]
    """For each leading interval that it prints."""
    also: Mapping[str, tuple[bool, ...]] = field(default_factory=dict)
    """Other things that are counted, by name."""


Judge = Callable[[Page, Truth], Judgement]


def cylinder_difference(page: Page, truth: Truth) -> Judgement:
    said = page.which(
        r"[Tt]he ([^,]{1,12}) group was left with less cylinder", r"no clear difference in the (?:\w+ )?cylinder left"
    )
    lower = said[1] if said.groups() else None
    return _of_difference(page, truth, lower, RESIDUAL(page.analysis).after, truth.cylinder_difference)


def non_inferiority(page: Page, truth: Truth) -> Judgement:
    said = page.which(rf"the {truth.groups[1]} group was (non-inferior|inferior|not shown to be)")
    return replace(cylinder_difference(page, truth), also={"called non-inferior": (said[1] == "non-inferior",)})


def flattening_difference(page: Page, truth: Truth) -> Judgement:
    said = page.which(r"[Tt]he ([^,]{1,12}) group had less flattening", "no clear difference in flattening")
    lower = said[1] if said.groups() else None
    return _of_difference(page, truth, lower, FLATTENING(page.analysis).flattening, truth.flattening_difference)


def cylinder_fall(page: Page, truth: Truth) -> Judgement:
    """The readings can truly fall with no surgery, so a fall is a false claim only without the caution that says so."""
    assert truth.cylinder_fall
    said = page.which("That is a fall", "That is a rise", "could be chance")[0]
    fell, rose = said.endswith("fall"), said.endswith("rise")
    claims = rose or (fell and "regression_to_mean" not in page.cautions)
    covers = holds(RESIDUAL(page.analysis).fall.means[ALL].estimate, truth.cylinder_fall[0])
    return Judgement(fell, claims, (covers,), {"a fall is stated": (fell,)})


def drop_out(page: Page, truth: Truth) -> Judgement:
    """The effect is that those who see well stay away."""
    is_warned = "drop_out" in page.cautions
    is_last = page.which(r"At month (\d), the mean cylinder was")[1] == "6"
    also = {"reports month 6": (is_last,)}
    return Judgement(is_warned, is_warned, cylinder_fall(page, truth).covers, also)


def vector_effect(page: Page, truth: Truth) -> Judgement:
    assert truth.vector_effect is not None
    said = page.which("groups differed in the SIA", "did not clearly differ in the SIA", _LEFT_OPEN)[0]
    (effect,) = EFFECTS(page.analysis).on_vectors[0].effects
    found, expected = complex(effect.x, effect.y), _sign_of_contrast(page, truth) * truth.vector_effect
    differed, is_aligned = said.startswith("groups differed"), (found * expected.conjugate()).real > 0
    covers = bool(effect.region and effect.region.holds(expected - found))
    is_printed = re.search(r"in the SIA as a vector \([^)]*95% confidence region", page.text)
    also = {"left open": (bool(re.search(_LEFT_OPEN, said)),)}
    return Judgement(differed and is_aligned, differed, (covers,) if is_printed else (), also)


def mirrored(page: Page, truth: Truth) -> Judgement:
    """Once mirrored, every incision lies at 135°, where flattening is a vector at 45°."""
    assert truth.flattening_difference is not None
    remedied, unaided = page.after_remedy("mirrored_incisions"), vector_effect(page, truth)
    if remedied is not page:
        truth = replace(truth, vector_effect=1j * truth.flattening_difference)
    also = {"a difference is claimed before the remedy": (unaided.claims,)}
    return replace(vector_effect(remedied, truth), also=also)


def flattening(page: Page, truth: Truth) -> Judgement:
    assert truth.flattening
    said = page.which(rf"flattening at the incision's meridian was -?[\d.]+ D {_INTERVAL}")
    flattens, steepens = float(said["low"]) > 0, float(said["high"]) < 0
    covers = holds(FLATTENING(page.analysis).flattening.means[ALL].estimate, truth.flattening[0])
    return Judgement(flattens, flattens or steepens, (covers,))


def flattening_on_axis(page: Page, truth: Truth) -> Judgement:
    """Noise adds to such flattening, so the page must say that, give no interval, and not offer it to a calculator."""
    said = page.which(rf"flattening at the incision's meridian was (?P<mean>-?[\d.]+) D(?: {_INTERVAL})?")
    if said["low"]:
        return replace(flattening(page, truth), finds_effect=False)
    is_warned = "flattening is measurement noise" in page.text and "lens calculator" not in page.text
    return Judgement(float(said["mean"]) > 0 and is_warned, not is_warned, ())


def flattening_with_slips(page: Page, truth: Truth) -> Judgement:
    slips = SLIPS.of(page.analysis)
    flagged = page.analysis.cohort.eyes.row[list(slips.eyes)].tolist() if slips else []
    also = {
        "slips flagged": tuple(row in flagged for row in truth.slip_rows),
        "flattening is found before the remedy": (flattening(page, truth).finds_effect,),
    }
    return replace(flattening(page.after_remedy("suspect_readings"), truth), also=also)


def sia(page: Page, truth: Truth) -> Judgement:
    assert truth.sia
    claims, change = float(page.which(_AGAINST_ZERO)["p"]) < 0.05, VECTORS(page.analysis).change
    found = complex(change.x, change.y)
    covers = _inside(change.centroid_ellipse, truth.sia[0] - found)
    return Judgement(claims and (found * truth.sia[0].conjugate()).real > 0, claims, (covers,))


def stability(page: Page, truth: Truth) -> Judgement:
    """Settled eyes are also stable from any later visit. To name an earlier one, or a drift, is a false claim."""
    assert truth.last_step
    page.which("stable from", "still changing", "neither shown nor ruled out")
    is_changing = "still changing" in page.text
    start = next(
        (visit for visit in VISITS if f"The mean astigmatism was stable from {visit.lower()}:" in page.text), None
    )
    groups = STABILITY(page.analysis).groups
    steps = [(group.to_last[-1].change, step) for group, step in zip(groups, truth.last_step, strict=True)]
    covers = tuple(bool(c and _inside(c.ellipse, step - complex(c.x, c.y))) for c, step in steps)
    also = {"single groups called stable": tuple(group.verdict == "stable" for group in groups)}
    if truth.stable_from is None:
        return Judgement(is_changing, start is not None, covers, also)
    is_early = start is not None and VISITS.index(start) < VISITS.index(truth.stable_from)
    return Judgement(start is not None and not is_early, is_changing or is_early, covers, also)


def rotation(page: Page, truth: Truth) -> Judgement:
    """The effect is a turn in one direction."""
    assert truth.absolute_rotation is not None
    page.which("mean absolute rotation")
    final = final_of(ROTATIONS(page.analysis).courses.overall)
    assert final is not None
    also = {"the table's signed interval leaves out zero": (not holds(final.signed, 0),)}
    covers = holds(final.absolute, truth.absolute_rotation)
    return Judgement("anticlockwise" in page.text, "clockwise" in page.text, (covers,), also)


def bias(page: Page, truth: Truth) -> Judgement:
    assert truth.bias is not None
    said = page.which(rf"Pentacam minus IOLMaster, was -?[\d.]+ D {_INTERVAL}")
    is_lower, is_higher = float(said["high"]) < 0, float(said["low"]) > 0
    covers = holds(AGREEMENT(page.analysis).bias, truth.bias)
    return Judgement(is_lower if truth.bias < 0 else is_higher, is_lower or is_higher, (covers,))


def repeatability(page: Page, truth: Truth) -> Judgement:
    """The effect is that one scan is shifted from the others."""
    assert truth.within_sd is not None
    page.which("the within-eye SD")
    claims = page.which("scans differed systematically", "No later scan differed")[0].startswith("scans")
    covers = holds(REPEATABILITY(page.analysis).within_sd, truth.within_sd)
    return Judgement(claims and "scan 3" in page.text, claims, (covers,))


def holds(interval: Estimate | Difference, value: float) -> bool:
    return interval.low is not None and interval.high is not None and interval.low <= value <= interval.high


def difference_holds(page: Page, truth: Truth, outcome: Outcome, difference: float) -> bool:
    (found,) = outcome.differences.values()
    return holds(found, _sign_of_contrast(page, truth) * difference)


def _of_difference(page: Page, truth: Truth, lower: str | None, outcome: Outcome, expected: float | None) -> Judgement:
    assert expected is not None
    truly_lower = truth.groups[1] if expected < 0 else truth.groups[0]
    return Judgement(lower == truly_lower, lower is not None, (difference_holds(page, truth, outcome, expected),))


def _sign_of_contrast(page: Page, truth: Truth) -> int:
    """The application chooses its own reference group."""
    cohort = page.analysis.cohort
    return 1 if cohort.eyes.groups[terms_of(cohort).groups[0]] == truth.groups[0] else -1


def _inside(ellipse: Ellipse | None, offset: complex) -> bool:
    if ellipse is None:
        return False
    turned = offset * complex(unit(-ellipse.direction))
    return (turned.real / ellipse.long) ** 2 + (turned.imag / ellipse.short) ** 2 <= 1
