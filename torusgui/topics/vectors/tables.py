"""The tables of vectors that journals ask for."""

from torusgui.analysis.readings import arms_of, by_group, is_sequence
from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.axes import ORIENTATION_RULE, ORIENTATIONS
from torusgui.clinic.vectors import THRESHOLDS, VectorSummary, transitions
from torusgui.content.blocks import Table
from torusgui.content.names import group_label, in_order
from torusgui.content.words import NONE, interval, number, percent, reading, resampling_unit, sizes_within
from torusgui.stats.patients.estimates import MIN_PATIENTS
from torusgui.topics.vectors.stages import Panels


def titles_of(analysis: Analysis, panels: Panels) -> dict[str, str]:
    eyes = analysis.eyes
    if not eyes.has_pair:
        return {"change": "SIA"}
    if not eyes.spans_surgery:
        change = "Change" if is_sequence(analysis) else "Difference"
        return {"earlier": eyes.earlier.name, "later": eyes.later.name, "change": change}
    error = {"error": "Prediction error"} if "error" in panels.summaries else {}
    return {"earlier": eyes.earlier.name, "later": eyes.later.name, "change": "SIA", **error}


def _named(analysis: Analysis, panels: Panels) -> list[tuple[str, VectorSummary]]:
    """Groups that were treated differently are not pooled."""
    return [
        (title if group == ALL else f"{title}, {group_label(analysis, group)}", summary)
        for key, title in titles_of(analysis, panels).items()
        for group, summary in in_order(analysis, by_group(panels.summaries[key])).items()
    ]


def centroids(analysis: Analysis, panels: Panels) -> Table:
    rows = []
    for name, s in _named(analysis, panels):
        centroid = reading(s.vector), sizes_within(s.centroid_ellipse.outline(s.vector))
        size = f"{number(s.mean_magnitude)} ± {number(s.sd_magnitude)}"
        rows.append((name, number(s.eyes, 0), *centroid, number(s.total_sd), size))
    note = (
        "Each row uses every eye that has that vector. The centroid is the mean vector, with its region by "
        f"{resampling_unit(analysis)}. The mean size ignores direction, so it includes measurement noise."
    )
    if any(len(found) <= len(analysis.eyes.groups) for found in panels.summaries.values()):
        note += f" A group of fewer than {MIN_PATIENTS} patients has no row."
    columns = ("Vector", "Eyes", "Centroid", "Its size, 95% region", "Total SD (D)", "Mean size ± SD (D)")
    return Table("Mean vectors", columns, "wr", rows, note)


def sizes(analysis: Analysis, panels: Panels) -> Table:
    named = _named(analysis, panels)
    rows = []
    for name, s in named:
        sizes = number(s.median_magnitude), interval((s.least_magnitude, s.most_magnitude)), number(s.rms_magnitude)
        inside = number(s.data_polygon.eyes_inside, 0) if s.data_polygon else NONE
        rows.append((name, number(s.patients, 0), number(s.x), number(s.y), *sizes, inside))
    note = (
        "x = C cos 2a and y = C sin 2a are the centroid's, for cylinder C and steep meridian a. RMS: root mean square. "
        "“Inside” counts the eyes in the 95% polygon, which in a small study is often all. The centroid's polygon "
        "holds the truth in about 90% of studies rather than 95%, so judge by the ellipse."
    )
    if any(s.data_polygon is None for _, s in named):
        note += " Where the eyes lie at one point or on one line, there is no polygon."
    columns = ("Vector", "Patients", "x", "y", "Median size", "Range", "RMS", "Inside")
    return Table("Coordinates and sizes in dioptres", columns, "wr", rows, note)


def cumulative(analysis: Analysis, panels: Panels) -> Table:
    rows = tuple((name, *map(percent, summary.cumulative)) for name, summary in _named(analysis, panels))
    columns = ("At most (D)", *(f"{limit:.2f}" for limit in THRESHOLDS))
    return Table("Cumulative share of eyes", columns, "wr", rows)


def orientations(analysis: Analysis) -> Table:
    eyes, kinds, rows = analysis.eyes, (*ORIENTATIONS, "No cylinder"), []
    for arm, chosen in in_order(analysis, arms_of(analysis.cohort, analysis.cohort.with_vectors)).items():
        for kind, row in zip(kinds, transitions(eyes.earlier.axis[chosen], eyes.later.axis[chosen]), strict=True):
            name = kind if arm == ALL else f"{kind}, {group_label(analysis, arm)}"
            rows += [(name, *(number(n, 0) for n in (*row, sum(row))))] if sum(row) else []
    note = f"Numbers of eyes. {ORIENTATION_RULE}"
    columns = (f"{eyes.earlier.name} \\ {eyes.later.name}", *kinds, "All")
    return Table("Orientation of the two readings", columns, "wr", rows, note)
