"""Other scripts, missing letters, a user's matplotlib settings, and the room that text is given."""

import io
import re
from dataclasses import replace

import docx
import matplotlib
import numpy as np
import openpyxl
import pytest
from PIL import Image

from tests.support import CLEAN, HEADER, as_csv
from torusgui.cli import main
from torusgui.content.blocks import Number, Paragraph, Table, shown
from torusgui.figures.spec import Axis, Figure, Panel
from torusgui.manuscript.document import Document
from torusgui.progress import SILENT
from torusgui.report import direction, fonts, html, pdf, pictures, word, workbook
from torusgui.topics.record import Section

BEFORE, AFTER = "المحور قبل", "المحور بعد"
IN_NO_FONT = "\U00012399"  # the last cuneiform sign
EYES = [("Row", np.array([1.0]))]


def report(*blocks, title="Title"):
    return Document(title, "", (Section("summary", "Summary", blocks),), "a4")


def figure(label, tick="0"):
    axis = Axis(0, 1, ticks=((0.5, "0"),))
    return Figure("name", "Title", "Caption", (Panel((), replace(axis, label=label, ticks=((0.5, tick),)), axis),))


def heavy_end(png, rows):
    """On which side the █ is, among those rows of the picture."""
    ink = np.asarray(Image.open(io.BytesIO(png)).convert("L"))[rows] < 110
    solid = np.flatnonzero(ink.sum(axis=0) >= 0.9 * ink.sum(axis=0).max())
    return "right" if np.median(solid) > np.flatnonzero(ink.any(axis=0))[[0, -1]].mean() else "left"


@pytest.mark.parametrize(
    "text, names",
    [
        (f"“{AFTER}” = 1.98° + 0.99 × “{BEFORE}”", [AFTER, BEFORE]),
        ("“3 أشهر (K1)” and “K1 ציר”", ["3 أشهر (K1)", "ציר"]),
        (f"{BEFORE}: 95°, {AFTER} 12°", [BEFORE, AFTER]),
        ("مجموعة 1, مجموعة 2 (20 eyes)", ["مجموعة 1", "مجموعة 2"]),
        ("“Ось 軸” = 5°", []),
    ],
)
def test_only_the_names_read_from_the_right(text, names):
    marked = direction.isolated(text)
    assert [part for part, from_the_right in direction.runs(marked) if from_the_right] == names
    assert "".join(filter(str.isprintable, marked)) == text and direction.isolated(marked) == marked


def test_the_pdfs_equation_ends_on_the_right():
    equation = Paragraph(f"“{AFTER}” = 1.98° + 0.99 × ████ “{BEFORE}”", "equation")
    page = pdf.pages(replace(report(), sections=(Section("torus", "", (equation,)),)), 100, SILENT)[0]
    assert heavy_end(page, slice(118, 400)) == "right"


@pytest.mark.parametrize("label, tick", [(f"{BEFORE} ████", "0"), ("", f"{BEFORE} ████")], ids=["label", "tick"])
def test_what_follows_a_name_in_a_figure_is_on_its_right(label, tick):
    assert heavy_end(pictures.render(figure(label, tick), "png", 85, 144), slice(-34, None)) == "right"


def test_word_and_html_set_each_name_apart():
    document = report(Paragraph(f"“{AFTER}” = 2° + “{BEFORE}”"), shown(replace(figure(""), caption=f"{AFTER}: 5°")))
    body = docx.Document(io.BytesIO(word.write(document, SILENT))).element
    assert body.xpath("//w:r[w:rPr/w:rtl]/w:t/text()") == [AFTER, BEFORE, AFTER]
    assert re.findall("\u202b(.*?)\u202c", html.write(document, SILENT).decode()) == [AFTER, BEFORE, AFTER]


def test_a_cell_that_is_only_a_name_or_a_number_stays_as_it_is():
    table = Table("Groups", ("a", "b", "c"), "llr", ((BEFORE, f"{BEFORE}: 5°", Number.of(2, "2", "0")),))
    cells = openpyxl.load_workbook(io.BytesIO(workbook.write(report(table), EYES, SILENT)))["Groups"][4]
    assert [cell.value for cell in cells] == [BEFORE, f"\u200e{BEFORE}\u200e: 5°", 2]


def test_the_summary_sheets_rows_hold_their_text():
    texts = ["Short.", "Twelve words " * 60, "Twelve words " * 600]
    sheet = openpyxl.load_workbook(io.BytesIO(workbook.write(report(*map(Paragraph, texts)), EYES, SILENT)))["Summary"]
    cells = sheet["A"][2:]
    assert " ".join(cell.value for cell in cells).split() == " ".join(texts).split()
    for cell in cells:
        lines = len(cell.value) / sheet.column_dimensions["A"].width
        assert 15 * lines <= sheet.row_dimensions[cell.row].height <= 409


@pytest.mark.filterwarnings("ignore:Glyph")
@pytest.mark.skipif(not fonts.cover(IN_NO_FONT).missing, reason="this machine has a cuneiform font")
def test_letters_that_no_font_has_are_named_on_standard_error(tmp_path, capsys):
    (data := tmp_path / "a.csv").write_bytes(as_csv([[*HEADER[:-1], f"{HEADER[-1]} Ж {IN_NO_FONT}"], *CLEAN]))
    reports = [f"--report={tmp_path / name}" for name in ("a.pdf", "a.xlsx")]
    assert main(["analyse", str(data), "--resamples=0", *reports]) == 0
    (warning,) = capsys.readouterr().err.splitlines()
    assert warning.startswith(f"torusgui: a.pdf: No font on this PC has {IN_NO_FONT} (U+12399), so")


def test_a_letter_that_another_font_has_brings_that_font_and_no_warning():
    panels = figure("\U0001d49c").panels  # STIX has this script A, and DejaVu Sans has not
    assert len(fonts.cover(panels).families) == 2 and fonts.warning(panels) is None


def test_a_users_matplotlibrc_changes_nothing(tmp_path):
    settings = "axes.grid: True\nsavefig.bbox: tight\nfont.weight: bold\nsvg.fonttype: none\ntext.usetex: True\n"
    (tmp_path / "matplotlibrc").write_text(settings)
    usual = pictures.render(figure("Axis"), "svg", 85)
    with matplotlib.rc_context(fname=tmp_path / "matplotlibrc"):
        assert pictures.render(figure("Axis"), "svg", 85) == usual
