import errno
import os
import subprocess
import sys

import pytest

from tests.support import INPUTS, ROOT
from torusgui.errors import InputError
from torusgui.system import faults
from torusgui.system.saving import write_whole


@pytest.fixture
def old(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "report.docx").write_bytes(b"old")
    return tmp_path / "out" / "report.docx"


def in_child(old, preparation):
    code = (
        f"import os, pathlib; from torusgui.system.saving import write_whole; {preparation}; "
        f"write_whole(pathlib.Path({old.name!r}), bytes(99999))"
    )
    return subprocess.run(
        [sys.executable, "-c", code],
        cwd=old.parent,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )


@pytest.mark.parametrize(
    "step, error, words",
    [
        ("fsync", OSError(errno.ENOSPC, ""), "disk is full"),
        ("replace", PermissionError(errno.EACCES, ""), "open in Word"),
    ],
)
def test_a_full_disk_or_a_locked_file_leaves_the_old_one_whole(old, monkeypatch, step, error, words):
    def fail(*_):
        raise error

    monkeypatch.setattr(os, step, fail)
    with pytest.raises(InputError, match=words):
        write_whole(old, b"new")
    assert old.read_bytes() == b"old" and list(old.parent.iterdir()) == [old]


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX limits and permissions")
def test_a_write_that_really_fails_half_way_and_a_really_read_only_folder(old):
    limited = in_child(old, "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))")
    old.parent.chmod(0o555)
    read_only = in_child(old, "os.geteuid() or os.setuid(65534)")
    old.parent.chmod(0o755)
    assert "could not be saved" in limited.stderr and "read-only" in read_only.stderr
    assert old.read_bytes() == b"old" and list(old.parent.iterdir()) == [old]


def test_a_kill_in_mid_write_leaves_the_old_file_whole(old):
    assert in_child(old, "os.fsync = lambda _: os.kill(os.getpid(), 9)").returncode != 0
    assert old.read_bytes() == b"old"
    write_whole(old, b"new")
    assert old.read_bytes() == b"new"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs Linux's full device")
def test_results_printed_to_a_full_disk_give_a_message_and_no_traceback():
    command = [sys.executable, "-m", "torusgui", "analyse", INPUTS / "clean.csv", "--resamples", "0"]
    with open("/dev/full", "w") as full:
        done = subprocess.run(command, cwd=ROOT, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2 and done.stderr.endswith("the disk is full.\n") and "Traceback" not in done.stderr


def test_the_log_says_where_but_not_what(home):
    try:
        float("Mary" + " Smith")
    except ValueError as error:
        faults.log(error)
    logged = (home / "errors.log").read_text()
    assert "ValueError" in logged and "test_saving.py" in logged and "Smith" not in logged and str(ROOT) not in logged
