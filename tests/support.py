"""Files and short cuts that many tests share."""

import csv
import io
import json
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import openpyxl
import pytest

from tools.checks.page_one import with_results
from torusgui.analysis.inputs import Settings
from torusgui.analysis.opening import guessed_inputs
from torusgui.clinic.cohort import Rules
from torusgui.content.view import View
from torusgui.importing.formats.files import read_table
from torusgui.manuscript.document import build
from torusgui.manuscript.json_results import as_json
from torusgui.runner.run import analyse, prepare

ROOT = Path(__file__).resolve().parents[1]
INPUTS = ROOT / "tests" / "inputs"
EIGHT_FILES = sorted(path for path in INPUTS.iterdir() if path.suffix in (".csv", ".txt", ".xlsx"))
LOGLIK = -88.8344
HEADER, *CLEAN = csv.reader((INPUTS / "clean.csv").read_text().splitlines())
REAL = ROOT.parent / "shared" / "data"
needs_real_eyes = pytest.mark.skipif(not REAL.is_dir(), reason="the NHANES files are not beside the checkout")
AWKWARD = ("=SUM(1) <b>x</b> $a_b$ *c* #d", "Ось 軸 &amp; \\e @f [g]")


def as_csv(rows, separator=",", encoding="utf-8"):
    output = io.StringIO()
    csv.writer(output, delimiter=separator).writerows(rows)
    return output.getvalue().encode(encoding)


def inputs_of(data, name="eyes.csv", **roles):
    inputs = _guessed(name, data if isinstance(data, bytes) else as_csv(data))
    return replace(inputs, roles=inputs.roles.revised(**roles))


@lru_cache(maxsize=100)
def _guessed(name, data):
    return guessed_inputs(read_table(name, data))


def prepared(data, name="eyes.csv", rules=None, **roles):
    return prepare(replace(inputs_of(data, name, **roles), settings=Settings(rules or Rules())))


def analysed(data, resamples=0, **rules):
    return analyse(replace(inputs_of(data), settings=Settings(Rules(**rules), resamples=resamples)))


def doubts(analysis):
    return {finding.topic for finding in analysis.inputs.roles.outcomes.doubts}


def workbook_of(sheets, edit=lambda book: None):
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    edit(book)
    book.save(output)
    return output.getvalue()


def pairs(axes):
    return [["Axis 1", "Axis 2"], *axes]


def assert_is_the_clean_cohort(analysis, patients=15):
    """Eye for eye, against the tidy file's own numbers."""
    cohort = analysis.cohort
    visits = (cohort.eyes.earlier, cohort.eyes.later)
    found = sorted(
        tuple(round(float(v), 2) for visit in visits for v in (visit.cylinder[eye], visit.axis[eye] % 180))
        for eye in cohort.used
    )
    assert found == sorted((float(a), float(b) % 180, float(c), float(d) % 180) for _, _, a, b, c, d in CLEAN)
    assert cohort.patient_count == patients


def study(source, aim="auto", resamples=0, rules=None, **settings):
    """A simulated study by its name, or any rows, with all but the models of the axis."""
    data = (INPUTS / "studies" / f"{source}.csv").read_bytes() if isinstance(source, str) else source
    chosen = Settings(rules or Rules(), aim=aim, resamples=resamples, **settings)
    analysis = prepare(replace(inputs_of(data), settings=chosen))
    return with_results(analysis, lambda stage: stage.compute.__module__.split(".")[-2] not in ("fit", "regression"))


def json_of(analysis):
    return json.loads(as_json(analysis, View(), None, []), parse_constant=pytest.fail)


def text_of(analysis, *keys, **view):
    """All the words of these sections of the report, or of all."""
    parts = [part for part in build(analysis, View(**view)).sections if part.key in keys or not keys]
    blocks = [each for part in parts for block in part.blocks for each in getattr(block, "figures", [block])]
    fields = ("title", "text", "caption", "columns", "rows", "note")
    return " ".join(str(getattr(block, name, "")) for block in blocks for name in fields).replace("\xa0", " ")
