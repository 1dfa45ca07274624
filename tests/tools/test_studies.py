import numpy as np
import pytest

from tests.studies import StudyFile
from tools.checks import studies
from tools.checks.studies import KINDS, simulate


@pytest.fixture(autouse=True)
def small_population(monkeypatch):
    monkeypatch.setattr(studies, "_POPULATION_SCALE", 100)
    yield
    studies.truth_of.cache_clear()


@pytest.mark.parametrize("name", studies.KINDS)
def test_a_fresh_study_is_like_its_file(name):
    study, filed = simulate(name, 1), StudyFile(name)
    fresh = StudyFile(name, study.as_csv())
    assert (list(fresh.table), len(fresh.table)) == (list(filed.table), len(filed.table))
    assert not fresh.table.duplicated(["Patient", "Eye"]).any()
    assert study == simulate(name, 1) != simulate(name, 2)
    assert study.rows != simulate(name, 1, not KINDS[name].file_has_effect).rows
    assert getattr(study.truth, KINDS[name].leads) is not None
    if study.truth.cylinder_left and not study.truth.slip_rows:
        for group, left in zip(np.unique(filed.groups), study.truth.cylinder_left, strict=True):
            assert left == pytest.approx(np.nanmean(np.abs(filed.later[filed.groups == group])), abs=0.25)
