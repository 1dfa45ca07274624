"""One known study, written in random layouts, languages, notations and orders."""

import json
import random
from typing import NamedTuple

import numpy as np
import pytest

from tests.support import as_csv, doubts, workbook_of
from torusgui.analysis.opening import guessed_inputs
from torusgui.cli import main
from torusgui.importing.formats.files import read_files
from torusgui.importing.reading.questions import Unanswered
from torusgui.runner.run import prepare


class Language(NamedTuple):
    patient: str
    eye: str
    sides: tuple[str, str]
    visit: str
    cylinder: str
    axis: str
    flat: str
    visits: tuple[str, ...]
    code_page: str = "utf-8"
    gap: str = " "


KNOWN = [
    Language("Patient", "Eye", ("OD", "OS"), "Visit", "Cyl", "Axis", "flat", ("Pre-op", "1 week", "1 month", "3 months")),
    Language("record_id", "side", ("right", "left"), "event", "cyl", "axis", "flat", ("preop", "day7", "wk4", "m6"), gap="_"),
    Language("Patient", "Auge", ("rechts", "links"), "Besuch", "Zylinder", "Achse", "flache", ("präop", "Tag 7", "1 Monat", "3 Monate"), "cp1252"),
    Language("Paciente", "Olho", ("OD", "OE"), "Consulta", "Cilindro", "Eixo", "plano", ("pré", "7 dias", "1 mês", "3 meses"), "cp1252"),
    Language("Hasta No", "Göz", ("Sağ", "Sol"), "Vizit", "Silindir", "Aks", "düz", ("Ameliyat öncesi", "1. hafta", "1. ay", "3. ay"), "cp1254"),
    Language("Пациент", "Глаз", ("правый", "левый"), "Визит", "Цилиндр", "Ось", "слабая", ("до операции", "1 неделя", "1 месяц", "3 месяца"), "cp1251"),
    Language("编号", "眼别", ("右", "左"), "随访", "柱镜", "轴位", "平坦", ("术前", "术后1周", "术后1个月", "术后三个月"), "gb18030", ""),
    Language("編號", "眼別", ("右眼", "左眼"), "隨訪", "散光", "軸度", "平坦", ("術前", "術後1週", "術後1個月", "術後3個月"), "cp950", ""),
    Language("患者番号", "左右", ("右", "左"), "時期", "乱視度数", "軸", "弱主経線", ("術前", "1週間", "1ヶ月", "3ヶ月"), "cp932", ""),
    Language("환자번호", "눈", ("우안", "좌안"), "방문", "난시", "축", "약주경선", ("수술 전", "1주", "1개월", "3개월"), "cp949"),
]  # fmt: skip
UNKNOWN = [
    Language("Claf", "Llygad", ("OD", "OS"), "Ymweliad", "Silindr", "Echel", "gwastad", ("cyn", "wythnos", "mis", "blwyddyn")),
    Language("Gaixoa", "Begia", ("OD", "OS"), "Bisita", "Zilindroa", "Ardatza", "laua", ("aurretik", "astea", "hilabetea", "urtea")),
]  # fmt: skip
LAYOUTS = ("columns", "both eyes", "rows", "both eyes in rows", "dates", "sheets", "files")
NOTATIONS = ("plus", "minus", "flat", "prescription", "hundredths")
PATIENTS = 14


def known_study():
    """Quarter-dioptres and steep axes, by patient, side and visit."""
    rng = np.random.default_rng(5)
    corneas = rng.normal(0, 1.2, (PATIENTS, 2, 1)) + 1j * rng.normal(0, 1.0, (PATIENTS, 2, 1))
    vectors = corneas + rng.normal(0, 0.3, (PATIENTS, 2, 4)) + 1j * rng.normal(0, 0.3, (PATIENTS, 2, 4))
    return np.ceil(4 * np.abs(vectors)).astype(int), np.round(np.degrees(np.angle(vectors)) / 2).astype(int) % 180


QUARTERS, AXES = known_study()


class Writer:
    def __init__(self, rng, language, notation, visits):
        self.rng, self.words, self.notation, self.visits = rng, language, notation, visits
        self.order = rng.sample(visits, len(visits))
        self.axis_first, self.qualifier_first = rng.random() < 0.3, rng.random() < 0.5

    def headers(self, *qualifiers):
        words = self.words
        names = [words.cylinder, words.gap.join([words.flat, words.axis]) if self.notation == "flat" else words.axis]
        names = names[1:] if self.notation == "prescription" else names[:: -1 if self.axis_first else 1]
        return [words.gap.join([*qualifiers, name] if self.qualifier_first else [name, *qualifiers]) for name in names]

    def cells(self, *where):
        cylinder, steep = QUARTERS[where] / 4, int(AXES[where])
        flat = (steep + 90) % 180 or 180
        if self.notation == "prescription":
            return [self.rng.choice([f"+0.50/-{cylinder:.2f}x{flat:03}", f"-1.00 +{cylinder:.2f} × {steep}°"])]
        written = {"plus": (cylinder, steep), "minus": (-cylinder, flat), "flat": (cylinder, flat)}
        return list(written.get(self.notation, (round(-100 * cylinder), flat)))[:: -1 if self.axis_first else 1]

    def tables(self, layout):
        words, order = self.words, self.order
        people = [(p, f"P{p + 101}") for p in range(PATIENTS)]
        eyes = [(p, s, [name, words.sides[s]]) for p, name in people for s in (0, 1)]
        who = [words.patient, words.eye]
        if layout == "columns":
            header = who + [name for v in order for name in self.headers(words.visits[v])]
            return {"Data": [header, *(ids + [c for v in order for c in self.cells(p, s, v)] for p, s, ids in eyes)]}
        if layout == "both eyes":
            columns = [(s, v) for s in (0, 1) for v in order]
            header = who[:1] + [name for s, v in columns for name in self.headers(words.sides[s], words.visits[v])]
            return {
                "Data": [header, *([name] + [c for s, v in columns for c in self.cells(p, s, v)] for p, name in people)]
            }
        if layout == "both eyes in rows":
            header = [words.patient, words.visit, *self.headers(words.sides[0]), *self.headers(words.sides[1])]
            rows = [
                [name, words.visits[v], *self.cells(p, 0, v), *self.cells(p, 1, v)] for v in order for p, name in people
            ]
            return {"Data": [header, *rows]}
        if layout in ("rows", "dates"):
            when = words.visits if layout == "rows" else [f"{13 + v}.{2 + v:02}.2025" for v in range(4)]
            rows = [[*ids, when[v], *self.cells(p, s, v)] for p, s, ids in eyes for v in order]
            return {"Data": [[*who, words.visit, *self.headers()], *rows]}
        shuffled = {v: self.rng.sample(eyes, len(eyes)) if v != order[0] else eyes for v in order}
        return {
            words.visits[v]: [who + self.headers(), *(ids + self.cells(p, s, v) for p, s, ids in shuffled[v])]
            for v in order
        }

    def write(self, layout, folder):
        tables = self.tables(layout)
        if layout == "sheets" or (layout != "files" and self.rng.random() < 0.3):
            files = {"study.xlsx": workbook_of(tables)}
        else:
            encoding = (
                "utf-8" if self.notation == "prescription" else self.rng.choice(["utf-8-sig", self.words.code_page])
            )
            files = {
                f"study_{name}.csv": as_csv(rows, self.rng.choice(",;\t"), encoding) for name, rows in tables.items()
            }
        for name, data in files.items():
            (folder / name).write_bytes(data)
        return [folder / name for name in files]


def read(paths):
    return prepare(guessed_inputs(read_files(paths)))


def readings(analysis):
    """By visit, patient and side."""
    eyes = analysis.cohort.eyes
    order = sorted(range(len(eyes)), key=lambda eye: (eyes.patient_name(eye), eyes.side[eye]))
    cylinders = [None if visit.cylinder is None else (4 * visit.cylinder[order]).tolist() for visit in eyes.timeline]
    return cylinders, [(visit.axis[order] % 180).tolist() for visit in eyes.timeline]


def truth(visits):
    return tuple([values[:, :, v].ravel().tolist() for v in visits] for values in (QUARTERS, AXES))


def random_case(seed, languages, folder):
    rng = random.Random(seed)
    visits = sorted(rng.sample(range(4), rng.choice([2, 3, 4])))
    layout, notation = rng.choice(LAYOUTS), rng.choice(NOTATIONS)
    return Writer(rng, rng.choice(languages), notation, visits).write(layout, folder), visits


@pytest.mark.parametrize("seed", range(250))
def test_a_clear_file_gives_the_truth_and_no_doubt(seed, tmp_path):
    paths, visits = random_case(seed, KNOWN, tmp_path)
    analysis = read(paths)
    assert readings(analysis) == truth(visits) and not doubts(analysis)


@pytest.mark.parametrize("seed", range(100))
def test_unknown_headers_give_the_truth_or_the_fitting_doubt(seed, tmp_path):
    paths, visits = random_case(seed, UNKNOWN, tmp_path)
    try:
        analysis = read(paths)
    except Unanswered:
        return
    (cylinders, axes), (true_cylinders, true_axes) = readings(analysis), truth(visits)
    if [[axis % 90 for axis in visit] for visit in axes] != [[axis % 90 for axis in visit] for visit in true_axes]:
        assert "visits" in doubts(analysis)
    elif axes != true_axes:
        assert "meridian" in doubts(analysis)
    elif cylinders != true_cylinders:
        assert "cylinder" in doubts(analysis)


def test_most_files_with_unknown_headers_are_still_read(tmp_path):
    def is_read(seed):
        try:
            return len(read(random_case(seed, UNKNOWN, tmp_path)[0]).cohort) > 0
        except Unanswered:
            return False

    assert sum(map(is_read, range(40))) > 25


def test_four_visits_are_the_same_as_columns_rows_sheets_and_files(tmp_path, capsys):
    found = []
    for layout in ("columns", "rows", "sheets", "files"):
        paths = Writer(random.Random(1), KNOWN[0], "minus", [0, 1, 2, 3]).write(layout, tmp_path)
        assert main(["analyse", *map(str, paths), "--resamples", "0", "--json"]) == 0
        found.append(json.loads(capsys.readouterr().out)["visits"])
    vectors = QUARTERS / 4 * np.exp(2j * np.radians(AXES))
    for name, visit, centroid in zip(KNOWN[0].visits, found[0], vectors.mean(axis=(0, 1)), strict=True):
        assert visit == {"name": name, "eyes": 28, "x": pytest.approx(centroid.real), "y": pytest.approx(centroid.imag)}
    assert all(visits == [pytest.approx(visit) for visit in found[0]] for visits in found)
