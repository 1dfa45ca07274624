import csv
import json
import os
import subprocess
import sys

import numpy as np
import pytest

import torusgui
from tests.support import CLEAN, EIGHT_FILES, HEADER, INPUTS, LOGLIK, REAL, ROOT, as_csv, needs_real_eyes
from torusgui import selfcheck
from torusgui.cli import main
from torusgui.system import desktop

CLEAN_FILE = INPUTS / "clean.csv"
AXES = ("--predictor", "Axis 1 month", "--response", "Axis 3 months")


@pytest.fixture
def run(capsys):
    def run(*arguments, resamples=("--resamples", 0)):
        assert main(["analyse", *map(str, (*resamples, "--json", *arguments))]) == 0
        return json.loads(capsys.readouterr().out, parse_constant=pytest.fail)

    return run


@pytest.mark.parametrize("path", EIGHT_FILES, ids=lambda path: path.name)
def test_the_eight_files(run, path):
    found = run(path)
    assert found["eyes_used"] == 30 and found["fit"]["loglik"] == pytest.approx(LOGLIK, abs=1e-4)


def test_the_promised_keys(run):
    found = run(INPUTS / "bad_rows.csv", "--resamples", 19)
    assert [entry["row"] for entry in found["excluded"]] == [12, 13, 14, 35, 36]
    assert set(found["fit"]) == {"nu", "kappa", "lambda", "mu1", "mu2", "loglik", "aic", "bic"}
    assert set(found["correlation"]) == {"fisher_lee", "jammalamadaka_sengupta"} and found["dependence_p"] == 0.05
    assert set(found["models"]) == {
        "toroidal",
        "toroidal_closed",
        "extended",
        "mobius",
        "no_change",
        "vector_shift",
        "vector",
    }
    for model in found["models"].values():
        assert {"loglik", "aic", "cv_gain", "cv_error_deg"} < set(model) and 0.8 < model["cv_coverage"] <= 1
    assert {"code": "edge"}.items() <= next(w for w in found["warnings"] if "cannot go above 1" in w["message"]).items()


def test_given_axes_turn_guessing_off(run):
    found = run(CLEAN_FILE, *AXES)
    assert found["patients_used"] == 30 and "vector_shift" not in found["models"] and found["guessed"] == []
    assert found["dependence_p"] is None and "Patient" in run(CLEAN_FILE)["guessed"]


@pytest.mark.parametrize(
    "flags",
    [
        ("--multiplier", 4),
        ("--multiplier", 1),
        ("--published-protocol",),
        ("--min-cylinder", 1),
        ("--one-eye",),
        ("--mirror-left",),
        ("--filter", "Eye", "OD"),
        ("--filter", "Patient", "..9"),
        ("--lambda-bound", 1),
        ("--response-meridian", "flat"),
        ("--predictor", "axis 3 months"),
    ],
    ids=str,
)
def test_each_flag_changes_the_fit(run, flags):
    assert run(CLEAN_FILE, *flags)["fit"]["mu2"] != pytest.approx(3.5998, abs=1e-3)


def test_prediction_groups_and_simulation(run):
    found = run(CLEAN_FILE, "--model", "vector_shift", "--predict", 20, 2, "--group", "Eye", "--simulate", 20)
    assert found["prediction"]["cylinder"] == 2 and abs(found["prediction"]["expected"][0] - 20) < 10
    assert [group["eyes"] for group in found["groups"]] == [15, 15] and found["simulation"]["recovery"]["n"] == 20


def test_directions_in_radians_agree_with_the_library(run, tmp_path, wind):
    (path := tmp_path / "wind.csv").write_bytes(as_csv([["a", "b"], *np.transpose(wind).tolist()]))
    found = run(path, "--predictor", "a", "--response", "b", "--radians", "--multiplier", 1)
    assert found["fit"]["loglik"] == pytest.approx(torusgui.fit(*wind).loglik, abs=1e-9)


def test_long_files_by_flags(run):
    flags = (
        "--visit",
        "redcap_event_name",
        "--patient",
        "record_id",
        "--eye",
        "eye",
        "--predictor",
        "axis",
        "--response",
        "axis",
    )
    assert run(INPUTS / "redcap_long.csv", *flags)["fit"]["loglik"] == pytest.approx(LOGLIK, abs=1e-4)
    assert run(INPUTS / "redcap_long.csv", "--visits", "month_3_arm_1", "month_1_arm_1")["fit"][
        "loglik"
    ] != pytest.approx(LOGLIK)


def test_a_saved_project_gives_the_same_numbers(run, tmp_path):
    first = run(CLEAN_FILE, "--resamples", 20, "--seed", 5, "--save", tmp_path / "a.torus")
    assert run(tmp_path / "a.torus", resamples=()) | {"guessed": 0} == first | {"guessed": 0}


@needs_real_eyes
def test_nhanes_as_it_is(run):
    path, flags, usable = REAL / "nhanes_vision_2007.csv", [], 0
    rows = list(csv.DictReader(path.read_text().splitlines()))
    for prefix, side in (("--", "R"), ("--left-", "L")):
        names = [f"VIXK{side}CG", f"VIXO{side}AM", f"VIXK{side}CD", f"VIXO{side}CM"]
        roles = ("predictor", "response", "predictor-cylinder", "response-cylinder")
        flags += [word for role, name in zip(roles, names, strict=True) for word in (prefix + role, name)]
        values = np.array([[float(row[name].replace("NA", "nan")) for name in names] for row in rows])
        usable += (
            (values[:, :2] <= 180).all(axis=1) & ((values[:, 2:] != 0) & (abs(values[:, 2:]) < 30)).all(axis=1)
        ).sum()
    found = run(path, *flags, "--patient", "SEQN")
    assert found["eyes_used"] == usable > 10_000 and len(found["excluded"]) == 2 * len(rows) - usable
    assert {"missing", "missing_code", "zero_cylinder"} <= {entry["code"] for entry in found["excluded"]}


@pytest.mark.parametrize(
    "arguments, words",
    [
        (["absent.csv"], "no file absent.csv"),
        ([INPUTS], "folder"),
        ([CLEAN_FILE, "--predictor", "Nope"], "no column “Nope”. Its columns are “Patient”"),
        ([CLEAN_FILE, "--predictor", "Eye", "--response", "Patient"], "In row 2: “Eye” holds text that cannot be read"),
        ([CLEAN_FILE, "--resamples", -1], "resamples must be"),
        ([CLEAN_FILE, "--min-cylinder", "nan"], "minimum cylinder"),
        ([CLEAN_FILE, "--report", "a.txt"], ".pdf"),
        ([CLEAN_FILE, "--resamples", 0, "--report", "absent/a.xlsx"], "folder does not exist"),
        ([INPUTS / "two_header_rows.xlsx", "--report", INPUTS / "two_header_rows.xlsx"], "never overwritten"),
    ],
)
def test_bad_input_exits_2_with_one_message(capsys, arguments, words):
    assert main(["analyse", *map(str, arguments)]) == 2
    output = capsys.readouterr()
    assert words in output.err and output.err.count("\n") == 1 and not output.out


def test_the_text_summary_says_what_was_guessed(capsys, tmp_path):
    (path := tmp_path / "a.csv").write_bytes(as_csv([HEADER, *CLEAN]))
    main(["analyse", str(path), "--resamples", "0", "--patient", "Patient"])
    lines = capsys.readouterr().out.splitlines()
    assert "Patient: “Patient”" in lines and "Eye: “Eye” (guessed)" in lines


def test_no_display_or_missing_libraries_are_said(capsys, monkeypatch):
    monkeypatch.setattr(desktop, "has_display", lambda: False)
    assert main([]) == 2 and "torusgui analyse FILE" in capsys.readouterr().err
    monkeypatch.setattr(desktop, "has_display", lambda: True)
    monkeypatch.setattr(desktop, "missing_packages", lambda: ["libegl1"])
    asked = []
    assert main([], asked.extend) == 2 and asked == ["libegl1"]
    assert "sudo apt-get install libegl1" in capsys.readouterr().err


def test_an_analysis_and_its_exports_need_no_network_no_display_and_no_qt(tmp_path):
    script = """
import sys
sockets = []
sys.addaudithook(lambda event, _: sockets.append(event) if event.startswith("socket.") else None)
from torusgui.cli import main
status = main(sys.argv[1:])
assert not sockets and not {"PySide6", "OpenGL"} & set(sys.modules), sockets
import socket
socket.socket().close()
assert sockets, "the hook must be able to see a socket"
sys.exit(status)
"""
    outputs = [word for suffix in ("pdf", "docx", "html", "xlsx") for word in ("--report", tmp_path / f"a.{suffix}")]
    command = [
        sys.executable,
        "-c",
        script,
        "analyse",
        CLEAN_FILE,
        "--resamples",
        "9",
        *outputs,
        "--save",
        tmp_path / "a.torus",
    ]
    done = subprocess.run(
        command, cwd=ROOT, env={k: v for k, v in os.environ.items() if k != "DISPLAY"}, capture_output=True
    )
    assert done.returncode == 0, done.stderr
    assert len(list(tmp_path.glob("a.*"))) == 5
    # typst is not Python, so the hook cannot see it. It downloads only the packages that a document imports.
    assert "import" not in (ROOT / "resources" / "report.typ").read_text("utf-8")


def test_the_self_check_can_fail(capsys, monkeypatch):
    monkeypatch.setenv("TORUSGUI_NO_OPENGL", "1")
    monkeypatch.setattr(selfcheck, "fit", lambda theta, phi: torusgui.fit(phi, theta))
    for slow in ("analysis", "helper", "frame", "figures", "reports", "project", "readers"):
        monkeypatch.setattr(selfcheck._Checks, slow, lambda *_: "not tried")
    assert main(["check"]) == 1
    output = capsys.readouterr().out
    assert output.count("FAILED") == 1 and "Fitting: FAILED" in output and "OpenGL: not available" in output
