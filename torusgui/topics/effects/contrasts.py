"""Effects in the units that they are reported in: a level against the first, or a round step of a covariate."""

from dataclasses import dataclass

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.analysis.terms import Coded
from torusgui.figures.drawing import round_step
from torusgui.stats.arrays import Array
from torusgui.stats.effects.turns import Turn
from torusgui.stats.effects.vector import Effect
from torusgui.topics.effects.stages import EFFECTS


@dataclass(frozen=True, eq=False)
class Contrast:
    """In dioptres or, for a turn, in degrees."""

    coded: Coded
    level: int | None
    step: float
    value: complex
    outline: Array
    p: float | None
    detectable: float | None

    @property
    def name(self) -> str:
        factor = self.coded.factor
        if self.level is None or factor.levels is None:
            return f"{factor.name}, {self.step:,g} higher"
        return f"{factor.levels[self.level]} − {factor.levels[self.coded.levels[0]]}"


def by_term(analysis: Analysis) -> list[tuple[float | None, list[Contrast]]]:
    """Each term's p, and its contrasts."""
    found, terms = EFFECTS.of(analysis), analysis.terms
    if found is None:
        return []
    estimates: list[tuple[float | None, tuple[Effect | Turn, ...]]] = [
        (term.p, term.effects) for term in found.on_vectors
    ]
    estimates += [(term.p, term.turns) for term in found.on_axes]
    contrasts = []
    for coded, (p, effects) in zip(terms.coded, estimates, strict=True):
        by_level = zip(coded.levels[1:] or [None], effects, strict=True)
        contrasts.append((p, [_contrast(analysis, coded, level, each) for level, each in by_level]))
    return contrasts


def _contrast(analysis: Analysis, coded: Coded, level: int | None, found: Effect | Turn) -> Contrast:
    spread = np.std(coded.factor.values[analysis.terms.eyes])
    step = 1.0 if level is not None else round_step(0.7 * float(spread), 1)
    if isinstance(found, Effect):
        scale, value = step, found.vector
        outline = value + found.region.outline() if found.region else np.empty(0, complex)
    else:
        scale, value = step * float(analysis.cohort.true_scale.degrees(1)), complex(found.turn)
        outline = np.array(found.interval or (), dtype=complex)
    return Contrast(
        coded, level, step, scale * value, scale * outline, found.p, found.detectable and scale * found.detectable
    )
