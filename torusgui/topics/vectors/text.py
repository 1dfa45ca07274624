"""The double-angle plots and tables that journals ask for."""

from torusgui.analysis.readings import panel_vectors
from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.axes import ORIENTATION_RULE, ORIENTATIONS
from torusgui.clinic.group_tests import GroupTests
from torusgui.clinic.vectors import THRESHOLDS, VectorSummary
from torusgui.content import words
from torusgui.content.blocks import Block, Paragraph, Style, Table, shown
from torusgui.content.view import View
from torusgui.content.words import NONE, count, dioptres, joined, number, p_cell, p_value, percent, reading
from torusgui.stats.patients.estimates import MIN_PATIENTS
from torusgui.topics.vectors import figures
from torusgui.topics.vectors.stages import PANELS, VECTORS, PairedVectors, Panels

_ONLY_IN_FULL = 2  # the last tables
_TESTED = {
    "mean_magnitude": "Mean size (D)",
    "mean_distance": "Scatter (D)",
    "within_half": "Within 0.50 D",
    "within_one": "Within 1.00 D",
}


def section(analysis: Analysis, view: View) -> list[Block]:
    blocks = _blocks(analysis, view, "body")
    return blocks[:-_ONLY_IN_FULL] if view.report.short else blocks


def _blocks(analysis: Analysis, view: View, style: Style) -> list[Block]:
    cohort, vectors, panels = analysis.cohort, VECTORS.of(analysis), PANELS.of(analysis)
    assert vectors is not None and panels is not None
    return [
        Paragraph(f"{headline(analysis, vectors)} {between_groups(analysis)}".strip(), style),
        shown(figures.standard_panels(cohort, panels, panel_vectors(cohort), _titles(analysis, panels), view.regions)),
        _centroids(analysis, panels),
        _magnitudes(analysis, panels),
        *_tests(analysis, panels),
        _cumulative(analysis, panels),
        _transitions(analysis, vectors),
    ]


def headline(analysis: Analysis, vectors: PairedVectors) -> str:
    eyes, change = analysis.cohort.eyes, vectors.change
    first, second = f"“{eyes.earlier.name}”", f"“{eyes.later.name}”"
    before, after = dioptres(vectors.earlier.mean_magnitude), dioptres(vectors.later.mean_magnitude)
    test = "" if change.centroid_p is None else f" ({p_value(change.centroid_p)} for a consistent direction)"
    size = (
        f"{reading(complex(change.x, change.y))} as a mean vector{test}, and {dioptres(change.mean_magnitude)} in "
        "mean size"
    )
    if not eyes.is_in_time:
        return f"The mean cylinder is {before} in {first} and {after} in {second}. {second} minus {first} is {size}."
    what = "The surgically induced astigmatism (SIA)" if eyes.spans_surgery else "The change"
    return (
        f"From {first} to {second}, in the {count(len(analysis.cohort.with_vectors), 'eye')} seen at both, the mean "
        f"cylinder went from {before} to {after}. {what} was {size}."
    )


def between_groups(analysis: Analysis) -> str:
    """Which technique induces less."""
    panels, eyes = PANELS.of(analysis), analysis.cohort.eyes
    tests = panels.tests.get("change") if panels and eyes.spans_surgery else None
    if tests is None or len(tests.compared) < 2:
        return ""
    means = {group: tests.mean_magnitude.values[group] or 0.0 for group in tests.compared}
    sizes = joined([f"{dioptres(mean)} with “{eyes.groups[group]}”" for group, mean in means.items()])
    small = [f"“{eyes.groups[group]}”" for group in tests.mean_magnitude.values if group not in tests.compared]
    left_out = f" Too few patients had {joined(small, 'or')} for a comparison." if small else ""
    if (p := tests.mean_magnitude.holm_p) is None:
        return f"The mean size of the surgically induced astigmatism was {sizes}.{left_out}"
    if p >= 0.05:
        return (
            f"The mean size of the surgically induced astigmatism was {sizes}, which is no clear difference "
            f"({p_value(p)}).{left_out}"
        )
    least = eyes.groups[min(means, key=means.__getitem__)]
    verdict = (
        f"“{least}” induced less astigmatism"
        if len(means) == 2
        else f"The groups differ in the astigmatism that they induced, and “{least}” induced least"
    )
    return f"{verdict}: its mean size was {sizes} ({p_value(p)}).{left_out}"


def _titles(analysis: Analysis, panels: Panels) -> dict[str, str]:
    eyes = analysis.cohort.eyes
    if not eyes.spans_surgery:
        change = "Change" if eyes.is_in_time else "Difference"
        return {"earlier": eyes.earlier.name, "later": eyes.later.name, "change": change}
    if "error" in panels.summaries:
        return {"earlier": eyes.earlier.name, "change": "SIA", "error": "Prediction error", "later": eyes.later.name}
    return {"earlier": eyes.earlier.name, "change": "SIA", "later": f"{eyes.later.name} (error from a zero target)"}


def _named(analysis: Analysis, panels: Panels) -> list[tuple[str, VectorSummary]]:
    eyes = analysis.cohort.eyes
    titles = _titles(analysis, panels) | {"later": eyes.later.name}
    return [
        (title if group == ALL else f"\u2003{eyes.groups[group]}", summary)
        for key, title in titles.items()
        for group, summary in panels.summaries[key].items()
    ]


def _centroids(analysis: Analysis, panels: Panels) -> Table:
    named, rows = _named(analysis, panels), []
    for name, s in named:
        inside = number(s.data_polygon.eyes_inside, 0) if s.data_polygon else NONE
        counts = number(s.eyes, 0), number(s.patients, 0)
        rows.append(
            (
                name,
                *counts,
                reading(complex(s.x, s.y)),
                number(s.x),
                number(s.y),
                number(s.total_sd),
                p_cell(s.centroid_p),
                inside,
            )
        )
    note = (
        "Each row uses every eye that has that vector, with zero cylinders kept and nothing imputed. x = C cos 2a "
        "and y = C sin 2a, for cylinder C and steep meridian a. p tests the centroid against zero, by "
        f"{words.resampling_unit(analysis)}. “Inside” counts the eyes in the 95% polygon, which in a small study is "
        "often all. The centroid's polygon holds the truth in about 90% of studies rather than 95%, so judge by p."
    )
    if any(s.data_polygon is None for _, s in named):
        note += " Where the eyes lie at one point or on one line, there is no polygon."
    if any(len(found) <= len(analysis.cohort.eyes.groups) for found in panels.summaries.values()):
        note += f" A group of fewer than {MIN_PATIENTS} patients has no row."
    columns = ("Vector", "Eyes", "Patients", "Centroid", "x (D)", "y (D)", "Total SD (D)", "p", "Inside")
    return Table("Centroids", columns, "w" + "r" * 8, tuple(rows), note)


def _magnitudes(analysis: Analysis, panels: Panels) -> Table:
    rows = tuple(
        (
            name,
            *map(number, (s.mean_magnitude, s.sd_magnitude, s.median_magnitude)),
            f"{number(s.least_magnitude)} to {number(s.most_magnitude)}",
            number(s.rms_magnitude),
        )
        for name, s in _named(analysis, panels)
    )
    return Table("Sizes in dioptres", ("Vector", "Mean", "SD", "Median", "Range", "Root mean square"), "wrrrrr", rows)


def _tests(analysis: Analysis, panels: Panels) -> list[Table]:
    groups, titles = analysis.cohort.eyes.groups, _titles(analysis, panels) | {"later": analysis.cohort.eyes.later.name}

    def rows_of(title: str, tests: GroupTests) -> list[tuple[str, ...]]:
        rows: list[tuple[str, ...]] = []
        for name, measure in _TESTED.items():
            test, write = getattr(tests, name), percent if name.startswith("within") else number
            rows.append(
                (
                    title * (not rows),
                    measure,
                    *(write(test.values.get(g)) for g in range(len(groups))),
                    p_cell(test.holm_p),
                )
            )
        return rows

    rows = tuple(
        row for key, title in titles.items() if key in panels.tests for row in rows_of(title, panels.tests[key])
    )
    note = (
        "Scatter is the mean distance from the group's own centroid. Groups are permuted by "
        f"{words.resampling_unit(analysis)}, and p has Holm's correction for each vector's four tests. These are not "
        "adjusted for the first reading. A group of fewer than three patients is not tested."
    )
    return (
        [Table("Sizes by group", ("Vector", "Measure", *groups, "p"), "ll" + "r" * (len(groups) + 1), rows, note)]
        if rows
        else []
    )


def _cumulative(analysis: Analysis, panels: Panels) -> Table:
    rows = tuple((name, *map(percent, summary.cumulative)) for name, summary in _named(analysis, panels))
    columns = ("At most (D)", *(f"{limit:.2f}" for limit in THRESHOLDS))
    return Table("Cumulative share of eyes", columns, "w" + "r" * len(THRESHOLDS), rows)


def _transitions(analysis: Analysis, vectors: PairedVectors) -> Table:
    eyes, kinds = analysis.cohort.eyes, (*ORIENTATIONS, "No cylinder")
    rows = [
        (kind, *(number(n, 0) for n in (*row, sum(row)))) for kind, row in zip(kinds, vectors.transitions, strict=True)
    ]
    totals = [sum(column) for column in zip(*vectors.transitions, strict=True)]
    rows.append(("All", *(number(n, 0) for n in (*totals, sum(totals)))))
    note = f"Rows are “{eyes.earlier.name}” and columns are “{eyes.later.name}”. {ORIENTATION_RULE}"
    return Table("Changes of orientation", ("From \\ to", *kinds, "All"), "wrrrrr", tuple(rows), note)
