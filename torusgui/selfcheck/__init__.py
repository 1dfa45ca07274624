"""Does this installation work? Each check compares with a value that does not come from the code under test."""

import io
import json
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Literal

import numpy as np
from PIL import Image

from torusgui.analysis.results import Analysis, Result, current_versions
from torusgui.analysis.simulation import PAPER_ESTIMATES, Design, plan
from torusgui.analysis.stage import State
from torusgui.content.view import ReportOptions, View
from torusgui.errors import InputError
from torusgui.figures.palette import LIGHT
from torusgui.figures.spec import Figure
from torusgui.figures.torus import raster
from torusgui.importing.formats.files import read_file
from torusgui.manuscript import document, summary
from torusgui.manuscript.faults import FAULT
from torusgui.manuscript.json_results import as_json
from torusgui.manuscript.sections import all_sections
from torusgui.progress import SILENT, Cancelled, Progress
from torusgui.project.model import Project
from torusgui.project.opening import open_paths
from torusgui.report.export import export_report
from torusgui.runner.run import finish, prepare
from torusgui.runner.sharing import work_out
from torusgui.selfcheck.studies import studies
from torusgui.stats.toroidal.fitting import fit
from torusgui.system import desktop, faults, graphics, saving
from torusgui.system.locations import resource
from torusgui.system.processes import Processes
from torusgui.topics.fit.stages import ESTIMATES
from torusgui.topics.registry import all_stages
from torusgui.topics.regression.stages import COMPARISON, GROUP_COMPARISON
from torusgui.topics.torus.record import torus_figure
from torusgui.version import __version__

# Milwaukee's wind at 6 am and noon on 21 days (Johnson and Wehrly 1977), in degrees.
_WIND = (
    (356, 97, 211, 232, 343, 292, 157, 302, 335, 302, 324, 85, 324, 340, 157, 238, 254, 146, 232, 122, 329),
    (119, 162, 221, 259, 270, 29, 97, 292, 40, 313, 94, 45, 47, 108, 221, 270, 119, 248, 270, 45, 23),
)
_EVERYTHING = View(design=Design(samples=20), report=ReportOptions(left_out=(), model_details=True), other_aims=True)
_STUDIES_WITH_RIVALS = 2  # comparing the models is slow, and these have tried them all
_HELPERS_TIME = 60  # seconds; a clinic PC's virus scanner makes the first start slow


@dataclass(frozen=True)
class Outcome:
    name: str
    status: Literal["works", "not available", "FAILED"]
    detail: str


class _Wrong(Exception):
    pass


class _Unavailable(Exception):
    pass


def run_checks(keep: Path | None = None, progress: Progress = SILENT) -> list[Outcome]:
    with saving.scratch_folder() as scratch:
        each = _Checks(keep or scratch)
        checks = {
            "Fitting": each.fitting,
            "Analyses": each.analysis,
            "Helper processes": each.helper,
            "Torus in software": each.frame,
            "Torus in OpenGL": each.opengl,
            "Figures": each.figures,
            "Reports": each.reports,
            "Projects": each.project,
            "File readers": each.readers,
            "Help": each.guide,
        }
        steps = progress.part(0, 1, "Checking the installation").batches(len(checks), 1)
        return [_outcome(name, check, part) for (name, check), (_, part) in zip(checks.items(), steps, strict=True)]


def describe(outcomes: list[Outcome]) -> str:
    failed = any(outcome.status == "FAILED" for outcome in outcomes)
    lines = [f"{outcome.name}: {outcome.status} ({outcome.detail})" for outcome in outcomes]
    verdict = "Something does not work. Install torusgui again." if failed else "Everything that is needed works."
    return "\n".join([f"torusgui {__version__}", "", *lines, "", verdict])


def _outcome(name: str, check: Callable[[Progress], str], progress: Progress) -> Outcome:
    try:
        return Outcome(name, "works", check(progress))
    except Cancelled:
        raise
    except _Unavailable as reason:
        return Outcome(name, "not available", str(reason))
    except (_Wrong, InputError, ImportError) as error:
        return Outcome(name, "FAILED", str(error))
    except Exception as error:
        faults.log(error)
        return Outcome(name, "FAILED", f"{type(error).__name__}: {error}")


def _require(condition: object, complaint: str) -> None:
    if not condition:
        raise _Wrong(complaint)


class _Checks:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._analyses: list[Analysis] = []
        self._figures: dict[str, Figure] = {}

    @property
    def analyses(self) -> list[Analysis]:
        """The trial of 40 eyes is first."""
        _require(self._analyses, "it needs the analyses")
        return self._analyses

    def fitting(self, progress: Progress) -> str:
        result = fit(*np.radians(_WIND))
        _require(abs(PAPER_ESTIMATES.logpdf(2, 1) + 2.8565723075) < 1e-8, "the density is wrong")
        _require(abs(result.loglik + 70.6687) < 1e-3, f"log-likelihood {result.loglik:.4f} instead of -70.6687")
        return f"log-likelihood {result.loglik:.4f} on a known sample"

    def analysis(self, progress: Progress) -> str:
        """Every topic's stages, and then all that it says of them."""
        self._folder.mkdir(parents=True, exist_ok=True)
        every, analyses = studies(), []
        for index, (inputs, (_, part)) in enumerate(zip(every, progress.batches(len(every), 1), strict=True)):
            analysis = prepare(inputs)
            if index >= _STUDIES_WITH_RIVALS:
                skipped = dict.fromkeys((COMPARISON.key, GROUP_COMPARISON.key), Result(None, current_versions()))
                analysis = replace(analysis, results=skipped)
            analyses.append(finish(analysis, part))
        self._analyses = analyses
        _require(len(self.analyses[0].cohort) == 39, "the trial should have 39 eyes")
        for stage in all_stages():
            states = {stage.state(analysis) for analysis in self.analyses}
            _require(State.FAILED not in states, f"“{stage.label}” failed; see {faults.log_file()}")
        planning = plan(_EVERYTHING.design)
        for analysis in self.analyses:
            progress(1)
            report = document.build(analysis, _EVERYTHING, planning)
            self._figures |= {figure.name: figure for figure in report.figures}
            said = [*report.blocks, *summary.all_cautions(analysis, _EVERYTHING)]
            json.loads(results := as_json(analysis, _EVERYTHING, None, []))
            _require(FAULT not in said and FAULT.title not in results, f"a section failed; see {faults.log_file()}")
        tried = sum(any(stage.state(each) is State.DONE for each in self.analyses) for stage in all_stages())
        return f"{tried} of {len(all_stages())} kinds of result, on {len(every)} simulated studies"

    def helper(self, progress: Progress) -> str:
        analysis = self.analyses[0]
        with closing(Processes()) as processes:
            processes.start(1)
            processes.offer({ESTIMATES.key: partial(work_out, ESTIMATES, analysis)})
            deadline = time.perf_counter() + _HELPERS_TIME
            while not (arrived := processes.finished(0.05)):
                progress()
                if not processes.alive or time.perf_counter() > deadline:
                    raise _Unavailable("none answered, so analyses use one core and take longer")
        _require(arrived[ESTIMATES.key] == analysis.results[ESTIMATES.key], "its fit differs from this process's")
        return "another process gave the same fit"

    def frame(self, progress: Progress) -> str:
        scene = torus_figure(self.analyses[0], View()).panels[0].scene
        assert scene is not None
        picture = raster.render(scene, 600, 400, 16, LIGHT)
        _require(0.1 < (np.asarray(picture).min(axis=-1) < 250).mean() < 0.8, "the picture is blank")
        picture.save(self._folder / "torus.png")
        return "a frame was drawn"

    def opengl(self, progress: Progress) -> str:
        found = graphics.probe(progress) if desktop.has_display() else graphics.Graphics("there is no display")
        if found.problem:
            raise _Unavailable(f"{found.problem}; the torus is drawn in software instead")
        return found.renderer

    def figures(self, progress: Progress) -> str:
        from torusgui.report import pictures

        _require(figures := list(self._figures.values()), "it needs the analyses")
        for figure, (_, part) in zip(figures, progress.batches(len(figures), 1), strict=True):
            picture = Image.open(io.BytesIO(pictures.render(figure, "tiff", 175, 40, part)))
            _require(np.ptp(np.asarray(picture)) > 0, f"“{figure.title}” is blank")
        return f"{len(figures)} kinds drawn"

    def reports(self, progress: Progress) -> str:
        """The figures have been drawn already, so these need only a few."""
        starts = {".pdf": b"%PDF", ".docx": b"PK", ".html": b"<!doctype", ".xlsx": b"PK", ".zip": b"PK"}
        left_out = tuple(section.key for section in all_sections() if section.key not in ("summary", "regression"))
        view = replace(_EVERYTHING, report=replace(_EVERYTHING.report, left_out=left_out))
        for (suffix, start), (_, part) in zip(starts.items(), progress.batches(len(starts), 1), strict=True):
            export_report(path := self._folder / f"report{suffix}", self.analyses[0], view, None, part)
            _require(path.read_bytes().startswith(start), f"{path.name} is not what it should be")
        return "PDF, Word, HTML, Excel and a set of figures written"

    def project(self, progress: Progress) -> str:
        from torusgui.project.storage import save_project

        for analysis in reversed(self.analyses):
            progress()
            save_project(path := self._folder / "project.torus", Project(analysis.inputs, analysis=analysis))
            reopened = open_paths([path]).analysis
            is_same = reopened and all(stage.of(reopened) == stage.of(analysis) for stage in all_stages())
            _require(is_same, "the results changed on reopening")
        return "saved and opened again"

    def readers(self, progress: Progress) -> str:
        import pandas as pd
        import pyreadstat

        pyreadstat.write_sav(pd.DataFrame({"axis": [95.0, 180.0]}), path := self._folder / "axes.sav")
        _require(read_file(path)["axis"][1] == "180", "an SPSS file was misread")
        _require(len(read_file(self._folder / "report.xlsx", "Eyes")) == 40, "a workbook was misread")
        return "text, Excel and SPSS read"

    def guide(self, progress: Progress) -> str:
        pages = list(resource("help").glob("*.md"))
        _require(pages, "its pages are missing")
        return f"{len(pages)} pages"
