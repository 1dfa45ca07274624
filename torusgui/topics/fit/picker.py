"""Whose eyes Model fit, Regression and Torus show, and which fit each of those groups has."""

from collections.abc import Iterator

from torusgui.analysis.results import ALL, Analysis
from torusgui.analysis.stage import State
from torusgui.content.blocks import Caution
from torusgui.content.names import group_label, the_group
from torusgui.content.view import SIDE_BY_SIDE, Picked, View
from torusgui.content.words import capitalised, count, joined, resampling_unit
from torusgui.stats.toroidal.fitting import FitResult
from torusgui.stats.toroidal.joint_scores import JointLaw
from torusgui.topics.fit.group_laws import FEWEST_PATIENTS, GROUP_LAWS, OwnLaws, measured_patients, present_groups
from torusgui.topics.fit.laws import LAWS, Laws
from torusgui.topics.fit.stages import ESTIMATES


def choices(analysis: Analysis) -> list[int]:
    """The groups that can be picked. One alone is no choice."""
    groups = present_groups(analysis)
    return groups if len(groups) > 1 else []


def picked(analysis: Analysis, view: View) -> Picked:
    """The user's choice or, without one, side by side where that predicts better. The paper's protocol pools."""
    groups = choices(analysis)
    if not groups or GROUP_LAWS.state(analysis) in (State.NOT_YET, State.FAILED):
        return ALL
    if view.group is not None and view.group in (ALL, SIDE_BY_SIDE, *groups):
        return view.group
    return SIDE_BY_SIDE if is_better_by_group(analysis) and not analysis.settings.is_published_protocol else ALL


def is_waiting(analysis: Analysis, view: View) -> bool:
    """Whether a page should wait for the groups' fits, sooner than show the pooled one and then change."""
    is_pooled = view.group == ALL or (view.group is None and analysis.settings.is_published_protocol)
    return analysis.running and not is_pooled and GROUP_LAWS.state(analysis) is State.NOT_YET


def shown_groups(analysis: Analysis, view: View) -> list[int]:
    """ALL alone stands for all eyes together."""
    choice = picked(analysis, view)
    return [choice] if isinstance(choice, int) else choices(analysis)


def is_by_group(analysis: Analysis, view: View) -> bool:
    return picked(analysis, view) != ALL


def is_better_by_group(analysis: Analysis) -> bool:
    found = GROUP_LAWS.of(analysis)
    return found is not None and found.is_better


def own_laws(analysis: Analysis, group: int) -> OwnLaws | None:
    """None for all eyes, and for a group that stays pooled."""
    found = GROUP_LAWS.of(analysis)
    return found.own.get(group) if found else None


def toroidal_fit(analysis: Analysis, group: int) -> FitResult:
    own = own_laws(analysis, group)
    return own.toroidal if own else ESTIMATES(analysis).fit


def extended_fit(analysis: Analysis, group: int) -> Laws | None:
    own = own_laws(analysis, group)
    return own.laws if own else LAWS.of(analysis)


def joint_law(analysis: Analysis, key: str, group: int = ALL) -> JointLaw | None:
    """Two of the regression models are also laws of both axes together."""
    if key == "extended" and (laws := extended_fit(analysis, group)):
        return laws.extended
    return toroidal_fit(analysis, group).distribution if key == "toroidal" else None


def title(analysis: Analysis, group: int, is_pooled: bool | None = None) -> str:
    """Of a group's panel or row."""
    is_pooled = own_laws(analysis, group) is None if is_pooled is None else is_pooled
    return group_label(analysis, group) + (" (pooled fit)" if is_pooled else "")


def about_pooling(analysis: Analysis, view: View) -> Iterator[Caution]:
    """Where a model of the axis is shown that mixes groups, although the user might not expect it."""
    if not is_by_group(analysis, view):
        if is_better_by_group(analysis):
            text = (
                "A fit for each group predicts unseen patients clearly better, so this one may describe none of them."
            )
            yield Caution("pooled_groups", "This fit pools groups that differ", text, is_local=True)
        return
    if pooled := [group for group in shown_groups(analysis, view) if own_laws(analysis, group) is None]:
        yield too_small(analysis, {group: _shortfall(analysis, group) for group in pooled}, _needs(analysis))


def too_small(analysis: Analysis, shortfalls: dict[int, str], needs: str) -> Caution:
    """Why these groups stay pooled. Each shortfall completes "The Toric group …"."""
    each = joined([f"{the_group(analysis, group)} {shortfall}" for group, shortfall in shortfalls.items()])
    subject = capitalised(the_group(analysis, next(iter(shortfalls)))) if len(shortfalls) == 1 else ""
    heading = f"{subject} stays pooled" if subject else f"{len(shortfalls)} groups stay pooled"
    text = f"{needs}, and {each}. The fit of all eyes stands in, and may not suit {'it' if subject else 'them'}."
    return Caution("small_group", heading, text, is_local=True)


def _needs(analysis: Analysis) -> str:
    return f"A fit of its own needs {FEWEST_PATIENTS} {resampling_unit(analysis)}s with both axes"


def _shortfall(analysis: Analysis, group: int) -> str:
    patients = measured_patients(analysis.cohort, group)
    if patients < FEWEST_PATIENTS:
        return f"has {patients or 'none'}"
    return f"has {count(patients, resampling_unit(analysis))} whose first axes are all the same"
