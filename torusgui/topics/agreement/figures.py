"""The Bland-Altman plot."""

import numpy as np

from torusgui.clinic.agreement import Agreement
from torusgui.clinic.cohort import Cohort
from torusgui.content.names import visit_name
from torusgui.content.words import number
from torusgui.figures.drawing import broken, eye_points, guide, number_axis, thinning_note
from torusgui.figures.layers import Layer, Line, Text
from torusgui.figures.spec import Figure, Panel


def bland_altman(cohort: Cohort, found: Agreement) -> Figure:
    eyes, chosen = cohort.eyes, cohort.with_vectors
    first, second = map(np.abs, eyes.vectors(chosen))
    means, differences = (first + second) / 2, second - first
    limits = [limit.value for limit in (found.lower_limit, found.upper_limit) if limit]
    # A few extreme eyes must not squeeze the rest.
    right = 1.1 * max(float(np.quantile(means, 0.995, method="higher")), 1)
    reach = 1.25 * max(float(np.quantile(np.abs(differences), 0.995, method="higher")), *map(abs, limits), 0.25)
    x, y = number_axis(0, 1.18 * right, "Mean of the two cylinders (D)"), number_axis(-reach, reach, "Difference (D)")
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
    caption = (
        f"Each eye's cylinder in {visit_name(eyes.later)} less that in {visit_name(eyes.earlier)}, against their mean."
    )
    if beyond := int(np.sum((drawn[0] != means) | (drawn[1] != differences))):
        caption += f" Points beyond the plot ({beyond:,}) are drawn at its edge."
    panel = Panel(tuple(layers), x, y, aspect=0.42)
    return Figure("bland-altman", "Bland-Altman plot", caption + thinning_note(len(chosen)), (panel,), wide=True)
