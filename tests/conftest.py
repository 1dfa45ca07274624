import errno
import io
import os
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import settings

from torusgui import topics
from torusgui.analysis.inputs import Settings
from torusgui.analysis.opening import EXAMPLES, open_example
from torusgui.analysis.readings import has_two_readings
from torusgui.runner.run import analyse
from torusgui.system import faults
from torusgui.topics import registry
from torusgui.topics.question import outcomes
from torusgui.topics.question.measures import later
from torusgui.topics.question.outcome import Outcome

pytest_plugins = ["tests.shortcuts"]
pytest.register_assert_rewrite("tests.support")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def no_fault_is_hidden():
    """The application shows a fault in its result's place and goes on. A test must fail instead."""

    def again(error):
        raise error

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("torusgui.analysis.faults.faults", SimpleNamespace(log=again))
        yield


@pytest.fixture
def faults_are_logged(monkeypatch):
    monkeypatch.setattr("torusgui.analysis.faults.faults", faults)


@pytest.fixture(scope="session")
def wind():
    """Milwaukee wind directions at 6 am and noon (Johnson and Wehrly 1977)."""
    from pycircstat2 import load_data

    pairs = load_data("B21", source="fisher").select_dtypes("number").to_numpy(float)
    return tuple(np.radians(pairs.T % 360))


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test reads or writes the user's own preferences."""
    monkeypatch.setenv("TORUSGUI_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def clinic(shelf):
    return shelf.get("clinic", lambda: analyse(replace(open_example(EXAMPLES[1]), settings=Settings(resamples=99))))


@pytest.fixture(scope="session")
def trial():
    inputs = open_example(EXAMPLES[0])
    return analyse(replace(inputs, settings=replace(inputs.settings, resamples=99)))


@pytest.fixture(scope="session")
def techniques(shelf):
    inputs = open_example(EXAMPLES[2])
    settings = replace(inputs.settings, resamples=199, aim="auto")
    return shelf.get("techniques", lambda: analyse(replace(inputs, settings=settings)))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name == "ui":
            item.add_marker(pytest.mark.xdist_group("screen"))


@pytest.fixture
def dropped_share(tmp_path, monkeypatch):
    """A folder about which every question raises, as on Windows once its server has gone."""
    share = tmp_path / "share"

    def unless_on_the_share(real):
        def ask(path, *arguments, **named):
            if str(path).startswith(str(share)):
                error = OSError(errno.EINVAL, "The specified network name is no longer available")
                error.winerror = 64
                raise error
            return real(path, *arguments, **named)

        return ask

    for owner, name in ((os, "stat"), (os.path, "realpath"), (io, "open")):
        monkeypatch.setattr(owner, name, unless_on_the_share(getattr(owner, name)))
    return share


@pytest.fixture
def median_topic(monkeypatch):
    """One more folder among the topics, and one more line in their list."""
    monkeypatch.setattr(topics, "__path__", [*topics.__path__, str(Path(__file__).parent / "topics")])
    monkeypatch.setattr(registry, "FOLDERS", [*registry.FOLDERS, "median_cylinder"])
    return registry.all_topics()[-1]


@pytest.fixture
def oblique_outcome(monkeypatch):
    """One more definition in the list of outcomes."""
    added = Outcome("oblique", "oblique cylinder", lambda analysis: abs(later(analysis).imag), has_two_readings)
    monkeypatch.setattr(outcomes, "OUTCOMES", [*outcomes.OUTCOMES, added])
