"""Master charts and audits as clinics keep them, each with the readings that it holds."""

import json

import pytest

from tests.importing.test_hard_files import assert_is_read_or_doubted
from tests.support import INPUTS
from torusgui.analysis.opening import guessed_inputs
from torusgui.cli import main
from torusgui.importing.formats.files import read_file
from torusgui.importing.reading.study import read_study
from torusgui.project.redaction import redacted
from torusgui.topics.eyes.json_keys import study_json

SHEETS = INPUTS / "sheets"
CASES = json.loads((SHEETS / "expected.json").read_text("utf-8"))
STUDIES = [name for name, case in CASES.items() if "study" in case and name != "k1_k2_astig_flat_axis.csv"]


@pytest.mark.parametrize("name", STUDIES)
def test_a_sheet_gives_its_study_and_so_does_what_a_project_keeps_of_it(name):
    case, inputs = CASES[name], guessed_inputs(read_file(SHEETS / name))
    assert {f"unconfirmed_{doubt.topic}" for doubt in inputs.roles.outcomes.doubts} <= {
        "unconfirmed_acuity",
        *case.get("or", ()),
    }
    found, wanted = study_json(read_study(inputs.table, inputs.roles).study), case["study"]
    by_series = {}
    for reading in found["readings"]:
        by_series.setdefault(reading["series"], []).append([reading["eyes"], reading["x"], reading["y"]])
    assert [pytest.approx(reading, abs=1e-3) for reading in wanted["readings"]] in _choices(by_series)
    assert (found["patients"], found["readings"][0]["before_surgery"]) == (wanted["patients"], True)
    assert len(found["groups"]) == wanted.get("groups", 0)
    assert study_json(read_study(redacted(inputs.table, inputs.roles), inputs.roles).study) == found


def _choices(by_series):
    """One series whole, or the cornea before and the refraction after."""
    return [*by_series.values(), [*by_series.get("Keratometry", ()), *list(by_series.values())[-1]]]


@pytest.mark.parametrize("name", [name for name in CASES if name not in STUDIES])
def test_an_export_is_read_right_or_doubted(name, capsys):
    assert_is_read_or_doubted(SHEETS / name, CASES[name], capsys)


@pytest.mark.parametrize(
    "path, secrets",
    [
        (SHEETS / "sheet_per_patient.xlsx", ["ZZFAKE"]),
        (INPUTS / "hard" / "private_notes.xlsx", ["Zfollow", "Zlens", "Zeye", "Zother", "07700 "]),
    ],
)
def test_names_on_tabs_and_free_text_stay_out_of_the_json(path, secrets, capsys):
    assert main(["analyse", str(path), "--resamples", "0", "--json"]) == 0
    printed = capsys.readouterr().out
    assert [secret for secret in secrets if secret in printed] == []
