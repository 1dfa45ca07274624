"""What do the parameters mean, and how many eyes do I need?"""

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.analysis.simulation import Design, Planning, try_samplers
from torusgui.clinic.axes import Scale
from torusgui.content.blocks import Block, Caution, Paragraph, Style, Table, shown
from torusgui.content.view import View
from torusgui.content.words import SYMBOLS, count, number, percent
from torusgui.figures.torus.scene import TorusOptions
from torusgui.stats.toroidal.cardioid import Cardioid
from torusgui.stats.toroidal.extended import ExtendedToroidal
from torusgui.topics.fit.laws_text import parameter_rows
from torusgui.topics.fit.text import MEANINGS, spelt
from torusgui.topics.simulation import figures
from torusgui.topics.trial import text as trial


def page(view: View, planning: Planning | None, analysis: Analysis | None) -> list[Block]:
    if view.topic == "trial":
        return trial.section(analysis, view, "lead")
    if view.topic == "samplers":
        return samplers(view, "lead")
    if view.topic == "planner" and planning:
        return planner(planning, "lead")
    design = view.design
    options = TorusOptions(view.torus.ratio)
    drawn = shown(figures.law_on_square(design), figures.law_on_torus(design, options))
    scale = design.scale
    units = f"in radians of {scale.multiplier} × {scale.noun}"
    if design.extended:
        lead, meanings = extended_sentence(design.extended, scale), parameter_rows(design.extended, scale, 2)
        note = f"The extended model is torusgui's own. μ₁, μ₃ and δ are {units}."
    else:
        lead = law_sentence(design)
        meanings = tuple((SYMBOLS[name], number(getattr(design.law, name)), text) for name, text in MEANINGS.items())
        note = f"A negative κ turns the curve by {scale.span / 2:g}° of {scale.noun}. μ₁ and μ₂ are {units}."
    return [drawn, Paragraph(lead, "lead"), Table("The parameters", ("", "Value", "Meaning"), "lrw", meanings, note)]


def extended_sentence(law: ExtendedToroidal, scale: Scale) -> str:
    starts = [scale.span / 2, scale.span]
    forecast = law.curve.forecast(scale.angle(starts))
    first, second = (
        f"{scale.degrees(width):.0f}° of {scale.write(float(scale.degrees(mean)))}"
        for mean, width in zip(forecast.mean, forecast.half_width(0.5), strict=True)
    )
    kinds = ("with the rule ", "against it ") if scale.is_astigmatism else ("", "")
    return (
        f"Of eyes that start {kinds[0]}at {starts[0]:g}°, half end within {first}. Of those that start {kinds[1]}at "
        f"{starts[1]:g}°, half end within {second}."
    )


def law_sentence(design: Design) -> str:
    law = design.law
    if abs(law.kappa) < 0.1 or law.lam == 0:
        return "With κ or λ at or near 0, the later axis hardly depends on the earlier."
    spread = design.scale.degrees(Cardioid(law.kappa).half_width(0.5))
    return (
        f"A turn of 10° in the earlier axis turns the later one {abs(10 * law.lam):.1f}° "
        f"{'the same' if law.lam < 0 else 'the opposite'} way. Half of the eyes lie within {spread:.0f}° of the "
        f"curve, at multiplier {design.multiplier}."
    )


def samplers(view: View, style: Style = "body") -> list[Block]:
    tried = try_samplers(view.torus.ratio, view.points, view.design.seed)
    inner = [float(shares[1:3].sum()) for shares in tried.quadrants]
    lead = (
        f"At r/R = {view.torus.ratio:.2f} the inner half of the tube has {percent(inner[0], 1)} of the surface. Of "
        f"{view.points:,} simulated points it gets {percent(inner[1], 1)} by the area-uniform law, and "
        f"{percent(inner[2], 1)} when both angles are uniform."
    )
    quarters = [f"{start}–{start + 90}°" for start in range(0, 360, 90)]
    quadrants = [
        (quarters[i], quarters[j], *(percent(share, 2) for share in tried.quadrants[:, i, j]))
        for i, j in np.ndindex(4, 4)
    ]
    columns = ("ν", *(f"{nu:g}" for nu in tried.acceptance))
    rates = (("Rejection", *(percent(rate, 1) for rate in tried.acceptance.values())),)
    return [
        Paragraph(lead, style),
        shown(figures.uniform_points(tried)),
        shown(figures.quadrants(tried), figures.acceptance(tried)),
        Table("Draws kept, by ν", columns, "lr", rates, "Reflection keeps every draw."),
        Table("Shares of the 16 quadrants", ("θ", "φ", "Surface", "Area-uniform", "Flat-uniform"), "llr", quadrants),
    ]


def planner(planning: Planning, style: Style = "body") -> list[Block]:
    recovery, power = planning.recovery, planning.power
    needed = [power.size_for(level) for level in (0.8, 0.9)]
    if needed[0] is None:
        lead = f"Even {power.sizes[-1]:,} eyes would not give an 80% chance of detecting this dependence."
    else:
        lead = f"About {count(needed[0], 'eye')} give an 80% chance of detecting this dependence"
        lead += f", and about {needed[1]:,} give 90%." if needed[1] else "."
    rows = []
    for name, found in recovery.parameters.items():
        sizes = (number(value, 3) for value in (found.truth, found.bias, found.sd))
        rows.append((SYMBOLS[name], *sizes, percent(found.coverage, 1), number(found.with_interval, 0)))
    note = (
        f"{recovery.samples:,} simulated studies. A negative κ is shown as positive, with μ₂ turned by π, which is "
        "the same model. Coverage is that of the estimate ± 1.96 SE, among the samples that have a standard error. "
        f"The 95% profile set for λ held the truth in {percent(recovery.profile_coverage, 1)} of samples, and λ was "
        f"more than 0.5 off in {percent(recovery.share_on_other_peaks, 1)}."
    )
    limits = (
        f"The model is {spelt(planning.design.law)}, with one eye per patient. Fellow eyes and dropouts call for more. "
        "Eyes that agree more closely than this model allows call for fewer."
    )
    columns = ("", "Truth", "Bias", "SD", "95% coverage", "Studies counted")
    return [
        Paragraph(lead, style),
        Caution("planning", "These numbers come from simulation", limits),
        shown(figures.power(power)),
        Table(f"Recovery of the parameters from {count(recovery.n, 'eye')}", columns, "lr", rows, note),
    ]
