"""Write a file whole or not at all."""

import errno
import os
import shutil
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from torusgui.errors import InputError
from torusgui.system import paths

_UNREACHABLE = "Its drive or network share cannot be reached. Choose a folder on this PC."
_ADVICE = {
    errno.ENOSPC: "The disk is full.",
    errno.EDQUOT: "Your share of the disk is full.",
    errno.ENOENT: "Its folder does not exist.",
    errno.ENOTDIR: "Its folder does not exist.",
    errno.EISDIR: "That is the name of a folder.",
    errno.EROFS: "The disk is read-only. Choose another folder.",
}
_LOCKED = "It may be open in Word, Excel or a PDF reader, or it or its folder may be read-only."
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.6, 0.6)  # seconds
_SCRATCH = "torusgui-scratch-"
_ABANDONED_AFTER = 3600  # seconds


def write_whole(path: Path, data: bytes) -> None:
    """The data go to a new file beside the old, which takes its name only once it is safely on the disk."""
    target = paths.resolved(path)
    partial = target.parent / f".torusgui-{uuid.uuid4().hex[:8]}.part"
    try:
        if target.is_file() and not os.access(target, os.W_OK):
            raise PermissionError
        with partial.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, partial)
        move(partial, target)
    except OSError as error:
        advice = _UNREACHABLE if paths.is_unreachable(target, error) else _advice(error)
        raise InputError(f"{path.name} could not be saved. {advice} Nothing was changed or lost.") from None
    finally:
        if paths.exists(partial):
            delete(partial)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """What passes through it may name patients, so it goes whatever happens, as do those that a crash left."""
    try:
        _clear_old_scratch()
        folder = Path(tempfile.mkdtemp(prefix=_SCRATCH))
        try:
            yield folder
        finally:
            _remove_folder(folder)
    except OSError as error:
        advice = "Its disk is full." if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) else ""
        problem = f"torusgui could not write to this PC's folder for temporary files. {advice}".strip()
        raise InputError(f"{problem} Nothing was saved, changed or lost.") from None


def _clear_old_scratch() -> None:
    for folder in Path(tempfile.gettempdir()).glob(f"{_SCRATCH}*"):
        if (found := paths.status(folder)) and time.time() - found.st_mtime > _ABANDONED_AFTER:
            shutil.rmtree(folder, ignore_errors=True)


def _remove_folder(folder: Path) -> None:
    with suppress(OSError):
        _patiently(lambda: shutil.rmtree(folder))
    shutil.rmtree(folder, ignore_errors=True)


def move(path: Path, target: Path) -> None:
    _patiently(lambda: os.replace(path, target))


def delete(path: Path) -> bool:
    """Returns whether the file is gone."""
    try:
        _patiently(lambda: path.unlink(missing_ok=True))
    except OSError:
        return False
    return True


def _patiently(action: Callable[[], None]) -> None:
    """Virus scanners and indexers hold a new file for a moment, and meanwhile Windows refuses to move or delete it."""
    for pause in _PAUSES:
        with suppress(PermissionError):
            return action()
        time.sleep(pause)
    return action()


def _advice(error: OSError) -> str:
    if isinstance(error, PermissionError):
        return _LOCKED
    return _ADVICE.get(error.errno or 0) or f"{(error.strerror or 'The disk did not take it').rstrip('.')}."
