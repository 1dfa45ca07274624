"""What shares, WebDAV drives and virus scanners do on Windows, imitated."""

import errno
import os
import tempfile
import time
from pathlib import Path

import pytest

from torusgui.errors import InputError
from torusgui.project import preferences
from torusgui.project.opening import open_paths
from torusgui.system import faults, paths, saving


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(time, "sleep", taken.append)
    return taken


@pytest.fixture
def files(tmp_path):
    for name in ("eyes.csv", "work.torus"):
        (tmp_path / name).write_text(name)
    return tmp_path / "eyes.csv", tmp_path / "work.torus"


def refuse_at_first(monkeypatch, owner, name, times):
    real, refusals = getattr(owner, name), iter(range(times))

    def held(*arguments, **named):
        if next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "in use")
        return real(*arguments, **named)

    monkeypatch.setattr(owner, name, held)


def test_a_dropped_share_is_not_the_local_file_but_is_still_itself(files, dropped_share):
    source = dropped_share / "eyes.csv"
    assert not paths.is_same_file(files[1], source) and not paths.is_same_file(source, files[1])
    assert paths.is_same_file(source, source) and not paths.exists(source)


def test_saving_to_a_dropped_share_says_so(dropped_share):
    with pytest.raises(InputError, match="share cannot be reached"):
        saving.write_whole(dropped_share / "work.torus", b"new")


@pytest.mark.parametrize(
    "winerror, words", [(53, "cannot be reached"), (67, "cannot be reached"), (3, "no file|exist")]
)
def test_a_share_that_is_not_found_is_told_from_a_missing_folder(tmp_path, monkeypatch, winerror, words):
    """Windows's `open` gives only "no such file" for each."""
    share, real = tmp_path / "share", os.stat

    def stat(path, **named):
        if Path(path).is_relative_to(share):
            error = FileNotFoundError(errno.ENOENT, "not found")
            error.winerror = winerror
            raise error
        return real(path, **named)

    monkeypatch.setattr(os, "stat", stat)
    with pytest.raises(InputError, match=words):
        saving.write_whole(share / "folder" / "work.torus", b"new")
    for name in ("eyes.csv", "work.torus"):
        with pytest.raises(InputError, match=words):
            open_paths([share / name])


def test_what_a_crash_left_in_the_temporary_folder_goes_with_the_next_use(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with saving.scratch_folder() as in_use:
        (left := in_use.with_name(f"{in_use.name}-left")).mkdir()
        (left / "rows").write_text("ZQ1")
        os.utime(left, (0, 0))
        with saving.scratch_folder():
            assert in_use.exists() and not left.exists()
    assert not list(tmp_path.iterdir())


def test_a_project_is_remembered_though_its_share_has_dropped(dropped_share):
    preferences.add_recent_project(dropped_share / "work.torus")
    assert preferences.recent_projects() == [dropped_share / "work.torus"]


def test_without_inode_numbers_only_the_data_file_is_the_data_file(files, tmp_path, monkeypatch):
    (tmp_path / "alias").symlink_to(tmp_path)
    real = os.stat

    def without_inode(*arguments, **named):
        mode, _, *rest = real(*arguments, **named)
        return os.stat_result((mode, 0, *rest))

    monkeypatch.setattr(os, "stat", without_inode)
    assert files[0].samefile(files[1]) and not paths.is_same_file(*files)
    assert paths.is_same_file(tmp_path / "alias" / "eyes.csv", files[0])


def test_a_second_name_for_the_data_file_is_the_data_file(files, tmp_path):
    os.link(files[0], tmp_path / "other.pdf")
    assert paths.is_same_file(tmp_path / "other.pdf", files[0])


def test_a_brief_lock_stops_neither_saving_nor_deleting(files, monkeypatch):
    refuse_at_first(monkeypatch, os, "replace", 4)
    refuse_at_first(monkeypatch, Path, "unlink", 4)
    saving.write_whole(files[1], b"new")
    assert files[1].read_bytes() == b"new"
    assert saving.delete(files[1]) and not files[1].exists()


def test_a_lasting_lock_is_given_two_seconds(files, monkeypatch, pauses):
    refuse_at_first(monkeypatch, os, "replace", 999)
    with pytest.raises(InputError, match="open in Word"):
        saving.write_whole(files[1], b"new")
    assert sum(pauses) == pytest.approx(2, abs=0.2)


def test_a_full_log_that_cannot_be_moved_still_takes_the_fault(home, monkeypatch):
    home.mkdir()
    faults.log_file().write_bytes(bytes(600_000))
    refuse_at_first(monkeypatch, os, "replace", 999)
    faults.log(OSError(errno.EIO, "Mary Smith"))
    assert faults.log_file().read_text().endswith(f"OSError number {errno.EIO}\n\n")
