"""A real file that holds only the change: the corneal astigmatism induced in 202 eyes by a 2.2 mm incision at 135°.

The data, and the centroids to compare with, are by the authors of Usama1002/corneal-biomechanical-prediction-model on
GitHub (commit e8ca5ea, all_eyes.csv), under CC BY 4.0.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from tools.checks.eyes import row
from tools.checks.page_one import page_one
from torusgui.analysis.results import ALL
from torusgui.clinic.vectors import from_vector
from torusgui.topics.incision.stages import SIDES_OF_SIA
from torusgui.topics.vectors.stages import VECTORS

_INCISION = 135


def run(data: Path | None) -> None:
    if data is None:
        return
    path = data / "induced_astigmatism.csv"
    page = page_one(path.read_bytes(), [VECTORS, SIDES_OF_SIA], incisions=(_INCISION, _INCISION))
    change, sides = VECTORS(page.analysis).change, SIDES_OF_SIA(page.analysis)[ALL]
    row("Eyes, patients; the aim guessed", f"{change.eyes}, {change.patients}; {page.analysis.aim}", "202, 194")
    centroids = [complex(each.x, each.y) for each in (change, *sides.centroids)]
    published = {"all eyes": "0.441 @ 45.7°", "right eyes": "0.372 @ 60.2°", "left eyes": "0.559 @ 37.9°"}
    for centroid, (eyes, reference) in zip(centroids, published.items(), strict=True):
        row(f"Centroid of {eyes}", "{:.3f} @ {:.1f}°".format(*from_vector(centroid)), f"The authors': {reference}")
    flattening = page.answer("flattening").means[0].mean.value
    row(f"Flattening at {_INCISION}°", f"{flattening:.4f} D", f"From the columns: {_plain_flattening(path):.4f} D")
    warned = "Yes" if "mirrored_incisions" in page.cautions else "No"
    row("Warned of mirrored incisions", warned, "No: both sides were cut at the same meridian")


def _plain_flattening(path: Path) -> float:
    table = pd.read_csv(path)
    return -float(np.mean(table["CSIA_mag"] * np.cos(2 * np.radians(table["CSIA_meridian"] - _INCISION))))
