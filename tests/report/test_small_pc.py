"""Exports with little memory, a full disk and an impatient user."""

import gc
import io
import tempfile

import numpy as np
import openpyxl
import pytest
from PIL import Image

from torusgui.content.view import View
from torusgui.errors import InputError
from torusgui.figures.torus import raster
from torusgui.manuscript import document
from torusgui.progress import SILENT, Cancelled, Progress
from torusgui.report import picture_marks, pictures, pixel_files, workbook
from torusgui.topics.torus.record import torus_figure

EMPTY = document.Document("Title", "", (), "a4")
EYES = [("Patient", np.array([f"ZQ{n}" for n in range(3000)], dtype=object)), ("Axis", np.arange(3000.0))]


def pixels_of(data):
    return np.asarray(Image.open(io.BytesIO(data))).astype(int)


@pytest.fixture(scope="module")
def torus(trial):
    return torus_figure(trial, View())


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    """The system's folder for temporary files, which even a small workbook now uses."""
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(workbook, "_MOST_IN_MEMORY", 0)
    return tmp_path


@pytest.mark.parametrize("write", [pixel_files.png, pixel_files.tiff])
@pytest.mark.parametrize("height, width", [(1, 1), (64, 7), (150, 333)])
def test_pillow_reads_back_every_pixel(write, height, width):
    pixels = np.random.default_rng(0).integers(0, 256, (height, width, 4), np.uint8)
    bands = [pixels[top : top + 64] for top in range(0, height, 64)]
    assert np.array_equal(pixels_of(write(bands, 600, SILENT)), pixels[..., :3])


def test_a_picture_drawn_in_bands_has_no_seam(torus, monkeypatch):
    whole = pixels_of(pictures.render(torus, "png", 85, 100))
    monkeypatch.setattr(pictures, "_PIXELS_WITH_A_TORUS", 64 * whole.shape[1])
    assert len(whole) > 3 * 64 and np.abs(pixels_of(pictures.render(torus, "tiff", 85, 100)) - whole).max() <= 8


def test_the_torus_painted_in_bands_has_no_seam(torus, monkeypatch):
    whole = pixels_of(pictures.render(torus, "png", 85, 150))
    monkeypatch.setattr(raster, "_PIXELS_IN_A_BAND", 200_000)
    differs = np.abs(pixels_of(pictures.render(torus, "png", 85, 150)) - whole).max(axis=2) > 16
    assert differs.sum(axis=1).max() <= 6


def test_a_torus_in_pixels_is_painted_once_and_never_whole(torus, monkeypatch):
    asked, bands = [], raster.bands
    monkeypatch.setattr(raster, "bands", lambda *given: asked.append(given[1:3]) or bands(*given))
    monkeypatch.setattr(pictures, "_PIXELS_WITH_A_TORUS", 30_000)
    pictures.render(torus, "tiff", 85, 100)
    (_, height), _ = asked[0]
    assert [row for _, rows in asked for row in rows] == list(range(height))
    assert max(len(rows) for _, rows in asked) < height / 2


@pytest.mark.parametrize("kind", ["tiff", "pdf", "svg"])
def test_the_pixels_are_freed_without_the_garbage_collector(torus, kind):
    """The window's workers may not run it."""

    def held():
        return sum(isinstance(each, picture_marks.Torus | pictures.RendererAgg) for each in gc.get_objects())

    was_enabled = gc.isenabled()
    gc.disable()
    try:
        before = held()
        pictures.render(torus, kind, 85, 72)
        assert held() == before
    finally:
        if was_enabled:
            gc.enable()


def test_a_large_workbook_is_whole_and_leaves_no_file(temporary):
    sheet = openpyxl.load_workbook(io.BytesIO(workbook.write(EMPTY, EYES, SILENT)))["Eyes"]
    assert [cell.value for cell in sheet[3001]] == ["ZQ2999", 2999] and not list(temporary.iterdir())


@pytest.mark.parametrize("after", [100, 3010], ids=["among the rows", "while packing"])
def test_a_cancelled_workbook_stops_at_once_and_leaves_no_file(temporary, after):
    reports = []

    def listen(done, label):
        reports.append(done)
        if len(reports) >= after:
            raise Cancelled

    with pytest.raises(Cancelled):
        workbook.write(EMPTY, EYES, Progress(listen))
    assert len(reports) == after and not list(temporary.iterdir())


@pytest.mark.parametrize("full_after", [100, 2999], ids=["among the rows", "while packing"])
def test_a_full_disk_is_named_and_no_patient_number_is_left_on_it(temporary, full_after):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)

    def fill_the_disk(done, label):
        if round(done * 3000) == full_after:
            # Enough for the rows so far, but not for the sheet that is made of them.
            room = max(file.stat().st_size for file in temporary.glob("*/*")) + 100
            resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))

    try:
        with pytest.raises(InputError, match=r"temporary files\. Its disk is full"):
            workbook.write(EMPTY, EYES, Progress(fill_the_disk))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert not list(temporary.iterdir())
