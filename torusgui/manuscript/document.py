"""The report: one document for every format."""

from dataclasses import dataclass, replace

from torusgui.analysis.results import Analysis
from torusgui.analysis.simulation import Planning
from torusgui.content.blocks import Block, Figures, Table, shown
from torusgui.content.view import View
from torusgui.figures.spec import Figure
from torusgui.importing.formats.grid import printable
from torusgui.manuscript.sections import blocks_of, details_of, for_report, is_in_short_report
from torusgui.topics.eyes.cautions import open_doubts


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
    eyes = analysis.cohort.eyes
    if not analysis.cohort.scale.is_astigmatism:
        return f"How “{analysis.cohort.response.name}” depends on “{analysis.cohort.predictor.name}”"
    if eyes.is_in_time:
        return f"Astigmatism from “{eyes.earlier.name}” to “{eyes.later.name}”"
    return f"Astigmatism in “{eyes.earlier.name}” and “{eyes.later.name}”"


def build(analysis: Analysis, view: View, planning: Planning | None = None) -> Document:
    options, analysis = view.report, replace(analysis, planning=planning)
    chosen: list[Part] = []
    appendix: list[Part] = []
    for section in (each for each in for_report(analysis, view) if each.key not in options.left_out):
        blocks = blocks_of(section, analysis, view)
        more = [] if options.short else details_of(section, analysis, view)
        if is_in_short_report(section, analysis):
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
