"""The journals' standard graphs: nine for corneal surgery, and four for a lens."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from torusgui.analysis.readings import has_before_and_after, misses_the_lens, panel_vectors, targets
from torusgui.analysis.results import ALL, Analysis
from torusgui.clinic.acuity import Notation, write_acuity
from torusgui.clinic.alpins import ANGLE_EDGES, CYLINDER_EDGES, EyeIndices, angle_counts, counts_up_to, eye_indices
from torusgui.clinic.study import Number
from torusgui.content.names import at_time, bare, the_group
from torusgui.content.words import count, number, percent, sentences
from torusgui.figures.drawing import lettered, rows_of, thinning_note
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.stats.arrays import Array
from torusgui.topics.vision import panels
from torusgui.topics.vision.panels import categories, histogram, shares_of, staggered
from torusgui.topics.vision.results import (
    DENOMINATORS,
    Results,
    Share,
    error_counts,
    known,
    line_counts,
    seeing,
    share,
    spread,
    within,
)
from torusgui.topics.vision.text import notation_of, reference_name, the_target

_LONGEST_VISIT = 14  # letters
_MOST_TICKS = 6
_ASPECTS = {1: 0.62, 2: 0.64, 3: 1.1}  # by how many share a row, so that all are about as tall


class Graph(NamedTuple):
    name: str
    draw: Callable[[Analysis, Results], Panel | None]
    needs: str
    is_for_lenses_too: bool = False


def standard_graphs(analysis: Analysis, group: int, results: Results) -> Figure | None:
    drawn = [panel for graph in _graphs(results) if (panel := graph.draw(analysis, results))]
    if not drawn:
        return None
    whose = "" if group == ALL else f" for {the_group(analysis, group)}"
    name = "standard-graphs" if group == ALL else f"standard-graphs-{group + 1}"
    abreast = 2 if len(drawn) in (2, 4) else min(len(drawn), 3)
    drawn, rows = [replace(panel, aspect=_ASPECTS[abreast]) for panel in drawn], rows_of(len(drawn), abreast)
    return Figure(name, f"Standard graphs{whose}", _caption(analysis, results), lettered(drawn), rows=rows)


def what_is_lacking(analysis: Analysis, results: Results) -> str:
    """A sentence for each thing that the file would need, with the graphs that need it."""
    lacking: dict[str, list[str]] = {}
    for graph in (graph for graph in _graphs(results) if graph.draw(analysis, results) is None):
        needs = graph.needs.format(reference=reference_name(results.vision))
        lacking.setdefault(needs, []).append(graph.name)
    parts = [f"{' and '.join(names)} (needs {needs})" for needs, names in lacking.items()]
    return f"Graphs left out: {'; '.join(parts)}." if parts else ""


def _graphs(results: Results) -> list[Graph]:
    return [graph for graph in _GRAPHS if graph.is_for_lenses_too or results.vision.operation == "cornea"]


def _caption(analysis: Analysis, results: Results) -> str:
    vision = results.vision
    pale = [f"the {reference_name(vision)}"] if len(results.reference) else []
    pale += ["the refractive cylinder before surgery"] if vision.cylinder_before else []
    return sentences(
        "Each panel uses every eye that has its values.",
        "UDVA and CDVA: uncorrected and corrected distance visual acuity." if vision.udva or vision.cdva else "",
        f"SE: spherical equivalent, against {the_target(vision)}." if vision.equivalent else "",
        f"The pale bars are {' and '.join(pale)}." if pale else "",
        "TIA and SIA: target-induced and surgically induced astigmatism. Grey lines are the identity, ±0.50 and "
        "±1.00\u00a0D." * (vision.operation == "cornea"),
    ) + thinning_note(int(results.eyes.sum()))


def _heading(eyes: int, measured: Number | None) -> str:
    """The eyes and the follow-up."""
    when = at_time(measured.when, False) if measured and 0 < len(measured.when) <= _LONGEST_VISIT else ""
    return sentences(count(eyes, "eye"), when)


def _headline(name: str, found: Share | None) -> str:
    return f"{name}: {percent(found.value)}" if found else ""


def _cumulative(analysis: Analysis, results: Results) -> Panel | None:
    if not len(udva := results.udva):
        return None

    def curve(acuities: Array) -> Array:
        return np.array([100 * found.value for each in DENOMINATORS if (found := seeing(acuities, each))])

    notation = notation_of(results.vision)
    names = [write_acuity(each, notation) for each in DENOMINATORS]
    names = [name.removesuffix("/10") if notation is Notation.TENTHS else name.split("/")[-1] for name in names]
    headlines = [_heading(len(udva), results.vision.udva)]
    headlines += [_headline(f"{write_acuity(each, notation)} or better", seeing(udva, each)) for each in (20, 40)]
    beside = curve(results.reference) if len(results.reference) else None
    x = categories(staggered(names), f"At least ({notation})")
    return histogram(curve(udva), x, "Cumulative UDVA", headlines, beside)


def _against_cdva(analysis: Analysis, results: Results) -> Panel | None:
    if not len(lines := results.lines_against_reference):
        return None
    headlines = [_heading(len(lines), results.vision.udva), _headline("Same or better", share(lines >= 0))]
    headlines.append(_headline("Within a line", share(lines >= -1)))
    x = categories(["≤−3", "−2", "−1", "0", "≥1"], "Lines better than CDVA")
    return histogram(shares_of(line_counts(lines, 1)), x, "UDVA against CDVA", headlines)


def _change_in_cdva(analysis: Analysis, results: Results) -> Panel | None:
    if not len(lines := results.lines_of_cdva):
        return None
    headlines = [
        _heading(len(lines), results.vision.cdva),
        f"Lost 2 or more: {percent(float(np.mean(lines <= -2)), 1)}",
    ]
    x = categories(["≤−3", "−2", "−1", "0", "1", "2", "≥3"], "Lines gained")
    return histogram(shares_of(line_counts(lines, 3)), x, "Change in CDVA", headlines)


def _attempted(analysis: Analysis, results: Results) -> Panel | None:
    attempted, achieved = results.attempted_and_achieved
    if not (has_both := np.isfinite(achieved)).any():
        return None
    eyes, labels = np.flatnonzero(results.eyes)[has_both], ("Attempted (D)", "Achieved (D)")
    heading = _heading(len(eyes), results.vision.equivalent)
    return panels.about_the_identity(
        attempted[has_both], achieved[has_both], eyes, labels, "SE attempted and achieved", heading
    )


def _accuracy(analysis: Analysis, results: Results) -> Panel | None:
    if not len(errors := results.errors):
        return None
    headlines = [_heading(len(errors), results.vision.equivalent), *_within_limits(errors, "±")]
    edges = ["−2", "−1.5", "−1", "−0.5", "−0.13", "0.13", "0.5", "1", "1.5", "2"]
    return histogram(shares_of(error_counts(errors)), _edges(edges, "SE less its target (D)"), "SE accuracy", headlines)


def _stability(analysis: Analysis, results: Results) -> Panel | None:
    found = [(each, own) for each in results.vision.equivalents if (own := spread(results.of(each)))]
    if sum(not each.before_surgery for each, _ in found) < 2:
        return None
    changes, step = results.later_changes, -(-len(found) // _MOST_TICKS)
    names = ["Before" if each.before_surgery else bare(each.when)[:_LONGEST_VISIT] for each, _ in found]
    names = [name if place % step == 0 else "" for place, name in enumerate(names)]
    headlines = [
        f"{count(len(changes), 'eye')} seen first and last",
        _headline("Changed over 0.50 D", share(np.abs(changes.round(9)) > 0.5)),
    ]
    means, sds = np.array([(own.mean, own.sd or 0.0) for _, own in found]).T
    x = categories(staggered(names) if len(names) > 3 else names, "Visit")
    return panels.course(means, sds, x, "Mean SE ± SD (D)", "SE stability", headlines)


def _cylinder(analysis: Analysis, results: Results) -> Panel | None:
    after, before = (known(results.of(each)) for each in (results.vision.cylinder, results.vision.cylinder_before))
    if not len(after):
        return None
    headlines = [_heading(len(after), results.vision.cylinder), *_within_limits(after, "≤")]
    beside = shares_of(counts_up_to(CYLINDER_EDGES, before)) if len(before) else None
    x = categories(staggered([*(f"{edge:g}" for edge in CYLINDER_EDGES), ">3"]), "Cylinder, up to (D)")
    return histogram(shares_of(counts_up_to(CYLINDER_EDGES, after)), x, "Refractive cylinder", headlines, beside)


def _indices(analysis: Analysis, results: Results) -> tuple[EyeIndices, Array] | None:
    """With the eyes of this group that they summarise."""
    if not has_before_and_after(analysis) or misses_the_lens(analysis):
        return None
    vectors = panel_vectors(analysis.cohort)
    found = eye_indices(vectors["earlier"], vectors["later"], targets(analysis.cohort))
    eyes = np.flatnonzero(found.summarised & results.eyes)
    return (found, eyes) if len(eyes) else None


def _sia_against_tia(analysis: Analysis, results: Results) -> Panel | None:
    if (found := _indices(analysis, results)) is None:
        return None
    indices, eyes = found
    tia, sia = np.abs(indices.tia[eyes]), np.abs(indices.sia[eyes])
    return panels.about_the_identity(tia, sia, eyes, ("TIA (D)", "SIA (D)"), "TIA and SIA", count(len(eyes), "eye"))


def _angle_of_error(analysis: Analysis, results: Results) -> Panel | None:
    found = _indices(analysis, results)
    if found is None or not len(angles := known(found[0].angle_of_error[found[1]])):
        return None
    headlines = [count(len(angles), "eye"), f"Mean {number(angles.mean(), 1)}°, absolute {np.abs(angles).mean():.1f}°"]
    headlines.append(_headline("Within ±15°", within(angles, 15)))
    x = _edges([f"{edge:g}".replace("-", "−") for edge in ANGLE_EDGES], "SIA's axis − TIA's (°)")
    return histogram(shares_of(angle_counts(angles)), x, "Angle of error", headlines)


def _within_limits(values: Array, sign: str) -> list[str]:
    return [_headline(f"{sign}{limit:.2f} D", within(values, limit)) for limit in (0.5, 1.0)]


def _edges(names: Sequence[str], label: str) -> Axis:
    return Axis(-0.6, len(names) + 0.6, label, tuple((n + 0.5, name) for n, name in enumerate(staggered(names))))


_REFRACTION, _BOTH = "a refraction with its sphere after surgery", "refractions before and after surgery"
_GRAPHS = (
    Graph("cumulative acuity", _cumulative, "a column of UDVA after surgery", True),
    Graph("UDVA against CDVA", _against_cdva, "columns of UDVA and of {reference}", True),
    Graph("change in CDVA", _change_in_cdva, "columns of CDVA before and after surgery"),
    Graph("attempted against achieved", _attempted, _BOTH),
    Graph("accuracy", _accuracy, _REFRACTION, True),
    Graph("stability", _stability, "refractions at two visits after surgery"),
    Graph("refractive cylinder", _cylinder, _REFRACTION, True),
    Graph("TIA against SIA", _sia_against_tia, _BOTH),
    Graph("angle of error", _angle_of_error, _BOTH),
)
