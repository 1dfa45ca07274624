"""Each question's answer on page one, against the truth.

Claims are read from the page's words. Intervals are those that it prints, taken before they are rounded.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from tools.checks.page_one import Page
from tools.checks.studies import Truth
from tools.checks.study_designs import VISITS
from torusgui.clinic.comparison import Value
from torusgui.clinic.vectors import Ellipse
from torusgui.stats.circular import unit
from torusgui.stats.patients.estimates import Estimate
from torusgui.topics.agreement.stages import METHODS
from torusgui.topics.follow_up.stages import STABILITY
from torusgui.topics.question.answer import Answer
from torusgui.topics.question.wording import Wording
from torusgui.topics.rotation.stages import ROTATIONS, final_of
from torusgui.topics.traps.stages import SLIPS

NO_CLAIM = "was alike|cannot tell whether|could hide a difference"
_INTERVAL = r"\(95% CI (?P<low>-?[\d.]+) to (?P<high>-?[\d.]+)"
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
    return _of_difference(page, truth, page.answer("cylinder"), truth.cylinder_difference)


def non_inferiority(page: Page, truth: Truth) -> Judgement:
    said = page.which(rf"the {truth.groups[1]} group was (non-inferior|inferior|not shown to be)")
    return replace(cylinder_difference(page, truth), also={"called non-inferior": (said[1] == "non-inferior",)})


def flattening_difference(page: Page, truth: Truth) -> Judgement:
    return _of_difference(page, truth, page.answer("flattening"), truth.flattening_difference)


def cylinder_fall(page: Page, truth: Truth) -> Judgement:
    """A fall with no effect is a false claim, though the caution of regression to the mean goes with it."""
    assert truth.cylinder_fall
    said = page.which("That is a fall", "That is a rise", "could be chance")[0]
    change = page.answer("cylinder").means[0].change
    assert change is not None
    return Judgement(said.endswith("fall"), said.startswith("That is"), (holds(change, -truth.cylinder_fall[0]),))


def drop_out(page: Page, truth: Truth) -> Judgement:
    """The effect is that those who see well stay away."""
    is_warned = "drop_out" in page.cautions
    is_last = page.which(r"At month (\d), the mean cylinder left was")[1] == "6"
    also = {"reports month 6": (is_last,)}
    return Judgement(is_warned, is_warned, cylinder_fall(page, truth).covers, also)


def vector_effect(page: Page, truth: Truth) -> Judgement:
    assert truth.vector_effect is not None
    if not page.has("sia"):
        return Judgement(False, False, (), {"left open": (True,)})
    answer = page.answer("sia")
    said = page.which("SIA as a vector differed", NO_CLAIM, within=page.says_of(answer))[0]
    found, expected = answer.pairs[0].difference, _sign_of_contrast(page, truth, answer) * truth.vector_effect
    differed, is_aligned = said.endswith("differed"), (found.point * expected.conjugate()).real > 0
    is_printed = "95% confidence region" in page.says_of(answer)
    also = {"left open": (not differed and not is_printed,)}
    return Judgement(differed and is_aligned, differed, (holds(found, expected),) if is_printed else (), also)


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
    covers = holds(page.answer("flattening").means[0].mean, truth.flattening[0])
    return Judgement(flattens, flattens or steepens, (covers,))


def flattening_on_axis(page: Page, truth: Truth) -> Judgement:
    """Noise adds to such flattening, so the page must say that, and not offer it to a calculator."""
    said = page.which(rf"flattening at the incision's meridian was (?P<mean>-?[\d.]+) D(?: {_INTERVAL})?")
    is_warned = "regression_to_mean" in page.cautions and "lens calculator" not in page.text
    covers = flattening(page, truth).covers if said["low"] else ()
    return Judgement(float(said["mean"]) > 0 and is_warned, bool(said["low"]) or not is_warned, covers)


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
    answer = page.answer("sia")
    claims, found = float(page.which(_AGAINST_ZERO, within=page.says_of(answer))["p"]) < 0.05, answer.means[0].mean
    return Judgement(
        claims and (found.point * truth.sia[0].conjugate()).real > 0, claims, (holds(found, truth.sia[0]),)
    )


def stability(page: Page, truth: Truth) -> Judgement:
    """Settled eyes are also stable from any later visit. To name an earlier one, or a drift, is a false claim."""
    assert truth.last_step
    page.which("stable from", "still changing", "neither shown nor ruled out")
    is_changing = "still changing" in page.text or "a clear change" in page.text
    start = next(
        (visit for visit in VISITS if f"The mean astigmatism was stable from {visit.lower()}:" in page.text), None
    )
    groups = STABILITY(page.analysis).groups
    steps = [(group.to_last[-1].change, step) for group, step in zip(groups, truth.last_step, strict=True)]
    covers = tuple(bool(c and _inside(c.ellipse, step - complex(c.x, c.y))) for c, step in steps)
    also = {"single groups called stable": tuple(group.verdict == "stable" for group in groups)}
    if truth.stable_from is None:
        return Judgement("still changing" in page.text, start is not None, covers, also)
    is_early = start is not None and VISITS.index(start) < VISITS.index(truth.stable_from)
    return Judgement(start is not None and not is_early, is_changing or is_early, covers, also)


def rotation(page: Page, truth: Truth) -> Judgement:
    """The effect is a turn in one direction."""
    assert truth.absolute_rotation is not None
    page.which("mean misalignment")
    final = final_of(ROTATIONS(page.analysis).courses.overall)
    assert final is not None
    also = {"the table's signed interval leaves out zero": (not holds(final.signed, 0),)}
    covers = holds(page.answer("misalignment").means[0].mean, truth.absolute_rotation)
    return Judgement("anticlockwise" in page.text, "clockwise" in page.text, (covers,), also)


def bias(page: Page, truth: Truth) -> Judgement:
    assert truth.bias is not None
    answer = page.answer("cylinder")
    said = page.which("was (lower|higher) with Pentacam", NO_CLAIM, within=page.says_of(answer))
    direction = said[1] if said.groups() else None
    covers = holds(answer.pairs[0].difference, truth.bias)
    return Judgement(direction == ("lower" if truth.bias < 0 else "higher"), direction is not None, (covers,))


def repeatability(page: Page, truth: Truth) -> Judgement:
    """The effect is that one scan is shifted from the others."""
    assert truth.within_sd is not None
    page.which("the within-eye SD")
    said = page.says_of(page.answer("reading"))
    claims = page.which("differed between the methods", NO_CLAIM, within=said)[0].startswith("differed")
    covers = holds(METHODS(page.analysis).devices[0].within_sd, truth.within_sd)
    return Judgement(claims and "scan 3 minus" in said.lower(), claims, (covers,))


def holds(interval: Estimate | Value, value: complex) -> bool:
    if isinstance(interval, Value) and interval.x is not None:
        return _inside(interval.region, value - interval.point)
    return interval.low is not None and interval.high is not None and interval.low <= value.real <= interval.high


def _of_difference(page: Page, truth: Truth, answer: Answer, expected: float | None) -> Judgement:
    assert expected is not None
    said = page.which(r"was (lower|higher) in the (.+?) group than", NO_CLAIM, within=page.says_of(answer))
    is_second_lower = said.groups() and (said[1] == "lower") == (said[2] == truth.groups[1])
    covers = holds(answer.pairs[0].difference, _sign_of_contrast(page, truth, answer) * expected)
    return Judgement(bool(said.groups()) and is_second_lower == (expected < 0), bool(said.groups()), (covers,))


def _sign_of_contrast(page: Page, truth: Truth, answer: Answer) -> int:
    """The application chooses its own reference group."""
    return 1 if Wording(page.analysis, answer).label(answer.pairs[0].reference) == truth.groups[0] else -1


def _inside(ellipse: Ellipse | None, offset: complex) -> bool:
    if ellipse is None:
        return False
    turned = offset * complex(unit(-ellipse.direction))
    return (turned.real / ellipse.long) ** 2 + (turned.imag / ellipse.short) ** 2 <= 1
