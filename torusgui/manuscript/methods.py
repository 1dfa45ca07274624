"""The Methods paragraph, its references, and the record that lets an analysis be repeated."""

from collections.abc import Iterable

from torusgui.analysis.results import Analysis
from torusgui.content.blocks import Block, Heading, Paragraph, Table
from torusgui.content.own_text import label, relabelled
from torusgui.content.view import View
from torusgui.content.words import capitalised, joined, sentences
from torusgui.manuscript.faults import FAULT, from_each
from torusgui.topics.eyes.text import reading_notes, role_title
from torusgui.topics.eyes.text import roles as roles_in_use
from torusgui.topics.record import Topic

_SHORTEST_PARAGRAPH = 450  # letters


def section(analysis: Analysis, view: View, topics: Iterable[Topic]) -> list[Block]:
    cited: dict[str, int] = {}

    def cite(reference: str) -> str:
        return f"[{cited.setdefault(reference, len(cited) + 1)}]"

    paragraphs = [""]
    for said in from_each(topics, lambda topic: [" ".join(topic.methods(analysis, view, cite))], [FAULT.message]):
        if len(paragraphs[-1]) > _SHORTEST_PARAGRAPH and said:
            paragraphs.append("")
        paragraphs[-1] = sentences(paragraphs[-1], said)
    versions = joined(list(dict.fromkeys(made["torusgui"] for made in analysis.versions)))
    paragraphs[-1] += f" Analyses used torusgui {versions} with random seed {analysis.settings.seed}."
    references = [Paragraph(f"[{number}] {reference}", "small") for reference, number in cited.items()]
    return [*map(Paragraph, paragraphs), *([Heading("References")] if cited else []), *references]


def record(analysis: Analysis, view: View) -> list[Block]:
    source, roles, settings = analysis.inputs.table.source, analysis.inputs.roles, analysis.settings
    rules = analysis.cohort.rules
    rows = {
        "Source": label(analysis, source.name),
        "SHA-256 of the source": source.sha256,
        **{role_title(analysis, role): text for role, text in roles_in_use(analysis).items()},
        "Aim": capitalised(analysis.aim),
        "Predictor": analysis.cohort.predictor.name or "None",
        "Units": "Radians" if roles.radians else "Degrees",
        "Multiplier": str(rules.multiplier),
        "Second reading missing": "Circular mean of the others" if rules.impute else "Eye set aside",
        "Minimum cylinder": f"{rules.min_cylinder:g} D" if rules.min_cylinder else "Any above zero",
        "Eyes per patient": "One, at random" if rules.one_eye else "All",
        "Left eyes": "Mirrored" if rules.mirror_left else "As measured",
        "Filter": relabelled(analysis, roles.filter.describe()) if roles.filter else "None",
        "Optimizer": f"Nelder-Mead, {settings.starts} starts"
        if settings.optimizer == "nelder-mead"
        else "Profile method",
        "Bound on λ": f"±{settings.lambda_bound:g}",
        "Resamples": f"{settings.resamples:,}",
        "Seed": str(settings.seed),
        "Versions": "; ".join(", ".join(map(" ".join, made.items())) for made in analysis.versions),
    }
    return [
        Table("Settings and provenance", ("Item", "Value"), "lw", tuple(rows.items())),
        Heading("How the file was read"),
        Paragraph(" ".join(reading_notes(analysis)), "small"),
    ]
