"""Whether the study that was guessed makes sense. A check that fails tries another reading of the sheet, or asks."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np

from torusgui.clinic.study import REFRACTION, Study, Visit
from torusgui.clinic.vectors import vectors_of
from torusgui.errors import InputError
from torusgui.importing.evidence import Finding
from torusgui.importing.guessing.answers import as_back_of_cornea, turned
from torusgui.importing.guessing.arithmetic import are_no_axes
from torusgui.importing.guessing.columns import meanings
from torusgui.importing.guessing.roles import guess_roles
from torusgui.importing.meaning.headers import POSTERIOR
from torusgui.importing.meaning.times import is_plain_time
from torusgui.importing.meaning.vocabulary import words_of
from torusgui.importing.reading.study import read_study
from torusgui.importing.roles import Roles
from torusgui.importing.table import Table, listed

_ROWS = 400  # of each sheet, with the other rows of their patients
_FEWEST_EYES = 15  # for a correlation
_UNRELATED, _RELATED, _CROSSED = 0.3, 0.5, -0.5  # vector correlations
_CORRECTED = 2 / 3  # of the mean cylinder is left, or less
_LARGEST_BACK = 0.7  # dioptres, for the mean cylinder of the cornea's back
_MOST_UNASKED = 12  # readings


def checked_roles(table: Table) -> Roles:
    """The guess, once the study that it gives has been checked."""
    roles = guess_roles(table)
    try:
        study = read_study(_some_rows(table.narrowed_to(set(roles.columns)), roles), roles).study
    except InputError:
        return roles
    roles = _with_post_questioned(table, _with_crossed_turned(table, roles, study), study)
    doubts = (
        *_strangers(roles, study),
        *_no_axes(roles, study),
        *_thin_visits(roles, study),
        *_against_columns(table, roles),
        *_one_of_many(roles),
    )
    return replace(roles, findings=(*roles.findings, *doubts))


def _some_rows(table: Table, roles: Roles) -> Table:
    sheet = table.sheet_of_rows
    chosen = np.arange(len(table)) - np.searchsorted(sheet, sheet) < _ROWS
    if roles.patient:
        codes = table[roles.patient].codes
        chosen |= np.isin(codes, codes[chosen & (codes > 0)])
    return table if chosen.all() else table.take(np.flatnonzero(chosen))


def _with_crossed_turned(table: Table, roles: Roles, study: Study) -> Roles:
    """A reading that runs against the others has steep and flat swapped. Of two, the later is the one doubted."""
    related = _correlations(study)
    doubted = {found.about[0] for found in roles.outcomes.doubts if found.topic == "meridian"}
    for visit in sorted(related, key=lambda visit: (_axis(roles, visit) not in doubted, -visit.reading)):
        others = {other: r for other, r in related[visit].items() if other.reading != visit.reading}
        if not others or np.median(list(others.values())) > _CROSSED:
            continue
        axis = _axis(roles, visit)
        if axis in doubted and doubted.isdisjoint(_axis(roles, other) for other in others):
            return replace(turned(table, roles, axis), findings=roles.findings)
        text = (
            f"Are steep and flat swapped in “{axis}”? As it is read, it lies about 90° from the other readings of "
            "the same eye."
        )
        return replace(roles, findings=(*roles.findings, Finding("crossed", "none", text, (axis,))))
    return roles


def _with_post_questioned(table: Table, roles: Roles, study: Study) -> Roles:
    """Where no header speaks of a time before surgery, "Post." may be short for posterior."""
    after = [visit for visit in study.visits if not visit.before_surgery]
    says_only_post = all([word.key for word in words_of(visit.when)] == ["post"] for visit in after)
    is_told = any(header.senses & {"before", "before_surgery"} for header in meanings(table).values())
    if roles.visits or is_told or not (after and roles.before_surgery and says_only_post):
        return roles
    if any(visit.series == REFRACTION for visit in after):
        return roles
    axes = tuple(_axis(roles, visit) for visit in after)
    text = f"Is “{axes[0]}” from after surgery, or of the back of the cornea? Only “Post” suggests an operation."
    roles = as_back_of_cornea(roles, axes) if all(map(_is_like_a_back, after)) else roles
    return replace(roles, findings=(*roles.findings, Finding("surgery", "none", text, axes)))


def _strangers(roles: Roles, study: Study) -> Iterator[Finding]:
    """A reading that has nothing to do with the others of its series, though they go together."""
    related = _correlations(study)
    for visit, own in related.items() if not roles.visits else ():
        fellows = [other for other in own if other.series == visit.series]
        go_together = any(related[one].get(other, 0) > _RELATED for one, other in combinations(fellows, 2))
        if go_together and max(map(abs, own.values())) < _UNRELATED and not _is_corrected(visit, fellows):
            axis = _axis(roles, visit)
            text = f"Is “{axis}” a reading of these eyes? It is unrelated to their other readings, which go together."
            yield Finding("stranger", "none", text, (axis,))


def _no_axes(roles: Roles, study: Study) -> Iterator[Finding]:
    """The guess drops such columns where it has better ones."""
    narrow = [visit for visit in study.visits if are_no_axes(visit.axis[np.isfinite(visit.axis)])]
    # A study may well be of oblique astigmatism alone, but then all its readings are.
    for visit in narrow if not (roles.radians or roles.visits) else ():
        if len(narrow) <= len(study.visits) / 3:
            axis = _axis(roles, visit)
            text = f"Is “{axis}” an axis of astigmatism? Its values lie in too narrow a range for that to be likely."
            yield Finding("stranger", "none", text, (axis,))


def _thin_visits(roles: Roles, study: Study) -> Iterator[Finding]:
    """Most visits hold one or two eyes, or a small share of them."""
    eyes = [int(visit.is_seen.sum()) for visit in study.visits if not visit.stands_in]
    is_by_name = roles.visit_column and not any(visit.stands_in for visit in study.visits)
    if is_by_name and len(eyes) > 3 and len(study) > 8 and np.median(eyes) <= max(2, 0.1 * len(study)):
        text = f"Does “{roles.visit_column}” name the visits? Most of its values have very few eyes."
        yield Finding("order", "none", text, (roles.visit_column or "",))


def _against_columns(table: Table, roles: Roles) -> Iterator[Finding]:
    """Visits whose names are only half understood, and which those names put out of their columns' order."""
    for series in dict.fromkeys(reading.series for reading in roles.readings) if not roles.visits else ():
        own = [reading for reading in roles.complete_readings.values() if reading.series == series]
        places = [table.names.index(reading.measures[0].axis or "") for reading in own]
        steps = {later > earlier for earlier, later in pairwise(places)}
        if len(steps) > 1 and not all(is_plain_time(reading.visit) for reading in own):
            text = f"Are the visits in this order: {listed([reading.visit for reading in own])}? Their columns are not."
            yield Finding("order", "none", text, tuple(reading.measures[0].axis or "" for reading in own))


def _one_of_many(roles: Roles) -> Iterator[Finding]:
    if len(roles.readings) > _MOST_UNASKED:
        yield Finding("pair", "none", f"The sheet holds {len(roles.readings)} readings. Are the right two compared?")


def _correlations(study: Study) -> dict[Visit, dict[Visit, float]]:
    """Of each reading's vectors with each other's. The back of the cornea is known to go its own way."""
    sized = [v for v in study.visits if v.cylinder is not None and not (v.stands_in or v.series.startswith(POSTERIOR))]
    vectors = {visit: vectors_of(visit, np.arange(len(study))) for visit in sized[:40]}
    found: dict[Visit, dict[Visit, float]] = {visit: {} for visit in vectors}
    for one, other in combinations(vectors, 2):
        if (both := one.is_seen & other.is_seen).sum() >= _FEWEST_EYES:
            a, b = (vectors[visit][both] - vectors[visit][both].mean() for visit in (one, other))
            if spread := np.linalg.norm(a) * np.linalg.norm(b):
                found[one][other] = found[other][one] = float(np.vdot(a, b).real / spread)
    return found


def _is_corrected(visit: Visit, fellows: list[Visit]) -> bool:
    """Surgery that removes the astigmatism leaves little of the link between before and after."""
    across = [other for other in fellows if other.before_surgery != visit.before_surgery]
    if len(across) < len(fellows):
        return False
    sizes = [_mean_cylinder(visit), float(np.mean([_mean_cylinder(other) for other in across]))]
    before, after = sizes if visit.before_surgery else sizes[::-1]
    return after <= _CORRECTED * before or visit.series == REFRACTION


def _is_like_a_back(visit: Visit) -> bool:
    """Small, and nearly always along one meridian."""
    vectors = vectors_of(visit, np.flatnonzero(visit.is_seen)) if visit.cylinder is not None else np.empty(0)
    return len(vectors) > 0 and 0 < 0.7 * np.abs(vectors).mean() < abs(vectors.mean().real) < _LARGEST_BACK


def _mean_cylinder(visit: Visit) -> float:
    assert visit.cylinder is not None
    return float(visit.cylinder[visit.is_seen].mean())


def _axis(roles: Roles, visit: Visit) -> str:
    return roles.readings[visit.reading].measures[0].axis or ""
