"""The record of acuity and the sphere."""

from collections.abc import Iterator

import numpy as np

from torusgui.analysis.results import Analysis
from torusgui.analysis.vision import MONOVISION, vision_of
from torusgui.clinic.acuity import CDVA, UDVA
from torusgui.clinic.aims import SURGICAL, Aim
from torusgui.content.blocks import Block, Caution, Paragraph, shown
from torusgui.content.own_text import relabelled
from torusgui.content.view import View
from torusgui.importing.table import listed
from torusgui.stats.arrays import Array
from torusgui.topics.record import Cite, Line, Section, Topic, Weight
from torusgui.topics.vision import text
from torusgui.topics.vision.figures import standard_graphs, what_is_lacking
from torusgui.topics.vision.json_keys import json_keys
from torusgui.topics.vision.results import Results

_FLAGS = "--acuity-scale, and --udva or --cdva"


def _applies(analysis: Analysis) -> bool:
    return analysis.aim in SURGICAL and not vision_of(analysis).is_empty


def _answers(analysis: Analysis) -> dict[str, str]:
    if not _applies(analysis):
        return {}
    vision = vision_of(analysis)
    return {
        "How well did the eyes see?" if vision.udva or vision.cdva else "Was the sphere on target?": text.finding(
            analysis
        )
    }


def _lines(analysis: Analysis) -> list[Line]:
    if not _applies(analysis):
        return []
    acuity, sphere = text.acuity_and_sphere(analysis)
    means = text.mean_acuity(analysis) if analysis.aim is Aim.INDUCTION else ""
    of_the_sphere = Line((sphere,), Weight.NOTABLE if acuity else Weight.ROUTINE)
    return [Line((means,), Weight.ROUTINE), Line((acuity,), Weight.ESSENTIAL), of_the_sphere]


def _cautions(analysis: Analysis, view: View) -> Iterator[Caution]:
    if asked := [doubt.text for doubt in analysis.inputs.roles.outcomes.doubts if doubt.topic == "acuity"]:
        text = f"{relabelled(analysis, asked[0])} Such columns are left out until you answer on the Data tab."
        said = "Some acuities were left out, as the file does not say how to read them."
        yield Caution("unconfirmed_acuity", "Not confirmed: how to read an acuity", text, for_paper=said, flags=_FLAGS)
    acuities = (each for each in analysis.eyes.numbers if each.kind in (UDVA, CDVA))
    if unplaced := list(dict.fromkeys(each.columns[0] for each in acuities if each.place is None)):
        text = (
            f"Nothing says when {listed(unplaced, 4)} was measured, so it is left out. Name its visit on the Data tab."
        )
        yield Caution("acuity_without_visit", "An acuity has no visit", relabelled(analysis, text))


def _section(analysis: Analysis, view: View) -> list[Block]:
    blocks: list[Block] = [Paragraph(said, "finding") for said in [text.finding(analysis)] if said]
    blocks.append(text.table(analysis))
    if analysis.aim is Aim.CORRECTION or view.standard_graphs:
        figures = (standard_graphs(analysis, *each) for each in text.results_by_group(analysis).items())
        blocks += [shown(figure) for figure in figures if figure]
        lacking = what_is_lacking(analysis, Results(vision_of(analysis), analysis.cohort.included))
        blocks += [Paragraph(lacking, "small")] if lacking else []
    return blocks


def _methods(analysis: Analysis, view: View, cite: Cite) -> Iterator[str]:
    vision = vision_of(analysis)
    if vision.udva or vision.cdva:
        yield "Acuities were converted to logMAR, with 0.02 for each letter and 0.1 for each line."
    if vision.udva and vision.reference:
        when = "before" if vision.operation == "cornea" else "after"
        yield f"Uncorrected acuity was compared with the corrected acuity {when} surgery."
    if vision.udva and vision.has_targets:
        yield f"Eyes aimed beyond {MONOVISION:g} D from plano were left out of the results on uncorrected acuity."
    if vision.equivalent:
        yield f"The spherical equivalent, at the spectacle plane, was compared with {text.the_target(vision)}."
    if analysis.aim is Aim.CORRECTION or view.standard_graphs:
        yield "The graphs of acuity and refraction follow the refractive journals' standard."


def _eye_columns(analysis: Analysis) -> list[tuple[str, Array]]:
    vision = vision_of(analysis)
    named = {"UDVA (logMAR)": vision.udva, "CDVA before (logMAR)": vision.cdva_before, "CDVA (logMAR)": vision.cdva}
    named |= {"SE before (D)": vision.equivalent_before, "SE (D)": vision.equivalent, "SE error (D)": vision.error}
    return [(name, np.where(np.isinf(each.values), np.nan, each.values)) for name, each in named.items() if each]


TOPIC = Topic(
    sections=(
        Section(
            "vision", "Acuity and sphere", _section, applies=lambda analysis, _: _applies(analysis), short_for=SURGICAL
        ),
    ),
    ranks={Aim.CORRECTION: 2, Aim.INDUCTION: 5},
    answers=_answers,
    lines=_lines,
    cautions=_cautions,
    methods=_methods,
    json=json_keys,
    eye_columns=_eye_columns,
)
