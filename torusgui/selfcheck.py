"""Does this installation work? Each check compares with a value that does not come from the code under test."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

from torusgui.analysis.inputs import Settings
from torusgui.analysis.opening import EXAMPLES, open_example
from torusgui.analysis.results import Analysis
from torusgui.analysis.simulation import PAPER_ESTIMATES
from torusgui.content.view import View
from torusgui.errors import InputError
from torusgui.figures.palette import LIGHT
from torusgui.figures.torus import raster
from torusgui.importing.formats.files import read_file
from torusgui.progress import SILENT, Cancelled, Progress
from torusgui.project.model import Project
from torusgui.project.opening import open_paths
from torusgui.report.export import export_report
from torusgui.runner.run import analyse
from torusgui.stats.toroidal.fitting import fit
from torusgui.system import desktop, faults, graphics
from torusgui.system.locations import resource
from torusgui.topics.torus.record import torus_figure
from torusgui.version import __version__

# Milwaukee's wind at 6 am and noon on 21 days (Johnson and Wehrly 1977), in degrees.
_WIND = (
    (356, 97, 211, 232, 343, 292, 157, 302, 335, 302, 324, 85, 324, 340, 157, 238, 254, 146, 232, 122, 329),
    (119, 162, 221, 259, 270, 29, 97, 292, 40, 313, 94, 45, 47, 108, 221, 270, 119, 248, 270, 45, 23),
)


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
    with tempfile.TemporaryDirectory() as scratch:
        trial = _Trial(keep or Path(scratch))
        checks = {
            "Fitting": trial.fitting,
            "Example": trial.example,
            "Torus in software": trial.frame,
            "Torus in OpenGL": trial.opengl,
            "Reports": trial.reports,
            "Projects": trial.project,
            "File readers": trial.readers,
            "Help": trial.guide,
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


class _Trial:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._analysis: Analysis | None = None

    @property
    def analysis(self) -> Analysis:
        _require(self._analysis, "it needs the example")
        assert self._analysis is not None
        return self._analysis

    def fitting(self, progress: Progress) -> str:
        result = fit(*np.radians(_WIND))
        _require(abs(PAPER_ESTIMATES.logpdf(2, 1) + 2.8565723075) < 1e-8, "the density is wrong")
        _require(abs(result.loglik + 70.6687) < 1e-3, f"log-likelihood {result.loglik:.4f} instead of -70.6687")
        return f"log-likelihood {result.loglik:.4f} on a known sample"

    def example(self, progress: Progress) -> str:
        self._folder.mkdir(parents=True, exist_ok=True)
        settings = replace(Settings().with_published_protocol(True), resamples=100, starts=10)
        self._analysis = analyse(replace(open_example(EXAMPLES[0]), settings=settings), progress)
        _require(len(self.analysis.cohort) == 39, "the trial should have 39 eyes")
        return "39 simulated eyes analysed"

    def frame(self, progress: Progress) -> str:
        scene = torus_figure(self.analysis, View()).panels[0].scene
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

    def reports(self, progress: Progress) -> str:
        starts = {".pdf": b"%PDF", ".docx": b"PK", ".html": b"<!doctype", ".xlsx": b"PK"}
        for (suffix, start), (_, part) in zip(starts.items(), progress.batches(len(starts), 1), strict=True):
            export_report(path := self._folder / f"report{suffix}", self.analysis, View(), None, part)
            _require(path.read_bytes().startswith(start), f"{path.name} is not what it should be")
        return "PDF, Word, HTML and Excel written"

    def project(self, progress: Progress) -> str:
        from torusgui.project.storage import save_project

        save_project(path := self._folder / "project.torus", Project(self.analysis.inputs, analysis=self.analysis))
        reopened = open_paths([path]).analysis
        _require(reopened and reopened.results == self.analysis.results, "the results changed on reopening")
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
