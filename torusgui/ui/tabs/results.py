"""The Results tab: the findings, and then a page for each of the study's questions."""

from torusgui.analysis.results import Analysis
from torusgui.content.blocks import Block
from torusgui.content.view import View
from torusgui.manuscript.sections import applying, blocks_of, details_of
from torusgui.ui.options.covariates import CovariateControls
from torusgui.ui.options.pair import PairControls
from torusgui.ui.options.surgery import SurgeryControls
from torusgui.ui.tabs.base import Tab
from torusgui.work.workspace import Workspace


class ResultsTab(Tab):
    needs_fit = False

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        form, pair = self.form, PairControls(workspace)
        form.choice(
            "Section",
            "What to show",
            self._sections,
            lambda: workspace.view.section,
            lambda key: workspace.change_view(section=key),
        )
        form.choice(
            "Regions",
            "Polygons follow the eyes' own spread, as journals now ask. Ellipses assume a normal one.",
            [("Polygons", "polygons"), ("Ellipses", "ellipses")].copy,
            lambda: workspace.view.regions,
            lambda regions: workspace.change_view(regions=regions),
        )
        pair.add_to(form)
        pair.add_surgery(form)
        CovariateControls(workspace).add_to(form)
        SurgeryControls(workspace).add_to(form)

    def blocks(self, analysis: Analysis, view: View) -> list[Block]:
        sections = applying(analysis, view)
        section = next((each for each in sections if each.key == view.section), sections[0])
        return blocks_of(section, analysis, view) + details_of(section, analysis, view)

    def _sections(self) -> list[tuple[str, str]]:
        latest = self.workspace.latest
        return [(s.title, s.key) for s in applying(latest, self.workspace.view) if s.in_results_tab] if latest else []
