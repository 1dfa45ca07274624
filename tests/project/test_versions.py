"""Every released format opens whole, and the format does not follow the code's own names."""

import json
import shutil
import zipfile
from dataclasses import dataclass, field

import pytest

from tests.support import CLEAN, HEADER, INPUTS, inputs_of
from torusgui.cli import main
from torusgui.project import preferences, schema
from torusgui.project.storage import open_project, save_project
from torusgui.runner.run import finish, prepare
from torusgui.runner.sharing import outstanding
from torusgui.topics.fit.stages import BOOTSTRAP
from torusgui.topics.registry import all_stages
from torusgui.topics.regression.stages import COMPARISON

OLD = INPUTS / "version_1"
WITH_RESULTS = sorted(path.stem for path in OLD.glob("*.json") if path.stem != "preferences")
# Sentences may be reworded, a new model may take any rank, λ's set was corrected, and results may be redone.
MAY_DIFFER = {"reason", "summary", "warnings", "comparison", "lambda_confidence_set", "versions", "computed_by"}
# These pooled groups that differ, so their comparison of models is worked out again.
CORRECTED = {"techniques", "toric", "toric_trial"}


def assert_holds(new, old, path=""):
    if isinstance(old, dict):
        for key in set(old) - MAY_DIFFER:
            assert_holds(new[key], old[key], f"{path}.{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), path
        for pair in zip(new, old, strict=True):
            assert_holds(*pair, path)
    else:
        assert new == (pytest.approx(old, rel=1e-9, abs=1e-9) if isinstance(old, float) else old), path


@pytest.mark.parametrize("name", WITH_RESULTS)
def test_a_version_1_project_gives_the_json_that_its_release_gave(name, capsys):
    assert main(["analyse", str(OLD / f"{name}.torus"), "--json"]) == 0
    output = capsys.readouterr()
    old, new = json.loads((OLD / f"{name}.json").read_text("utf-8")), json.loads(output.out)
    assert not output.err
    assert_holds(new, old)


@pytest.mark.parametrize("name", WITH_RESULTS)
def test_its_saved_results_are_shown_at_once_and_survive_saving_again(name, tmp_path):
    project = open_project(OLD / f"{name}.torus")
    assert not project.notice and BOOTSTRAP.of(project.analysis) and COMPARISON.of(project.analysis)
    save_project(tmp_path / "a.torus", project)
    again = open_project(tmp_path / "a.torus")
    assert (again.view, again.planning, again.inputs.settings) == (
        project.view,
        project.planning,
        project.inputs.settings,
    )
    assert again.analysis.results == project.analysis.results and again.inputs.roles == project.inputs.roles


def test_its_views_exclusions_and_open_questions_come_back():
    long, filtered, simulated = (open_project(OLD / f"{name}.torus") for name in ("long", "filtered", "simulated"))
    assert long.analysis.cohort.set_aside.tolist() == [3, 8] and long.view.torus.camera.azimuth == 80
    assert filtered.view.report.title == "Right eyes" and "vectors" in filtered.view.report.left_out
    assert simulated.planning.recovery.n == 60 and simulated.analysis.true_law == simulated.view.design.law
    assert_holds(*(schema.encoded(BOOTSTRAP.of(each)) for each in (finish(prepare(long.inputs)), long.analysis)))
    assert (long.view.torus.band, long.view.torus.groups, long.view.model) == (None, False, "toroidal")
    assert open_project(OLD / "unanswered.torus").analysis is None


@pytest.mark.parametrize("path", sorted(INPUTS.glob("version_[23]/*.torus")), ids=lambda path: path.stem)
def test_a_later_project_opens_whole(path, capsys):
    project = open_project(path)
    with zipfile.ZipFile(path) as archive:
        saved = {key for key, value in json.loads(archive.read("results.json"))["results"].items() if value is not None}
    revised = {stage.key for stage in all_stages() if stage.revision > 1} & saved
    corrected = {COMPARISON.key} if path.stem in CORRECTED else set()
    assert saved & {stage.key for stage in outstanding(project.analysis)} == revised | corrected
    assert ("since been revised" in project.notice) == bool(revised)
    assert ("one prediction for groups that differ" in project.notice) == bool(corrected)
    assert revised or corrected or not project.notice
    assert main(["analyse", str(path), "--json"]) == 0
    old = json.loads(path.with_suffix(".json").read_text("utf-8"))
    if path.stem == "toric_trial":
        # Its vector regression had one slope for both lenses, and its prediction was by the best pooled model.
        del old["models"]["vector"], old["prediction"]
    assert_holds(json.loads(capsys.readouterr().out), old)


@pytest.mark.parametrize("name", ["acuity", "by_surgeon"])
def test_a_version_4_project_keeps_its_question_and_its_numbers(name, capsys):
    path = INPUTS / "version_4" / f"{name}.torus"
    assert main(["analyse", str(path), "--json"]) == 0
    assert_holds(json.loads(capsys.readouterr().out), json.loads(path.with_suffix(".json").read_text("utf-8")))


def test_roles_that_version_1_remembered_still_apply(home):
    home.mkdir()
    shutil.copy(OLD / "preferences.json", home)
    roles = preferences.with_remembered_roles(inputs_of([HEADER, *CLEAN])).roles
    assert [(m.axis, m.meridian) for m in roles.measures] == [
        ("Axis 3 months", "steep"),
        ("Axis 1 month", "always flat"),
    ]


@pytest.mark.parametrize("path", sorted(INPUTS.glob("version_2/*.torus")), ids=lambda path: path.stem)
def test_no_saved_name_is_lost_by_a_change_in_the_code(path, tmp_path):
    save_project(tmp_path / "a.torus", open_project(path))
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "a.torus") as new:
        members = ("project.json", "results.json")
        (old_work, old_results), (work, results) = ([json.loads(z.read(m)) for m in members] for z in (old, new))
    del old_work["version"], old_work["view"]["tab"], old_work["view"]["report"]["left_out"]
    assert_holds(work, old_work)
    assert_holds(results["planning"], old_results["planning"])
    for stage in all_stages():
        is_corrected = stage is COMPARISON and path.stem in CORRECTED
        if (value := old_results["results"].get(stage.key)) and stage.revision == 1 and not is_corrected:
            assert_holds(results["results"][stage.key]["value"], value, stage.key)


def test_a_renamed_field_keeps_its_saved_name():
    @dataclass
    class Renamed:
        clearer: int = field(metadata={"alias": "old"})

    assert schema.encoded(Renamed(3)) == {"old": 3} and schema.decoded(Renamed, {"old": 3}) == Renamed(3)
