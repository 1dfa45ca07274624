"""The copy of a project that holds no patient number and no real date."""

import zipfile
from dataclasses import replace

import pytest

from tests.support import CLEAN, HEADER, analysed, inputs_of
from torusgui.errors import InputError
from torusgui.importing.roles import Filter
from torusgui.project.model import Project
from torusgui.project.sharing import shareable, what_identifies
from torusgui.project.storage import open_project, save_project
from torusgui.runner.run import prepare
from torusgui.runner.sharing import outstanding


def test_a_copy_has_the_same_results_and_no_number_or_date(tmp_path):
    rows = [["Hospital no", "Bed", "Eye", "Age", "Surgery date", "Exam date", "Cyl", "Axis"]]
    for patient, eye, *cells in CLEAN:
        day = 13 + int(patient)
        for month, at in ((2, 0), (5, 2)):
            who = [f"MRN88{patient}", 700 + day, eye, 50 + day]
            rows.append([*who, f"{day}/03/2023", f"{day}/0{month}/2023", *cells[at : at + 2]])
    analysis = analysed(rows)
    assert what_identifies(analysis.inputs) == ["patient numbers", "dates"]
    copy = shareable(analysis)
    save_project(path := tmp_path / "copy.torus", Project(copy.inputs, analysis=copy))
    with zipfile.ZipFile(path) as saved:
        assert not any(b"MRN88" in saved.read(name) for name in saved.namelist())
        assert b"2023" not in saved.read("data.csv")
    opened = open_project(path)
    assert (
        not opened.notice
        and not outstanding(opened.analysis)
        and opened.analysis.results.keys() == analysis.results.keys()
    )
    assert opened.analysis.fingerprints == analysis.fingerprints
    assert [visit.days for visit in opened.analysis.eyes.visits] == [None, 61]


def test_a_filter_on_the_patient_is_named_as_the_obstacle():
    inputs = inputs_of([HEADER, *CLEAN])
    filtered = replace(inputs, roles=inputs.roles.revised(filter=Filter("Patient", tuple(row[0] for row in CLEAN[4:]))))
    with pytest.raises(InputError, match="“Patient” is used as"):
        shareable(prepare(filtered))
