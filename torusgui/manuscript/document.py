"""The report: one document for every format."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from torusgui.analysis.methods import methods_of
from torusgui.analysis.results import Analysis
from torusgui.analysis.simulation import Planning
from torusgui.clinic.aims import SURGICAL, Aim
from torusgui.content.blocks import Block, Figures, Paragraph, Table, shown
from torusgui.content.names import at, in_a_sentence, time_of, visit_name
from torusgui.content.view import View
from torusgui.content.words import joined
from torusgui.figures.spec import Figure
from torusgui.importing.formats.grid import printable
from torusgui.manuscript.sections import blocks_of, details_of, for_report
from torusgui.topics.eyes.cautions import open_doubts

_MOST_NAMED = 4  # methods


@dataclass(frozen=True, eq=False)
class Part:
    key: str
    title: str
    blocks: tuple[Block, ...]


@dataclass(frozen=True, eq=False)
class Document:
    """Its tables and figures have their numbers in their titles."""

    title: str
    byline: str
    sections: tuple[Part, ...]
    paper: str

    @property
    def blocks(self) -> list[Block]:
        return [block for section in self.sections for block in section.blocks]

    @property
    def figures(self) -> list[Figure]:
        return [figure for block in self.blocks if isinstance(block, Figures) for figure in block.figures]


def default_title(analysis: Analysis) -> str:
    cohort, eyes = analysis.cohort, analysis.eyes
    if not eyes.has_pair:
        return "Surgically induced astigmatism" if eyes.change else "Rotation of toric lenses"
    if eyes.spans_surgery and analysis.aim in SURGICAL:
        what = "Surgically induced astigmatism" if analysis.aim is Aim.INDUCTION else "Correction of astigmatism"
        return f"{what} {at(eyes.later)}".removesuffix(" after surgery")
    if analysis.aim is Aim.AGREEMENT:
        if eyes.earlier.is_repeat:
            return "Repeatability of astigmatism measurements"
        names = list(methods_of(analysis)) or [eyes.earlier.name, eyes.later.name]
        methods = joined([*map(in_a_sentence, names)]) if len(names) <= _MOST_NAMED else f"{len(names)} methods"
        return f"Agreement in astigmatism between {methods}"
    if analysis.aim is Aim.PREDICTION:
        predictor, response = visit_name(cohort.predictor), visit_name(cohort.response)
        return f"Prediction of the {cohort.scale.noun} from {predictor} to {response}"
    return f"Astigmatism from {time_of(eyes.earlier)} to {time_of(eyes.later)}"


def build(analysis: Analysis, view: View, planning: Planning | None = None) -> Document:
    options, analysis = view.report, replace(analysis, planning=planning)
    chosen: list[Part] = []
    appendix: list[Part] = []
    for section in (each for each in for_report(analysis, view) if each.key not in options.left_out):
        is_in_body = section.is_short_for(analysis)
        first_page = chosen[0].blocks if chosen and chosen[0].key == "summary" else ()
        blocks = _in_print(blocks_of(section, analysis, view), first_page, options.short)
        more = [] if options.short else details_of(section, analysis, view)
        if is_in_body:
            chosen.append(Part(section.key, section.title, tuple(blocks)))
        else:
            more = blocks + more
        if more:
            appendix.append(Part(section.key, f"Appendix {len(appendix) + 1}. {section.title}", tuple(more)))
    chosen += appendix
    if "summary" in options.left_out and chosen:
        # An open doubt stands on the first page of every report.
        chosen[0] = replace(chosen[0], blocks=(*open_doubts(analysis), *chosen[0].blocks))
    simulated = "Simulated data" if analysis.inputs.table.source.simulated else ""
    byline = " · ".join(filter(None, [printable(options.author), simulated]))
    return Document(printable(options.title) or default_title(analysis), byline, _numbered(chosen), options.paper)


def _in_print(blocks: list[Block], first_page: Sequence[Block], is_short: bool) -> list[Block]:
    """What the first page says or shows is not given again under a later heading. A short report has the
    findings only in brief.
    """
    said = " ".join(block.text for block in first_page if isinstance(block, Paragraph))
    drawn = {figure.title for block in first_page if isinstance(block, Figures) for figure in block.figures}
    printed: list[Block] = []
    for block in blocks:
        if isinstance(block, Figures):
            others = [figure for figure in block.figures if figure.title not in drawn]
            printed += [shown(*others)] if others else []
        elif not (isinstance(block, Paragraph) and block.style in ("finding", "lead")):
            printed.append(block)
        elif block.text not in said and not (is_short and said and block.style == "finding"):
            printed.append(Paragraph(block.text))
    return printed


def _numbered(sections: list[Part]) -> tuple[Part, ...]:
    tables, figures = iter(range(1, 1000)), iter(range(1, 1000))

    def numbered(block: Block) -> Block:
        if isinstance(block, Table):
            return replace(block, title=f"Table {next(tables)}. {block.title}")
        if isinstance(block, Figures):
            return shown(
                *(replace(figure, title=f"Figure {next(figures)}. {figure.title}") for figure in block.figures)
            )
        return block

    return tuple(replace(section, blocks=tuple(map(numbered, section.blocks))) for section in sections)
