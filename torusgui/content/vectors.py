"""The double-angle plots that journals ask for."""

from torusgui.analysis.results import Analysis, Vectors
from torusgui.analysis.stages import MIN_VECTOR_PATIENTS, has_vectors
from torusgui.clinic.axes import ORIENTATION_RULE, ORIENTATIONS, Scale
from torusgui.clinic.vectors import THRESHOLDS, VectorSummary
from torusgui.content.blocks import Block, Paragraph, Style, Table, shown
from torusgui.content.words import CANCELLED, count, number, percent
from torusgui.figures import vectors as figures


def page(analysis: Analysis) -> list[Block]:
    vectors = analysis.results.vectors
    return section(analysis, vectors, "lead") if vectors else [Paragraph(_what_is_needed(analysis), "lead")]


def section(analysis: Analysis, vectors: Vectors, style: Style = "body") -> list[Block]:
    cohort = analysis.cohort
    return [
        Paragraph(headline(analysis, vectors), style),
        shown(figures.at_each_visit(cohort, vectors)),
        _summary(analysis, vectors),
        shown(figures.of_change(cohort, vectors), figures.cumulative(cohort, vectors)),
        _cumulative(analysis, vectors),
        _transitions(analysis, vectors),
    ]


def headline(analysis: Analysis, vectors: Vectors) -> str:
    eyes = analysis.cohort.eyes
    return (
        f"From “{eyes.earlier.name}” to “{eyes.later.name}” the mean vector change is {centroid(vectors.change)}, and "
        f"the mean cylinder goes from {vectors.earlier.mean_magnitude:.2f}\u00a0D to "
        f"{vectors.later.mean_magnitude:.2f}\u00a0D."
    )


def centroid(summary: VectorSummary) -> str:
    axis = summary.centroid_axis
    return f"{summary.centroid_cylinder:.2f} D" + ("" if axis is None else f" @ {Scale(2).write(axis)}")


def _what_is_needed(analysis: Analysis) -> str:
    eyes = analysis.cohort.eyes
    if has_vectors(analysis):
        return "Working…" if analysis.running else CANCELLED
    if analysis.cohort.rules.multiplier == 1:
        return "Vector plots are for astigmatism axes. Choose multiplier 2 or 4 on the Data tab."
    if eyes.earlier.cylinder is None or eyes.later.cylinder is None:
        return (
            "Vector plots need the cylinder at both visits. If your file has them, choose their columns on the Data "
            "tab."
        )
    return f"Vector plots need a cylinder and an axis at both visits for at least {MIN_VECTOR_PATIENTS} patients."


def _summary(analysis: Analysis, vectors: Vectors) -> Table:
    cohort = analysis.cohort
    eyes = cohort.eyes
    named = [(eyes.earlier.name, vectors.earlier), (eyes.later.name, vectors.later), ("Change", vectors.change)]
    named += [(f"Change in “{eyes.groups[group]}”", summary) for group, summary in vectors.change_by_group.items()]
    rows = tuple(
        (name, centroid(s), number(s.x), number(s.y), number(s.mean_magnitude), number(s.sd_magnitude))
        for name, s in named
    )
    patients = int(eyes.clusters(cohort.with_vectors).max()) + 1
    paired = f" of {count(patients, 'patient')}" if cohort.knows_patients else ""
    note = (
        f"{count(len(cohort.with_vectors), 'eye')}{paired}, with zero and small cylinders kept and nothing imputed. "
        "x = C cos 2a and y = C sin 2a, for cylinder C and steep meridian a. The change is surgically induced "
        "astigmatism only if the earlier visit is before surgery."
    )
    if patients < len(cohort.with_vectors):
        note += " The centroid's ellipse allows for fellow eyes."
    columns = ("Vector", "Centroid", "x (D)", "y (D)", "Mean size (D)", "SD (D)")
    return Table("Centroids and magnitudes", columns, "wrrrrr", rows, note)


def _cumulative(analysis: Analysis, vectors: Vectors) -> Table:
    eyes = analysis.cohort.eyes
    named = ((eyes.earlier.name, vectors.earlier), (eyes.later.name, vectors.later), ("Change", vectors.change))
    rows = tuple((name, *map(percent, summary.cumulative)) for name, summary in named)
    columns = ("At most (D)", *(f"{limit:.2f}" for limit in THRESHOLDS))
    return Table("Cumulative share of eyes", columns, "w" + "r" * len(THRESHOLDS), rows)


def _transitions(analysis: Analysis, vectors: Vectors) -> Table:
    eyes, kinds = analysis.cohort.eyes, (*ORIENTATIONS, "No cylinder")
    rows = [
        (kind, *(number(n, 0) for n in (*row, sum(row)))) for kind, row in zip(kinds, vectors.transitions, strict=True)
    ]
    totals = [sum(column) for column in zip(*vectors.transitions, strict=True)]
    rows.append(("All", *(number(n, 0) for n in (*totals, sum(totals)))))
    note = f"Rows are “{eyes.earlier.name}” and columns are “{eyes.later.name}”. {ORIENTATION_RULE}"
    return Table("Changes of orientation", ("From \\ to", *kinds, "All"), "wrrrrr", tuple(rows), note)
