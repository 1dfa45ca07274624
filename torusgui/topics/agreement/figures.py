"""The Bland-Altman plot."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from torusgui.analysis.methods import methods_of
from torusgui.analysis.results import Analysis
from torusgui.clinic.agreement import Agreement
from torusgui.clinic.cohort import Cohort
from torusgui.content.words import number
from torusgui.figures.drawing import broken, eye_points, guide, lettered, number_axis, rows_of, thinning_note
from torusgui.figures.layers import Layer, Line, Text
from torusgui.figures.spec import Figure, Panel
from torusgui.stats.arrays import Array
from torusgui.topics.agreement.stages import Compared, first_scans


def bland_altman(analysis: Analysis, pairs: Sequence[Compared]) -> Figure:
    names, readings = list(methods_of(analysis)), first_scans(analysis)
    panels, beyond, abreast = [], 0, min(len(pairs), 2 if len(pairs) == 4 else 3)
    for pair in pairs:
        panel, clipped = _panel(analysis.cohort, readings[pair.first], readings[pair.second], pair.agreement)
        title = f"{names[pair.second]} − {names[pair.first]}"
        panels.append(replace(panel, title=title, aspect=0.42 if abreast == 1 else 0.8))
        beyond += clipped
    caption = "The difference in each eye's cylinder between two methods, against their mean."
    if beyond:
        caption += f" Points beyond the plot ({beyond:,}) are drawn at its edge."
    caption += thinning_note(max(pair.agreement.eyes for pair in pairs))
    return Figure("bland-altman", "Bland-Altman plot", caption, lettered(panels), True, rows_of(len(panels), abreast))


def _panel(cohort: Cohort, one: Array, other: Array, found: Agreement) -> tuple[Panel, int]:
    """With how many eyes lie beyond it."""
    chosen = np.flatnonzero(np.isfinite(one + other))
    first, second = np.abs(one[chosen]), np.abs(other[chosen])
    means, differences = (first + second) / 2, second - first
    limits = [limit.value for limit in (found.lower_limit, found.upper_limit) if limit]
    # A few extreme eyes must not squeeze the rest.
    right = 1.1 * max(float(np.quantile(means, 0.995, method="higher")), 1)
    reach = 1.25 * max(float(np.quantile(np.abs(differences), 0.995, method="higher")), *map(abs, limits), 0.25)
    x, y = number_axis(0, 1.28 * right, "Mean of the two cylinders (D)"), number_axis(-reach, reach, "Difference (D)")
    drawn = np.minimum(means, 0.99 * right), np.clip(differences, -0.98 * reach, 0.98 * reach)
    layers: list[Layer] = [guide([[0, right]]), *eye_points(cohort, *drawn, chosen)]
    layers.append(Line(*broken([np.array([0, right]) + 1j * found.bias.value]), "curve", 1.4, label="Bias"))
    layers.append(
        Line(*broken(np.array([0, right]) + 1j * at for at in limits), "second", 1.2, True, "Limits of agreement")
    )
    layers += [
        Text(1.015 * right, at, number(at), "ink", "left")
        for at in ([found.bias.value, *limits] if found.sd else [found.bias.value])
    ]
    return Panel(tuple(layers), x, y), int(np.sum((drawn[0] != means) | (drawn[1] != differences)))
