"""Files that mislead, each with its right reading or the doubt that it must raise."""

import json

import pytest

from tests.support import INPUTS
from torusgui.cli import main

HARD = INPUTS / "hard"
CASES = json.loads((HARD / "expected.json").read_text("utf-8"))


def measures(result):
    vectors = result["vectors"]
    return {
        "eyes_used": result["eyes_used"],
        "patients_used": result["patients_used"],
        "loglik": result["fit"]["loglik"],
        "mu1": result["fit"]["mu1"],
        "visits": len(result["visits"]),
        "grouped_eyes": sum(group["eyes"] for group in result["groups"]),
        "mean_cylinders": vectors and [vectors[visit]["mean_magnitude"] for visit in ("earlier", "later")],
    }


@pytest.mark.parametrize("name", CASES)
def test_a_hard_file_is_read_right_or_doubted(name, capsys):
    assert_is_read_or_doubted(HARD / name, CASES[name], capsys)


def assert_is_read_or_doubted(path, case, capsys):
    status = main(["analyse", str(path), *case.get("flags", ()), "--resamples", "0", "--json"])
    if status:
        assert status == 2 and case["or"] == ["ask"]
        return
    result = json.loads(capsys.readouterr().out)
    doubts = {warning["code"] for warning in result["warnings"] if warning["code"].startswith("unconfirmed_")}
    assert not (doubts and case.get("quiet"))
    if not doubts & set(case.get("or", ())):
        for key, value in case["reads"].items():
            assert measures(result)[key] == pytest.approx(value, abs=1e-3), key
