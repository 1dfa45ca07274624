"""The law that the Simulate tab draws from: its presets, and a slider for each parameter."""

from dataclasses import replace
from functools import partial
from typing import Any, Literal, NamedTuple

from torusgui.analysis.simulation import MAX_EYES, OPERATED_EYES, PRESETS, Design
from torusgui.content.words import SYMBOLS
from torusgui.stats.circular import TAU
from torusgui.stats.toroidal.extended import ExtendedToroidal
from torusgui.stats.toroidal.joint_scores import JointLaw
from torusgui.stats.toroidal.law import ToroidalCardioid
from torusgui.topics.fit.laws import LAWS
from torusgui.topics.fit.laws_text import PARAMETERS
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.fit.text import MEANINGS
from torusgui.ui.controls.form import Form
from torusgui.ui.options.base import Controls


class Preset(NamedTuple):
    law: JointLaw
    eyes: int
    multiplier: Literal[1, 2, 4]


_TOROIDAL = {
    "nu": ("How much the earlier axes gather", (0, 1)),
    "kappa": ("How closely the later ones follow (0: not)", (-1, 1)),
    "lam": ("Minus the slope (−1: they turn together)", (-5, 5)),
    "mu1": ("Where they gather (3.14 is {half}°)", (0, TAU)),
    "mu2": ("The height of the curve", (0, TAU)),
}
_EXTENDED = {
    "nu": ("How much earlier axes gather in one place", (0, 1)),
    "nu2": ("How much in two opposite places", (0, 1)),
    "shift_x": ("The pull to {whole}° (above 0) or {half}°", (-3, 3)),
    "weight": ("The share that follow closely", (0, 1)),
    "b0": ("How closely those follow", (-5, 5)),
}
_EXTENDED_FOLDED = {
    "mu1": ("The one place (3.14 is {half}°)", (0, TAU)),
    "mu3": ("The two places (0: {whole}° and {half}°)", (0, TAU / 2)),
    "delta": ("The turn of every axis", (-TAU / 2, TAU / 2)),
    "shift_y": ("The pull to {quarter}° (above 0) or {three_quarters}°", (-3, 3)),
    "kappa": ("How closely the rest follow", (0, 1)),
    "b1": ("How much closer where they are pulled to", (-5, 5)),
}


class LawControls(Controls):
    def add_to(self, form: Form) -> None:
        form.heading("The model")
        form.choice(
            "", "Start from a known setting", self._presets, self._preset, lambda preset: self._use(*preset), "Preset"
        )
        toroidal = form.part(lambda: isinstance(self._law, ToroidalCardioid))
        for name, (caption, limits) in _TOROIDAL.items():
            toroidal.note(partial(self._in_degrees, caption))
            toroidal.slider(SYMBOLS[name], MEANINGS[name], limits, partial(self._get, name), partial(self._put, name))
        extended = form.part(lambda: isinstance(self._law, ExtendedToroidal))
        self._add_extended(extended, _EXTENDED)
        self._add_extended(extended.folded("More", "The extended model's other six parameters"), _EXTENDED_FOLDED)

    def _add_extended(self, form: Form, sliders: dict[str, Any]) -> None:
        for name, (caption, limits) in sliders.items():
            form.note(partial(self._in_degrees, caption))
            form.slider(*PARAMETERS[name], limits, partial(self._get, name), partial(self._put, name))

    def _in_degrees(self, caption: str) -> str:
        quarter = self._design.scale.span / 4
        places = ("quarter", "half", "three_quarters", "whole")
        return caption.format(**{name: f"{quarters * quarter:g}" for quarters, name in enumerate(places, 1)})

    @property
    def _design(self) -> Design:
        return self.workspace.view.design

    @property
    def _offers_extended(self) -> bool:
        """The study of recovery and power is of the paper's parameters."""
        return self.workspace.view.topic == "law"

    @property
    def _law(self) -> JointLaw:
        return self._design.sampled_law if self._offers_extended else self._design.law

    def _presets(self) -> list[tuple[str, Preset]]:
        analysis = self.workspace.analysis
        eyes = min(len(analysis.cohort), MAX_EYES) if analysis else 0
        multiplier = analysis.cohort.rules.multiplier if analysis else 2
        presets = [(name, Preset(*setting, multiplier)) for name, setting in PRESETS.items()]
        if analysis and (estimates := ESTIMATES.of(analysis)):
            presets.insert(0, ("The fit to the open data", Preset(estimates.law, eyes, multiplier)))
        if self._offers_extended:
            presets.append(("Extended: typical operated eyes", Preset(OPERATED_EYES, 300, 2)))
            if analysis and (laws := LAWS.of(analysis)):
                presets.append(("Extended: the fit to the open data", Preset(laws.extended, eyes, multiplier)))
        return presets

    def _preset(self) -> Preset | None:
        return next((preset for _, preset in self._presets() if preset.law == self._law), None)

    def _get(self, name: str) -> float:
        return getattr(self._law, name)

    def _put(self, name: str, value: float) -> None:
        law = self._law
        changes: dict[str, Any] = {name: value}
        if isinstance(law, ExtendedToroidal) and name in ("nu", "nu2"):
            # The two add up to at most 1, so the other gives way.
            changes = {"nu": min(law.nu, 1 - value), "nu2": min(law.nu2, 1 - value)} | changes
        self._use(replace(law, **changes), self._design.eyes, self._design.multiplier)

    def _use(self, law: JointLaw, eyes: int, multiplier: Literal[1, 2, 4]) -> None:
        design = replace(self._design, eyes=eyes, multiplier=multiplier)
        if isinstance(law, ExtendedToroidal):
            design = replace(design, extended=law)
        else:
            design = replace(design, law=law, extended=None)
        self.workspace.change_view(design=design)
