import html
import io
import re
import zipfile
from dataclasses import replace

import docx
import numpy as np
import openpyxl
import pypdf
import pytest
from PIL import Image

from tests.support import AWKWARD, CLEAN, inputs_of
from torusgui.analysis.inputs import Settings
from torusgui.analysis.simulation import Design, plan
from torusgui.analysis.trial import Trial
from torusgui.content.blocks import Table
from torusgui.content.view import ReportOptions, View
from torusgui.content.words import number
from torusgui.figures.torus.camera import Camera
from torusgui.figures.torus.scene import TorusOptions
from torusgui.importing.roles import Measure, Reading
from torusgui.manuscript import document
from torusgui.manuscript.sections import all_sections
from torusgui.progress import SILENT
from torusgui.report import pdf, pictures
from torusgui.report.export import FORMATS, export_report
from torusgui.report.markup import table_html, table_text
from torusgui.runner.run import analyse
from torusgui.topics.torus.record import torus_figure

KEYS = {section.key for section in all_sections()}


def text_of(path):
    if path.suffix == ".pdf":
        return " ".join(page.extract_text() for page in pypdf.PdfReader(path).pages)
    if path.suffix == ".html":
        return html.unescape(re.sub("<[^>]*>", " ", path.read_text("utf-8")))
    if path.suffix == ".docx":
        return " ".join(docx.Document(path).element.xpath("//w:t/text()"))
    cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet.iter_rows() for cell in row]
    assert all(cell.data_type != "f" for cell in cells)
    return " ".join(f"{cell.value:.4f}" if isinstance(cell.value, float) else str(cell.value) for cell in cells)


@pytest.fixture(scope="module")
def awkward():
    header = ["Patient", "Surname", "DOB", "Group", *AWKWARD]
    rows = [[f"ZQ{p}", "Hiddenname", "1950-07-04", "=A1" if e == "OD" else "<i>", b, d] for p, e, _, b, _, d in CLEAN]
    rows.append(["ZQ999", "Hiddenname", "", "", "ring Mrs Hiddenname", 5])
    inputs = inputs_of([header, *rows], readings=tuple(Reading((Measure(name),), name) for name in AWKWARD))
    return analyse(replace(inputs, settings=Settings(resamples=20)))


@pytest.mark.parametrize("suffix", [suffix for suffix in FORMATS if suffix != ".zip"])
def test_each_format_has_the_numbers_and_the_users_text_but_no_patient(awkward, suffix, tmp_path):
    path = tmp_path / f"report{suffix}"
    export_report(path, awkward, View(report=ReportOptions("#title\x01 <u>$x$", "A & B")))
    text = "".join(text_of(path).split())
    # A PDF can hold only the letters that some font on this machine has.
    names = [AWKWARD[0], *AWKWARD[1].split("軸")] if suffix == ".pdf" else AWKWARD
    for expected in (*names, "#title <u>$x$", "A & B", "=A1", "<i>", "88.8344", awkward.inputs.table.source.sha256):
        assert "".join(expected.split()) in text
    assert not re.search("Hiddenname|1950|ZQ", text)


@pytest.mark.parametrize("suffix", [".html", ".xlsx"])
def test_identifiers_appear_on_request_and_names_never(awkward, suffix, tmp_path):
    export_report(path := tmp_path / f"report{suffix}", awkward, View(report=ReportOptions(identifiers=True)))
    assert "ZQ999" in text_of(path) and "Hiddenname" not in text_of(path)


def test_every_section_is_printed_and_no_page_is_left_half_empty(techniques):
    view = View(
        model="best",
        trial=Trial(0.25),
        other_aims=True,
        report=ReportOptions(left_out=(), paper="us-letter", model_details=True),
    )
    report = document.build(techniques, view, plan(Design(samples=20)))
    assert KEYS - {section.key for section in report.sections} == {
        "agreement",
        "rotation",
        "no_axis_model",
        "models",
        "vision",
    }
    for page in pdf.pages(report, 25, SILENT)[:-1]:
        body = np.asarray(Image.open(io.BytesIO(page)).convert("L"))[20:-22]
        inked = np.flatnonzero(body.min(axis=1) < 235)
        assert np.diff([0, *inked, len(body)]).max() < 0.36 * len(body)


@pytest.mark.parametrize("study", ["techniques", "clinic", "trial"])
def test_the_short_report_fits_five_pages_and_only_prediction_leads_with_the_model(study, request, tmp_path):
    view = View(model="best", report=ReportOptions(short=True))
    export_report(path := tmp_path / "a.pdf", request.getfixturevalue(study), view)
    pages = [page.extract_text() for page in pypdf.PdfReader(path).pages]
    assert "Simulated data" in pages[0] and len(pages) <= 5 and "--" not in "".join(pages)
    assert bool(re.search(r"[α-ω]|\bgain|likelihood|toroidal", pages[0], re.IGNORECASE)) == (study != "techniques")
    assert ("on the torus" in "".join(pages)) == (study != "techniques")


def test_a_surgical_study_has_its_models_in_one_appendix_of_two_pages_at_most(techniques):
    report = document.build(techniques, View(model="best"))
    numbers = [int(part.title.split()[1][:-1]) for part in report.sections if part.title.startswith("Appendix")]
    (models,) = (part for part in report.sections if part.key in ("models", "estimates", "regression", "torus"))
    assert numbers == list(range(1, len(numbers) + 1)) and "five-parameter" in str(report.sections)
    assert len(pdf.pages(replace(report, sections=(models,)), 10, SILENT)) <= 2


def test_the_set_of_figures_has_journal_widths_and_legends(techniques, tmp_path):
    view = View(report=ReportOptions(left_out=tuple(KEYS - {"incision", "vectors"})))
    export_report(path := tmp_path / "a.zip", techniques, view)
    files = zipfile.ZipFile(path)
    widths = [Image.open(files.open(name)).width * 25.4 / 600 for name in files.namelist() if name.endswith(".tiff")]
    legends = files.read("Legends.txt").decode("utf-8-sig")
    assert widths == pytest.approx([175, 85], abs=0.1)
    assert legends.startswith("Simulated data") and "Figure 1. Double-angle plots." in legends


def test_sections_can_be_left_out(clinic):
    report = document.build(clinic, View(report=ReportOptions(left_out=tuple(KEYS - {"vectors"}))))
    assert [section.key for section in report.sections] == ["vectors"] and report.figures[0].title.startswith(
        "Figure 1."
    )


def test_html_and_word_hold_every_figure_within_themselves(trial, tmp_path):
    count = len(document.build(trial, View()).figures)
    for name in ("a.html", "a.docx"):
        export_report(tmp_path / name, trial, View())
    assert re.findall(r'(?:src|href)="(.{5})', (tmp_path / "a.html").read_text("utf-8")) == ["data:"] * count
    assert sum("media/" in name for name in zipfile.ZipFile(tmp_path / "a.docx").namelist()) == count


def test_the_workbook_has_each_eyes_prediction_and_residual(clinic, tmp_path):
    export_report(path := tmp_path / "a.xlsx", clinic, View())
    header, *rows = openpyxl.load_workbook(path)["Eyes"].values
    eyes = [dict(zip(header, row, strict=True)) for row in rows]
    assert len(eyes) == 240
    for eye in (eye for eye in eyes if eye["Status"] == "Used"):
        gap = (
            eye["Möbius: expected (°)"] + eye["Möbius: observed − expected (°)"] - eye["3 months: axis as analysed (°)"]
        )
        assert (gap + 90) % 180 == pytest.approx(90)


@pytest.mark.parametrize("kind, width, dpi", [("png", 85, 300), ("tiff", 175, 600), ("tiff", 85, 1200)])
def test_pictures_have_the_size_asked_for(trial, kind, width, dpi):
    picture = Image.open(io.BytesIO(pictures.render(document.build(trial, View()).figures[2], kind, width, dpi)))
    assert picture.format == kind.upper() and picture.info["dpi"] == pytest.approx((dpi, dpi), abs=0.1)
    assert picture.width == pytest.approx(width / 25.4 * dpi, abs=1) and (kind == "png" or picture.mode == "RGB")


def test_vector_figures(trial):
    figure = document.build(trial, View()).figures[0]
    page = pypdf.PdfReader(io.BytesIO(pictures.render(figure, "pdf", 85))).pages[0]
    assert "1 month" in page.extract_text() and page.mediabox.width == pytest.approx(85 / 25.4 * 72, abs=0.1)
    assert b"<image" not in pictures.render(figure, "svg", 85)


def test_the_torus_exports_from_the_chosen_viewpoint(trial):
    views = (View(torus=TorusOptions(camera=Camera(elevation=elevation))) for elevation in (0, 90))
    side, top = (
        np.asarray(Image.open(io.BytesIO(pictures.render(torus_figure(trial, v), "png", 175, 100)))) for v in views
    )
    centre = (int(0.47 * len(top)), top.shape[1] // 2 + 25)
    assert top[centre][:3].min() == 255 and side[centre][:3].min() < 240


def test_a_copied_table_keeps_text_as_text_and_numbers_as_numbers():
    table = Table("", ("a", "b"), "lr", (("=1+1 <b>", number(-1.5)),))
    assert table_text(table) == "a\tb\n'=1+1 <b>\t-1.50\n"
    assert "=1+1 &lt;b&gt;" in table_html(table) and ">-1.50<" in table_html(table)
